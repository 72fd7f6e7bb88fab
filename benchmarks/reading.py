"""Reading grows in step with the rows, and input past the limits is refused quickly."""

from __future__ import annotations

import contextlib
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import dfel_kit as dk
from benchmarks.harness import Figure, isolated
from dfel_kit.tables.limits import MAX_ROWS

TITLE = "Reading cases"
_BEFORE = "2946547"


def _chain(features: int) -> dk.Case:
    names = [f"F{number}" for number in range(features)]
    return dk.load(
        "bracket",
        features=pd.DataFrame({"feature": names, "type": "fm", "footprint": "L1 L2"}),
        precedence=pd.DataFrame({"before": names[:-1], "after": names[1:]}),
    )


def _seconds(path: Path) -> float:
    began = time.perf_counter()
    with contextlib.suppress(dk.CaseError):
        dk.load(path)
    return time.perf_counter() - began


def _peak(path: Path) -> int:
    tracemalloc.start()
    dk.load(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


_AGAINST_RELEASE = """
    import time
    import dfel_kit as dk

    def least(work):
        times = []
        for _ in range(5):
            began = time.process_time()
            work()
            times.append(time.process_time() - began)
        return min(times)

    cases = {name: dk.load(name) for name in ("engine_block_a", "cylinder_heads", "fms_20x200")}
    value = [
        least(lambda: [dk.load(name) for name in cases]),
        least(lambda: [case.replace(title="Changed") for case in cases.values()]),
    ]
"""


_LARGE = """
    import time, warnings
    import dfel_kit as dk

    warnings.simplefilter("ignore")
    dk.load("Task,Time\\na,1\\nb,2")  # imports
    rows = [f"{n};{n % 17 + 1.5};{f'{n - 2}, {n - 1}' * (n > 2)}" for n in range(1, 50_001)]
    value = []
    for header in ("Task;Time (s);Predecessors", "Vaihe;Kesto;Edeltäjät"):
        times = []
        for _ in range(3):
            began = time.process_time()
            dk.load("\\n".join([header, *rows]))
            times.append(time.process_time() - began)
        value.append(min(times))
"""


def _plain_seconds(tasks: int) -> float:
    """The headers are Finnish, so only the cells tell the columns apart."""
    rows = (f"{n};{n % 17 + 1.5};{f'{n - 2}, {n - 1}' * (n > 2)}" for n in range(1, tasks + 1))
    text = "\n".join(["Vaihe;Kesto;Edeltäjät", *rows])
    began = time.perf_counter()
    arcs = len(dk.load(text, confirm=True).typed["precedence"])
    assert arcs == 2 * (tasks - 2)
    return time.perf_counter() - began


def measure() -> Iterator[Figure | str]:
    yield "A chain of 2,000 features against one of 20,000 (40,000 rows). Memory is Python's peak."
    cases = _chain(2_000), _chain(20_000)
    with tempfile.TemporaryDirectory() as folder:
        for form, ending in (("CSV files", ""), ("Workbook", ".xlsx")):
            small, large = (
                case.save(Path(folder) / f"{n}{ending}") for n, case in enumerate(cases)
            )
            short, long = (min(_seconds(path) for _ in range(2)) for path in (small, large))
            slower, larger = long / short, _peak(large) / _peak(small)
            measured = f"{slower:.1f} times the time ({long:.1f} s), {larger:.1f} times the memory"
            yield Figure(
                f"{form}, ten times the rows", measured, "about 10", max(slower, larger) < 15
            )
        (Path(folder) / "0" / "precedence.csv").write_text(
            "before,after\n" + "F1,F2\n" * (MAX_ROWS + 1)
        )
        yield Figure(
            "Refusing a CSV file one row past the limit", f"{_seconds(Path(folder) / '0'):.1f} s"
        )
    short, long = _plain_seconds(10_000), _plain_seconds(100_000)
    measured = f"{long / short:.1f} times the time ({long:.1f} s)"
    yield Figure(
        "Unknown headers, 100,000 tasks against 10,000", measured, "about 10", long < 15 * short
    )
    now, then = (isolated(_LARGE, released, _BEFORE)[0] for released in (False, True))
    for headers, new, old in zip(("known", "unknown"), now, then, strict=True):
        measured = f"{new / old:.2f} times the time of {_BEFORE} ({new:.1f} s)"
        yield Figure(f"50,000 tasks under {headers} headers", measured, "1 or less", new <= old)
    now, then = (isolated(_AGAINST_RELEASE, released, _BEFORE)[0] for released in (False, True))
    for what, new, old in zip(("Loading", "Changing a setting of"), now, then, strict=True):
        measured = f"{new / old:.1f} times the time of {_BEFORE} ({1000 * new:.0f} ms)"
        yield Figure(f"{what} three bundled cases", measured, "under 2", new < 2 * old)
