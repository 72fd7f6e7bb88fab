"""The kind `modular_line`, as the kit sees it."""

from __future__ import annotations

import dataclasses
import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.core.model import Measures
from dfel_kit.core.objective import Objective
from dfel_kit.core.result import Result
from dfel_kit.models.modular_line import describe
from dfel_kit.models.modular_line.algorithms.priority_rules import RULES
from dfel_kit.models.modular_line.analysis.briefing import ModularBriefing
from dfel_kit.models.modular_line.analysis.today import NOTE_START, today, today_note
from dfel_kit.models.modular_line.case import Family, build
from dfel_kit.models.modular_line.formats import salbp
from dfel_kit.models.modular_line.plan import OBJECTIVES, STATION_COUNT, Plan, measure, violations
from dfel_kit.models.modular_line.tables import TABLES, ModularSettings
from dfel_kit.plots.views import Control, Guide, View, span_around
from dfel_kit.search import options as genetic
from dfel_kit.search.archive import Entry
from dfel_kit.search.genome import Genome
from dfel_kit.search.kind import Kind
from dfel_kit.search.method import Algorithm, Options, Search, Step
from dfel_kit.tables.faults import Faults
from dfel_kit.tables.settings import Settings, setting
from dfel_kit.tables.table import Table

if TYPE_CHECKING:
    import pandas as pd


def _drop_dearest() -> bool:
    help = "The paper's heuristic: drop the dearest block of each circuit. It can lose the optimum."
    return setting(False, "Drop dearest blocks", help, slider=True)


class ExactOptions(Options):
    cheapest_only: bool = setting(
        False, "Cheapest only", "End once the least cost is proven.", slider=True
    )
    drop_dearest: bool = _drop_dearest()


class AutoOptions(ExactOptions):
    effort: float = setting(
        1.0, "Effort", "Scales the work spent before a proof is given up.", gt=0, le=1000,
        slider=(0.1, 5.0, 0.1),
    )  # fmt: skip


class ProgramOptions(Options):
    preprocess: bool = setting(
        True, "Pre-processing", "Remove blocks and bound their stations first.", slider=True
    )
    drop_dearest: bool = _drop_dearest()


class KeyOptions(genetic.GeneticOptions):
    population: int = genetic.population(60)
    generations: int = genetic.generations(60)


def _prove(case: Case[Family], options: ExactOptions, search: Search) -> Iterator[Step]:
    from dfel_kit.models.modular_line.algorithms.exact import ExactRun

    return ExactRun(case.data, search, **options.model_dump()).steps()


def _by_program(case: Case[Family], options: ProgramOptions, search: Search) -> Iterator[Step]:
    from dfel_kit.models.modular_line.algorithms.integer_program.solving import cheapest_line

    return cheapest_line(case.data, search, **options.model_dump())


def _by_rule(name: str, case: Case[Family], options: Options, search: Search) -> Iterator[Step]:
    from dfel_kit.models.modular_line.algorithms.priority_rules.ranking import by_rule

    return by_rule(name, case.data, search)


