"""Cases, designs and results as HTML that suits a light or a dark page, and their views."""

from __future__ import annotations

import html
import numbers
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from dfel_kit.core.objective import show_number
from dfel_kit.core.wording import count, for_people

if TYPE_CHECKING:
    import pandas as pd

    from dfel_kit.core.case import Case
    from dfel_kit.core.design import Design
    from dfel_kit.core.result import Result

CSS = """
.dfel-card{font-size:13px;line-height:1.45}
.dfel-card p{margin:4px 0}
.dfel-card .dfel-title{font-size:15px;font-weight:600}
.dfel-card .dfel-short{white-space:nowrap}
.dfel-card .dfel-muted{opacity:.72}
.dfel-card .dfel-tag{display:inline-block;padding:0 7px;margin-right:5px;border-radius:9px;
 font-size:11px;font-weight:600;white-space:nowrap;background:rgba(128,128,128,.2)}
.dfel-card .dfel-published,.dfel-card .dfel-proven{background:rgba(0,158,115,.25)}
.dfel-card .dfel-assumed,.dfel-card .dfel-guess,.dfel-card .dfel-doubt{
 background:rgba(230,159,0,.3)}
.dfel-card .dfel-synthetic{background:rgba(204,121,167,.35)}
.dfel-card .dfel-changed{background:rgba(86,180,233,.32)}
.dfel-card .dfel-tiles{display:flex;flex-wrap:wrap;gap:6px;margin:6px 0}
.dfel-card .dfel-tile{padding:4px 11px;border-radius:6px;background:rgba(128,128,128,.11);
 font-size:11px}
.dfel-card .dfel-tile b{display:block;font-size:16px}
.dfel-card .dfel-scroll{max-height:380px;overflow:auto}
.dfel-card table.dfel-table{border-collapse:collapse;margin:4px 0;font-size:12px;table-layout:auto;
 color:inherit}
.dfel-card .dfel-table th,.dfel-card .dfel-table td{padding:3px 8px;text-align:left;
 max-width:520px;vertical-align:top;border-bottom:1px solid rgba(128,128,128,.22)}
.dfel-card .dfel-table .dfel-number{text-align:right;font-variant-numeric:tabular-nums}
"""
_ROWS_SHOWN = 400


def escape(text: object) -> str:
    return html.escape(str(text))


def card(body: str, *, styled: bool = True) -> str:
    """The two `ignore` classes keep Jupyter from typesetting what stands between dollar signs."""
    style = f"<style>{CSS}</style>" if styled else ""
    return f'{style}<div class="dfel-card tex2jax_ignore mathjax_ignore">{body}</div>'


def tag(status: str) -> str:
    return f'<span class="dfel-tag dfel-{escape(status)}">{escape(status)}</span>'


def rows_html(headers: Sequence[object], rows: Sequence[Sequence[Any]]) -> str:
    def is_number(value: Any) -> bool:
        return isinstance(value, numbers.Real) and not isinstance(value, bool)

    def text(value: Any) -> str:
        if value is None or (is_number(value) and value != value):
            return ""
        if is_number(value):
            return show_number(value)
        return (
            f"<span class='dfel-short'>{escape(value)}</span>"
            if len(str(value)) < 25
            else escape(value)
        )

    shown = rows[:_ROWS_SHOWN]
    aligns = [
        ' class="dfel-number"'
        if any(is_number(row[i]) and row[i] == row[i] for row in shown)
        else ""
        for i in range(len(headers))
    ]
    head = "".join(
        f"<th{a}>{escape(header)}</th>" for a, header in zip(aligns, headers, strict=True)
    )
    body = "".join(
        "<tr>"
        + "".join(f"<td{a}>{text(v)}</td>" for a, v in zip(aligns, row, strict=True))
        + "</tr>"
        for row in shown
    )
    more = len(rows) - len(shown)
    return (
        f'<div class="dfel-scroll"><table class="dfel-table"><thead><tr>{head}</tr></thead>'
        f"<tbody>{body}</tbody></table></div>"
    ) + (f'<p class="dfel-muted">and {count(more, "more row")}</p>' if more else "")


def table_html(frame: pd.DataFrame) -> str:
    """A named index is shown as a column."""
    frame = for_people(frame)
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return rows_html([str(name).replace("_", " ") for name in frame.columns], cells)


def provenance_html(case: Case[Any]) -> str:
    return "".join(f"<p>{tag(status)}{escape(note)}</p>" for status, note in case.provenance)


def open_html(case: Case[Any]) -> str:
    """The guesses and the doubts."""
    return "".join(f"<p>{tag(f.fate)}{escape(f)}</p>" for f in case.findings if f.is_open)


def heading(case: Case[Any], after: str) -> str:
    tags = "".join(map(tag, case.statuses))
    data = f' <span class="dfel-muted">&nbsp;data:</span> {tags}' if tags else ""
    title = f'<span class="dfel-title">{escape(case.title)}</span>'
    return f'<p>{title}{data}</p><p class="dfel-muted">{escape(after)}</p>'


def tiles(pairs: Iterable[tuple[str, str]]) -> str:
    parts = (f'<div class="dfel-tile">{escape(k)}<b>{escape(v)}</b></div>' for k, v in pairs)
    return f'<div class="dfel-tiles">{"".join(parts)}</div>'


def objective_tiles(design: Design) -> str:
    return tiles((o.label, o.show(design.objectives[o.name])) for o in design.case.objectives)


def case_html(case: Case[Any]) -> str:
    about = " · ".join(filter(None, (case.model.title, case.settings.source)))
    sizes = [(n, f"{len(t):,}") for n, t in case.typed.items() if t and n != "provenance"]
    settings = rows_html(*case.grids()["settings"])
    more = f"<details><summary>Settings</summary>{settings}</details>"
    return card(
        heading(case, about) + open_html(case) + tiles(sizes) + provenance_html(case) + more
    )


def design_html(design: Design) -> str:
    if design.violations:
        rules = "".join(f"<li>{escape(violation)}</li>" for violation in design.violations)
        return card(f"{heading(design.case, 'This plan is not feasible.')}<ul>{rules}</ul>")
    top = heading(design.case, design.explain()) + open_html(design.case) + objective_tiles(design)
    return card(top + table_html(design.table))


def result_html(result: Result) -> str:
    unsure = result.case.doubts + result.case.guesses
    notes = "".join(f"<p>{escape(note)}</p>" for note in result.notes if note not in unsure)
    notes = open_html(result.case) + notes
    table = table_html(result.table) if result.designs else ""
    return card(heading(result.case, result.summary) + notes + table)
