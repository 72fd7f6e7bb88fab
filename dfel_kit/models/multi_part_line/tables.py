"""The settings and tables of a multi-part line."""

from typing import Literal

from dfel_kit.buffered_lines.equipment import MACHINES, LineSettings
from dfel_kit.core.money import PlanningSettings
from dfel_kit.tables.schema import Column, TableSpec, precedence_table
from dfel_kit.tables.settings import setting
from dfel_kit.throughput.line import MAX_MACHINES


class FamilySettings(PlanningSettings, LineSettings):
    max_machines: int | None = setting(
        None, "Machine limit", "The most machines in the whole line.", slider=True, ge=1
    )
    max_machines_per_station: int | None = setting(
        None, "Most machines a stage", "The most machines side by side.", ge=1, le=MAX_MACHINES
    )
    demands: Literal["separate", "shared"] = setting(
        "separate", "Demands", "Each part may have the whole line, as in the paper, or the parts "
        "share its hours.", slider=True,
    )  # fmt: skip
    replace_machines: bool = setting(
        False, "Replace machines", "An installed stage may change its machine type. It then buys "
        "all of its machines anew, and the old ones fetch nothing.", slider=True,
    )  # fmt: skip


_PART = Column("part", "name", "The part.", refers="parts.part")
_STAGE = Column("stage", "name", "The stage.", refers="stages.stage")

TABLES = (
    TableSpec(
        "parts",
        "The parts of the family.",
        (
            Column("part", "name", "The part's name."),
            Column("demand_per_hour", "number", "The parts that are wanted for each hour that the "
                   "line has. Empty: any.", "parts/h", required=False, default=0.0,
                   aliases=("demand",)),
            Column("batch", "number", "How many are made between two changeovers.",
                   required=False, positive=True, since=2),
            Column("changeover", "time", "How long the line stands before each batch.", "h",
                   required=False, since=2),
        ),
        key=("part",),
    ),
    TableSpec(
        "stages",
        "The stages, in the order of the line.",
        (
            Column("stage", "name", "The stage's name."),
            Column("directions", "names", "The directions from which its tools reach the part.",
                   required=False, hints=("tasks.direction",)),
        ),
        key=("stage",),
    ),
    TableSpec(
        "tasks",
        "What must be done to each part: a row for each machine that can do a task.",
        (
            _PART,
            Column("task", "name", "The task's name."),
            Column("machine", "name", "A machine type that can do it.", refers="machines.machine"),
            Column("time", "time", "How long that machine takes over it.", "s"),
            Column("direction", "name", "The direction that its tool comes from. Empty: any stage "
                   "will do.", required=False),
            Column("time_sd", "time", "The standard deviation of that time.", "s", required=False,
                   since=2),
            Column("description", "text", "What is done.", required=False, since=2),
        ),
        key=("part", "task", "machine"),
        predecessors="task",
    ),
    precedence_table("tasks.task", scope=_PART),
    MACHINES,
    TableSpec(
        "installed",
        "A line that stands already. It is kept, and cost then counts only what is added.",
        (
            _STAGE,
            Column("machine", "name", "Its machine type.", refers="machines.machine"),
            Column("machines", "integer", "How many stand there.", positive=True),
            Column("buffer", "integer", "The places after it.", required=False, default=0),
        ),
        key=("stage",),
        required=False,
        ordered=False,
    ),
    TableSpec(
        "installed_tasks",
        "Where the installed line does each task. Tasks that the family has dropped are ignored.",
        (Column("part", "name", "The part."), Column("task", "name", "The task."), _STAGE),
        key=("part", "task"),
        required=False,
        ordered=False,
    ),
)  # fmt: skip
