"""From an archive of estimated (cost, rate) pairs to designs whose rates can be trusted."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from dfel_kit.compiled import cores, in_threads
from dfel_kit.core.case import Case
from dfel_kit.search.archive import Entry
from dfel_kit.search.method import Search, Step

GAIN = 5e-4
_MAX_DESIGNS = 250
_MAX_WHEN_STOPPED = 24  # whoever presses Stop should not have to wait


def worth_measuring(
    costs: np.ndarray, rates: np.ndarray, most: int, gain: float = GAIN
) -> list[int]:
    """The designs that beat every cheaper one by the share `gain`, cheapest first.

    Smaller gains drown in a simulation's noise. The gain grows until at most `most` are left.
    """
    order = np.lexsort((-rates, costs)).tolist()
    while True:
        kept: list[int] = []
        for design in order:
            if not kept or rates[design] > rates[kept[-1]] * (1 + gain):
                kept.append(design)
        if len(kept) <= most:
            return kept
        gain *= 1.1


def spanning(
    costs: np.ndarray, rates: np.ndarray, keep: int, most: int, loss: float = 0.0, least: int = 0
) -> list[int]:
    """Drop the designs that add the least hypervolume: down to `most`, and on to `least` while
    they add up to less than the share `loss`. The cheapest, the dearest and `keep` stay.
    """
    kept = np.lexsort((rates, costs))
    allowance = loss * np.diff(costs[kept]) @ (rates[kept[:-1]] - rates[kept[0]])
    while len(kept) > 3:
        areas = np.diff(costs[kept])[1:] * np.diff(rates[kept])[:-1]
        areas[kept[1:-1] == keep] = np.inf
        drop = int(areas.argmin())
        allowance -= max(areas[drop], 0)
        if len(kept) <= most and (allowance <= 0 or len(kept) <= least):
            break
        kept = np.delete(kept, drop + 1)
    return [int(at) for at in kept]


def shortlist(search: Search, gain: float = GAIN) -> list[Entry]:
    """The entries for `Kind.finish` to evaluate."""
    return [search.archive.entries[position] for position in positions(search, gain)]


def remeasure(
    case: Case[Any], search: Search, start: float = 1.0, chosen: list[int] | None = None
) -> Iterator[Step]:
    """Simulate the shortlist, a few designs a step, so that `finish` finds every rate in the cache.

    Progress runs from `start` to 1. The history gets `optimism`: by what share the search's own
    rates were too high on average. `chosen` positions in the archive make another shortlist.
    """
    archive, chosen, errors = search.archive, chosen or positions(search), []
    for done in range(0, len(chosen), batch := 2 * cores()):
        now = chosen[done : done + batch]
        designs = in_threads(lambda at: case.evaluate(archive.entries[at].plan()), now)
        for position, design in zip(now, designs, strict=True):
            if design.objectives:
                errors.append(archive.values[position, 1] / design.objectives["rate"] - 1)
        number = done + len(now)
        yield Step(
            start + (1 - start) * number / len(chosen),
            f"Simulating design {number} of {len(chosen)} on fresh random numbers",
            record={"optimism": float(np.mean(errors))} if errors and number == len(chosen) else {},
        )


def positions(search: Search, gain: float = GAIN) -> list[int]:
    costs, rates = search.archive.values.T
    most = _MAX_WHEN_STOPPED if search.stopping else _MAX_DESIGNS
    return worth_measuring(costs, rates, most, gain)
