"""Saving a case as a workbook or CSV files that explain themselves."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dfel_kit.tables.faults import InputError
from dfel_kit.tables.findings import GUIDE, NOTES
from dfel_kit.tables.schema import FORMAT, SETTINGS, Column
from dfel_kit.tables.settings import Settings, extra, fill_unit, value_type
from dfel_kit.tables.table import Table
from dfel_kit.tables.writing.overwriting import check_folder, check_workbook, keep_copy
from dfel_kit.tables.writing.writer import (
    Page,
    check_writable,
    csv_bytes,
    workbook_bytes,
    write_files,
)

Grids = Mapping[str, tuple[list[str], list[list[Any]]]]


def save_pages(pages: Mapping[str, Page], path: Path, overwrite: bool = False) -> Path:
    ending = path.suffix.lower()
    if ending in (".csv", ".json", ".xls", ".xlsm", ".ods"):
        raise InputError(f"{path}: a case is several tables. Give a folder, an .xlsx or a .zip.")
    is_file = ending in (".xlsx", ".zip")
    check_writable(path if is_file else path / "settings.csv")
    if not overwrite and is_file:
        check_workbook(path, pages)
        keep_copy(path)
    elif not overwrite:
        check_folder(path, pages)
    if ending == ".xlsx":
        write_files({path: workbook_bytes(pages)})
    elif ending == ".zip":
        out = io.BytesIO()
        with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, page in pages.items():
                archive.writestr(f"{name}.csv", csv_bytes(page))
        write_files({path: out.getvalue()})
    else:
        # Empty tables are written too, so that none is left over from an earlier save.
        if (path / f"{NOTES}.csv").exists():
            pages = {NOTES: Page(["sheet"], []), **pages}
        write_files({path / f"{name}.csv": csv_bytes(page) for name, page in pages.items()})
    return path


def case_pages(
    title: str, settings: Settings, tables: Mapping[str, Table], grids: Grids
) -> dict[str, Page]:
    pages = {"settings": _settings_page(title, settings, grids["settings"][1])}
    guide = [["settings", "", "", "yes", f"{SETTINGS.help} This is format {FORMAT}."]]
    for name, table in tables.items():
        headers, cells = grids[name]
        columns = dict(zip(headers, table.columns(full=True), strict=False))
        guide.append([name, "", "", "yes" if table.spec.required else "no", table.spec.help])
        help = {}
        for header, column in columns.items():
            timed = column.type == "time" and table.unit(column.name)
            unit = timed or fill_unit(column.unit, settings)
            guide.append([name, header, unit, "yes" if column.required else "no", meaning(column)])
            help[header] = meaning(column) + (f"\nUnit: {unit}" if unit else "")
        text = [header for header, column in columns.items() if not column.numeric]
        pages[name] = Page(headers, cells, help=help, text_columns=text)
    return pages | {GUIDE: Page(["table", "column", "unit", "required", "meaning"], guide)}


def meaning(column: Column) -> str:
    listed = " A list: separate the names by spaces or commas." if column.type == "names" else ""
    return column.help + listed


def _settings_page(title: str, settings: Settings, values: list[list[Any]]) -> Page:
    declared = type(settings)
    rows = [[*values[0], "", f"The kind of case: {title}."]]
    for name, value in values[1:]:
        kind = value_type(declared, name)
        choices = f" One of: {', '.join(map(str, kind))}." if isinstance(kind, tuple) else ""
        unit = fill_unit(extra(declared, name, "unit"), settings)
        rows.append([name, value, unit, f"{declared.model_fields[name].description}{choices}"])
    return Page(["setting", "value", "unit", "meaning"], rows)
