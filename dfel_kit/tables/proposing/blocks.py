"""From a drafted table to its block of the mapping, with what must be said about it."""

from __future__ import annotations

from dataclasses import replace

from dfel_kit.tables.cells.lists import means_none
from dfel_kit.tables.cells.numbers import is_number
from dfel_kit.tables.faults import Fault, Faults, quoted
from dfel_kit.tables.findings import BY_NAME, Finding, listed, rows_named
from dfel_kit.tables.grids.sheet import Sheet, slug
from dfel_kit.tables.mapping import Block
from dfel_kit.tables.proposing.columns import Roles
from dfel_kit.tables.proposing.grid import Grid
from dfel_kit.tables.proposing.layout import aside
from dfel_kit.tables.proposing.measures import with_units
from dfel_kit.tables.proposing.names import Names, Sifted
from dfel_kit.tables.proposing.rows import sift
from dfel_kit.tables.proposing.unread import unread_entry
from dfel_kit.tables.schema import ORDERS, SECONDS


def sifted(roles: Roles, asides: list[Sheet], faults: Faults) -> Sifted:
    """With the table's own rows. `asides` gains the others."""
    grid, spec = roles.grid, roles.spec
    if not grid.used:
        roles.faults.clear()  # an empty sheet lacks rows, and not columns
    elif not grid.sheet.format and not roles.faults:
        grid, others = sift(roles, faults)
        above = [grid.lines[row] for row in grid.above]
        asides += [aside(grid, rows) for rows in (above, others) if rows]
        _note_marks(grid, spec.name, faults)
    if spec.required and not grid.rows and not roles.faults:
        tasks = roles.plain and spec.predecessors
        help = "A row for each task, with its time." if tasks else spec.help
        roles.faults.append(Fault(grid.source, f"has no rows. Fill it in: {help}", spec.name))
    return roles, grid


def block_of(
    roles: Roles, grid: Grid, sheet: int, names: Names, mark: str, faults: Faults
) -> Block:
    entries = with_units(roles, grid, faults)
    taken: list[str] = []
    for index in (index for index in grid.used if index not in entries):
        if len(roles.spec.columns) == 1 and index - 1 in entries and not grid.headers[index]:
            # In CSV without quotes, a list runs on.
            entries[index] = replace(entries[index - 1], index=index, why="")
        elif _report_spilt(roles, grid, index, faults):
            break
        elif grid.headers[index] or not grid.sheet.format:
            entries[index] = unread_entry(roles, grid, index, names, taken)
    lists = any(c.type == "names" and roles.index(c.name) is not None for c in roles.spec.columns)
    return Block(
        roles.spec.name,
        sheet,
        grid.source,
        grid.view,
        grid.rows,
        tuple(entry for _, entry in sorted(entries.items())),
        mark,
        exact=bool(grid.sheet.format),
        shorthand=roles.plain and not lists,  # beside a list of operations, 3 may be one of them
    )


def findings_of(roles: Roles, block: Block) -> list[Finding]:
    found = []
    for entry in (entry for entry in block.entries if entry.why and not block.exact):
        role = entry.role if slug(entry.header) == entry.role else roles.shown(entry.role)
        role += f" in {entry.unit}" * (entry.unit in SECONDS and entry.why != BY_NAME)
        table = "precedence" if entry.role in ORDERS else block.table
        found.append(
            Finding(block.source, entry.header, role, entry.fate, entry.why, table, entry.remedy)
        )
    return found


def note_no_order(roles: Roles, grid: Grid, faults: Faults) -> None:
    """Few real lines have none, so the order may be in a file that was not given."""
    key = roles.index(roles.spec.predecessors)
    orders = [index for index, entry in roles.entries.items() if entry.role in ORDERS]
    cells = (cell for index in orders for cell in grid.filled(index))
    if key is None or len(grid.rows) < 2 or not all(means_none(str(cell)) for cell in cells):
        return
    message = "gives no precedence, so the tasks may be done in any order."
    faults.note(grid.source, f"{message} If they may not, add a column predecessors.", "precedence")
    vague = roles.weights[roles.spec.predecessors] < 2 and roles.entries[key].fate == "read"
    if vague and not roles.choices.kind and not orders:
        why = "was taken for a table of tasks, though no header says what its rows are."
        remedy = roles.choices.offers(roles.name(key), "station")
        faults.findings.append(Finding(grid.source, "", "", "guess", why, roles.spec.name, remedy))


def _report_spilt(roles: Roles, grid: Grid, index: int, faults: Faults) -> bool:
    """Past the last header of a text file, a number may be the second half of 12,5."""
    beyond = grid.view.delimiter != " " and 0 < grid.written <= index and not grid.view.parts
    if not beyond or (roles.plain and not any(map(is_number, grid.filled(index)))):
        return False
    for number, cells in (grid.lines[row] for row in grid.rows):
        if spilt := [cell for cell in cells[index:] if cell is not None]:
            message = f"has {index + len(spilt)} cells under {index} headers, the last being "
            message += f"{quoted(spilt[-1])}. Put quotes around a value that holds "
            message += f"{grid.view.delimiter!r}, or add a header."
            faults.add(f"{grid.source}, row {number}", message, roles.spec.name)
    return True


def _note_marks(grid: Grid, table: str, faults: Faults) -> None:
    marks, spans = grid.sheet.marks(), grid.view.merged[:1000]
    merged = {n for top, _, end, _ in spans for n in range(top + 1, min(end, top + 1000) + 1)}
    counted = "and was counted all the same. To leave a row out, delete it."
    for marked, message in (
        (marks.hidden, f"is hidden, {counted}"),
        (marks.struck, f"is struck out, {counted}"),
        (merged, "takes the value of the merged cell that covers it."),
    ):
        numbers = (grid.lines[row][0] for row in (grid.rows if marked else ()))
        if not grid.view.turned and (rows := [number for number in numbers if number in marked]):
            faults.note(f"{grid.source}, {rows_named(rows)}", message, table)
    for message in marks.notes:
        faults.note(grid.source, message, table)
    if hidden := [grid.label(index) for index in grid.used if index in marks.hidden_columns]:
        faults.note(
            grid.source, f"the hidden columns {listed(hidden)} count like any other.", table
        )
