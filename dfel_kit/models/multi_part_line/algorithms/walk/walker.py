"""Walks from candidates, and back to candidates."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dfel_kit.buffered_lines.front_search.candidate import Candidate
from dfel_kit.buffered_lines.front_search.space import Equipment
from dfel_kit.models.multi_part_line.algorithms.space import FamilySpace
from dfel_kit.models.multi_part_line.algorithms.walk import kernel
from dfel_kit.models.multi_part_line.algorithms.walk.arrays import arrays
from dfel_kit.models.multi_part_line.algorithms.walk.capacity_bound import blank_needs
from dfel_kit.models.multi_part_line.algorithms.walk.judging import Aim, Buffers

_VISITS = 1 << 16  # equipments that a walker can tell apart
_USUAL_SIZE = 10_000  # of a `FamilySpace`. A larger one gets shorter walks, so that Stop is heard.


@dataclass(frozen=True)
class Trail:
    """The lines that a walk judged. Their rates and scores are approximate."""

    start: Candidate
    buffers: np.ndarray
    lines: np.ndarray
    rates: np.ndarray
    costs: list[float]
    scores: list[float]

    def equipment(self, row: int) -> Equipment:
        stages = len(self.start.types)
        numbers = self.lines[row, : 2 * stages].tolist()
        return tuple(numbers[:stages]), tuple(numbers[stages:])

    def candidate(self, row: int) -> Candidate:
        space, equipment = self.start.space, self.equipment(row)
        ends = itertools.accumulate(map(len, self.start.allocations), initial=2 * len(equipment[0]))
        allocations = [self.lines[row, a:b].copy() for a, b in itertools.pairwise(ends)]
        buffers = space.trim_buffers(equipment, self.buffers)
        return Candidate(space, equipment, buffers, allocations).with_rates(self.rates[row].copy())


class Walker:
    """It remembers where it has been. One thread may use it at a time."""

    def __init__(self, space: FamilySpace) -> None:
        self.space, self._arrays = space, arrays(space)
        self._visits = np.zeros(_VISITS, np.int64)
        self._held = self._blank(), self._blank()

    def walk(
        self,
        start: Candidate,
        buffers: np.ndarray,
        front: Sequence[Candidate],
        steps: int,
        seed: int,
    ) -> Trail:
        """Look for lines above `front`, or if it is empty for the cheapest that will do."""
        space, now = self.space, self._held[0]
        steps = max(steps * _USUAL_SIZE // max(space.size, _USUAL_SIZE), min(steps, 8))
        np.concatenate([*start.equipment, *start.allocations], out=now.line)
        now.rates[:] = start.rates
        lines = np.empty((steps, len(now.line)), np.int64)
        rates, marks = np.empty((steps, len(now.rates))), np.empty((steps, 2))
        used = kernel.walk(
            *self._arrays, self._buffers(buffers), self._aim(front), *self._held, self._visits,
            seed, lines, rates, marks,
        )  # fmt: skip
        return Trail(start, buffers, lines, rates, *marks[:used].T.tolist())

    def _aim(self, front: Sequence[Candidate]) -> Aim:
        family = self.space.family
        paid = family.installed_cost + 1e-9 * (family.prices.max() + 1e-9)
        if not front:
            return Aim(np.array([0, 1e30]), np.array([paid, 1e30]), False)
        # Below the front's cheapest line, the rate falls in proportion to the cost.
        costs, rates = [each.cost for each in front], [each.rate for each in front]
        return Aim(np.array([-paid, *costs]), np.array([0, *rates]), True)

    def _buffers(self, wanted: np.ndarray) -> Buffers:
        family, price = self.space.family, float(self.space.settings.buffer_cost)
        least = family.least_buffers
        owned, fewest, most = (sum(each.tolist()) for each in (family.owned_places, least, wanted))
        costs = price * (fewest - owned), price * (most - fewest)
        return Buffers(least, wanted.astype(np.int64), *costs, np.empty(len(least)))

    def _blank(self) -> kernel.Held:
        tasks, shop, orders = self._arrays
        stages, parts = len(shop.bits), len(orders.demands)
        line = np.empty(2 * stages + len(tasks.order), np.int64)
        needs = blank_needs(tasks, shop)
        return kernel.Held(line, np.empty(stages), np.empty(parts), np.empty(parts), needs)
