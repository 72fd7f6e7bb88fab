"""A block's cells become typed values. A bad cell is reported and holds a stand-in."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from dfel_kit.tables.applying.rows import Several
from dfel_kit.tables.cells.lists import KnownNames, means_none
from dfel_kit.tables.cells.names import read_choice, read_name, read_names, read_text
from dfel_kit.tables.cells.new_names import NewNames
from dfel_kit.tables.cells.numbers import (
    BadCellError,
    read_number,
    read_rate,
    read_share,
    read_time,
)
from dfel_kit.tables.faults import Faults, quoted
from dfel_kit.tables.grids.sheet import Unreadable
from dfel_kit.tables.mapping import Block
from dfel_kit.tables.schema import ORDERS, Column
from dfel_kit.tables.table import Row, Table

_NOTHING = ("-", "–", "—", "--", "none", "n/a")


def type_cells(tables: Mapping[str, Table], blocks: Iterable[Block], faults: Faults) -> None:
    """In place, since the rows are new and nobody else has seen them."""
    given = {block.table: block for block in blocks if block.table in tables}
    for name, block in given.items():
        table = tables[name]
        for column in (column for column in table.spec.roles if column.type != "names"):
            _read_column(table, column, block.decimal_mark, faults)
        for row in table if table.extras else ():
            row.values.update({n: _extra(row.values[n]) for n in table.extras if n in row.values})
    # Lists come second: splitting them at spaces needs the names that the other columns define.
    specs = [table.spec for table in tables.values()]
    unsplit = {f"{s.name}.{c.name}" for s in specs for c in s.columns if c.type == "names"}
    for spec in specs:
        for column in (column for column in spec.roles if column.type == "names"):
            own = f"{spec.name}.{spec.predecessors}" if column.name in ORDERS else column.refers
            if column.name in tables[spec.name].origin.headers:
                known = _known(tables, [r for r in (own, *column.hints) if r not in unsplit])
                _read_lists(tables[spec.name], given[spec.name], column, bool(own), known, faults)
            unsplit.discard(f"{spec.name}.{column.name}")


def _known(tables: Mapping[str, Table], references: Iterable[str]) -> dict[str, None]:
    pairs = (reference.partition(".")[::2] for reference in references)
    return dict.fromkeys(
        name for table, column in pairs if table in tables for name in tables[table].names(column)
    )


def _extra(cell: Any) -> Any:
    if isinstance(cell, Unreadable):
        return None
    return cell if type(cell) in (int, float) and abs(cell) < 1e300 else read_text(cell)


def _read_column(table: Table, column: Column, mark: str, faults: Faults) -> None:
    if not column.required and column.name not in table.origin.headers:
        return
    unit = table.unit(column.name)
    others = [c.name for c in table.spec.columns if c.stands_for == column.name]
    for row in table:
        cell = row.values.get(column.name)
        try:
            if cell is not None:
                row.values[column.name] = _read_cell(cell, column, unit, mark)
            if not any(row.values.get(other) is not None for other in others):
                _check_filled(row, column)
        except BadCellError as error:
            faults.cell(row, column.name, str(error))
            row.values[column.name] = 1 if column.numeric else None
    if column.share or column.type == "rate":
        table.origin.units.pop(column.name, None)


def _check_filled(row: Row, column: Column) -> None:
    if column.required and not column.blank and row.values.get(column.name) in (None, ()):
        raise BadCellError(f"is empty. Fill it in: {column.help}")


def _read_cell(cell: Any, column: Column, unit: str, mark: str) -> Any:
    if isinstance(cell, Unreadable):
        raise BadCellError(cell)
    if column.type == "text":
        return read_text(cell) or None
    if column.type == "name":
        name = read_name(cell, mark)
        return read_choice(name, column.choices) if column.choices else name
    if not column.required and isinstance(cell, str) and cell.strip().casefold() in _NOTHING:
        return None
    if column.type == "time":
        value = read_time(cell, unit, mark)
    elif column.type == "rate":
        value = read_rate(cell, unit, mark)
    else:
        value = read_share(cell, unit, mark) if column.share else read_number(cell, mark)
    if column.positive and value <= 0:
        empty = ", or leave it empty" * (not column.required)
        raise BadCellError(f"{quoted(cell)} is not above 0. Give a positive number{empty}.")
    if column.minimum is not None and value < column.minimum:
        raise BadCellError(f"{quoted(cell)} is too small. Give {column.minimum:g} or more.")
    if column.type == "integer" and not value.is_integer():
        raise BadCellError(f"{quoted(cell)} is not a whole number. Round it.")
    return int(value) if column.type == "integer" else value


def _read_lists(
    table: Table, block: Block, column: Column, closed: bool, known: dict[str, None], faults: Faults
) -> None:
    """A `closed` column may only name what is `known`."""
    spec, mark = table.spec, block.decimal_mark
    parts = [_parts(row.values.get(column.name)) for row in table]
    cells = [cell for each in parts for cell in each]
    lists = (
        KnownNames(known, cells, mark, block.shorthand) if closed else NewNames(known, cells, mark)
    )

    def read(cell: Any, own: str | None) -> tuple[str, ...]:
        if isinstance(cell, Unreadable):
            raise BadCellError(cell)
        if isinstance(cell, str) and cell.strip().casefold() in _NOTHING and cell not in known:
            return ()
        return lists.read(cell, own) if table.infers else read_names(cell, known, mark)

    for row, each in zip(table.rows, parts, strict=True):
        own = row[spec.predecessors] if spec.predecessors else None
        try:
            names = tuple(dict.fromkeys(name for cell in each for name in read(cell, own)))
            if table.infers and column.name in ORDERS and own in names and means_none(own or ""):
                names = tuple(name for name in names if name != own)  # task 0, with 0 for none
            row.values[column.name] = names or None
            _check_filled(row, column)
        except BadCellError as error:
            faults.cell(row, column.name, str(error))
            row.values[column.name] = None
    for message in lists.said.values():
        faults.note(
            f"{table.origin.source}, {table.origin.headers[column.name]}", message, spec.name
        )


def _parts(cell: Any) -> list[Any]:
    return list(cell) if isinstance(cell, Several) else [] if cell is None else [cell]
