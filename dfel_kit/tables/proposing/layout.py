"""Undoing the layout of a sheet: headers of two rows, merged cells, halves and side tables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from dfel_kit.tables.cells.lists import means_none
from dfel_kit.tables.cells.numbers import is_number
from dfel_kit.tables.cells.units import split_unit, time_unit
from dfel_kit.tables.findings import rows_named
from dfel_kit.tables.grids.sheet import Sheet, column_letter
from dfel_kit.tables.grids.views import Line
from dfel_kit.tables.proposing.content import name_in
from dfel_kit.tables.proposing.grid import Grid, Namer, header_text, is_ruling
from dfel_kit.tables.proposing.headers import parse
from dfel_kit.tables.schema import ORDERS
from dfel_kit.tables.words import folded, says


def flattened(grid: Grid, namer: Namer) -> Grid:
    """With one row of headers, and below it rows that each say all that holds for them."""
    merged = [] if grid.view.turned else grid.sheet.marks().merged
    grid = _unmerged(_with_one_header_row(grid, merged, namer), merged)
    header = [folded(text) for text in grid.headers]
    first = next((index for index, text in enumerate(header) if text), 0)

    def is_furniture(cells: list[Any]) -> bool:
        """A ruling, or the header once more, as on each printed page."""
        if isinstance(cell := cells[first], str) and cell[:1].isalnum():
            again = cell[:1].casefold() == grid.headers[first][:1].casefold()
            return (
                again
                and sum(map(bool, header)) > 1
                and all(
                    folded(cell or "") == text for cell, text in zip(cells, header, strict=True)
                )
            )
        return is_ruling(cells)

    return replace(grid, rows=tuple(r for r in grid.rows if not is_furniture(grid.lines[r][1])))


def stacked(grid: Grid) -> Grid:
    """A long table is often printed in parts, side by side, each with the same headers."""
    heads = [grid.headers[index] for index in grid.used]
    size = len(set(heads))
    if not all(heads) or not 1 < size < len(heads) or heads != heads[:size] * (len(heads) // size):
        return grid
    parts = tuple(tuple(grid.used[at : at + size]) for at in range(0, len(heads), size))
    view = replace(grid.view, parts=parts)
    lines = view.lines(grid.sheet)

    def filled(rows: Sequence[int]) -> tuple[int, ...]:
        every = (part * len(grid.lines) + row for part in range(len(parts)) for row in rows)
        return tuple(row for row in every if any(cell is not None for cell in lines[row][1]))

    rows, above = filled(grid.rows), filled(grid.above)
    return Grid(grid.sheet, view, lines, grid.header_row, tuple(heads[:size]), rows, above, size)


def aside(grid: Grid, rows: Sequence[Line], where: str = "", name: str = "") -> Sheet:
    """Cells that share a sheet with a table, as a sheet of their own."""
    where = where or rows_named([number for number, _ in rows])
    return Sheet(name or where, f"{grid.source}, {where}", lambda _: rows)


def without_side_table(grid: Grid) -> tuple[Grid, list[Sheet]]:
    """Take out a matrix of precedence, a list of arcs, or what stands beyond an empty column."""
    used = grid.used
    if len(used) < 3:
        return grid, []
    tasks = set(map(name_in, grid.head.filled(used[0])))
    square = [i for i in used[1:] if grid.headers[i] in tasks]
    if len(square) >= max(3, 0.8 * len(tasks)):
        return _without(grid, square, used[:1], "precedence")
    start = next((b for a, b in pairwise(used[1:]) if b > a + 1), len(grid.headers))
    beyond = [index for index in used if index >= start]
    if _are_arcs(grid, beyond, apart=True) or _are_remarks(grid, beyond, used[0]):
        return _without(grid, beyond)
    if len(used) > 3 and _are_arcs(grid, used[-2:], apart=False):
        return _without(grid, used[-2:])
    return grid, []


def _without(
    grid: Grid, indices: Sequence[int], shared: Sequence[int] = (), name: str = ""
) -> tuple[Grid, list[Sheet]]:
    lines = [(grid.header_row, [header or None for header in grid.headers])]
    lines += [grid.lines[row] for row in grid.rows]
    taken = [(n, [cells[i] for i in (*shared, *indices)]) for n, cells in lines]
    kept = [index for index in grid.used if index not in indices]
    rows = tuple(r for r in grid.rows if any(grid.lines[r][1][i] is not None for i in kept))
    where = f"columns {column_letter(indices[0])} to {column_letter(indices[-1])}"
    return replace(grid, rows=rows, apart=frozenset(indices)), [aside(grid, taken, where, name)]


def _are_arcs(grid: Grid, indices: Sequence[int], apart: bool) -> bool:
    """Two columns such as From and To, where each row is a pair."""
    if len(indices) != 2:
        return False
    heads = [parse(grid.headers[index]) for index in indices]
    worded = all(any(end in head.meanings for head in heads) for end in ("before", "after"))
    first, second = map(grid.head.column, indices)
    paired = all((a is None) == (b is None) for a, b in zip(first, second, strict=True))
    if apart:
        return paired and (worded or sorted(head.meaning for head in heads) == list(ORDERS))
    # Next to the tasks they could be each task's neighbours, and then some task has none.
    cells = [str(cell) for cell in (*first, *second) if cell is not None]
    return paired and worded and bool(cells) and not any(map(means_none, cells))


def _are_remarks(grid: Grid, indices: Sequence[int], first: int) -> bool:
    """A few cells, such as a takt and its label, under no header of a table."""
    heads = (split_unit(grid.headers[index])[0] for index in indices)
    named = any(parse(head).known and not says(head, "cycle_time", "settings") for head in heads)
    sparse = all(2 * len(grid.filled(index)) < len(grid.filled(first)) for index in indices)
    return len(indices) > 1 and sparse and not named


def _with_one_header_row(grid: Grid, merged: Sequence[Any], namer: Namer) -> Grid:
    """A header may go on in the row below, with units or subheadings, or begin in the row above."""
    top = grid.header_row
    own: list[Any] = [header or None for header in grid.headers]
    if grid.rows and top and grid.lines[grid.rows[0]][0] == top + 1:
        below = grid.lines[grid.rows[0]][1]
        first = next((i for i, header in enumerate(own) if header), 0)
        units = all(_is_unit(cell) for cell in below if cell is not None) and below[first] is None
        under = below[first] is None and not any(map(is_number, below))
        wide = any(m[0] == top and m[3] > m[1] for m in merged) or None in own[first : grid.written]
        wide = wide or any(cell is not None for cell in below[grid.written :])
        if any(m[0] == top < m[2] for m in merged) or units or (under and wide):
            headers = _joined(_across(merged, top, own, below), below, namer)
            return replace(grid, headers=headers, rows=grid.rows[1:], written=len(headers))
    if grid.above and grid.lines[grid.above[-1]][0] == top - 1:
        upper = grid.lines[grid.above[-1]][1]
        gaps = [i for i, cell in enumerate(upper) if cell and not own[i] and grid.filled(i)]
        grouped = sum(cell is not None for cell in upper) > 1 and not any(map(is_number, upper))
        if gaps or (grouped and any(m[0] == top - 1 for m in merged)):
            headers = _joined(_across(merged, top - 1, upper, own), own, namer)
            return replace(grid, headers=headers, above=grid.above[:-1])
    return grid


def _across(merged: Sequence[Any], row: int, upper: list[Any], lower: Sequence[Any]) -> list[Any]:
    """An upper header stands for each column that it spans. Text files show that by a gap."""
    spans = {c for m in merged if m[0] == row for c in range(m[1] + 1, m[3] + 1)}
    cells = list(upper)
    for index in range(1, len(cells)):
        gap = not merged and lower[index] is not None and lower[index - 1] is not None
        if cells[index] is None and (index in spans or gap):
            cells[index] = cells[index - 1]
    return cells


def _joined(uppers: Sequence[Any], lowers: Sequence[Any], namer: Namer) -> tuple[str, ...]:
    headers = []
    for upper, lower in zip(map(header_text, uppers), map(header_text, lowers), strict=False):
        bare, unit = split_unit(upper)
        if upper and lower and _is_unit(lower):
            headers.append(f"{upper} ({lower.strip('()[] ')})")
        elif upper and lower:
            # "Setup" above "Time" is a setup, and "Work element" above "Time" is a time.
            whole = f"{bare.strip()} {lower}"
            words = (
                lower if namer(lower) and parse(whole).meaning == parse(lower).meaning else whole
            )
            headers.append(f"{words} ({unit})" if unit and not split_unit(lower)[1] else words)
        else:
            headers.append(upper or lower)
    return tuple(headers)


def _unmerged(grid: Grid, merged: Sequence[Any]) -> Grid:
    """A merged cell holds for each row that it covers, and for each column with its own header."""
    by_number = dict(grid.lines[row] for row in grid.rows) if merged else {}
    heads, fills = grid.headers, []
    for top, left, bottom, right in merged:
        if top in by_number and left < len(heads) and by_number[top][left] is not None:
            spanned = range(left, min(right + 1, len(heads)))
            columns = [i for i in spanned if i == left or heads[i] not in ("", heads[left])]
            is_heading = len(columns) > 1 and sum(c is not None for c in by_number[top]) == 1
            fills += [(top, left, bottom, index) for index in columns if not is_heading]
    view = replace(grid.view, merged=tuple(fills))
    return replace(grid, view=view, lines=view.lines(grid.sheet)) if fills else grid


def _is_unit(cell: Any) -> bool:
    return isinstance(cell, str) and bool(time_unit(cell) or split_unit(cell)[0] in ("", "%"))
