"""The commands report and study."""

from __future__ import annotations

import shlex
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import dfel_kit as dk
from dfel_kit.cli.arguments import (
    AlgorithmOption,
    ColumnOption,
    ConfirmOption,
    ConstraintOption,
    ObjectiveOption,
    SetOption,
    SheetOption,
    TimeLimitOption,
    pairs,
    reading,
)
from dfel_kit.cli.printing import print_table
from dfel_kit.tables.faults import InputError, quoted

commands = typer.Typer()

WorkersOption = Annotated[int | None, typer.Option(help="Local processes. By default, one a core.")]


def _repeated(flag: str, metavar: str, help: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=f"{help} Repeatable.")


@commands.command()
def report(
    case: Annotated[
        str | None,
        typer.Argument(metavar="CASE", help="A case, a saved result (.json), or a study's folder."),
    ] = None,
    out: Annotated[Path | None, typer.Option(help="The HTML file, or a batch's folder.")] = None,
    algorithm: AlgorithmOption = None,
    seed: Annotated[int | None, typer.Option(help="The same seed gives the same result.")] = None,
    time_limit: TimeLimitOption = None,
    preset: Annotated[str | None, typer.Option(help="A paper's parameters, by name.")] = None,
    changes: SetOption = None,
    weight: Annotated[
        list[str] | None, _repeated("--weight", "NAME=VALUE", "Objectives not named get none.")
    ] = None,
    limit: Annotated[
        list[str] | None, _repeated("--limit", "NAME=VALUE", "An objective's worst value allowed.")
    ] = None,
    title: Annotated[str | None, typer.Option(help="By default, the case's title.")] = None,
    notebook: Annotated[
        bool, typer.Option("--notebook", help="Keep the executed notebook beside the report.")
    ] = False,
    template: Annotated[Path | None, typer.Option(help="A notebook of your own.")] = None,
    batch: Annotated[Path | None, typer.Option(help="A table with a row for each report.")] = None,
    objective: ObjectiveOption = None,
    constraint: ConstraintOption = None,
    workers: WorkersOption = None,
    sheet: SheetOption = None,
    column: ColumnOption = None,
    confirm: ConfirmOption = False,
) -> None:
    """Write a memo as one HTML file that works offline.

    It recommends the cheapest design that meets the demand (--set demand_per_year=50000). With
    margin_per_part and years, it recommends by net present value. Weights override both.
    """
    from dfel_kit.reports.writing import trouble, write

    named: dict[str, Any] = {"algorithm": algorithm, "preset": preset, "seed": seed}
    named |= {"time_limit": time_limit, "title": title} | reading(sheet, column, confirm)
    named |= {"weights": pairs(weight) or None, "limits": pairs(limit) or None}
    named |= {"objectives": objective, "constraints": constraint}
    parameters = pairs(changes) | {name: v for name, v in named.items() if v is not None}
    path, records = write(case, out, parameters, notebook, template, batch, workers)
    print(f"Wrote {path}")
    if problem := trouble(records):
        print(problem, file=sys.stderr)
        raise typer.Exit(1)


