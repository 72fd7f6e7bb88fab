"""Why a case has no design, and the most that can be made within its limits."""

import math

from dfel_kit.buffered_lines.front_search.candidate import Candidate
from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.models.multi_part_line.algorithms import reporting
from dfel_kit.models.multi_part_line.algorithms.auto import closest
from dfel_kit.models.multi_part_line.algorithms.space import FamilySpace
from dfel_kit.models.multi_part_line.analysis import bounds
from dfel_kit.models.multi_part_line.case import Family
from dfel_kit.search.method import Search
from dfel_kit.tables.faults import quoted


def obstacles(case: Case[Family], hurried: bool) -> list[str]:
    space, reasons = FamilySpace(case.data), bounds.impossibilities(case.data)
    if space.first_types is None:
        return [_no_types(space)]
    if (hurried and not reasons) or (case.data.shared and case.data.changeover_time >= 1):
        return reasons
    candidate = closest(space, Search(case, seed=1))
    if candidate is None:
        return reasons or ["No line was found within the budget, whatever the demand. Raise it."]
    design = case.evaluate(candidate.plan())
    if reporting.meets_demand(design):
        return []
    return [*(reasons or [_binding(space, candidate)]), _most(design)]


def _no_types(space: FamilySpace) -> str:
    family = space.family
    remedy = "Add a stage or a direction, or let more machine types do the tasks."
    if family.reconfigures and not family.settings.replace_machines:
        remedy = "Switch on replace_machines, or add a stage."
    for part in family.parts:
        able = (part.seconds < math.inf) & (part.reached @ family.choices)
        for task in (~able.any(axis=1)).nonzero()[0]:
            what = f"task {quoted(part.tasks[task])} of part {quoted(part.name)}"
            return f"No installed stage with its direction has a machine for {what}. {remedy}"
    verdict = "was found that gives" if space.gave_up else "gives"
    return f"No choice of one machine type a stage {verdict} every task a place in order. {remedy}"


def _binding(space: FamilySpace, candidate: Candidate) -> str:
    """The limits that the best line has reached."""
    family, settings = space.family, space.family.settings
    worst = int((family.demands / candidate.rates).argmax())
    stage = int(candidate.line(worst).cycle_s.argmax())
    reached = []
    if candidate.machines.sum() == settings.max_machines:
        reached.append(f"the machine limit (max_machines, {settings.max_machines})")
    if not settings.affords(candidate.cost + family.prices[candidate.types[stage]]):
        reached.append(f"the budget (max_cost, {bounds.money(family, settings.max_cost or 0)})")
    if candidate.machines[stage] == family.max_at_a_stage:
        reached.append(f"max_machines_per_station ({family.max_at_a_stage})")
    if len(candidate.buffers) and candidate.buffers.min() == settings.max_buffer:
        reached.append(f"max_buffer ({settings.max_buffer})")
    if settings.repairers and candidate.machines.sum() > settings.repairers:
        reached.append(f"the crew (repairers, {settings.repairers})")
    verdict = "takes the most hours" if family.shared else "falls shortest"
    within = " and ".join(reached) or f"{space.max_machines} machines; set max_machines higher"
    return (
        f"No line was found that meets the demand within {within}. Part "
        f"{quoted(family.parts[worst].name)} {verdict}, and its slowest stage is "
        f"{quoted(family.stages[stage])}."
    )


def _most(design: Design) -> str:
    parts = [part for part in design.case.data.parts if part.demand]
    lows = {part.name: design.details["intervals"][part.name][0] for part in parts}
    share = reporting.surely_served(design)
    if design.case.data.shared:
        lows = {part.name: share * part.demand for part in parts}
    made = " and ".join(f"{_down(rate):g} parts/h of {quoted(name)}" for name, rate in lows.items())
    cost = bounds.money(design.case.data, design.objectives["cost"])
    return (
        f"The most that was found within the limits is {made}, or {_down(100 * share):g}% of the "
        f"demand, from {design.details['machines']} machines for {cost}."
    )


def _down(value: float) -> float:
    """Three digits, never rounded up: the user may ask for just this much."""
    step = 10.0 ** (math.floor(math.log10(value)) - 2)
    return math.floor(value / step + 1e-6) * step
