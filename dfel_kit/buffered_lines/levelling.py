"""The repair of the genetic algorithms: take work off the stations that have more than their share.

It draws no random number and rates no line, so a row of genes always decodes to the same design.
"""

import numpy as np

from dfel_kit.buffered_lines.placing import Links, linked
from dfel_kit.compiled import kernel

_CHANGES_A_STATION = 6
_RELIEF = 2e-4  # the least share of its load that a change must take off a station


@kernel
def level(
    links: Links, times: np.ndarray, capacity: np.ndarray, fixed: float, station_of: np.ndarray
) -> None:
    """Move an operation, or else swap two, from the fullest station that can be relieved.

    `station_of` is a valid allocation, and stays one. Each station also spends `fixed` seconds on
    a part. A station with no capacity gets nothing, and no station loses its last operation.
    """
    before_at, before, after_at, after = links
    size, stations = times.shape
    load, held = np.full(stations, fixed), np.zeros(stations, np.int64)
    for one in range(size):
        load[station_of[one]] += times[one, station_of[one]]
        held[station_of[one]] += 1
    first, last = np.empty(size, np.int64), np.empty(size, np.int64)
    full = np.empty(stations)

    for _ in range(_CHANGES_A_STATION * stations):
        for one in range(size):  # the stations that its neighbours leave it
            first[one], last[one] = 0, stations - 1
            for arc in range(before_at[one], before_at[one + 1]):
                first[one] = max(first[one], station_of[before[arc]])
            for arc in range(after_at[one], after_at[one + 1]):
                last[one] = min(last[one], station_of[after[arc]])
        for s in range(stations):
            full[s] = load[s] / capacity[s] if capacity[s] else 0.0

        leaves = comes = here = there = -1
        while leaves < 0 and full.max() > 0:
            here = int(full.argmax())
            least, full[here] = full[here] * (1 - _RELIEF), 0.0  # 0 marks it as looked at
            for swapping in (False, True):
                for one in range(size if leaves < 0 else 0):
                    if station_of[one] != here or first[one] == last[one]:
                        continue
                    rest = load[here] - times[one, here]
                    for s in range(first[one], last[one] + 1):
                        if swapping or held[here] == 1 or s == here or not capacity[s]:
                            continue
                        fuller = max(rest / capacity[here], (load[s] + times[one, s]) / capacity[s])
                        if fuller < least:
                            least, leaves, there = fuller, one, s
                    for other in range(size if swapping else 0):
                        s = station_of[other]
                        if s == here or not first[one] <= s <= last[one]:
                            continue
                        fuller = max(
                            (rest + times[other, here]) / capacity[here],
                            (load[s] - times[other, s] + times[one, s]) / capacity[s],
                        )
                        free = fuller < least and first[other] <= here <= last[other]
                        if free and not (linked(links, one, other) or linked(links, other, one)):
                            least, leaves, comes, there = fuller, one, other, s
        if leaves < 0:
            return
        for one, source, target in ((leaves, here, there), (comes, there, here)):
            if one >= 0:
                load[source], held[source] = load[source] - times[one, source], held[source] - 1
                load[target], held[target] = load[target] + times[one, target], held[target] + 1
                station_of[one] = target
