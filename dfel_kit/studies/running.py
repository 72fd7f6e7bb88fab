"""`study`: plan the runs, do those that are not saved yet, and score them all."""

from __future__ import annotations

import atexit
import os
import shutil
import tempfile
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from dfel_kit.studies.dispatch import executor_for, work_through
from dfel_kit.studies.job import perform, read_outcome
from dfel_kit.studies.planning import plan
from dfel_kit.studies.scoring import score
from dfel_kit.studies.table import TABLE_FILE, table_bytes
from dfel_kit.tables.writing.writer import write_files


def study(
    cases: Any,
    algorithms: Any = None,
    parameters: Any = None,
    seeds: Any = 5,
    *,
    folder: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool = True,
    **more: Any,
) -> pd.DataFrame:
    """Run cases x algorithms x parameters x seeds, and return a row for each run.

    Parameters
    ----------
    cases, algorithms
        One, a list, or a dict by label. An algorithm is a name or an object of pymoo's. It is
        `auto` unless a `preset` names another.
    parameters : dict or table, optional
        A dict of lists, whose every combination is run, or a table with a row for each
        combination. It may name the algorithms' parameters and the cases' settings.
    seeds : int or sequence
        How many, or which.
    folder : path, optional
        Each finished run is saved here, and is not run again.
    workers : int, optional
        The number of local processes. By default, one for each core.
    executor : optional
        In their place, a `concurrent.futures` executor or a Dask scheduler's address.
    progress : bool
        Whether to show a progress bar.
    **more
        Further parameters, and `objectives` and `constraints` as for `solve`. Give
        `max_evaluations` to compare genetic algorithms at an equal budget.

    Returns
    -------
    DataFrame
        A run that fails has the status "failed". An interrupt gives the table so far.

    Examples
    --------
    >>> import dfel_kit as dk
    >>> from concurrent.futures import ThreadPoolExecutor
    >>> runs = dk.study(
    ...     "fms_small", "nsga2", {"population": [8, 16]}, seeds=2, generations=3,
    ...     executor=ThreadPoolExecutor(1), progress=False,
    ... )
    >>> len(runs)
    4
    """
    planned = plan(cases, algorithms, parameters, more, seeds)
    place = _scratch() if folder is None else Path(folder).expanduser().resolve()
    outcomes = {each.filename: read_outcome(place / each.filename) for each in planned}
    jobs = {each.filename: each.job for each in planned if outcomes[each.filename] is None}
    errors: dict[str, str] = {}

    def keep(filename: str, content: bytes) -> None:
        write_files({place / filename: content})
        outcomes[filename] = read_outcome(place / filename)

    def tabulate() -> pd.DataFrame:
        table = score(planned, outcomes, errors, place)
        write_files({place / TABLE_FILE: table_bytes(table, ".csv", place)})
        return table

    with executor_for(executor, workers) as pool:
        tabulate()  # a folder that cannot be written should fail now, not after the first run
        try:
            work_through(pool, perform, jobs, keep, errors, "runs" if progress else "")
        except KeyboardInterrupt:
            resume = "Repeat it to go on." if folder else "Give it a folder, and it can resume."
            warnings.warn(f"The study was interrupted. {resume}", stacklevel=2)
    if errors:
        first = next(iter(errors.values()))
        warnings.warn(f"{len(errors)} of {len(outcomes)} runs failed. {first}", stacklevel=2)
    return tabulate()


def _scratch() -> Path:
    folder = tempfile.mkdtemp(prefix="dfel-study-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
