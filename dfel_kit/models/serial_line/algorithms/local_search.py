"""Pareto local search: try the neighbours of each design on the front, until none is new.

A neighbour has one more or one less of something, or both. A machine costs as much as many places,
so a change of machines is also tried with the buffers scaled to pay for it.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from dfel_kit.models.serial_line.algorithms.rating import Rating
from dfel_kit.models.serial_line.case import Stations
from dfel_kit.search.method import Search, Step

_AT_A_VISIT = 8  # neighbours of one design, before the next design has its turn


def improve(
    data: Stations, rating: Rating, steps: float, search: Search, start: float, until: float
) -> Iterator[Step]:
    """Progress runs from `start` to `until`."""
    began, untried = rating.spent, dict[bytes, Iterator[np.ndarray]]()
    busy = True
    while busy:
        busy, entries = False, search.archive.entries
        for at in search.rng.permutation(len(entries)):
            if (spent := (rating.spent - began) / steps) >= 1:
                return
            sizes = entries[at].item.astype(np.int64)
            if sizes.tobytes() not in untried:
                untried[sizes.tobytes()] = _neighbours(data, sizes, search.rng)
            hopeful = (n for n in untried[sizes.tobytes()] if rating.hopeful(data, n, search))
            if batch := list(itertools.islice(hopeful, _AT_A_VISIT)):
                busy = True
                rating.offer(data, batch, search)
                yield Step(start + (until - start) * spent, "Trying other ways to spend as much")


def _neighbours(
    data: Stations, sizes: np.ndarray, rng: np.random.Generator
) -> Iterator[np.ndarray]:
    """The likeliest to gain come first."""
    count = len(data.names)
    more, less = np.flatnonzero(sizes < data.greatest), np.flatnonzero(sizes > data.least)
    # The machines of the slowest stations are the first to add, and the last to take back.
    urgency = np.r_[data.line_of(sizes).cycle_s, np.zeros(count - 1)]
    add = sorted(more[more < count], key=lambda at: -urgency[at])
    take = sorted(less[less < count], key=lambda at: urgency[at] * sizes[at] / (sizes[at] - 1))
    singles = [*itertools.zip_longest(add, []), *itertools.zip_longest([], take)]
    singles.sort(key=lambda move: add.index(move[0]) if move[1] is None else take.index(move[1]))

    def moved(up: int | None, down: int | None) -> np.ndarray:
        changed = sizes.copy()
        if up is not None:
            changed[up] += 1
        if down is not None:
            changed[down] -= 1
        return changed

    def with_machines(moves: list[tuple[int | None, int | None]]) -> Iterator[np.ndarray]:
        for move in moves:
            yield (changed := moved(*move))
            yield _rescaled(data, changed, data.cost(sizes))

    yield from with_machines(singles[:2])
    ups, downs = [None, *more[more >= count]], [None, *less[less >= count]]
    swaps = rng.permutation(len(ups) * len(downs))
    others = with_machines([*singles[2:], *itertools.product(add[:count], take[:count])])
    for at in swaps:
        yield moved(ups[at // len(downs)], downs[at % len(downs)])
        yield from itertools.islice(others, 1)
    yield from others


def _rescaled(data: Stations, sizes: np.ndarray, cost: float) -> np.ndarray:
    """With more or fewer places, in about the same proportions, for about this cost."""
    gaps = slice(len(data.names), None)
    least, room = data.least[gaps], (data.greatest - data.least)[gaps]
    shape, prices = (sizes[gaps] - least + 0.5) * (room > 0), data.prices[gaps]
    scaled = sizes.copy()
    scaled[gaps] = least
    if shape.any():
        wanted = shape * max(cost - data.cost(scaled), 0) / (shape @ prices)
        scaled[gaps] += np.minimum(wanted.round(), room).astype(np.int64)
    return scaled
