"""The search's view of a family: which machine types will do, and what the limits allow."""

import functools
import math
import operator
from collections.abc import Iterable, Sequence

import numpy as np

from dfel_kit.buffered_lines.equipment import make_line, with_work
from dfel_kit.buffered_lines.workload import Workload
from dfel_kit.models.multi_part_line.analysis import bounds
from dfel_kit.models.multi_part_line.case import Family
from dfel_kit.throughput import Line

Types = tuple[int, ...]  # a machine type for each stage
Equipment = tuple[Types, tuple[int, ...]]  # and how many machines each has

#: The share by which an estimated rate may be out.
_MARGIN = 0.004
_THRIFT = 12  # a place that costs 6% more gets half the share of a task
_MAX_TRIES = 30_000  # partial choices of types, in the search for a first that will do
_MAX_CELLS = 4_000_000  # times of a task at a stage, in the workloads that are kept


class SearchSpace:
    def __init__(self, family: Family) -> None:
        self.family, self.settings = family, family.settings
        self.stages = np.arange(len(family.stages))
        self.margin = _MARGIN if family.stochastic else -1e-9
        self.size = self.stages.size * sum(len(part.tasks) + 50 for part in family.parts)
        self.workloads = functools.lru_cache(max(_MAX_CELLS // self.size, 16))(self._workloads)
        self._possible = functools.lru_cache(50_000)(self._can_follow)
        self._choices = [set(row.nonzero()[0].tolist()) for row in family.choices]
        self._stock = functools.lru_cache(4096)(self._prices_and_owned)
        self._owned_places = int(family.owned_places.sum())
        idle = [1e-3] * len(self.stages)
        self._blank = make_line(self.settings, family.types[:1] * len(idle), idle, 1, 0)
        self._reliability = np.array([(each.mttf_h, each.mttr_h) for each in family.types]).T
        #: Whether a search for types ran out of tries, so that finding none proves nothing.
        self.gave_up = False
        cheapest = np.argsort(family.prices / family.availability, kind="stable").tolist()
        #: Some types with which every task has a place, or None.
        self.first_types = self.types_by([cheapest] * len(self.stages), _MAX_TRIES)
        self.max_machines = self._max_machines()
        self.min_machines = min(bounds.fewest_machines(family), self.max_machines)

    def _workloads(self, types: Types) -> list[Workload] | None:
        """None if some task has no place."""
        found = []
        for part in self.family.parts:
            times = np.where(part.reached, part.seconds[:, types], np.inf)
            found.append(Workload(part.precedence, times, self.settings.handling_time_s))
            if not found[-1].feasible:
                return None
        return found

    def line(
        self, types: Types, work: np.ndarray, variance: np.ndarray | None, **sizes: np.ndarray
    ) -> Line:
        """For the throughput engine. `sizes` are the machines and the buffers."""
        mttf, mttr = self._reliability.take(types, axis=1)
        return with_work(
            self._blank, self.settings, work, variance, mttf_h=mttf, mttr_h=mttr, **sizes
        )

    def cycle_s(self, work: np.ndarray, capacity: np.ndarray) -> np.ndarray:
        """The seconds between good parts that each stage allows alone. Stages run along a row."""
        cycles = self.settings.load_s(work) / capacity
        if scrap := self.settings.scrap:
            cycles /= (1 - scrap) ** (work[..., ::-1] > 0).cumsum(axis=-1)[..., ::-1]
        return cycles

    def shares(self, capacity: np.ndarray) -> np.ndarray:
        """What the loads should be in proportion to. Early stages also work on later scrap."""
        scrap = self.settings.scrap
        return capacity / (1 - scrap) ** self.stages if scrap else capacity

    def types_by(self, rankings: Iterable[Iterable[int]], tries: int = 60) -> Types | None:
        """The types that will do and come first in each stage's ranking, stage by stage."""
        pairs = zip(rankings, self._choices, strict=True)
        ranked = [[kind for kind in each if kind in choices] for each, choices in pairs]
        if self.workloads(favourites := tuple(each[0] for each in ranked)):
            return favourites
        waiting: list[Types] = [()]
        for _ in range(tries):
            if not waiting:
                return None
            chosen = waiting.pop()
            if self._possible(chosen):
                if len(chosen) == len(ranked):
                    return chosen
                waiting += [(*chosen, kind) for kind in reversed(ranked[len(chosen)])]
        self.gave_up |= tries == _MAX_TRIES
        return None

    def plainest_types(self) -> Types:
        """Those that are installed, or else the cheapest."""
        dearness = np.where(self.family.owned > 0, -1, self.family.prices)
        types = self.types_by(dearness.argsort(axis=1, kind="stable").tolist()) or self.first_types
        assert types is not None
        return types

    def _can_follow(self, chosen: Types) -> bool:
        """Whether all parts can be made if the stages after those `chosen` could mix types."""
        for part in self.family.parts:
            able = np.isfinite(part.seconds)
            allowed = np.hstack(
                [able[:, list(chosen)], able @ self.family.choices[len(chosen) :].T]
            )
            if not Workload(
                part.precedence, np.where(allowed & part.reached, 1.0, np.inf)
            ).feasible:
                return False
        return True

    def cheapest_work(self, types: Types) -> list[float]:
        """Each stage's share of the machine hours, if tasks mostly go where they cost the least."""
        family, work = self.family, np.zeros(len(types))
        hourly = (family.prices / family.availability).take(types) + 1e-9
        for workload in self.workloads(types) or ():
            costs = (workload.times + 1e-9) * hourly
            shares = (costs.min(axis=1, keepdims=True) / costs) ** _THRIFT
            shares /= shares.sum(axis=1, keepdims=True)
            loads = (shares * np.where(workload.allowed, workload.times, 0)).sum(axis=0)
            work += loads / loads.sum()
        return (work / family.availability.take(types)).tolist()

    def _max_machines(self) -> int:
        """By the limit or the budget; with neither, half as many again as a rough line needs."""
        family, most = self.family, bounds.max_machines(self.family)
        if self.settings.max_cost and family.prices.min() > 0:
            affordable = min(self.settings.max_cost / family.prices.min() + 1e-6, most)
            return min(most, max(int(affordable) + int(family.owned.sum()), 1))
        if self.settings.max_machines or self.first_types is None:
            return most
        even = np.ones(len(self.stages))
        loads = [each.loads(each.fill(even)) for each in self.workloads(self.first_types) or ()]
        hours = self.cycle_s(np.array(loads), family.availability[list(self.first_types)]) / 3600
        needed = np.ceil(family.needed(hours))
        rough = min(np.maximum(needed, self.fewest(self.first_types)).sum(), most)
        return min(most, math.ceil(max(1.5 * rough, rough + len(self.stages))))

    @property
    def limited(self) -> bool:
        """Whether `max_machines` follows from the case's limits, and is no guess."""
        budget = self.settings.max_cost and self.family.prices.min() > 0
        return bool(budget or self.max_machines == bounds.max_machines(self.family))

    def fewest(self, types: Types) -> list[int]:
        return [owned or 1 for owned in self._stock(types)[1]]

    def _prices_and_owned(self, types: Types) -> tuple[list[float], list[int]]:
        return self.family.prices.take(types).tolist(), self.family.owned[
            self.stages, types
        ].tolist()

    def cost(self, types: Types, machines: Sequence[int], buffers: np.ndarray) -> float:
        prices, owned = self._stock(types)
        bought = sum(map(operator.mul, prices, map(operator.sub, machines, owned)))
        places = sum(buffers.tolist()) - self._owned_places
        return float(f"{bought + self.settings.buffer_cost * places:.12g}")

    def staff(self, types: Types, work: Sequence[float], total: int) -> list[int]:
        """About `total` machines, placed so that the greatest work a machine is least."""
        fewest, most = self.fewest(types), self.family.max_at_a_stage
        total = min(total, self.max_machines)
        sure = (total - sum(fewest)) / (sum(work) + 1e-9)
        machines = [min(max(int(w * sure), n), most) for w, n in zip(work, fewest, strict=True)]
        for _ in range(total - sum(machines)):
            strain = [w / n if n < most else -1 for w, n in zip(work, machines, strict=True)]
            machines[strain.index(max(strain))] += 1
        return machines

    def trim(self, types: Types, machines: list[int], work: Sequence[float]) -> Equipment | None:
        """Within the limits, by selling the machines with the least `work`."""
        pairs = zip(types, self._choices, strict=True)
        if not all(kind in choices for kind, choices in pairs) or not self.workloads(types):
            return None
        fewest, most = self.fewest(types), self.family.max_at_a_stage
        machines = [min(max(n, least), most) for n, least in zip(machines, fewest, strict=True)]
        least = self.family.least_buffers
        while sum(machines) > self.max_machines or not self._affords(types, machines, least):
            if not (spare := [s for s, n in enumerate(machines) if n > fewest[s]]):
                return None
            machines[min(spare, key=lambda stage: work[stage] / (machines[stage] - 1))] -= 1
        return types, tuple(machines)

    def trim_buffers(self, equipment: Equipment, buffers: np.ndarray) -> np.ndarray:
        """Within the limits, by taking places from the largest."""
        least = self.family.least_buffers
        buffers = np.minimum(np.maximum(buffers, least), self.settings.max_buffer)
        while not self._affords(*equipment, buffers):
            gap = np.where(buffers > least, buffers, -1).argmax()
            buffers[gap] -= 1 + (buffers[gap] - least[gap]) // 50
        return buffers

    def affordable_places(self, equipment: Equipment) -> float:
        """How many the budget leaves room for, beyond the least buffers."""
        settings, spent = self.settings, self.cost(*equipment, self.family.least_buffers)
        if not (settings.max_cost and settings.buffer_cost):
            return math.inf
        return max((settings.max_cost * (1 + 1e-10) - spent) // settings.buffer_cost, 0)

    def _affords(self, types: Types, machines: Sequence[int], buffers: np.ndarray) -> bool:
        return not self.settings.max_cost or self.settings.affords(
            self.cost(types, machines, buffers)
        )
