"""`auto`: enumerate a small family, or else search the front, and simulate what is left."""

import collections
import itertools
from collections.abc import Iterator

from dfel_kit.buffered_lines.rates import estimator
from dfel_kit.core.case import Case
from dfel_kit.models.multi_part_line.algorithms import AutoOptions, enumeration, verification
from dfel_kit.models.multi_part_line.algorithms.candidate import Candidate
from dfel_kit.models.multi_part_line.algorithms.front import one_of_each
from dfel_kit.models.multi_part_line.algorithms.front_search import SEARCHED, FrontSearch
from dfel_kit.models.multi_part_line.algorithms.local_search import LocalSearch
from dfel_kit.models.multi_part_line.algorithms.repair import repaired, starts_of
from dfel_kit.models.multi_part_line.algorithms.search_space import SearchSpace
from dfel_kit.models.multi_part_line.analysis import bounds
from dfel_kit.models.multi_part_line.case import Family
from dfel_kit.search.method import Search, Step


def auto(case: Case[Family], options: AutoOptions, search: Search) -> Iterator[Step]:
    """Spends `options.effort`, and as much again each time that it is continued."""
    family, space = case.data, SearchSpace(case.data)
    if bounds.impossibilities(family) or space.first_types is None:
        search.proven = not space.gave_up
        return
    # Earlier lines would draw the search to their own types. So it chooses machines as a cold run
    # does, and they join it after that.
    starts, run = starts_of(space, search.starts), FrontSearch.begin(space, search, search.rng)
    if (run := run or FrontSearch.begin(space, search, search.rng, starts)) is None:
        return
    run.rough.turn(LocalSearch.judge, starts)
    yield run.report("Choosing machines")
    fine, choices = run.fine.first, enumeration.choices(space)
    if choices is None or family.stochastic:
        yield from run.sketch(options.effort)
    if choices is not None:
        for _ in enumeration.offer_all(fine, choices, estimator(0.4), options.effort):
            yield Step(run.fraction, "Trying every choice of machines")
        run.fine.pool()
        if not family.stochastic:
            yield from verification.verify(case, search, fine, SEARCHED)
            shown = verification.shortlist(family, search)
            search.proven = space.limited and len(shown) == len(fine.safe())
            yield Step(1.0, "Done", record={"best_ratio": verification.best_ratio(family, search)})
            return
    while True:
        yield from run.choose(options.effort, (0.2, 0.55))
        run.coarse.turn(LocalSearch.judge, one_of_each(starts))
        yield from run.refine(options.effort)
        yield from verification.verify(case, search, fine, SEARCHED)
        yield Step(1.0, "Done", done=True)


def warm_up(case: Case[Family], search: Search) -> Iterator[Step]:
    """Repair the earlier lines and estimate them afresh, then stretch them to the new limits."""
    space = SearchSpace(case.data)
    lines = [repaired(space, each.plan, each.case.data.stages) for each in search.earlier]
    if bounds.impossibilities(case.data) or not any(lines):
        return
    rng = search.rng.spawn(1)[0]  # so that the algorithm draws what it would in a cold run
    if run := FrontSearch.begin(space, search, rng, [each for each in lines if each]):
        yield run.report("Fitting the earlier designs to the case")
        yield from run.adapt()
        search.starts = [each.plan() for each in run.shown.first.contenders()]


def closest(space: SearchSpace, search: Search) -> Candidate | None:
    """By a short search, the line that serves the greatest share of every demand."""
    if (run := FrontSearch.begin(space, search, search.rng)) is None:
        return None
    collections.deque(itertools.chain(run.sketch(1), run.choose(0.2), run.refine(0.2)), maxlen=0)
    return run.fine.first.front.candidates[-1]
