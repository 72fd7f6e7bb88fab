"""Which kind of case some sheets are, when they do not say: the one whose mapping fits best."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from dfel_kit.tables.case_schema import Schema
from dfel_kit.tables.choices import IGNORE, Choices, Remedy
from dfel_kit.tables.faults import CaseError, Fault, quoted
from dfel_kit.tables.findings import BY_NAME, Finding, listed
from dfel_kit.tables.grids.sheet import Sheet
from dfel_kit.tables.proposing import content, likeness
from dfel_kit.tables.proposing.arcs import names_arcs
from dfel_kit.tables.proposing.columns import Roles
from dfel_kit.tables.proposing.sheets import Draft, chosen_as, draft, named, sheet_called
from dfel_kit.tables.schema import MACHINE, ORDERS

# These columns are the same for several kinds, or have everyday names, so they decide nothing.
_COMMON = {"description", "time_sd", "group", "machine_cost", "cv"}
_FATAL = 100
_HEAD_START = 1  # of the first kind, which is that of a table of tasks
_CLEAR_LEAD = 1  # and twice as much for any other kind


@dataclass(frozen=True)
class Fit:
    """One kind's best mapping of the sheets. `rivals` are sheets that would do as well."""

    schema: Schema[Any]
    tables: int  # how many sheets have the names of its tables; -1 if a needed one is missing
    score: float = -10 * _FATAL
    main: Draft | None = None
    rivals: tuple[Sheet, ...] = ()

    @property
    def viable(self) -> bool:
        return self.tables >= 0 and self.score > -_FATAL / 2


@dataclass(frozen=True)
class Verdict:
    """The kind, and the sheet of its main table. With a `refusal`, the sheets are no case."""

    schema: Schema[Any]
    plain: bool = True
    sheet: Sheet | None = None
    findings: tuple[Finding, ...] = ()
    refusal: Fault | None = None
    remedies: tuple[Remedy, ...] = ()
    seems: str = ""


def judge(schemas: Sequence[Schema[Any]], sheets: Sequence[Sheet], choices: Choices) -> Verdict:
    """Of kinds that fit equally well, the earlier wins."""
    fits = [_fit(schema, sheets, choices, schema is schemas[0]) for schema in schemas]
    best, *others = sorted(fits, key=lambda fit: (fit.tables, fit.score), reverse=True)
    if best.main is None:
        return Verdict(best.schema)
    roles = best.main.roles
    source, verdict = roles.grid.source, Verdict(best.schema, sheet=roles.grid.sheet)
    if best.rivals:
        names = [sheet.name for sheet in sheets if sheet in (verdict.sheet, *best.rivals)]
        message = f"the sheets {listed(map(quoted, names))} could each be the table. Choose one."
        remedies = tuple(Remedy("sheet", name) for name in names)
        return replace(verdict, refusal=Fault(source, message), remedies=remedies)
    if not best.tables and (other := likeness.other_table(roles, best.viable)):
        return replace(verdict, refusal=Fault(source, other))
    # The kinds that read tasks read them alike, so they are no rivals of each other.
    rivals = (
        f for f in others if f.viable and f.main and f.main.roles.spec.counts != roles.spec.counts
    )
    rival = next(rivals, None) if best.viable else None
    remedies = (Remedy("kind", rival.schema.kind),) if rival else ()
    why, is_first = f"was taken for the kind {best.schema.kind}", best.schema is schemas[0]
    finding = Finding(
        source, "", "", "noted", f"{why}.", "", choices.offer(*remedies) if rival else ""
    )
    if rival and rival.main and best.score - rival.score < _CLEAR_LEAD * (2 - is_first):
        ours, theirs = roles.entries.keys(), rival.main.roles.entries.keys()
        same = rival.main.roles.grid is roles.grid
        columns = roles.labels(sorted((ours ^ theirs if same else ()) or ours))
        why += f", but by {columns} its rows could be tasks or stations."
        finding = replace(finding, fate="guess", why=why, table=roles.spec.name)
    findings = (finding,) * (finding.fate == "guess" or not is_first)
    return replace(verdict, findings=findings, remedies=remedies, seems=likeness.seems(roles))


def _fit(schema: Schema[Any], sheets: Sequence[Sheet], choices: Choices, is_first: bool) -> Fit:
    present = [s.name for s in schema.tables if len(sheets) > 1 and named(s.name, sheets)]
    tables = len(set(present) - {"precedence"})
    if any(s.required and s.name not in (*present, schema.main_table) for s in schema.tables):
        return Fit(schema, -1)
    tables *= tables > 1
    if not (name := schema.main_table):
        return Fit(schema, tables)
    spec = next(spec for spec in schema.tables if spec.name == name)
    candidates = [sheet for sheet in sheets if not chosen_as(IGNORE, sheet, choices)]
    candidates = (
        ([sheet_called(choices.sheet, sheets)] if choices.sheet is not None else [])
        or [sheet for sheet in candidates if chosen_as(name, sheet, choices)]
        or named(name, candidates)[:1]
        or [sheet for sheet in candidates if not names_arcs(sheet.name)]
        or candidates
    )
    drafts, errors = [], []
    for sheet in candidates:
        try:
            drafts.append(draft(sheet, spec, choices, True, sheets))
        except CaseError as error:
            errors.append(error)
    if errors and not any(each.roles.grid.rows for each in drafts):
        raise errors[0]
    if not drafts:
        return Fit(schema, tables)
    scores = {each: _score(each) + _HEAD_START * is_first for each in drafts}

    def standing(each: Draft) -> tuple[bool, bool, bool]:
        entries = each.roles.entries.values()
        sure = not any(e.fate == "guess" and spec.column(e.role).required for e in entries)
        return scores[each] > -_FATAL / 2, sure, any(entry.role in ORDERS for entry in entries)

    best = max(drafts, key=lambda each: (standing(each), scores[each]))
    equals = (each for each in drafts if standing(each) == standing(best) and standing(each)[0])
    rivals = tuple(each.roles.grid.sheet for each in equals if each is not best)
    return Fit(schema, tables, scores[best], best, rivals)


def _score(found: Draft) -> float:
    """The evidence of all its roles, less what rules the kind out."""
    roles = found.roles
    weights = {role: weight for role, weight in roles.weights.items() if role not in _COMMON}
    station = roles.index("station") if roles.spec.predecessors else None
    if station is not None and content.variety(roles.grid, station) == 1:
        # With a station for each row, whichever stands first is what the rows are.
        key = roles.index(roles.spec.predecessors)
        weights["station"] = -2 if key is None or station < key else 0
    misfits = found.lacks + (not roles.grid.rows) + _has_wrong_rows(roles)
    unused = len(set(roles.choices.pairs) - roles.used)
    return sum(weights.values()) - _FATAL * misfits - 10 * unused


def _has_wrong_rows(roles: Roles) -> bool:
    """Tasks and stations stand once each, while routings have several rows for several parts."""
    key = roles.index(roles.spec.key[0])
    if key is None:
        return False
    if len(roles.spec.key) > 1:
        exact = all(e.why == BY_NAME for e in roles.entries.values() if e.role in roles.spec.key)
        names = content.names_in(roles.grid, key)
        return not exact and not 1 < len(set(names)) < len(names)
    several = any(roles.index(role) is not None for role in (MACHINE.name, *ORDERS))
    return not several and content.variety(roles.grid, key) < content.MOSTLY
