"""The settings and tables that a user fills in."""

from __future__ import annotations

from typing import Literal

from dfel_kit.core.money import PlanningSettings
from dfel_kit.tables.schema import Column, TableSpec, precedence_table
from dfel_kit.tables.settings import setting, weight

COST, TIME = "{cost_unit}", "{time_unit}"
_LIST = {"tasks": 2}  # a list may be headed tasks, blocks or operations


class ModularSettings(PlanningSettings):
    cost_unit: str = setting("", "Cost unit", "The unit of every cost, such as k$.")
    time_unit: str = setting(
        "", "Time unit", "The unit of period and cycle times. If empty, that of the blocks' times."
    )
    cycle_time: float | None = setting(
        None, "Cycle time limit", "No station may take longer.", unit=TIME, gt=0, slider=True
    )
    period: float | None = setting(
        None, "Period", "The time in which each product's demand must be made.", unit=TIME, gt=0
    )
    demand: float | None = setting(
        None, "Demand", "Parts to make in the period, if the table products gives none.", gt=0
    )
    demands: Literal["separate", "shared"] = setting(
        "separate", "Demands", "Each product may have the whole period, or they share it.",
        slider=True,
    )  # fmt: skip
    stations: int | None = setting(
        None, "Stations", "The stations that there are. A pick then takes the shortest cycle time.",
        ge=1, slider=True,
    )  # fmt: skip
    station_cost: float = setting(
        1.0, "Station cost", "What a new station costs.", unit=COST, ge=0, slider=True
    )
    max_stations: int | None = setting(
        None, "Most stations", "The most stations in the line.", ge=1, slider=True
    )
    max_blocks_per_station: int | None = setting(
        None, "Most blocks a station", "The most blocks at one station.", ge=1, slider=(1, 12, 1)
    )
    partial_blocks: bool = setting(
        False, "Partial blocks", "A block may have operations that no product needs."
    )
    owned_stations: int | None = setting(
        None, "Owned stations", "Stations that you have. If empty, the last in the table owned.",
        ge=0, le=100_000,
    )  # fmt: skip
    owned_station_cost: float = setting(
        0.0, "Owned station cost", "What it costs to use a station that you have.", unit=COST, ge=0
    )
    move_cost: float = setting(
        0.0, "Move cost", "What it costs to take an owned block to another station.", unit=COST,
        ge=0, slider=True,
    )  # fmt: skip
    weight_cost: float = weight("cost")
    weight_cycle_time: float = weight("cycle_time", 0.0)


# Lists are split at spaces, so names that hold spaces are learnt from wherever they stand alone.
_OPERATIONS = (
    "precedence.before",
    "precedence.after",
    "products.operations",
    "blocks.operations",
    "blocks.block",
)
TABLES = (
    TableSpec(
        "products",
        "The products of the family. Without it there is one, which needs every operation.",
        (
            Column("product", "name", "Its name."),
            Column(
                "operations", "names", "What it needs; all if empty.", required=False,
                hints=_OPERATIONS, meanings=_LIST,
            ),
            Column("demand", "number", "Parts to make in the period.", required=False),
        ),
        key=("product",),
        required=False,
    ),
    TableSpec(
        "blocks",
        "The spindle heads on offer. A head does all its operations at once.",
        (
            Column("block", "name", "Its name.", aliases=("task", "operation")),
            Column(
                "operations", "names", "What it does. If empty, one operation named as the block.",
                required=False, hints=_OPERATIONS, meanings=_LIST,
            ),
            Column("time", "time", "How long it takes."),
            Column("cost", "number", "Its price.", COST, required=False, default=0.0),
            Column("description", "text", "What it is, in words.", required=False, since=2),
            Column(
                "time_sd", "time", "The standard deviation of its time. This kind ignores it.",
                required=False, since=2,
            ),
            Column(
                "fixed_station", "name", "The station that it must stand at, from 1.",
                required=False, since=2,
            ),
            Column(
                "station", "name", "Its station in today's line, which limits nothing.",
                required=False, since=2,
            ),
        ),
        key=("block",),
        predecessors="block",
        plain_skips=("operations", "cost"),
    ),
    precedence_table(
        "",
        scope=Column(
            "product", "name", "Whose arc it is.", required=False, refers="products.product"
        ),
        acyclic=False,
        known=False,
    ),
    TableSpec(
        "together",
        "Sets of operations that must share a station, one set a row.",
        (Column("operations", "names", "The operations of the set.", hints=_OPERATIONS,
                meanings=_LIST),),
        required=False,
        ordered=False,
    ),
    TableSpec(
        "apart",
        "Sets of blocks that may not all stand at one station, one set a row.",
        (Column("blocks", "names", "The blocks of the set.", refers="blocks.block",
                meanings=_LIST),),
        required=False,
        ordered=False,
    ),
    TableSpec(
        "owned",
        "The blocks that you have already.",
        (
            Column("block", "name", "Its name.", refers="blocks.block", meanings=_LIST),
            Column("cost", "number", "The cost of using it.", COST, required=False, default=0.0),
            Column(
                "station", "integer", "Where it stands today, from 1; empty if in store.",
                required=False, positive=True,
            ),
        ),
        key=("block",),
        required=False,
        ordered=False,
    ),
)  # fmt: skip
