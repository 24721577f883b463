"""Folders that people work in: the student's copy and the instructor's nbgrader course.

A manifest in the folder records the digest of each file as we wrote it. A file that still has that
digest is ours to update or withdraw. Any other file is its owner's, and is never touched.
"""

import hashlib
import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from lessonlib.course.layout import CourseError, course_root, notebooks_in, write_if_changed

MANIFEST = ".fircourse-manifest.json"
MANIFEST_VERSION = 1


@dataclass
class Changes:
    """What an update did, as paths relative to the folder."""

    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)  # Changed by the owner and by the course.

    def describe(self, folder: Path) -> str:
        counts = {"added": self.added, "updated": self.updated, "removed": self.removed}
        done = ", ".join(f"{len(names)} {verb}" for verb, names in counts.items() if names)
        lines = [f"Files in {folder}: {done or 'nothing to add or update'}."]
        if self.kept:
            lines.append("You changed these files, so the course's changes to them were left out:")
            lines += [f"    {name}" for name in self.kept]
            lines.append("To get the course's version of one, rename yours and run this again.")
        return "\n".join(lines)


def student_files(root: Path, *, solutions: bool = True) -> dict[str, bytes]:
    """The contents of a student's copy, by relative path."""
    folders = ["notebooks", "exercises", *(["solutions"] if solutions else [])]
    paths = [path for folder in folders for path in notebooks_in(folder, root)]
    paths += sorted((root / "docs").glob("*.md"))
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}


def update_student_copy(
    folder: Path, *, solutions: bool | None = None, root: Path | None = None
) -> Changes:
    """Create or update a copy. Unless `solutions` says otherwise, a hand-out stays a hand-out."""
    root = root or course_root()
    if not notebooks_in("notebooks", root):
        raise CourseError(f"There are no lessons in {root / 'notebooks'}. Reinstall the course.")
    if solutions is None:
        is_new = not (folder / MANIFEST).exists()
        solutions = is_new or _read_manifest(folder, "student").get(
            "solutions", (folder / "solutions").is_dir()
        )
    files = student_files(root, solutions=solutions)
    return update_folder(folder, files, kind="student", root=root, solutions=solutions)


def update_folder(
    folder: Path, files: Mapping[str, bytes], *, kind: str, root: Path, **settings: bool
) -> Changes:
    """Bring `folder` up to date with `files`, and record that in its manifest."""
    if folder.resolve() == root.resolve():
        raise CourseError(f"{folder} holds the course's originals. Choose another folder.")
    if folder.exists() and not folder.is_dir():
        raise CourseError(f"{folder} is a file. Choose a folder, or a name that is not in use.")
    written: dict[str, str] = _read_manifest(folder, kind).get("files", {})
    changes = Changes()
    try:
        for name in sorted(written.keys() | files.keys()):
            _update_file(folder, name, files.get(name), written, changes)
        manifest = {"version": MANIFEST_VERSION, "kind": kind, **settings, "files": written}
        write_if_changed(folder / MANIFEST, json.dumps(manifest, indent=1, sort_keys=True).encode())
    except OSError as error:
        raise CourseError(
            f"Cannot write to {folder} ({error.strerror}: {error.filename}). "
            "Choose a folder that you can write to."
        ) from error
    return changes


def _update_file(
    folder: Path, name: str, content: bytes | None, written: dict[str, str], changes: Changes
) -> None:
    path = folder / name
    if not (path.exists() or path.is_symlink()):
        on_disk = None
    elif path.is_file() and folder.resolve() in path.resolve().parents and not path.is_symlink():
        on_disk = _digest(path.read_bytes())
    else:
        on_disk = "not a file that we could have written"
    wanted = None if content is None else _digest(content)

    if on_disk not in (None, wanted, written.get(name)):
        if wanted != written.get(name):
            changes.kept.append(name)
    elif content is None:
        del written[name]
        if on_disk:
            path.unlink()
            changes.removed.append(name)
            if not any(path.parent.iterdir()):
                path.parent.rmdir()
    else:
        if on_disk != wanted:
            write_if_changed(path, content)
            (changes.updated if on_disk else changes.added).append(name)
        written[name] = _digest(content)


def _read_manifest(folder: Path, kind: str) -> dict:
    """The manifest, or nothing if it is damaged: then every file that differs counts as changed."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        is_newer = manifest["version"] > MANIFEST_VERSION
        if not is_newer:
            manifest["files"] = dict(manifest["files"].items())
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}
    if is_newer:
        raise CourseError(f"{folder} was written by a newer version of the course. Update first.")
    if manifest.get("kind", kind) != kind:
        raise CourseError(f"{folder} is in use as a {manifest['kind']} folder. Choose another.")
    return manifest


def _digest(content: bytes) -> str:
    # JupyterLab saves the kernel's version into a notebook that is only opened. That is no change.
    with suppress(ValueError, KeyError, TypeError, RecursionError):
        notebook = json.loads(content)
        del notebook["metadata"]["language_info"]
        content = json.dumps(notebook, sort_keys=True).encode()
    return hashlib.sha256(content).hexdigest()
