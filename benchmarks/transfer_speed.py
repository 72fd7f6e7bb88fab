"""Transfer lines against the last release, and warm starts against cold ones."""

from collections.abc import Iterator

import dfel_kit as dk
from benchmarks.harness import ROOT, Figure, isolated
from benchmarks.warm_starts import share, warm_starts

TITLE = "Transfer lines: speed"
CASES = {
    "Block A": f"dk.load({str(ROOT / 'data' / 'engine_block_a')!r})",
    "Block D": f"dk.load({str(ROOT / 'data' / 'engine_block_d')!r})",
    "Synthetic, 50 operations": "generate(50, 4, seed=21)",
}
CHANGES = (("mttr_factor", 2), ("max_cost", 49), ("handling_time_s", 30), ("cv", 0.25))

TIMED = """
    import time
    import dfel_kit as dk
    from dfel_kit.models.transfer_line import generate
    small = generate(12, 3).replace(max_buffer=3)  # loads the kernels
    dk.solve(small, effort=0.05, progress=False)
    case, value = {case}, {{}}
    for algorithm in ("auto",):
        began, used = time.perf_counter(), time.process_time()
        front = dk.solve(case, algorithm, progress=False).values.tolist()
        value[algorithm] = time.perf_counter() - began, time.process_time() - used, front
"""


def measure() -> Iterator[Figure | str]:
    for name, case in CASES.items():
        old, new = (isolated(TIMED.format(case=case), released)[0] for released in (True, False))
        for algorithm, times, least, front, whose in (
            ("auto", 2, 0.995, old["auto"][2], "the release's"),
        ):
            (wall, used, _), (now, using, found) = old[algorithm], new[algorithm]
            shown = f"{wall / now:.1f} times ({now:.1f} s); {used / using:.1f} by processor time"
            what = f"{name}, `{algorithm}`"
            yield Figure(
                f"{what}: quicker than the release", shown, f"{times}", wall >= times * now
            )
            kept = share(found, front)
            what += f": share of {whose} hypervolume"
            yield Figure(what, f"{kept:.2%}", f"{least:.1%}", kept >= least)
    yield from _warm_starts()
    yield (
        "Seed 1, default parameters and compiled kernels. The release solves the same tables. A "
        "warm start begins from block A's front."
    )


def _warm_starts() -> Iterator[Figure]:
    block = dk.load("engine_block_a")
    for algorithm, changes in (("auto", CHANGES), ("nsga2", CHANGES[:2])):
        cases = {f"`{name}={value}`": block.replace(**{name: value}) for name, value in changes}
        yield from warm_starts(dk.solve(block, algorithm, progress=False), cases)
