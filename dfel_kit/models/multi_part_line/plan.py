"""A plan, its rules and its objectives."""

import math
from collections import Counter

import numpy as np

from dfel_kit.buffered_lines import rates
from dfel_kit.buffered_lines.equipment import buffer_violations, make_line
from dfel_kit.core.model import Measures, PlanPart
from dfel_kit.models.multi_part_line.case import Family, Part
from dfel_kit.tables.faults import quoted, suggest
from dfel_kit.throughput import Line, Performance

ROUNDING = 1 - 1e-9  # a rate that equals its demand meets it


class Station(PlanPart):
    machine: str
    machines: int
    buffer: int = 0
    tasks: dict[str, list[str]] = {}  # noqa: RUF012  (pydantic copies it)


class Plan(PlanPart):
    stations: list[Station]


def violations(family: Family, plan: Plan) -> list[str]:
    settings, stations = family.settings, plan.stations
    if len(stations) != len(family.stages):
        return [f"The plan has {len(stations)} stations for {len(family.stages)} stages."]
    machines = [each.name for each in family.types]
    parts = [*(part.name for part in family.parts), *family.without_tasks]
    broken = buffer_violations(settings, [station.buffer for station in stations])
    for number, station in enumerate(stations, 1):
        if station.machine not in machines:
            remedy = suggest(station.machine, machines)
            broken.append(f"Station {number}: {quoted(station.machine)} is no machine. {remedy}")
        if not 1 <= station.machines <= (most := family.max_at_a_stage):
            broken.append(f"Station {number} has {station.machines} machines, outside 1 to {most}.")
        for name, tasks in station.tasks.items():
            if name not in parts:
                broken.append(
                    f"Station {number}: {quoted(name)} is no part. {suggest(name, parts)}"
                )
            elif tasks and name in family.without_tasks:
                broken.append(
                    f"Station {number} has tasks for part {quoted(name)}, which has none."
                )
    for part in family.parts:
        broken += _task_violations(family, part, plan)

    count = sum(station.machines for station in stations)
    if settings.max_machines and count > settings.max_machines:
        broken.append(f"The line has {count} machines, over the limit of {settings.max_machines}.")
    if all(s.machine in machines and abs(s.machines) + abs(s.buffer) < 1e15 for s in stations):
        broken += _removals(family, plan)
        if not settings.affords(total := cost(family, plan)):
            broken.append(f"The line costs {total:g}, over the budget of {settings.max_cost:g}.")
    return broken


def _task_violations(family: Family, part: Part, plan: Plan) -> list[str]:
    index = {name: number for number, name in enumerate(part.tasks)}
    machines = {each.name: number for number, each in enumerate(family.types)}
    done = [(at, name) for at, s in enumerate(plan.stations) for name in s.tasks.get(part.name, ())]
    times = Counter(name for _, name in done)
    broken = [f"task {quoted(name)} is not done." for name in index if name not in times]
    for name, count in times.items():
        if name not in index:
            broken.append(f"{quoted(name)} is not one of its tasks. {suggest(name, index)}")
        elif count > 1:
            broken.append(f"task {quoted(name)} is done {count} times.")

    when: dict[int, int] = {}
    for stage, name in (step for step in done if step[1] in index):
        task, machine = index[name], plan.stations[stage].machine
        when.setdefault(task, len(when))
        if not part.reached[task, stage]:
            way = quoted(part.directions[task])
            broken.append(f"station {stage + 1} lacks the direction {way} of task {quoted(name)}.")
        if machine in machines and part.seconds[task, machines[machine]] == math.inf:
            at = f"machine {quoted(machine)} at station {stage + 1}"
            broken.append(f"{at} cannot do task {quoted(name)}.")
    for before, after in part.precedence.arcs.tolist():
        if before in when and after in when and when[before] > when[after]:
            first, second = quoted(part.tasks[before]), quoted(part.tasks[after])
            broken.append(f"task {first} must come before {second}.")
    return [f"Part {quoted(part.name)}: {rule}" for rule in broken]


def _removals(family: Family, plan: Plan) -> list[str]:
    broken = []
    places = [*family.owned_places.tolist(), 0]
    for stage, (station, kind) in enumerate(zip(plan.stations, types(family, plan), strict=True)):
        keep, owned = f"Station {stage + 1} must keep its", family.owned[stage]
        if not family.choices[stage, kind] or 0 < station.machines < owned[kind]:
            name = quoted(family.types[owned.argmax()].name)
            broken.append(f"{keep} {owned.max()} installed machines of type {name}.")
        if 0 <= station.buffer < places[stage]:
            broken.append(f"{keep} {places[stage]} installed buffer places.")
    return broken


