"""A local search along the whole front at once: change a good candidate, and keep what gains."""

import bisect
import math
from collections import ChainMap
from collections.abc import Hashable

import numpy as np

from dfel_kit.buffered_lines.buffers import Allocator
from dfel_kit.buffered_lines.front_search import tuning
from dfel_kit.buffered_lines.front_search.candidate import Candidate, RateOf
from dfel_kit.buffered_lines.front_search.front import Front
from dfel_kit.buffered_lines.front_search.moves import Moves
from dfel_kit.buffered_lines.front_search.space import Equipment
from dfel_kit.buffered_lines.reporting import GAIN


class LocalSearch:
    """With `places`, every buffer has that size, so that machines and loads compete evenly."""

    def __init__(self, moves: Moves, rate_of: RateOf, places: int | None = None) -> None:
        self.moves, self.space = moves, moves.space
        self.rate_of, self.places = rate_of, places
        self.front = Front()
        self.borderline = Front(lambda each: each.rate)
        self.evaluations = 0
        #: What the kind's moves remember of their trials. The islands pool it.
        self.tried = ChainMap[Hashable, float]()
        #: The best candidate of each equipment that came near the front.
        self.near: dict[Equipment, Candidate] = {}

    def judge(self, candidate: Candidate) -> None:
        """Offer a candidate from elsewhere, on this search's estimate."""
        if self.places is not None:
            buffers = self.space.trim_buffers(candidate.equipment, self.places)
            candidate = candidate.with_buffers(buffers)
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
        return candidate.score >= tuning.NEAR * self.front.bar(candidate.cost)

    def even(self, line: Candidate) -> None:
        self.offer(self.moves.evened(line).rated(self.rate_of))

    def step(self) -> None:
        moves, coarse, draw = self.moves, self.places is not None, self.moves.rng.random()
        if draw < (tuning.COARSE_REBALANCE if coarse else tuning.FINE_REBALANCE):
            self.offer(moves.rebalance(self.parent(), self.rate_of, moves.rng.choice(tuning.SKEWS)))
        elif coarse or draw > 1 - tuning.FINE_ROAM:
            moves.roam(self, 1.0 if coarse else tuning.FINE_REACH)
        elif (buffers := moves.rebuffer(parent := self.parent())) is not None:
            self.offer(parent.with_buffers(buffers).rated(self.rate_of))

    def safe(self) -> list[Candidate]:
        return [each for each in self.space.in_scope(self.front.candidates) if each.safe]

    def contenders(self) -> list[Candidate]:
        """The front, from a little below the demand."""
        candidates = self.space.in_scope(self.front.candidates)
        near = tuning.NEAR_DEMAND * min(self.front.bar(math.inf), self.space.total_demand)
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

    def parent(self) -> Candidate:
        """Any contender; but more often the best ratio, one beside the demand, or the quickest."""
        rng, candidates = self.moves.rng, self.contenders()
        short = bisect.bisect_left(candidates, True, key=lambda each: each.safe)
        if (draw := rng.random() - tuning.BEST_RATIO) < 0:
            return min(candidates[short:] or candidates[-1:], key=lambda each: each.ratio)
        if (draw := draw - tuning.BESIDE_DEMAND) < 0:
            return rng.choice(candidates[max(short - 2, 0) : short + 1])
        return candidates[-1] if draw < tuning.QUICKEST else rng.choice(candidates)

    def tune(self, candidate: Candidate) -> None:
        """Look for another way to share the tasks, and unbalance each part to suit the buffers."""
        for skew in tuning.SKEWS[-2:]:
            candidate = self.moves.rebalance(candidate, self.rate_of, skew)
        for part, workload in enumerate(self.space.workloads(candidate.types) or ()):
            line, start = candidate.line(part), candidate.allocations[part]
            allocation, _ = workload.tune(line, start, self.rate_of, self.moves.seed())
            candidate = candidate.improved(part, allocation, self.rate_of)
        self.offer(candidate)

    def resize(self, line: Candidate) -> None:
        """Give a line more buffer places, and fewer, until it falls behind the front."""
        space, settings, front = self.space, self.space.settings, self.contenders()
        self.offer(line := line.rated(self.rate_of))
        if not (settings.buffer_cost and space.stochastic):
            return
        made = {line.buffers.tobytes(): line}

        def sized(buffers: np.ndarray) -> Candidate:
            if (key := buffers.tobytes()) not in made:
                made[key] = line.with_buffers(buffers).rated(self.rate_of)
                if settings.affords(made[key].cost):
                    self.offer(made[key])
            return made[key]

        gain = max((front[-1].rate - front[0].rate) / tuning.POINTS, GAIN * line.rate)
        # Each line takes longer to rate with more parts or more stations, so fewer are made.
        gain *= max(len(line.loads), line.loads.size / tuning.USUAL_STATIONS)
        allocator = Allocator(lambda each: sized(each).rate, line.buffers, tuning.TRIES, gain)
        least = space.least_buffers(line.types)
        for end in (np.maximum(least, settings.max_buffer), least):
            lead = 0.0
            for now in (sized(buffers) for buffers, _ in allocator.towards(end)):
                before, lead = lead, now.score / self.front.bar(now.cost)
                short = now.served < 1 - space.margin and now.cost < line.cost
                if short or not settings.affords(now.cost) or lead < min(before, tuning.NEAR):
                    break
