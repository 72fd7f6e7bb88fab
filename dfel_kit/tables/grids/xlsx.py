"""Office Open XML: .xlsx and .xlsm, also in the strict form."""

from __future__ import annotations

import functools
import io
import itertools
import re
import zipfile
from typing import Any

from dfel_kit.tables.grids.formats import as_shown
from dfel_kit.tables.grids.sheet import Marks, Sheet
from dfel_kit.tables.grids.workbook import (
    Lines,
    failed,
    lazy_sheet,
    not_calculated,
    parsing,
)
from dfel_kit.tables.limits import MAX_COLUMNS

# The strict form differs from the usual one in little but these names.
_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"
_ESCAPED = re.compile(r"_x(00[01][0-9A-Fa-f])_")


def sheets(filename: str, content: bytes) -> list[Sheet]:
    """The caller has checked the unpacked size."""
    import openpyxl

    @functools.cache
    def book(stored: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(usual), read_only=True, data_only=stored)

    def read(title: str, marks: Marks) -> Lines:
        values = book(True)[title]
        # A read-only sheet streams its cells, but tells nothing of its rows and merged ranges.
        with zipfile.ZipFile(io.BytesIO(usual)) as archive:
            markup = archive.read(values._worksheet_path.lstrip("/"))
        _read_marks(markup, marks)
        has_formulas = re.search(rb"<(?:\w+:)?f[ >/]", markup)
        del markup
        return _rows(values, book(False)[title] if has_formulas else None, marks)

    with parsing(filename):
        usual = _in_usual_form(content)
        shown = {each.title: each.sheet_state == "visible" for each in book(True).worksheets}
    return [
        lazy_sheet(filename, title, not visible, functools.partial(read, title))
        for title, visible in shown.items()
    ]


def _in_usual_form(content: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "_rels/.rels" not in archive.namelist() or _STRICT not in archive.read("_rels/.rels"):
            return content
        out = io.BytesIO()
        with zipfile.ZipFile(out, "w") as copy:
            for name in archive.namelist():
                part = re.sub(re.escape(_STRICT) + rb"(\w+)/", _USUAL, archive.read(name))
                copy.writestr(name, part.replace(b' conformance="strict"', b""))
        return out.getvalue()


def _read_marks(markup: bytes, marks: Marks) -> None:
    from openpyxl.utils import range_boundaries

    for tag, inside in re.findall(rb"<(?:\w+:)?(row|col|mergeCell) ([^<>]*)>", markup):
        if tag == b"mergeCell" or re.search(rb'hidden="(?:1|true)"', inside):
            named = dict(re.findall(r'(\w+)="([^"]*)"', inside.decode()))
            if tag == b"mergeCell":
                left, top, right, bottom = range_boundaries(named["ref"])
                marks.merged.append((top or 1, (left or 1) - 1, bottom or 2**20, (right or 1) - 1))
            elif tag == b"row" and "r" in named:
                marks.hidden.add(int(named["r"]))
            elif tag == b"col":
                last = min(int(named["max"]), MAX_COLUMNS)
                marks.hidden_columns.update(range(int(named["min"]) - 1, last))


def _rows(values: Any, formulas: Any, marks: Marks) -> Lines:
    from openpyxl.utils import range_boundaries

    # The size that a sheet declares is often wrong, in either direction.
    for sheet in filter(None, (values, formulas)):
        sheet.reset_dimensions()
    typed_rows = formulas.iter_rows() if formulas else itertools.repeat(())
    arrays: dict[int, tuple[int, Any]] = {}  # by column: the last row that a formula should fill
    for number, (stored, typed) in enumerate(zip(values.iter_rows(), typed_rows, strict=False), 1):
        cells = list(map(_cell, stored[: MAX_COLUMNS + 1]))
        if any(cell is not None and s.font.strike for cell, s in zip(cells, stored, strict=False)):
            marks.struck.add(number)
        for index, cell in enumerate(typed[: len(cells)]):
            if cell.data_type == "f" and cells[index] is None and stored[index].data_type != "str":
                cells[index] = not_calculated(getattr(cell.value, "text", cell.value))
                if area := getattr(cell.value, "ref", None):
                    _, _, right, bottom = range_boundaries(area)
                    spanned = range(index, min(right, MAX_COLUMNS))
                    arrays |= dict.fromkeys(spanned, (bottom, cells[index]))
        for index, (bottom, fault) in arrays.items() if any(c is not None for c in cells) else ():
            if number <= bottom:
                cells += [None] * (index + 1 - len(cells))
                cells[index] = fault if cells[index] is None else cells[index]
        yield number, cells


def _cell(cell: Any) -> Any:
    value = cell.value
    if value is None:
        return None
    if cell.data_type == "e":
        return failed(value)
    if isinstance(value, str):
        # Excel writes a carriage return as _x000D_.
        return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), value)
    return as_shown(value, cell.number_format)
