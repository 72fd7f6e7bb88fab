"""Simulated annealing that evens out station loads, by moving and swapping operations.

After Kirkpatrick, Gelatt and Vecchi 1983, Science 220, 671-680. A move is accepted if it raises the
two stations' penalty by less than a random tolerance, which shrinks with the temperature.

Most moves are refused, so a move is drawn and judged without a loop or a branch. The bookkeeping
that allows this is done only when one is accepted. Indices are unsigned, which saves numba a check.
"""

import numpy as np

from dfel_kit.buffered_lines.placing import Links, linked
from dfel_kit.compiled import inner_kernel, kernel

# A linear congruential generator, kept in a local variable: its high bits give two draws a step.
_MULTIPLIER, _INCREMENT = 6364136223846793005, 1442695040888963407
_FINAL_TEMPERATURE = 0.01  # as a share of the first
_SQUARINGS = 6  # so the penalty has the power 64
_MAX_OVERLOAD = 1e4  # keeps that power finite
_SWAPS = 0xAAAA  # of 0x10000 moves


@inner_kernel
def _first_draw(bits: int, count: int) -> np.uint64:
    return np.uint64(((bits >> 40) & 0xFFFFFF) * count >> 24)


@inner_kernel
def _second_draw(bits: int) -> int:
    return (bits >> 24) & 0xFFFF


@inner_kernel
def _steep(ratio: float) -> float:
    """The sum of room x (load / room) ** 64 is least when the fullest station is least full."""
    ratio = min(ratio, _MAX_OVERLOAD)
    for _ in range(_SQUARINGS):
        ratio *= ratio
    return ratio


@inner_kernel
def _enlist(lists: np.ndarray, length: np.ndarray, place: np.ndarray, row: int, item: int) -> None:
    lists[row, length[row]], place[item] = item, length[row]
    length[row] += 1


@inner_kernel
def _strike(lists: np.ndarray, length: np.ndarray, place: np.ndarray, row: int, item: int) -> None:
    length[row] -= 1
    moved = lists[row, length[row]]
    lists[row, place[item]], place[moved] = moved, place[item]


@kernel
def anneal(
    links: Links,
    times: np.ndarray,
    room: np.ndarray,
    fixed: float,
    start: np.ndarray,
    moves: int,
    temperature: float,
    seed: int,
) -> np.ndarray:
    """The best allocation met in `moves` random moves from `start`.

    `room` is each station's fair load, of which `fixed` is not for operations. Early moves may
    overload a station by the share `temperature`.
    """
    before_at, before, after_at, after = links
    size, stations = len(start), len(room)
    station_of, best = np.empty(size, np.uint32), start.copy()
    # able[operation] lists the stations that can do it; rank[operation, s] of them are before s.
    able, rank = np.empty((size, stations), np.uint32), np.zeros((size, stations + 1), np.uint32)
    # An operation is free if its neighbours leave it `others` stations, from `first` to `last`.
    first, last = np.empty(size, np.uint32), np.empty(size, np.uint32)
    others = np.zeros(size, np.uint32)
    # A row of free operations for each station, and a last one of them all.
    free, length = np.zeros((stations + 1, size), np.uint32), np.zeros(stations + 1, np.uint32)
    at_station, in_all = np.empty(size, np.uint32), np.empty(size, np.uint32)
    stale, waiting = np.empty(size + len(before) + len(after), np.uint32), size

    load, penalty, per_room = np.full(stations, fixed), np.empty(stations), 1 / room
    for operation in range(size):
        station_of[operation], stale[operation] = start[operation], operation
        load[start[operation]] += times[operation, start[operation]]
        for s in range(stations):
            able[operation, rank[operation, s]] = s
            rank[operation, s + 1] = rank[operation, s] + (times[operation, s] < np.inf)
    least = 0.0
    for s in range(stations):
        penalty[s] = room[s] * _steep(load[s] * per_room[s])
        least += penalty[s]

    bits = (seed * 2 + 1) * _MULTIPLIER
    cooling = _FINAL_TEMPERATURE ** (1 / moves)
    for _ in range(moves):
        while waiting:
            waiting -= 1
            one, low, high = stale[waiting], np.uint32(0), np.uint32(stations - 1)
            for arc in range(before_at[one], before_at[one + 1]):
                low = max(low, station_of[np.uint64(before[np.uint64(arc)])])
            for arc in range(after_at[one], after_at[one + 1]):
                high = min(high, station_of[np.uint64(after[np.uint64(arc)])])
            was, others[one] = others[one], rank[one, high + 1] - rank[one, low] - 1
            first[one], last[one] = low, high
            if others[one] and not was:
                _enlist(free, length, at_station, station_of[one], one)
                _enlist(free, length, in_all, stations, one)
            elif was and not others[one]:
                _strike(free, length, at_station, station_of[one], one)
                _strike(free, length, in_all, stations, one)
        if not length[stations]:
            break

        temperature *= cooling
        bits = bits * _MULTIPLIER + _INCREMENT
        one = free[stations, _first_draw(bits, length[stations])]
        here = station_of[one]
        choice = np.uint64(
            rank[one, first[one]] + np.uint32(_second_draw(bits) * others[one] >> 16)
        )
        there = able[one, choice + np.uint64(able[one, choice] >= here)]
        bits = bits * _MULTIPLIER + _INCREMENT
        other = free[there, _first_draw(bits, length[there])]
        swap = (_second_draw(bits) < _SWAPS) & (length[there] > 0) & (times[other, here] < np.inf)
        swap &= (first[other] <= here) & (here <= last[other])
        load_here = load[here] - times[one, here] + min(times[other, here], 1e300) * swap
        load_there = load[there] + times[one, there] - min(times[other, there], 1e300) * swap

        bits = bits * _MULTIPLIER + _INCREMENT
        draw = _first_draw(bits, 0x10000) / 0x10000
        penalty_here = room[here] * _steep(load_here * per_room[here])
        penalty_there = room[there] * _steep(load_there * per_room[there])
        tolerance = _steep(1 + 3 * temperature * draw * draw * draw)
        if penalty_here + penalty_there > (penalty[here] + penalty[there]) * tolerance:
            continue
        if swap and (linked(links, one, other) if here < there else linked(links, other, one)):
            continue

        penalty[here], penalty[there] = penalty_here, penalty_there
        load[here], load[there] = load_here, load_there
        for _ in range(1 + swap):
            _strike(free, length, at_station, here, one)
            _enlist(free, length, at_station, there, one)
            station_of[one] = there
            for arc in range(before_at[one], before_at[one + 1]):
                stale[waiting] = neighbour = before[np.uint64(arc)]
                waiting += min(here, there) <= last[np.uint64(neighbour)]
            for arc in range(after_at[one], after_at[one + 1]):
                stale[waiting] = neighbour = after[np.uint64(arc)]
                waiting += max(here, there) >= first[np.uint64(neighbour)]
            one, here, there = other, there, here
        total = 0.0
        for s in range(stations):
            total += penalty[s]
        if total < least:
            least = total
            for operation in range(size):
                best[operation] = station_of[operation]
    return best
