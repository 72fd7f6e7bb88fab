"""From sheets to a mapping: the kind, and a role, a unit and the evidence for each column."""

from __future__ import annotations

import collections.abc as abc
from collections.abc import Callable, Sequence
from typing import Any

from dfel_kit.tables.case_schema import Schema
from dfel_kit.tables.choices import IGNORE, Choices, Pair
from dfel_kit.tables.faults import CaseError, Fault, Faults, quoted, refusal, suggest
from dfel_kit.tables.findings import GUIDE, NOTES
from dfel_kit.tables.grids.sheet import Sheet, squeezed
from dfel_kit.tables.mapping import Mapping
from dfel_kit.tables.proposing import kinds, likeness, stated
from dfel_kit.tables.proposing.arcs import names_arcs
from dfel_kit.tables.proposing.blocks import block_of, findings_of, note_no_order, sifted
from dfel_kit.tables.proposing.leftovers import Leftovers, readable
from dfel_kit.tables.proposing.measures import marks_of
from dfel_kit.tables.proposing.names import Names, Sifted
from dfel_kit.tables.proposing.sheets import Draft, Locator
from dfel_kit.tables.schema import ORDERS

#: Each kind, by its name. The first is that of a table of tasks.
Kinds = abc.Mapping[str, Callable[[], Schema[Any]]]
_EXPORTED = ("front", "shopfloor", "allplans", "run")  # what a saved result adds to its case


def propose(known: Kinds, sheets: Sequence[Sheet], choices: Choices) -> Mapping:
    """Raises a CaseError only if no mapping can be drafted at all, as for a damaged file."""
    settings = stated.settings_draft(sheets)
    if settings and settings.roles.faults:
        raise CaseError(settings.roles.faults)
    ours = any(sheet.name == GUIDE for sheet in sheets)
    left = [s for s in sheets if not settings or s is not settings.roles.grid.sheet]
    left = [s for s in left if s.name not in (GUIDE, NOTES)]
    left = [s for s in left if not (ours and squeezed(s.name) in _EXPORTED)]
    rows = stated.rows_of(settings.roles, settings.roles.grid) if settings else ()
    said = next((row for row in rows if squeezed(row.name) == "kind"), None)
    if choices.kind is not None:
        known = _only(known, choices.kind, "kind")
    elif said:
        known = _only(known, str(said.cell or ""), f"{said.place}, value")
    schemas = [schema() for schema in known.values()]
    if said:
        return _mapping(kinds.Verdict(schemas[0], plain=False), sheets, left, settings, choices)
    if len(left) == 1 and likeness.is_front(left[0], schemas):
        return Mapping(schemas[0].kind, faults=(Fault(left[0].source, likeness.FRONT),))
    return _mapping(kinds.judge(schemas, left, choices), sheets, left, settings, choices)


def _only(known: Kinds, name: str, place: str) -> Kinds:
    if found := {kind: each for kind, each in known.items() if squeezed(kind) == squeezed(name)}:
        return found
    raise refusal(place, f"{quoted(name)} is no kind of case. {suggest(name, known)}")


def _mapping(
    verdict: kinds.Verdict,
    sheets: Sequence[Sheet],
    left: Sequence[Sheet],
    settings: Draft | None,
    choices: Choices,
) -> Mapping:
    schema, faults = verdict.schema, Faults()
    faults.findings += verdict.findings
    locator = Locator(left, choices, faults, verdict.plain)
    locator.claim(schema.specs, schema.main_table, verdict.sheet)
    drafts = [*locator.drafts.values(), *([settings] if settings else [])]
    asides = [sheet for each in drafts for sheet in each.asides]
    tables = [sifted(each.roles, asides, faults) for each in drafts]
    names, marks = Names(tables), marks_of(tables)
    given = stated.settings_of(*tables[-1], schema.settings, marks[-1]) if settings else []
    others = readable([*locator.left, *asides], faults)
    tasks = names.main if names.main and verdict.plain and names.main[0].spec.predecessors else None
    if tasks and "cycle_time" in schema.settings.model_fields and not tasks[0].faults:
        stands = any(row.name == "cycle_time" for row in given)
        given += [] if stands else stated.takt(*tasks, others, faults)
    blocks = [
        block_of(roles, grid, sheets.index(grid.sheet), names, mark, faults)
        for (roles, grid), mark in zip(tables, marks, strict=True)
    ][: len(locator.drafts)]
    faults.found += [fault for roles, _ in tables for fault in roles.faults]
    lacking = [spec for spec in schema.tables if spec.name not in locator.drafts]
    leftovers = Leftovers(names, schema, lacking, choices, faults)
    if not any(roles.faults for roles, _ in tables):
        for sheet in sorted(readable(others, faults), key=lambda each: not names_arcs(each.name)):
            if likeness.is_front(sheet, [schema]):
                faults.note(sheet.source, "is not read: it is a front that the kit saved.", "")
            else:
                leftovers.account_for(sheet)
        used = locator.used.union(leftovers.used, *(roles.used for roles, _ in tables))
    else:  # the sheets that are left have not been looked at
        used = {pair for sheet in (*left, *asides) for pair in choices.about(sheet.name)}
        used = used.union(*(roles.used for roles, _ in tables))
    if tasks and not leftovers.arcs and "precedence" not in locator.drafts:
        note_no_order(*tasks, faults)
    _check_choices(schema, choices, used, [*sheets, *asides], tables, faults)
    for (roles, _), block in zip(tables, blocks, strict=False):
        faults.findings += findings_of(roles, block)
    remedies = [*(r for roles, _ in tables for r in roles.remedies), *locator.remedies]
    remedies += leftovers.remedies
    if verdict.refusal or len(remedies) < 2:  # another sheet or kind takes the place of any other
        remedies = [(*(() if verdict.refusal else sum(remedies, ())), *verdict.remedies)]
    return Mapping(
        schema.kind,
        verdict.plain,
        tuple(blocks),
        tuple(leftovers.arcs),
        tuple(given),
        tuple(faults.findings),
        (verdict.refusal,) if verdict.refusal else tuple(faults.found),
        tuple(remedies),
        verdict.seems,
    )


def _check_choices(
    schema: Schema[Any],
    choices: Choices,
    used: set[Pair],
    sheets: Sequence[Sheet],
    tables: Sequence[Sifted],
    faults: Faults,
) -> None:
    roles = ["task", *ORDERS, IGNORE]
    roles += [n for spec in schema.specs for n in (spec.name, *(c.name for c in spec.columns))]
    seen = [grid.label(index) for _, grid in tables for index in grid.used]
    seen += [sheet.name for sheet in sheets]
    for role, name in (pair for pair in choices.pairs if pair not in used):
        if name in seen or not name:
            message = f"{quoted(name)} cannot be read as {quoted(role)}."
            remedy = suggest(role, dict.fromkeys(each for each in roles if each != role))
        else:
            message, remedy = f"there is no column or sheet {quoted(name)}.", suggest(name, seen)
        faults.add(f"columns, {role}", f"{message} {remedy}")
