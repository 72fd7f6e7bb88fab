"""The list of a class, as Moodle, Canvas or a spreadsheet exports it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from dfel_kit.course.students import MAX_STUDENTS, Id, seed_text, student_id
from dfel_kit.tables.faults import InputError, quoted, suggest
from dfel_kit.tables.grids import files
from dfel_kit.tables.grids.sheet import BLANKS, Sheet, Unreadable, squeezed
from dfel_kit.tables.grids.views import evident_delimiter, filled_rows
from dfel_kit.tables.limits import HEADER_WITHIN_ROWS
from dfel_kit.tables.proposing.grid import header_text

# Squeezed headers of the columns that tell students apart, the most lasting first. Moodle's
# "Identifier" is late, since each assignment has its own.
_IDS = (
    r"student(id|number|no|nr)|idnumber|idnummer|sisuserid|sisid|orgdefinedid|学号"
    r"|(matric\w*|matrikel|registration|roll|candidate)(number|nummer|no|nr)|matr[ií]cula",
    r"id|userid|canvas(user)?id|seed",
    r"(sis)?login(id)?|username|netid|anmeldename",
    r"(student)?e?mail(address|adresse)?|adressedecourriel|direccióndecorreo",
    r"identifier",
)
_FULL_NAME = r"student|(student|full)?name|vollständigername|nomcomplet|姓名"
_FIRST_NAME = r"(first|given|fore)names?|vorname|prénom|nombre"
_LAST_NAME = r"(last|family|sur)name|nachname|nom(defamille)?|apellidos?"
_KNOWN = (*_IDS, _FULL_NAME, _FIRST_NAME, _LAST_NAME)
POINTS_POSSIBLE = "Points Possible"


@dataclass(frozen=True, eq=False)
class Student:
    id: Id
    name: str  # empty if the roster has no names
    ids: dict[str, str]  # all that identifies them alone, by squeezed header

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name not in ("", self.id) else str(self.id)


@dataclass(frozen=True)
class Roster:
    """A row with no student is one of Canvas's own, which an import expects to find again."""

    headers: list[str]
    rows: list[tuple[list[str], Student | None]]
    id_column: str
    notes: list[str]

    @property
    def students(self) -> list[Student]:
        return [student for _, student in self.rows if student]


def read_roster(path: Path, id_column: str | None = None) -> Roster:
    """`id_column` is the header of the ids, where the one that would be chosen does not suit."""
    if files.suffix(path.name) not in files.TEXT + files.WORKBOOK:
        raise InputError(f"{path} is no roster. Give a CSV file or a workbook.")
    sheets = files.sheets_of({path.name: files.read_bytes(path)})
    sheets = [sheet for sheet in sheets if not sheet.hidden and _lines(sheet)]
    if not sheets:
        raise InputError(f"{path} is empty. Give a row to each student.")
    sheet = next((s for s in sheets if _header_row(_lines(s), id_column) is not None), sheets[0])
    notes = [f"The sheet {quoted(s.name)} was not read." for s in sheets if s is not sheet]
    headers, lines = _table(str(path), _lines(sheet), id_column)
    is_canvas = [squeezed(header) for header in headers[:2]] == ["student", "id"]
    people = {n: cells for n, cells in lines if not (is_canvas and _is_canvas_own(cells))}
    if not 0 < len(people) <= MAX_STUDENTS:
        raise InputError(f"{path} lists {len(people):,} students. Give 1 to {MAX_STUDENTS:,}.")
    names = {number: _name(headers, cells) for number, cells in people.items()}
    columns = _matching(headers, *_IDS)
    if id_column:
        columns.insert(0, [squeezed(header) for header in headers].index(squeezed(id_column)))
    whole = (column for column in columns if all(cells[column] for cells in people.values()))
    chosen = next(iter(columns), None) if id_column else next(whole, next(iter(columns), None))
    ids = names if chosen is None else {n: cells[chosen] for n, cells in people.items()}
    label = "the names" if chosen is None else quoted(headers[chosen])
    _check_ids(str(path), label, ids)
    distinct = [c for c in columns if _is_distinct([cells[c] for cells in people.values()])]
    students = {
        number: Student(
            student_id(ids[number]),
            names[number],
            {squeezed(headers[column]): cells[column] for column in distinct if cells[column]},
        )
        for number, cells in people.items()
    }
    return Roster(headers, [(cells, students.get(n)) for n, cells in lines], label, notes)


