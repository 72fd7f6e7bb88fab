"""From cases x algorithms x parameters x seeds to a list of runs, each checked beforehand."""

from __future__ import annotations

import itertools
import math
import numbers
import os
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from dfel_kit.core.case import Case
from dfel_kit.loading import load
from dfel_kit.search.kind import kind_of
from dfel_kit.search.options import MAX_GENERATIONS
from dfel_kit.solving import start, with_criteria
from dfel_kit.studies.job import Job, digest
from dfel_kit.studies.rows import plain, read_rows
from dfel_kit.studies.variants import varied, what_ifs, whole_number
from dfel_kit.tables.faults import InputError, quoted, suggest

MAX_RUNS = 100_000
_KEYWORDS = ("algorithms", "parameters", "seeds", "folder", "workers", "executor", "progress")
_GENERAL = ("time_limit", "preset")


@dataclass(frozen=True)
class Planned:
    labels: dict[str, Any]  # the row's first columns: case, algorithm, parameters, seed
    problem: str  # the same for runs on equal cases
    filename: str
    job: Job


def plan(
    cases: Any, algorithms: Any, parameters: Any, more: Mapping[str, Any], seeds: Any
) -> list[Planned]:
    more = dict(more)
    criteria = [more.pop(name, None) for name in ("objectives", "constraints")]
    named = {label: with_criteria(case, *criteria) for label, case in _cases(cases).items()}
    rows, seeds = _rows(parameters, more), _seeds(seeds)
    if algorithms is None:
        presets = [row.pop("preset") for row in rows if "preset" in row]
        algorithms = {name: {"preset": name} for name in presets} or "auto"
    methods = _algorithms(algorithms)
    _check_size(len(named) * len(methods) * len(rows) * len(seeds))
    names = list(dict.fromkeys(name for row in rows for name in row))
    taken = {
        (label, method): _taken(case, fixed)
        for label, case in named.items()
        for method, fixed in methods.items()
    }
    known = [name for case in named.values() for name in what_ifs(case)]
    known += [name for each in taken.values() for name in each]
    for name in (name for name in names if name not in known):
        raise InputError(_unknown(name, known, named.values()))

    planned: dict[str, Planned] = {}
    for label, case in named.items():
        changeable = what_ifs(case)
        variants: dict[str, tuple[Case[Any], str]] = {}
        for (method, fixed), row in itertools.product(methods.items(), rows):
            changes = {name: value for name, value in row.items() if name in changeable}
            if repr(changes) not in variants:
                variant = varied(case, changes)
                variants[repr(changes)] = variant, digest([variant.grids(), vars(variant.criteria)])
            variant, problem = variants[repr(changes)]
            own = {n: v for n, v in row.items() if n in taken[label, method] and n not in changes}
            for seed in seeds:
                job = _job(variant, own | fixed, seed)
                typed = what_ifs(variant) | job.arguments
                given = changes | own
                labels = {"case": label, "algorithm": method}
                labels |= {n: typed.get(n, given[n]) if n in given else None for n in names}
                labels["seed"] = job.arguments["seed"]
                # Rows that differ only in what this algorithm does not take are one run.
                planned[repr(labels)] = Planned(labels, problem, job.filename(problem), job)
    return list(planned.values())


def _job(case: Case[Any], values: dict[str, Any], seed: Any) -> Job:
    if values.get("max_evaluations") is not None:  # then that ends the run, and no default does
        budget = whole_number("max_evaluations", values["max_evaluations"], 10**12)
        values.setdefault("generations", min(budget, MAX_GENERATIONS))
    return Job(case, *start(case, seed=seed, **values).arguments())


def _taken(case: Case[Any], fixed: Mapping[str, Any]) -> list[str]:
    """The parameters that an algorithm takes, besides those that its own entry fixes."""
    algorithm = start(case, fixed.get("algorithm"), preset=fixed.get("preset"))._algorithm
    names = [n for n in (*algorithm.options.model_fields, *_GENERAL) if n not in algorithm.fixed]
    for name in fixed.keys() - {*names, "algorithm"}:
        message = f"{quoted(name)} is not a parameter of the algorithm {algorithm.name}."
        raise InputError(f"{message} {suggest(name, names)}")
    return [name for name in names if name not in fixed]


def _unknown(name: str, known: list[str], cases: Iterable[Case[Any]]) -> str:
    message = f"{quoted(name)} is no setting of these cases, and no parameter of these algorithms."
    algorithms = (each for case in cases for each in kind_of(case).algorithms.values())
    if owners := dict.fromkeys(a.name for a in algorithms if name in a.options.model_fields):
        return f"{message} It belongs to {', '.join(owners)}."
    return f"{message} {suggest(name, dict.fromkeys([*known, *_KEYWORDS]))}"


def _listed(what: str, value: Any) -> list[Any]:
    single = isinstance(value, str | os.PathLike | Mapping) or not isinstance(value, Iterable)
    single = single or (what == "cases" and hasattr(value, "columns"))  # a DataFrame
    values = [value] if single else list(itertools.islice(value, MAX_RUNS + 1))
    if not values or (isinstance(value, Mapping) and not value):
        raise InputError(f"{what} is empty. Give at least one value.")
    return values


def _cases(cases: Any) -> dict[str, Case[Any]]:
    if isinstance(cases, Mapping) and cases and "settings" not in cases:
        return {str(label): load(source) for label, source in cases.items()}
    loaded = [load(source) for source in _listed("cases", cases)]
    return dict(zip(_numbered(case.name for case in loaded), loaded, strict=True))


def _numbered(names: Iterable[str]) -> Iterator[str]:
    seen = Counter[str]()
    for name in names:
        seen[name] += 1
        yield name if seen[name] == 1 else f"{name} ({seen[name]})"


def _algorithms(algorithms: Any) -> dict[str, dict[str, Any]]:
    if not isinstance(algorithms, Mapping) or not algorithms:
        given = dict.fromkeys(_listed("algorithms", algorithms))
        names = [each if isinstance(each, str) else type(each).__name__ for each in given]
        return {
            label: {"algorithm": each} for label, each in zip(_numbered(names), given, strict=True)
        }
    found = {}
    for label, entry in algorithms.items():
        fixed = dict(entry) if isinstance(entry, Mapping) else {"algorithm": entry}
        found[str(label)] = fixed if "preset" in fixed else {"algorithm": label} | fixed
    return found


def _rows(parameters: Any, more: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Each row of the table, with every combination of the listed values."""
    table: list[dict[str, Any]] = [{}]
    lists = dict(parameters) if isinstance(parameters, Mapping) else {}
    if parameters is not None and not isinstance(parameters, Mapping):
        table = list(read_rows(parameters).values())
    for name in more.keys() & {*lists, *(name for row in table for name in row)}:
        raise InputError(f"{name} is given twice: among the parameters, and by itself. Keep one.")
    values = {str(n): list(map(plain, _listed(n, v))) for n, v in (lists | dict(more)).items()}
    _check_size(len(table) * math.prod(map(len, values.values())))
    grid = [dict(zip(values, each, strict=True)) for each in itertools.product(*values.values())]
    return [row | point for row in table for point in grid]


def _seeds(seeds: Any) -> list[Any]:
    if isinstance(seeds, numbers.Real | str):
        return list(range(1, whole_number("seeds", seeds, MAX_RUNS) + 1))
    return list(map(plain, _listed("seeds", seeds)))


def _check_size(runs: int) -> None:
    if runs > MAX_RUNS:
        raise InputError(f"That makes {runs:,} runs, and the limit is {MAX_RUNS:,}. Split it.")
