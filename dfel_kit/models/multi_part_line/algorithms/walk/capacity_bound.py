"""The most that an equipment could make with any balance, without balancing it.

The tasks that only some set of stages can do must fit that set's machines (Hall's condition).
Machines are counted in two ways, by number and by price, as a quicker type is often a dearer one.
Handling and scrap are left out, so it stays a bound.
"""

from typing import NamedTuple

import numpy as np

from dfel_kit.buffered_lines.placing import narrow
from dfel_kit.compiled import inner_kernel, kernel
from dfel_kit.models.multi_part_line.algorithms.walk.arrays import Shop, Tasks, links_of


class Needs(NamedTuple):
    """What follows from a choice of types."""

    times: np.ndarray  # [task, stage], narrowed
    sets: np.ndarray  # those that can bind, and then a 0
    hours: np.ndarray  # [part, way of counting, set]: for one piece


def blank_needs(tasks: Tasks, shop: Shop) -> Needs:
    sets = len(shop.sets) + 1
    hours = np.empty((len(tasks.begin) - 1, 2, sets))
    return Needs(np.empty(tasks.reached.shape), np.empty(sets, np.int64), hours)


@kernel
def tabulate(tasks: Tasks, shop: Shop, types: np.ndarray, needs: Needs) -> bool:
    """Fill `needs` for these types. False if some task has no place."""
    times, sets, hours = needs.times, shop.sets, needs.hours
    for part in range(len(hours)):
        begin, end = tasks.begin[part], tasks.begin[part + 1]
        for task in range(begin, end):
            for s in range(len(types)):
                times[task, s] = tasks.seconds[task, types[s]] if tasks.reached[task, s] else np.inf
        if not narrow(links_of(tasks, part), tasks.order[begin:end], times[begin:end]):
            return False

    hourly, priced, filled = np.empty(len(types)), np.empty(len(types)), needs.sets
    for s in range(len(types)):
        hourly[s] = 1 / (3600 * shop.availability[types[s]])
        priced[s] = hourly[s] * (shop.prices[types[s]] + 1e-9)
    for each in range(len(filled)):
        filled[each] = 0
    groups, work = np.empty(len(times), np.int64), np.empty((len(times), 2))
    for part in range(len(hours)):
        count = 0  # of the groups of tasks that the same stages can do
        for task in range(tasks.begin[part], tasks.begin[part + 1]):
            able, least, cheapest, group = 0, np.inf, np.inf, count - 1
            for s in range(len(types)):
                able |= shop.bits[s] if times[task, s] < np.inf else 0
                least = min(least, times[task, s] * hourly[s])
                cheapest = min(cheapest, times[task, s] * priced[s])
            while group >= 0 and groups[group] != able:
                group -= 1
            if group < 0:
                group, count = count, count + 1
                groups[group], work[group, 0], work[group, 1] = able, 0.0, 0.0
            work[group, 0] += least
            work[group, 1] += cheapest
        by_number, by_price = hours[part, 0], hours[part, 1]
        for each in range(len(sets)):
            by_number[each] = by_price[each] = 0.0
        for group in range(count):
            able, least, cheapest = groups[group], work[group, 0], work[group, 1]
            for each in range(len(sets)):
                confined = able & sets[each] == able
                by_number[each] += least if confined else 0.0
                by_price[each] += cheapest if confined else 0.0
                filled[each] |= able if confined else 0

    # A set shrinks to the stages that its tasks use. If every set is tried, so is that smaller one.
    kept, complete = 0, len(sets) == sets[-1]
    for each in range(len(sets)):
        if filled[each] == sets[each] or (filled[each] and not complete):
            for part in range(len(hours)):
                hours[part, 0, kept], hours[part, 1, kept] = (
                    hours[part, 0, each],
                    hours[part, 1, each],
                )
            filled[kept] = filled[each]
            kept += 1
    filled[kept] = 0
    return True


@inner_kernel
def ceilings(
    shop: Shop, types: np.ndarray, machines: np.ndarray, needs: Needs, rates: np.ndarray
) -> int:
    """Fill `rates` with each part's bound. Returns the set of stages that holds one part back."""
    chosen, tightest = int(np.random.random() * len(rates)), 0
    for part in range(len(rates)):
        rates[part] = 1e300
    for each, stages in enumerate(needs.sets):
        if not stages:
            break
        number = price = 0.0
        for s in range(len(types)):
            count = machines[s] if stages & shop.bits[s] else 0
            number, price = number + count, price + count * (shop.prices[types[s]] + 1e-9)
        for part in range(len(rates)):
            by_number, by_price = needs.hours[part, 0, each], needs.hours[part, 1, each]
            if rates[part] * by_number > number or rates[part] * by_price > price:
                rates[part] = min(number / by_number, price / by_price)
                tightest = stages if part == chosen else tightest
    return tightest
