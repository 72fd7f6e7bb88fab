"""A design in words and as a table."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from dfel_kit.buffered_lines.stations import sizes_by_name
from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.core.wording import count
from dfel_kit.models.multi_part_line.analysis import bounds
from dfel_kit.models.multi_part_line.analysis.questions import performance, plan_of
from dfel_kit.models.multi_part_line.case import Family
from dfel_kit.models.multi_part_line.plan import steps
from dfel_kit.tables.faults import quoted

if TYPE_CHECKING:
    import pandas as pd


def plan_table(design: Design) -> pd.DataFrame:
    """A row a task, by stage and part, in the order of the work."""
    import pandas as pd

    family, plan = design.case.data, plan_of(design)
    work = {part: steps(family, part, plan) for part in family.parts}
    tasks = {part: {name: number for number, name in enumerate(part.tasks)} for part in work}
    rows = []
    for stage, station in enumerate(plan.stations):
        place = (family.stages[stage], station.machine, station.machines, station.buffer)
        for part, stations in work.items():
            for step, (name, seconds) in enumerate(stations[stage], 1):
                task = tasks[part][name]
                home = int(part.home[task])
                was = "" if home == stage else "new" if home < 0 else family.stages[home]
                what = (name, part.descriptions[task], part.directions[task])
                rows.append((*place, part.name, step, *what, seconds, was))
        if not any(station.tasks.values()):
            rows.append((*place, "", 0, "", "", "", 0.0, ""))
    columns = "stage machine machines buffer_after part step task description direction time_s"
    table = pd.DataFrame(rows, columns=[*columns.split(), "moved_from"])
    table = table if table["description"].any() else table.drop(columns="description")
    return table if design.case.typed["installed_tasks"] else table.drop(columns="moved_from")


def explain(design: Design) -> str:
    family, details, found = design.case.data, design.details, performance(design)
    added = "added_" * family.reconfigures
    line = f"With {count(details[added + 'machines'], 'machine')} and "
    line += count(details[added + "places"], "buffer place")
    if added:
        line += " added"
    if design.case.typed["installed_tasks"] and added:
        line += f", and {count(details['moved_tasks'], 'task')} moved"
    made = [f"{found[part.name].rate:.4g} parts/h of {part.name}" for part in family.parts[:6]]
    if len(family.parts) > 6:
        made.append(count(len(family.parts) - 6, "other part"))
    text = f"{line}, the line makes {', '.join(made[:-1])}{' or ' * (len(made) > 1)}{made[-1]}."
    tightest = max(family.parts, key=lambda part: part.demand / found[part.name].rate)
    line_time = family.line_time(np.array([each.rate for each in found.values()]))
    if family.shared:
        text += (
            f" All demands take {line_time:.1%} of its hours{_of_which(family)}, so in their "
            f"proportions it can make {design.objectives['rate']:.4g} parts/h."
        )
    elif tightest.demand:
        its = found[tightest.name]
        text += (
            f" The least to spare is {its.rate / tightest.demand - 1:.1%}, on {tightest.name}, "
            f"whose slowest stage is {family.stages[its.bottleneck]}."
        )
    if not family.shared and len(family.parts) > 1:
        text += " It runs one part at a time, so the summed rate is no output."
    if not family.shared and _compete(family):
        text += f" All demands together need {line_time:.0%} of its hours{_of_which(family)}."
    ratio = bounds.money(family, details["ratio"])
    return f"{text} The whole line costs {ratio} for each part an hour."


def notes(case: Case[Family], designs: Sequence[Design]) -> list[str]:
    """What a reader of the front must know about how the parts were counted."""
    family = case.data
    said = [
        f"Part {quoted(name)} has no tasks, so it is left out." for name in family.without_tasks
    ]
    for row in (row for row in case.typed["parts"] if row["part"] not in family.without_tasks):
        part = f"Part {quoted(row['part'])}"
        if row["changeover"] and not row["batch"]:
            said.append(f"{part} has no batch, so its changeover is not counted.")
        if family.shared and not row["demand_per_hour"]:
            said.append(f"{part} has no demand, so it gets none of the line's hours.")
    if designs and not family.shared and len(family.parts) > 1:
        said.append(
            "Each part may have the whole line. The rate sums their rates, and is no output."
        )
    if designs and not family.shared and _compete(family):
        times = sorted(design.details["line_time"] for design in designs)
        span = " to ".join(dict.fromkeys(f"{each:.0%}" for each in (times[0], times[-1])))
        said.append(
            f"All demands together would need {span} of the line's hours. To make them fit, set "
            "demands to shared."
            if times[-1] > 1
            else f"All demands together need {span} of the line's hours."
        )
    return said


def _compete(family: Family) -> bool:
    """Whether `line_time` says more than the parts' own rates do."""
    return bool(np.count_nonzero(family.demands) > 1 or family.changeover_time)


def _of_which(family: Family) -> str:
    share = family.changeover_time
    return f" ({share:.1%} for changeovers)" if share else ""


def choices(design: Design) -> tuple[dict[str, Any], dict[str, Any]]:
    stations, stages = design.plan["stations"], design.case.data.stages
    labels = [f"stage {name}" for name in stages]
    pairs = list(zip(stages, stations, strict=True))
    main = {f"machine type at stage {name}": station["machine"] for name, station in pairs}
    places = {
        f"stage of {task} of {part}": name
        for name, station in pairs
        for part, tasks in station.get("tasks", {}).items()
        for task in tasks
    }
    return main | sizes_by_name(labels, stations), places
