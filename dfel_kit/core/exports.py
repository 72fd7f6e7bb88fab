"""A result as tables for a spreadsheet: the front, the shop floor's sheet, and the case."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from dfel_kit.core.design import Design
from dfel_kit.tables.writing.writer import Page, continued

if TYPE_CHECKING:
    import pandas as pd

    from dfel_kit.core.result import Result

SHEETS = ("front", "shop floor", "all plans", "run")


def page_of(frame: pd.DataFrame, above: Sequence[str] = ()) -> Page:
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return Page([str(name) for name in frame.columns], cells, above)


def workbook_pages(result: Result, design: Design | None) -> dict[str, Page]:
    import pandas as pd

    case = result.case
    pages = {"front": page_of(result.table.reset_index())}
    if design or result.designs:
        chosen = design or result.pick()
        number = f"design {result.designs.index(chosen)}" if chosen in result.designs else "design"
        figures = "; ".join(
            f"{o.label}: {o.show(chosen.objectives[o.name])}" for o in case.objectives
        )
        data = [f"Data: {', '.join(case.statuses)}."] if case.provenance else []
        pages["shop floor"] = page_of(chosen.table, [f"{case.title}: {number}", figures, *data])
    plans, rows = {}, 0
    for position, each in enumerate(result):
        plans[position] = each.table
        rows += len(plans[position])
        if rows > 20_000:  # past this a workbook is slow to write and of little use
            break
    if plans:
        cut = [f"The first {len(plans)} designs. The JSON result has all."] * (
            len(plans) < len(result)
        )
        pages["all plans"] = page_of(pd.concat(plans, names=["design"]).reset_index(level=0), cut)
    facts = {name: getattr(result, name) for name in ("algorithm", "seed", "status", "proven")}
    facts |= result.parameters | {f"bound on {name}": v for name, v in result.bounds.items()}
    for what, given in case.criteria.plain().items():
        facts |= {f"{what[:-1]} {name}": formula or "a function" for name, formula in given.items()}
    pages["run"] = Page(["item", "value"], [*facts.items(), *(("note", n) for n in result.notes)])
    return {name: continued(page) for name, page in pages.items()} | case.pages()
