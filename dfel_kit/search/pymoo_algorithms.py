"""pymoo's algorithms on a genome, a generation at a time: by name, or as a user's own object."""

from __future__ import annotations

import copy
import math
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.algorithms.moo.spea2 import SPEA2
from pymoo.core.algorithm import Algorithm
from pymoo.core.duplicate import DefaultDuplicateElimination, DuplicateElimination
from pymoo.core.initialization import Initialization
from pymoo.core.mating import Mating
from pymoo.termination.max_gen import MaximumGenerationTermination
from pymoo.util.ref_dirs import get_reference_directions

from dfel_kit.core.objective import Floats
from dfel_kit.search.elitist import ElitistAlgorithm
from dfel_kit.search.genome import Genome
from dfel_kit.search.gmoea import GMOEA
from dfel_kit.search.method import Search
from dfel_kit.search.operators import GenomeCrossover, GenomeMutation, GenomeProblem, operators
from dfel_kit.search.options import GeneticOptions
from dfel_kit.search.spea import SPEA
from dfel_kit.search.spea2 import LeanSurvival
from dfel_kit.tables.faults import InputError, quoted

_BATCH = 1_000
_GRACE_SECONDS = 0.5
_UNCONSTRAINED = {"MOEAD", "DNSGA2", "KGB"}  # these refuse a problem with constraints
_MATING_ROUNDS = 5  # to replace children that are duplicates; a small case soon has no others
_LEVELS = 256  # values of each gene, for an algorithm that needs real numbers


class _OverdueError(Exception):
    """The run must stop within a very large generation. It takes that one again if it goes on."""


def check(algorithm: Any, objectives: int) -> None:
    """Refuse what is no multi-objective algorithm of pymoo's that is ready for this case."""
    name = type(algorithm).__name__
    if not isinstance(algorithm, Algorithm):
        call = isinstance(algorithm, type) and issubclass(algorithm, Algorithm)
        remedy = f"Call it: {algorithm.__name__}()." if call else "Give a name, or one of pymoo's."
        raise InputError(f"{quoted(algorithm)} is no algorithm. {remedy}")
    if type(algorithm).__module__.startswith("pymoo.algorithms.soo"):
        raise InputError(f"{name} is for one objective. Take one from pymoo.algorithms.moo.")
    if algorithm.problem is not None:
        raise InputError(f"This {name} has been set up for another problem. Make a new one.")
    survival = getattr(algorithm, "survival", None)
    for owner, what in ((algorithm, "ref_dirs"), (survival, "ref_points")):
        points = getattr(owner, what, None)
        if points is not None and np.shape(points)[-1] != objectives:
            raise InputError(
                f"The {what} of {name} are for {np.shape(points)[-1]} objectives, and this case "
                f"has {objectives}, your own included. Make them for {objectives}."
            )


def crosses(algorithm: Algorithm) -> bool:
    """Whether it breeds by crossover and mutation, and not as a swarm or by differences."""
    return (
        isinstance(algorithm, ElitistAlgorithm) or type(getattr(algorithm, "mating", 0)) is Mating
    )


def chances(algorithm: Algorithm) -> dict[str, float]:
    """Those that its operators have, where they came from `pymoo_problem`."""
    owner = getattr(algorithm, "mating", algorithm)
    given = {name: getattr(owner, name, None) for name in ("crossover", "mutation")}
    ours = (GenomeCrossover, GenomeMutation)
    return {name: each.prob.value for name, each in given.items() if isinstance(each, ours)}


def by_name(name: str, options: GeneticOptions, search: Search) -> Algorithm:
    size, objectives = options.population, len(search.archive.signs)
    own = options.model_dump(include={"elite_size", "selection_rate", "factors", "clearing"})
    if name == "nsga2":
        return NSGA2(size)
    if name == "spea2":
        return SPEA2(size, survival=LeanSurvival())
    if name == "gmoea":
        return GMOEA(size, crossover_rate=options.crossover, **own)
    if name == "spea":
        return SPEA(size, **own)
    if name == "smsemoa":
        return SMSEMOA(size)
    parts = 1  # the finest even lattice of directions that the population can fill
    while math.comb(parts + objectives, objectives - 1) <= size:
        parts += 1
    directions = get_reference_directions("das-dennis", objectives, n_partitions=parts)
    if len(directions) > size or (name == "moead" and len(directions) < size):
        search.notes.append(
            f"The population is {len(directions)}, not {size}: one design for each of the evenly "
            f"spread directions among {objectives} objectives."
        )
    if name == "moead":
        return MOEAD(directions, n_neighbors=min(20, len(directions)))
    return NSGA3(directions, pop_size=max(size, len(directions)))