def types(family: Family, plan: Plan) -> list[int]:
    names = [each.name for each in family.types]
    return [names.index(station.machine) for station in plan.stations]


def steps(family: Family, part: Part, plan: Plan) -> list[list[tuple[str, float]]]:
    """A part's tasks at each station, with their seconds."""
    seconds = dict(zip(part.tasks, part.seconds.tolist(), strict=True))
    return [
        [(name, seconds[name][kind]) for name in station.tasks.get(part.name, ())]
        for station, kind in zip(plan.stations, types(family, plan), strict=True)
    ]


def bought(family: Family, plan: Plan) -> list[tuple[int, int]]:
    """The machines and the buffer places that each station adds to what is installed."""
    places = [*family.owned_places.tolist(), 0]
    return [
        (station.machines - int(family.owned[stage, kind]), station.buffer - places[stage])
        for stage, (station, kind) in enumerate(
            zip(plan.stations, types(family, plan), strict=True)
        )
    ]


def cost(family: Family, plan: Plan) -> float:
    pairs = zip(bought(family, plan), types(family, plan), strict=True)
    price = family.settings.buffer_cost
    total = sum(more * family.types[kind].cost + places * price for (more, places), kind in pairs)
    return float(f"{total:.12g}")


def arrivals(family: Family, plan: Plan) -> list[list[tuple[str, str, int]]]:
    """For each station, the (part, task, station from 0) that the installed line does elsewhere."""
    homes = {p.name: dict(zip(p.tasks, p.home.tolist(), strict=True)) for p in family.parts}
    return [
        [
            (part, task, homes[part][task])
            for part, tasks in station.tasks.items()
            for task in tasks
            if homes[part][task] not in (stage, -1)
        ]
        for stage, station in enumerate(plan.stations)
    ]


def line_of(family: Family, part: Part, plan: Plan) -> Line:
    kinds, variances = types(family, plan), None
    if part.variances is not None:
        of = dict(zip(part.tasks, part.variances.tolist(), strict=True))
        stations = zip(plan.stations, kinds, strict=True)
        variances = [sum(of[t][kind] for t in s.tasks.get(part.name, ())) for s, kind in stations]
    return make_line(
        family.settings,
        [family.types[kind] for kind in kinds],
        [sum(seconds for _, seconds in station) for station in steps(family, part, plan)],
        [station.machines for station in plan.stations],
        [station.buffer for station in plan.stations],
        variances,
    )


def performances(family: Family, plan: Plan) -> dict[str, Performance]:
    """The simulation of each part's batch."""
    return {part.name: rates.measure(line_of(family, part, plan)) for part in family.parts}


def measure(family: Family, plan: Plan) -> Measures:
    found = performances(family, plan).values()
    return measures_at(family, plan, *np.array([(each.rate, each.half_width) for each in found]).T)


def measures_at(family: Family, plan: Plan, own: np.ndarray, spread: np.ndarray) -> Measures:
    """What follows from a plan, each part's rate, and the half-width of its interval."""
    names, total = [part.name for part in family.parts], cost(family, plan)
    found = dict(zip(names, own.tolist(), strict=True))
    intervals = np.column_stack([own - spread, own + spread]).tolist()
    rate, line_time = family.rate(own), family.line_time(own)
    details = {
        "rate_low": family.rate(own - spread),  # the parts meet the same failures
        "rate_high": family.rate(own + spread),
        "ratio": (family.installed_cost + total) / rate,
        "line_time": line_time,
        "machines": sum(station.machines for station in plan.stations),
        "places": sum(station.buffer for station in plan.stations),
        **{f"rate of {name}": each for name, each in found.items()},
        "rates": found,
        "intervals": dict(zip(names, intervals, strict=True)),
    }
    if family.reconfigures:
        machines, places = map(sum, zip(*bought(family, plan), strict=True))
        moved = sum(map(len, arrivals(family, plan)))
        details |= {"added_machines": machines, "added_places": places, "moved_tasks": moved}
    missed = [
        f"Part {quoted(part.name)} runs at {found[part.name]:.5g} parts/h, under its demand "
        f"of {part.demand:g}."
        for part in family.parts
        if found[part.name] < part.demand * ROUNDING
    ]
    if family.shared and line_time * ROUNDING > 1:
        missed = [f"All demands together need {line_time:.2%} of the line's hours."]
    return Measures({"cost": total, "rate": rate}, details, missed)
