"""Cases and results from names, files, uploads and DataFrames."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Any, TypeAlias

from dfel_kit import catalog
from dfel_kit.core.building import build_case, own_sheets
from dfel_kit.core.case import Case
from dfel_kit.core.result import Result
from dfel_kit.core.saving import read_result
from dfel_kit.tables.choices import Choices, Columns
from dfel_kit.tables.faults import InputError, quoted, refusal, suggest
from dfel_kit.tables.findings import Finding, warn_of
from dfel_kit.tables.grids import files
from dfel_kit.tables.grids.sheet import Sheet, memory_sheet
from dfel_kit.tables.grids.text import NOT_UTF_8, text_sheet
from dfel_kit.tables.limits import MAX_RESULT_BYTES

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | Mapping[str, Any] | pd.DataFrame | Case[Any]"


def load(
    source: Source,
    /,
    *,
    sheet: str | None = None,
    columns: Columns | None = None,
    encoding: str | None = None,
    confirm: bool = False,
    **changes: Any,
) -> Case[Any]:
    """Read a case. One table of tasks is enough.

    Parameters
    ----------
    source : str, path, DataFrame, dict or Case
        A bundled name, a CSV file, a workbook, a folder or zip of CSV files, a benchmark file, a
        saved result, a DataFrame, a table pasted as text, or a dict of DataFrames by table name.
    sheet : str, optional
        The sheet that holds the main table, where a workbook has several that could.
    columns : dict, optional
        What to read as what, such as ``{"task": "Vaihe", "time": "Kesto"}``. The key is a column
        or a table of the case, ``predecessors``, ``successors`` or ``ignore``. The value is your
        header or sheet, or a list of them.
    encoding : str, optional
        The code page of text files that are not Unicode, such as ``"cp1251"``.
    confirm : bool
        Accept the reader's guesses, which `Case.guesses` lists.
    **changes
        `kind`, for a table with no settings; settings and tables, as for `Case.replace`; and the
        options of a benchmark file, such as `instance`.

    Returns
    -------
    Case
        Its `reading` says what became of each sheet and column.

    Examples
    --------
    >>> import dfel_kit as dk
    >>> case = dk.load("Task,Time,After\\ncut,4,\\ndrill,9,cut\\ndeburr,5,drill", cycle_time=13)
    >>> case.reading.query("column == 'After'")["read_as"].item()
    'predecessors'
    """
    if not isinstance(confirm, bool):
        raise InputError(f"confirm is {quoted(confirm)}. Give True or False.")
    case = _load(source, encoding, changes, Choices.of(sheet, columns))
    case = confirmed(case) if confirm else case
    if not isinstance(source, Case):
        warn_of(case.findings)
    return case


def confirmed(case: Case[Any]) -> Case[Any]:
    findings = tuple(finding.confirmed() for finding in case.findings)
    return replace(case, findings=findings) if case.guesses else case


def _load(
    source: Source, encoding: str | None, changes: Mapping[str, Any], choices: Choices
) -> Case[Any]:
    if isinstance(source, Case):
        return _changed(source, changes, choices)
    if isinstance(source, Mapping) and not _is_one_table(source):
        sheets = [memory_sheet(str(name), table) for name, table in source.items()]
        return _build(sheets, "case", changes, choices)
    if isinstance(source, str) and "\n" in source.strip():
        return _build([text_sheet("pasted text", source.encode())], "table", changes, choices)
    if not isinstance(source, str | os.PathLike):
        if not isinstance(source, Mapping | list) and not hasattr(source, "columns"):
            remedy = "Give a name, a path, a DataFrame or a dict of tables."
            raise InputError(f"{quoted(source)} is no case. {remedy}")
        return _build([memory_sheet("table", source)], "table", changes, choices)
    if isinstance(source, str) and source.isidentifier() and source not in catalog.case_names():
        for kind in () if os.path.exists(source) else catalog.KINDS:  # noqa: PTH110
            if file := catalog.model_of(kind).named_file(source):
                return load_files(dict([file]), encoding, changes, choices)
    path = _path(source)
    if path.stem.lower() == "settings" and files.suffix(path.name) in files.TEXT:
        path = path.parent
    if path.is_dir():
        sheets = files.sheets_of(files.folder_files(path), encoding)
        if not sheets:
            raise refusal(str(path), "holds no CSV files or workbook. `dfel new` writes a start.")
        return _build(sheets, path.resolve().name, changes, choices)
    limit = MAX_RESULT_BYTES if files.suffix(path.name) == ".json" else files.MAX_FILE_BYTES
    case = load_files({path.name: files.read_bytes(path, limit)}, encoding, changes, choices)
    return _beside(case, path)


def load_files(
    contents: Mapping[str, bytes],
    encoding: str | None = None,
    changes: Mapping[str, Any] | None = None,
    choices: Choices | None = None,
) -> Case[Any]:
    """A case from files that are already in memory, as after an upload."""
    options, choices = dict(changes or {}), choices or Choices()
    filename, content = next(iter(contents.items()))
    name = PurePath(filename).stem if len(contents) == 1 else "uploaded"
    ending = files.suffix(filename)
    if len(contents) == 1 and ending == ".json":
        return _changed(read_result(filename, content, _rebuild)[1], options, choices)
    if len(contents) == 1 and ending not in (*files.WORKBOOK, ".zip") and not choices:
        files.check_size(filename, len(content))
        for kind in catalog.KINDS:
            tables = catalog.model_of(kind).read_file(filename, content, options)
            if tables is not None:
                return _build(own_sheets(tables), name, options)
    return _build(files.sheets_of(contents, encoding), name, options, choices)


def load_result(path: str | os.PathLike[str]) -> Result:
    """Open a result that `Result.save` wrote as JSON.

    It has the designs that it was saved with. If an earlier release misread its tables, there is
    a warning, and the result is not called proven.

    Parameters
    ----------
    path : str or path
        The .json file. It holds its case, so no other file is needed.

    Returns
    -------
    Result

    Examples
    --------
    >>> import dfel_kit as dk
    >>> result = dk.solve("bracket", "exact", progress=False)
    >>> dk.load_result(result.save("run.json")) == result
    True
    """
    file = Path(path).expanduser()
    return result_from(file.name, files.read_bytes(file, MAX_RESULT_BYTES))


def result_from(filename: str, content: bytes) -> Result:
    return read_result(filename, content, _rebuild)[0]


def _rebuild(sheets: Sequence[Sheet], name: str) -> Case[Any]:
    return build_case(catalog.kinds(), sheets, name)


def _is_one_table(source: Mapping[str, Any]) -> bool:
    """A dict of columns, as pandas takes it, and not one of tables."""
    lists = [value for value in source.values() if isinstance(value, list | tuple)]
    flat = not any(isinstance(item, Mapping) for each in lists for item in each[:1])
    return len(lists) == len(source) > 0 and flat


def _beside(case: Case[Any], path: Path) -> Case[Any]:
    """One file of a case's folder is not the whole case."""
    if files.suffix(path.name) not in files.TEXT:
        return case
    others = (path.with_name(f"{name}.csv") for name in ("settings", *case.typed))
    if not (names := [other.name for other in others if other != path and other.is_file()]):
        return case
    why = f"was read alone. To read {', '.join(names)} too, give the folder that holds them."
    return replace(case, findings=(*case.findings, Finding(path.name, "", "", "noted", why)))


