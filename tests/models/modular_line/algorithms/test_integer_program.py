import math
import random

import pytest

import dfel_kit as dk
from dfel_kit.models.modular_line import generate
from dfel_kit.models.modular_line.algorithms.integer_program import formulation
from tests.models.modular_line.enumeration import enumerated_front, load, random_case

both_ways = pytest.mark.parametrize("preprocess", [True, False])
# A, B and C wait for each other in a ring, and A is the dearest. Splitting B is the cheap way out.
RING = {
    "blocks": {
        **{"A": ("ab", 1, 12), "B": ("cd", 1, 10), "C": ("ef", 1, 10)},
        **{name: (name, 1, 6 if name in "cd" else 20) for name in "abcdef"},
    },
    "arcs": ["ac", "de", "fb"],
    "together": [],
    "apart": [],
    "settings": {"station_cost": 5},
}


def solved(case, **options):
    return dk.start(case, "integer_program", **options).advance()


def least_cost(result):
    return round(min(result.values[:, 0], default=math.inf), 7)


@pytest.mark.slow
def test_the_least_cost_is_that_of_enumeration():
    without_line = 0
    for seed in range(70):
        raw, rng = random_case(seed), random.Random(seed)
        if seed % 3 == 0:
            raw["pins"] = {name: rng.randint(1, 3) for name in rng.sample(list(raw["blocks"]), 2)}
        least = min((cost for cost, _ in enumerated_front(raw)), default=math.inf)
        without_line += least == math.inf
        for preprocess in (True, False):
            result = solved(load(raw), preprocess=preprocess)
            assert least_cost(result) == least, (seed, preprocess)
            assert result.bounds.get("cost", math.inf) == pytest.approx(least)
            assert result.proven == (least == math.inf) and result.notes
    assert 5 < without_line < 40


@pytest.mark.parametrize(("preprocess", "variables"), [(True, 3 * 4 + 1), (False, 12 * 5 + 1)])
def test_the_papers_example(preprocess, variables):
    result = solved(dk.load("modular_family"), preprocess=preprocess)
    assert result[0].plan == {"stations": [["B1"], ["B9", "B12"]]}
    assert result.bounds == {"cost": 1425}
    assert result.history["variables"].max() == variables


@both_ways
def test_the_cycle_time_also_holds_before_the_least_count_of_stations(preprocess):
    raw = {"blocks": {name: (name, 6, 0) for name in "abc"}, "settings": {"cycle_time": 10}}
    assert least_cost(solved(load(raw), preprocess=preprocess)) == 3  # m* is 2


@both_ways
def test_a_circuit_at_one_station_is_cut_off(preprocess):
    result = solved(load(RING), preprocess=preprocess)
    assert least_cost(result) == enumerated_front(RING)[0][0] == 39
    assert result.history["circuits"].max() == 1


def test_dropping_the_dearest_block_loses_the_optimum_and_proves_nothing():
    result = solved(load(RING), drop_dearest=True)
    assert least_cost(result) == 5 + 20 + 20 + 10 + 10
    assert not result.bounds and "Nothing is proven" in result.notes[0]
    with pytest.raises(dk.InputError, match="preprocess=True"):
        solved(load(RING), drop_dearest=True, preprocess=False)


def test_a_stopped_run_claims_nothing_and_can_go_on():
    case = generate(12)
    run = dk.start(case, "integer_program")
    early = run.advance(lambda progress: True)
    assert early.status == "stopped" and not early.bounds and not early.proven
    assert least_cost(run.advance()) == least_cost(dk.start(case, cheapest_only=True).advance())


def test_too_large_a_program_is_refused(monkeypatch):
    monkeypatch.setattr(formulation, "MAX_TERMS", 500)
    with pytest.raises(dk.InputError, match="smaller max_stations"):
        solved(dk.load("modular_family"), preprocess=False)
