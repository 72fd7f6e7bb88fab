import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dfel_kit.models.multi_part_line import planted
from dfel_kit.models.multi_part_line.algorithms.cheapest_types import cheapest_types
from tests.models.multi_part_line.small_families import enumerated_front, small_family


def least_ratio(family):
    return cheapest_types(family).least_ratio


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


def test_free_machines_have_a_bound_of_nothing():
    case, _ = planted(8, 2, 2)
    assert least_ratio(case.replace(machines=case.tables["machines"].assign(cost=0)).data) == 0
