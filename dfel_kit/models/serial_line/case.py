"""Today's line, and what may be added to it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dfel_kit.buffered_lines.equipment import (
    MachineType,
    make_line,
    note_if_nothing_fails,
    read_reliability,
)
from dfel_kit.models.serial_line.plant import in_own_terms
from dfel_kit.models.serial_line.tables import MAX_STATIONS, SerialSettings
from dfel_kit.tables.faults import Faults
from dfel_kit.tables.table import Row, Table
from dfel_kit.throughput import Line
from dfel_kit.throughput.line import MAX_CV, MAX_MACHINES, MAX_PLACES, MAX_SCRAP

#: With neither a budget nor `max_machines`, machines are tried up to this multiple of the ceiling.
GROWTH = 2
_FEW_CHOICES = 200_000


@dataclass(frozen=True, eq=False)
class Stations:
    """A line's *sizes* are one array: each station's machines, and then each buffer's places."""

    settings: SerialSettings
    names: tuple[str, ...]
    descriptions: tuple[str, ...]
    line: Line  # today's
    prices: np.ndarray  # of one more, for each size; 0 where none can be added
    limits: np.ndarray  # the greatest sizes that the rules allow
    table: Table  # with a plant's own figures turned into ours

    @property
    def priced(self) -> bool:
        """Whether every price was given, so that a cost is money and not a count."""
        counted = _counts_places(self.table, self.settings) and not self.settings.cost_unit
        money = self.settings.cost_unit or not set(self.prices.tolist()) <= {0, 1}
        return bool(money) and not counted

    @cached_property
    def today(self) -> np.ndarray:
        return np.concatenate([self.line.machines, self.line.buffers])

    @cached_property
    def unlimited(self) -> np.ndarray:
        """The stations at which neither a limit nor the budget stops the buying of machines."""
        count = len(self.names)
        free = (self.prices[:count] == 0) | (self.settings.max_cost is None)
        return (self.limits[:count] == MAX_MACHINES) & free

    @cached_property
    def greatest(self) -> np.ndarray:
        """The greatest sizes that a search tries."""
        line, most = self.line, self.limits.copy()
        needed = np.ceil(GROWTH * line.machines * line.cycle_s / line.cycle_s.max() - 1e-9)
        needed = np.maximum(needed, line.machines + 1).clip(max=MAX_MACHINES)
        most[: len(line)] = np.where(self.unlimited, needed, most[: len(line)])
        if self.settings.max_cost is not None:
            with np.errstate(divide="ignore", invalid="ignore"):
                affordable = np.floor(self.settings.max_cost * (1 + 1e-9) / self.prices)
            most = np.where(self.prices > 0, np.minimum(most, self.today + affordable), most)
        return most.astype(np.int64)

    @cached_property
    def least(self) -> np.ndarray:
        """The least sizes that a search tries: today's, with all that costs nothing."""
        return np.where(self.prices > 0, self.today, self.greatest)

    @cached_property
    def choices(self) -> int:
        """How many designs lie between the least and the greatest sizes, up to a trillion."""
        return min(math.prod((self.greatest - self.least + 1).tolist()), 10**12)

    @property
    def few_choices(self) -> bool:
        """Whether the whole front can be found, and shown."""
        return self.choices <= _FEW_CHOICES

    def cost(self, sizes: np.ndarray) -> float:
        return float(f"{(sizes - self.today) @ self.prices:.12g}")

    def line_of(self, sizes: np.ndarray) -> Line:
        return self.line._with(machines=sizes[: len(self.names)], buffers=sizes[len(self.names) :])


def build(settings: SerialSettings, tables: Mapping[str, Table], faults: Faults) -> Stations:
    table = in_own_terms(tables["stations"], faults)
    rows = list(table)
    work = [row.seconds("time") for row in rows]
    if len(rows) > MAX_STATIONS:
        faults.add(table.source, f"has {len(rows)} stations, over {MAX_STATIONS}. Split the line.")
    if not any(work):
        faults.add(table.source, "has no station with any work. Give one a time above 0.")
    loads = settings.load_s(work).tolist()
    types = [
        MachineType("", 0, *read_reliability(row, settings, load, faults))
        for row, load in zip(rows, loads, strict=True)
    ]
    cv = [_cv(row, load, settings, faults) for row, load in zip(rows, loads, strict=True)]
    scrap = [_scrap(row, settings, faults) for row in rows]
    sizes = [_machines(row, faults) for row in rows]
    sizes += [_buffer(row, settings, faults) for row in rows[:-1]]
    faults.check()
    _notes(table, settings, faults)
    note_if_nothing_fails(types, settings, faults)
    today, limits, prices = (np.array(each) for each in zip(*sizes, strict=True))
    try:
        plain = settings.model_copy(update={"cv": 0.0, "scrap": 0.0})
        line = make_line(plain, types, work, today[: len(rows)], today[len(rows) :])
        line = line.replace(cv=cv, scrap=scrap)
    except ValueError as error:
        faults.add(table.source, str(error))
        raise
    names = tuple(row["station"] for row in rows)
    descriptions = tuple(row["description"] or "" for row in rows)
    return Stations(settings, names, descriptions, line, prices * (limits > today), limits, table)


