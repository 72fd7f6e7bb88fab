"""Results as JSON, which opens without its source files, and as exports."""

from __future__ import annotations

import json
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from dfel_kit.core import exports
from dfel_kit.core.case import Case
from dfel_kit.core.criteria import Criteria
from dfel_kit.core.design import Design
from dfel_kit.core.result import Result, Status
from dfel_kit.tables.faults import CaseError, InputError
from dfel_kit.tables.findings import NOTES, Finding, as_rows
from dfel_kit.tables.grids.sheet import Sheet, grid_sheet
from dfel_kit.tables.schema import FORMAT
from dfel_kit.tables.writing import overwriting
from dfel_kit.tables.writing.writer import check_writable, csv_bytes, workbook_bytes, write_files

ENDINGS = (".json", ".csv", ".xlsx")
Build = Callable[[Sequence[Sheet], str], Case[Any]]


class _Stored(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)


class _Table(_Stored):
    columns: list[str]
    rows: list[list[bool | int | float | str | None]]


class _Case(_Stored):
    name: str
    tables: dict[str, _Table]


class _Design(_Stored):
    objectives: dict[str, int | float]
    plan: dict[str, Any]
    details: dict[str, Any] = {}


class _Result(_Stored):
    """Format 1 lacks `start_from`. Each format's tables are read by the names that it had."""

    format: int
    case: _Case
    algorithm: str
    parameters: dict[str, Any]
    seed: int
    status: Status
    proven: bool
    bounds: dict[str, float]
    notes: tuple[str, ...]
    evaluations: int
    generations: int
    seconds: float
    history: tuple[dict[str, int | float], ...]
    designs: list[_Design]
    start_from: _Result | None = None
    objectives: dict[str, str | None] = {}  # the user's own; null for a function
    constraints: dict[str, str | None] = {}


_COPIED = set(_Result.model_fields) - {"format", "case", "history", "designs", "start_from"}
_COPIED -= {"objectives", "constraints"}


def check_target(path: Path, case: Case[Any], overwrite: bool = False) -> str:
    """The path's ending, if a result can be saved there and would destroy nothing."""
    ending = path.suffix.lower()
    if ending not in ENDINGS:
        raise InputError(f"{path}: the ending says what to write. Use {', '.join(ENDINGS)}.")
    check_writable(path)
    if ending == ".xlsx" and not overwrite:
        overwriting.check_workbook(path, [*exports.SHEETS, *case.pages()])
    if ending == ".csv" and not overwrite:
        overwriting.check_csv(path, "design", "0")
    if ending == ".json" and not overwrite:
        overwriting.check_json(path)
    return ending


def save_result(result: Result, path: Path, design: Design | None, overwrite: bool) -> Path:
    write_files({path: result_bytes(result, check_target(path, result.case, overwrite), design)})
    return path


def result_bytes(result: Result, ending: str, design: Design | None = None) -> bytes:
    if ending == ".csv":
        return csv_bytes(exports.page_of(result.table.reset_index()))
    if ending == ".xlsx":
        return workbook_bytes(exports.workbook_pages(result, design))
    # tolist() turns a stray numpy value into a plain one.
    text = json.dumps(_plain(result), allow_nan=False, default=lambda value: value.tolist())
    return f"{text}\n".encode()


def _plain(result: Result) -> dict[str, Any]:
    grids = {**result.case.grids(), NOTES: as_rows(result.case.findings)}
    tables = {name: {"columns": heads, "rows": cells} for name, (heads, cells) in grids.items()}
    designs = [{"objectives": d.objectives, "plan": d.plan, "details": d.details} for d in result]
    own = {"format": FORMAT, "case": {"name": result.case.name, "tables": tables}}
    own |= {"history": result.records, "designs": designs} | result.case.criteria.plain()
    own["start_from"] = None if result.start_from is None else _plain(result.start_from)
    return {n: own[n] if n in own else getattr(result, n) for n in _Result.model_fields}


