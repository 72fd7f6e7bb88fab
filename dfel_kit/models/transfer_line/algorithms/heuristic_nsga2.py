"""NSGA-II that screens its children and takes the median of three runs, as in the source paper."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator

import numpy as np

from dfel_kit.buffered_lines.rates import REPORTING_SEED
from dfel_kit.core.case import Case
from dfel_kit.core.objective import Floats
from dfel_kit.models.transfer_line.algorithms.genome import PriorityGenome
from dfel_kit.models.transfer_line.algorithms.machine_counts import unevenness
from dfel_kit.models.transfer_line.algorithms.options import (
    ScreeningOptions,
)
from dfel_kit.models.transfer_line.case import Part
from dfel_kit.search.evolution import evolve
from dfel_kit.search.method import Search, Step
from dfel_kit.throughput import Line
from dfel_kit.throughput.replication import Replication

_SCREENED_OUT = 1e6  # as a violation, so that any simulated design is preferred


def heuristic_nsga2(case: Case[Part], options: ScreeningOptions, search: Search) -> Iterator[Step]:
    genome = ScreenedGenome(case, options, search.rng)
    for step in evolve("nsga2", genome, options, search):
        if step.generation and step.population is not None:
            genome.survived(step.population)
            step = dataclasses.replace(step, record=dict(genome.counts))
        yield step


class ScreenedGenome(PriorityGenome):
    """It remembers the population, as the paper's screening must, so only this method uses it."""

    options: ScreeningOptions
    levelled = False

    def __init__(
        self, case: Case[Part], options: ScreeningOptions, rng: np.random.Generator
    ) -> None:
        super().__init__(case, options)
        self.counts = {"simulated": 0, "repeated": 0, "poor": 0}
        self.threshold = math.inf
        self._rng = rng
        # By objectives, since those are what the algorithm tells of its population.
        self._known: dict[tuple[float, ...], tuple[object, float]] = {}

    def survived(self, population: Floats) -> None:
        """Eq. 27: the threshold is the worst SQ in the population, once all of it is feasible."""
        self._known = {key: self._known[key] for key in map(tuple, population.tolist())}
        if len(population) >= self.options.population:
            self.threshold = max(sq for _, sq in self._known.values())

    def evaluate(self, genes: np.ndarray) -> tuple[Floats, Floats]:
        designs, rates, marks = self.designs(genes), [], []
        seen = {identity for identity, _ in self._known.values()}
        for design in designs:
            line = design.line(0)
            arrays = (line.machines, line.load_s.round(6), line.buffers)
            identity = (design.types, *(each.tobytes() for each in arrays))
            sq = unevenness(line.cycle_s * line.machines, line.machines, self.decoder.takts)
            verdict = "simulated"
            if self.options.prescreen:
                verdict = (
                    "repeated" if identity in seen else "poor" if sq > self.threshold else verdict
                )
            seen.add(identity)
            self.counts[verdict] += 1
            marks.append((identity, sq))
            rates.append(self._median(line) if verdict == "simulated" else 0.0)
        costs = [design.cost for design in designs]
        values, violation = self.judge(costs, rates)
        self._known |= dict(zip(map(tuple, values.tolist()), marks, strict=True))
        return values, np.where(values[:, 1] > 0, violation, _SCREENED_OUT)

    def _median(self, line: Line) -> float:
        """Plain runs on ever new random numbers, so a design can be lucky, as in the paper."""
        runs, parts = self.options.runs, self.options.run_parts
        warmup = min(200 + 5 * int(line.buffers.sum()), parts)
        run = Replication(line, int(self._rng.integers(REPORTING_SEED)), 0)
        exits = np.concatenate(list(run.make(warmup + runs * parts)))
        return float(np.median(3600 * parts / np.diff(exits[warmup - 1 :: parts])))
