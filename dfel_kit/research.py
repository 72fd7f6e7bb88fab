"""A case as a problem for pymoo's own `minimize`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from dfel_kit.core.case import Case
from dfel_kit.core.objective import signs
from dfel_kit.core.result import Result
from dfel_kit.loading import Source, load
from dfel_kit.search.kind import kind_of
from dfel_kit.search.method import Algorithm, Options, Search, Step
from dfel_kit.search.operators import GenomeProblem, operators
from dfel_kit.search.run import Run
from dfel_kit.solving import with_criteria
from dfel_kit.tables.faults import InputError, quoted


def pymoo_problem(case: Source, objectives: Any = None, constraints: Any = None) -> CaseProblem:
    """Turn a case of any kind into a problem for pymoo's `minimize`.

    Every objective is minimised, so a rate is negative. The problem declares no constraints, since
    some algorithms refuse them. A design that breaks a rule gets very poor objectives instead.

    Parameters
    ----------
    case : Case, or anything that `load` takes
        The design problem.
    objectives, constraints : dict, optional
        Your own, as for `solve`.

    Returns
    -------
    pymoo.core.problem.Problem
        Give its `operators` to the algorithm. Its `result` turns what pymoo found into a `Result`.

    Examples
    --------
    >>> import dfel_kit as dk
    >>> from pymoo.algorithms.moo.nsga2 import NSGA2
    >>> from pymoo.optimize import minimize
    >>> problem = dk.pymoo_problem("fms_small")
    >>> found = minimize(problem, NSGA2(20, **problem.operators), ("n_gen", 5), seed=1)
    >>> problem.result(found).algorithm
    'NSGA2'
    """
    return CaseProblem(with_criteria(load(case), objectives, constraints))


class CaseProblem(GenomeProblem):
    """A case for pymoo. `pymoo_problem` makes one."""

    def __init__(self, case: Case[Any]) -> None:
        kind = kind_of(case)
        self.case, self._options = case, kind.genetic_options()
        super().__init__(kind.encoding(case, self._options), signs(case.objectives), False)

    @property
    def operators(self) -> dict[str, Any]:
        """The kind's `sampling`, `crossover` and `mutation`, as keywords of a pymoo algorithm."""
        return operators(self._options.crossover, self._options.mutation)

    def result(self, found: Any) -> Result:
        """The best designs of pymoo's result and of its last population, checked and measured."""
        ran = getattr(found, "problem", None)
        if not isinstance(ran, CaseProblem) or ran.case != self.case or ran.n_obj != self.n_obj:
            raise InputError(f"{quoted(found)} is not what minimize gave for this problem.")
        groups = (found.opt, found.pop, found.archive)
        rows = self.rows(
            np.vstack([each.get("X") for each in groups if each is not None and len(each)])
        )

        def method(_: Case[Any], __: Options, search: Search) -> Iterator[Step]:
            self.genome.offer(rows, search)
            yield from self.genome.measure(search)

        name, seed = type(found.algorithm).__name__, found.algorithm.seed
        run = Run(self.case, Algorithm(name, name, "", Options, method), Options(), seed or 0, None)
        result = run.advance()
        unseeded = ("minimize had no seed, so this run cannot be repeated.",) * (seed is None)
        return replace(
            result,
            evaluations=found.algorithm.evaluator.n_eval,
            generations=found.algorithm.n_gen - 1,
            seconds=round(found.exec_time + result.seconds, 3),
            notes=(*unseeded, *result.notes),
            records=(),
        )
