"""Precedence on a sheet of its own: as pairs, as "1;2" in one column, as lists, or as a matrix."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

from dfel_kit.tables.cells.lists import KnownNames, means_none
from dfel_kit.tables.grids.sheet import Sheet
from dfel_kit.tables.grids.views import Line, evident_delimiter, filled_rows
from dfel_kit.tables.proposing.content import is_counter, name_in
from dfel_kit.tables.proposing.headers import parse
from dfel_kit.tables.schema import ORDERS
from dfel_kit.tables.words import about, gist, mentions

_ENDS = ("", "task", "operation", "process", "job", "id", "before", "after", *ORDERS)
_TICKS = ("1", "x", "true", "✓")
_LINKS = str.maketrans(dict.fromkeys("<>→", ";"))


@dataclass(frozen=True)
class Arcs:
    """`pairs` are (row, before, after). `named` says that headers gave their direction."""

    pairs: list[tuple[int, str, str]]
    how: str
    named: bool
    forward: bool  # each pair keeps the order of the tasks' rows
    turned: bool  # each pair was written with its later task first
    unsure: bool = False


def names_arcs(sheet_name: str) -> bool:
    """Whether a sheet's name says that it holds precedence."""
    meanings = set(gist(sheet_name).meanings)
    linked = mentions(sheet_name, "arcs") and not meanings & {"apart", "together", "rule"}
    return linked or bool(meanings & set(ORDERS))


def names_any(sheet: Sheet, known: KnownNames) -> str | None:
    """A name from a column that mostly holds known names, if the sheet has such a column."""
    columns = list(_columns(filled_rows(sheet, evident_delimiter(sheet), 500)).values())
    for column in columns[:30]:
        cells = [cell for cell in column if cell is not None]
        named = [names for cell in cells if (names := known.all_known(cell))]
        if named and len(named) >= 0.6 * (len(cells) - 1) and not _just_numbers(named, cells[0]):
            return named[0][0]
    return None


def _just_numbers(named: list[tuple[str, ...]], header: Any) -> bool:
    """Any small table has a 1 or a 2 in it, and many number their rows."""
    meaning = parse(str(header)).meaning
    if meaning in ("task", "operation", *ORDERS) or not all(
        n.isdecimal() for names in named for n in names
    ):
        return False
    return bool(meaning) or len(named) < 2 or is_counter([names[0] for names in named])


def find_arcs(sheet: Sheet, known: KnownNames) -> Arcs | None:
    """None if the sheet has no form of precedence. Unknown names pass, to be reported."""
    lines = filled_rows(sheet, evident_delimiter(sheet))
    if len(lines) > 2 and (pairs := _matrix(lines, known)) is not None:
        return _oriented(pairs, known, "a matrix of precedence", None)
    lines = [(number, list(map(_without_arrows, row))) for number, row in lines]
    naming = (i for i, (_, row) in enumerate(lines) if any(_names(cell, known) for cell in row))
    if (start := next(naming, None)) is None:
        return None
    header, rows = lines[start - 1][1] if start else [], lines[start:]
    columns = _columns(rows)
    heads = {i: str(header[i] or "") if i < len(header) else "" for i in columns}
    if not (ends := _columns_of_ends(columns, heads, known)):
        return None
    first, *rest = ends
    pairs = []
    for (number, _), *cells in zip(rows, *(columns[index] for index in ends), strict=True):
        names = [_read(cell, known) for cell in cells]
        if not rest and len(names[0]) not in (0, 2):
            return None
        left, right = (names[0], sum(names[1:], ())) if rest else (names[0][:1], names[0][1:])
        pairs += [(number, a, b) for a in left for b in right]
    sides = _side(heads[first]), _side(heads[rest[0]]) if rest else 0
    if rest and "before" in parse(heads[first]).meanings:
        sides = -1, 1  # beside Before, After is what follows
    turned = None if not rest or sides[0] == sides[1] else sides[0] > sides[1]
    arcs = _oriented(pairs, known, "precedence", turned)
    # One known header does not give the direction, and another column may qualify the pairs.
    half = arcs.named and not all(parse(heads[index]).meaning for index in ends)
    more = any(about(parse(heads[i]).meaning).get("matters") for i in columns if i not in ends)
    # Beside Next, After could also be what follows: then one of the two is misnamed.
    meant = [set(parse(heads[index]).meanings) for index in ends]
    clash = any("after" in each for each in meant) and any("successors" in each for each in meant)
    return replace(arcs, unsure=half or more or clash)


