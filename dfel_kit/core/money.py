"""What a design earns and costs over its life, from the figures that the user gives."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import ClassVar

from dfel_kit.core.objective import show_number
from dfel_kit.tables.cells.units import money
from dfel_kit.tables.settings import Settings, setting

MONEY = ("margin_per_part", "running_cost_per_machine", "years", "discount_rate")
_SCALE = re.compile(
    r"^(in )?(thousands?|millions?|tsd|mio|mm|k|m|万|1,?000|'?000)\.?\s*(of )?", re.I
)


class MoneySettings(Settings):
    """None of these changes a front. Like every price of a case, they are in its `cost_unit`."""

    planning: ClassVar[tuple[str, ...]] = MONEY

    margin_per_part: float | None = setting(
        None, "Margin a part", "What a part sells for, less its material. It is in the cost unit, "
        "unless you write another, as in 250 CNY.", unit="{cost_unit}", ge=0, le=1e15,
    )  # fmt: skip
    running_cost_per_machine: float | None = setting(
        None, "Running cost", "What one machine costs to run for a year.", unit="{cost_unit}",
        ge=0, le=1e15,
    )  # fmt: skip
    years: int | None = setting(
        None, "Years", "How long the line earns, for its net present value.", ge=1, le=100
    )
    discount_rate: float | None = setting(
        None, "Discount rate", "The yearly return that money must earn. 0.08 is 8%.", ge=0, lt=1
    )


class PlanningSettings(MoneySettings):
    """For a kind whose designs differ in their output."""

    planning: ClassVar[tuple[str, ...]] = (*MONEY, "demand_per_year", "hours_per_year")

    demand_per_year: float | None = setting(
        None, "Demand to plan for", "A memo recommends the cheapest design that makes this many. "
        "It does not change the front.", unit="parts/year", gt=0, le=1e15,
    )  # fmt: skip
    hours_per_year: float = setting(
        4800.0, "Working hours", "The hours that the line runs in a year.", unit="h", ge=1, le=8784
    )


def annuity(settings: MoneySettings) -> float | None:
    """What 1 at the end of each year is worth today."""
    if settings.years is None:
        return None
    return sum((1 + (settings.discount_rate or 0)) ** -t for t in range(1, settings.years + 1))


@dataclass(frozen=True)
class Appraisal:
    """Each figure is None if something that it needs is not given."""

    sold: float | None  # parts a year
    earnings: float | None  # a year, beyond today's
    cost_per_part: float | None
    payback_years: float | None  # infinite if it earns nothing
    net_present_value: float | None


def appraise(
    settings: MoneySettings,
    investment: float | None,
    machines: int,
    sold: float | None,
    today: tuple[int, float] = (0, 0.0),
) -> Appraisal:
    """The investment is paid now, and earnings come at each year's end.

    `today` holds the machines and the sales of the line that stands.
    """
    running, factor = settings.running_cost_per_machine or 0.0, annuity(settings)
    earnings = cost = payback = value = None
    if sold and factor and investment is not None:
        cost = (investment / factor + running * machines) / sold
    if sold is not None and settings.margin_per_part is not None:
        earnings = settings.margin_per_part * (sold - today[1]) - running * (machines - today[0])
        if investment is not None:
            payback = (
                investment / earnings if earnings > 0 else float("inf") if investment else None
            )
            value = None if factor is None else earnings * factor - investment
    return Appraisal(sold, earnings, cost, payback, value)


def currency(unit: str) -> tuple[float, str]:
    """ "M CNY" gives a million and "CNY". A unit that is not understood stays whole."""
    scale, name = money(unit) or (1.0, "")
    if scale == 1 or not name:
        return 1.0, unit
    plain = _SCALE.sub("", unit.strip())
    return scale, plain if money(plain) == (1.0, name) else name.upper()


def show_money(amount: float, unit: str, digits: int | None = None) -> str:
    """30.15 M CNY, but 630 CNY and not 0.00063 M CNY. `digits` rounds an estimate."""
    scale, plain = currency(unit)
    if 0 < abs(amount) < (0.01 if scale > 1e4 else 1):
        amount, unit = amount * scale, plain
    amount = float(f"{amount:.{digits or 12}g}")
    text = f"{amount:,.0f}" if abs(amount) >= 1000 and amount % 1 == 0 else show_number(amount)
    return f"{text.replace('-', '−', amount < 0)} {unit}".strip()
