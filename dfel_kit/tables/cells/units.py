"""Units of time and money, as people write them in headers and cells."""

from __future__ import annotations

import re

from dfel_kit.tables.schema import SECONDS
from dfel_kit.tables.words import folded, says

_BRACKETS = re.compile(r"(.*?)[(\[（]([^()\[\]（）]*)[)\]）]\W*", re.DOTALL)
_ENDING = re.compile(r"(.*?\w)(?:\s+(?:in|en|em)\s+|[\s_,/-]+|(?<=[a-z])(?=[A-Z]))([^\W_]+)\.?")
_PER = re.compile(r"(.*?)(?:/|(?i:(?:^|[\s_-])(?:per|pro|por|par)[\s_-])|Per(?=[A-Z]))(.+)")
_QUANTITY = re.compile(r"([\d.,' ]{0,30}\d)\s*([^\d\s.,:+-][^\d]{0,20})")
_SCALES = {"k": 1e3, "thousand": 1e3, "thousands": 1e3, "tsd": 1e3, "1000": 1e3, "000": 1e3}
_SCALES |= {"m": 1e6, "mm": 1e6, "mio": 1e6, "million": 1e6, "millions": 1e6, "万": 1e4}
_CURRENCIES = {"$": "usd", "us$": "usd", "dollar": "usd", "dollars": "usd", "£": "gbp"}
_CURRENCIES |= {"€": "eur", "euro": "eur", "euros": "eur", "rmb": "cny", "yuan": "cny", "元": "cny"}


def split_unit(header: object) -> tuple[str, str]:
    """ "Time (min)" gives "Time" and "min"."""
    bracketed = _BRACKETS.fullmatch(str(header)[:200])
    return (bracketed[1], bracketed[2].strip()) if bracketed else (str(header), "")


def time_unit(text: object) -> str:
    """s, min or h; "" for any other text. "in sec/piece" is s."""
    words = folded(re.split(r"/| per ", str(text))[0]).split()
    words = words[1:] if words[:1] in (["in"], ["en"], ["em"]) else words
    return next((unit for unit in SECONDS if says("".join(words), unit, "units")), "")


def split_ratio(text: str) -> tuple[str, str]:
    """ "Parts per hour" gives "Parts" and "/h", and "Minutes per part" gives "time" and "min".

    A shift or a day gives "/period", and any other text gives itself and "".
    """
    if parts := _PER.fullmatch(text.strip()[:200]):
        if period := time_unit(parts[2]) or "period" * says(parts[2], "period", "units"):
            return parts[1], f"/{period}"
        stem, unit = split_time_unit(parts[1])
        if unit or time_unit(parts[1]):
            return stem if unit else "time", unit or time_unit(parts[1])
    return text, ""


def split_time_unit(header: str) -> tuple[str, str]:
    """ "time_min" and "Time in minutes" both give their first word and "min"."""
    ending = _ENDING.fullmatch(header.strip()[:200])
    unit = time_unit(ending[2]) if ending else ""
    return (ending[1], unit) if ending and unit else (header, "")


def split_quantity(cell: object) -> tuple[object, str]:
    """ "45 s" gives "45" and "s"."""
    quantity = _QUANTITY.fullmatch(cell.strip()) if isinstance(cell, str) else None
    return (quantity[1], quantity[2].strip()) if quantity else (cell, "")


def money(unit: str) -> tuple[float, str] | None:
    """ "k$" gives 1000 and "usd". None for text that is no unit of money."""
    text = re.sub(r"^in |\bof\b|[.'’,]", "", unit.casefold()).strip()
    signs = "|".join(map(re.escape, _CURRENCIES))
    scales = "|".join(_SCALES)
    for pattern in (
        rf"(?P<scale>{scales})?\s*(?P<currency>{signs}|[a-z]{{3}}|[¥₹₺₽])?",
        rf"(?P<currency>{signs}|[a-z]{{3}}|[¥₹₺₽])\s*(?P<scale>{scales})",
    ):
        if text and (match := re.fullmatch(pattern, text)):
            currency = match["currency"] or ""
            return _SCALES.get(match["scale"], 1.0), _CURRENCIES.get(currency, currency)
    return None


def money_factor(given: str, wanted: str) -> float | None:
    """What takes a cost in one unit to the other; None if they are different currencies."""
    source, target = money(given), money(wanted)
    if given.casefold() == wanted.casefold() or source is None:
        return 1.0
    if target is None or (source[1] and target[1] and source[1] != target[1]):
        return None
    return source[0] / target[0]
