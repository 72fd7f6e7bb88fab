import itertools

import numpy as np
import pytest

from dfel_kit.buffered_lines.buffers import Allocator
from dfel_kit.buffered_lines.reporting import worth_measuring
from dfel_kit.throughput import Line, estimate

LINE = Line([180, 300, 95, 170], [2, 3, 1, 2], 0, [2, 1, 3, 2], 0.15)


def rate_of(buffers):
    return estimate(LINE.replace(buffers=buffers))


@pytest.mark.parametrize(("start", "end"), [(0, 4), (4, 0)])
def test_each_step_is_as_good_as_trying_every_split(start, end):
    best = {}
    for buffers in itertools.product(range(5), repeat=3):
        best[sum(buffers)] = max(best.get(sum(buffers), 0), rate_of(buffers))
    ladder = list(Allocator(rate_of, np.full(3, start)).towards(np.full(3, end)))
    assert sorted(buffers.sum() for buffers, _ in ladder) == list(range(13))
    assert all(rate >= 0.999 * best[buffers.sum()] for buffers, rate in ladder)


def test_large_buffers_grow_in_few_steps():
    ladder = list(
        Allocator(lambda sizes: np.sqrt(sizes).sum(), np.zeros(6, int)).towards(np.full(6, 5000))
    )
    assert ladder[-1][0].tolist() == [5000] * 6
    assert len(ladder) < 600


def test_small_gains_are_taken_together_with_few_estimates():
    asked = []

    def counted(buffers):
        asked.append(buffers)
        return rate_of(buffers)

    ladder = list(Allocator(counted, np.zeros(3, int), 2, 0.3).towards(np.full(3, 19)))
    assert ladder[-1][0].tolist() == [19] * 3
    assert np.diff([rate for _, rate in ladder])[:-1].min() > 0.15
    assert len(asked) < 3 * 19


def test_gains_within_the_noise_are_not_worth_measuring():
    costs, rates = np.array([3, 1, 2, 4, 4]), np.array([10.001, 9, 10, 10.1, 12])
    assert worth_measuring(costs, rates, most=9) == [1, 2, 4]
    assert worth_measuring(costs, rates, most=2) == [1, 4]