def read_result(filename: str, content: bytes, build: Build) -> tuple[Result, Case[Any]]:
    """The result as it was saved, and its case as it is read today."""

    def damaged(why: str) -> InputError:
        remedy = "Use another copy, or solve the case again."
        return InputError(f"{filename} is damaged, or is no saved result: {why} {remedy}")

    try:
        raw = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise damaged(f"it is not JSON ({error}).") from None
    version = raw.get("format") if isinstance(raw, dict) else None
    if type(version) is not int or version < 1:
        raise damaged("it has no format number.")
    if version > FORMAT:
        message = f"{filename} has format {version}, and this dfel-kit reads up to {FORMAT}."
        raise InputError(f"{message} It comes from a newer version: upgrade dfel-kit.")
    try:
        stored = _Result.model_validate(raw)
        result = _restored(stored, build)
    except ValidationError as error:
        first = error.errors()[0]
        raise damaged(f"{'.'.join(map(str, first['loc']))}: {first['msg']}.") from None
    except CaseError as error:
        raise damaged(str(error.faults[0])) from None
    for number, design in enumerate(result):
        if missing := result.case.weights.keys() - design.objectives.keys():
            raise damaged(f"design {number} lacks {', '.join(sorted(missing))}.")
        if violations := result.case.check(design.plan)[1]:
            raise damaged(f"design {number}: {violations[0]}")
    if version == FORMAT:
        return result, result.case.without_criteria()
    today = _case(stored, build, 0, result.case)
    problem = _fault_today(result, today, version)
    if problem is None:
        return result, today
    message = f"was saved by an earlier release. {problem} Load it as a case, and solve it again."
    warnings.warn(f"{filename} {message}", stacklevel=4)
    doubt = Finding(filename, "", "", "doubt", message)
    case = replace(result.case, findings=(*result.case.findings, doubt))
    designs = tuple(replace(design, case=case) for design in result)
    notes = (str(doubt), *result.notes)
    return replace(result, case=case, designs=designs, proven=False, notes=notes), today


def _case(stored: _Result, build: Build, format: int, then: Case[Any] | None = None) -> Case[Any]:
    """With format 0, as a user's tables are read today; a fault in those is a doubt on `then`."""
    sheets = [grid_sheet(n, t.columns, t.rows, format) for n, t in stored.case.tables.items()]
    try:
        return build(sheets, stored.case.name)
    except CaseError as error:
        if then is None:
            raise
        doubts = (Finding(fault.place, "", "", "doubt", fault.message) for fault in error.faults)
        return replace(then, findings=(*then.findings, *doubts))


def _restored(stored: _Result, build: Build) -> Result:
    case = _case(stored, build, stored.format)
    case = replace(case, criteria=Criteria(stored.objectives, stored.constraints))
    designs = tuple(Design(case, d.plan, d.objectives, d.details) for d in stored.designs)
    copied = {name: getattr(stored, name) for name in _COPIED}
    start = None if stored.start_from is None else _restored(stored.start_from, build)
    return Result(case, designs, records=stored.history, start_from=start, **copied)


def _fault_today(result: Result, today: Case[Any], format: int) -> str | None:
    """Why today's reading of a result's tables does not bear out its designs."""
    said = " ".join(result.notes)
    for finding in (finding for finding in today.findings if finding.is_open):
        is_new = finding.why not in said and not (result.case.doubts and finding.fate == "doubt")
        misread = finding.read_as and finding.fate == "doubt"
        if misread or (is_new and (result.proven or finding.fate == "doubt")):
            return finding.sentence
    for number, design in enumerate(result):
        if violations := today.check(design.plan)[1]:
            return f"As its tables are read today, design {number} breaks a rule: {violations[0]}"
    for number, design in enumerate(result.designs[:20]):
        simulated = any(f"{name}_low" in design.details for name in design.objectives)
        now = design.objectives if simulated else today.evaluate(design).objectives
        for name, value in now.items():
            if abs(value - design.objectives[name]) > 1e-9 * abs(value):
                return (
                    f"Today design {number} has {name} {value:g}, not {design.objectives[name]:g}."
                )
    if len(today.typed.get("precedence", ())) != len(result.case.typed.get("precedence", ())):
        return "Its tables hold precedence that was not read then."
    for name, table in today.typed.items():
        newer = (c.name for c in table.spec.columns if c.since > format and table.has(c.name))
        if figures := [column for column in newer if table.spec.column(column).stands_for]:
            return f"Its table {name} holds {', '.join(figures)}, which was not read then."
    return None
