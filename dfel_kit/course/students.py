"""A student's id, from which their data is drawn."""

from __future__ import annotations

import re
import warnings
import zlib
from collections.abc import Iterable

from dfel_kit.tables.cells.names import read_text
from dfel_kit.tables.faults import InputError, quoted

MAX_STUDENTS = 1_000
MAX_ID = 200  # characters
_NUMBER = r"\d{1,18}"

Id = int | str
Students = Id | Iterable[Id]


def student_id(student: object) -> Id:
    """A plain whole number as an int, and any other id as text. So 0012345 is not 12345."""
    unfit = student is None or student is ... or isinstance(student, bool) or student != student
    text = "" if unfit else " ".join(read_text(student).split())
    if not text or len(text) > MAX_ID:
        remedy = f'Give your id in up to {MAX_ID} characters, such as 7 or "s1234567".'
        raise InputError(f"student is {quoted(student)}. {remedy}")
    number = as_number(text)
    return number if number is not None and len(str(number)) == len(text) else text


def as_number(student: Id) -> int | None:
    return int(student) if re.fullmatch(_NUMBER, str(student)) else None


def seed_text(student: Id) -> str:
    """Ids that differ only in capitals are one student, as e-mail addresses are."""
    return str(student).casefold()


def file_name(student: Id) -> str:
    """The id as a name that any disk takes, and that no other id has."""
    text = str(student)
    safe = re.sub(r"[^\w@.+-]|^\.|\.$", "_", text)[:50]
    return safe if safe == text else f"{safe}-{zlib.crc32(text.encode(errors='replace')):08x}"


def listed_ids(students: Students) -> list[Id]:
    """The ids of a list, or of text such as "1-30,42,s1234567"."""
    ids: list[Id] = []
    listed = isinstance(students, Iterable) and not isinstance(students, str)
    for part in students if listed else str(students).split(","):  # type: ignore[union-attr]
        span = re.fullmatch(rf"\s*({_NUMBER})\s*(?:-\s*({_NUMBER})\s*)?", str(part))
        first, last = (int(span[1]), int(span[2] or span[1])) if span else (0, 0)
        if last < first:
            raise InputError(f"The students {quoted(part)} run backwards. Write {last}-{first}.")
        if len(ids) + last - first >= MAX_STUDENTS:
            raise InputError(f"That is over {MAX_STUDENTS:,} students. Ask for fewer at a time.")
        if span and not span[2] and isinstance(student_id(part), str):
            remedy = "To keep its zeros, put the id in a roster."
            warnings.warn(f"{quoted(part)} is read as the number {first}. {remedy}", stacklevel=3)
        ids += range(first, last + 1) if span else [student_id(part)]
    return list({seed_text(each): each for each in ids}.values())
