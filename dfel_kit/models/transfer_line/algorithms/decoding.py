"""From the keys of a genome to a line that keeps the rules on operations, datums and stations."""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np

from dfel_kit.buffered_lines.front_search.candidate import Candidate
from dfel_kit.buffered_lines.levelling import level
from dfel_kit.buffered_lines.placing import Links, by_priority, fill
from dfel_kit.compiled import kernel
from dfel_kit.models.transfer_line.algorithms import scope
from dfel_kit.models.transfer_line.algorithms.machine_counts import (
    MAX_COMBINATIONS,
    from_demand,
    price,
    sell,
)
from dfel_kit.models.transfer_line.algorithms.routes import Done, Route
from dfel_kit.models.transfer_line.algorithms.space import RouteSpace

_LEAST_SHARE = 0.1  # of the work, for a station whose key is 0


class Decoded(NamedTuple):
    route: Route
    allocation: np.ndarray
    machines: np.ndarray  # 0 at a station that got no operation
    buffers: np.ndarray
    cost: float
    ceiling: float


class Decoder:
    """The keys give, in turn: the least number of stations, each station's configuration, each
    station's share of the work, each operation's priority, and each buffer's size.

    With `levelled`, the loads are then fitted to the machines that each station got.
    """

    def __init__(self, space: RouteSpace, demand_counts: bool, levelled: bool) -> None:
        self.space, self._levelled, routes = space, levelled, space.routes
        self.routes, self.part, settings = routes, routes.part, routes.part.settings
        self._stations = stations = max(routes.most_stations, len(routes.shortest))
        lengths = [1, stations, stations, len(self.part.operations), stations - 1]
        ends = np.cumsum(lengths).tolist()
        self.size, self.rows = ends[-1], list(map(slice, [0, *ends], ends))
        least, greatest = self.part.least_rate, self.part.greatest_rate
        self.takts = (3600 / greatest if greatest else 1e-9, 3600 / least if least else math.inf)
        self._from_demand = demand_counts and bool(least or greatest)
        # One station is always even, so a least demand alone would give it one count, and no front.
        self._from_demand &= bool(greatest or not self.part.plain)
        budget, on_machines = settings.max_cost or math.inf, scope.most_cost(self.part)
        self._money = (settings.buffer_cost, budget * (1 + 1e-10), on_machines * (1 + 1e-10))
        self._usable = functools.lru_cache(20_000)(routes.usable)
        self._next = functools.lru_cache(50_000)(self._next_station)
        self._arrays = functools.lru_cache(2048)(self._route_arrays)

    def decode(self, genes: np.ndarray) -> list[Decoded]:
        length, setups, shares, priorities, places = (genes[:, row].copy() for row in self.rows)
        settings, most = self.part.settings, self.routes.most_machines
        lengths = _choose(length[:, 0], 1, self.routes.most_stations).tolist()
        machines = _choose(shares, 1, most)
        capacities = _LEAST_SHARE + shares if self._from_demand else machines.astype(float)
        most_places = settings.min_buffer if self.part.steady else settings.max_buffer
        sizes = _choose(places, settings.min_buffer, most_places)
        links, losses = self.part.precedence.links, (settings.handling_time_s, settings.scrap)
        found = []
        for row, route in enumerate(map(self._route, lengths, setups.tolist())):
            allocation, counts, gaps, cost, ceiling = _equip(
                links, *self._arrays(route), priorities[row], capacities[row], machines[row],
                sizes[row], losses, self._money, self.takts, most if self._from_demand else 0,
                self._levelled,
            )  # fmt: skip
            found.append(Decoded(route, allocation, counts, sizes[row, :gaps], cost, ceiling))
        return found

    def design(self, decoded: Decoded) -> Candidate:
        route, allocation, machines, buffers, *_ = decoded
        return self.space.candidate(route, machines, allocation, buffers)

    def encode(self, line: Candidate) -> np.ndarray | None:
        """Keys that decode to this line, or to one near it. None if it is too long."""
        routes, settings = self.routes, self.part.settings
        if len(line.types) > routes.most_stations:
            return None
        genes, size = np.full(self.size, 0.5), len(line.types)
        length, setups, shares, priorities, places = (genes[row] for row in self.rows)
        length[:], done = _key(np.array(size), 1, routes.most_stations), routes.nothing
        for station, setup in enumerate(line.types):
            usable, done = routes.usable(done), routes.after(done, setup)
            setups[station] = (usable.index(setup) + 0.5) / len(usable)
        work = line.loads[0]
        shares[:size] = _key(line.machines, 1, routes.most_machines)
        if self._from_demand:
            shares[:size] = work / work.max() * (1 + _LEAST_SHARE) - _LEAST_SHARE
        priorities[:] = 1 - (line.allocations[0] + 0.5) / size
        places[: size - 1] = _key(line.buffers, settings.min_buffer, settings.max_buffer)
        return genes.clip(0, 1)

    def _route(self, length: int, keys: list[float]) -> Route:
        route: list[int] = []
        done, rest = self.routes.nothing, self.routes.shortest
        while rest or len(route) < length:
            choices = len(self._usable(done))
            first = min(int(keys[len(route)] * choices), choices - 1)
            setup, done, rest = self._next(done, rest, first, self._stations - len(route) - 1)
            route.append(setup)
        return tuple(route)

    def _next_station(
        self, done: Done, rest: Route, first: int, room: int
    ) -> tuple[int, Done, Route]:
        """The usable configuration at `first`, or the next one after which the part can still be
        finished in `room` stations. Also what is then done, and a way to do the rest.
        """
        usable = self._usable(done)
        for setup in usable[first:] + usable[:first]:
            after = self.routes.after(done, setup)
            left = rest[1:] if rest[:1] == (setup,) else self.routes.completion(after, 1)
            if len(left) <= room:
                break
        return setup, after, left if 0 in after else ()

    def _route_arrays(self, route: Route) -> tuple[np.ndarray, float, np.ndarray, np.ndarray]:
        workload, prices = self.routes.workload(route), self.space.machines_of(route).prices
        return workload.times, workload.least_work, self.space.availability.take(route), prices


