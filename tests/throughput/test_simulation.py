import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dfel_kit.throughput import Line, estimate, output, simulate
from dfel_kit.throughput.replication import Replication
from dfel_kit.throughput.tally import QUEUED
from tests.throughput.random_lines import random_line
from tests.throughput.simpy_line import SimPyLine

BLOCK_A = Line([1566.23, 1169.90, 775.98], [4, 3, 2], [9, 4], 97.353, 1.388)


def test_the_published_line_of_block_a():
    assert simulate(BLOCK_A).rate == pytest.approx(8.96, abs=0.02)


def test_a_line_that_never_fails_runs_at_its_slowest_station():
    found = simulate(Line([100, 330, 50], [1, 3, 1]))
    assert found.rate == pytest.approx(3600 / 110, rel=1e-4)
    assert found.bottleneck == 1
    assert found.working == pytest.approx([100 / 110, 1, 50 / 110], abs=1e-4)
    assert found.blocked[0] == pytest.approx(10 / 110, abs=1e-4)
    assert found.starved[2] == pytest.approx(60 / 110, abs=1e-4)


@pytest.mark.parametrize("failures", ["operating", "clock"])
@pytest.mark.parametrize("repairs", ["exponential", "erlang2"])
def test_one_station_makes_its_machines_times_their_availability(repairs, failures):
    found = simulate(Line(90, 3, [], 2.0, 0.5, repairs=repairs, failures=failures))
    assert found.rate == pytest.approx(3 * 40 * 0.8, rel=0.002)
    assert found.failed[0] == pytest.approx(0.2, abs=0.002)
    assert found.work_in_process == pytest.approx(3)


def test_without_buffers_the_losses_add_up_as_in_buzacotts_formula():
    line = Line([1, 1, 1], mttf_h=[0.4, 1.0, 0.5], mttr_h=[0.1, 0.05, 0.02])
    found = simulate(line, precision=0.003)
    assert found.rate == pytest.approx(3600 / (1 + 0.25 + 0.05 + 0.04), rel=0.005)


def test_failures_by_the_clock_multiply_the_availabilities():
    line = Line([2, 2], mttf_h=[0.4, 0.9], mttr_h=0.1, failures="clock")
    assert simulate(line, precision=0.003).rate == pytest.approx(1800 * 0.8 * 0.9, rel=0.005)


def test_with_huge_buffers_the_rate_is_the_ceiling():
    line = Line([100, 240, 100], [1, 2, 1], 3000, 4.0, 1.0)
    assert simulate(line).rate == pytest.approx(30 * 0.8, rel=0.002)