def _path(source: str | os.PathLike[str]) -> Path:
    """The user's own folder wins over a bundled case of the same name, if it holds a case."""
    path, names = Path(source).expanduser(), catalog.case_names()
    if source in names and not any(path.glob("[Ss][Ee][Tt][Tt][Ii][Nn][Gg][Ss].*")):
        return catalog.bundled("data") / str(source)
    if not str(source) or not os.path.exists(path):  # noqa: PTH110 (Path.exists raises on odd names)
        message = f"{quoted(source)} is neither a bundled case nor a file or folder."
        if path.suffix or len(path.parts) > 1:
            folder = path.parent if os.path.isdir(path.parent) else None  # noqa: PTH112
            beside = sorted(entry.name for entry in folder.glob("[!.]*")) if folder else []
            raise InputError(
                f"{message} {suggest(path.name, beside) if beside else 'Check the path.'}"
            )
        raise InputError(f"{message} {suggest(source, names)}")
    return path


def _build(
    sheets: Sequence[Sheet], name: str, changes: Mapping[str, Any], choices: Choices | None = None
) -> Case[Any]:
    changes, kinds = dict(changes), catalog.kinds()
    kind = changes.pop("kind", None)
    choices = replace(choices or Choices(), kind=None if kind is None else str(kind))
    try:
        case = build_case(kinds, sheets, name, {}, choices)
    except InputError:
        # The keywords may supply a setting that the file lacks.
        settings = {name for each in kinds.values() for name in each().settings.model_fields}
        if not changes or changes.keys() - settings:
            raise
        case, changes = build_case(kinds, sheets, name, changes, choices), {}
    for finding in (each for each in case.findings if each.why.startswith(NOT_UTF_8)):
        warnings.warn(f"{finding.sheet} {finding.why}", stacklevel=4)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # `load` warns of all that is still open
        return _changed(case, changes, Choices())


def _changed(case: Case[Any], changes: Mapping[str, Any], choices: Choices) -> Case[Any]:
    changes = dict(changes)
    if choices or changes.pop("kind", case.kind) != case.kind:
        remedy = "Give them when you load its file or its table."
        raise InputError(f"kind, sheet and columns cannot change a case that is read. {remedy}")
    return case.replace(**changes) if changes else case
