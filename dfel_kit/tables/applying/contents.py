"""From sheets and their mapping to the contents of a case, with all faults reported at once."""

from __future__ import annotations

import collections.abc as abc
from dataclasses import dataclass
from typing import Any, Generic

from dfel_kit.tables.applying import checks, rows
from dfel_kit.tables.applying.columns import type_cells
from dfel_kit.tables.applying.conversions import in_own_units
from dfel_kit.tables.case_schema import Data, Schema
from dfel_kit.tables.faults import Fault, Faults, quoted
from dfel_kit.tables.findings import Finding
from dfel_kit.tables.grids.sheet import Sheet, squeezed
from dfel_kit.tables.mapping import Mapping, Stated
from dfel_kit.tables.schema import MACHINE
from dfel_kit.tables.settings import Settings, read_values
from dfel_kit.tables.table import Table


@dataclass(frozen=True)
class Contents(Generic[Data]):
    schema: Schema[Data]
    settings: Settings
    data: Data
    tables: abc.Mapping[str, Table]
    findings: tuple[Finding, ...]


def apply(
    schema: Schema[Data],
    sheets: abc.Sequence[Sheet],
    mapping: Mapping,
    overrides: abc.Mapping[str, Any],
) -> Contents[Data]:
    """`overrides` are settings that take the place of the sheets' own."""
    faults = Faults()
    faults.found, faults.findings = list(mapping.faults), list(mapping.findings)
    if any(fault.table is None for fault in mapping.faults):
        faults.check()
    tables = _tables(schema, sheets, mapping, faults)
    for table in tables.values():
        checks.check_table(table, tables, faults)
    checks.note_near_twins(tables, faults)
    given = _settings(schema, mapping, overrides, faults)
    cells = in_own_units(given, schema.settings, list(tables.values()), faults)
    mark = next((each.decimal_mark for each in mapping.settings), "?")
    settings = read_values(schema.settings, cells, faults.setting, mark=mark)
    checks.check_lengths(tables, getattr(settings, "length_unit", ""), faults)
    if settings is None or len(tables) < len(schema.specs):
        faults.check()
    assert settings is not None
    faults.settle()
    try:
        data = schema.build(settings, tables, faults)
    except Exception:
        faults.check()  # the model may have met a stand-in for a cell that is reported already
        raise
    faults.check()
    return Contents(schema, settings, data, tables, tuple(dict.fromkeys(faults.findings)))


def _tables(
    schema: Schema[Any], sheets: abc.Sequence[Sheet], mapping: Mapping, faults: Faults
) -> dict[str, Table]:
    """All but those whose mapping has a fault."""
    faulty, tables = {fault.table for fault in mapping.faults}, {}
    for spec in (spec for spec in schema.specs if spec.name not in faulty):
        block = mapping.block(spec.name)
        tables[spec.name] = (
            rows.cut(sheets[block.sheet], block, spec) if block else rows.empty_table(spec)
        )
        if block and spec.required and not tables[spec.name]:  # only its other columns are filled
            faults.add(block.source, f"has no rows. Fill it in: {spec.help}", spec.name)
            del tables[spec.name]
    type_cells(tables, mapping.blocks, faults)
    for name, table in list(tables.items()):
        if MACHINE.name in table.origin.headers:
            tables[name] = rows.one_row_a_station(table, faults)
        if table.spec.predecessors and "precedence" in tables:
            tables["precedence"] = rows.with_orders(tables["precedence"], table, mapping.arcs)
    return tables


def _settings(
    schema: Schema[Any], mapping: Mapping, overrides: abc.Mapping[str, Any], faults: Faults
) -> dict[str, Stated]:
    given: dict[str, Stated] = {}
    for row in mapping.settings:
        if not row.name or row.name in given:
            message = f"is empty beside {quoted(row.cell)}. Name the setting."
            if row.name:
                message = f"{quoted(row.name)} is also in row {given[row.name].row}. Keep one."
            faults.found.append(
                Fault(f"{row.place}, setting", message, "settings", row.row, "setting")
            )
        else:
            given[row.name] = row
    given |= {name: Stated(name, value) for name, value in overrides.items()}
    faults.setting_rows = {name: (row.source, row.row or 0) for name, row in given.items()}
    kind = given.pop("kind").cell if "kind" in given else schema.kind
    if squeezed(kind) != squeezed(schema.kind):
        faults.setting("kind", f"{quoted(kind)} is not {schema.kind}. Load a case of that kind.")
    return given
