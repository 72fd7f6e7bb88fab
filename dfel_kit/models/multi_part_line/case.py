"""From the tables to a frozen family of parts, with the stages and machines that can make it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dfel_kit.buffered_lines.equipment import MachineType, note_if_nothing_fails, read_equipment
from dfel_kit.buffered_lines.precedence import Precedence
from dfel_kit.models.multi_part_line.tables import FamilySettings
from dfel_kit.tables.faults import Faults, nearest, quoted
from dfel_kit.tables.table import Row, Table
from dfel_kit.throughput.line import MAX_CV, MAX_MACHINES

MAX_STAGES, MAX_PARTS = 200, 200


@dataclass(frozen=True, eq=False)
class Part:
    """Tasks, stages and machine types are known by their position, counted from 0."""

    name: str
    demand: float  # parts an hour
    changeover_h: float  # for each piece: the changeover, over the batch
    tasks: tuple[str, ...]
    descriptions: tuple[str, ...]
    directions: tuple[str, ...]
    seconds: np.ndarray  # [task, type]; infinite where the type cannot do it
    variances: np.ndarray | None  # [task, type], in seconds squared; None if no task has one
    reached: np.ndarray  # [task, stage]: the stage has the task's direction
    precedence: Precedence
    home: np.ndarray  # each task's stage on the installed line, or -1


@dataclass(frozen=True, eq=False)
class Family:
    settings: FamilySettings
    stages: tuple[str, ...]
    types: tuple[MachineType, ...]
    parts: tuple[Part, ...]
    without_tasks: tuple[str, ...]  # parts that are listed, but never visit the line
    owned: np.ndarray  # [stage, type]: the machines that are installed
    owned_places: np.ndarray  # after each stage but the last

    @property
    def reconfigures(self) -> bool:
        return bool(self.owned.any())

    @cached_property
    def demands(self) -> np.ndarray:
        return np.array([part.demand for part in self.parts])

    @cached_property
    def prices(self) -> np.ndarray:
        return np.array([each.cost for each in self.types], dtype=float)

    @cached_property
    def availability(self) -> np.ndarray:
        return np.array([each.availability for each in self.types])

    @cached_property
    def stochastic(self) -> bool:
        """Whether chance plays a part. If not, every rate is exact."""
        varies = self.settings.cv or any(part.variances is not None for part in self.parts)
        return bool(varies or self.settings.scrap or self.availability.min() < 1)

    @cached_property
    def shared(self) -> bool:
        return self.settings.demands == "shared"

    @cached_property
    def total_demand(self) -> float:
        return float(self.demands.sum())

    @cached_property
    def changeover_time(self) -> float:
        """The share of the line's hours that the changeovers for all demands take."""
        return sum(part.demand * part.changeover_h for part in self.parts)

    def line_time(self, rates: np.ndarray) -> float:
        """The hours that all demands need, for each hour that the line has."""
        return float(self.demands @ (1 / rates)) + self.changeover_time

    def rate(self, rates: np.ndarray) -> float:
        """The objective, from the parts' own rates. It never falls when one of them rises."""
        return self.total_demand / self.line_time(rates) if self.shared else sum(rates.tolist())

    def served(self, rates: np.ndarray) -> float:
        """The share of every demand that these rates can meet."""
        needed = self.line_time(rates) if self.shared else max((self.demands / rates).tolist())
        return 1 / max(needed, 1e-300)

    def needed(self, hours: np.ndarray) -> np.ndarray:
        """The machines that the demands keep busy, from each part's machine hours a piece."""
        busy = hours.T * self.demands
        return (
            busy.sum(axis=-1) / max(1 - self.changeover_time, 1e-9) if self.shared else busy.max(-1)
        )

    @cached_property
    def choices(self) -> np.ndarray:
        """[stage, type]: whether the stage may have that type."""
        free = ~self.owned.any(axis=1, keepdims=True) | self.settings.replace_machines
        return free | (self.owned > 0)

    @cached_property
    def least_buffers(self) -> np.ndarray:
        return np.maximum(self.owned_places, self.settings.min_buffer)

    @property
    def max_at_a_stage(self) -> int:
        return self.settings.max_machines_per_station or MAX_MACHINES

    @cached_property
    def installed_cost(self) -> float:
        """What the installed line would cost new."""
        places = self.settings.buffer_cost * self.owned_places.sum()
        return float(self.owned.sum(axis=0) @ self.prices + places)


