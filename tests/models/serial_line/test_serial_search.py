import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dfel_kit as dk
from dfel_kit.models import serial_line
from dfel_kit.models.serial_line import case as cases
from tests.models.serial_line.small_lines import case_of, shortfall, small_line


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "few"), [(0, True), (1, True), (10, False)])
def test_the_front_is_within_three_in_a_thousand_of_enumeration(seed, few, monkeypatch):
    if not few:  # the search of longer lines
        monkeypatch.setattr(cases, "_FEW_CHOICES", 0)
    rows = small_line(seed, 3, 4)
    result = dk.solve(case_of(rows))
    assert len(result) > 8
    assert shortfall(rows, result) < 0.003


@settings(derandomize=True, deadline=None, max_examples=25)
@given(
    st.lists(st.tuples(st.sampled_from([30, 60, 90]), st.integers(0, 4)), min_size=1, max_size=5),
    st.sampled_from([None, 0, 5]),
)
def test_lines_that_never_stop_get_their_exact_front(stations, budget):
    rows = [
        {"station": f"S{n}", "time_s": time, "machine_cost": price, "max_machines": 3}
        for n, (time, price) in enumerate(stations)
    ]
    best = {}  # the cheapest way to each cycle time
    for takt in sorted({time / count for time, _ in stations for count in (1, 2, 3)})[::-1]:
        counts = [np.ceil(time / takt) for time, _ in stations]
        cost = sum((count - 1) * price for count, (_, price) in zip(counts, stations, strict=True))
        if max(counts) <= 3 and (budget is None or cost <= budget):
            best[cost] = 3600 / takt
    found = dk.solve(case_of(rows, max_cost=budget)).values
    assert found == pytest.approx(np.array(list(best.items())))


def test_equal_stations_get_their_machines_together():
    rows = [{"station": f"S{n}", "time_s": 60, "machine_cost": 1} for n in range(30)]
    result = dk.solve(case_of(rows))
    assert result.values.tolist() == [[0, 60], [30, 120]]
    assert "give max_cost" in " ".join(result.notes)


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["auto", "nsga2"])
def test_a_warm_start_fits_a_shorter_line_and_a_budget(algorithm):
    case = serial_line.generate(4).replace(max_buffer=3)
    changed = case.replace(stations=case.tables["stations"].iloc[[0, 2, 3]], max_cost=100)
    options = {"generations": 3} if algorithm == "nsga2" else {}
    warm = dk.solve(changed, algorithm, start_from=dk.solve(case), **options)
    assert all(changed.evaluate(design.plan) == design for design in warm)
    assert warm.values[-1, 1] == pytest.approx(dk.solve(changed).values[-1, 1], rel=0.01)
