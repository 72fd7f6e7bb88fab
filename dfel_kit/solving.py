"""From a case to its front."""

from __future__ import annotations

import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from dfel_kit.catalog import KINDS, model_of
from dfel_kit.core.case import Case
from dfel_kit.core.result import Result
from dfel_kit.core.wording import count
from dfel_kit.loading import Source, load
from dfel_kit.search.kind import Kind, kind_of, knowing_criteria, of_pymoo
from dfel_kit.search.method import Algorithm
from dfel_kit.search.options import GeneticOptions
from dfel_kit.search.progress_bar import progress_bar
from dfel_kit.search.run import Callback, Progress, Run
from dfel_kit.tables.faults import InputError, quoted, suggest
from dfel_kit.tables.settings import Declared, read_values, setting

_KEYWORDS: tuple[str, ...] = (
    "algorithm",
    "preset",
    "seed",
    "time_limit",
    "start_from",
    "progress",
    "callback",
)
_KEYWORDS += ("objectives", "constraints")
_TRIES = 15


class _Common(Declared):
    seed: int = setting(1, "Seed", "Fixes the random choices.", ge=0, lt=2**32)
    time_limit: float | None = setting(None, "Time limit", "Seconds to search for.", gt=0)


def solve(
    case: Source,
    algorithm: Any = None,
    *,
    seed: int = 1,
    time_limit: float | None = None,
    preset: str | None = None,
    start_from: Result | None = None,
    objectives: Any = None,
    constraints: Any = None,
    progress: bool = True,
    callback: Callback | None = None,
    **parameters: Any,
) -> Result:
    """Search for the front of a case.

    Parameters
    ----------
    case : Case, or anything that `load` takes
        The design problem.
    algorithm : str or pymoo algorithm, optional
        A name from `case.algorithms`, or any of pymoo's multi-objective algorithms, which is not
        changed. By default `auto`, unless `preset` names another.
    seed : int
        Fixes the random choices. The same seed gives the same result on any number of
        cores.
    time_limit : float, optional
        Seconds to search for. Compiling does not count, and checking the designs comes on
        top.
    preset : str, optional
        A paper's parameters, by name.
    start_from : Result, optional
        A warm start: its designs are repaired to fit this case, judged afresh and improved.
    objectives, constraints : dict, optional
        More to minimise, and more that must be true, by name. Each is a function of a design, or
        a formula over its objectives and numeric details, such as ``"12 * machines"``.
    progress : bool
        Whether to show a progress bar.
    callback : callable, optional
        Gets a `Progress` at each step, and ends the search by returning True.
    **parameters
        Those of the algorithm, such as `population` and `generations`.

    Returns
    -------
    Result
        After an interrupt, the front so far. With no feasible design it is empty, and its
        `notes` say which rule stands in the way.

    Examples
    --------
    >>> import dfel_kit as dk
    >>> tasks = {"task": ["cut", "drill"], "time": [4, 9], "after": ["", "cut"]}
    >>> dk.solve(tasks, progress=False).values.tolist()
    [[1.0, 13.0], [2.0, 9.0]]
    """
    run = start(
        case,
        algorithm,
        seed=seed,
        time_limit=time_limit,
        preset=preset,
        start_from=start_from,
        objectives=objectives,
        constraints=constraints,
        **parameters,
    )
    with progress_bar(progress) as update:

        def report(now: Progress) -> object:
            update(now.fraction, f"{now.message} · {count(len(now.front), 'design')}")
            return callback(now) if callback else None

        result = run.advance(report)
    if not result.designs:
        warnings.warn(f"No design for {run.case.title}. {' '.join(result.notes)}", stacklevel=2)
    return result