def build(settings: FamilySettings, tables: Mapping[str, Table], faults: Faults) -> Family:
    for name, most in (("stages", MAX_STAGES), ("parts", MAX_PARTS)):
        if len(table := tables[name]) > most:
            faults.add(table.source, f"has {len(table):,} rows. Give at most {most}.", name)
            faults.check()
    stages = {row["stage"]: row["directions"] or () for row in tables["stages"]}
    tasks, arcs, homes = (_by_part(tables[n]) for n in ("tasks", "precedence", "installed_tasks"))
    listed = {row["part"]: row for row in tables["parts"]}
    machines = tables["machines"].names("machine")
    parts = []
    for name in (name for name in listed if name in tasks):
        home = {row["task"]: row["stage"] for row in homes.get(name, ())}
        rows = (tasks[name], arcs.get(name, ()))
        parts.append(_part(listed[name], *rows, home, stages, machines, faults))
    _check_sharing(settings, [listed[part.name] for part in parts], faults)

    work = [np.where(np.isinf(part.seconds), 0, part.seconds).max(axis=1).sum() for part in parts]
    types = read_equipment(tables["machines"], settings, max(work, default=0), faults)
    note_if_nothing_fails(types.values(), settings, faults)
    faults.no_effect(
        settings, "no line is installed", "replace_machines", when=not tables["installed"]
    )
    return Family(
        settings,
        tuple(stages),
        tuple(types[name] for name in machines),
        tuple(parts),
        tuple(name for name in listed if name not in tasks),
        *_installed(tables["installed"], list(stages), machines, settings, faults),
    )


def _check_sharing(settings: FamilySettings, parts: Sequence[Row], faults: Faults) -> None:
    if settings.demands == "shared":
        if not any(row["demand_per_hour"] for row in parts):
            remedy = "Give the parts a demand_per_hour, or use separate."
            faults.setting("demands", f'"shared" divides the hours by the demands. {remedy}')
        for row in (row for row in parts if row["changeover"] and not row["batch"]):
            message = "is empty, but the part has a changeover. Give the parts in one batch."
            faults.cell(row, "batch", message)


def _by_part(table: Table) -> dict[str, list[Row]]:
    rows: dict[str, list[Row]] = {}
    for row in table:
        rows.setdefault(row["part"], []).append(row)
    return rows


