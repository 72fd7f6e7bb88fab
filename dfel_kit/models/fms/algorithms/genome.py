"""The paper's encoding: a gene for each step, which holds its machine."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from dfel_kit.models.fms.algorithms.arrays import options, score
from dfel_kit.models.fms.case import Fms
from dfel_kit.models.fms.plan import plan_of, routing_of
from dfel_kit.search.archive import Entry, Plan
from dfel_kit.search.genome import Genome
from dfel_kit.search.method import Search, Step
from dfel_kit.search.options import GeneticOptions
from dfel_kit.tables.settings import setting

_NEIGHBOURS = 200  # of one design, in the local search
_REROUTED = 0.8  # the share of the mutations; the others move one step
_PRICE_SPREAD = 1.5  # of the logarithm of the price of tools
_BALANCES = (0.003, 10)  # the least and greatest weight of imbalance, for a step of mean work


class RoutingOptions(GeneticOptions):
    gene_mutation: float = setting(
        0.0, "Mutation a step", "The chance that each step of a mutated child is drawn anew. "
        "At 0, a run of steps is routed again instead.", ge=0, le=1, slider=(0, 0.2, 0.005),
    )  # fmt: skip


class RoutingGenome(Genome):
    def __init__(self, fms: Fms, gene_mutation: float = 0.0) -> None:
        self.fms, self.gene_mutation = fms, gene_mutation
        self.machines, self.counts = options(fms.arrays)
        self.size = len(self.counts)

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        picks = rng.integers(self.counts, size=(count, self.size))
        return self.machines[np.arange(self.size), picks].astype(np.int16)

    def cross(
        self, mothers: np.ndarray, fathers: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Two-point crossover, which keeps most routes whole."""
        cuts = rng.integers(self.size + 1, size=(2, len(mothers), 1))
        between = (np.arange(self.size) < cuts[0]) ^ (np.arange(self.size) < cuts[1])
        return np.where(between, fathers, mothers), np.where(between, mothers, fathers)

    def mutate(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        parents = genes.copy()
        if self.gene_mutation:
            drawn = rng.random(genes.shape) < self.gene_mutation
            rows, steps = np.nonzero(drawn)
            genes[rows, steps] = self.machines[steps, rng.integers(self.counts[steps])]
            changed = drawn.any(axis=1)
        else:
            rows = np.flatnonzero(rng.random(len(genes)) < _REROUTED)
            genes[rows] = self._rerouted(genes[rows], rng)
            changed = (genes != parents).any(axis=1)
        rows, flexible = np.flatnonzero(~changed), np.flatnonzero(self.counts > 1)
        if len(flexible):
            steps = rng.choice(flexible, len(rows))
            last = self.counts[steps] - 1
            others = self.machines[steps, rng.integers(last)]
            same = others == genes[rows, steps]
            genes[rows, steps] = np.where(same, self.machines[steps, last], others)
        return genes

    def _rerouted(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Each row has weights of its own, on scales that come from the case."""
        from dfel_kit.models.fms.algorithms.rerouting import reroute

        arrays, count = self.fms.arrays, len(genes)
        work, tool = arrays.work[arrays.allowed], arrays.tool[arrays.allowed]
        dearness = rng.lognormal(0, _PRICE_SPREAD, count)
        prices = dearness * (work.std() or 1.0) / (tool.std() or 1.0)
        least, most = np.log(_BALANCES)
        balances = np.exp(rng.uniform(least, most, count)) * dearness**0.5
        runs = rng.integers(self.size, size=(count, 2)) + np.array([0, 1])
        routings = genes.astype(np.int64)
        reroute(arrays, routings, runs, prices, balances / (work.mean() or 1.0))
        return routings

    def evaluate(self, genes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return score(self.fms.arrays, genes), np.zeros(len(genes))

    def plan(self, genes: np.ndarray) -> Plan:
        return plan_of(self.fms, genes.tolist())

    def encode(self, plan: Plan) -> np.ndarray:
        return np.array(routing_of(self.fms, plan["routes"]), dtype=np.int16)

    def polish(self, population: np.ndarray, search: Search) -> Iterator[Step]:
        """Pareto local search: move single steps of archived designs, for as many evaluations
        again as the generations took.
        """
        most, seen = 2 * search.evaluations, set[Entry]()
        steps, machines = self.fms.arrays.allowed.nonzero()
        while search.evaluations < most:
            if not (waiting := [each for each in search.archive.entries if each not in seen]):
                return
            seen.add(entry := waiting[search.rng.integers(len(waiting))])
            centre = self.encode(entry.plan())
            moves = search.rng.permutation(np.flatnonzero(centre[steps] != machines))[:_NEIGHBOURS]
            neighbours = np.tile(centre, (len(moves), 1))
            neighbours[np.arange(len(moves)), steps[moves]] = machines[moves]
            self.offer(neighbours, search)
            yield Step(1.0)
