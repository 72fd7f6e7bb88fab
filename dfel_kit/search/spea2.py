"""The survival step of pymoo's SPEA2, with the same survivors, but without a table of all pairs.

pymoo's own needs seconds for each generation of a few hundred designs, and gigabytes for thousands.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga3 import HyperplaneNormalization
from pymoo.core.survival import Survival
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from dfel_kit.core.objective import Floats

_PAIRS_AT_ONCE = 2_000_000


class LeanSurvival(Survival):
    """A design's fitness is its dominators' strengths, plus a density below 1. Less is better."""

    def __init__(self) -> None:
        super().__init__(filter_infeasible=True)
        self._norm: Any = None

    def _do(self, problem: Any, pop: Any, *_: Any, n_survive: int, **__: Any) -> Any:
        values = pop.get("F").astype(float)
        self._norm = self._norm or HyperplaneNormalization(values.shape[1])
        self._norm.update(values)
        span = self._norm.nadir_point - self._norm.ideal_point
        points = (values - self._norm.ideal_point) / np.where(span > 0, span, 1)
        size, raw = len(points), _raw_fitness(values)
        # The first neighbour that the tree finds is the point itself.
        neighbour = KDTree(points).query(points, [min(math.isqrt(size), size - 1) + 2])[0][:, 0]
        fitness = raw + 1 / (neighbour + 2)
        best, rest = np.flatnonzero(raw == 0), np.flatnonzero(raw > 0)
        merit = fitness.copy()
        merit[best[cdist(self._norm.extreme_points, values[best]).argmin(axis=1)]] = -1
        pop.set(SPEA_F=merit)
        if len(best) > n_survive:
            best = best[_truncated(points[best], n_survive)]
        return pop[np.concatenate([best, rest[fitness[rest].argsort()]])[:n_survive]]


def _raw_fitness(values: Floats) -> np.ndarray:
    raw, block = np.zeros(len(values), dtype=np.int64), max(1, _PAIRS_AT_ONCE // len(values))
    for start in range(0, len(values), block):
        pairs = list(zip(values[start : start + block].T[:, :, None], values.T, strict=True))
        better = np.any([own < every for own, every in pairs], axis=0)
        dominates = better & ~np.any([own > every for own, every in pairs], axis=0)
        raw += dominates.sum(axis=1) @ dominates
    return raw


def _truncated(points: Floats, count: int) -> list[int]:
    """Drop the point with the nearest neighbour, again and again. Further ones break ties."""
    places, place_of, counts = np.unique(points, axis=0, return_inverse=True, return_counts=True)
    members: list[list[int]] = [[] for _ in places]
    for row in reversed(range(len(points))):
        members[place_of[row]].append(row)

    def distances(place: int) -> Floats:
        apart = np.sqrt(((places - places[place]) ** 2).sum(axis=1))
        apart[counts == 0] = apart[place] = math.inf
        return apart

    def rank(place: int) -> tuple[list[float], int]:
        order = (apart := distances(place)).argsort()
        return np.repeat(apart[order], counts[order]).tolist(), members[place][-1]

    gap, nearest = (each[:, 0] for each in KDTree(places).query(places, [2]))
    for _ in range(len(points) - count):
        fullest = np.flatnonzero(counts == counts.max())  # equal points are nearest of all
        tied = fullest[gap[fullest] <= gap[fullest].min() * (1 + 1e-9)].tolist()
        place = min(tied, key=rank) if len(tied) > 1 else tied[0]
        members[place].pop()
        counts[place] -= 1
        for other in np.flatnonzero((counts > 0) & (nearest == place)) if not counts[place] else ():
            apart = distances(int(other))
            gap[other], nearest[other] = apart.min(), apart.argmin()
    return sorted(row for rows in members for row in rows)
