"""For a small family: try every choice of machines, each with its best allocations of the tasks."""

import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dfel_kit.buffered_lines.front_search.candidate import Candidate, RateOf
from dfel_kit.buffered_lines.front_search.local_search import LocalSearch
from dfel_kit.buffered_lines.front_search.space import Equipment, Types
from dfel_kit.buffered_lines.workload import Workload
from dfel_kit.core.indicators import non_dominated
from dfel_kit.models.multi_part_line.algorithms.space import FamilySpace
from dfel_kit.models.multi_part_line.analysis import bounds
from dfel_kit.models.multi_part_line.case import Part
from dfel_kit.models.multi_part_line.plan import ROUNDING

_MAX_CHOICES = 40_000  # of types and machine counts
_MAX_ALLOCATIONS = 30_000  # of one part on one choice of types
_MAX_IN_ALL = 1_500_000
_MAX_BUFFERINGS = 64  # past that, only even buffers are tried
_CONTENDERS = 12  # allocations of a part, with the best ceilings, that get an estimate
_ESTIMATES = 12_000
_ROUGH = 1.01  # the quick estimate may be this much too low

Options = tuple[np.ndarray, np.ndarray]  # allocations and their loads, a row each


@dataclass(frozen=True)
class Choice:
    """Machines, and for each part its allocations that have the best ceilings, the best first."""

    equipment: Equipment
    contenders: list[np.ndarray]
    ceiling: float


def choices(space: FamilySpace) -> list[Choice] | None:
    """All that are within the limits and might meet the demand; None if there are too many."""
    family = space.family
    allowed = [row.nonzero()[0].tolist() for row in family.choices]
    free = space.max_machines - int(bounds.fewest_by_stage(family).sum())
    sizes = math.comb(max(free, 0) + len(allowed), len(allowed))
    sizes = min(sizes, family.max_at_a_stage ** len(allowed))
    if math.prod(map(len, allowed)) * sizes > _MAX_CHOICES:
        return None
    found, listed = list[Choice](), 0
    for types in itertools.product(*allowed):
        options = []
        for part, workload in zip(family.parts, space.workloads(types) or (), strict=False):
            every = _allocations(workload)
            if every is None or (listed := listed + len(every)) > _MAX_IN_ALL:
                return None
            options.append(_unbeaten(workload, every, part, types, space))
        found += _staffed(space, types, options) if options else []
    return found


def offer_all(
    space: FamilySpace, local: LocalSearch, found: list[Choice], rough: RateOf, effort: float
) -> Iterator[None]:
    """Offer each choice with each size of buffers, cheapest first, pausing often.

    Where chance plays no part this is exact. Otherwise it ends when its estimates are spent.
    """
    sizes = _bufferings(space)
    left = _ESTIMATES * effort if space.family.stochastic else math.inf

    def entry(number: int, size: int, reach: float) -> tuple[float, float, int, int]:
        cost = space.cost(*found[number].equipment, sizes[size])
        return cost, -reach, number, size

    waiting = sorted(entry(number, 0, choice.ceiling) for number, choice in enumerate(found))
    while waiting and left > 0 and space.settings.affords(waiting[0][0]):
        cost, order, number, size = heapq.heappop(waiting)
        choice, reach, bar = found[number], -order, local.front.bar(cost)
        if reach > bar and space.family.stochastic and size == 0:
            reach = min(reach, _ROUGH * _best(space, choice, sizes[-1], rough)[0].rate)
        if reach <= bar:
            continue
        candidate, estimates = _best(space, choice, sizes[size], local.rate_of)
        local.offer(candidate)
        left -= estimates
        if size + 1 < len(sizes):
            heapq.heappush(waiting, entry(number, size + 1, reach))
        yield


