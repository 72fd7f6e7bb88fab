"""Which of a family's designs are simulated at length, and which of those meet the demand."""

import numpy as np

from dfel_kit.buffered_lines.reporting import spanning
from dfel_kit.compiled import in_threads
from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.models.multi_part_line import describe
from dfel_kit.models.multi_part_line.algorithms.cheapest_types import cheapest_types
from dfel_kit.models.multi_part_line.analysis import bounds
from dfel_kit.models.multi_part_line.case import Family
from dfel_kit.models.multi_part_line.plan import ROUNDING
from dfel_kit.search.method import Search

_MAX_DESIGNS, _MAX_WHEN_STOPPED = 120, 32
_ENOUGH = 60  # designs, past which a front is thinned to save simulations
_LOSS = 0.002  # the share of the hypervolume that is not worth its simulations


def meets_demand(design: Design) -> bool:
    """Whether the whole of each rate's interval meets the demand, so that luck did not do it."""
    return design.feasible and surely_served(design) >= ROUNDING


def surely_served(design: Design) -> float:
    """The share of every demand that the low ends of the rates' intervals meet."""
    lows = [low for low, _ in design.details["intervals"].values()]
    return design.case.data.served(np.array(lows))


def shortlist(family: Family, search: Search) -> list[int]:
    """The positions in the archive that are simulated at length, and so reach the user."""
    costs, rates = search.archive.values.T
    if not len(costs):
        return []
    best = int(((costs + family.installed_cost) / rates).argmin())
    most = _MAX_WHEN_STOPPED if search.stopping else _MAX_DESIGNS
    return spanning(costs, rates, best, most, _LOSS if family.stochastic else 0, _ENOUGH)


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
