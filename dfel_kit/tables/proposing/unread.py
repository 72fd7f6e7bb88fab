"""The columns that no role took: each is a doubt if it could change the answer, or else noted."""

from __future__ import annotations

from dfel_kit.tables.cells.lists import KnownNames, means_none
from dfel_kit.tables.choices import IGNORE, LEFT_OUT
from dfel_kit.tables.findings import NOT_READ, listed
from dfel_kit.tables.grids.sheet import column_letter
from dfel_kit.tables.mapping import Entry
from dfel_kit.tables.proposing import content
from dfel_kit.tables.proposing.columns import Roles
from dfel_kit.tables.proposing.grid import Grid
from dfel_kit.tables.proposing.headers import NAMING, own_name, weight
from dfel_kit.tables.proposing.names import Names, owners_in
from dfel_kit.tables.schema import ORDERS, TIMES
from dfel_kit.tables.words import about

RULES = ("apart", "together", "allowed_stations", "fixed_station", "rule")
_HARMLESS = ("derived", "cost", "period", "demand", "rate", "timestamp", "comment", "id")
_VAGUE = ("", "comment", "time")
_LINKS = (*ORDERS, "either_order", "route")


def unread_entry(roles: Roles, grid: Grid, index: int, names: Names, taken: list[str]) -> Entry:
    """`taken` are the headers under which other columns are carried along, and gains this one."""
    label, header = grid.label(index), roles.header(index)
    numbering = index == 0 and not grid.sheet.format and content.is_counter(grid.column(0))
    claimed = [
        column
        for column in roles.spec.roles
        if own_name(grid.headers[index], column)
        or (weight(header, column) and not grid.sheet.format)
    ]
    kept = label if label not in taken else f"{label} ({column_letter(index)})"
    # A saved case must not read what this reading passed over.
    if (numbering or claimed or index in roles.passed) and not kept.endswith(LEFT_OUT):
        kept += LEFT_OUT
    taken += [label]
    why = roles.passed.get(index, "it is no column of the table")
    judged = not (grid.sheet.format or numbering or index in roles.passed)
    if judged and roles.spec.name not in ("published", "provenance") and grid.filled(index):
        doubt, *options = _doubt(roles, grid, index, names) or [""]
        if doubt:
            fitting = (
                c.name for c in claimed if roles.fits(index, c) and c.name not in roles.barred
            )
            options = options or [name for name in fitting if name != roles.spec.predecessors][:1]
            remedy = roles.choices.offers(roles.name(index), *options, IGNORE)
            return Entry(index, label, "", "", "doubt", f"{NOT_READ}, but {doubt}.", remedy, kept)
    why = f"{NOT_READ}: {why}." if why and grid.filled(index) else ""
    return Entry(index, label, "", "", "noted", why, kept_as=kept)


def _doubt(roles: Roles, grid: Grid, index: int, names: Names) -> list[str]:
    """Why a column could change the answer, and then the roles that it could have."""
    spec, header, values = roles.spec, roles.header(index), content.amounts(grid, index)
    meaning, cells = header.meaning, grid.head.column(index)
    matters = about(meaning).get("matters")
    known = KnownNames(names.tasks.names, cells)
    found = content.mentions(cells, owners_in(roles, grid.head), known)
    if found.names_tasks and not _is_coincidence(found, meaning, bool(spec.predecessors)):
        if found.pairs and all(a == b or {(a, b), (b, a)} & names.arcs for a, b in found.pairs):
            if meaning not in RULES:
                return []  # it says again what is read
        elif not matters or meaning in ORDERS:
            whole = found.naming == found.cells and content.acyclic(found.pairs)
            orders = ORDERS if spec.predecessors and whole and not meaning else ()
            what = "stations" if spec.counts else "tasks"
            return [f"its cells name {what}, so it could be a rule", *orders]
    if matters and _could_matter(roles, index, values):
        return [f"it seems to give {matters}"]
    timed = meaning in TIMES or (index in roles.rivals and not meaning)
    if timed and any(values) and "time" in (column.name for column in spec.columns):
        return ["it could hold times too", "time"]
    if spec.counts and meaning == "sequence" and values != sorted(values):
        return ["it gives another order than the rows have"]
    if (header.known and (roles.plain or meaning not in _VAGUE)) or content.is_dated(grid, index):
        return []
    # Any figure about a station could bear on its rate. Of tasks, a rule holds for only some.
    sparse = spec.predecessors and len(values) < content.MOSTLY * len(cells)
    unknown = meaning not in _HARMLESS if spec.counts else sparse and not meaning
    if roles.plain and unknown and any(values):
        return ["it holds figures under a header that the kit does not know"]
    # In a case of several tables, it may be a column of this one under another header.
    named = (names.every.all_known(cell) for cell in cells if cell is not None)
    absent = [c for c in spec.columns if roles.wants(c.name) and not c.stands_for]
    if not roles.plain and meaning in _VAGUE and absent:
        numbers = len(values) == len(content.names_in(grid, index)) and any(values)
        if fitting := [c.name for c in absent if (c.numeric if numbers else c.refers)]:
            return [f"it could be the column {listed(fitting, ' or ', 3)}"] * (
                numbers or all(named)
            )
    return []


def _could_matter(roles: Roles, index: int, values: list[float]) -> bool:
    """Not where all cells are empty, or hold the value that changes nothing."""
    header, neutral = roles.header(index), about(roles.header(index).meaning).get("neutral", 0)
    texts = {name for name in content.names_in(roles.grid, index) if not means_none(name)}
    if neutral == "same":
        several = len({str(row[index]) for row in content.body(roles.grid)}) > 1
        makes = roles.spec.counts and header.meaning == "product"  # such as each machine's model
        several &= not (makes and len(texts) == len(content.body(roles.grid)) > 3)
        return several and (header.known or header.meaning in RULES)
    if header.meaning in RULES or header.meaning in _LINKS:
        return bool(texts) and (header.known or header.meaning in RULES)
    if not values:  # names under Operator are no count, while "yes" under Setup is a setup
        return bool(texts) and header.known and not neutral
    return set(values) not in ({neutral}, {100 * neutral})


def _is_coincidence(found: content.Mentions, meaning: str, of_tasks: bool) -> bool:
    """Counts look like tasks 1, 2 and 3, and grades like tasks A, B and C."""
    if meaning in ("", *RULES, *_LINKS, *NAMING[:4], "id"):
        return found.numbers and not of_tasks and meaning not in _LINKS
    return found.numbers or (found.cells == found.rows and any(a == b for a, b in found.pairs))
