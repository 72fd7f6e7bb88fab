"""One report to make: checked in the caller's process, and fit to be sent to another."""

from __future__ import annotations

import codecs
import os
import re
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from dfel_kit import catalog
from dfel_kit.core.result import Result
from dfel_kit.loading import load
from dfel_kit.reports import page
from dfel_kit.reports.injected import assigned
from dfel_kit.reports.request import as_mapping, read_request
from dfel_kit.reports.study_memo import StudyMemo
from dfel_kit.studies.rows import plain
from dfel_kit.studies.table import TABLE_FILE, table_bytes
from dfel_kit.tables.faults import InputError
from dfel_kit.tables.grids import files
from dfel_kit.tables.writing.writer import write_files


@dataclass(frozen=True)
class Order:
    template: Any  # a notebook
    subject: str  # the template's parameter that names the source
    source: Any
    parameters: dict[str, Any]
    out: Path
    notebook: Path | None


def prepare(
    source: Any,
    parameters: Mapping[str, Any],
    template: str | os.PathLike[str] | None,
    out: Path,
    notebook: Path | None,
) -> Order:
    of_study = _is_study(source)
    parameters = dict(parameters)
    how = {
        name: parameters.pop(name)
        for name in parameters.keys() & {"sheet", "columns", "kind", "confirm"}
    }
    is_table = isinstance(source, pd.DataFrame) or (isinstance(source, str) and "\n" in source)
    if how or (is_table and not of_study):
        source = load(source, **how, encoding=parameters.pop("encoding", None))
    bundled = (
        catalog.bundled("notebooks") / "reports" / f"{'study' if of_study else 'design'}.ipynb"
    )
    chosen = _read(bundled if template is None else Path(template).expanduser())
    subject, declared = "runs" if of_study else "case", _declared(chosen)
    if subject not in declared:
        message = f"{template} has no cell tagged parameters that sets {subject}."
        raise InputError(f"{message} Start from the {bundled.name} that `dfel lab` copies.")
    if subject in parameters:
        raise InputError(f"{subject} is given twice. Give it first, with no name.")
    own = declared - _declared(_read(bundled))
    common = {name: value for name, value in parameters.items() if name not in own}
    # Refuse a mistake now, before a kernel starts.
    if of_study:
        StudyMemo(source, **common)
    else:
        read_request(source, common)
    values = {name: _plain(name, value) for name, value in parameters.items()}
    # papermill makes a variable of each name, so one such as "demand Left door" needs a dict.
    if odd := {name: values.pop(name) for name in list(values) if not name.isidentifier()}:
        values["changes"] = as_mapping("changes", values.get("changes") or {}) | odd
    return Order(chosen, subject, source, values, out, notebook)


def fulfil(order: Order) -> dict[str, Any]:
    """Write the report, and return its record."""
    import nbformat

    from dfel_kit.reports.kernel import execute

    with tempfile.TemporaryDirectory(prefix="dfel-report-") as folder:
        # A notebook that is kept must find its input again.
        inputs = order.notebook.with_suffix(".input") if order.notebook else Path(folder)
        parameters = {order.subject: _as_file(order.source, inputs)} | order.parameters
        executed, failure = execute(order.template, parameters, Path(folder))
    if order.notebook:
        write_files({order.notebook: nbformat.writes(executed).encode()})
    if failure:
        raise failure
    record = page.record_of(executed)
    write_files({order.out: page.notebook_html(executed, record.get("title", order.out.stem))})
    return record


def _is_study(source: object) -> bool:
    """A study's table, or its folder, unless that also holds a case."""
    if isinstance(source, pd.DataFrame):
        return {"case", "algorithm"} <= set(source.columns)
    if not isinstance(source, str | os.PathLike):
        return False
    path = Path(source).expanduser()
    try:
        if path.is_dir():
            return (path / TABLE_FILE).is_file() and not any(path.glob("[Ss]ettings.*"))
        if files.suffix(path.name) != ".csv":
            return False
        with path.open("rb") as file:
            return file.read(20).removeprefix(codecs.BOM_UTF8).startswith(b"case,algorithm,")
    except (OSError, ValueError):
        return False


def _as_file(source: Any, folder: Path) -> str:
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        return str(
            path.absolute() if path.exists() and source not in catalog.case_names() else source
        )
    folder = folder.absolute()
    if isinstance(source, pd.DataFrame):
        write_files({folder / TABLE_FILE: table_bytes(source, ".csv", folder)})
        return str(folder / TABLE_FILE)
    if isinstance(source, Result):
        return str(source.save(folder / "result.json"))
    case = load(source)
    name = re.sub(r"[^\w -]", "_", case.name)[:100] or "case"
    return str(case.save(folder / f"{name}.zip", overwrite=True))


def _read(path: Path) -> Any:
    import nbformat

    content = files.read_bytes(path)
    try:
        return nbformat.reads(content.decode(), as_version=4)
    except Exception:  # nbformat raises whatever its parsers do
        raise InputError(f"{path} is not a notebook. Give an .ipynb file.") from None


def _declared(notebook: Any) -> set[str]:
    cells = (cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ()))
    return {name for cell in cells for name in assigned(cell.source)}


def _plain(name: str, value: Any) -> Any:
    """papermill writes parameters as Python source, and knows only the types of JSON."""
    if isinstance(value, Mapping):
        return {str(key): _plain(name, each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(name, each) for each in value]
    value = os.fspath(value) if isinstance(value, os.PathLike) else value
    if isinstance(value, str) or plain(value) is None or isinstance(plain(value), int | float):
        return value if isinstance(value, str) else plain(value)
    raise InputError(f"{name} is a {type(value).__name__}. Give text, a number, a list or a dict.")