@commands.command()
def study(
    cases: Annotated[list[str], typer.Argument(metavar="CASE...", help="Names, folders or files.")],
    algorithm: Annotated[
        list[str] | None, _repeated("--algorithm", "A,B", "By default, auto.")
    ] = None,
    seeds: Annotated[str, typer.Option(help="How many, a range (11-20), or a list (3,7).")] = "5",
    changes: Annotated[
        list[str] | None, _repeated("--set", "NAME=A,B", "The values of a setting or parameter.")
    ] = None,
    table: Annotated[Path | None, typer.Option(help="A table with a row a combination.")] = None,
    taguchi: Annotated[
        bool,
        typer.Option(
            "--taguchi",
            help="Cross the lists of three values by an L27 array. With none, use the paper's.",
        ),
    ] = False,
    folder: Annotated[
        Path, typer.Option(help="Each run is saved here, and is not run again.")
    ] = Path("dfel-study"),
    out: Annotated[Path | None, typer.Option(help="Save the table as .csv or .xlsx.")] = None,
    report: Annotated[Path | None, typer.Option(help="Write a memo with plots, as .html.")] = None,
    objective: ObjectiveOption = None,
    constraint: ConstraintOption = None,
    workers: WorkersOption = None,
    sheet: SheetOption = None,
    column: ColumnOption = None,
    confirm: ConfirmOption = False,
    cluster: Annotated[str | None, typer.Option(help="A Dask scheduler's address.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Let --out replace any file.")] = False,
) -> None:
    """Run cases x algorithms x parameters x seeds. Repeat the command to resume."""
    from dfel_kit.reports.writing import check_place, write
    from dfel_kit.studies.table import ENDINGS, table_bytes
    from dfel_kit.tables.writing import overwriting
    from dfel_kit.tables.writing.writer import write_files

    out = check_place(out, ENDINGS) if out else None
    if out and not force and out.suffix.lower() == ".csv":
        overwriting.check_csv(out, "case")
    elif out and not force:
        overwriting.check_workbook(out, ["runs"])
    report = check_place(report, (".html",)) if report else None
    values: dict[str, Any] = {name: _split(text) for name, text in pairs(changes).items()}
    rows: Any = table
    if taguchi:
        if table:
            raise InputError("--taguchi makes the table of parameters. Leave out --table.")
        levels = {name: values.pop(name) for name in list(values) if len(values[name]) > 1}
        paper = {n: each for n, each in dk.studies.PAPER_LEVELS.items() if n not in values}
        rows = dk.studies.l27(levels or paper)
    for name in values.keys() & {"cases", "algorithms", "parameters", *_OWN_OPTIONS}:
        raise InputError(f"--set {name} is no setting or parameter. See dfel study --help.")
    algorithms = [name for text in algorithm or () for name in _split(text)]
    how = reading(sheet, column, confirm) | (
        {"kind": values.pop("kind")[0]} if "kind" in values else {}
    )
    runs = dk.study(
        [dk.load(case, **how) for case in cases], algorithms or None, rows, _seeds(seeds),
        folder=folder, workers=workers, executor=cluster, objectives=objective,
        constraints=constraint, **values,
    )  # fmt: skip
    _print_study(runs, taguchi)
    print(f"The runs and their table are in {folder}")
    if out:
        write_files({out: table_bytes(runs, out.suffix.lower(), out.resolve().parent)})
        print(f"Saved {out}")
    if report and not runs["status"].eq("not run").any():
        command = shlex.join(["dfel", *sys.argv[1:]])
        print(f"Wrote {write(runs, report, {'command': command})[0]}")
    raise typer.Exit(int(runs["hypervolume"].isna().any()))


_OWN_OPTIONS = ("seeds", "folder", "workers", "executor", "progress", "objectives", "constraints")


def _print_study(runs: Any, taguchi: bool) -> None:
    print("Mean hypervolume, with its 95% interval:")
    table = dk.studies.summary(runs)
    table["coverage"] = dk.studies.summary(runs, "coverage")["mean"]
    print(table.round(4).astype(object).where(table.notna(), "").to_string(index=False))
    for (case, algorithm), own in runs.groupby(["case", "algorithm"], sort=False):
        if taguchi and own["coverage"].count() > len(own["seed"].unique()):
            print(f"\nMean coverage at each level, for {algorithm} on {case}:")
            print_table(dk.studies.response_table(own).round(4).rename(index=str).reset_index())


def _split(text: str) -> list[str]:
    """Semicolons separate values that have decimal commas."""
    return [part.strip() for part in text.split(";" if ";" in text else ",") if part.strip()]


def _seeds(text: str) -> Any:
    first, dash, last = text.partition("-")
    if not dash:
        return _split(text) if "," in text else text
    if not (first.strip().isdecimal() and last.strip().isdecimal()):
        raise InputError(f"--seeds is {quoted(text)}. Give 5, 11-20 or 3,7.")
    return range(int(first), int(last) + 1)
