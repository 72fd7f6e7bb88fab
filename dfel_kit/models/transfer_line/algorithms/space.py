"""The search's view of a part: its types are configurations, and a row of them is a route."""

from __future__ import annotations

import functools
import operator
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dfel_kit.buffered_lines.front_search.candidate import Candidate
from dfel_kit.buffered_lines.front_search.space import Space
from dfel_kit.buffered_lines.reporting import positions
from dfel_kit.buffered_lines.workload import Workload
from dfel_kit.core.design import Design
from dfel_kit.models.transfer_line import plan as plans
from dfel_kit.models.transfer_line.algorithms import scope
from dfel_kit.models.transfer_line.algorithms.routes import Route, Routes
from dfel_kit.models.transfer_line.case import Part
from dfel_kit.search.archive import Plan
from dfel_kit.search.method import Search

_PRICE_POWER = 4  # how strongly a lower price is preferred


class Machines(NamedTuple):
    """What a route's machine types give each station."""

    names: tuple[str, ...]
    prices: np.ndarray
    cheapness: np.ndarray  # among bottlenecks, the cheap machines are bought first
    efficiency: np.ndarray  # the share of a machine's time that goes into good parts


class RouteSpace(Space):
    may_idle = False

    def __init__(self, part: Part) -> None:
        machines = [each.machine for each in part.configurations]
        super().__init__(part.settings, machines, not part.steady)
        self.part, self.routes, self.total_demand = part, Routes(part), part.least_rate
        self.size = self.routes.usual_stations * (len(part.operations) + 50)
        self.machines_of = functools.lru_cache(20_000)(self._machines_of)
        self._prices, self._most_cost = [each.cost for each in machines], scope.most_cost(part)

    def _machines_of(self, route: Route) -> Machines:
        prices = np.array([self._prices[setup] for setup in route], dtype=float)
        cheapness = (prices / (prices.max() or 1) + 1e-3) ** -_PRICE_POWER
        efficiency = self.availability.take(route)
        efficiency *= (1 - self.settings.scrap) ** np.arange(len(route), 0, -1)
        names = tuple([self._machines[setup].name for setup in route])
        return Machines(names, prices, cheapness, efficiency)

    def candidate(
        self, route: Route, machines: np.ndarray, allocation: np.ndarray, buffers: np.ndarray
    ) -> Candidate:
        """Stations that got no operation are left out, and so are the last buffers."""
        used = np.bincount(allocation, minlength=len(route)) > 0
        if np.count_nonzero(used) < len(route):
            route = tuple(np.compress(used, route).tolist())
            machines, allocation = machines[used], (used.cumsum() - 1)[allocation]
        equipment, loads = (
            (route, tuple(machines.tolist())),
            np.bincount(allocation, self.part.seconds),
        )
        return Candidate(self, equipment, buffers[: len(route) - 1], [allocation], loads[None])

    def fitted(
        self, route: Route, machines: np.ndarray, allocation: np.ndarray, places: np.ndarray | int
    ) -> Candidate | None:
        """With as much of these buffers as the limits allow. None if the budget covers no line."""
        line = self.candidate(route, machines, allocation, self.least_buffers(route))
        if not self.settings.affords(line.cost):
            return None
        wanted = np.resize(places, len(line.buffers)) * self.stochastic
        return line.with_buffers(self.trim_buffers(line.equipment, wanted))

    def read(self, plan: Plan) -> Candidate:
        """The reverse of `plan`, for one that keeps the rules."""
        stations, part = plans.Plan(**plan).stations, self.part
        setups = {each.name: number for number, each in enumerate(part.configurations)}
        at = {name: number for number, each in enumerate(stations) for name in each.operations}
        return self.candidate(
            tuple(setups[each.configuration] for each in stations),
            np.array([each.machines for each in stations]),
            np.array([at[name] for name in part.operations]),
            np.array([each.buffer for each in stations if each.operations], np.int64),
        )

    def plan(self, line: Candidate) -> Plan:
        part = self.part
        work = part.precedence.at_stations(line.allocations[0], len(line.types))
        stations = zip(*line.equipment, [*line.buffers.tolist(), 0], work, strict=True)
        return {
            "stations": [
                {
                    "configuration": part.configurations[setup].name,
                    "machines": machines,
                    "buffer": buffer,
                    "operations": [part.operations[operation] for operation in operations],
                }
                for setup, machines, buffer, operations in stations
            ]
        }

    def workloads(self, types: Route) -> list[Workload]:
        return [self.routes.workload(types)]

    def variances(self, part: int, types: Route, allocation: np.ndarray) -> np.ndarray | None:
        return np.bincount(allocation, self.part.variances) if self.part.has_deviations else None

    def least_buffers(self, types: Route) -> np.ndarray:
        return np.full(len(types) - 1, self.settings.min_buffer)

    def cost(self, types: Route, machines: Sequence[int], buffers: np.ndarray) -> float:
        bought = sum(map(operator.mul, map(self._prices.__getitem__, types), machines))
        return plans.tidy(bought + self.settings.buffer_cost * sum(buffers.tolist()))

    def output(self, rates: np.ndarray) -> tuple[float, float]:
        return float(rates[0]), float(rates[0]) / max(self.total_demand, 1e-200)

    def meets_demand(self, design: Design) -> bool:
        return design.objectives["rate"] >= self.total_demand

    def shortlist(self, search: Search) -> list[int]:
        return positions(search)

    def most_cost(self, front: list[Candidate]) -> float:
        """The most to spend on machines. Without a budget it falls once the demand is met."""
        most, greatest = self._most_cost, self.part.greatest_rate
        if greatest and not self.settings.max_cost:
            enough = [
                each.machine_cost for each in front if each.rate >= greatest * (1 + self.margin)
            ]
            most = min(enough, default=most)
        return most * (1 + 1e-9)

    def in_scope(self, front: list[Candidate]) -> list[Candidate]:
        if self.settings.max_cost:
            return front
        most = self.most_cost(front)
        return [each for each in front if each.machine_cost <= most] or front[:1]
