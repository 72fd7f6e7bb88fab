"""What a kind of case tells the kit about itself. `search.kind.Kind` adds how to search it."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

from pydantic import BaseModel, ConfigDict

from dfel_kit.core.objective import Objective
from dfel_kit.tables.case_schema import Data, Schema
from dfel_kit.tables.schema import PROVENANCE, Column, TableSpec
from dfel_kit.tables.settings import Settings

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go

    from dfel_kit.core.case import Case
    from dfel_kit.core.design import Design


class PlanPart(BaseModel):
    """The base of a kind's plan and of its parts: the shape of the JSON, without the rules."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False
    )


@dataclass(frozen=True)
class Measures:
    """A plan's objectives, with `details` as plain JSON.

    Details that are numbers or text become columns of the result's table, and `<objective>_low`
    and `<objective>_high` are drawn as an interval. `violations` are for rules that only
    measuring reveals, such as a demand that the simulated line misses.
    """

    objectives: Mapping[str, float]
    details: Mapping[str, Any] = field(default_factory=dict)
    violations: Sequence[str] = ()


class Model(Schema[Data]):
    """A kind's objectives and the rules of its plans. Stateless."""

    objectives: ClassVar[tuple[Objective, ...]]
    plan: ClassVar[type[PlanPart]]
    axes: ClassVar[tuple[str, ...]] = ()  # x, y and colour at first; by default the first three

    @abstractmethod
    def violations(self, data: Data, plan: Any) -> list[str]:
        """Every rule that a well-formed plan breaks, each as a sentence. Must be quick."""

    @abstractmethod
    def measure(self, data: Data, plan: Any) -> Measures:
        """The objectives of a plan with no violations. The same plan gives the same values."""

    @abstractmethod
    def plan_table(self, design: Design) -> pd.DataFrame:
        """The design as a planner would hand it to the shop floor."""

    @abstractmethod
    def explain(self, design: Design) -> str:
        """A sentence or two on why the design is what it is."""

    # The one seam between the core and its pictures: `plots.seam` fills these in.

    @abstractmethod
    def figure(self, subject: object, view: str | None, options: Mapping[str, Any]) -> go.Figure:
        """A view of a case, a result or a design."""

    @abstractmethod
    def player(self, design: Design, options: Mapping[str, Any]) -> object:
        """A design as it runs."""

    @abstractmethod
    def html(self, subject: object) -> str:
        """A case, a result or a design as a notebook shows it."""

    @abstractmethod
    def view_help(self, case: Case[Data]) -> dict[str, str]:
        """Each view's name, with what it shows and how to draw it."""

    @abstractmethod
    def algorithm_help(self) -> dict[str, str]:
        """Each algorithm's name, with what it does."""

    def objectives_of(self, data: Data) -> tuple[Objective, ...]:
        """The objectives as this case labels them. Their names never change."""
        return self.objectives

    def axes_of(self, data: Data) -> Sequence[str]:
        """The objectives that this case's front shows first, as x, y and colour."""
        return self.axes or [objective.name for objective in self.objectives]

    def weights_of(self, data: Data, settings: Settings) -> dict[str, float]:
        """The weights of a plain `pick()`."""
        return {o.name: getattr(settings, f"weight_{o.name}", 1.0) for o in self.objectives}

    def choices(self, design: Design) -> tuple[dict[str, Any], dict[str, Any]]:
        """A design's decisions by name, for `Result.patterns`: the main ones, and the many small.

        Numbers are amounts, which may rise or fall. Names must be text.
        """
        parts = design.plan.items()
        return {k: v if isinstance(v, int | float) else str(v) for k, v in parts}, {}

    def sums(self, weights: Mapping[str, float]) -> Mapping[Objective, Mapping[str, float]]:
        """Weighted sums of the objectives, offered as further columns and axes."""
        return {}

    def read_file(
        self, filename: str, content: bytes, options: dict[str, Any]
    ) -> Mapping[str, Any] | None:
        """The tables of a benchmark file in a format of this kind, or None for any other file.

        `options` holds the keywords given to `load`. Pop those that steer the reading; the rest
        are applied as settings.
        """
        return None

    def named_file(self, name: str) -> tuple[str, bytes] | None:
        """The name and content of a public benchmark file that `load` knows by `name`."""
        return None

    @property
    def specs(self) -> tuple[TableSpec, ...]:
        """The kind's tables, and those that every kind may have."""
        columns = [Column("label", "text", "What the source calls this design.", required=False)]
        for objective in self.objectives:
            help = objective.help or objective.label
            columns.append(Column(objective.name, "number", help, objective.unit, required=False))
        about = "Reference designs to draw beside the front."
        return (
            *self.tables,
            TableSpec("published", about, tuple(columns), required=False),
            PROVENANCE,
        )
