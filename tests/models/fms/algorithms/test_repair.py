import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dfel_kit as dk
from dfel_kit.core.indicators import scaled_hypervolume
from dfel_kit.models.fms import generate

shapes = st.tuples(
    st.integers(0, 10_000), st.lists(st.integers(1, 3), min_size=1, max_size=2), st.integers(1, 4)
)


@settings(max_examples=20)
@given(shapes, shapes)
def test_a_design_of_any_case_is_repaired_and_one_of_the_same_case_is_kept(fms_tables, one, other):
    first, new = dk.solve(fms_tables(*one)), dk.load(fms_tables(*other))
    for design in first.designs[:4]:
        assert new.evaluate(new.model.repair(new, design)).violations == ()
        assert first.case.model.repair(first.case, design) == design.plan
    warm = dk.solve(new, start_from=first)
    assert np.array_equal(warm.values, dk.solve(new).values)


@pytest.fixture(scope="module")
def fronts():
    case = generate(10, 50, seed=2)
    return [dk.solve(each, effort=0.2) for each in (case, case.replace(out_of_service="4"))]


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["auto", "nsga2", "spea2", "gmoea", "spea"])
@pytest.mark.parametrize("order", [1, -1], ids=["breaks down", "comes back"])
def test_the_first_front_shown_is_nearly_as_good_as_a_cold_run(fronts, algorithm, order):
    first, cold = fronts[::order]
    budget = {"effort": 0.02} if algorithm == "auto" else {"population": 10, "generations": 1}
    steps = []
    warm = dk.solve(cold.case, algorithm, start_from=first, callback=steps.append, **budget)
    box = cold.values.min(axis=0), cold.values.max(axis=0)
    early, late, whole = (
        scaled_hypervolume(values, *box) for values in (steps[0].front, warm.values, cold.values)
    )
    assert min(early, late) > 0.9 * whole
    assert not warm.proven


def test_a_plan_is_encoded_exactly(fronts):
    case, plan = fronts[1].case, fronts[1].designs[3].plan
    genome = case.model.genome(case, case.model.genetic_options())
    assert genome.plan(genome.encode(plan)) == plan
