"""What the search must know of a kind: its work, its prices, its limits and its demand."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from dfel_kit.buffered_lines.equipment import LineSettings, MachineType, make_line, with_work
from dfel_kit.buffered_lines.front_search import tuning
from dfel_kit.buffered_lines.workload import Workload
from dfel_kit.core.design import Design
from dfel_kit.search.archive import Plan
from dfel_kit.search.method import Search
from dfel_kit.throughput import Line

if TYPE_CHECKING:
    from dfel_kit.buffered_lines.front_search.candidate import Candidate

Types = tuple[int, ...]  # what stands at each station: a machine type, or a configuration
Equipment = tuple[Types, tuple[int, ...]]  # and how many machines each station has


class Space(ABC):
    """`machines` has the machine of each type. A kind may leave the number of stations open."""

    total_demand: float  # parts an hour
    size: int  # stations times tasks, as a measure of the work of one balance
    installed_cost = 0.0
    may_idle = True  # whether a station may have no work for a part

    def __init__(
        self, settings: LineSettings, machines: Sequence[MachineType], stochastic: bool
    ) -> None:
        self.settings, self._machines, self.stochastic = settings, machines, stochastic
        self.margin = tuning.MARGIN if stochastic else -1e-9
        self.availability = np.array([each.availability for each in machines])
        self._reliability = np.array([(each.mttf_h, each.mttr_h) for each in machines]).T
        self._blanks: dict[int, Line] = {}

    @abstractmethod
    def workloads(self, types: Types) -> list[Workload] | None:
        """One for each part. None if some task has no place."""

    @abstractmethod
    def variances(self, part: int, types: Types, allocation: np.ndarray) -> np.ndarray | None:
        """Of each station's time, if the tasks give any."""

    @abstractmethod
    def least_buffers(self, types: Types) -> np.ndarray: ...

    @abstractmethod
    def cost(self, types: Types, machines: Sequence[int], buffers: np.ndarray) -> float: ...

    @abstractmethod
    def output(self, rates: np.ndarray) -> tuple[float, float]:
        """From the parts' own rates: the objective, and the share of every demand that is met."""

    @abstractmethod
    def plan(self, line: Candidate) -> Plan: ...

    @abstractmethod
    def meets_demand(self, design: Design) -> bool:
        """The verdict on a design that has been simulated."""

    @abstractmethod
    def shortlist(self, search: Search) -> list[int]:
        """The positions in the archive that are simulated at length, and so reach the user."""

    def in_scope(self, front: list[Candidate]) -> list[Candidate]:
        """A front, less the dear lines that nobody asked for."""
        return front

    def line(
        self, types: Types, work: np.ndarray, variance: np.ndarray | None, **sizes: np.ndarray
    ) -> Line:
        """For the throughput engine. `sizes` are the machines and the buffers."""
        if (count := len(types)) not in self._blanks:
            machines = [self._machines[0]] * count
            self._blanks[count] = make_line(self.settings, machines, [1e-3] * count, 1, 0)
        mttf, mttr = self._reliability.take(types, axis=1)
        blank = self._blanks[count]
        return with_work(blank, self.settings, work, variance, mttf_h=mttf, mttr_h=mttr, **sizes)

    def cycle_s(self, work: np.ndarray, capacity: np.ndarray) -> np.ndarray:
        """The seconds between good parts that each station allows alone, along a row."""
        cycles = self.settings.load_s(work) / capacity
        if scrap := self.settings.scrap:
            cycles /= (1 - scrap) ** (work[..., ::-1] > 0).cumsum(axis=-1)[..., ::-1]
        return cycles

    def shares(self, capacity: np.ndarray) -> np.ndarray:
        """What the loads should be in proportion to. Early stations also work on later scrap."""
        scrap = self.settings.scrap
        return capacity / (1 - scrap) ** np.arange(len(capacity)) if scrap else capacity

    def trim_buffers(self, equipment: Equipment, buffers: np.ndarray | int) -> np.ndarray:
        """Within the limits, by taking places from the largest. One number stands for all gaps.

        The budget must cover the equipment with its least buffers.
        """
        least = self.least_buffers(equipment[0])
        sizes: np.ndarray = np.minimum(np.maximum(buffers, least), self.settings.max_buffer)
        while not self.affords(*equipment, sizes):
            gap = np.where(sizes > least, sizes, -1).argmax()
            sizes[gap] -= 1 + (sizes[gap] - least[gap]) // 50
        return sizes

    def affords(self, types: Types, machines: Sequence[int], buffers: np.ndarray) -> bool:
        settings = self.settings
        return not settings.max_cost or settings.affords(self.cost(types, machines, buffers))
