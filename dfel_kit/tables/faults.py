"""What is wrong with a case, where, and how to mend it."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, Any

from dfel_kit.tables.findings import Finding
from dfel_kit.tables.limits import MAX_FAULTS, MAX_ROWS

if TYPE_CHECKING:
    from dfel_kit.tables.table import Row


class InputError(ValueError):
    """Something that the user gave cannot be used. The message says what to change.

    Examples
    --------
    >>> import dfel_kit as dk
    >>> try:
    ...     dk.load("braket")
    ... except dk.InputError as error:
    ...     print(error)
    "braket" is neither a bundled case nor a file or folder. Did you mean "bracket"?
    """

    def _render_traceback_(self) -> list[str]:
        # IPython shows these lines in place of a traceback through our code.
        return f"{type(self).__name__}: {self}".splitlines()


@dataclass(frozen=True)
class Fault:
    """One mistake. `table`, `row` and `column` locate the cell where there is one."""

    place: str
    message: str
    table: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


class CaseError(InputError):
    """A case cannot be read. `faults` lists every mistake that was found.

    Attributes
    ----------
    faults : tuple
        Each has a `place` and a `message`. Below them, the error's text says what the table seems
        to be, and gives the choices that were tried and make it open.

    Examples
    --------
    >>> import dfel_kit as dk
    >>> try:
    ...     dk.load({"task": ["cut", "drill"], "time": [4, -9]})
    ... except dk.CaseError as error:
    ...     print(error.faults[0].place)
    table, row 3, time
    """

    def __init__(self, faults: Sequence[Fault], advice: Sequence[str] = ()) -> None:
        self.faults, self.advice = tuple(faults), tuple(advice)
        lines = [str(fault) for fault in self.faults]
        if len(lines) > 1:
            count = f"At least {len(lines)}" if len(lines) >= MAX_FAULTS else len(lines)
            lines = [f"{count} faults:", *(f"- {line}" for line in lines)]
        super().__init__("\n".join([*lines, *advice]))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.faults, self.advice)


def refusal(place: str, message: str) -> CaseError:
    return CaseError([Fault(place, message)])


def too_many_rows(place: str) -> CaseError:
    return refusal(place, f"has more than {MAX_ROWS:,} rows. Remove empty rows, or split the case.")


def quoted(value: object) -> str:
    text = str(value)
    return f'"{text[:57]}..."' if len(text) > 60 else f'"{text}"'


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    # Near matching is slow, so a huge table is only sampled.
    folded = {option.casefold(): option for option in islice(known, 3000)}
    matches = difflib.get_close_matches(name[:100].casefold(), folded, n=1, cutoff=cutoff)
    return folded[matches[0]] if matches else None


def suggest(name: object, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else some of them."""
    options = list(islice(known, 3000))
    begun = (option for option in options if len(str(name)) > 2 and option.startswith(str(name)))
    if match := next(begun, None) or nearest(str(name), options):
        return f"Did you mean {quoted(match)}?"
    if not options:
        return "There are none to choose from."
    return f"Choose from: {', '.join(options[:12])}{', ...' if len(options) > 12 else '.'}"


class Faults:
    """Collects mistakes, so that the user sees them all at once, and how the rest was read."""

    def __init__(self) -> None:
        self.found: list[Fault] = []
        self.findings: list[Finding] = []
        self.setting_rows: dict[str, tuple[str, int]] = {}  # the source and the row of each
        self.settled: set[tuple[str | None, int | None]] = set()

    def __bool__(self) -> bool:
        return bool(self.found)

    def add(self, place: str, message: str, table: str | None = None) -> None:
        self._keep(Fault(place, message, table))

    def note(self, place: str, message: str, table: str | None = None) -> None:
        """Most likely harmless. It lasts while `table` does; a model's is made on each build."""
        self.findings.append(Finding(place, "", "", "noted", message, table))

    def doubt(
        self, sheet: str, column: str, message: str, table: str | None = None, remedy: str = ""
    ) -> None:
        """It could change the answer, and was not used."""
        self.findings.append(Finding(sheet, column, "", "doubt", message, table, remedy))

    def assume(self, place: str, message: str) -> None:
        """A figure that the model needs, and that nobody gave."""
        self.findings.append(Finding(place, "", "", "assumed", message, None))

    def no_effect(self, settings: Any, because: str, *names: str, when: object = True) -> None:
        """Note those of these settings that are not at their default."""
        for name in names if when else ():
            if getattr(settings, name) != type(settings).model_fields[name].default:
                self.note(f"settings, {name}", f"has no effect, as {because}.")

    def cell(self, row: Row, column: str, message: str) -> None:
        if (row.origin.table, row.number) not in self.settled:
            self._keep(Fault(row.place(column), message, row.origin.table, row.number, column))

    def unknown(self, row: Row, column: str, name: str, known: Iterable[str], what: str) -> None:
        """`name` should be one of `known`; `what` reads like "an operation of part left"."""
        self.cell(row, column, f"{quoted(name)} is not {what}. {suggest(name, known)}")

    def setting(self, name: str, message: str) -> None:
        source, row = self.setting_rows.get(name, ("", 0))
        if not row:
            self.add(f"settings, {name}", message, "settings")
        elif ("settings", row) not in self.settled:
            self._keep(Fault(f"{source}, row {row}, {name}", message, "settings", row, "value"))

    def settle(self) -> None:
        """Rows with a fault hold stand-in values from here on, so say no more about them."""
        self.settled = {(fault.table, fault.row) for fault in self.found if fault.row}

    def check(self) -> None:
        if self.found:
            raise CaseError(list(dict.fromkeys(self.found)))

    def _keep(self, fault: Fault) -> None:
        self.found.append(fault)
        if len(self.found) >= MAX_FAULTS:
            self.check()
