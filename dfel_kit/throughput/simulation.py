"""Replicated simulation: the long-run rate with its interval, and the output of a period."""

from __future__ import annotations

import functools
import math
from typing import TYPE_CHECKING

import numpy as np

from dfel_kit.compiled import in_threads
from dfel_kit.throughput import checks
from dfel_kit.throughput.estimation import estimate, work
from dfel_kit.throughput.line import Line
from dfel_kit.throughput.performance import Performance, summarise

if TYPE_CHECKING:
    from dfel_kit.throughput.replication import Replication

_ROUND = 1 << 15  # parts a replication, before the first look at the interval
_SHORT_ROUND = 7_000  # the same, with random times, scrap or a crew
_MAX_STEPS = 2e9  # as `estimation.work` counts them, past which `precision` is given up
_FEW_STATIONS = 8


def simulate(
    line: Line,
    *,
    parts: int | None = None,
    replications: int = 12,
    warmup: int | None = None,
    precision: float = 0.001,
    seed: int = 0,
    workers: int | None = None,
    max_parts: int | None = None,
) -> Performance:
    """Simulate a line. Lines given the same seed meet the same luck.

    Parameters
    ----------
    line : Line
    parts : int, optional
        Good parts to count in each replication. By default the runs go on to `precision`.
    replications : int
        Independent runs.
    warmup : int, optional
        Parts left uncounted at the start of each replication. By default it suits the line.
    precision : float
        The wanted half-width of the 95% interval, as a share of the rate.
    seed : int
        Chooses the luck.
    workers : int, optional
        Threads; by default one a core. The answer does not depend on it.
    max_parts : int, optional
        Give `precision` up after about this many parts in all, the warm-ups included.

    Returns
    -------
    Performance

    Examples
    --------
    >>> from dfel_kit.throughput import Line, simulate
    >>> round(simulate(Line([90, 90], buffers=2, cv=1)).rate)
    32
    """
    from scipy.special import stdtrit

    from dfel_kit.throughput.lockstep import Lockstep
    from dfel_kit.throughput.replication import Replication

    checks.whole(parts=(parts, 1), replications=(replications, 2), warmup=(warmup, 0))
    checks.whole(seed=(seed, 0), workers=(workers, 1), max_parts=(max_parts, 3 * replications))
    if not precision > 0:
        raise ValueError(f"precision: {precision!r} is not above 0. For 0.1%, give 0.001.")
    runs = [Replication(line, seed, number) for number in range(replications)]
    student = float(stdtrit(replications - 1, 0.975)) / math.sqrt(replications)
    most = _MAX_STEPS / ((len(line) if line._plain else work(line, 1)) * replications)
    if warmup is None:
        warmup = min(warmup_parts(line), max_parts // (3 * replications) if max_parts else 1 << 30)
    if max_parts:
        most = max(max_parts // replications - warmup, 1)
    whole_round = _round(line)
    jointly = len(line) > _FEW_STATIONS and bool(max_parts or not line._plain)
    weights = _delay_per_repair(line, jointly)
    together = Lockstep(runs, seed) if Lockstep.suits(runs) else None

    def make(more: int) -> np.ndarray:
        for done in range(0, more, 16 * whole_round):  # in pieces, for an interrupt
            piece = min(more - done, 16 * whole_round)
            if together:
                together.make(piece)
            else:
                in_threads(functools.partial(_run, parts=piece), runs, workers)
        return np.array([run.now for run in runs])

    began = make(warmup)
    for run in runs:
        run.tally[:] = 0
    made, more = 0, parts or int(min(max(whole_round, 20 * _repair_parts(line)), most))
    while True:
        seconds = make(more) - began
        seconds -= [weights @ run.bad_luck() for run in runs]
        made += more
        error = student * seconds.std(ddof=1) / seconds.mean()
        needed = min(1.1 * made * (error / precision) ** 2, 4 * made, most)
        # Whole rounds, so that longer and shorter runs share their random numbers.
        more = whole_round * max(math.ceil((needed - made) / whole_round), 1)
        more = min(more, int(most) - made) if max_parts else more
        if parts or error <= precision or made >= most:
            break
    return summarise(line, np.sum([run.tally for run in runs], axis=0), made, seconds, error)


def output(line: Line, hours: float, *, periods: int = 2000, seed: int = 0) -> np.ndarray:
    """The good parts made in each of many periods in a row, by a line that is already running.

    Parameters
    ----------
    line : Line
    hours : float
        The length of a period.
    periods : int
        How many are simulated.
    seed : int
        Chooses the luck.

    Returns
    -------
    numpy.ndarray
        A count for each period.

    Examples
    --------
    The chance of making 450 parts in a shift of 8 hours:

    >>> from dfel_kit.throughput import Line, output
    >>> made = output(Line([60, 55], buffers=5, mttf_h=10, mttr_h=0.5), hours=8)
    >>> print(f"{(made >= 450).mean():.1f}")
    0.5
    """
    from dfel_kit.throughput.replication import Replication

    checks.whole(periods=(periods, 1), seed=(seed, 0))
    if not 0 < hours * periods * line.ceiling * line.visits.sum() <= _MAX_STEPS:
        raise ValueError(
            f"hours: {periods} periods of {hours!r} h cannot be simulated. "
            "Give a time above 0, or fewer periods."
        )
    run = Replication(line, seed, 0)
    _run(run, warmup_parts(line))
    ends = run.now + 3600 * hours * np.arange(1, periods + 1)
    made = np.zeros(periods, np.int64)
    while run.now <= ends[-1]:
        for exits in run.make(_round(line)):
            made += np.searchsorted(exits, ends, side="right")
    return np.diff(made, prepend=0)


def _run(run: Replication, parts: int) -> None:
    for _ in run.make(parts):
        pass


def _delay_per_repair(line: Line, jointly: bool) -> np.ndarray:
    """About how many seconds the line loses for each second of repair at each station.

    Taking each run's bad luck off its time, so weighted, is a control variate. It narrows the
    interval, and since the luck averages 0, a poor weight could widen it but never move the mean.
    `jointly` saves an estimate for each station, by taking it that the slow ones matter most.
    """
    repair = 3600 * line.mttr_h * line.failures_per_part * line.visits
    if line.failures == "clock":
        repair = (repair > 0) * line.machines * (3600 / estimate(line)) * (1 - line.availability)
    if not repair.any():
        return np.zeros(len(line))
    if jointly:
        slower = line._with(mttr_h=line.mttr_h * 1.1, mttf_h=line.mttf_h / 1.1)
        delay = 3600 / estimate(slower, effort=0.2) - 3600 / estimate(line, effort=0.2)
        share = (line.cycle_s / line.cycle_s.max()) ** 4 / line.machines
        return np.clip(share * delay / (0.21 * share @ repair), 0, 1)
    takt, weights = 3600 / estimate(line, effort=0.5), np.zeros(len(line))
    factor, more = (1.01, 0.0201) if line._plain else (1.1, 0.21)  # the repair that this adds
    for station in np.flatnonzero(repair):
        worse = np.where(np.arange(len(line)) == station, factor, 1)
        slower = line._with(mttr_h=line.mttr_h * worse, mttf_h=line.mttf_h / worse)
        weights[station] = (3600 / estimate(slower, effort=0.5) - takt) / (more * repair[station])
    return np.clip(weights, 0, 1 if line._crew else 1 / line.machines)


def _round(line: Line) -> int:
    """Good parts a replication between looks at the interval: fewer where each costs more."""
    return _ROUND if line._plain else max(int(_SHORT_ROUND / line.visits[0]), 64)


def _repair_parts(line: Line) -> float:
    """The parts that the line could make during its longest mean repair."""
    return float((line.mttr_h * (line.failures_per_part > 0)).max()) * line.ceiling


def warmup_parts(line: Line) -> int:
    """Long enough for the buffers to fill and for many repairs to pass."""
    places = int(line.buffers.sum() + line.machines.sum())
    parts = 1 << int(2000 + 50 * places + 20 * _repair_parts(line)).bit_length()
    return int(min(parts, (1 << 22) / line.visits[0]))
