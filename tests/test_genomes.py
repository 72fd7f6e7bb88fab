"""A named genetic algorithm is that algorithm and nothing else, on every kind."""

import copy
import pickle

import numpy as np
import pytest

import dfel_kit as dk
from dfel_kit.buffered_lines import rates
from dfel_kit.models import (
    existing_lines,
    fms,
    modular_line,
    multi_part_line,
    serial_line,
    transfer_line,
)
from dfel_kit.search.genome import Genome

CASES = {
    "existing_lines": lambda: existing_lines.generate(8, seed=2),
    "fms": lambda: fms.generate(5, 20),
    "modular_line": lambda: modular_line.generate(20),
    "multi_part_line": lambda: multi_part_line.planted(16, 2, 3)[0],
    "serial_line": lambda: serial_line.generate(4),
    "transfer_line": lambda: transfer_line.generate(20, 3),
}
SMALL = {"population": 12, "generations": 4}


@pytest.fixture(params=CASES)
def case(request):
    return CASES[request.param]()


def genome_of(case):
    return case.model.genome(case, case.model.genetic_options())


def bred_rows(genome):
    """Random rows, mutants, children, and mixes gene by gene, as GMOEA makes them."""
    rng = np.random.default_rng(3)
    first = genome.sample(12, rng)
    mutants = genome.mutate(first.copy(), rng)
    children, _ = genome.cross(first.copy(), mutants[::-1].copy(), rng)
    mixes = np.where(rng.random(first.shape) < 0.5, first, mutants[::-1])
    return np.vstack([first, mutants, children, mixes])


def test_every_kind_is_tried():
    assert set(CASES) == set(dk.cases()["kind"])


def test_a_row_alone_gives_its_values_and_its_plan(case):
    genome = genome_of(case)
    rows = bred_rows(genome)
    untouched = rows.copy()
    values, violation = genome.evaluate(rows)
    assert type(genome).offer is Genome.offer
    assert (violation <= 0).any()
    for other in (genome, copy.deepcopy(genome), pickle.loads(pickle.dumps(genome))):
        for at in reversed(range(len(rows))):
            alone, broken = other.evaluate(rows[at : at + 1])
            assert (alone[0].tolist(), broken[0]) == (values[at].tolist(), violation[at])
    fresh = genome_of(case)
    for row in rows[violation <= 0]:
        assert fresh.plan(row) == genome.plan(row)
        assert case.check(genome.plan(row))[1] == ()
    assert (rows == untouched).all()


def test_a_sketch_is_like_the_measured_design_but_needs_no_long_simulation(case, monkeypatch):
    genome = genome_of(case)
    rows = bred_rows(genome)
    values, violation = genome.evaluate(rows)
    for at in np.flatnonzero(violation <= 0)[:3]:
        plan = genome.plan(rows[at])
        with monkeypatch.context() as patch:
            patch.delattr(rates, "measure")
            sketch = case.model.sketch(case, plan, values[at])
        design = case.evaluate(plan)
        assert list(sketch.objectives.values()) == pytest.approx(values[at].tolist(), rel=1e-6)
        assert sketch.objectives == pytest.approx(design.objectives, rel=0.03)
        assert list(sketch.details) == list(design.details)
        for name, value in design.details.items():
            if isinstance(value, int | float):
                points = 3 if name == "gain_percent" else 0  # a difference of two estimates
                assert sketch.details[name] == pytest.approx(value, rel=0.2, abs=points)


@pytest.mark.parametrize("algorithm", ["nsga2", "spea2"])
def test_nothing_improves_without_crossover_and_mutation(case, algorithm):
    first = dk.solve(case, algorithm, population=12, generations=1)
    idle = dk.solve(case, algorithm, population=12, generations=10, crossover=0, mutation=0)
    assert idle.designs == first.designs
    assert idle.evaluations == first.evaluations <= 12


def test_polishing_is_a_counted_second_phase(case):
    messages = []
    plain = dk.solve(case, "nsga2", **SMALL)
    polished = dk.solve(
        case, "nsga2", polish=True, callback=lambda now: messages.append(now.message), **SMALL
    )
    assert plain.evaluations <= 12 * 4
    assert "phase" not in plain.history
    if case.kind == "modular_line":
        assert polished.designs == plain.designs
        assert "polish has no effect" in " ".join(polished.notes)
    else:
        assert "Polishing by local search" in messages
        assert polished.evaluations > plain.evaluations
        assert polished.hypervolume(polished) > plain.hypervolume(polished)


@pytest.mark.parametrize(
    ("kind", "algorithm"), [("transfer_line", "heuristic_nsga2"), ("multi_part_line", "ratio_ga")]
)
def test_the_papers_methods_polish_only_when_asked(kind, algorithm):
    plain, polished = (
        dk.solve(CASES[kind](), algorithm, polish=switch, **SMALL) for switch in (False, True)
    )
    assert plain.evaluations <= 12 * 4 < polished.evaluations
    assert polished.hypervolume(polished) > plain.hypervolume(polished)


@pytest.mark.parametrize(
    ("kind", "algorithm"), [("transfer_line", "nsga2"), ("multi_part_line", "ratio_ga")]
)
def test_a_run_that_ends_on_its_cap_says_so_and_is_measured_in_full(kind, algorithm):
    case = CASES[kind]()
    capped = dk.solve(case, algorithm, population=20, generations=500, max_evaluations=600)
    whole = dk.solve(case, algorithm, population=20, generations=capped.generations)
    assert 600 <= capped.evaluations < 620
    assert (capped.status, capped.designs) == ("finished", whole.designs)
    assert ["max_evaluations" in " ".join(run.notes) for run in (capped, whole)] == [True, False]
