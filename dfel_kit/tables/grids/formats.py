"""What a cell's number format adds to its value: a percentage, a duration, a unit or zeros."""

from __future__ import annotations

import datetime as dt
import functools
import re
from typing import Any

from dfel_kit.tables.grids.sheet import Percent, Timed, TypedClock

# ECMA-376, 18.8.31: text in quotes or after a backslash is shown as it is. What follows _ or * only
# pads the cell. Brackets hold a colour, a condition or a locale, except in [h], [m] and [s].
_TOKEN = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\]]*\]|(.)', re.IGNORECASE | re.DOTALL)
_DAY_ZERO = dt.datetime(1899, 12, 31)


@functools.lru_cache(maxsize=256)
def _split(number_format: str) -> tuple[str, str]:
    """The codes and the plain text of the first section, which is for positive numbers."""
    codes = text = ""
    for in_quotes, escaped, code in _TOKEN.findall(number_format):
        if code == ";":
            break
        codes, text = codes + code.lower(), text + in_quotes + escaped
    return codes.strip(), text.strip()


def shows_date(number_format: str) -> bool:
    codes = _split(number_format)[0]
    return bool(re.search("[dy]", codes)) or not re.search(r"[hs\[]", codes)


def as_shown(value: Any, number_format: str) -> Any:
    if number_format == "General" and type(value) in (int, float):
        return value
    codes, text = _split(number_format)
    if isinstance(value, dt.datetime) and value.year == 1900 and not shows_date(number_format):
        value -= _DAY_ZERO
    if isinstance(value, dt.time | dt.timedelta):
        return _clock(value, codes)
    if type(value) not in (int, float):
        return value
    if re.fullmatch("00+", codes) and not text and value == int(value):
        return f"{value:0{len(codes)}.0f}"
    if "%" in codes:
        return Percent(value)
    if text.rstrip(".").isalpha():
        value = Timed(value)
        value.label = text
    return value


def _clock(value: dt.time | dt.timedelta, codes: str) -> str:
    """A duration as h:mm:ss. Only the formats that typing a time gives leave its unit open."""
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
    hours, minutes = divmod(int(minutes), 60)
    if not seconds and codes in ("h:mm", "hh:mm"):
        return TypedClock(f"{hours}:{minutes:02d}")
    if not seconds and hours >= 24 and codes == "[h]:mm:ss":  # from 25:30, or from 25:30:00
        return f"{hours}:{minutes:02d}:00?"
    return f"{hours}:{minutes:02d}:{seconds:06.3f}".removesuffix(".000")
