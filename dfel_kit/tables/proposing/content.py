"""What the cells of a column show, whatever its header says."""

from __future__ import annotations

import contextlib
import datetime as dt
import functools
import graphlib
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dfel_kit.tables.cells.lists import KnownNames, means_none
from dfel_kit.tables.cells.names import read_name
from dfel_kit.tables.cells.numbers import BadCellError, is_number, read_time
from dfel_kit.tables.cells.units import split_quantity, split_unit, time_unit
from dfel_kit.tables.grids.sheet import LooksLikeDate
from dfel_kit.tables.proposing.grid import Grid
from dfel_kit.tables.schema import SECONDS
from dfel_kit.tables.words import folded, says

Arc = tuple[str, str]
MOSTLY = 0.7  # a total, a footnote or a slip must not hide what a column is
_MAX_SAMPLE = 500  # cells
_MOMENT = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}[ T]\d\d?:\d\d")


@dataclass(frozen=True)
class Mentions:
    """How the cells of a column name tasks."""

    cells: int  # those that say anything
    naming: int  # those that name only tasks
    pairs: list[Arc]  # (the task named, the row's own task)
    backward: int  # pairs in which the named task stands in an earlier row
    rows: int
    numbers: bool  # every cell is one number, as in a column of counts

    @property
    def names_tasks(self) -> bool:
        """A column of small counts seems to name tasks 1, 2, 3. An order has a first task."""
        if self.numbers and (self.cells == self.rows or any(a == b for a, b in self.pairs)):
            return False
        return self.naming > 0 and self.naming >= self.cells * (MOSTLY if self.numbers else 0.5)

    @property
    def direction(self) -> str:
        """Predecessors if it names only earlier rows, successors if only later ones, else ""."""
        if self.backward == len(self.pairs):
            return "predecessors"
        return "successors" if not self.backward and acyclic(self.pairs) else ""

    @property
    def order(self) -> str:
        """The direction, where the column can be nothing but an order."""
        evident = self.names_tasks and self.naming == self.cells >= 0.4 * self.rows
        return self.direction if evident else ""


def acyclic(arcs: Sequence[Arc]) -> bool:
    sorter: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter()
    for before, after in arcs:
        sorter.add(after, before)
    with contextlib.suppress(graphlib.CycleError):
        sorter.prepare()
        return True
    return False


def name_in(cell: Any) -> str | None:
    try:
        return None if cell is None else read_name(cell)
    except BadCellError:
        return None


def mentions(cells: Sequence[Any], owners: Sequence[str | None], known: KnownNames) -> Mentions:
    said = naming = backward = rows = 0
    pairs: list[Arc] = []
    numbers = True
    for cell, own in zip(cells, owners, strict=True):
        if said == _MAX_SAMPLE:
            break
        rows += 1
        names = () if cell is None else known.all_known(cell, own)
        if names != ():
            said, naming = said + 1, naming + (names is not None)
            numbers &= is_number(cell) and not (isinstance(cell, str) and len(names or ()) > 1)
        for name in names or () if own in known.row else ():
            pairs.append((name, own or ""))
            backward += known.row[name] < known.row[own or ""]
    return Mentions(said, naming, pairs, backward, rows, numbers)


def mentions_in(grid: Grid, index: int, key: int) -> Mentions:
    rows = [cells for cells in body(grid) if cells[key] is not None]
    owners, cells = [name_in(row[key]) for row in rows], [row[index] for row in rows]
    return mentions(cells, owners, KnownNames(filter(None, owners), cells))


def body(grid: Grid) -> list[list[Any]]:
    """The first rows, less evident totals and headings, and less another table below a gap."""
    if "body" not in grid.known:
        rows = grid.known["body"] = []
        firsts: set[str] = set()
        last = 0
        for number, cells in (grid.lines[row] for row in grid.head.rows):
            own = [cell for cell in cells if cell is not None]
            if len(rows) > 1 and number > last + 1 and 1 < len(own) < 4:
                pair = firsts.issuperset(map(str, own))
                if pair or not any(map(is_number, own)):
                    break
            if len(own) > 1 and not is_total(str(own[0])):
                rows.append(cells)
                firsts.add(str(own[0]))
            last = number
    return grid.known["body"]


