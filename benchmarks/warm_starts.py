"""A warm start against a cold run of the same changed case."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator

import numpy as np

import dfel_kit as dk
from benchmarks.harness import Figure
from dfel_kit.buffered_lines import rates
from dfel_kit.core.indicators import scaled_hypervolume
from dfel_kit.core.objective import signs

COST_AND_RATE = (1, -1)
_REPEATS = 3


def share(front: object, of: object, sign: object = COST_AND_RATE) -> float:
    """Of the hypervolume. `sign` is -1 for an objective that is maximised."""
    ours, theirs = (np.reshape(each, (-1, np.size(sign))) * sign for each in (front, of))
    box = theirs.min(axis=0), theirs.max(axis=0)
    return scaled_hypervolume(ours, *box) / scaled_hypervolume(theirs, *box)


def warm_starts(earlier: dk.Result, changes: dict[str, dk.Case]) -> Iterator[Figure]:
    """A figure for each changed case, by the algorithm of the earlier result."""
    for what, case in changes.items():
        sign, cold_s, warm_s = signs(case.objectives), math.inf, math.inf
        for _ in range(_REPEATS):
            cold, seconds, _ = watched(case, earlier.algorithm)
            warm, _, seen = watched(case, earlier.algorithm, earlier)
            good = (at for at, front in seen if share(front, cold.values, sign) >= 0.95)
            cold_s, warm_s = min(cold_s, seconds), min(warm_s, next(good, math.inf))
        early, last = warm_s / cold_s, share(warm.values, cold.values, sign)
        yield Figure(
            f"Warm `{earlier.algorithm}`, {what}: 95% of a cold run's hypervolume; at the end",
            f"after {warm_s:.2f} s, {early:.1%} of its time; {last:.1%}",
            "10%; 99.5%",
            early <= 0.1 and last >= 0.995,
        )


def watched(
    case: dk.Case, algorithm: str, earlier: dk.Result | None = None
) -> tuple[dk.Result, float, list[tuple[float, np.ndarray]]]:
    """The result, its seconds, and each front that was shown, with its moment."""
    case = case.replace()  # a copy, which shares nothing that another run has worked out
    rates._measure.cache_clear()
    seen, began = [], time.perf_counter()

    def watch(now: dk.Progress) -> None:
        seen.append((time.perf_counter() - began, now.front))

    result = dk.solve(case, algorithm, start_from=earlier, progress=False, callback=watch)
    seconds = time.perf_counter() - began
    return result, seconds, [*seen, (seconds, result.values)]
