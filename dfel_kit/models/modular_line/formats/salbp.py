"""The published files of simple assembly line balancing: Scholl's `.IN2` and Otto's `.alb`."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from pathlib import PurePath

from dfel_kit.tables.applying.checks import check_circuits
from dfel_kit.tables.faults import Faults, quoted, refusal
from dfel_kit.tables.grids.sheet import Sheet
from dfel_kit.tables.grids.text import plain_text
from dfel_kit.tables.schema import precedence_table
from dfel_kit.tables.table import Origin, Row, Table

Lines = Sequence[tuple[int, str]]  # numbered, stripped, and not empty
Rows = list[tuple[int, Sequence[str | float]]]
_ARC = re.compile(r"(-?\d{1,9})\s*[,\s]\s*(-?\d{1,9})")
_COUNT = re.compile(r"\d{1,9}")
_TAG = re.compile(r"<([^>]*)>?\s*(.*)")
_SETTINGS = {"cycle time": "cycle_time", "number of stations": "stations"}
_PAIRS = ("precedence relations", "linked tasks", "incompatible tasks")
_TAGS = ("number of tasks", "task times", *_SETTINGS, *_PAIRS)
# Figures about the problem or its answer, which limit nothing.
_HARMLESS = re.compile(r"order strength|rand(om)? seed|comments?|name|(optim|best|lower|upper).*")
_NO_PARALLEL = ("maximum degree of parallelism", "1")


def read(filename: str, content: bytes) -> dict[str, object] | None:
    """The tables of a case with a free block for each task, and a station cost of 1."""
    path = PurePath(filename)
    ending = _ending(path, content)
    if ending not in (".in2", ".alb"):
        return None
    text = plain_text(content)
    lines = [(n, line.strip()) for n, line in enumerate(re.split(r"\r\n?|\n", text), 1)]
    lines = [line for line in lines if line[1]]
    settings: dict[str, object] = {"kind": "modular_line", "title": path.stem, "station_cost": 1}
    reader = _Reader(filename)
    if ending == ".in2":
        reader.in2(lines)
    else:
        settings |= reader.alb(lines)
    reader.check_circuits()
    reader.faults.check()
    headers = {
        "blocks": ["block", "operations", "time", "cost"],
        "precedence": ["before", "after"],
        "together": ["operations"],
        "apart": ["blocks"],
    }
    rows = {"blocks": reader.tasks, "precedence": reader.arcs, **reader.sets}
    tables = {name: _sheet(name, filename, [(0, headers[name]), *rows[name]]) for name in rows}
    notes = [
        {"status": "assumed", "note": f"{filename}: {note}"}
        for note in dict.fromkeys(reader.unused)
    ]
    return {"settings": settings, **tables} | ({"provenance": notes} if notes else {})


def _ending(path: PurePath, content: bytes) -> str:
    """These files are often passed on as .txt, and then their content tells."""
    if path.suffix.lower() in (".txt", ".dat"):
        if re.match(rb"\W*<number of tasks>", content):
            return ".alb"
        head = re.match(rb"\s*(\d{1,9})((?:[ \t\r]*\n\s*\d+)+)[ \t\r]*\n\s*\d+ ?, ?\d", content)
        if head and len(head[2].split()) == int(head[1]):
            return ".in2"
    return path.suffix.lower()


def _sheet(name: str, filename: str, rows: Rows) -> Sheet:
    return Sheet(name, filename, lambda _: rows)


class _Reader:
    def __init__(self, filename: str) -> None:
        self.filename, self.faults = filename, Faults()
        self.tasks: Rows = []
        self.arcs: Rows = []
        self.sets: dict[str, Rows] = {}
        self.unused: list[str] = []

    def in2(self, lines: Lines) -> None:
        count = self._count(lines)
        for task, (number, text) in enumerate(lines[1 : count + 1], 1):
            if "," in text:
                break
            self._task(number, str(task), text)
        self._check_count(count)
        self.arcs = self._pairs(lines[count + 1 :])

    def alb(self, lines: Lines) -> dict[str, float]:
        sections = self._sections(lines)
        count = self._count(sections.get("number of tasks", []))
        for number, text in sections.get("task times", []):
            task, *time = re.split(r"\s*[:\s]\s*", text, maxsplit=1)
            self._task(number, task, "".join(time))
        self._check_count(count)
        self.arcs, linked, apart = (self._pairs(sections.get(tag, [])) for tag in _PAIRS)
        for table, pairs in (("together", linked), ("apart", apart)):
            if pairs:
                self.sets[table] = [(number, [" ".join(map(str, pair))]) for number, pair in pairs]
        settings = {}
        for tag, name in _SETTINGS.items():
            if rows := sections.get(tag):
                settings[name] = (
                    self._time(*rows[0]) if name == "cycle_time" else self._count(rows, tag)
                )
                self.unused += [f"only the first value of <{tag}> is used."] * (len(rows) > 1)
        return settings

    def _sections(self, lines: Lines) -> dict[str, Lines]:
        """The lines under each tag that is used. The others are refused or noted."""
        sections: dict[str, list[tuple[int, str]]] = {}
        tag, late = "", False
        for number, text in lines:
            if opening := _TAG.fullmatch(text):
                tag, text = " ".join(opening[1].lower().split()), opening[2]
            late = late or tag == "end"
            if not text.strip("\x1a"):
                continue
            if late or not tag:
                self.unused.append(
                    f"the text {'after <end>' if late else 'at the top'} is not used."
                )
            elif tag in _TAGS or tag not in sections:
                sections.setdefault(tag, []).append((number, text))
        for tag in [tag for tag in sections if tag not in _TAGS]:
            number, text = sections.pop(tag)[0]
            if not _HARMLESS.fullmatch(tag) and (tag, text) != _NO_PARALLEL:
                self._fault(number, f"the section <{tag}> is no part of this model. Remove it.")
            elif tag != "order strength":  # which follows from the arcs
                self.unused.append(f"the section <{tag}> limits nothing, and is not used.")
        return dict(sections)

    def check_circuits(self) -> None:
        """A case may have circuits, but here no block could hold one."""
        origin = Origin("precedence", self.filename)
        rows = tuple(Row(origin, n, {"before": a, "after": b}) for n, (a, b) in self.arcs)
        check_circuits(Table(precedence_table(""), origin, rows), self.faults)

    def _count(self, lines: Lines, what: str = "number of tasks") -> int:
        if not lines or not _COUNT.fullmatch(lines[0][1]) or not int(lines[0][1]):
            found = f"{quoted(lines[0][1])} in line {lines[0][0]}" if lines else "nothing"
            raise refusal(self.filename, f"has {found} where the {what} belongs. Add it.")
        return int(lines[0][1])

    def _check_count(self, count: int) -> None:
        if len(self.tasks) != count:
            message = f"announces {count} tasks, and has {len(self.tasks)} times."
            self.faults.add(self.filename, f"{message} Mend the count or the times.")
            self.faults.check()

    def _task(self, number: int, name: str, time: str) -> None:
        self.tasks.append((number, [name, name, self._time(number, time), 0]))

    def _time(self, number: int, text: str) -> float:
        try:
            value = float(text.replace(",", "."))
        except ValueError:
            value = math.nan
        if not 0 <= value < math.inf:
            self._fault(number, f"{quoted(text)} is not a time. Give a number, 0 or more.")
        return value

    def _pairs(self, lines: Lines) -> Rows:
        pairs: Rows = []
        for number, text in lines:
            pair = _ARC.match(text)
            if pair and pair[1] == "-1":
                break  # comments and deleted arcs may follow
            if pair and pair.end() == len(text):
                pairs.append((number, [str(int(task)) for task in pair.groups()]))
            else:
                remedy = "Write two tasks, such as 1,2, and put -1,-1 before any comment."
                self._fault(number, f"{quoted(text)} is not an arc. {remedy}")
        return pairs

    def _fault(self, number: int, message: str) -> None:
        self.faults.add(f"{self.filename}, line {number}", message)
