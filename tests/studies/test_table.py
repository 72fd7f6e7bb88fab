import itertools
import json
import shutil

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import dfel_kit as dk
from dfel_kit import studies
from tests.budgets import SMALLEST

SMALL = {"population": 8, "generations": 4}


def test_each_row_is_the_run_that_solve_makes(study):
    table = study(
        ["bracket", "fms_small"], ["auto", "nsga2"], {"population": [6, 9]}, [3, 8], generations=3
    )
    assert list(table.columns[:5]) == ["case", "algorithm", "population", "generations", "seed"]
    assert len(table) == 2 * (1 + 2) * 2  # auto takes no population, so it runs once a seed
    assert table.loc[table["algorithm"] == "auto", "population"].isna().all()
    for row in table[table["algorithm"] == "nsga2"].itertuples():
        alone = dk.solve(row.case, "nsga2", seed=row.seed, population=row.population, generations=3)
        assert dk.load_result(row.file) == alone
        assert (row.front_size, row.evaluations) == (len(alone), alone.evaluations)
        for name in alone.case.weights:
            assert getattr(row, f"best_{name}") == alone.table[name].min()


def beats(ours, theirs):
    return np.mean([any((a <= b + 1e-9).all() for a in ours) for b in theirs])


def test_scores_match_sampling_and_counting(study):
    table = study("fms_small", ["auto", "nsga2", "spea2"], SMALL, 3)
    fronts = [dk.load_result(file).values for file in table["file"]]
    pooled = np.vstack(fronts)
    low, high = pooled.min(axis=0), pooled.max(axis=0)
    sample = low + 1.1 * (high - low) * np.random.default_rng(1).random((20_000, 4))
    exact = fronts[0]
    for row, front in zip(table.itertuples(), fronts, strict=True):
        dominated = (front[:, None] <= sample).all(axis=2).any(axis=0).mean()
        assert row.hypervolume == pytest.approx(dominated, abs=0.012)
        assert row.coverage == pytest.approx(beats(front, exact))
    assert table["coverage"].min() < 0.9

    pairs = studies.coverage(table).set_index(["first", "second"])
    for (a, first), (b, second) in itertools.permutations(enumerate(["auto", "nsga2", "spea2"]), 2):
        shares = [beats(fronts[3 * a + seed], fronts[3 * b + seed]) for seed in range(3)]
        assert pairs.loc[(first, second), "mean"] == pytest.approx(np.mean(shares))

    row = studies.summary(table, confidence=0.9).set_index("algorithm").loc["spea2"]
    expected = stats.ttest_1samp(table["hypervolume"][6:], 0).confidence_interval(0.9)
    assert (row["runs"], row["low"], row["high"]) == pytest.approx((3, *expected))


def test_the_best_of_a_maximised_objective_is_its_greatest(study):
    row = study("engine_block_b", "nsga2", {"population": 6, "generations": 1}, 1).iloc[0]
    rates = dk.load_result(row["file"]).table["rate"]
    assert row["best_rate"] == rates.max()


def test_a_sweep_of_a_setting_changes_the_case(study):
    table = study("bracket", seeds=1, max_trims_per_dimension=["0", 1])
    assert table["max_trims_per_dimension"].tolist() == [0, 1]
    for row in table.itertuples():
        case = dk.load("bracket", max_trims_per_dimension=row.max_trims_per_dimension)
        assert dk.load_result(row.file) == dk.solve(case)
    assert table["coverage"].tolist() == [1, 1]  # each variant has its own best known front


@pytest.mark.parametrize("name", SMALLEST)
def test_every_slider_can_be_swept(name):
    from dfel_kit.studies.planning import plan
    from dfel_kit.tables.grids.sheet import slug

    case = dk.load(name)
    for control in case.model.controls(case):
        if type(control.value) is float and control.value:
            values = [control.value, str(control.value * 0.999)]
            same, other = plan(case, None, {slug(control.name): values}, {}, 1)
            assert other.job.case != same.job.case
            assert other.labels[slug(control.name)] == pytest.approx(control.value * 0.999)


