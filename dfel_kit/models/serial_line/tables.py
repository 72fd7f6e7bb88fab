"""The table and the settings of a serial line."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import ClassVar

from dfel_kit.buffered_lines.equipment import MACHINES, LineSettings
from dfel_kit.core.money import PlanningSettings
from dfel_kit.tables.schema import STAND_IN, Column, TableSpec
from dfel_kit.tables.settings import setting
from dfel_kit.throughput.line import MAX_PLACES

MAX_STATIONS = 500
_NAMES = {"station": 3, "process": 3, "machine": 2.75, "operation": 2, "id": 1, "name": 1}
_NAMES |= {"description": 0.9, "task": STAND_IN, "job": STAND_IN}
_TIMES = {"actual_time": 2.2, "cycle_time": 2.1, "station_time": 2, "standard_time": 2, "time": 2}
_TIMES |= {"ideal_time": 1.9, "observed_time": 1.3, "takt": STAND_IN}
_plants = partial(Column, required=False, since=3)  # a plant's own figure, in place of one of ours

STATIONS = TableSpec(
    "stations",
    "The stations of today's line, in the order in which a part visits them.",
    (
        Column("station", "name", "The station's name.", meanings=_NAMES),
        Column("time", "time", "The mean time that one machine takes over one part.", "s",
               meanings=_TIMES),
        Column("machines", "integer", "The machines side by side today.", required=False,
               default=1, positive=True),
        Column("buffer", "integer", "The places after it today.", required=False, default=0),
        replace(MACHINES.column("mttf"), needs=("mttr", "availability")),
        replace(MACHINES.column("mttr"), needs=("mttf", "availability")),
        Column("cv", "number", "The time's standard deviation over its mean.", required=False,
               share=True),
        Column("time_sd", "time", "The time's standard deviation, in place of cv.", "s",
               required=False),
        Column("scrap", "number", "The share of its parts that it finds bad. 0.02 is 2%.",
               required=False, share=True),
        Column("machine_cost", "number", "The price of one more machine. Empty: none can be added.",
               "{cost_unit}", required=False, meanings={"machine_cost": 2, "cost": STAND_IN}),
        Column("max_machines", "integer", "The most machines, today's included.", required=False,
               positive=True),
        Column("buffer_cost", "number", "The price of one more place. Empty: as in the settings.",
               "{cost_unit}", required=False),
        Column("max_buffer", "integer", "The most places, today's included. Empty: as in the "
               "settings.", required=False),
        MACHINES.column("description"),
        _plants("operators", "integer", "The people side by side. They count as machines.",
                stands_for="machines"),
        _plants("rate", "rate", "What one machine makes while it works.", "parts/h", positive=True,
                stands_for="time"),
        _plants("yield", "number", "The share of its parts that is good.", share=True,
                positive=True, aliases=("quality",), stands_for="scrap"),
        _plants("availability", "number", "The share of its working time that a machine is up.",
                share=True, positive=True, stands_for="mttf"),
        _plants("performance", "number", "The ideal time over the real one.", share=True,
                positive=True, stands_for="performance", not_with="actual_time"),
        _plants("oee", "number", "Availability times performance times yield.", share=True,
                positive=True, stands_for="performance", not_with="actual_time"),
        _plants("buffer_before", "integer", "The places before it today.", stands_for="buffer"),
    ),
    key=("station",),
    counts="machines",
)  # fmt: skip


class SerialSettings(PlanningSettings, LineSettings):
    min_buffer: ClassVar[int] = 0  # type: ignore[misc]  # no setting here: today's is the least
    counts = ("buffer_cost",)

    max_cost: float | None = setting(
        None, "Budget", "The most that may be spent on additions.", unit="{cost_unit}",
        slider=True, ge=0,
    )  # fmt: skip
    buffer_cost: float = setting(
        1.0, "Buffer cost", "The price of one more place, where the table gives none.",
        unit="{cost_unit}", slider=True, ge=0,
    )  # fmt: skip
    max_buffer: int = setting(
        20, "Greatest buffer", "The most places after a station, where the table gives none.",
        slider=(0, 60, 1), ge=0, le=MAX_PLACES,
    )  # fmt: skip
    cv_factor: float = setting(
        1.0, "Spread factor", "Multiplies every station's spread of times.", unit="× cv",
        slider=(0, 2, 0.05), ge=0, le=100,
    )  # fmt: skip
    scrap_factor: float = setting(
        1.0, "Scrap factor", "Multiplies every station's share of scrap.", unit="× scrap",
        slider=(0, 3, 0.1), ge=0, le=100,
    )  # fmt: skip
