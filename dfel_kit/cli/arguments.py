"""The arguments that several commands share."""

from __future__ import annotations

from typing import Annotated, Any

import typer

import dfel_kit as dk
from dfel_kit.tables.faults import InputError, quoted

CaseArgument = Annotated[
    str,
    typer.Argument(
        metavar="CASE", help="A table, workbook, folder, bundled name or benchmark file."
    ),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="NAME=VALUE", help="Change a setting or a parameter. Repeatable."
    ),
]
AlgorithmOption = Annotated[
    str | None,
    typer.Option(help="auto (the default), a GA such as nsga2, moead or gmoea, or the kind's own."),
]
SheetOption = Annotated[str | None, typer.Option(help="The sheet that holds the main table.")]
ColumnOption = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="ROLE=HEADER",
        help="Read a column or sheet as this, such as time=Kesto or ignore=Notes. Repeatable.",
    ),
]
ConfirmOption = Annotated[bool, typer.Option("--confirm", help="Accept the reader's guesses.")]
ObjectiveOption = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=FORMULA", help="Also minimise this, as in 'area=12*machines'."),
]
ConstraintOption = Annotated[
    list[str] | None,
    typer.Option(metavar="FORMULA", help="This must hold, as in 'machines<=10'. Repeatable."),
]
SeedOption = Annotated[int, typer.Option(help="The same seed gives the same result.")]
TimeLimitOption = Annotated[float | None, typer.Option(help="Seconds to search for.")]


def pairs(changes: list[str] | None) -> dict[str, Any]:
    found = {}
    for change in changes or ():
        name, equals, value = change.partition("=")
        if not equals or not name.strip():
            raise InputError(
                f"--set {quoted(change)} is not NAME=VALUE. An example: --set population=50."
            )
        found[name.strip().replace("-", "_")] = value.strip()
    return found


def reading(sheet: str | None, columns: list[str] | None, confirm: bool) -> dict[str, Any]:
    """The keywords of `load` that --sheet, --column and --confirm stand for."""
    chosen: dict[str, list[str]] = {}
    for column in columns or ():
        role, equals, header = column.partition("=")
        if not equals or not role.strip():
            example = "An example: --column time=Duration."
            raise InputError(f"--column {quoted(column)} is not ROLE=HEADER. {example}")
        chosen.setdefault(role.strip(), []).append(header.strip())
    given = {"columns": chosen, "confirm": confirm}
    return {k: v for k, v in given.items() if v} | ({} if sheet is None else {"sheet": sheet})


def load_with(
    case: str, changes: list[str] | None, how: dict[str, Any]
) -> tuple[dk.Case[Any], dict[str, Any]]:
    """The case with the settings among `changes`, and the rest, which are the algorithm's."""
    from dfel_kit.solving import parameter_names

    given = pairs(changes)
    for name in given.keys() & {"algorithm", "seed", "time_limit", "preset"}:
        raise InputError(
            f"{name} has an option of its own. Write --{name.replace('_', '-')} {given[name]}."
        )
    parameters = (
        {name: given.pop(name) for name in given.keys() & parameter_names()} if given else {}
    )
    return dk.load(case, **given | how), parameters
