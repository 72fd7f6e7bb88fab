"""From tables to a frozen, validated FMS."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dfel_kit.models.fms.algorithms.arrays import Arrays
from dfel_kit.models.fms.algorithms.bounds import Relaxation, relax_workload
from dfel_kit.models.fms.tables import MAX_MACHINES, MAX_PAIRS, MAX_STEPS, FmsSettings
from dfel_kit.tables.cells.names import read_names
from dfel_kit.tables.faults import Faults, quoted, suggest
from dfel_kit.tables.schema import SECONDS
from dfel_kit.tables.table import Row, Table


class Option(NamedTuple):
    time: float
    tool_cost: float


@dataclass(frozen=True)
class Operation:
    step: str
    options: Mapping[str, Option]  # by machine


@dataclass(frozen=True)
class Part:
    name: str
    volume: float
    trips: int  # that move its volume from one step to the next
    operations: tuple[Operation, ...]


@dataclass(frozen=True, eq=False)
class Fms:
    machines: tuple[str, ...]  # those in service
    parts: tuple[Part, ...]
    transport: Mapping[tuple[str, str], float]  # empty: trips take no time
    unlinked_penalty: float
    places: Mapping[str, tuple[float, float]]
    time_unit: str

    def is_linked(self, origin: str | None, destination: str) -> bool:
        return not self.transport or (origin, destination) in self.transport

    def trip_time(self, origin: str, destination: str) -> float:
        return self.transport.get((origin, destination), self.unlinked_penalty)

    @cached_property
    def arrays(self) -> Arrays:
        column = {machine: index for index, machine in enumerate(self.machines)}
        steps = [(part, operation) for part in self.parts for operation in part.operations]
        allowed = np.zeros((len(steps), len(column)), dtype=bool)
        work, tool = np.zeros(allowed.shape), np.zeros(allowed.shape)
        for row, (part, operation) in enumerate(steps):
            for machine, option in operation.options.items():
                at = row, column[machine]
                allowed[at], work[at], tool[at] = True, part.volume * option.time, option.tool_cost
        trips = [0 if operation is part.operations[0] else part.trips for part, operation in steps]
        transport = [[self.trip_time(one, other) for other in column] for one in column]
        return Arrays(allowed, work, tool, np.array(trips, float), np.array(transport, float))

    @cached_property
    def relaxation(self) -> Relaxation:
        return relax_workload(self.arrays)


def build(settings: FmsSettings, tables: Mapping[str, Table], faults: Faults) -> Fms:
    operations, transport = tables["operations"], tables["transport"]
    machines = tables["machines"].names("machine") or sorted(
        operations.names("machine"), key=_natural
    )
    stopped = _out_of_service(settings, machines, faults)
    unit = _time_unit(settings, operations, transport, faults)
    _check_machines(tables, machines, faults)

    rows: dict[str, dict[str, list[Row]]] = {}
    for row in operations:
        rows.setdefault(row["part"], {}).setdefault(row["step"], []).append(row)
    _check_size(operations, sum(map(len, rows.values())), len(machines), faults)
    listed = dict.fromkeys(tables["parts"].names("part") or rows)
    for row in (row for row in operations if row["part"] not in listed):
        faults.unknown(row, "part", row["part"], listed, f"a part in {tables['parts'].source}")
    parts = []
    _note_assumptions(settings, tables, faults)
    for row in tables["parts"] or _part_rows(operations, faults):
        volume = 1 if row["volume"] is None else row["volume"]
        steps = rows.get(row["part"], {})
        if not steps:
            remedy = f"Give it rows in {operations.source}, or remove it."
            faults.cell(row, "part", f"{quoted(row['part'])} has no steps. {remedy}")
        route = tuple(_operation(steps[s], stopped, unit, faults) for s in _in_order(list(steps)))
        trips = math.ceil(volume / settings.agv_capacity)
        parts.append(Part(row["part"], volume, trips, route))

    times = {(row["from"], row["to"]): _time(row, unit) for row in transport}
    penalty = settings.unlinked_penalty if times else 0.0
    if penalty is None:
        penalty = 100 * max([*times.values(), *(_time(row, unit) for row in operations)])
    places = {
        row["machine"]: (row["x"], row["y"])
        for row in tables["machines"]
        if None not in (row["x"], row["y"])
    }
    in_service = tuple(machine for machine in machines if machine not in stopped)
    return Fms(in_service, tuple(parts), times, penalty, places, unit)


def _part_rows(operations: Table, faults: Faults) -> list[Row]:
    """With no table of parts: for each part, the first row of operations that has its volume."""
    first: dict[str, Row] = {}
    for row in operations:
        known = first.setdefault(row["part"], row)
        if known["volume"] is None:
            first[row["part"]] = known if row["volume"] is None else row
        elif row["volume"] not in (None, known["volume"]):
            other = f"row {known.number} gives {quoted(row['part'])} {known['volume']:g}"
            faults.cell(
                row, "volume", f"is {row['volume']:g}, but {other}. Give a part one volume."
            )
    if any(row["volume"] is not None for row in first.values()):
        for row in (row for row in first.values() if row["volume"] is None):
            faults.cell(row, "volume", f"is empty for {quoted(row['part'])}. Fill it in.")
    return list(first.values())


def _note_assumptions(settings: FmsSettings, tables: Mapping[str, Table], faults: Faults) -> None:
    """Say what stands in for the tables and columns that are left out."""
    operations = tables["operations"]
    volumes = {row["part"]: row["volume"] for row in tables["parts"]}
    given = [row for row in operations if row["volume"] is not None]
    if not volumes and not given:
        faults.note(operations.source, "no volumes are given, so each part is made once.")
    if volumes and any(row["volume"] != volumes.get(row["part"]) for row in given):
        faults.note(operations.source, "its volumes differ from those in parts, and are not used.")
    unpriced = [row for row in operations if row["tool_cost"] is None]
    if len(unpriced) == len(operations):
        faults.note(operations.source, "no tool costs are given, so tools cost nothing.")
    else:
        for row in unpriced:
            faults.cell(row, "tool_cost", "is empty. Fill it in, with 0 if the tool is free.")
    if not tables["transport"]:
        faults.note("transport", "there is no such table, so trips take no time.")
        faults.no_effect(settings, "trips take no time", "agv_capacity", "unlinked_penalty")


def _operation(rows: list[Row], stopped: set[str], unit: str, faults: Faults) -> Operation:
    options = {
        row["machine"]: Option(_time(row, unit), row["tool_cost"] or 0.0)
        for row in rows
        if row["machine"] not in stopped
    }
    if not options:
        what = f"step {rows[0]['step']} of {quoted(rows[0]['part'])}"
        message = f"{quoted(rows[0]['machine'])} is out of service, and nothing else can do {what}."
        faults.cell(rows[0], "machine", f"{message} Add a machine, or change out_of_service.")
    return Operation(rows[0]["step"], options)


def _in_order(steps: list[str]) -> list[str]:
    numbered = all(re.fullmatch(r"\d+(\.\d+)?", step or "") for step in steps)
    return sorted(steps, key=float) if numbered else steps


def _natural(name: str) -> list[str]:
    """M2 before M10, and the same order however the rows are sorted."""
    return [re.sub(r"\d+", lambda digits: digits[0].zfill(20), name), name]


def _out_of_service(settings: FmsSettings, machines: list[str], faults: Faults) -> set[str]:
    names = read_names(settings.out_of_service, machines) if settings.out_of_service else ()
    for name in (name for name in names if name not in machines):
        faults.setting("out_of_service", f"{quoted(name)} is no machine. {suggest(name, machines)}")
    return set(names)


def _time_unit(settings: FmsSettings, operations: Table, transport: Table, faults: Faults) -> str:
    unit = settings.time_unit or operations.unit("time") or transport.unit("time")
    if not settings.time_unit and unit in ("min", "h"):
        for table in (t for t in (operations, transport) if t and not t.unit("time")):
            message = f"has no unit, while the other table of times is in {unit}."
            remedy = "Name it time_s, time_min or time_h."
            faults.add(f"{table.source}, time", f"{message} {remedy}", table.spec.name)
    return unit


def _time(row: Row, unit: str) -> float:
    own = row.origin.units.get("time", unit)
    return float(row["time"]) if own == unit else row.seconds("time") / SECONDS[unit]


def _check_machines(tables: Mapping[str, Table], machines: list[str], faults: Faults) -> None:
    operations, transport = tables["operations"], tables["transport"]
    what = f"a machine in {(tables['machines'] or operations).source}"
    # A place with trips both ways may be a load station or an unused machine. Any other is a slip.
    places = {*machines, None} | (set(transport.names("from")) & set(transport.names("to")))
    for table, column, known in (
        (operations, "machine", {*machines, None}),
        (transport, "from", places),
        (transport, "to", places),
    ):
        for row in (row for row in table if row[column] not in known):
            faults.unknown(row, column, row[column], machines, what)


def _check_size(operations: Table, steps: int, machines: int, faults: Faults) -> None:
    if machines > MAX_MACHINES or steps > MAX_STEPS or steps * machines > MAX_PAIRS:
        faults.add(
            operations.source,
            f"has {steps:,} steps on {machines:,} machines. The limits are {MAX_STEPS:,} steps, "
            f"{MAX_MACHINES} machines and {MAX_PAIRS:,} for their product. Split it into cells.",
            "operations",
        )
