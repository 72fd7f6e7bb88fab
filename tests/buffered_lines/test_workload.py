import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dfel_kit.buffered_lines.precedence import Precedence
from dfel_kit.buffered_lines.workload import Workload
from dfel_kit.throughput import Line, estimate, simulate

seeds = given(st.integers(0, 10**6))
quick = settings(derandomize=True, deadline=None, max_examples=40)


def small(seed, size=7, stations=3):
    rng = np.random.default_rng(seed)
    names = rng.permutation(size).tolist()
    arcs = [pair for pair in itertools.combinations(names, 2) if rng.random() < 0.2]
    times = np.repeat(rng.integers(1, 30, (size, 1)), stations, axis=1).astype(float)
    times[rng.random(times.shape) < 0.2] = np.inf
    every = np.array(list(itertools.product(range(stations), repeat=size)))
    valid = np.isfinite(times[np.arange(size), every]).all(axis=1)
    for before, after in arcs:
        valid &= every[:, before] <= every[:, after]
    return Precedence(size, arcs), times, every[valid], rng


@quick
@seeds
def test_decoding_takes_the_ready_operation_of_highest_priority(seed):
    precedence, _, _, rng = small(seed)
    priorities, order = rng.random(7), []
    while len(order) < 7:
        waiting = {after for before, after in precedence.arcs.tolist() if before not in order}
        order.append(max(set(range(7)) - waiting - set(order), key=priorities.__getitem__))
    assert precedence.decode(priorities).tolist() == order


@quick
@seeds
def test_the_places_left_are_those_of_some_valid_allocation(seed):
    precedence, times, valid, rng = small(seed)
    workload = Workload(precedence, times)
    assert workload.feasible == bool(len(valid))
    if workload.feasible:
        assert (workload.allowed == (valid[:, :, None] == np.arange(3)).any(axis=0)).all()
        filled = workload.fill(rng.random(3) + 0.01, precedence.decode(rng.random(7)))
        assert filled.tolist() in valid.tolist()


@pytest.mark.slow
@quick
@seeds
def test_balancing_matches_enumeration(seed):
    precedence, times, valid, rng = small(seed)
    workload, capacity = Workload(precedence, times), rng.integers(1, 4, 3).astype(float)
    if workload.feasible:
        found = [workload.balance(capacity, seed + run) for run in range(5)]
        assert all(allocation.tolist() in valid.tolist() for allocation in found)
        takt, best = (min((workload.loads(a) / capacity).max() for a in x) for x in (found, valid))
        assert takt <= 1.02 * best


def test_tuning_finds_the_bowl():
    workload = Workload(Precedence(300, []), np.ones((300, 3)))
    line, even = Line([100] * 3, 1, 1, 0.1, 0.025), np.arange(300) % 3
    allocation, rate = workload.tune(line, even, lambda line: estimate(line, effort=10), seed=1)
    loads = workload.loads(allocation)
    assert loads[1] < min(loads[0], loads[2])
    assert simulate(line.replace(load_s=loads)).rate == pytest.approx(rate, rel=0.005)
    assert simulate(line.replace(load_s=loads)).rate > simulate(line).rate


@given(st.integers(0, 10**6))
def test_mending_gives_a_valid_allocation_and_leaves_a_valid_one_alone(seed):
    rng = np.random.default_rng(seed)
    arcs = np.argwhere(np.triu(rng.random((9, 9)) < 0.2, 1))
    times = np.where(rng.random((9, 4)) < 0.3, np.inf, 1.0)
    times[:, -1] = 1
    workload = Workload(Precedence(9, map(tuple, arcs)), times)
    found = workload.mended(rng.integers(4, size=9))
    assert np.isfinite(times[np.arange(9), found]).all()
    assert (found[arcs[:, 0]] <= found[arcs[:, 1]]).all()
    assert (workload.mended(found) == found).all()
