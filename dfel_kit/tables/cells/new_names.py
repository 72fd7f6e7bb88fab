"""Lists that bring in names of their own, where a space or a dash may be part of a name."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from dfel_kit.tables.cells.lists import MAX_RANGE, RANGE
from dfel_kit.tables.cells.names import read_name, read_names
from dfel_kit.tables.faults import quoted
from dfel_kit.tables.table import is_wordy

_NUMBERED = re.compile(r"(\D{0,9})(\d{1,9})")


class NewNames:
    """Reads cells that bring in names of their own, such as the operations of each block."""

    def __init__(self, known: Iterable[str], cells: Sequence[Any], mark: str) -> None:
        self.said: dict[str, str] = {}
        self._known, self._mark = set(known), mark
        texts = {" ".join(cell.split()) for cell in cells if isinstance(cell, str)}
        self._separated = any(re.search("[,;]", text) for text in texts)
        pieces = {piece.strip() for text in texts for piece in re.split("[,;]", text)}
        pieces |= {f"{cell:.0f}" for cell in cells if isinstance(cell, int | float)}
        self._alone = self._known | {piece for piece in pieces if " " not in piece}
        self._words = self._known | {word for piece in pieces for word in piece.split()}
        self._step = math.gcd(*(int(m[2]) for w in self._words if (m := _NUMBERED.fullmatch(w))))
        several = [piece.split() for piece in pieces if " " in piece]
        self._ends = Counter((end, words[end]) for words in several for end in (0, -1))
        # In lists a word may come first here and last there. In names it keeps its place.
        self._shuffled = any(self._ends[-1, words[0]] for words in several)
        # Beside 2-1 or 1-1, the name 1-2 is no range either.
        dashed = (re.fullmatch(r"(\d{1,9})-(\d{1,9})", word) for word in self._words)
        self._has_ranges = not any(int(each[1]) >= int(each[2]) for each in dashed if each)

    def read(self, cell: Any, own: str | None = None) -> tuple[str, ...]:
        names = read_names(cell, self._known, self._mark)
        if not isinstance(cell, str):
            return names
        whole = read_name(cell)
        if spanned := self._range(whole):
            return tuple(spanned)
        if list(names) == whole.split() and is_wordy(names) and not self._alone & set(names):
            if self._is_phrase(names):
                self.said.setdefault("one", f"{quoted(whole)} was read as one name.")
                return (whole,)
            message = f"{quoted(whole)} was read as {len(names)} names."
            self.said.setdefault("many", f'{message} If it is one, write "{whole};".')
        return tuple(dict.fromkeys(each for n in names for each in self._range(n) or [n]))

    def _is_phrase(self, words: Sequence[str]) -> bool:
        sentence = words[0].istitle() and any(word.islower() for word in words[1:])
        numbered = len(words) == 2 and words[1].isdecimal()
        shared = max(self._ends[0, words[0]], self._ends[-1, words[-1]]) > 1
        # "drill tap" beside "drill ream" has always been a list, unlike "Rough Bore".
        alike = shared and not self._shuffled and not words[0].islower()
        return sentence or numbered or self._separated or alike

    def _range(self, text: str) -> list[str]:
        ends = RANGE.fullmatch(text) if self._has_ranges and text not in self._known else None
        first, last = (_NUMBERED.fullmatch(end) for end in ends.groups()) if ends else (None, None)
        if not first or not last or last[1] not in ("", first[1]):
            return []
        low, high = int(first[2]), int(last[2])
        step = math.gcd(self._step, low, high) if self._step % 5 == 0 else 1
        if not 0 < high - low <= MAX_RANGE * step:
            return []
        digits = len(first[2]) if first[2].startswith("0") else 0
        names = [f"{first[1]}{number:0{digits}}" for number in range(low, high + 1, step)]
        if not self._words.intersection(names):
            message = f"{quoted(text)} was read as one name."
            self.said.setdefault("dash", f"{message} If it is a range, list its members.")
            return []
        self.said.setdefault("range", f"{quoted(text)} was read as {names[0]} to {names[-1]}.")
        return names
