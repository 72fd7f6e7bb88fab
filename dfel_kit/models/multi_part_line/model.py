"""The kind `multi_part_line`."""

import dataclasses
import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from dfel_kit.buffered_lines.equipment import COST, RATE
from dfel_kit.buffered_lines.stations import NamedLine
from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.core.model import Measures
from dfel_kit.core.objective import Objective
from dfel_kit.core.result import Result
from dfel_kit.models.multi_part_line import describe, plots
from dfel_kit.models.multi_part_line import plan as plans
from dfel_kit.models.multi_part_line.algorithms import (
    GENETIC_EFFORT,
    AutoOptions,
    FamilyOptions,
    RatioOptions,
)
from dfel_kit.models.multi_part_line.analysis import bounds, questions
from dfel_kit.models.multi_part_line.analysis.briefing import FamilyBriefing
from dfel_kit.models.multi_part_line.case import Family, build
from dfel_kit.models.multi_part_line.tables import TABLES, FamilySettings
from dfel_kit.plots.views import Control, Guide, View, span_around
from dfel_kit.search.archive import Entry, Plan
from dfel_kit.search.genome import Genome
from dfel_kit.search.kind import Kind
from dfel_kit.search.method import Algorithm, Options, Preset, Search, Step
from dfel_kit.throughput import estimate

_DEMAND = "demand "  # and the part's name, makes the name of its slider


def _auto(case: Case[Family], options: AutoOptions, search: Search) -> Iterator[Step]:
    from dfel_kit.models.multi_part_line.algorithms.auto import auto

    return auto(case, options, search)


def _ratio_ga(case: Case[Family], options: RatioOptions, search: Search) -> Iterator[Step]:
    from dfel_kit.models.multi_part_line.algorithms.ratio_ga.breeding import ratio_ga

    return ratio_ga(case, options, search)


class MultiPartLine(Kind[Family]):
    kind = "multi_part_line"
    title = "Design one line for a family of parts"
    settings = FamilySettings
    tables = TABLES
    objectives = (COST, RATE)
    plan = plans.Plan
    simulated = True
    briefing = FamilyBriefing
    genetic_options = FamilyOptions
    first_algorithm = "auto"
    presets = (
        Preset("paper", "The paper's GA, 600 generations", "ratio_ga", {"generations": 600}),
    )

    build = staticmethod(build)
    plan_table = staticmethod(describe.plan_table)
    explain = staticmethod(describe.explain)
    choices = staticmethod(describe.choices)

    def objectives_of(self, data: Family) -> tuple[Objective, ...]:
        help = "The sum of the parts' own rates: a score, and no output."
        if data.shared:
            help = "The output in the proportions of the demands, with the changeovers."
        return COST, dataclasses.replace(RATE, help=help) if len(data.parts) > 1 else RATE

    def violations(self, data: Family, plan: plans.Plan) -> list[str]:
        return plans.violations(data, plan)

    def measure(self, data: Family, plan: plans.Plan) -> Measures:
        return plans.measure(data, plan)

    def genome(self, case: Case[Family], options: Options) -> Genome:
        from dfel_kit.models.multi_part_line.algorithms.genome import LineGenome

        return LineGenome(case)

    def own_algorithms(self) -> Sequence[Algorithm]:
        auto = "Chooses the machines, balances each part, then tunes the loads and the buffers."
        paper = "Breeds strings of five portions for the least cost over rate."
        return (
            Algorithm("auto", "Auto", auto, AutoOptions, _auto),
            Algorithm("ratio_ga", "The paper's GA", paper, RatioOptions, _ratio_ga),
        )

    def sketch(self, case: Case[Family], plan: Plan, values: Sequence[float]) -> Design:
        """`values` lack the parts' own rates, so the genome's estimates are made again."""
        family, parsed = case.data, plans.Plan(**plan)
        lines = [plans.line_of(family, part, parsed) for part in family.parts]
        own = np.array([estimate(line, effort=GENETIC_EFFORT) for line in lines])
        found = plans.measures_at(family, parsed, own, np.zeros(len(own)))
        return Design(case, plan, dict(found.objectives), dict(found.details))

    def warm_up(self, case: Case[Family], search: Search) -> Iterator[Step]:
        from dfel_kit.models.multi_part_line.algorithms.auto import warm_up

        return warm_up(case, search)

    def finish(self, case: Case[Family], entries: Sequence[Entry], search: Search) -> list[Design]:
        from dfel_kit.models.multi_part_line.algorithms.reporting import finish

        return finish(case, search)

    def obstacles(self, case: Case[Family], search: Search) -> Sequence[str]:
        from dfel_kit.models.multi_part_line.algorithms.obstacles import obstacles

        return obstacles(case, hurried=search.stopping)

    def lines(self, design: Design) -> dict[str, NamedLine]:
        family, plan = design.case.data, plans.Plan(**design.plan)
        costs = tuple(family.types[kind].cost for kind in plans.types(family, plan))
        limits = (family.settings.max_machines_per_station,) * len(costs)
        return {
            part.name: NamedLine(plans.line_of(family, part, plan), family.stages, costs, limits)
            for part in family.parts
        }

    def views(self, case: Case[Family]) -> Sequence[View]:
        return plots.views(case.data)

    def controls(self, case: Case[Family]) -> Sequence[Control]:
        """The demands and the two limits come first."""
        family, shown = case.data, []
        usual = family.demands.max() or 3600 / family.parts[0].seconds.min(axis=1).mean()
        for part in family.parts:
            span = span_around(part.demand or usual)
            label = f"Demand for {part.name}"
            shown.append(Control(_DEMAND + part.name, label, part.demand, *span, unit="parts/h"))
        first = ("max_cost", "max_machines", "demands")
        for control in sorted(super().controls(case), key=lambda each: each.name not in first):
            if control.name == "max_cost" and control.value is None:
                _, high, step = span_around(1.2 * bounds.least_cost(family) or family.prices.max())
                control = dataclasses.replace(control, low=step, high=high, step=step)
            if control.name != "replace_machines" or family.reconfigures:
                shown.append(control)
        return shown

    def adjust(self, case: Case[Family], values: Mapping[str, float]) -> Case[Family]:
        demand = {n.removeprefix(_DEMAND): v for n, v in values.items() if n.startswith(_DEMAND)}
        case = case.replace(**{n: v for n, v in values.items() if not n.startswith(_DEMAND)})
        return questions.with_demand(case, demand) if demand else case

    def guides(self, case: Case[Family]) -> Sequence[Guide]:
        family = case.data
        least = bounds.least_cost(family)
        costs = np.linspace(least, family.settings.max_cost or 2 * least, 41).tolist()
        rates = [bounds.ceiling(family, cost) for cost in costs]
        if costs[-1] <= least or not all(0 < rate < math.inf for rate in rates):
            return []
        return [Guide("Ceiling: machines always fed", "line", {"cost": costs, "rate": rates})]

    def marks(self, result: Result) -> Mapping[str, Sequence[int]]:
        return {"Best ratio": [int(np.argmin([design.details["ratio"] for design in result]))]}
