"""A report for each row of a table, and an index page over them."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote

from dfel_kit.core.objective import show_number
from dfel_kit.core.wording import count
from dfel_kit.plots import display
from dfel_kit.plots.display import escape
from dfel_kit.reports import blocks
from dfel_kit.reports.order import Order, fulfil, prepare
from dfel_kit.reports.page import page
from dfel_kit.studies.dispatch import executor_for, work_through
from dfel_kit.studies.rows import read_rows
from dfel_kit.tables.faults import InputError
from dfel_kit.tables.grids.sheet import slug
from dfel_kit.tables.writing.writer import write_files

MAX_REPORTS = 1_000
Record = dict[str, Any]


def write_batch(
    source: Any,
    table: Any,
    shared: Mapping[str, Any],
    index: Path,
    template: str | os.PathLike[str] | None,
    keep: bool,
    workers: int | None,
) -> list[Record]:
    rows = read_rows(table)
    if len(rows) > MAX_REPORTS:
        raise InputError(f"That makes {len(rows):,} reports, and the limit is {MAX_REPORTS:,}.")
    orders: dict[str, Order] = {}
    faults = []
    for number, (place, row) in enumerate(rows.items(), 1):
        values = {**shared, **row}
        case = values.pop("case", source)
        stem = ["" if index.stem == "index" else index.stem, f"{number:0{len(str(len(rows)))}}"]
        stem.append(slug(row.get("title") or Path(str(row.get("case", ""))).stem)[:50])
        out = index.with_name("-".join(filter(None, stem)) + ".html")
        try:
            if case is None:
                raise InputError("has no case. Name one, or fill the column case.")
            kept = out.with_suffix(".ipynb") if keep else None
            orders[place] = prepare(case, values, template, out, kept)
        except InputError as error:
            faults.append(f"{place}: {error}")
    if faults:
        raise InputError("\n".join(faults))
    records: dict[str, Record] = {}
    errors: dict[str, str] = {}
    try:
        with executor_for(None, workers) as pool:
            work_through(pool, fulfil, orders, records.__setitem__, errors, "reports")
    finally:
        for place in (place for place in rows if place not in records):
            records[place] = {"obstacle": errors.get(place, "It was not made."), "failed": True}
        entries = [(rows[place], orders[place].out.name, records[place]) for place in rows]
        write_files({index: page("Design memos", [_index(entries, shared)])})
    return [records[place] for place in rows]


def _index(entries: list[tuple[Record, str, Record]], shared: Mapping[str, Any]) -> str:
    statuses = dict.fromkeys(status for *_, record in entries for status in record.get("data", ()))
    facts = {"Shared": escape(_pairs(shared)), "Data": "".join(map(display.tag, statuses))}
    text = blocks.masthead("Index", count(len(entries), "design memo"), facts)
    # A table for each set of objectives, and one for the rows with no design.
    groups: dict[tuple[str, ...], list[str]] = {}
    for number, (row, filename, record) in enumerate(entries, 1):
        title = escape(record.get("title") or row.get("title") or f"Row {number}")
        link = title if record.get("failed") else f'<a href="{quote(filename)}">{title}</a>'
        cells = f"<td>{number}</td><td>{link}</td><td>{escape(_pairs(row))}</td>"
        if "objectives" in record:
            labels = dict(record["labels"])
            values = [show_number(record["objectives"][name]) for name in labels]
            cells += f"<td>{record['design']}</td>"
            cells += "".join(f"<td class='dfel-number'>{value}</td>" for value in values)
            cells += f"<td>{escape(record.get('headline', ''))}</td>"
        else:
            labels = {}
            cells += f"<td>{escape(record.get('obstacle', ''))}</td>"
        groups.setdefault(tuple(labels.values()), []).append(f"<tr>{cells}</tr>")
    for titles, lines in sorted(groups.items(), key=lambda group: not group[0]):
        heads = "".join(f"<th class='dfel-number'>{escape(title)}</th>" for title in titles)
        heads += "<th>Decision</th>" * bool(titles)
        text += blocks.heading("Recommended designs" if titles else "With no recommendation") + (
            "<div class='dfel-scroll'><table class='dfel-table'><thead><tr><th></th><th>Memo</th>"
            f"<th>Parameters</th><th>{'Design' if titles else 'Why'}</th>{heads}</tr></thead>"
            f"<tbody>{''.join(lines)}</tbody></table></div>"
        )
    return display.card(text, styled=False)


def _pairs(values: Mapping[str, Any]) -> str:
    shown = ((name, value) for name, value in values.items() if name not in ("title", "case"))
    return ", ".join(f"{name} {str(value).removesuffix('.0')}" for name, value in shown)
