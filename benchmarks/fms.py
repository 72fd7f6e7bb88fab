"""`auto` for the FMS: its quality on the paper's instances, and its speed."""

from __future__ import annotations

import csv
import os
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from pymoo.optimize import minimize

import dfel_kit as dk
from benchmarks.gmoea_problems import fms_hypervolume, set_d, stock_nsga2
from benchmarks.harness import PUBLIC, Figure, isolated
from benchmarks.warm_starts import warm_starts
from dfel_kit.compiled import cores
from dfel_kit.core.indicators import coverage
from dfel_kit.models.fms import generate, pymoo_problem
from dfel_kit.search.gmoea import GMOEA

TITLE = "FMS process planning"
SEEDS = (1, 2, 3)
# The least flow time and tool cost, then the greatest workload and hypervolume to reach.
TARGETS = {"20 x 100": (61364, 454, 3012, 0.446), "20 x 200": (127471, 1070, 5804, 0.426)}


def values(result: dk.Result) -> np.ndarray:
    return np.array([list(design.objectives.values()) for design in result.designs])


def timed(case: dk.Case, algorithm: Any) -> tuple[np.ndarray, float]:
    began = time.process_time()
    front = minimize(pymoo_problem(case), algorithm, ("n_eval", 100_000), seed=1).F
    return front, time.process_time() - began


def instance(name: str) -> Iterator[Figure]:
    case, (flow, tools, peak, volume) = set_d(name), TARGETS[name]
    results = [dk.solve(case, seed=seed, progress=False) for seed in SEEDS]
    fronts = [values(result) for result in results]
    least = np.max([front.min(axis=0) for front in fronts], axis=0)
    yield Figure(f"{name}: least flow time", f"{least[0]:,.0f}", f"{flow:,}", least[0] == flow)
    yield Figure(f"{name}: least tool cost", f"{least[3]:,.0f}", f"{tools:,}", least[3] == tools)
    found = f"{least[2]:,.0f} (bound {results[0].bounds['max_workload']:,.0f})"
    yield Figure(f"{name}: least greatest workload", found, f"≤ {peak:,}", least[2] <= peak)
    stock, stock_seconds = timed(case, stock_nsga2())
    reached = min(fms_hypervolume(name, front) for front in fronts)
    found = f"{reached:.4f} (NSGA-II {fms_hypervolume(name, stock):.2f})"
    yield Figure(f"{name}: hypervolume", found, f"≥ {volume}", reached >= volume)
    share = min(coverage(front, stock) for front in fronts)
    yield Figure(f"{name}: NSGA-II's front covered", f"{share:.0%}", "≥ 99%", share >= 0.99)
    seconds = timed(case, GMOEA())[1]
    found = f"{seconds / stock_seconds:.2f} ({seconds:.1f} s against {stock_seconds:.1f} s)"
    yield Figure(f"{name}: GMOEA's CPU time over NSGA-II's", found, "≤ 1", seconds <= stock_seconds)


def speed(what: str, case: str, limit: float) -> Figure:
    (seconds, cpu), megabytes = isolated(f"""
        import time
        began = time.perf_counter()
        import dfel_kit as dk
        from benchmarks.gmoea_problems import set_d
        from dfel_kit.models.fms import generate
        dk.solve({case}, progress=False)
        value = time.perf_counter() - began, time.process_time()
    """)
    met = seconds < limit and megabytes < 1000
    found = f"{seconds:.1f} s ({cpu:.1f} s of CPU), {megabytes:.0f} MB"
    if (load := os.getloadavg()[0]) > 1.5 * cores():
        found += f", on a busy machine (load {load:.0f})"
    return Figure(what, found, f"< {limit} s, < 1 GB", met)


def job_shops() -> Iterator[Figure]:
    if (optima := PUBLIC / "fjsp" / "optima.csv").is_file():
        rows = list(csv.reader(optima.read_text().splitlines()))[1:]
        least = (values(dk.solve(optima.with_name(r[0]), progress=False)).min(axis=0) for r in rows)
        reached = sum(
            (found[0], found[2]) == (float(work), float(peak))
            for found, (_, work, peak) in zip(least, rows, strict=True)
        )
        what = "Flexible job shops: the least total and the least greatest workload are reached"
        yield Figure(what, f"{reached} of {len(rows)} files", "all", reached == len(rows))


def what_ifs() -> Iterator[Figure]:
    case = generate(20, 100, seed=5)
    smaller, broken = case.replace(agv_capacity=5), case.replace(out_of_service="7")
    for algorithm in ("auto", "nsga2"):
        whole, short = (dk.solve(each, algorithm, progress=False) for each in (case, broken))
        yield from warm_starts(whole, {"a smaller AGV": smaller, "a breakdown": broken})
        yield from warm_starts(short, {"a machine comes back": case})


def measure() -> Iterator[Figure | str]:
    yield (
        "The instances are 5 and 6 of OR-Library's `gapd.txt`, with our assumed transport times. "
        f"Each figure of `auto` is the worst of {len(SEEDS)} seeds. For the hypervolume, imbalance "
        "is taken as its square root, the objectives are divided by (480317, 41894, 43424, 10294) "
        "and (991007, 70632, 71023, 20618), and the reference point is all ones. NSGA-II is "
        "pymoo's with rounded SBX, and it and GMOEA get 100,000 evaluations. Wall times are of a "
        "fresh process, with its imports and the loading, once the kernels are compiled."
    )
    for name in TARGETS:
        yield from instance(name)
    yield speed("`auto` on 20 x 200", 'set_d("20 x 200")', 10)
    yield speed("`auto` on 2,000 operations, 20 machines (synthetic)", "generate(20, 2000)", 120)
    small = generate(4, 10)
    whole = dk.solve(small, progress=False)
    searched = dk.solve(small, enumerate_up_to=0, designs=2000, progress=False)
    share = coverage(values(searched), values(whole))
    what = "4 x 10 (synthetic): share of the enumerated front that local search alone finds"
    yield Figure(what, f"{share:.1%} of {len(whole.designs):,}")
    yield from job_shops()
    yield from what_ifs()
