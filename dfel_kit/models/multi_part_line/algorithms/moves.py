"""A family's moves: lines made afresh, and walks through other types and counts of machines."""

import functools
import math
from collections.abc import Sequence

import numpy as np

from dfel_kit.buffered_lines.front_search import tuning
from dfel_kit.buffered_lines.front_search.candidate import Candidate
from dfel_kit.buffered_lines.front_search.front import one_of_each
from dfel_kit.buffered_lines.front_search.local_search import LocalSearch
from dfel_kit.buffered_lines.front_search.moves import Job, Moves
from dfel_kit.buffered_lines.front_search.space import Equipment, Types
from dfel_kit.models.multi_part_line.algorithms.cheapest_types import cheapest_types
from dfel_kit.models.multi_part_line.algorithms.space import FamilySpace
from dfel_kit.models.multi_part_line.algorithms.walk.walker import Walker

Array = np.ndarray

_WALK = 50  # steps
_TAKEN = 5  # the most lines of one walk that get an estimate
_RANDOM_TYPES, _MAX_SIZES = 24, 24
_FRESH = 0.05  # the share of the coarse walks that start from a new line


class FamilyMoves(Moves):
    """A move gives None where it breaks a limit, or leaves a task without a place."""

    space: FamilySpace

    def __init__(self, space: FamilySpace, seed: int) -> None:
        super().__init__(space, seed)
        sizes = min(space.max_machines - space.min_machines, 15)
        self.family, self.breadth = (
            space.family,
            (1 + min(len(space.stages), 16)) * (1 + sizes / 30),
        )
        self._gain = 0.004  # what a long annealing has lately gained over a short one

    @functools.cached_property
    def _walker(self) -> Walker:
        return Walker(self.space)

    def first_lines(self) -> list[Candidate]:
        fresh = [self.fresh(0, self.space.first_types, True), *map(self.fresh, [0] * 5)]
        return [each for each in (*fresh, self.smallest()) if each]

    def starts(self, local: LocalSearch) -> list[Job]:
        """The types whose hours cost the least, and random ones. Then the first at every size."""
        cheapest = cheapest_types(self.family).choices
        every = dict.fromkeys(cheapest + [self.random_types() for _ in range(_RANDOM_TYPES)])
        jobs: list[Job] = [functools.partial(_try_types, types, None) for types in every]
        return jobs + [
            functools.partial(_try_types, t, n) for t in cheapest[:1] for n in self._totals
        ]

    def sizes(self, local: LocalSearch) -> list[Job]:
        return [functools.partial(_try_total, total) for total in self._totals]

    @property
    def _totals(self) -> list[int]:
        sizes = np.geomspace(self.space.min_machines, self.space.max_machines, _MAX_SIZES).round()
        return sorted({int(each) for each in sizes})

    def roam(self, local: LocalSearch, reach: float = 1.0) -> None:
        """Walk from a contender. Half of the walks from the cheap end look only at the cost."""
        if local.places is not None and self.rng.random() < _FRESH:
            return self.climb(local, self.fresh(local.places), reach)
        parent, safe = local.parent(), local.safe()
        cheapest = safe and parent.cost <= safe[0].cost and self.rng.random() < 0.5
        return self._walk(local, parent, [] if cheapest else safe, reach)

    def climb(
        self, local: LocalSearch, line: Candidate | None, reach: float = tuning.FINE_REACH
    ) -> None:
        """Judge a new line, and walk from it."""
        if line is not None:
            local.offer(line := line.rated(local.rate_of))
            self._walk(local, line, local.safe(), reach)

    def _walk(
        self, local: LocalSearch, start: Candidate, front: list[Candidate], reach: float
    ) -> None:
        """The lines of the walk that promise the most are annealed longer, and estimated."""
        bar, buffers = local.front.bar, start.buffers
        if local.places is not None:
            buffers = np.maximum(self.family.least_buffers, local.places)
        trail = self._walker.walk(start, buffers, front, round(reach * _WALK), self.seed())
        local.evaluations += len(trail.costs)
        least = max(0.98 * min(bar(math.inf), self.family.total_demand), 1e-300)

        def lead(row: int) -> float:
            return trail.scores[row] * (1 + self._gain) / max(bar(trail.costs[row]), least)

        taken: set[Equipment] = set()
        for row in sorted(range(len(trail.costs)), key=lead, reverse=True):
            if len(taken) == _TAKEN:
                break
            if lead(row) < tuning.NEAR or (equipment := trail.equipment(row)) in taken:
                continue
            times, ahead = local.tried.get(equipment, 0), lead(row) * tuning.NEAR >= 1 + self._gain
            if self.rng.random() * (1 + times) > 1 and not ahead:
                continue
            taken.add(equipment)
            local.tried[equipment] = times + 1
            even = self.evened(line := trail.candidate(row))
            gained = float((even.ceilings / line.ceilings).mean()) - 1
            self._gain += (min(gained, 0.05) - self._gain) / 20
            local.offer(even.rated(local.rate_of))

    def fresh(
        self, buffers: Array | int, types: Types | None = None, full: bool = False
    ) -> Candidate | None:
        """Random types unless given, and a random size unless `full`: all that the limits allow."""
        space, rng, types = self.space, self.rng, types or self.random_types()
        least, most = space.min_machines, space.max_machines
        total = most if full else round(least * (most / least) ** rng.random())
        return self.staffed(types, space.cheapest_work(types), total, buffers)

    def random_types(self) -> Types:
        """Types with which every task has a place. The cheaper ones are the more likely."""
        noise = self.generator.normal(0, 0.2, self.family.choices.shape)
        prices = np.log(self.family.prices + 1e-9) + noise
        types = self.space.types_by(prices.argsort(axis=1).tolist()) or self.space.first_types
        assert types is not None
        return types

    def smallest(self) -> Candidate | None:
        """The installed line, or one machine a stage: what the tightest limits still allow."""
        space, types = self.space, self.space.plainest_types()
        equipment = space.trim(types, space.fewest(types), [1.0] * len(types))
        return equipment and self.balanced(equipment, 0)

    def staffed(
        self,
        types: Types,
        work: Sequence[float],
        total: int,
        buffers: Array | int,
        parent: Candidate | None = None,
    ) -> Candidate | None:
        """Balance, then put the machines where the work could not be moved away, and again."""
        found = None
        for _ in range(2):
            equipment = self.space.trim(types, self.space.staff(types, work, total), work)
            if equipment is None or (found and found.equipment == equipment):
                break
            parent = found = self.balanced(equipment, buffers, parent.allocations if parent else ())
            work = (found.loads.T @ (1 / found.loads.sum(axis=1))).tolist()
        return found

    def balanced(
        self, equipment: Equipment, buffers: Array | int, starts: Sequence[Array] = ()
    ) -> Candidate:
        """The equipment with each part's tasks shared out, beginning from `starts` if given."""
        types, machines = equipment
        capacity, allocations = self.family.availability.take(types) * machines, []
        for part, workload in enumerate(self.space.workloads(types) or ()):
            start = workload.mended(starts[part]) if starts else None
            # With few tasks a stage the evenest loads are often not the best, so aim beside them.
            skew = 0.3 * min(len(types) / workload.precedence.size, 1) ** 2
            aim = self.aim(capacity, skew * (self.rng.random() < 0.5))
            heat = tuning.HEAT if starts else 1.0
            allocations.append(workload.balance(aim, self.seed(), start, tuning.SWEEPS, heat))
        buffers = self.space.trim_buffers(equipment, buffers)
        return Candidate(self.space, equipment, buffers, allocations)


def _try_types(types: Types, total: int | None, local: LocalSearch) -> None:
    """With `total` machines, or else as many as the line with the best ratio has."""
    moves = local.moves
    assert isinstance(moves, FamilyMoves)
    like = min(local.contenders(), key=lambda each: (not each.safe, each.ratio))
    work, total = moves.space.cheapest_work(types), total or sum(like.equipment[1])
    moves.climb(local, moves.staffed(types, work, total, local.places or 0))


def _try_total(total: int, local: LocalSearch) -> None:
    """So many machines, in a line like the nearest in size, and in one like the best ratio's."""
    moves = local.moves
    assert isinstance(moves, FamilyMoves)
    every = local.contenders()
    nearest = min(every, key=lambda each: abs(sum(each.equipment[1]) - total))
    for like in one_of_each([nearest, min(every, key=lambda each: each.ratio)]):
        moves.climb(local, moves.staffed(like.types, like.busy, total, local.places or 0, like))
