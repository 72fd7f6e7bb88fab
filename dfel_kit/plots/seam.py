"""The one seam by which cases, results and designs reach their pictures."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.core.result import Result
from dfel_kit.plots import display
from dfel_kit.plots.player import Player
from dfel_kit.plots.presenter import Presenter
from dfel_kit.plots.views import FRONT_VIEWS, RUNNING, draw
from dfel_kit.tables.case_schema import Data
from dfel_kit.tables.faults import InputError, quoted, suggest

if TYPE_CHECKING:
    import plotly.graph_objects as go


class Pictured(Presenter[Data]):
    def figure(self, subject: object, view: str | None, options: Mapping[str, Any]) -> go.Figure:
        assert isinstance(subject, Case | Result | Design)
        case = subject if isinstance(subject, Case) else subject.case
        of = type(subject).__name__.lower()
        views = {each.name: each for each in self.all_views(case) if each.of == of}
        name = next(iter(views), "") if view is None else view
        controls = dict(options)
        if isinstance(subject, Result):
            axes = (controls.pop("x"), controls.pop("y"), controls.pop("color"))
            beside, highlight = controls.pop("beside") or {}, controls.pop("highlight")
            if name in FRONT_VIEWS and name not in views:
                from dfel_kit.plots.front import plot_result

                return plot_result(subject, name, axes, beside, highlight, controls)
        if name not in views:
            known = [*(FRONT_VIEWS if of == "result" else ()), *views]
            raise InputError(f"This {of} has no view {quoted(name)}. {suggest(name, known)}")
        picture = draw(views[name], subject, controls)
        if picture.figure is None:
            raise InputError(f"The view {name} has nothing to draw. {picture.text}")
        return picture.figure

    def player(self, design: Design, options: Mapping[str, Any]) -> Player:
        for view in (view for view in self.all_views(design.case) if view.name == RUNNING):
            if player := view.draw(design, **options).player:
                return player
        message = f"A design of the kind {self.kind} has no buffers, so it cannot be played."
        raise InputError(f"{message} Draw it with plot().")

    def html(self, subject: object) -> str:
        if isinstance(subject, Design):
            return display.design_html(subject)
        if isinstance(subject, Result):
            return display.result_html(subject)
        assert isinstance(subject, Case)
        return display.case_html(subject)

    def view_help(self, case: Case[Data]) -> dict[str, str]:
        listed = [(view.name, view.title, view.of) for view in self.all_views(case)]
        listed += [(name, title, "result") for name, title in FRONT_VIEWS.items()]
        help: dict[str, str] = {}
        for name, title, of in listed:
            line = f"{title}: {of}.plot(view={name!r})"
            help[name] = f"{help[name]}; {line}" if name in help else line
        return help
