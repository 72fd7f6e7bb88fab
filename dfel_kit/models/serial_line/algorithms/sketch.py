"""A design from a search's estimate, with the details that a measured one has."""

from __future__ import annotations

import functools

from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.models.serial_line import plan as plans
from dfel_kit.models.serial_line.algorithms.genome import rating_for
from dfel_kit.models.serial_line.case import Stations
from dfel_kit.search.archive import Plan
from dfel_kit.throughput import simulate

_PARTS, _REPLICATIONS = 1_000, 2


def sketch(case: Case[Stations], plan: Plan, rate: float) -> Design:
    """An estimate counts no parts in the line, so a very short simulation gives those."""
    data, sizes = case.data, plans.sizes_of(plans.Plan(**plan))
    short = simulate(data.line_of(sizes), parts=_PARTS, replications=_REPLICATIONS, workers=1)
    details = {
        "rate_low": rate,
        "rate_high": rate,
        "gain_percent": 100 * (rate / _todays_rate(case) - 1),
        **plans.counts(data, sizes),
        "work_in_process": short.work_in_process,
        "lead_time_min": short.lead_time_s / 60,
    }
    return Design(case, plan, {"cost": data.cost(sizes), "rate": rate}, details)


@functools.lru_cache(8)
def _todays_rate(case: Case[Stations]) -> float:
    return float(rating_for(case.data)([case.data.today])[0])
