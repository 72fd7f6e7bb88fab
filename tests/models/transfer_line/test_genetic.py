import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dfel_kit as dk
from dfel_kit.models.transfer_line import MODEL, generate
from dfel_kit.models.transfer_line.algorithms import machine_counts
from tests.models.transfer_line.small import small_case


@settings(derandomize=True, deadline=None, max_examples=15)
@given(st.integers(0, 999), st.integers(1, 6), st.booleans(), st.booleans())
def test_any_keys_decode_to_a_valid_line(seed, stations, demand_counts, tight):
    case = generate(30, stations, arcs=2, seed=seed)
    case = case.replace(max_cost=None, max_stations=stations if tight else None)
    genome = MODEL.genome(case, MODEL.genetic_options(demand_counts=demand_counts))
    keys = genome.sample(10, np.random.default_rng(seed))
    keys[0], keys[1] = 0, 1
    assert all(case.check(genome.plan(row))[1] == () for row in keys)


@pytest.mark.parametrize("demand_counts", [True, False])
def test_the_decoder_prices_and_bounds_the_line_that_it_makes(demand_counts):
    case = generate(12, 4, seed=2).replace(handling_time_s=9, scrap=0.05)
    genome = MODEL.genome(case, MODEL.genetic_options(demand_counts=demand_counts))
    for line in genome.decoder.decode(genome.sample(40, np.random.default_rng(1))):
        design = genome.decoder.design(line)
        assert line.cost == pytest.approx(design.cost)
        assert line.ceiling == pytest.approx(design.line(0).ceiling)


def test_the_counts_of_the_published_line_follow_from_the_demand():
    work, prices = np.array([1566.23, 1169.90, 775.98]) / 0.98594, np.full(3, 3.0)
    takts = (3600 / 12.5, 3600 / 7.29)
    assert machine_counts.from_demand(work, takts, 8, prices, 40.0, 4096).tolist() == [4, 3, 2]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("most_listed", [4096, 0])
def test_the_counts_have_the_least_sq(seed, most_listed):
    work = np.random.default_rng(seed).uniform(200, 700, 3)

    def sq(counts):
        cycles = work / counts
        return sum((cycles - min(max(cycles.mean(), 100), 200)) ** 2)

    ranges = [range(int(np.ceil(w / 200)), int(np.ceil(w / 100)) + 1) for w in work]
    found = machine_counts.from_demand(work, (100.0, 200.0), 8, np.ones(3), 99.0, most_listed)
    assert sq(found) == pytest.approx(min(map(sq, itertools.product(*ranges))))


def test_pre_screening_saves_simulations():
    case = dk.load("engine_block_d").replace(max_buffer=2)
    on, off = (
        dk.solve(case, preset="paper", population=16, generations=20, run_parts=300,
                 prescreen=switch, progress=False).history.max()
        for switch in (True, False)
    )  # fmt: skip
    assert off["repeated"] == off["poor"] == 0
    assert min(on["repeated"], on["poor"]) > 0
    assert on["simulated"] < 0.8 * off["simulated"]
    assert off["optimism"] > 0.002  # short runs flatter their winners, and the result says so


@pytest.mark.parametrize("algorithm", ["nsga2", "spea2", "gmoea"])
def test_the_common_algorithms_find_the_cheapest_line(algorithm):
    generations = 2 if algorithm == "gmoea" else 8
    case = small_case(max_cost=21)
    result = dk.solve(case, algorithm, population=20, generations=generations, progress=False)
    assert result[0].objectives["cost"] == 20
    assert result[0].table.groupby("station")["time_s"].sum().tolist() == [180, 200]
