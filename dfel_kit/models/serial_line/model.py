"""The kind `serial_line`."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Mapping, Sequence

from dfel_kit.buffered_lines.equipment import COST, RATE
from dfel_kit.buffered_lines.stations import NamedLine
from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.core.model import Measures
from dfel_kit.core.result import Result
from dfel_kit.models.serial_line import describe, plots
from dfel_kit.models.serial_line import plan as plans
from dfel_kit.models.serial_line.algorithms import AutoOptions, SerialOptions, warm_start
from dfel_kit.models.serial_line.algorithms.auto import auto
from dfel_kit.models.serial_line.algorithms.genome import SizeGenome
from dfel_kit.models.serial_line.algorithms.shortlist import shortlist
from dfel_kit.models.serial_line.algorithms.sketch import sketch
from dfel_kit.models.serial_line.analysis.briefing import SerialBriefing
from dfel_kit.models.serial_line.analysis.losses import sized
from dfel_kit.models.serial_line.case import Stations, build, uses_setting
from dfel_kit.models.serial_line.tables import STATIONS, SerialSettings
from dfel_kit.plots.views import Control, Guide, View, span_around
from dfel_kit.search.archive import Entry, Plan
from dfel_kit.search.genome import Genome
from dfel_kit.search.kind import Kind
from dfel_kit.search.method import Algorithm, Options, Search, Step
from dfel_kit.throughput.line import MAX_MACHINES

ADDED_COST = dataclasses.replace(COST, label="Added cost", help="The machines and places added.")


class SerialLine(Kind[Stations]):
    kind = "serial_line"
    title = "Improve the line you have"
    settings = SerialSettings
    tables = (STATIONS,)
    main_table = "stations"
    objectives = (ADDED_COST, RATE)
    plan = plans.Plan
    simulated = True
    briefing = SerialBriefing
    genetic_options = SerialOptions
    first_algorithm = "auto"

    build = staticmethod(build)
    plan_table = staticmethod(describe.plan_table)
    explain = staticmethod(describe.explain)
    choices = staticmethod(describe.choices)

    def violations(self, data: Stations, plan: plans.Plan) -> list[str]:
        return plans.violations(data, plan)

    def measure(self, data: Stations, plan: plans.Plan) -> Measures:
        return plans.measure(data, plan)

    def genome(self, case: Case[Stations], options: Options) -> Genome:
        return SizeGenome(case)

    def own_algorithms(self) -> Sequence[Algorithm]:
        about = "Buys what gains the most for its price, then tries other ways to spend as much."
        return (Algorithm("auto", "Auto", about, AutoOptions, auto),)

    def sketch(self, case: Case[Stations], plan: Plan, values: Sequence[float]) -> Design:
        return sketch(case, plan, float(values[1]))

    def warm_up(self, case: Case[Stations], search: Search) -> Iterator[Step]:
        return warm_start.warm_up(case.data, search)

    def finish(
        self, case: Case[Stations], entries: Sequence[Entry], search: Search
    ) -> list[Design]:
        search.notes += describe.scope(case.data)
        today = Entry(plans.plan_of(case.data.today), None)
        kept = [entries[at] for at in shortlist(case.data, search)]
        return super().finish(case, [today, *kept], search)

    def lines(self, design: Design) -> dict[str, NamedLine]:
        data, sizes = sized(design)
        count = len(data.names)
        costs = tuple(row["machine_cost"] for row in design.case.typed["stations"])
        limits = tuple(int(most) if most < MAX_MACHINES else None for most in data.limits[:count])
        return {"": NamedLine(data.line_of(sizes).replace(), data.names, costs, limits)}

    def views(self, case: Case[Stations]) -> Sequence[View]:
        return plots.VIEWS

    def controls(self, case: Case[Stations]) -> Sequence[Control]:
        """Only the sliders that would change this line, with a budget that spans its front."""
        data, table = case.data, case.data.table
        hidden = [
            name
            for name in ("cv", "scrap", "buffer_cost", "max_buffer")
            if not uses_setting(table, name)
        ]
        for name, columns in (("cv_factor", ("cv", "time_sd")), ("scrap_factor", ("scrap",))):
            if not any(row[column] for row in table for column in columns):
                hidden.append(name)
        if not any(row["mttr"] for row in table):
            hidden += ["mttf_factor", "mttr_factor", "repairs", "failures", "repairers"]
        controls = {c.name: c for c in super().controls(case) if c.name not in hidden}
        if data.settings.max_cost is None:
            _, high, step = span_around(data.cost(data.greatest) / 2)
            controls["max_cost"] = dataclasses.replace(controls["max_cost"], high=high, step=step)
        return list(controls.values())

    def guides(self, case: Case[Stations]) -> Sequence[Guide]:
        """Where additions are free, they beat today's line, so the front lacks it."""
        data = case.data
        if (data.least == data.today).all():
            return ()
        rate = plans.simulated(data, data.line).rate
        return (Guide("Today", "point", {"cost": [0], "rate": [rate]}),)

    def marks(self, result: Result) -> Mapping[str, Sequence[int]]:
        today = plans.plan_of(result.case.data.today)
        found = [at for at, design in enumerate(result.designs) if design.plan == today]
        return {"Today": found} if found else {}
