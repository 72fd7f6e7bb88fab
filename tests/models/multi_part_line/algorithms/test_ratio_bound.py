import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dfel_kit as dk
from dfel_kit.models.multi_part_line import planted
from dfel_kit.models.multi_part_line.algorithms.ratio_bound import least_ratio
from dfel_kit.models.multi_part_line.algorithms.relaxations import cheapest_allocation
from tests.models.multi_part_line.small_families import enumerated_front, small_family


@given(st.integers(0, 10**6), st.integers(1, 4))
def test_the_cut_is_the_cheapest_of_all_allocations(seed, stages):
    rng = np.random.default_rng(seed)
    costs = np.where(rng.random((5, stages)) < 0.25, np.inf, rng.uniform(0, 9, (5, stages)))
    costs[:, -1] = rng.uniform(0, 9, 5)  # so that some allocation exists
    arcs = np.argwhere(np.triu(rng.random((5, 5)) < 0.4, 1))
    every = np.array(list(itertools.product(range(stages), repeat=5)))
    valid = every[(every[:, arcs[:, 0]] <= every[:, arcs[:, 1]]).all(axis=1)]
    least = costs[np.arange(5), valid].sum(axis=1).min()
    assert least - 1e-8 < cheapest_allocation(costs, arcs) <= least + 1e-12


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.sampled_from([0, 15]), st.sampled_from(["separate", "shared"]))
def test_no_enumerated_line_is_under_the_bound(seed, handling, demands):
    case = small_family(seed, failing=False)
    case = case.replace(handling_time_s=handling, demands=demands, max_buffer=0)
    bound = least_ratio(case.data)
    assert all(0 < bound <= cost / rate * (1 + 1e-9) for cost, rate in enumerated_front(case))


@pytest.mark.parametrize("seed", range(3))
def test_a_perfect_line_that_never_fails_reaches_the_bound(seed):
    case, plan = planted(20, 2, 4, availability=1, seed=seed)
    case = case.replace(buffer_cost=0)
    ratio = case.evaluate(plan).details["ratio"]
    assert 0.999 * ratio < least_ratio(case.data) <= ratio


def test_parts_that_load_different_stages_cannot_both_fill_the_machines():
    """Each part has 90 s at one stage and 10 s at the other. At best one is made well."""
    tasks = [
        {"part": part, "task": way, "machine": "m", "time_s": seconds, "direction": way}
        for part, times in (("p", (90, 10)), ("q", (10, 90)))
        for way, seconds in zip("ab", times, strict=True)
    ]
    case = dk.load({
        "settings": {"kind": "multi_part_line", "max_machines": 10},
        "parts": [{"part": "p"}, {"part": "q"}],
        "stages": [{"stage": way, "directions": way} for way in "ab"],
        "machines": [{"machine": "m", "cost": 1}],
        "tasks": tasks,
    })  # fmt: skip
    # Nine machines and one make 360 of p and 40 of q. The hours' cost alone would allow 720.
    assert least_ratio(case.data) == pytest.approx(10 / 400, rel=1e-5)


def test_free_machines_have_a_bound_of_nothing():
    case, _ = planted(8, 2, 2)
    assert least_ratio(case.replace(machines=case.tables["machines"].assign(cost=0)).data) == 0
