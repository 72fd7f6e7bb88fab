"""All objectives at once: parallel coordinates, box plots, and a run's history."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from dfel_kit.core.indicators import scaled
from dfel_kit.core.objective import Floats, Objective, show_number
from dfel_kit.core.result import POLISHING
from dfel_kit.plots import style
from dfel_kit.plots.scene import Scene, Spec, decade_ticks, plain, span, spec

Limits = Mapping[str, tuple[float | None, float | None]]  # the least and the most, by objective
_THICKNESS = np.array([-0.005, -0.0025, 0.0025, 0.005])  # of an axis


def parallel(scene: Scene, colour: str | None, kept: Limits, height: int = 400) -> Spec:
    values = scene.front.values
    if not len(values):
        return spec([], height, xaxis={"visible": False}, yaxis={"visible": False})
    # A line has no width to set, so the chosen design is drawn several times, side by side.
    chosen = scene.preferred if scene.selected is None else scene.selected
    if chosen is not None:
        others = [layer for layer in scene.layers if layer.role != "front"]
        front = replace(scene.front, values=np.vstack([values, chosen]))
        scene = replace(scene, layers=[front, *others])
    twin = np.full(len(_THICKNESS) * (chosen is not None), len(values))
    dimensions, crowded = [], len(scene.case.objectives) > 4
    for column, objective in enumerate(scene.case.objectives):
        drawn = _drawn(scene, column)
        limits = span(drawn, 0.04) or [0, 1]
        label = style.text(objective.label)
        label = "<br>".join(textwrap.wrap(label, 11, break_long_words=False)) if crowded else label
        twins = drawn[twin] + _THICKNESS[: len(twin)] * (limits[1] - limits[0])
        dimension = {
            "label": label,
            "values": plain(np.append(drawn, twins)),
            "range": limits,
            "multiselect": False,
        }
        if scene.logarithmic(column):
            dimension |= decade_ticks(drawn)
        elif drawn.min() == drawn.max():
            dimension |= {"tickvals": plain(drawn[:1]), "tickformat": ",.6~g"}
        elif objective.whole and limits[1] - limits[0] < 15:
            dimension |= {
                "tickvals": list(range(int(np.ceil(limits[0])), int(limits[1]) + 1)),
                "tickformat": "d",
            }
        if chosen is not None and not crowded:
            dimension["label"] = f"{label}<br><b>{show_number(chosen[column])}</b>"
        if objective.name in kept:
            scale_of = (lambda v: np.log10(max(v, 1e-300))) if scene.logarithmic(column) else float
            ends = zip(kept[objective.name], limits, strict=True)
            dimension["constraintrange"] = plain([e if v is None else scale_of(v) for v, e in ends])
        dimensions.append(dimension)
    shade = _drawn(scene, scene.column(colour) if colour else 0)
    shade = 0.9 * scaled(shade, shade.min(keepdims=True), shade.max(keepdims=True))
    shade[twin] = 1  # the top of the scale is kept for the chosen design
    shade = np.append(shade, shade[twin])
    scale = [[0.9 * at, hue] for at, hue in style.SCALE] + [[0.95, style.RED], [1, style.RED]]
    trace = {
        "type": "parcoords",
        "dimensions": dimensions,
        "line": {"color": plain(shade), "colorscale": scale, "cmin": 0, "cmax": 1},
        "unselected": {"line": {"color": style.GREY, "opacity": 0.35}},
        "tickfont": {"size": 11, "shadow": "none"},
        "labelfont": {"size": 11},
        "rangefont": {"color": style.CLEAR},
    }
    return spec([trace], height, margin={"l": 50, "r": 50, "t": 56, "b": 12})


def _drawn(scene: Scene, column: int) -> Floats:
    values = scene.widen(scene.front.values)[:, column]
    return np.log10(values) if scene.logarithmic(column) else values


def boxes(scene: Scene, height: int = 400) -> Spec:
    objectives = scene.case.objectives
    layers = [
        each
        for each in scene.layers
        if each.role in ("front", "pinned", "exact", "earlier") and len(each.values)
    ]
    data = [
        {
            "type": "box",
            "y": plain(layer.values[:, column]),
            "name": style.text(layer.label),
            "legendgroup": layer.key,
            "showlegend": column == 0,
            "marker": {"color": scene.look(layer)[0], "size": 3},
            "line": {"width": 1.4},
            "x0": position,
            **_panel(column),
        }
        for column in range(len(objectives))
        for position, layer in enumerate(layers)
    ]
    layout = _panels([objective.label for objective in objectives], "", tick_labels=False)
    for column in range(len(objectives)):
        known, axis = scene.known(column), layout[f"yaxis{_panel(column)['yaxis'][1:]}"]
        axis |= scene.axis(column, span(known))
        if len(known) and known.min() == known.max():
            axis["tickvals"] = plain(known[:1])
    return spec(data, height, showlegend=True, margin={"r": 30}, **layout)


def history(
    runs: Mapping[str, Sequence[Mapping[str, float]]],
    objectives: Sequence[Objective],
    height: int = 280,
) -> Spec:
    """Each objective's best value, and whatever else the algorithm recorded, against the work."""
    labels = {objective.name: f"Best {objective.label.lower()}" for objective in objectives}
    recorded = (name for records in runs.values() for record in records for name in record)
    more = [
        n
        for n in dict.fromkeys(recorded)
        if n not in (*labels, "generation", "evaluations", "designs", POLISHING)
    ]
    labels |= {name: name.replace("_", " ").capitalize() for name in more}
    data = [
        {
            "type": "scatter",
            "mode": "lines" if sum(name in record for record in records) > 1 else "markers",
            "x": [record["evaluations"] for record in records],
            "y": [record.get(name) for record in records],
            "name": style.text(label),
            "legendgroup": label,
            "showlegend": column == 0 and len(runs) > 1,
            "line": {"color": style.colour(number), "shape": "hv"},
            **_panel(column),
        }
        for column, name in enumerate(labels)
        for number, (label, records) in enumerate(runs.items())
    ]
    layout = _panels(list(labels.values()), "evaluations", tick_labels=True)
    records = next(iter(runs.values()))
    pairs = [(a["evaluations"], b["evaluations"]) for a, b in pairwise(records) if POLISHING in b]
    spans: list[list[float]] = []
    for start, end in pairs:
        spans += [] if spans and spans[-1][1] == start else [[start, end]]
        spans[-1][1] = end
    shade = {
        "type": "rect",
        "y0": 0,
        "y1": 1,
        "fillcolor": "rgba(128,128,128,.18)",
        "line_width": 0,
    }
    label = {"text": "polish", "textposition": "top center", "font": {"size": 10}}
    layout["shapes"] = [
        shade | {"x0": start, "x1": end, "xref": x, "yref": f"{y} domain", "label": label}
        for x, y in (_panel(column).values() for column in range(len(labels)))
        for start, end in spans
    ]
    return spec(data, height, **layout)


def _panel(column: int) -> dict[str, str]:
    number = str(column + 1) if column else ""
    return {"xaxis": f"x{number}", "yaxis": f"y{number}"}


def _panels(titles: Sequence[str], across: str, *, tick_labels: bool) -> dict[str, Any]:
    """Panels side by side, each with its title beneath."""
    layout: dict[str, Any] = {}
    count, gap = len(titles), 0.075
    for column, title in enumerate(titles):
        x, y = _panel(column).values()
        start = column * (1 + gap) / count
        text = style.text(title) + (f"<br><sub>by {across}</sub>" if across else "")
        layout[f"xaxis{x[1:]}"] = {
            "domain": [start, min(1.0, start + (1 + gap) / count - gap)],
            "anchor": y,
            "title": {"text": text, "font": {"size": 11}},
            "showticklabels": tick_labels,
            "showgrid": False,
            "nticks": 3,
        }
        layout[f"yaxis{y[1:]}"] = {"anchor": x, "tickfont": {"size": 10}}
    return layout