def _part(
    listing: Row,
    rows: Sequence[Row],
    arc_rows: Sequence[Row],
    home: Mapping[str, str],
    stages: Mapping[str, Sequence[str]],
    machines: Sequence[str],
    faults: Faults,
) -> Part:
    name = listing["part"]
    first: dict[str, Row] = {}  # each task's first row that gives a direction, if any does
    for row in rows:
        known = first.setdefault(row["task"], row)
        if not known["direction"]:
            first[row["task"]] = row
        elif row["direction"] not in (None, known["direction"]):
            message = f"differs from {quoted(known['direction'])} in row {known.number}."
            faults.cell(row, "direction", f"{quoted(row['direction'])} {message} Give a task one.")
    index = {task: number for number, task in enumerate(first)}
    column = {machine: number for number, machine in enumerate(machines)}
    seconds = np.full((len(index), len(machines)), np.inf)
    deviations = np.zeros(seconds.shape)
    for row in (row for row in rows if row["machine"] in column):
        cell = index[row["task"]], column[row["machine"]]
        seconds[cell] = row.seconds("time")
        deviations[cell] = row.seconds("time_sd") if row["time_sd"] else 0
        if deviations[cell] > MAX_CV * seconds[cell]:
            message = (
                f"{row['time_sd']:g} is over {MAX_CV:g} times the task's time. Check its unit."
            )
            faults.cell(row, "time_sd", message)
        if row.seconds("time") > 1e11 / len(index):
            faults.cell(row, "time", "is longer than any line runs. Check its unit.")
    if seconds.min(axis=1).sum() < 1e-3:
        message = f"lets part {quoted(name)} be made in no time at all. Give its tasks' times."
        faults.cell(min(rows, key=lambda row: row["time"]), "time", message)

    arcs = []
    for row in arc_rows:
        strangers = [end for end in ("before", "after") if row[end] not in index]
        for end in strangers:
            faults.unknown(row, end, row[end], index, f"a task of part {quoted(name)}")
        if not strangers:
            arcs.append((index[row["before"]], index[row["after"]]))
    directions = tuple(row["direction"] or "" for row in first.values())
    reached = [[not way or way in held for held in stages.values()] for way in directions]
    place = {stage: number for number, stage in enumerate(stages)}
    about = {row["task"]: row["description"] for row in reversed(rows) if row["description"]}
    changes_over = listing["changeover"] and listing["batch"]
    part = Part(
        name, float(listing["demand_per_hour"]),
        listing.seconds("changeover") / 3600 / listing["batch"] if changes_over else 0.0,
        tuple(index), tuple(about.get(task, "") for task in index), directions,
        seconds, deviations**2 if deviations.any() else None, np.array(reached),
        Precedence(len(index), arcs), np.array([place.get(home.get(t, ""), -1) for t in index]),
    )  # fmt: skip
    _check_directions(part, list(first.values()), stages, faults)
    return part


def _check_directions(
    part: Part, rows: Sequence[Row], stages: Mapping[str, Sequence[str]], faults: Faults
) -> None:
    """Put every task at its earliest stage. One that finds none can never be done."""
    before_at, before = (links.tolist() for links in part.precedence.links[:2])
    earliest = [0] * len(rows)
    for task in part.precedence.order.tolist():
        last = max(
            before[before_at[task] : before_at[task + 1]], key=earliest.__getitem__, default=task
        )
        way, name = quoted(part.directions[task]), quoted(part.tasks[task])
        if (later := part.reached[task, earliest[last] :]).any():
            earliest[task] = earliest[last] + int(later.argmax())
        elif part.reached[task].any():
            message = (
                f"{name} must follow {quoted(part.tasks[last])}, which cannot be done before stage "
                f"{quoted(list(stages)[earliest[last]])}, and no stage from there on has {way}. "
                "Add the direction to a later stage, or remove the arc."
            )
            faults.cell(rows[task], "direction", message)
        else:
            match = nearest(part.directions[task], (w for held in stages.values() for w in held))
            remedy = f"Did you mean {quoted(match)}? If not, add" if match else "Add"
            message = f"no stage has {way}, so nothing can do {name}. {remedy} it to a stage."
            faults.cell(rows[task], "direction", message)


def _installed(
    table: Table, stages: list[str], machines: list[str], settings: FamilySettings, faults: Faults
) -> tuple[np.ndarray, np.ndarray]:
    owned = np.zeros((len(stages), len(machines)), np.int64)
    places = np.zeros(len(stages), np.int64)
    most = settings.max_machines_per_station or MAX_MACHINES
    for row in (row for row in table if row["stage"] in stages and row["machine"] in machines):
        stage = stages.index(row["stage"])
        if row["machines"] > most:
            message = f"is above max_machines_per_station, {most}. Lower it, or raise that."
            faults.cell(row, "machines", f"{row['machines']} {message}")
        elif row["buffer"] and stage == len(stages) - 1:
            faults.cell(row, "buffer", f"{row['buffer']} follows the last stage. Make it 0.")
        elif row["buffer"] > settings.max_buffer:
            message = f"is above max_buffer, {settings.max_buffer}. Lower it, or raise that."
            faults.cell(row, "buffer", f"{row['buffer']} {message}")
        else:
            owned[stage, machines.index(row["machine"])] = row["machines"]
            places[stage] = row["buffer"]
    return owned, places[:-1]
