"""The tables of a family of products and of the spindle heads on offer."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from dfel_kit.core.objective import show_number
from dfel_kit.core.wording import count
from dfel_kit.models.modular_line.tables import ModularSettings
from dfel_kit.tables import findings
from dfel_kit.tables.faults import Faults, quoted, suggest
from dfel_kit.tables.schema import SECONDS
from dfel_kit.tables.table import Row, Table

Arc = tuple[str, str]
Group = tuple[str, ...]
_MAX_LISTED = 30
_STATION_NUMBER = re.compile(r"(?:[^\W\d]\D*|#)?0*(\d{1,6})\.?")  # 2, WS2, Station no. 2


@dataclass(frozen=True)
class Block:
    """`cost` is what it costs in this line: for an owned block, the cost of using it again."""

    name: str
    operations: Group  # those of the family
    time: float
    cost: float
    owned: bool = False
    station: int | None = None  # where an owned block stands today, counted from 1
    fixed_station: int | None = None
    today: str = ""  # its station in today's line, as the user wrote it
    description: str = ""


@dataclass(frozen=True)
class Family:
    """Times are in `time_unit`. `arcs` gives the products that ask for each; "" is no product."""

    operations: Group
    products: Mapping[str, Group]
    demands: Mapping[str, float]
    blocks: Mapping[str, Block]
    arcs: Mapping[Arc, Group]
    together: tuple[Group, ...]
    apart: tuple[Group, ...]
    cycle_limit: float
    limit_source: str
    owned_stations: int
    time_unit: str
    settings: ModularSettings

    @property
    def reconfigures(self) -> bool:
        return bool(self.owned_stations) or any(block.owned for block in self.blocks.values())

    @cached_property
    def plain(self) -> bool:
        """Whether it is a table of tasks: each block does one operation, of its own name."""
        return all(block.operations == (name,) for name, block in self.blocks.items())

    @cached_property
    def counts_stations(self) -> bool:
        """Whether a line's cost is just the number of its stations."""
        priced = self.reconfigures or any(block.cost for block in self.blocks.values())
        return self.settings.station_cost == 1 and not priced

    @property
    def station_limit(self) -> tuple[int | None, str]:
        """The most stations, and the setting that says so."""
        given = [(getattr(self.settings, name), name) for name in ("max_stations", "stations")]
        return min((pair for pair in given if pair[0]), default=(None, ""))

    def priced(self, cost: float) -> str:
        if self.counts_stations:
            return count(round(cost), "station")
        return f"a cost of {show_number(cost)} {self.settings.cost_unit}".strip()

    def timed(self, time: float) -> str:
        return f"{show_number(time)} {self.time_unit}".strip()


def braces(names: Iterable[str]) -> str:
    return "{" + ", ".join(names) + "}"


def listed(items: Iterable[str], separator: str = ", ") -> str:
    return findings.listed(items, separator, _MAX_LISTED) or "none"


def natural(name: str) -> tuple[int, str]:
    """Sorts 2 before 10, and B2 before B10."""
    return len(name), name


def station_number(label: str) -> int | None:
    match = _STATION_NUMBER.fullmatch(label)
    return int(match[1]) if match else None


def build(settings: ModularSettings, tables: Mapping[str, Table], faults: Faults) -> Family:
    offered = {row["block"]: row["operations"] or (row["block"],) for row in tables["blocks"]}
    doable = dict.fromkeys(operation for own in offered.values() for operation in own)
    products = {row["product"]: row["operations"] or tuple(doable) for row in tables["products"]}
    needed = {name for own in products.values() for name in own} if products else set(doable)
    _check_operations(settings, tables, doable, needed, faults)

    arcs: dict[Arc, set[str]] = {}
    for row in tables["precedence"]:
        if row["before"] != row["after"] and {row["before"], row["after"]} <= needed:
            arcs.setdefault((row["before"], row["after"]), set()).add(row["product"] or "")
        elif row["before"] == row["after"]:
            message = f"{quoted(row['after'])} cannot precede itself, so this arc is not used."
            faults.note(row.place("after"), message)
    if any(row["time_sd"] for row in tables["blocks"]):
        message = (
            "this kind takes times as constant. To let them vary, load with kind=transfer_line."
        )
        faults.note(tables["blocks"].origin.headers.get("time_sd", "time_sd"), message)
    unit, factor = _time_unit(settings, tables["blocks"], faults)
    owned = {row["block"]: row for row in tables["owned"]}
    blocks = {}
    for row in tables["blocks"]:
        name, had = row["block"], owned.get(row["block"])
        if had and had["cost"] > row["cost"]:
            message = f"{had['cost']:g} is more than a new {name} costs, {row['cost']:g}."
            faults.cell(had, "cost", f"{message} Lower it, or remove the row.")
        own = tuple(operation for operation in offered[name] if operation in needed)
        cost, station = (had["cost"], had["station"]) if had else (row["cost"], None)
        blocks[name] = Block(
            name, own, row["time"] * factor, cost, had is not None, station,
            _fixed_station(row, faults), row["station"] or "", row["description"] or "",
        )  # fmt: skip
    demands = {row["product"]: row["demand"] for row in tables["products"] if row["demand"]}
    stations = _owned_stations(settings, tables["owned"], faults)
    for idle, because, name in (
        (not tables["owned"].has("station"), "no block in owned has a station", "move_cost"),
        (not stations, "no station is owned", "owned_station_cost"),
        (len(demands) < 2, "there are no two products with a demand", "demands"),
        (not products, "there is no table products", "partial_blocks"),
    ):
        faults.no_effect(settings, because, name, when=idle)
    together = (
        [name for name in row["operations"] if name in needed] for row in tables["together"]
    )
    return Family(
        tuple(sorted(needed, key=natural)),
        products,
        demands,
        blocks,
        {arc: tuple(sorted(arcs[arc])) for arc in sorted(arcs, key=lambda a: [*map(natural, a)])},
        tuple(sorted({tuple(group) for group in together if len(group) > 1})),
        tuple(sorted({row["blocks"] for row in tables["apart"]})),
        *_cycle_limit(settings, demands, faults),
        stations,
        unit,
        settings,
    )


