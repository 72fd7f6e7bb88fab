"""Rates to search with, and rates to report. The two never share random numbers."""

from __future__ import annotations

import functools
from collections.abc import Callable

from dfel_kit.throughput import Line, Performance, estimate, simulate

#: Searches draw their simulation seeds below this one, which is kept for reporting.
REPORTING_SEED = 2**40
#: The 95% half-width of a reported rate, as a share of it: 0.3% is over four standard errors.
PRECISION = 0.0015


def _rounded(line: Line) -> Line:
    """Loads that are sums differ in their last digits with the order of the terms."""
    return line._with(load_s=line.load_s.round(6))


class _Same:
    """A line that equals any other with the same numbers, so that it can key a cache."""

    def __init__(self, line: Line) -> None:
        self.line = _rounded(line)  # or the answer would depend on which of them came first
        self.key = self.line.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and self.key == other.key


def measure(line: Line, replications: int = 16, max_parts: int | None = None) -> Performance:
    """The long simulation behind every reported rate. A line always gets the same answer."""
    return _measure(_Same(line), replications, max_parts)


@functools.lru_cache(maxsize=4096)
def _measure(same: _Same, replications: int, max_parts: int | None) -> Performance:
    line = same.line.replace()  # checked, and with arrays of its own
    return simulate(
        line, replications=replications, precision=PRECISION, seed=REPORTING_SEED,
        max_parts=max_parts,
    )  # fmt: skip


def estimator(effort: float = 1.0, seed: int = 0) -> Callable[[Line], float]:
    """`estimate`, with a memory of the last lines that it was asked about."""
    cached = functools.lru_cache(20_000)(lambda same: estimate(same.line, effort=effort, seed=seed))
    return lambda line: cached(_Same(line))
