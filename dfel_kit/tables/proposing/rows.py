"""Telling a table's own rows from what stands among them: totals, headings and footnotes."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from dfel_kit.tables.cells.lists import means_none
from dfel_kit.tables.cells.numbers import is_number
from dfel_kit.tables.cells.units import split_unit
from dfel_kit.tables.faults import Faults, quoted
from dfel_kit.tables.findings import rows_named
from dfel_kit.tables.grids.views import Line
from dfel_kit.tables.proposing.columns import Roles
from dfel_kit.tables.proposing.content import amount, is_total, name_in
from dfel_kit.tables.proposing.grid import Grid
from dfel_kit.tables.proposing.headers import parse
from dfel_kit.tables.schema import ORDERS, TIMES
from dfel_kit.tables.words import says

_FIGURES = ("cycle_time", "stations", "period", "demand")
_RESULTS = ("derived", "efficiency", "machines", "operators", "period", "takt", *TIMES)
_LEFT_OUT = "was left out as a total."
_COUNTED = "looks like a total, but was counted. If it is one, remove it."


@dataclass(slots=True)
class _Row:
    position: int
    number: int
    cells: list[Any]
    name: Any
    value: float | None  # its time, or else the amount that the table is about
    tied: bool  # it names another task, or another names it
    odd: bool  # its name is unlike those of the other rows


def sift(roles: Roles, faults: Faults) -> tuple[Grid, list[Line]]:
    """The grid with the table's own rows, and the other rows that may still say something."""
    grid, spec = roles.grid, roles.spec
    if not (roles.plain and spec.predecessors):  # there a line at the foot may give the takt
        grid = _without_footnote(roles, faults)
    columns = {index: spec.column(entry.role) for index, entry in roles.entries.items()}
    numeric = [index for index, column in columns.items() if column.numeric]
    key = roles.index(spec.predecessors or (spec.key or ("",))[0])
    if key is None or not numeric:
        return grid, []
    needed = [i for i in numeric if columns[i].required or columns[i].stands_for == "time"]
    measure = min(needed or numeric, key=lambda i: (columns[i].type != "time", i))
    orders = [index for index, column in columns.items() if column.name in ORDERS]
    sifter = _Sifter(_described(grid, key, measure, orders), grid, roles.plain)
    if needed:
        sifter.sift()
    else:
        sifter.sift_totals()
    for numbers, message in ((sifter.totals, _LEFT_OUT), (sifter.suspects, _COUNTED)):
        if numbers:
            faults.note(f"{grid.source}, {rows_named(numbers)}", message, spec.name)
    kept = tuple(row.position for row in sifter.kept)
    others = [(row.number, row.cells) for row in sifter.others]
    return grid if kept == grid.rows else replace(grid, rows=kept), others


def _without_footnote(roles: Roles, faults: Faults) -> Grid:
    """A sentence alone, after an empty row, at the end of any table."""
    grid = roles.grid
    last = [grid.lines[row] for row in grid.rows[-2:]]
    if len(last) < 2 or last[1][0] == last[0][0] + 1:
        return grid
    filled = {index: cell for index, cell in enumerate(last[1][1]) if cell is not None}
    types = [roles.spec.column(e.role).type for i, e in roles.entries.items() if i in filled]
    text = next(iter(filled.values()))
    if len(filled) > 1 or "names" in types or not isinstance(text, str) or len(text.split()) < 4:
        return grid
    message = f"{quoted(text)} was left out as a footnote."
    faults.note(f"{grid.source}, row {last[1][0]}", message, roles.spec.name)
    return replace(grid, rows=grid.rows[:-1])


def _described(grid: Grid, key: int, measure: int, orders: list[int]) -> list[_Row]:
    sample = zip(grid.head.column(key), grid.head.column(measure), strict=True)
    names = [name for name, value in sample if value is not None and not is_total(str(name))]
    numbered = sum(map(is_number, names)) >= max(2, 0.7 * len(names))
    coded = sum(map(_is_code, names)) >= max(2, 0.4 * len(names)) and all(map(_is_code, names[:2]))
    lists = ",".join(str(cell) for index in orders for cell in grid.filled(index))
    named = set(map(str.strip, re.split("[,;]", lists))) - {"None"}
    rows = []
    for position in grid.rows:
        number, cells = grid.lines[position]
        name, value = cells[key], cells[measure]
        ordered = any(cells[index] is not None for index in orders)
        # Under a total there may be a dash, where a task would name others.
        if ordered and isinstance(name, str | None) and (name is None or is_total(name)):
            ordered = not all(means_none(str(cells[index] or "")) for index in orders)
        tied = ordered or str(name) in named
        odd = name is None or ((numbered or coded) and _is_label(name, numbered))
        value = None if value is None else amount(value)
        rows.append(_Row(position, number, cells, name, value, tied, odd))
    return rows


def _is_code(name: Any) -> bool:
    """Such as 12, B or OP10."""
    text = str(name)
    return len(text) < 3 or (text[-1].isdecimal() and len(text) < 9)


def _is_label(name: Any, numbered: bool) -> bool:
    """Words among codes. Among numbers 3a is still a code."""
    if not isinstance(name, str) or is_number(name):
        return False
    return not re.fullmatch(r"\d+\W?\w", name) if numbered else not _is_code(name)


