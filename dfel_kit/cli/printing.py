"""Tables and notes for the terminal."""

from __future__ import annotations

import re
import sys
import textwrap
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import dfel_kit as dk
from dfel_kit.core.wording import for_people

if TYPE_CHECKING:
    import pandas as pd

_WIDEST = 70


def print_provenance(case: dk.Case[Any]) -> None:
    for status, note in case.provenance:
        if status != "published":
            print(f"{status.capitalize()}: {note}")


def print_open(case: dk.Case[Any]) -> None:
    for finding in (finding for finding in case.findings if finding.is_open):
        print(f"{finding.fate.capitalize()}: {finding.sentence}")
        for remedy in filter(None, re.split(r"(?<=\.) (?=To )", finding.remedy)):
            print(f"  {remedy}")
    if case.guesses:
        print("If the guesses are right, add --confirm.")


def print_result(result: dk.Result, number: int | None = None) -> None:
    """The front, then the plan of design `number` or of `pick`, then the notes."""
    from dfel_kit.core.objective import Objective

    case = result.case
    print(f"{case.title}: {result.summary}")
    print_open(case)
    if result.designs:
        titles = {objective.name: objective.title for objective in case.objectives}
        print_table(result.table[list(titles)].rename(columns=titles).reset_index(), most=40)
        chosen = result.pick() if number is None else result[number]
        other = " To see another, add --design NUMBER." * (len(result) > 1 and number is None)
        print(f"\nThis is design {result.designs.index(chosen)}.{other}")
        print(textwrap.fill(chosen.explain(), 100))
        print_table(for_people(chosen.table))
        print()
    objectives = {objective.name: objective for objective in case.objectives}
    for name, bound in (
        () if result.proven or case.guesses or case.doubts else result.bounds.items()
    ):
        # A bound may be on something else than an objective, such as a family's ratio.
        objective = objectives.get(name, Objective(name, name))
        print(f"No design can beat {objective.label.lower()} {objective.show(bound)}.")
    print_provenance(case)
    for note in (note for note in result.notes if note not in case.doubts + case.guesses):
        print(note, file=sys.stdout if result.designs else sys.stderr)


def print_table(frame: pd.DataFrame, most: int = 200) -> None:
    """Long text wraps within its column, and nothing is cut."""
    from rich.cells import cell_len

    from dfel_kit.core.objective import show_number

    def text(value: object) -> str:
        number = isinstance(value, int | float) and not isinstance(value, bool)
        return "" if value is None else show_number(value) if number else str(value)

    right = [frame[name].dtype.kind in "iuf" for name in frame.columns]
    shown = frame if len(frame) <= most else frame.iloc[[*range(most // 2), *range(-most // 2, 0)]]
    rows = [
        list(frame.columns),
        *shown.astype(object).where(shown.notna(), None).to_numpy().tolist(),
    ]
    lines: list[tuple[str, ...]] = []
    for number, row in enumerate(rows):
        cells = (
            textwrap.wrap(text(value), _WIDEST, break_on_hyphens=False) or [""] for value in row
        )
        lines += zip_longest(*cells, fillvalue="")
        lines += [("...",) * len(row)] * (len(shown) < len(frame) and number == most // 2)
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True))
        parts = (
            gap + cell if r else cell + gap for cell, gap, r in zip(line, gaps, right, strict=True)
        )
        print("  ".join(parts).rstrip())
