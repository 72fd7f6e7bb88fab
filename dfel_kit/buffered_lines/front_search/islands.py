"""The island model: local searches that run side by side, and pool their fronts between turns."""

from collections.abc import Callable, Hashable, Sequence
from typing import TypeVar

import numpy as np

from dfel_kit.buffered_lines.front_search.candidate import Candidate
from dfel_kit.buffered_lines.front_search.local_search import LocalSearch
from dfel_kit.buffered_lines.front_search.moves import Moves
from dfel_kit.buffered_lines.rates import estimator
from dfel_kit.compiled import in_threads
from dfel_kit.search.method import Search

T = TypeVar("T")

_ISLANDS = 2  # whatever the cores, so that a seed gives one result everywhere


class Islands:
    """Within a turn no island sees what another does. After it, `first` has all that they found."""

    def __init__(
        self,
        moves: Callable[[int], Moves],
        search: Search,
        rng: np.random.Generator,
        effort: float,
        seed: int,
        places: int | None = None,
    ) -> None:
        self._search, self._tried = search, dict[Hashable, float]()
        self.members = [
            LocalSearch(moves(each), estimator(effort, seed), places)
            for each in rng.integers(2**30, size=_ISLANDS).tolist()
        ]
        self.first = self.members[0]

    def turn(self, work: Callable[[LocalSearch, T], None], items: Sequence[T]) -> None:
        """Deal out the items, and let each island work through its own."""

        def run(number: int) -> None:
            for item in items[number::_ISLANDS]:
                work(self.members[number], item)

        in_threads(run, range(_ISLANDS))
        self.pool()

    def take(self, candidates: Sequence[Candidate]) -> None:
        for each in candidates:
            self.first.keep(each)
        self.pool()

    def pool(self) -> None:
        first, *others = self.members
        for other in others:
            known = {*first.front.candidates, *first.borderline.candidates, *first.near.values()}
            for each in (
                *other.front.candidates,
                *other.borderline.candidates,
                *other.near.values(),
            ):
                if each not in known:
                    first.keep(each)
        first.near = {key: each for key, each in first.near.items() if first.is_near(each)}
        for other in others:
            other.front.candidates = first.front.candidates.copy()
            other.near = {}
        for member in self.members:
            self._search.evaluations += member.evaluations
            member.evaluations = 0
            self._tried |= member.tried.maps[0]
            member.tried.maps = [{}, self._tried]
