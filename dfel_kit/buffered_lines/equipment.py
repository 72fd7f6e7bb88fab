"""What every line case declares: its machines, its buffer and failure settings, its objectives."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dfel_kit.core.objective import Objective
from dfel_kit.tables.faults import Faults
from dfel_kit.tables.schema import Column, TableSpec
from dfel_kit.tables.settings import Settings, setting, weight
from dfel_kit.tables.table import Row, Table
from dfel_kit.throughput import Line
from dfel_kit.throughput.line import MAX_CV, MAX_FAILURES_PER_PART, MAX_PLACES, Failures, Repairs

COST = Objective("cost", "Cost", "{cost_unit}", "The machines and the buffer places.")
RATE = Objective("rate", "Rate", "parts/h", "The long-run output, by simulation.", maximise=True)

MACHINES = TableSpec(
    "machines",
    "The types of machine that can be bought.",
    (
        Column("machine", "name", "The type's name."),
        Column("cost", "number", "The price of one.", "{cost_unit}"),
        Column("mttf", "time", "Mean time to failure. Empty: it never fails.", "h",
               required=False, positive=True),
        Column("mttr", "time", "Mean time to repair.", "h", required=False),
        Column("description", "text", "Anything that helps to know it.", required=False),
    ),
    key=("machine",),
)  # fmt: skip


class LineSettings(Settings):
    cost_unit: str = setting("", "Cost unit", "What costs are counted in.")
    max_cost: float | None = setting(
        None, "Budget", "The most that a line may cost.", unit="{cost_unit}", slider=True, gt=0
    )
    buffer_cost: float = setting(
        0.0, "Buffer cost", "The price of one buffer place.", unit="{cost_unit}", slider=True, ge=0
    )
    min_buffer: int = setting(
        0, "Least buffer", "The fewest places between two stations.", ge=0, le=MAX_PLACES
    )
    max_buffer: int = setting(
        20, "Greatest buffer", "The most places between two stations.", slider=(0, 60, 1),
        ge=0, le=MAX_PLACES,
    )  # fmt: skip
    mttf_factor: float = setting(
        1.0, "Reliability", "Multiplies every mean time to failure.", unit="× MTTF",
        slider=(0.05, 3, 0.05), ge=0.001, le=1000,
    )  # fmt: skip
    mttr_factor: float = setting(
        1.0, "Repair time", "Multiplies every mean time to repair.", unit="× MTTR",
        slider=(0, 5, 0.1), ge=0, le=1000,
    )  # fmt: skip
    repairs: Repairs = setting(
        "exponential", "Repairs", "How repair times vary. Erlang-2 is steadier than exponential.",
        slider=True,
    )  # fmt: skip
    failures: Failures = setting(
        "operating",
        "Failures",
        "A machine ages only while operating, or by the clock.",
        slider=True,
    )
    repairers: int | None = setting(
        None, "Repairers", "The crew that repairs the whole line. Empty: no machine ever waits.",
        slider=(1, 10, 1), ge=1,
    )  # fmt: skip
    cv: float = setting(
        0.0, "Spread of times", "A station time's standard deviation over its mean, where the "
        "tables give none.", unit="× mean", slider=(0, 1, 0.05), ge=0, le=MAX_CV,
    )  # fmt: skip
    scrap: float = setting(
        0.0, "Scrap", "The share of its parts that each station finds bad. 0.02 is 2%.",
        slider=(0, 0.1, 0.005), ge=0, le=0.5,
    )  # fmt: skip
    handling_time_s: float = setting(
        0.0, "Handling time", "What a station adds to its load for each part that it works on.",
        unit="s", slider=(0, 120, 1), ge=0, le=1e6,
    )  # fmt: skip
    weight_cost: float = weight("cost")
    weight_rate: float = weight("rate")

    def affords(self, cost: float) -> bool:
        """Whether the budget covers a cost, allowing for rounding in its sum."""
        return self.max_cost is None or cost <= self.max_cost * (1 + 1e-9)

    def load_s(self, work_s: ArrayLike) -> np.ndarray:
        """The stations' loads: their work, and the handling time where there is any work."""
        work = np.asarray(work_s, dtype=float)
        return work + self.handling_time_s * (work > 0) if self.handling_time_s else work