def _columns(rows: list[Line]) -> dict[int, list[Any]]:
    """Those that are not empty, by their place."""
    every = enumerate(zip_longest(*(cells for _, cells in rows)))
    return {i: list(cells) for i, cells in every if any(cell is not None for cell in cells)}


def _without_arrows(cell: Any) -> Any:
    return cell.translate(_LINKS).replace("-;", ";") if isinstance(cell, str) else cell


def _columns_of_ends(
    columns: dict[int, list[Any]], heads: dict[int, str], known: KnownNames
) -> list[int]:
    """The columns that name the ends of arcs; none if some other column cannot be explained."""
    first, *rest = columns
    # With a row for each task, a first column 1, 2, 3 holds the tasks. Else it numbers the arcs.
    per_task = len(columns[first]) == len(known.names)
    has_both_ends = {-1, 1} <= set(map(_side, heads.values()))
    numbered = len(rest) > 1 and (has_both_ends or not per_task) and is_counter(columns[first])
    used = rest if numbered else list(columns)
    naming = [index for index in used if _mostly_names(columns[index], known)]
    if any(index not in naming and not parse(heads[index]).meaning for index in used):
        return []
    return [i for i in naming if set(parse(heads[i]).meanings or [""]) & set(_ENDS)]


def _side(header: str) -> int:
    """-1 for a column of what comes first, 1 for one of what follows, and 0 if it is open."""
    for meaning in parse(header).meanings:
        if side := {"before": -1, "predecessors": -1, "successors": 1, "after": 1}.get(meaning):
            return side
    return 0


def _oriented(
    pairs: list[tuple[int, str, str]], known: KnownNames, what: str, turned: bool | None
) -> Arcs:
    row = known.row
    ahead = [row[a] < row[b] for _, a, b in pairs if a in row and b in row]
    named, turned = turned is not None, not any(ahead) if turned is None else turned
    pairs = [(number, b, a) for number, a, b in pairs] if turned else pairs
    how = what + (f", such as {pairs[0][1]} before {pairs[0][2]}" if pairs else "")
    return Arcs(pairs, how, named, all(ahead) or not any(ahead), turned)


def _matrix(lines: list[Line], known: KnownNames) -> list[tuple[int, str, str]] | None:
    size = len(known.names)
    body = lines[-size:]
    heads = [name_in(cell) for cell in lines[-size - 1][1]] if len(lines) > size else []
    tasks = {index: name for index, name in enumerate(heads) if name in known.row and index}
    if len(tasks) == size:
        owners = [name_in(row[min(tasks) - 1]) for _, row in body]
    elif len(lines) == size and all(len(row) == size for _, row in body):
        tasks, owners = dict(enumerate(known.names)), list(known.names)
    else:
        return None
    pairs = []
    for (number, row), own in zip(body, owners, strict=True):
        for index, name in tasks.items():
            mark = (name_in(row[index] if index < len(row) else None) or "0").casefold()
            if own not in known.row or not (mark in _TICKS or mark == "false" or means_none(mark)):
                return None
            if mark in _TICKS and own != name:
                pairs.append((number, own or "", name or ""))
    return pairs


def _names(cell: Any, known: KnownNames) -> bool:
    return cell is not None and bool(known.all_known(cell))


def _mostly_names(cells: list[Any], known: KnownNames) -> bool:
    read = [known.all_known(cell) for cell in cells if cell is not None]
    return sum(names is not None for names in read) >= 0.7 * len(read)


def _read(cell: Any, known: KnownNames) -> tuple[str, ...]:
    if cell is None:
        return ()
    names = known.all_known(cell)
    return tuple(str(cell).replace(";", " ").replace(",", " ").split()) if names is None else names
