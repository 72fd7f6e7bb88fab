"""The tables and settings of an FMS case."""

from __future__ import annotations

from typing import Literal

from dfel_kit.tables.schema import Column, TableSpec
from dfel_kit.tables.settings import Settings, setting, weight

MAX_MACHINES = 500
MAX_STEPS = 50_000
MAX_PAIRS = 5_000_000  # steps x machines


class FmsSettings(Settings):
    agv_capacity: int = setting(
        10, "AGV capacity", "Pieces that a vehicle carries in one trip.", unit="pieces", ge=1,
        slider=(1, 100, 1),
    )  # fmt: skip
    unlinked_penalty: float | None = setting(
        None, "Unlinked penalty", "The time of a trip between a pair missing from transport. "
        "By default 100 times the longest trip or step.", unit="{time_unit}", ge=0, le=1e15,
    )  # fmt: skip
    out_of_service: str | None = setting(
        None, "Out of service", "Machines to plan without, as after a breakdown."
    )
    time_unit: Literal["s", "min", "h"] | None = setting(
        None, "Time unit", "The unit of the results, and of any time whose column names none."
    )
    cost_unit: str = setting("", "Cost unit", "The currency of the tool costs.")
    weight_flow_time: float = weight("flow_time")
    weight_imbalance: float = weight("imbalance")
    weight_max_workload: float = weight("max_workload")
    weight_tool_cost: float = weight("tool_cost")


_PART = {"product": 2, "job": 2}
_VOLUME = {"quantity": 2, "demand": 1.5, "batch": 1}
TABLES = (
    TableSpec(
        "parts",
        "The parts to make, one a row. Without it, those named in operations.",
        (
            Column("part", "name", "The part's name.", meanings=_PART),
            Column("volume", "number", "How many are made.", "pieces", meanings=_VOLUME),
        ),
        key=("part",),
        required=False,
    ),
    TableSpec(
        "operations",
        "A row for each machine that can do a step of a part.",
        (
            Column("part", "name", "The part.", meanings=_PART),
            Column(
                "step", "name", "The step. Numbers run in rising order, names in row order.",
                meanings={"operation": 2, "sequence": 1.9},
            ),
            Column("machine", "name", "A machine that can do the step."),
            Column("time", "time", "The time for one piece on this machine."),
            Column(
                "tool_cost", "number", "Paid once, whatever the volume.", "{cost_unit}",
                required=False,
            ),
            Column(
                "volume", "number", "How many of the part are made, if there is no parts table.",
                "pieces", required=False, since=2, meanings=_VOLUME,
            ),
        ),
        key=("part", "step", "machine"),
    ),
    TableSpec(
        "transport",
        "The time of one AGV trip, for each direction. A pair that is left out is unlinked. "
        "Without this table, trips take no time.",
        (
            Column("from", "name", "The machine that the trip leaves."),
            Column("to", "name", "Where it goes; may be the same."),
            Column("time", "time", "The time of one trip."),
        ),
        key=("from", "to"),
        required=False,
        ordered=False,
    ),
    TableSpec(
        "machines",
        "Every machine, with its place on the floor. Without it, those named in operations.",
        (
            Column("machine", "name", "The machine's name."),
            Column("x", "number", "Rightward, for the picture.", required=False, minimum=None),
            Column("y", "number", "Downward, for the picture.", required=False, minimum=None),
        ),
        key=("machine",),
        required=False,
    ),
)  # fmt: skip
