"""The phases of `auto`: choose the machines, tune the loads, and size the buffers."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from dfel_kit.buffered_lines.rates import estimator
from dfel_kit.models.multi_part_line.algorithms import verification
from dfel_kit.models.multi_part_line.algorithms.buffer_allocation import paying_buffers
from dfel_kit.models.multi_part_line.algorithms.candidate import Candidate
from dfel_kit.models.multi_part_line.algorithms.cheapest_types import cheapest_types
from dfel_kit.models.multi_part_line.algorithms.front import gain, one_of_each, thinned
from dfel_kit.models.multi_part_line.algorithms.islands import Islands
from dfel_kit.models.multi_part_line.algorithms.local_search import LocalSearch
from dfel_kit.models.multi_part_line.algorithms.moves import Moves
from dfel_kit.models.multi_part_line.algorithms.search_space import Equipment, SearchSpace, Types
from dfel_kit.search.method import Search, Step

T = TypeVar("T")
Span = tuple[float, float]  # of the progress bar

SEARCHED = 0.8  # of the progress bar; the rest is the simulation
_SHORT_ESTIMATE, _LONG_ESTIMATE = 0.5, 1.5  # their efforts
_COARSE_STEPS, _FINE_STEPS = 17, 16  # for each stage
_FINE_ROUNDS, _PAYS = 4, 0.0015  # a round that adds this share of the hypervolume earns another
_SKETCH = 0.2  # the effort of the search before a small family is enumerated
_MAX_SIZES, _MAX_JUDGED, _MAX_TUNED, _MAX_RESIZED = 24, 60, 16, 30  # lines in one phase
_FIRST_SHOWN, _THEN_SHOWN = 10, 4  # new lines that get their buffers sized, to be shown
_ADAPTING, _SHORT_TURN, _SHORT_WALK = 6, 8, 25  # a warm start's turns, their walks, and the steps
_STEPS_A_TURN, _RANDOM_TYPES = 24, 24


class FrontSearch:
    """Holds three fronts.

    On `coarse` all lines have the same buffers, so that machines and loads compete evenly. `rough`
    gives them other buffers, to be shown early. Both use short estimates, whose winners are partly
    lucky. So `fine` judges them again, on fresh random numbers and more of them.
    """

    def __init__(
        self, space: SearchSpace, search: Search, buffers: np.ndarray, rng: np.random.Generator
    ) -> None:
        self.space, self.search, self.buffers, self.fraction = space, search, buffers, 0.0
        self.coarse = Islands(space, search, rng, _SHORT_ESTIMATE, 0, buffers)
        self.shown = self.rough = Islands(space, search, rng, _SHORT_ESTIMATE, 0)
        self._sized: set[Equipment] = set()  # on `rough`
        sizes = min(space.max_machines - space.min_machines, 15)  # a wider front needs more steps
        self._breadth = (1 + min(len(space.stages), 16)) * (1 + sizes / 30)
        lines = space.stages.size * len(space.family.parts)
        effort = _LONG_ESTIMATE * min(max(16 / lines, 1), 3)
        self.fine = Islands(space, search, rng, effort, 1 + search.seed)

    @staticmethod
    def begin(
        space: SearchSpace,
        search: Search,
        rng: np.random.Generator,
        starts: Sequence[Candidate] = (),
    ) -> FrontSearch | None:
        """From `starts`, or else a few first candidates. None if the limits leave no line."""
        if space.first_types is None:
            return None
        if not (firsts := one_of_each(starts)):
            moves, least = Moves(space, int(rng.integers(2**30))), space.family.least_buffers
            fresh = [moves.fresh(least, space.first_types, True), *map(moves.fresh, [least] * 5)]
            firsts = [each for each in (*fresh, moves.smallest()) if each]
        if not firsts:
            return None
        sample = min(firsts, key=lambda each: each.ratio)
        run = FrontSearch(space, search, paying_buffers(sample, estimator(_SHORT_ESTIMATE)), rng)
        run.coarse.turn(LocalSearch.judge, firsts)
        run.rough.turn(LocalSearch.judge, [*starts, *run.coarse.first.front.candidates])
        return run

    def sketch(self, effort: float) -> Iterator[Step]:
        """A whole front soon, from the types whose hours cost the least."""
        cheapest = cheapest_types(self.space.family).choices
        others = [self.coarse.first.moves.random_types() for _ in range(_RANDOM_TYPES)]
        yield from self._deal(self.coarse, self._seed, list(dict.fromkeys(cheapest + others)), 12)
        yield from self._extend(cheapest[:1])
        yield from self._show(_FIRST_SHOWN * min(effort, 1))
        yield from self.choose(_SKETCH * min(effort, 1), (0.0, 0.2))

    def adapt(self) -> Iterator[Step]:
        """After a change of the case: other loads, other sizes of line, and a few walks."""
        lines = thinned(self.coarse.first.front.candidates, _MAX_SIZES)
        yield from self._deal(self.coarse, LocalSearch.even, lines, _MAX_SIZES)
        yield from self._extend()
        for turn in range(_ADAPTING):
            yield from self._show(_FIRST_SHOWN / 2)
            if turn == 1:
                cheapest = cheapest_types(self.space.family).choices[:_SHORT_TURN]
                yield from self._deal(self.coarse, self._seed, cheapest, _SHORT_TURN)
            else:
                walks = [_SHORT_WALK] * _SHORT_TURN
                yield from self._deal(self.coarse, LocalSearch.roam, walks, _SHORT_TURN)
        yield from self._show(_FIRST_SHOWN)

    def choose(self, effort: float, span: Span = (0.0, 0.0)) -> Iterator[Step]:
        steps = effort * _COARSE_STEPS * self._breadth
        yield from self._improve(self.coarse, steps / 2, (span[0], sum(span) / 2))
        yield from self._extend()
        yield from self._improve(self.coarse, steps / 2, (sum(span) / 2, span[1]))

    def refine(self, effort: float) -> Iterator[Step]:
        """Judge all that is near a front afresh, then tune the loads and the buffers."""
        coarse, fine, more = self.coarse.first, self.fine, min(max(effort, 0.2), 5)
        judged = coarse.contenders() + coarse.runners_up()[: int(more * _MAX_JUDGED)]
        earlier = thinned(self.rough.first.contenders(), _MAX_JUDGED)
        yield from self._deal(fine, LocalSearch.judge, judged, 20)
        tuned = thinned(one_of_each(fine.first.contenders()), int(more * _MAX_TUNED))
        yield from self._deal(fine, LocalSearch.tune, tuned, 2)
        chosen = one_of_each(fine.first.contenders())
        yield from self._deal(fine, LocalSearch.judge, earlier, 20)
        yield from self._resize(fine, chosen, 2 * more)
        self.shown, known = fine, {each.loads.tobytes() for each in chosen}
        for span in itertools.pairwise(np.linspace(0.65, SEARCHED, _FINE_ROUNDS + 1).tolist()):
            before = fine.first.safe()
            yield from self._improve(fine, effort * _FINE_STEPS * self._breadth, span)
            if gain(before, fine.first.safe()) < _PAYS / max(effort, 1):
                break
        new = [each for each in fine.first.contenders() if each.loads.tobytes() not in known]
        yield from self._resize(fine, one_of_each(new), more / 2)

    def report(self, message: str) -> Step:
        verification.publish(self.search, self.shown.first.safe())
        ratio = verification.best_ratio(self.space.family, self.search)
        return Step(self.fraction, message, record={"best_ratio": ratio})

    def _seed(self, local: LocalSearch, types: Types) -> None:
        like = min(local.contenders(), key=lambda each: (not each.safe, each.ratio))
        work, total = self.space.cheapest_work(types), sum(like.equipment[1])
        local.climb(local.moves.staffed(types, work, total, self.buffers))

    def _extend(self, choices: Sequence[Types] = ()) -> Iterator[Step]:
        """Lines of every size: like the nearest, like the best ratio's, and of these types."""
        space = self.space

        def scale(local: LocalSearch, total: int) -> None:
            every, staffed = local.contenders(), local.moves.staffed
            nearest = min(every, key=lambda each: abs(sum(each.equipment[1]) - total))
            for like in one_of_each([nearest, min(every, key=lambda each: each.ratio)]):
                local.climb(staffed(like.types, like.busy, total, self.buffers, like))
            for types in choices:
                local.climb(staffed(types, space.cheapest_work(types), total, self.buffers))

        sizes = np.geomspace(space.min_machines, space.max_machines, _MAX_SIZES).round()
        yield from self._deal(self.coarse, scale, sorted({int(each) for each in sizes}), 12)

    def _show(self, most: float) -> Iterator[Step]:
        """Size the buffers of a few lines that are new on the front."""
        local = self.coarse.first
        new = [each for each in local.contenders() if each.equipment not in self._sized]
        chosen = thinned(new, math.ceil(most))
        self._sized |= {each.equipment for each in chosen}
        yield from self._resize(self.rough, chosen, 1)

    def _resize(self, islands: Islands, lines: list[Candidate], share: float) -> Iterator[Step]:
        most = int(min(share, 1) * _MAX_RESIZED)
        chosen = sorted(thinned(lines, most), key=lambda each: each.ratio)
        yield from self._deal(islands, LocalSearch.resize, chosen, 4)

    def _improve(self, islands: Islands, steps: float, span: Span) -> Iterator[Step]:
        total, turn = math.ceil(steps), _STEPS_A_TURN * (1 if islands is self.coarse else 4)
        for done in range(0, total, turn):
            self.fraction = span[0] + (span[1] - span[0]) * done / total
            some = range(min(turn, total - done))
            yield from self._deal(islands, lambda local, _: local.step(), some, turn)
            if islands is self.coarse and self.shown is self.rough:
                yield from self._show(_THEN_SHOWN)

    def _deal(
        self,
        islands: Islands,
        work: Callable[[LocalSearch, T], None],
        items: Sequence[T],
        turn: int,
    ) -> Iterator[Step]:
        """Work through the items, about `turn` at a time: fewer for a large family."""
        turn = 2 * math.ceil(turn / 2 / max(self.space.size / 2000, 1))
        for done in range(0, len(items), turn):
            islands.turn(work, items[done : done + turn])
            if choosing := islands is self.coarse:
                self.rough.take(islands.first.front.candidates)  # they have the same estimates
            yield self.report("Choosing machines" if choosing else "Tuning loads and buffers")
