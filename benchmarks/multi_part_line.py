"""Families of parts: early fronts, warm starts, and fronts against known ones."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import dfel_kit as dk
from benchmarks.harness import Figure, isolated
from benchmarks.warm_starts import share, warm_starts, watched
from dfel_kit.models.multi_part_line import best_ratio, performance, planted, with_demand
from dfel_kit.throughput import simulate
from tests.models.multi_part_line.small_families import enumerated_front, shortfall, small_family

TITLE = "Multi-part lines"
HEADS = "dk.load('cylinder_heads')"
FAMILIES = {
    "Other heads": "generate((84, 80), seed=12)",
    "3 heads": "generate((60, 60, 56), seed=13).replace(max_machines=46)",
    "2 parts of 50 tasks": "planted(50, 2, 7, availability=0.94, seed=15)[0]",
}
DISTURBED = (("cv", 0.25), ("scrap", 0.01), ("repairers", 1))
# Tasks a part, parts, stages, availability, and the demand as a share of the planted ceiling.
PLANTED = ((20, 2, 4, 0.9, 0.5), (60, 2, 8, 0.98, 0.7), (30, 3, 5, 0.95, 0.7))

TIMED = """
    import time
    import dfel_kit as dk
    from dfel_kit.models.multi_part_line import generate, planted
    small = planted(8, 1, 2)[0]  # to load the kernels
    dk.solve(small, effort=0.01, progress=False)
    case, seen = {case}, []
    began, used = time.perf_counter(), time.process_time()
    def watch(now):
        seen.append((time.perf_counter() - began, now.front))
    result = dk.solve(case, progress=False, callback=watch, time_limit={limit})
    seconds, used = time.perf_counter() - began, time.process_time() - used
    early = [[], *(front.tolist() for moment, front in seen if moment <= seconds / 4)][-1]
    value = seconds, used, result.values.tolist(), early
"""


@dataclass(frozen=True)
class Timed:
    seconds: float
    processor: float
    front: list
    early: list  # the front that was shown after a quarter of the time
    peak: float


def measure() -> Iterator[Figure | str]:
    yield from _speed("Cylinder heads", HEADS)
    for name, case in FAMILIES.items():
        yield from _speed(name, case)
    large = _timed("generate((840, 800))")
    shown, met = f"{large.seconds:.0f} s; {large.peak:.0f} MB", large.seconds < 300
    yield Figure("840 and 800 tasks: the front; memory", shown, "300 s", met and bool(large.front))
    yield from _small()
    yield from _planted()
    result = dk.solve("cylinder_heads", progress=False)
    changed = _what_ifs(result.case)
    yield from warm_starts(result, changed)
    for name, case in changed.items():
        _, _, seen = watched(case, "auto", result)
        first = next((at for at, front in seen if len(front)), np.inf)
        yield Figure(f"Warm `auto`, {name}: first front", f"{first:.2f} s", "0.5 s", first < 0.5)
    yield from _disturbed(changed["a demand of 30"])
    yield from _ratios(result)
    yield (
        "All tasks are synthetic, so none of this is a comparison with the paper's own line (7,310 "
        "k$ for 71.328 parts/h, found in 66 minutes on a PC of 2004). Settings are the defaults, "
        "and the seed is 1. On the cylinder heads another seed moves the hypervolume by a percent "
        "or two. Times are from the call of `solve`, with the kernels loaded. A front that is "
        "shown during a run has estimated rates, which are a little too high. The enumeration "
        "tries every line of two parts, up to three stages and five machines, and its simulations "
        "have a noise of their own, up to 0.2%. Ratios are in k$ for each part an hour. The "
        "search was not tuned on the three families after "
        "the cylinder heads."
    )


def _timed(case: str, limit: float | None = None) -> Timed:
    values, peak = isolated(TIMED.format(case=case, limit=limit))
    return Timed(*values, peak)


def _at_least(what: str, found: float, least: float) -> Figure:
    return Figure(what, f"{found:.1%}", f"{100 * least:g}%", found >= least)


def _speed(name: str, case: str) -> Iterator[Figure]:
    new = _timed(case)
    yield Figure(f"{name}: `auto`", f"{new.seconds:.1f} s ({new.processor:.1f} s of processor)")
    yield _at_least(f"{name}: after a quarter of the time", share(new.early, new.front), 0.95)
    stopped = share(_timed(case, limit=new.seconds / 4).front, new.front)
    yield Figure(f"{name}: stopped at that moment, and simulated", f"{stopped:.1%}")


def _what_ifs(case: dk.Case) -> dict[str, dk.Case]:
    return {
        "a demand of 30": with_demand(case, {"left": 30, "right": 30}),
        "longer repairs": case.replace(mttr_factor=1.5, max_machines=45),
        "20 s of handling": case.replace(handling_time_s=20, max_machines=46),
    }


def _disturbed(case: dk.Case) -> Iterator[Figure]:
    for name, value in DISTURBED:
        result = dk.solve(case.replace(**{name: value}), progress=False)
        what = f"Cylinder heads with a demand of 30 and `{name}={value}`"
        yield Figure(what, f"{result.seconds:.0f} s, {len(result)} designs")


def _small() -> Iterator[Figure]:
    for failing, seeds, most in ((False, range(100, 104), 1e-9), (True, range(104, 108), 0.003)):
        cases = [small_family(seed, failing) for seed in seeds]
        pairs = [(dk.solve(case, progress=False), enumerated_front(case)) for case in cases]
        worst = max(shortfall(*pair) for pair in pairs)
        what = f"{len(cases)} small families, machines that {'fail' if failing else 'never fail'}"
        shown = f"{worst:.2%} at worst, over {sum(len(front) for _, front in pairs)} points"
        target = "0.3%" if failing else "0"
        yield Figure(f"{what}: rate under the enumerated front", shown, target, worst <= most)


def _planted() -> Iterator[Figure]:
    for seed, (tasks, parts, stages, up, demand) in enumerate(PLANTED, 100):
        case, plan = planted(tasks, parts, stages, availability=up, demand=demand, seed=seed)
        cost, rate = case.evaluate(plan).objectives.values()
        reached = 1 - shortfall(dk.solve(case, progress=False), [(cost, rate)])
        what = f"Planted: {parts} parts of {tasks} tasks, {stages} stages, about {up:.0%} up"
        yield _at_least(f"{what}: share of its rate", reached, 0.99)


def _ratios(result: dk.Result) -> Iterator[Figure]:
    bred = dk.solve(result.case, "ratio_ga", progress=False)
    ours, theirs = (best_ratio(each).details["ratio"] for each in (result, bred))
    what = "Cylinder heads: best ratio of `auto`; of `ratio_ga`"
    yield Figure(what, f"{ours:.2f}; {theirs:.2f}", "no higher", ours <= theirs)

    lines = [found for design in result.designs[::3] for found in performance(design).values()]
    long = np.array([simulate(each.line, parts=65_536, seed=2024).rate for each in lines])
    error = np.abs([each.rate for each in lines] / long - 1).max()
    what = "Every third design of that front, simulated again: worst error; least rate"
    met = error <= 0.003 and long.min() >= 35
    yield Figure(what, f"{error:.2%}; {long.min():.2f} parts/h", "0.3%; 35", met)
