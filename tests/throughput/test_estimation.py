import numpy as np
import pytest

from dfel_kit.throughput import Line, estimate, simulate
from tests.throughput.random_lines import mixed_line, random_line


@pytest.mark.slow
@pytest.mark.parametrize("make", [random_line, mixed_line])
def test_within_3_percent_on_random_lines(make):
    lines = map(make, range(30 if make is random_line else 16))
    errors = np.abs([estimate(line) / simulate(line, precision=0.01).rate - 1 for line in lines])
    assert errors.max() < 0.03
    assert errors.mean() < 0.007


def test_exact_without_failures_and_for_one_station():
    assert estimate(Line([100, 330], [1, 3])) == pytest.approx(3600 / 110)
    assert estimate(Line(90, 3, [], 2.0, 0.5)) == pytest.approx(96)


def test_a_fast_line_with_rare_failures_matches_buzacotts_formula():
    line = Line([0.01, 0, 0.01], mttf_h=[400, 1, 100], mttr_h=[40, 1, 20])
    assert estimate(line) == pytest.approx(360_000 / 1.3, rel=0.005)


@pytest.mark.parametrize(
    "more", [{}, {"cv": 0.25}, {"scrap": 0.02}, {"repairers": 1}, {"cv": 0.2, "scrap": 0.01}]
)
def test_one_more_place_or_a_little_less_load_shows(more):
    line = Line([1566.23, 1169.90, 775.98], [4, 3, 2], [9, 4], 97.353, 1.388, **more)
    by_places = [estimate(line.replace(buffers=[size, 4])) for size in range(15)]
    by_load = [estimate(line.replace(load_s=[1570 - 2 * n, 1169.9, 775.98])) for n in range(8)]
    assert (np.diff(by_places) > 0).all()
    assert (np.diff(by_load) > 0).all()


def test_a_little_more_spread_shows():
    rates = [estimate(Line([60] * 4, buffers=1, cv=cv)) for cv in np.arange(0, 0.5, 0.005)]
    assert (np.diff(rates) < 0).all()
