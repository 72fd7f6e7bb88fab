"""The best candidates at each cost, and the few of them that are worth more work."""

import bisect
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from dfel_kit.buffered_lines.front_search.candidate import Candidate
from dfel_kit.buffered_lines.reporting import spanning
from dfel_kit.core.indicators import scaled_hypervolume


class Front:
    """Candidates in rising order of cost, each worth more than every cheaper one."""

    def __init__(self, worth: Callable[[Candidate], float] = lambda each: each.score) -> None:
        self.candidates: list[Candidate] = []
        self._worth = worth

    def bar(self, cost: float) -> float:
        """The best that this cost buys so far."""
        step = bisect.bisect_right(self.candidates, cost, key=lambda each: each.cost)
        return self._worth(self.candidates[step - 1]) if step else 0.0

    def nearest(self, cost: float) -> Candidate | None:
        """The best that this cost buys, or else the cheapest."""
        step = bisect.bisect_right(self.candidates, cost, key=lambda each: each.cost)
        return self.candidates[max(step - 1, 0)] if self.candidates else None

    def add(self, candidate: Candidate) -> bool:
        worth = self._worth(candidate) * (1 + 1e-12)
        if worth <= self.bar(candidate.cost) * (1 + 2e-12):
            return False
        first = bisect.bisect_left(self.candidates, candidate.cost, key=lambda each: each.cost)
        last = bisect.bisect_right(self.candidates, worth, key=self._worth)
        self.candidates[first : max(first, last)] = [candidate]
        return True


def thinned(candidates: Sequence[Candidate], most: int) -> list[Candidate]:
    """The `most` that span the front best. The cheapest, the quickest and the best ratio stay."""
    if not candidates:
        return []
    costs, scores = np.array([(each.cost, each.score) for each in candidates]).T
    best = candidates.index(min(candidates, key=lambda each: (not each.safe, each.ratio)))
    return [candidates[at] for at in spanning(costs, scores, best, most)]


def gain(before: Sequence[Candidate], after: Sequence[Candidate]) -> float:
    """The share of a front's hypervolume that an earlier state of it lacked."""
    if len(before) < 2 or len(after) < 2:
        return 1.0
    old, new = (np.array([(each.cost, -each.rate) for each in front]) for front in (before, after))
    box = new.min(axis=0), new.max(axis=0)
    return 1 - scaled_hypervolume(old, *box) / scaled_hypervolume(new, *box)


def one_of_each(candidates: Iterable[Candidate]) -> list[Candidate]:
    """For each equipment, the candidate with the best ratio."""
    ranked = sorted(candidates, key=lambda each: -each.ratio)
    return list({each.equipment: each for each in ranked}.values())
