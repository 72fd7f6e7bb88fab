"""A line as the searches hold it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from dfel_kit.buffered_lines.front_search.space import Equipment, Space
from dfel_kit.search.archive import Plan
from dfel_kit.throughput import Line

RateOf = Callable[[Line], float]


class Candidate:
    """It is never changed. `rates` are estimates, or else the ceilings."""

    def __init__(
        self,
        space: Space,
        equipment: Equipment,
        buffers: np.ndarray,
        allocations: Sequence[np.ndarray],
        loads: np.ndarray | None = None,
    ) -> None:
        self.space, self.equipment, self.buffers = space, equipment, buffers
        self.types, self.machines = equipment[0], np.array(equipment[1])
        self.allocations = tuple(allocations)  # for each part, each task's station
        if loads is None:
            pairs = zip(space.workloads(self.types) or (), allocations, strict=True)
            loads = np.array([workload.loads(allocation) for workload, allocation in pairs])
        self.loads = loads  # [part, station], in seconds, without handling
        self.capacity = self.machines * space.availability.take(self.types)
        self.ceilings = 3600 / space.cycle_s(loads, self.capacity).max(axis=1)
        self.cost = space.cost(*equipment, buffers)
        self._judge(self.ceilings)

    def _judge(self, rates: np.ndarray) -> None:
        space, margin = self.space, self.space.margin
        self.rates, (self.rate, self.served) = rates, space.output(rates)
        self.ratio = (self.cost + space.installed_cost) / self.rate
        #: It meets every demand, even if the estimate is out.
        self.safe = self.served >= 1 + margin
        #: It is so near a demand that only the long simulation can tell.
        self.borderline = not self.safe and self.served >= 1 - margin
        #: The rate if safe, and else what is served of the demand, which is always less.
        self.score = self.rate if self.safe else self.served * space.total_demand

    def with_rates(self, rates: np.ndarray) -> Candidate:
        other = object.__new__(Candidate)
        other.__dict__ = vars(self).copy()
        other._judge(rates)
        return other

    def with_buffers(self, buffers: np.ndarray) -> Candidate:
        other = object.__new__(Candidate)
        cost = self.space.cost(*self.equipment, buffers)
        other.__dict__ = vars(self) | {"buffers": buffers, "cost": cost}
        other._judge(self.ceilings)
        return other

    def rated(self, rate_of: RateOf) -> Candidate:
        return self.with_rates(np.array([rate_of(self.line(n)) for n in range(len(self.loads))]))

    def line(self, part: int) -> Line:
        variances = self.space.variances(part, self.types, self.allocations[part])
        sizes = {"machines": self.machines, "buffers": self.buffers}
        return self.space.line(self.types, self.loads[part], variances, **sizes)

    def allows(self, allocation: np.ndarray) -> bool:
        return self.space.may_idle or bool(np.bincount(allocation, minlength=len(self.types)).all())

    def improved(self, part: int, allocation: np.ndarray, rate_of: RateOf) -> Candidate:
        """With that allocation of one part's tasks if it is quicker, or else as it is."""
        if not self.allows(allocation):
            return self
        allocations, rates = list(self.allocations), self.rates.copy()
        allocations[part] = allocation
        trial = Candidate(self.space, self.equipment, self.buffers, allocations)
        if trial.ceilings[part] <= rates[part] or (trial.loads == self.loads).all():
            return self
        rates[part] = rate_of(trial.line(part))
        return trial.with_rates(rates) if rates[part] > self.rates[part] else self

    @cached_property
    def machine_cost(self) -> float:
        return self.space.cost(*self.equipment, self.buffers[:0])

    @cached_property
    def busy(self) -> list[float]:
        """The machines that each station keeps at work, for the part that keeps the most."""
        return ((self.loads * self.ceilings[:, None]).max(axis=0) / 3600).tolist()

    def plan(self) -> Plan:
        return self.space.plan(self)
