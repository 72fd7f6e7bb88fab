"""The shape of a study's table, and the table as a file."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from dfel_kit.studies.rows import page_of, plain, read_rows
from dfel_kit.tables.faults import InputError, quoted, suggest
from dfel_kit.tables.writing.writer import csv_bytes, workbook_bytes

TABLE_FILE = "runs.csv"
ENDINGS = (".csv", ".xlsx")
_SCORES = ("hypervolume", "coverage", "front_size")
_FACTS = ("evaluations", "seconds", "proven", "status", "error", "file")
_TEXT = ("case", "algorithm", "status", "error", "file")

Runs: TypeAlias = pd.DataFrame | str | os.PathLike[str]


def tidy(rows: Sequence[Mapping[str, Any]], labels: list[str], best: list[str]) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=[*labels, *_SCORES, *dict.fromkeys(best), *_FACTS])
    for name in (*labels, "front_size", "evaluations"):
        given = [row[name] for row in rows if row.get(name) is not None]
        if len(given) < len(rows) and all(type(value) is int for value in given):
            table[name] = table[name].astype("Int64")  # a gap would make floats of them
    table["proven"] = table["proven"].eq(True)
    table[["error", "file"]] = table[["error", "file"]].astype(object).fillna("").astype(str)
    return table


def runs_of(runs: Runs) -> pd.DataFrame:
    """A study's table: as it is, or from its file or its folder."""
    if isinstance(runs, pd.DataFrame):
        return runs
    if not isinstance(runs, str | os.PathLike):
        raise InputError(f"{quoted(runs)} is no study. Give the table that study returns.")
    path = Path(runs).expanduser()
    path = path / TABLE_FILE if path.is_dir() else path
    rows = [{n: _typed(n, v) for n, v in row.items()} for row in read_rows(path).values()]
    for row in rows:
        if not {"case", "algorithm", "seed", "status"} <= row.keys():
            raise InputError(f"{path} is not the table of a study. Give its {TABLE_FILE}.")
        row["file"] = str(path.resolve().parent / row["file"]) if "file" in row else None
    names = dict.fromkeys(name for row in rows for name in row)
    best = [name for name in names if name.startswith("best_")]
    labels = [name for name in names if name not in (*_SCORES, *best, *_FACTS, "seed")]
    return tidy(rows, [*labels, "seed"], best)


def _typed(name: str, cell: Any) -> Any:
    if name in _TEXT:
        return str(cell)
    for read in (int, float, {"True": True, "False": False}.__getitem__):
        try:
            return read(cell) if isinstance(cell, str) else cell
        except (ValueError, KeyError):
            continue
    return cell


def table_bytes(table: pd.DataFrame, ending: str, beside: Path) -> bytes:
    """Result files below `beside` get relative paths, so that the folder can be moved."""

    def relative(file: str) -> str:
        inside = file and Path(file).is_relative_to(beside)
        return Path(file).relative_to(beside).as_posix() if inside else file

    page = page_of(table.assign(file=table["file"].map(relative)))
    return csv_bytes(page) if ending == ".csv" else workbook_bytes({"runs": page})


def factors(table: pd.DataFrame) -> list[str]:
    """The columns that say what was run: those before `seed`."""
    names = list(table.columns)
    if not {"case", "algorithm", "seed"} <= set(names) or table.empty:
        raise InputError("Give the table that study returns, with its first columns and some rows.")
    return names[: names.index("seed")]


def varying(table: pd.DataFrame) -> list[str]:
    """The parameters that take several values for some algorithm."""
    names = [name for name in factors(table) if name not in ("case", "algorithm")]
    groups = table.groupby(["case", "algorithm"])
    return [name for name in names if groups[name].nunique(dropna=False).max() > 1]


def contenders(table: pd.DataFrame, without: str | None = None) -> pd.Series:
    """A label for each row's algorithm and parameters, such as `nsga2, population 50`."""
    names = [name for name in varying(table) if name != without]

    def label(row: Mapping[str, Any]) -> str:
        given = ((name, plain(row[name])) for name in names)
        parts = [f"{n} {str(v).removesuffix('.0')}" for n, v in given if v is not None]
        return ", ".join([row["algorithm"], *parts])

    return pd.Series(map(label, table.to_dict("records")), index=table.index, dtype=object)


def column(table: pd.DataFrame, name: str) -> pd.Series:
    """A column of numbers, as floats."""
    known = [str(each) for each in table.select_dtypes(["number", "bool"]).columns]
    if name not in known:
        raise InputError(f"{quoted(name)} is no column of numbers. {suggest(name, known)}")
    return table[name].astype(float)
