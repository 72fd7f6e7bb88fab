import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dfel_kit as dk
from benchmarks.gmoea_problems import SET_D, fms_hypervolume
from dfel_kit.core.indicators import coverage
from dfel_kit.models.fms import generate
from dfel_kit.models.fms.algorithms.annealing.kernel import anneal
from dfel_kit.models.fms.algorithms.arrays import options, score
from dfel_kit.models.fms.algorithms.enumeration import every_routing, neighbours
from dfel_kit.models.fms.algorithms.genome import RoutingGenome
from dfel_kit.models.fms.algorithms.subset_selection import spread

quick = settings(derandomize=True, deadline=None, max_examples=25)
shapes = st.tuples(
    st.integers(0, 10_000),
    st.lists(st.integers(1, 3), min_size=1, max_size=2),
    st.integers(1, 4),
    st.integers(1, 3),
    st.sampled_from([0.5, 1.0]),
)


def values(result):
    return np.array([list(design.objectives.values()) for design in result.designs])


def solve(case, *args, **options):
    return dk.solve(case, *args, progress=False, **options)


@quick
@given(shapes)
def test_auto_proves_the_whole_front_of_a_small_case(fms_tables, front_by_hand, shape):
    tables = fms_tables(*shape)
    result = solve(tables, designs=4)
    assert result.proven
    np.testing.assert_allclose(values(result), front_by_hand(tables), atol=1e-9)


@quick
@given(shapes)
def test_the_ends_are_exact_and_the_bound_holds_without_enumeration(
    fms_tables, front_by_hand, shape
):
    tables = fms_tables(*shape)
    result, least = solve(tables, enumerate_up_to=0, effort=0.01), front_by_hand(tables).min(axis=0)
    assert not result.proven
    assert (result.bounds["flow_time"], result.bounds["tool_cost"]) == (least[0], least[3])
    assert values(result).min(axis=0)[[0, 3]].tolist() == [least[0], least[3]]
    assert result.bounds["max_workload"] <= least[2] + 1e-9


def test_the_workload_bound_is_the_linear_optimum():
    # Two machines, one twice as quick, share 90 units of the slow one's work: 30 each.
    operations = [
        {"part": "a", "step": step, "machine": machine, "time": time, "tool_cost": 0}
        for step in range(5)
        for machine, time in (("quick", 9), ("slow", 18))
    ]
    tables = {"settings": {"kind": "fms"}, "parts": [{"part": "a", "volume": 1}]}
    assert dk.load(tables | {"operations": operations}).data.relaxation.bound == pytest.approx(30)


