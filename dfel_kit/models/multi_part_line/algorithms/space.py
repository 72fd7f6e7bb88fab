"""The search's view of a family: which machine types will do, and what the limits allow."""

import functools
import math
import operator
from collections.abc import Iterable, Sequence

import numpy as np

from dfel_kit.buffered_lines.front_search.candidate import Candidate
from dfel_kit.buffered_lines.front_search.space import Equipment, Space, Types
from dfel_kit.buffered_lines.workload import Workload
from dfel_kit.core.design import Design
from dfel_kit.models.multi_part_line.algorithms import reporting
from dfel_kit.models.multi_part_line.analysis import bounds
from dfel_kit.models.multi_part_line.case import Family
from dfel_kit.search.archive import Plan
from dfel_kit.search.method import Search

_THRIFT = 12  # a place that costs 6% more gets half the share of a task
_MAX_TRIES = 30_000  # partial choices of types, in the search for a first that will do
_MAX_CELLS = 4_000_000  # times of a task at a stage, in the workloads that are kept


class FamilySpace(Space):
    def __init__(self, family: Family) -> None:
        super().__init__(family.settings, family.types, family.stochastic)
        self.family, self.total_demand = family, family.total_demand
        self.installed_cost = family.installed_cost
        self.stages = np.arange(len(family.stages))
        self.size = self.stages.size * sum(len(part.tasks) + 50 for part in family.parts)
        self._kept = functools.lru_cache(max(_MAX_CELLS // self.size, 16))(self._workloads)
        self._possible = functools.lru_cache(50_000)(self._can_follow)
        self._choices = [set(row.nonzero()[0].tolist()) for row in family.choices]
        self._stock = functools.lru_cache(4096)(self._prices_and_owned)
        self._owned_places = int(family.owned_places.sum())
        #: Whether a search for types ran out of tries, so that finding none proves nothing.
        self.gave_up = False
        cheapest = np.argsort(family.prices / family.availability, kind="stable").tolist()
        #: Some types with which every task has a place, or None.
        self.first_types = self.types_by([cheapest] * len(self.stages), _MAX_TRIES)
        self.max_machines = self._max_machines()
        self.min_machines = min(bounds.fewest_machines(family), self.max_machines)

    def workloads(self, types: Types) -> list[Workload] | None:
        return self._kept(types)

    def _workloads(self, types: Types) -> list[Workload] | None:
        found = []
        for part in self.family.parts:
            times = np.where(part.reached, part.seconds[:, types], np.inf)
            found.append(Workload(part.precedence, times, self.settings.handling_time_s))
            if not found[-1].feasible:
                return None
        return found

    def variances(self, part: int, types: Types, allocation: np.ndarray) -> np.ndarray | None:
        if (given := self.family.parts[part].variances) is None:
            return None
        own = given[np.arange(len(allocation)), np.take(types, allocation)]
        return np.bincount(allocation, own, len(types))

    def least_buffers(self, types: Types) -> np.ndarray:
        return self.family.least_buffers

    def output(self, rates: np.ndarray) -> tuple[float, float]:
        return self.family.rate(rates), self.family.served(rates)

    def meets_demand(self, design: Design) -> bool:
        return reporting.meets_demand(design)

    def shortlist(self, search: Search) -> list[int]:
        return reporting.shortlist(self.family, search)

    def plan(self, line: Candidate) -> Plan:
        family, stages = self.family, len(line.types)
        tasks = {
            part.name: [
                [part.tasks[i] for i in at] for at in part.precedence.at_stations(where, stages)
            ]
            for part, where in zip(family.parts, line.allocations, strict=True)
        }
        sizes = zip(line.types, line.machines.tolist(), [*line.buffers.tolist(), 0], strict=True)
        return {
            "stations": [
                {
                    "machine": family.types[kind].name,
                    "machines": machines,
                    "buffer": buffer,
                    "tasks": {name: each[stage] for name, each in tasks.items()},
                }
                for stage, (kind, machines, buffer) in enumerate(sizes)
            ]
        }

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
        if family.settings.max_machines or self.first_types is None:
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
        while sum(machines) > self.max_machines or not self.affords(types, machines, least):
            if not (spare := [s for s, n in enumerate(machines) if n > fewest[s]]):
                return None
            machines[min(spare, key=lambda stage: work[stage] / (machines[stage] - 1))] -= 1
        return types, tuple(machines)