@dataclass(frozen=True)
class MachineType:
    """The times hold the case's `mttf_factor` and `mttr_factor` already."""

    name: str
    cost: float
    mttf_h: float
    mttr_h: float

    @property
    def availability(self) -> float:
        return 1 / (1 + self.mttr_h / self.mttf_h)


def read_equipment(
    table: Table, settings: LineSettings, work_s: float, faults: Faults
) -> dict[str, MachineType]:
    """The machine types by name. `work_s` is the most that a station could be given."""
    if settings.min_buffer > settings.max_buffer:
        message = f"{settings.min_buffer} is above max_buffer, {settings.max_buffer}. Lower it."
        faults.setting("min_buffer", message)
    return {
        row["machine"]: MachineType(
            row["machine"], row["cost"], *read_reliability(row, settings, work_s, faults)
        )
        for row in table
    }


def note_if_nothing_fails(types: Iterable[MachineType], settings: Settings, faults: Faults) -> None:
    if all(math.isinf(each.mttf_h) for each in types):
        names = ("mttf_factor", "mttr_factor", "repairs", "failures", "repairers")
        faults.no_effect(settings, "no machine fails", *names)


def read_reliability(
    row: Row, settings: LineSettings, work_s: float, faults: Faults
) -> tuple[float, float]:
    """The hours to failure and to repair in a row's `mttf` and `mttr`, with the case's factors."""
    mttf, mttr = math.inf, 0.0
    if row["mttf"] and row["mttr"] is not None:
        mttf = row.seconds("mttf") * settings.mttf_factor
        mttr = row.seconds("mttr") * settings.mttr_factor
    elif row["mttf"] or row["mttr"]:
        missing = "mttr" if row["mttf"] else "mttf"
        faults.cell(row, missing, "is empty. Give both mttf and mttr, or neither.")
    if mttf * MAX_FAILURES_PER_PART < max(work_s, 1):
        message = f"means over {MAX_FAILURES_PER_PART} failures for each part. Check its unit."
        faults.cell(row, "mttf", f"{row['mttf']:g} {message}")
    elif mttr > 100 * min(mttf, 3.6e10):
        message = "leaves the machine down over 99% of the time. Check it against mttf."
        faults.cell(row, "mttr", f"{row['mttr']:g} {message}")
    return mttf / 3600, mttr / 3600


def make_line(
    settings: LineSettings,
    types: Sequence[MachineType],
    work_s: ArrayLike,
    machines: ArrayLike,
    buffers: ArrayLike,
    variance_s2: ArrayLike | None = None,
) -> Line:
    """The line for the throughput engine, from a machine type for each station.

    `work_s` is without handling. A station with a variance above 0 takes that in place of `cv`.
    """
    line = Line(
        work_s, machines, buffers, [each.mttf_h for each in types], [each.mttr_h for each in types],
        repairs=settings.repairs, failures=settings.failures, repairers=settings.repairers,
    )  # fmt: skip
    return with_work(line, settings, line.load_s, variance_s2).replace()


def with_work(
    line: Line,
    settings: LineSettings,
    work_s: ArrayLike,
    variance_s2: ArrayLike | None = None,
    **arrays: np.ndarray,
) -> Line:
    """A line from `make_line` with other work, and perhaps `machines` or `buffers`, unchecked."""
    load = arrays["load_s"] = settings.load_s(work_s)
    if settings.scrap:
        arrays["scrap"] = settings.scrap * (load > 0)
    if variance_s2 is not None:
        deviation = np.sqrt(np.maximum(variance_s2, 0)).round(6)
        cv = np.minimum(deviation / np.maximum(load, 1e-9), MAX_CV).round(9)
        arrays["cv"] = np.where(deviation > 0, cv, settings.cv) * (load > 0)
    elif settings.cv:
        arrays["cv"] = settings.cv * (load > 0)
    return line._with(**arrays)


def buffer_violations(settings: LineSettings, buffers: Sequence[int]) -> list[str]:
    """The rules that a plan's buffers, one a station, break."""
    broken = [
        f"The buffer after station {station} has {size} places, outside "
        f"{settings.min_buffer} to {settings.max_buffer}."
        for station, size in enumerate(buffers[:-1], 1)
        if not settings.min_buffer <= size <= settings.max_buffer
    ]
    if buffers and buffers[-1]:
        broken.append(f"The last station has a buffer of {buffers[-1]}. It must be 0.")
    return broken
