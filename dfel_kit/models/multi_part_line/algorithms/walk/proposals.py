"""Changes to an equipment, made in place. `busy` is the machines that each stage keeps at work."""

import numpy as np
from numpy.random import random

from dfel_kit.compiled import inner_kernel, kernel
from dfel_kit.models.multi_part_line.algorithms.walk.arrays import Shop, Tasks

_ADD, _SELL = (1, 0, 1, 1, 2, 2, 1), (0, 1, 1, 1, 2, 1, 2)
_EXCHANGE, _RETYPE, _TRANSFER = 0.06, 0.45, 0.6  # where each one's share of the draws ends


@kernel
def seed(number: int) -> None:
    """Fix the draws of the kernels that this thread calls next."""
    np.random.seed(number)


@inner_kernel
def _any(count: int) -> int:
    return int(random() * count)


@inner_kernel
def _recount(machines: np.ndarray, busy: np.ndarray) -> None:
    """Buy or sell a machine or two. Most often the busiest stage gains, and the idlest sells."""
    way = _any(len(_ADD))
    for turn in range(_ADD[way] + _SELL[way]):
        change, chosen, best = 1 if turn < _ADD[way] else -1, -1, -np.inf
        for s in range(len(machines)):
            merit = change * busy[s] / machines[s] + 0.2 * random() ** 2
            if merit > best and machines[s] + change > 0:
                chosen, best = s, merit
        machines[chosen] += change if chosen >= 0 else 0


@inner_kernel
def _transfer(shop: Shop, types: np.ndarray, machines: np.ndarray) -> None:
    """Several machines go from one stage to another, most often to the cheaper."""
    to, away = _any(len(types)), _any(len(types))
    if shop.prices[types[to]] > shop.prices[types[away]] and random() < 0.7:
        to, away = away, to
    moved = min(1 + int((machines[away] - 1) * random() ** 2), machines[away] - 1)
    machines[to] += moved
    machines[away] -= moved


@inner_kernel
def relieve(shop: Shop, machines: np.ndarray, tight: int) -> None:
    """A machine more within the set of stages `tight`, one less outside it, or both."""
    draw = random()
    for inside in range(draw < 0.15, 1 + (draw < 0.85)):
        for _ in range(2 * len(machines)):
            s = _any(len(machines))
            if (shop.bits[s] & tight > 0) == inside and machines[s] + inside > 1:
                machines[s] += 2 * inside - 1
                break


@inner_kernel
def _exchange(types: np.ndarray, machines: np.ndarray, busy: np.ndarray, where: np.ndarray) -> None:
    """Two stages change places, with their tasks."""
    one, other = _any(len(types)), _any(len(types))
    machines[one], machines[other] = machines[other], machines[one]
    busy[one], busy[other] = busy[other], busy[one]
    if random() < 0.8:
        types[one], types[other] = types[other], types[one]
    for task in range(len(where)):
        where[task] = other if where[task] == one else one if where[task] == other else where[task]


@kernel
def _retype(
    tasks: Tasks,
    shop: Shop,
    types: np.ndarray,
    machines: np.ndarray,
    busy: np.ndarray,
    where: np.ndarray,
) -> None:
    """Other types at a stage or a few, most often ones that suit the tasks that are there."""
    by_price, noise = random() < 0.7, 0.6 if random() < 0.6 else 1.8
    for _ in range(1 - int(np.log(1 - random()) / 0.9)):
        s, work = _any(len(types)), np.full(len(shop.prices), 1e-9)
        for task in range(len(where)):
            if where[task] == s:
                quickest = np.inf
                for seconds in tasks.seconds[task]:
                    quickest = min(quickest, seconds)
                for kind in range(len(work)):  # a task that it cannot do counts as a slow one
                    seconds = tasks.seconds[task, kind]
                    work[kind] += seconds if seconds < np.inf else 2 * quickest
        old, least = types[s], np.inf
        for kind in range(len(work)):
            work[kind] /= shop.availability[kind]
            # Where the machine limit binds, speed counts and not price.
            dearness = np.log(work[kind] * (shop.prices[kind] + 1e-9 if by_price else 1.0))
            dearness -= noise * random() ** 2
            if dearness < least and kind != old and shop.choices[s, kind]:
                types[s], least = kind, dearness
        slower = min(work[types[s]] / work[old], 4.0) if random() < 0.7 else 1.0
        busy[s] *= slower
        machines[s] = max(int(machines[s] * slower + 0.15 + 0.7 * random()), 1)


@kernel
def change(
    tasks: Tasks, shop: Shop,
    types: np.ndarray, machines: np.ndarray, busy: np.ndarray, where: np.ndarray,
) -> bool:  # fmt: skip
    """One of the changes above. Returns whether the types may differ."""
    draw = random()
    if draw < _EXCHANGE:
        _exchange(types, machines, busy, where)
    elif draw < _RETYPE:
        _retype(tasks, shop, types, machines, busy, where)
    elif draw < _TRANSFER:
        _transfer(shop, types, machines)
    if draw >= _TRANSFER or random() < 0.25:
        _recount(machines, busy)
    return draw < _RETYPE


@inner_kernel
def spending(shop: Shop, types: np.ndarray, machines: np.ndarray) -> float:
    spent = 0.0
    for s in range(len(types)):
        spent += shop.prices[types[s]] * (machines[s] - shop.owned[s, types[s]])
    return spent


@inner_kernel
def trim(shop: Shop, types: np.ndarray, machines: np.ndarray, busy: np.ndarray) -> float:
    """Keep the limits, by selling the idlest machines. Returns their cost, or else infinity."""
    for s in range(len(types)):
        if not shop.choices[s, types[s]]:
            return np.inf
        machines[s] = min(max(machines[s], shop.owned[s, types[s]], 1), shop.max_at_a_stage)
    while True:
        count, cost, idlest, least = 0, spending(shop, types, machines), -1, np.inf
        for s in range(len(types)):
            count += machines[s]
        if count <= shop.max_machines and cost <= shop.budget:
            return cost
        for s in range(len(types)):
            if machines[s] > max(shop.owned[s, types[s]], 1):
                strain = busy[s] / (machines[s] - 1) * (0.9 + 0.2 * random())
                if strain < least:
                    idlest, least = s, strain
        if idlest < 0:
            return np.inf
        machines[idlest] -= 1
