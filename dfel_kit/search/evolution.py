"""The common genetic algorithms, a generation at a time."""

from __future__ import annotations

import itertools
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dfel_kit.core.result import POLISHING
from dfel_kit.search.genome import Genome
from dfel_kit.search.method import Search, Step
from dfel_kit.search.options import GeneticOptions
from dfel_kit.search.pymoo_algorithms import AskAndTell, by_name, own_copy

_STEP_SECONDS = 0.2


def evolve(
    algorithm: Any, genome: Genome, options: GeneticOptions, search: Search
) -> Iterator[Step]:
    """Runs `options.generations`, then as many again each time that it is continued.

    `algorithm` is a name, or an object of pymoo's.
    """
    named = isinstance(algorithm, str)
    made = by_name(algorithm, options, search) if named else own_copy(algorithm, search)
    population = AskAndTell(made, genome, options, search)
    for last in itertools.count(options.generations, options.generations):
        before = search.evaluations
        for done in range(1, options.generations + 1):
            message = f"Generation {last - options.generations + done} of {last}"
            due = time.perf_counter() + _STEP_SECONDS
            for _ in population.generation():
                if time.perf_counter() > due:
                    yield Step((done - 1) / options.generations, message)
                    due = time.perf_counter() + _STEP_SECONDS
            values = population.points[population.violation <= 0] * search.archive.signs
            yield Step(done / options.generations, message, values, generation=True)
            if done < options.generations and capped(options, search, before, done):
                break
        if options.polish:
            yield from polishing(genome.polish(population.genes, search))
        yield from genome.measure(search)
        yield Step(1.0, message, values, done=True)


def capped(options: GeneticOptions, search: Search, before: int, generations: int) -> bool:
    """Whether the evaluations since `before` have reached the cap. If so, the result says it."""
    spent, most = search.evaluations - before, options.max_evaluations
    if most is None or spent < most:
        return False
    search.notes.append(
        f"The generations ended at max_evaluations={most}: after {generations} of "
        f"{options.generations}, with {spent:,} evaluations."
    )
    return True


def polishing(steps: Iterator[Step]) -> Iterator[Step]:
    for step in itertools.chain(steps, [Step(1.0)]):  # the last records what it reached
        yield replace(
            step, message="Polishing by local search", record={**step.record, POLISHING: 1}
        )
