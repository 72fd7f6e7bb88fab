"""A user's own objectives and constraints: formulas, or functions of a design."""

from __future__ import annotations

import ast
import contextlib
import functools
import math
import numbers
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dfel_kit.core.objective import Objective
from dfel_kit.tables.faults import InputError, quoted, suggest

#: None stands for a function that a saved result could not keep.
Criterion = str | Callable[[Any], Any] | None
_FUNCTIONS = {"abs": abs, "min": min, "max": max, "round": round, "sqrt": math.sqrt}
_FUNCTIONS |= {"ceil": math.ceil, "floor": math.floor, "log": math.log, "exp": math.exp}
_SYNTAX = (ast.Expression, ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.Compare, ast.IfExp, ast.Call)
_PARTS = (ast.Name, ast.Constant, ast.Load, ast.operator, ast.unaryop, ast.boolop, ast.cmpop)
_RESERVED = ("design", "score", "limits", "knee", "generation", "evaluations", "designs")
_EXAMPLES = {"objectives": '{"floor_area": "12 * machines"}', "constraints": '{"room": "cost < 9"}'}


@dataclass(frozen=True)
class Criteria:
    """Each objective is minimised. Each constraint must be true."""

    objectives: Mapping[str, Criterion] = field(default_factory=dict)
    constraints: Mapping[str, Criterion] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.objectives or self.constraints)

    def adding(self, objectives: Any, constraints: Any, taken: list[str]) -> Criteria:
        """`taken` are the names of the kind's own objectives."""
        more = _named("objectives", objectives)
        for name in more:
            if name in (*taken, *_RESERVED) or not name.isidentifier():
                remedy = "Give it a new name of letters, digits and _, such as floor_area."
                raise InputError(f"An objective cannot be called {quoted(name)}. {remedy}")
        rules = _named("constraints", constraints)
        return Criteria({**self.objectives, **more}, {**self.constraints, **rules})

    @property
    def declared(self) -> tuple[Objective, ...]:
        return tuple(
            Objective(name, name.replace("_", " ").capitalize(), help=_shown(criterion))
            for name, criterion in self.objectives.items()
        )

    @property
    def lost(self) -> list[str]:
        every = (*self.objectives.items(), *self.constraints.items())
        return [name for name, criterion in every if criterion is None]

    def plain(self) -> dict[str, dict[str, str | None]]:
        """As JSON, which has no functions."""
        return {
            what: {name: each if isinstance(each, str) else None for name, each in given.items()}
            for what, given in vars(self).items()
        }

    def measure(self, design: Any) -> dict[str, float]:
        """The own objectives of a design. A formula may use those before it."""
        values: dict[str, float] = {}
        for name, criterion in self.objectives.items():
            value = math.nan if criterion is None else _value(name, criterion, design, values)
            if criterion and not (isinstance(value, numbers.Real) and math.isfinite(value)):
                raise InputError(
                    f"The objective {name} gave {quoted(value)}. Give a finite number."
                )
            values[name] = float(value)
        return values

    def broken(self, design: Any) -> dict[str, float]:
        """A sentence on each constraint that a design breaks, and how badly, up to 1."""
        found = {}
        for name, criterion in self.constraints.items():
            holds = criterion is None or _value(name, criterion, design, {})
            if not isinstance(holds, bool | np.bool_):
                remedy = 'It must be true or false, as "cost <= 30" is.'
                raise InputError(f"The constraint {name} gave {quoted(holds)}. {remedy}")
            if not holds:
                formula = f", {criterion}" * (isinstance(criterion, str) and criterion != name)
                found[f"It breaks your constraint {name}{formula}."] = _excess(criterion, design)
        return found


def _shown(criterion: Criterion) -> str:
    return f"Your own: {criterion}." if isinstance(criterion, str) else "A function of your own."


