import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dfel_kit as dk
from dfel_kit.models.multi_part_line import best_ratio, planted
from dfel_kit.models.multi_part_line.algorithms.moves import FamilyMoves
from dfel_kit.models.multi_part_line.algorithms.ratio_ga.breeding import Member
from dfel_kit.models.multi_part_line.algorithms.ratio_ga.chromosome import Coding, Decoded
from dfel_kit.models.multi_part_line.algorithms.space import FamilySpace
from dfel_kit.throughput import estimate
from tests.models.multi_part_line.small_families import enumerated_front, small_family


def test_decoding_follows_the_papers_example():
    """Digits 3 and 2 take T1 and T4, and the shares 2-4-3 give stages of 1, 3 and 2 tasks."""
    arcs = ((1, 2), (2, 3), (4, 5), (3, 5), (5, 6))
    rows = [(f"T{task}", machine) for task in range(1, 7) for machine in ("M1", "M2", "M3")]
    case = dk.load({
        "settings": {"kind": "multi_part_line"},
        "parts": [{"part": "A"}],
        "stages": [{"stage": n} for n in (1, 2, 3)],
        "machines": [{"machine": f"M{n}", "cost": n} for n in (1, 2, 3)],
        "tasks": [{"part": "A", "task": t, "machine": m, "time_s": 10} for t, m in rows],
        "precedence": [{"part": "A", "before": f"T{a}", "after": f"T{b}"} for a, b in arcs],
    })  # fmt: skip
    digits = [3, 2, 1, 1, 1, 1] + [2, 4, 3] + [2, 3, 1, 3, 3, 2] + [4, 0] + [1, 3, 2]  # noqa: RUF005
    decoded = Coding(FamilySpace(case.data)).read(np.array(digits))
    assert (decoded.orders[0] + 1).tolist() == [1, 4, 2, 3, 5, 6]
    assert (decoded.allocations[0] + 1).tolist() == [1, 2, 2, 2, 3, 3]
    assert (decoded.types + 1).tolist() == [2, 3, 2]  # alone, by majority, and the first of a tie
    assert (decoded.buffers.tolist(), decoded.machines.tolist()) == ([4, 0], [1, 3, 2])


def test_the_penalties_are_the_papers(pair):
    coding = Coding(FamilySpace(pair.replace(max_cost=45).data))
    allocations = [np.array([0, 0, 0]), np.array([0])]  # c: wrong direction, wrong machine
    equipment = np.array([0, 1]), np.array([1]), np.array([1, 2])
    candidate, wrong = coding.candidate(Decoded([], allocations, *equipment))
    fitness = Member(np.empty(0), candidate.rated(estimate), wrong, 1).fitness
    short = (30 - 20) + (50 - 30)
    assert fitness == pytest.approx(47 / 50 + 2 * 1000 + 10_000 * short + 10_000 * (47 - 45))


@settings(max_examples=10)
@given(st.integers(0, 10**6), st.integers(1, 5))
def test_any_string_keeps_precedence_and_any_line_has_a_string(seed, stages):
    space, rng = FamilySpace(planted(12, 2, stages, seed=seed)[0].data), np.random.default_rng(seed)
    coding = Coding(space)
    decoded = coding.read(rng.integers(coding.least, coding.most + 1))
    for part, order in zip(space.family.parts, decoded.orders, strict=True):
        before, after = order.argsort()[part.precedence.arcs].T
        assert sorted(order) == list(range(12))
        assert (before < after).all()
    candidate = FamilyMoves(space, seed).fresh(
        np.ones(stages - 1, int), space.first_types, full=True
    )
    again, wrong = coding.candidate(coding.read(coding.write(Decoded.of(candidate))))
    assert wrong == 0
    assert again.loads == pytest.approx(candidate.loads)


@pytest.mark.slow
@pytest.mark.parametrize("guided", [True, False])
def test_it_converges_to_the_enumerated_best_ratio(guided):
    """Mostly: like any GA, it can settle on the second best choice of machines."""
    excess = []
    for case in map(small_family, range(1, 7)):
        result = dk.solve(case, "ratio_ga", generations=60, guided=guided, progress=False)
        least = min(cost / rate for cost, rate in enumerated_front(case))
        excess.append(best_ratio(result).details["ratio"] / least - 1)
    assert min(excess) > -0.003 and np.median(excess) < 0.005 and max(excess) < 0.05
    assert result.history["best_fitness"].dropna().is_monotonic_decreasing
    assert result.plot(view="convergence").data[0].x[-1] == 60
