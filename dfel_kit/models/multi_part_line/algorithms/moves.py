"""Ways to make a candidate: afresh, or from another by changing its machines, buffers or loads."""

import math
import random
from collections.abc import Sequence

import numpy as np

from dfel_kit.models.multi_part_line.algorithms.candidate import Candidate, RateOf
from dfel_kit.models.multi_part_line.algorithms.search_space import Equipment, SearchSpace, Types

Array = np.ndarray

# A child starts from its parent's balance, so a short and cool annealing mends it.
_SWEEPS, _HEAT = 30, 0.6
_LONG_MOVES = 8_000
_ADD_AND_SELL = ((1, 0), (0, 1), (1, 1), (1, 1), (2, 2), (2, 1), (1, 2))


def _long(tasks: int) -> int:
    """The sweeps of an annealing for a line that is near the front."""
    return min(max(_LONG_MOVES // tasks, _SWEEPS), 200)


class Moves:
    """A move gives None where it breaks a limit, or leaves a task without a place.

    Thousands are tried, on a few numbers each, so they use lists: numpy would be the slower.
    """

    def __init__(self, space: SearchSpace, seed: int) -> None:
        self.space, self.family, self.rng = space, space.family, random.Random(seed)
        self._normal = np.random.default_rng(seed).normal
        self._stages = range(len(space.stages))
        self._prices = space.family.prices.tolist()

    def fresh(
        self, buffers: Array, types: Types | None = None, full: bool = False
    ) -> Candidate | None:
        """Random types unless given, and a random size unless `full`: all that the limits allow."""
        space, rng, types = self.space, self.rng, types or self.random_types()
        least, most = space.min_machines, space.max_machines
        total = most if full else round(least * (most / least) ** rng.random())
        return self.staffed(types, space.cheapest_work(types), total, buffers)

    def random_types(self) -> Types:
        """Types with which every task has a place. The cheaper ones are the more likely."""
        prices = np.log(self.family.prices + 1e-9) + self._normal(0, 0.2, self.family.choices.shape)
        types = self.space.types_by(prices.argsort(axis=1).tolist()) or self.space.first_types
        assert types is not None
        return types

    def smallest(self) -> Candidate | None:
        """The installed line, or one machine a stage: what the tightest limits still allow."""
        space, family = self.space, self.family
        dearness = np.where(family.owned > 0, -1, family.prices)
        types = (
            space.types_by(dearness.argsort(axis=1, kind="stable").tolist()) or space.first_types
        )
        assert types is not None
        equipment = space.trim(types, space.fewest(types), [1.0] * len(types))
        return equipment and self.balanced(equipment, family.least_buffers)

    def equip(self, parent: Candidate, retype: bool = True) -> Equipment | None:
        """Other machines, near the parent's."""
        rng, space, types = self.rng, self.space, parent.types
        machines, busy = parent.machines.tolist(), list(parent.busy)
        draw, one, other = rng.random(), rng.choice(self._stages), rng.choice(self._stages)
        if not retype:
            draw = 0.2 if draw < 0.3 else 1  # one of the moves that keep the types
        if draw < 0.04:  # a larger or a smaller line
            total = round(sum(machines) * math.exp(rng.gauss(0, 0.15)))
            return space.trim(types, space.staff(types, busy, total), busy)
        if draw < 0.12:  # two stages change places
            order = [{one: other, other: one}.get(stage, stage) for stage in self._stages]
            machines, busy = [machines[stage] for stage in order], [busy[stage] for stage in order]
            types = tuple(types[stage] for stage in order) if rng.random() < 0.8 else types
        elif draw < 0.27:  # several machines go from a dearer stage to a cheaper one
            to, away = sorted((one, other), key=lambda stage: self._prices[types[stage]])
            moved = rng.randrange(machines[away])
            machines[to] += moved
            machines[away] -= moved
        elif draw < 0.57:
            types, work = self._retyped(parent), parent.work_by_type
            for stage, (old, new) in enumerate(zip(parent.types, types, strict=True)):
                slower = work[stage][new] / work[stage][old]
                busy[stage] *= slower
                machines[stage] = max(int(machines[stage] * slower + rng.uniform(0.15, 0.85)), 1)
        if (types, tuple(machines)) == parent.equipment or rng.random() < 0.25:
            add, sell = rng.choice(_ADD_AND_SELL)
            fewest = space.fewest(types)
            for change in [1] * add + [-1] * sell:  # most often the busiest gains, the idlest sells
                merit = {
                    stage: change * busy[stage] / machines[stage] + 0.2 * rng.random() ** 2
                    for stage in self._stages
                    if machines[stage] + change >= fewest[stage]
                }
                machines[max(merit, key=merit.__getitem__, default=0)] += change * bool(merit)
        return space.trim(types, machines, [each * rng.uniform(0.9, 1.1) for each in busy])

    def _retyped(self, parent: Candidate) -> Types:
        """Other types at a stage or a few, most often ones that suit the tasks that are there."""
        rng, rankings = self.rng, [[kind] for kind in parent.types]
        by_price, noise = rng.random() < 0.7, 0.6 if rng.random() < 0.8 else 1.8
        changed = rng.sample(self._stages, min(1 + int(rng.expovariate(0.9)), len(rankings)))
        for stage in changed:
            # Where the machine limit binds, speed counts and not price.
            dearness = {
                kind: math.log(work * (self._prices[kind] + 1e-9 if by_price else 1))
                - noise * rng.random() ** 2
                for kind, work in enumerate(parent.work_by_type[stage])
                if kind != parent.types[stage]
            }
            rankings[stage][:0] = sorted(dearness, key=dearness.__getitem__)
        if rng.random() < 0.3:  # the other stages may change too, where a task needs it
            for ranking in (ranking for ranking in rankings if len(ranking) == 1):
                others = [kind for kind in range(len(self._prices)) if kind != ranking[0]]
                ranking += rng.sample(others, len(others))
        return self.space.types_by(rankings, 3 * len(rankings)) or parent.types

    def rebuffer(self, parent: Candidate) -> Array | None:
        """The parent's buffers with a place more, a place less, or a place moved."""
        buffers = parent.buffers.copy()
        for change in self.rng.choice(((1,), (-1,), (1, -1))) if len(buffers) else ():
            buffers[self.rng.randrange(len(buffers))] += change
        buffers = self.space.trim_buffers(parent.equipment, buffers)
        return buffers if (buffers != parent.buffers).any() else None

    def staffed(
        self,
        types: Types,
        work: Sequence[float],
        total: int,
        buffers: Array,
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
        self, equipment: Equipment, buffers: Array, starts: Sequence[Array] = ()
    ) -> Candidate:
        """The equipment with each part's tasks shared out, beginning from `starts` if given."""
        types, machines = equipment
        capacity, allocations = self.family.availability.take(types) * machines, []
        for part, workload in enumerate(self.space.workloads(types) or ()):
            start = starts[part] if starts else workload.fill(capacity)
            if not workload.allowed[np.arange(len(start)), start].all():
                order = workload.precedence.order
                start = workload.fill(capacity, order[start[order].argsort(kind="stable")])
            # With few tasks a stage the evenest loads are often not the best, so aim beside them.
            skew = 0.3 * min(len(types) / len(start), 1) ** 2 * (self.rng.random() < 0.5)
            aim, heat = self._aim(capacity, skew), _HEAT if starts else 1.0
            allocations.append(workload.balance(aim, self.seed(), start, _SWEEPS, heat))
        buffers = self.space.trim_buffers(equipment, buffers)
        return Candidate(self.space, equipment, buffers, allocations)

    def evened(self, line: Candidate) -> Candidate:
        """Anneal each part longer, and keep what raises its ceiling. No rate is estimated."""
        trial = Candidate(self.space, line.equipment, line.buffers, self._annealed(line, 0))
        if (higher := trial.ceilings > line.ceilings).all() or not higher.any():
            return trial if higher[0] else line
        allocations = [(trial if up else line).allocations[n] for n, up in enumerate(higher)]
        return Candidate(self.space, line.equipment, line.buffers, allocations)

    def rebalance(self, line: Candidate, rate_of: RateOf, skew: float) -> Candidate:
        """Anneal each part longer, towards loads that are uneven by `skew`; keep what gains."""
        for part, allocation in enumerate(self._annealed(line, skew)):
            line = line.improved(part, allocation, rate_of)
        return line

    def _annealed(self, line: Candidate, skew: float) -> list[Array]:
        found = []
        for start, workload in zip(
            line.allocations, self.space.workloads(line.types) or (), strict=True
        ):
            sweeps, heat = _long(len(start)), self.rng.choice((_HEAT, 1.0))
            found.append(
                workload.balance(self._aim(line.capacity, skew), self.seed(), start, sweeps, heat)
            )
        return found

    def _aim(self, capacity: Array, skew: float) -> Array:
        """What the loads should be in proportion to. Early stages also work on later scrap."""
        if scrap := self.space.settings.scrap:
            capacity = capacity / (1 - scrap) ** self.space.stages
        return capacity * np.exp(self._normal(0, skew, len(capacity))) if skew else capacity

    def seed(self) -> int:
        return self.rng.getrandbits(30)
