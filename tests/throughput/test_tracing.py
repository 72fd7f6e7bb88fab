import json

import numpy as np
import pytest

from dfel_kit.throughput import Line, simulate, trace
from tests.throughput.random_lines import mixed_line

ALL = Line([200, 70, 280], [2, 1, 3], [2, 0], 0.5, 0.08, cv=0.3, scrap=0.03, repairers=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    "line", [ALL, ALL.replace(failures="clock"), ALL.replace(cv=0, scrap=0, repairers=None)]
)
def test_a_long_trace_agrees_with_simulate(line):
    record, found = trace(line, 800), simulate(line, precision=0.003)
    assert record["made"] / 800 == pytest.approx(found.rate, rel=0.02)
    waiting = found.waiting_for_repair
    expected = np.array([found.working, found.blocked, found.starved, found.failed - waiting])
    for s, station in enumerate(record["stations"]):
        shares = np.mean([machine["shares"] for machine in station["machines"]], axis=0)
        assert shares == pytest.approx([*expected[:, s], waiting[s]], abs=0.02)
    level = record["stations"][0]["level"]
    mean = np.diff([*level["t"], record["seconds"]]) @ level["parts"] / record["seconds"]
    assert mean == pytest.approx(found.buffer_levels[0], abs=0.06)


@pytest.mark.parametrize("seed", range(12))
def test_parts_move_forward_and_nothing_is_overfilled(seed):
    line = mixed_line(seed)
    record = trace(line)
    assert len(text := json.dumps(record)) < 400_000
    assert json.loads(text) == record == trace(line)
    assert record["failures"]["t"]
    assert record["moves"]["t"] == sorted(record["moves"]["t"])
    where = {}
    for time, part, station, machine in zip(*record["moves"].values(), strict=True):
        before = where.pop(part, None)
        if before is None:
            assert time == 0 or station == 0
        else:
            assert station == before[0] + (machine >= 0)
            assert before[1] >= 0 or machine >= 0
        if machine >= 0:
            assert (station, machine) not in where.values()
        if machine >= -1:
            where[part] = station, machine
    for s, station in enumerate(record["stations"]):
        assert 0 <= min(station["level"]["parts"]) <= max(station["level"]["parts"])
        assert max(station["level"]["parts"]) <= station["buffer"]
        assert station["level"]["parts"][-1] == list(where.values()).count((s, -1))


def test_a_trace_too_long_to_hold_is_refused():
    with pytest.raises(ValueError, match="hours: 1000000"):
        trace(ALL, 1e6)
