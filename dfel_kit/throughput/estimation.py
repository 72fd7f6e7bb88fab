"""A quick, repeatable estimate of a line's rate, for use inside searches."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from dfel_kit.throughput import tally
from dfel_kit.throughput.line import Line

if TYPE_CHECKING:
    from dfel_kit.throughput.stoppages import Stoppages

# The run is this many times as long as the output that a typical repair costs.
_RUN_PER_REPAIR = 2_500
_LEAST_PARTS = 3_000
_PARTS_AT_CV_1 = 12_000  # the error grows with cv, so the run grows with its square
_MAX_STEPS = 100_000
_SHORTEST_RUN = 200
# A flow misses about a part a failure, so it serves only where failures are this rare.
_FLOW_FAILURES_PER_PART = 0.02
_FLOW_FROM_PARTS = 20_000
_FLOW_STEPS_PER_FAILURE = 10
_EVENT_STEPS = 14  # a part at a station costs so many times as much by events as by the recursion
_USUAL_DEPTH = 4  # of the tree of events at which that holds
_EVENT_RUN = 0.5  # so a run by events is this much shorter
_CREW_STEPS = 4  # times as many at most: failures that overlap are rare, and cost a crew dearly
_FILLING = 2  # times the stations squared: parts before a line with random times runs steadily


class Run(NamedTuple):
    """The length and form of an estimate's run. Lines that share one meet the same luck."""

    parts: int
    warmup: int
    as_flow: bool


def estimate(line: Line, *, effort: float = 1.0, seed: int = 0) -> float:
    """The rate, from one short run on evenly spread luck.

    The same line always gets the same answer, and lines that differ a little meet the same
    failures, times and scrap, so small gains show. Search with it, and report with `simulate`.

    Parameters
    ----------
    line : Line
    effort : float
        Multiplies the length of the run. Four times the effort about halves the error.
    seed : int
        Chooses the luck.

    Returns
    -------
    float
        Good parts per hour.

    Examples
    --------
    >>> from dfel_kit.throughput import Line, estimate
    >>> round(estimate(Line([90, 90], buffers=2, cv=1)))
    32
    """
    if not 0 < effort <= 1000:
        raise ValueError(f"effort: {effort!r} is out of range. Give a number from 0 to 1000.")
    stops = _stoppages(line)
    return _rate(line, stops, _run(line, stops, effort), seed)


def run_for(line: Line, effort: float = 1.0) -> Run:
    """The run that `estimate` would choose."""
    return _run(line, _stoppages(line), effort)


def estimate_on(line: Line, run: Run, seed: int = 0) -> float:
    """`estimate` on a given run, for lines so unlike that each would choose its own."""
    return _rate(line, _stoppages(line), run, seed)


def work(line: Line, parts: float, as_flow: bool = False) -> float:
    """What simulating so many parts costs, in steps: a step is one part at one plain station."""
    failures = float(line.failures_per_part @ line.visits)
    if as_flow:
        return parts * len(line) * failures * _FLOW_STEPS_PER_FAILURE
    if line.scrap.any() or line._crew:
        depth = max(math.log2(line.machines.sum()), _USUAL_DEPTH) / _USUAL_DEPTH
        return parts * (float(line.visits.sum()) + failures) * _EVENT_STEPS * depth
    return parts * (len(line) * (2 if line.cv.any() else 1) + 4 * failures)


def _stoppages(line: Line) -> Stoppages:
    from dfel_kit.throughput import stoppages  # on use, since it compiles

    return stoppages.stoppages(line)


def _run(line: Line, stops: Stoppages, effort: float) -> Run:
    failures, wanted = stops.all_failures, float(_LEAST_PARTS)
    if stops.loss:
        wanted = max(_RUN_PER_REPAIR * stops.spread / stops.loss, wanted)
    as_flow = wanted > _FLOW_FROM_PARTS and failures < _FLOW_FAILURES_PER_PART
    as_flow = as_flow and not (stops.by_clock or stops.cv or stops.scraps)
    steps_per_part = _FLOW_STEPS_PER_FAILURE * failures if as_flow else max(1.0, failures)
    # The schedule repeats, and a run that stops short of a whole round is only as good as chance.
    wanted *= 4 if stops.by_clock else 1
    most = _MAX_STEPS * (_CREW_STEPS if stops.crew and not as_flow else 1)
    wanted = min(wanted, most / steps_per_part)
    if (stops.scraps or stops.crew) and not as_flow:
        wanted = max(wanted * _EVENT_RUN / float(line.visits.mean()), min(wanted, _LEAST_PARTS))
    if stops.cv:
        wanted = max(wanted, _PARTS_AT_CV_1 * stops.cv**2)
    parts = max(int(effort * wanted), _SHORTEST_RUN)
    filling = min(_FILLING * len(line) ** 2, _MAX_STEPS) if stops.cv or stops.scraps else 0
    return Run(parts, max(parts // 8, filling), as_flow)


def _rate(line: Line, stops: Stoppages, run: Run, seed: int) -> float:
    takt, (parts, warmup, as_flow) = stops.takt, run
    if not (stops.loss or stops.cv or stops.scraps) or (len(line) == 1 and not stops.crew):
        return 3600 / takt
    from dfel_kit.throughput import events, fluid, recursion, schedule

    failures = stops.failures * parts
    size = 1 << max(int(stops.most_failures * parts) + 2, 128).bit_length()
    drawn = schedule.draws(len(line), size, line.repairs, seed)
    breakdowns = schedule.lay_out(drawn, failures, line.mttf_h, line.mttr_h)
    if as_flow:
        spare = line.machines - stops.cycle_s * line.machines / takt  # idle machines hold parts too
        seconds = fluid.flow(
            np.maximum(line.load_s, 1e-6 * takt), line.machines, line.buffers + spare[:-1],
            breakdowns, stops.crew, float(warmup), float(parts),
        )  # fmt: skip
        return 3600 / max(float(seconds) / parts, takt)

    times, exits = None, np.empty(warmup + parts)
    if stops.cv:
        size = min(1 << len(exits).bit_length(), schedule.MAX_ROUND)
        times = schedule.times(tuple(line.cv.tolist()), size, seed)
    if stops.scraps or stops.crew:
        events.advance(
            breakdowns, np.ones((len(line), 1)) if times is None else times,
            schedule.verdicts(tuple(line.scrap.tolist()), seed), stops.by_clock,
            exits, np.zeros((tally.ROWS, len(line))), events.NO_LOG, *events.empty_line(line),
        )  # fmt: skip
    else:
        recursion.advance(
            line.load_s, line.machines, line.buffers, breakdowns, times, stops.by_clock or None,
            recursion.empty_line(line.machines, line.buffers), 0, exits, None,
        )  # fmt: skip
    return 3600 / max(float(exits[-1] - exits[warmup - 1]) / parts, takt)