def _named(what: str, given: Any) -> dict[str, Criterion]:
    """A dict, or text such as "area = 12 * machines", as a command line and papermill give it."""
    if isinstance(given, str) and given.strip().startswith(("{", "[")):
        with contextlib.suppress(ValueError, SyntaxError, TypeError):
            given = ast.literal_eval(given.strip())
    texts = given.split(";") if isinstance(given, str) else given
    if isinstance(texts, list | tuple) and all(isinstance(text, str) for text in texts):
        parts = (re.fullmatch(r"(?s)(?:(\w+)\s*=(?!=))?\s*(.*)", text.strip()) for text in texts)
        pairs = [(part[1] or part[2], part[2]) for part in parts if part and part[0]]
        if len(given := dict(pairs)) < len(pairs):
            raise InputError(f"Two of the {what} have the same name. Rename one.")
    if not isinstance(given, Mapping | None):
        raise InputError(f"{what} is {quoted(given)}. Give a dict, such as {_EXAMPLES[what]}.")
    for name, criterion in (given or {}).items():
        if isinstance(criterion, str):
            _parsed(str(name), criterion)
        elif not callable(criterion):
            remedy = "Give a formula, or a function of a design."
            raise InputError(f"{what}, {name}: {quoted(criterion)} is neither. {remedy}")
    return {str(name): criterion for name, criterion in (given or {}).items()}


@functools.lru_cache(maxsize=256)
def _parsed(name: str, formula: str) -> ast.expr:
    try:
        tree = ast.parse(formula.strip(), mode="eval")
    except (SyntaxError, ValueError, RecursionError):
        raise InputError(f"{name}: {quoted(formula)} is no formula. Check its signs.") from None
    for node in ast.walk(tree):
        text = isinstance(node, ast.Constant) and not isinstance(node.value, int | float)
        if text or not isinstance(node, _SYNTAX + _PARTS) or isinstance(node, ast.BitXor):
            allowed = f"numbers, names, + - * / **, comparisons, and {', '.join(_FUNCTIONS)}"
            raise InputError(f"{name}: {quoted(formula)} is no formula. It may hold {allowed}.")
    return tree.body


def _value(name: str, criterion: Criterion, design: Any, earlier: Mapping[str, float]) -> Any:
    try:
        if isinstance(criterion, str):
            return _computed(name, _parsed(name, criterion), design, earlier)
        assert criterion is not None
        return criterion(design)
    except InputError:
        raise
    except Exception as error:  # whatever the user's function or arithmetic raises
        known = f" The details are {', '.join(design.details)}." * isinstance(error, KeyError)
        message = f"{name} fails on a design: {type(error).__name__}: {error}.{known}"
        raise InputError(message) from error


def _computed(name: str, node: ast.expr, design: Any, earlier: Mapping[str, float]) -> Any:
    import simpleeval

    every = {**design.details, **design.objectives, **earlier}
    figures = (pair for pair in every.items() if isinstance(pair[1], numbers.Real))
    words = {re.sub(r"\W", "_", word): value for word, value in figures}
    for part in ast.walk(node):
        if isinstance(part, ast.Name) and part.id not in words and part.id not in _FUNCTIONS:
            near = suggest(part.id, words)
            known = f"{near * near.startswith('Did')} The known words are {', '.join(words)}."
            raise InputError(f"{name}: {quoted(part.id)} is no figure of a design. {known.strip()}")
    return simpleeval.SimpleEval(names=words, functions=_FUNCTIONS).eval("", node)


def _excess(criterion: Criterion, design: Any) -> float:
    """A comparison says how far off a design is, which leads a search towards what it allows."""
    node = _parsed("", criterion) if isinstance(criterion, str) else None
    if not isinstance(node, ast.Compare) or len(node.comparators) > 1:
        return 1.0
    left, right = (_computed("", side, design, {}) for side in (node.left, *node.comparators))
    return max(abs(left - right) / max(abs(left) + abs(right), 1e-12), 1e-9)
