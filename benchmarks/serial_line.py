"""The serial line's front against enumeration, its time on long lines, and its warm start."""

from collections.abc import Iterator

import numpy as np

import dfel_kit as dk
from benchmarks.harness import Figure
from benchmarks.warm_starts import warm_starts
from dfel_kit.core.case import Case
from dfel_kit.models.serial_line import generate
from dfel_kit.models.serial_line.case import Stations
from tests.models.serial_line.small_lines import case_of, shortfall, small_line

TITLE = "Improving a serial line"
# (seed, stations, greatest buffer)
SMALL = ((20, 4, 5), (21, 3, 8), (22, 4, 6), (23, 3, 4), (24, 3, 20), (25, 4, 3), (26, 5, 3))


def measure() -> Iterator[Figure | str]:
    for more in ({}, {"cv": 0.3}, {"cv": 0.3, "scrap": 0.01}):  # compile
        dk.solve(generate(2, **more).replace(max_buffer=1))
    lines = [small_line(*each) for each in SMALL]
    worst = max(shortfall(rows, dk.solve(case_of(rows))) for rows in lines)
    what = f"The most that enumeration beats the front by, on {len(SMALL)} small lines"
    yield Figure(what, f"{worst:.2%}", "0.3%", worst <= 0.003)

    yield _timed("20 stations", generate(20), 10)
    mixed = generate(20, cv=0.3, scrap=0.01).replace(repairers=2)
    yield _timed("20 stations with random times, scrap and a crew", mixed, 10)
    yield _timed("100 stations", generate(100), 120)
    earlier = dk.solve("gear_line", progress=False)
    slower = earlier.case.replace(mttr_factor=1.5)
    yield from warm_starts(earlier, {"`gear_line` with longer repairs": slower})
    yield (
        "All lines are synthetic. The small ones have 3 to 5 stations, and some have random times "
        "or scrap. Each design that an estimate on other luck puts 0.1% above the front is "
        "simulated against it. The times include the final simulation of every design."
    )


def _timed(what: str, case: Case[Stations], limit: float) -> Figure:
    result = dk.solve(case)
    width = np.mean([d.details["rate_high"] / d.objectives["rate"] - 1 for d in result])
    found = f"{result.seconds:.1f} s, {len(result)} designs, rates ±{width:.2%}"
    return Figure(what, found, f"{limit} s", result.seconds <= limit)
