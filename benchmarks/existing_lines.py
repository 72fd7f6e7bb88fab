"""The bracket, and generated parts."""

from __future__ import annotations

from collections.abc import Iterator

import dfel_kit as dk
from benchmarks.harness import Figure, isolated
from benchmarks.warm_starts import warm_starts
from dfel_kit.models.existing_lines import generate

TITLE = "Design for existing lines"
_TIMED = """
import time, dfel_kit as dk
from dfel_kit.models.existing_lines import generate
case = {case}
began = time.perf_counter()
result = dk.solve(case, {keywords})
value = time.perf_counter() - began, len(result), result.proven, result.evaluations
"""


def measure() -> Iterator[Figure | str]:
    yield "Each time is of `solve` in a fresh process, with the libraries that it loads."
    (seconds, designs, proven, _), _ = isolated(
        _TIMED.format(case="dk.load('bracket')", keywords="'exact'")
    )
    yield Figure(
        "`bracket`, exact",
        f"{seconds:.2f} s, {designs} designs",
        "under 1 s",
        seconds < 1 and proven,
    )
    (seconds, _, _, work), _ = isolated(
        _TIMED.format(case="dk.load('bracket')", keywords="preset='paper_400x100'")
    )
    what = "The paper's 400 × 100 run (it reports about 10 minutes)"
    yield Figure(what, f"{seconds:.1f} s, {work:,} evaluations", "under 10 s", seconds < 10)
    for name in ("bracket", "bracket_new_datums"):
        exact = dk.solve(name)
        whole = sum(
            dk.solve(name, "nsga2", seed=seed).coverage(exact) == 1 for seed in range(1, 31)
        )
        yield Figure(
            f"`{name}`: NSGA-II at its defaults finds the whole front",
            f"{whole} of 30 seeds",
            "9 of 10",
            whole >= 27,
        )
    dk.solve(generate(30, 5), effort=0.01)  # compiles
    (seconds, designs, _, _), peak = isolated(_TIMED.format(case="generate(30, 5)", keywords=""))
    measured = f"{seconds:.0f} s, {peak:.0f} MB, {designs} designs, not proven"
    yield Figure(
        "30 features on 5 lines, `auto`",
        measured,
        "under 60 s and 1 GB",
        seconds < 60 and peak < 1000,
    )
    yield from proofs()
    case = generate(12, 3, seed=4)
    fewer = case.replace(operations=case.tables["operations"].drop(index=[1, 9]))
    for algorithm in ("auto", "nsga2"):
        earlier = dk.solve(case, algorithm, progress=False)
        yield from warm_starts(earlier, {"12 features, two operations lost": fewer})


def proofs() -> Iterator[Figure]:
    """The seeds are not among those on which the search and its budget were tuned."""
    results = [dk.solve(generate(12, 3, seed=seed), time_limit=60) for seed in range(101, 106)]
    proven = sum(result.proven for result in results)
    seconds = ", ".join(f"{result.seconds:.0f}" for result in results)
    what = "12 features on 3 lines: `auto` proves the front"
    yield Figure(what, f"{proven} of 5 cases, in {seconds} s", "4 of 5, within 60 s", proven >= 4)
    code = _TIMED.format(case="generate(8, 3, seed=2)", keywords="")
    isolated(code, released=True)  # compiles
    (before, *_), (now, *_) = isolated(code, released=True)[0], isolated(code)[0]
    measured = f"{before / now:.0f} times as quick: {now:.1f} s against {before:.1f} s"
    yield Figure("8 features on 3 lines: `auto` against the last release", measured)
