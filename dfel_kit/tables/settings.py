"""Declared settings: one declaration gives the check, the template's help and the slider."""

from __future__ import annotations

import types
import typing
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from dfel_kit.tables.cells.names import read_choice, read_text
from dfel_kit.tables.cells.numbers import BadCellError, read_number
from dfel_kit.tables.faults import quoted, suggest
from dfel_kit.tables.grids.sheet import Unreadable, is_blank

_TRUTH = {"true": True, "yes": True, "on": True, "1": True}
_TRUTH |= {"false": False, "no": False, "off": False, "0": False}

DESCRIPTIONS = {"title", "source", "published"}  # names under which nothing changes a front


def setting(
    default: Any,
    title: str,
    help: str,
    *,
    unit: str = "",
    slider: bool | tuple[float, float, float] = False,
    **bounds: Any,
) -> Any:
    """Declare a setting. `...` as the default makes it required; `bounds` are ge, gt, le and lt.

    `slider` puts it in the explorer: (low, high, step), or True for a range around its value.
    """
    extra: dict[str, Any] = {"unit": unit, "slider": slider}
    return Field(default, title=title, description=help, json_schema_extra=extra, **bounds)


def weight(objective: str, default: float = 1.0) -> Any:
    """Declare the setting `weight_<objective>`."""
    label = objective.replace("_", " ")
    return setting(default, f"Weight of {label}", f"How much {label} counts in a pick.", ge=0)


class Declared(BaseModel):
    """Frozen values that refuse unknown names."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Settings(Declared):
    """What every kind of case has. A setting that may be absent must default to None."""

    #: The settings that leave the front as it is, and only steer the choice from it.
    planning: ClassVar[tuple[str, ...]] = ()
    #: The prices whose default is only a count. A case remembers whether they were given.
    counts: ClassVar[tuple[str, ...]] = ()

    title: str = setting("", "Title", "What the case is called.")
    source: str = setting("", "Source", "Where its data comes from.")

    def given(self) -> dict[str, Any]:
        """Each setting's value, but None for a price that nobody gave."""
        lacking = set(self.counts) - self.model_fields_set
        return {name: None if name in lacking else value for name, value in self}


D = TypeVar("D", bound=Declared)


def extra(declared: type[Declared], name: str, key: str) -> Any:
    return typing.cast(dict[str, Any], declared.model_fields[name].json_schema_extra)[key]


def value_type(declared: type[Declared], name: str) -> Any:
    """bool, int, float, str, or the tuple of choices."""
    annotation: Any = declared.model_fields[name].annotation
    if typing.get_origin(annotation) in (typing.Union, types.UnionType):
        annotation = next(arg for arg in typing.get_args(annotation) if arg is not type(None))
    return typing.get_args(annotation) if typing.get_origin(annotation) is Literal else annotation


def read_values(
    declared: type[D],
    cells: Mapping[str, Any],
    report: Callable[[str, str], None],
    what: str = "a setting of this kind of case",
    mark: str = "?",
) -> D | None:
    """Type and check `cells`. A bad value is reported by name, and its default stands in."""
    values: dict[str, Any] = {}
    reported: set[str] = set()
    for name, cell in cells.items():
        try:
            if name not in declared.model_fields:
                raise BadCellError(f"is not {what}. {suggest(name, declared.model_fields)}")
            if not is_blank(cell):
                values[name] = _typed(cell, value_type(declared, name), mark)
        except BadCellError as error:
            report(name, str(error))
            reported.add(name)
    for _ in range(2):
        try:
            return declared(**values)
        except ValidationError as errors:
            for problem in errors.errors():
                name = str(problem["loc"][0]) if problem["loc"] else "together"
                if name not in reported:
                    report(name, _explain(declared, name, problem))
                reported.add(name)
                values.pop(name, None)
    return None


def _typed(cell: Any, kind: Any, mark: str) -> Any:
    if isinstance(cell, Unreadable):
        raise BadCellError(cell)
    if isinstance(kind, tuple):
        return {str(c): c for c in kind}[read_choice(read_text(cell), [str(c) for c in kind])]
    if kind is bool:
        if (truth := _TRUTH.get(read_text(cell).casefold())) is None:
            raise BadCellError(f"{quoted(cell)} is neither true nor false. Write one of those.")
        return truth
    if kind not in (int, float):
        return read_text(cell) if kind is str else cell
    value = read_number(cell, mark)
    if kind is int and not value.is_integer():
        raise BadCellError(f"{quoted(cell)} is not a whole number. Round it.")
    return kind(value)


def _explain(declared: type[Declared], name: str, problem: Any) -> str:
    if problem["type"] == "missing":
        return f"is missing. Add it: {declared.model_fields[name].description}"
    if not problem["loc"]:
        return str(problem["msg"]).removeprefix("Value error, ")
    value = problem["input"]
    shown = quoted(f"{value:.15g}" if isinstance(value, float) else value)
    return f"{shown} is out of range. {problem['msg'].replace('Input should', 'It must')}."


def fill_unit(unit: str, settings: Declared) -> str:
    """A unit such as "{length_unit}³", which is "" when the setting is empty."""
    for name, value in settings:
        if f"{{{name}}}" in unit:
            unit = unit.replace(f"{{{name}}}", str(value)) if value else ""
    return unit
