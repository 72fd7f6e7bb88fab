"""A design in words and as a table."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from dfel_kit.buffered_lines.stations import sizes_by_name
from dfel_kit.core.design import Design
from dfel_kit.core.objective import show_number
from dfel_kit.models.serial_line.analysis.losses import performance, sized
from dfel_kit.models.serial_line.case import GROWTH, Stations

if TYPE_CHECKING:
    import pandas as pd

_MAX_NAMED = 4


def plan_table(design: Design) -> pd.DataFrame:
    """A row a station, with its totals and what is added."""
    import pandas as pd

    data, sizes = sized(design)
    rows = (2, len(data.names))
    totals, added = (
        np.append(sizes, 0).reshape(rows),
        np.append(sizes - data.today, 0).reshape(rows),
    )
    columns = {
        "station": data.names,
        "time_s": data.line.load_s,
        "machines": totals[0],
        "added_machines": added[0],
        "buffer_after": totals[1],
        "added_places": added[1],
        "cost": (added * np.append(data.prices, 0).reshape(rows)).sum(axis=0).round(9),
    }
    table = pd.DataFrame(columns)
    return table.assign(description=data.descriptions) if any(data.descriptions) else table


def additions(data: Stations, added: np.ndarray) -> str:
    """Such as "1 machine at drill and 3 places after turn"."""
    count, phrases = len(data.names), []
    for thing, where, numbers in (
        ("machine", "at", added[:count]),
        ("place", "after", added[count:]),
    ):
        named = [(int(n), name) for n, name in zip(numbers, data.names, strict=False) if n]
        if len(named) > _MAX_NAMED:
            named = [(int(numbers.sum()), f"{len(named)} stations")]
        phrases += [f"{n} {thing}{'s' * (n > 1)} {where} {name}" for n, name in named]
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def explain(design: Design) -> str:
    (data, sizes), found = sized(design), performance(design)
    margin = f" ± {found.half_width:.2g}" if found.half_width > 1e-6 * found.rate else ""
    makes = f"makes {show_number(found.rate)}{margin} parts/h"
    if (sizes == data.today).all():
        first = f"Today's line {makes}."
    else:
        cost = design.case.objectives[0].show(design.objectives["cost"])
        first = (
            f"For a cost of {cost}, add {additions(data, sizes - data.today)}. The line then "
            f"{makes}, {design.details['gain_percent']:.1f}% more than today."
        )
    return (
        f"{first} The slowest station is {data.names[found.bottleneck]}, which alone would allow "
        f"{show_number(found.line.ceiling)} parts/h. "
        f"A part takes {found.lead_time_s / 60:,.1f} min to pass."
    )


def scope(data: Stations) -> list[str]:
    """What a search could buy, where the user may not expect it."""
    count, settings, notes = len(data.names), data.settings, []
    room = data.limits > data.today
    if not room.any():
        return ["Nothing can be added. Give a machine_cost, or raise max_machines or max_buffer."]
    if not room[:count].any():
        prices = set(data.prices[room].tolist())
        price = f", at {show_number(min(prices))} {settings.cost_unit}".rstrip() + " each"
        notes.append(
            f"Only buffer places can be added{price if len(prices) == 1 else ''}. To add machines "
            "too, give a station a machine_cost, with room under its max_machines."
        )
    if data.unlimited.any():
        notes.append(
            f"Machines were tried until each station alone could make {GROWTH} times what the "
            "slowest can today. To go further, give max_cost or max_machines."
        )
    if (data.least > data.today).any():
        notes.append("Some additions cost nothing, so the designs have as many of them as may be.")
    return notes


def choices(design: Design) -> tuple[dict[str, Any], dict[str, Any]]:
    return sizes_by_name(design.case.data.names, design.plan["stations"]), {}
