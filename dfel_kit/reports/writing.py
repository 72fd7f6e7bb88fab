"""`report`: from a case, a result or a study to an HTML file."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dfel_kit.reports.batch import Record, write_batch
from dfel_kit.reports.order import fulfil, prepare
from dfel_kit.search.progress_bar import progress_bar
from dfel_kit.tables.faults import InputError
from dfel_kit.tables.writing.writer import check_writable

Place = str | os.PathLike[str]
_HTML = (".html", ".htm")


def report(
    case: Any = None,
    out: Place | None = None,
    *,
    notebook: bool | Place = False,
    template: Place | None = None,
    batch: Any = None,
    workers: int | None = None,
    **parameters: Any,
) -> Path:
    """Write a memo as one HTML file that works offline.

    Unless you give weights, it recommends the design with the greatest net present value, if the
    money is known, or else the cheapest that meets the demand.

    Parameters
    ----------
    case : str, path, Case, Result or DataFrame
        Anything that `load` takes, a result or its saved file, or a study's table or folder.
    out : str or path, optional
        The HTML file, by default ``report.html``. For a batch, the folder.
    notebook : bool or path
        Keep the executed notebook, beside the report or at this path.
    template : str or path, optional
        A notebook of your own, to run in place of the bundled one.
    batch : path, DataFrame or list of dict, optional
        A table of parameters. Each row makes a report.
    workers : int, optional
        The processes that make a batch.
    **parameters
        ``algorithm``, ``preset``, ``seed`` and ``time_limit``, as for `solve`. ``weights`` and
        ``limits``, by objective. ``title``, and the names of the ``views`` to show. Also any
        parameter of the algorithm, and any setting of the case, such as ``demand_per_year``,
        ``margin_per_part``, ``running_cost_per_machine``, ``years`` and ``discount_rate``.

    Returns
    -------
    pathlib.Path
        The report, or the index page of a batch.

    Examples
    --------
    >>> import dfel_kit as dk
    >>> dk.report("fms_small", "memo.html", weights={"tool_cost": 1}).name
    'memo.html'
    """
    path, records = write(case, out, parameters, notebook, template, batch, workers)
    if problem := trouble(records):
        warnings.warn(problem, stacklevel=2)
    return path


def write(
    source: Any,
    out: Place | None,
    parameters: Mapping[str, Any],
    notebook: bool | Place = False,
    template: Place | None = None,
    batch: Any = None,
    workers: int | None = None,
) -> tuple[Path, list[Record]]:
    """The page to open, and the record of each report."""
    if batch is not None:
        if not isinstance(notebook, bool):
            raise InputError("A batch keeps each notebook beside its report. Give notebook=True.")
        path = Path(out or "reports").expanduser()
        index = path if path.suffix.lower() in _HTML else path / "index.html"
        check_place(index, _HTML)
        return index, write_batch(source, batch, parameters, index, template, notebook, workers)
    if source is None:
        raise InputError("Name a case, a saved result or a study to report on.")
    if workers is not None:
        raise InputError("workers is for a batch. Leave it out for one report.")
    path = check_place(Path(out or "report.html"), _HTML)
    kept = None
    if notebook:
        wanted = path.with_suffix(".ipynb") if notebook is True else Path(notebook)
        kept = check_place(wanted, (".ipynb",))
        if template and kept.resolve() == Path(template).expanduser().resolve():
            raise InputError(f"{kept} is the template. Keep the notebook under another name.")
    order = prepare(source, parameters, template, path, kept)
    with progress_bar() as update:
        update(0, "Running the report's notebook")
        return path, [fulfil(order)]


def trouble(records: list[Record]) -> str:
    obstacles = [record["obstacle"] for record in records if "obstacle" in record]
    if not obstacles or len(records) == 1:
        return "".join(f"The report recommends no design. {each}" for each in obstacles)
    return f"{len(obstacles)} of {len(records)} reports recommend no design. {obstacles[0]}"


def check_place(path: Path, endings: tuple[str, ...]) -> Path:
    """Refuse before the work, not after it."""
    path = path.expanduser()
    if path.suffix.lower() not in endings:
        raise InputError(f"{path}: the name must end in {' or '.join(endings)}.")
    check_writable(path)
    return path
