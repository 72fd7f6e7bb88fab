"""Each paper's notebook runs small, and its recorded figures agree with something independent."""

import itertools
import operator
import re
import statistics

import nbformat
import pytest

import dfel_kit as dk
from dfel_kit.lab import copy_notebooks
from dfel_kit.models import modular_line, multi_part_line, transfer_line
from tests.models.existing_lines.test_exact import FRONTS
from tests.models.modular_line.enumeration import enumerated_front
from tests.notebooks.expected import raw_of
from tests.notebooks.running import NOTEBOOKS, run_notebook
from tests.throughput.simpy_line import SimPyLine

pytestmark = pytest.mark.slow

PAPERS = ("existing_lines", "fms", "modular_line", "multi_part_line", "transfer_line")


@pytest.fixture
def run(tmp_path):
    """From where `dfel lab` sets the notebooks out."""
    copy_notebooks(tmp_path)
    return lambda name: run_notebook(tmp_path / "papers" / f"{name}.ipynb", tmp_path, small=True)


def covered(points, by):
    hits = (any(all(map(operator.le, one, point)) for one in by) for point in points)
    return sum(hits) / len(points)


@pytest.mark.parametrize("name", PAPERS)
def test_it_imports_only_what_the_manual_names(name):
    cells = nbformat.read(NOTEBOOKS / "papers" / f"{name}.ipynb", 4).cells
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    reference = (NOTEBOOKS.parent / "docs/reference/api.md").read_text("utf-8").split()
    for module, member in re.findall(r"from (dfel_kit\S*) import (\w+)", code):
        assert module in reference or f"{module}.{member}" in reference
    assert not re.search(r"\b(benchmarks|tests)\b|\.(data|model)\b|\._", code)


def test_the_bracket_paper(run):
    recorded = run("existing_lines")
    for name, front in FRONTS.items():
        sums = sorted(
            (new, 7 + switches / 4, round(stock / 2, 9)) for new, switches, stock in front
        )
        assert recorded["pooled"][name, "paper's runs", "after"] == sums
        before, after = (recorded["pooled"][name, "short runs", s] for s in ("before", "after"))
        assert covered(before, by=after) == covered(after, by=sums) == 1
    short = [points for key, points in recorded["pooled"].items() if key[1] == "short runs"]
    assert short[::2] != short[1::2]  # "before" is taken ahead of the local search
    assert recorded["scaled"] == [[1, 0, 0], [0.4, 0.5, 0], [0.2, 1, 0], [0, 1, 1]]  # Table 6
    assert recorded["beaten"] == 2  # solutions 3 and 4, by (1, 2, 2.0625)


def test_the_fms_paper(run):
    recorded = run("fms")
    design = dk.load("fms_20x200").evaluate(recorded["plan"])
    assert list(design.objectives.values()) == pytest.approx(recorded["objectives"])
    merged = {}
    for name, fronts in recorded["fronts"].items():
        points = set(map(tuple, itertools.chain(*fronts)))
        merged[name] = [point for point in points if not covered([point], by=points - {point})]
    assert recorded["coverage"] == pytest.approx(
        {
            f"C({a}, {b})": covered(merged[b], merged[a])
            for a, b in itertools.permutations(merged, 2)
        }
    )


def test_the_modular_paper(run):
    recorded = run("modular_line")
    assert list(recorded["example"].values()) == [1425, 1425]
    assert recorded["line"] == [["B1"], ["B9", "B12"]]
    assert recorded["steps"][1::3] == ["B3, B5, B6, B7, B10", "B2, B4, B8, B11"]
    assert list(recorded["ring"].values()) == [5 + 12 + 2 * 6 + 10, 5 + 2 * 20 + 10 + 10]
    smallest = [row for row in recorded["families"] if row[0] == 8]
    assert len(smallest) == 4
    for _, seed, cost in smallest:
        assert cost == enumerated_front(raw_of(modular_line.generate(8, seed=int(seed))))[0][0]


def test_the_multi_part_paper(run):
    recorded, case = run("multi_part_line"), dk.load("cylinder_heads")
    machines, places, cost, rate, ratio = recorded["table"][1]
    prices = {"101": 200, "102": 160, "103": 180, "104": 225, "105": 140}  # the paper's Table 2
    stations = recorded["plan"]["stations"]
    assert machines == sum(station["machines"] for station in stations) <= 43
    assert places == sum(station["buffer"] for station in stations)
    bought = sum(prices[station["machine"]] * station["machines"] for station in stations)
    assert cost == bought + places * case.settings.buffer_cost
    parts = multi_part_line.performance(case.evaluate(recorded["plan"])).values()
    assert rate == pytest.approx(sum(SimPyLine(part.line).run(150) for part in parts), rel=0.02)
    assert ratio == pytest.approx(cost / rate)


def test_the_engine_paper(run):
    recorded = run("transfer_line")
    new, old = (
        [[(cost, -rate) for cost, rate in front] for front in fronts]
        for fronts in recorded["fronts"].values()
    )
    shares = [
        100 * statistics.mean(covered(other, by=one) for one in first for other in second)
        for first, second in ((new, old), (old, new))
    ]
    assert recorded["coverage"] == pytest.approx(shares)
    assert recorded["published"] == [78.71, 14.05]
    assert recorded["simulated"]["with heuristics"] < recorded["simulated"]["without"] == 1
    line = transfer_line.performance(dk.load("engine_block_a").evaluate(recorded["plan"])).line
    assert -new[0][0][1] == pytest.approx(SimPyLine(line).run(1500), rel=0.02)
