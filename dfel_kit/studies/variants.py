"""What-ifs by name: a case's settings, and its kind's further controls."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from dfel_kit.core.case import Case
from dfel_kit.plots.views import Control
from dfel_kit.search.kind import kind_of
from dfel_kit.tables.cells.numbers import BadCellError, read_number
from dfel_kit.tables.faults import InputError
from dfel_kit.tables.grids.sheet import slug


def what_ifs(case: Case[Any]) -> dict[str, Any]:
    """The present value of everything that `varied` can change."""
    return {name: control.value for name, control in _controls(case).items()} | dict(case.settings)


def varied(case: Case[Any], values: Mapping[str, Any]) -> Case[Any]:
    declared = type(case.settings).model_fields
    settings = {name: value for name, value in values.items() if name in declared}
    case = case.replace(**settings) if settings else case
    moved = {}
    for name, control in _controls(case).items():
        if name in values and name not in declared:
            numeric = not control.options and not isinstance(control.value, bool)
            moved[control.name] = number(name, values[name]) if numeric else values[name]
    return kind_of(case).adjust(case, moved) if moved else case


def _controls(case: Case[Any]) -> dict[str, Control]:
    """A control's name may hold the user's text, so its form as a header or keyword counts too."""
    controls = kind_of(case).controls(case)
    return {slug(each.name): each for each in controls} | {each.name: each for each in controls}


def number(name: str, value: Any) -> float:
    try:
        return read_number(value, "?")
    except BadCellError as error:
        raise InputError(f"{name}: {error}") from None


def whole_number(name: str, value: Any, most: int) -> int:
    typed = number(name, value)
    if not typed.is_integer() or not 1 <= typed <= most:
        raise InputError(f"{name} is {value}. Give a whole number from 1 to {most:,}.")
    return int(typed)
