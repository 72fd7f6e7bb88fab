"""What a design memo is asked for: its parameters, read and checked before anything is solved."""

from __future__ import annotations

import ast
import contextlib
import json
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from dfel_kit.core import picking
from dfel_kit.core.case import Case
from dfel_kit.core.result import Result
from dfel_kit.core.wording import listing
from dfel_kit.loading import load, load_result
from dfel_kit.search.kind import kind_of
from dfel_kit.search.run import Run
from dfel_kit.solving import parameter_names, start, with_criteria
from dfel_kit.studies.rows import plain
from dfel_kit.studies.variants import number, varied, what_ifs
from dfel_kit.tables.faults import InputError, quoted, suggest
from dfel_kit.tables.grids import files

_RUN = ("algorithm", "preset", "seed", "time_limit")
_OWN = ("changes", "weights", "limits", "title", "views", "objectives", "constraints")
_KEYWORDS = ("out", "notebook", "template", "batch", "workers")


@dataclass(frozen=True)
class Request:
    case: Case[Any]
    source: Run | Result  # a run that has not begun, or a saved result
    weights: dict[str, float]
    limits: dict[str, Any]
    title: str
    views: tuple[str, ...] | None
    weighed: bool  # the report itself gives weights


def read_request(source: Any, parameters: Mapping[str, Any]) -> Request:
    """Values may be text, as they are from a command line, `papermill -p` or a table."""
    given = {name: value for name, value in parameters.items() if plain(value) is not None}
    given = as_mapping("changes", given.pop("changes", {})) | given
    saved = _saved(source)
    case = _opened(source, given) if saved is None else saved.case
    if saved is None:
        case = with_criteria(case, given.pop("objectives", None), given.pop("constraints", None))
    weights = as_mapping("weights", given.pop("weights", {}))
    limits = as_mapping("limits", given.pop("limits", {}))
    title, views = str(given.pop("title", "")), _views(case, given.pop("views", None))
    single = {}
    for name in case.weights:
        if f"weight_{name}" in given:
            single[name] = given.pop(f"weight_{name}")
        if f"limit_{name}" in given:
            limits[name] = given.pop(f"limit_{name}")

    changeable = what_ifs(case)
    algorithms = kind_of(case).algorithms.values()
    known = [*_RUN, *(name for each in algorithms for name in each.options.model_fields)]
    for name in (name for name in given if name not in known and name not in changeable):
        flat = [f"{prefix}_{each}" for prefix in ("weight", "limit") for each in case.weights]
        options = dict.fromkeys([*_OWN, *known, *flat, *changeable, "case", *_KEYWORDS])
        message = f"{quoted(name)} is not a parameter of a report on this case."
        raise InputError(f"{message} {suggest(name, options)}")
    planning = case.settings.planning
    if saved is not None and (idle := [name for name in given if name not in planning]):
        taken = listing(["weights", "limits", "title", "views", *planning])
        raise InputError(
            f"A saved result is reported as it is, so {', '.join(idle)} would have no effect. "
            f"Give only {taken}, or report on the case."
        )
    case = varied(case, {name: given.pop(name) for name in given.keys() & changeable})
    kind_of(case).briefing(case).demand()  # refuses one that cannot be planned for
    weighed = bool(weights or single)
    weights = _weights(case, (weights or case.weights) | single)
    limits = {name: _limit(case, name, limit) for name, limit in limits.items()}
    run = start(case, **given) if saved is None else _of_case(saved, case)
    return Request(case, run, weights, limits, title or case.title, views, weighed)


def _of_case(result: Result, case: Case[Any]) -> Result:
    """The same front, for a case that differs only in settings that leave a front as it is."""
    if case is result.case:
        return result
    return replace(result, case=case, designs=tuple(replace(each, case=case) for each in result))


def _saved(source: Any) -> Result | None:
    if isinstance(source, str | os.PathLike) and files.suffix(str(source)) == ".json":
        return load_result(source)
    return source if isinstance(source, Result) else None


def _opened(source: Any, given: dict[str, Any]) -> Case[Any]:
    """Takes from `given` what steers the reading, such as a benchmark file's `instance`."""
    source = str(source) if type(source) is int else source  # papermill makes 2024 a number
    names = {"encoding"}
    path = Path(source).expanduser() if isinstance(source, str | os.PathLike) else Path()
    if files.suffix(path.name) not in (*files.WORKBOOK, ".zip", ".csv") and path.is_file():
        names = given.keys() - {*_RUN, *_OWN, *parameter_names()}
        names = {name for name in names if not name.startswith(("weight_", "limit_"))}
    return load(source, **{name: given.pop(name) for name in names & given.keys()})


def _literal(value: Any) -> Any:
    """Text such as `[1, 2]` or `{"cost": 1}` as what it spells. Anything else stays as it is."""
    if isinstance(value, str) and value.strip().startswith(("{", "[", "(")):
        for read in (json.loads, ast.literal_eval):
            with contextlib.suppress(ValueError, SyntaxError, TypeError, RecursionError):
                return read(value.strip())
    return value


def as_mapping(what: str, given: Any) -> dict[str, Any]:
    value = _literal(given)
    if isinstance(value, str):
        pairs = [part.split("=") for part in re.split(r"[,;\s]\s*(?=[A-Za-z_]\w*\s*=)", value)]
        if all(len(pair) == 2 for pair in pairs):
            value = {name.strip(): text.strip() for name, text in pairs}
    if not isinstance(value, Mapping):
        raise InputError(f"{what} is {quoted(given)}. Give a dict, or text such as a=1, b=2.")
    return {str(name): each for name, each in value.items()}


def _weights(case: Case[Any], given: Mapping[str, Any]) -> dict[str, float]:
    weights = {name: number(f"The weight of {name}", value) for name, value in given.items()}
    picking.scores(np.zeros((1, len(case.objectives))), case.objectives, weights)  # checks them
    return dict.fromkeys(case.weights, 0.0) | weights


def _limit(case: Case[Any], name: str, given: Any) -> Any:
    picking.column_of(name, case.objectives)
    what, value = f"The limit on {name}", _literal(given)
    if isinstance(value, list | tuple) and len(value) == 2:
        return tuple(None if end is None else number(what, end) for end in value)
    return number(what, value)


def _views(case: Case[Any], given: Any) -> tuple[str, ...] | None:
    if given is None:
        return None
    value = _literal(given)
    names = tuple(value if isinstance(value, list | tuple) else re.findall(r"\w+", str(value)))
    known = [view.name for view in kind_of(case).all_views(case)]
    for name in (name for name in names if name not in known):
        raise InputError(f"This case has no view {quoted(name)}. {suggest(name, known)}")
    return names
