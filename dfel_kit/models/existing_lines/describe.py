"""A design in words and as a routing sheet."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from dfel_kit.core.design import Design
from dfel_kit.core.objective import show_number
from dfel_kit.core.wording import count
from dfel_kit.models.existing_lines.case import Plant, listed
from dfel_kit.models.existing_lines.plan import Plan, Visit, follow, misfits

if TYPE_CHECKING:
    import pandas as pd


def visits_of(design: Design) -> list[Visit]:
    return list(follow(design.case.data, Plan.model_validate(design.plan)))


def routing_sheet(design: Design) -> pd.DataFrame:
    import pandas as pd

    plant: Plant = design.case.data
    rows: list[dict[str, object]] = []
    for visit in visits_of(design):
        notes = {"line switch": visit.switch, "out of sequence": visit.backwards}
        sizes = zip(visit.footprint, visit.held, strict=True)
        rows.append(
            {
                "step": visit.number,
                "work": visit.name,
                "type": visit.type,
                "line": visit.operation.line if visit.operation else "(new)",
                "operation": visit.operation.name if visit.operation else "(new)",
                "held by": " × ".join(f"{name} {size:g}" for name, size in sizes),
                "note": ", ".join(note for note, applies in notes.items() if applies),
            }
        )
        feature, operation = plant.features.get(visit.step.feature or ""), visit.operation
        if plant.checks_capacity:
            rows[-1]["hours a year"] = feature.hours if feature else None
            rows[-1]["spare hours"] = operation.spare_hours if operation else None
        if plant.has_prices:
            rows[-1]["investment"] = feature.new_cost if feature and not operation else None
    return pd.DataFrame(rows)


def explain(design: Design) -> str:
    plant: Plant = design.case.data
    visits = visits_of(design)
    reused = [visit.operation for visit in visits if visit.operation]
    lines = list(dict.fromkeys(operation.line for operation in reused))
    if reused:
        where = f"line{'s' * (len(lines) > 1)} {listed(lines)}"
        opening = f"Runs {len(reused)} of its {count(len(visits), 'step')} on {where}."
    else:
        opening = "Builds a whole new line, so the part never moves between lines."
    sentences = [opening, _stock(plant, visits), _trims(visits), *_why_new(plant, visits)]
    if investment := design.details.get("investment"):
        price = f"{show_number(investment)} {design.case.settings.cost_unit}".strip()
        sentences.append(f"The new operations for its features cost {price}.")
    if reused and not plant.checks_capacity:
        sentences.append("Capacity is not checked.")
    return " ".join(filter(None, sentences))


def _stock(plant: Plant, visits: list[Visit]) -> str:
    stock = visits[0].sizes
    least = {name: dimension.least for name, dimension in plant.dimensions.items()}
    larger = [
        f"{name} {size:g}, not {least[name]:g}"
        for name, size in stock.items()
        if size > least[name]
    ]
    if not larger:
        return "The stock is the smallest possible."
    unlocked = [
        visit.operation.name
        for visit in visits
        if visit.operation and not visit.operation.holds(*(least[name] for name in visit.footprint))
    ]
    why = f", so that {listed(unlocked)} can hold it" if unlocked else ""
    return f"The stock is larger than the least ({'; '.join(larger)}){why}."


def _trims(visits: list[Visit]) -> str:
    trims = [f"{v.step.trim} to {v.step.to:g} at step {v.number}" for v in visits if v.step.trim]
    return f"It trims {listed(trims)}." if trims else ""


def _why_new(plant: Plant, visits: list[Visit]) -> Iterator[str]:
    unfit, too_busy = [], []
    for visit in (visit for visit in visits if not visit.operation):
        suited = [o for o in plant.operations.values() if not any(misfits(plant, visit, o))]
        if not suited:
            unfit.append(visit.name)
        elif all(plant.lacks_hours(visit.step.feature, operation) for operation in suited):
            too_busy.append(visit.name)
    if unfit:
        yield f"At this size no existing operation can take {listed(unfit)}."
    if too_busy:
        yield f"The operations that suit {listed(too_busy)} lack the spare hours."


def choices(design: Design) -> tuple[dict[str, Any], dict[str, Any]]:
    steps = design.plan["steps"]
    main = {f"stock {name}": size for name, size in design.plan["stock"].items()}
    main["trims"] = sum(bool(step.get("trim")) for step in steps)
    features = (step for step in steps if step.get("feature"))
    return main, {f"operation of {s['feature']}": s.get("operation") or "new" for s in features}
