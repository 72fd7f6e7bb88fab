"""A plan, its rules and its objectives."""

from __future__ import annotations

import numpy as np

from dfel_kit.buffered_lines import rates
from dfel_kit.core.model import Measures, PlanPart
from dfel_kit.models.serial_line.case import Stations
from dfel_kit.tables.faults import quoted
from dfel_kit.throughput import Line, Performance
from dfel_kit.throughput.estimation import work

SHORT_LINE = 8  # stations
# The most steps of simulation for one design: about 0.4 s of a core for a short line. A longer
# one gets 8 ms a station, or 15 ms from 50 stations on, since it takes longer to fill.
_SHORT_STEPS, _STEPS_A_STATION, _LONG_STEPS_A_STATION, _LONG_LINE = 1.2e8, 2.2e6, 4.5e6, 50


class Station(PlanPart):
    machines: int
    buffer: int = 0


class Plan(PlanPart):
    stations: list[Station]


def sizes_of(plan: Plan) -> np.ndarray:
    stations = plan.stations
    return np.array([s.machines for s in stations] + [s.buffer for s in stations[:-1]], np.int64)


def plan_of(sizes: np.ndarray) -> dict[str, list[dict[str, int]]]:
    count, numbers = (len(sizes) + 1) // 2, [*map(int, sizes), 0]
    pairs = zip(numbers[:count], numbers[count:], strict=True)
    return {"stations": [{"machines": machines, "buffer": places} for machines, places in pairs]}


def violations(data: Stations, plan: Plan) -> list[str]:
    count = len(data.names)
    if len(plan.stations) != count:
        return [f"The plan has {len(plan.stations)} stations, and the line has {count}."]
    sizes = [s.machines for s in plan.stations] + [s.buffer for s in plan.stations[:-1]]
    broken = []
    for at, (size, today, most) in enumerate(zip(sizes, data.today, data.limits, strict=True)):
        has = f"Station {quoted(data.names[at % count])} has {size} "
        has += "machines" if at < count else "places after it"
        if size < today:
            broken.append(f"{has}, fewer than today's {today}. Nothing is taken away.")
        elif size > most == today:
            broken.append(f"{has}, but none can be added to its {today}.")
        elif size > most:
            broken.append(f"{has}, over its limit of {most}.")
    if plan.stations[-1].buffer:
        broken.append(f"The last station has a buffer of {plan.stations[-1].buffer}. It must be 0.")
    if not broken and not data.settings.affords(cost := data.cost(sizes_of(plan))):
        broken.append(
            f"The additions cost {cost:g}, over the budget of {data.settings.max_cost:g}."
        )
    return broken


def simulated(data: Stations, line: Line) -> Performance:
    """A variant of today's line, simulated as all of them are for the user."""
    count = len(line)
    steps = count * (_LONG_STEPS_A_STATION if count >= _LONG_LINE else _STEPS_A_STATION)
    steps = _SHORT_STEPS if count <= SHORT_LINE else steps
    # Each replication must warm up, so a long line affords few, unless they run side by side.
    few = 4 if count >= _LONG_LINE else 6
    replications = 16 if count <= SHORT_LINE or _side_by_side(data) else few
    return rates.measure(line, replications, max(int(steps / steps_a_part(data)), 3_000))


def steps_a_part(data: Stations) -> float:
    return work(data.line, 0.5 if _side_by_side(data) else 1)


def _side_by_side(data: Stations) -> bool:
    return data.line._plain and data.line.failures == "operating"


def counts(data: Stations, sizes: np.ndarray) -> dict[str, int]:
    added, stations = sizes - data.today, len(data.names)
    return {
        "added_machines": int(added[:stations].sum()),
        "added_places": int(added[stations:].sum()),
        "machines": int(sizes[:stations].sum()),
        "places": int(sizes[stations:].sum()),
    }


def measure(data: Stations, plan: Plan) -> Measures:
    sizes = sizes_of(plan)
    found = simulated(data, data.line_of(sizes))
    details = {
        "rate_low": found.interval[0],
        "rate_high": found.interval[1],
        "gain_percent": 100 * (found.rate / simulated(data, data.line).rate - 1),
        **counts(data, sizes),
        "work_in_process": found.work_in_process,
        "lead_time_min": found.lead_time_s / 60,
    }
    return Measures({"cost": data.cost(sizes), "rate": found.rate}, details)
