"""Giving each column of a grid its role in one table: as chosen, by its header, or by a guess.

A header with a known meaning can only take a role that declares that meaning. Cells alone decide
only among headers that mean nothing.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from dfel_kit.tables.cells.numbers import is_number
from dfel_kit.tables.cells.units import time_unit
from dfel_kit.tables.choices import IGNORE, LEFT_OUT, Choices, Pair, Remedy
from dfel_kit.tables.faults import Fault, nearest, quoted
from dfel_kit.tables.findings import BY_NAME, listed
from dfel_kit.tables.grids.sheet import column_letter, slug
from dfel_kit.tables.mapping import Entry
from dfel_kit.tables.proposing import content
from dfel_kit.tables.proposing.grid import Grid
from dfel_kit.tables.proposing.headers import Header, own_name, parse, weight
from dfel_kit.tables.schema import ORDERS, STAND_IN, Column, TableSpec

CHOSEN, IGNORED = "as you chose", "you left it out"
_SHARE_UNITS = ("%", "-", "0-1", "0..1", "1", "fraction", "ratio", "share", "decimal", "percent")


@dataclass(frozen=True)
class Claim:
    """What speaks for reading a column in a role. Of two, the greater `rank` wins."""

    index: int
    own: int = 0  # as `own_name` gives it
    known: bool = False
    weight: float = 0

    @property
    def rank(self) -> tuple[int, bool, float]:
        return self.own, self.known, self.weight


class Roles:
    """A mapping of one grid while it is being drafted. `plain` is for a case with no settings."""

    def __init__(self, grid: Grid, spec: TableSpec, choices: Choices, plain: bool) -> None:
        self.grid, self.spec, self.choices, self.plain = grid, spec, choices, plain
        self.entries: dict[int, Entry] = {}  # of the columns that have a role
        self.weights: dict[str, float] = {}  # how strongly each role speaks for this table
        self.units: dict[int, tuple[str, ...]] = {}  # that the user gave with a role
        self.passed: dict[int, str] = {}  # why these columns are settled, though not read
        self.rivals: set[int] = set()  # they could as well have had a role that another took
        self.used: set[Pair] = set()
        self.faults: list[Fault] = []
        self.remedies: list[tuple[Remedy, ...]] = []
        own_key = spec.key and slug(spec.key[0]) in map(slug, grid.headers)
        self.barred = set(spec.plain_skips if plain and not own_key else ())
        self.columns = [c for c in spec.roles if c.since <= (grid.sheet.format or c.since)]
        self._own = {
            i: [c.name for c in self.columns if own_name(grid.headers[i], c)] for i in grid.used
        }
        self._choose()

    def index(self, role: str) -> int | None:
        return next((i for i, entry in self.entries.items() if entry.role == role), None)

    def wants(self, role: str) -> bool:
        return self.index(role) is None and role not in self.barred

    def header(self, index: int) -> Header:
        return parse(self.grid.headers[index])

    def free(self, *meanings: str) -> list[int]:
        """The columns with no role yet; if `meanings` are given, those with cells under one."""
        free = [i for i in self.grid.used if i not in self.entries and i not in self.passed]
        if not meanings:
            return free
        return [i for i in free if self.header(i).meaning in meanings and self.grid.head.filled(i)]

    def shown(self, role: str) -> str:
        """A role as users write it."""
        return "task" if role and role == self.spec.predecessors else role

    def claims(self, column: Column) -> list[Claim]:
        """The free columns whose header speaks for this role, the strongest first."""
        found = []
        for index in self.free():
            own, header = own_name(self.grid.headers[index], column), self.header(index)
            others = set(self._own[index]) - self.barred
            if self.grid.sheet.format:
                found += [Claim(index, own, True, 2)] * bool(own)
            elif own or (weight(header, column) and not any(map(self.wants, others))):
                strength = weight(header, column) or weight(parse(column.name), column) or 2
                known = bool(own) or (header.known and strength > STAND_IN)
                if self.fits(index, column, own):
                    found.append(Claim(index, own, known, strength))
        return sorted(found, key=lambda claim: claim.rank, reverse=True)

    def read(self, claim: Claim, role: str, guess: str = "", others: Iterable[int] = ()) -> None:
        """Give a column its role. `guess` says why that is one; `others` could have had it."""
        label, shown = self.grid.label(claim.index), self.shown(role)
        if not claim.known and not guess:
            guess = "its header is not known in full" if claim.weight else "by its cells alone"
            guess = "no better column was found" if claim.weight == STAND_IN else guess
        why = BY_NAME if claim.own or slug(label) == shown else "by a synonym"
        entry = Entry(claim.index, label, role, why=why)
        if guess:
            offers = [self.choices.offers(self.name(index), shown) for index in others][:3]
            if role in ORDERS or not self.spec.column(role).required:
                offers.append(self.choices.offers(self.name(claim.index), IGNORE))
            why = f"was taken for the {shown}{', ' if guess.startswith('by') else ': '}{guess}."
            entry = Entry(claim.index, label, role, "", "guess", why, " ".join(offers))
        self.entries[claim.index] = entry
        self.weights.setdefault(role, claim.weight if claim.known else STAND_IN)

    def name(self, index: int) -> str:
        """What to call a column in a choice."""
        label = self.grid.label(index)
        twice = sum(slug(header) == slug(label) for header in self.grid.headers) > 1
        return f"column {column_letter(index)}" if twice else label

    def labels(self, indices: Iterable[int]) -> str:
        labels = [quoted(self.grid.label(index)) for index in indices]
        return " and ".join(labels) if len(labels) == 2 else listed(labels, most=6)

    def fault(self, message: str, remedies: Iterable[tuple[str, int]] = ()) -> None:
        row = f", row {self.grid.header_row}" if self.grid.header_row else ""
        self.faults.append(Fault(self.grid.source + row, message, self.spec.name))
        self.remedies.append(tuple(Remedy(role, self.name(index)) for role, index in remedies))

    def take_best(self, column: Column) -> None:
        """A likely header is enough only for what is needed, and for a time, which has a unit."""
        eager = column.required or column.type == "time"
        eager |= bool(column.stands_for) and self.wants(column.stands_for) and column.type == "rate"
        claims = [c for c in self.claims(column) if c.known or eager or c.weight == STAND_IN]
        if not claims or not self.wants(column.name):
            return
        rivals = [claim.index for claim in claims[1:] if claim.rank == claims[0].rank]
        if column.type == "text" and not claims[0].own:
            return self.read(Claim(claims[0].index, 0, True), column.name)
        self.read_one_of(claims[0], column, rivals)

    def read_one_of(self, best: Claim, column: Column, rivals: Sequence[int]) -> None:
        if rivals and best.own:
            both, role = [best.index, *rivals], self.shown(column.name)
            message = f"{self.labels(both)} are both the column {column.name}. Keep one."
            self.fault(message, ((role, index) for index in both))
        self.rivals.update(rivals)
        guess = f"{self.labels(rivals)} could be that too" if rivals else ""
        self.read(best, column.name, guess, rivals)

    def report_missing(self, candidates: Collection[int] = ()) -> None:
        """`candidates` are the columns that could be the time."""
        given = {self.spec.column(entry.role).stands_for for entry in self.entries.values()}
        for index, entry in self.entries.items() if self.plain else ():
            needs = self.spec.column(entry.role).needs
            if needs and all(map(self.wants, needs)) and self.grid.head.filled(index):
                message = f"{self.labels([index])} needs a column {' or '.join(needs)} beside it."
                self.fault(f"{message} Add one.", [(IGNORE, index)])
        spare = {self.grid.headers[i]: i for i in self.free() if not self.header(i).known}
        for column in (c for c in self.columns if self.wants(c.name) and c.name not in given):
            wanted = column.name + (f"_{column.unit}" if column.type == "time" else "").rstrip("_")
            near = nearest(wanted, filter(None, spare), 0.6 if column.required else 0.86)
            role = self.shown(column.name)
            if column.required:
                fitting = candidates if column.name == "time" else [spare[near]] if near else ()
                near = near if near and spare[near] in fitting else None
                ask = f"Is it {quoted(near)}? Rename that." if near else "Add it to the header."
                wanted = role if self.plain else wanted
                self.fault(f"the column {wanted} is missing. {ask}", ((role, i) for i in fitting))
            elif near and column.since < 3 and self.grid.sheet.format < 2:
                message = f"{quoted(near)} looks like {wanted}. Spell it so, or leave it out."
                self.fault(message, ((role, spare[near]), (IGNORE, spare[near])))

    def _choose(self) -> None:
        grid, choices = self.grid, self.choices
        for pair in (pair for pair in choices.pairs if not pair[1]):
            if column := self._named(pair[0]):
                self.barred.add(column.name)
                self.used.add(pair)
        for index in grid.used:
            header, letter = grid.headers[index], column_letter(index)
            bare = [letter] if letter.casefold() not in map(slug, grid.headers) else []
            names = (header, header.removesuffix(LEFT_OUT), f"column {letter}", *bare)
            if header.endswith(LEFT_OUT):
                self.passed[index] = "it was left out before"
            for pair in choices.about(*names) if choices.pairs and not grid.sheet.format else ():
                if slug(pair[0]) == IGNORE:
                    self.passed[index] = IGNORED
                elif column := self._named(pair[0]):
                    if column.name not in ORDERS and (other := self.index(column.name)) is not None:
                        message = (
                            f"{self.labels([other, index])} are both the column {column.name}."
                        )
                        self.fault(f"{message} Choose one.", ())
                    self.entries[index] = Entry(index, grid.label(index), column.name, why=CHOSEN)
                    self.weights[column.name] = 10 if column.name in ORDERS else 4
                    self.units[index] = parse(pair[0].rpartition(".")[2]).units
                    self.passed.pop(index, None)
                else:
                    continue
                self.used.add(pair)

    def _named(self, role: str) -> Column | None:
        """The column that a choice means, by its name or by its usual word."""
        table, _, name = role.rpartition(".")
        if table not in ("", self.spec.name):
            return None
        if self.spec.predecessors and slug(name) in ("task", "id"):
            return self.spec.column(self.spec.predecessors)
        header = parse(name)
        own = (column for column in self.columns if own_name(name, column))
        usual = (c for c in self.columns if header.known and weight(header, c) >= 2)
        return next(own, None) or next((c for c in usual if c.name != self.spec.predecessors), None)

    def fits(self, index: int, column: Column, own: int = 0) -> bool:
        """Whether a column's unit and cells bear its header out. An own name needs no cells."""
        units = self.header(index).units
        timed, rated = any(map(time_unit, units)), any(unit[:1] == "/" for unit in units)
        if column.share and any(unit.casefold() not in _SHARE_UNITS for unit in units):
            return False
        if (column.type == "integer" and (timed or rated or "%" in units)) or (
            rated and (column.unit == "{cost_unit}" or column.type == "time") and not timed
        ):
            return False
        cells = self.grid.head.filled(index)
        if (own and (column.since < 3 or not cells)) or column.name in ORDERS or not self.grid.rows:
            return True
        if not column.numeric:
            return bool(cells)
        numbers = [cell for cell in cells if is_number(cell) or content.amount(cell) is not None]
        if column.type == "integer" and any((content.amount(cell) or 0) % 1 for cell in numbers):
            return False
        return bool(numbers) or (column.required and bool(cells) and self.header(index).known)
