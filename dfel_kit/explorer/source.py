"""A user's own tables, kept as they came, so that they can be read again with other choices."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from dfel_kit import catalog
from dfel_kit.core.case import Case
from dfel_kit.explorer.script import Origin
from dfel_kit.loading import confirmed, load, load_files
from dfel_kit.tables.cells.names import read_text
from dfel_kit.tables.choices import IGNORE, Choices
from dfel_kit.tables.faults import CaseError, InputError, quoted
from dfel_kit.tables.findings import BY_NAME
from dfel_kit.tables.grids import files
from dfel_kit.tables.grids.sheet import Sheet, memory_sheet
from dfel_kit.tables.grids.text import text_sheet
from dfel_kit.tables.mapping import Block, Mapping
from dfel_kit.tables.proposing.proposal import propose
from dfel_kit.tables.schema import ORDERS, TableSpec

_MAX_PARTS = 60  # dropdowns
_SAMPLES = 4


class Files(dict[str, bytes]):
    """The contents of an upload, by file name."""


@dataclass(frozen=True)
class Part:
    """A column or a sheet, with what it was read as ("" for nothing) and what it could be."""

    name: str
    about: str  # its first cells
    role: str
    roles: Sequence[str]
    why: str
    state: str  # "settled", "guess", or "open" if the user must choose


@dataclass(frozen=True)
class Source:
    """`given` is `Files`, or what `load` takes."""

    given: Any
    choices: Choices = field(default_factory=Choices)
    encoding: str | None = None
    confirm: bool = False

    @property
    def keywords(self) -> dict[str, Any]:
        """Those of `load` that repeat this reading."""
        choices = self.choices
        every: dict[str, Any] = {
            "sheet": choices.sheet,
            "columns": choices.columns,
            "kind": choices.kind,
        }
        every |= {"encoding": self.encoding, "confirm": self.confirm}
        return {name: value for name, value in every.items() if value}

    def choosing(self, **changes: Any) -> Source:
        """Other choices may bring other guesses, which nobody has confirmed."""
        return replace(self, choices=replace(self.choices, **changes), confirm=False)

    def assign(self, name: str, role: str) -> Source:
        """Most roles have one column, so the column that had this one loses it."""
        shared, pairs = role in (IGNORE, *ORDERS), self.choices.pairs
        kept = (p for p in pairs if p[1] != name and (p[0] != role or (shared and p[1])))
        return self.choosing(pairs=(*kept, (role, name)))

    def read(self) -> Reading:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)  # the case's doubts say the same
                return Reading(self, self._load(), None)
        except CaseError as error:
            return Reading(self, None, error)

    def sheets(self) -> list[Sheet]:
        """Empty where there is nothing to choose, as in a benchmark file."""
        given = self.given
        with suppress(InputError):
            if isinstance(given, Files):
                return files.sheets_of(given, self.encoding)
            if isinstance(given, str) and "\n" in given.strip():
                return [text_sheet("pasted text", given.encode())]
            if isinstance(given, str | os.PathLike) and os.path.exists(path := _path(given)):  # noqa: PTH110
                found = files.folder_files(path) if path.is_dir() else None
                return files.sheets_of(found or {path.name: files.read_bytes(path)}, self.encoding)
            if hasattr(given, "columns"):
                return [memory_sheet("table", given)]
        return []

    def _load(self) -> Case[Any]:
        if not isinstance(self.given, Files):
            return load(self.given, **self.keywords)
        changes = {"kind": self.choices.kind} if self.choices.kind else {}
        case = load_files(self.given, self.encoding, changes, self.choices)
        return confirmed(case) if self.confirm else case


@dataclass
class Reading:
    """What came of reading a source: a case, or else the reason why not."""

    source: Source
    case: Case[Any] | None
    error: CaseError | None

    def __post_init__(self) -> None:
        self.sheets = self.source.sheets()
        self.mapping = Mapping(self.case.kind if self.case else catalog.PLAIN_KIND)
        with suppress(InputError):
            if self.sheets:
                self.mapping = propose(catalog.kinds(), self.sheets, self.source.choices)
        self.kind = self.case.kind if self.case else self.mapping.kind
        self.plain = self.mapping.plain  # it has no settings, so its kind is a choice

    @property
    def origin(self) -> Origin | None:
        given = self.source.given
        if self.case is None or isinstance(given, Case):
            return None
        if isinstance(given, Files):
            given = next(iter(given)) if len(given) == 1 else None
        if isinstance(given, str | os.PathLike):
            return Origin(os.fspath(given), self.case, self.source.keywords)
        return Origin(None, self.case, self.source.keywords) if hasattr(given, "columns") else None

    @property
    def main_sheet(self) -> Sheet | None:
        block = self.mapping.block(catalog.model_of(self.kind).main_table)
        undecided = any(each.role == "sheet" for group in self.mapping.remedies for each in group)
        return self.sheets[block.sheet] if block and not undecided else None

    def parts(self) -> list[Part]:
        """Every column of the main table, and the other columns and sheets that are in doubt."""
        model, main = catalog.model_of(self.kind), self.main_sheet
        parts: list[Part] = []
        for spec in model.tables if main or not self.plain else ():
            if block := self.mapping.block(spec.name):
                every = self._columns(block, spec)
                parts += (p for p in every if spec.name == model.main_table or p.why != BY_NAME)
        tables = [spec.name for spec in model.tables if spec.name != model.main_table]
        whole = {f.sheet: f for f in self.mapping.findings if not f.column and f.why != BY_NAME}
        for sheet in (
            sheet for sheet in self.sheets if sheet is not main and sheet.source in whole
        ):
            finding = whole[sheet.source]
            role = (finding.table or "") if finding.read_as else ""
            state = self._state(finding.fate)
            parts.append(Part(sheet.name, "a whole sheet", role, tables, finding.why, state))
        return parts[:_MAX_PARTS]

    def _columns(self, block: Block, spec: TableSpec) -> Iterator[Part]:
        roles = {c.name: "task" if c.name == spec.predecessors else c.name for c in spec.roles}
        lines = block.view.lines(self.sheets[block.sheet])
        faults = " ".join(map(str, self.error.faults)) if self.error else ""
        for entry in block.entries:
            cells = (lines[row][1][entry.index] for row in block.rows[:100])
            about = ", ".join([read_text(cell) for cell in cells if cell is not None][:_SAMPLES])
            faulted = quoted(entry.header) in faults and not self.source.choices.about(entry.header)
            state = "open" if faulted else self._state(entry.fate)
            role = roles.get(entry.role, "")
            yield Part(entry.header, about or "empty", role, [*roles.values()], entry.why, state)

    def _state(self, fate: str) -> str:
        guess = fate == "guess" and not self.source.confirm
        return "open" if fate == "doubt" else "guess" if guess else "settled"


def _path(given: str | os.PathLike[str]) -> Path:
    return Path(given).expanduser()
