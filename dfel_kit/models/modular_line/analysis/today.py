"""Today's line, from the column `station`. It may be filled in part, and may break rules."""

from __future__ import annotations

import graphlib
import re
from collections.abc import Sequence
from dataclasses import dataclass

from dfel_kit.core.design import Design
from dfel_kit.core.wording import count
from dfel_kit.models.modular_line import plan
from dfel_kit.models.modular_line.case import Family, listed, station_number

NOTE_START = "Today's line"
_SEVERAL = re.compile(r"\d\s*[,;/&+]\s*\D*\d")  # "1, 2" is no one station
_MAX_QUOTED = 3
_NONE = ("", "na", "none")


@dataclass(frozen=True)
class Today:
    """`objectives` is empty while some operations, those in `missing`, have no station."""

    stations: list[list[str]]
    missing: list[str]
    violations: list[str]
    objectives: dict[str, float]


def today(family: Family) -> Today | None:
    stations = _stations(family)
    if not stations:
        return None
    done = {own for names in stations for name in names for own in family.blocks[name].operations}
    if missing := [operation for operation in family.operations if operation not in done]:
        return Today(stations, missing, [], {})
    line = plan.Plan(stations=stations)
    objectives = dict(plan.measure(family, line).objectives)
    return Today(stations, [], plan.violations(family, line), objectives)


def today_note(family: Family, designs: Sequence[Design]) -> str:
    """Today's line, and what the designs gain on it."""
    line = today(family)
    if line is None:
        return ""
    if line.missing:
        return f"{NOTE_START} is not drawn: it has no single station for {listed(line.missing)}."
    cost, cycle = line.objectives["cost"], line.objectives["cycle_time"]
    said = [f"{NOTE_START} has {count(len(line.stations), 'station')}"]
    said[0] += f" and a cycle time of {family.timed(cycle)}."
    if line.violations:
        broken = count(len(line.violations), "rule")
        said.append(f"It breaks {broken}: {' '.join(line.violations[:_MAX_QUOTED])}")
    points = [(design.objectives["cost"], design.objectives["cycle_time"]) for design in designs]
    quickest = min((time for price, time in points if price <= cost), default=cycle)
    cheapest = min((price for price, time in points if time <= cycle), default=cost)
    if quickest < cycle:
        same = "With no more stations" if family.counts_stations else "At no more cost"
        said.append(f"{same}, the cycle time can be {family.timed(quickest)}.")
    if cheapest < cost:
        said.append(f"Today's cycle time needs only {family.priced(cheapest)}.")
    return " ".join(said)


def _stations(family: Family) -> list[list[str]]:
    """The stations in the order of their numbers, or else of the precedence."""
    numbers = {block.today: station_number(block.today) for block in family.blocks.values()}
    groups: dict[str, list[str]] = {}
    for name, block in family.blocks.items():
        key = re.sub(r"[^\w.]|_|(?<!\d)\.|(?<![\d.])0+(?=\d)", "", block.today.casefold())
        if numbers[block.today] is not None:  # "2", "WS2" and "Station 2" are one station
            key = re.sub(r"^(work)?(station|stn|st|ws|s)(no)?(?=\d)", "", key)
        if key not in _NONE and not _SEVERAL.search(block.today):
            groups.setdefault(key, []).append(name)
    doer = {o: n for names in groups.values() for n in names for o in family.blocks[n].operations}
    arcs = [(doer[a], doer[b]) for a, b in family.arcs if a in doer and b in doer]
    digits = {key: [int(run[:9]) for run in re.findall(r"\d+", key)] for key in groups}
    at = {name: key for key, names in groups.items() for name in names}
    if all(digits.values()):
        order = sorted(groups, key=digits.__getitem__)
    else:
        order = _in_order(list(groups), [(at[a], at[b]) for a, b in arcs])
    return [_in_order(groups[key], arcs) for key in order]


def _in_order(names: list[str], arcs: Sequence[tuple[str, str]]) -> list[str]:
    """An order that keeps the arcs among these names, if there is one."""
    before: dict[str, list[str]] = {name: [] for name in names}
    for a, b in arcs:
        if a != b and a in before and b in before:
            before[b].append(a)
    try:
        return list(graphlib.TopologicalSorter(before).static_order())
    except graphlib.CycleError:
        return names
