"""Weights, limits, a demand, a target and the arrow keys, against `Result.pick`."""

import html
import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dfel_kit as dk
from dfel_kit.core.objective import Objective
from dfel_kit.core.picking import ranking
from dfel_kit.explorer.preference import Preference
from tests.explorer.handling import click, repeated, say, screen, traces

OBJECTIVES = (Objective("a", "A"), Objective("b", "B", maximise=True), Objective("c", "C"))
STATIONS = "station,time_s,mttf_h,mttr_h,machine_cost\nmill,60,5,0.5,50\nwash,50,4,0.5,20\n"


@pytest.fixture(scope="module")
def front():
    return dk.solve(dk.load(STATIONS, kind="serial_line", max_cost=80, buffer_cost=2), effort=0.1)


@pytest.fixture
def explorer(front):
    made = dk.explore(front)
    yield made
    made.close()


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(st.tuples(*[st.integers(0, 6)] * 3), min_size=1, max_size=8),
    st.tuples(*[st.sampled_from([0, 0.5, 1])] * 2),
)
def test_the_strip_names_the_winner_at_every_weight(rows, others):
    values, steps = np.array(rows, dtype=float), np.arange(1, 13) / 4
    weights = {"a": 1, "b": others[0], "c": others[1]}
    expected = [ranking(values, OBJECTIVES, weights | {"a": step})[0] for step in steps]
    assert Preference(OBJECTIVES, weights).winners(values, "a", steps).tolist() == expected


@pytest.mark.slow
def test_a_demand_chooses_the_cheapest_design_that_meets_it(explorer, front):
    slider = screen(explorer).choose.demand.fields["demand"]
    slider.value = demand = round(float(np.median(front.values[:, 1])))
    cheapest = min(cost for cost, rate in front.values if rate >= demand)
    assert explorer.selected.objectives["cost"] == cheapest
    assert repeated_choice(explorer, front) is explorer.selected


def repeated_choice(explorer, front):
    screen(explorer).about.tabs.widget.value = "python"
    code = screen(explorer).about.code.text
    exec(code[code.index("design = ") :], names := {"result": front})
    return names["design"]


def test_a_limit_is_typed_or_dragged_and_the_other_follows(explorer, front):
    choose = screen(explorer).choose
    choose.limit_boxes["cost"].value = "10,5"
    assert explorer.selected is front.pick(limits={"cost": 10.5})
    assert json.loads(screen(explorer).front.plot.spec)["limits"][0]["value"] == 10.5
    say(screen(explorer).front.plot, type="limit", name="cost", upper=True, value=4)
    assert choose.limit_boxes["cost"].value == "4"
    assert explorer.selected is front.pick(limits={"cost": 4})
    choose.limit_boxes["rate"].value = "1000"
    assert explorer.selected is None
    assert "No design keeps the limits" in screen(explorer).design.summary.value
    choose.limit_boxes["rate"].value = "<b>much"
    assert "&lt;b&gt;much" in choose.problem.value
    choose.reset.click()
    assert explorer.selected is front.pick()


def test_a_target_gives_the_nearest_design(explorer, front):
    screen(explorer).choose.target_boxes["cost"].value = "31"
    assert explorer.selected is front[abs(front.values[:, 0] - 31).argmin()]
    assert repeated_choice(explorer, front) is explorer.selected


def test_arrow_keys_step_along_the_front_and_stop_at_its_end(explorer, front):
    click(explorer, "Front", 1)
    for by, number in ((1, 2), (-1, 1), (-1, 0), (-1, 0)):
        say(screen(explorer).front.plot, type="step", by=by)
        assert explorer.selected is front[number]


def test_the_parallel_plot_marks_the_clicked_design(bracket_front):
    explorer = dk.explore(bracket_front)
    click(explorer, "Front", 4)
    screen(explorer).front.view.widget.value = "parallel"
    (lines,) = json.loads(screen(explorer).front.plot.spec)["data"]
    marked = np.array([axis["values"] for axis in lines["dimensions"]]).T[
        np.equal(lines["line"]["color"], 1)
    ]
    assert marked.mean(axis=0) == pytest.approx(bracket_front.values[4])
    explorer.close()


def test_a_front_of_one_design_says_so_and_shows_it():
    explorer = dk.explore("task,time\nonly,4\n")
    (design,) = explorer.run()
    assert (
        "One design" in screen(explorer).front.plot.spec
        and len(traces(explorer)["Front"]["x"]) == 1
    )
    assert explorer.selected is design is not None and repeated(explorer)["design"] == design
    explorer.close()


@pytest.mark.slow
def test_the_memo_is_on_the_design_that_was_clicked(bracket_front):
    explorer = dk.explore(bracket_front)
    click(explorer, "Front", 4)
    name, content = screen(explorer).about.file("Memo (.html)")
    assert name == "bracket_memo.html" and explorer.selected is not bracket_front.pick()
    code = html.unescape(
        re.sub(
            "<[^>]*>", "", content.decode().rpartition("design = ")[2].partition("result.plot")[0]
        )
    )
    assert eval(code, {"result": bracket_front}) is explorer.selected
    explorer.close()
