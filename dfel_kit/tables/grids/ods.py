"""OpenDocument spreadsheets, .ods. Libraries that read their values omit merged and hidden rows."""

from __future__ import annotations

import datetime as dt
import functools
import io
import re
import zipfile
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from dfel_kit.tables.grids.formats import as_shown
from dfel_kit.tables.grids.sheet import Marks, Percent, Sheet
from dfel_kit.tables.grids.workbook import (
    Lines,
    failed,
    lazy_sheet,
    not_calculated,
    parsing,
)
from dfel_kit.tables.limits import MAX_COLUMNS

_DURATION = re.compile(r"P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def sheets(filename: str, content: bytes) -> list[Sheet]:
    """The caller has checked the unpacked size."""
    with parsing(filename), zipfile.ZipFile(io.BytesIO(content)) as archive:
        root = ElementTree.fromstring(archive.read("content.xml"))
    styles = {
        _named(style).get("name"): {k: v for each in style for k, v in _named(each).items()}
        for style in root.findall(".//{*}style")
    }
    struck = {n for n, s in styles.items() if s.get("text-line-through-style", "none") != "none"}
    return [
        lazy_sheet(
            filename,
            _named(table).get("name", ""),
            styles.get(_named(table).get("style-name"), {}).get("display") == "false",
            functools.partial(_rows, table, struck),
        )
        for table in root.findall(".//{*}spreadsheet/{*}table")
    ]


def _named(element: Element) -> dict[str, str]:
    """An element's attributes, without their namespaces."""
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def _rows(table: Element, struck: set[str | None], marks: Marks) -> Lines:
    index = 0
    for column in map(_named, table.findall(".//{*}table-column")):
        end = min(index + int(column.get("number-columns-repeated", 1)), MAX_COLUMNS)
        if column.get("visibility", "visible") != "visible":
            marks.hidden_columns.update(range(index, end))
        index = end
    first = 1
    for row in table.findall(".//{*}table-row"):
        cells: list[Any] = []
        crossed = False
        for cell in row:
            named = _named(cell)
            value = None if cell.tag.endswith("covered-table-cell") else _cell(cell, named)
            tall, wide = (int(named.get(f"number-{n}-spanned", 1)) for n in ("rows", "columns"))
            if tall * wide > 1:
                marks.merged.append((first, len(cells), first + tall - 1, len(cells) + wide - 1))
            crossed |= value is not None and named.get("style-name") in struck
            copies = int(named.get("number-columns-repeated", 1))
            cells += [value] * min(copies, MAX_COLUMNS + 1 - len(cells))
        while cells and cells[-1] is None:
            cells.pop()
        copies = int(_named(row).get("number-rows-repeated", 1))
        for number in range(first, first + copies) if cells else ():
            marks.struck.update([number] * crossed)
            marks.hidden.update([number] * (_named(row).get("visibility", "visible") != "visible"))
            yield number, list(cells)
        first += copies


def _cell(cell: Element, named: dict[str, str]) -> Any:
    text, kind = "\n".join(map(_text, cell.findall("{*}p"))), named.get("value-type")
    if kind == "error" or ("formula" in named and text.startswith(("#", "Err:"))):
        return failed(text)
    if kind == "percentage":
        return Percent(named["value"])
    if kind in ("float", "currency"):
        value = float(named["value"])
        # A file gives the cell as it is shown, which tells enough of its format.
        number = int(value) if value.is_integer() else value
        if re.fullmatch(r"0\d+", text):
            return as_shown(number, "0" * len(text))
        label = re.fullmatch(r"[\d.,]+\s*([^\W\d]+)\.?", text)
        return as_shown(number, f'0 "{label[1]}"' if label else "General")
    if kind == "date":
        return dt.datetime.fromisoformat(named["date-value"][:19])
    if kind == "time" and (parts := _DURATION.fullmatch(named["time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in parts.groups())
        duration = dt.timedelta(days, seconds, 0, 0, minutes, hours)
        typed = as_shown(duration, "h:mm")
        return typed if typed.lstrip("0") == text.lstrip("0") else as_shown(duration, "h:mm:ss")
    if not text and not kind and "formula" in named:
        return not_calculated(named["formula"].removeprefix("of:"))
    return text or named.get("string-value") or None


def _text(element: Element) -> str:
    spacing = " " * element.tag.endswith(("}s", "}tab", "}line-break"))
    return spacing + (element.text or "") + "".join(_text(e) + (e.tail or "") for e in element)
