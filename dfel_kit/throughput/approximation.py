"""A line's rate by a formula, for a search that cannot afford even an estimate of each line.

Each buffer is taken as a finite dam (Moran 1954, Australian Journal of Applied Science 5). The
stoppages of a station draw on it, the station's spare speed fills it again, and what it cannot
cover stops the next station. One pass down the line and one back give what each station loses.

Within one search its errors differ by 0.3 to 2% of the rate, the more the greater the losses. So
correct it by the estimate of a like line, and never report it.
"""

import numpy as np

from dfel_kit.compiled import kernel

# These four were fitted, roughly, to estimates of synthetic lines.
_COVER = 1.5  # how well the idle machines of a station stand in for one that has failed
_HOLD = 0.5  # the places that an idle machine is worth
_JUMP = 1.2  # the parts that one slow turn of a machine costs, at a cv of 1
_DRAIN = 2.0  # the spare speed that a stoppage from elsewhere uses up
_TINY = 1e-9


@kernel
def approximate(
    cycle_s: np.ndarray,
    machines: np.ndarray,
    places: np.ndarray,
    down: np.ndarray,
    repair_s: np.ndarray,
    cv: np.ndarray,
    scrap: float,
) -> float:
    """Good parts an hour. `cycle_s` is as in `Line`; `down` is repair time over working time."""
    stations, takt = len(cycle_s), _TINY
    for s in range(stations):
        takt = max(takt, cycle_s[s])
    # The share of the output that a station's stoppages cost, and that times their mean size.
    stops, sized, idle = np.empty(stations), np.empty(stations), np.empty(stations)
    slowed = np.empty(stations)  # by the other stations
    for s in range(stations):
        idle[s], slowed[s] = 1 - max(cycle_s[s] / takt, 1e-3), 1.0
        felt = max(1 - _COVER * (machines[s] - 1) * idle[s], 0.0)
        stops[s] = down[s] * felt + cv[s] / (2 * _JUMP * np.sqrt(machines[s])) + scrap / 2
        sized[s] = down[s] * felt**2 * repair_s[s] / (takt * machines[s]) + (cv[s] ** 2 + scrap) / 2
        if not cycle_s[s]:
            stops[s] = sized[s] = 0.0

    for way in (1, -1):
        passed = passed_sized = 0.0
        for step in range(stations - 1):
            s = step if way > 0 else stations - 1 - step
            to, share, size = s + way, passed + stops[s], passed_sized + sized[s]
            if share > _TINY:
                room = places[min(s, to)] + _HOLD * (
                    machines[s] * idle[s] + machines[to] * idle[to]
                )
                jump = (size + sized[to]) / (share + stops[to]) + _TINY
                spare = max(idle[s] / (1 - idle[s]) - _DRAIN * passed, 0.0) + 1e-6
                empty = share / (share + spare) * np.exp(-spare / (share + spare) * room / jump)
                passed = spare * empty / (1 - empty)
                passed_sized = passed * size / share
                slowed[to] += passed
    for s in range(stations):
        takt = max(takt, cycle_s[s] * slowed[s])
    return 3600 / takt
