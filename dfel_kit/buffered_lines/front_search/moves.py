"""Ways to make a line from another. Its loads and buffers change alike in every kind."""

from __future__ import annotations

import random
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from dfel_kit.buffered_lines.front_search import tuning
from dfel_kit.buffered_lines.front_search.candidate import Candidate, RateOf
from dfel_kit.buffered_lines.front_search.space import Space

if TYPE_CHECKING:
    from dfel_kit.buffered_lines.front_search.local_search import LocalSearch

Job = Callable[["LocalSearch"], None]  # offers lines to the search that runs it


class Moves(ABC):
    """A kind adds the moves that change the stations and their machines. One thread uses them."""

    breadth: float  # a longer line or a wider front needs more steps
    patience = 0  # further rounds of steps, for as long as they pay

    def __init__(self, space: Space, seed: int) -> None:
        self.space, self.rng = space, random.Random(seed)  # quicker than numpy for single numbers
        self.generator = np.random.default_rng(seed)

    @abstractmethod
    def first_lines(self) -> list[Candidate]:
        """A few, at once. None if the limits leave no line."""

    @abstractmethod
    def starts(self, local: LocalSearch) -> list[Job]:
        """Jobs that try the kind's best guesses, the likeliest first."""

    @abstractmethod
    def sizes(self, local: LocalSearch) -> list[Job]:
        """Jobs that give the best lines so far every other number of machines."""

    @abstractmethod
    def roam(self, local: LocalSearch, reach: float = 1.0) -> None:
        """Offer lines with other machines than those of the front. `reach` scales the work."""

    def rebuffer(self, parent: Candidate) -> np.ndarray | None:
        """The parent's buffers with a place more, a place less, or a place moved."""
        buffers = parent.buffers.copy()
        for change in self.rng.choice(((1,), (-1,), (1, -1))) if len(buffers) else ():
            buffers[self.rng.randrange(len(buffers))] += change
        buffers = self.space.trim_buffers(parent.equipment, buffers)
        return buffers if (buffers != parent.buffers).any() else None

    def evened(self, line: Candidate) -> Candidate:
        """Anneal each part longer, and keep what raises its ceiling. No rate is estimated."""
        trial = Candidate(self.space, line.equipment, line.buffers, self._annealed(line, 0))
        if (higher := trial.ceilings > line.ceilings).all() or not higher.any():
            return trial if higher[0] else line
        allocations = [(trial if up else line).allocations[n] for n, up in enumerate(higher)]
        return Candidate(self.space, line.equipment, line.buffers, allocations)

    def rebalance(self, line: Candidate, rate_of: RateOf, skew: float) -> Candidate:
        """Anneal each part longer, towards loads that are uneven by `skew`; keep what gains."""
        for part, allocation in enumerate(self._annealed(line, skew)):
            line = line.improved(part, allocation, rate_of)
        return line

    def _annealed(self, line: Candidate, skew: float) -> list[np.ndarray]:
        found, workloads = [], self.space.workloads(line.types) or ()
        for start, workload in zip(line.allocations, workloads, strict=True):
            sweeps = min(max(tuning.LONG_MOVES // len(start), tuning.SWEEPS), tuning.MAX_SWEEPS)
            heat, aim = self.rng.choice((tuning.HEAT, 1.0)), self.aim(line.capacity, skew)
            allocation = workload.balance(aim, self.seed(), start, sweeps, heat)
            found.append(allocation if line.allows(allocation) else start)
        return found

    def aim(self, capacity: np.ndarray, skew: float) -> np.ndarray:
        shares = self.space.shares(capacity)
        return shares * self.generator.lognormal(0, skew, len(shares)) if skew else shares

    def seed(self) -> int:
        return self.rng.getrandbits(30)
