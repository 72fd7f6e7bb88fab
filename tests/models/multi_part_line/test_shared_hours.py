import numpy as np
import pytest

import dfel_kit as dk
from dfel_kit.models.multi_part_line import performance, with_demand
from dfel_kit.plots.views import draw
from tests.models.multi_part_line.small_families import enumerated_front, shortfall, small_family


def batched(case, batch=200, changeover_h=0.5, **changes):
    parts = case.tables["parts"].assign(batch=batch, changeover_h=changeover_h)
    return case.replace(parts=parts, **changes)


def test_the_papers_reading_says_how_many_hours_all_demands_need(pair, plan):
    design = pair.evaluate(plan)
    assert design.details["line_time"] == pytest.approx(30 / 48 + 50 / 60)
    assert "146% of its hours" in design.explain() and "no output" in design.explain()
    result = dk.start(pair).advance()
    assert "no output" in result.notes[0]
    assert f"{result.table['line_time'].max():.0%} of the line's hours" in result.notes[1]


def test_shared_hours_by_hand(pair, plan):
    case = batched(with_demand(pair, {"p": 12, "q": 30}), demands="shared")
    design, line_time = case.evaluate(plan), 12 / 48 + 30 / 60 + 42 * 0.5 / 200
    assert design.feasible
    assert design.details["line_time"] == pytest.approx(line_time)
    assert design.objectives["rate"] == pytest.approx(42 / line_time)
    assert [bar.x[0] for bar in design.plot("hours").data[:3]] == pytest.approx([0.25, 0.5, 0.105])
    assert batched(case, batch=80).evaluate(plan).violations == (
        "All demands together need 101.25% of the line's hours.",
    )
    views = [
        view for view in case.model.views(case) if view.of == "design" and view.name != "improve"
    ]
    assert all(draw(view, design, {}).figure.data for view in views)


def test_what_shared_hours_cannot_use_is_refused_or_noted(pair):
    with pytest.raises(dk.CaseError, match="Give the parts a demand_per_hour"):
        with_demand(pair, {"p": 0, "q": 0}).replace(demands="shared")
    with pytest.raises(dk.CaseError, match="row 2, batch: is empty"):
        batched(pair, batch=None, demands="shared")
    assert "changeover is not counted" in dk.start(batched(pair, batch=None)).advance().notes[0]
    idle = with_demand(pair, {"p": 0}).replace(demands="shared")
    assert '"p" has no demand' in dk.start(idle).advance().notes[0]
    result = dk.start(batched(pair, batch=20, demands="shared")).advance()
    assert result.proven and "changeovers alone need 200% of the line's hours" in result.notes[0]


def test_the_most_that_shared_hours_can_make_can_be_asked_for(pair):
    case = with_demand(pair, {"p": 90, "q": 150}).replace(demands="shared")
    first, *_, most = dk.start(case).advance().notes
    assert "All demands together need at least 7 machines" in first
    share = float(most.split("%")[0].split()[-1]) / 100
    assert dk.start(with_demand(case, {"p": 90 * share, "q": 150 * share})).advance().designs
    assert not dk.start(with_demand(case, {"p": 92 * share, "q": 153 * share})).advance().designs


def _bounds_hold(result, front):
    costs, rates = np.array(front).T
    assert result.bounds["cost"] <= costs[0]
    assert result.bounds["rate"] >= rates[-1]
    assert result.bounds["ratio"] <= (costs / rates).min()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("demands", "handling"), [("shared", 0), ("shared", 25), ("separate", 60)])
def test_the_exact_front_with_shared_hours_and_handling(seed, demands, handling):
    case = small_family(seed, failing=False).replace(max_buffer=0, max_machines=6)
    case = batched(case, demands=demands, handling_time_s=handling)
    result, front = dk.start(case).advance(), enumerated_front(case)
    assert result.proven
    assert result.values == pytest.approx(np.array(front))
    _bounds_hold(result, front)


def _with_deviations(case):
    tasks = case.tables["tasks"]
    return case.replace(tasks=tasks.assign(time_sd_s=tasks["time_s"] * (tasks.index % 3) / 4))


@pytest.mark.parametrize(
    "change",
    [
        lambda _: _with_deviations(small_family(1, failing=False)),
        lambda _: small_family(1, failing=False).replace(cv=0.3, handling_time_s=10),
        lambda case: case.replace(scrap=0.05),
        lambda case: batched(case, repairers=1, repairs="constant", demands="shared"),
    ],
    ids=["time_sd", "cv", "scrap", "crew"],
)
def test_random_lines_match_enumeration(change):
    case = change(with_demand(small_family(1), {"p": 8, "q": 12})).replace(
        max_machines=4, max_buffer=1
    )
    result, front = dk.start(case, effort=0.1).advance(), enumerated_front(case)
    assert not result.proven
    assert shortfall(result, front) < 0.005
    _bounds_hold(result, front)


@pytest.mark.parametrize("algorithm", ["ratio_ga", "nsga2", "spea2", "gmoea", "spea"])
def test_every_algorithm_searches_under_all_settings(algorithm):
    case = with_demand(small_family(1), {"p": 8, "q": 12})
    case = batched(_with_deviations(case), demands="shared", max_machines=4)
    case = case.replace(cv=0.1, scrap=0.02, repairers=1, handling_time_s=9, max_buffer=0)
    run = dk.start(case, algorithm, population=16, generations=4)
    seen = []
    result = run.advance(lambda now: seen.append(now.front))
    assert result.table["line_time"].max() <= 1
    assert seen[-1][:, 1].max() == pytest.approx(result.values[:, 1].max(), rel=0.015)


def test_deviations_add_as_variances_and_descriptions_are_shown(pair, plan):
    tasks = pair.tables["tasks"].assign(time_sd_s=[30, 1, 40, 1, None, None, None])
    tasks["description"] = [None, "<b>Mill</b>", *[None] * 5]
    design = pair.replace(tasks=tasks, handling_time_s=50, cv=0.1).evaluate(plan)
    lines = {name: each.line for name, each in performance(design).items()}
    assert lines["p"].cv == pytest.approx([50 / 200, 0.1])
    assert lines["q"].load_s.tolist() == [170, 0]
    assert design.table["description"].tolist() == ["<b>Mill</b>", "", "", ""]
    for view, trace in (("loads", 0), ("precedence", 1)):
        assert "&lt;b&gt;Mill" in design.plot(view).data[trace].hovertext[0]
    names = {control.name for control in pair.model.controls(pair)}
    assert names >= {"cv", "scrap", "repairers", "handling_time_s", "repairs", "demands"}