def names_in(grid: Grid, index: int) -> list[str]:
    return [name for cells in body(grid) if (name := name_in(cells[index]))]


def variety(grid: Grid, index: int) -> float:
    """The share of a column's names that are distinct: 1 if it names each row once."""
    names = names_in(grid, index)
    return len(set(names)) / max(len(names), 1)


@functools.lru_cache(maxsize=1024)
def is_total(label: str) -> bool:
    if label[-1:].isdecimal() and len(label) < 7:
        return False  # most names are like this, and there may be many
    words = folded(split_unit(label)[0]).split()
    return says(" ".join(words), "total") or (len(words) > 1 and says(words[0], "total"))


def amount(cell: Any) -> float | None:
    """Any number, time or percentage, roughly."""
    number, unit = split_quantity(cell)
    try:
        return read_time(number, "s", ".") / 100 if unit == "%" else read_time(cell, "s", ".")
    except BadCellError:
        return 0.0 if is_number(cell) else None


def amounts(grid: Grid, index: int) -> list[float]:
    found = (amount(cells[index]) for cells in body(grid) if cells[index] is not None)
    return [value for value in found if value is not None]


def could_be_times(grid: Grid, index: int) -> bool:
    """Numbers in most rows, that are no row numbers, flags of 0 and 1, or years."""
    values, cells = amounts(grid, index), grid.head.filled(index)
    flags = set(values) <= {0, 1} or any(isinstance(cell, bool) for cell in cells)
    other = min(values, default=0) < 0 or all(value in range(1950, 2100) for value in values)
    return len(values) >= MOSTLY * len(body(grid)) and not (flags or other or is_counter(cells))


def is_dated(grid: Grid, index: int) -> bool:
    cells = grid.head.filled(index)
    dated = (isinstance(c, dt.date | LooksLikeDate) or _MOMENT.match(str(c)) for c in cells)
    return bool(cells) and sum(map(bool, dated)) >= MOSTLY * len(cells)


def is_counter(cells: Sequence[Any]) -> bool:
    """Whether cells just number their rows, from 0 or from 1."""
    runs = (enumerate(cells, start) for start in (0, 1))
    return len(cells) > 2 and any(all(name_in(cell) == str(n) for n, cell in run) for run in runs)


def is_prose(cells: Sequence[Any], rows: int) -> bool:
    head = cells[:_MAX_SAMPLE]
    texts = {c for c in head if isinstance(c, str) and not is_number(c) and not means_none(c)}
    texts = {text for text in texts if len(text) > 2}  # L, R and E are codes
    return bool(head) and len(texts) / len(head) * len(cells) >= MOSTLY * rows


def fill_alike(grid: Grid, first: int, second: int) -> bool:
    """Whether two columns say something in the same rows."""

    def is_empty(cell: Any) -> bool:
        return cell is None or means_none(str(cell))

    return all(is_empty(cells[first]) == is_empty(cells[second]) for cells in body(grid))


def finest_of_same_times(grid: Grid, units: Mapping[int, str]) -> int | None:
    """The column in the least unit, if all hold the same times, each in a unit of its own."""
    known = {index: time_unit(unit) for index, unit in units.items()}
    if len(set(known.values()) - {""}) < len(known):
        return None
    for cells in body(grid):
        try:
            given = [(cells[i], unit) for i, unit in known.items() if is_number(cells[i])]
            seconds = [read_time(cell, unit, ".") * SECONDS[unit] for cell, unit in given]
        except BadCellError:
            return None
        if seconds and not math.isclose(min(seconds), max(seconds), rel_tol=0.05, abs_tol=0.5):
            return None
    return min(known, key=lambda index: SECONDS[known[index]])
