"""The names and the precedence that the drafted tables hold, to judge the rest of a file by."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

from dfel_kit.tables.cells.lists import KnownNames
from dfel_kit.tables.cells.new_names import NewNames
from dfel_kit.tables.cells.numbers import BadCellError
from dfel_kit.tables.proposing.columns import Roles
from dfel_kit.tables.proposing.content import Arc, name_in
from dfel_kit.tables.proposing.grid import Grid
from dfel_kit.tables.schema import ORDERS

Sifted = tuple[Roles, Grid]  # the grid has the table's own rows


class Names:
    """Each is worked out only if something is left over to judge."""

    def __init__(self, tables: Sequence[Sifted]) -> None:
        self._tables = tables
        self.main = next((t for t in tables if t[0].spec.predecessors or t[0].spec.counts), None)

    @cached_property
    def tasks(self) -> KnownNames:
        """What precedence may name. A block's operations, where it lists any, stand for it."""
        if self.main is None:
            return KnownNames(())
        roles, grid = self.main
        owners = owners_in(roles, grid)
        lists = (
            roles.index(c.name) for c in roles.spec.columns if c.type == "names" and not c.refers
        )
        if (index := next(lists, None)) is None:
            return KnownNames(filter(None, owners))
        reader = NewNames((), grid.filled(index), ".")
        names: list[str | None] = []
        for cell, own in zip(grid.column(index), owners, strict=True):
            with contextlib.suppress(BadCellError):
                names += [own] if cell is None else reader.read(cell)
        return KnownNames(filter(None, names))

    @cached_property
    def every(self) -> KnownNames:
        keys = (
            (roles.index(name), grid) for roles, grid in self._tables for name in roles.spec.key
        )
        cells = (cell for index, grid in keys if index is not None for cell in grid.filled(index))
        return KnownNames([*self.tasks.names, *filter(None, map(name_in, cells))])

    @cached_property
    def arcs(self) -> set[Arc]:
        """The precedence that is read. For stations, that is the order of their rows."""
        if self.main and self.main[0].spec.counts:
            return set(pairwise(self.tasks.names))
        return set(self._arcs())

    def _arcs(self) -> Iterator[Arc]:
        for roles, grid in self._tables:
            before, after = roles.index("before"), roles.index("after")
            if before is not None and after is not None:
                for first, second in zip(grid.column(before), grid.column(after), strict=True):
                    yield name_in(first) or "", name_in(second) or ""
            for index, entry in (pair for pair in roles.entries.items() if pair[1].role in ORDERS):
                known = KnownNames(self.tasks.names, grid.filled(index), shorthand=roles.plain)
                for cell, own in zip(grid.column(index), owners_in(roles, grid), strict=True):
                    for other in known.all_known(cell, own) or () if cell is not None else ():
                        yield (other, own or "") if entry.role == ORDERS[0] else (own or "", other)


def owners_in(roles: Roles, grid: Grid) -> list[str | None]:
    """The task or the station of each row."""
    key = roles.index(roles.spec.predecessors or "station" * bool(roles.spec.counts))
    return [None] * len(grid.rows) if key is None else list(map(name_in, grid.column(key)))
