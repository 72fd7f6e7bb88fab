"""Which sheet holds which table."""

from __future__ import annotations

import functools
import re
from collections.abc import Sequence
from dataclasses import dataclass

from dfel_kit.tables.choices import IGNORE, Choices, Pair, Remedy
from dfel_kit.tables.faults import CaseError, Faults, nearest, quoted, refusal, suggest
from dfel_kit.tables.findings import BY_NAME, Finding
from dfel_kit.tables.grids.sheet import Sheet, slug, squeezed
from dfel_kit.tables.grids.views import evident_delimiter, filled_rows
from dfel_kit.tables.proposing import layout
from dfel_kit.tables.proposing.arcs import names_arcs
from dfel_kit.tables.proposing.columns import Roles
from dfel_kit.tables.proposing.content import name_in
from dfel_kit.tables.proposing.grid import find_grid
from dfel_kit.tables.proposing.headers import own_name, parse, weight
from dfel_kit.tables.proposing.inference import find_roles
from dfel_kit.tables.schema import TableSpec

_ENDS = {"before", "after"}


@dataclass(frozen=True, eq=False)
class Draft:
    """A sheet read as one table, with what else stands on it."""

    roles: Roles
    asides: tuple[Sheet, ...] = ()

    @property
    def lacks(self) -> int:
        """How many of the table's required columns it has not."""
        spec, entries = self.roles.spec, self.roles.entries.values()
        given = {name for e in entries for name in (e.role, spec.column(e.role).stands_for)}
        return sum(column.required and column.name not in given for column in spec.columns)


@functools.lru_cache(maxsize=8192)
def _named(text: str, spec: TableSpec, format: int) -> str | None:
    columns = [column for column in spec.roles if column.since <= (format or column.since)]
    own = (column.name for column in columns if own_name(text, column))
    usual = (c.name for c in columns if not format and parse(text).known and weight(parse(text), c))
    return next(own, None) or next(usual, None)


def draft(
    sheet: Sheet, spec: TableSpec, choices: Choices, plain: bool, others: Sequence[Sheet] = ()
) -> Draft:
    """A table that stands alone is cut in one way for all kinds, by any words of the shop floor."""
    alone = plain and spec.required and not sheet.format

    def namer(text: str) -> str | None:
        if choices.pairs and choices.about(text):
            return text
        if not alone:
            return _named(text, spec, sheet.format)
        header = parse(text)
        return header.meaning if header.known and set(header.meanings) - _ENDS else None

    key = ("grid", alone or spec, choices.pairs)
    if key not in sheet.parsed:
        grid = find_grid(sheet, namer, 9 if alone else len(spec.columns))
        asides: list[Sheet] = []
        if not sheet.format:
            grid = layout.flattened(grid, namer)
            grid = layout.stacked(grid) if alone else grid
            if alone or spec.predecessors:
                grid, asides = layout.without_side_table(grid)
        sheet.parsed[key] = grid, tuple(asides)
    grid, beside = sheet.parsed[key]
    holding = [each for each in others if each is not sheet and names_arcs(each.name)]
    elsewhere = _names_on([*holding, *beside]) if spec.predecessors and not sheet.format else set()
    return Draft(find_roles(grid, spec, choices, plain, elsewhere or None), beside)


def _names_on(sheets: Sequence[Sheet]) -> set[str]:
    heads = [filled_rows(sheet, evident_delimiter(sheet), 1000) for sheet in sheets]
    cells = (name_in(cell) for head in heads if len(head) > 1 for _, row in head for cell in row)
    return {name.strip() for cell in cells if cell for name in re.split("[,;>]", cell)}


def sheet_called(name: str, sheets: Sequence[Sheet]) -> Sheet:
    exact = (sheet for sheet in sheets if sheet.name == name)
    alike = (sheet for sheet in sheets if sheet.name.casefold().strip() == name.casefold().strip())
    if sheet := next(exact, None) or next(alike, None):
        return sheet
    names = [sheet.name for sheet in sheets]
    raise refusal("sheet", f"there is no sheet {quoted(name)}. {suggest(name, names)}")


