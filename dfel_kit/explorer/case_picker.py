"""Picking, uploading or pasting a case."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import ipywidgets as w

from dfel_kit import catalog
from dfel_kit.core.case import Case
from dfel_kit.core.result import Result
from dfel_kit.explorer.browser import Upload
from dfel_kit.explorer.parts import Attempt, Choice, Text, button, classed, row, show
from dfel_kit.explorer.reading_panel import ReadingPanel
from dfel_kit.explorer.script import Origin
from dfel_kit.explorer.source import Files, Reading, Source
from dfel_kit.loading import load, result_from
from dfel_kit.plots import display
from dfel_kit.tables.grids import files


@dataclass(frozen=True)
class Opened:
    """A case to work on, with its result if it came with one."""

    case: Case[Any]
    origin: Origin | None = None
    reading: Reading | None = None
    result: Result | None = None


class CasePicker(w.VBox):
    """`reading` is a panel of its own, for the screen to place."""

    def __init__(self, attempt: Attempt, opened: Callable[[Opened], None]) -> None:
        self._opened = opened
        self._bundled = [(each.title, each.name) for each in catalog.cases().itertuples()]
        self._own: dict[str, Opened] = {}
        self.choice = Choice(w.Dropdown(tooltip="Case"), lambda: attempt(self._chosen))
        self.upload = Upload(lambda *received: attempt(lambda: self._uploaded(*received)))
        self.reading = ReadingPanel(lambda source: attempt(lambda: self._read(source)))
        paste = button("Paste…", self.reading.ask_for_text, "Paste a table from a spreadsheet")
        self._unfold = button("Columns", self.reading.unfold, "How your table was read")
        self.tags = Text("small")
        buttons = classed(row(self.upload, paste, self._unfold), "buttons")
        super().__init__([self.choice.widget, self.tags, buttons])
        classed(self, "inputs")

    def draw(self, opened: Opened) -> None:
        """A case of the user's own, an edited one too, stays in the list to go back to."""
        case, origin = opened.case, opened.origin
        bundled = origin and origin.source in catalog.case_names() and case is origin.case
        key = case.name if bundled else f"own {case.name}"
        if not bundled:
            self._own[key] = replace(opened, result=None)
        own = [(f"Yours: {each.case.title}", name) for name, each in self._own.items()]
        self.choice.offer([*own, *self._bundled], key)
        show(self._unfold, opened.reading and opened.reading.sheets)

    def describe(self, case: Case[Any]) -> None:
        notes = {
            s: " ".join(n for status, n in case.provenance if status == s) for s in case.statuses
        }
        tags = (
            f'<span title="{display.escape(note)}">{display.tag(s)}</span>'
            for s, note in notes.items()
        )
        self.tags.set("".join(tags))

    def _chosen(self) -> None:
        name = self.choice.value
        if name in self._own:
            self._opened(self._own[name])
        else:
            case = load(catalog.bundled("data") / name)
            self._opened(Opened(case, Origin(name, case)))

    def _uploaded(self, contents: Mapping[str, bytes], size: int) -> None:
        first = next(iter(contents))
        files.check_size(first if len(contents) == 1 else "The upload", size)
        if len(contents) == 1 and files.suffix(first) == ".json":
            result = result_from(first, contents[first])
            self._opened(Opened(result.case, result=result))
        else:
            self._read(Source(Files(contents)))

    def _read(self, source: Source) -> None:
        reading = source.read()
        if reading.case:
            self._opened(Opened(reading.case, reading.origin, reading))
        elif reading.error and not reading.sheets:
            raise reading.error
        else:
            self.reading.draw(reading)
