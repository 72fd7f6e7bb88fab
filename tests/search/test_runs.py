import signal
import threading
import time

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dfel_kit as dk
from dfel_kit.compiled import kernel
from dfel_kit.search.archive import Archive
from dfel_kit.search.method import Search

SMALL = {"population": 20, "generations": 12}


@settings(max_examples=60)
@given(st.lists(st.lists(st.tuples(*[st.integers(-3, 3)] * 3), max_size=6), max_size=6))
def test_the_archive_is_the_front_of_all_that_it_was_offered(batches):
    archive = Archive(np.array([1.0, -1.0, 1.0]))
    for batch in batches:
        archive.add(batch, batch)
    every = {point for batch in batches for point in batch}
    front = {
        p
        for p in every
        if not any(q != p and q[0] <= p[0] and q[1] >= p[1] and q[2] <= p[2] for q in every)
    }
    held = [entry.plan() for entry in archive.entries]
    assert sorted(held) == sorted(front)
    assert archive.values.tolist() == [list(point) for point in held]


def test_rounding_noise_makes_no_second_design():
    archive = Archive(np.ones(2))
    archive.add([(1, 0.1 + 0.2), (2, 0.3)], ["one", "two"])
    assert [entry.plan() for entry in archive.entries] == ["one"]


def test_each_generation_is_reported(bracket):
    seen = []
    result = dk.solve(bracket, "nsga2", callback=seen.append, **SMALL)
    assert sorted({progress.generation for progress in seen}) == list(range(1, 13))
    assert len(seen[0].population) == 20
    assert result.generations == 12
    assert result.history["new_operations"].is_monotonic_decreasing


@pytest.mark.parametrize("algorithm", ["nsga2", "spea2", "gmoea", "spea"])
def test_stopping_and_continuing_changes_nothing(bracket, algorithm):
    run = dk.start(bracket, algorithm, **SMALL)
    stopped = run.advance(lambda progress: progress.generation == 5)
    assert (stopped.status, stopped.generations) == ("stopped", 5)
    assert run.advance() == dk.solve(bracket, algorithm, **SMALL)
    assert run.advance().generations == 24


def test_the_exact_search_pauses_and_resumes():
    from dfel_kit.models.existing_lines import generate

    case = generate(8, 2)
    run = dk.start(case, "exact")
    assert not run.advance(lambda _: True).proven
    assert run.advance() == dk.solve(case, "exact")


def test_an_interrupt_returns_the_front_so_far(bracket):
    def interrupt(progress):
        if progress.generation == 3:
            signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = dk.solve(bracket, "nsga2", generations=10_000, callback=interrupt)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)
    assert (result.status, result.generations) == ("stopped", 3)
    assert result.designs


def test_a_time_limit_and_a_stop_from_another_thread(bracket):
    assert dk.solve(bracket, "nsga2", generations=10**6, time_limit=0.1).status == "time_limit"
    run, begun = dk.start(bracket, "nsga2", generations=10**6), threading.Event()
    threading.Thread(target=lambda: begun.wait() and run.stop()).start()
    assert run.advance(lambda _: begun.set()).status == "stopped"


def test_a_run_goes_on_when_every_child_is_a_duplicate(bracket):
    result = dk.solve(bracket, "nsga2", crossover=0, mutation=0, **SMALL)
    assert result.generations == 12
    assert result.history.query("generation == 11")["evaluations"].item() == 20


def test_a_preset_sets_the_algorithm_and_yields_to_keywords(bracket):
    result = dk.solve(bracket, preset="paper_150x120", generations=2)
    assert result.algorithm == "nsga2"
    assert result.parameters == {
        "population": 150,
        "generations": 2,
        "crossover": 0.9,
        "mutation": 0.1,
        "polish": True,
        "max_evaluations": None,
    }


@pytest.mark.parametrize(
    ("keywords", "said"),
    [
        ({"algorithm": "nsga"}, 'Did you mean "nsga2"?'),
        ({"populaton": 10}, 'Did you mean "population"?'),
        ({"timelimit": 10}, 'Did you mean "time_limit"?'),
        ({"preset": "paper_400x10"}, 'Did you mean "paper_400x100"?'),
        ({"trim_type": "x"}, "It is a setting"),
        ({"algorithm": "nsga2", "clearing": False}, "belongs to gmoea"),
        ({"algorithm": "nsga2", "population": 10**9}, "less than or equal to 5000"),
        ({"algorithm": "nsga2", "mutation": "often"}, 'mutation: "often" is not a number'),
        ({"seed": -1}, "seed"),
        ({"time_limit": 0}, "time_limit"),
    ],
)
def test_a_slip_offers_its_remedy(bracket, keywords, said):
    with pytest.raises(dk.InputError) as caught:
        dk.solve(bracket, **keywords)
    assert said in str(caught.value)


def test_genetic_parameters_given_to_auto_are_not_swallowed(bracket):
    with pytest.warns(UserWarning, match="population has no effect"):
        assert dk.solve(bracket, population=20).proven


def test_a_search_that_ran_out_of_time_does_not_blame_the_data():
    with pytest.warns(UserWarning, match="time limit of 1e-09 s ran out") as caught:
        assert not dk.solve("cylinder_heads", time_limit=1e-9).designs
    assert not any(word in str(caught[0].message) for word in ("demand", "auto"))


def test_compiling_is_off_the_clock(bracket):
    search = Search(bracket, 1)
    search.allow(100)
    began = time.perf_counter()
    kernel(lambda: 0)  # makes the kit listen to the compiler
    numba.njit(lambda values: np.sort(values).sum())(np.ones(3))
    assert 100 - search.seconds_left < 0.5 * (time.perf_counter() - began)


def test_a_warm_start_of_another_kind_is_refused(bracket_front):
    with pytest.raises(dk.InputError, match="a case of the kind fms"):
        dk.solve("fms_small", start_from=bracket_front)