def start(
    case: Source,
    algorithm: Any = None,
    *,
    seed: int = 1,
    time_limit: float | None = None,
    preset: str | None = None,
    start_from: Result | None = None,
    objectives: Any = None,
    constraints: Any = None,
    **parameters: Any,
) -> Run:
    """A run that has not begun, to stop and continue at will.

    Parameters
    ----------
    case : Case, or anything that `load` takes
        The design problem.
    algorithm : str or pymoo algorithm, optional
        A name from `case.algorithms`, or any of pymoo's multi-objective algorithms, which is not
        changed. By default `auto`, unless `preset` names another.
    seed : int
        Fixes the random choices. The same seed gives the same result on any number of
        cores.
    time_limit : float, optional
        Seconds to search for. Compiling does not count, and checking the designs comes on
        top.
    preset : str, optional
        A paper's parameters, by name.
    start_from : Result, optional
        A warm start: its designs are repaired to fit this case, judged afresh and improved.
    objectives, constraints : dict, optional
        More to minimise, and more that must be true, by name. Each is a function of a design, or
        a formula over its objectives and numeric details, such as ``"12 * machines"``.
    **parameters
        Those of the algorithm, such as `population` and `generations`.

    Returns
    -------
    Run

    Examples
    --------
    >>> import dfel_kit as dk
    >>> run = dk.start("bracket", "nsga2", population=20, generations=5)
    >>> run.advance().generations, run.advance().generations
    (5, 10)
    """
    loaded = with_criteria(load(case), objectives, constraints)
    kind = kind_of(loaded)
    if start_from is not None and (
        not isinstance(start_from, Result) or start_from.case.kind != kind.kind
    ):
        remedy = f"Give the result of solving a case of the kind {kind.kind}."
        raise InputError(f"start_from is {quoted(start_from)}. {remedy}")
    chosen = None
    if preset is not None:
        chosen = _named(preset, {each.name: each for each in kind.presets}, "preset", kind)
        algorithm = chosen.algorithm if algorithm is None else algorithm
    if isinstance(algorithm, str | None):
        method = _named(algorithm or "auto", kind.algorithms, "algorithm", kind)
    else:
        method = of_pymoo(algorithm, loaded)
    fields = method.options.model_fields
    if chosen:
        taken = (name for name in chosen.parameters if name in fields and name not in method.fixed)
        parameters = {name: chosen.parameters[name] for name in taken} | parameters
    method = knowing_criteria(method, loaded) if loaded.criteria else method
    for name in [name for name in parameters if name not in fields or name in method.fixed]:
        if name not in GeneticOptions.model_fields:
            raise InputError(_misplaced(name, method, kind))
        if name in fields and parameters[name] == fields[name].default:
            continue
        _checked(GeneticOptions, {name: parameters.pop(name)})
        remedy = "The object sets it." if name in fields else 'Give algorithm="nsga2" to use it.'
        warnings.warn(
            f"{name} has no effect on the algorithm {method.name}. {remedy}", stacklevel=3
        )
    common = _checked(_Common, {"seed": seed, "time_limit": time_limit})
    options = _checked(method.options, parameters)
    return Run(loaded, method, options, common.seed, common.time_limit, start_from)


def with_criteria(case: Case[Any], objectives: Any, constraints: Any) -> Case[Any]:
    """The case with a user's own objectives and constraints, tried on a few random designs."""
    if objectives is None and constraints is None:
        return case
    kind = kind_of(case)
    criteria = case.criteria.adding(objectives, constraints, [o.name for o in kind.objectives])
    if criteria == case.criteria:
        return case
    case = replace(case, criteria=criteria)
    genome = kind.encoding(case, kind.genetic_options())
    for seed in range(_TRIES):  # only a design that keeps the kind's rules reaches the criteria
        if (genome.evaluate(genome.sample(_TRIES, np.random.default_rng(seed)))[1] <= 0).any():
            break
    return case


def parameter_names() -> set[str]:
    """The parameters of every algorithm of every kind."""
    algorithms = (a for kind in KINDS for a in model_of(kind).algorithms.values())
    return {name for algorithm in algorithms for name in algorithm.options.model_fields}


def _named(name: Any, known: dict[str, Any], what: str, kind: Kind[Any]) -> Any:
    if not isinstance(name, str) or name not in known:
        raise InputError(f"{kind.kind} has no {what} {quoted(name)}. {suggest(name, known)}")
    return known[name]


def _checked(declared: type[Declared], values: dict[str, Any]) -> Any:
    problems: list[str] = []
    checked = read_values(declared, values, lambda name, why: problems.append(f"{name}: {why}"))
    if problems:
        raise InputError("\n".join(problems))
    return checked


def _misplaced(name: str, algorithm: Algorithm, kind: Kind[Any]) -> str:
    message = f"{quoted(name)} is not a parameter of the algorithm {algorithm.name}."
    if name in ("sheet", "columns", "confirm", "encoding", "kind"):
        return f"{message} It says how to read a table: give it to load."
    if name in kind.settings.model_fields:
        return f"{message} It is a setting: solve case.replace({name}=...)."
    owners = [each.name for each in kind.algorithms.values() if name in each.options.model_fields]
    if owners:
        return f"{message} It belongs to {', '.join(owners)}."
    known = [*algorithm.options.model_fields, *GeneticOptions.model_fields]
    return f"{message} {suggest(name, dict.fromkeys([*known, *_KEYWORDS]))}"
