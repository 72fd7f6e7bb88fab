"""Saving must not destroy what a user made: their own sheets, or a table of input."""

from __future__ import annotations

import contextlib
import os
import re
import shutil
import warnings
from collections.abc import Collection
from pathlib import Path

from dfel_kit.tables.faults import CaseError, InputError, quoted
from dfel_kit.tables.findings import GUIDE, NOTES, listed
from dfel_kit.tables.grids import files
from dfel_kit.tables.grids.sheet import Sheet, squeezed
from dfel_kit.tables.grids.views import filled_rows

_REMEDY = "Choose another name, or replace the file with overwrite=True or --force."


def check_workbook(path: Path, names: Collection[str]) -> None:
    """`names` are the sheets to be written. The first says what the file is for."""
    old = _sheets(path)
    guide = old.get(squeezed(GUIDE))
    ours = [NOTES, *names, *(cells[0] for _, cells in (filled_rows(guide, ",") if guide else ()))]
    lost = [sheet.name for key, sheet in old.items() if key not in set(map(squeezed, ours))]
    if old and not lost and (squeezed(next(iter(names))) not in old or len(old) == 1 < len(names)):
        lost = [sheet.name for sheet in old.values()]
    if lost:
        raise InputError(f"{path}: saving would destroy {listed(map(quoted, lost))}. {_REMEDY}")


def keep_copy(path: Path) -> None:
    """A workbook that the kit did not write has formulas and a layout that a save would lose."""
    old = _sheets(path)
    if old and squeezed(GUIDE) not in old:
        copies = (path.with_stem(f"{path.stem} (before save {n})") for n in range(1, 10**6))
        copy = next(each for each in copies if not each.exists())
        try:
            shutil.copy2(path, copy)
        except OSError as error:
            raise InputError(f"{copy}: cannot be written: {error.strerror}. {_REMEDY}") from None
        warnings.warn(f"{path} was rewritten. Your own version is kept as {copy}.", stacklevel=4)


def check_csv(path: Path, *start: str) -> None:
    """`start` is how the first column of an earlier export begins."""
    for sheet in _sheets(path).values():
        lines = filled_rows(sheet, ",", 2)
        if any(cells[0] != text for (_, cells), text in zip(lines, start, strict=False)):
            raise InputError(f"{path}: saving would destroy the table in it. {_REMEDY}")


def check_json(path: Path) -> None:
    """A saved result begins with the number of its format. Other JSON is a user's data."""
    if os.path.isfile(path):  # noqa: PTH113
        with contextlib.suppress(OSError), path.open("rb") as file:
            start = file.read(100)
            if re.match(rb"\W*[\[{]", start) and not re.match(rb'\W*"format":', start):
                raise InputError(f"{path}: is no saved result, and would be lost. {_REMEDY}")


def check_folder(folder: Path, names: Collection[str]) -> None:
    """A case may replace a case, but not files that only share the names of its tables."""
    present = [f"{name}.csv" for name in names if os.path.isfile(folder / f"{name}.csv")]  # noqa: PTH113
    if present and "settings.csv" not in present:
        raise InputError(f"{folder}: saving would destroy {listed(present)}. {_REMEDY}")


def _sheets(path: Path) -> dict[str, Sheet]:
    """The filled sheets of a file; none if there is no file, or it is empty."""
    if not os.path.isfile(path) or not path.stat().st_size:  # noqa: PTH113 (Path.is_file raises on odd names)
        return {}
    if path.stat().st_size > files.MAX_FILE_BYTES:
        raise InputError(f"{path}: is too large to check what saving would destroy. {_REMEDY}")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            sheets = files.sheets_of({path.name: files.read_bytes(path)})
            return {squeezed(each.name): each for each in sheets if filled_rows(each, ",", 2)}
    except CaseError:
        message = "cannot be read, so saving could destroy anything in it."
        raise InputError(f"{path}: {message} {_REMEDY}") from None
