"""A design in words and as a table."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from dfel_kit.buffered_lines.stations import sizes_by_name
from dfel_kit.core.design import Design
from dfel_kit.core.wording import supported
from dfel_kit.models.transfer_line.analysis.questions import performance
from dfel_kit.models.transfer_line.plan import Plan, configurations, steps
from dfel_kit.throughput import Performance

if TYPE_CHECKING:
    import pandas as pd


def plan_table(design: Design) -> pd.DataFrame:
    """A row an operation, in the order of the work."""
    import pandas as pd

    part, plan = design.case.data, Plan(**design.plan)
    rows = [
        (number, setup.name, setup.machine.name, station.machines, station.buffer, step, *operation)
        for number, (station, setup, operations) in enumerate(
            zip(plan.stations, configurations(part, plan), steps(part, plan), strict=True), 1
        )
        for step, operation in enumerate(operations or [("", 0.0)], 1)
    ]
    columns = "station configuration machine machines buffer_after step operation time_s"
    table = pd.DataFrame(rows, columns=columns.split())
    if part.has_deviations:
        deviations = dict(zip(part.operations, part.variances**0.5, strict=True))
        table["time_sd_s"] = table["operation"].map(deviations)
    if any(part.descriptions):
        descriptions = dict(zip(part.operations, part.descriptions, strict=True))
        table["description"] = table["operation"].map(descriptions).fillna("")
    return table


def explain(design: Design) -> str:
    found, details = performance(design), design.details
    line = found.line
    fed = 3600 * float(line.machines @ line.availability) / float(line.load_s @ line.visits)
    cause = "stoppages and random times" if line.cv.any() else "stoppages"
    machines, places = details["machines"], details["places"]
    hours = design.case.settings.hours_per_year
    yearly = supported(found.rate * hours, found.half_width * hours)
    split = f" ({' + '.join(map(str, line.machines))})" if len(line) > 1 else ""
    return (
        f"With {machines} machine{'s' * (machines != 1)}{split} and {places} buffer "
        f"place{'s' * (places != 1)}, the line makes {found.rate:.4g} ± {found.half_width:.1g} "
        f"parts/h, or {yearly} a year. That is "
        f"{min(found.rate / fed, 1):.1%} of what these machines would make if always fed: "
        f"{max(1 - line.ceiling / fed, 0):.1%} is lost to uneven loads, with station "
        f"{found.bottleneck + 1} the slowest, and {max(line.ceiling - found.rate, 0) / fed:.1%} to "
        f"{cause} that the buffers do not absorb.{_other_losses(design, found)}"
    )


def _other_losses(design: Design, found: Performance) -> str:
    """What the comparison with machines that are always fed leaves out, or hides."""
    settings, line, text = design.case.settings, found.line, ""
    if settings.handling_time_s:
        handling = settings.handling_time_s * np.count_nonzero(line.load_s) / line.load_s.sum()
        text += f" Handling takes {handling:.1%} of the machines' working time."
    if settings.scrap:
        text += f" Of the parts that are started, {1 - 1 / line.visits[0]:.1%} are scrapped."
    if (waiting := found.waiting_for_repair.max()) >= 0.0005:
        text += f" Machines wait for a repairer for up to {waiting:.1%} of their time."
    return text


def choices(design: Design) -> tuple[dict[str, Any], dict[str, Any]]:
    stations, setups = design.plan["stations"], design.case.data.configurations
    types = {setup.name: setup.machine.name for setup in setups}
    main: dict[str, Any] = {"stations": len(stations)}
    main["machine types"] = ", ".join(sorted({types[s["configuration"]] for s in stations}))
    route = [station["configuration"] for station in stations]
    main["configurations"] = ", ".join(name for name in types if name in route)
    main["order of configurations"] = ", ".join(route)
    labels = [f"station {number}" for number in range(1, len(stations) + 1)]
    places = {
        f"station of {name}": str(number)
        for number, station in enumerate(stations, 1)
        for name in station["operations"]
    }
    return main | sizes_by_name(labels, stations), places
