"""The views of one transfer line, and of its operations."""

from __future__ import annotations

from dfel_kit.buffered_lines import plots as pictures
from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.models.transfer_line.analysis import questions
from dfel_kit.models.transfer_line.case import Part
from dfel_kit.models.transfer_line.plan import Plan, configurations, steps
from dfel_kit.plots.views import Control, Picture


def line(design: Design) -> Picture:
    found = questions.performance(design)
    setups = configurations(design.case.data, Plan(**design.plan))
    plain = design.case.data.plain  # then a configuration is only its machine type
    captions = [
        [
            f"{count} × {setup.machine.name[:14]}",
            *([] if plain else [f"configuration {setup.name[:10]}"]),
            f"{load:,.0f} s",
        ]
        for setup, count, load in zip(setups, found.line.machines, found.line.load_s, strict=True)
    ]
    text = (
        f"Buffers are filled to their mean level. {found.work_in_process:.1f} parts are in process."
    )
    return Picture(pictures.layout_figure(found, captions), text)


def loads(design: Design) -> Picture:
    plan, takts = Plan(**design.plan), {"A part leaves every": 3600 / design.objectives["rate"]}
    machines = [station.machines for station in plan.stations]
    part = design.case.data
    stations = steps(part, plan)
    if handling := part.settings.handling_time_s:
        stations = [
            [*each, ("Handling", handling)] if any(s for _, s in each) else each
            for each in stations
        ]
    described = {"": dict(zip(part.operations, part.descriptions, strict=True))}
    return Picture(pictures.load_figure({"": stations}, machines, takts, described))


def shares(design: Design) -> Picture:
    found = questions.performance(design)
    return Picture(pictures.shares_figure(found), table=found.table.round(3).reset_index())


def precedence(design: Design) -> Picture:
    stations = design.plan["stations"]
    at = {name: number for number, each in enumerate(stations) for name in each["operations"]}
    labels = [f"Station {number}" for number in range(1, len(stations) + 1)]
    part = design.case.data
    return _graph(part, [at[name] for name in part.operations], labels)


def groups(case: Case[Part]) -> Picture:
    labels = {group: number for number, group in enumerate(dict.fromkeys(case.data.groups))}
    return _graph(
        case.data,
        [labels[group] for group in case.data.groups],
        [name or "Operations" for name in labels],
    )


def _graph(part: Part, group_of: list[int], labels: list[str]) -> Picture:
    seconds = part.seconds.tolist()
    figure = pictures.precedence_figure(
        part.precedence, part.operations, seconds, group_of, labels, part.descriptions
    )
    return Picture(figure, "Arcs run from left to right. Larger dots are longer operations.")


def what_if(design: Design, **sizes: int) -> Picture:
    count = len(design.plan["stations"])
    machines = [sizes[f"machines_{number}"] for number in range(1, count + 1)]
    changed = questions.resize(design, machines, [sizes[f"buffer_{n}"] for n in range(1, count)])
    text = ""
    if not changed.feasible:  # a line past a limit is still worth seeing
        loose = design.case.replace(max_cost=None)
        text, shown = f" {changed.explain()}", loose.evaluate(changed.plan)
        if not shown.feasible:
            return Picture(text=changed.explain())
    else:
        shown = changed
    cost, rate = design.case.objectives[:2]
    more = {name: value - design.objectives[name] for name, value in shown.objectives.items()}
    text = (
        f"{rate.show(shown.objectives['rate'])} ({more['rate']:+.3g}) for "
        f"{cost.show(shown.objectives['cost'])} ({round(more['cost'], 9):+.4g}). "
        f"The operations stay where they are.{text}"
    )
    offer = changed if changed.feasible and changed.plan != design.plan else None
    return Picture(line(shown).figure, text, design=offer, action="Select this line")


def size_controls(design: Design) -> list[Control]:
    settings, stations = design.case.settings, design.plan["stations"]
    controls = []
    for number, station in enumerate(stations, 1):
        now = station["machines"]
        most = settings.max_machines_per_station or 2 * now + 2
        controls.append(Control(f"machines_{number}", f"Machines at {number}", now, 1, most))
        if number < len(stations):
            span = (settings.min_buffer, settings.max_buffer)
            size = station.get("buffer", 0)
            controls.append(Control(f"buffer_{number}", f"Buffer after {number}", size, *span))
    return controls
