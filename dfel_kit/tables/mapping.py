"""How a file is to be read, as a plain value. Proposing makes one, and applying follows it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from dfel_kit.tables.choices import Remedy
from dfel_kit.tables.faults import Fault
from dfel_kit.tables.findings import BY_NAME, Fate, Finding
from dfel_kit.tables.grids.views import View


@dataclass(frozen=True)
class Entry:
    """One column: its role, which is a column of the kind's table or "", and the evidence."""

    index: int
    header: str
    role: str = ""
    unit: str = ""
    fate: Fate = "read"
    why: str = BY_NAME
    remedy: str = ""
    kept_as: str = ""  # with no role: the header under which the case carries it along


@dataclass(frozen=True)
class Block:
    """One table on one sheet. `rows` are positions among the lines of its view."""

    table: str
    sheet: int
    source: str
    view: View
    rows: tuple[int, ...]
    entries: tuple[Entry, ...]
    decimal_mark: str = "."
    exact: bool = False  # the kit wrote it, so its lists take no liberties
    shorthand: bool = False  # its lists may write 3 for T3

    @property
    def roles(self) -> dict[str, str]:
        """The role of each header that has one."""
        return {entry.header: entry.role for entry in self.entries if entry.role}


@dataclass(frozen=True)
class Arc:
    """Precedence that stands apart from any table."""

    source: str
    row: int
    before: str
    after: str


@dataclass(frozen=True)
class Stated:
    """A setting's cell, with the unit that stands beside it or in its name."""

    name: str
    cell: Any
    unit: str = ""
    source: str = "settings"
    row: int | None = None
    decimal_mark: str = "?"

    @property
    def place(self) -> str:
        return f"{self.source}, row {self.row}" if self.row else self.source


@dataclass(frozen=True)
class Mapping:
    """With `faults` it cannot be applied. One remedy from each group of `remedies` may help."""

    kind: str
    plain: bool = False  # there are no settings, so the kind is a choice
    blocks: tuple[Block, ...] = ()
    arcs: tuple[Arc, ...] = ()
    settings: tuple[Stated, ...] = ()
    findings: tuple[Finding, ...] = ()
    faults: tuple[Fault, ...] = ()
    remedies: tuple[tuple[Remedy, ...], ...] = ()
    seems: str = ""  # what the main table seems to be, for a refusal

    def block(self, table: str) -> Block | None:
        return next((block for block in self.blocks if block.table == table), None)
