"""Settings and costs in the units of the case, whatever units the user gave them."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping, Sequence
from typing import Any

from dfel_kit.tables.cells.names import read_text
from dfel_kit.tables.cells.numbers import BadCellError, read_number, read_time, unit_of_times
from dfel_kit.tables.cells.units import money, money_factor, split_quantity, time_unit
from dfel_kit.tables.faults import Faults, quoted
from dfel_kit.tables.grids.sheet import Percent, is_blank, squeezed
from dfel_kit.tables.mapping import Stated
from dfel_kit.tables.schema import SECONDS
from dfel_kit.tables.settings import Settings, extra, value_type
from dfel_kit.tables.table import Table
from dfel_kit.tables.words import says

COST_UNIT, TIME_UNIT = "{cost_unit}", "{time_unit}"


def in_own_units(
    given: Mapping[str, Stated],
    declared: type[Settings],
    tables: Sequence[Table],
    faults: Faults,
) -> dict[str, Any]:
    """The settings' cells in the units of the case. Costs in tables are converted too."""
    cells = {name: each.cell for name, each in given.items()}
    timed = (t.unit(c.name) for t in tables for c in t.spec.columns if c.name == "time")
    times = time_unit(cells.get("time_unit") or "") or next(filter(None, timed), "")
    costs = _convert_costs(tables, read_text(cells.get("cost_unit") or ""), faults)
    if costs and "cost_unit" in declared.model_fields:
        cells["cost_unit"] = costs
    for name, each in given.items():
        numeric = name in declared.model_fields and value_type(declared, name) in (int, float)
        if numeric and not is_blank(each.cell):
            unit = extra(declared, name, "unit")
            wanted = {TIME_UNIT: times, COST_UNIT: costs}.get(unit) or unit
            with contextlib.suppress(BadCellError):  # reported with the other settings
                cells[name] = _converted(name, each, wanted, unit == COST_UNIT, faults)
    return cells


def _converted(name: str, given: Stated, wanted: str, is_cost: bool, faults: Faults) -> Any:
    (number, typed), mark = split_quantity(given.cell), given.decimal_mark
    unit, place = typed or given.unit, f"{given.place}, {name}"
    if unit == "%" and not wanted:
        return read_number(number, mark) / (1 if isinstance(number, Percent) else 100)
    if wanted in SECONDS and ":" in str(given.cell) and unit_of_times([given.cell]):
        return read_time(given.cell, wanted, mark)
    if not wanted:
        return given.cell
    if unit in ("", wanted) or squeezed(unit) == squeezed(wanted) != "":
        return number
    if factor := _factor(unit, wanted, is_cost):
        value = float(f"{read_number(number, mark) * factor:.15g}")
        if factor != 1:
            message = f"{read_text(number)} {unit} was read as {value:.15g} {wanted}."
            faults.note(place, message, name)
        return value
    if typed and not (wanted == TIME_UNIT and time_unit(unit)):
        faults.setting(
            name, f"{quoted(given.cell)} cannot be converted. Give it in {_named(wanted)}."
        )
        return number
    _report_unconverted(name, place, unit, wanted, is_cost, faults)
    return number


def _factor(unit: str, wanted: str, is_cost: bool) -> float | None:
    if wanted in SECONDS and time_unit(unit):
        return SECONDS[time_unit(unit)] / SECONDS[wanted]
    return money_factor(unit, unit if wanted == COST_UNIT else wanted) if is_cost else None


def _report_unconverted(
    name: str, place: str, unit: str, wanted: str, is_cost: bool, faults: Faults
) -> None:
    others = _named(wanted)
    message = f"says {unit}, but was taken as it stands, in {others}."
    if wanted == TIME_UNIT and time_unit(unit) == "h":
        remedy = "End the header of the times in _s, _min or _h."
        faults.doubt(place, "", f"is in {unit}, but the times name no unit. {remedy}", name)
    elif is_cost or _is_other_rate(unit, wanted) or (wanted in SECONDS and _is_period(unit)):
        faults.doubt(place, "", f"{message} Give it in {wanted}.", name)
    else:
        faults.note(place, message, name)


def _is_period(unit: str) -> bool:
    return says(unit.casefold().removesuffix("s"), "period", "units")


def _is_other_rate(unit: str, wanted: str) -> bool:
    """Such as parts/day, where parts/h are wanted."""
    periods = [each.replace(" per ", "/").partition("/")[2].strip() for each in (unit, wanted)]
    first, second = (time_unit(period) or period[:1] for period in periods)
    return all(periods) and first != second


def _convert_costs(tables: Sequence[Table], wanted: str, faults: Faults) -> str:
    """Returns the unit of all costs: the setting's, or else the first that a header gives."""
    for table in tables:
        for column in (c for c in table.spec.columns if c.unit == COST_UNIT and table.infers):
            given = table.origin.units.pop(column.name, "")
            if not given or money(given) is None:
                continue
            wanted = wanted or given
            factor, header = money_factor(given, wanted), table.origin.headers[column.name]
            if factor is None:
                message = f"is in {given}, but the other costs are in {wanted}."
                message += " Give all in one unit."
                faults.doubt(table.source, header, message, table.spec.name)
            elif factor != 1:
                for row in (row for row in table if row.values.get(column.name) is not None):
                    row.values[column.name] = float(f"{row.values[column.name] * factor:.15g}")
                message = f"was converted from {given} to {wanted}."
                faults.note(f"{table.source}, {header}", message, table.spec.name)
    return wanted


def _named(unit: str) -> str:
    return {TIME_UNIT: "the unit of the times", COST_UNIT: "the unit of the costs"}.get(unit, unit)
