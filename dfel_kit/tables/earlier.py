"""Cases that an earlier release wrote or could read, and what a saved case remembers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from dfel_kit.tables.choices import LEFT_OUT
from dfel_kit.tables.findings import BY_NAME, GUIDE, NOT_READ, NOTES, Finding, from_rows
from dfel_kit.tables.grids.sheet import Sheet
from dfel_kit.tables.grids.views import evident_delimiter, filled_rows
from dfel_kit.tables.mapping import Mapping
from dfel_kit.tables.proposing.columns import CHOSEN, IGNORED
from dfel_kit.tables.proposing.headers import parse
from dfel_kit.tables.settings import Settings
from dfel_kit.tables.words import about

_FORMAT_1_SETTINGS = {
    "existing_lines": """length_unit stock_shape trim_type max_trims_per_dimension
        weight_new_operations weight_operations weight_line_switches
        weight_out_of_sequence weight_stock_volume weight_machined_volume""",
    "transfer_line": """cost_unit max_cost buffer_cost min_buffer max_buffer mttf_factor
        mttr_factor repairs failures weight_cost weight_rate demand_min_per_year
        demand_max_per_year hours_per_year max_stations max_machines_per_station""",
    "multi_part_line": """cost_unit max_cost buffer_cost min_buffer max_buffer mttf_factor
        mttr_factor repairs failures weight_cost weight_rate max_machines
        max_machines_per_station replace_machines""",
    "modular_line": """cost_unit time_unit cycle_time period station_cost max_stations
        max_blocks_per_station partial_blocks owned_stations owned_station_cost
        move_cost weight_cost weight_cycle_time""",
    "fms": """agv_capacity unlinked_penalty out_of_service time_unit cost_unit
        weight_flow_time weight_imbalance weight_max_workload weight_tool_cost""",
}


def formats_to_try(sheets: Sequence[Sheet], mapping: Mapping) -> list[int]:
    """The formats by whose exact names a case with settings may once have opened."""
    guides = [filled_rows(s, evident_delimiter(s), 2) for s in sheets if s.name == GUIDE]
    unmarked = any("This is format" not in str(head) for head in guides)
    return [2] * unmarked + [1] * (mapping.kind in _FORMAT_1_SETTINGS and not mapping.plain)


def fits_format_1(kind: str, settings: Settings) -> bool:
    """Whether every newer setting is left at its default."""
    had, fields = (
        {"title", "source", *_FORMAT_1_SETTINGS[kind].split()},
        type(settings).model_fields,
    )
    return all(name in had or value == fields[name].default for name, value in settings)


def remembered(sheets: Sequence[Sheet], mapping: Mapping) -> list[Finding]:
    """How a saved case was first read, as far as that still holds."""
    saved = (sheet for sheet in sheets if sheet.name == NOTES)
    rows = (cells for each in saved for _, cells in filled_rows(each, evident_delimiter(each)))
    return [_reviewed(finding) for finding in from_rows(rows) if _holds(finding, mapping)]


def _holds(finding: Finding, mapping: Mapping) -> bool:
    """An unread column is saved with its table. It speaks for itself, unless it was set aside."""
    block = mapping.block(finding.table or "")
    if not block or block.exact or not (finding.column and finding.why.startswith(NOT_READ)):
        return True
    aside = (e for e in block.entries if e.header == finding.column + LEFT_OUT and not e.role)
    return finding.fate == "doubt" and any(IGNORED not in entry.why for entry in aside)


def _reviewed(finding: Finding) -> Finding:
    """Format 2 could give a role to a header that is known to mean something else."""
    role, header = finding.read_as.partition(" in ")[0], parse(finding.column)
    matters = about(header.meaning).get("matters")
    settled = finding.why in (BY_NAME, CHOSEN) or finding.why.startswith("as you")
    if settled or not matters or role not in ("time", "predecessors", "successors"):
        return finding
    if role in header.meanings or header.meaning == "takt":
        return finding
    why = f"was read as {role} by an earlier release, but it seems to give {matters}."
    return replace(finding, fate="doubt", why=f"{why} Read the original table again.")
