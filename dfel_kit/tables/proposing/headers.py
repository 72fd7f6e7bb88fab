"""What a header says: its meaning, its unit, and whether it is a column's own name."""

from __future__ import annotations

import functools
import re
from collections.abc import Mapping
from dataclasses import dataclass

from dfel_kit.tables.cells.units import split_ratio, split_time_unit, split_unit, time_unit
from dfel_kit.tables.grids.sheet import squeezed
from dfel_kit.tables.schema import TASK, TIMES, Column
from dfel_kit.tables.words import folded, gist

#: Headers that name the rows. With a unit of time or a rate, they are that measure instead.
NAMING = ("task", "operation", "process", "job", "station", "machine", "id", "name", "description")
_OF_SOMETHING = (*NAMING, "product", "worker", "cycle", "quantity")
_USUAL: dict[str, Mapping[str, float]] = {
    "time": TIMES,
    "description": {"description": 2, "name": 1},
}
_USUAL |= dict.fromkeys(("block", "operation", "task", "feature"), TASK)
_RATES = {"uph": "/h", "jph": "/h", "pph": "/h", "bph": "/h", "upm": "/min", "bpm": "/min"}
_RATES["cpm"] = "/min"


@dataclass(frozen=True)
class Header:
    """It is `known` if every word of it is. Otherwise its meaning is only likely."""

    meanings: tuple[str, ...] = ()
    known: bool = False
    units: tuple[str, ...] = ()  # as written, but a rate as "/h", and any percentage as "%"

    @property
    def meaning(self) -> str:
        return self.meanings[0] if self.meanings else ""


@functools.lru_cache(maxsize=8192)
def parse(text: str) -> Header:
    bare, bracket = split_unit(text)
    stem, ending = split_ratio(bare)
    stem, ending = (stem, ending) if ending else split_time_unit(stem)
    if not folded(stem) and not ending:
        stem = bracket
    ratios = (ending, "" if time_unit(bracket) else split_ratio(bracket)[1])
    rate = next((each for each in ratios if each.startswith("/")), "")
    found = gist(stem)
    if bracket and not rate and not time_unit(bracket) and gist(bracket).meanings:
        fuller = gist(f"{stem} {bracket}")  # "Time (setup)" is a setup
        if fuller.meanings[:1] != found.meanings[:1] and fuller.meanings[0] not in _OF_SOMETHING:
            found, bracket = fuller, ""
    meaning = found.meanings[0] if found.meanings else ""
    if bracket == "s" and not bare.endswith(" ") and meaning not in ("", "cycle", *TIMES):
        bracket *= meaning not in (*_OF_SOMETHING, "operators", "predecessors", "successors")
    rate = rate or next((_RATES[w] for w in folded(text).split() if w in _RATES), "")
    own = ending or time_unit(bare)
    units = ("%",) if "%" in text else (rate,) if rate else tuple(filter(None, (own, bracket)))
    if rate and meaning in ("", "rate", "capacity", *_OF_SOMETHING) and "%" not in text:
        return Header(("rate",), found.known or gist(f"{stem} rate").known, units)
    if (any(map(time_unit, units)) or ":ss" in bracket) and meaning in ("", *_OF_SOMETHING):
        return Header(("cycle_time",), found.known, units) if meaning == "cycle" else _timed(units)
    if meaning == "defects" and re.search(r"%|percent|pct", text, re.IGNORECASE):
        return Header(("scrap",), found.known, ("%",))
    return Header(found.meanings, found.known, units)


def _timed(units: tuple[str, ...]) -> Header:
    return Header(("time",), False, units)


@functools.lru_cache(maxsize=4096)
def _spellings(text: str) -> tuple[str, str, str]:
    bare = split_unit(text)[0]
    return squeezed(text), squeezed(bare), squeezed(split_time_unit(bare)[0])


def own_name(text: str, column: Column) -> int:
    """2 if a header is the column's name, 1 if it is a declared alias, and else 0."""
    spellings = _spellings(text)[: 3 if column.type == "time" else 2]
    if squeezed(column.name) in spellings:
        return 2
    return int(any(squeezed(alias) in spellings for alias in column.aliases))


def weight(header: Header, column: Column) -> float:
    """How strongly a header's meaning speaks for this column; 0 if not at all."""
    weights = column.meanings or _USUAL.get(column.name) or {column.name: 2}
    return max((weights.get(meaning, 0) for meaning in header.meanings), default=0)
