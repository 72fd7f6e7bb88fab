"""The phases of `auto`: choose the machines, tune the loads, and size the buffers."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np

from dfel_kit.buffered_lines.front_search import tuning, verification
from dfel_kit.buffered_lines.front_search.candidate import Candidate
from dfel_kit.buffered_lines.front_search.front import gain, one_of_each, thinned
from dfel_kit.buffered_lines.front_search.islands import Islands
from dfel_kit.buffered_lines.front_search.local_search import LocalSearch
from dfel_kit.buffered_lines.front_search.moves import Job, Moves
from dfel_kit.buffered_lines.rates import estimator
from dfel_kit.core.case import Case
from dfel_kit.search.kind import WARMING
from dfel_kit.search.method import Search, Step

T = TypeVar("T")
Span = tuple[float, float]  # of the progress bar
MakeMoves = Callable[[int], Moves]  # from a seed

_SKETCHED, _CHOSEN, _RESIZED, SEARCHED = 0.2, 0.55, 0.65, 0.8  # of the progress bar
_USUAL_SIZE = 2_000  # of a `Space`. A larger one gets shorter turns, so that Stop is heard.


class FrontSearch:
    """Holds three fronts.

    On `coarse` all lines have the same buffers, so that machines and loads compete evenly. `rough`
    gives them other buffers, to be shown early. Both use short estimates, whose winners are partly
    lucky. So `fine` judges them again, on fresh random numbers and more of them.
    """

    def __init__(
        self, moves: MakeMoves, search: Search, rng: np.random.Generator, firsts: list[Candidate]
    ) -> None:
        sample = min(firsts, key=lambda each: (not len(each.buffers), each.ratio))
        self.space, self.search, self.fraction = sample.space, search, 0.0
        self.coarse = Islands(moves, search, rng, tuning.SHORT_ESTIMATE, 0, _paying_places(sample))
        self.shown = self.rough = Islands(moves, search, rng, tuning.SHORT_ESTIMATE, 0)
        longer = min(max(tuning.USUAL_STATIONS / sample.loads.size, 1), tuning.MAX_LENGTHENING)
        self.fine = Islands(moves, search, rng, tuning.LONG_ESTIMATE * longer, 1 + search.seed)
        self._sized: set[object] = set()  # the equipments on `rough`
        self.coarse.turn(LocalSearch.judge, firsts)
        self.rough.turn(LocalSearch.judge, self.coarse.first.front.candidates)

    @staticmethod
    def begin(
        moves: MakeMoves, search: Search, starts: Sequence[Candidate] = ()
    ) -> FrontSearch | None:
        """None if the limits leave no line.

        Earlier lines would draw the search to their own types. So `starts` are shown at once, but
        it chooses machines as a cold run does, and they join it after that.
        """
        firsts = moves(int(search.rng.integers(2**30))).first_lines() or one_of_each(starts)
        if not firsts:
            return None
        run = FrontSearch(moves, search, search.rng, firsts)
        run.rough.turn(LocalSearch.judge, starts)
        return run

    def sketch(self, effort: float) -> Iterator[Step]:
        """A whole front soon, from the kind's best guesses."""
        yield self.report(self.coarse)
        yield from self._do(self.coarse.first.moves.starts(self.coarse.first))
        yield from self._extend()
        yield from self._show(tuning.FIRST_SHOWN * min(effort, 1))
        yield from self.choose(tuning.SKETCH * min(effort, 1), (0.0, _SKETCHED))

    def rounds(self, case: Case[Any], effort: float, starts: Sequence[Candidate]) -> Iterator[Step]:
        """Spends `effort`, and as much again each time that it is continued."""
        while True:
            yield from self.choose(effort, (_SKETCHED, _CHOSEN), self.coarse.first.moves.patience)
            self.coarse.turn(LocalSearch.judge, one_of_each(starts))
            yield from self.refine(effort)
            yield from verification.verify(case, self.search, self.fine.first, SEARCHED)
            yield Step(1.0, "Done", done=True)

    def adapt(self) -> Iterator[Step]:
        """After a change of the case: other loads, other sizes of line, and other machines."""
        yield self.report(self.coarse)
        local = self.coarse.first
        lines = thinned(local.front.candidates, tuning.MAX_RESIZED)
        yield from self._deal(self.coarse, LocalSearch.even, lines, 3 * tuning.TURN)
        yield from self._extend()
        for turn in range(tuning.ADAPTING):
            yield from self._show(tuning.FIRST_SHOWN / 2)
            roams: list[Job] = [lambda own: own.moves.roam(own, tuning.WARM_REACH)] * tuning.TURN
            yield from self._do(local.moves.starts(local)[: tuning.TURN] if turn == 1 else roams)
        yield from self._show(tuning.FIRST_SHOWN)

    def choose(self, effort: float, span: Span = (0.0, 0.0), patience: int = 0) -> Iterator[Step]:
        """Two rounds of steps, and up to `patience` more for as long as they pay."""
        local, steps = self.coarse.first, effort * tuning.COARSE_STEPS
        yield from self._improve(self.coarse, steps, (span[0], sum(span) / 2))
        yield from self._extend()
        for _ in range(1 + patience):
            before = local.contenders()
            yield from self._improve(self.coarse, steps, (self.fraction, span[1]))
            if gain(before, local.contenders()) < tuning.PAYS:
                break

    def refine(self, effort: float) -> Iterator[Step]:
        """Judge all that is near a front afresh, then tune the loads and the buffers."""
        coarse, fine, more = self.coarse.first, self.fine, min(max(effort, 0.2), 5)
        judged = coarse.contenders() + coarse.runners_up()[: int(more * tuning.MAX_JUDGED)]
        earlier = thinned(self.rough.first.contenders(), tuning.MAX_JUDGED)
        yield from self._deal(fine, LocalSearch.judge, judged, 3 * tuning.TURN)
        tuned = thinned(one_of_each(fine.first.contenders()), int(more * tuning.MAX_TUNED))
        yield from self._deal(fine, LocalSearch.tune, tuned, 2)
        chosen = one_of_each(fine.first.contenders())
        yield from self._deal(fine, LocalSearch.judge, earlier, 3 * tuning.TURN)
        yield from self._resize(fine, chosen, 2 * more)
        self.shown, known = fine, {each.loads.tobytes() for each in chosen}
        yield from self._improve(fine, effort * tuning.FINE_STEPS, (_RESIZED, SEARCHED))
        new = [each for each in fine.first.contenders() if each.loads.tobytes() not in known]
        yield from self._resize(fine, one_of_each(new), more / 2)

    def report(self, islands: Islands) -> Step:
        verification.publish(self.search, self.shown.first.safe())
        message = "Choosing machines" if islands is self.coarse else "Tuning loads and buffers"
        ratio = verification.best_ratio(self.space, self.search)
        return Step(self.fraction, message, record={"best_ratio": ratio})

    def _extend(self) -> Iterator[Step]:
        return self._do(self.coarse.first.moves.sizes(self.coarse.first))

    def _do(self, jobs: Sequence[Job]) -> Iterator[Step]:
        return self._deal(self.coarse, lambda local, job: job(local), jobs, tuning.TURN)

    def _show(self, most: float) -> Iterator[Step]:
        """Size the buffers of a few lines that are new on the front."""
        local = self.coarse.first
        new = [each for each in local.contenders() if each.equipment not in self._sized]
        chosen = thinned(new, math.ceil(most))
        self._sized |= {each.equipment for each in chosen}
        yield from self._resize(self.rough, chosen, 1)

    def _resize(self, islands: Islands, lines: list[Candidate], share: float) -> Iterator[Step]:
        most = int(min(share, 1) * tuning.MAX_RESIZED)
        chosen = sorted(thinned(lines, most), key=lambda each: each.ratio)
        yield from self._deal(islands, LocalSearch.resize, chosen, 4)

    def _improve(self, islands: Islands, steps: float, span: Span) -> Iterator[Step]:
        total = math.ceil(steps * islands.first.moves.breadth)
        turn = tuning.TURN * (3 if islands is self.coarse else 12)
        for done in range(0, total, turn):
            self.fraction = span[0] + (span[1] - span[0]) * done / total
            some = range(min(turn, total - done))
            yield from self._deal(islands, lambda local, _: local.step(), some, turn)
            if islands is self.coarse and self.shown is self.rough:
                yield from self._show(tuning.THEN_SHOWN)

    def _deal(
        self,
        islands: Islands,
        work: Callable[[LocalSearch, T], None],
        items: Sequence[T],
        turn: int,
    ) -> Iterator[Step]:
        """Work through the items, about `turn` at a time: fewer for a large case."""
        turn = 2 * math.ceil(turn / 2 / max(self.space.size / _USUAL_SIZE, 1))
        for done in range(0, len(items), turn):
            islands.turn(work, items[done : done + turn])
            if islands is self.coarse:
                self.rough.take(islands.first.front.candidates)  # they have the same estimates
            yield self.report(islands)


def warm_up(moves: MakeMoves, search: Search, repaired: list[Candidate]) -> Iterator[Step]:
    """Estimate the earlier lines afresh, and stretch them to the new limits."""
    if not repaired:
        return
    rng = search.rng.spawn(1)[0]  # so that the algorithm draws what it would in a cold run
    run = FrontSearch(moves, search, rng, one_of_each(repaired))
    run.rough.turn(LocalSearch.judge, repaired)
    for step in run.adapt():
        yield Step(0.0, WARMING, record=step.record)
    search.starts = [each.plan() for each in run.shown.first.contenders()]


def _paying_places(line: Candidate) -> int:
    """The size for all buffers that gives a line the best ratio."""
    space, most = line.space, line.space.settings.max_buffer
    if not (space.stochastic and space.settings.buffer_cost):
        return most if space.stochastic else 0
    least, rate_of = space.least_buffers(line.types), estimator(tuning.SHORT_ESTIMATE)
    sizes = {0, *np.geomspace(1, max(most, 1), 16).round().astype(int).tolist()}
    return min(
        sorted(sizes),
        key=lambda size: line.with_buffers(np.clip(size, least, most)).rated(rate_of).ratio,
    )