def _check_operations(
    settings: ModularSettings,
    tables: Mapping[str, Table],
    doable: Mapping[str, None],
    needed: set[str],
    faults: Faults,
) -> None:
    for row in tables["products"]:
        for name in (name for name in row["operations"] or () if name not in doable):
            message = f"no block does {quoted(name)}. Add one that does, or mend the name."
            faults.cell(row, "operations", f"{message} {suggest(name, doable)}")
    for row in () if settings.partial_blocks else tables["blocks"]:
        for name in (name for name in row["operations"] or [row["block"]] if name not in needed):
            remedy = "If the block may run without it, set partial_blocks to true."
            message = f"no product needs {quoted(name)}. {suggest(name, sorted(needed))}"
            faults.cell(row, "operations", f"{message} {remedy}")
    used = [(row, end, row[end]) for row in tables["precedence"] for end in ("before", "after")]
    used += [(row, "operations", name) for row in tables["together"] for name in row["operations"]]
    for row, column, name in used:
        if name not in doable and name not in needed:
            plain = not any(block["operations"] for block in tables["blocks"])
            what = "a task of the table" if plain else "an operation of any block"
            faults.unknown(row, column, name, doable, what)


def _time_unit(settings: ModularSettings, blocks: Table, faults: Faults) -> tuple[str, float]:
    """The unit of the settings and results, and the factor that takes a block's time to it."""
    column = blocks.unit("time")
    unit = settings.time_unit or column
    if column and unit not in SECONDS:
        message = f"{quoted(unit)} does not suit block times in {column}. Write s, min or h."
        faults.setting("time_unit", message)
    return unit, SECONDS[column] / SECONDS[unit] if column and unit in SECONDS else 1.0


def _fixed_station(row: Row, faults: Faults) -> int | None:
    label = row["fixed_station"] or ""
    number = station_number(label)
    if not number and any(map(str.isalnum, label)):
        message = (
            f"{quoted(label)} is not the number of a station. Count from 1, or leave it empty."
        )
        faults.cell(row, "fixed_station", message)
    elif number and not label.isdecimal():  # OP20 may well be the second station
        message = (
            f"{quoted(label)} is read as station {number}, counted from the start of the line."
        )
        faults.note(row.place("fixed_station"), message)
    return number or None


def _cycle_limit(
    settings: ModularSettings, demands: Mapping[str, float], faults: Faults
) -> tuple[float, str]:
    wanted = {f"demand of {name}": demand for name, demand in demands.items()}
    if settings.demands == "shared" and demands:
        wanted = {"the sum of the demands": sum(demands.values())}
    if settings.demand and demands:
        faults.setting("demand", "the table products gives demands too. Keep only one of them.")
    elif settings.demand:
        wanted = {"demand": settings.demand}
    period = settings.period
    if bool(period) != bool(wanted):
        given, lacking = ("period", "a demand") if period else ("demand", "the setting period")
        faults.note(
            "settings", f"the {given} limits nothing without {lacking}. Give both for a takt."
        )
    limits = [(period / parts, f"period / {name}") for name, parts in wanted.items() if period]
    if settings.cycle_time:
        limits.append((settings.cycle_time, "the setting cycle_time"))
    return min(limits, default=(math.inf, ""))


def _owned_stations(settings: ModularSettings, owned: Table, faults: Faults) -> int:
    count = settings.owned_stations
    if count is None:
        return max((row["station"] or 0 for row in owned), default=0)
    for row in owned:
        if (row["station"] or 0) > count:
            message = f"{row['station']} is past owned_stations, {count}. Raise that, or mend this."
            faults.cell(row, "station", message)
    return count
