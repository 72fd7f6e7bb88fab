"""The frozen, validated part that a case's tables describe."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from dfel_kit.buffered_lines.equipment import MachineType, note_if_nothing_fails, read_equipment
from dfel_kit.buffered_lines.precedence import Precedence
from dfel_kit.models.transfer_line.tables import MACHINE_SETTINGS, TransferSettings
from dfel_kit.tables.faults import Faults, nearest, quoted
from dfel_kit.tables.schema import SECONDS
from dfel_kit.tables.table import Row, Table
from dfel_kit.throughput.line import MAX_FAILURES_PER_PART

STANDARD = "standard"  # the machine type and the configuration of a case that names none


@dataclass(frozen=True)
class Configuration:
    name: str
    machine: MachineType
    datum: int | None  # an operation's index
    description: str


@dataclass(frozen=True, eq=False)
class Part:
    """Operations and configurations are known by their row, counted from 0."""

    settings: TransferSettings
    operations: tuple[str, ...]
    descriptions: tuple[str, ...]
    seconds: np.ndarray
    variances: np.ndarray  # of each operation's time, in s²
    time_unit: str  # of the time column, and so of the setting cycle_time
    groups: tuple[str, ...]
    precedence: Precedence
    configurations: tuple[Configuration, ...]
    reaches: np.ndarray  # [configuration, operation]
    plain: bool  # there is no table of configurations, so any station can do anything

    @functools.cached_property
    def least_rate(self) -> float:
        """The stricter of the least demand and the cycle time. A line that just meets it counts."""
        settings = self.settings
        by_cycle = 3600 / SECONDS[self.time_unit] / (settings.cycle_time or np.inf)
        by_demand = (settings.demand_min_per_year or 0.0) / settings.hours_per_year
        return max(by_cycle, by_demand) * (1 - 1e-12)

    @functools.cached_property
    def has_deviations(self) -> bool:
        return bool(self.variances.any())

    @property
    def uneven(self) -> bool:
        """Random times or a crew: lines with like ceilings may then lose very different shares."""
        return bool(self.settings.cv or self.settings.repairers or self.has_deviations)

    @property
    def steady(self) -> bool:
        """Nothing is random, so buffers gain nothing."""
        fails = any(each.machine.availability < 1 for each in self.configurations)
        return not (fails or self.has_deviations or self.settings.cv or self.settings.scrap)

    @property
    def greatest_rate(self) -> float | None:
        demand = self.settings.demand_max_per_year
        return demand / self.settings.hours_per_year if demand else None


def build(settings: TransferSettings, tables: Mapping[str, Table], faults: Faults) -> Part:
    rows = list({row["operation"]: row for row in tables["operations"]}.values())
    index = {row["operation"]: number for number, row in enumerate(rows)}
    seconds = np.array([row.seconds("time") for row in rows])
    groups = tuple(row["group"] or "" for row in rows)
    if rows and not seconds.any():
        faults.cell(rows[0], "time", "is 0, like every other time. Give the operations' times.")
    if seconds.sum() > 1e11:
        faults.cell(rows[seconds.argmax()], "time", "is longer than any line runs. Check its unit.")
    least, greatest = settings.demand_min_per_year, settings.demand_max_per_year
    if least and greatest and least > greatest:
        message = f"{least:g} is above demand_max_per_year, {greatest:g}. Lower it, or raise that."
        faults.setting("demand_min_per_year", message)

    configurations, reaches = _configurations(settings, tables, rows, faults)
    arcs = [(index.get(row["before"]), index.get(row["after"])) for row in tables["precedence"]]
    precedence = Precedence(len(rows), [(a, b) for a, b in arcs if a is not None and b is not None])
    unit = tables["operations"].unit("time") or "s"
    deviations = np.array([row["time_sd"] or 0.0 for row in rows], dtype=float)
    deviations *= SECONDS[tables["operations"].unit("time_sd") or unit]
    descriptions = tuple(row["description"] or "" for row in rows)
    part = Part(
        settings, tuple(index), descriptions, seconds, deviations**2, unit, groups, precedence,
        configurations, reaches, plain=not tables["configurations"],
    )  # fmt: skip
    if part.greatest_rate and settings.cycle_time and part.least_rate > part.greatest_rate:
        message = f"{settings.cycle_time:g} {unit} asks for more than demand_max_per_year, "
        faults.setting("cycle_time", f"{message}{greatest:g}. Raise one of them.")
    if not part.plain:
        _check_datums(part, tables["configurations"], faults)
    return part


def _machine_types(
    settings: TransferSettings, tables: Mapping[str, Table], faults: Faults
) -> dict[str, MachineType]:
    """The table `machines`, or else the one type that the settings describe."""
    table = tables["machines"]
    work_s = sum(row.seconds("time") for row in tables["operations"])
    types = read_equipment(table, settings, work_s, faults)
    if types:
        for name in MACHINE_SETTINGS:
            if getattr(settings, name) != TransferSettings.model_fields[name].default:
                message = f"is for a case with no table machines. Give it in {table.source}."
                faults.setting(name, message)
        return types
    mttf, mttr = np.inf, 0.0
    if settings.mttf_h and settings.mttr_h is not None:
        mttf, mttr = settings.mttf_h * settings.mttf_factor, settings.mttr_h * settings.mttr_factor
    elif settings.mttf_h or settings.mttr_h:
        missing = "mttr_h" if settings.mttf_h else "mttf_h"
        faults.setting(missing, "is missing. Give both mttf_h and mttr_h, or neither.")
    if 3600 * mttf * MAX_FAILURES_PER_PART < max(work_s, 1):
        message = f"means over {MAX_FAILURES_PER_PART} failures for each part. Check its unit."
        faults.setting("mttf_h", f"{settings.mttf_h:g} {message}")
    elif mttr > 100 * min(mttf, 1e7):
        message = "leaves the machine down over 99% of the time. Check it against mttf_h."
        faults.setting("mttr_h", f"{settings.mttr_h:g} {message}")
    return {STANDARD: MachineType(STANDARD, settings.machine_cost, mttf, mttr)}


def _configurations(
    settings: TransferSettings, tables: Mapping[str, Table], operations: list[Row], faults: Faults
) -> tuple[tuple[Configuration, ...], np.ndarray]:
    """With what each reaches. Without their table, each machine type is one, and reaches all."""
    types, table = _machine_types(settings, tables, faults), tables["configurations"]
    note_if_nothing_fails(types.values(), settings, faults)
    if not table:
        setups = tuple(Configuration(name, each, None, "") for name, each in types.items())
        return setups, np.ones((len(setups), len(operations)), dtype=bool)

    index = {row["operation"]: number for number, row in enumerate(operations)}
    only, found = next(iter(types.values())), []  # it also stands in for a name that is reported
    for row in table:
        if not row["machine"] and len(types) > 1:
            faults.cell(row, "machine", f"is empty. Name a type of {tables['machines'].source}.")
        machine, datum = types.get(row["machine"], only), index.get(row["datum"])
        found.append(Configuration(row["configuration"], machine, datum, row["description"] or ""))
    held = [set(row["groups"] or ()) for row in table]
    reaches = np.array([[row["group"] in each for row in operations] for each in held], dtype=bool)
    for row in (operations[number] for number in np.flatnonzero(~reaches.any(axis=0))):
        message = f"is empty. Name a group that a configuration of {table.source} reaches."
        if group := row["group"]:
            match = nearest(group, table.names("groups"))
            remedy = f"Did you mean {quoted(match)}? If not, add" if match else "Add"
            message = f"no configuration reaches {quoted(group)}, so nothing can do "
            message += f"{quoted(row['operation'])}. {remedy} the group to a configuration."
        faults.cell(row, "group", message)
    return tuple(found), reaches


def _check_datums(part: Part, table: Table, faults: Faults) -> None:
    """Set up every configuration that can be, until no more can. The rest wait on each other."""
    datums = [configuration.datum for configuration in part.configurations]
    before_at, before = (links.tolist() for links in part.precedence.links[:2])
    # What nothing reaches, or a circuit holds up, has been reported: count it as done.
    order = part.precedence.order
    done = np.ones(len(part.operations), dtype=bool)
    done[order] = part.reaches[:, order].sum(axis=0) == 0
    ready: list[int] = []
    while ready != (now := [n for n, datum in enumerate(datums) if datum is None or done[datum]]):
        ready = now
        reached = part.reaches[ready].sum(axis=0) > 0
        for operation in order[reached[order] & ~done[order]].tolist():
            done[operation] = done[before[before_at[operation] : before_at[operation + 1]]].all()
    for row, datum in zip(table, datums, strict=True):
        if datum is not None and not done[datum]:
            message = (
                f"{quoted(part.operations[datum])} can never be made: it, or an operation before "
                "it, is reached only by configurations whose own datum cannot be made first. "
                "Let a configuration with no datum, or an earlier one, reach it."
            )
            faults.cell(row, "datum", message)
