"""What evolution itself earns: NSGA-II against `auto`, a tiny run, and a run that cannot breed."""

from collections.abc import Iterator

import numpy as np

import dfel_kit as dk
from benchmarks.harness import Figure
from dfel_kit.models import (
    existing_lines,
    fms,
    modular_line,
    multi_part_line,
    serial_line,
    transfer_line,
)

TITLE = "What evolution earns"
KINDS = (existing_lines, serial_line, transfer_line, multi_part_line, modular_line, fms)
SEEDS = range(101, 106)  # of the cases. No operator was tuned on them.
RUNS = (
    {"population": 40, "generations": 100},
    {"population": 10, "generations": 5},
    {"population": 40, "generations": 100, "crossover": 0, "mutation": 0},
)
LEAST_SHARE, LEAST_LEAD = 0.9, 0.05


def measure() -> Iterator[Figure | str]:
    for kind in KINDS:
        cases = [kind.generate(seed=seed) for seed in SEEDS]
        shares = np.array([_shares(case) for case in cases])
        bred, tiny, idle = shares.mean(axis=0)
        name = f"`{cases[0].kind}`"
        shown = f"{bred:.2f} ({shares[:, 0].min():.2f} to {shares[:, 0].max():.2f})"
        yield Figure(f"{name}: 40 x 100", shown, f"{LEAST_SHARE}", bred >= LEAST_SHARE)
        yield Figure(
            f"{name}: 10 x 5; 40 x 100 with no crossover and no mutation",
            f"{tiny:.2f}; {idle:.2f}",
            f"{LEAST_LEAD} lower",
            max(tiny, idle) <= bred - LEAST_LEAD,
        )
    yield (
        "Each figure is the hypervolume of `nsga2`, without `polish`, as a share of `auto`'s. It "
        f"is the mean over five cases from the kind's `generate`, with the seeds {SEEDS[0]} to "
        f"{SEEDS[-1]} and its default size. The range is in brackets. 40 x 100 means a population "
        "of 40 for 100 generations. Each search has the seed 1, and all rates are simulated. A run "
        "that finds no design counts as 0. A run with no crossover and no mutation makes no new "
        "design, so its front is that of its first generation."
    )


def _shares(case: dk.Case) -> list[float]:
    best = dk.start(case).advance()
    runs = (dk.start(case, "nsga2", **options).advance() for options in RUNS)
    return [run.hypervolume(best) / best.hypervolume() for run in runs]
