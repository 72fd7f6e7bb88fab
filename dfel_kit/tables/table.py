"""Typed tables whose rows remember where they came from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from dfel_kit.tables.schema import SECONDS, Column, TableSpec

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Origin:
    """What the rows of one file or sheet share."""

    table: str
    source: str
    headers: dict[str, str] = field(default_factory=dict)  # column name -> as the user wrote it
    units: dict[str, str] = field(default_factory=dict)
    defaults: dict[str, Any] = field(default_factory=dict)
    infers: bool = False  # a user's sheet, not one that the kit wrote from a case


@dataclass(frozen=True, slots=True)
class Row:
    origin: Origin
    number: int
    values: dict[str, Any]

    def __getitem__(self, column: str) -> Any:
        """The cell's value, or the column's default. A time is in its column's own unit."""
        value = self.values.get(column)
        return self.origin.defaults.get(column) if value is None else value

    def seconds(self, column: str) -> float:
        return float(self[column] * SECONDS[self.origin.units.get(column, "s")])

    def place(self, column: str) -> str:
        header = self.origin.headers.get(column, column)
        return f"{self.origin.source}, row {self.number}, {header}"


@dataclass(frozen=True, eq=False)
class Table:
    spec: TableSpec
    origin: Origin
    rows: tuple[Row, ...] = ()
    extras: tuple[str, ...] = ()  # the user's own columns, carried along unread

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def source(self) -> str:
        return self.origin.source

    @property
    def infers(self) -> bool:
        return self.origin.infers

    def unit(self, column: str) -> str:
        """The unit in the column's header, or ""."""
        return self.origin.units.get(column, "")

    def names(self, column: str) -> list[str]:
        """The distinct identifiers in a column, in order of first use."""
        if self.spec.column(column).type == "names":
            return list(dict.fromkeys(name for row in self for name in row[column]))
        return list(dict.fromkeys(row[column] for row in self if row[column] is not None))

    def has(self, column: str) -> bool:
        return any(row.values.get(column) is not None for row in self)

    def columns(self, *, full: bool = False) -> list[Column]:
        """With `full`, also the empty ones, unless they only stand for another."""
        every = self.spec.columns
        return [c for c in every if (full and not c.stands_for) or c.required or self.has(c.name)]

    def grid(self, *, full: bool = False) -> tuple[list[str], list[list[Any]]]:
        """Headers and plain cells. Optional columns that are empty appear only if `full`."""
        columns = self.columns(full=full)
        headers = []
        for column in columns:
            unit = (self.unit(column.name) or column.unit) if column.type == "time" else ""
            headers.append(f"{column.name}_{unit}" if unit else column.name)
        names = [column.name for column in columns] + list(self.extras)
        cells: list[list[Any]] = [[row.values.get(name) for name in names] for row in self]
        for index in (i for i, column in enumerate(columns) if column.type == "names"):
            listed = [row for row in cells if row[index] is not None]
            separator = _separator(row[index] for row in listed)
            for row in listed:
                row[index] = join_names(row[index], separator)
        return headers + list(self.extras), cells

    def frame(self) -> pd.DataFrame:
        import pandas as pd

        headers, cells = self.grid()
        return pd.DataFrame(cells, columns=headers)

    def shares_a_row(self, other: Table) -> bool:
        return not set(self._rows()).isdisjoint(other._rows())

    def _rows(self) -> list[tuple[Any, ...]]:
        return [tuple(row[column.name] for column in self.spec.columns) for row in self]

    @cached_property
    def content(self) -> object:
        """What the table says, whatever file it came from. Equal tables have equal content."""
        rows = self._rows()
        timed = (c.name for c in self.spec.columns if c.type == "time")
        units = [self.unit(n) for n in timed if self.has(n)]
        return tuple(units), tuple(rows) if self.spec.ordered else frozenset(rows)


def join_names(names: Sequence[str], separator: str = ", ") -> str:
    """A list as one cell that reads back as the same list. `separator` is for lists of words."""
    if not any(" " in name or "," in name for name in names):
        return (separator if is_wordy(names) else " ").join(names)
    return "; ".join(names) + (";" if len(names) == 1 else "")


def _separator(lists: Iterable[Sequence[str]]) -> str:
    """Spaces will do, unless the reader could then take some list of this column for one name."""
    safe = (
        all(map(str.islower, names)) if is_wordy(names) else not {",", ";"} & set(join_names(names))
        for names in lists
    )
    return " " if all(safe) else ", "


def is_wordy(names: Sequence[str]) -> bool:
    """Whether names, with spaces between them, could be taken for one name in words."""
    words = any(len(name) > 1 and name.isalpha() for name in names)
    return len(names) > 1 and words and all(n.isalpha() or n.isdecimal() for n in names)
