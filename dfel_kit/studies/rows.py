"""Tables of parameters: a column a name, and a row a run or a report."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dfel_kit.tables.faults import InputError, quoted
from dfel_kit.tables.grids import files
from dfel_kit.tables.grids.sheet import Unreadable, is_blank, slug
from dfel_kit.tables.writing.writer import Page


def plain(value: Any) -> Any:
    """A numpy value as Python's own, and None for whatever stands for an empty cell."""
    value = value.item() if isinstance(value, np.generic) else value
    empty = value is pd.NA or is_blank(value) or (isinstance(value, float) and value != value)
    return None if empty else value


def page_of(table: pd.DataFrame) -> Page:
    cells = [list(map(plain, row)) for row in table.astype(object).to_numpy()]
    return Page([str(name) for name in table.columns], cells)


def read_rows(table: Any) -> dict[str, dict[str, Any]]:
    """The filled cells of each row, by the row's place, such as `runs.csv, row 2`.

    `table` is a DataFrame, a list of dicts, or the path of a CSV file or a workbook.
    """
    if isinstance(table, str | os.PathLike):
        rows = _file_rows(Path(table).expanduser())
    else:
        records = table.to_dict("records") if isinstance(table, pd.DataFrame) else table
        if not isinstance(records, list | tuple) or not all(
            isinstance(record, Mapping) for record in records
        ):
            remedy = "Give a DataFrame, a list of dicts, a CSV file or a workbook."
            raise InputError(f"{quoted(table)} is no table of parameters. {remedy}")
        rows = {f"row {number}": dict(record) for number, record in enumerate(records, 1)}
    if not rows:
        raise InputError("The table of parameters has no rows. Add one below its header.")
    return {
        place: {str(name): plain(cell) for name, cell in row.items() if plain(cell) is not None}
        for place, row in rows.items()
    }


def _file_rows(path: Path) -> dict[str, dict[str, Any]]:
    if files.suffix(path.name) not in files.TEXT + files.WORKBOOK:
        raise InputError(f"{path} is no table of parameters. Give a CSV file or a workbook.")
    sheet = files.sheets_of({path.name: files.read_bytes(path)})[0]

    def filled(delimiter: str) -> Any:
        return (row for row in sheet.rows(delimiter) if not all(map(is_blank, row[1])))

    delimiter = max(sheet.delimiters, key=lambda each: len(next(filled(each), (0, ()))[1]))
    lines = filled(delimiter)
    sheet.warn_of_notes()
    names = ["" if is_blank(cell) else slug(cell) for cell in next(lines, (0, ()))[1]]
    for name, times in Counter(filter(None, names)).items():
        if times > 1:
            raise InputError(f"{sheet.source} has the column {quoted(name)} twice. Keep one.")
    rows: dict[str, dict[str, Any]] = {}
    for number, cells in lines:
        place = f"{sheet.source}, row {number}"
        rows[place] = {}
        for column, cell in enumerate(cells):
            name = names[column] if column < len(names) else ""
            if isinstance(cell, Unreadable):
                raise InputError(f"{place}, {name}: {cell}")
            if name:
                rows[place][name] = cell.strip() if isinstance(cell, str) else cell
            elif not is_blank(cell):
                remedy = "Name the column, or put quotes around a value that holds commas."
                raise InputError(f"{place}: {quoted(cell)} has no header. {remedy}")
    return rows
