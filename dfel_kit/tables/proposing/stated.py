"""The rows of the settings, and a takt that is written beside a table of tasks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from dfel_kit.tables.cells.names import read_text
from dfel_kit.tables.cells.numbers import is_number, unit_of_times
from dfel_kit.tables.cells.units import split_quantity, split_time_unit, split_unit, time_unit
from dfel_kit.tables.choices import Choices
from dfel_kit.tables.faults import CaseError, Faults, refusal
from dfel_kit.tables.findings import Finding
from dfel_kit.tables.grids.sheet import Sheet, squeezed
from dfel_kit.tables.grids.views import Line, evident_delimiter, filled_rows
from dfel_kit.tables.mapping import Stated
from dfel_kit.tables.proposing.columns import Roles
from dfel_kit.tables.proposing.content import amount
from dfel_kit.tables.proposing.grid import Grid
from dfel_kit.tables.proposing.inference import is_takt
from dfel_kit.tables.proposing.sheets import Draft, draft, named
from dfel_kit.tables.schema import SECONDS, SETTINGS
from dfel_kit.tables.settings import Settings
from dfel_kit.tables.words import says


def settings_draft(sheets: Sequence[Sheet]) -> Draft | None:
    """None also for a sheet of that name in a form of the user's own, which names no kind."""
    if len(found := named("settings", sheets)) > 1:
        both = " and ".join(sheet.source for sheet in found[:2])
        raise refusal(both, "are both the table settings. Keep one.")
    for sheet in found or [s for s in sheets if len(sheets) > 1 and _has_its_headers(s)][:1]:
        settings = draft(sheet, SETTINGS, Choices(), False)
        cells = (cell for _, row in settings.roles.grid.lines[:60] for cell in row)
        if not settings.lacks or sheet.format or "kind" in map(squeezed, cells):
            return settings
    return None


def _has_its_headers(sheet: Sheet) -> bool:
    try:
        head = [] if sheet.format else filled_rows(sheet, evident_delimiter(sheet), 10)
    except CaseError:
        return False
    return any({"setting", "value"} <= set(map(squeezed, cells[:9])) for _, cells in head)


def rows_of(roles: Roles, grid: Grid) -> Iterator[Stated]:
    """Each row under its name as it was typed."""
    name, value = roles.index("setting"), roles.index("value")
    units = [i for i in grid.used if squeezed(grid.headers[i]) in ("unit", "units")]
    for number, cells in (grid.lines[row] for row in grid.rows):
        if name is not None and value is not None and (cells[name], cells[value]) != (None, None):
            unit = read_text(cells[units[0]] or "") if units else ""
            yield Stated(read_text(cells[name] or ""), cells[value], unit, grid.source, number)


def settings_of(roles: Roles, grid: Grid, declared: type[Settings], mark: str) -> list[Stated]:
    rows = (_with_own_name(row, declared, bool(grid.sheet.format)) for row in rows_of(roles, grid))
    return [replace(row, decimal_mark=mark) for row in rows]


def _with_own_name(row: Stated, declared: type[Settings], exact: bool) -> Stated:
    names = {squeezed(name): name for name in ("kind", *declared.model_fields)}
    bare, unit = split_unit(row.name)
    name = names.get(squeezed(row.name)) or names.get(squeezed(bare))
    if not name and not exact:
        stem, ending = split_time_unit(bare.strip())
        usual = (each for each in names.values() if says(stem, each, "settings"))
        name, unit = names.get(squeezed(stem)) or next(usual, ""), unit or ending
    return replace(row, name=name or bare.strip(), unit="" if exact else unit or row.unit)


def takt(roles: Roles, grid: Grid, others: list[Sheet], faults: Faults) -> list[Stated]:
    """A takt in a column of its own, or in cells beside the tasks. Those leave `others`."""
    columns = [index for index in roles.free() if is_takt(roles, index)]
    found: list[tuple[int, Line, str, Any]] = [
        (-1, (index, []), "".join(roles.header(index).units[:1]), grid.filled(index)[0])
        for index in columns
    ]
    found += _labelled(others)
    if len(found) != 1 or (time := roles.index("time")) is None:
        return []
    position, line, given, cell = found[0]
    times, (value, typed) = grid.filled(time), split_quantity(cell)
    unit = next(filter(None, map(time_unit, roles.header(time).units)), "") or unit_of_times(times)
    factor = SECONDS[own] / SECONDS[unit] if unit and (own := time_unit(given or typed)) else 1
    if (amount(value) or 0) * factor < max((amount(each) or 0 for each in times), default=0):
        return []  # then it is in another unit, or is no limit
    source = grid.source if position < 0 else others[position].source
    if position < 0:
        roles.passed[line[0]] = ""
    else:
        sheet = others[position]
        rest = [row for row in filled_rows(sheet, evident_delimiter(sheet)) if row[0] != line[0]]
        others[position] = replace(sheet, rows=lambda _: rest, delimiters=" ")
    what = f"the setting cycle_time, {read_text(cell)}"
    label = grid.label(line[0]) if position < 0 else ""
    faults.findings.append(Finding(source, label, what, "read", "by its label", "cycle_time"))
    return [Stated("cycle_time", cell, given, source)]


def _labelled(sheets: Sequence[Sheet]) -> Iterator[tuple[int, Line, str, Any]]:
    """The sheet, the line, the unit and the cell of each takt that has its label before it."""
    for position, sheet in enumerate(sheets):
        for line in filled_rows(sheet, evident_delimiter(sheet), 50):
            cells = [cell for cell in line[1] if cell is not None]
            if len(cells) == 1 and isinstance(cells[0], str):
                cells = list(cells[0].replace("=", ":").split(":", 1))
            label, bracket = split_unit(cells[0])
            if 1 < len(cells) < 4 and says(label, "cycle_time", "settings") and is_number(cells[1]):
                yield position, line, bracket or "".join(map(str, cells[2:])), cells[1]
