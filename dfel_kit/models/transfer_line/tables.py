"""The tables and settings of a transfer-line case."""

from __future__ import annotations

import dataclasses

from dfel_kit.buffered_lines.equipment import MACHINES, LineSettings
from dfel_kit.core.money import MONEY, PlanningSettings
from dfel_kit.tables.schema import Column, TableSpec, precedence_table
from dfel_kit.tables.settings import setting
from dfel_kit.throughput.line import MAX_MACHINES

MAX_STATIONS = 200
#: The settings that stand for the table `machines`, when a case has none.
MACHINE_SETTINGS = ("machine_cost", "mttf_h", "mttr_h")


class TransferSettings(PlanningSettings, LineSettings):
    planning = (*MONEY, "demand_per_year")  # the hours turn the least demand into a rate
    counts = ("machine_cost",)

    demand_min_per_year: float | None = setting(
        None, "Least demand", "The front starts at the cheapest line that makes this many.",
        unit="parts/year", slider=True, ge=0,
    )  # fmt: skip
    demand_max_per_year: float | None = setting(
        None, "Greatest demand", "Without a budget, the front ends where lines make this many.",
        unit="parts/year", slider=True, gt=0,
    )  # fmt: skip
    cycle_time: float | None = setting(
        None, "Cycle time", "The least demand, as the longest mean time between good parts. It is "
        "in the unit of the time column.", unit="{time_unit}", slider=True, gt=0,
    )  # fmt: skip
    machine_cost: float = setting(
        1.0, "Machine cost", "The price of one machine, if there is no table machines.",
        unit="{cost_unit}", slider=True, ge=0,
    )  # fmt: skip
    mttf_h: float | None = setting(
        None, "Time to failure", "Its mean, if there is no table machines. Empty: nothing fails.",
        unit="h", gt=0,
    )  # fmt: skip
    mttr_h: float | None = setting(
        None, "Time to repair", "Its mean, if there is no table machines.", unit="h", ge=0
    )
    max_stations: int | None = setting(
        None, "Most stations", "The most stations in a line.", ge=1, le=MAX_STATIONS
    )
    max_machines_per_station: int | None = setting(
        None, "Most machines a station", "The most machines side by side.", ge=1, le=MAX_MACHINES
    )


TABLES = (
    TableSpec(
        "operations",
        "What must be done to the part.",
        (
            Column("operation", "name", "The operation's name."),
            Column("time", "time", "How long one machine takes over it.", "s"),
            Column("group", "name", "The face or group of features that it belongs to.",
                   required=False),
            Column("time_sd", "time", "The standard deviation of its time.",
                   required=False, since=2),
            Column("description", "text", "What is done.", required=False, since=2),
        ),
        key=("operation",),
        predecessors="operation",
    ),
    precedence_table("operations.operation"),
    TableSpec(
        "configurations",
        "The ways to set up a station: a machine type with a fixture. Without it, any does all.",
        (
            Column("configuration", "name", "The configuration's name."),
            Column("machine", "name", "Its machine type, if there is a table machines.",
                   required=False, refers="machines.machine"),
            Column("datum", "name", "The operation that an earlier station must have done, if any.",
                   required=False, refers="operations.operation"),
            Column("groups", "names", "The groups that it can reach.", hints=("operations.group",)),
            Column("description", "text", "Anything that helps to know it.", required=False),
        ),
        key=("configuration",),
        required=False,
    ),
    dataclasses.replace(MACHINES, required=False),
)  # fmt: skip
