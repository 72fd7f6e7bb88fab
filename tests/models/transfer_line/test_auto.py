import itertools

import numpy as np
import pytest

import dfel_kit as dk
from dfel_kit.models.transfer_line import performance, planted
from dfel_kit.throughput import Line, estimate, simulate
from tests.models.transfer_line.small import ARCS, MACHINES, OPERATIONS, SETUPS, small_case


def solve(case, **parameters):
    return dk.solve(case, progress=False, **{"effort": 0.1, **parameters})


def best_rate(result, cost):
    return result.pick(limits={"cost": cost}, rate=1).objectives["rate"]


def every_line():
    """Each valid choice of stations and allocation for the small case, as (types, loads)."""
    names, types = [row[0] for row in OPERATIONS], {row[0]: row[1:] for row in MACHINES}
    for length in (1, 2, 3):
        for route in itertools.product(SETUPS, repeat=length):
            for places in itertools.product(range(length), repeat=len(names)):
                at = dict(zip(names, places, strict=True))
                if (
                    len(set(places)) == length
                    and all(group in route[at[name]][3] for name, _, group in OPERATIONS)
                    and all(at[before] <= at[after] for before, after in ARCS)
                    and all(not setup[2] or at[setup[2]] < s for s, setup in enumerate(route))
                ):
                    loads = np.bincount(places, [row[1] for row in OPERATIONS])
                    yield tuple(types[setup[1]] for setup in route), tuple(loads)


RULES = [
    {},
    {"cv": 0.8},
    {"scrap": 0.1, "handling_time_s": 40},
    {"repairers": 1, "mttr_factor": 5, "repairs": "constant"},
]


@pytest.mark.slow
@pytest.mark.parametrize("rules", RULES, ids=str)
def test_matches_enumeration_and_stays_under_the_ceiling(rules):
    case = small_case(max_cost=45, **rules)
    costs, rates = solve(case, effort=0.3).values.T
    assert costs[0] == 20
    ceiling = case.model.guides(case)[0].values
    assert all(
        rates <= np.take(ceiling["rate"], np.searchsorted(ceiling["cost"], costs, "right") - 1)
    )
    rules = dict(rules)
    handling, slower = rules.pop("handling_time_s", 0), rules.pop("mttr_factor", 1)
    for types, loads in set(every_line()):
        prices, mttf, mttr = np.array(types).T
        for machines in itertools.product((1, 2), repeat=len(loads)):
            for buffers in itertools.product(range(3), repeat=len(loads) - 1):
                if (cost := prices @ machines + 0.5 * sum(buffers)) > 45:
                    continue
                line = Line(
                    np.add(loads, handling), machines, buffers, mttf, slower * mttr, **rules
                )
                found = rates[costs <= cost].max()
                if line.ceiling > found and estimate(line) > 0.98 * found:
                    assert simulate(line, precision=0.002).rate <= 1.005 * found, line


@pytest.fixture(scope="module")
def block_d():
    return solve(dk.load("engine_block_d").replace(max_cost=30.1), effort=0.6)


def test_beats_the_paper_on_block_d(block_d):
    assert best_rate(block_d, 27.05) >= 0.998 * 3.01
    assert best_rate(block_d, 30.10) >= 0.998 * 3.37


def test_reported_rates_are_honest_and_under_the_ceiling(block_d):
    ceiling = block_d.case.model.guides(block_d.case)[0].values
    assert ceiling["rate"][0] == pytest.approx(9 * 3600 / 10335.62 * 97.353 / 98.741)
    for design in block_d.designs[::8]:
        cost, rate = design.objectives.values()
        assert block_d.case.evaluate(design.plan) == design
        assert rate == pytest.approx(simulate(performance(design).line, seed=7).rate, rel=0.003)
        step = np.searchsorted(ceiling["cost"], cost, side="right") - 1
        assert 14000 / 4800 <= rate < ceiling["rate"][step]


def test_reaches_a_planted_line_of_unreliable_machines():
    case, plan = planted(40, 4, availability=0.9, seed=3)
    cost, rate = case.evaluate(plan).objectives.values()
    narrow = case.replace(max_cost=cost, demand_min_per_year=0.97 * rate * 4800)
    assert best_rate(solve(narrow, effort=0.3), cost) >= 0.995 * rate


@pytest.mark.slow
def test_reaches_a_planted_line_that_wins_only_with_enough_places():
    # Other machines win with 12 places, the planted ones win with 30, and the plan has 20.
    case, plan = planted(20, 5, availability=0.9)
    cost, rate = case.evaluate(plan).objectives.values()
    assert best_rate(solve(case, effort=1), cost) >= 0.997 * rate


def test_without_a_budget_the_front_ends_with_the_count_that_meets_the_demand():
    table = solve(small_case(demand_min_per_year=72_000, demand_max_per_year=140_000)).table
    assert table["parts_per_year"].min() >= 72_000
    enough = table[table["parts_per_year"] >= 140_000]
    assert set(enough["machine_cost"]) == {table["machine_cost"].max()}


def test_one_free_operation_and_no_limits():
    unset = dict.fromkeys(["max_stations", "max_machines_per_station", "buffer_cost"])
    case = small_case([("cut", 60, "top")], [], SETUPS[:1], [("basic", 2, None, None)], **unset)
    assert solve(case).values == pytest.approx(np.outer(range(1, 9), [2, 60]))


@pytest.mark.parametrize("algorithm", ["auto", "nsga2"])
@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"max_stations": 1}, "max_stations is 1"),
        ({"max_cost": 15}, "costs at least 20"),
        ({"max_cost": 30, "demand_min_per_year": 2e5}, "can make more than 124,019"),
        ({"demand_min_per_year": 1e6}, "3 stations of 2 machines"),
        ({"demand_min_per_year": 1e5, "repairers": 1, "mttr_factor": 20}, "no more than 90,947"),
    ],
)
def test_an_empty_front_says_why(settings, reason, algorithm):
    budget = {"effort": 0.02} if algorithm == "auto" else {"population": 6, "generations": 2}
    with pytest.warns(UserWarning, match=reason):
        assert not dk.solve(small_case(**settings), algorithm, progress=False, **budget).designs


def test_a_search_that_ran_out_of_time_does_not_blame_the_data():
    case = dk.load("engine_block_d").replace(max_cost=27.1, demand_min_per_year=14_400)
    result = dk.start(case, "nsga2", population=4, time_limit=1e-6).advance()
    assert (len(result), result.status) == (0, "time_limit")
    assert not any("max_cost" in note or "demand" in note for note in result.notes)


def test_stopping_and_the_number_of_cores_change_nothing(monkeypatch):
    case = small_case(max_cost=33)
    whole = solve(case)
    monkeypatch.setattr("dfel_kit.compiled.cores", lambda: 1)
    run = dk.start(case, effort=0.1)
    early = run.advance(lambda progress: len(progress.front) > 0)
    assert (early.status, len(early) > 0) == ("stopped", True)
    assert run.advance().designs == whole.designs
    assert run.advance().hypervolume(whole) >= 0.999 * whole.hypervolume()
