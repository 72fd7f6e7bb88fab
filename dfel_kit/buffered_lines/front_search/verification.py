"""The last word on which designs meet the demand belongs to the long simulation."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from dfel_kit.buffered_lines.front_search import tuning
from dfel_kit.buffered_lines.front_search.candidate import Candidate
from dfel_kit.buffered_lines.front_search.local_search import LocalSearch
from dfel_kit.buffered_lines.front_search.space import Space
from dfel_kit.buffered_lines.reporting import remeasure
from dfel_kit.core.case import Case
from dfel_kit.search.method import Search, Step


def archive(search: Search, candidates: Iterable[Candidate]) -> None:
    if kept := list(candidates):
        search.archive.add([(each.cost, each.rate) for each in kept], kept, Candidate.plan)


def publish(search: Search, candidates: Iterable[Candidate]) -> None:
    """Make these the archive. Estimates of different lengths would not compare fairly in it."""
    search.archive.clear()
    archive(search, candidates)


def best_ratio(space: Space, search: Search) -> float:
    """Among the archived estimates; infinite while there are none."""
    costs, rates = search.archive.values.T
    return float(((costs + space.installed_cost) / rates).min(initial=math.inf))


def verify(
    case: Case[Any], search: Search, local: LocalSearch, start: float = 1.0
) -> Iterator[Step]:
    """Archive the safe lines, and those near a demand that prove to meet it. Simulate all."""
    publish(search, local.safe())
    costs, rates = search.archive.values.T
    near = local.borderline.candidates
    unbeaten = [each for each in near if each.rate > rates[costs <= each.cost].max(initial=0)]
    for line in sorted(unbeaten, key=lambda each: -each.served)[: tuning.MAX_BORDERLINE]:
        if local.space.meets_demand(case.evaluate(line.plan())):
            archive(search, [line])
        yield Step(start, "Simulating the designs that are near a demand")
    yield from remeasure(case, search, start, local.space.shortlist(search))