def named(name: str, sheets: Sequence[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if squeezed(sheet.name) == squeezed(name)]


def chosen_as(role: str, sheet: Sheet, choices: Choices) -> set[Pair]:
    return {pair for pair in choices.about(sheet.name) if slug(pair[0]) == role}


class Locator:
    """Hands out each sheet once: as the user chose, then by its name, then by its headers."""

    def __init__(self, sheets: Sequence[Sheet], choices: Choices, faults: Faults, plain: bool):
        self.left, self._every, self._plain = list(sheets), tuple(sheets), plain
        self._choices, self._faults = choices, faults
        self.drafts: dict[str, Draft] = {}
        self.used: set[Pair] = set()
        self.remedies: list[tuple[Remedy, ...]] = []

    def claim(self, specs: Sequence[TableSpec], main: str, main_sheet: Sheet | None) -> None:
        choices, by_name = self._choices, {spec.name: spec for spec in specs}
        if main_sheet is not None:
            sure = choices.sheet or len(self.left) == 1 or named(main, [main_sheet])
            self._take(by_name[main], main_sheet, BY_NAME if sure else "by its headers")
        elif choices.sheet is not None:
            lacking = [s.name for s in specs if s.required and not named(s.name, self.left)]
            name = lacking[0] if lacking and main not in lacking else main or specs[0].name
            self._take(by_name[name], sheet_called(choices.sheet, self.left))
        for sheet in list(self.left):
            if ignored := chosen_as(IGNORE, sheet, choices):
                self.left.remove(sheet)
                self.used |= ignored
                self._faults.note(sheet.source, "was left out, as you chose.", "")
            for spec in (s for s in self._open(specs) if s.name != "precedence"):
                if sheet in self.left and chosen_as(spec.name, sheet, choices):
                    self._take(spec, sheet)
        for spec in self._open(specs):
            sheets = named(spec.name, self.left)
            if len(sheets) > 1:
                both = " and ".join(sheet.source for sheet in sheets[:2])
                self._faults.add(both, f"are both the table {spec.name}. Keep one.", spec.name)
            # Precedence has other forms too, which are read once the tasks are known.
            if sheets and not (
                self._has_forms(spec, sheets[0]) and not self._fits(spec, sheets[0])
            ):
                self._take(spec, sheets[0])
        for spec in self._open(specs):
            self._by_headers(spec)
        for spec in self._open(specs):
            self._report_missing(spec)

    def _open(self, specs: Sequence[TableSpec]) -> list[TableSpec]:
        return [spec for spec in specs if spec.name not in self.drafts]

    def _draft(self, spec: TableSpec, sheet: Sheet) -> Draft:
        return draft(sheet, spec, self._choices, self._plain, self._every)

    def _take(self, spec: TableSpec, sheet: Sheet, why: str = BY_NAME) -> None:
        self.drafts[spec.name] = self._draft(spec, sheet)
        self.left.remove(sheet)
        self.used |= chosen_as(spec.name, sheet, self._choices)
        if not sheet.format:
            what = f"the table {spec.name}"
            self._faults.findings.append(Finding(sheet.source, "", what, "read", why, spec.name))
            if sheet.hidden:
                self._faults.note(sheet.source, "is hidden, and was read all the same.", spec.name)

    @staticmethod
    def _has_forms(spec: TableSpec, sheet: Sheet) -> bool:
        pairs = sum(column.required for column in spec.columns) == 2
        return spec.name == "precedence" and pairs and not sheet.format

    def _fits(self, spec: TableSpec, sheet: Sheet, exactly: bool = False) -> bool:
        """Whether known headers name all of a table's required columns, and two or more in all."""
        found = self._draft(spec, sheet)
        entries = found.roles.entries.values()
        needed = [entry for entry in entries if spec.column(entry.role).required]
        sure = all(e.fate == "read" and (not exactly or e.why == BY_NAME) for e in needed)
        if spec.name == "precedence":  # lists of predecessors are another form
            sure &= all(_ENDS & set(parse(entry.header).meanings) for entry in needed[:2])
        return sure and not found.lacks and len(entries) > 1

    def _by_headers(self, spec: TableSpec) -> None:
        needed, is_order = sum(c.required for c in spec.columns), spec.name == "precedence"
        telling = (needed > 1 or spec.required) and spec.name != "provenance"
        if not telling or (self._plain and not is_order):
            return
        fits = []
        for sheet in (sheet for sheet in self.left if not sheet.format):
            meant = names_arcs(sheet.name) or chosen_as(spec.name, sheet, self._choices)
            misspelt = not is_order and nearest(spec.name, [sheet.name], 0.84)  # that is reported
            try:
                exactly = needed == 1 or (is_order and not meant)
                fits += [sheet] * (not misspelt and self._fits(spec, sheet, exactly))
            except CaseError:
                continue  # it is no table at all, which is noted
        if len(fits) == 1:
            self._take(spec, fits[0], "by its headers")

    def _report_missing(self, spec: TableSpec) -> None:
        by_name = {s.name: s.source for s in self.left if not self._has_forms(spec, s)}
        if near := nearest(spec.name, by_name, 0.7 if spec.required else 0.84):
            message = f"looks like the table {spec.name}, which is missing."
            self._faults.add(by_name[near], f"{message} Name it so, or leave it out.", spec.name)
            self.remedies.append((Remedy(spec.name, near), Remedy(IGNORE, near)))
        elif spec.required:
            columns = ", ".join(column.name for column in spec.columns if column.required)
            message = f"this table is missing. Add a sheet or CSV file with the columns {columns}."
            self._faults.add(spec.name, message, spec.name)
            self.remedies.append(tuple(Remedy(spec.name, sheet.name) for sheet in self.left))
