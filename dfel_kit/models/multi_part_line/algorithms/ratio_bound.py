"""A lower bound on cost over rate that knows that a stage has only one machine type.

A best-first search fixes the types stage by stage; until then a stage may mix them. A whole choice
that comes to the top gets a tighter relaxation, and waits again. Every relaxation leaves out the
buffers, the waiting, and that machines are whole.
"""

import functools
import heapq
from collections.abc import Iterator

import numpy as np

from dfel_kit.buffered_lines.placing import narrow
from dfel_kit.models.multi_part_line.algorithms import relaxations
from dfel_kit.models.multi_part_line.algorithms.search_space import Types
from dfel_kit.models.multi_part_line.analysis import bounds
from dfel_kit.models.multi_part_line.case import Family

# The bound holds wherever the search ends. Work is counted in tasks placed.
_WORK, _WORK_FOR_STARTS = 2_000_000, 500_000
_EFFORTS = (1, 10, 250)  # of each relaxation, for a task on a line of up to eight stages
_MAX_STARTS = 24
_NOTHING = 1e-300  # the cost of free machines' hours, so that it can be divided by


def least_ratio(family: Family, hurried: bool = False) -> float:
    tightest, work = (0, _WORK_FOR_STARTS) if hurried else (1 if family.shared else 2, _WORK)
    least, _ = next(_tree(family).best_first(tightest, work))
    return least if least > _NOTHING * 1e50 else 0.0


def cheapest_types(family: Family) -> list[Types]:
    """The choices of types whose hours cost the least, for a search to begin with."""
    return _tree(family).cheapest


class _Tree:
    def __init__(self, family: Family) -> None:
        self.family, self.hourly = family, family.prices / family.availability / 3600
        self._costs = [
            np.where(np.isinf(p.seconds), np.inf, np.nan_to_num(p.seconds) * self.hourly)
            for p in family.parts
        ]
        self._mixed = [
            np.where(family.choices, c[:, None], np.inf).min(axis=2) for c in self._costs
        ]
        self._handling = family.settings.handling_time_s * self.hourly.min()
        self._changeovers = family.changeover_time * (
            bounds.least_cost(family) + family.installed_cost
        )
        self._known: dict[tuple[Types, int], float] = {}

    @functools.cached_property
    def cheapest(self) -> list[Types]:
        found: dict[float, Types] = {}  # one for each value: ties differ in idle stages
        for value, types in self.best_first(0, _WORK_FOR_STARTS):
            if len(found) == _MAX_STARTS:
                break
            if types:
                found[value] = min(found.get(value, types), types, key=self._hourly_cost)
        return list(found.values())

    def _hourly_cost(self, types: Types) -> float:
        return float(self.hourly.take(types).sum())

    def best_first(self, tightest: int, work: float) -> Iterator[tuple[float, Types]]:
        """Whole choices, by rising bound. Last, with no types, comes a bound on the rest."""
        family, value = self.family, 0.0
        waiting: list[tuple[float, int, int, Types]] = [(self._bound((), 0), 0, 0, ())]
        tasks = sum(len(part.tasks) + 50 for part in family.parts)
        length = max(len(family.stages) / 8, 1)
        while waiting and waiting[0][0] < np.inf:
            value, _, level, types = heapq.heappop(waiting)
            whole = len(types) == len(family.stages)
            if whole and level == tightest:
                yield value, types
                continue
            kinds = [] if whole else family.choices[len(types)].nonzero()[0].tolist()
            children, level = [(*types, kind) for kind in kinds] or [types], level + whole
            work -= tasks * _EFFORTS[level] * length**level * len(children)
            if work < 0:
                break
            for child in children:
                bound = max(self._bound(child, level), value)
                heapq.heappush(waiting, (bound, -len(child) - level, level, child))
        yield value, ()

    def _bound(self, types: Types, level: int) -> float:
        if (types, level) not in self._known:
            self._known[types, level] = self._relaxed(types, level)
        return self._known[types, level]

    def _relaxed(self, types: Types, level: int) -> float:
        """A part's rate is at most the machines' cost over the cost of the hours in one piece.

        At level 0 each task takes its cheapest place, and at 1 the places also keep precedence.
        """
        family, pieces, times = self.family, [], []
        for part, cost, mixed in zip(family.parts, self._costs, self._mixed, strict=True):
            places = mixed.copy()
            places[:, : len(types)] = cost.take(types, axis=1) if types else 0
            places[~part.reached] = np.inf
            if not narrow(part.precedence.links, part.precedence.order, places):
                return np.inf
            if level == 2:
                times.append(np.where(places < np.inf, part.seconds[:, types], np.inf))
            elif level == 1:
                pieces.append(relaxations.cheapest_allocation(places, part.precedence.arcs))
            else:
                pieces.append(float(places.min(axis=1).sum()))
        if level == 2:
            return relaxations.least_ratio_on(family, types, times)
        pieces = [max(p + self._handling, _NOTHING) / (1 - family.settings.scrap) for p in pieces]
        if family.shared:
            return float(family.demands @ pieces + self._changeovers) / family.total_demand
        return 1 / sum(1 / piece for piece in pieces)


_tree = functools.lru_cache(8)(_Tree)
