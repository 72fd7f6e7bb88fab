"""A genome dressed as pymoo's problem and operators."""

from __future__ import annotations

import zlib
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from pymoo.config import Config
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling

from dfel_kit.core.objective import Floats
from dfel_kit.search.genome import Genome
from dfel_kit.tables.faults import InputError

Config.warnings["not_compiled"] = False  # it would print into the user's notebook
Judging = Callable[[np.ndarray], tuple[Floats, Floats]]
_SAMPLE = 30  # rows, from which the size of each objective is taken
_PENALTY = 10  # spans of each objective


class GenomeProblem(Problem):
    """Less is better in each objective. Unless it is `constrained`, a design that breaks a rule
    gets objectives far beyond any other's, the further the worse it breaks them."""

    def __init__(self, genome: Genome, signs: Floats, constrained: bool) -> None:
        super().__init__(n_var=genome.size, n_obj=len(signs), n_ieq_constr=int(constrained))
        self.genome, self.signs = genome, signs
        self.judge: Judging = genome.evaluate
        self.first = genome.sample
        self.divisor: Floats | float = 1.0

    @cached_property
    def sample(self) -> np.ndarray:
        return self.genome.sample(_SAMPLE, np.random.default_rng(0))

    @cached_property
    def box(self) -> tuple[Floats, Floats]:
        """The worst value and the span of each objective among random designs."""
        values, violation = self.genome.evaluate(self.sample)
        points = (values[violation <= 0] if (violation <= 0).sum() > 1 else values) * self.signs
        worst, span = points.max(axis=0), np.ptp(points, axis=0)
        return worst, np.where(span > 0, span, np.maximum(abs(worst), 1.0))

    def penalised(self, points: Floats) -> np.ndarray:
        if self.n_ieq_constr:
            return np.zeros(len(points), dtype=bool)
        worst, span = self.box
        return np.asarray((points >= worst + span * _PENALTY).all(axis=1))

    def rows(self, genes: np.ndarray) -> np.ndarray:
        """pymoo's own operators make real numbers, which most genomes cannot take."""
        rows = np.asarray(genes).astype(self.sample.dtype)
        if not np.allclose(rows, genes):
            remedy = "Give the algorithm this problem's, as in NSGA2(**problem.operators)."
            raise InputError(f"pymoo's own operators do not suit these genes. {remedy}")
        return rows

    def _evaluate(self, genes: np.ndarray, out: dict[str, Any], *_: Any, **__: Any) -> None:
        values, violation = self.judge(self.rows(genes))
        points, violation = values * self.signs, np.maximum(violation, 0)[:, None]
        if self.n_ieq_constr:
            # NSGA-III settles equal violations by a draw that ignores the seed. So none are equal.
            marks = np.array([[zlib.crc32(row.tobytes())] for row in genes])
            out["G"] = violation * (1 + marks * 2.0**-60)
        elif violation.any():
            worst, span = self.box
            points = np.where(violation > 0, worst + span * _PENALTY * (1 + violation), points)
        out["F"] = points / self.divisor


class GenomeSampling(Sampling):
    def _do(self, problem: GenomeProblem, count: int, *_: Any, random_state: Any, **__: Any) -> Any:
        return problem.first(count, random_state)


class GenomeCrossover(Crossover):
    def __init__(self, chance: float) -> None:
        super().__init__(2, 2, prob=chance)

    def _do(self, problem: GenomeProblem, genes: Any, *_: Any, random_state: Any, **__: Any) -> Any:
        mothers, fathers = problem.rows(genes)
        return np.stack(problem.genome.cross(mothers, fathers, random_state))


class GenomeMutation(Mutation):
    def _do(self, problem: GenomeProblem, genes: Any, *_: Any, random_state: Any, **__: Any) -> Any:
        return problem.genome.mutate(problem.rows(genes), random_state)


def operators(crossover: float, mutation: float) -> dict[str, Any]:
    """The keywords of a pymoo algorithm, from the chances of crossing and of mutating."""
    return {
        "sampling": GenomeSampling(),
        "crossover": GenomeCrossover(crossover),
        "mutation": GenomeMutation(prob=mutation),
    }
