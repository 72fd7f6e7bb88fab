"""`auto`: every plan of a small case; otherwise the exact ends, and annealing between them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator

import numpy as np

from dfel_kit.compiled import in_threads
from dfel_kit.core.case import Case
from dfel_kit.core.indicators import tidy
from dfel_kit.models.fms.algorithms.arrays import FLOW, IMBALANCE, PEAK, TOOLS, score
from dfel_kit.models.fms.algorithms.bounds import least_flow_time, least_tool_cost
from dfel_kit.models.fms.algorithms.enumeration import (
    BATCH_CELLS,
    every_routing,
    neighbours,
    plan_count,
)
from dfel_kit.models.fms.algorithms.subset_selection import spread
from dfel_kit.models.fms.case import Fms
from dfel_kit.models.fms.plan import plan_of, routing_of
from dfel_kit.search.method import Options, Search, Step
from dfel_kit.tables.settings import setting

MAX_DESIGNS = 2_000
_RUNS = 250
_MAX_POOL = 5_000  # designs kept behind the published ones
_MOVES_PER_STEP = 1_500_000
_POLISH_REACH = 2_000_000  # beyond this, one design has too many neighbours to score
_POLISH_CELLS = 40_000_000  # a plan scored costs a cell for each step and each machine
_OVERHEAD_CELLS = 5_000


class AutoOptions(Options):
    effort: float = setting(
        1.0, "Effort", f"Scales the work: 1 is {_RUNS} annealing runs.", gt=0, le=1_000,
        slider=(0.1, 5, 0.1),
    )  # fmt: skip
    designs: int = setting(
        300, "Designs", "The most designs returned, unless the front is proven.", ge=4,
        le=MAX_DESIGNS, slider=(50, 1000, 50),
    )  # fmt: skip
    enumerate_up_to: int = setting(
        2_000_000,
        "Enumerate up to",
        "With no more plans than this, all are tried.",
        ge=0,
        le=10**12,
    )


class _Pool:
    """The non-dominated routings so far. The search's archive shows a well-spread part of them."""

    def __init__(self, fms: Fms, search: Search) -> None:
        self.fms, self.search = fms, search
        self.routings = np.empty((0, len(fms.arrays.work)), dtype=np.int16)
        self.values = np.empty((0, 4))

    def add(self, routings: np.ndarray) -> None:
        import moocore

        self.search.evaluations += len(routings)
        self.values = np.vstack([self.values, tidy(score(self.fms.arrays, routings))])
        self.routings = np.vstack([self.routings, routings.astype(np.int16)])
        self._keep(moocore.is_nondominated(self.values))

    def trim(self) -> None:
        if len(self.values) > _MAX_POOL:
            self._keep(spread(self.values, _MAX_POOL // 2))

    def publish(self, size: int | None = None, *, last: bool = False) -> None:
        """Only a front that the user will keep is worth the finer choice."""
        rays = 1024 if last or self.search.stopping else 128
        rows = spread(self.values, size or len(self.values), rays)
        self.search.archive.clear()
        self.search.archive.add(
            self.values[rows], self.routings[rows], lambda row: plan_of(self.fms, row.tolist())
        )

    def _keep(self, rows: np.ndarray) -> None:
        self.values, self.routings = self.values[rows], self.routings[rows]


def auto(case: Case[Fms], options: AutoOptions, search: Search) -> Iterator[Step]:
    fms = case.data
    pool = _Pool(fms, search)
    ends = np.array([least_flow_time(fms.arrays), least_tool_cost(fms.arrays)])
    values = score(fms.arrays, ends)
    search.bounds.update(flow_time=values[0, FLOW], tool_cost=values[1, TOOLS])
    pool.add(np.vstack([ends, *(routing_of(fms, plan["routes"]) for plan in search.starts)]))
    pool.publish(options.designs)
    yield Step(0.0, "Found the least flow time and the least tool cost")
    if plan_count(fms.arrays) * math.ceil(len(ends[0]) / 100) <= options.enumerate_up_to:
        yield from _enumerate(pool, options)
    else:
        yield from _anneal(pool, ends, options)


def _enumerate(pool: _Pool, options: AutoOptions) -> Iterator[Step]:
    count, tried = plan_count(pool.fms.arrays), 0
    for batch, routings in enumerate(every_routing(pool.fms.arrays)):
        pool.add(routings)
        tried += len(routings)
        if tried < count:
            if batch % 8 == 0 or pool.search.stopping:
                pool.publish(options.designs)
            yield Step(tried / count, f"Tried {tried:,} of {count:,} plans")
    pool.publish()
    pool.search.proven = True
    pool.search.bounds.update(
        imbalance=pool.values[:, IMBALANCE].min(), max_workload=pool.values[:, PEAK].min()
    )
    yield Step(1.0, f"Tried all {count:,} plans")


def _anneal(pool: _Pool, ends: np.ndarray, options: AutoOptions) -> Iterator[Step]:
    from dfel_kit.models.fms.algorithms.annealing.annealer import PHASES, Annealer

    fms, search = pool.fms, pool.search
    search.bounds["max_workload"] = fms.relaxation.bound
    pool.add(fms.relaxation.routing[None])
    annealer = Annealer(fms.arrays, fms.relaxation, ends)
    for corner in annealer.find_corners():
        pool.add(corner[None])
        pool.publish(options.designs)
        yield Step(0.0, "Trading flow time against tool cost")

    def run(number: int) -> np.ndarray:
        return annealer.run(number, np.random.default_rng([search.seed, number]))

    # Runs depend only on their number and the seed, so the count of cores changes nothing.
    moves = PHASES * annealer.moves
    at_once = max(2, _MOVES_PER_STEP // moves // 2 * 2)
    budget = max(4, round(_RUNS * options.effort))
    polished: set[bytes] = set()
    for begun in itertools.count(0, budget):
        last, shown = begun + budget, begun
        for first in range(begun, last, at_once):
            numbers = range(first, min(last, first + at_once))
            pool.add(np.vstack(in_threads(run, numbers)))
            search.evaluations += moves * len(numbers)
            pool.trim()
            if numbers.stop - shown >= budget / 20 or search.stopping:
                pool.publish(options.designs)
                shown = numbers.stop
            message = f"Annealing run {numbers.stop} of {last}"
            yield Step(0.95 * (numbers.stop - begun) / budget, message)
        yield from _polish(pool, polished, _POLISH_CELLS * options.effort)
        pool.publish(options.designs, last=True)
        yield Step(1.0, message, done=True)


def _polish(pool: _Pool, polished: set[bytes], budget: float) -> Iterator[Step]:
    """Pareto local search, for the designs in dents of the front that no weighting prefers."""
    arrays, rng, cells = pool.fms.arrays, pool.search.rng, 0
    singles = int(arrays.allowed.sum()) - len(arrays.work)
    if not 0 < singles**2 * sum(arrays.work.shape) <= _POLISH_REACH:
        return
    while cells < budget:
        batch, spent = [], cells
        waiting = [row for row in rng.permutation(pool.routings) if row.tobytes() not in polished]
        while cells - spent < BATCH_CELLS:
            if waiting:
                centre = waiting.pop()
                polished.add(centre.tobytes())
            else:  # all have been looked around, so look from a step further out
                centre = rng.choice(neighbours(arrays, rng.choice(pool.routings)))
            batch.append(neighbours(arrays, centre))
            cells += len(batch[-1]) * sum(arrays.work.shape) + _OVERHEAD_CELLS
        pool.add(np.vstack(batch))
        pool.trim()
        yield Step(0.95 + 0.05 * cells / budget, "Trying each design's neighbours")