class ModularLine(Kind[Family]):
    kind = "modular_line"
    title = "Modular line"
    settings = ModularSettings
    tables = TABLES
    main_table = "blocks"
    objectives = OBJECTIVES
    plan = Plan
    briefing = ModularBriefing
    genetic_options = KeyOptions
    first_algorithm = "auto"

    def build(
        self, settings: ModularSettings, tables: Mapping[str, Table], faults: Faults
    ) -> Family:
        return build(settings, tables, faults)

    def objectives_of(self, data: Family) -> tuple[Objective, ...]:
        return (STATION_COUNT, OBJECTIVES[1]) if data.counts_stations else OBJECTIVES

    def weights_of(self, data: Family, settings: Settings) -> dict[str, float]:
        weights, usual = super().weights_of(data, settings), {"cost": 1.0, "cycle_time": 0.0}
        given = data.settings.stations and weights == usual
        return {"cost": 0.0, "cycle_time": 1.0} if given else weights

    def read_file(
        self, filename: str, content: bytes, options: dict[str, object]
    ) -> Mapping[str, object] | None:
        return salbp.read(filename, content)

    def violations(self, data: Family, plan: Plan) -> list[str]:
        return violations(data, plan)

    def measure(self, data: Family, plan: Plan) -> Measures:
        return measure(data, plan)

    def plan_table(self, design: Design) -> pd.DataFrame:
        return describe.station_sheet(design)

    def explain(self, design: Design) -> str:
        return describe.explain(design)

    choices = staticmethod(describe.choices)

    def views(self, case: Case[Family]) -> Sequence[View]:
        from dfel_kit.models.modular_line.plots import TODAY, VIEWS

        return (VIEWS[0], TODAY, *VIEWS[1:]) if today(case.data) else VIEWS

    def controls(self, case: Case[Family]) -> Sequence[Control]:
        """The limits' sliders span what makes sense for these blocks, also while they are off."""
        family, shown = case.data, []
        times = [block.time for block in family.blocks.values()]
        matters = {
            "move_cost": family.reconfigures,
            "demands": len(family.demands) > 1 and bool(family.settings.period),
            "stations": family.plain or bool(family.settings.stations),
            "max_stations": not family.plain or bool(family.settings.max_stations),
        }
        for control in super().controls(case):
            if control.name == "cycle_time":
                usual = family.cycle_limit if family.limit_source else 2 * max(times)
                _, high, step = span_around(control.value or usual)
                whole = step < 1 and high > 10 and all(time.is_integer() for time in times)
                step = 1.0 if whole else step
                low = min(control.value or math.inf, max(1, min(times) // step) * step)
                unit = family.time_unit
                control = dataclasses.replace(control, low=low, high=high, step=step, unit=unit)
            elif control.name in ("stations", "max_stations") and control.value is None:
                control = dataclasses.replace(control, high=max(2, len(family.operations)))
            if matters.get(control.name, True):
                shown.append(control)
        return shown

    def guides(self, case: Case[Family]) -> Sequence[Guide]:
        family = case.data
        limit = Guide("Cycle time limit", "limit", {"cycle_time": [family.cycle_limit]})
        guides = [limit] if family.limit_source else []
        if (line := today(family)) and line.objectives:
            label = "Today (breaks a rule)" if line.violations else "Today"
            guides.append(Guide(label, "point", {k: [v] for k, v in line.objectives.items()}))
        return guides

    def marks(self, result: Result) -> Mapping[str, Sequence[int]]:
        label = "Fewest stations" if result.case.data.counts_stations else "Cheapest"
        return {label: [0]} if result.designs else {}

    def repair(self, case: Case[Family], design: Design) -> dict[str, list[list[str]]] | None:
        from dfel_kit.models.modular_line.algorithms.repair import repaired

        return (
            repaired(case, design.plan["stations"]) if case.check(design.plan)[1] else design.plan
        )

    def genome(self, case: Case[Family], options: Options) -> Genome:
        from dfel_kit.models.modular_line.algorithms.genome import KeyGenome

        return KeyGenome(case.data)

    def own_algorithms(self) -> Sequence[Algorithm]:
        auto = "Proves the cheapest line, then as much of the front as its effort allows."
        exact = "Proves the cheapest line, and goes on until the whole front is proven."
        paper = "The paper's method: one integer program, for the cheapest line only."
        rules = (
            Algorithm(
                name, rule.title, f"A textbook method: one line, built by {rule.phrase}.", Options,
                functools.partial(_by_rule, name),
            )
            for name, rule in RULES.items()
        )  # fmt: skip
        return (
            Algorithm("auto", "Auto", auto, AutoOptions, _prove),
            Algorithm("exact", "Exact", exact, ExactOptions, _prove),
            Algorithm("integer_program", "Integer program", paper, ProgramOptions, _by_program),
            *rules,
        )

    def finish(self, case: Case[Family], entries: Sequence[Entry], search: Search) -> list[Design]:
        family = case.data
        designs = super().finish(case, entries, search)
        if family.reconfigures and not family.settings.move_cost:
            from dfel_kit.models.modular_line.algorithms.fewest_moves import with_fewest_moves

            designs = [with_fewest_moves(design) for design in designs]
        notes = [
            note for note in search.notes if not note.startswith((NOTE_START, describe.SEPARATE))
        ]
        if designs:
            notes.append(today_note(family, designs))
            if family.settings.demands == "separate":  # of the cheapest line
                notes.append(
                    describe.sharing(family, max(d.objectives["cycle_time"] for d in designs))
                )
        search.notes = list(filter(None, notes))
        return designs

    def obstacles(self, case: Case[Family], search: Search) -> Sequence[str]:
        from dfel_kit.models.modular_line.algorithms.exact import obstacles

        return () if search.notes else obstacles(case.data, search)
