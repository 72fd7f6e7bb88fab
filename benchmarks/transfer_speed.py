"""Warm starts of transfer lines against cold ones."""

from collections.abc import Iterator

import dfel_kit as dk
from benchmarks.harness import Figure
from benchmarks.warm_starts import warm_starts

TITLE = "Transfer lines: warm starts"
CHANGES = (("mttr_factor", 2), ("max_cost", 49), ("handling_time_s", 30), ("cv", 0.25))


def measure() -> Iterator[Figure | str]:
    block = dk.load("engine_block_a")
    for algorithm, changes in (("auto", CHANGES), ("nsga2", CHANGES[:2])):
        cases = {f"`{name}={value}`": block.replace(**{name: value}) for name, value in changes}
        yield from warm_starts(dk.solve(block, algorithm, progress=False), cases)
    yield "Seed 1, default parameters and compiled kernels. Each begins from block A's front."
