"""What a memo says of a transfer line."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

from dfel_kit.buffered_lines.briefing import LineBriefing, purchase
from dfel_kit.core.design import Design
from dfel_kit.core.result import Result
from dfel_kit.models.transfer_line.analysis import questions, regret
from dfel_kit.models.transfer_line.plots.regret import verdict
from dfel_kit.models.transfer_line.tables import MACHINE_SETTINGS
from dfel_kit.plots.briefing import Demand

_SURE = 0.95  # of months


class TransferBriefing(LineBriefing):
    demand_views = ("uncertain_demand", "demand")
    sheet_column = "station"

    def priced(self) -> bool:
        price = self.settings.given()["machine_cost"]
        money = price is not None and (self.settings.cost_unit or price != 1)
        return bool(self.case.typed["machines"] or money)

    def demand(self) -> Demand | None:
        settings, span = self.settings, regret.demand_range(self.data)
        ends = {"the least demand": span[0], "the greatest demand": span[2]} if span else {}
        least = float(f"{self.data.least_rate * settings.hours_per_year:.10g}")
        if given := self.yearly_demand():
            note = f"The front starts at {least:,.0f}, so a smaller line may do."
            below = settings.demand_per_year < least
            return dataclasses.replace(given, others=ends, note=note * below)
        wanted = span[1] if span else least or settings.demand_max_per_year
        if not wanted:
            return None
        note = ""
        if span:
            note = f"That is the middle of the forecast, {span[0]:,.0f} to {span[2]:,.0f}. "
            note += "Set demand_per_year to plan for another."
        elif settings.cycle_time and least > (settings.demand_min_per_year or 0):
            note = f"That is a part every {settings.cycle_time:g} {self.data.time_unit}."
        return Demand(f"the demand of {wanted:,.0f} parts a year", wanted, note, others=ends)

    def risks(self, result: Result, design: Design) -> dict[str, str]:
        risks, demand = {}, self.demand()
        if demand and demand.per_year and not self.data.steady:
            chance = questions.monthly_chance(design, demand.per_year)
            if 0.01 < chance < 0.99:
                risks["Months"] = (
                    f"It makes a month's {demand.per_year / 12:,.0f} parts in about "
                    f"{round(20 * chance) / 20:.0%} of months. The others need stock or overtime."
                ) + self._surer(result, design, demand.per_year) * (chance < _SURE)
        if span := regret.demand_range(self.data):
            said = [self._growth(design, span[2]), verdict(result, regret.uncertain_demand(result))]
            risks["Forecast"] = " ".join(filter(None, said))
        return risks

    def _surer(self, result: Result, design: Design, demand: float) -> str:
        if (sure := questions.cheapest_line(result, demand, _SURE)) is None:
            return ""
        more = sure.objectives["cost"] - design.objectives["cost"]
        price = f", for {self.money(more)} more," * (self.priced() and more > 0)
        return f" Design {result.designs.index(sure)}{price} does it in {_SURE:.0%} of months."

    def _growth(self, design: Design, demand: float) -> str:
        if (found := regret.extension(design, demand)) is None:
            return f"Within the limits, this line cannot be extended to {demand:,.0f} a year."
        machines, places = self.sizes(design)
        added = purchase(found.line.machines.sum() - machines, found.line.buffers.sum() - places)
        price = self.for_price(found.cost if self.priced() else None)
        return f"To make {demand:,.0f} a year, add {added}{price}." if added else ""

    def disturbances(self) -> tuple[bool, bool, bool]:
        fails = any(each.machine.availability < 1 for each in self.data.configurations)
        return fails, bool(self.settings.cv or self.data.has_deviations), bool(self.settings.scrap)

    def omissions(self) -> list[str]:
        prices = "The cost counts machines and buffer places, and no fixtures, floor or staff."
        if not self.case.typed["machines"] and self.settings.machine_cost == 1:
            prices = "A machine costs 1, which is the default. Set machine_cost to its price."
        return [*super().omissions(), prices]

    def in_force(self) -> dict[str, str | None]:
        shown = super().in_force()
        if self.settings.cycle_time:
            shown["cycle_time"] = f"{self.settings.cycle_time:g} {self.data.time_unit}"
        return shown | dict.fromkeys(MACHINE_SETTINGS if self.case.typed["machines"] else ())

    def idle_views(self) -> Sequence[str]:
        idle = [] if regret.demand_range(self.data) else ["uncertain_demand"]
        return [*super().idle_views(), *idle, *["demand"] * (self.data.steady or not self.demand())]
