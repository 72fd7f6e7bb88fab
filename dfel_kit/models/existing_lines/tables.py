"""The tables and settings of a new part and of the lines that might make it."""

from __future__ import annotations

import math
from functools import partial
from typing import Literal

from dfel_kit.core.money import MoneySettings
from dfel_kit.tables.schema import Column, TableSpec, precedence_table
from dfel_kit.tables.settings import setting, weight


class ExistingLinesSettings(MoneySettings):
    length_unit: str = setting("", "Length unit", "The unit of every length, such as mm or in.")
    stock_shape: Literal["block", "l_shape"] | None = setting(
        None, "Stock shape", "A block has three dimensions, and an L-shape five."
    )
    trim_type: str = setting("fm", "Trim type", "The type of operation that can trim a dimension.")
    max_trims_per_dimension: int = setting(
        3, "Trims per dimension", "How often one dimension may be cut down.", ge=0, le=10,
        slider=(0, 3, 1),
    )  # fmt: skip
    demand_per_year: float | None = setting(
        None, "Demand", "How many of the new part are made in a year. With it, the times of the "
        "features are checked against the spare hours.", unit="parts a year", ge=0, le=1e15,
        slider=True,
    )  # fmt: skip
    cost_unit: str = setting("", "Cost unit", "The currency of the new operations' costs.")
    weight_new_operations: float = weight("new_operations")
    weight_operations: float = weight("operations")
    weight_line_switches: float = weight("line_switches")
    weight_out_of_sequence: float = weight("out_of_sequence")
    weight_stock_volume: float = weight("stock_volume")
    weight_machined_volume: float = weight("machined_volume")


_length = partial(Column, type="number", unit="{length_unit}", required=False)
_added = partial(Column, type="number", required=False, since=2)
_DIMENSION = "dimensions.dimension"
TABLES = (
    TableSpec(
        "dimensions",
        "The new part's dimensions, and the range in which each may be finished.",
        (
            Column("dimension", "name", "Its name. An L-shape has L1 to L5."),
            _length("nominal", help="Its size as designed.", required=True, positive=True),
            _length(
                "min", help="The least finished size; the nominal one if empty.", positive=True
            ),
            _length("max", help="The greatest finished size; any if empty.", positive=True),
            Column(
                "trim_footprint",
                "names",
                "The two dimensions that are held while this one is trimmed.",
                required=False,
                refers=_DIMENSION,
            ),
        ),
        key=("dimension",),
    ),
    TableSpec(
        "features",
        "What must be machined on the new part.",
        (
            Column("feature", "name", "Its name."),
            Column("type", "name", "The type of operation that can machine it."),
            Column("footprint", "names", "The two dimensions that are held.", refers=_DIMENSION),
            _added("time", type="time", help="The time to machine it on one part.", unit="s"),
            _added("new_cost", help="The price of a new operation for it.", unit="{cost_unit}"),
        ),
        key=("feature",),
        predecessors="feature",
    ),
    TableSpec(
        "operations",
        "The operations of the existing lines, in their order on each line.",
        (
            Column("line", "name", "The line that it stands on."),
            Column("operation", "name", "Its name."),
            Column("type", "name", "What it does, such as fm for face milling."),
            _length("min_width", help="The least width that its fixture holds.", default=0.0),
            _length("min_length", help="The least length that its fixture holds.", default=0.0),
            _length(
                "max_width", help="The greatest width that its fixture holds.", default=math.inf
            ),
            _length(
                "max_length", help="The greatest length that its fixture holds.", default=math.inf
            ),
            Column("description", "text", "What it does today.", required=False, default=""),
            _added("spare_hours", help="The hours a year that it has free.", unit="h a year"),
        ),
        key=("operation",),
    ),
    precedence_table("features.feature"),
    TableSpec(
        "forbidden",
        "Features that may not use an existing operation.",
        (
            Column("feature", "name", "Empty means any.", blank=True, refers="features.feature"),
            Column(
                "operation", "name", "Empty means any.", blank=True, refers="operations.operation"
            ),
        ),
        required=False,
        ordered=False,
    ),
)
