"""What the designs of a front share, and what changes along it: innovization (Deb 2006)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, Any

from dfel_kit.core.objective import show_number

if TYPE_CHECKING:
    import pandas as pd

    from dfel_kit.core.design import Design

ABSENT = "none"  # such as the machines at a station that this design does not have
_MAX_CHANGES = 5  # that are told one by one
_TREND = 0.8  # a rank correlation with the designs' order


@dataclass(frozen=True)
class Pattern:
    """One choice, with its value in each design."""

    choice: str
    main: bool
    values: tuple[Any, ...]

    @property
    def runs(self) -> list[tuple[int, Any]]:
        """Where each stretch of equal values begins, and its value."""
        runs = groupby(enumerate(self.values), key=lambda pair: pair[1])
        return [next(run) for _, run in runs]

    @property
    def amounts(self) -> list[float]:
        return [value for value in self.values if isinstance(value, int | float)]

    @property
    def name(self) -> str:
        from scipy.stats import spearmanr

        amounts, changes = self.amounts, len(self.runs) - 1
        if not changes:
            return "shared"
        if len(set(amounts)) > 1:
            trend = spearmanr(range(len(amounts)), amounts).statistic
            if amounts == sorted(amounts) or trend >= _TREND:
                return "rises"
            if amounts == sorted(amounts, reverse=True) or trend <= -_TREND:
                return "falls"
        return "switches" if changes <= _MAX_CHANGES else "varies"

    def told(self, designs: Sequence[Any]) -> str:
        (_, first), *later = self.runs
        if len(later) <= _MAX_CHANGES:
            axis = designs[0].case.objectives[0]
            steps = (
                f"then {shown(value)} from design {at} "
                f"({axis.label.lower()} {axis.show(designs[at].objectives[axis.name])})"
                for at, value in later
            )
            return ", ".join([shown(first), *steps])
        usual, times = Counter(self.values).most_common(1)[0]
        mostly = f"most often {shown(usual)}, in {times} of {len(self.values)} designs"
        if amounts := self.amounts:
            return f"{shown(min(amounts))} to {shown(max(amounts))}; {mostly}"
        return f"{len(set(self.values))} values; {mostly}"


def shown(value: Any) -> str:
    return value if isinstance(value, str) else show_number(value)


def patterns_of(designs: Sequence[Any]) -> list[Pattern]:
    """The shared first, and then the main choices before the small, in the plans' order."""
    both = [design.case.model.choices(design) for design in designs]
    found = [
        Pattern(name, not part, tuple(each[part].get(name, ABSENT) for each in both))
        for part in (0, 1)
        for name in dict.fromkeys(name for each in both for name in each[part])
    ]
    return sorted(found, key=lambda each: (len(each.runs) > 1, not each.main))


def table(designs: Sequence[Design]) -> pd.DataFrame:
    import pandas as pd

    rows = [(p.choice, p.name, len(p.runs) - 1, p.told(designs)) for p in patterns_of(designs)]
    return pd.DataFrame(rows, columns=["choice", "pattern", "changes", "values"])
