"""At the bottom: where the data comes from, its tables, and the ways out."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as w

from dfel_kit.core.case import Case
from dfel_kit.core.result import Result
from dfel_kit.core.saving import result_bytes
from dfel_kit.explorer.browser import Code, Download
from dfel_kit.explorer.memo import memo_bytes
from dfel_kit.explorer.parts import Attempt, Choice, Text, classed, row, show
from dfel_kit.explorer.pictures import PicturePanel
from dfel_kit.explorer.script import script
from dfel_kit.explorer.state import State
from dfel_kit.explorer.table_editor import TableEditor
from dfel_kit.plots import display
from dfel_kit.plots.views import Picture
from dfel_kit.search.kind import kind_of
from dfel_kit.tables.writing.writer import workbook_bytes

_CASE, _MEMO = "Case (.xlsx)", "Memo (.html)"
_RESULTS = {"Result (.json)": ".json", "Workbook (.xlsx)": ".xlsx", "Front (.csv)": ".csv"}


class CasePanel(w.VBox):
    def __init__(
        self,
        state: State,
        attempt: Attempt,
        redraw: Callable[[], None],
        take: Callable[[Picture], None],
        edited: Callable[[Case[Any]], None],
    ) -> None:
        self._state = state
        self.tabs = Choice(w.ToggleButtons(), redraw)
        self.about, self.code, self.editor = Text(), Code(), TableEditor(attempt, edited)
        self.picture, self.download = PicturePanel(redraw, take), Download(attempt, self.file)
        bar = row(classed(self.tabs.widget, "grow"), self.download)
        super().__init__([bar, self.about, self.editor, self.picture, self.code])
        classed(self, "block")

    def draw(self) -> None:
        state, case = self._state, self._state.case
        views = {
            f"view {view.name}": view for view in kind_of(case).views(case) if view.of == "case"
        }
        tabs = [("About the data", "about"), ("Tables", "tables")]
        tabs += [*((view.title, key) for key, view in views.items()), ("Python", "python")]
        self.tabs.offer(tabs, self.tabs.value)
        tab = self.tabs.value
        source = f"<p>Source: {display.escape(case.settings.source)}</p>" * bool(
            case.settings.source
        )
        notes = "".join(f"<p>{display.escape(note)}</p>" for note in case.notes)
        about = display.provenance_html(case) + source + notes or "<p>The case does not say.</p>"
        self.about.set(about if tab == "about" else "")
        self.picture.draw(views.get(tab), case)
        show(self.editor, tab == "tables")
        show(self.code, tab == "python")
        if tab == "tables":
            self.editor.offer(case)
        result = state.searches.current
        if result is None:
            self.code.text = "# The Python appears when the search has ended."
        elif tab == "python":
            self.code.text = script(result, state.origin, self._choice(result))
        self.download.offers = [
            (_MEMO, self._number(result) is not None),
            *((label, result is not None) for label in _RESULTS),
            (_CASE, True),
        ]

    def _choice(self, result: Result) -> Mapping[str, Any] | int:
        """The keywords of `pick`, or else the number of a design that they would not give."""
        state = self._state
        if state.follow and not state.preference.target and state.selected:
            return state.preference.keywords
        return {} if (number := self._number(result)) is None else number

    def _number(self, result: Result | None) -> int | None:
        return next(
            (n for n, each in enumerate(result or ()) if each is self._state.selected), None
        )

    def _memo(self, result: Result) -> bytes:
        """A design that no weights chose is the only one within limits at its own values."""
        preference, choice = self._state.preference, self._choice(result)
        if not isinstance(choice, int):
            return memo_bytes(result, preference.weights, preference.limits)
        own = zip(result.case.objectives, result.values[choice].tolist(), strict=True)
        limits = {o.name: (value, None) if o.maximise else (None, value) for o, value in own}
        return memo_bytes(result, preference.weights, limits)

    def file(self, label: str) -> tuple[str, bytes]:
        state, result = self._state, self._state.searches.current
        if label == _CASE or result is None:
            return f"{state.case.name}.xlsx", workbook_bytes(state.case.pages())
        if label == _MEMO:
            return f"{result.case.name}_memo.html", self._memo(result)
        design = state.selected if state.selected and state.selected.case is result.case else None
        content = result_bytes(result, _RESULTS[label], design)
        return f"{result.case.name}_result{_RESULTS[label]}", content