@pytest.mark.parametrize(
    ("line", "rate"),
    [
        (Line([60] * 3, cv=1), 60 * 22 / 39),
        (Line(load_s=90, machines=[1, 1], buffers=2, cv=1), 32),
        (Line(120, 3, mttf_h=4, mttr_h=1, repairers=1), 120 * (1 - 1 / 2.21875)),
        (Line([60, 60], scrap=[0.1, 0.2]), 60 * 0.9 * 0.8),
        (Line([50, 100], scrap=[0.5, 0]), 3600 / (100 + 50 * 0.5)),
    ],
)
def test_random_times_scrap_and_a_crew_match_queueing_theory(line, rate):
    assert simulate(line, precision=0.002).rate == pytest.approx(rate, rel=0.003)
    assert estimate(line) == pytest.approx(rate, rel=0.01)
    assert output(line, 100, periods=100).mean() == pytest.approx(100 * rate, rel=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_events_and_the_recursion_are_the_same_simulation(seed):
    line = random_line(seed).replace(cv=0.4 * (seed % 2))
    runs = [Replication(line, 0, 0, by_events=each) for each in (False, True)]
    parts = int(min(max(1e4 * line.mttr_h.max() * line.ceiling, 1e5), 4e5))
    for run in runs:
        list(run.make(parts))
    first, second = (run.tally / (run.now * line.machines) for run in runs)
    assert runs[0].now == pytest.approx(runs[1].now, rel=0.02)
    assert np.delete(first, QUEUED, 0) == pytest.approx(np.delete(second, QUEUED, 0), abs=0.02)


def test_a_line_broadcasts_and_every_value_is_in_its_key():
    assert len(Line(60, buffers=[2, 0])) == len(Line(60, cv=[0, 1, 0])) == 3
    assert len(Line([60, 60], cv=0.5).replace(load_s=[1, 2, 3])) == 3
    line = Line([60, 50], 1, 1, 5, 0.1)
    others = {"load_s": 7, "machines": 2, "buffers": 2, "mttf_h": 6, "mttr_h": 1, "cv": 1}
    others |= {"scrap": 0.1, "repairers": 1, "repairs": "constant", "failures": "clock"}
    assert set(others) == set(vars(line))
    assert len({line.key, *(line.replace(**{k: v}).key for k, v in others.items())}) == 11
    assert line.key == line.replace().key


def chain_rate(takt_h, places, mttf, mttr):
    """Two single machines of equal speed: a Markov chain on (level, up, up), in fine steps.

    The level is the first machine's lead in work done. It moves only while one machine is down.
    """
    cells = 40 * places
    move = cells / places / takt_h
    states = list(itertools.product(range(cells + 1), (0, 1), (0, 1)))
    index = {state: number for number, state in enumerate(states)}
    q, making = np.zeros((len(states), len(states))), np.zeros(len(states))
    for (level, first, second), row in index.items():
        runs = (first and (second or level < cells), second and (first or level > 0))
        making[row] = runs[1]
        for machine, up in enumerate((first, second)):
            flipped = index[level, first ^ (machine == 0), second ^ (machine == 1)]
            q[row, flipped] = runs[machine] / mttf[machine] if up else 1 / mttr[machine]
        if runs[0] != runs[1]:
            q[row, index[level + runs[0] - runs[1], first, second]] = move
    q -= np.diag(q.sum(axis=1))
    q[:, 0] = 1
    return np.linalg.solve(q.T, np.eye(len(states))[0]) @ making / takt_h


@pytest.mark.parametrize("places", [2, 10])
def test_two_machines_and_a_buffer_agree_with_a_markov_chain(places):
    mttf, mttr = [2.0, 3.0], [0.5, 0.2]
    found = simulate(Line([36, 36], 1, places, mttf, mttr))
    assert found.rate == pytest.approx(chain_rate(0.01, places, mttf, mttr), rel=0.004)


LINES = {
    "parallel": Line([300, 210, 95], [3, 2, 1], [4, 2], 0.5, 0.05),
    "no buffer, 80% up": Line([300, 200, 400], [3, 2, 4], 0, 0.1, 0.025),
    "a zero load": Line([200, 0, 100], [2, 2, 1], [0, 1], 0.1, 0.02),
    "zero loads at the ends": Line([0, 100, 190, 0], [1, 1, 2, 1], 1, 0.1, 0.02),
    "one station": Line(200, 2, [], 0.1, 0.025),
    "erlang": Line([200, 100], [2, 1], 1, 0.1, 0.025, repairs="erlang2"),
    "clock": Line([200, 70, 280], [2, 1, 3], [1, 0], 0.08, 0.02, failures="clock"),
    "random times": Line([300, 210, 95], [3, 2, 1], [1, 0], 0.5, 0.05, cv=[1, 0.3, 0]),
    "scrap": Line([200, 0, 125], [2, 1, 1], [0, 1], 0.1, 0.01, scrap=[0.1, 0.05, 0.02]),
    "a crew": Line([300, 200], [3, 2], 2, 0.1, 0.025, repairers=2, repairs="constant"),
    "all": Line([200, 250], [2, 3], 1, 0.1, 0.015, cv=0.5, scrap=[0.02, 0.1], repairers=1),
    "clock, all": Line(
        [200, 70, 280], [2, 1, 3], [1, 0], 0.08, 0.008, failures="clock", cv=0.3, scrap=0.03,
        repairers=1,
    ),
}  # fmt: skip


@pytest.mark.slow
@pytest.mark.parametrize("name", LINES)
def test_agrees_with_simpy(name):
    line = LINES[name]
    found, peer = simulate(line, precision=0.002), SimPyLine(line, seed=1)
    rates = [peer.run(50) for _ in range(20)]
    error = np.std(rates, ddof=1) / math.sqrt(len(rates))
    assert error < 0.005 * found.rate
    assert found.rate == pytest.approx(np.mean(rates), abs=3.5 * error)
    assert found.lead_time_s == pytest.approx(peer.lead_time / peer.made, rel=0.02)
    idle = () if "clock" in name else ("blocked", "starved")  # the peer's hold repairs too
    for share in ("working", "failed", "waiting_for_repair", *idle):
        theirs = np.array([time[share] for time in peer.time]) / (line.machines * peer.env.now)
        assert getattr(found, share) == pytest.approx(theirs, abs=0.015)
    assert found.buffer_levels == pytest.approx(np.array(peer.queued[1:]) / peer.env.now, abs=0.08)
    held = sum(line.machines) - sum(time["starved"] for time in peer.time) / peer.env.now
    assert found.work_in_process == pytest.approx(held + sum(peer.queued) / peer.env.now, rel=0.02)


def test_the_interval_covers_the_truth_95_times_in_100():
    line = Line([90, 45], [2, 1], 3, 1.0, 0.25)
    truth = output(line, 2000, periods=100, seed=999).mean() / 2000  # a plain count of parts
    runs = [simulate(line, parts=3000, replications=5, seed=seed, workers=1) for seed in range(200)]
    assert 180 <= sum(run.interval[0] <= truth <= run.interval[1] for run in runs) <= 198


def test_the_answer_depends_on_the_seed_and_not_on_the_cores():
    one, three, other = (
        simulate(BLOCK_A, parts=5000, seed=seed, workers=workers).rates.tolist()
        for seed, workers in ((1, 1), (1, 3), (2, 1))
    )
    assert one == three != other


def test_common_random_numbers_show_a_gain_far_below_the_noise():
    less, more = (simulate(BLOCK_A.replace(buffers=[b, 4]), parts=20_000) for b in (9, 10))
    assert 0 < more.rate - less.rate < less.half_width
    assert (more.rates - less.rates).std() < less.rates.std() / 10


def test_output_of_a_period_has_the_mean_and_variance_of_renewal_theory():
    made = output(Line(36, 1, [], 4.0, 1.0), 400, periods=1000)
    assert made.mean() == pytest.approx(32_000, rel=0.004)
    uptime_variance = 400 * 2 * 4.0**2 * 1.0**2 / 5.0**3
    assert made.std() == pytest.approx(100 * math.sqrt(uptime_variance), rel=0.08)


@pytest.mark.slow
@settings(derandomize=True, deadline=None, max_examples=40)
@given(
    st.lists(
        st.tuples(st.sampled_from([0, 7, 60, 900]), st.integers(1, 9), st.integers(0, 9)),
        min_size=1,
        max_size=6,
    ).filter(lambda rows: any(row[0] for row in rows)),
    st.sampled_from(["operating", "clock"]),
    st.sampled_from([{}, {"cv": 0.5}, {"scrap": 0.1}, {"repairers": 2}]),
)
def test_flow_is_conserved_and_shares_add_up(rows, failures, more):
    load, machines, buffers = map(np.array, zip(*rows, strict=True))
    line = Line(load, machines, buffers[:-1], 0.5, 0.05, failures=failures, **more)
    found = simulate(line, parts=20_000, replications=2, workers=1)
    assert found.working + found.failed + found.blocked + found.starved == pytest.approx(1)
    busy = found.rate * load * line.visits / 3600
    assert found.working * machines == pytest.approx(busy, rel=0.03)
    assert (found.waiting_for_repair <= found.failed).all()
    assert found.starved[0] == found.blocked[-1] == 0
    assert (found.buffer_levels <= line.buffers * 1.001 + 1e-9).all()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Line([10, -1]), "load_s, station 2: -1"),
        (lambda: Line([10, math.nan]), "load_s, station 2: nan"),
        (lambda: Line([0, 0]), "no station has any work"),
        (lambda: Line([]), "no station has any work"),
        (lambda: Line("fast"), "not a number"),
        (lambda: Line([1, 1], [1, 1.5]), "machines, station 2: 1.5 is not a whole"),
        (lambda: Line([1, 1], 1, [3, 3]), "buffers: 2 values. Give 1"),
        (lambda: Line(3600, mttf_h=1e-4, mttr_h=1), "Check the units"),
        (lambda: Line(1, repairs="erlang"), "'erlang2'"),
        (lambda: Line([1, 1], cv=[0, -1]), "cv, station 2: -1"),
        (lambda: Line(1, scrap=2), "scrap, station 1: 2"),
        (lambda: Line([1] * 20, scrap=0.5), "give 0.02"),
        (lambda: Line(1, repairers=0), "repairers: 0"),
        (lambda: simulate(BLOCK_A, replications=1), "replications: 1"),
        (lambda: simulate(BLOCK_A, precision=0), "precision: 0"),
        (lambda: output(BLOCK_A, -4), "hours"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()