def _choose(keys: np.ndarray, least: int, most: int) -> np.ndarray:
    return np.minimum(least + (keys * (most - least + 1)).astype(np.int64), most)


def _key(values: np.ndarray, least: int, most: int) -> np.ndarray:
    return (values - least + 0.5) / (most - least + 1)


@kernel
def _equip(
    links: Links,
    times: np.ndarray,
    all_work: float,
    availability: np.ndarray,
    prices: np.ndarray,
    priorities: np.ndarray,
    capacity: np.ndarray,
    bred_counts: np.ndarray,
    buffers: np.ndarray,
    losses: tuple[float, float],
    money: tuple[float, float, float],
    takts: tuple[float, float],
    most_from_demand: int,  # machines at a station; 0 to keep the bred counts
    levelled: bool,
) -> tuple[np.ndarray, np.ndarray, int, float, float]:
    """Fill a route's stations and buy their machines. Returns the fields of `Decoded`."""
    (handling_s, scrap), (buffer_cost, budget, most_on_machines) = losses, money
    stations = len(prices)
    room = capacity[:stations] * (all_work / capacity[:stations].sum())
    allocation = fill(links, by_priority(links, priorities), times, room)
    used, work = _work(times, allocation, availability, handling_s, scrap)

    on_places = buffer_cost * buffers[: len(used) - 1].sum()
    budget, counts, prices = (
        min(budget - on_places, most_on_machines),
        bred_counts[used],
        prices[used],
    )
    if most_from_demand:
        counts = from_demand(work, takts, most_from_demand, prices, budget, MAX_COMBINATIONS)
    sell(work, counts, prices, budget)
    machines, takt = np.zeros(stations, np.int64), 0.0
    shares, good = np.zeros(stations), 1.0
    for place, station in enumerate(used):
        good *= 1 - scrap  # early stations also work on later scrap
        machines[station] = counts[place]
        shares[station] = counts[place] * availability[station] / good
    if levelled:
        level(links, times, shares, handling_s, allocation)
        used, work = _work(times, allocation, availability, handling_s, scrap)
    for place in range(len(used)):
        takt = max(takt, work[place] / counts[place])
    return allocation, machines, len(used) - 1, price(prices, counts) + on_places, 3600 / takt


@kernel
def _work(
    times: np.ndarray, allocation: np.ndarray, up: np.ndarray, handling_s: float, scrap: float
) -> tuple[np.ndarray, np.ndarray]:
    """The stations that have an operation, and the seconds that each needs for a good part."""
    load, operations = np.zeros(len(up)), np.zeros(len(up), np.int64)
    for operation, station in enumerate(allocation):
        load[station] += times[operation, station]
        operations[station] += 1
    used = np.nonzero(operations)[0]
    work, good = np.zeros(len(used)), 1.0
    for place in range(len(used) - 1, -1, -1):
        if load[used[place]]:
            good *= 1 - scrap
            work[place] = (load[used[place]] + handling_s) / (up[used[place]] * good)
    return used, work
