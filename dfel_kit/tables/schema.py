"""How a model declares its tables."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

ColumnType = Literal["name", "names", "text", "number", "integer", "time", "rate"]
FORMAT = 3  # of saved cases and results
SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0}
STAND_IN = 0.5
TASK = {"task": 3, "job": 3, "operation": 2, "process": 2, "id": 1, "name": 1, "description": 0.9}
TIMES = {"standard_time": 2.1, "time": 2, "actual_time": 1.6, "cycle_time": 1.5, "ideal_time": 1.4}
TIMES |= {"observed_time": 1.3}


@dataclass(frozen=True)
class Column:
    """One column.

    `name` cells hold an identifier and `names` cells a list of them. A `time` column's header may
    end in `_s`, `_min` or `_h`; with a `unit` it must, and that unit is the one a template shows.
    Other units are labels, and may name a setting: `"{cost_unit}"`.

    `meanings` are those of words.toml under which people write this column, each with its weight
    as evidence for the kind. By default, a task and a time have those above, and any other
    column its own name. A meaning that weighs
    `STAND_IN` is only ever a guess.
    """

    name: str
    type: ColumnType
    help: str
    unit: str = ""
    required: bool = True  # False: the column, or any cell of it, may be left out
    blank: bool = False  # True: the column must be there, but cells may be empty
    default: Any = None
    minimum: float | None = 0.0
    positive: bool = False
    choices: tuple[str, ...] = ()
    refers: str = ""  # "table.column" that must hold every name used here
    hints: tuple[str, ...] = ()  # more "table.column"s that help to split a list at its spaces
    aliases: tuple[str, ...] = ()
    share: bool = False  # a part of 1, which may be written as a percentage
    since: int = 1  # the format that added it; older cases may hold anything under this header
    meanings: Mapping[str, float] = field(default_factory=dict, hash=False)
    stands_for: str = ""  # the column that it can be given in place of
    needs: tuple[str, ...] = ()  # it is of no use without one of these columns
    not_with: str = ""  # a meaning of the time's header under which it would be counted twice

    @property
    def numeric(self) -> bool:
        return self.type in ("number", "integer", "time", "rate")


@dataclass(frozen=True)
class TableSpec:
    """One table of a case."""

    name: str
    help: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()  # no two rows may agree in these columns
    required: bool = True
    ordered: bool = True  # False: the order of the rows means nothing
    predecessors: str = ""  # the column whose items may list their predecessors beside them
    acyclic: bool = False  # before/after arcs, for each value of the other columns, form no circuit
    counts: str = ""  # the column that counts a station's rows, where each machine has its own
    plain_skips: tuple[str, ...] = ()  # columns that a plain table of tasks does not have

    def __hash__(self) -> int:
        return hash((self.name, self.help))  # a key of caches, so it must be quick

    def column(self, name: str) -> Column:
        return next(column for column in self.roles if column.name == name)

    @property
    def roles(self) -> tuple[Column, ...]:
        """Its columns, and those that a user's sheet may have beside them."""
        orders = (PREDECESSORS, SUCCESSORS) if self.predecessors else ()
        return (*self.columns, *orders, *[MACHINE] * bool(self.counts))


def precedence_table(
    items: str, *, scope: Column | None = None, acyclic: bool = True, known: bool = True
) -> TableSpec:
    """The table `precedence` over `items` ("table.column"), for each `scope` if there is one."""
    refers = items if known else ""
    arcs = (
        Column("before", "name", "What must be done first.", refers=refers,
               meanings={"before": 2, "predecessors": 2}),
        Column("after", "name", "What must wait for it.", refers=refers,
               meanings={"after": 2, "successors": 2}),
    )  # fmt: skip
    return TableSpec(
        "precedence",
        "What must come before what, one pair a row.",
        (scope, *arcs) if scope else arcs,
        required=False,
        ordered=False,
        acyclic=acyclic,
    )


PREDECESSORS = Column(
    "predecessors",
    "names",
    "What must be done first.",
    required=False,
    aliases=("predecessor", "immediate_predecessors", "immediate_predecessor", "preceded_by"),
    meanings={"predecessors": 10},
)

SUCCESSORS = Column(
    "successors", "names", "What must wait for it.", required=False, since=2,
    meanings={"successors": 10},
)  # fmt: skip
MACHINE = Column("each_machine", "name", "One machine of the station.", required=False, since=3)
ORDERS = (PREDECESSORS.name, SUCCESSORS.name)

SETTINGS = TableSpec(
    "settings",
    "The kind of case and its settings, one a row.",
    (
        Column("setting", "text", "The setting's name.", aliases=("parameter",)),
        Column("value", "text", "Its value. Empty means the default.", blank=True),
    ),
)

PROVENANCE = TableSpec(
    "provenance",
    "Where the data comes from. Shown wherever the case is.",
    (
        Column(
            "status",
            "name",
            "published, assumed, synthetic or changed.",
            choices=("published", "assumed", "synthetic", "changed"),
        ),
        Column("note", "text", "What has this status, and why."),
    ),
    required=False,
)
