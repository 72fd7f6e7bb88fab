"""A local search along the whole front at once: change a good candidate, and keep what gains."""

import bisect
import math
from collections import ChainMap
from functools import cached_property

import numpy as np

from dfel_kit.buffered_lines.reporting import GAIN
from dfel_kit.models.multi_part_line.algorithms.buffer_allocation import ladder
from dfel_kit.models.multi_part_line.algorithms.candidate import Candidate, RateOf
from dfel_kit.models.multi_part_line.algorithms.front import Front
from dfel_kit.models.multi_part_line.algorithms.moves import Moves
from dfel_kit.models.multi_part_line.algorithms.search_space import Equipment
from dfel_kit.models.multi_part_line.algorithms.walk.walker import Walker

_NEAR = 0.997  # of the best score at a line's cost: a short estimate cannot tell them apart
_WALK, _SHORT_WALK = 50, 12  # steps
_TAKEN = 5  # the most lines of one walk that get an estimate
_SKEWS = (0.0, 0.003, 0.01, 0.03, 0.3)
_POINTS = 150  # about how many lines the buffers are to give the whole front


class LocalSearch:
    """With `buffers`, every candidate gets those, so that machines and loads compete evenly."""

    def __init__(self, moves: Moves, rate_of: RateOf, buffers: np.ndarray | None = None) -> None:
        self.moves, self.space = moves, moves.space
        self.rate_of, self.buffers = rate_of, buffers
        self.front = Front()
        self.borderline = Front(lambda each: each.rate)
        self.evaluations = 0
        #: How often each equipment got an estimate after a walk.
        self.tried = ChainMap[Equipment, int]()
        #: The best candidate of each equipment that came near the front.
        self.near: dict[Equipment, Candidate] = {}
        self._gain = 0.004  # what a long annealing has lately gained over a short one

    @cached_property
    def walker(self) -> Walker:
        return Walker(self.space)

    def judge(self, candidate: Candidate) -> None:
        """Offer a candidate from elsewhere, on this search's estimate."""
        if self.buffers is not None:
            candidate = candidate.with_buffers(
                self.space.trim_buffers(candidate.equipment, self.buffers)
            )
        self.offer(candidate.rated(self.rate_of))

    def offer(self, candidate: Candidate) -> None:
        self.evaluations += 1
        self.keep(candidate)

    def keep(self, candidate: Candidate) -> None:
        self.front.add(candidate)
        if candidate.borderline:
            self.borderline.add(candidate)
        known = self.near.get(candidate.equipment)
        if (known is None or known.score < candidate.score) and self.is_near(candidate):
            self.near[candidate.equipment] = candidate

    def is_near(self, candidate: Candidate) -> bool:
        return candidate.score >= _NEAR * self.front.bar(candidate.cost)

    def even(self, line: Candidate) -> None:
        self.offer(self.moves.evened(line).rated(self.rate_of))

    def climb(self, line: Candidate | None, steps: int = _SHORT_WALK) -> None:
        """Judge a new line, and walk from it."""
        if line is not None:
            self.offer(line := line.rated(self.rate_of))
            self._walk(line, self.safe(), steps)

    def step(self) -> None:
        moves, coarse, draw = self.moves, self.buffers is not None, self.moves.rng.random()
        if draw < (0.2 if coarse else 0.35):
            self.offer(moves.rebalance(self._parent(), self.rate_of, moves.rng.choice(_SKEWS)))
        elif coarse and draw > 0.96:
            self.climb(moves.fresh(self._buffers_for(self._parent())), _WALK)
        elif coarse or draw > 0.85:
            self.roam(_WALK if coarse else _SHORT_WALK)
        elif (buffers := moves.rebuffer(parent := self._parent())) is not None:
            self.offer(parent.with_buffers(buffers).rated(self.rate_of))

    def roam(self, steps: int = _WALK) -> None:
        """Walk from a contender. Half of the walks from the cheap end look only at the cost."""
        parent, safe = self._parent(), self.safe()
        cheapest = safe and parent.cost <= safe[0].cost and self.moves.rng.random() < 0.5
        self._walk(parent, [] if cheapest else safe, steps)

    def _walk(self, start: Candidate, front: list[Candidate], steps: int) -> None:
        """The lines of the walk that promise the most are annealed longer, and estimated."""
        moves, bar = self.moves, self.front.bar
        trail = self.walker.walk(start, self._buffers_for(start), front, steps, moves.seed())
        self.evaluations += len(trail.costs)
        least = max(0.98 * min(bar(math.inf), self.space.family.total_demand), 1e-300)

        def lead(row: int) -> float:
            return trail.scores[row] * (1 + self._gain) / max(bar(trail.costs[row]), least)

        taken: set[Equipment] = set()
        for row in sorted(range(len(trail.costs)), key=lead, reverse=True):
            if len(taken) == _TAKEN:
                break
            if lead(row) < _NEAR or (equipment := trail.equipment(row)) in taken:
                continue
            times, ahead = self.tried.get(equipment, 0), lead(row) * _NEAR >= 1 + self._gain
            if moves.rng.random() * (1 + times) > 1 and not ahead:
                continue
            taken.add(equipment)
            self.tried[equipment] = times + 1
            even = moves.evened(line := trail.candidate(row))
            gained = float((even.ceilings / line.ceilings).mean()) - 1
            self._gain += (min(gained, 0.05) - self._gain) / 20
            self.offer(even.rated(self.rate_of))

    def _buffers_for(self, parent: Candidate) -> np.ndarray:
        return parent.buffers if self.buffers is None else self.buffers

    def safe(self) -> list[Candidate]:
        return [candidate for candidate in self.front.candidates if candidate.safe]

    def contenders(self) -> list[Candidate]:
        """The front, from a little below the demand."""
        candidates = self.front.candidates
        near = 0.96 * min(self.front.bar(math.inf), self.space.family.total_demand)
        return candidates[max(bisect.bisect_left(candidates, near, key=lambda d: d.score) - 1, 0) :]

    def runners_up(self) -> list[Candidate]:
        """The other lines that are near the contenders, the nearest first."""
        front = self.contenders()
        near = (
            each
            for each in self.near.values()
            if each.score >= front[0].score and each not in front
        )
        return sorted(near, key=lambda each: -each.score / self.front.bar(each.cost))

    def _parent(self) -> Candidate:
        """Any contender; but more often the best ratio, the quickest, or one beside the demand."""
        rng, candidates = self.moves.rng, self.contenders()
        short = bisect.bisect_left(candidates, True, key=lambda each: each.safe)
        if (draw := rng.random()) < 0.12:
            return min(candidates[short:] or candidates[-1:], key=lambda each: each.ratio)
        if draw < 0.32:
            return rng.choice(candidates[max(short - 2, 0) : short + 1])
        return candidates[-1] if draw < 0.4 else rng.choice(candidates)

    def tune(self, candidate: Candidate) -> None:
        """Look for another way to share the tasks, and unbalance each part to suit the buffers."""
        for skew in _SKEWS[-2:]:
            candidate = self.moves.rebalance(candidate, self.rate_of, skew)
        for part, workload in enumerate(self.space.workloads(candidate.types) or ()):
            line, start = candidate.line(part), candidate.allocations[part]
            allocation, _ = workload.tune(line, start, self.rate_of, self.moves.seed(), rounds=1)
            candidate = candidate.improved(part, allocation, self.rate_of)
        self.offer(candidate)

    def resize(self, line: Candidate) -> None:
        """Give a line more buffer places, and fewer, until it falls behind the front."""
        space, front = self.space, self.contenders()
        self.offer(line := line.rated(self.rate_of))
        if not (space.settings.buffer_cost and space.family.stochastic):
            return

        def rate_with(buffers: np.ndarray) -> float:
            trial = line.with_buffers(buffers).rated(self.rate_of)
            if space.settings.affords(trial.cost):
                self.offer(trial)
            return trial.rate

        gain = max((front[-1].rate - front[0].rate) / _POINTS, GAIN * line.rate)
        sizes = ladder(line, rate_with, gain)
        middle = bisect.bisect_left(sizes, line.buffers.sum(), key=np.sum)
        for side in (sizes[middle:], sizes[:middle][::-1]):
            lead = 0.0
            for buffers in side:
                self.offer(now := line.with_buffers(buffers).rated(self.rate_of))
                before, lead = lead, now.score / self.front.bar(now.cost)
                if lead < min(before, _NEAR):
                    break
                if now.served < 1 - space.margin and now.cost < line.cost:
                    break
