"""How a user's table was read, with a dropdown for each choice, and a box to paste one into."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import ipywidgets as w

from dfel_kit import catalog
from dfel_kit.explorer.parts import Choice, Text, button, classed, dispose, heading, row, show
from dfel_kit.explorer.source import Part, Reading, Source
from dfel_kit.plots.display import escape
from dfel_kit.tables.choices import IGNORE
from dfel_kit.tables.faults import CaseError

_EXAMPLE = "Copy the cells from a spreadsheet, with their headers, and paste them here."


class ReadingPanel(w.VBox):
    """`read` gets a source that was pasted, or one with a choice changed."""

    def __init__(self, read: Callable[[Source], None]) -> None:
        self._read = read
        self._reading: Reading | None = None
        self.roles: dict[str, w.Dropdown] = {}
        self.text = w.Textarea(placeholder=_EXAMPLE, rows=5)
        self.take = button("Read the table", self._pasted)
        self.take.button_style = "primary"
        cancel = button("Cancel", lambda: show(self._paste, False))
        self._paste = classed(w.VBox([self.text, row(self.take, cancel)]), "sheet", "paste")
        self.sheet = Choice(w.Dropdown(description="Sheet"), self._sheet_chosen)
        self.kind = Choice(w.Dropdown(description="Kind"), self._kind_chosen)
        self.confirm = button("Confirm the guesses", self._confirmed, "They are right as shown")
        self.confirm.button_style = "primary"
        self._hide = button("Hide", lambda: show(self._card, False))
        self.problem, self._parts = Text("small"), classed(w.HBox(), "columns")
        title = classed(heading("How your table was read"), "grow")
        bar = row(title, self.sheet.widget, self.kind.widget, self.confirm, self._hide)
        self._card = classed(w.VBox([bar, self._parts, self.problem]), "sheet", "reading")
        super().__init__([self._paste, self._card])
        show(self._paste, False)
        self.draw(None)

    def ask_for_text(self) -> None:
        show(self._paste, True)
        self.text.focus()

    def unfold(self) -> None:
        show(self._card, self._reading)

    def draw(self, reading: Reading | None) -> None:
        self._reading = reading
        old, self.roles = self._parts.children, {}
        parts = reading.parts() if reading else []
        self._parts.children = [self._part(part) for part in parts]
        for widget in old:
            dispose(widget)
        guesses = reading and reading.case and reading.case.guesses
        unsettled = guesses or any(part.state != "settled" for part in parts)
        show(self._card, reading and (reading.plain or reading.error or unsettled))
        show(self.confirm, guesses)
        if reading is None:
            return
        main = reading.main_sheet
        names = [(sheet.name, sheet.name) for sheet in reading.sheets]
        self.sheet.offer(names if main else [("Choose…", ""), *names], main and main.name)
        show(self.sheet.widget, reading.plain and len(names) > 1)
        models = (catalog.model_of(kind) for kind in catalog.KINDS)
        self.kind.offer([(m.title, m.kind) for m in models if m.main_table], reading.kind)
        show(self.kind.widget, reading.plain)
        show(self._hide, reading.case)
        # The error's advice names keywords and flags. Here the dropdowns do their work.
        said = [CaseError(reading.error.faults), reading.mapping.seems] if reading.error else []
        said += ["Choose with the dropdowns above."] * any(reading.mapping.remedies) * bool(said)
        self.problem.say("\n".join(filter(None, map(str, said))), "problem")

    def _part(self, part: Part) -> w.Widget:
        options = [*((role.replace("_", " "), role) for role in part.roles), ("not read", IGNORE)]
        value = part.role if part.role in part.roles else IGNORE
        if part.state == "open":  # so that every role is a change, the likeliest too
            options, value = [("Choose…", ""), *options], ""
        menu = self.roles[part.name] = w.Dropdown(options=options, value=value, tooltip=part.why)
        menu.observe(lambda _: self._assign(part.name, menu.value), "value")
        name, about = Text("small"), Text("small")
        name.set(f'<b title="{escape(part.name)}">{escape(part.name)}</b>')
        about.say("a guess: " * (part.state == "guess") + part.about)
        return classed(w.VBox([name, menu, about]), "column", part.state)

    def _assign(self, name: str, role: str) -> None:
        assert self._reading is not None
        self._read(self._reading.source.assign(name, role))

    def _confirmed(self) -> None:
        assert self._reading is not None
        self._read(replace(self._reading.source, confirm=True))

    def _sheet_chosen(self) -> None:
        assert self._reading is not None
        self._read(self._reading.source.choosing(sheet=self.sheet.value, pairs=()))

    def _kind_chosen(self) -> None:
        """The choices that the other kind has no column for are dropped."""
        assert self._reading is not None
        source, model = self._reading.source, catalog.model_of(self.kind.value)
        known = {
            IGNORE,
            *(name for t in model.tables for name in (t.name, *(c.name for c in t.columns))),
        }
        if any(spec.predecessors for spec in model.tables):
            known |= {"task", "predecessors", "successors"}
        pairs = tuple(pair for pair in source.choices.pairs if pair[0] in known)
        self._read(source.choosing(kind=model.kind, pairs=pairs))

    def _pasted(self) -> None:
        text = self.text.value.strip("\r\n")
        if "\n" not in text.strip():
            self.text.placeholder = "A table needs a row of headers, and at least one row below."
            self.text.value = ""
            return
        show(self._paste, False)
        self._read(Source(text))
