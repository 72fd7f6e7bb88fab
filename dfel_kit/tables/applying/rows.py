"""A block's rows as the rows of its table, and the rows that together make one."""

from __future__ import annotations

import statistics
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dfel_kit.tables.cells.names import read_text
from dfel_kit.tables.faults import Faults, quoted
from dfel_kit.tables.findings import listed
from dfel_kit.tables.grids.sheet import Sheet
from dfel_kit.tables.mapping import Arc, Block
from dfel_kit.tables.schema import MACHINE, ORDERS, TableSpec
from dfel_kit.tables.table import Origin, Row, Table


class Several(list[Any]):
    """The cells that together make one list."""

    @classmethod
    def of(cls, first: Any, more: Any) -> Several:
        cells = first if isinstance(first, cls) else cls([first])
        cells.extend(more if isinstance(more, cls) else [more])
        return cells


def empty_table(spec: TableSpec, source: str = "", infers: bool = False) -> Table:
    defaults = {c.name: () if c.type == "names" else c.default for c in spec.roles}
    return Table(spec, Origin(spec.name, source or spec.name, defaults=defaults, infers=infers))


def cut(sheet: Sheet, block: Block, spec: TableSpec) -> Table:
    """The block's cells under their roles, still untyped."""
    origin = empty_table(spec, block.source, not block.exact).origin
    for entry in (entry for entry in block.entries if entry.role):
        origin.headers.setdefault(entry.role, entry.header)
        origin.units.update({entry.role: entry.unit} if entry.unit else {})
    keys = [(e.index, e.role or e.kept_as) for e in block.entries if e.role or e.kept_as]
    lines, rows = block.view.lines(sheet), []
    for number, cells in (lines[row] for row in block.rows):
        values: dict[str, Any] = {}
        for index, name in keys:
            if (cell := cells[index]) is not None:
                values[name] = Several.of(values[name], cell) if name in values else cell
        if not origin.headers.keys().isdisjoint(values):
            rows.append(Row(origin, number, values))
    orders = [name for name in ORDERS if name in origin.headers]
    if len(orders) == 1 == len(spec.key) and not block.exact:
        rows = _one_row_a_task(rows, spec.predecessors, orders[0])
    extras = tuple(entry.kept_as for entry in block.entries if entry.kept_as)
    return Table(spec, origin, tuple(rows), extras)


def _one_row_a_task(rows: list[Row], key: str, order: str) -> list[Row]:
    """A task may have a row for each of its predecessors."""
    first: dict[str, dict[str, Any]] = {}
    joined: list[Row] = []
    for row in rows:
        own = row.values
        name = read_text(own[key]) if key in own else ""
        above = first.get(name) if name else joined[-1].values if joined else None
        if above and order in above and own.get(order) not in (None, above[order]):
            rest = (role for role in row.origin.headers if role in own and role not in (key, order))
            if all(name and own[role] == above.get(role) for role in rest):
                above[order] = Several.of(above[order], own[order])
                continue
        first.setdefault(name, own)
        joined.append(row)
    return joined


def one_row_a_station(table: Table, faults: Faults) -> Table:
    """Where each machine has a row, a station gets their number and their mean figures."""
    key, counts, groups = table.spec.key[0], table.spec.counts, {}  # type: ignore[var-annotated]
    for row in table:
        groups.setdefault(row[key] or row.number, []).append(row)
    rows, unequal = [], []
    for name, group in groups.items():
        values = {}
        for column in dict.fromkeys(column for row in group for column in row.values):
            cells = [row.values[column] for row in group if row.values.get(column) is not None]
            numeric = column in table.origin.headers and table.spec.column(column).numeric
            if numeric and column != counts and (len(set(cells)) > 1 or len(cells) < len(group)):
                unequal += [name] * ("buffer" not in column or len(set(cells)) > 1)
            values[column] = _merged(table, column, cells, group) if numeric else _joined(cells)
        values[counts] = sum(row[counts] for row in group)
        machines = values.pop(MACHINE.name, None)
        values["description"] = values.get("description") or machines
        rows.append(Row(table.origin, group[0].number, values))
    if unequal:
        names = listed(map(quoted, dict.fromkeys(unequal)))
        message = (
            f"the machines of {names} differ, but were taken as alike, with their mean figures."
        )
        faults.doubt(table.source, table.origin.headers[MACHINE.name], message, table.spec.name)
    return replace(table, rows=tuple(rows))


def _merged(table: Table, column: str, cells: list[float], group: Sequence[Row]) -> float | None:
    if len(set(cells)) < 2:
        return next(iter(cells), None)
    if table.spec.column(column).type == "integer":
        return sum(cells) if column == "operators" else max(cells)
    if column == "time" and len(cells) == len(group):  # so that together they keep their rate
        return statistics.harmonic_mean(cells, [row[table.spec.counts] for row in group])
    return statistics.fmean(cells)


def _joined(cells: list[Any]) -> Any:
    return cells[0] if len(set(cells)) == 1 else ", ".join(dict.fromkeys(map(str, cells))) or None


def with_orders(precedence: Table, items: Table, arcs: Sequence[Arc]) -> Table:
    """Move the columns of an order into the precedence table. Their rows keep their place."""
    scope = [c.name for c in precedence.spec.columns if c.name not in ("before", "after")]
    rows = {tuple(row[n] for n in (*scope, "before", "after")): row for row in precedence}
    for order in (order for order in ORDERS if order in items.origin.headers):
        header = items.origin.headers[order]
        origin = replace(items.origin, headers={"before": header, "after": header})
        for item in items:
            own = item[items.spec.predecessors]
            for other in item.values.pop(order, None) or ():
                arc = (other, own) if order == "predecessors" else (own, other)
                values = {name: item[name] for name in scope} | {"before": arc[0], "after": arc[1]}
                rows.setdefault(tuple(values.values()), Row(origin, item.number, values))
        precedence = replace(precedence, rows=tuple(rows.values()))
    origins = {s: empty_table(precedence.spec, s).origin for s in {arc.source for arc in arcs}}
    more = (Row(origins[a.source], a.row, {"before": a.before, "after": a.after}) for a in arcs)
    return replace(precedence, rows=(*precedence.rows, *more))
