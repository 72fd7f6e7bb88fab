"""What holds for every kind, with every algorithm."""

import json
import re
import subprocess
import sys
from dataclasses import replace

import openpyxl
import pytest

import dfel_kit as dk
from dfel_kit.plots.views import FRONT_VIEWS, draw
from tests.budgets import SMALLEST, small_budget

PAIRS = [(name, algorithm) for name in SMALLEST for algorithm in dk.load(name).model.algorithms]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "algorithm"), PAIRS)
def test_a_front_is_feasible_unbeaten_and_repeatable(tmp_path, name, algorithm):
    case = dk.load(name)
    result = dk.solve(case, algorithm, seed=2, **small_budget(case, algorithm))
    assert result.designs
    for design in result.designs[:: 1 + len(result) // 5]:
        assert case.evaluate(json.loads(json.dumps(design.plan))) == design
    points = result.values * [-1 if o.maximise else 1 for o in case.objectives]
    assert all((points <= point).all(axis=1).sum() == 1 for point in points)
    assert dk.load_result(result.save(tmp_path / "run.json")) == result
    assert dk.solve(case, algorithm, seed=2, **small_budget(case, algorithm)) == result


def marked_up(case):
    """The case with every identifier and text made to look like a formula and like HTML."""

    def mark(value):
        if isinstance(value, tuple):
            return [mark(item) for item in value]
        return None if value is None else f"=<b>{value}</b>"

    tables = case.tables
    for name, table in case.typed.items():
        for column in table.spec.columns if table else ():
            if (
                not column.numeric
                and not column.choices
                and column.name in tables[name]
                and column.name != "step"
            ):
                tables[name][column.name] = [mark(row.values.get(column.name)) for row in table]
    return dk.load(tables, title=mark("title"))


@pytest.mark.slow
@pytest.mark.parametrize("name", SMALLEST)
def test_users_text_stays_text(tmp_path, name):
    case = marked_up(dk.load(name))
    result = dk.solve(case, **small_budget(case, "auto"))
    subjects = {"case": case, "result": result, "design": result.pick()}
    pictures = [draw(view, subjects[view.of], {}) for view in case.model.views(case)]
    figures = [p.figure for p in pictures if p.figure] + [
        result.plot(view=view) for view in FRONT_VIEWS
    ]
    markup = [json.dumps(json.loads(figure.to_json())) for figure in figures]
    markup += [subject._repr_html_() for subject in subjects.values()]
    assert not [found for text in markup for found in re.findall(r".{30}=<b>.{30}", text)]
    assert sum("=&lt;b&gt;" in text for text in markup) >= 4
    book = openpyxl.load_workbook(result.save(tmp_path / "result.xlsx"))
    cells = [
        cell for sheet in book for row in sheet for cell in row if str(cell.value).startswith("=")
    ]
    assert {cell.data_type for cell in cells} == {"s"}
    assert dk.load(tmp_path / "result.xlsx") == dk.load(case.save(tmp_path / "csv")) == case
    assert not [
        path
        for path in (tmp_path / "csv").iterdir()
        if re.search(r'(?m)(^|,)"?=', path.read_text("utf-8-sig"))
    ]


@pytest.mark.parametrize("name", SMALLEST)
def test_each_slider_at_either_end_gives_a_case_or_our_error(name):
    case = dk.load(name)
    for control in case.model.controls(case):
        ends = list(control.options.values()) or [control.low, control.high]
        for value in [not control.value] if isinstance(control.value, bool) else ends:
            try:
                assert (
                    case.model.adjust(case, {control.name: value}) != case or value == control.value
                )
            except dk.CaseError as error:
                assert error.faults


def test_heavy_libraries_load_only_on_use():
    code = f"""
import sys, dfel_kit as dk
assert not {{"pandas", "numpy", "pydantic"}} & sys.modules.keys()
for name in {list(SMALLEST)}: dk.load(name)
print(sorted({{"numba", "ortools", "ipywidgets", "plotly", "pymoo"}} & sys.modules.keys()))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.slow
@pytest.mark.parametrize("name", SMALLEST)
def test_a_warm_start_is_judged_afresh_says_so_and_repeats(tmp_path, name):
    case = dk.load(name)
    budget = small_budget(case, "nsga2")
    old = dk.solve(case, "nsga2", **budget)
    # Objectives that no plan has, and a proof, must not reach the new result.
    false = [replace(d, objectives=dict.fromkeys(d.objectives, 0.0)) for d in old]
    start = replace(old, designs=tuple(false), proven=True)
    budget["generations"] = 2
    warm = dk.solve(case, "nsga2", seed=5, start_from=start, **budget)
    assert not warm.proven
    assert "warm start" in warm.summary
    assert all(case.evaluate(design) == design for design in warm.designs[:: 1 + len(warm) // 3])
    assert warm.hypervolume(old) >= 0.98 * old.hypervolume()
    saved = dk.load_result(warm.save(tmp_path / "run.json"))
    assert dk.solve(case, "nsga2", seed=5, start_from=saved.start_from, **budget) == warm
