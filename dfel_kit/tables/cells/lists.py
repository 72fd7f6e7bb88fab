"""Lists of names in the many ways that people type them: 1-4, [2, 3], A & B, or 0 for none."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from dfel_kit.tables.cells.names import loose, read_name, read_names
from dfel_kit.tables.cells.numbers import BadCellError
from dfel_kit.tables.faults import quoted
from dfel_kit.tables.schema import ORDERS
from dfel_kit.tables.words import gist, says

_SEPARATORS = re.compile(r"[\[\]{}()'\"&+/|、，；]|\s(?:and|und|et|y|e|ve|dan|и)\s")
_DASH = r"\s*[-–—]\s*"
RANGE = re.compile(rf"(.+?)(?:{_DASH}|\s*(?:\.\.+|…|~)\s*|\s(?:to|bis|à)\s)(.+)")
_LABELLED = re.compile(r"([^\W_]{1,4})(?:[.):]|\s+[-–]|\s*[-–]\s)(?:\s*\D.*)?")
_PREFIXED = re.compile(r"\D{1,12}(\d{1,9})")
MAX_RANGE = 1_000


def means_none(text: str) -> bool:
    if text in ("0", "-1") or not re.search(r"[^\W_]", text) or says(text, "none"):
        return True
    first, _, rest = text.partition(" ")
    return bool(rest) and says(first, "without") and bool({*gist(rest).meanings} & {*ORDERS})


class KnownNames:
    """Reads cells that may only name what is `known`, such as a column of predecessors.

    A name that stays unknown is returned as it is, for the caller to report. With `shorthand`, 3
    may stand for T3, and A for "A. Cut".
    """

    def __init__(
        self,
        known: Iterable[str],
        cells: Iterable[Any] = (),
        mark: str = ".",
        shorthand: bool = False,
    ) -> None:
        self._shorthand = shorthand
        self.names = list(dict.fromkeys(known))
        self.row = {name: number for number, name in enumerate(self.names)}
        self.said: dict[str, str] = {}  # an example of each liberty that was taken
        self._mark = mark
        self._texts = [cell.strip() for cell in cells if isinstance(cell, str)]

    def read(self, cell: Any, own: str | None = None) -> tuple[str, ...]:
        """`own` is the name of the cell's row."""
        if isinstance(cell, list | tuple) and not cell:
            return ()
        names = read_names(cell, self.row, self._mark)
        if all(name in self.row for name in names):
            return names
        if not isinstance(cell, list | tuple):
            whole = read_name(cell)
            if means_none(whole):
                return ()
            pieces = [p.strip() for p in re.split("[,;]", _SEPARATORS.sub(",", whole))]
            names = (whole,) if not isinstance(cell, str) else tuple(filter(None, pieces))
        return tuple(dict.fromkeys(name for piece in names for name in self._piece(piece, own)))

    def all_known(self, cell: Any, own: str | None = None) -> tuple[str, ...] | None:
        """The names in a cell, or None if it holds anything else."""
        try:
            names = self.read(cell, own)
        except BadCellError:
            return None
        return names if all(name in self.row for name in names) else None

    def _piece(self, piece: str, own: str | None) -> Sequence[str]:
        if name := self._one(piece):
            return [name]
        if means_none(piece):
            return []
        found = self._dashed(piece) or self._decimal(piece, own) or self._letters(piece)
        if found:
            shown = ", ".join(found if len(found) < 6 else [*found[:2], "...", found[-1]])
            self.said.setdefault("list", f"{quoted(piece)} was read as {shown}.")
            return found
        words = read_names(piece, self.row) if " " in piece else ()
        if len(words) > 1:
            words = words[1:] if self._is_filler(words[0]) else words
            names = [name for word in words for name in self._piece(word, own)]
            if any(name in self.row for name in names):
                return names
        return [piece]

    def _is_filler(self, word: str) -> bool:
        """As in "Task 3" and "after B"."""
        fillers = {"task", "operation", "process", "job", "predecessors"}
        return not self._one(word) and gist(word).known and bool(fillers & {*gist(word).meanings})

    def _one(self, text: str) -> str | None:
        if text in self.row:
            return text
        # Project planners write 3FS for "after 3 has finished".
        bare = re.sub(r"(?<=\d)FS$|(?<=\d)\.0$", "", text)
        name = self._loose.get(loose(bare))
        if not name and self._shorthand and not means_none(bare):
            name = self._short_forms.get(loose(bare))
        if name and bare == text:
            self.said.setdefault("name", f"{quoted(text)} was read as {quoted(name)}.")
        return name

    def _dashed(self, piece: str) -> Sequence[str]:
        parts = [self._one(part) for part in re.split(_DASH, piece)]
        dashed = [part for part in parts if part] if len(parts) > 1 and all(parts) else []
        if dashed and self._dash == "and":
            return dashed
        ends = RANGE.fullmatch(piece)
        first, last = (self._one(end) for end in ends.groups()) if ends else (None, None)
        if not first or not last or not 0 < self.row[last] - self.row[first] <= MAX_RANGE:
            return dashed
        between = self.names[self.row[first] : self.row[last] + 1]
        if dashed and self._dash == "open" and len(between) > 2:
            remedy = f'Write "{first}, {last}" or "{first}..{last}".'
            raise BadCellError(f"{quoted(piece)} could be two names or a range. {remedy}")
        return between

    def _decimal(self, piece: str, own: str | None) -> Sequence[str]:
        """A spreadsheet with a decimal comma stores "3,20" as the number 3.2."""
        first, dot, rest = piece.partition(".")
        if not dot or first not in self.row or not rest.isdecimal():
            return []
        options = [rest + "0" * n for n in range(3 if rest[-1] != "0" else 1)]
        options = [name for name in options if name in self.row and name not in (first, own)]
        earlier = [name for name in options if self.row[name] < self.row.get(own or "", math.inf)]
        options = earlier or options
        options = [name for name in options if self.row[name] > self.row[first]] or options
        if len(options) > 1:
            choices = " or ".join(f'"{first}; {name}"' for name in options)
            raise BadCellError(f"the number {piece} may stand for {choices}. Write one of those.")
        return [first, *options] if options else []

    def _letters(self, piece: str) -> Sequence[str]:
        together = piece.isalpha() and self._single_letters and all(c in self.row for c in piece)
        return list(piece) if together and len(set(piece)) == len(piece) else []

    @cached_property
    def _single_letters(self) -> bool:
        return all(len(name) == 1 for name in self.names)

    @cached_property
    def _loose(self) -> dict[str, str]:
        counts = Counter(map(loose, self.names))
        return {loose(name): name for name in self.names if counts[loose(name)] == 1}

    @cached_property
    def _short_forms(self) -> dict[str, str]:
        """Only if every name has one of its own."""
        for pattern in (_LABELLED, _PREFIXED):
            found = (pattern.fullmatch(name) for name in self.names)
            forms = {loose(each[1]): each[0] for each in found if each}
            if len(forms) == len(self.names):
                return forms
        return {}

    @cached_property
    def _dash(self) -> str:
        """What a dash means in this column: "and", "range", or "open"."""
        lists = [re.split(_DASH, text) for text in self._texts if text not in self.row]
        rows = [[self.row[n] for n in p] for p in lists if len(p) > 1 and set(p) <= self.row.keys()]
        if any(len(each) > 2 or each[0] > each[1] for each in rows):
            return "and"
        alone = not any(re.search(r"[,;]|\w\s+\w", text) for text in self._texts)
        return "open" if alone and sum(last - first > 1 for first, last in rows) > 2 else "range"
