"""What a table seems to be, for a refusal. Some tables are no case, whatever could be read."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from dfel_kit.tables.case_schema import Schema
from dfel_kit.tables.grids.sheet import Sheet
from dfel_kit.tables.grids.views import evident_delimiter, filled_rows
from dfel_kit.tables.proposing import content
from dfel_kit.tables.proposing.columns import Roles
from dfel_kit.tables.schema import ORDERS, TIMES

FRONT = (
    "is a front that the kit saved, with a row for each design, and holds no case. Load the case "
    "that it came from, or the same result as .json or .xlsx."
)
_STATIONS = "Give a table with one row for each station, and its time for one part."
_TASKS = "Give each task one row, a name of its own, and one time."


def is_front(sheet: Sheet, schemas: Iterable[Schema[Any]]) -> bool:
    """A front's columns are those of the table `published`, after the design's number."""
    head = filled_rows(sheet, evident_delimiter(sheet), 5)
    for headers in ({str(cell).casefold() for cell in cells} for _, cells in head):
        if "design" in headers:
            specs = (spec for each in schemas for spec in each.specs if spec.name == "published")
            return any({column.name for column in spec.columns[1:]} <= headers for spec in specs)
    return False


def other_table(roles: Roles, viable: bool) -> str:
    """Why a table is none that the kit reads; "" if it may be one."""
    grid, spec = roles.grid, roles.spec

    def under(*meanings: str) -> list[int]:
        heads = ((index, roles.header(index)) for index in grid.used)
        return [index for index, head in heads if head.known and head.meaning in meanings]

    def repeating(indices: Sequence[int]) -> list[int]:
        return [i for i in indices if 0 < content.variety(grid, i) < 0.8]

    key = roles.index(spec.key[0])
    places = repeating(under("station", "machine"))
    tasks = under("task", "operation") if key is None else [key] * bool(spec.predecessors)
    tasks = [index for index in tasks if index in under("task", "operation", "process", "job")]
    ordered = any(roles.index(role) is not None for role in ORDERS)
    if roles.choices.kind or (viable and len(spec.key) > 1):
        return ""
    dated = [i for i in grid.used if content.is_dated(grid, i)] or under("timestamp")
    stops, named = under("reason", "stop"), viable and roles.weights.get(spec.key[0], 0) >= 2
    is_log = (dated and under("reason")) or (
        places and (dated or under("reason")) and (not named or key in places)
    )
    if not ordered and (is_log or (not viable and under("timestamp"))):
        what, columns = "log of stops" if stops else "log", [*dated[:2], *stops[:3], *places[:1]]
        return f"seems to be a {what}, by {roles.labels(dict.fromkeys(columns))}. {_STATIONS}"
    products = [i for i in under("product") if len(set(content.names_in(grid, i))) > 1]
    for product in products if repeating(tasks) else ():
        if not viable or _once(roles, product):
            both = roles.labels([product, tasks[0]])
            return f"seems to have a row for each product and task, by {both}. Keep one product's."
    if viable:
        return ""
    if places and (products := products or repeating(under("job"))):
        both = roles.labels([products[0], places[0]])
        return (
            f"seems to hold the routings of several products, by {both}. For an fms, give the "
            "columns part, step, machine and time. For a line, keep the rows of one product."
        )
    if places and not tasks:
        return (
            f"seems to be a log of cycles, or a yamazumi with unnamed tasks, since "
            f"{roles.labels(places[:1])} has several rows for each. {_STATIONS} Or name each task."
        )
    if repeating(tasks):
        return f"seems to list tasks, but their names repeat in {roles.labels(tasks[:1])}. {_TASKS}"
    numbers = [i for i in roles.free() if content.amounts(grid, i)]
    once = [sum(row[i] is not None for i in numbers) == 1 for row in content.body(grid)]
    if len(numbers) > 1 and roles.wants("time") and sum(once) >= content.MOSTLY * len(once):
        where = roles.labels(numbers)
        return f"seems to be a yamazumi, with each time under its station: {where}. {_TASKS}"
    if listing := under("parameter") * (not grid.view.turned):
        where = roles.labels(listing[:1])
        return f"seems to be a list of settings, by {where}. Give a table of tasks or of stations."
    return ""


def _once(roles: Roles, product: int) -> bool:
    """Whether a task has one row for each product, rather than one for each predecessor."""
    key, rows = roles.index(roles.spec.key[0]) or 0, content.body(roles.grid)
    return len({(str(row[product]), str(row[key])) for row in rows}) == len(rows)


def seems(roles: Roles) -> str:
    """For a table that is refused for its own faults."""
    grid, key = roles.grid, roles.index(roles.spec.key[0])
    meanings = [set(roles.header(index).meanings) for index in grid.used]
    ends = ({"before", "predecessors"}, {"after", "successors"})
    if len(meanings) == 2 and all(any(end & each for each in meanings) for end in ends):
        return "It seems to be a list of precedence alone. Give it together with the tasks' times."
    timed = roles.index("time") is not None or any(each & set(TIMES) for each in meanings)
    if key is None or not (timed or roles.weights[roles.spec.key[0]] >= 2):
        heads = f" Its columns are {roles.labels(grid.used)}." * bool(grid.used)
        return f"It does not seem to be a table of tasks or of stations.{heads}"
    what = "tasks" if roles.spec.predecessors else "stations" if roles.spec.counts else "routings"
    free = [index for index in roles.free() if content.amounts(grid, index)]
    none = f" None of these is known to be its time: {roles.labels(free)}."
    none *= bool(free and roles.faults) and not (timed or any(roles.remedies))
    return f"It seems to be a table of {what}, named in {roles.labels([key])}.{none}"
