import itertools

import numpy as np
import pytest

from dfel_kit.buffered_lines.buffers import grow, shift, spread
from dfel_kit.buffered_lines.reporting import worth_measuring
from dfel_kit.throughput import Line, estimate

LINE = Line([180, 300, 95, 170], [2, 3, 1, 2], 0, [2, 1, 3, 2], 0.15)


def rate_of(buffers):
    return estimate(LINE.replace(buffers=buffers))


@pytest.mark.slow
def test_growing_is_as_good_as_trying_every_split():
    best = {}
    for buffers in itertools.product(range(5), repeat=3):
        best[sum(buffers)] = max(best.get(sum(buffers), 0), rate_of(buffers))
    ladder = list(grow(rate_of, np.zeros(3, int), 4))
    assert [buffers.sum() for buffers, _ in ladder] == list(range(13))
    assert all(rate >= 0.999 * best[buffers.sum()] for buffers, rate in ladder)


def test_large_buffers_grow_in_few_steps():
    ladder = list(grow(lambda buffers: np.sqrt(buffers).sum(), np.zeros(6, int), 5000))
    assert ladder[-1][0].tolist() == [5000] * 6
    assert len(ladder) < 600


def test_shifting_keeps_the_total_and_the_limits():
    start = np.array([1, 1, 6])
    buffers, rate = shift(rate_of, start, 1, 6)
    assert (buffers.sum(), buffers.min() >= 1) == (8, True)
    assert rate == rate_of(buffers) > 1.005 * rate_of(start)


def test_spreading():
    assert spread(7, 3, 0, 9).tolist() == [2, 3, 2]
    assert spread(0, 2, 1, 9).tolist() == [1, 1]
    assert spread(99, 2, 1, 9).tolist() == [9, 9]
    assert spread(5, 0, 1, 9).tolist() == []


def test_gains_within_the_noise_are_not_worth_measuring():
    costs, rates = np.array([3, 1, 2, 4, 4]), np.array([10.001, 9, 10, 10.1, 12])
    assert worth_measuring(costs, rates, most=9) == [1, 2, 4]
    assert worth_measuring(costs, rates, most=2) == [1, 4]
