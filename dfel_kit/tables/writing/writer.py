"""Writing tables: atomically, and with text that stays text in a spreadsheet."""

from __future__ import annotations

import csv
import errno
import io
import os
import re
import shutil
import tempfile
import textwrap
import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

from dfel_kit.tables.faults import InputError, quoted
from dfel_kit.tables.grids.text import guard

MAX_CELL = 32_767  # characters; a workbook cuts what is longer


@dataclass(frozen=True)
class Page:
    """A table to write. Only a workbook shows `above` and `help`."""

    headers: Sequence[str]
    cells: Sequence[Sequence[Any]]
    above: Sequence[str] = ()
    help: Mapping[str, str] = field(default_factory=dict)
    text_columns: Sequence[str] = ()  # formatted as text, so that a typed 100.10 stays so


def continued(page: Page) -> Page:
    """For exports: text too long for a workbook's cell goes on in the rows below."""

    def pieces(cell: Any) -> list[Any]:
        too_long = isinstance(cell, str) and len(cell) > MAX_CELL
        return textwrap.wrap(cell, MAX_CELL, break_on_hyphens=False) if too_long else [cell]

    return replace(page, cells=[r for row in page.cells for r in zip_longest(*map(pieces, row))])


def csv_bytes(page: Page) -> bytes:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    for row in (page.headers, *page.cells):
        writer.writerow(_csv_cell(cell) for cell in row)
    text = out.getvalue()
    # Without the mark Excel would read anything beyond ASCII in its own code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _csv_cell(cell: Any) -> Any:
    if isinstance(cell, float):
        return "" if cell != cell else repr(float(cell)).removesuffix(".0")
    return guard(cell) if isinstance(cell, str) else cell


def workbook_bytes(pages: Mapping[str, Page]) -> bytes:
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, page in pages.items():
        _fill(book.create_sheet(title), page)
    out = io.BytesIO()
    try:
        book.save(out)
    except OSError as error:  # openpyxl writes each sheet to a temporary file first
        remedy = f"Make room in {tempfile.gettempdir()}, or save in another format."
        raise InputError(f"The workbook cannot be made: {error.strerror}. {remedy}") from None
    return out.getvalue()


def _fill(sheet: Any, page: Page) -> None:
    from openpyxl.comments import Comment
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    wrapped = Alignment(wrap_text=True, vertical="top")

    def put(row: int, column: int, value: Any) -> Any:
        cell = sheet.cell(row, column)
        if isinstance(value, str):
            if len(value) > MAX_CELL:
                raise InputError(
                    f"{sheet.title}, row {row}: {quoted(value)} has {len(value):,} characters, and "
                    f"a workbook's cell holds {MAX_CELL:,}. Save as a .zip or a folder instead."
                )
            cell.value = re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", "", value)
            cell.data_type = "s"  # openpyxl takes text that starts with = for a formula
            cell.number_format = "@" if len(value) < 255 else "General"
            if value.startswith(("=", "+", "-", "@")):
                cell.quotePrefix = True
        elif isinstance(value, float) and float(f"{value:.16g}") != value == value:
            cell.value = repr(float(value))  # openpyxl would round it to 16 digits
            cell.data_type = "n"
        elif value == value:
            cell.value = value
        return cell

    for number, line in enumerate(page.above, 1):
        put(number, 1, line).font = Font(bold=number == 1, size=14 if number == 1 else 11)
    top = len(page.above) + 2 if page.above else 1
    for column, header in enumerate(page.headers, 1):
        cell = put(top, column, header)
        cell.font, cell.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", "0B5A8A")
        if header in page.help:
            cell.comment = Comment(page.help[header], "dfel-kit", width=320, height=110)
        widest = max((len(str(row[column - 1] or "")) for row in page.cells[:500]), default=0)
        dimension = sheet.column_dimensions[get_column_letter(column)]
        dimension.width = min(70, max(len(header), widest) + 3)
        if header in page.text_columns:
            dimension.number_format = "@"
    for number, row in enumerate(page.cells, top + 1):
        for column, value in enumerate(row, 1):
            if value is not None:
                cell = put(number, column, value)
                if isinstance(value, str) and len(value) > 67:
                    cell.alignment = wrapped
    sheet.freeze_panes = f"A{top + 1}"
    sheet.print_title_rows = f"{top}:{top}"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def check_writable(path: Path) -> None:
    """For before a long run, whose result would otherwise be lost at its end."""
    try:
        folder = next(each for each in path.absolute().parents if os.path.lexists(each))
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, "it is a folder")
        # Only a trial shows whether the disk has room, and whether it allows these names.
        with tempfile.TemporaryDirectory(prefix=".", dir=folder) as trial:
            file = Path(
                trial, *(part for part in path.absolute().relative_to(folder).parts if part != "..")
            )
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(bytes(4096))
    except (OSError, ValueError) as error:
        why = getattr(error, "strerror", error)
        raise InputError(
            f"{path}: no file can be written here: {why}. Choose another place."
        ) from None


def write_files(files: Mapping[Path, bytes]) -> None:
    """Write every file beside its place first, so that a failure leaves the old ones whole."""
    drafts: dict[Path, Path] = {}
    path = None
    try:
        for path, content in files.items():
            target = Path(os.path.realpath(path))
            target.parent.mkdir(parents=True, exist_ok=True)
            draft = target.with_name(f".{uuid.uuid4().hex[:12]}.part")
            with draft.open("wb") as file:
                drafts[draft] = target
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.is_file():
                shutil.copymode(target, draft)
        for draft, path in drafts.items():
            draft.replace(path)
    except (OSError, ValueError) as error:
        why = getattr(error, "strerror", error)
        remedy = "Close it if it is open, or choose another place."
        raise InputError(f"{path}: cannot be written: {why}. {remedy}") from None
    finally:
        for draft in drafts:
            draft.unlink(missing_ok=True)
