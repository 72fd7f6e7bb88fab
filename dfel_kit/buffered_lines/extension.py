"""The cheapest machines and buffer places that lift a line to a rate, with its work left in place.

Machine counts are tried in order of cost. Each gets places where they gain the most, until an
estimate reaches the rate. A simulation then has the last word.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from dfel_kit.buffered_lines import buffers, rates
from dfel_kit.buffered_lines.equipment import LineSettings
from dfel_kit.buffered_lines.stations import NamedLine
from dfel_kit.throughput import Line
from dfel_kit.throughput.estimation import estimate_on, run_for, work
from dfel_kit.throughput.line import MAX_MACHINES

_MAX_STEPS = 1.5e8  # of estimates, after which no further machine counts are tried
_OVERHEAD = 3e4  # steps that the Python around one estimate is worth
_CHECK_STEPS = 4e7  # of one simulation, where spread, scrap or a crew make it slow
_MAX_COUNTS = 2_000
_ERROR = 0.003  # of an estimate


@dataclass(frozen=True)
class Extension:
    line: Line
    cost: float


def cheapest_extension(named: NamedLine, settings: LineSettings, rate: float) -> Extension | None:
    """For a line that is below `rate`. None if the limits on machines and buffers keep it so."""
    return _Search(named, settings, rate).run()


class _Search:
    def __init__(self, named: NamedLine, settings: LineSettings, rate: float) -> None:
        self.line, self.settings, self.rate, self.spent = named.line, settings, rate, 0.0
        self.prices = np.array([price or 0.0 for price in named.machine_costs])
        limits = named.max_machines or (None,) * len(self.line)
        self.most = np.array([limit or MAX_MACHINES for limit in limits])
        self.full = np.maximum(self.line.buffers, settings.max_buffer)

    def run(self) -> Extension | None:
        line = self.line
        needed = np.ceil(self.rate * line.cycle_s * line.machines / 3600 - 1e-9)
        least = np.maximum(line.machines, needed).astype(np.int64)
        if (least > self.most).any() or (best := self._by_bottleneck(least)) is None:
            return None
        for machines in self._by_cost(least):
            if self._cost(machines, line.buffers) >= best.cost or self.spent > _MAX_STEPS:
                break
            if (machines != best.line.machines).any():
                best = self._with_places(machines, best.cost) or best
        return best

    def _by_bottleneck(self, machines: np.ndarray) -> Extension | None:
        """A first answer: add to the slowest station, until places can do the rest."""
        machines = machines.copy()
        for _ in range(4 * len(machines) + 8):  # a crew of repairers may cap the rate for good
            if found := self._with_places(machines.copy(), math.inf):
                return found
            if not (room := machines < self.most).any():
                break
            slowest = (self.line._with(machines=machines).cycle_s * room).argmax()
            more = 1 + machines[slowest] // 20
            machines[slowest] = min(machines[slowest] + more, self.most[slowest])
        return None

    def _by_cost(self, least: np.ndarray) -> Iterator[np.ndarray]:
        waiting = [(0.0, tuple(least.tolist()), 0)]
        for _ in range(_MAX_COUNTS):
            if not waiting:
                return
            cost, counts, first = heapq.heappop(waiting)
            yield np.array(counts, dtype=np.int64)
            for s in (s for s in range(first, len(counts)) if counts[s] < self.most[s]):
                more = (*counts[:s], counts[s] + 1, *counts[s + 1 :])
                heapq.heappush(waiting, (cost + self.prices[s], more, s))

    def _with_places(self, machines: np.ndarray, below: float) -> Extension | None:
        line = self.line._with(machines=machines)
        estimate = self._estimator(line)
        if estimate(self.full) < self.rate * (1 - _ERROR):
            return None
        path = []
        for places, estimated in buffers.Allocator(estimate, line.buffers).towards(self.full):
            if self._cost(machines, places) >= below:
                break
            if estimated >= self.rate * (1 - _ERROR):
                path.append(places)
            if estimated >= self.rate * (1 + _ERROR):
                break

        def enough(at: int) -> bool:
            parts = None if line._plain else max(int(_CHECK_STEPS / work(line, 1)), 20_000)
            return rates.measure(line._with(buffers=path[at]), 16, parts).rate >= self.rate

        low, high = 0, len(path) - 1
        if not path or not enough(high):
            return None
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if enough(middle) else (middle + 1, high)
        return Extension(line._with(buffers=path[high]), self._cost(machines, path[high]))

    def _estimator(self, line: Line) -> Callable[[np.ndarray], float]:
        run, known = run_for(line), dict[bytes, float]()

        def estimate(places: np.ndarray) -> float:
            if (key := places.tobytes()) not in known:
                self.spent += work(line, run.parts + run.warmup, run.as_flow) + _OVERHEAD
                known[key] = estimate_on(line._with(buffers=places), run)
            return known[key]

        return estimate

    def _cost(self, machines: np.ndarray, places: np.ndarray) -> float:
        added = self.settings.buffer_cost * (places - self.line.buffers).sum()
        return float(f"{(machines - self.line.machines) @ self.prices + added:.12g}")
