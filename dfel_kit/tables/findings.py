"""The account of how a case was read: what became of each sheet and column."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass, fields, replace
from typing import Literal, get_args

# read: the user or a known header said so. guess: used, on weaker evidence.
# doubt: not used, though it could change the answer. noted: most likely harmless.
# assumed: a figure that the model needs, and that nobody gave.
Fate = Literal["read", "guess", "doubt", "assumed", "noted"]
NOTES = "reading_notes"  # the sheet in which a saved case keeps its findings
GUIDE = "column_guide"  # the sheet in which it explains itself
BY_NAME = "by its name"
NOT_READ = "is not read"
CONFIRM = "If that is right, give confirm=True or --confirm."
_MAX_LISTED = 12


@dataclass(frozen=True)
class Finding:
    """What became of a sheet, a column or some cells."""

    sheet: str
    column: str  # as the user wrote it; "" for a whole sheet or for rows
    read_as: str  # "" if it was not read
    fate: Fate
    why: str = ""
    table: str | None = ""  # it lasts while this table does; None: it is found anew on each change
    remedy: str = ""  # code to paste, for those who have a keyboard in front of them

    @property
    def sentence(self) -> str:
        return f"{', '.join(filter(None, (self.sheet, self.column)))}: {self.why}"

    @property
    def is_open(self) -> bool:
        """Whether it keeps a front from being called proven."""
        return self.fate in ("guess", "doubt")

    def confirmed(self) -> Finding:
        if self.fate != "guess":
            return self
        return replace(self, fate="read", why="as you confirmed", remedy="")

    def __str__(self) -> str:
        return " ".join(
            filter(None, (self.sentence, CONFIRM * (self.fate == "guess"), self.remedy))
        )


def listed(items: Iterable[object], separator: str = ", ", most: int = _MAX_LISTED) -> str:
    """The first items, for a message that a long list would drown."""
    every = list(map(str, items))
    more = f" and {len(every) - most:,} more" if len(every) > most else ""
    return separator.join(every[:most]) + more


def rows_named(numbers: Sequence[int]) -> str:
    return f"row{'s' if len(numbers) > 1 else ''} {listed(numbers)}"


def notes_of(findings: Iterable[Finding]) -> list[str]:
    """Sentences for the user: what is open, a line a sheet on what was read as what, and notes."""
    first, notes = [], []
    renamed: dict[str, list[str]] = defaultdict(list)
    unread: dict[str, list[str]] = defaultdict(list)
    for finding in findings:
        what = f'"{finding.column}"' if finding.column else "it"
        if finding.is_open:
            first.append(str(finding))
        if finding.read_as and finding.why != BY_NAME:
            renamed[finding.sheet].append(f"{what} as {finding.read_as}")
        elif finding.column and finding.why.startswith(NOT_READ) and not finding.is_open:
            unread[finding.sheet].append(what)
        elif finding.fate in ("noted", "assumed"):
            notes.append(str(finding))
    lines = [f"{sheet}: read {', '.join(parts)}." for sheet, parts in renamed.items()]
    lines += [f"Not read: {listed(names)} in {sheet}." for sheet, names in unread.items()]
    return list(dict.fromkeys([*first, *lines, *notes]))


def warn_of(findings: Iterable[Finding]) -> None:
    """One warning for all guesses and doubts."""
    if lines := [str(finding) for finding in findings if finding.is_open]:
        ending = "Until that is settled, no front is called proven."
        warnings.warn("\n".join([*lines, ending]), stacklevel=4)


def as_rows(findings: Iterable[Finding]) -> tuple[list[str], list[list[str | None]]]:
    """The findings that a new reading of the saved tables would not make again."""
    kept = (finding for finding in findings if finding.table is not None)
    return [field.name for field in fields(Finding)], [list(astuple(each)) for each in kept]


def from_rows(rows: Iterable[Sequence[object]]) -> list[Finding]:
    """Format 2 called a doubt open. It called a column inferred, by a synonym or by its cells."""
    size, findings = len(fields(Finding)), []
    for row in rows:
        sheet, column, role, fate, why, *rest = (str(c or "") for c in [*row, *[""] * size][:size])
        if fate == "inferred" and why == "by its content" and role != "description":
            fate, why = "guess", f"was taken for {role}, by its cells alone."
        fate = {"inferred": "read", "open": "doubt"}.get(fate, fate)
        why = why or BY_NAME
        if fate in get_args(Fate):
            findings.append(Finding(sheet, column, role, fate, why, *rest))  # type: ignore[arg-type]
    return findings
