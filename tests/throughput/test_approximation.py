import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dfel_kit.throughput import Line, estimate
from dfel_kit.throughput.approximation import approximate


def by_formula(line):
    down, repair_s = line.mttr_h / line.mttf_h, 3600 * line.mttr_h
    places, cv = line.buffers.astype(float), np.array(line.cv)
    return approximate(line.cycle_s, np.array(line.machines), places, down, repair_s, cv, 0.0)


def test_a_line_that_nothing_disturbs_gets_its_ceiling():
    assert by_formula(Line([60, 0, 90], [1, 1, 2])) == pytest.approx(60)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.integers(2, 8))
def test_it_finds_most_of_what_a_line_loses_by_waiting(seed, stations):
    rng = np.random.default_rng(seed)
    machines = rng.integers(1, 7, stations)
    loads = 100 * machines * rng.uniform(0.95, 1, stations)
    line = Line(loads, machines, rng.integers(1, 6, stations - 1), 10, rng.uniform(0.1, 0.3))
    rate = estimate(line, effort=4)
    assert by_formula(line) <= line.ceiling
    assert abs(by_formula(line) - rate) < 0.6 * (line.ceiling - rate) + 0.003 * rate
