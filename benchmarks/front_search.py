"""The shared front search against the last commit in which each kind had a search of its own."""

from collections.abc import Iterator

import numpy as np

from benchmarks.harness import Figure, isolated
from benchmarks.warm_starts import share

TITLE = "One search for lines with buffers"
BEFORE = "2946547"
SEEDS = (1, 2, 3)
CASES = {
    **{f"Block {block.upper()}": f"dk.load('engine_block_{block}')" for block in "abcd"},
    "60 operations, 4 stations": "tl.generate(seed=201)",
    "30 operations, 5 stations, 85% up": "tl.generate(30, 5, availability=0.85, seed=202)",
    "80 operations, 7 stations": "tl.generate(80, 7, seed=203)",
    "Cylinder heads": "dk.load('cylinder_heads')",
    "Other heads": "mp.generate(seed=204)",
    "3 heads": "mp.generate((60, 60, 56), seed=205).replace(max_machines=46)",
    "2 parts of 50 tasks, 7 stages": "mp.planted(50, 2, 7, availability=0.94, seed=206)[0]",
    "2 parts of 30 tasks, 4 stages": "mp.planted(30, 2, 4, seed=207)[0]",
}

TIMED = """
    import time
    import dfel_kit as dk
    from dfel_kit.models import multi_part_line as mp, transfer_line as tl
    for small in (tl.generate(12, 3), mp.planted(20, 2, 5)[0]):  # to load the kernels
        dk.solve(small, effort=0.02, progress=False)
    value = []
    for seed in {seeds}:
        case, used = {case}, time.process_time()
        front = dk.solve(case, seed=seed, progress=False).values.tolist()
        value.append((time.process_time() - used, front))
"""


def measure() -> Iterator[Figure | str]:
    for name, case in CASES.items():
        code = TIMED.format(case=case, seeds=SEEDS)
        old, new = isolated(code, released=True, release=BEFORE)[0], isolated(code)[0]
        kept = np.mean(
            [share(ours, theirs) for (_, ours), (_, theirs) in zip(new, old, strict=True)]
        )
        before, now = (np.mean([used for used, _ in runs]) for runs in (old, new))
        yield Figure(f"{name}: hypervolume", f"{kept:.1%}", "99.5%", kept >= 0.995)
        shown = f"{now / before:.2f} ({now:.1f} s against {before:.1f} s)"
        yield Figure(f"{name}: processor time", shown, "1", now <= before)
    yield (
        f"Each figure is `auto`'s, as a share of that of commit {BEFORE}, and the mean of the "
        f"seeds {SEEDS[0]} to {SEEDS[-1]}. The cases without a name are synthetic, and the "
        "search was not tuned on them. On the heads, another seed moves the hypervolume by a "
        "percent or two."
    )
