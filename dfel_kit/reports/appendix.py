"""The back of a memo: what it rests on, and how to make it again."""

from __future__ import annotations

import re
from collections.abc import Mapping
from itertools import takewhile
from typing import Any

import pandas as pd

from dfel_kit import catalog
from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.core.result import Result
from dfel_kit.core.saving import result_bytes
from dfel_kit.core.wording import count, for_people, listing
from dfel_kit.loading import load
from dfel_kit.plots import display
from dfel_kit.plots.briefing import Briefing
from dfel_kit.reports import blocks
from dfel_kit.studies.rows import page_of
from dfel_kit.tables.settings import extra, fill_unit
from dfel_kit.tables.writing.writer import csv_bytes, workbook_bytes

_OPEN_ROWS = 25  # a longer plan is folded, and cut into sheets
_MAX_SHEETS = 100
_OWN_PAGE_ROWS = 15  # sheets of this mean length start a page each


def assumptions(briefing: Briefing, design: Design | None) -> str:
    case = briefing.case
    sizes = [
        f"{name.replace('_', ' ')} ({count(len(table), 'row')})"
        for name, table in case.typed.items()
        if table and name not in ("provenance", "published")
    ]
    source = f"Source: {case.settings.source.rstrip('.')}." if case.settings.source else ""
    unknown = "" if case.provenance else "The case does not say which of its data is assumed."
    text = blocks.paragraph(source, f"The case's tables are {listing(sizes)}.", unknown)
    if case.provenance:
        notes = (
            f"<dt>{display.tag(s)}</dt><dd>{display.escape(n)}</dd>" for s, n in case.provenance
        )
        text += f"<dl class='memo-points'>{''.join(notes)}</dl>"
    if case.notes:
        text += blocks.subheading("How the input was read") + blocks.bullets(case.notes)
    if design and (equipment := briefing.equipment(design)) is not None:
        text += blocks.subheading("The machines") + display.table_html(equipment)
    return text + _settings(briefing)


def _settings(briefing: Briefing) -> str:
    settings, in_force = briefing.settings, briefing.in_force()
    declared, rows, unset = type(settings), [], []
    for name, value in settings:
        info, unit = declared.model_fields[name], extra(declared, name, "unit")
        if name in ("title", "source") or name.startswith("weight_") or value == "":
            continue
        if name in in_force:
            shown = in_force[name]
        elif value is None:
            unset.append(name)
            continue
        elif unit == "{cost_unit}":
            shown = briefing.money(value)
        else:
            shown = f"{_setting(value)} {fill_unit(unit, settings)}".strip()
        if shown is not None:
            rows.append((info.title, shown, info.description))
    table = display.rows_html(("Setting", "Value", "Meaning"), rows) if rows else ""
    rest = blocks.paragraph(f"Not set: {listing(unset)}." * bool(unset), look="caption")
    return blocks.subheading("Settings") * bool(table or rest) + table + rest


def plan(briefing: Briefing, design: Design) -> str:
    table, column = for_people(design.table), briefing.sheet_column
    table.attrs = {}
    table = table.rename(columns=lambda name: re.sub(r"_(s|min|h)$", r" (\1)", str(name)))
    if len(table) <= _OPEN_ROWS:
        return display.table_html(table)
    if column not in table or table[column].nunique() > _MAX_SHEETS:
        whole = display.table_html(table)
        return blocks.folded(f"Its {count(len(table), 'row')}", whole, printed=True)
    groups = table.groupby(column, sort=False)
    # What holds for a whole station stands once, above its rows.
    shared = list(takewhile(lambda name: groups[name].nunique().max() == 1, table.columns[1:-2]))
    shared = shared if table.columns[0] == column else []
    look = "memo-sheet" + " memo-own-page" * (len(table) >= _OWN_PAGE_ROWS * len(groups))
    sheets = []
    in_order = list(groups)
    if table.columns[0] != column:  # the plan runs by something else, so sort them: 2 before 10
        in_order.sort(key=lambda group: (len(str(group[0])), str(group[0])))
    for name, rows in in_order:
        about = [f"{each.replace('_', ' ')}: {rows[each].iloc[0]}" for each in shared]
        sheets.append(
            f"<div class='{look}'>{blocks.subheading(f'{column.capitalize()} {name}')}"
            f"{blocks.paragraph(' · '.join(about), look='caption')}"
            f"{display.table_html(rows.drop(columns=[column, *shared]))}</div>"
        )
    summary = f"A sheet for each {column}, {count(len(table), 'row')} in all"
    return blocks.folded(summary, "".join(sheets), printed=True)


def _setting(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,.10g}" if isinstance(value, int | float) else str(value)


def python(result: Result, pick: Mapping[str, Any], chosen: str = "") -> str:
    """The code that repeats the run. `pick` holds the keywords of `Result.pick`.

    `chosen` is the code for a design that no weights have picked.
    """
    from dfel_kit.explorer.script import Origin, script  # its package loads the widgets

    name = result.case.name
    bundled = name in catalog.case_names()
    origin = Origin(name, load(catalog.bundled("data") / name)) if bundled else None
    code = script(result, origin, {} if chosen else pick)
    code = chosen.join(code.rsplit("result.pick()", 1)) if chosen else code
    timed = "A run with a time limit depends on the machine's speed."
    return blocks.paragraph(timed * bool(result.parameters.get("time_limit"))) + blocks.code(code)


def files(result: Result, design: Design | None) -> list[tuple[str, str, bytes]]:
    name = result.case.name
    saved = ("Result (.json)", f"{name}_result.json", result_bytes(result, ".json"))
    sheet = [("Plan (.csv)", f"{name}_plan.csv", csv(design.table))] if design else []
    return [case_file(result.case), saved, *sheet]


def case_file(case: Case[Any]) -> tuple[str, str, bytes]:
    return "Case (.xlsx)", f"{case.name}.xlsx", workbook_bytes(case.pages())


def csv(table: pd.DataFrame) -> bytes:
    return csv_bytes(page_of(table))
