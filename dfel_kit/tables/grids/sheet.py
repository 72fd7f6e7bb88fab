"""A table as it was found: untyped cells, before its header is known."""

from __future__ import annotations

import functools
import re
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from dfel_kit.tables.faults import refusal

Rows = Iterable[tuple[int, Sequence[Any]]]
Span = tuple[int, int, int, int]  # top, left, bottom, right
BLANKS = "\v"  # stands for runs of spaces among the delimiters


@dataclass
class Marks:
    """What a workbook says beside its values. Rows count from 1, and columns from 0."""

    merged: list[Span] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)
    struck: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Sheet:
    """`rows(delimiter)` gives numbered rows. Only text has delimiters; the header decides which."""

    name: str
    source: str
    rows: Callable[[str], Rows]
    delimiters: str = " "
    marks: Callable[[], Marks] = Marks
    hidden: bool = False
    format: int = 0  # that of the release that wrote it, so that its names are exact; 0: a user's
    parsed: dict[object, Any] = field(default_factory=dict, init=False, repr=False)  # a cache

    def warn_of_notes(self) -> None:
        for note in self.marks().notes:
            warnings.warn(f"{self.source} {note}", stacklevel=2)


class Percent(float):
    """A share that its cell shows as a percentage, so that 0.05 is 5%."""


class Timed(float):
    """A number that its format shows with a word, as `0.0 "min"` does."""

    label: str


class TypedClock(str):
    """Such as 1:30 in the format h:mm, which a spreadsheet gives it whatever was meant."""


class LooksLikeDate(str):
    """Text such as 10-Jan, which a spreadsheet may have made of an identifier."""


class Unreadable(str):
    """A cell with no usable value. The text says why."""


@functools.lru_cache(maxsize=4096)
def _slug(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text).strip()
    return re.sub(r"[\W_]+", "_", plain.casefold()).strip("_")


def slug(text: object) -> str:
    """A header, sheet or setting name without its case, spaces and punctuation."""
    return _slug(str(text)[:500])


def squeezed(text: object) -> str:
    """As `slug`, so that MinWidth, min-width and min_width are one name."""
    return slug(text).replace("_", "")


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def column_letter(index: int) -> str:
    """0 is A, and 26 is AA."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def grid_sheet(
    name: str, headers: Sequence[Any], cells: Iterable[Sequence[Any]], format: int = 0
) -> Sheet:
    """Rows count as in a spreadsheet: the header is row 1."""
    rows = [list(headers), *cells]
    return Sheet(name, name, lambda _: enumerate(rows, 1), format=format)


def memory_sheet(name: str, table: Any) -> Sheet:
    """A DataFrame, anything that makes one, or for `settings` a plain mapping."""
    if isinstance(table, Sheet):
        return table
    if isinstance(table, Mapping) and slug(name) == "settings" and "setting" not in table:
        return grid_sheet(name, ["setting", "value"], [list(pair) for pair in table.items()])
    import pandas as pd

    try:
        frame = pd.DataFrame(table)
        named = [level for level in frame.index.names if level and level not in frame.columns]
        frame = frame.reset_index(named) if named else frame
        if (
            frame.index.nlevels == 1
            and frame.index.inferred_type == "string"
            and not frame.index.name
        ):
            frame = frame.reset_index(names="index" if "index" not in frame else "row")
    except (TypeError, ValueError):
        kind = type(table).__name__
        raise refusal(name, f"a {kind} is not a table. Give a pandas DataFrame.") from None
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    if (
        frame.columns.dtype.kind == "i"
        and frame.columns.is_monotonic_increasing
        and name == "table"
    ):
        return Sheet(name, name, lambda _: enumerate(cells, 1))  # read with header=None
    # pandas makes up headers for empty cells, and keeps a header of two rows as pairs.
    parts = (each if isinstance(each, tuple) else (each,) for each in frame.columns)
    headers = [
        " ".join(str(p) for p in each if not re.match(r"Unnamed: \d", str(p))) for each in parts
    ]
    return grid_sheet(name, headers, cells)
