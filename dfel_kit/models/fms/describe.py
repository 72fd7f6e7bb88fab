"""A design in words, and as a routing sheet."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.core.objective import show_number
from dfel_kit.models.fms.algorithms.arrays import FLOW, TOOLS, score
from dfel_kit.models.fms.algorithms.bounds import least_flow_time, least_tool_cost
from dfel_kit.models.fms.case import Fms
from dfel_kit.models.fms.plan import visits

if TYPE_CHECKING:
    import pandas as pd


def routing_sheet(design: Design) -> pd.DataFrame:
    import pandas as pd

    fms = design.case.data
    unit = f"_{fms.time_unit}" if fms.time_unit else ""
    columns = ["part", "step", "machine", "volume", f"time{unit}", f"workload{unit}", "tool_cost"]
    rows = [
        (v.part.name, v.step, v.machine, v.part.volume, v.time, v.workload, v.tool_cost, v.trips,
         v.travel)
        for v in visits(fms, design.plan["routes"])
    ]  # fmt: skip
    return pd.DataFrame(rows, columns=[*columns, "agv_trips", f"travel{unit}"])


def show_time(fms: Fms, value: float) -> str:
    return f"{show_number(value)} {fms.time_unit}".strip()


def explain(design: Design) -> str:
    fms, values, details = design.case.data, design.objectives, design.details
    least_flow = score(fms.arrays, least_flow_time(fms.arrays)[None])[0, FLOW]
    least_tool = score(fms.arrays, least_tool_cost(fms.arrays)[None])[0, TOOLS]
    tools = f", and tool cost is {_above(values['tool_cost'], least_tool)}" * bool(
        fms.arrays.tool.any()
    )
    sentences = [f"Flow time is {_above(values['flow_time'], least_flow)}{tools}."]
    if details["travel_time"]:
        share = details["travel_time"] / values["flow_time"]
        sentences.append(f"AGV travel takes {share:.0%} of the flow time.")
    loads, peak = details["workloads"].values(), values["max_workload"]
    if peak:
        excess, idle = peak * len(loads) / sum(loads) - 1, sum(load == 0 for load in loads)
        sentences.append(
            f"Machine {details['bottleneck']} is the busiest, at {show_time(fms, peak)}, "
            f"{excess:.0%} above the mean"
            + (f"; {idle} of {len(loads)} stand idle." if idle else ".")
        )
    if trips := details.get("unlinked_trips"):
        sentences.append(f"Trips between unlinked machines, which pay the penalty: {trips:,}.")
    return " ".join(sentences)


def _above(value: float, least: float) -> str:
    if value <= least * (1 + 1e-9):
        return "the least possible"
    if value >= 2 * least > 0:
        return f"{value / least:,.1f} times the least possible"
    excess = f"{100 * (value / least - 1):.2g}%" if least else show_number(value)
    return f"{excess.replace('1e+02', '100')} above the least possible"


def missing_links(case: Case[Fms]) -> list[str]:
    """A note on the pairs that a route could use and `transport` leaves out."""
    fms = case.data
    arrays = fms.arrays
    moving = arrays.trips[1:] > 0
    usable = arrays.allowed[:-1][moving].T.astype(float) @ arrays.allowed[1:][moving]
    pairs = ((fms.machines[a], fms.machines[b]) for a, b in zip(*usable.nonzero(), strict=True))
    missing = [f"{one} to {other}" for one, other in pairs if not fms.is_linked(one, other)]
    if not missing:
        return []
    more = f" and {len(missing) - 3:,} more pairs" if len(missing) > 3 else ""
    return [
        f"The transport table has no row for {', '.join(missing[:3])}{more}. Such a trip counts as "
        f"{show_time(fms, fms.unlinked_penalty)}, the setting unlinked_penalty."
    ]


def choices(design: Design) -> tuple[dict[str, Any], dict[str, Any]]:
    steps = ((part, enumerate(route, 1)) for part, route in design.plan["routes"].items())
    chosen = {
        f"machine of {part}, step {n}": machine for part, each in steps for n, machine in each
    }
    return {"machines used": len(set(chosen.values()))}, chosen
