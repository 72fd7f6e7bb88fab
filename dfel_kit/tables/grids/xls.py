"""Excel's older binary format, .xls."""

from __future__ import annotations

import datetime as dt
import functools
import io
from typing import Any

from dfel_kit.tables.grids.formats import as_shown, shows_date
from dfel_kit.tables.grids.sheet import Marks, Sheet
from dfel_kit.tables.grids.workbook import Lines, failed, lazy_sheet, parsing
from dfel_kit.tables.limits import MAX_COLUMNS


def sheets(filename: str, content: bytes) -> list[Sheet]:
    import xlrd

    with parsing(filename):
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    return [
        lazy_sheet(filename, each.name, bool(each.visibility), functools.partial(_rows, each))
        for each in book.sheets()
    ]


def _rows(sheet: Any, marks: Marks) -> Lines:
    book = sheet.book
    marks.merged += [
        (top + 1, left, end, right - 1) for top, end, left, right in sheet.merged_cells
    ]
    marks.hidden |= {index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden}
    marks.hidden_columns |= {index for index, each in sheet.colinfo_map.items() if each.hidden}
    for number, row in enumerate(sheet.get_rows(), 1):
        cells = [_cell(cell, book) for cell in row[: MAX_COLUMNS + 1]]
        styles = (book.xf_list[cell.xf_index] for cell in row if cell.value != "")
        if any(book.font_list[style.font_index].struck_out for style in styles):
            marks.struck.add(number)
        yield number, cells


def _cell(cell: Any, book: Any) -> Any:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return failed(xlrd.error_text_from_code.get(cell.value, "#"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return cell.value or None
    known = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    shown = known.format_str if known else "General"
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return as_shown(int(cell.value) if cell.value.is_integer() else cell.value, shown)
    if shows_date(shown):
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    return as_shown(dt.timedelta(days=cell.value), shown)
