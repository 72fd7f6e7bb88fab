"""An encoding with its operators: all that the genetic algorithms know of a kind."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from dfel_kit.core.objective import Floats
from dfel_kit.search.archive import Plan
from dfel_kit.search.method import Search, Step


class Genome(ABC):
    """Works on whole populations: 2-D arrays with a row of `size` genes for each design.

    Any gene-wise mix of two rows must be a row that `evaluate` accepts, since GMOEA crosses so.
    `evaluate` and `plan` depend on the row alone, never on what was evaluated before, since
    pymoo's algorithms call them in any order, and on copies of the genome.
    """

    size: int

    @abstractmethod
    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray: ...

    @abstractmethod
    def cross(
        self, mothers: np.ndarray, fathers: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Two children for each pair of rows."""

    @abstractmethod
    def mutate(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Every row changed a little. `genes` is a copy and may be changed in place."""

    @abstractmethod
    def evaluate(self, genes: np.ndarray) -> tuple[Floats, Floats]:
        """Finite objectives in their natural direction, and each row's violation: 0 if feasible."""

    @abstractmethod
    def plan(self, genes: np.ndarray) -> Plan:
        """One feasible row as a plan."""

    def encode(self, plan: Plan) -> np.ndarray | None:
        """A row that gives this plan, or one near it, for a warm start. None if there is none."""
        return None

    def first(self, count: int, search: Search, rng: np.random.Generator) -> np.ndarray:
        """The first population. A warm start fills up to half, and the rest keeps variety."""
        genes, starts = self.sample(count, rng), search.starts
        spread = np.linspace(0, len(starts) - 1, min(len(starts), count // 2)).round().astype(int)
        for index, position in enumerate(spread):
            if (row := self.encode(starts[position])) is not None:
                genes[index] = row
        return genes

    def polish(self, population: np.ndarray, search: Search) -> Iterator[Step]:
        """The kind's local search, from the archive and the last population.

        It runs only with `polish=True`, and counts each design that it tries in the evaluations.
        """
        search.notes.append("polish has no effect, since this kind has no local search.")
        yield from ()

    def measure(self, search: Search) -> Iterator[Step]:
        """Simulate the archived designs, where `evaluate` only estimates. It makes no design."""
        yield from ()

    def offer(self, genes: np.ndarray, search: Search) -> tuple[Floats, Floats]:
        """Evaluate, count the work, and archive what is feasible."""
        values, violation = self.evaluate(genes)
        search.evaluations += len(genes)
        feasible = violation <= 0
        search.archive.add(values[feasible], genes[feasible], self.plan)
        return values, violation
