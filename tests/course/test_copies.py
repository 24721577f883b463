import hashlib
import json

import pytest

from lessonlib.course.copies import MANIFEST, update_student_copy
from lessonlib.course.layout import CourseError

LESSON, EXERCISE, SOLUTION = (f"{f}/01_a.ipynb" for f in ("notebooks", "exercises", "solutions"))
MANUAL = ("docs/glossary.md", "docs/instructors.md")


@pytest.fixture
def root(tmp_path):
    for name in (LESSON, EXERCISE, SOLUTION, *MANUAL, "docs/screenshot.png"):
        (tmp_path / "course" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "course" / name).write_text("first")
    return tmp_path / "course"


@pytest.fixture
def copy(tmp_path, root):
    update_student_copy(tmp_path / "mine", root=root)
    return tmp_path / "mine"


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_text() for path in folder.glob("*/*")}


def test_a_new_copy_has_lessons_exercises_solutions_and_the_manual(copy):
    assert contents(copy).keys() == {LESSON, EXERCISE, SOLUTION, *MANUAL}
    assert json.loads((copy / MANIFEST).read_text())["version"] == 1


def test_untouched_files_follow_updates_and_changed_ones_never_do(copy, root):
    (copy / EXERCISE).write_text("my work")
    assert update_student_copy(copy, root=root).kept == []
    for edition in ("second", "third"):
        (root / LESSON).write_text(edition)
        (root / EXERCISE).write_text(edition)
        changes = update_student_copy(copy, root=root)
        assert (contents(copy)[LESSON], contents(copy)[EXERCISE]) == (edition, "my work")
        assert (changes.updated, changes.kept) == ([LESSON], [EXERCISE])
    assert EXERCISE in changes.describe(copy)


def test_opening_a_notebook_is_not_a_change_but_running_it_is(copy, root):
    def edition(text, python="", outputs=()):
        cells = [{"source": text, "outputs": outputs}]
        return json.dumps({"cells": cells, "metadata": {"language_info": {"version": python}}})

    for name in (LESSON, EXERCISE):
        (root / name).write_text(edition("first"))
    update_student_copy(copy, root=root)
    (copy / LESSON).write_text(edition("first", python="3.13"))
    (copy / EXERCISE).write_text(edition("first", python="3.13", outputs=["my result"]))
    assert update_student_copy(copy, root=root).updated == []
    for name in (LESSON, EXERCISE):
        (root / name).write_text(edition("second"))
    changes = update_student_copy(copy, root=root)
    assert (changes.updated, changes.kept) == ([LESSON], [EXERCISE])


def test_a_renamed_file_stays_and_the_original_comes_back(copy, root):
    (copy / EXERCISE).rename(copy / "exercises/01_mine.ipynb")
    assert update_student_copy(copy, root=root).added == [EXERCISE]
    assert (copy / "exercises/01_mine.ipynb").exists()


def test_a_withdrawn_file_goes_only_if_untouched(copy, root):
    (copy / EXERCISE).write_text("my work")
    (root / EXERCISE).unlink()
    (root / SOLUTION).unlink()
    update_student_copy(copy, root=root)
    assert contents(copy).keys() == {LESSON, EXERCISE, *MANUAL}


def test_a_hand_out_stays_a_hand_out_until_solutions_are_asked_for(copy, root):
    for solutions, present in [(False, False), (None, False), (True, True), (None, True)]:
        update_student_copy(copy, solutions=solutions, root=root)
        assert (copy / "solutions").exists() == present


@pytest.mark.parametrize(
    "damage", [None, "", "[]", '{"version": 1, "files": 3}', '{"version": ""}']
)
def test_work_survives_a_lost_or_damaged_manifest(copy, root, damage):
    (copy / EXERCISE).write_text("my work")
    if damage is None:
        (copy / MANIFEST).unlink()
    else:
        (copy / MANIFEST).write_text(damage)
    update_student_copy(copy, root=root)
    (root / LESSON).write_text("second")
    update_student_copy(copy, root=root)
    assert (contents(copy)[LESSON], contents(copy)[EXERCISE]) == ("second", "my work")


def test_a_manifest_cannot_remove_a_file_outside_its_folder(copy, root):
    outside = copy.parent / "thesis.txt"
    outside.write_text("x")
    names = dict.fromkeys(["../thesis.txt", str(outside)], hashlib.sha256(b"x").hexdigest())
    (copy / MANIFEST).write_text(json.dumps({"version": 1, "files": names}))
    update_student_copy(copy, root=root)
    assert outside.exists()


def test_unsuitable_folders_are_refused(copy, root):
    (copy / MANIFEST).write_text('{"version": 2}')
    refusals = {
        copy: "newer version",
        root: "originals",
        root / LESSON: "is a file",
        root / LESSON / "below": "Cannot write",
    }
    for folder, reason in refusals.items():
        with pytest.raises(CourseError, match=reason):
            update_student_copy(folder, solutions=False, root=root)
    assert (root / SOLUTION).exists()
