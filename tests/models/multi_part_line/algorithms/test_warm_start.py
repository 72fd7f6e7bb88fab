import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dfel_kit as dk
from dfel_kit.buffered_lines.front_search.phases import FrontSearch
from dfel_kit.models.multi_part_line import planted, with_demand
from dfel_kit.models.multi_part_line.algorithms.repair import repaired
from dfel_kit.models.multi_part_line.algorithms.space import FamilySpace
from tests.models.multi_part_line.small_families import shortfall


@pytest.fixture(scope="module")
def earlier():
    case, _ = planted(14, 2, 4, availability=0.99, seed=7)
    return dk.start(case.replace(max_buffer=2), effort=0.1).advance()


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.integers(2, 5), st.integers(1, 3), st.floats(0.7, 1.2))
def test_the_plan_of_any_other_family_is_repaired_to_keep_every_rule(seed, stages, parts, budget):
    old, plan = planted(10, 2, 4, seed=seed)
    case, _ = planted(12, parts, stages, seed=seed + 1)
    case = case.replace(max_cost=budget * case.settings.max_cost + 240 * stages, max_buffer=2)
    assert case.check(repaired(FamilySpace(case.data), plan, old.data.stages).plan())[1] == ()


def test_a_plan_that_still_fits_is_not_changed(earlier):
    space = FamilySpace(earlier.case.replace(mttr_factor=2).data)
    assert repaired(space, earlier[-1].plan, space.family.stages).plan() == earlier[-1].plan


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["auto", "ratio_ga", "nsga2", "spea2", "gmoea", "spea"])
def test_the_first_front_has_the_new_objectives(earlier, algorithm):
    """Every task takes twice as long, so no line can show more than half of the best old rate."""
    tasks = earlier.case.tables["tasks"]
    case = earlier.case.replace(tasks=tasks.assign(time_s=2 * tasks["time_s"]))
    case, seen = with_demand(case, {p.name: 0.44 * p.demand for p in case.data.parts}), []
    small = {"effort": 0.02} if algorithm == "auto" else {"population": 8, "generations": 2}
    run = dk.start(case, algorithm, start_from=earlier, **small)
    result = run.advance(lambda now: seen.extend([now.front] * bool(len(now.front))))
    halved = earlier.values * [1, 0.5]
    assert seen[0][:, 1].max() == pytest.approx(halved[-1, 1], rel=0.02)
    assert shortfall(result, halved) < 0.01
    assert result.values[0, 0] < halved[0, 0]  # the lower demand lets the front begin sooner


def test_a_new_part_and_a_proof(pair):
    earlier, tables = dk.start(pair).advance(), pair.tables
    task = {"part": "r", "task": "z", "machine": "slow", "time_s": 100, "direction": "top"}
    case = pair.replace(
        parts=pd.concat([tables["parts"], pd.DataFrame([{"part": "r", "demand_per_hour": 40}])]),
        tasks=pd.concat([tables["tasks"], pd.DataFrame([task])]),
    )
    warm, cold = dk.start(case, start_from=earlier).advance(), dk.start(case).advance()
    assert np.array_equal(warm.values, cold.values)
    assert earlier.proven
    assert not dk.start(case, "nsga2", generations=1, start_from=earlier).advance().proven


def test_one_seed_gives_one_result_on_any_number_of_cores(earlier, monkeypatch):
    for cores in (1, 4):
        monkeypatch.setattr("dfel_kit.compiled.cores", lambda cores=cores: cores)
        again = dk.start(earlier.case, effort=0.1).advance()
        assert [each.plan for each in again] == [each.plan for each in earlier]
        assert again.evaluations == earlier.evaluations


@pytest.mark.parametrize("algorithm", ["auto", "ratio_ga", "nsga2"])
def test_a_search_that_ran_out_of_time_does_not_blame_the_data(algorithm):
    result = dk.start(dk.load("cylinder_heads"), algorithm, time_limit=1e-6).advance()
    assert result.status == "time_limit"
    assert result.designs or ["time limit" in note for note in result.notes] == [True]


def test_a_warm_run_chooses_machines_as_a_cold_one_does(earlier, monkeypatch):
    """Otherwise the earlier lines could hold it in a valley that a cold run would leave."""
    chosen, choose = [], FrontSearch.choose

    def watched(run, *arguments):
        yield from choose(run, *arguments)
        chosen.append([(each.equipment, each.rate) for each in run.coarse.first.front.candidates])

    monkeypatch.setattr(FrontSearch, "choose", watched)
    case = earlier.case.replace(handling_time_s=3)
    for start in (None, earlier):
        dk.start(case, effort=0.05, start_from=start).advance()
    assert len(chosen) == 4
    assert chosen[:2] == chosen[2:]