def test_equal_budgets_end_within_a_generation_and_can_be_repeated(study):
    case = dk.load("fms_20x100")
    contenders = {"small": {"algorithm": "nsga2", "population": 6}, "spea2": {"population": 20}}
    table = study({"shop": case}, contenders, seeds=1, max_evaluations=50)
    assert table["algorithm"].tolist() == ["small", "spea2"]
    assert table["evaluations"].tolist() == [54, 60]
    assert set(table["status"]) == {"finished"}
    saved = dk.load_result(table["file"][0])
    assert dk.solve(case, "nsga2", **saved.parameters) == saved


def test_a_case_with_no_design_scores_zero(study):
    table = study("modular_family", seeds=1, max_stations=[1, 3])
    assert table[["front_size", "hypervolume", "coverage"]].iloc[0].tolist() == [0, 0, 0]
    assert table["front_size"][1] > 0


def test_a_moved_folder_gives_the_same_table(study, tmp_path):
    case = {"=NA <b>": dk.load("fms_small"), "007": dk.load("fms_small")}
    table = study(case, ["auto", "nsga2"], SMALL, 2, folder=tmp_path / "here")
    shutil.move(tmp_path / "here", tmp_path / "there")
    assert "\n=" not in (tmp_path / "there/runs.csv").read_text()
    pd.testing.assert_frame_equal(studies.summary(tmp_path / "there"), studies.summary(table))
    assert len(studies.coverage(tmp_path / "there")) == 4
    for draw in (studies.plot, studies.plot_fronts, studies.plot_coverage):
        assert "=NA <b>" not in json.dumps(json.loads(draw(tmp_path / "there").to_json()))


def test_parameters_from_a_file_as_people_save_it(study, tmp_path):
    (tmp_path / "rows.csv").write_text("Population; Mutation\n\n6;0,25\n8;\n", "utf-16")
    table = study("fms_small", "nsga2", tmp_path / "rows.csv", 1, generations=2)
    assert table["population"].tolist() == [6, 8]
    assert table["mutation"].fillna(-1).tolist() == [0.25, -1]


def test_a_sweep_plots_each_mean(study):
    table = study("fms_small", "nsga2", seeds=2, population=[4, 12], generations=2)
    curve = studies.plot(table).data[-1]
    assert list(curve.x) == [4, 12]
    assert list(curve.y) == pytest.approx(
        table.groupby("population")["hypervolume"].mean().tolist()
    )


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"algorithms": "nsga2", "populaton": [8]}, 'Did you mean "population"'),
        ({"population": [8]}, "It belongs to nsga2"),
        ({"seed": 3}, 'Did you mean "seeds"'),
        ({"algorithms": ["auto", "nsag2"]}, 'Did you mean "nsga2"'),
        ({"algorithms": {"a": {"algorithm": "nsga2", "mutaton": 1}}}, 'Did you mean "mutation"'),
        ({"algorithms": "nsga2", "population": [8, 2]}, '"2" is out of range'),
        ({"algorithms": []}, "algorithms is empty"),
        ({"algorithms": "nsga2", "population": []}, "population is empty"),
        ({"seeds": 0}, "from 1 to"),
        ({"seeds": [1, -1]}, "seed"),
        ({"seeds": 1000, "effort": range(1, 1000)}, "the limit is 100,000"),
        ({"parameters": 5}, "no table of parameters"),
        ({"parameters": {"effort": 1}, "effort": 2}, "given twice"),
        ({"workers": 0}, "workers is 0"),
        ({"executor": 4}, "Give a concurrent.futures executor"),
        ({"executor": "tcp://127.0.0.1:1", "workers": 2}, "not both"),
    ],
)
def test_mistakes_are_refused_before_any_run(tmp_path, keywords, message):
    with pytest.raises(dk.InputError, match=message):
        dk.study("bracket", folder=tmp_path, **keywords)
    assert not list(tmp_path.iterdir())
