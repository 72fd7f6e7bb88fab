"""Sixteen replications of a line with fixed times, stepped together in SIMD lanes.

It is `recursion.advance` on the same random numbers, so it gives the same times, several times
as fast. Failures are rare. They are laid out for a block of steps beforehand, so that the steps
themselves have no branch that the processor could mispredict.
"""

from __future__ import annotations

import functools

import numba
import numpy as np

from dfel_kit.compiled import inner_kernel
from dfel_kit.throughput.lanes import LANES, earlier, get, later, minus, plus, put
from dfel_kit.throughput.replication import _PHASES, Replication, _ample
from dfel_kit.throughput.tally import BLOCKED, FAILED, QUEUED, ROWS, STARVED, WORKING

# Beyond these, one replication at a time is as quick, or needs far less memory.
_MAX_MACHINES, _MAX_PLACES, _MAX_DRAWS = 32, 1_000, 1 << 17
_CACHE_LINE = 64  # bytes
_BLOCK = 2048  # steps of one station, which stay in the processor's cache


class Lockstep:
    """Advances `runs`, which must be new and numbered from 0, and keeps their `now` and `tally`."""

    def __init__(self, runs: list[Replication], seed: int) -> None:
        self._runs, self._seed, line = runs, seed, runs[0].line
        self._made = self._stretches = 0
        self._pending = _zeros(len(line), int(line.machines.max()))
        self._pending[np.arange(len(line)), line.machines - 1] = np.inf
        self._delays = _zeros(max(_BLOCK // len(line), 16), len(line))
        self._left = _zeros(len(line) + 1, 1 << int(line.buffers.max(initial=0) + 1).bit_length())

    @staticmethod
    def suits(runs: list[Replication]) -> bool:
        if numba.config.DISABLE_JIT:  # the lanes exist only in compiled code
            return False
        run, line = runs[0], runs[0].line
        plain = not (run._by_events or line.cv.any()) and line.failures == "operating"
        small = line.machines.max() <= _MAX_MACHINES and line.buffers.max(initial=0) <= _MAX_PLACES
        return len(runs) == LANES and plain and small and _draws(run, run._longest) <= _MAX_DRAWS

    def make(self, parts: int) -> None:
        first, line = self._runs[0], self._runs[0].line
        phases, load = _PHASES[line.repairs], _zeros(len(line))
        load[:] = line.load_s[:, None]
        mean_life = np.where(first._per_part > 0, 3600 * line.mttf_h, np.inf)
        mean_phase = 3600 / max(phases, 1) * line.mttr_h
        lag = np.append(line.buffers, 0) + 1
        while parts > 0:
            more = min(parts, first._longest)
            unit = _exponentials(self._seed, self._stretches, _draws(first, more))
            life, spent = _zeros(len(line)), _zeros(len(line), ROWS)
            life[:] = (unit[:, : len(line)] * mean_life).T
            _advance(
                load, line.machines, lag, unit, phases, mean_life, mean_phase, life,
                np.zeros(life.shape, np.int64), self._pending, self._left, self._delays, spent,
                self._made, more,
            )  # fmt: skip
            spent[:, WORKING] = load * more
            parts, self._made, self._stretches = (
                parts - more,
                self._made + more,
                self._stretches + 1,
            )
            exits = self._left[-2, (self._made - 1) % self._left.shape[1]].tolist()
            for run, now, tally in zip(self._runs, exits, spent.T, strict=True):
                run.now = now
                run.tally += tally


def _draws(run: Replication, parts: int) -> int:
    """A power of two above the random numbers that a stretch can use."""
    each = (1 + _PHASES[run.line.repairs]) * len(run.line)
    return 1 << (_ample(parts * run._per_part.max()) * each).bit_length()


@functools.lru_cache(8)
def _exponentials(seed: int, stretch: int, count: int) -> np.ndarray:
    """What each replication would draw. Every design of a front meets the same, so keep them."""
    unit = np.empty((LANES, count))
    for number, row in enumerate(unit):
        np.random.default_rng([seed, number, stretch]).standard_exponential(out=row)
    return unit


def _zeros(*shape: int) -> np.ndarray:
    """With a last axis of lanes, and starting on a cache line, so that no vector straddles two."""
    size = LANES * int(np.prod(shape))
    memory = np.zeros(size + _CACHE_LINE // 8)
    return memory[-memory.ctypes.data % _CACHE_LINE // 8 :][:size].reshape(*shape, LANES)


@inner_kernel
def _advance(
    load: np.ndarray,  # [station, lane]
    machines: np.ndarray,
    lag: np.ndarray,  # the places after each station, and one
    unit: np.ndarray,  # [lane]: for each failure, every station's life and then its repair phases
    phases: int,
    mean_life: np.ndarray,
    mean_phase: np.ndarray,
    life: np.ndarray,  # [station, lane]: the running time at the next failure
    drawn: np.ndarray,  # [station, lane]: the failures so far
    pending: np.ndarray,  # [station, machine, lane]: the others' finishing times, then infinity
    left: np.ndarray,  # [station, step, lane]: a ring of the times at which parts left
    delays: np.ndarray,  # [step of a block, station, lane]: zeros, as room for the repair times
    spent: np.ndarray,  # [station, row of the tally, lane]
    done: int,
    parts: int,
) -> None:
    stations, widest, history = len(machines), pending.shape[1], left.shape[1]
    past, stride = history - 1, (1 + phases) * stations
    rounds = unit.shape[1] // stride
    zero = get(left, stations * history)
    for begin in range(0, parts, len(delays)):
        steps = min(len(delays), parts - begin)
        for s in range(stations):
            for lane in range(LANES):
                due, count, seconds = life[s, lane], drawn[s, lane], load[s, lane]
                while due < (begin + steps) * seconds:
                    repair = 0.0 if phases else 1.0
                    for phase in range(1, phases + 1):
                        repair += unit[lane, count * stride + s + phase * stations]
                    struck = min(max(int(due / seconds) - begin, 0), steps - 1)
                    delays[struck, s, lane] += repair * mean_phase[s]
                    spent[s, FAILED, lane] += repair * mean_phase[s]
                    count = count + 1 if count + 1 < rounds else 0
                    due += unit[lane, count * stride + s] * mean_life[s]
                life[s, lane], drawn[s, lane] = due, count

        for within in range(steps):
            step, arrival = done + begin + within, zero  # the first station never starves
            for s in range(stations):
                free = get(left, s * history + ((step - 1) & past))
                start, row = later(arrival, free), s * ROWS
                put(spent, row + STARVED, plus(get(spent, row + STARVED), minus(start, free)))
                put(spent, row + QUEUED, plus(get(spent, row + QUEUED), minus(start, arrival)))
                finish = plus(start, plus(get(load, s), get(delays, within * stations + s)))
                put(delays, within * stations + s, zero)
                theirs = get(pending, s * widest)
                first = earlier(theirs, finish)  # it may go; the others stay, in sorted order
                for slot in range(s * widest, s * widest + machines[s] - 1):
                    following = get(pending, slot + 1)
                    put(pending, slot, later(theirs, earlier(following, finish)))
                    theirs = following
                arrival = later(first, get(left, (s + 1) * history + ((step - lag[s]) & past)))
                put(spent, row + BLOCKED, plus(get(spent, row + BLOCKED), minus(arrival, first)))
                put(left, s * history + (step & past), arrival)