class _Sifter:
    """Goes down the rows. `suspects` are kept, though they could be totals."""

    def __init__(self, rows: list[_Row], grid: Grid, plain: bool) -> None:
        self.kept: list[_Row] = []
        self.others: list[_Row] = []
        self.totals: list[int] = []
        self.suspects: list[int] = []
        self._names: set[str | None] = set()  # of the first rows that were kept
        sizes = sorted(sum(cell is not None for cell in row.cells) for row in rows[:99])
        self._wide = (
            bool(sizes) and sizes[len(sizes) // 2] > 3
        )  # a task would fill more than a name
        self._rows, self._plain = rows, plain
        self._numbered = sum(is_number(row.name) for row in rows[:9]) >= 2
        self._merged = {top for top, left, _, right in grid.sheet.marks().merged if right > left}
        self._whole = self._part = self._longest = 0.0  # `_part` is the sum since the last total
        self._ended = False  # an empty row or a total came after the last row that was kept
        usual = (i for i in reversed(range(len(rows))) if self._is_usual(rows[i]))
        self._foot = next(usual, -1) + 1  # where the rows begin that are all unlike tasks

    def sift_totals(self) -> None:
        """Where a row needs no amount, only a named sum can be told from the table's own rows."""
        for row in self._rows:
            if self._adds_up(row) and is_total(str(row.name)):
                self.totals.append(row.number)
            else:
                self._keep(row)

    def sift(self) -> None:
        rows = self._rows
        for place, row in enumerate(rows):
            self._ended |= bool(self.kept) and row.number > rows[place - 1].number + 1
            at_foot = place >= self._foot
            if self._is_total(row, at_foot):
                self.totals.append(row.number)
                self._ended, self._part = True, 0.0
            elif self._ended and self._begins_table(row, rows[place + 1 : place + 50]):
                self.others += rows[place:]
                return
            elif self._is_heading(row, at_foot) or self._is_summary(row, at_foot):
                self.others.append(row)
            else:
                self._keep(row)

    def _keep(self, row: _Row) -> None:
        last_sum = row is self._rows[-1] and len(self.kept) > 2 and self._adds_up(row)
        if not row.tied and (last_sum or (self._is_largest(row) and is_total(str(row.name)))):
            self.suspects.append(row.number)
        self.kept.append(row)
        self._names.update([name_in(row.name)] if len(self.kept) < 1000 else ())
        value = row.value or 0
        self._whole, self._part = self._whole + value, self._part + value
        self._longest, self._ended = max(self._longest, value), False

    def _is_usual(self, row: _Row) -> bool:
        return row.tied or not (row.odd or is_total(str(row.name)) or _names_figure(row.name))

    def _adds_up(self, row: _Row) -> bool:
        if row.value is None or len(self.kept) < 2:
            return False
        return _near(row.value, self._whole) or _near(row.value, self._part)

    def _is_largest(self, row: _Row) -> bool:
        return bool(self.kept) and row.value is not None and row.value > self._longest

    def _is_total(self, row: _Row, at_foot: bool) -> bool:
        adds_up = self._adds_up(row)
        labels = row.cells if adds_up or row.odd else [row.name]
        if not any(isinstance(label, str) and is_total(label) for label in labels):
            unnamed = row.name is None or (row.odd and at_foot and self._plain)
            return adds_up and unnamed and not row.tied
        if row.tied:
            return False
        if not self.kept:  # some people put the total first
            first, *below = self._rows
            return row is first and _near(row.value or 0, sum(each.value or 0 for each in below))
        if adds_up:  # or else it is a task such as "Total check", between other tasks
            worded = self._plain and says(row.name, "total")
            return at_foot or row.odd or worded or self._total_labels > 1
        # A total may be out of date, or in another unit. But a case with settings was made for
        # this kit, and there a task that is called Total has always been one.
        if row.value is None or row.name is None:
            return True
        evident = at_foot or says(row.name, "total")
        return self._plain and evident and (self._is_largest(row) or (row.odd and at_foot))

    def _begins_table(self, row: _Row, following: list[_Row]) -> bool:
        """Headers that are known, unknown ones above an earlier task, or only pairs of tasks."""
        texts = [str(cell) for cell in row.cells if cell is not None]
        if self._plain and all(map(self._is_pair, (row, *following))):
            return True
        if row.value is not None or len(texts) < 2 or any(map(is_number, texts)):
            return False
        if all(parse(text).known for text in texts):
            return True
        return self._plain and any(name_in(r.name) in self._names for r in following[:1])

    def _is_pair(self, row: _Row) -> bool:
        names = [name_in(cell) for cell in row.cells if cell is not None]
        return len(names) == 2 and self._names.issuperset(names)

    @cached_property
    def _total_labels(self) -> int:
        return sum(is_total(str(row.name)) for row in self._rows)

    def _is_heading(self, row: _Row, at_foot: bool) -> bool:
        """A row with no amount may be a task that lacks its time, which must stay a fault."""
        if row.value is not None or row.tied:
            return False
        filled = [cell for cell in row.cells if cell is not None]
        sentence = len(filled) == 1 and len(str(filled[0]).split()) > 3
        unlike = row.odd and (self._numbered or row.name is None or (at_foot and self._ended))
        alone = self._plain and (row.odd or self._wide) and len(filled) == 1
        return unlike or alone or sentence or row.number in self._merged

    def _is_summary(self, row: _Row, at_foot: bool) -> bool:
        if row.tied or not self.kept or not (self._ended or row.odd or at_foot):
            return False
        label = next(cell for cell in row.cells if cell is not None)
        if _names_figure(label):
            return self._plain or self._ended
        after_total = bool(self.totals) and self.totals[-1] > self.kept[-1].number
        if after_total and parse(str(label)).meaning in _RESULTS:
            return True
        return self._plain and at_foot and self._ended and row.odd and row.name is not None


def _names_figure(label: Any) -> bool:
    """Such as "Takt time (s)" or "Average"."""
    bare = split_unit(label)[0] if isinstance(label, str) else ""
    return says(bare, "statistic") or any(says(bare, name, "settings") for name in _FIGURES)


def _near(value: float, total: float) -> bool:
    return total > 0 and math.isclose(value, total, rel_tol=2e-3)
