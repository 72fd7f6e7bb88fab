"""Modular lines: the paper's example, and proofs on large synthetic cases."""

from __future__ import annotations

from collections.abc import Iterator

import dfel_kit as dk
from benchmarks.harness import Figure, isolated
from benchmarks.warm_starts import warm_starts

TITLE = "Modular lines"
SEEDS = (1, 2, 3, 4, 5)
_CHEAPEST = """
    import time
    began = time.perf_counter()
    import dfel_kit as dk
    from dfel_kit.models.modular_line import generate
    result = dk.solve(generate(100, 200, seed={seed}), cheapest_only=True, progress=False)
    seconds = time.perf_counter() - began, time.process_time()
    value = result[0].objectives["cost"], result.bounds["cost"], *seconds
"""
# The bundled case, and others like it.
LIKE_IT = ('dk.load("modular_large")', *(f"generate(36, 110, seed={s})" for s in (11, 12, 13)))
_FRONTS = f"""
    import time
    import dfel_kit as dk
    from dfel_kit.models.modular_line import generate
    dk.solve(generate(10), progress=False)  # imports and compiling
    value = []
    for case in ({", ".join(LIKE_IT)}):
        began = time.process_time()
        result = dk.solve(case, progress=False)
        value.append((time.process_time() - began, result.proven, result.values.tolist()))
"""


def against_release() -> Iterator[Figure]:
    now, then = (isolated(_FRONTS, released=released)[0] for released in (False, True))
    for name, (seconds, proven, front), (before, _, old) in zip(LIKE_IT, now, then, strict=True):
        same = proven and front == old
        found = (
            f"{len(front)} designs, {'the same and proven' if same else 'NOT the same or proven'}"
        )
        yield Figure(
            f"`{name}`: the front by `auto`, against 26142bf",
            f"{before / seconds:.1f} times as quick ({seconds:.1f} s, was {before:.1f} s); {found}",
            "2 times, proven",
            same and before >= 2 * seconds,
        )


def cheapest(seed: int) -> Figure:
    (cost, bound, seconds, cpu), peak = isolated(_CHEAPEST.format(seed=seed))
    proof = "proven" if cost == bound else f"bound {bound:,.0f}"
    return Figure(
        f"100 operations, 200 blocks, seed {seed}: cheapest line",
        f"{cost:,.0f}, {proof}, {seconds:.0f} s ({cpu:.0f} s of CPU), {peak:,.0f} MB",
        "proven, < 60 s, < 2 GB",
        cost == bound and seconds < 60 and peak < 2000,
    )


def measure() -> Iterator[Figure | str]:
    paper = dk.solve("modular_family", progress=False)
    cost = paper[0].objectives["cost"]
    found = f"{cost:,.0f}, {'proven' if paper.proven else 'not proven'}"
    yield Figure("`modular_family`: least cost", found, "1,425", paper.proven and cost == 1425)
    yield from map(cheapest, SEEDS)
    exact = dk.solve("modular_large", progress=False)
    yield from against_release()
    smaller = exact.case.replace(station_cost=90, max_blocks_per_station=3)
    yield from warm_starts(exact, {"`modular_large` with cheaper, smaller stations": smaller})
    for algorithm in ("nsga2", "spea2", "gmoea"):
        result = dk.solve("modular_large", algorithm, progress=False)
        share = result.hypervolume(exact) / exact.hypervolume(exact)
        what = f"`modular_large`: hypervolume of `{algorithm}` against that front"
        yield Figure(what, f"{share:.1%}, {result.seconds:.1f} s")
    yield (
        "All but `modular_family` are synthetic. The large cases come from `generate(100, 200)`, "
        "and each is solved by `auto` with `cheapest_only=True` in a fresh process, on one core; "
        "the time includes the imports. The genetic algorithms run at their defaults, with seed 1. "
        "The ratios are of processor time, each release in a process of its own."
    )
