"""A transfer line's moves: other configurations, and other numbers of machines.

Each trial passes three ever dearer tests: a bound that lets work be split, a real balance, and the
estimate.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator

import numpy as np

from dfel_kit.buffered_lines.front_search.candidate import Candidate
from dfel_kit.buffered_lines.front_search.local_search import LocalSearch
from dfel_kit.buffered_lines.front_search.moves import Job, Moves
from dfel_kit.models.transfer_line.algorithms.relaxation import Counts, bound, machine_counts
from dfel_kit.models.transfer_line.algorithms.routes import Route
from dfel_kit.models.transfer_line.algorithms.space import RouteSpace

_TRIALS = 24  # in one step
_MAX_COUNTS, _MAX_ROUTES = 40, 3  # that are tried, on one route; of the front, at every size
_PARENT_MARGIN = 0.85  # machine counts are tried from this share of the least demand
# Cumulative chances of each kind of trial. The rest changes a parent's machine counts.
_NEW_ROUTE, _VARY_ROUTE, _SAME_ROUTE = 0.06, 0.55, 0.7
# Likewise for that change. The rest balances the same machines again.
_MOVE_MACHINE, _ADD_MACHINE, _REMOVE_MACHINE = 0.5, 0.7, 0.9
_CYCLE_NOISE = (0.003, 0.2)  # blurs which station is the slowest: hardly, or much
_MAX_FAILURES = 2  # times that a route shows no promise, before it is passed over
_SWEEPS, _LONG_SWEEPS = (15, 100), 600  # of ever longer annealings
_NEAR_BOUND = 0.997  # a ceiling at this share of its bound needs no longer one
_FAR_FROM_BOUND = 0.99  # then a machine is moved to where the real loads need it
# The most that the longest is expected to gain; and where the second gained nothing on the first.
_ANNEALING_GAIN, _SETTLED_GAIN = 1.02, 1.005
_BETTER_BALANCE = 1.002  # the least that makes the same machines worth another try
_TIE, _AVOIDABLE_LOSS = 0.998, 0.3  # a rival may avoid this share of the best line's stoppages


class RouteMoves(Moves):
    space: RouteSpace
    patience = 4

    def __init__(self, space: RouteSpace, seed: int) -> None:
        super().__init__(space, seed)
        self.routes, self.part = space.routes, space.part
        self.breadth = 5 + self.routes.usual_stations
        self.look([])

    def first_lines(self) -> list[Candidate]:
        found = list(self._layouts(self.routes.shortest))
        lines = []
        for route, machines in found[:: len(found) // 4 + 1] + found[-1:]:
            capacity = machines * self.space.machines_of(route).efficiency
            allocation = self.routes.workload(route).balance(capacity, self.seed())
            lines.append(self.space.fitted(route, machines, allocation, 0))
        return [each for each in lines if each]

    def starts(self, local: LocalSearch) -> list[Job]:
        return self._jobs(local, [self.routes.shortest])

    def sizes(self, local: LocalSearch) -> list[Job]:
        routes = list(dict.fromkeys(each.types for each in local.contenders()))
        return self._jobs(local, routes[:: -(len(routes) // _MAX_ROUTES + 1)])

    def _jobs(self, local: LocalSearch, routes: list[Route]) -> list[Job]:
        self.look(local.front.candidates)
        layouts = itertools.chain(*map(self._layouts, routes))
        return [functools.partial(_try_machines, route, machines) for route, machines in layouts]

    def _layouts(self, route: Route) -> Iterator[tuple[Route, np.ndarray]]:
        """Over the whole range of rates. A bottleneck that is full becomes two stations."""
        fewest = 0
        while len(route) <= self.routes.most_stations:
            counts = self._machine_counts(route).machines
            counts = counts[counts.sum(axis=1) > fewest]
            if not len(counts):
                return
            for machines in counts[:: len(counts) // _MAX_COUNTS + 1]:
                yield route, machines
            fewest, fullest = counts[-1].sum(), counts[-1].argmax()
            if counts[-1, fullest] < self.routes.most_machines:
                return
            route = route[: fullest + 1] + route[fullest:]

    def roam(self, local: LocalSearch, reach: float = 1.0) -> None:
        self.look(local.front.candidates)
        front = local.contenders()
        for _ in range(round(reach * _TRIALS)):
            self._trial(local, self.rng.choice(front), self.rng.choice(front))

    def _trial(self, local: LocalSearch, parent: Candidate, other: Candidate) -> None:
        how, tried = self.rng.random(), local.tried
        places = round(sum(parent.buffers.tolist()) / max(len(parent.buffers), 1))
        if how < _NEW_ROUTE:
            route = self.routes.random(self.rng)
        elif how < _VARY_ROUTE:
            route = self.routes.vary(parent.types, other.types, self.rng)
        elif how < _SAME_ROUTE:
            route = parent.types  # with other counts, at any cost
        else:
            self.balance(local, parent.types, self._recount(parent), places, parent.allocations[0])
            return
        if route is None or tried.get(route, 0) >= _MAX_FAILURES:
            return
        counts, costs, bounds = self._machine_counts(route)
        gains = (bounds / self._ceiling_to_beat(costs) - 1).tolist()
        promising = [row for row, gain in enumerate(gains) if gain > 0]
        tried[route] = tried.get(route, 0) + (not promising)
        for row in sorted(promising, key=lambda row: -gains[row] * self.rng.random())[:2]:
            line = self.balance(local, route, counts[row], places, at_most=bounds[row])
            if line and line.ceilings[0] < _FAR_FROM_BOUND * bounds[row]:
                self.balance(local, line.types, self._recount(line, 0), places, line.allocations[0])

    def balance(
        self,
        local: LocalSearch,
        route: Route,
        machines: np.ndarray,
        places: int,
        start: np.ndarray | None = None,
        at_most: float | None = None,
    ) -> Candidate | None:
        """Balance these machines and offer the line, unless that has been tried enough.

        `at_most` is their bound on the rate, if it is known.
        """
        space, tried, counts = self.space, local.tried, machines.tobytes()
        stations, tries = space.machines_of(route), tried.get((route, counts), 0)
        cost = float(stations.prices @ machines)
        if cost > self._most_cost or self.rng.random() * (1 + tries) > 1:
            return None
        tried[route, counts] = tries + 1
        at_most = at_most or bound(space, route, machines)
        # Many routes buy the same machines, and then only the balance tells their lines apart.
        known = tried.get((stations.names, counts), 0.0)
        to_beat = max(float(self._ceiling_to_beat(cost)), known * _BETTER_BALANCE)
        if at_most <= to_beat:
            return None
        workload, capacity = self.routes.workload(route), machines * stations.efficiency
        local.evaluations += 1
        ceilings = []
        for sweeps in _SWEEPS:
            start = workload.balance(capacity, self.seed(), start, sweeps)
            loads = space.settings.load_s(workload.loads(start))
            ceilings.append(ceiling := 3600 / float((loads / capacity).max()))
            if ceiling > _NEAR_BOUND * at_most:
                break
        assert start is not None
        places = places if local.places is None else local.places
        if (line := space.fitted(route, machines, start, places)) is None:
            return None
        # Work harder where the balance falls short of its bound, yet comes close to winning.
        gain = min(_ANNEALING_GAIN if ceiling > ceilings[0] else _SETTLED_GAIN, at_most / ceiling)
        bar = local.front.bar(line.cost)
        if ceiling <= known or line.ceilings[0] * gain <= bar:
            return line
        line = line.rated(local.rate_of)
        if ceiling <= _NEAR_BOUND * at_most and gain * line.rate > bar:
            local.keep(line)
            start = workload.balance(capacity, self.seed(), start, _LONG_SWEEPS)
            line = (space.fitted(route, machines, start, places) or line).rated(local.rate_of)
        tried[stations.names, counts] = float(line.ceilings[0])
        local.keep(line)
        return line

    def look(self, front: list[Candidate]) -> None:
        """From the front: the ceiling below which a line is not worth trying, at each cost."""
        avoidable = 1.0 if self.part.uneven else _AVOIDABLE_LOSS  # 1 makes the bound exact
        least = {-1.0: 1e-12}
        for each in reversed(front):  # a lower ceiling can still win, by losing less to stoppages
            ceiling = float(each.ceilings[0])
            least[each.machine_cost] = _TIE * ceiling - avoidable * (ceiling - each.rate)
        self._costs, ceilings = np.array(sorted(least.items())).T
        self._ceilings = np.maximum.accumulate(ceilings)
        self._most_cost = self.space.most_cost(front)

    def _ceiling_to_beat(self, machine_costs: np.ndarray | float) -> np.ndarray:
        at = self._costs.searchsorted(machine_costs * (1 + 1e-9), "right")
        return np.asarray(self._ceilings[at - 1])

    def _recount(self, line: Candidate, how: float | None = None) -> np.ndarray:
        """Move, add or remove a machine, mostly where the loads point; or change nothing."""
        machines, rng, most = line.machines.copy(), self.rng, self.routes.most_machines
        noise = self.generator.lognormal(0, rng.choice(_CYCLE_NOISE), len(machines))
        cycle = self.space.cycle_s(line.loads[0], line.capacity) * noise
        taker = np.where(machines < most, cycle, -1).argmax()
        how = rng.random() if how is None else how
        if how < _ADD_MACHINE and machines[taker] < most:
            machines[taker] += 1
            cycle[taker] = np.inf
        giver = np.where(machines > 1, cycle, np.inf).argmin()
        if (how < _MOVE_MACHINE or _ADD_MACHINE <= how < _REMOVE_MACHINE) and machines[giver] > 1:
            machines[giver] -= 1
        return machines

    def _machine_counts(self, route: Route) -> Counts:
        least_rate = _PARENT_MARGIN * self.part.least_rate
        return machine_counts(self.space, route, least_rate, self._most_cost, self.generator)


def _try_machines(route: Route, machines: np.ndarray, local: LocalSearch) -> None:
    moves = local.moves
    assert isinstance(moves, RouteMoves)
    moves.look(local.front.candidates)
    moves.balance(local, route, machines, 0)
