"""`auto` and warm starts: the front search, with a transfer line's moves."""

from __future__ import annotations

import functools
from collections.abc import Iterator

from dfel_kit.buffered_lines.front_search import phases
from dfel_kit.core.case import Case
from dfel_kit.models.transfer_line.algorithms.moves import RouteMoves
from dfel_kit.models.transfer_line.algorithms.options import AutoOptions
from dfel_kit.models.transfer_line.algorithms.repair import Repair
from dfel_kit.models.transfer_line.algorithms.space import RouteSpace
from dfel_kit.models.transfer_line.case import Part
from dfel_kit.search.method import Search, Step


def auto(case: Case[Part], options: AutoOptions, search: Search) -> Iterator[Step]:
    space = RouteSpace(case.data)
    starts, moves = list(map(space.read, search.starts)), functools.partial(RouteMoves, space)
    if space.routes.exist and (run := phases.FrontSearch.begin(moves, search, starts)):
        yield from run.sketch(options.effort)
        yield from run.rounds(case, options.effort, starts)


def warm_up(part: Part, search: Search) -> Iterator[Step]:
    space = RouteSpace(part)
    if space.routes.exist:
        lines = filter(None, map(Repair(space, search.seed), search.earlier))
        yield from phases.warm_up(functools.partial(RouteMoves, space), search, list(lines))
