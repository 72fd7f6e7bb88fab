"""The kind `fms`, as the kit sees it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.core.model import Measures
from dfel_kit.models.fms import describe, formats
from dfel_kit.models.fms.algorithms.arrays import score
from dfel_kit.models.fms.algorithms.auto import MAX_DESIGNS, AutoOptions, auto
from dfel_kit.models.fms.algorithms.genome import RoutingGenome, RoutingOptions
from dfel_kit.models.fms.algorithms.repair import repaired
from dfel_kit.models.fms.algorithms.subset_selection import spread
from dfel_kit.models.fms.analysis.briefing import WORKLOAD_BOUND, FmsBriefing
from dfel_kit.models.fms.case import Fms, build
from dfel_kit.models.fms.formats import or_library
from dfel_kit.models.fms.plan import OBJECTIVES, Plan, measure, plan_of, violations
from dfel_kit.models.fms.tables import TABLES, FmsSettings
from dfel_kit.plots.views import Control, Guide, View
from dfel_kit.search import archive
from dfel_kit.search.kind import WARMING, Kind
from dfel_kit.search.method import Algorithm, Preset, Search, Step
from dfel_kit.tables.faults import Faults
from dfel_kit.tables.table import Table, join_names

if TYPE_CHECKING:
    import pandas as pd

# The generations come to about the paper's 100,000 evaluations.
_SHARED = {"elite_size": 50, "crossover": 0.6, "mutation": 1.0, "gene_mutation": 0.05}
_GMOEA = _SHARED | {"population": 50, "generations": 365, "selection_rate": 0.2, "factors": 15}


class FlexibleSystem(Kind[Fms]):
    kind = "fms"
    title = "FMS process planning"
    settings = FmsSettings
    tables = TABLES
    objectives = OBJECTIVES
    plan = Plan
    briefing = FmsBriefing
    main_table = "operations"
    axes = ("flow_time", "tool_cost", "max_workload")
    genetic_options = RoutingOptions
    first_algorithm = "auto"
    presets = (
        Preset("paper", "Paper: GMOEA", "gmoea", _GMOEA | {"clearing": True}),
        Preset("paper_no_clearing", "Paper: GMOEA-N", "gmoea", _GMOEA | {"clearing": False}),
        Preset(
            "paper_spea", "Paper: SPEA", "spea", _SHARED | {"population": 150, "generations": 667}
        ),
    )

    def build(self, settings: FmsSettings, tables: Mapping[str, Table], faults: Faults) -> Fms:
        return build(settings, tables, faults)

    def axes_of(self, data: Fms) -> Sequence[str]:
        return self.axes if data.arrays.tool.any() else ("flow_time", "max_workload", "imbalance")

    def read_file(
        self, filename: str, content: bytes, options: dict[str, object]
    ) -> Mapping[str, object] | None:
        return formats.read_file(filename, content, options)

    def named_file(self, name: str) -> tuple[str, bytes] | None:
        return or_library.named_file(name)

    def violations(self, data: Fms, plan: Plan) -> list[str]:
        return violations(data, plan.routes)

    def measure(self, data: Fms, plan: Plan) -> Measures:
        return measure(data, plan.routes)

    def plan_table(self, design: Design) -> pd.DataFrame:
        return describe.routing_sheet(design)

    def explain(self, design: Design) -> str:
        return describe.explain(design)

    choices = staticmethod(describe.choices)

    def views(self, case: Case[Fms]) -> Sequence[View]:
        from dfel_kit.models.fms.plots import VIEWS

        return VIEWS

    def controls(self, case: Case[Fms]) -> Sequence[Control]:
        """The settings' sliders, and a breakdown of any one machine that can be spared."""
        fms, stopped = case.data, case.settings.out_of_service or ""
        spare = ~fms.arrays.allowed[fms.arrays.allowed.sum(axis=1) == 1].any(axis=0)
        choices = {"none": ""} | ({stopped: stopped} if stopped else {})
        choices |= {m: join_names([m]) for m, ok in zip(fms.machines, spare, strict=True) if ok}
        help = "Plan without this machine, as after a breakdown."
        breakdown = Control("out_of_service", "Out of service", stopped, options=choices, help=help)
        sliders = (c for c in super().controls(case) if fms.transport or c.name != "agv_capacity")
        return [*sliders, breakdown]

    def guides(self, case: Case[Fms]) -> Sequence[Guide]:
        return [Guide(WORKLOAD_BOUND, "limit", {"max_workload": [case.data.relaxation.bound]})]

    def genome(self, case: Case[Fms], options: RoutingOptions) -> RoutingGenome:
        return RoutingGenome(case.data, options.gene_mutation)

    def own_algorithms(self) -> Sequence[Algorithm]:
        help = "Proves a small front. On a large one, anneals between the exact ends."
        return (Algorithm("auto", "Auto", help, AutoOptions, auto),)

    def repair(self, case: Case[Fms], design: Design) -> archive.Plan:
        return plan_of(case.data, repaired(case.data, [design])[0].tolist())

    def warm_up(self, case: Case[Fms], search: Search) -> Iterator[Step]:
        """In two batches, since a front has hundreds of designs. A quarter is enough to show."""
        fms, earlier, routings = case.data, list(search.earlier), []
        first = earlier[::4]
        del earlier[::4]
        for designs in filter(None, (first, earlier)):
            batch = repaired(fms, designs)
            search.archive.add(score(fms.arrays, batch), batch, lambda r: plan_of(fms, r.tolist()))
            search.evaluations += len(batch)
            routings += batch.tolist()
            yield Step(0.0, WARMING)
        search.starts += [plan_of(fms, routing) for routing in routings]

    def finish(
        self, case: Case[Fms], entries: Sequence[archive.Entry], search: Search
    ) -> list[Design]:
        """With four objectives a long genetic run can archive more designs than anyone can use."""
        if len(entries) > MAX_DESIGNS and not search.proven:
            kept = spread(search.archive.values, MAX_DESIGNS)
            entries = [entries[row] for row in kept]
        search.notes += describe.missing_links(case)
        return super().finish(case, entries, search)
