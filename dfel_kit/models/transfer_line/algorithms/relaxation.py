"""The continuous relaxation of line balancing, in which an operation may be split.

Work flows from fuller stations to emptier ones until the takts are level. The slowest station
then bounds the rate of any real balance.
"""

from typing import NamedTuple

import numpy as np

from dfel_kit.compiled import kernel
from dfel_kit.models.transfer_line.algorithms.routes import Route
from dfel_kit.models.transfer_line.algorithms.space import RouteSpace

_MAX_PASSES = 20  # for each station
_LEVEL = 0.9995  # takts within this ratio count as equal
_BOTTLENECK = 0.99  # a station within this ratio of the slowest may get the next machine
_PRIORITY_NOISE = 0.7  # so that each call breaks the ties between bottlenecks in another way


class Counts(NamedTuple):
    """A row for each way to equip a route, from few machines to many."""

    machines: np.ndarray  # [row, station]
    costs: np.ndarray
    bounds: np.ndarray  # on the rate


def bound(space: RouteSpace, route: Route, machines: np.ndarray) -> float:
    """The rate of these machines if work could be split, and the buffers were endless."""
    stations, takts = space.machines_of(route), np.empty(1)
    counts = machines.reshape(1, -1).copy()
    work = space.routes.pooled(route)
    _add_machines(*work, stations.efficiency, stations.prices, 0, counts, takts)
    return 3600 / float(takts[0])


def machine_counts(
    space: RouteSpace, route: Route, least_rate: float, most_cost: float, rng: np.random.Generator
) -> Counts:
    """The counts within `most_cost` that may make `least_rate`; or else the quickest within it."""
    stations, most = space.machines_of(route), space.routes.most_machines
    rows = len(route) * (most - 1) + 1
    if (cheapest := min(stations.prices.tolist())) and most_cost < np.inf:
        rows = min(rows, max(int(most_cost / cheapest) - len(route), 0) + 2)
    counts, takts = np.ones((rows, len(route)), np.int64), np.empty(rows)
    priority = rng.lognormal(0, _PRIORITY_NOISE, len(route)) * stations.cheapness
    work = space.routes.pooled(route)
    rows = _add_machines(*work, stations.efficiency, priority, most, counts, takts)
    costs, bounds = counts[:rows] @ stations.prices, 3600 / takts[:rows]
    end = int(costs.searchsorted(most_cost * (1 + 1e-9), "right"))
    kept = slice(max(min(int(bounds.searchsorted(least_rate)), end - 1), 0), end)
    return Counts(counts[kept], costs[kept], bounds[kept])


@kernel
def _add_machines(
    work: np.ndarray,
    allowed: np.ndarray,
    efficiency: np.ndarray,
    priority: np.ndarray,
    most: int,
    counts: np.ndarray,
    takts: np.ndarray,
) -> int:
    """From the machines in `counts[0]`, add each next one at a bottleneck, as if work could split.

    `work[pool]` seconds may go to the stations in `allowed[pool]`. Fills a row of `counts` and
    `takts` for each machine added, and returns how many. `priority` settles ties.
    """
    pools, stations = allowed.shape
    share, load = np.zeros((pools, stations)), np.zeros(stations)
    machines = counts[0].copy()
    for pool in range(pools):
        station = 0
        while not allowed[pool, station]:
            station += 1
        share[pool, station] = work[pool]
        load[station] += work[pool]

    takt = np.empty(stations)
    for row in range(len(takts)):
        for s in range(stations):
            takt[s] = load[s] / (machines[s] * efficiency[s])
        for _ in range(
            _MAX_PASSES * stations
        ):  # let work flow from the fullest station to the least full
            worst = 1.0
            for pool in range(pools):
                full = free = -1
                for s in range(stations):
                    if share[pool, s] > 0 and (full < 0 or takt[s] > takt[full]):
                        full = s
                    if allowed[pool, s] and (free < 0 or takt[s] < takt[free]):
                        free = s
                if full >= 0 and takt[full] > takt[free]:
                    worst = min(worst, takt[free] / takt[full])
                    giver = machines[full] * efficiency[full]
                    taker = machines[free] * efficiency[free]
                    moved = (takt[full] - takt[free]) * giver * taker / (giver + taker)
                    moved = min(moved, share[pool, full])
                    share[pool, full] -= moved
                    share[pool, free] += moved
                    load[full] -= moved
                    load[free] += moved
                    takt[full], takt[free] = load[full] / giver, load[free] / taker
            if worst > _LEVEL:
                break
        slowest, chosen = 0.0, -1
        for s in range(stations):
            counts[row, s] = machines[s]
            slowest = max(slowest, takt[s])
        takts[row] = slowest
        for s in range(stations):
            slow = takt[s] > _BOTTLENECK * slowest and machines[s] < most
            if slow and (
                chosen < 0 or priority[s] * machines[chosen] > priority[chosen] * machines[s]
            ):
                chosen = s
        if chosen < 0:
            return row + 1
        machines[chosen] += 1
    return len(takts)
