"""A sheet's cells as lines of one width. A view changes how they are cut, and never the sheet."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import Any

from dfel_kit.tables.faults import CaseError, refusal, too_many_rows
from dfel_kit.tables.grids.sheet import BLANKS, Sheet, is_blank
from dfel_kit.tables.limits import HEADER_WITHIN_ROWS, MAX_COLUMNS, MAX_ROWS

Line = tuple[int, list[Any]]  # a row's number, and its cells


@dataclass(frozen=True)
class View:
    """How to cut a sheet into lines."""

    delimiter: str = " "
    turned: bool = False  # each column is a row
    merged: tuple[tuple[int, int, int, int], ...] = ()  # top, left, bottom, and a column it fills
    parts: tuple[tuple[int, ...], ...] = ()  # sets of columns that stand for one below the other

    def source(self, sheet: Sheet) -> str:
        return sheet.source + " (turned, so that each column is a row)" * self.turned

    def lines(self, sheet: Sheet) -> list[Line]:
        if self not in sheet.parsed:
            sheet.parsed[self] = self._cut(sheet)
        return list(sheet.parsed[self])

    def _cut(self, sheet: Sheet) -> list[Line]:
        if self.parts:
            lines = View(self.delimiter, self.turned, self.merged).lines(sheet)
            return [(n, [cells[i] for i in part]) for part in self.parts for n, cells in lines]
        if self.merged:
            return self._unmerged(View(self.delimiter, self.turned).lines(sheet))
        lines = filled_rows(sheet, self.delimiter)
        if self.turned:
            wide = (cells for _, cells in lines if width(cells) > 1)
            return [(n, list(cells)) for n, cells in enumerate(zip_longest(*wide), 1)]
        size = max((len(cells) for _, cells in lines), default=0)
        if size > MAX_COLUMNS:
            size = max(width(cells) for _, cells in lines)
        if size > MAX_COLUMNS or size * len(lines) > 20 * MAX_ROWS:
            remedy = "Remove those that the case does not need."
            raise refusal(sheet.source, f"has too many columns ({size:,}). {remedy}")
        return [(n, c if len(c) == size else [*c, *[None] * size][:size]) for n, c in lines]

    def _unmerged(self, lines: list[Line]) -> list[Line]:
        rows = {number: list(cells) for number, cells in lines}
        budget = len(lines) * len(lines[0][1])  # ranges overlap only in a damaged file
        for top, left, bottom, column in self.merged:
            for number in range(top, min(bottom, lines[-1][0], top + budget) + 1):
                budget -= 1
                if number in rows and rows[number][column] is None:
                    rows[number][column] = rows[top][left]
        return list(rows.items())


def filled_rows(sheet: Sheet, delimiter: str, most: int = MAX_ROWS + 1) -> list[Line]:
    rows = ((n, [None if is_blank(c) else c for c in cells]) for n, cells in sheet.rows(delimiter))
    lines = list(islice((row for row in rows if any(c is not None for c in row[1])), most))
    if len(lines) > MAX_ROWS:
        raise too_many_rows(sheet.source)
    return lines


def evident_delimiter(sheet: Sheet) -> str:
    """The delimiter that cuts the most rows into one number of cells."""

    def regularity(delimiter: str) -> tuple[bool, bool, int]:
        try:
            head = filled_rows(sheet, delimiter, HEADER_WITHIN_ROWS)
        except CaseError:
            return False, False, -1
        sizes = Counter(len(cells) for _, cells in head if len(cells) > 1)
        cuts = 2 * sizes.total() > len(head)
        return cuts, cuts and delimiter != BLANKS, max(sizes.values(), default=0)

    # Of equals a comma comes last, since it may be a decimal mark.
    return max(sorted(sheet.delimiters, key=lambda each: each == ","), key=regularity)


def width(cells: list[Any]) -> int:
    return next((n for n in range(len(cells), 0, -1) if cells[n - 1] is not None), 0)
