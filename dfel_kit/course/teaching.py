"""For instructors: each student's notebooks, the worked solutions, and the answer key."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from dfel_kit.course.exercise import written
from dfel_kit.course.notebooks import notebook_bytes, template
from dfel_kit.course.roster import read_roster
from dfel_kit.course.students import Id, Students, file_name, listed_ids, student_id
from dfel_kit.course.topic import Named, Topic, topics_of
from dfel_kit.tables.faults import InputError, quoted
from dfel_kit.tables.grids import files
from dfel_kit.tables.grids.views import filled_rows
from dfel_kit.tables.writing.writer import (
    Page,
    check_writable,
    csv_bytes,
    workbook_bytes,
    write_files,
)

if TYPE_CHECKING:
    import pandas as pd

Lessons = Named | Iterable[Named] | None
_KEY = ["student", "lesson", "number", "exercise", "answer", "other_answers"]


def answer_key(
    students: Students = 1,
    lessons: Lessons = None,
    *,
    roster: str | os.PathLike[str] | None = None,
) -> pd.DataFrame:
    """Each student's answer to each exercise.

    Parameters
    ----------
    students : int, str or list
        An id, a list of ids, or text such as "1-30,s1234567".
    lessons : str, path or list, optional
        Names of bundled lessons, or .py files of your own. By default, all the bundled ones.
    roster : path, optional
        A class list, in place of `students`.

    Returns
    -------
    DataFrame
        A row for each student and exercise. Where `other_answers` is true, the answer is one of
        several that are right.

    Examples
    --------
    >>> from dfel_kit import course
    >>> key = course.answer_key("7,s1234567", "buffers")
    >>> len(key), key["number"][0]
    (10, '5.1')
    """
    import pandas as pd

    if roster is not None and students != 1:
        raise InputError("Give either students or a roster, not both.")
    listed = read_roster(Path(roster).expanduser()).students if roster is not None else []
    ids = [student.id for student in listed] or listed_ids(students)
    return pd.DataFrame(_key_rows(ids, topics_of(lessons)), columns=_KEY)


def _key_rows(ids: Sequence[Id], topics: Sequence[Topic]) -> list[list[object]]:
    rows: list[list[object]] = []
    for student in ids:
        for topic in topics:
            given = topic.given(student)
            for name in topic.makers:
                asked = topic.exercise(name, given)
                place = [student, topic.name, topic.number(name), name]
                rows.append([*place, written(asked.answer), asked.judge is not None])
    return rows


def write_key(path: Path, ids: Sequence[Id], lessons: Lessons, force: bool = False) -> None:
    check_table(path, _KEY[-2:], force)
    rows = _key_rows(ids, topics_of(lessons))
    cells = [[str(student), *rest, "yes" if other else "no"] for student, *rest, other in rows]
    write_table(path, "key", Page(_KEY, cells))


def check_table(path: Path, last_headers: Sequence[str], force: bool) -> None:
    """Before the work: the file must be writable, and hold no table but an earlier one of ours."""
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"{quoted(path)} must end in .csv or .xlsx.")
    check_writable(path)
    if force or not path.is_file():
        return
    # A platform's own export starts with the same columns, so only the last ones can tell.
    for old in files.sheets_of({path.name: files.read_bytes(path)}):
        for _, cells in filled_rows(old, ",", 1):
            if [cell for cell in cells if cell][-len(last_headers) :] != list(last_headers):
                remedy = "Choose another name, or add --force."
                raise InputError(f"{path}: saving would destroy the table in it. {remedy}")


def write_table(path: Path, sheet: str, page: Page) -> None:
    is_csv = path.suffix.lower() == ".csv"
    write_files({path: csv_bytes(page) if is_csv else workbook_bytes({sheet: page})})


def write_handouts(folder: Path, ids: Sequence[Id], lessons: Lessons = None) -> tuple[int, int]:
    """A folder of lessons for each student. Returns how many notebooks were written, and kept."""
    places = {folder / f"student_{file_name(student)}": student for student in ids}
    return _write_new(places, lessons, solved=False)


def write_solutions(folder: Path, student: Id, lessons: Lessons = None) -> tuple[int, int]:
    return _write_new({folder: student_id(student)}, lessons, solved=True)


def _write_new(places: Mapping[Path, Id], lessons: Lessons, solved: bool) -> tuple[int, int]:
    """A notebook that is there may hold somebody's work, so it stays. A .py file is renewed."""
    contents, new, topics = {}, 0, topics_of(lessons)
    for topic in topics:
        notebook = template(topic)
        for folder, student in places.items():
            if not (path := folder / topic.notebook.name).exists():
                contents[path] = notebook_bytes(topic, notebook, student, solved)
                new += 1
            if topic.source:
                contents[folder / topic.source.name] = topic.source.read_bytes()
    write_files(contents)
    return new, len(places) * len(topics) - new
