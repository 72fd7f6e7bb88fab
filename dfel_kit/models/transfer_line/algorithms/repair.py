"""Fit the designs of an earlier result to a changed case."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from dfel_kit.buffered_lines.front_search.candidate import Candidate
from dfel_kit.core.design import Design
from dfel_kit.models.transfer_line.algorithms.space import RouteSpace
from dfel_kit.models.transfer_line.plan import Plan, Station

_SWEEPS = 100
_BETTER_BALANCE = 1.01  # less is no reason to give up loads that were tuned to be uneven


class Repair:
    """Makes an earlier design keep this case's rules, with as little change as it can."""

    def __init__(self, space: RouteSpace, seed: int) -> None:
        self.space, self.routes, self.part, self.seed = space, space.routes, space.part, seed
        self._setups = {each.name: number for number, each in enumerate(self.part.configurations)}
        self._layouts: dict[Hashable, Candidate | None] = {}  # many designs differ only in buffers

    def __call__(self, design: Design) -> Candidate | None:
        stations = Plan(**design.plan).stations
        key = tuple((each.configuration, each.machines, *each.operations) for each in stations)
        if key not in self._layouts:
            self._layouts[key] = self._layout(stations)
        layout = self._layouts[key]
        if layout is None:
            return None
        sizes = np.array([each.buffer for each in stations[:-1]] or [0])
        return self.space.fitted(layout.types, layout.machines, layout.allocations[0], sizes)

    def _layout(self, stations: list[Station]) -> Candidate | None:
        space, routes, part = self.space, self.routes, self.part
        stations = [each for each in stations if each.configuration in self._setups]
        wanted = tuple(self._setups[each.configuration] for each in stations)
        if (route := routes.repair(wanted)) is None:
            return None
        machines = np.resize([each.machines for each in stations] or [1], len(route))
        machines = machines.astype(np.int64).clip(1, routes.most_machines)
        at = {name: number for number, each in enumerate(stations) for name in each.operations}
        allocation = np.array([at.get(name, -1) for name in part.operations])
        workload, capacity = routes.workload(route), machines * space.machines_of(route).efficiency
        before, after = allocation[part.precedence.arcs.T]
        placed = route == wanted and allocation.min() >= 0 and (before <= after).all()
        if not (placed and workload.allowed[np.arange(len(allocation)), allocation].all()):
            order = part.precedence.decode(-allocation)  # as near to the earlier order as may be
            allocation = workload.fill(capacity, order)
        layout = space.candidate(route, machines, allocation, space.least_buffers(route))
        allocation = workload.balance(capacity, self.seed, allocation, _SWEEPS)
        balanced = space.candidate(route, machines, allocation, space.least_buffers(route))
        return balanced if balanced.rate > _BETTER_BALANCE * layout.rate else layout
