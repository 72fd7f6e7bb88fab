import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dfel_kit as dk
from dfel_kit.models.multi_part_line import best_ratio, performance, planted, with_demand
from dfel_kit.models.multi_part_line.algorithms.moves import FamilyMoves
from dfel_kit.models.multi_part_line.algorithms.space import FamilySpace
from dfel_kit.models.multi_part_line.algorithms.walk.walker import Walker
from dfel_kit.throughput import simulate
from tests.models.multi_part_line.small_families import enumerated_front, shortfall, small_family


def solve(case, algorithm="auto", **options):
    return dk.start(case, algorithm, **options).advance()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_auto_finds_the_enumerated_front_where_nothing_fails(seed):
    case = small_family(seed, failing=False).replace(max_buffer=0, max_machines=8)
    result, front = solve(case), np.array(enumerated_front(case))
    assert result.proven
    assert result.values == pytest.approx(front)
    assert result.bounds["cost"] <= front[0, 0]
    assert result.bounds["rate"] >= front[-1, 1]
    assert result.bounds["ratio"] <= (front[:, 0] / front[:, 1]).min()


@pytest.mark.parametrize("seed", [1, 3])
def test_auto_matches_enumeration_with_failures(seed):
    case = small_family(seed)
    result, front = solve(case, effort=0.5), enumerated_front(case)
    assert result[0].objectives["cost"] == front[0][0]
    assert shortfall(result, front) < 0.003


def test_a_front_is_proven_only_if_nothing_fails_and_a_limit_ends_it(pair):
    assert solve(pair).proven
    assert not solve(pair.replace(max_cost=None, max_machines=None)).proven
    assert not solve(small_family(2), effort=0.05).proven


def test_auto_reaches_a_planted_line():
    case, plan = planted(16, 3, 4, demand=0.9, availability=0.98, seed=2)
    cost, rate = case.evaluate(plan).objectives.values()
    result = solve(case.replace(max_cost=cost), effort=0.4)
    assert shortfall(result, [(cost, rate)]) < 0.01
    for part in case.data.parts:
        assert simulate(performance(result[0])[part.name].line, seed=5).rate >= part.demand


def test_a_demand_within_the_estimates_doubt_is_settled_by_simulation():
    case = small_family(1)
    design = solve(case, effort=0.2)[-1]
    low, rate = design.details["intervals"]["p"][0], design.details["rates"]["p"]
    assert solve(with_demand(case, {"p": low}), effort=0.2)[-1].objectives == design.objectives
    harder = solve(with_demand(case, {"p": rate * 1.002}), effort=0.2)
    assert all(each.details["intervals"]["p"][0] >= rate * 1.002 for each in harder)
    assert design.plan not in [each.plan for each in harder]


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.integers(1, 4), st.integers(0, 4), st.floats(0.4, 1))
def test_every_move_keeps_every_rule(seed, stages, least_buffer, budget):
    case, _ = planted(10, 2, stages, seed=seed)
    case = case.replace(
        max_cost=budget * case.settings.max_cost,
        min_buffer=least_buffer,
        max_machines_per_station=4,
    )
    space, buffers = FamilySpace(case.data), np.full(stages - 1, 7)
    moves, walker = FamilyMoves(space, seed), Walker(space)
    for start in filter(None, [moves.smallest(), moves.fresh(buffers)]):
        trail = walker.walk(start, buffers, [start] * (seed % 2), 25, seed)
        walked = [trail.candidate(row) for row in range(len(trail.costs))]
        for line in (start, *walked, moves.evened(start)):
            assert case.check(line.plan())[1] == ()


def test_unmet_demand_gets_the_reason_and_the_most_that_can_be_made(pair):
    result = solve(with_demand(pair, {"q": 400}))
    assert result.proven
    assert (
        '400 parts/h of "q" need at least 9 machines, and max_machines allows 6' in result.notes[0]
    )
    # Within 100, four quick machines at the first stage make 180, and five slow ones only 150.
    assert '180 parts/h of "q", or 45% of the demand' in result.notes[-1]
    assert solve(with_demand(pair, {"q": 180}), effort=0.1).designs


def test_a_limit_that_only_the_search_reveals_is_named(pair):
    result = solve(with_demand(pair, {"q": 190}), effort=0.1)
    assert re.search(r'budget \(max_cost, 100\).*Part "q".*stage is "in"', result.notes[0])


@pytest.mark.parametrize("algorithm", ["auto", "ratio_ga", "nsga2"])
def test_limits_that_leave_no_line(pair, algorithm):
    small = {"effort": 0.1} if algorithm == "auto" else {"population": 6, "generations": 2}
    tasks = pair.tables["tasks"].query("not (part == 'q' and machine == 'slow')")
    tasks = tasks.query("not (part == 'p' and task == 'a' and machine == 'quick')")
    for changes, words in (
        ({"max_machines": 1}, "2 stages need at least 2 machines"),
        ({"max_cost": 15}, "costs at least 20"),
        ({"max_cost": 25}, "within the budget, whatever the demand"),
        ({"tasks": tasks}, "No choice of one machine type a stage gives"),
    ):
        assert words in " ".join(solve(pair.replace(**changes), algorithm, **small).notes)


def test_without_limits_or_prices_the_front_ends(pair):
    open_ended = pair.replace(max_cost=None, max_machines=None)
    assert len(solve(open_ended, effort=0.1)) > 2
    free = open_ended.replace(machines=pair.tables["machines"].assign(cost=0), buffer_cost=0)
    assert solve(free, effort=0.1).values[:, 0].tolist() == [0]


def test_the_best_ratio_is_marked_and_a_run_goes_on(pair):
    run = dk.start(small_family(2), effort=0.05)
    first, second = run.advance(), run.advance()
    assert second.evaluations > first.evaluations
    assert shortfall(second, first.values) < 0.003
    [marked] = pair.model.marks(second)["Best ratio"]
    assert marked == (second.values[:, 0] / second.values[:, 1]).argmin()
    assert second[marked] is best_ratio(second)
