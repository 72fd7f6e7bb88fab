"""Ways to make a candidate: afresh, or from another by changing its machines, buffers or loads."""

import random
from collections.abc import Sequence

import numpy as np

from dfel_kit.models.multi_part_line.algorithms.candidate import Candidate, RateOf
from dfel_kit.models.multi_part_line.algorithms.search_space import Equipment, SearchSpace, Types

Array = np.ndarray

# A child starts from its parent's balance, so a short and cool annealing mends it.
_SWEEPS, _HEAT = 30, 0.6
_LONG_MOVES = 8_000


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
        space, types = self.space, self.space.plainest_types()
        equipment = space.trim(types, space.fewest(types), [1.0] * len(types))
        return equipment and self.balanced(equipment, self.family.least_buffers)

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
            start = workload.mended(starts[part]) if starts else None
            # With few tasks a stage the evenest loads are often not the best, so aim beside them.
            skew = (
                0.3 * min(len(types) / workload.precedence.size, 1) ** 2 * (self.rng.random() < 0.5)
            )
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
        capacity = self.space.shares(capacity)
        return capacity * np.exp(self._normal(0, skew, len(capacity))) if skew else capacity

    def seed(self) -> int:
        return self.rng.getrandbits(30)
