"""The paper's chromosome: length, sequence, operations and sizes, side by side."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dfel_kit.core.objective import Floats
from dfel_kit.models.existing_lines.algorithms.problem import NEW, NO_LINE, Problem
from dfel_kit.models.existing_lines.case import Plant, volume
from dfel_kit.search.archive import Plan


@dataclass(frozen=True)
class Routes:
    """Decoded rows. The step arrays are in the order of the steps, unused slots included."""

    stock: Floats
    finished: Floats
    slots: np.ndarray
    taken: np.ndarray  # False for an unused trim slot
    operations: np.ndarray
    targets: Floats


class Chromosome:
    """Every row decodes to a feasible plan.

    There is a slot for each feature and for each trim that could pay. The segments are:
    - `length`: how many trim slots are in use, the earliest in the sequence first;
    - `sequence`: each slot's place. A feature waits for its predecessors;
    - `choice`: each slot's operation among its own, or NEW. If that one is taken or cannot hold
      the part, the next that can is used, and failing that a new one;
    - `sizes`: the stock, then the size that each trim slot cuts to. The genes are continuous.
    """

    def __init__(self, plant: Plant) -> None:
        self.problem = problem = Problem(plant)
        self.features, self.dimensions = problem.features, len(problem.dimensions)
        repeats = [min(plant.max_trims, len(sizes)) for sizes in problem.trim_sizes]
        self.trimmed = np.repeat(np.arange(self.dimensions), repeats)
        self.jobs = np.concatenate([np.arange(self.features), self.features + self.trimmed])
        self.slots = slots = len(self.jobs)
        self.sequence, self.choice = slice(1, 1 + slots), slice(1 + slots, 1 + 2 * slots)
        self.sizes = slice(1 + 2 * slots, None)
        self.size = 1 + 2 * slots + self.dimensions + len(self.trimmed)
        # The limits worth trying for each size gene, and its bounds.
        self.limits = [*problem.stock_sizes, *(problem.trim_sizes[d] for d in self.trimmed)]
        owners = [*range(self.dimensions), *self.trimmed]
        self.low = np.array([problem.stock_sizes[d][0] for d in owners])
        self.high = np.array([problem.stock_sizes[d][-1] for d in owners])
        self.most = np.array([dimension.most for dimension in problem.dimensions])
        self.counts = np.array([len(problem.allowed[job]) for job in self.jobs])
        # Padded with an operation that holds nothing.
        self.candidates = np.full((slots, max(1, self.counts.max())), len(problem.operations))
        for slot, job in enumerate(self.jobs):
            self.candidates[slot, : self.counts[slot]] = problem.allowed[job]
        envelopes = [(*o.width, *o.length) for o in problem.operations] + [(np.inf,) * 4]
        self._envelopes = np.array(envelopes)[self.candidates].transpose(0, 2, 1).copy()
        self.footprints = np.array(problem.footprints)[self.jobs]
        self.line_of = np.array([*problem.line_of, NEW])

    def evaluate(self, genes: np.ndarray) -> tuple[Floats, Floats]:
        routes = self.decode(genes)
        rows = np.arange(len(genes))
        lines = self.line_of[routes.operations]
        last_line = np.full(len(genes), NO_LINE)
        last_operation = np.full((len(genes), len(self.problem.plant.lines) + 1), NEW)
        switches, backwards = np.full(len(genes), -1), np.zeros(len(genes))
        for taken, line, operation in zip(
            routes.taken.T, lines.T, routes.operations.T, strict=True
        ):
            switches += taken & (line != last_line)
            last_line = np.where(taken, line, last_line)
            backwards += operation < last_operation[rows, line]
            last_operation[rows, line] = operation
        stock = volume(list(routes.stock.T))
        new = (routes.taken & (routes.operations == NEW)).sum(axis=1)
        machined = stock - volume(list(routes.finished.T))
        values = np.column_stack(
            [new, routes.taken.sum(axis=1), switches, backwards, stock, machined]
        )
        return values, np.zeros(len(genes))

    def plan(self, genes: np.ndarray) -> Plan:
        routes = self.decode(genes[None])
        return self.problem.plan(routes.stock[0], self._steps(routes))

    def encode(self, plan: Plan) -> np.ndarray:
        """The row nearest to a plan, which may come from another case: decoding repairs it."""
        problem, genes = self.problem, np.zeros(self.size)
        names = [*problem.feature_names, *(problem.dimensions[d].name for d in self.trimmed)]
        slots: dict[tuple[bool, str], list[int]] = {}
        for slot, name in enumerate(names):
            slots.setdefault((slot >= self.features, name), []).append(slot)
        stock = [plan["stock"].get(each.name, each.least) for each in problem.dimensions]
        places, choices, sizes = genes[self.sequence], genes[self.choice], genes[self.sizes]
        places[:], sizes[:] = self.slots, [*stock, *self.high[self.dimensions :]]
        # Where there are too many trims, the last ones stay: they give the finished size.
        for place, step in reversed(list(enumerate(plan["steps"]))):
            is_trim = step.get("trim") is not None
            if free := slots.get((is_trim, step["trim" if is_trim else "feature"])):
                slot = free.pop()
                places[slot] = place * self.slots / len(plan["steps"])
                own = [problem.operations[o].name for o in problem.allowed[self.jobs[slot]]]
                operation = step.get("operation")
                choices[slot] = (
                    own.index(operation) if operation in own else 0 if operation else NEW
                )
                if is_trim:
                    genes[0] += 1
                    sizes[self.dimensions + slot - self.features] = step["to"]
        places[:] = places_of(places.argsort(kind="stable")[None])[0]
        return genes

    def decode(self, genes: np.ndarray) -> Routes:
        rows = np.arange(len(genes))
        slots = self._order(genes[:, self.sequence])
        stock, targets = self._sizes(genes)
        targets = np.take_along_axis(targets, slots, axis=1)
        choices = np.take_along_axis(genes[:, self.choice], slots, axis=1).astype(int)
        cuts = np.maximum(self.jobs[slots] - self.features, 0)
        size = stock.copy()
        free = np.ones((len(genes), len(self.line_of)), dtype=bool)
        taken, operations = slots < self.features, np.full(slots.shape, NEW)
        width = self.candidates.shape[1]
        for step, slot in enumerate(slots.T):
            trims = targets[:, step] < size[rows, cuts[:, step]]
            taken[:, step] |= trims
            who = np.flatnonzero(taken[:, step] & (choices[:, step] != NEW))
            usable = self.holds(slot[who], size[who[:, None], self.footprints[slot[who]]])
            candidates = self.candidates[slot[who]]
            usable &= free[who[:, None], candidates]
            distance = (np.arange(width) - choices[who, step, None]) % width
            pick = np.arange(len(who)), np.where(usable, distance, width).argmin(axis=1)
            operations[who, step] = np.where(usable[pick], candidates[pick], NEW)
            free[who, operations[who, step]] = False
            size[trims, cuts[trims, step]] = targets[trims, step]
        return Routes(stock, size, slots, taken, operations, targets)

    def holds(self, slots: np.ndarray, footprints: Floats) -> np.ndarray:
        """For each slot, which of its candidates can hold its footprint, either way round."""
        one, other = footprints.T[:, :, None]
        w0, w1, l0, l1 = self._envelopes[slots].transpose(1, 0, 2)
        usable = (w0 <= one) & (one <= w1) & (l0 <= other) & (other <= l1)
        return usable | (w0 <= other) & (other <= w1) & (l0 <= one) & (one <= l1)

    def _steps(self, routes: Routes) -> Iterator[tuple[int, int, float]]:
        for step in np.flatnonzero(routes.taken[0]):
            job = self.jobs[routes.slots[0, step]]
            yield int(job), int(routes.operations[0, step]), routes.targets[0, step]

    def _order(self, places: np.ndarray) -> np.ndarray:
        places = places.T.copy()
        for feature in self.problem.topological:
            if before := self.problem.predecessors[feature]:
                after = places[before].max(axis=0) + 0.5 / self.slots
                np.maximum(places[feature], after, out=places[feature])
        return places.T.argsort(axis=1, kind="stable")

    def _sizes(self, genes: np.ndarray) -> tuple[Floats, Floats]:
        """The stock, and each slot's target: infinite for a feature or an unused trim."""
        sizes = genes[:, self.sizes].copy()
        for column, limits in enumerate(self.limits):
            # Stock shrinks, and a trimmed size grows, to the next limit: no fixture is lost by it.
            at = np.searchsorted(
                limits, sizes[:, column], "right" if column < self.dimensions else "left"
            )
            sizes[:, column] = np.take(limits, at - (column < self.dimensions), mode="clip")
        stock = sizes[:, : self.dimensions].copy()
        rank = places_of(genes[:, self.sequence][:, self.features :].argsort(axis=1, kind="stable"))
        targets = np.where(rank < genes[:, :1], sizes[:, self.dimensions :], np.inf)
        for dimension, most in enumerate(self.most):
            own = np.flatnonzero(self.trimmed == dimension)
            smallest = targets[:, own].min(axis=1, initial=np.inf)
            # An oversize dimension ends at its max: by its deepest trim, or else as smaller stock.
            over = np.minimum(smallest, stock[:, dimension]) > most
            cut = np.flatnonzero(over & (smallest < stock[:, dimension]))
            stock[over & (smallest >= stock[:, dimension]), dimension] = most
            if len(cut):
                targets[cut, own[targets[cut][:, own].argmin(axis=1)]] = most
        return stock, np.hstack([np.full((len(genes), self.features), np.inf), targets])


def places_of(orders: np.ndarray) -> np.ndarray:
    """The inverse of each row's permutation."""
    places = np.empty_like(orders)
    np.put_along_axis(places, orders, np.arange(orders.shape[1]), axis=1)
    return places