def _cv(row: Row, load: float, settings: SerialSettings, faults: Faults) -> float:
    cv, column = row["cv"], "cv"
    if row["time_sd"] is not None:
        if cv is not None:
            faults.cell(row, "time_sd", "is given beside cv. Keep one of the two.")
        cv, column = row.seconds("time_sd") / (load or np.inf), "time_sd"
    cv = (settings.cv if cv is None else cv) * settings.cv_factor * (load > 0)
    if cv > MAX_CV:
        message = f"makes the spread {cv:g} times the mean, over {MAX_CV:g}. For 25%, cv is 0.25."
        faults.cell(row, column, message)
    return float(cv)


def _scrap(row: Row, settings: SerialSettings, faults: Faults) -> float:
    share = settings.scrap * (row["time"] > 0) if row["scrap"] is None else row["scrap"]
    if (share := share * settings.scrap_factor) > MAX_SCRAP:
        faults.cell(row, "scrap", f"would scrap {share:.0%} of the parts. For 2%, write 0.02.")
    return float(share)


def _machines(row: Row, faults: Faults) -> tuple[int, int, float]:
    """Today's count, the greatest, and the price."""
    most = _limit(row, "machines", "max_machines", MAX_MACHINES, MAX_MACHINES, faults)
    if row["machine_cost"] is None:
        return row["machines"], row["machines"], 0.0
    return row["machines"], most, row["machine_cost"]


def _buffer(row: Row, settings: SerialSettings, faults: Faults) -> tuple[int, int, float]:
    most = _limit(row, "buffer", "max_buffer", settings.max_buffer, MAX_PLACES, faults)
    price = settings.buffer_cost if row["buffer_cost"] is None else row["buffer_cost"]
    unpriced = row["buffer_cost"] is None and settings.given()["buffer_cost"] is None
    return row["buffer"], row["buffer"] if unpriced and settings.cost_unit else most, price


def _counts_places(table: Table, settings: SerialSettings) -> bool:
    """Whether some place could be added, but has no price."""
    rows = (row for row in table.rows[:-1] if row["buffer_cost"] is None)
    limits = ((row, row["max_buffer"]) for row in rows)
    room = any(
        (settings.max_buffer if most is None else most) > row["buffer"] for row, most in limits
    )
    return room and settings.given()["buffer_cost"] is None


def _limit(row: Row, size: str, limit: str, default: int, most: int, faults: Faults) -> int:
    if row[size] > most:
        faults.cell(row, size, f"{row[size]} is over {most:,}. Lower it.")
    if row[limit] is None:
        return int(max(default, row[size]))
    if row[limit] < row[size]:
        message = f"{row[limit]} is below today's {row[size]}. It counts them too, so raise it."
        faults.cell(row, limit, message)
    return int(min(row[limit], most))


def _notes(table: Table, settings: SerialSettings, faults: Faults) -> None:
    """What was given, but can have no effect."""
    last = table.rows[-1]
    if last["buffer"]:
        faults.note(last.place("buffer"), "is not used, as the last station is never blocked.")
    for row in table:
        if row["machine_cost"] is None and (row["max_machines"] or 0) > row["machines"]:
            message = "is not used, as no machine can be added without a machine_cost."
            faults.note(row.place("max_machines"), message)
    for name in (
        n for n in ("cv", "scrap", "buffer_cost", "max_buffer") if not uses_setting(table, n)
    ):
        factor = f". Use {name}_factor to change all" * (name in ("cv", "scrap"))
        faults.no_effect(settings, f"every station has its own{factor}", name)
    spread = settings.cv or any(row["cv"] or row["time_sd"] for row in table)
    faults.no_effect(settings, "no time has a spread", "cv_factor", when=not spread)
    scrapped = settings.scrap or any(row["scrap"] for row in table)
    faults.no_effect(settings, "nothing is scrapped", "scrap_factor", when=not scrapped)
    remedy = "Give buffer_cost, as a setting or a column."
    if _counts_places(table, settings) and settings.cost_unit:
        message = f"no price is given for a buffer place, so none is added. {remedy}"
        faults.doubt("settings", "buffer_cost", message)
    elif _counts_places(table, settings) and table.has("machine_cost"):
        faults.assume("settings, buffer_cost", f"is not given, so a place counts as 1. {remedy}")


def uses_setting(table: Table, name: str) -> bool:
    """Whether any station leaves this column to the setting of the same name."""
    rows = table.rows[:-1] if "buffer" in name else table.rows
    return any(row[name] is None and (name != "cv" or row["time_sd"] is None) for row in rows)
