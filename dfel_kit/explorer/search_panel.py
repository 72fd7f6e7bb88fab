"""The algorithm, its presets and its sliders. Those of a genetic algorithm are always there."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as w

from dfel_kit.explorer.inputs import Inputs
from dfel_kit.explorer.parts import Choice, Text, classed, heading, row, show
from dfel_kit.explorer.searches import AUTO
from dfel_kit.plots.views import Control, controls_of
from dfel_kit.search.kind import Kind
from dfel_kit.search.method import Algorithm
from dfel_kit.search.options import GeneticOptions

_GENETIC = GeneticOptions.model_fields.keys()


class SearchPanel(w.VBox):
    def __init__(self, changed: Callable[[], None]) -> None:
        self._changed = changed
        self._genetic = ""  # the algorithm that the genetic sliders run
        self._given: dict[str, Any] = {}
        self._kind: Kind[Any]
        self._algorithms: dict[str, Algorithm] = {}  # the kind's, and a user's own from pymoo
        self.algorithm = Choice(w.Dropdown(), self._algorithm_chosen)
        self.preset = Choice(w.Dropdown(tooltip="The parameters of a paper"), self._preset_chosen)
        self.genetic, self.others = Inputs(self._genetic_moved), Inputs(self._moved)
        self.help = Text("small")
        self.more = w.ToggleButton(description="More", tooltip="Presets, the seed and the rest")
        rest = classed(w.VBox([self.help, self.preset.widget, self.others]), "inputs")
        self.more.observe(lambda _: show(rest, self.more.value), "value")
        show(rest, False)
        title = row(classed(heading("Search"), "grow"), classed(self.more, "more"))
        super().__init__([title, self.algorithm.widget, self.genetic, rest])
        classed(self, "inputs")

    @property
    def arguments(self) -> dict[str, Any]:
        """For `start`."""
        name = self.algorithm.value
        genetic = self.genetic.values if name == self._genetic else {}
        own = self._algorithms[name].given
        return {
            "algorithm": name if own is None else own,
            **self._given,
            **genetic,
            **self.others.values,
        }

    @property
    def auto_arguments(self) -> dict[str, Any]:
        """For the search for the best known front, whichever algorithm is chosen."""
        chosen = self.algorithm.value == AUTO
        common = ("seed", "time_limit")
        given = (self._given | self.others.values).items()
        return {n: v for n, v in given if n in common or (chosen and n != "start_from")}

    def offer(self, kind: Kind[Any]) -> None:
        """Another case of the same kind keeps the sliders where they are."""
        self._given.pop("start_from", None)
        if not self._genetic or kind is not self._kind:
            self._kind, self._algorithms = kind, kind.algorithms
            presets = ((each.title, each.name) for each in kind.presets)
            self.preset.offer([("Default parameters", ""), *presets])
            show(self.preset.widget, kind.presets)
            self.choose("nsga2", {})
            self.choose(kind.first_algorithm, {})

    def adopt(self, algorithm: Algorithm, parameters: Mapping[str, Any]) -> None:
        self._algorithms.setdefault(algorithm.name, algorithm)
        self.choose(algorithm.name, parameters)

    def choose(self, name: str, parameters: Mapping[str, Any], *, keep: bool = False) -> None:
        """With `keep`, the genetic sliders stay as they are."""
        algorithms = self._algorithms
        self.algorithm.offer([(each.title, each.name) for each in algorithms.values()], name)
        self.algorithm.widget.tooltip = algorithms[name].help
        self.help.say(algorithms[name].help)
        self._given = {n: v for n, v in parameters.items() if n != "seed"}
        declared = algorithms[name].options
        options = declared(**{n: v for n, v in parameters.items() if n in declared.model_fields})
        controls = controls_of(options)
        if "population" in declared.model_fields:
            self._genetic = name
            if not keep:
                self.genetic.offer([control for control in controls if control.name in _GENETIC])
            controls = [control for control in controls if control.name not in _GENETIC]
        seed = parameters.get("seed", self.others.values.get("seed", 1))
        help = "The same seed gives the same run."
        self.others.offer([*controls, Control("seed", "Seed", seed, 0, 100, 1, help=help)])

    def _switch(self, name: str, parameters: Mapping[str, Any], *, keep: bool = False) -> None:
        limit = {n: v for n, v in self._given.items() if n == "time_limit"}
        self.choose(name, {**limit, **parameters}, keep=keep)
        self._changed()

    def _algorithm_chosen(self) -> None:
        self.preset.offer(self.preset.widget.options)
        self._switch(self.algorithm.value, {}, keep=self.algorithm.value == self._genetic)

    def _preset_chosen(self) -> None:
        preset = next((each for each in self._kind.presets if each.name == self.preset.value), None)
        self._switch(*((preset.algorithm, preset.parameters) if preset else (self._genetic, {})))

    def _genetic_moved(self) -> None:
        self.preset.offer(self.preset.widget.options)
        if self.algorithm.value == self._genetic:
            self._changed()
        else:
            self._switch(self._genetic, {}, keep=True)

    def _moved(self) -> None:
        if self.others.moved.keys() - {"seed"}:
            self.preset.offer(self.preset.widget.options)
        self._changed()
