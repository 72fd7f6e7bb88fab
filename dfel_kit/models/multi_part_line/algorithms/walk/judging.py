"""What a line is worth to a walk: each part's balance, its approximate rate, and their merit."""

from typing import NamedTuple

import numpy as np

from dfel_kit.buffered_lines.annealing import anneal
from dfel_kit.buffered_lines.placing import mend
from dfel_kit.compiled import inner_kernel, kernel
from dfel_kit.models.multi_part_line.algorithms.walk.arrays import Orders, Shop, Tasks, links_of
from dfel_kit.throughput.approximation import approximate

_SHORTFALL = 2.5  # a line that serves 1% too little loses so many percent of its merit
_SWEEPS, _HEAT = 25, 0.6  # a line starts from its parent's balance, so a short annealing mends it


class Buffers(NamedTuple):
    """Every line of a walk gets `wanted`, or as much of it as the budget allows."""

    least: np.ndarray
    wanted: np.ndarray
    least_cost: float
    more_cost: float
    places: np.ndarray  # what the line in hand gets


class Aim(NamedTuple):
    """Merit is the rate, over what its cost should buy. Without `by_rate` only the cost counts."""

    costs: np.ndarray
    should: np.ndarray
    by_rate: bool


@inner_kernel
def buffer(shop: Shop, buffers: Buffers, spent: float) -> float:
    """Fill `buffers.places` for a line whose machines cost `spent`. Returns its whole cost."""
    share = 1.0
    if buffers.more_cost:
        share = min(max(shop.budget - spent, 0.0) / buffers.more_cost, 1.0)
    for gap in range(len(buffers.places)):
        buffers.places[gap] = (1 - share) * buffers.least[gap] + share * buffers.wanted[gap]
    return spent + buffers.least_cost + share * buffers.more_cost


@inner_kernel
def outcome(orders: Orders, rates: np.ndarray) -> tuple[float, float, float]:
    """A candidate's `rate`, `served` and `score`."""
    rate, demand, hours, most = 0.0, 0.0, orders.changeover_time, 1e-300
    for part in range(len(rates)):
        share = orders.demands[part] / rates[part]
        rate, demand = rate + rates[part], demand + orders.demands[part]
        hours, most = hours + share, max(most, share)
    rate, served = (demand / hours, 1 / hours) if orders.shared else (rate, 1 / most)
    return rate, served, rate if served >= 1 + orders.margin else served * demand


@inner_kernel
def merit(orders: Orders, aim: Aim, cost: float, rates: np.ndarray) -> float:
    rate, served, _ = outcome(orders, rates)
    at = 1
    while at < len(aim.costs) - 1 and aim.costs[at] < cost:
        at += 1
    along = min((cost - aim.costs[at - 1]) / (aim.costs[at] - aim.costs[at - 1]), 1.0)
    should = aim.should[at - 1] + along * (aim.should[at] - aim.should[at - 1])
    short = min(served / (1 + orders.margin), 1.0)
    return float((rate if aim.by_rate else 1.0) * short**_SHORTFALL / max(should, 1e-300))


@kernel
def balance_part(
    tasks: Tasks, shop: Shop, orders: Orders, times: np.ndarray, line: np.ndarray, part: int
) -> None:
    """Make one part's allocation in `line` valid for the line's machines, and anneal it."""
    stages, begin, end = len(shop.bits), tasks.begin[part], tasks.begin[part + 1]
    size, times, where = end - begin, times[begin:end], line[2 * stages + begin : 2 * stages + end]
    links = links_of(tasks, part)
    mend(links, tasks.order[begin:end], times, where)
    work, capacity, room = orders.handling_s * stages + 1e-9, 0.0, np.empty(stages)
    for task in range(size):
        work += times[task, where[task]]
    # With few tasks a stage the evenest loads are often not the best, so aim beside them.
    share, visits = min(stages / size, 1.0), 1.0
    skew = share * share * (np.random.random() < 0.5)
    for s in range(stages):
        visits *= 1 - orders.scrap  # early stages also work on later scrap
        room[s] = line[stages + s] * shop.availability[line[s]] / visits
        room[s] *= np.exp(skew * (np.random.random() - 0.5))
        capacity += room[s]
    for s in range(stages):
        room[s] *= work / capacity
    moves, seed = _SWEEPS * max(size, 10), int(np.random.random() * 2**30)
    heat = _HEAT * min(share, 0.3)
    found = anneal(links, times, room, orders.handling_s, where, moves, heat, seed)
    for task in range(size):
        where[task] = found[task]


@kernel
def rate_part(
    tasks: Tasks, shop: Shop, orders: Orders, buffers: Buffers,
    times: np.ndarray, line: np.ndarray, part: int, loads: np.ndarray,
) -> float:  # fmt: skip
    """One part's approximate rate. Fills `loads[part]`."""
    stages, begin, end = len(shop.bits), tasks.begin[part], tasks.begin[part + 1]
    machines, where = line[stages : 2 * stages], line[2 * stages + begin : 2 * stages + end]
    times, work = times[begin:end], loads[part]
    for s in range(stages):
        work[s] = 0.0
    for task in range(len(where)):
        work[where[task]] += times[task, where[task]]
    cycle_s, down, repair_s, cv = (
        np.empty(stages),
        np.empty(stages),
        np.empty(stages),
        np.empty(stages),
    )
    visits, spread = 1.0, orders.spreads[part]
    for s in range(stages - 1, -1, -1):
        up, load = shop.availability[line[s]], work[s] + orders.handling_s if work[s] else 0.0
        visits /= 1 - orders.scrap if load else 1.0
        cycle_s[s], down[s] = load * visits / (machines[s] * up), 1 / up - 1
        repair_s[s] = shop.repair_s[line[s]]
        cv[s] = np.sqrt(spread * work[s]) / load if spread and load else orders.cv
    return approximate(cycle_s, machines, buffers.places, down, repair_s, cv, orders.scrap)
