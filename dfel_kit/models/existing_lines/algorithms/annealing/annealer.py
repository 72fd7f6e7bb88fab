"""Annealing on many random weightings, for cases that are too large to prove at once."""

from __future__ import annotations

import functools
import math
import operator
from collections.abc import Callable, Iterator

import numpy as np

from dfel_kit.compiled import in_threads
from dfel_kit.models.existing_lines.algorithms.annealing import kernel
from dfel_kit.models.existing_lines.algorithms.annealing.moves import (
    OPERATION,
    ORDER,
    TARGET,
    Arrays,
)
from dfel_kit.models.existing_lines.algorithms.genome.chromosome import Chromosome
from dfel_kit.models.existing_lines.algorithms.problem import NEW
from dfel_kit.models.existing_lines.case import Plant, volume
from dfel_kit.search.archive import Plan
from dfel_kit.search.method import Search

_WORK = 1.5e9  # moves times slots, at effort 1
_SLICE = 5e6  # the same, in one call of the kernel
_MOVES_PER_SLOT = 600  # in one run
_MIN_RUNS, _RUNS_PER_SLOT = 40, 50  # the second is an upper limit, for small cases
_SIDE_BY_SIDE = 4  # fixed, so that a seed gives one result on any number of cores
_ROOM = 300  # designs that one slice may find
# Each objective's weight against one new operation. The volumes count in smallest stocks.
_WEIGHTS = np.log([1, 0.05, 0.1, 0.1, 0.02, 0.02]), np.log([1, 2, 5, 4, 100, 20])
_CAPPED, _CAPPED_WEIGHTS = slice(kernel.SWITCHES, kernel.STOCK), (0.05, 0.3)
# One draw chooses the start: the best design for the weights, any design, or else none.
_FROM_BEST, _FROM_ANY = 0.4, 0.75
_HOT, _WARM, _COLD = 0.7, (0.15, 0.5), 0.06  # at a fresh start, from a design, and at the end


def anneal(plant: Plant, search: Search, effort: float) -> Iterator[float]:
    """Fills the archive, and yields the share of the work that is done."""
    annealer = _Annealer(Chromosome(plant), search)
    slots = annealer.slots
    moves = _MOVES_PER_SLOT * slots
    runs = math.ceil(effort * min(max(_WORK / (moves * slots), _MIN_RUNS), _RUNS_PER_SLOT * slots))
    for first in range(0, runs, _SIDE_BY_SIDE):
        group = [annealer.run(moves) for _ in range(min(_SIDE_BY_SIDE, runs - first))]
        for slices in zip(*group, strict=True):
            found = np.vstack(in_threads(operator.call, slices))
            values, states = np.hsplit(found, [kernel.OBJECTIVES])
            search.archive.add(values, states, annealer.plan)
            yield (first + len(group)) / runs


class _Annealer:
    def __init__(self, chromosome: Chromosome, search: Search) -> None:
        self.search, self.jobs, self.slots = search, chromosome.jobs, chromosome.slots
        self.problem = problem = chromosome.problem
        self.chromosome = chromosome
        self.smallest = np.array([sizes[0] for sizes in problem.stock_sizes])
        precedes = np.zeros((self.slots, self.slots), dtype=bool)
        for after, befores in enumerate(problem.predecessors):
            precedes[befores, after] = True
        limit_counts = np.array([len(sizes) for sizes in chromosome.limits])
        limits = np.zeros((len(limit_counts), limit_counts.max()))
        for row, sizes in zip(limits, chromosome.limits, strict=True):
            row[: len(sizes)] = sizes
        self.arrays = Arrays(
            problem.features,
            np.maximum(self.jobs - problem.features, 0),
            np.array(problem.footprints)[self.jobs],
            chromosome.candidates,
            chromosome.counts,
            np.array([(*o.width, *o.length) for o in problem.operations], dtype=float),
            np.array(problem.line_of),
            precedes,
            limits,
            limit_counts,
            chromosome.most,
        )

    def run(self, moves: int) -> Iterator[Callable[[], np.ndarray]]:
        """One annealing in slices. Each may run on any thread, and returns what it found."""
        rng, archive = self.search.rng, self.search.archive
        weights, caps = np.exp(rng.uniform(*_WEIGHTS)), np.full(kernel.OBJECTIVES, np.inf)
        if len(archive) and rng.random() < 0.5:  # no weighting prefers a design in a hollow
            weights[_CAPPED] = rng.uniform(*_CAPPED_WEIGHTS, 2)
            caps[_CAPPED] = rng.integers(archive.values[:, _CAPPED].max(axis=0) + 2)
        weights[kernel.STOCK :] /= volume(list(self.smallest))
        state, stock, heat = self._start(weights)
        heats = np.geomspace(heat, _COLD, moves)

        def anneal_part(part: np.ndarray, seed: int, known: np.ndarray) -> np.ndarray:
            front = np.vstack([known, np.zeros((_ROOM, kernel.OBJECTIVES))])
            found = np.empty((_ROOM, kernel.OBJECTIVES + len(stock) + state.size))
            given = self.arrays, state, stock, weights, caps, part, seed, front, len(known)
            return found[: kernel.anneal_slice(*given, found)]

        for part in np.array_split(heats, math.ceil(moves * self.slots / _SLICE)):
            self.search.evaluations += len(part)
            yield functools.partial(anneal_part, part, int(rng.integers(2**31)), archive.values)

    def _start(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
        """A state and a temperature: afresh, from the best design for the weights, or from any."""
        rng, archive = self.search.rng, self.search.archive
        way = rng.random()
        if len(archive) and way < _FROM_ANY:
            best = int(np.argmin(archive.values @ weights))
            entry = archive.entries[best if way < _FROM_BEST else rng.integers(len(archive))]
            stock, state = self._split(entry.item.copy() if entry.decode else self._row(entry.item))
            state[OPERATION] = np.maximum(state[OPERATION], NEW)
            return state, stock, rng.uniform(*_WARM)
        options = self.problem.stock_sizes
        order = [*self.problem.topological, *range(self.problem.features, self.slots)]
        state = np.array([order, [NEW] * self.slots, [np.inf] * self.slots], dtype=float)
        stock = np.array([rng.choice(sizes) if len(archive) else sizes[0] for sizes in options])
        for d in np.flatnonzero(stock > self.arrays.most):
            state[TARGET, self.jobs.tolist().index(self.problem.features + d)] = self.arrays.most[d]
        return state, stock, _HOT

    def _row(self, plan: Plan) -> np.ndarray:
        """The stock and state of a plan that the proof or a warm start gave."""
        routes = self.chromosome.decode(self.chromosome.encode(plan)[None])
        by_slot = routes.slots[0].argsort()
        targets = np.where(routes.taken, routes.targets, np.inf)[0, by_slot]
        return np.hstack([routes.stock[0], routes.slots[0], routes.operations[0, by_slot], targets])

    def _split(self, row: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return row[: len(self.smallest)], row[len(self.smallest) :].reshape(3, self.slots)

    def plan(self, row: np.ndarray) -> Plan:
        stock, state = self._split(row)
        slots = [slot for slot in state[ORDER].astype(int) if state[OPERATION, slot] >= NEW]
        steps = ((self.jobs[s], int(state[OPERATION, s]), state[TARGET, s]) for s in slots)
        return self.problem.plan(stock.tolist(), steps)
