"""A genome dressed as pymoo's problem and operators."""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling
from pymoo.core.termination import NoTermination

from dfel_kit.search.genome import Genome
from dfel_kit.search.gmoea import GMOEA
from dfel_kit.search.method import Search
from dfel_kit.search.options import GeneticOptions
from dfel_kit.search.spea import SPEA

_BATCH = 1_000
_GRACE_SECONDS = 0.5


class _OverdueError(Exception):
    """The run must stop within a very large generation. It takes that one again if it goes on."""


class GenomeProblem(Problem):
    """Every evaluation reaches the archive, the trials inside a crossover too."""

    def __init__(self, genome: Genome, search: Search) -> None:
        super().__init__(n_var=genome.size, n_obj=len(search.archive.signs), n_ieq_constr=1)
        self.genome, self.search = genome, search
        self.began = time.perf_counter()  # of the generation

    def _evaluate(self, genes: np.ndarray, out: dict[str, Any], *_: Any, **__: Any) -> None:
        parts = []
        for start in range(0, len(genes), _BATCH):
            # A generation of one batch is never given up, since the next try would differ.
            if start and self.search.stopping and time.perf_counter() - self.began > _GRACE_SECONDS:
                raise _OverdueError
            parts.append(self.genome.offer(genes[start : start + _BATCH], self.search))
        values, violation = map(np.concatenate, zip(*parts, strict=True))
        out["F"], out["G"] = values * self.search.archive.signs, violation[:, None]


class GenomeSampling(Sampling):
    def _do(self, problem: GenomeProblem, count: int, *_: Any, random_state: Any, **__: Any) -> Any:
        return problem.genome.first(count, problem.search, random_state)


class GenomeCrossover(Crossover):
    def __init__(self, chance: float) -> None:
        super().__init__(2, 2, prob=chance)

    def _do(self, problem: GenomeProblem, genes: Any, *_: Any, random_state: Any, **__: Any) -> Any:
        return np.stack(problem.genome.cross(genes[0].copy(), genes[1].copy(), random_state))


class GenomeMutation(Mutation):
    def _do(self, problem: GenomeProblem, genes: Any, *_: Any, random_state: Any, **__: Any) -> Any:
        return problem.genome.mutate(genes.copy(), random_state)


class AskAndTell:
    """GMOEA or SPEA on a genome, a generation at a time."""

    def __init__(self, name: str, genome: Genome, options: GeneticOptions, search: Search) -> None:
        own = options.model_dump(include={"elite_size", "selection_rate", "factors", "clearing"})
        own |= {"sampling": GenomeSampling(), "mutation": GenomeMutation(prob=options.mutation)}
        self._algorithm = (
            GMOEA(options.population, crossover_rate=options.crossover, **own)
            if name == "gmoea"
            else SPEA(options.population, crossover=GenomeCrossover(options.crossover), **own)
        )
        self._problem = GenomeProblem(genome, search)
        self._algorithm.setup(self._problem, seed=search.seed, termination=NoTermination())

    def generation(self) -> Iterator[None]:
        algorithm = self._algorithm
        while True:
            self._problem.began = time.perf_counter()
            try:
                children = algorithm.ask()
                algorithm.evaluator.eval(self._problem, children, algorithm=algorithm)
                break
            except _OverdueError:
                yield
        yield
        algorithm.tell(infills=children)
        self.genes, self.points, violation = algorithm.pop.get("X", "F", "G")
        self.violation = violation[:, 0]
