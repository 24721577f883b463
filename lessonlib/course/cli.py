"""The `fircourse` command line. Each command imports what it needs only when it runs."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from lessonlib.course.layout import PROGRAM, CourseError, course_root, in_checkout


def main(argv: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(argv)
    try:
        options.run(options)
    except CourseError as error:
        print(error, file=sys.stderr)
        return 1
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=PROGRAM, description="A course on FIR filter design.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    build = commands.add_parser("build", help="for authors: run lessons and generate exercises/")
    build.add_argument("lessons", nargs="*", metavar="NN", help="lesson numbers (default: all)")
    build.add_argument("--retime", action="store_true", help="store new timings too")
    build.set_defaults(run=_build)
    slides = commands.add_parser("slides", help="export reveal.js slides")
    slides.add_argument("lessons", nargs="*", metavar="NN", help="lesson numbers (default: all)")
    slides.add_argument("--out", type=Path, required=True, metavar="DIR")
    slides.set_defaults(run=_slides)
    site = commands.add_parser("site", help="build the reading site")
    site.add_argument("--out", type=Path, required=True, metavar="DIR")
    site.set_defaults(run=_site)
    return parser


def _build(options: argparse.Namespace) -> None:
    from lessonlib.course.build import build

    if not in_checkout():
        raise CourseError("`fircourse build` rewrites the lessons, so it needs a clone of them.")
    build(options.lessons, course_root(), retime=options.retime)


def _slides(options: argparse.Namespace) -> None:
    from lessonlib.course.slides import build_slides

    build_slides(options.lessons, options.out)


def _site(options: argparse.Namespace) -> None:
    from lessonlib.course.site import build_site

    build_site(options.out)
