"""The paper's priority coding: five rows of keys, which always decode to a valid line."""

from __future__ import annotations

import functools
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from dfel_kit.buffered_lines.front_search.candidate import Candidate
from dfel_kit.buffered_lines.front_search.polishing import polish
from dfel_kit.buffered_lines.rates import estimator
from dfel_kit.buffered_lines.reporting import remeasure
from dfel_kit.core.case import Case
from dfel_kit.core.objective import Floats
from dfel_kit.models.transfer_line.algorithms.decoding import Decoder
from dfel_kit.models.transfer_line.algorithms.moves import RouteMoves
from dfel_kit.models.transfer_line.algorithms.options import LineOptions
from dfel_kit.models.transfer_line.algorithms.space import RouteSpace
from dfel_kit.models.transfer_line.case import Part
from dfel_kit.models.transfer_line.plan import tidy
from dfel_kit.search.archive import Plan
from dfel_kit.search.genome import Genome
from dfel_kit.search.method import Search, Step


class PriorityGenome(Genome):
    """`Decoder` tells what the keys mean."""

    levelled = True

    def __init__(self, case: Case[Part], options: LineOptions) -> None:
        self.case, self.part, self.options = case, case.data, options
        self.space = RouteSpace(case.data)
        self.decoder = Decoder(self.space, options.demand_counts, self.levelled)
        self.size, self._rows = self.decoder.size, self.decoder.rows
        self._estimate = estimator()

    def __reduce__(self) -> tuple[type, tuple[Case[Part], LineOptions]]:
        return type(self), (self.case, self.options)  # all else is a cache

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        return rng.random((count, self.size))

    def cross(
        self, mothers: np.ndarray, fathers: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """One cut in each row of keys."""
        swap = np.zeros(mothers.shape, dtype=bool)
        for row in self._rows:
            cuts = rng.integers(row.start, row.stop + 1, size=(len(mothers), 1))
            swap[:, row] = np.arange(row.start, row.stop) >= cuts
        return np.where(swap, fathers, mothers), np.where(swap, mothers, fathers)

    def mutate(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Each key is drawn anew with the chance `gene_rate`, and one in a random row surely."""
        anew = rng.random(genes.shape) < self.options.gene_rate
        spans = np.array([(row.start, row.stop) for row in self._rows if row.stop > row.start])
        anew[np.arange(len(genes)), rng.integers(*rng.choice(spans, len(genes)).T)] = True
        return np.where(anew, rng.random(genes.shape), genes)

    def evaluate(self, genes: np.ndarray) -> tuple[Floats, Floats]:
        """A line whose ceiling misses the demand needs no estimate: it is judged by that."""
        lines = self.decoder.decode(genes)
        rates = [line.ceiling for line in lines]
        for row, line in enumerate(lines):
            if line.ceiling >= self.part.least_rate:
                rates[row] = self._estimate(self.decoder.design(line).line(0))
        return self.judge([tidy(line.cost) for line in lines], rates)

    def judge(self, costs: ArrayLike, rates: ArrayLike) -> tuple[Floats, Floats]:
        """The objectives, and by what share each design misses the demand, budget or length."""
        values = np.column_stack([costs, rates])
        settings, least = self.part.settings, self.part.least_rate
        violation = np.maximum(1 - values[:, 1] / least, 0) if least else np.zeros(len(values))
        if settings.max_cost:
            violation += np.maximum(values[:, 0] / settings.max_cost - 1 - 1e-10, 0)
        return values, violation + (not self.space.routes.exist)

    def designs(self, genes: np.ndarray) -> list[Candidate]:
        return [self.decoder.design(line) for line in self.decoder.decode(genes)]

    def plan(self, genes: np.ndarray) -> Plan:
        return self.designs(genes[None])[0].plan()

    def encode(self, plan: Plan) -> np.ndarray | None:
        return self.decoder.encode(self.space.read(plan))

    def polish(self, population: np.ndarray, search: Search) -> Iterator[Step]:
        lines = [self.space.read(entry.plan()) for entry in search.archive.entries]
        if self.space.routes.exist:
            lines += [
                each for each in self.designs(population) if self.part.settings.affords(each.cost)
            ]
        return polish(functools.partial(RouteMoves, self.space), lines, self._estimate, search)

    def measure(self, search: Search) -> Iterator[Step]:
        return remeasure(self.case, search)
