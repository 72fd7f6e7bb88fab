"""The kind `existing_lines`, as the kit sees it."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.core.model import Measures
from dfel_kit.core.objective import Objective
from dfel_kit.models.existing_lines import describe
from dfel_kit.models.existing_lines.algorithms import auto
from dfel_kit.models.existing_lines.algorithms.genome.operators import RouteGenome
from dfel_kit.models.existing_lines.analysis.briefing import RouteBriefing
from dfel_kit.models.existing_lines.case import Plant, build
from dfel_kit.models.existing_lines.plan import OBJECTIVES, Plan, measure, violations
from dfel_kit.models.existing_lines.tables import TABLES, ExistingLinesSettings
from dfel_kit.plots.views import Control, View
from dfel_kit.search import archive
from dfel_kit.search.kind import Kind
from dfel_kit.search.method import Algorithm, Options, Preset, Search
from dfel_kit.tables.faults import Faults
from dfel_kit.tables.table import Table

if TYPE_CHECKING:
    import pandas as pd

# The paper's Table 5 has each of these twice, as its runs 1 to 10.
_RUNS = ((400, 50), (200, 80), (150, 120), (200, 150), (400, 100))
_PAPER = {"crossover": 0.9, "mutation": 0.1, "polish": True}
_SUMS = {
    Objective("investment_sum", "f1′ investment"): ("new_operations",),
    Objective("handling_sum", "f2′ handling"): ("operations", "line_switches", "out_of_sequence"),
    Objective("material_sum", "f3′ material"): ("stock_volume", "machined_volume"),
}


@functools.lru_cache(1)
def _chromosome(case: Case[Plant]) -> RouteGenome:
    return RouteGenome(case.data)


class ExistingLines(Kind[Plant]):
    kind = "existing_lines"
    title = "Design for existing lines"
    settings = ExistingLinesSettings
    tables = TABLES
    objectives = OBJECTIVES
    plan = Plan
    briefing = RouteBriefing
    axes = ("new_operations", "stock_volume", "line_switches")
    presets = tuple(
        Preset(
            f"paper_{population}x{generations}",
            f"Paper, runs {2 * number + 1} and {2 * number + 2}: {population} × {generations}",
            "nsga2",
            {"population": population, "generations": generations, **_PAPER},
        )
        for number, (population, generations) in enumerate(_RUNS)
    )

    def build(
        self, settings: ExistingLinesSettings, tables: Mapping[str, Table], faults: Faults
    ) -> Plant:
        return build(settings, tables, faults)

    def violations(self, data: Plant, plan: Plan) -> list[str]:
        return violations(data, plan)

    def measure(self, data: Plant, plan: Plan) -> Measures:
        return measure(data, plan)

    def plan_table(self, design: Design) -> pd.DataFrame:
        return describe.routing_sheet(design)

    def explain(self, design: Design) -> str:
        return describe.explain(design)

    choices = staticmethod(describe.choices)

    def views(self, case: Case[Plant]) -> Sequence[View]:
        from dfel_kit.models.existing_lines.plots import VIEWS

        return VIEWS

    def controls(self, case: Case[Plant]) -> Sequence[Control]:
        """The demand changes nothing unless capacity is checked."""
        idle = "" if case.data.checks_capacity else "demand_per_year"
        return [control for control in super().controls(case) if control.name != idle]

    def sums(self, weights: Mapping[str, float]) -> Mapping[Objective, Mapping[str, float]]:
        return {total: {name: weights[name] for name in names} for total, names in _SUMS.items()}

    def genome(self, case: Case[Plant], options: Options) -> RouteGenome:
        return _chromosome(case)

    def repair(self, case: Case[Plant], design: Design) -> archive.Plan:
        chromosome = _chromosome(case)
        return chromosome.plan(chromosome.encode(design.plan))

    def finish(
        self, case: Case[Plant], entries: Sequence[archive.Entry], search: Search
    ) -> list[Design]:
        search.notes += case.data.notes
        return super().finish(case, entries, search)

    def own_algorithms(self) -> Sequence[Algorithm]:
        return auto.ALGORITHMS
