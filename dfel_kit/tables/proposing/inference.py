"""The roles that take more than a header: what names the rows, their order, and their time."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import groupby

from dfel_kit.tables.cells.numbers import is_number
from dfel_kit.tables.cells.units import time_unit
from dfel_kit.tables.choices import Choices
from dfel_kit.tables.faults import quoted
from dfel_kit.tables.grids.sheet import slug
from dfel_kit.tables.mapping import Entry
from dfel_kit.tables.proposing import content
from dfel_kit.tables.proposing.columns import Claim, Roles
from dfel_kit.tables.proposing.grid import Grid
from dfel_kit.tables.proposing.headers import NAMING
from dfel_kit.tables.schema import MACHINE, ORDERS, TIMES, Column, TableSpec
from dfel_kit.tables.words import mentions

_MAX_KEYS = 8
_FRACTION = re.compile(r"\d+[.,]\d+")
_PLACES = ("station", "process", "operation")


def find_roles(
    grid: Grid,
    spec: TableSpec,
    choices: Choices,
    plain: bool,
    elsewhere: Collection[str] | None = None,
) -> Roles:
    """`elsewhere` has the names on another sheet that holds precedence, if there is one."""
    roles = Roles(grid, spec, choices, plain)
    infers = not grid.sheet.format and bool(content.body(grid))
    special = {MACHINE.name}
    candidates: list[int] = []
    if infers and spec.predecessors:
        _task(roles, spec.column(spec.predecessors), elsewhere or ())
        _orders(roles, by_cells=elsewhere is None)
        special |= set(ORDERS)
    elif infers and spec.counts:
        _station(roles, spec.column(spec.key[0]))
    if infers and any(column.name == "time" for column in spec.columns):
        candidates = _time(roles, spec.column("time"))
        special.add("time")
    for column in sorted(roles.columns, key=lambda column: not column.required):
        if column.name not in special and not _is_needless(roles, column):
            roles.take_best(column)
    if infers and plain and any(column.name == "description" for column in spec.columns):
        _description(roles)
    roles.report_missing(candidates)
    return roles


def _is_needless(roles: Roles, column: Column) -> bool:
    """A rate beside a full column of times, or a loss of speed that the times hold already."""
    time = roles.index("time")
    if time is None or roles.grid.sheet.format:
        return False
    full = all(cells[time] is not None for cells in content.body(roles.grid))
    return (column.stands_for == "time" and full) or column.not_with in roles.header(time).meanings


def _unknown(roles: Roles, *meanings: str) -> list[int]:
    """Free columns under a header that means nothing. A first one may just number the rows."""
    free = roles.free("", *meanings)
    return [i for i in free if i or not content.is_counter(roles.grid.head.column(0))]


def _task(roles: Roles, column: Column, elsewhere: Collection[str]) -> None:
    """A table often has a number and a name for each task. Its precedence uses one of them."""
    grid, claims = roles.grid, {claim.index: claim for claim in roles.claims(column)}
    if not roles.wants(column.name) or (not roles.plain and any(c.own for c in claims.values())):
        return roles.take_best(column)
    orders = [i for i, entry in roles.entries.items() if entry.role in ORDERS]
    orders = orders or roles.free(*ORDERS, "either_order") or _unknown(roles)
    # A row number that pandas wrote is the last resort.
    unknown = sorted(
        roles.free("", "sequence"),
        key=lambda i: bool(grid.header_row) and slug(grid.headers[i])[:7] in ("", "unnamed"),
    )
    candidates = [i for i in (*claims, *unknown) if content.names_in(grid, i)][:_MAX_KEYS]
    most = max((len(content.names_in(grid, index)) for index in candidates), default=0)

    def fit(index: int) -> tuple[object, ...]:
        names, claim = content.names_in(grid, index), claims.get(index, Claim(index))
        found = (content.mentions_in(grid, order, index) for order in orders if order != index)
        used = sum(f.naming - sum(a == b for a, b in f.pairs) for f in found if f.names_tasks)
        used += 2 * sum(name in elsewhere for name in names) > len(names)
        numbers = all(map(is_number, names)) and not content.is_counter(names)
        measured = not claim.known and (numbers if claims else any(map(_FRACTION.match, names)))
        worded = roles.header(index).meaning in ("name", "description")
        full, distinct = len(names) >= content.MOSTLY * most, len(set(names)) == len(names)
        early = -index if claim.known else 0
        return full, used, not measured, distinct, claim.known, not worded, claim.own, early

    if candidates:
        key = max(candidates, key=fit) if len(candidates) > 1 else candidates[0]
        roles.read(claims.get(key, Claim(key)), column.name)
        known = (claim.weight for claim in claims.values() if claim.known)
        roles.weights[column.name] = max(known, default=roles.weights[column.name])


def _orders(roles: Roles, by_cells: bool) -> None:
    """Lists of an order add up, so several columns may have one role."""
    grid, key = roles.grid, roles.index(roles.spec.predecessors)
    for role in filter(roles.wants, ORDERS):
        claims = roles.claims(roles.spec.column(role))
        for claim in claims:
            if key is None or claim.own:
                roles.read(claim, role)
                continue
            found, label = content.mentions_in(grid, claim.index, key), grid.label(claim.index)
            twins = (
                c for c in claims if c != claim and content.fill_alike(grid, c.index, claim.index)
            )
            if found.cells and not found.naming and any(twins) and len(claims) > 1:
                roles.passed[claim.index] = "it says the same order in other words"
            elif claim.known or found.names_tasks:
                roles.read(claim, role)
                against = len(found.pairs) > 1 and found.direction not in ("", role)
                if against and mentions(label, "vague"):
                    where = "later" if role == "predecessors" else "earlier"
                    message = f"{quoted(label)} sounds like {role}, but names only {where} rows."
                    options = ((each, claim.index) for each in (found.direction, role))
                    roles.fault(f"{message} Say which it is.", options)
    if key is not None and by_cells and all(map(roles.wants, ORDERS)):
        _orders_by_cells(roles, key)
    for index in roles.free("") if key is not None else ():
        before = roles.entries.get(index - 1)  # in CSV without quotes, a list runs on
        if before and before.role in ORDERS and not grid.headers[index] and key is not None:
            found = content.mentions_in(grid, index, key)
            if 2 * found.naming >= found.cells:
                why = f"it goes on from {quoted(before.header)}"
                roles.entries[index] = Entry(index, grid.label(index), before.role, why=why)


def _orders_by_cells(roles: Roles, key: int) -> None:
    candidates = _unknown(roles, "either_order", "before", "task", "operation")
    found = {index: content.mentions_in(roles.grid, index, key) for index in candidates}
    # P1, P2 and P3 are one list.
    stems = {index: roles.grid.headers[index].rstrip("0123456789") or index for index in found}
    lists = {stems[index]: each.order for index, each in found.items() if each.order}
    if len(lists) == 1 or sorted(lists.values()) == list(ORDERS):
        for index in (i for i in found if stems[i] in lists and found[i].names_tasks):
            role = found[index].order or lists[stems[index]]
            roles.read(Claim(index), role)
            roles.weights[role] = 3


def _station(roles: Roles, column: Column) -> None:
    """What names the stations. Where that repeats beside machines, each row is one machine."""
    grid = roles.grid
    claims = {c.index: c for c in roles.claims(column) if content.names_in(grid, c.index)}
    if roles.wants(column.name):
        unknown = roles.free("", "sequence", *["parameter"] * grid.view.turned)
        named = [i for i in unknown if not content.could_be_times(grid, i) or i == grid.used[0]]

        def fit(index: int) -> tuple[object, ...]:
            names, claim = content.names_in(grid, index), claims.get(index, Claim(index))
            full = len(names) >= content.MOSTLY * len(content.body(grid))
            distinct, worded = len(set(names)) == len(names), not all(map(is_number, names))
            return full, claim.known, claim.weight, distinct, worded

        if (key := max([*claims, *named], key=fit, default=None)) is None:
            return
        places = [i for i in claims if roles.header(i).meaning in (*_PLACES, "task")]
        if places and all(content.variety(grid, i) < 1 for i in places):
            for group in sorted(places, key=fit, reverse=True):
                if roles.header(group).meaning != "task" and _machines(
                    roles, claims[group], column
                ):
                    return
        if content.variety(grid, key) < 1 and roles.header(key).meaning != "station":
            key = next((i for i in claims if content.variety(grid, i) == 1), key)
        roles.read(claims.get(key, Claim(key)), column.name)
    elif (key := roles.index(column.name)) is not None and content.variety(grid, key) < 1:
        _machines(roles, Claim(key), column)


def _machines(roles: Roles, group: Claim, column: Column) -> bool:
    """Whether a column tells apart the rows of each station in `group`. If so, both are read."""
    rows, names = content.body(roles.grid), content.names_in(roles.grid, group.index)
    runs = len(list(groupby(names))) == len(set(names))
    evident = roles.header(group.index).meaning == "station" or group.index in roles.entries
    for index in roles.free("machine") if runs or evident else ():
        if len({(str(row[group.index]), str(row[index])) for row in rows}) == len(rows):
            if group.index not in roles.entries:
                guess = "rows with one name were taken for machines side by side"
                roles.read(group, column.name, "" if runs and evident else guess, [index])
            why = "rows of one station are machines side by side"
            roles.entries[index] = Entry(index, roles.grid.label(index), MACHINE.name, why=why)
            return True
    return False


def _time(roles: Roles, column: Column) -> list[int]:
    """Returns the columns that could be the time, if none is taken for it."""
    grid, claims = roles.grid, roles.claims(column)
    if not roles.wants(column.name):
        roles.passed |= dict.fromkeys(roles.free(*TIMES), "you chose another time")
        return []
    claims.sort(key=lambda claim: not content.amounts(grid, claim.index))
    if len(claims) > 1 and roles.spec.predecessors:  # one cycle time for all tasks is their takt
        claims = [c for c in claims if not is_takt(roles, c.index)] or claims
    numbers = [i for i in roles.free("", "cycle") if content.could_be_times(grid, i)]
    likely = [c for c in claims if content.could_be_times(grid, c.index)]
    rates = [c for o in roles.columns if o.stands_for == column.name for c in roles.claims(o)]
    if rates and not any(c.known for c in claims) and (rates[0].known or not likely):
        return []
    claims = [c for c in claims if c.known] or (likely and [*likely, *map(Claim, numbers)])
    if not claims:
        key = roles.index(roles.spec.predecessors or roles.spec.key[0])
        # Several unknown figures about tasks are most likely times, but those about stations not.
        anchored = roles.spec.predecessors and max(roles.weights.values(), default=0) >= 2
        lone = len(numbers) == 1 and (roles.spec.predecessors or len(grid.used) < 4)
        fits = (
            column.required and (roles.spec.predecessors or roles.spec.counts) and key is not None
        )
        if not fits or not numbers or not (anchored or lone):
            return numbers if column.required else []
        claims = [Claim(index) for index in numbers]
    _one_time(roles, column, claims)
    return []


def _one_time(roles: Roles, column: Column, claims: list[Claim]) -> None:
    grid, best = roles.grid, claims[0]
    equals = {claim.index: claim for claim in claims if claim.rank == best.rank}
    units = {index: "".join(roles.header(index).units[:1]) for index in equals}
    if len(equals) > 1 and (finest := content.finest_of_same_times(grid, units)) is not None:
        best = equals.pop(finest)
        roles.passed |= dict.fromkeys(equals, "it holds the same times in another unit")
        equals = {}
    left = best.index - 1
    if left in roles.free() and [time_unit(h) for h in grid.headers[left:][:2]] == ["min", "s"]:
        message = f"{roles.labels([left, best.index])} could be two parts of one time."
        roles.fault(f"{message} Add them up in one column.")
    rivals = [index for index in equals if index != best.index]
    roles.read_one_of(best, column, rivals)
    if rivals and not best.own:  # times of several variants, or the parts of one time
        return
    lesser = [c.index for c in claims if c.index in roles.free()]
    contested = [i for i in lesser if roles.header(i).meaning != "observed_time"]
    if contested:
        roles.read(best, column.name, f"{roles.labels(contested)} could be that too", contested)
    roles.passed |= dict.fromkeys(lesser, f"the time is {roles.labels([best.index])}")


def is_takt(roles: Roles, index: int) -> bool:
    values = set(content.amounts(roles.grid, index))
    return roles.header(index).meaning in ("takt", "cycle_time") and len(values) == 1


def _description(roles: Roles) -> None:
    """Words about each row change no answer, so they are no guess."""
    grid, key = roles.grid, roles.index(roles.spec.predecessors or roles.spec.key[0])
    meanings = [m for m in NAMING if m != "machine" or not roles.spec.predecessors]
    for index in roles.free("", *meanings) if key is not None else ():
        prose = content.is_prose(grid.head.filled(index), len(content.body(grid)))
        prose = prose and roles.wants("description") and not content.is_dated(grid, index)
        if prose and key is not None and not content.mentions_in(grid, index, key).names_tasks:
            why = "it holds words"
            roles.entries[index] = Entry(index, grid.label(index), "description", "", "noted", why)
