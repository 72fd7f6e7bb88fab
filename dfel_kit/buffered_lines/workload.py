"""One part's operations on one row of stations: where each may go, and how to share them out."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from dfel_kit.buffered_lines.precedence import Precedence
from dfel_kit.throughput import Line


class Workload:
    """`times[operation, station]` is in seconds, and infinite where the station cannot do it.

    An allocation is an array that gives each operation's station. A station's `capacity` is any
    number in proportion to the load it should get, such as machines x availability. Every
    station also spends `handling_s` on a part: `balance` and `tune` count it, `loads` does not.
    """

    def __init__(self, precedence: Precedence, times: np.ndarray, handling_s: float = 0.0) -> None:
        from dfel_kit.buffered_lines import placing

        self.precedence = precedence
        #: As given, less the places that precedence rules out.
        self.times = np.array(times, dtype=float, order="C")
        #: Whether any allocation exists. Use the methods only if one does.
        self.feasible = placing.narrow(precedence.links, precedence.order, self.times)
        self.allowed = self.times < np.inf
        self.least_work = float(self.times.min(axis=1).sum())
        self._movable = int(np.count_nonzero(self.allowed.sum(axis=1) > 1))
        self._rows = np.arange(precedence.size)
        self._handling_s = float(handling_s)

    def loads(self, allocation: np.ndarray) -> np.ndarray:
        """Each station's seconds a part."""
        loads = np.bincount(allocation, self.times[self._rows, allocation], self.times.shape[1])
        return loads.astype(float, copy=False)

    def fill(self, capacity: np.ndarray, order: np.ndarray | None = None) -> np.ndarray:
        """Fill the stations from the front. Any `order` that keeps precedence gives a valid one."""
        from dfel_kit.buffered_lines import placing

        order = self.precedence.order if order is None else order
        return placing.fill(self.precedence.links, order, self.times, self._room(capacity))

    def mended(self, allocation: np.ndarray) -> np.ndarray:
        """A valid allocation near one that was made for other stations or other arcs."""
        from dfel_kit.buffered_lines import placing

        found = allocation.astype(np.int64)
        placing.mend(self.precedence.links, self.precedence.order, self.times, found)
        return found

    def levelled(self, allocation: np.ndarray, capacity: np.ndarray) -> np.ndarray:
        """`mended`, and with work taken off the fullest stations. Nothing is left to chance."""
        from dfel_kit.buffered_lines import levelling

        found = self.mended(allocation)
        levelling.level(self.precedence.links, self.times, capacity, self._handling_s, found)
        return found

    def balance(
        self,
        capacity: np.ndarray,
        seed: int,
        start: np.ndarray | None = None,
        sweeps: int = 100,
        heat: float = 1.0,
    ) -> np.ndarray:
        """An allocation whose greatest load / capacity is small, by simulated annealing.

        It tries `sweeps` moves for each operation that has a choice. `start` is left unchanged;
        with `heat` under 1 the answer stays nearer to it.
        """
        from dfel_kit.buffered_lines import annealing

        start = self.fill(capacity) if start is None else start
        heat *= min(len(capacity) / self.precedence.size, 0.3)  # an operation's share of a load
        room = self._room(capacity, self._handling_s * len(capacity))
        moves = sweeps * max(self._movable, 10)
        return annealing.anneal(
            self.precedence.links, self.times, room, self._handling_s, start, moves, heat, seed
        )

    def tune(
        self,
        line: Line,
        allocation: np.ndarray,
        rate_of: Callable[[Line], float],
        seed: int,
    ) -> tuple[np.ndarray, float]:
        """Shift work to where it costs the least rate; returns the allocation and its rate.

        With finite buffers equal loads are not the best: stations in the middle, and those with
        few machines, should get a little less. `line` gives all but the loads.
        """
        loads = self._with_handling(allocation)
        best = rate_of(line._with(load_s=loads))
        even = line.machines * line.availability / line.visits
        even *= (loads / even).max()
        gains = np.array([
            rate_of(line._with(load_s=np.maximum(loads - nudge, 0)))
            - rate_of(line._with(load_s=loads + nudge))
            for nudge in np.diag(0.005 * even)
        ]) / even  # fmt: skip
        if gains.max() <= 0:
            return allocation, best
        dearness = np.maximum(gains / gains.max(), 0.05)
        for attempt, step in enumerate((0.005, 0.015, 0.04)):
            capacity = np.maximum(loads, 0.5 * even) * dearness**-step
            trial = self.balance(capacity, seed + attempt, allocation, sweeps=300)
            if (rate := rate_of(line._with(load_s=self._with_handling(trial)))) > best:
                allocation, best = trial, rate
        return allocation, best

    def _with_handling(self, allocation: np.ndarray) -> np.ndarray:
        work = self.loads(allocation)
        return work + self._handling_s * (work > 0)

    def _room(self, capacity: np.ndarray, more_s: float = 0.0) -> np.ndarray:
        return capacity * (max(self.least_work + more_s, 1e-9) / sum(capacity.tolist()))
