"""Checks that every kind shares: repeated keys, unknown names, circuits and mixed units."""

from __future__ import annotations

import graphlib
import itertools
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from dfel_kit.tables.cells.names import FromNumber, loose
from dfel_kit.tables.faults import Faults, quoted, suggest
from dfel_kit.tables.findings import listed
from dfel_kit.tables.grids.sheet import slug
from dfel_kit.tables.table import Row, Table

_AS_TEXT = "Format the column as text and type the name again."
_LENGTHS = {"mm": "mm", "cm": "cm", "m": "m", "in": "in", "inch": "in", "inches": "in", "ft": "ft"}


def check_table(table: Table, tables: Mapping[str, Table], faults: Faults) -> None:
    _check_keys(table, faults)
    _check_references(table, tables, faults)
    if table.spec.acyclic:
        check_circuits(table, faults)


def note_near_twins(tables: Mapping[str, Table], faults: Faults) -> None:
    """M1 and m1, or 010 and 10, are two names. They are seldom meant to be."""
    said: set[frozenset[str]] = set()
    for table in (table for table in tables.values() if table.infers):
        for column in (
            c
            for c in table.spec.columns
            if c.type in ("name", "names") and not c.refers and c.since == 1
        ):
            references = (reference.partition(".")[::2] for reference in column.hints)
            kin = [
                tables[t].names(c) for t, c in references if t in tables and t != table.spec.name
            ]
            first: dict[str, str] = {}
            twins = []
            for name in dict.fromkeys(itertools.chain(table.names(column.name), *kin)):
                pair = frozenset((first.setdefault(loose(name), name), name))
                if len(pair) == 2 and pair not in said:
                    said.add(pair)
                    twins.append(f"{quoted(first[loose(name)])} and {quoted(name)}")
            if twins:
                place = f"{table.source}, {table.origin.headers.get(column.name, column.name)}"
                message = "count as different names. If they are the same, spell them alike."
                faults.note(place, f"{listed(twins)} {message}", table.spec.name)


def _check_keys(table: Table, faults: Faults) -> None:
    if not table.spec.key:
        return
    first: dict[tuple[Any, ...], int] = {}
    for row in table:
        key = tuple(row[column] for column in table.spec.key)
        if first.setdefault(key, row.number) != row.number and None not in key:
            remedy = "Rename or remove one of them."
            for name in (name for name in key if isinstance(name, FromNumber)):
                remedy = f"A spreadsheet may have merged {name}0 with {name}. {_AS_TEXT}"
            shown = ", ".join(map(quoted, key))
            faults.cell(row, table.spec.key[-1], f"{shown} is also in row {first[key]}. {remedy}")


def _check_references(table: Table, tables: Mapping[str, Table], faults: Faults) -> None:
    for column in table.spec.columns:
        target, _, target_column = column.refers.partition(".")
        if not tables.get(target) and (target not in tables or tables[target].spec.required):
            continue  # no reference, or a table that has been reported already
        known = dict.fromkeys(tables[target].names(target_column))
        padded = {n.rstrip("0"): n for n in known if "." in n and n.endswith("0")}
        for row in table:
            cell = row[column.name]
            for name in cell if column.type == "names" else [cell] if cell else []:
                if isinstance(name, FromNumber) and name in padded:
                    message = f"the number {name} may stand for {quoted(padded[name])}. {_AS_TEXT}"
                elif name not in known:
                    where = f"{target_column} of {tables[target].source}"
                    message = f"{quoted(name)} is not in the column {where}. {suggest(name, known)}"
                else:
                    continue
                faults.cell(row, column.name, message)


def check_circuits(table: Table, faults: Faults) -> None:
    scope = [column.name for column in table.spec.columns if column.name not in ("before", "after")]
    groups: dict[tuple[Any, ...], dict[tuple[str, str], Row]] = defaultdict(dict)
    for row in table:
        if row["before"] and row["after"]:
            groups[tuple(row[name] for name in scope)][row["before"], row["after"]] = row
    for arcs in groups.values():
        for _ in range(5):  # circuits often share an arc, so a few are enough to act on
            circuit = _circuit(arcs)
            if not circuit:
                break
            pairs = list(itertools.pairwise(circuit))
            rows = ", ".join(map(str, sorted({arcs[pair].number for pair in pairs})[:30]))
            last = arcs.pop(max(pairs, key=lambda pair: arcs[pair].number))
            shown = " -> ".join(circuit if len(circuit) <= 30 else [*circuit[:29], "..."])
            message = f"closes the circuit {shown} (rows {rows}). Remove or reverse one of these."
            faults.cell(last, "after", message)


def _circuit(arcs: Mapping[tuple[str, str], Row]) -> list[str]:
    sorter: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter()
    for before, after in arcs:
        sorter.add(after, before)
    try:
        sorter.prepare()
    except graphlib.CycleError as error:
        return list(error.args[1])
    return []


def check_lengths(tables: Mapping[str, Table], length_unit: str, faults: Faults) -> None:
    """Lengths are not converted, so the units in brackets must agree with each other."""
    unit, where = _LENGTHS.get(slug(length_unit)), "the setting length_unit"
    for table in tables.values():
        for column in (c for c in table.spec.columns if c.unit == "{length_unit}"):
            given = _LENGTHS.get(slug(table.unit(column.name)))
            place = f"{table.source}, {table.origin.headers.get(column.name)}"
            if given and not unit:
                unit, where = given, place
            elif given and given != unit:
                message = f"is in {given}, but {where} says {unit}. Give all lengths in one unit."
                faults.add(place, message, table.spec.name)
