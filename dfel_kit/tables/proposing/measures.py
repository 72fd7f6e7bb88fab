"""The unit of each column that is read, and the decimal mark of each table."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from dfel_kit.tables.cells.numbers import decimal_marks, is_short_clock, unit_of_times
from dfel_kit.tables.cells.units import split_unit, time_unit
from dfel_kit.tables.faults import Faults, quoted
from dfel_kit.tables.grids.sheet import Percent, TypedClock
from dfel_kit.tables.mapping import Entry
from dfel_kit.tables.proposing.columns import Roles
from dfel_kit.tables.proposing.content import amounts
from dfel_kit.tables.proposing.grid import Grid
from dfel_kit.tables.schema import SECONDS, Column
from dfel_kit.tables.words import about

_WORDS = {"s": "seconds", "min": "minutes", "h": "hours"}
_FORM = re.compile(r"(?i)h+:mm|(?:h+:)?m+:ss?(?:[.,]\w+)?")


def with_units(roles: Roles, grid: Grid, faults: Faults) -> dict[int, Entry]:
    """`grid` has the table's own rows."""
    entries: dict[int, Entry] = {}
    for index, entry in sorted(roles.entries.items(), key=lambda pair: pair[1].role != "time"):
        column = roles.spec.column(entry.role)
        units = roles.units.get(index) or roles.header(index).units
        if column.type == "time":
            main = next((e for e in entries.values() if e.role == "time"), None)
            entry = _timed(roles, grid, entry, units, main, faults)
        elif column.type == "rate":
            entry = _rated(roles, entry, units)
        elif column.share:
            entry = _shared(roles, grid, entry, column, units)
        elif split_unit(entry.header)[1]:
            entry = replace(entry, unit=split_unit(entry.header)[1])
        entries[index] = entry
    return entries


def _guess(roles: Roles, entry: Entry, unit: str, why: str, *others: str) -> Entry:
    """`others` are the other units that it could have, as they are written after a role."""
    offers = roles.choices.offers(roles.name(entry.index), *(entry.role + each for each in others))
    why = f"{entry.why} It {why}" if entry.fate == "guess" else why
    return replace(
        entry, unit=unit, fate="guess", why=why, remedy=f"{entry.remedy} {offers}".strip()
    )


def _timed(
    roles: Roles, grid: Grid, entry: Entry, given: Sequence[str], main: Entry | None, faults: Faults
) -> Entry:
    column, cells = roles.spec.column(entry.role), grid.filled(entry.index)
    infers = not grid.sheet.format
    forms = [unit for unit in given if infers and _FORM.fullmatch(unit)]
    units = {time_unit(unit) or "?" for unit in given if unit not in forms}
    units = units or {"h" if form.lower().endswith("mm") else "s" for form in forms}
    if roles.plain and units == {"?"} and not column.unit:
        message = f"times are taken as they stand, in {given[0]}."
        faults.note(f"{grid.source}, {entry.header}", message, roles.spec.name)
        return entry
    typed = next((cell for cell in cells[:1000] if isinstance(cell, TypedClock)), None)
    clock = typed if units == {"min"} else None
    if not units and infers:
        units = {unit_of_times(cells)} - {""}
        loose = entry.role not in ("time", "time_sd")  # nobody takes hours over one part
        clock = typed or next((c for c in cells[:1000] if loose and is_short_clock(c)), None)
    if clock and len(units) == 1:
        why = f"holds times such as {clock}, which were taken for minutes and seconds."
        return _guess(roles, entry, units.pop(), why, "_h")
    if not units and infers and entry.role == "time_sd" and main:
        return replace(entry, unit=main.unit)
    if not units and roles.plain and column.unit and cells:
        # Where no column has a unit, all are most likely in one.
        unit = "min" if main and (main.fate != "guess" or main.unit != "s") else "s"
        why = f"names no unit, and was taken to be in {_WORDS[unit]}."
        return _guess(roles, entry, unit, why, *(f"_{each}" for each in SECONDS if each != unit))
    if len(units) > 1 or "?" in units or (column.unit and not units and (cells or not infers)):
        names = f"{column.name}_s, {column.name}_min or {column.name}_h"
        options = [(f"{column.name}_{unit}", entry.index) for unit in SECONDS if not units]
        roles.fault(
            f"{quoted(entry.header)} does not give one known unit. Name it {names}.", options
        )
    return replace(entry, unit=next(iter(units), ""))


def _rated(roles: Roles, entry: Entry, units: Sequence[str]) -> Entry:
    if units and units[0].removeprefix("/") in SECONDS and units[0].startswith("/"):
        return replace(entry, unit=units[0])
    if units:
        message = f"{quoted(entry.header)} is no number of parts in an hour, a minute or a second."
        roles.fault(f"{message} Convert it, or add a column with the time for one part.")
    if entry.header == entry.role:
        return entry
    return _guess(roles, entry, "/h", "names no unit, and was taken for parts an hour.", "/min")


def _shared(roles: Roles, grid: Grid, entry: Entry, column: Column, units: Sequence[str]) -> Entry:
    """A share may be written as 0.8 or as 80. Cells that show a percentage say which."""
    cells, values = grid.head.filled(entry.index), amounts(grid, entry.index)
    shown = any(isinstance(cell, Percent) or "%" in str(cell) for cell in cells)
    near_one, most = about(column.name).get("neutral") == 1, max(values, default=0)
    percent = "%" in units or "percent" in units
    if grid.sheet.format or shown or not values:
        return replace(entry, unit="%" * percent)
    if near_one and min(values) < 2 < most:
        both = f"{min(values):g} and {most:g}"
        roles.fault(f"{quoted(entry.header)} mixes shares and percentages: {both}. Use one form.")
    if percent and near_one and most <= 1:
        return _guess(roles, entry, "", "says %, but holds shares such as 0.9, and was read so.")
    if not percent and near_one and most > 2:
        return replace(entry, unit="%")
    if not percent and column.name == "scrap" and roles.plain and most >= 1:
        return _guess(roles, entry, "%", "is too large for a share, and was read in percent.")
    return replace(entry, unit="%" * percent)


def marks_of(tables: Sequence[tuple[Roles, Grid]]) -> list[str]:
    """Each table's decimal mark: by its columns of numbers, else by those of tables saved alike."""
    proven = []
    for roles, grid in tables:
        columns = {index: roles.spec.column(entry.role) for index, entry in roles.entries.items()}
        numeric = (i for i, column in columns.items() if column.numeric or column.name == "value")
        proven.append(decimal_marks(cell for index in numeric for cell in grid.column(index)))
    delimiters, marks = [grid.view.delimiter for _, grid in tables], []
    for own, delimiter in zip(proven, delimiters, strict=True):
        alike = (each for each, other in zip(proven, delimiters, strict=True) if other == delimiter)
        seen = own or set().union(*alike)
        unknown = "" if "," in own or delimiter == ";" else "?"
        marks.append(next(iter(seen)) if len(seen) == 1 else unknown)
    return marks
