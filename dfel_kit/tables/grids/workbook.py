"""What all formats of workbook share."""

from __future__ import annotations

import functools
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from dfel_kit.tables.faults import CaseError, refusal, too_many_rows
from dfel_kit.tables.grids.sheet import Marks, Sheet, Unreadable
from dfel_kit.tables.limits import MAX_ROWS

Lines = Iterable[tuple[int, list[Any]]]


@contextmanager
def parsing(source: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            yield
    except CaseError:
        raise
    except Exception:  # the libraries raise whatever their parsers do
        message = "is damaged, or is no workbook. Open it in a spreadsheet and save it as .xlsx."
        raise refusal(source, message) from None


def lazy_sheet(filename: str, title: str, hidden: bool, read: Callable[[Marks], Lines]) -> Sheet:
    """`read` gives the rows and fills in the marks, once they are asked for."""
    source = f"{filename}, sheet {title}"

    @functools.cache
    def parsed() -> tuple[Lines, Marks]:
        marks, rows = Marks(), []
        with parsing(source):
            for number, cells in read(marks):
                if any(cell is not None for cell in cells):
                    rows.append((number, cells))
                if len(rows) > MAX_ROWS or number > 2**20:
                    raise too_many_rows(source)
        return rows, marks

    return Sheet(title, source, lambda _: parsed()[0], " ", lambda: parsed()[1], hidden)


def failed(error: object) -> Unreadable:
    return Unreadable(f"holds the error {error}. Mend the formula, or type the value.")


def not_calculated(formula: object) -> Unreadable:
    remedy = "Open the workbook in a spreadsheet and save it."
    return Unreadable(f"the formula {formula} has no stored value. {remedy}")
