"""Plans as candidates, also the plans of a case that has since changed."""

from collections.abc import Iterable, Sequence

import numpy as np

from dfel_kit.buffered_lines.front_search.candidate import Candidate
from dfel_kit.models.multi_part_line.algorithms.moves import FamilyMoves
from dfel_kit.models.multi_part_line.algorithms.space import FamilySpace
from dfel_kit.search.archive import Plan


def starts_of(space: FamilySpace, plans: Iterable[Plan]) -> list[Candidate]:
    return [each for plan in plans if (each := repaired(space, plan, space.family.stages))]


def repaired(space: FamilySpace, plan: Plan, stages: Sequence[str]) -> Candidate | None:
    """The plan within this case's rules, changed as little as need be, with no rates yet.

    `stages` name the plan's stations. Stages, machines, parts and tasks are matched by name.
    """
    family, first = space.family, space.first_types
    if first is None:
        return None
    if len(stages) == len(family.stages) and set(stages) != set(family.stages):
        stages = family.stages  # they were renamed
    by_name = dict(zip(stages, plan["stations"], strict=False))
    stations = [by_name.get(stage, {}) for stage in family.stages]
    names = [each.name for each in family.types]
    rankings = [
        sorted(range(len(names)), key=lambda k: (names[k] != station.get("machine"), k != usual))
        for station, usual in zip(stations, first, strict=True)
    ]
    types = space.types_by(rankings) or first
    machines = [station.get("machines", 1) for station in stations]
    equipment = space.trim(types, machines, machines)
    if equipment is None:
        return None

    allocations, unchanged = [], equipment[1] == tuple(machines)
    for part, workload in zip(family.parts, space.workloads(types) or (), strict=True):
        tasks = (station.get("tasks", {}).get(part.name, ()) for station in stations)
        was = {task: stage for stage, done in enumerate(tasks) for task in done}
        where = np.array([was.get(task, 0) for task in part.tasks])
        before, after = where[part.precedence.arcs.T]
        allowed = workload.allowed[np.arange(len(where)), where].all()
        if not (allowed and was.keys() >= {*part.tasks} and (before <= after).all()):
            capacity = np.array(equipment[1], dtype=float)
            where, unchanged = workload.fill(capacity, part.precedence.decode(-where)), False
        allocations.append(where)
    buffers = np.array([station.get("buffer", 0) for station in stations[:-1]], np.int64)
    if not unchanged:
        return FamilyMoves(space, 0).balanced(equipment, buffers, allocations)
    buffers = space.trim_buffers(equipment, buffers)
    return Candidate(space, equipment, buffers, allocations)
