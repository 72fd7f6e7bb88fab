"""What disturbs a line, summed up in one compiled pass, since numpy is slow on so few numbers."""

from typing import NamedTuple

import numpy as np

from dfel_kit.compiled import kernel
from dfel_kit.throughput.line import Line


class Stoppages(NamedTuple):
    cycle_s: np.ndarray
    failures: np.ndarray  # at each station, for each good part
    takt: float
    all_failures: float
    most_failures: float
    loss: float  # the parts that repairs cost, for each good part
    spread: float  # the same, with each repair's parts squared
    cv: float  # the greatest
    scraps: bool
    by_clock: bool
    crew: int


def stoppages(line: Line) -> Stoppages:
    columns = line.load_s, line.machines, line.mttf_h, line.mttr_h, line.cv, line.scrap
    return Stoppages(*_sum_up(*columns, line.failures == "clock"), line._crew)


@kernel
def _sum_up(
    load: np.ndarray,
    machines: np.ndarray,
    mttf_h: np.ndarray,
    mttr_h: np.ndarray,
    cv: np.ndarray,
    scrap: np.ndarray,
    by_clock: bool,
) -> tuple[np.ndarray, np.ndarray, float, float, float, float, float, float, bool, bool]:
    cycle_s, failures, good = np.empty(len(load)), np.empty(len(load)), 1.0
    takt = total = most = loss = spread = greatest_cv = 0.0
    for s in range(len(load) - 1, -1, -1):
        good *= 1 - scrap[s]
        cycle_s[s] = load[s] / (machines[s] * (1 / (1 + mttr_h[s] / mttf_h[s]))) / good
        failures[s] = load[s] / (3600 * mttf_h[s]) * (mttr_h[s] > 0) / good
        takt, greatest_cv = max(takt, cycle_s[s]), max(greatest_cv, cv[s])
    for s in range(len(load)):
        lost = mttr_h[s] * (3600 / takt) / machines[s]  # parts, by one repair
        loss += failures[s] * lost
        if by_clock and failures[s]:
            failures[s] = machines[s] * takt / (3600 * (mttf_h[s] + mttr_h[s]))
        spread += failures[s] * lost * lost
        total, most = total + failures[s], max(most, failures[s])
    by_clock = by_clock and loss > 0
    return cycle_s, failures, takt, total, most, loss, spread, greatest_cv, good < 1, by_clock
