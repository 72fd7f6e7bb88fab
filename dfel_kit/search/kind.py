"""A kind of case: its model, and how to search it."""

from __future__ import annotations

import functools
import time
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.plots.seam import Pictured
from dfel_kit.search.archive import Entry, Plan
from dfel_kit.search.genome import Genome
from dfel_kit.search.method import Algorithm, Preset, Search, Step
from dfel_kit.search.options import (
    EliteOptions,
    GeneticOptions,
    GmoeaOptions,
    crossover,
    generations,
    mutation,
    population,
)
from dfel_kit.search.own_criteria import Judge, JudgedGenome
from dfel_kit.tables.case_schema import Data
from dfel_kit.tables.faults import InputError
from dfel_kit.tables.settings import setting

WARMING = "Fitting the earlier designs to the case"


class Kind(Pictured[Data]):
    genetic_options: ClassVar[type[GeneticOptions]] = GeneticOptions
    presets: ClassVar[tuple[Preset, ...]] = ()
    simulated: ClassVar[bool] = False  # measuring a design is slow, so a search estimates
    first_algorithm: ClassVar[str] = "nsga2"  # what the explorer starts on

    @abstractmethod
    def genome(self, case: Case[Data], options: Any) -> Genome:
        """The encoding for the common genetic algorithms."""

    @abstractmethod
    def own_algorithms(self) -> Sequence[Algorithm]:
        """`auto`, and any others of this kind alone."""

    def encoding(self, case: Case[Data], options: Any) -> Genome:
        """The genome, with the objectives and constraints that a user has added to the case."""
        genome = self.genome(case.without_criteria(), options)
        if not case.criteria:
            return genome
        return JudgedGenome(genome, Judge(case, self.sketch), self.simulated)

    def repair(self, case: Case[Data], design: Design) -> Plan | None:
        """A design of another case as a plan for this one, changed as little as need be."""
        return design.plan

    def sketch(self, case: Case[Data], plan: Plan, values: Sequence[float]) -> Design:
        """A feasible plan as a design, for a user's own objectives to judge during a search.

        A kind whose measuring is slow gives the same details, from the search's estimated `values`.
        """
        return case.evaluate(plan)

    def warm_up(self, case: Case[Data], search: Search) -> Iterator[Step]:
        """Before a warm start's algorithm: repair the earlier designs, and judge them afresh."""
        due = time.perf_counter()
        for design in search.earlier:
            plan = self.repair(case, design)
            judged = None if plan is None else case.evaluate(plan)
            if judged is not None and judged.objectives:
                search.evaluations += 1
                search.starts.append(judged.plan)
                if judged.feasible:
                    search.archive.add(list(judged.objectives.values()), [judged.plan])
            if time.perf_counter() > due:
                yield Step(0.0, WARMING)
                due = time.perf_counter() + 0.1
        yield Step(0.0, WARMING)

    def finish(self, case: Case[Data], entries: Sequence[Entry], search: Search) -> list[Design]:
        """The archive as designs for the user. Each has passed `case.evaluate`."""
        designs = [case.evaluate(entry.plan()) for entry in entries]
        for design in designs:
            if design.violations:
                raise RuntimeError(f"The search made a plan that breaks a rule: {design.explain()}")
        return designs

    def obstacles(self, case: Case[Data], search: Search) -> Sequence[str]:
        """When a run ends with no design: which rules stand in the way, and what would help."""
        return ()

    @property
    def algorithms(self) -> dict[str, Algorithm]:
        every = (*self.own_algorithms(), *_common(self.genetic_options))
        return {algorithm.name: algorithm for algorithm in every}

    def algorithm_help(self) -> dict[str, str]:
        return {name: algorithm.help for name, algorithm in self.algorithms.items()}


def kind_of(case: Case[Data]) -> Kind[Data]:
    assert isinstance(case.model, Kind)
    return case.model


