"""The last word on which designs meet the demand belongs to the long simulation."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from dfel_kit.buffered_lines.reporting import remeasure, spanning
from dfel_kit.compiled import in_threads
from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.models.multi_part_line import describe
from dfel_kit.models.multi_part_line.algorithms.candidate import Candidate
from dfel_kit.models.multi_part_line.algorithms.cheapest_types import cheapest_types
from dfel_kit.models.multi_part_line.algorithms.local_search import LocalSearch
from dfel_kit.models.multi_part_line.analysis import bounds
from dfel_kit.models.multi_part_line.case import Family
from dfel_kit.models.multi_part_line.plan import ROUNDING
from dfel_kit.search.method import Search, Step

_MAX_BORDERLINE = 25
_MAX_DESIGNS, _MAX_WHEN_STOPPED = 120, 32
_ENOUGH = 60  # designs, past which a front is thinned to save simulations
_LOSS = 0.002  # the share of the hypervolume that is not worth its simulations


def archive(search: Search, candidates: Iterable[Candidate]) -> None:
    if kept := list(candidates):
        search.archive.add([(each.cost, each.rate) for each in kept], kept, Candidate.plan)


def publish(search: Search, candidates: Iterable[Candidate]) -> None:
    """Make these the archive. Estimates of different lengths would not compare fairly in it."""
    search.archive.clear()
    archive(search, candidates)


def best_ratio(family: Family, search: Search) -> float:
    """Among the archived estimates; infinite while there are none."""
    costs, rates = search.archive.values.T
    return float(((costs + family.installed_cost) / rates).min(initial=math.inf))


def meets_demand(design: Design) -> bool:
    """Whether the whole of each rate's interval meets the demand, so that luck did not do it."""
    return design.feasible and surely_served(design) >= ROUNDING


def surely_served(design: Design) -> float:
    """The share of every demand that the low ends of the rates' intervals meet."""
    lows = [low for low, _ in design.details["intervals"].values()]
    return design.case.data.served(np.array(lows))


def verify(
    case: Case[Family], search: Search, local: LocalSearch, start: float = 1.0
) -> Iterator[Step]:
    """Archive the safe lines, and those near a demand that prove to meet it. Simulate all."""
    publish(search, local.safe())
    costs, rates = search.archive.values.T
    near = local.borderline.candidates
    unbeaten = [each for each in near if each.rate > rates[costs <= each.cost].max(initial=0)]
    for line in sorted(unbeaten, key=lambda each: -each.served)[:_MAX_BORDERLINE]:
        if meets_demand(case.evaluate(line.plan())):
            archive(search, [line])
        yield Step(start, "Simulating the designs that are near a demand")
    yield from simulate(case, search, start)


def shortlist(family: Family, search: Search) -> list[int]:
    """The positions in the archive that are simulated at length, and so reach the user."""
    costs, rates = search.archive.values.T
    if not len(costs):
        return []
    best = int(((costs + family.installed_cost) / rates).argmin())
    most = _MAX_WHEN_STOPPED if search.stopping else _MAX_DESIGNS
    return spanning(costs, rates, best, most, _LOSS if family.stochastic else 0, _ENOUGH)


def simulate(case: Case[Family], search: Search, start: float = 1.0) -> Iterator[Step]:
    return remeasure(case, search, start, shortlist(case.data, search))


def finish(case: Case[Family], search: Search) -> list[Design]:
    """The archive's designs, simulated, less what misses a demand."""
    family = case.data
    chosen = [search.archive.entries[at] for at in shortlist(family, search)]
    designs = in_threads(lambda each: case.evaluate(each.plan()), chosen)
    for design in (design for design in designs if not design.objectives):
        raise RuntimeError(f"The search made a plan that breaks a rule: {design.explain()}")
    if designs:
        search.bounds |= bounds.bounds(family) | {"ratio": cheapest_types(family).least_ratio}
    designs = [design for design in designs if meets_demand(design)]
    search.notes += describe.notes(case, designs)
    return designs