def _allocations(workload: Workload) -> np.ndarray | None:
    """Every one that keeps precedence, or None if there are too many."""
    before_at, before = workload.precedence.links[:2]
    every = np.zeros((1, workload.precedence.size), np.int16)
    for task in workload.precedence.order:
        earliest = every[:, before[before_at[task] : before_at[task + 1]]].max(axis=1, initial=0)
        open_ = workload.allowed[task] & (np.arange(workload.times.shape[1]) >= earliest[:, None])
        rows, stages = open_.nonzero()
        if len(rows) > _MAX_ALLOCATIONS:
            return None
        every = every[rows]
        every[:, task] = stages
    return every


def _unbeaten(
    workload: Workload, every: np.ndarray, part: Part, types: Types, space: FamilySpace
) -> Options:
    """Less work at every stage is never slower, unless it varies more.

    Those that move the fewest tasks come first.
    """
    every = every[(every != part.home).sum(axis=1).argsort(kind="stable")]

    def by_stage(values: np.ndarray) -> np.ndarray:
        own = values[np.arange(every.shape[1]), every]
        return np.column_stack([(own * (every == stage)).sum(axis=1) for stage in space.stages])

    loads = compared = by_stage(workload.times)
    if part.variances is not None:
        given = by_stage(part.variances[:, types])
        by_cv = (space.settings.cv * space.settings.load_s(loads)) ** 2
        compared = np.hstack([loads, np.where(given > 0, given, by_cv)])
    kept = non_dominated(compared.round(9))
    return every[kept], loads[kept]


def _staffed(space: FamilySpace, types: Types, options: list[Options]) -> Iterator[Choice]:
    family, fewest = space.family, np.array(space.fewest(types))
    counts = fewest[None]
    for stage in space.stages:
        room = np.minimum(
            space.max_machines - counts.sum(axis=1), family.max_at_a_stage - fewest[stage]
        )
        rows, more = (np.arange(max(room.max(initial=0), 0) + 1) <= room[:, None]).nonzero()
        counts = counts[rows]
        counts[:, stage] += more
    for machines in counts:
        if not space.settings.affords(space.cost(types, machines, family.least_buffers)):
            continue
        capacity = machines * family.availability[list(types)]
        takts = [space.cycle_s(loads, capacity).max(axis=1) for _, loads in options]
        ceilings = np.array([3600 / each.min() for each in takts])
        if family.served(ceilings) >= ROUNDING:
            contenders = [
                every[each.argsort(kind="stable")[: _CONTENDERS if space.family.stochastic else 1]]
                for (every, _), each in zip(options, takts, strict=True)
            ]
            yield Choice((types, tuple(machines.tolist())), contenders, family.rate(ceilings))


def _bufferings(space: FamilySpace) -> list[np.ndarray]:
    """From the fewest places up."""
    least, most = space.family.least_buffers, space.settings.max_buffer
    if not space.family.stochastic:
        return [least]
    if not space.settings.buffer_cost:
        return [np.full_like(least, most)]
    spans = [range(each, most + 1) for each in least.tolist()]
    if math.prod(map(len, spans)) <= _MAX_BUFFERINGS:
        return [np.array(each, np.int64) for each in sorted(itertools.product(*spans), key=sum)]
    even = {0, *np.geomspace(1, most, 10).round().astype(int).tolist()}
    return [np.maximum(least, size) for size in sorted(even)]


def _best(
    space: FamilySpace, choice: Choice, buffers: np.ndarray, rate_of: RateOf
) -> tuple[Candidate, int]:
    """The candidate with each part's quickest contender, and how many estimates that took."""
    firsts = [each[0].astype(np.int64) for each in choice.contenders]
    candidate = Candidate(space, choice.equipment, buffers, firsts).rated(rate_of)
    estimates = len(firsts)
    for part, workload in enumerate(space.workloads(candidate.types) or ()):
        for allocation in choice.contenders[part][1:].astype(np.int64):
            takt = space.cycle_s(workload.loads(allocation), candidate.capacity).max()
            if 3600 / takt <= candidate.rates[part]:
                break
            candidate, estimates = candidate.improved(part, allocation, rate_of), estimates + 1
    return candidate, estimates
