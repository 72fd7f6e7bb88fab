"""`nsga2` and `spea2` are pymoo's, with steps that need less memory and give the same result."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.spea2 import SPEA2, SPEA2Survival
from pymoo.core.population import Population
from pymoo.optimize import minimize

import dfel_kit as dk
from dfel_kit.search.spea2 import LeanSurvival


def population(points):
    return Population.new(X=np.arange(len(points))[:, None], F=points)


@settings(max_examples=60)
@given(st.integers(0, 999), st.integers(2, 4), st.booleans(), st.floats(0, 1))
def test_survival_equals_pymoos(seed, objectives, flat, share):
    rng, ours, theirs = np.random.default_rng(seed), LeanSurvival(), SPEA2Survival(normalize=True)
    for _ in range(2):  # the second generation is scaled by what the first has seen
        points = rng.random((20, objectives))
        if flat:  # none dominates another
            points[:, 0] = -points[:, 1:].sum(axis=1)
        points = points[rng.integers(20, size=40)]  # many are equal
        count = max(1, int(share * len(points)))
        kept, stay = (
            each._do(None, population(points), n_survive=count) for each in (theirs, ours)
        )
        assert stay.get("X").tolist() == kept.get("X").tolist()
        assert np.sort(stay.get("SPEA_F")) == pytest.approx(np.sort(kept.get("SPEA_F")))


@pytest.mark.parametrize(("name", "theirs"), [("nsga2", NSGA2), ("spea2", SPEA2)])
def test_a_whole_run_ends_on_pymoos_population(name, theirs):
    case, seen = dk.load("fms_20x100"), []
    problem = dk.pymoo_problem(case)
    found = minimize(problem, theirs(20, **problem.operators), ("n_gen", 8), seed=3)
    dk.solve(case, name, population=20, generations=8, seed=3, callback=seen.append)
    assert seen[-1].population == pytest.approx(found.pop.get("F"))


def test_spea2_holds_no_table_of_all_pairs():
    designs = population(np.random.default_rng(1).random((6_000, 3)))
    tracemalloc.start()
    LeanSurvival()._do(None, designs, n_survive=3_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < len(designs) ** 2 * 8 / 5
