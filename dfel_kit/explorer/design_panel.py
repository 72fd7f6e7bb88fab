"""Below the front: the selected design, the kind's views of the result, and a comparison."""

from __future__ import annotations

import operator
from collections.abc import Callable

import ipywidgets as w

from dfel_kit.core.design import Design
from dfel_kit.core.objective import show_number
from dfel_kit.core.result import Result
from dfel_kit.explorer.parts import Choice, Text, button, classed, row, show
from dfel_kit.explorer.pictures import PicturePanel
from dfel_kit.explorer.state import State
from dfel_kit.explorer.wording import change_text
from dfel_kit.plots import display
from dfel_kit.plots.display import escape
from dfel_kit.plots.views import Picture, View
from dfel_kit.search.kind import kind_of

_COMPARE = ("compare", "")


class DesignPanel(w.VBox):
    def __init__(
        self,
        redraw: Callable[[], None],
        take: Callable[[Picture], None],
        step: Callable[[int], None],
        follow: Callable[[], None],
    ) -> None:
        self._shown: Design | None = None
        self._previous: Design | None = None
        self._drawn: list[object] = []
        self.title, self.summary, self.table = (
            Text("name", "grow"),
            Text("small", "summary"),
            Text(),
        )
        self.change = Text("small", "change")
        self.follow = button("☆", follow, "Show the design that the weights prefer")
        self._steps = row(
            self.follow,
            button("‹", lambda: step(-1), "The design before (left arrow, on the plot)"),
            button("›", lambda: step(1), "The next design (right arrow, on the plot)"),
        )
        self._tab: object = None  # the user's last choice, which a run may take away for a while

        def tab_chosen() -> None:
            self._tab = self.tabs.value
            redraw()

        self.tabs = Choice(w.ToggleButtons(), tab_chosen)
        self.other = Choice(w.Dropdown(description="Compare with"), redraw)
        self.picture = PicturePanel(redraw, take)
        head = classed(row(self.title, self._steps), "tabs")
        super().__init__(
            [
                head,
                self.change,
                self.summary,
                self.tabs.widget,
                self.other.widget,
                self.picture,
                self.table,
            ]
        )
        classed(self, "block", "design")

    def draw(self, state: State) -> None:
        design, result = state.selected, state.searches.current or None
        (self.add_class if state.stale else self.remove_class)("dfel-stale")
        show(self._steps, result)
        show(self.follow, not state.follow)
        name = "Before the change" if state.stale else state.selected_name
        self.title.set(_title(name, design) if design else "")
        if design is None:
            self.summary.say(*_why_none(state))
        drawn = [
            design,
            result,
            self.tabs.value,
            self.other.value,
            *self.picture.inputs.values.values(),
        ]
        same = len(drawn) == len(self._drawn) and all(map(operator.is_, drawn, self._drawn))
        if state.stale:
            self.change.say("")
        elif not same:
            self._drawn, job = drawn, state.searches.job
            self.change.say("")
            if state.before and design and job:
                self.change.say(change_text(state.before, design, job.kept), "notice")
            self._draw_views(design, name, result)

    def _draw_views(self, design: Design | None, name: str, result: Result | None) -> None:
        if design is not self._shown:
            self._shown, self._previous = design, self._shown
        views: dict[tuple[str, str], tuple[View, object]] = {}
        for of, subject in (("design", design), ("result", result)):
            for view in kind_of(subject.case).all_views(subject.case) if subject else ():
                if view.of == of:
                    views[of, view.name] = view, subject
        tabs = [(view.title, key) for key, (view, _) in views.items()]
        others = self._others(design, result)
        self.tabs.offer(tabs + [("Compare", _COMPARE)] * bool(others), self._tab)
        first = design is not None and self.tabs.value == tabs[0][1]
        show(self.tabs.widget, tabs)
        show(self.other.widget, self.tabs.value == _COMPARE)
        if design:
            self.summary.set(escape(design.explain()))
        shown, subject_shown = views.get(self.tabs.value, (None, None))
        self.picture.draw(shown, subject_shown, first)
        if design and self.tabs.value == _COMPARE:
            labels = [(_label(key, other), key) for key, other in others.items()]
            self.other.offer(labels, self.other.value)
            self.table.set(_comparison(name, design, self.other.value, others[self.other.value]))
        else:
            self.table.set(display.table_html(design.table) if design and first else "")

    def _others(self, design: Design | None, result: Result | None) -> dict[str, Design]:
        if design is None:
            return {}
        others = {f"Design {number}": each for number, each in enumerate(result or ())}
        if self._previous and self._previous.case.kind == design.case.kind:
            others = {"The one before": self._previous} | others
        return {name: other for name, other in others.items() if other.plan != design.plan}


def _title(name: str, design: Design) -> str:
    pairs = ((o.label, o.show(design.objectives[o.name])) for o in design.case.objectives)
    values = (f'<span class="dfel-value">{escape(k)} <b>{escape(v)}</b></span>' for k, v in pairs)
    return f'<span class="dfel-title">{escape(name)}</span> {" ".join(values)}'


def _why_none(state: State) -> tuple[str, str]:
    result = state.searches.current
    if result is None:
        return "The chosen design will be drawn here.", "muted"
    if not result.designs:
        return "\n".join(note for note in result.notes if "start_from=" not in note), "problem"
    if state.preference.outside(result.values).all():
        return "No design keeps the limits. Loosen one, or press Reset.", "notice"
    return "Give an objective a weight, or click a point.", "notice"


def _label(name: str, design: Design) -> str:
    return f"{name}: {' · '.join(map(show_number, design.objectives.values()))}"


def _comparison(name: str, design: Design, other_name: str, other: Design) -> str:
    rows = []
    for objective in design.case.objectives:
        own, its = design.objectives[objective.name], other.objectives[objective.name]
        verdict = "" if own == its else "better" if (own > its) == objective.maximise else "worse"
        rows.append([objective.title, own, its, own - its, verdict])
    sides = (
        f"<div><p><b>{escape(title)}</b> {escape(each.explain())}</p>"
        f"{display.table_html(each.table)}</div>"
        for title, each in ((name, design), (other_name, other))
    )
    table = display.rows_html(["", name, other_name, "difference", ""], rows)
    return f'{table}<div class="dfel-pair">{"".join(sides)}</div>'
