"""The explorer's panels in their places, drawn from the state."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Protocol

import ipywidgets as w

from dfel_kit.core.case import Case
from dfel_kit.explorer import wording
from dfel_kit.explorer.browser import Page
from dfel_kit.explorer.case_panel import CasePanel
from dfel_kit.explorer.case_picker import CasePicker, Opened
from dfel_kit.explorer.choose_panel import ChoosePanel
from dfel_kit.explorer.design_panel import DesignPanel
from dfel_kit.explorer.front_panel import FrontPanel
from dfel_kit.explorer.inputs import Inputs
from dfel_kit.explorer.parts import Text, button, classed, heading, row, show
from dfel_kit.explorer.search_panel import SearchPanel
from dfel_kit.explorer.source import Reading
from dfel_kit.explorer.state import State
from dfel_kit.explorer.still import Still
from dfel_kit.plots.views import Picture
from dfel_kit.search.kind import kind_of


class Handlers(Protocol):
    """What the screen calls when the user acts."""

    def attempt(self, work: Callable[[], None], /) -> None: ...
    def wake(self) -> None: ...
    def refresh(self) -> None: ...
    def open(self, opened: Opened, /) -> None: ...
    def adopt(self, case: Case[Any], /) -> None: ...
    def adjust(self) -> None: ...
    def run(self) -> None: ...
    def tune(self) -> None: ...
    def stop(self) -> None: ...
    def go_on(self) -> None: ...
    def redraw(self) -> None: ...
    def prefer(self) -> None: ...
    def replay(self, position: int, /) -> None: ...
    def click(self, layer: str, point: list[float], /) -> None: ...
    def step(self, by: int, /) -> None: ...
    def take(self, picture: Picture, /) -> None: ...
    def pin(self) -> None: ...
    def clear(self) -> None: ...


class Screen:
    def __init__(self, state: State, on: Handlers) -> None:
        self._state, self.still = state, Still()
        self.page = Page(on.wake, on.refresh, self.still.name)
        self.picker, self.search = CasePicker(on.attempt, on.open), SearchPanel(on.tune)
        self._what_if_title, self.what_if = heading("What if"), Inputs(on.adjust, "what-if")
        self.run = button("Run", on.run, "Search afresh")
        self.run.button_style = "primary"
        self.stop = button("Stop", on.stop, "End the search, and keep the front so far")
        self.go_on = button("Continue", on.go_on, "Search on from here")
        self.choose = ChoosePanel(on.prefer)
        self.front = FrontPanel(on.redraw, on.click, on.step, self.choose.limit, on.replay)
        self.pin = button("Pin", on.pin, "Keep this front on the plot, to compare with others")
        self.clear = button("Clear", on.clear, "Remove the pinned and the earlier fronts")
        self.front.tools.children = [self.clear, self.pin]
        self.doubts, self.message, self.notes = Text("small"), Text("small"), Text("small", "notes")
        self.design = DesignPanel(on.redraw, on.take, on.step, on.prefer)
        self.about = CasePanel(state, on.attempt, on.redraw, on.take, on.adopt)

        buttons = classed(row(self.run, self.stop, self.go_on), "buttons")
        left = [self.picker, self.search, buttons, self._what_if_title, self.what_if, self.notes]
        right = classed(w.VBox([self.choose, self.front.curve]), "right")
        upper = classed(w.HBox([self.front, right]), "upper")
        centre = classed(w.VBox([upper, self.message, self.design]), "centre")
        top = classed(w.HBox([classed(w.VBox(left), "left"), centre]), "top")
        self._work = classed(w.VBox([top, self.about]), "work")
        self.blocks = [self.page, self.picker.reading, self.doubts, self._work]

    def open(self, opened: Opened) -> None:
        case = opened.case
        self.picker.reading.draw(opened.reading)
        self.picker.draw(opened)
        self.about.editor.forget()
        self.search.offer(kind_of(case))
        self.what_if.offer(kind_of(case).controls(case))
        self.choose.offer(case)
        self.message.say("")
        show(self._work, True)
        self.draw()

    def refuse(self, reading: Reading) -> None:
        """Show only the dropdowns, until the table can be read."""
        self.picker.reading.draw(reading)
        show(self._work, False)

    def draw(self) -> None:
        state = self._state
        self.draw_front()
        self.picker.describe(state.case)
        self.doubts.say(wording.doubts_text(state.case), "problem")
        show(self._what_if_title, self.what_if.controls)
        self.draw_design()
        self.about.draw()
        if state.searches.current:
            self.still.draw(state.scene(), self.front.axes, state.selected)

    def draw_front(self) -> None:
        """All that changes while a search runs, but the design."""
        state, searches, front = self._state, self._state.searches, self.front
        state.preference = self.choose.preference
        state.update_selection()
        settled = searches.current is not None and state.frame is None
        front.draw(state.scene(), state.preference.limits, settled)
        self.draw_status()
        job, best = searches.job, searches.best
        goal = best if best and (best.proven or best is not searches.current) else None
        at = state.position if state.frame and not searches.running else -1
        front.curve.draw(job.replay.curve(at, goal, goal and searches.current) if job else None)
        front.set_frames(0 if searches.running else len(state.frames), state.position)
        self.choose.draw(state.values, settled)

    def draw_status(self) -> None:
        searches, front, frame = self._state.searches, self.front, self._state.frame
        job, result = searches.job, searches.current
        if searches.running and job:
            text = wording.progress_text(job.progress, job.title)
            front.status.say("Stopping. Checking the designs…" if job.stopping else text)
            front.bar.value = job.progress.fraction if job.progress else 0
        elif frame:
            front.status.say(f"Replay: {frame.message}")
        elif result is not None:
            front.status.set(wording.ending_text(result))
        else:
            front.status.say("The run failed." if job else "Press Run to search.")
        self.notes.set(wording.notes_html(result))
        show(front.bar, searches.running)
        show(self.clear, searches.pins or searches.earlier)
        self.pin.disabled = not result
        self.stop.disabled = not searches.busy or bool(searches.running and job and job.stopping)
        self.go_on.disabled = not searches.can_continue

    def draw_design(self) -> None:
        self.design.draw(self._state)
