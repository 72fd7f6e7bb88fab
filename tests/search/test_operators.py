"""GMOEA on a genome can pause within a very large generation."""

from types import SimpleNamespace

import dfel_kit as dk
from dfel_kit.search import pymoo_algorithms
from dfel_kit.search.gmoea import GMOEA


def test_a_stop_does_not_wait_for_the_trials_of_a_slow_generation(monkeypatch):
    run = dk.start("bracket", "gmoea", population=1000, generations=2)
    now, select = [0.0], GMOEA._select

    def slowly(algorithm):
        if not now[0]:
            now[0] = 10.0
            run.stop()
        return select(algorithm)

    monkeypatch.setattr(pymoo_algorithms, "time", SimpleNamespace(perf_counter=lambda: now[0]))
    monkeypatch.setattr(GMOEA, "_select", slowly)
    monkeypatch.setattr("dfel_kit.search.evolution._STEP_SECONDS", -1)
    stopped = run.advance()
    assert (stopped.status, stopped.generations, stopped.evaluations) == ("stopped", 1, 2000)
    finished = run.advance()
    assert (finished.status, finished.generations) == ("finished", 2)
    assert finished.evaluations > 4000
