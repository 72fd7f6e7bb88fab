"""Finding a table on a sheet: its delimiter, and its header among titles."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from dfel_kit.tables.cells.names import read_text
from dfel_kit.tables.cells.numbers import is_number
from dfel_kit.tables.faults import CaseError
from dfel_kit.tables.grids.sheet import BLANKS, Sheet, column_letter
from dfel_kit.tables.grids.views import Line, View, evident_delimiter, filled_rows, width
from dfel_kit.tables.limits import HEADER_WITHIN_ROWS, MAX_COLUMNS
from dfel_kit.tables.proposing.headers import parse
from dfel_kit.tables.schema import TIMES

Namer = Callable[[str], str | None]  # what a header names, if it is one
_SAMPLE = 1_000  # rows, which show what a column is as well as all would


@dataclass(frozen=True, eq=False)
class Grid:
    """A header, and the lines that belong to it. `rows` and `above` are positions in `lines`."""

    sheet: Sheet
    view: View
    lines: Sequence[Line]
    header_row: int  # 0 if there is none
    headers: tuple[str, ...]
    rows: tuple[int, ...]
    above: tuple[int, ...]
    written: int = 0  # how many cells the header's row has
    apart: frozenset[int] = frozenset()  # the columns of something else on the sheet
    known: dict[int | str, list[Any]] = field(default_factory=dict, init=False, repr=False)

    @property
    def source(self) -> str:
        return self.view.source(self.sheet)

    @cached_property
    def head(self) -> Grid:
        return self if len(self.rows) <= _SAMPLE else replace(self, rows=self.rows[:_SAMPLE])

    @cached_property
    def used(self) -> list[int]:
        """The columns with a header or a cell."""
        every = (i for i in range(len(self.headers)) if i not in self.apart)
        return [i for i in every if self.headers[i] or self.head.filled(i) or self.filled(i)]

    def label(self, index: int) -> str:
        return self.headers[index] or f"column {column_letter(index)}"

    def column(self, index: int) -> list[Any]:
        if index not in self.known:
            self.known[index] = [self.lines[row][1][index] for row in self.rows]
        return self.known[index]

    def filled(self, index: int) -> list[Any]:
        return [cell for cell in self.column(index) if cell is not None]


def find_grid(sheet: Sheet, namer: Namer, columns: int) -> Grid:
    """`columns` is how many the table can have."""
    delimiter, header_row, named = _by_names(sheet, namer, columns)
    view = View(delimiter)
    if not sheet.format and named < min(2, columns) and not (named and _is_one_column(sheet)):
        view = View(evident_delimiter(sheet))
        head = filled_rows(sheet, view.delimiter, HEADER_WITHIN_ROWS)
        if _is_turned(head, namer):
            view, header_row = replace(view, turned=True), 1
        else:
            header_row = _by_content(head, namer)
    lines = view.lines(sheet)
    top = next((at for at, line in enumerate(lines) if line[0] >= header_row), 0)
    header = lines[top][1] if (header_row or named) and lines else []
    rows = range(top + bool(header), len(lines))
    if view.delimiter == BLANKS and all(width(lines[at][1]) < width(header) for at in rows):
        header, header_row, top = [], 0, 0  # spaces cut its words apart, so only the cells can tell
    size = len(lines[0][1]) if lines else 0
    headers = tuple(header_text(cell) for cell in header or [None] * size)
    written = len(filled_rows(sheet, view.delimiter, top + 1)[-1][1]) if header else 0
    written = size if view.turned else written
    return Grid(sheet, view, lines, header_row, headers, tuple(rows), tuple(range(top)), written)


def _is_turned(head: list[Line], namer: Namer) -> bool:
    """Textbooks often give a column to each task, with the times in a row."""
    timed = (cells[1:] for _, cells in head if parse(str(cells[0])).meaning in TIMES)
    figures = [[cell for cell in cells if cell is not None] for cells in timed]
    named = _named([cells[0] for _, cells in head], namer)
    return named >= 2 and any(len(row) > 1 and all(map(is_number, row)) for row in figures)


def _is_one_column(sheet: Sheet) -> bool:
    delimiter = evident_delimiter(sheet)
    head = filled_rows(sheet, delimiter, HEADER_WITHIN_ROWS)
    widths = [sum(cell is not None for cell in cells) for _, cells in head]
    return widths[0] == 1 if delimiter == BLANKS else max(widths) == 1


def _named(cells: Sequence[Any], namer: Namer) -> int:
    texts = [c for c in cells[:MAX_COLUMNS] if isinstance(c, str) and not c[:1].isdecimal()]
    named = len(set(map(namer, texts)) - {None})
    return 0 if named and _is_form(texts) else named


def _is_form(cells: Sequence[Any]) -> bool:
    """Labels with their entries: "Process:", "Assembly", "Time:", "08:00"."""
    texts = [str(cell).rstrip() for cell in cells if cell is not None]
    labels = [text.endswith((":", "：")) for text in texts]
    return sum(labels) > 1 and labels[:3] == [True, False, True]


def _by_names(sheet: Sheet, namer: Namer, columns: int) -> tuple[str, int, int]:
    """The delimiter and early row that name the most columns, and how many those are."""
    best, located, error = (-1.0, 0), (sheet.delimiters[0], 0, 0), None
    for delimiter in sheet.delimiters:
        settled = best[0] >= 2 or columns == 1
        if delimiter == BLANKS and (settled or evident_delimiter(sheet) != BLANKS):
            break
        try:
            for number, cells in filled_rows(sheet, delimiter, HEADER_WITHIN_ROWS):
                named = _named(cells, namer)
                # A title may repeat the name of a table's only column, just above the header.
                again = named == 1 == columns == best[0] and located[0] == delimiter
                # Among numbers, known words are more likely labels or data.
                worth = named - 0.9 * any(map(is_number, cells)) if named else 0
                score = (worth, 0 if named else sum(cell is not None for cell in cells))
                if score > best or again:
                    best, located = score, (delimiter, number, int(worth) or min(named, 1))
                if sheet.format and named == len(cells) > 1:
                    return located
        except CaseError as refused:  # with the wrong delimiter, quotes may not pair up
            error = error or refused
    if error and best[0] < min(2, columns):
        raise error
    return located


def _by_content(head: list[Line], namer: Namer) -> int:
    """The widest row of text above the numbers; 0 if the numbers start at once."""
    numeric = [number for number, cells in head if any(map(is_number, cells))]
    last = numeric[min(2, len(numeric) - 1)] if numeric else 10**9
    scores = {
        number: (_named(cells, namer) > 0, filled, number if numeric else -number)
        for number, cells in head
        if number < last and number not in numeric and not (is_ruling(cells) or _is_form(cells))
        if (filled := sum(cell is not None for cell in cells)) >= 2 or not numeric
    }
    return max(scores, key=lambda number: (scores[number][1], scores[number]), default=0)


def is_ruling(cells: Sequence[Any]) -> bool:
    """A line that Markdown sets under a header, or around a table."""
    texts = (str(cell) for cell in cells if cell is not None)
    return all(text[:3] == "```" or (len(text) > 2 and not text.strip("-=:+ ")) for text in texts)


def header_text(cell: Any) -> str:
    return "" if cell is None else read_text(cell)
