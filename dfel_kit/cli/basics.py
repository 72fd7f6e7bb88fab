"""The commands lab, cases, solve, new and check."""

from __future__ import annotations

import contextlib
import os
import tempfile
import time
import warnings
from pathlib import Path
from typing import Annotated

import typer

import dfel_kit as dk
from dfel_kit.cli.arguments import (
    AlgorithmOption,
    CaseArgument,
    ColumnOption,
    ConfirmOption,
    ConstraintOption,
    ObjectiveOption,
    SeedOption,
    SetOption,
    SheetOption,
    TimeLimitOption,
    load_with,
    pairs,
    reading,
)
from dfel_kit.cli.printing import print_open, print_provenance, print_result, print_table
from dfel_kit.tables.faults import InputError
from dfel_kit.tables.findings import BY_NAME

commands = typer.Typer()


@commands.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def lab(
    context: typer.Context,
    folder: Annotated[str, typer.Argument(metavar="[DIR]", help="Where the notebooks go.")] = "",
    copy_only: Annotated[bool, typer.Option("--copy-only", help="Do not open JupyterLab.")] = False,
) -> None:
    """Copy the notebooks, never over your edits, and open JupyterLab. It gets any other options."""
    from dfel_kit.lab import copy_notebooks, open_lab

    passed = context.args
    if folder.startswith("-"):
        folder, passed = "", [folder, *passed]
    target = Path(folder or "dfel-notebooks").expanduser()
    copied, kept = copy_notebooks(target)
    print(f"Notebooks in {target}: {copied} copied, {kept} of yours left as they are.", flush=True)
    if not copy_only:
        raise typer.Exit(open_lab(target, passed))


@commands.command()
def cases() -> None:
    """List the bundled cases."""
    print_table(dk.cases().drop(columns="source"))


@commands.command()
def solve(
    case: CaseArgument,
    algorithm: AlgorithmOption = None,
    seed: SeedOption = 1,
    time_limit: TimeLimitOption = None,
    preset: Annotated[str | None, typer.Option(help="A paper's parameters, by name.")] = None,
    changes: SetOption = None,
    objective: ObjectiveOption = None,
    constraint: ConstraintOption = None,
    out: Annotated[Path | None, typer.Option(help="Save as .json, .csv or .xlsx.")] = None,
    design: Annotated[
        int | None, typer.Option(min=0, help="The design whose plan to show, by its number.")
    ] = None,
    sheet: SheetOption = None,
    column: ColumnOption = None,
    confirm: ConfirmOption = False,
    force: Annotated[bool, typer.Option("--force", help="Let --out replace any file.")] = False,
) -> None:
    """Search for a case's front. Ctrl-C ends the search and keeps the front so far."""
    from dfel_kit.core.saving import check_target
    from dfel_kit.search.interrupts import interrupts

    with _said_later():
        loaded, parameters = load_with(case, changes, reading(sheet, column, confirm))
    if out:
        check_target(out.expanduser(), loaded, force)
    failure = None
    with warnings.catch_warnings(), interrupts(lambda: None) as hold:
        hold()
        warnings.filterwarnings("ignore", "No design for")
        result = dk.solve(
            loaded,
            algorithm,
            seed=seed,
            time_limit=time_limit,
            preset=preset,
            objectives=objective,
            constraints=constraint,
            **parameters,
        )
        if design is not None and design >= len(result):
            warnings.warn(
                f"There is no design {design}: the front has {len(result)}.", stacklevel=1
            )
            design = None
        try:
            saved = (
                result.save(out, None if design is None else result[design], overwrite=force)
                if out
                else None
            )
        except InputError as error:
            saved, failure = None, InputError(f"{error} {_rescue(result)}")
    print_result(result, design)
    if failure:
        raise failure
    if saved:
        print(f"Saved {saved}")
    raise typer.Exit(0 if result.designs else 1)


def _said_later() -> warnings.catch_warnings[None]:
    """Guesses and doubts are printed beside the answer, so they need no warning before it."""
    return warnings.catch_warnings(action="ignore", category=UserWarning)


def _rescue(result: dk.Result) -> str:
    """A long search must not be lost because its file cannot be written."""
    name = f"dfel-result-{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}.json"
    for folder in (tempfile.gettempdir, Path.cwd, Path.home):
        with contextlib.suppress(InputError, OSError, RuntimeError):
            return f"The result is kept in {result.save(Path(folder()) / name)}."
    return "No other folder could take the result either."


@commands.command()
def new(
    case: CaseArgument,
    path: Annotated[
        Path, typer.Argument(help="A workbook (.xlsx), a .zip, or a folder for CSV files.")
    ],
    changes: SetOption = None,
    force: Annotated[bool, typer.Option("--force", help="Write over what is there.")] = False,
    sheet: SheetOption = None,
    column: ColumnOption = None,
    confirm: ConfirmOption = False,
) -> None:
    """Write a case to start your own from, with each column's meaning. CASE may be a kind."""
    bundled = dk.cases()
    examples = bundled.loc[bundled["kind"] == case, "name"].tolist()
    loaded = dk.load(
        examples[0] if examples and not Path(case).exists() else case,
        **pairs(changes) | reading(sheet, column, confirm),
    )
    path = path.expanduser()
    if not force and os.path.exists(path) and (path.is_file() or any(path.iterdir())):  # noqa: PTH110
        raise InputError(f"{path} exists already. Choose another place, or add --force.")
    print(f"Wrote {loaded.save(path, overwrite=force)}. Edit it, then run: dfel check {path}")


@commands.command()
def check(
    case: CaseArgument,
    changes: SetOption = None,
    sheet: SheetOption = None,
    column: ColumnOption = None,
    confirm: ConfirmOption = False,
) -> None:
    """Report all of a case's faults at once, and how each column was read."""
    with _said_later():
        loaded = dk.load(case, **pairs(changes) | reading(sheet, column, confirm))
    sizes = ", ".join(f"{name} {len(table)}" for name, table in loaded.typed.items() if table)
    unsure = loaded.doubts or loaded.guesses
    verdict = "can be solved, but see the guesses and doubts below" if unsure else "has no faults"
    print(f"{loaded.title} ({loaded.kind}) {verdict}. Rows: {sizes}.")
    table = loaded.reading.query("column != ''")
    table = table[table["sheet"].isin(table.loc[table["why"] != BY_NAME, "sheet"])]
    if len(table):
        shown = table[["sheet", "column", "read_as", "fate"]]
        print_table(shown.replace({"read_as": {"": "(not read)"}}))
    print_open(loaded)
    for note in loaded.notes[len(loaded.doubts + loaded.guesses) :]:
        print(note)
    print_provenance(loaded)
