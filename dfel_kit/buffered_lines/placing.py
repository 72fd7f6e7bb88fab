"""Kernels that order operations and place them at stations without breaking precedence.

`times[operation, station]` is in seconds, and infinite where the station cannot do it.
`links` is `Precedence.links`.
"""

import numpy as np

from dfel_kit.compiled import inner_kernel, kernel

Links = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]


@inner_kernel
def linked(links: Links, one: int, other: int) -> bool:
    """Whether an arc leads from `one` to `other`."""
    _, _, after_at, after = links
    found = False
    for arc in range(after_at[one], after_at[one + 1]):
        found |= after[arc] == other
    return found


@kernel
def by_priority(links: Links, priorities: np.ndarray) -> np.ndarray:
    before_at, _, after_at, after = links
    size = len(priorities)
    waits_for, order = np.empty(size, np.int64), np.empty(size, np.int64)
    ready = 0  # order[:done] is settled, and order[done:ready] may come next
    for operation in range(size):
        waits_for[operation] = before_at[operation + 1] - before_at[operation]
        if not waits_for[operation]:
            order[ready] = operation
            ready += 1
    for done in range(size):
        best = done
        for place in range(done + 1, ready):
            if priorities[order[place]] > priorities[order[best]]:
                best = place
        order[done], order[best] = order[best], order[done]
        for arc in range(after_at[order[done]], after_at[order[done] + 1]):
            waits_for[after[arc]] -= 1
            if not waits_for[after[arc]]:
                order[ready] = after[arc]
                ready += 1
    return order


@kernel
def narrow(links: Links, order: np.ndarray, times: np.ndarray) -> bool:
    """Strike from `times` each place that precedence rules out. False if an operation has none."""
    before_at, before, after_at, after = links
    size, stations = times.shape
    edge = np.empty(size, np.int64)
    for operation in order:
        first = 0
        for arc in range(before_at[operation], before_at[operation + 1]):
            first = max(first, edge[before[arc]])
        for station in range(first):
            times[operation, station] = np.inf
        while first < stations and times[operation, first] == np.inf:
            first += 1
        if first == stations:
            return False
        edge[operation] = first
    for place in range(size - 1, -1, -1):
        operation, last = order[place], stations - 1
        for arc in range(after_at[operation], after_at[operation + 1]):
            last = min(last, edge[after[arc]])
        for station in range(last + 1, stations):
            times[operation, station] = np.inf
        while times[operation, last] == np.inf:
            last -= 1
        edge[operation] = last
    return True


@kernel
def fill(links: Links, order: np.ndarray, times: np.ndarray, room: np.ndarray) -> np.ndarray:
    """Put each operation in turn at the first station with room, or else at the least full.

    `times` must have been narrowed, which is what makes a place certain for every operation.
    """
    before_at, before, _, _ = links
    size, stations = times.shape
    load, station_of = np.zeros(stations), np.empty(size, np.int64)
    for operation in range(size):  # work that has no choice takes its room first
        choices = 0
        for station in range(stations):
            if times[operation, station] < np.inf:
                choices += 1
                station_of[operation] = station
        if choices == 1:
            load[station_of[operation]] += times[operation, station_of[operation]]
        else:
            station_of[operation] = -1
    for operation in order:
        if station_of[operation] >= 0:
            continue
        first, least = 0, np.inf
        for arc in range(before_at[operation], before_at[operation + 1]):
            first = max(first, station_of[before[arc]])
        for station in range(first, stations):
            full = (load[station] + times[operation, station] / 2) / room[station]
            if full < least:
                station_of[operation], least = station, full
            if full <= 1:
                break
        load[station_of[operation]] += times[operation, station_of[operation]]
    return station_of


@kernel
def mend(links: Links, order: np.ndarray, times: np.ndarray, station_of: np.ndarray) -> None:
    """Move each operation that may not stay where it is to the nearest station that may do it.

    `times` must have been narrowed.
    """
    before_at, before, _, _ = links
    stations = times.shape[1]
    for operation in order:
        first, was = 0, station_of[operation]
        for arc in range(before_at[operation], before_at[operation + 1]):
            first = max(first, station_of[before[arc]])
        if was < first or times[operation, was] == np.inf:
            least = stations
            for station in range(first, stations):
                if times[operation, station] < np.inf and abs(station - was) < least:
                    station_of[operation], least = station, abs(station - was)