@functools.cache
def _common(base: type[GeneticOptions]) -> tuple[Algorithm, ...]:
    # A generation of GMOEA costs several times the evaluations, so it gets fewer by default.
    fewer = max(10, base.model_fields["generations"].default // 50 * 10)
    defaults = {"generations": generations(fewer), "__annotations__": {"generations": int}}
    gmoea = type("GmoeaRun", (GmoeaOptions, base), defaults | {"__module__": __name__})
    spea = type("SpeaRun", (EliteOptions, base), {"__module__": __name__})
    # One generation of SMS-EMOA cannot be stopped, and its work grows steeply with the population.
    size = population(base.model_fields["population"].default, most=300)
    sms = type(
        "SmsRun",
        (base,),
        {"population": size, "__annotations__": {"population": int}, "__module__": __name__},
    )
    return tuple(
        Algorithm(name, title, help, options, functools.partial(_evolve, name))
        for name, title, help, options in (
            ("nsga2", "NSGA-II", "Keeps the best ranks, and spreads them by crowding.", base),
            ("spea2", "SPEA2", "Ranks by strength, and spreads by nearest neighbours.", base),
            ("gmoea", "GMOEA", "Crosses parents by a small designed experiment.", gmoea),
            ("spea", "SPEA", "The original strength Pareto algorithm, with clustering.", spea),
            ("nsga3", "NSGA-III", "Keeps the best ranks, and spreads them by directions.", base),
            ("moead", "MOEA/D", "Gives each design one weighting of the objectives.", base),
            ("smsemoa", "SMS-EMOA", "Drops the design that adds the least hypervolume.", sms),
        )
    )


def of_pymoo(algorithm: Any, case: Case[Any]) -> Algorithm:
    """A user's own algorithm object. It sets its population, and a swarm has no crossover."""
    from dfel_kit.search import pymoo_algorithms as pymoo

    pymoo.check(algorithm, len(case.objectives))
    base, name = kind_of(case).genetic_options, type(algorithm).__name__
    size = getattr(algorithm, "pop_size", None) or base.model_fields["population"].default
    chances = pymoo.chances(algorithm)
    fields = {"population": setting(size, "Population", "The algorithm sets it.")}
    fields |= {
        each: {"crossover": crossover, "mutation": mutation}[each](chance)
        for each, chance in chances.items()
    }
    fixed: tuple[str, ...] = ("population",)
    if not pymoo.crosses(algorithm):
        fixed += ("crossover", "mutation")
        fields |= {each: setting(0.0, each, "The algorithm has its own.") for each in fixed[1:]}
    types = {each: base.model_fields[each].annotation for each in fields}
    declared = type(
        f"{name}Run", (base,), fields | {"__annotations__": types, "__module__": __name__}
    )
    method = functools.partial(_evolve, algorithm)
    return Algorithm(name, name, "Your own, from pymoo.", declared, method, algorithm, fixed)


def knowing_criteria(algorithm: Algorithm, case: Case[Any]) -> Algorithm:
    """For a case with a user's own criteria. `auto` goes on as NSGA-II from its own front."""
    kind = kind_of(case)
    if algorithm.name != "auto" or algorithm.given is not None:
        if algorithm.given is None and algorithm.name in (
            each.name for each in kind.own_algorithms()
        ):
            raise InputError(
                f"The algorithm {algorithm.name} knows only this kind's own objectives and rules. "
                "With objectives or constraints of your own, use auto or a GA such as nsga2."
            )
        return algorithm

    def method(case: Case[Any], options: Any, search: Search) -> Iterator[Step]:
        judge = Judge(case, kind.sketch)
        for step in judge.around(
            search, lambda inner: algorithm.method(judge.plain, options, inner)
        ):
            yield replace(step, fraction=step.fraction / 2)
        search.notes.append(
            "auto knows only this kind's own objectives and rules, so NSGA-II went on from its "
            "front with yours. That proves nothing."
        )
        for step in _evolve("nsga2", case, kind.genetic_options(), search):
            yield replace(step, fraction=(1 + step.fraction) / 2)

    return replace(algorithm, method=method)


def _evolve(algorithm: Any, case: Case[Any], options: Any, search: Search) -> Iterator[Step]:
    from dfel_kit.search.evolution import evolve

    return evolve(algorithm, kind_of(case).encoding(case, options), options, search)
