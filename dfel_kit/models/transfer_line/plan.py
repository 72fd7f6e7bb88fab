"""A plan, its rules and its objectives."""

from __future__ import annotations

from collections import Counter

from dfel_kit.buffered_lines import rates
from dfel_kit.buffered_lines.equipment import buffer_violations, make_line
from dfel_kit.core.model import Measures, PlanPart
from dfel_kit.models.transfer_line.case import STANDARD, Configuration, Part
from dfel_kit.tables.faults import quoted, suggest
from dfel_kit.throughput import Line
from dfel_kit.throughput.line import MAX_MACHINES


class Station(PlanPart):
    configuration: str = STANDARD
    machines: int
    buffer: int = 0
    operations: list[str]


class Plan(PlanPart):
    stations: list[Station]


def violations(part: Part, plan: Plan) -> list[str]:
    settings, known = part.settings, {each.name for each in part.configurations}
    broken = _operation_violations(part, plan)
    if settings.max_stations and len(plan.stations) > settings.max_stations:
        broken.append(f"The line has {len(plan.stations)} stations, over {settings.max_stations}.")
    most = settings.max_machines_per_station or MAX_MACHINES
    for number, station in enumerate(plan.stations, 1):
        if not 1 <= station.machines <= most:
            broken.append(f"Station {number} has {station.machines} machines, outside 1 to {most}.")
        if station.configuration not in known:
            name = station.configuration
            remedy = suggest(name, (each.name for each in part.configurations))
            broken.append(f"Station {number}: {quoted(name)} is not a configuration. {remedy}")
    broken += buffer_violations(settings, [station.buffer for station in plan.stations])
    priced = all(
        s.configuration in known and abs(s.machines) + abs(s.buffer) < 1e15 for s in plan.stations
    )
    if priced and not settings.affords(total := cost(part, plan)):
        broken.append(f"The line costs {total:g}, over the budget of {settings.max_cost:g}.")
    return broken


def _operation_violations(part: Part, plan: Plan) -> list[str]:
    index = {name: number for number, name in enumerate(part.operations)}
    setups = {each.name: number for number, each in enumerate(part.configurations)}
    times = Counter(name for station in plan.stations for name in station.operations)
    broken = [f"Operation {quoted(name)} is not done." for name in index if name not in times]
    for name, count in times.items():
        if name not in index:
            broken.append(f"{quoted(name)} is not an operation. {suggest(name, index)}")
        elif count > 1:
            broken.append(f"Operation {quoted(name)} is done {count} times.")

    when: dict[int, tuple[int, int]] = {}  # station, and place within it
    for number, station in enumerate(plan.stations, 1):
        setup = setups.get(station.configuration)
        at = f"Station {number} (configuration {quoted(station.configuration)})"
        datum = None if setup is None else part.configurations[setup].datum
        if datum is not None and datum not in when:
            name = quoted(part.operations[datum])
            broken.append(f"{at} needs its datum {name} from an earlier station.")
        for place, name in enumerate(name for name in station.operations if name in index):
            when.setdefault(index[name], (number, place))
            if setup is not None and not part.reaches[setup, index[name]]:
                group = quoted(part.groups[index[name]])
                broken.append(f"{at} cannot reach operation {quoted(name)} of group {group}.")
    for before, after in part.precedence.arcs.tolist():
        if before in when and after in when and when[before] > when[after]:
            first, second = quoted(part.operations[before]), quoted(part.operations[after])
            broken.append(f"Operation {first} must come before {second}.")
    return broken


def configurations(part: Part, plan: Plan) -> list[Configuration]:
    by_name = {each.name: each for each in part.configurations}
    return [by_name[station.configuration] for station in plan.stations]


def steps(part: Part, plan: Plan) -> list[list[tuple[str, float]]]:
    """Each station's operations with their seconds."""
    seconds = dict(zip(part.operations, part.seconds.tolist(), strict=True))
    return [[(name, seconds[name]) for name in station.operations] for station in plan.stations]


def machine_cost(part: Part, plan: Plan) -> float:
    pairs = zip(configurations(part, plan), plan.stations, strict=True)
    return tidy(sum(setup.machine.cost * station.machines for setup, station in pairs))


def cost(part: Part, plan: Plan) -> float:
    places = sum(station.buffer for station in plan.stations)
    return tidy(machine_cost(part, plan) + part.settings.buffer_cost * places)


def tidy(money: float) -> float:
    """27.13, not 27.130000000000003."""
    return float(f"{money:.12g}")


def line_of(part: Part, plan: Plan) -> Line:
    variances = dict(zip(part.operations, part.variances.tolist(), strict=True))
    return make_line(
        part.settings,
        [setup.machine for setup in configurations(part, plan)],
        [sum(seconds for _, seconds in station) for station in steps(part, plan)],
        [station.machines for station in plan.stations],
        [station.buffer for station in plan.stations],
        [sum(map(variances.__getitem__, station.operations)) for station in plan.stations],
    )


def measure(part: Part, plan: Plan) -> Measures:
    found = rates.measure(line_of(part, plan))
    return measures_at(part, plan, found.rate, found.half_width)


def measures_at(part: Part, plan: Plan, rate: float, half_width: float = 0.0) -> Measures:
    """What follows from a plan and its rate."""
    total, per_year = cost(part, plan), rate * part.settings.hours_per_year
    details = {
        "rate_low": rate - half_width,
        "rate_high": rate + half_width,
        "stations": len(plan.stations),
        "machines": sum(station.machines for station in plan.stations),
        "places": sum(station.buffer for station in plan.stations),
        "machine_cost": machine_cost(part, plan),
        "parts_per_year": round(per_year),
        "investment_per_part": total / per_year,
    }
    return Measures({"cost": total, "rate": rate}, details)
