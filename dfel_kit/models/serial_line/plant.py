"""A plant's own figures, such as a rate, a yield or an OEE, turned into the model's."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

from dfel_kit.tables.faults import Faults
from dfel_kit.tables.findings import listed
from dfel_kit.tables.schema import SECONDS
from dfel_kit.tables.table import Row, Table

ASSUMED_REPAIR_MIN = 10
_AGREE = 0.02  # two figures for one thing may differ by their rounding


def in_own_terms(table: Table, faults: Faults) -> Table:
    """The same stations with only the model's own columns, and all times in seconds."""
    if not any(column.stands_for and table.has(column.name) for column in table.spec.columns):
        return table
    headers = dict(table.origin.headers)
    for column in (c for c in table.spec.columns if c.stands_for and c.name in headers):
        headers.setdefault(column.stands_for, headers[column.name])  # where a fault is shown
    origin = replace(table.origin, headers=headers, units={})
    rows = [Row(origin, row.number, _station(row, faults)) for row in table]
    for earlier, row in zip([None, *rows], table, strict=False):
        _buffer_before(earlier, row, faults)
    _state_assumptions(table, faults)
    return replace(table, origin=origin, rows=tuple(rows))


def _station(row: Row, faults: Faults) -> dict[str, Any]:
    values = dict(row.values)
    for name in ("time", "time_sd", "mttf", "mttr"):
        values[name] = None if row[name] is None else row.seconds(name)
    for name in ("yield", "availability", "oee"):
        if (row[name] or 0) > 1:
            faults.cell(row, name, f"{row[name]:.0%} is over 100%. For 90%, write 0.9 or 90%.")
            return values | {"time": 1.0}
    if row["rate"]:
        _either(row, values, "time", "rate", 3600 / row["rate"], faults)
    if row["operators"]:
        _either(row, values, "machines", "operators", row["operators"], faults)
    if row["yield"]:
        _either(row, values, "scrap", "yield", round(1 - row["yield"], 12), faults)
    if row["availability"]:
        _failures(row, values, faults)
    speed = row["performance"] or 1.0
    if row["oee"]:
        up = values["mttf"] / (values["mttf"] + values["mttr"]) if _fails(values) else 1.0
        rest = row["oee"] / up / max(1 - (values.get("scrap") or 0), 1e-9)
        speed = row["performance"] or min(rest, 1.0)
        if not math.isclose(rest, speed, rel_tol=_AGREE):
            _disagrees(row, "oee", "its availability, performance and yield", faults)
    values["time"] = (values["time"] or 0.0) / speed
    return values


def _fails(values: dict[str, Any]) -> bool:
    return bool(values["mttf"] and values["mttr"])


def _either(
    row: Row, values: dict[str, Any], ours: str, theirs: str, value: float, faults: Faults
) -> None:
    """Our column counts where both are given."""
    if values.get(ours) is None:
        values[ours] = value
    elif not math.isclose(values[ours], value, rel_tol=_AGREE, abs_tol=1e-3):
        _disagrees(row, theirs, row.origin.headers[ours], faults)


def _disagrees(row: Row, column: str, other: str, faults: Faults) -> None:
    message = f"is not used where it differs from {other}."
    faults.assume(f"{row.origin.source}, {row.origin.headers[column]}", message)


def _failures(row: Row, values: dict[str, Any], faults: Faults) -> None:
    """Availability is mttf / (mttf + mttr), so with either it gives the other."""
    up, mttf, mttr = row["availability"], values["mttf"], values["mttr"]
    if mttf and mttr is not None:
        if not math.isclose(mttf / (mttf + mttr), up, rel_tol=_AGREE):
            _disagrees(row, "availability", "the mean times to failure and to repair", faults)
    elif up == 1:
        values["mttf"] = values["mttr"] = None
    elif mttf:
        values["mttr"] = mttf * (1 - up) / up
    else:
        values["mttr"] = mttr or ASSUMED_REPAIR_MIN * SECONDS["min"]
        values["mttf"] = values["mttr"] * up / (1 - up)


def _buffer_before(earlier: Row | None, row: Row, faults: Faults) -> None:
    places = row["buffer_before"]
    if places and earlier is None:
        faults.note(row.place("buffer_before"), "is not used, as the first station never starves.")
    elif places is not None and earlier is not None:
        if (after := earlier.values.get("buffer")) not in (None, places):
            message = f"is not used: the station before it has {after} places after it."
            faults.doubt(row.place("buffer_before"), "", f"{message} Give each buffer once.")
        else:
            earlier.values["buffer"] = places


def _state_assumptions(table: Table, faults: Faults) -> None:
    def say(column: str, rows: list[Row], message: str) -> None:
        if rows:
            names = listed(row["station"] for row in rows)
            faults.assume(f"{table.source}, {table.origin.headers[column]}", message.format(names))

    untimed = [row for row in table if not row["mttf"] and not row["mttr"]]
    say(
        "availability",
        [row for row in untimed if (row["availability"] or 1) < 1],
        f"gives no repair time, so repairs are assumed to take {ASSUMED_REPAIR_MIN} min at {{}}. "
        "What a buffer gains depends on that. Add a column mttr_min.",
    )
    say(
        "oee",
        [row for row in untimed if (row["oee"] or 1) < 1 and not row["availability"]],
        "comes without an availability, so its losses are assumed to slow every part alike at {}. "
        "No buffer can then make up for stops.",
    )
    several = [row for row in table if max(row["machines"], row["operators"] or 0) > 1]
    say(
        "rate",
        [row for row in several if row["time"] is None],
        "is assumed to be the rate of each machine, and not of the whole station, at {}.",
    )
    say(
        "operators",
        [
            row
            for row in table
            if (row["operators"] or 0) > 1 and row.values.get("machines") is None
        ],
        "count as machines side by side: each is assumed to do a whole part at {}.",
    )
