import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dfel_kit as dk
from dfel_kit.models.existing_lines import generate
from dfel_kit.models.existing_lines.algorithms.annealing.annealer import anneal
from dfel_kit.search.method import Search
from tests.models.existing_lines.enumeration import (
    front_of,
    random_case,
    random_tables,
    with_capacity,
)


@settings(max_examples=25)
@given(st.integers(0, 10_000), st.integers(0, 10_000))
def test_a_design_of_any_case_is_repaired_and_one_of_the_same_case_loses_nothing(one, other):
    old, new = random_case(one), dk.load(with_capacity(random_tables(other), other))
    for design in dk.solve(old, "exact"):
        assert new.evaluate(new.model.repair(new, design)).violations == ()
        assert old.evaluate(old.model.repair(old, design)).objectives == design.objectives


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["auto", "exact", "nsga2", "spea2", "gmoea", "spea"])
def test_a_warm_run_shows_the_repaired_front_first_and_ends_no_worse(algorithm):
    case = generate(7, 3, seed=3)
    first, proves = dk.solve(case), algorithm in ("auto", "exact")
    used = [step["operation"] for step in first.designs[0].plan["steps"] if step["operation"]]
    changed = case.replace(
        forbidden=[{"feature": None, "operation": random.Random(1).choice(used)}]
    )
    budget = {} if proves else {"population": 20, "generations": 2}
    run = dk.start(changed, algorithm, start_from=first, **budget)
    early = run.advance(lambda now: "earlier designs" not in now.message)
    assert not early.proven
    assert early.coverage(dk.solve(changed)) >= 0.4
    warm = run.advance()
    assert (warm.coverage(early), warm.proven) == (1, proves)
    assert not proves or front_of(warm) == front_of(dk.solve(changed))


def test_annealing_goes_on_from_plans():
    case = generate(9, 3, seed=5)
    search, start = Search(case, 1), dk.solve(case, "nsga2", population=20, generations=2)
    search.archive.add(start.values, [design.plan for design in start])
    for _ in anneal(case.data, search, 0.02):
        pass
    values = [list(case.evaluate(e.plan()).objectives.values()) for e in search.archive.entries]
    assert values == search.archive.values.tolist()
    assert set(map(tuple, values)) - set(front_of(start))
