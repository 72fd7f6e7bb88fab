import threading

import pytest

import dfel_kit as dk
from dfel_kit.models.modular_line import generate, owning
from dfel_kit.models.modular_line.algorithms import epsilon_constraint, greedy
from dfel_kit.models.modular_line.algorithms.shortest_path import labelling
from tests.models.modular_line.enumeration import enumerated_front, front_of, load, random_case

pytestmark = pytest.mark.filterwarnings("ignore:No design")


@pytest.mark.parametrize("algorithm", ["auto", "exact", "rpw", "nsga2"])
def test_the_papers_optimum(algorithm):
    (design,) = dk.solve("modular_family", algorithm)
    assert design.plan == {"stations": [["B1"], ["B9", "B12"]]}
    assert design.objectives == {"cost": 1425, "cycle_time": 21}


@pytest.fixture
def cp_sat_only(monkeypatch):
    monkeypatch.setattr(epsilon_constraint, "MAX_NODES", 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "helped"), [("path", False), ("cp_sat", False), ("cp_sat", True)]
)
def test_the_front_equals_enumeration(monkeypatch, request, method, helped):
    if method == "cp_sat":
        request.getfixturevalue("cp_sat_only")
    if not helped:  # the heuristic finds most of these lines, and would hide a wrong model
        monkeypatch.setattr(greedy.Greedy, "choose", lambda *_: None)
    sizes = set()
    for seed in range(50):
        raw = random_case(seed + 1000 * helped)
        result = dk.solve(load(raw), "exact", progress=False)
        assert front_of(result) == enumerated_front(raw), seed
        assert result.proven
        if result.designs:
            assert list(result.bounds.values()) == pytest.approx(result.values.min(axis=0))
        sizes.add(len(result))
    assert sizes >= {0, 1, 2, 3, 4}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_the_two_general_methods_agree_beyond_enumeration(monkeypatch, seed):
    case = generate(18, 45, seed=seed)
    if seed:
        case = owning(dk.solve(case)[0]).replace(move_cost=7, owned_station_cost=30)
    front = front_of(dk.solve(case, "exact"))
    monkeypatch.setattr(labelling, "_MAX_LABELS", 40)  # gives up, and hands over its bounds
    result = dk.solve(case, "exact")
    assert result.proven and front_of(result) == front and len(front) > 5


@pytest.mark.parametrize("ring", ["ab cd", "ab cd ef"])
def test_blocks_that_need_each_other_are_not_all_chosen_even_at_one_station(ring):
    groups = ring.split()
    blocks = {group: (group, 1, 1) for group in groups} | {"a": ("a", 1, 10), "b": ("b", 1, 10)}
    arcs = [(group[1], groups[(n + 1) % len(groups)][0]) for n, group in enumerate(groups)]
    case = load({"blocks": blocks, "arcs": arcs})
    assert not case.evaluate({"stations": [groups]}).feasible
    assert dk.solve(case, "exact")[0].plan == {"stations": [["b", *groups[1:], "a"]]}


def test_a_part_of_an_apart_set_may_share_a_station():
    case = load({"blocks": {name: (name, 1, 0) for name in "abc"}, "apart": ["abc"]})
    assert front_of(dk.solve(case, "exact")) == [(2, 2), (3, 1)]


def test_dropping_the_dearest_block_of_a_circuit_can_lose_the_optimum():
    blocks = {"ab": ("ab", 1, 12), "cd": ("cd", 1, 10), "ef": ("ef", 1, 10)}
    blocks |= {name: (name, 1, cost) for name, cost in zip("abcd", (50, 50, 6, 6), strict=True)}
    case = load({"blocks": blocks, "arcs": ["bc", "de", "fa"]})
    safe, lossy = (dk.solve(case, drop_dearest=drop) for drop in (False, True))
    assert (safe[0].objectives["cost"], safe.proven) == (35, True)
    assert (lossy[0].objectives["cost"], lossy.proven, lossy.bounds) == (121, False, {})


def test_an_early_end_gives_a_line_and_a_true_bound():
    case = generate(40, seed=3)
    least = dk.solve(case, cheapest_only=True)
    assert least.bounds["cost"] == least[0].objectives["cost"]
    rushed = dk.solve(case, time_limit=1e-6)
    assert rushed.status == "time_limit" and not rushed.proven
    assert 0 < rushed.bounds["cost"] <= least.bounds["cost"] <= rushed[0].objectives["cost"]
    assert "not proven" in rushed.notes[0]


def test_a_stopped_run_leaves_no_thread_and_goes_on_to_the_same_front(cp_sat_only):
    case, threads = generate(16, seed=2), threading.active_count()
    whole, run, stops = dk.solve(case, "exact"), dk.start(case, "exact"), 0
    while run.can_continue:
        stops += 1
        result = run.advance(lambda _, early=stops < 60: early)
        assert threading.active_count() <= threads
    assert stops == 60
    assert result.proven and result.designs == whole.designs


def test_spent_effort_can_be_continued():
    run = dk.start(generate(30, seed=2), effort=0.001)
    first = run.advance()
    assert first.designs and not first.proven and run.can_continue
    assert run.advance().evaluations > first.evaluations


@pytest.mark.parametrize("algorithm", ["nsga2", "spea2", "gmoea"])
def test_genetic_algorithms_come_near_the_proven_front(algorithm):
    case = generate(12, seed=4)
    exact = dk.solve(case, "exact")
    found = dk.solve(case, algorithm, population=30, generations=8 if algorithm == "gmoea" else 30)
    assert all((exact.values <= point).all(axis=1).any() for point in found.values)
    assert found.hypervolume(exact) > 0.9 * exact.hypervolume(exact)


@pytest.mark.parametrize(("operations", "blocks"), [(2, 1), (2, 12), (5, 2), (9, 30), (100, 200)])
def test_a_generated_case_has_a_line(operations, blocks):
    for seed in range(3):
        case = generate(operations, blocks, products=1 + seed, seed=seed)
        assert (len(case.data.operations), len(case.data.blocks)) == (operations, blocks)
        assert case == generate(operations, blocks, products=1 + seed, seed=seed)
        assert dk.solve(case, callback=lambda now: len(now.front) > 0).designs


def test_the_large_case_is_what_its_provenance_says():
    assert dk.load("modular_large") == generate(36, 110, seed=3)
