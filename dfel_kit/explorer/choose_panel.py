"""Beside the front: the weights, a demand, and the limits and target to type."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import ipywidgets as w
import numpy as np

from dfel_kit.core.case import Case
from dfel_kit.core.objective import Floats, Objective, show_number
from dfel_kit.explorer.inputs import Inputs
from dfel_kit.explorer.parts import Choice, Text, button, classed, dispose, row, show
from dfel_kit.explorer.preference import Limit, Preference
from dfel_kit.plots.display import escape
from dfel_kit.plots.views import Control
from dfel_kit.tables.cells.numbers import read_number
from dfel_kit.tables.faults import quoted

_STEP = 0.05
_DEMAND = "The cheapest design that makes this much. It sets a limit, and the rate's weight to 0."


class ChoosePanel(w.VBox):
    def __init__(self, changed: Callable[[], None]) -> None:
        self._changed, self._quiet = changed, False
        self._objectives: tuple[Objective, ...] = ()
        self._limits: dict[str, Limit] = {}
        self._target: dict[str, float] = {}
        self._demand_for: tuple[float, float, float | None] | None = None
        self.limit_boxes: dict[str, w.Text] = {}
        self.target_boxes: dict[str, w.Text] = {}
        self.tabs = Choice(w.ToggleButtons(), self._arrange)
        self.weights = Inputs(self._tell, "weights", live=True, strips=True)
        self.demand = Inputs(self._demanded, live=True)
        self.reset = button("Reset", self._reset, "Remove the limits and the target")
        self._table, self.problem = classed(w.GridBox(), "goals"), Text("small")
        bar = row(classed(self.tabs.widget, "grow"), self.reset)
        super().__init__([bar, self.weights, self.demand, self._table, self.problem])
        classed(self, "inputs")

    @property
    def preference(self) -> Preference:
        weights = dict(self.weights.values)
        return Preference(self._objectives, weights, dict(self._limits), dict(self._target))

    def offer(self, case: Case[Any]) -> None:
        self._objectives, self._limits, self._target = case.objectives, {}, {}
        self._top = top = max(3.0, 2 * max(case.weights.values()))
        self.weights.offer([
            Control(o.name, o.label, float(case.weights[o.name]), 0.0, top, _STEP, help=o.help)
            for o in case.objectives
        ])  # fmt: skip
        self.demand.offer([])
        old, self._demand_for = self._table.children, None
        cells = [w.Label(text) for text in ("", "Limit", "Target")]
        self.limit_boxes, self.target_boxes = {}, {}
        for objective in case.objectives:
            name, word = objective.name, "least" if objective.maximise else "most"
            self.limit_boxes[name] = self._box(objective, f"{objective.title}, at {word}", True)
            self.target_boxes[name] = self._box(objective, f"{objective.title}, target", False)
            label = Text("small")
            label.set(f'<span title="{escape(objective.title)}">{escape(objective.label)}</span>')
            cells += [label, self.limit_boxes[name], self.target_boxes[name]]
        self._table.children = cells
        for widget in old:
            dispose(widget)
        many = len(case.objectives) > 2
        self.tabs.offer([("Weights", "weights"), *[("Limits", "goals")] * many])
        self.problem.say("")
        self._arrange()

    def limit(self, limits: Mapping[str, Limit]) -> None:
        """Set some limits. (None, None) removes one."""
        self._limits = {n: s for n, s in (self._limits | dict(limits)).items() if s != (None, None)}
        self._quiet = True
        for objective in (each for each in self._objectives if each.name in limits):
            worst = limits[objective.name][not objective.maximise]
            self.limit_boxes[objective.name].value = "" if worst is None else f"{worst:.10g}"
        self._quiet = False
        self._changed()

    def draw(self, values: Floats, settled: bool) -> None:
        """Each weight's strip has a stretch for each design that wins along it."""
        preference, steps = self.preference, np.arange(0, self._top + _STEP / 2, _STEP).round(9)
        show(self.reset, self._limits or self._target)
        now = preference.best(values) if settled else None
        for objective in self._objectives:
            name = objective.name
            winners = [] if now is None else preference.winners(values, name, steps).tolist()
            self.weights.strips[name].set(_strip(winners, now))
            if settled and len(values):
                column = values[:, self._objectives.index(objective)]
                worst = column.min() if objective.maximise else column.max()
                self.limit_boxes[
                    name
                ].placeholder = f"{'≤≥'[objective.maximise]} {show_number(worst)}"
        if settled:
            self._offer_demand(values)

    @property
    def _rate(self) -> Objective | None:
        """A demand makes sense where output is traded against one cost."""
        gains = [objective for objective in self._objectives if objective.maximise]
        return gains[0] if len(gains) == 1 and len(self._objectives) == 2 else None

    def _offer_demand(self, values: Floats) -> None:
        if (rate := self._rate) is None or len(values) < 2:
            return self.demand.offer([])
        rates = values[:, self._objectives.index(rate)]
        wanted = (rates.min(), rates.max(), self._limits.get(rate.name, (None,))[0])
        if wanted != self._demand_for or not self.demand.controls:
            self._demand_for = wanted
            step = 10.0 ** math.floor(math.log10((np.ptp(rates) or 1) / 30))
            low, high = (round(math.floor(end / step) * step, 12) for end in wanted[:2])
            value = low if wanted[2] is None else wanted[2]
            slider = Control(
                "demand", "Demand", value, low, high, step, unit=rate.unit, help=_DEMAND
            )
            self.demand.offer([slider])
        return None

    def _demanded(self) -> None:
        rate, demand = self._rate, self.demand.values["demand"]
        assert rate is not None and self._demand_for is not None
        self._demand_for, self._quiet = (*self._demand_for[:2], demand), True
        for name, slider in self.weights.fields.items():
            slider.value = 0 if name == rate.name else slider.value or 1
        self.limit({rate.name: (demand, None)})

    def _box(self, objective: Objective, about: str, is_limit: bool) -> w.Text:
        box = w.Text(description=about, tooltip=about, continuous_update=False)
        box.observe(lambda _: self._typed(objective, box, is_limit), "value")
        return box

    def _typed(self, objective: Objective, box: w.Text, is_limit: bool) -> None:
        if self._quiet:
            return
        text, value = box.value.strip(), None
        with suppress(ValueError):
            value = read_number(text, "")
        unread = f"{quoted(text)} is not used. Type a plain number, such as 1200 or 2.5."
        self.problem.say(unread if text and value is None else "", "problem")
        if is_limit:
            self._limits[objective.name] = (value, None) if objective.maximise else (None, value)
        elif value is None:
            self._target.pop(objective.name, None)
        else:
            self._target[objective.name] = value
        self.limit({})

    def _reset(self) -> None:
        self._target, self._quiet = {}, True
        for box in self.target_boxes.values():
            box.value = ""
        self.problem.say("")
        self.limit({objective.name: (None, None) for objective in self._objectives})

    def _tell(self) -> None:
        if not self._quiet:
            self._changed()

    def _arrange(self) -> None:
        show(self.weights, self.tabs.value == "weights")
        show(self._table, self.tabs.value == "goals" or len(self._objectives) <= 2)


def _strip(winners: list[int], now: int | None) -> str:
    """The first and the last step are half as wide, so that a gap lies where the winner changes."""
    widths = [1, *[2] * (len(winners) - 2), 1]
    parts = []
    for number, steps in itertools.groupby(range(len(winners)), key=winners.__getitem__):
        chosen = ' class="dfel-now"' if number == now else ""
        parts.append(f'<i style="flex:{sum(widths[step] for step in steps)}"{chosen}></i>')
    return "".join(parts)
