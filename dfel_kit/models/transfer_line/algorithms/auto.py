"""`auto`: search for layouts, tune their loads and buffers, then simulate what is left."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from dfel_kit.buffered_lines import buffers as buffering
from dfel_kit.buffered_lines.rates import estimator
from dfel_kit.buffered_lines.reporting import remeasure, worth_measuring
from dfel_kit.compiled import in_threads
from dfel_kit.core.case import Case
from dfel_kit.models.transfer_line.algorithms.elites import DEMAND_MARGIN, Elites
from dfel_kit.models.transfer_line.algorithms.layout import Layout, layout_of, plan_of
from dfel_kit.models.transfer_line.algorithms.map_elites import MapElites
from dfel_kit.models.transfer_line.algorithms.options import AutoOptions
from dfel_kit.models.transfer_line.algorithms.routes import Routes
from dfel_kit.models.transfer_line.case import Part
from dfel_kit.search.method import Search, Step
from dfel_kit.throughput import Line

Found = tuple[Layout, np.ndarray, float]  # with its buffers and its rate

_CHOSEN, _TUNED = 0.45, 0.8  # shares of the progress bar
_MAX_LEVELS = 60  # tuned for each number of places
_TRIALS, _TRIALS_A_LEVEL, _TRIALS_A_STATION = 1500, 60, 300
# A search that still gains may run 500 / operations times as long, within this range.
_PROLONGED_OPERATIONS, _PROLONGING = 500, (1.3, 4)
_DETAILED_WORK, _MAX_DETAIL = 150, 3  # the first is in stations times levels
_TUNING_MAY_GAIN = 1.02
_CLOSE = 0.997  # a rival with this share of the best rate is tuned too
_FULL_RATE = 0.9995  # at this share of the ceiling, more places gain nothing
_BATCH = 4  # tunings in one step; fixed, so that the result does not depend on the cores


def auto(case: Case[Part], options: AutoOptions, search: Search) -> Iterator[Step]:
    """Spends `options.effort`, and as much again each time that it is continued."""
    routes = Routes(case.data)
    if not routes.exist:
        return
    layouts = MapElites(routes, search)
    for plan in search.starts:
        layouts.enter(layout_of(case.data, plan)[0])
        yield Step(0.0, "Judging the earlier lines")
    for route, machines in layouts.first_layouts(routes.shortest):
        layouts.balance(route, machines)
        yield Step(0.0, "Balancing the first lines")
    # Tuning gets fresh random numbers, as the layouts that won were partly lucky. It goes into more
    # detail, with longer runs and more rivals, where the lines are short and the levels few.
    work = routes.usual_stations * max(len(layouts.grid.parents[0]), 8)
    detail = int(np.clip(_DETAILED_WORK * options.effort / work, 1, _MAX_DETAIL))
    rate_of = estimator(effort=detail, seed=1 + search.seed)
    tuned: set[tuple[Layout, int]] = set()
    while True:
        yield from _choose_layouts(layouts, options.effort)
        held = [entry.item for entry in search.archive.entries]
        search.archive.clear()
        _offer([(layout, sizes, rate_of(layout.line(sizes))) for layout, sizes in held], layouts)
        yield from _tune_all(layouts, rate_of, detail, tuned)
        yield from remeasure(case, search, _TUNED)
        yield Step(1.0, "Done", done=True)


def _choose_layouts(layouts: MapElites, effort: float) -> Iterator[Step]:
    """Try layouts; and go on for longer, on a small case, while that keeps paying."""
    levels = min(len(layouts.grid.parents[0]), _MAX_LEVELS)
    stations, operations = layouts.routes.usual_stations, len(layouts.part.operations)
    least = effort * (_TRIALS + _TRIALS_A_LEVEL * levels + _TRIALS_A_STATION * stations)
    most = least * float(np.clip(_PROLONGED_OPERATIONS / operations, *_PROLONGING))
    for share in layouts.run(least, most):
        yield Step(_CHOSEN * share, "Choosing stations and machines")


def _tune_all(
    layouts: MapElites,
    rate_of: Callable[[Line], float],
    detail: int,
    tuned: set[tuple[Layout, int]],
) -> Iterator[Step]:
    jobs = []
    for elites, places, close in _close_rivals(layouts, rate_of):
        rivals = close[:detail]
        if not tuned.issuperset(keys := {(layout, elites.places) for layout in rivals}):
            tuned |= keys
            starts = [(layout, elites.buffers(layout)) for layout in rivals]
            seed = layouts.rng.getrandbits(30)
            jobs.append(_tune(layouts.routes, starts, places, rate_of, seed))

    count = len(jobs)
    while jobs:
        running, waiting = jobs[:_BATCH], jobs[_BATCH:]
        batches = in_threads(lambda job: list(itertools.islice(job, 2)), running)
        _offer([found for batch in batches for found in batch], layouts)
        jobs = [job for job, batch in zip(running, batches, strict=True) if batch] + waiting
        yield Step(_TUNED - (_TUNED - _CHOSEN) * len(jobs) / count, "Tuning loads and buffers")


def _close_rivals(
    layouts: MapElites, rate_of: Callable[[Line], float]
) -> Iterator[tuple[Elites, range, list[Layout]]]:
    """For each cell of the grid, the places that it stands for and its close rivals.

    The places reach to both neighbouring rows, since their winners may cross anywhere between.
    """
    marks = [0, *(elites.places for elites in layouts.grid.rows), layouts.grid.rows[-1].places]
    costs, rates = layouts.search.archive.values.T
    for elites, below, above in zip(layouts.grid.rows, marks, marks[2:], strict=False):
        first = above if len(layouts.grid.rows) == 1 else below
        levels = layouts.grid.levels(elites, DEMAND_MARGIN)
        points = np.array([(each[0].layout.machine_cost, each[0].rate) for each in levels])
        prices, quickest = points.reshape(-1, 2).T
        for level in worth_measuring(prices, quickest, _MAX_LEVELS):
            best = levels[level][0]
            at_most = rate_of(best.layout.line(Elites(above).buffers(best.layout)))
            beaten_by = rates[costs <= best.layout.cost(first)].max(initial=0)
            if at_most * _TUNING_MAY_GAIN >= max(beaten_by, layouts.part.least_rate):
                close = [each.layout for each in levels[level] if each.rate > _CLOSE * best.rate]
                yield elites, range(first, above + 1), close


def _tune(
    routes: Routes,
    starts: list[tuple[Layout, np.ndarray]],
    places: range,
    rate_of: Callable[[Line], float],
    seed: int,
) -> Iterator[Found]:
    """Tune each rival's loads, then grow the winner's buffers through a range of places."""
    part, rivals = routes.part, []
    least, most = part.settings.min_buffer, part.settings.max_buffer
    for layout, sizes in starts:
        sizes, _ = buffering.shift(_by_buffers(layout, rate_of), sizes, least, most)
        workload = routes.workload(layout.route)
        allocation, _ = workload.tune(layout.line(sizes), layout.allocation, rate_of, seed)
        better = Layout.of(part, layout.route, layout.machines, allocation)
        if better.route == layout.route:  # its variances have moved too, so compare afresh
            layout = max(layout, better, key=lambda each: rate_of(each.line(sizes)))
        rivals.append((layout, sizes, rate_of(layout.line(sizes))))
        yield rivals[-1]
    layout = max(rivals, key=lambda found: found[2])[0]

    by_buffers, last = _by_buffers(layout, rate_of), min(places[-1], layout.most_places)
    start = buffering.spread(min(places[0], last), layout.gaps, least, most)
    start, _ = buffering.shift(by_buffers, start, least, most)
    for sizes, rate in buffering.grow(by_buffers, start, most, tries=2):
        if sizes.sum() > last:
            return
        yield layout, sizes, rate
        if rate > _FULL_RATE * layout.ceiling:
            return


def _by_buffers(layout: Layout, rate_of: Callable[[Line], float]) -> buffering.RateOf:
    return lambda sizes: rate_of(layout.line(sizes))


def _offer(designs: list[Found], layouts: MapElites) -> None:
    layouts.search.evaluations += len(designs)
    designs = [
        (layout, sizes, rate)
        for layout, sizes, rate in designs
        if rate >= DEMAND_MARGIN * layouts.part.least_rate
        and layout.machine_cost <= layouts.grid.most_cost
    ]
    if designs:
        values = [(layout.cost(sizes.sum()), rate) for layout, sizes, rate in designs]
        layouts.search.archive.add(values, [design[:2] for design in designs], plan_of)
