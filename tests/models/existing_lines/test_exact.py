import pytest

import dfel_kit as dk
from dfel_kit.models.existing_lines import generate
from dfel_kit.models.existing_lines.algorithms.annealing.annealer import anneal
from dfel_kit.models.existing_lines.algorithms.labelling import labels
from dfel_kit.plots.scene import published_layer
from dfel_kit.search.method import Search
from tests.models.existing_lines.enumeration import enumerated_front, front_of, random_tables

FRONTS = {
    "bracket": [(0, 1, 2.4375), (1, 1, 2.2125), (1, 2, 2.0625), (4, 1, 2.0625), (7, 0, 2.0625)],
    "bracket_new_datums": [(2, 2, 2.4375), (3, 2, 2.0625), (4, 1, 2.0625), (7, 0, 2.0625)],
}


def whole(name):
    return [(new, 7, switches, 0, stock, 0) for new, switches, stock in FRONTS[name]]


@pytest.mark.parametrize("name", FRONTS)
@pytest.mark.parametrize("algorithm", ["exact", "auto"])
def test_the_known_fronts(name, algorithm):
    result = dk.solve(name, algorithm)
    assert front_of(result) == whole(name)
    assert result.proven


def test_with_new_datums_the_front_is_the_papers():
    case = dk.load("bracket_new_datums")
    assert sorted(map(tuple, published_layer(case).values)) == front_of(dk.solve(case))


@pytest.mark.slow
@pytest.mark.parametrize("name", FRONTS)
def test_nsga2_finds_the_whole_front_on_nine_seeds_of_ten(name):
    fronts = [front_of(dk.solve(name, "nsga2", seed=seed)) for seed in range(1, 11)]
    assert fronts.count(whole(name)) >= 9


@pytest.mark.slow
def test_exact_equals_enumeration_also_where_trims_pay():
    trimmed = oversize = backwards = 0
    for seed in range(40):
        tables = random_tables(seed)
        result = dk.solve(tables, "exact")
        assert front_of(result) == enumerated_front(tables), seed
        assert result.proven
        most = {row["dimension"]: row["max"] for row in tables["dimensions"]}
        trimmed += any(d.objectives["machined_volume"] for d in result)
        oversize += any(d.plan["stock"][n] > most[n] for d in result for n in most)
        backwards += any(d.objectives["out_of_sequence"] for d in result)
    assert min(trimmed, oversize) >= 5
    assert backwards >= 1


def two_fixtures(**settings):
    """One fixture needs a long part and the next a short one."""
    envelope = {"min_width": 1, "max_width": 1}
    return {
        "settings": {"kind": "existing_lines", **settings},
        "dimensions": [
            {"dimension": "L1", "nominal": 2, "max": 3},
            {"dimension": "L2", "nominal": 1, "max": 1},
            {"dimension": "L3", "nominal": 1, "max": 1},
        ],
        "features": [
            {"feature": "slot", "type": "em", "footprint": "L1 L2"},
            {"feature": "hole", "type": "d", "footprint": "L1 L2", "predecessors": "slot"},
        ],
        "operations": [
            {
                "line": "A",
                "operation": "a",
                "type": "em",
                "min_length": 5,
                "max_length": 6,
                **envelope,
            },
            {"line": "A", "operation": "b", "type": "fm"},
            {
                "line": "A",
                "operation": "c",
                "type": "d",
                "min_length": 2,
                "max_length": 2.5,
                **envelope,
            },
        ],
    }


def test_oversize_stock_is_trimmed_to_the_largest_size_that_fits():
    design = dk.solve(two_fixtures()).pick(new_operations=1)
    assert design.plan == {
        "stock": {"L1": 5, "L2": 1, "L3": 1},
        "steps": [
            {"feature": "slot", "operation": "a"},
            {"trim": "L1", "to": 2.5, "operation": "b"},
            {"feature": "hole", "operation": "c"},
        ],
    }
    assert list(design.objectives.values()) == [0, 3, 0, 0, 5, 2.5]


@pytest.mark.parametrize("algorithm", ["nsga2", "spea2"])
def test_the_genetic_search_finds_a_trim_that_pays(algorithm):
    result = dk.solve(two_fixtures(), algorithm, population=40, generations=40)
    assert front_of(result) == front_of(dk.solve(two_fixtures()))


def test_a_trimmed_leg_is_not_called_proven():
    # Thickening the other leg lowers the machined volume, so the true front is continuous.
    tables = two_fixtures()
    sizes = {"L1": (4, 4), "L2": (1, 1), "L3": (9, 9), "L4": (2, 3), "L5": (1, 2)}
    tables["dimensions"] = [{"dimension": n, "nominal": a, "max": b} for n, (a, b) in sizes.items()]
    tables["features"] = [row | {"footprint": "L4 L2"} for row in tables["features"]]
    result = dk.solve(tables, "exact")
    best = result.pick(new_operations=1)
    thicker = result.case.evaluate(best.plan | {"stock": best.plan["stock"] | {"L5": 1.5}})
    assert thicker.objectives["machined_volume"] < best.objectives["machined_volume"]
    assert not result.proven
    assert "leg" in result.notes[0]


@pytest.mark.slow
def test_annealing_finds_nearly_all_of_a_proven_front():
    found = total = 0
    for seed in (1, 3, 4, 5, 6):
        case = generate(7, 3, seed=seed)
        search, proven = Search(case, 1), front_of(dk.solve(case, "exact"))
        for _ in anneal(case.data, search, 0.5):
            pass
        designs = [case.evaluate(entry.plan()) for entry in search.archive.entries]
        assert [list(d.objectives.values()) for d in designs] == search.archive.values.tolist()
        found += len(set(map(tuple, search.archive.values.tolist())) & set(proven))
        total += len(proven)
    assert found >= 0.8 * total


def test_auto_proves_twelve_features_with_a_budget_of_work():
    result = dk.solve(generate(12, 3, seed=4))
    assert result.proven
    assert (len(result), result.evaluations < 400_000) == (10, True)


def test_the_front_is_the_same_when_memory_runs_short(monkeypatch):
    case = generate(7, 3, seed=3)
    usual = front_of(dk.solve(case, "exact"))
    for name in ("MAX_WAITING", "MAX_REMEMBERED"):
        monkeypatch.setattr(labels, name, 200)
    assert front_of(dk.solve(case, "exact")) == usual


@pytest.mark.parametrize("seed", range(3))
def test_the_proof_holds_the_values_of_its_plans_at_every_step(seed):
    case = generate(7, 3, seed=seed)
    for progress in progress_of(case):
        values = [list(case.evaluate(e.plan()).objectives.values()) for e in progress.entries]
        assert values == progress.front.tolist()


def progress_of(case):
    steps = []
    dk.solve(case, "exact", callback=steps.append)
    return steps


def test_out_of_time_gives_designs_and_blames_nothing():
    result = dk.solve(generate(20, 4), time_limit=0.01)
    assert (result.status, result.proven, len(result) > 0) == ("time_limit", False, True)
    assert not [note for note in result.notes if "Capacity" not in note]


@pytest.mark.slow
def test_auto_gives_up_a_proof_that_is_over_its_budget():
    result = dk.solve(generate(12, 3, seed=9), effort=0.01)
    assert (result.status, result.proven) == ("finished", False)
    assert "too large" in result.notes[0]


def test_auto_says_when_a_case_is_too_large_to_prove():
    case = generate(30, 5)
    result = dk.solve(case, effort=0.05)
    assert not result.proven
    assert "too large" in result.notes[0]
    assert result.coverage(dk.solve(case, "nsga2", population=30, generations=10)) > 0.8
