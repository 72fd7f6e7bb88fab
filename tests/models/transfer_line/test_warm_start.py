import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dfel_kit as dk
from dfel_kit.models.transfer_line import MODEL, generate, planted
from tests.models.transfer_line.small import ARCS, OPERATIONS, SETUPS, small_case


@pytest.fixture(scope="module")
def earlier():
    return dk.solve(small_case(max_cost=45), effort=0.2, progress=False)


def warmed(case, earlier):
    """The run at the end of its warm start, before its algorithm has done anything."""
    seen = []

    def watch(now):
        fitting = now.message.startswith(("Fitting", "Compiling"))
        seen.extend([now] * fitting)
        return not fitting

    dk.start(case, start_from=earlier).advance(watch)
    return seen[-1]


CHANGED = {
    "slower repairs": small_case(max_cost=45, mttr_factor=4),
    "a larger budget": small_case(max_cost=65),
    "tighter limits": small_case(max_cost=42, max_stations=2, min_buffer=1, max_buffer=1),
    "a demand": small_case(max_cost=60, demand_min_per_year=150_000),
    "variation": small_case(max_cost=45, cv=0.5, handling_time_s=30),
    "a new operation": small_case([*OPERATIONS, ("hone", 60, "side")], max_cost=45),
    "one less": small_case(OPERATIONS[:4], ARCS[:1], max_cost=45),
    "a new arc": small_case(arcs=[*ARCS, ("tap", "bore")], max_cost=45),
    "other names": small_case(setups=[(f"{s[0]}!", *s[1:]) for s in SETUPS], max_cost=45),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", CHANGED.values(), ids=list(CHANGED))
def test_the_first_front_keeps_the_new_rules_and_has_the_new_rates(case, earlier):
    first = warmed(case, earlier)
    designs = [case.evaluate(entry.plan()) for entry in first.entries]
    assert designs
    assert [design.violations for design in designs if design.violations] == []
    assert first.front == pytest.approx(np.array([[*d.objectives.values()] for d in designs]), 0.02)
    cold = dk.solve(case, effort=0.2, progress=False)
    warm = dk.solve(case, effort=0.2, progress=False, start_from=earlier)
    assert warm.hypervolume(cold) >= 0.995 * cold.hypervolume()


@pytest.mark.parametrize("algorithm", ["nsga2", "heuristic_nsga2", "gmoea"])
def test_a_tiny_genetic_run_keeps_what_it_started_from(algorithm, earlier):
    case = small_case(max_cost=45, mttr_factor=1.2)
    best = dk.solve(case, effort=0.2, progress=False)
    warm = dk.solve(
        case, algorithm, population=4, generations=1, start_from=earlier, progress=False
    )
    assert warm.hypervolume(best) >= 0.97 * best.hypervolume()


@settings(derandomize=True, deadline=None, max_examples=10)
@given(st.integers(0, 999), st.integers(1, 6))
def test_a_plan_comes_back_from_its_keys(seed, stations):
    case, plan = planted(30, stations, arcs=2, seed=seed)
    genome = MODEL.genome(case, MODEL.genetic_options(demand_counts=False))
    back = genome.plan(genome.encode(plan))
    for ours, theirs in zip(back["stations"], plan["stations"], strict=True):
        assert sorted(ours.pop("operations")) == sorted(theirs.pop("operations"))
        assert ours == theirs


def test_the_front_of_another_part_does_no_harm(earlier):
    case = generate(8, 2).replace(max_buffer=2)
    cold = dk.solve(case, effort=0.1, progress=False)
    warm = dk.solve(case, effort=0.1, progress=False, start_from=earlier)
    assert warm.hypervolume(cold) >= 0.98 * cold.hypervolume()
