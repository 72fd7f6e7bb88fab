"""The paper's operators for each segment of its chromosome, and its local search."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from dfel_kit.core.indicators import tidy
from dfel_kit.models.existing_lines.algorithms.genome.chromosome import Chromosome, places_of
from dfel_kit.models.existing_lines.algorithms.problem import NEW
from dfel_kit.search.genome import Genome
from dfel_kit.search.method import Search, Step

_MAX_NEIGHBOURS = 600
_REROUTED = 0.4  # the share of the mutations
_MAX_VISITS, _SECOND_PASS = 6, 0.4  # to lines, in a new route; the chance of a visit in two passes


class RouteGenome(Chromosome, Genome):
    def sample(self, count: int, rng: Generator) -> np.ndarray:
        genes = np.empty((count, self.size))
        genes[:, 0] = np.minimum(rng.geometric(0.5, count) - 1, len(self.trimmed))
        genes[:, self.sequence] = rng.random((count, self.slots)).argsort(axis=1)
        # Each row has its own share of new operations, so that both ends of the front are there.
        new = rng.random((count, self.slots)) < rng.uniform(-0.2, 1.1, (count, 1))
        genes[:, self.choice] = np.where(
            new, NEW, rng.integers(0, np.maximum(self.counts, 1), new.shape)
        )
        every = np.broadcast_to(np.arange(len(self.limits)), (count, len(self.limits)))
        genes[:, self.sizes] = self._random_sizes(every, rng)
        return genes

    def cross(
        self, mothers: np.ndarray, fathers: np.ndarray, rng: Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        one, other = np.vstack([mothers, fathers]), np.vstack([fathers, mothers])
        children = one.copy()
        relink = rng.random(len(one)) < 0.5
        for rows, operator in ((relink, path_relinking), (~relink, substring_swap)):
            orders = (p[rows, self.sequence].argsort(axis=1, kind="stable") for p in (one, other))
            children[rows, self.sequence] = places_of(operator(next(orders), next(orders), rng))
        swap = np.tile(rng.random((len(mothers), self.slots)) < 0.5, (2, 1))
        children[:, self.choice] = np.where(swap, other[:, self.choice], one[:, self.choice])
        children[:, self.sizes] = self._cross_sizes(one[:, self.sizes], other[:, self.sizes], rng)
        return children[: len(mothers)], children[len(mothers) :]

    def mutate(self, genes: np.ndarray, rng: Generator) -> np.ndarray:
        rerouted = rng.random(len(genes)) < _REROUTED
        self._reroute(genes, np.flatnonzero(rerouted), rng)
        rows = others = np.flatnonzero(~rerouted)
        moves = (
            self._move_step,
            self._change_operation,
            self._change_size,
            self._fit_operation,
            self._change_length,
        )
        while len(rows):  # one change, and with a falling chance more
            which = rng.choice(len(moves), len(rows), p=(0.3, 0.3, 0.2, 0.13, 0.07))
            for number, move in enumerate(moves):
                move(genes, rows[which == number], rng)
            rows = rows[rng.random(len(rows)) < 0.5]
        # Few switches need many genes to agree, which single changes seldom bring about.
        self._prefer_line(genes, others[rng.random(len(others)) < 0.15], rng)
        self._sort_by_line(genes, others[rng.random(len(others)) < 0.25], rng)
        return genes

    def polish(self, population: np.ndarray, search: Search) -> Iterator[Step]:
        """Swap two steps, or move one size to a limit, for as long as that dominates."""
        for entry in search.archive.entries:
            if entry in search.archive.entries:  # it may have been beaten meanwhile
                genes = entry.item if entry.decode else self.encode(entry.item)
                yield from self._descend(genes, search)

    def _descend(self, genes: np.ndarray, search: Search) -> Iterator[Step]:
        best = tidy(self.evaluate(genes[None])[0])[0]
        while True:
            yield Step(1.0)
            neighbours = self._neighbours(genes, np.random.default_rng(search.seed))
            values = tidy(self.offer(neighbours, search)[0])
            better = np.flatnonzero((values <= best).all(axis=1) & (values < best).any(axis=1))
            if not len(better):
                return
            chosen = better[(values[better] / np.maximum(best, 1e-9)).sum(axis=1).argmin()]
            genes, best = neighbours[chosen], values[chosen]

    def _neighbours(self, genes: np.ndarray, rng: Generator) -> np.ndarray:
        first, second = np.triu_indices(self.slots, 1)
        pairs = rng.permutation(len(first))[:_MAX_NEIGHBOURS]
        swapped = np.tile(genes, (len(pairs), 1))
        rows, a, b = np.arange(len(pairs)), first[pairs] + 1, second[pairs] + 1
        swapped[rows, a], swapped[rows, b] = genes[b], genes[a]
        columns, sizes = zip(
            *((g, s) for g, limits in enumerate(self.limits) for s in limits), strict=True
        )
        resized = np.tile(genes, (len(sizes), 1))
        resized[np.arange(len(sizes)), self.sizes.start + np.array(columns)] = sizes
        return np.vstack([swapped, resized])

    def _cross_sizes(self, one: np.ndarray, other: np.ndarray, rng: Generator) -> np.ndarray:
        """Arithmetic: between the parents. Heuristic: beyond the one with the smaller stock."""
        share = rng.random((len(one), 1))
        arithmetic = one + share * (other - one)
        smaller = (one - other)[:, : self.dimensions].sum(axis=1, keepdims=True) <= 0
        better, worse = np.where(smaller, one, other), np.where(smaller, other, one)
        heuristic = np.clip(better + share * (better - worse), self.low, self.high)
        # Any blend of two stocks loses the fixtures of the larger, so half are inherited.
        way = rng.random((len(one), 1))
        return np.where(way < 0.25, arithmetic, np.where(way < 0.5, heuristic, one))

    def _random_sizes(self, columns: np.ndarray, rng: Generator) -> np.ndarray:
        """One of the limits, the smaller ones more often."""
        sizes = np.empty(columns.shape)
        for column in np.unique(columns):
            limits, where = np.array(self.limits[column]), columns == column
            sizes[where] = limits[(rng.random(where.sum()) ** 1.5 * len(limits)).astype(int)]
        return sizes

    def _move_step(self, genes: np.ndarray, rows: np.ndarray, rng: Generator) -> None:
        places = genes[rows, self.sequence]
        moved = rng.integers(self.slots, size=len(rows))
        places[np.arange(len(rows)), moved] = rng.uniform(-1, self.slots, len(rows))
        genes[rows, self.sequence] = places_of(places.argsort(axis=1, kind="stable"))

    def _change_operation(self, genes: np.ndarray, rows: np.ndarray, rng: Generator) -> None:
        slots = rng.integers(self.slots, size=len(rows))
        genes[rows, self.choice.start + slots] = rng.integers(NEW, self.counts[slots])

    def _change_size(self, genes: np.ndarray, rows: np.ndarray, rng: Generator) -> None:
        stock = rng.random(len(rows)) < 0.6
        columns = rng.integers(np.where(stock, self.dimensions, len(self.limits)))
        genes[rows, self.sizes.start + columns] = self._random_sizes(columns, rng)

    def _fit_operation(self, genes: np.ndarray, rows: np.ndarray, rng: Generator) -> None:
        """Give a feature an operation, and grow the stock to what that fixture needs."""
        for row, slot in zip(rows, rng.integers(self.features, size=len(rows)), strict=True):
            if self.counts[slot]:
                genes[row, self.choice.start + slot] = choice = rng.integers(self.counts[slot])
                ways = list(self.problem.ways(slot, self.candidates[slot, choice]))
                for dimension, (low, high) in ways[rng.integers(len(ways))]:
                    if not low <= genes[row, self.sizes.start + dimension] <= high:
                        genes[row, self.sizes.start + dimension] = max(low, self.low[dimension])

    def _prefer_line(self, genes: np.ndarray, rows: np.ndarray, rng: Generator) -> None:
        """Send half or all of the steps to one line, where it has an operation of their type."""
        lines = rng.integers(len(self.problem.plant.lines), size=(len(rows), 1, 1))
        there = (self.line_of[self.candidates] == lines) * (
            1 + rng.random(lines.shape[:1] + self.candidates.shape)
        )
        sent = there.any(axis=2) & (
            rng.random(there.shape[:2]) < rng.choice((0.5, 1), (len(rows), 1))
        )
        genes[rows, self.choice] = np.where(sent, there.argmax(axis=2), genes[rows, self.choice])

    def _sort_by_line(self, genes: np.ndarray, rows: np.ndarray, rng: Generator) -> None:
        """Visit the lines in a random order, and each from its start to its end."""
        routes = self.decode(genes[rows])
        turn = rng.random((len(rows), len(self.problem.plant.lines) + 1))
        turns = turn[np.arange(len(rows))[:, None], self.line_of[routes.operations]]
        order = np.lexsort((routes.operations, turns, ~routes.taken), axis=1)
        genes[rows, self.sequence] = places_of(np.take_along_axis(routes.slots, order, axis=1))

    def _reroute(self, genes: np.ndarray, rows: np.ndarray, rng: Generator) -> None:
        """Keep the first steps, and then visit a few lines at random, each from start to end.

        Every free operation on the way takes a feature that is ready. The rest get new operations.
        """
        problem, routes, every = self.problem, self.decode(genes[rows]), np.arange(self.slots)
        for row, slots, used, size in zip(
            rows, routes.slots.tolist(), routes.operations.tolist(), routes.finished, strict=True
        ):
            cut, choices = int(self.slots * rng.random() ** 2), genes[row, self.choice]
            left = [slot for slot in slots[cut:] if slot < self.features]
            order = [slot for slot in slots if slot not in left]
            able: dict[int, list[tuple[int, int]]] = {}  # the slots that a free operation can take
            for at, choice in np.argwhere(self.holds(every, size[self.footprints])[left]).tolist():
                if (operation := int(self.candidates[left[at], choice])) not in used[:cut]:
                    able.setdefault(operation, []).append((left[at], choice))
            lines = rng.integers(len(problem.plant.lines), size=rng.integers(_MAX_VISITS) + 1)
            lines[0] = self.line_of[used[cut - 1]] if cut else lines[0]
            for line in lines.repeat(1 + (rng.random(len(lines)) < _SECOND_PASS)).tolist():
                for operation in sorted(each for each in able if problem.line_of[each] == line):
                    for slot, choice in able[operation]:
                        if slot in left and set(problem.predecessors[slot]).isdisjoint(left):
                            choices[slot] = choice
                            order.append(slot)
                            left.remove(slot)
                            del able[operation]
                            break
            choices[left] = NEW
            genes[row, self.sequence][order + left] = every

    def _change_length(self, genes: np.ndarray, rows: np.ndarray, rng: Generator) -> None:
        """The paper leaves the length alone, but then trims that die out never come back."""
        genes[rows, 0] = np.clip(
            genes[rows, 0] + rng.choice((-1, 1), len(rows)), 0, len(self.trimmed)
        )


def substring_swap(one: np.ndarray, other: np.ndarray, rng: Generator) -> np.ndarray:
    """Each row takes a substring of the other's, in place; the rest keep their own order."""
    ends = np.sort(rng.integers(one.shape[1] + 1, size=(len(one), 2)), axis=1)
    inside = (ends[:, :1] <= np.arange(one.shape[1])) & (np.arange(one.shape[1]) < ends[:, 1:])
    given = np.take_along_axis(inside, places_of(other), axis=1)
    children = other.copy()
    children[~inside] = one[~np.take_along_axis(given, one, axis=1)]
    return children


def path_relinking(one: np.ndarray, other: np.ndarray, rng: Generator) -> np.ndarray:
    """Each row walks a random part of the way to the other, by swaps that each settle a place."""
    children, places = one.copy(), places_of(one)
    settle = rng.random(one.shape) < rng.random((len(one), 1)) * 0.5
    for place in range(one.shape[1]):
        rows = np.flatnonzero(settle[:, place])
        wanted, there = other[rows, place], children[rows, place]
        source = places[rows, wanted]
        children[rows, source], children[rows, place] = there, wanted
        places[rows, there], places[rows, wanted] = source, place
    return children
