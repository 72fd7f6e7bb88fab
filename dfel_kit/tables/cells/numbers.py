"""Numbers and times as people type them. What could mean two things is refused."""

from __future__ import annotations

import datetime as dt
import math
import numbers
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from dfel_kit.tables.cells.units import split_quantity, time_unit
from dfel_kit.tables.faults import quoted
from dfel_kit.tables.grids.sheet import Percent, Timed
from dfel_kit.tables.limits import MAX_NUMBER
from dfel_kit.tables.schema import SECONDS

_SIMPLE = re.compile(r"[0-9]{1,12}(?:\.[0-9]{1,2})?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_FORMS = {
    ".": re.compile(r"[+-]?(?:\d+|[1-9]\d{0,2}(?:[, '’]\d{3})+)?(?:\.\d*)?(?:[eE][+-]?\d+)?"),
    ",": re.compile(r"[+-]?(?:\d+|[1-9]\d{0,2}(?:[. '’]\d{3})+)?(?:,\d+)?(?:[eE][+-]?\d+)?"),
}
_CLOCK = re.compile(r"(?:(\d{1,6}):)?(\d{1,6}):([0-5]\d(?:[.,]\d+)?)(\?)?")


class BadCellError(ValueError):
    """A cell cannot be read. The caller adds the place."""


def decimal_marks(cells: Iterable[Any]) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    marks: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            fits = [mark for mark, form in _FORMS.items() if form.fullmatch(_tidy(cell))]
            if len(fits) == 1:
                marks.add(fits[0])
    return marks


def read_number(cell: Any, mark: str = ".") -> float:
    """`mark` is the file's decimal mark: "." or ",", "" if unknown, or "?" if it is likely "."."""
    if _is_simple(cell):
        return float(cell)
    if isinstance(cell, dt.date):
        raise BadCellError(
            f"{quoted(cell)} is a date, which a spreadsheet makes of a number such as 1.5. "
            "Format the cell as a number and type it again."
        )
    if isinstance(cell, str):
        value = _from_text(cell, mark)
    elif isinstance(cell, numbers.Real | Decimal) and not isinstance(cell, bool):
        value = math.inf if isinstance(cell, int) and abs(cell) > 1e300 else float(cell)
    else:
        raise BadCellError(f"{quoted(cell)} is not a number. Type one, such as 12.5.")
    if not abs(value) <= MAX_NUMBER:
        raise BadCellError(f"{quoted(cell)} is too large. Give a finite number up to 1e15.")
    return value + 0.0


def read_time(cell: Any, unit: str, mark: str) -> float:
    """A number in `unit`, or a clock time: 1:30 is m:ss, but h:mm in a column of hours."""
    if _is_simple(cell):
        return float(cell)
    if isinstance(cell, dt.timedelta) and unit:
        return cell.total_seconds() / SECONDS[unit]
    number, typed = _quantity(cell)
    if unit and time_unit(typed):
        return read_number(number, mark) * SECONDS[time_unit(typed)] / SECONDS[unit]
    clock = _CLOCK.fullmatch(str(cell).strip())
    if not clock:
        return read_number(cell, mark)
    hours, minutes, seconds, unsure = clock.groups()
    if unsure and unit != "h":
        raise BadCellError(
            f'"{hours}:{minutes}:00" could be {hours} hours or {hours} minutes, as a spreadsheet '
            "stores both alike. Format the cell as a number and type it as one."
        )
    total = int(hours or 0) * 3600 + int(minutes) * 60 + float(seconds.replace(",", "."))
    if unit == "h" and hours is None:
        return total / 60
    if not unit:
        raise BadCellError(
            f"{quoted(cell)} needs a unit. End the column's name in _s, _min or _h, "
            "or type a plain number."
        )
    return total / SECONDS[unit]


def read_rate(cell: Any, unit: str, mark: str) -> float:
    """Parts an hour, from parts in `unit`, such as "/min"."""
    return read_number(cell, mark) * 3600 / SECONDS[unit.removeprefix("/") or "h"]


def read_share(cell: Any, unit: str, mark: str) -> float:
    """0.05, which may also be written as 5%, or as 5 under a header in percent."""
    number, typed = split_quantity(cell)
    percent = typed == "%" or (unit == "%" and not isinstance(cell, Percent))
    return read_number(number if typed == "%" else cell, mark) / (100 if percent else 1)


def is_number(cell: Any) -> bool:
    """Whether a cell is a number or a time, in any notation."""
    if _is_simple(cell):
        return True
    if isinstance(cell, str):
        number, typed = split_quantity(cell)
        text = _tidy(str(number) if time_unit(typed) else cell)
        forms = (_CLOCK, *_FORMS.values())
        return any(map(str.isdigit, text)) and any(form.fullmatch(text) for form in forms)
    return isinstance(cell, numbers.Real | Decimal | dt.timedelta | dt.time)


def unit_of_times(cells: Iterable[Any]) -> str:
    """The unit of a column whose header gives none: the one that its cells name, else seconds if
    any is a clock time or names one, else ""."""
    units = set()
    for cell in cells:
        if isinstance(cell, dt.timedelta | dt.time):
            units.add("s")
        elif isinstance(cell, str | Timed) and not _is_simple(cell):
            units.add("s" if _CLOCK.fullmatch(str(cell).strip()) else time_unit(_quantity(cell)[1]))
    units.discard("")
    return "s" if len(units) > 1 else next(iter(units), "")


def is_short_clock(cell: Any) -> bool:
    """Such as 4:00, which is four minutes to some and four hours to others."""
    clock = _CLOCK.fullmatch(cell.strip()) if isinstance(cell, str) and ":" in cell else None
    return bool(clock and clock[1] is None and clock[3].isdecimal())


def _quantity(cell: Any) -> tuple[Any, str]:
    return (float(cell), cell.label) if isinstance(cell, Timed) else split_quantity(cell)


def _is_simple(cell: Any) -> bool:
    """Most cells can mean only one number, and need none of the slower checks."""
    if type(cell) is str:
        return bool(_SIMPLE.fullmatch(cell))
    return type(cell) in (int, float) and 0 < cell <= MAX_NUMBER


def _tidy(text: str) -> str:
    if text.isascii():
        return text.strip()
    if any(unicodedata.category(char) == "No" for char in text):
        return text  # normalising would read 5² as 52
    return unicodedata.normalize("NFKC", text).strip().replace("−", "-")


def _from_text(cell: str, mark: str) -> float:
    text = _tidy(cell)
    if _EITHER.fullmatch(text):
        if mark == "?" and "." in text:
            mark = "."
        if mark not in _FORMS:
            whole, decimal = re.sub("[.,]", "", text), text.replace(",", ".")
            raise BadCellError(
                f"{quoted(cell)} could be {whole} or {decimal}. Write {whole} or {text}0."
            )
    else:
        mark = next((mark for mark, form in _FORMS.items() if form.fullmatch(text)), "")
    try:
        if mark:
            return float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
    except ValueError:
        pass
    if text.casefold().lstrip("+-") in ("inf", "infinity", "∞"):
        return math.inf
    raise BadCellError(f"{quoted(cell)} is not a number. Type one with no unit, such as 12.5.")
