"""`auto`: enumerate a small family, or else search the front, and simulate what is left."""

import collections
import functools
import itertools
from collections.abc import Iterator

from dfel_kit.buffered_lines.front_search import phases, verification
from dfel_kit.buffered_lines.front_search.candidate import Candidate
from dfel_kit.buffered_lines.front_search.phases import SEARCHED, FrontSearch
from dfel_kit.buffered_lines.rates import estimator
from dfel_kit.core.case import Case
from dfel_kit.models.multi_part_line.algorithms import AutoOptions, enumeration
from dfel_kit.models.multi_part_line.algorithms.moves import FamilyMoves
from dfel_kit.models.multi_part_line.algorithms.repair import repaired, starts_of
from dfel_kit.models.multi_part_line.algorithms.space import FamilySpace
from dfel_kit.models.multi_part_line.analysis import bounds
from dfel_kit.models.multi_part_line.case import Family
from dfel_kit.search.method import Search, Step


def auto(case: Case[Family], options: AutoOptions, search: Search) -> Iterator[Step]:
    family, space = case.data, FamilySpace(case.data)
    if bounds.impossibilities(family) or space.first_types is None:
        search.proven = not space.gave_up
        return
    starts = starts_of(space, search.starts)
    if (run := FrontSearch.begin(functools.partial(FamilyMoves, space), search, starts)) is None:
        return
    fine, choices = run.fine.first, enumeration.choices(space)
    if choices is None or family.stochastic:
        yield from run.sketch(options.effort)
    else:
        yield run.report(run.coarse)
    if choices is not None:
        for _ in enumeration.offer_all(space, fine, choices, estimator(0.4), options.effort):
            yield Step(run.fraction, "Trying every choice of machines")
        run.fine.pool()
        if not family.stochastic:
            yield from verification.verify(case, search, fine, SEARCHED)
            search.proven = space.limited and len(space.shortlist(search)) == len(fine.safe())
            yield Step(1.0, "Done", record={"best_ratio": verification.best_ratio(space, search)})
            return
    yield from run.rounds(case, options.effort, starts)


def warm_up(case: Case[Family], search: Search) -> Iterator[Step]:
    space = FamilySpace(case.data)
    if not bounds.impossibilities(case.data):
        lines = (repaired(space, each.plan, each.case.data.stages) for each in search.earlier)
        moves = functools.partial(FamilyMoves, space)
        yield from phases.warm_up(moves, search, [each for each in lines if each])


def closest(space: FamilySpace, search: Search) -> Candidate | None:
    """By a short search, the line that serves the greatest share of every demand."""
    if (run := FrontSearch.begin(functools.partial(FamilyMoves, space), search)) is None:
        return None
    collections.deque(itertools.chain(run.sketch(1), run.choose(0.2), run.refine(0.2)), maxlen=0)
    return run.fine.first.front.candidates[-1]
