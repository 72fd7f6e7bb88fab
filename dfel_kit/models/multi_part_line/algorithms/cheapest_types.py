"""The choices of machine types whose hours cost the least, by a best-first search.

It fixes the types stage by stage; until then a stage may mix them. Each task takes its cheapest
place, and buffers, waiting and whole machines are left out. So a choice's value is a lower bound
on its cost over rate.
"""

import functools
import heapq
from typing import NamedTuple

import numpy as np

from dfel_kit.buffered_lines.front_search.space import Types
from dfel_kit.buffered_lines.placing import narrow
from dfel_kit.models.multi_part_line.analysis import bounds
from dfel_kit.models.multi_part_line.case import Family

_WORK = 500_000  # tasks placed. The bound holds wherever the search ends.
_MAX_CHOICES = 24
_NOTHING = 1e-300  # the cost of free machines' hours, so that it can be divided by


class Cheapest(NamedTuple):
    choices: list[Types]  # the cheapest first, for a search to begin with
    least_ratio: float  # of any line


@functools.lru_cache(8)
def cheapest_types(family: Family) -> Cheapest:
    hourly = family.prices / family.availability / 3600
    costs = [
        np.where(np.isinf(p.seconds), np.inf, np.nan_to_num(p.seconds) * hourly)
        for p in family.parts
    ]
    mixed = [np.where(family.choices, each[:, None], np.inf).min(axis=2) for each in costs]
    handling = family.settings.handling_time_s * hourly.min()
    changeovers = family.changeover_time * (bounds.least_cost(family) + family.installed_cost)

    def ratio(types: Types) -> float:
        """A part's rate is at most the machines' cost over the cost of the hours in one piece."""
        pieces = []
        for part, cost, free in zip(family.parts, costs, mixed, strict=True):
            places = free.copy()
            places[:, : len(types)] = cost.take(types, axis=1) if types else 0
            places[~part.reached] = np.inf
            if not narrow(part.precedence.links, part.precedence.order, places):
                return np.inf
            piece = max(float(places.min(axis=1).sum()) + handling, _NOTHING)
            pieces.append(piece / (1 - family.settings.scrap))
        if family.shared:
            return float(family.demands @ pieces + changeovers) / family.total_demand
        return 1 / sum(1 / piece for piece in pieces)

    found: dict[float, Types] = {}  # one for each value: ties differ in idle stages
    waiting: list[tuple[float, int, Types]] = [(ratio(()), 0, ())]
    value, work, tasks = 0.0, _WORK, sum(len(part.tasks) + 50 for part in family.parts)
    while waiting and waiting[0][0] < np.inf and len(found) < _MAX_CHOICES:
        value, _, types = heapq.heappop(waiting)
        if len(types) == len(family.stages):
            found[value] = min(found.get(value, types), types, key=lambda t: hourly.take(t).sum())
            continue
        children = [(*types, kind) for kind in family.choices[len(types)].nonzero()[0].tolist()]
        if (work := work - tasks * len(children)) < 0:
            break
        for child in children:
            heapq.heappush(waiting, (max(ratio(child), value), -len(child), child))
    least = min(found, default=value)
    return Cheapest(list(found.values()), least if least > _NOTHING * 1e50 else 0.0)
