"""Our NSGA-II and SPEA2 against pymoo's, on the same genes and operators."""

from __future__ import annotations

import statistics
import time
from collections.abc import Iterator
from typing import Any

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.spea2 import SPEA2

import dfel_kit as dk
from benchmarks.harness import Figure

TITLE = "NSGA-II and SPEA2 against pymoo's"
_CASES = ("bracket", "modular_large", "fms_20x100", "gear_line", "engine_block_a", "cylinder_heads")
_SIZE, _GENERATIONS = 100, 60


def _run(case: dk.Case, algorithm: Any, seed: int) -> tuple[float, dk.Result]:
    began = time.process_time()
    result = dk.solve(
        case, algorithm, population=_SIZE, generations=_GENERATIONS, seed=seed, progress=False
    )
    return time.process_time() - began, result


def measure() -> Iterator[Figure | str]:
    yield (
        f"Whole runs of {_SIZE} x {_GENERATIONS} through `solve`, with the final checks and "
        "simulation, by processor time. Each run has a seed of its own, so that none finds "
        "another's rates in a cache. The hypervolume is the mean of two seeds."
    )
    for name, theirs in (("nsga2", NSGA2), ("spea2", SPEA2)):
        ratios = []
        for case in map(dk.load, _CASES):
            dk.solve(case, name, population=8, generations=2, progress=False)  # compiles
            first = 1 + 4 * (name == "spea2")
            ours = [_run(case, name, seed) for seed in (first, first + 1)]
            peer = [_run(case, theirs(_SIZE), seed) for seed in (first + 2, first + 3)]
            box = max((result for _, result in (*ours, *peer)), key=len)
            seconds = [sum(spent for spent, _ in runs) for runs in (ours, peer)]
            volumes = [sum(result.hypervolume(box) for _, result in runs) for runs in (ours, peer)]
            ratios.append(seconds[1] / seconds[0])
            measured = (
                f"{ratios[-1]:.1f} times as fast, {volumes[0] / volumes[1]:.0%} of the hypervolume"
            )
            yield Figure(f"`{name}` on `{case.name}`", measured)
        mean = statistics.geometric_mean(ratios)
        yield Figure(
            f"`{name}`, geometric mean", f"{mean:.1f} times as fast", "2 or more", mean >= 2
        )