@pytest.mark.parametrize("seed", range(3))
def test_local_search_alone_finds_the_whole_front(fms_tables, front_by_hand, seed):
    tables = fms_tables(seed, (3, 3, 2), 4, 3, 0.7)
    result = solve(tables, enumerate_up_to=0, effort=0.2)
    np.testing.assert_allclose(values(result), front_by_hand(tables), atol=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_annealing_finds_the_least_energy(fms_tables, seed):
    """A slip in the incremental sums would make it keep another routing as its best."""
    arrays = dk.load(fms_tables(seed, (4, 4), 4, 3, 0.7)).data.arrays
    weights = np.array([1, 0.01 * seed, 3 - seed, 20])
    every, cost = np.vstack(list(every_routing(arrays))), arrays.work + 20 * arrays.tool
    given = arrays.work, cost, arrays.trips, arrays.transport, arrays.allowed
    phases = np.array([[1000, *weights[1:3], 100]])
    found = anneal(*given, *options(arrays, cost), every[0], phases, 200_000, 2**40 + seed)
    assert score(arrays, found)[0] @ weights == pytest.approx(
        (score(arrays, every) @ weights).min()
    )


def test_neighbours_are_all_plans_one_or_two_steps_away(fms_tables):
    arrays = dk.load(fms_tables(1, (3, 2), 4)).data.arrays
    every = np.vstack(list(every_routing(arrays)))
    near = every[np.isin((every != every[7]).sum(axis=1), (1, 2))]
    assert sorted(neighbours(arrays, every[7]).tolist()) == sorted(near.tolist())


@quick
@given(shapes, st.sampled_from([0.0, 0.3]))
def test_the_genome_agrees_with_the_plain_rules(fms_tables, shape, gene_mutation):
    case, rng = dk.load(fms_tables(*shape)), np.random.default_rng(1)
    genome = RoutingGenome(case.data, gene_mutation)
    children = np.vstack(genome.cross(genome.sample(4, rng), genome.sample(4, rng), rng))
    mutants = genome.mutate(children.copy(), rng)
    for genes, scored in zip(mutants, genome.evaluate(mutants)[0], strict=True):
        assert list(case.evaluate(genome.plan(genes)).objectives.values()) == pytest.approx(scored)
    if not gene_mutation:
        assert set((mutants != children).any(axis=1)) == {genome.counts.max() > 1}


@pytest.mark.parametrize("algorithm", ["nsga2", "spea2", "gmoea", "spea"])
def test_each_genetic_algorithm_finds_most_of_a_small_front(algorithm):
    found = solve("fms_small", algorithm, population=40, generations=15)
    assert coverage(values(found), values(solve("fms_small"))) >= 0.9


@pytest.mark.parametrize("column", ["time", "tool_cost", "volume"])
def test_a_column_of_zeros_is_searched_without_a_warning(fms_tables, column, recwarn):
    tables = fms_tables(1, (5, 5), 3)
    for row in [*tables["operations"], *tables["parts"], *tables["transport"]]:
        row.update({column: 0} if column in row else {})
    found = solve(tables, enumerate_up_to=0, effort=0.1)
    assert coverage(values(found), values(solve(tables))) >= 0.75
    assert not [each for each in recwarn if each.category is RuntimeWarning]


def test_other_units_give_as_good_a_front():
    case = generate(6, 40)
    operations, transport = case.tables["operations"], case.tables["transport"]
    operations["time"] /= 3600
    transport["time"] /= 3600
    operations["tool_cost"] *= 1000
    hours = case.replace(operations=operations, transport=transport)
    usual = values(solve(case, effort=0.2))
    other = values(solve(hours, effort=0.2)) * (3600, 3600**2, 3600, 1e-3)
    assert coverage(other * 0.97 - (0, 1e5, 0, 0), usual) > 0.9


def test_a_seed_gives_one_result_on_any_cores_and_through_a_pause(monkeypatch):
    case = generate(10, 40)
    monkeypatch.setattr("dfel_kit.compiled.cores", lambda: 1)
    whole = solve(case, effort=0.6, designs=50)
    monkeypatch.setattr("dfel_kit.compiled.cores", lambda: 3)
    run = dk.start(case, effort=0.6, designs=50)
    assert run.advance(lambda now: now.fraction > 0).status == "stopped"
    assert np.array_equal(values(run.advance()), values(whole))
    assert len(whole.designs) == 50
    assert run.advance().evaluations > 1.9 * whole.evaluations


def test_thinning_keeps_the_ends_and_leaves_no_wide_gap():
    along = np.random.default_rng(1).beta(5, 2, 3000)
    along[:50] = np.linspace(0, 1, 50)
    kept = along[spread(np.column_stack([along, along**2, along, 1 - along]), 100)]
    assert (len(set(kept)), kept.min(), kept.max()) == (100, 0, 1)
    assert np.diff(np.sort(kept)).max() < 0.045


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "flow", "tools", "peak", "volume"),
    [("20 x 100", 61364, 454, 3012, 0.446), ("20 x 200", 127471, 1070, 5804, 0.426)],
)
def test_the_papers_instances(gap_folder, name, flow, tools, peak, volume):
    front = values(solve(dk.load(gap_folder / "gapd.txt", instance=SET_D[name]), effort=0.5))
    assert front.min(axis=0)[[0, 3]].tolist() == [flow, tools]
    assert front[:, 2].min() <= peak
    assert fms_hypervolume(name, front) >= volume
