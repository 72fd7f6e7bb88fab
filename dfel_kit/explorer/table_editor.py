"""Editing a case's tables in a grid. An edit with faults stays a draft, and the case stays."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import ipywidgets as w

from dfel_kit.core.case import Case
from dfel_kit.explorer.browser import Grid, Message
from dfel_kit.explorer.parts import Attempt, Choice, Text, button, classed, row, show
from dfel_kit.tables.faults import CaseError, Fault
from dfel_kit.tables.grids.sheet import grid_sheet

_PAGE = 100


class TableEditor(w.VBox):
    def __init__(self, attempt: Attempt, edited: Callable[[Case[Any]], None]) -> None:
        self._edited = edited
        self._case: Case[Any] | None = None
        self._drafts: dict[str, list[list[Any]]] = {}
        self._faults: tuple[Fault, ...] = ()
        self.table = Choice(w.Dropdown(description="Table"), self._draw)
        self.page = Choice(w.Dropdown(description="Rows"), self._draw)
        self.discard = button("Discard the edits", self._discard)
        self.help, self.problems, self.grid = Text("small", "grow"), Text("small"), Grid()
        self.grid.on_msg(lambda _, message, __: attempt(lambda: self.hear(message)))
        bar = row(self.table.widget, self.page.widget, self.help, self.discard)
        super().__init__([bar, self.problems, self.grid])
        classed(self, "inputs")

    def offer(self, case: Case[Any]) -> None:
        if case is not self._case:
            self._case, self._pages = case, case.pages()
            names = [*case.typed, "settings"]
            self.table.offer([(name, name) for name in names], self.table.value)
            self._draw()

    def forget(self) -> None:
        self._drafts, self._faults = {}, ()

    def hear(self, message: Message) -> None:
        name, first = message["table"], message["row"]
        width = len(self._headers(name))
        rows = self._drafts[name] = [list(cells) for cells in self._rows(name)]
        if message["type"] == "remove":
            del rows[first : first + 1]
        else:
            for number, cells in enumerate(message["cells"], first):
                rows += [[None] * width for _ in range(number + 1 - len(rows))]
                for column, cell in zip(range(message["column"], width), cells, strict=False):
                    rows[number][column] = cell
        self._apply()

    def _apply(self) -> None:
        assert self._case is not None
        sheets = {
            name: grid_sheet(name, self._headers(name), rows) for name, rows in self._drafts.items()
        }
        try:
            changed = self._case.replace(**sheets)
        except CaseError as error:
            self._faults = error.faults
            self._draw()
        else:
            self.forget()
            self._edited(changed)

    def _discard(self) -> None:
        self.forget()
        self._draw()

    def _headers(self, name: str) -> list[str]:
        return list(self._pages[name].headers)

    def _rows(self, name: str) -> Any:
        return self._drafts.get(name, self._pages[name].cells)

    def _draw(self) -> None:
        assert self._case is not None
        name = self.table.value
        headers, table = self._headers(name), self._case.typed.get(name)
        rows = [*self._rows(name), [None] * len(headers)]  # an empty last row, to add to
        starts = range(0, len(rows), _PAGE)
        self.page.offer(
            [(f"{s + 2} to {min(s + _PAGE, len(rows)) + 1}", s) for s in starts], self.page.value
        )
        columns = [column.name for column in table.spec.columns] if table is not None else headers
        self.grid.page = {
            "name": name,
            "first": self.page.value,
            "headers": headers,
            "help": [self._pages[name].help.get(header, "") for header in headers],
            "cells": [list(map(_text, cells)) for cells in rows[self.page.value :][:_PAGE]],
            "faults": {
                f"{fault.row - 2} {columns.index(fault.column)}": fault.message
                for fault in self._faults
                if fault.table == name and fault.row and fault.column in columns
            },
        }
        self.help.say(table.spec.help if table is not None else "")
        kept = "\nThe last good case stays in use until this is mended."
        self.problems.say(f"{CaseError(self._faults)}{kept}" if self._faults else "", "problem")
        show(self.discard, self._faults)
        show(self.page.widget, len(starts) > 1)


def _text(cell: Any) -> str:
    return "" if cell is None else f"{cell:.15g}" if isinstance(cell, float) else str(cell)
