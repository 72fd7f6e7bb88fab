"""The sheets and cells that no table took: each is precedence, a doubt, or noted."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from dfel_kit.tables.case_schema import Schema
from dfel_kit.tables.cells.names import read_text
from dfel_kit.tables.choices import IGNORE, Choices, Pair, Remedy
from dfel_kit.tables.faults import CaseError, Faults, quoted
from dfel_kit.tables.findings import NOT_READ, Finding, listed
from dfel_kit.tables.grids.sheet import Sheet
from dfel_kit.tables.grids.views import evident_delimiter, filled_rows
from dfel_kit.tables.mapping import Arc
from dfel_kit.tables.proposing.arcs import Arcs, find_arcs, names_any, names_arcs
from dfel_kit.tables.proposing.content import acyclic
from dfel_kit.tables.proposing.headers import parse
from dfel_kit.tables.proposing.names import Names
from dfel_kit.tables.proposing.sheets import chosen_as, draft
from dfel_kit.tables.proposing.unread import RULES
from dfel_kit.tables.schema import ORDERS, TableSpec
from dfel_kit.tables.settings import DESCRIPTIONS
from dfel_kit.tables.words import about, gist, mentions


def readable(sheets: Sequence[Sheet], faults: Faults) -> list[Sheet]:
    """A damaged file beside a case is noted, unless its name says that it is part of the case."""
    kept = []
    for sheet in (sheet for sheet in sheets if not sheet.format):
        try:
            kept += [sheet] * len(filled_rows(sheet, evident_delimiter(sheet), 1))
        except CaseError as error:
            if names_arcs(sheet.name):
                raise
            faults.note(sheet.source, f"{NOT_READ}, as it {error.faults[0].message}", "")
    return kept


class Leftovers:
    """`lacking` are the kind's tables that no sheet holds."""

    def __init__(
        self,
        names: Names,
        schema: Schema[Any],
        lacking: Sequence[TableSpec],
        choices: Choices,
        faults: Faults,
    ) -> None:
        self._names, self._lacking, self._choices, self._faults = names, lacking, choices, faults
        pairs = (
            sum(c.required for c in spec.columns)
            for spec in schema.specs
            if spec.name == "precedence"
        )
        self._settings = set(schema.settings.model_fields) - DESCRIPTIONS
        self._takes_arcs = next(pairs, 0) == 2
        self.arcs: list[Arc] = []
        self.used: set[Pair] = set()
        self.remedies: list[tuple[Remedy, ...]] = []

    def account_for(self, sheet: Sheet) -> None:
        names, choices, faults = self._names, self._choices, self._faults
        chosen = chosen_as("precedence", sheet, choices) if self._takes_arcs else set()
        self.used |= chosen | (ignored := chosen_as(IGNORE, sheet, choices))
        if ignored:
            return faults.note(sheet.source, "was left out, as you chose.", "")
        if choices.sheet and names.main and self._holds(sheet, names.main[0].spec):
            return faults.note(sheet.source, f"{NOT_READ}: you chose another sheet.", "")
        head = filled_rows(sheet, evident_delimiter(sheet), 4)
        texts = [sheet.name, *(str(c) for _, row in head[:1] for c in row if c is not None)]
        is_rule = any(parse(text).meaning in RULES for text in texts)
        is_result = mentions(sheet.name, "results")
        arcs = find_arcs(sheet, names.tasks) if self._takes_arcs else None
        if arcs and (chosen or not (is_rule or is_result)) and self._take(sheet, arcs, chosen):
            return None
        named = names_any(sheet, names.every)
        meant = names_arcs(sheet.name) and (named or set(gist(sheet.name).meanings) & set(ORDERS))
        if chosen or (self._takes_arcs and meant and len(head) > 1 and not arcs):
            example = (
                f", with tasks such as {quoted(names.tasks.names[0])}" if names.tasks.names else ""
            )
            message = f"is no table of precedence. Give it the columns before and after{example}."
            self.remedies.append((Remedy(IGNORE, sheet.name),))
            return faults.add(sheet.source, message)
        title = parse(sheet.name)
        matters = title.known and len(head) > 1 and about(title.meaning).get("matters")
        matters = matters or self._setting_in(sheet)
        tables = [spec.name for spec in self._lacking if len(head) > 1 and self._holds(sheet, spec)]
        if (arcs or named or matters or tables) and not is_result:
            usable = arcs and not is_rule and acyclic([pair[1:] for pair in arcs.pairs])
            roles = ["precedence"] if usable else [n for n in tables if n != "precedence"][:1]
            why = f"it seems to give {matters}" if matters else "it could be a table of the case"
            why = f"it names {quoted(named)}, so it could hold a rule" if named else why
            remedy = choices.offers(sheet.name, *roles, IGNORE)
            return faults.doubt(sheet.source, "", f"{NOT_READ}, but {why}.", "", remedy)
        cells = [quoted(read_text(cell)) for _, row in head for cell in row if cell is not None]
        return faults.note(sheet.source, f"{NOT_READ}. It begins {listed(cells[:4])}.", "")

    def _setting_in(self, sheet: Sheet) -> str:
        """The first setting that stands beside a value, below the row of headers."""
        for _, row in filled_rows(sheet, evident_delimiter(sheet), 2 * len(self._settings) + 9)[1:]:
            texts = [text for cell in row if cell is not None and (text := read_text(cell))]
            if len(texts) > 1 and (found := self._settings.intersection(texts)):
                return f"the setting {min(found)}, which belongs in a sheet named settings"
        return ""

    def _holds(self, sheet: Sheet, spec: TableSpec) -> bool:
        try:
            found = draft(sheet, spec, Choices(), False)
        except CaseError:
            return False
        sure = [entry for entry in found.roles.entries.values() if entry.fate == "read"]
        return not found.lacks and len(sure) >= min(2, len(spec.columns))

    def _take(self, sheet: Sheet, arcs: Arcs, chosen: set[Pair]) -> bool:
        """Pairs of tasks could also be tasks that go together. Those are few, and in any order."""
        tasks, pairs = self._names.tasks, {pair[1:] for pair in arcs.pairs}
        held = self._names.arcs | {(arc.before, arc.after) for arc in self.arcs}
        if held and pairs <= held:
            self._faults.note(sheet.source, "repeats precedence that was read already.", "")
            return True
        named = names_arcs(sheet.name)
        inside = all(name in tasks.row for pair in pairs for name in pair)
        spanning = arcs.forward and inside and len(pairs) >= 0.7 * (len(tasks.names) - 1)
        if not chosen and (held or not (named or arcs.named or spanning)):
            return False
        self.arcs += [Arc(sheet.source, *pair) for pair in arcs.pairs]
        finding = Finding(sheet.source, "", arcs.how, "read", "by its headers", "precedence")
        if not chosen and (arcs.unsure or not (arcs.named or (named and not arcs.turned))):
            why = f"was taken for {arcs.how}, by its cells alone."
            remedy = self._choices.offers(sheet.name, IGNORE)
            finding = Finding(sheet.source, "", arcs.how, "guess", why, "precedence", remedy)
        self._faults.findings.append(finding)
        return True