Lines = list[tuple[int, list[str]]]


def _lines(sheet: Sheet) -> Lines:
    delimiter = evident_delimiter(sheet)  # but spaces are inside a name, not between columns
    rows = filled_rows(sheet, "," if delimiter == BLANKS else delimiter, 2 * MAX_STUDENTS)
    sheet.warn_of_notes()
    return [
        (number, ["" if isinstance(cell, Unreadable) else header_text(cell) for cell in cells])
        for number, cells in rows
    ]


def _matching(headers: Sequence[str], *patterns: str) -> list[int]:
    keys = list(enumerate(map(squeezed, headers)))
    return [place for pattern in patterns for place, key in keys if re.fullmatch(pattern, key)]


def _header_row(lines: Lines, id_column: str | None) -> int | None:
    """The early row with the most known headers; titles may stand above it."""
    patterns = [re.escape(squeezed(id_column))] if id_column else _KNOWN
    counts = [len(_matching(cells, *patterns)) for _, cells in lines[:HEADER_WITHIN_ROWS]]
    return counts.index(max(counts)) if any(counts) else None


def _table(place: str, lines: Lines, id_column: str | None) -> tuple[list[str], Lines]:
    width = max(n for _, cells in lines for n, cell in enumerate(cells, 1) if cell or n == 1)
    lines = [(number, [*cells, *[""] * width][:width]) for number, cells in lines]
    top = _header_row(lines, id_column)
    if top is not None and (id_column or _matching(lines[top][1], *_IDS, _FULL_NAME, _LAST_NAME)):
        return lines[top][1], lines[top + 1 :]
    if id_column:
        known = filter(None, lines[_header_row(lines, None) or 0][1])
        raise InputError(f"{place} has no column {quoted(id_column)}. {suggest(id_column, known)}")
    marked = [bool(re.search(r"[\d@]", cells[0])) for _, cells in lines]
    if width == 1 and (marked[0] or not any(marked)):  # a bare list of ids
        return ["id"], lines
    raise InputError(
        f"{place}: none of {', '.join(map(quoted, lines[0][1][:8]))} is known as a column of ids. "
        'Name it with --id, or give it the header "id".'
    )


def _is_canvas_own(cells: Sequence[str]) -> bool:
    """The rows of the posting policy and of the points possible, and the student view's."""
    unnamed = cells[0] in ("", POINTS_POSSIBLE) and not cells[1]
    return unnamed or cells[0] in ("Student, Test", "Test Student")


def _name(headers: Sequence[str], cells: Sequence[str]) -> str:
    first, last, full = (_matching(headers, p)[:1] for p in (_FIRST_NAME, _LAST_NAME, _FULL_NAME))
    columns = first + (last or full) if first else full or last
    return " ".join(cells[column] for column in columns).strip()


def _is_distinct(cells: Sequence[str]) -> bool:
    filled = [cell.casefold() for cell in cells if cell]
    return len(set(filled)) == len(filled)


def _check_ids(place: str, label: str, ids: dict[int, str]) -> None:
    seen: dict[str, int] = {}
    other = "or name another column with --id."
    for number, text in ids.items():
        where = f"{place}, row {number}, {label}"
        if not text:
            raise InputError(f"{where}: is empty. Fill it in, {other}")
        if re.fullmatch(r"\d[.,]\d+E\+\d+", text, re.IGNORECASE):
            remedy = "Export the roster again, and do not save it from a spreadsheet."
            raise InputError(f"{where}: {quoted(text)} has lost its last digits. {remedy}")
        try:
            first = seen.setdefault(seed_text(student_id(text)), number)
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
        if first != number:
            raise InputError(f"{where}: {quoted(text)} is in row {first} too. Remove one, {other}")
