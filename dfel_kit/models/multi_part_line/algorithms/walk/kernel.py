"""The walk: change the equipment, balance it anew, and go on from there unless it is much worse.

A line is one row of whole numbers: the stages' types, their machines, and each task's stage.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import random

from dfel_kit.compiled import inner_kernel, kernel
from dfel_kit.models.multi_part_line.algorithms.walk import proposals
from dfel_kit.models.multi_part_line.algorithms.walk.arrays import Orders, Shop, Tasks
from dfel_kit.models.multi_part_line.algorithms.walk.capacity_bound import Needs, ceilings, tabulate
from dfel_kit.models.multi_part_line.algorithms.walk.judging import (
    Aim,
    Buffers,
    balance_part,
    buffer,
    merit,
    outcome,
    rate_part,
)

_TRIES = 12  # proposals for a step, of which the capacity bound refuses most
_MENDS = 12  # changes of the counts, to suit new types
# Shares of the merit: the mean loss that a first step accepts; by which a proposal's promise may
# fall short; and that the parts still to be balanced may yet make good.
_TEMPERATURE, _DOUBT, _HOPE = 0.003, 0.007, 0.003
_COOLING = 0.8  # the share of the temperature that is gone at the last step
_MULTIPLIER = 6364136223846793005


class Held(NamedTuple):
    """A line, with room for what the walk knows of it."""

    line: np.ndarray
    busy: np.ndarray  # the machines that each stage keeps at work
    bound: np.ndarray  # on each part's rate
    rates: np.ndarray
    needs: Needs


@inner_kernel
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for each in range(len(source)):
        target[each] = source[each]


@inner_kernel
def _is_new(equipment: np.ndarray, visits: np.ndarray) -> bool:
    """A walk would mostly meet lines that it knows, so each visit makes the next less likely."""
    key = 0
    for number in equipment:
        key = (key ^ (key >> 32) ^ number) * _MULTIPLIER
    key = (key >> 40) & (len(visits) - 1)
    new = random() * (1 + visits[key]) * (1 + visits[key]) < 1
    visits[key] += new
    return bool(new)


@kernel
def _propose(
    tasks: Tasks, shop: Shop, orders: Orders, buffers: Buffers, aim: Aim,
    now: Held, trial: Held, needed: float,
) -> tuple[float, bool]:  # fmt: skip
    """Make `trial` a change of `now`.

    Returns its cost, which is infinite unless it promises the merit `needed`, and whether it has
    needs of its own. It promises to come as near to its bound as `now` does.
    """
    stages = len(shop.bits)
    types, machines = trial.line[:stages], trial.line[stages : 2 * stages]
    _copy(now.line, trial.line)
    _copy(now.busy, trial.busy)
    retyped = proposals.change(tasks, shop, types, machines, trial.busy, trial.line[2 * stages :])
    spent = proposals.trim(shop, types, machines, trial.busy)
    if spent == np.inf or (retyped and not tabulate(tasks, shop, types, trial.needs)):
        return np.inf, retyped
    needs = trial.needs if retyped else now.needs
    promise, tight, counts = 0.0, shop.bits[0], np.empty(stages, np.int64)
    for _ in range(_MENDS if retyped else 1):
        tightest = ceilings(shop, types, machines, needs, trial.bound)
        for part in range(len(trial.rates)):
            trial.rates[part] = now.rates[part] / now.bound[part] * trial.bound[part]
        cost = buffer(shop, buffers, spent)
        hope = merit(orders, aim, cost, trial.rates)
        if hope >= needed:
            return cost, retyped
        if hope >= promise:
            promise, tight = hope, tightest
            _copy(machines, counts)
        _copy(counts, machines)
        proposals.relieve(shop, machines, tight)
        spent = proposals.trim(shop, types, machines, trial.busy)
    return np.inf, retyped


@kernel
def walk(
    tasks: Tasks, shop: Shop, orders: Orders, buffers: Buffers, aim: Aim,
    now: Held, trial: Held, visits: np.ndarray, seed: int,
    lines: np.ndarray, rates: np.ndarray, marks: np.ndarray,
) -> int:  # fmt: skip
    """From the line and the rates in `now`, take a step for each row of `lines`.

    Every line that is judged gets a row there, in `rates`, and in `marks`: its cost and its score.
    Returns how many they are. Rates are corrected by the formula's error on the first line.
    """
    np.random.seed(seed)
    stages, parts, steps = len(shop.bits), len(now.rates), len(lines)
    types, machines = now.line[:stages], now.line[stages : 2 * stages]
    error, loads = np.empty(parts), np.empty((parts, stages))
    tabulate(tasks, shop, types, now.needs)
    ceilings(shop, types, machines, now.needs, now.bound)
    cost = buffer(shop, buffers, proposals.spending(shop, types, machines))
    for part in range(parts):
        guess = rate_part(tasks, shop, orders, buffers, now.needs.times, now.line, part, loads)
        error[part] = now.rates[part] / guess
    worth, used, retyped, moved = merit(orders, aim, cost, now.rates), 0, False, True

    for step in range(steps):
        for s in range(stages if moved else 0):
            now.busy[s] = 0.0
            for part in range(parts):
                now.busy[s] = max(now.busy[s], loads[part, s] * now.rates[part] / 3600)
        temperature = _TEMPERATURE * (1 - _COOLING * step / steps)
        threshold = worth * (1 + temperature * np.log(1 - random()))
        needed, moved = threshold / (1 - _DOUBT * np.log(1 - random())), False
        for _ in range(_TRIES):
            cost, retyped = _propose(tasks, shop, orders, buffers, aim, now, trial, needed)
            if cost < np.inf and _is_new(trial.line[: 2 * stages], visits):
                break
            cost = np.inf
        if cost == np.inf:
            continue

        times = trial.needs.times if retyped else now.needs.times
        first, new = int(random() * parts), 0.0
        for turn in range(parts):
            part = (first + turn) % parts
            balance_part(tasks, shop, orders, times, trial.line, part)
            guess = rate_part(tasks, shop, orders, buffers, times, trial.line, part, loads)
            trial.rates[part] = guess * error[part]
            new = merit(orders, aim, cost, trial.rates)
            if turn < parts - 1 and new * (1 + _HOPE) < threshold:
                break
        else:
            _copy(trial.line, lines[used])
            _copy(trial.rates, rates[used])
            marks[used, 0], marks[used, 1] = cost, outcome(orders, trial.rates)[2]
            used += 1
            if new >= threshold:
                if retyped:
                    now, trial = trial, now
                else:
                    _copy(trial.line, now.line)
                    _copy(trial.bound, now.bound)
                    _copy(trial.rates, now.rates)
                worth, moved = new, True
    return used
