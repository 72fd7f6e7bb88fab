"""Cases from sheets, and from tables in memory."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

from dfel_kit.core.case import Case
from dfel_kit.core.model import Model
from dfel_kit.tables.case_schema import Data
from dfel_kit.tables.choices import Choices
from dfel_kit.tables.grids.sheet import Sheet, memory_sheet
from dfel_kit.tables.proposing.proposal import Kinds
from dfel_kit.tables.reading import read
from dfel_kit.tables.schema import FORMAT


def build_case(
    kinds: Kinds,
    sheets: Sequence[Sheet],
    name: str,
    overrides: Mapping[str, Any] | None = None,
    choices: Choices | None = None,
) -> Case[Any]:
    found = read(kinds, sheets, Choices() if choices is None else choices, overrides or {})
    model = cast(Model[Any], found.schema)
    return Case(name, found.settings, model, found.data, found.tables, found.findings)


def make_case(model: Model[Data], tables: Mapping[str, Any], name: str = "case") -> Case[Data]:
    """A case from DataFrames or lists of dicts, with `settings` as a dict. For generators."""
    given = {"settings": {"kind": model.kind}, **tables}
    return build_case(
        {model.kind: lambda: model}, own_sheets(given), name, {}, Choices(kind=model.kind)
    )


def own_sheets(tables: Mapping[str, Any]) -> list[Sheet]:
    """Tables that the kit made. Their names are exact, so nothing is inferred."""
    return [replace(memory_sheet(*pair), format=FORMAT) for pair in tables.items()]
