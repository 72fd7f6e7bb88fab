"""A design in words and as a table."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dfel_kit.core.design import Design
from dfel_kit.core.wording import SHOWN_AS, count
from dfel_kit.models.modular_line import plan
from dfel_kit.models.modular_line.case import Family, listed
from dfel_kit.tables.table import join_names

if TYPE_CHECKING:
    import pandas as pd


SEPARATE = "Each product may have the whole period."


def station_sheet(design: Design) -> pd.DataFrame:
    """A row a block, in activation order."""
    import pandas as pd

    family: Family = design.case.data
    rows, described = [], any(block.description for block in family.blocks.values())
    for station, names in enumerate(design.plan["stations"], 1):
        for turn, name in enumerate(names, 1):
            block = family.blocks[name]
            start, end = plan.station_times(family, [names[: turn - 1], names[:turn]])
            row: dict[str, object] = {"station": station, "turn": turn, "block": name}
            if described:
                row["description"] = block.description
            row |= {"time": block.time} if family.plain else {}
            row |= {"operations": join_names(block.operations), "start": start, "end": end}
            row["cost"] = plan.block_cost(family, block, station)
            if family.reconfigures:
                row |= {"status": plan.fate(block, station), "comes_from": origin(family, name)}
            rows.append(row)
    table = pd.DataFrame(rows)
    if family.plain:
        hidden = ["operations", *["cost"] * family.counts_stations]
        table.attrs[SHOWN_AS] = {"block": "task"} | dict.fromkeys(hidden)
    return table


def origin(family: Family, name: str) -> str:
    block = family.blocks[name]
    return f"station {block.station}" if block.station else "store" if block.owned else "supplier"


def explain(design: Design) -> str:
    family: Family = design.case.data
    stations, (cost, _) = design.plan["stations"], design.case.objectives[:2]
    times, figures = plan.station_times(family, stations), design.details
    frames = plan.stations_cost(family, len(stations))
    parts = [count(len(stations), "station")]
    if design.objectives["cost"] > frames:
        heads = cost.show(design.objectives["cost"] - frames)
        parts = [f"{parts[0]} for {cost.show(frames)}"]
        parts.append(f"{count(figures['blocks'], 'block')} for {heads}")
    said = [
        f"The line has {' and '.join(parts)}.",
        f"Station {times.index(max(times)) + 1} sets the pace at {family.timed(max(times))}: "
        f"the line efficiency is {figures['line_efficiency']:.1%}, "
        f"the idle time {family.timed(figures['idle_time'])} a cycle "
        f"and the smoothness index {figures['smoothness']:.3g}.",
    ]
    if family.limit_source and max(times) < family.cycle_limit * (1 - plan.TOLERANCE):
        paced = plan.balance(times, family.cycle_limit)["line_efficiency"]
        limit = f"{family.timed(family.cycle_limit)} ({family.limit_source})"
        said.append(f"Paced at the limit of {limit}, the efficiency is {paced:.1%}.")
    if family.reconfigures:
        said.append(changes(design))
    return " ".join([*said, sharing(family, max(times))]).strip()


def changes(design: Design) -> str:
    family: Family = design.case.data
    stations = design.plan["stations"]
    fates: dict[str, list[str]] = {name: [] for name in plan.FATES}
    for station, names in enumerate(stations, 1):
        for name in names:
            fates[plan.fate(family.blocks[name], station)].append(name)
    used = {name for names in stations for name in names}
    fates["left over"] = [b.name for b in family.blocks.values() if b.owned and b.name not in used]
    blocks = "; ".join(f"{what} {listed(names)}" for what, names in fates.items() if names)
    kept = min(len(stations), family.owned_stations)
    counts = {
        "kept": kept,
        "bought": len(stations) - kept,
        "left over": family.owned_stations - kept,
    }
    frames = ", ".join(f"{number} {what}" for what, number in counts.items() if number)
    return f"Blocks: {blocks}. Stations: {frames}."


def sharing(family: Family, cycle: float) -> str:
    """What the paper's reading of the demands leaves unsaid. Nothing, if there is one demand."""
    if not (periods := plan.line_time(family, cycle)) or len(family.demands) < 2:
        return ""
    said = f"At a cycle time of {family.timed(cycle)}, all demands together need"
    if family.settings.demands == "shared":
        return f"{said} {periods:.1%} of the period."
    remedy = " To make them all in one period, set demands=shared." * (periods > 1 + plan.TOLERANCE)
    return f"{SEPARATE} {said} {periods:.3g} periods.{remedy}"


def choices(design: Design) -> tuple[dict[str, Any], dict[str, Any]]:
    stations, blocks = design.plan["stations"], design.case.data.blocks
    places = {name: number for number, own in enumerate(stations, 1) for name in own}
    return {"stations": len(stations)}, {
        f"station of {name}": places.get(name, "not used") for name in blocks
    }
