"""The kind `transfer_line`."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from dfel_kit.buffered_lines.equipment import COST, RATE
from dfel_kit.buffered_lines.reporting import shortlist
from dfel_kit.buffered_lines.stations import NamedLine
from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.core.model import Measures
from dfel_kit.core.result import Result
from dfel_kit.models.transfer_line import describe, plots
from dfel_kit.models.transfer_line import plan as plans
from dfel_kit.models.transfer_line.algorithms.options import (
    AutoOptions,
    LineOptions,
    ScreeningOptions,
)
from dfel_kit.models.transfer_line.analysis import limits, questions
from dfel_kit.models.transfer_line.analysis.briefing import TransferBriefing
from dfel_kit.models.transfer_line.case import Part, build
from dfel_kit.models.transfer_line.tables import MACHINE_SETTINGS, TABLES, TransferSettings
from dfel_kit.plots.views import Control, Guide, View, span_around
from dfel_kit.search.archive import Entry, Plan
from dfel_kit.search.genome import Genome
from dfel_kit.search.kind import Kind
from dfel_kit.search.method import Algorithm, Preset, Search, Step
from dfel_kit.tables.schema import SECONDS

_TUNED = {
    "population": 250,
    "generations": 1500,
    "crossover": 0.8,
    "mutation": 0.4,
    "gene_rate": 0.02,
}

_ONE_STATION = (
    "Each design is one station of machines side by side, since nothing beats that while any "
    "machine may do the whole part. Set max_machines_per_station to get a line with buffers."
)
_NOT_FOUND = (
    "No line was found that meets the least demand within max_cost, max_buffer and the limits on "
    "stations and machines. Loosen one of them, or search for longer."
)


def _auto(case: Case[Part], options: AutoOptions, search: Search) -> Iterator[Step]:
    from dfel_kit.models.transfer_line.algorithms.auto import auto

    return auto(case, options, search)


def _screened(case: Case[Part], options: ScreeningOptions, search: Search) -> Iterator[Step]:
    from dfel_kit.models.transfer_line.algorithms.heuristic_nsga2 import heuristic_nsga2

    return heuristic_nsga2(case, options, search)


class TransferLine(Kind[Part]):
    kind = "transfer_line"
    title = "Balance a transfer line and size its buffers"
    settings = TransferSettings
    tables = TABLES
    main_table = "operations"
    objectives = (COST, RATE)
    plan = plans.Plan
    simulated = True
    briefing = TransferBriefing
    genetic_options = LineOptions
    first_algorithm = "auto"
    presets = (Preset("paper", "The paper's tuned values", "heuristic_nsga2", _TUNED),)

    build = staticmethod(build)
    plan_table = staticmethod(describe.plan_table)
    explain = staticmethod(describe.explain)
    choices = staticmethod(describe.choices)

    def violations(self, data: Part, plan: plans.Plan) -> list[str]:
        return plans.violations(data, plan)

    def measure(self, data: Part, plan: plans.Plan) -> Measures:
        return plans.measure(data, plan)

    def genome(self, case: Case[Part], options: LineOptions) -> Genome:
        from dfel_kit.models.transfer_line.algorithms.genome import PriorityGenome

        return PriorityGenome(case, options)

    def own_algorithms(self) -> Sequence[Algorithm]:
        auto = "Balances each machine count, then tunes the loads and the buffers."
        about = "NSGA-II with machine counts from the demand, and pre-screening."
        return (
            Algorithm("auto", "Auto", auto, AutoOptions, _auto),
            Algorithm("heuristic_nsga2", "The paper's NSGA-II", about, ScreeningOptions, _screened),
        )

    def sketch(self, case: Case[Part], plan: Plan, values: Sequence[float]) -> Design:
        found = plans.measures_at(case.data, plans.Plan(**plan), float(values[1]))
        return Design(case, plan, dict(found.objectives), dict(found.details))

    def warm_up(self, case: Case[Part], search: Search) -> Iterator[Step]:
        from dfel_kit.models.transfer_line.algorithms.auto import warm_up

        return warm_up(case.data, search)

    def finish(self, case: Case[Part], entries: Sequence[Entry], search: Search) -> list[Design]:
        designs = limits.in_range(case.data, super().finish(case, shortlist(search), search))
        unlimited = case.data.plain and not case.settings.max_machines_per_station
        if unlimited and designs and all(each.details["stations"] == 1 for each in designs):
            search.notes.append(_ONE_STATION)
        return designs

    def obstacles(self, case: Case[Part], search: Search) -> Sequence[str]:
        return limits.obstacles(case.data) or (_NOT_FOUND,)

    def lines(self, design: Design) -> dict[str, NamedLine]:
        part, plan = design.case.data, plans.Plan(**design.plan)
        costs = tuple(setup.machine.cost for setup in plans.configurations(part, plan))
        names = tuple(f"Station {number}" for number in range(1, len(costs) + 1))
        limits = (part.settings.max_machines_per_station,) * len(costs)
        return {"": NamedLine(plans.line_of(part, plan), names, costs, limits)}

    def views(self, case: Case[Part]) -> Sequence[View]:
        return plots.VIEWS

    def controls(self, case: Case[Part]) -> Sequence[Control]:
        """The demand comes first, in the form in which the case states it."""
        part, settings = case.data, case.data.settings
        by_year = settings.demand_min_per_year or settings.demand_max_per_year
        hidden = list(MACHINE_SETTINGS if case.typed["machines"] else ())
        if not by_year and (part.plain or settings.cycle_time):
            hidden += ["demand_min_per_year", "demand_max_per_year"]
        elif not settings.cycle_time:
            hidden.append("cycle_time")
        controls = {c.name: c for c in super().controls(case) if c.name not in hidden}
        if cycle := controls.get("cycle_time"):
            half = settings.cycle_time or part.seconds.sum() / SECONDS[part.time_unit] / 2
            _, high, step = span_around(half)
            controls["cycle_time"] = dataclasses.replace(
                cycle, low=step, high=high, step=step, unit=part.time_unit
            )
        return sorted(controls.values(), key=lambda c: not c.name.startswith(("demand", "cycle")))

    def adjust(self, case: Case[Part], values: Mapping[str, Any]) -> Case[Part]:
        """One end of the demand, or of the buffer sizes, pushes the other along."""
        values = dict(values)
        for low, high in (
            ("demand_min_per_year", "demand_max_per_year"),
            ("min_buffer", "max_buffer"),
        ):
            least, most = (values.get(name, getattr(case.settings, name)) for name in (low, high))
            if least is not None and most is not None and least > most:
                values |= {high: least} if low in values else {low: most}
        return case.replace(**values)

    def guides(self, case: Case[Part]) -> Sequence[Guide]:
        part, guides = case.data, []
        if steps := limits.drawn_ceiling(part):
            costs, rates = zip(*steps, strict=True)
            guides.append(
                Guide("Ceiling: machines always fed", "steps", {"cost": costs, "rate": rates})
            )
        demand = [rate for rate in (part.least_rate, part.greatest_rate) if rate]
        if len(set(demand)) == 2:
            guides.append(Guide("Demand", "band", {"rate": demand}))
        elif demand:
            guides.append(Guide("Demand", "limit", {"rate": demand[:1]}))
        return guides

    def marks(self, result: Result) -> Mapping[str, Sequence[int]]:
        return {"Cluster leaders": questions.leaders(result).index.tolist()}