def own_copy(algorithm: Algorithm, search: Search) -> Algorithm:
    name = type(algorithm).__name__
    if not crosses(algorithm):
        search.notes.append(
            f"{name} works on real numbers. Each picks one of {_LEVELS} random values of its gene, "
            "so some designs are out of its reach."
        )
    elif len(chances(algorithm)) < 2:
        search.notes.append(f"{name} ran with this kind's sampling, crossover and mutation.")
    return copy.deepcopy(algorithm)


class _RealProblem(GenomeProblem):
    """Any gene-wise mix of rows is a row, so a real number may pick each gene from a sample."""

    def __init__(self, genome: Genome, search: Search) -> None:
        super().__init__(genome, search.archive.signs, constrained=False)
        self.xl, self.xu = np.zeros(genome.size), np.ones(genome.size)
        self._levels = np.sort(genome.first(_LEVELS, search, search.rng), axis=0)

    def rows(self, genes: np.ndarray) -> np.ndarray:
        levels = np.clip((genes * _LEVELS).astype(int), 0, _LEVELS - 1)
        return np.take_along_axis(self._levels, levels, axis=0)


class AskAndTell:
    """Every evaluation reaches the archive, the trials inside a crossover too."""

    def __init__(
        self, algorithm: Algorithm, genome: Genome, options: GeneticOptions, search: Search
    ) -> None:
        self._algorithm, self._genome, self._search = algorithm, genome, search
        self._began = math.inf  # of the generation
        constrained = not _UNCONSTRAINED & {each.__name__ for each in type(algorithm).__mro__}
        if crosses(algorithm):
            problem = GenomeProblem(genome, search.archive.signs, constrained)
            problem.first = lambda count, rng: genome.first(count, search, rng)
            _fit(algorithm, operators(options.crossover, options.mutation))
        else:
            problem = _RealProblem(genome, search)
        if isinstance(
            algorithm, MOEAD
        ):  # it weighs the objectives as they come, whatever their units
            problem.divisor = problem.box[1]
        problem.judge, self._problem = self._offer, problem
        # Some algorithms, such as RVEA, shift their aim as the last generation comes nearer.
        end = MaximumGenerationTermination(options.generations)
        algorithm.setup(problem, seed=search.seed, termination=end)

    def generation(self) -> Iterator[None]:
        algorithm, number = self._algorithm, self._algorithm.n_iter or 1
        while (algorithm.n_iter or 1) == number:  # MOEA/D asks for one design at a time
            self._began = time.perf_counter()
            try:
                children = algorithm.ask()
                if children is not None:
                    algorithm.evaluator.eval(self._problem, children, algorithm=algorithm)
            except _OverdueError:
                yield
                continue
            yield
            if children is None or not self._tell(children):  # None: each was a duplicate
                break
        genes, points, violation = algorithm.pop.get("X", "F", "CV")
        self.genes, self.points = self._problem.rows(genes), points * self._problem.divisor
        self.violation = violation[:, 0] + self._problem.penalised(self.points)

    def _tell(self, children: Any) -> bool:
        """Many algorithms divide by an objective's range, which is 0 where all designs agree."""
        try:
            with np.errstate(all="ignore"):
                self._algorithm.tell(infills=children)
        except ZeroDivisionError:
            self._search.notes.append(
                f"In some generations {type(self._algorithm).__name__} could not rank its designs, "
                "since they were too alike. It bred from the generation before."
            )
            return False
        return True

    def _offer(self, genes: np.ndarray) -> tuple[Floats, Floats]:
        parts = []
        for start in range(0, len(genes), _BATCH):
            # A generation of one batch is never given up, since the next try would differ.
            late = time.perf_counter() - self._began > _GRACE_SECONDS
            if start and late and self._search.stopping:
                raise _OverdueError
            parts.append(self._genome.offer(genes[start : start + _BATCH], self._search))
        values, violation = map(np.concatenate, zip(*parts, strict=True))
        return values, violation


def _fit(algorithm: Algorithm, ours: dict[str, Any]) -> None:
    if isinstance(algorithm, ElitistAlgorithm):
        for name, operator in ours.items():
            setattr(algorithm, name, operator)
    else:
        # A small case repeats itself, and some algorithms never end on a population that is short.
        algorithm.initialization = Initialization(ours["sampling"], repair=algorithm.repair)
        algorithm.mating.crossover, algorithm.mating.mutation = ours["crossover"], ours["mutation"]
        algorithm.mating.n_max_iterations = _MATING_ROUNDS
        if type(algorithm.mating.eliminate_duplicates) is DefaultDuplicateElimination:
            algorithm.mating.eliminate_duplicates = _EqualRows()


class _EqualRows(DuplicateElimination):
    """pymoo's default finds the same duplicates, but by the distance between every two rows."""

    def _do(self, pop: Any, other: Any, is_duplicate: np.ndarray) -> np.ndarray:
        seen = {each.X.tobytes() for each in other} if other is not None else set()
        for number, each in enumerate(pop):
            is_duplicate[number] = (row := each.X.tobytes()) in seen
            seen.add(row)
        return is_duplicate
