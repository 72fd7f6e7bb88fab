"""A design of any kind with buffers, as named stations: to be played, or to be improved.

Each such kind has a method `lines(design)`, which gives a `NamedLine` for each of its parts by the
part's name. A kind with one part calls it "".
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

from dfel_kit.core.design import Design
from dfel_kit.plots.views import Picture
from dfel_kit.tables.faults import InputError, quoted, suggest
from dfel_kit.throughput import Line


@dataclass(frozen=True)
class NamedLine:
    """A line with its stations' names, and the price of one more machine at each."""

    line: Line
    stations: tuple[str, ...]
    machine_costs: tuple[float | None, ...]
    max_machines: tuple[int | None, ...] = ()


@runtime_checkable
class HasLines(Protocol):
    def lines(self, design: Design) -> dict[str, NamedLine]: ...


def named_line(design: Design, part: str | None = None) -> NamedLine:
    """The line of a design, as one of its parts sees it."""
    if not isinstance(design, Design):
        raise InputError(f"{quoted(design)} is no design. Give one, such as result.pick().")
    if not isinstance(model := design.case.model, HasLines):
        raise InputError(
            f"A design of the kind {design.case.kind} has no buffers. "
            "Give one of a transfer_line, a multi_part_line or a serial_line."
        )
    lines = model.lines(design._measured())
    if part is None and len(lines) == 1:
        return next(iter(lines.values()))
    if "" in lines:
        raise InputError(f"part is {quoted(part)}, but this line makes one part. Leave it out.")
    if part is None or str(part) not in lines:
        given = "missing" if part is None else f"{quoted(part)}, which this line does not make"
        raise InputError(f"part is {given}. {suggest(part or '', lines)}")
    return lines[str(part)]


def station_tables(design: Design, part: str | None = None) -> dict[str, object]:
    """The tables of a `serial_line` case in which this design is today's line."""
    named, case = named_line(design, part), design.case
    line, rows = named.line, []
    for s, name in enumerate(named.stations):
        fails = math.isfinite(line.mttf_h[s]) and line.mttr_h[s] > 0
        rows.append({
            "station": name,
            "time_s": round(float(line.load_s[s]), 6),
            "machines": int(line.machines[s]),
            "buffer": int(line.buffers[s]) if s < len(line) - 1 else 0,
            "mttf_h": float(line.mttf_h[s]) if fails else None,
            "mttr_h": float(line.mttr_h[s]) if fails else None,
            "cv": float(line.cv[s]) or None,
            "scrap": float(line.scrap[s]) or None,
            "machine_cost": named.machine_costs[s],
            "max_machines": named.max_machines[s] if named.max_machines else None,
        })  # fmt: skip
    kept = ("source", "cost_unit", "buffer_cost", "max_buffer", "repairs", "failures", "repairers")
    settings = {name: case.settings.given()[name] for name in kept}
    title = f"One design of {case.title}" + (f", for {part}" if part else "")
    note = "The stations are those of one design of that case. Their times include any handling."
    provenance = [*case.provenance, ("changed", note)]
    return {
        "settings": {"kind": "serial_line", "title": title, **settings},
        "stations": rows,
        "provenance": [{"status": status, "note": text} for status, text in provenance],
    }


def improve(design: Design, part: str | None = None) -> Picture:
    """The view that offers to go on with a design as today's line."""
    import pandas as pd

    tables = station_tables(design, part)
    table = pd.DataFrame(tables["stations"]).dropna(axis="columns", how="all").round(4)
    text = (
        "Take this design as today's line, with its work left where it is. You then see where its "
        "output is lost, and which machine or buffer place to add next."
    )
    return Picture(text=text, table=table, case=tables, action="Improve this line")


def sizes_by_name(names: Sequence[str], stations: Sequence[Mapping[str, Any]]) -> dict[str, int]:
    """The machines and the buffers of a plan's stations."""
    pairs = list(zip(names, stations, strict=True))
    machines = {"machines": sum(station["machines"] for station in stations)}
    machines |= {f"machines at {name}": station["machines"] for name, station in pairs}
    return machines | {f"buffer after {name}": s.get("buffer", 0) for name, s in pairs[:-1]}
