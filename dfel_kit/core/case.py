"""A case: validated tables and settings of one kind."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic

from pydantic import ValidationError

from dfel_kit.core.criteria import Criteria
from dfel_kit.core.design import Design
from dfel_kit.core.model import Model, PlanPart
from dfel_kit.core.objective import Objective
from dfel_kit.tables.case_schema import Data
from dfel_kit.tables.choices import Choices
from dfel_kit.tables.faults import InputError, quoted, suggest
from dfel_kit.tables.findings import BY_NAME, NOTES, Finding, as_rows, notes_of, warn_of
from dfel_kit.tables.grids.sheet import Sheet, grid_sheet, memory_sheet
from dfel_kit.tables.reading import read
from dfel_kit.tables.schema import FORMAT
from dfel_kit.tables.settings import DESCRIPTIONS, fill_unit
from dfel_kit.tables.table import Row, Table
from dfel_kit.tables.writing.templates import case_pages, save_pages
from dfel_kit.tables.writing.writer import Page

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Case(Generic[Data]):
    """A design problem, as `load` returns it. It never changes; `replace` makes another.

    Attributes
    ----------
    name, title, kind : str
        What it is called, and which model it belongs to.
    settings
        Each setting as an attribute, such as `case.settings.buffer_cost`.
    tables : dict of DataFrame
        Copies of its tables.
    objectives : tuple
        Each has a `name`, a `label`, a `unit` and `maximise`.
    reading : DataFrame
        What became of each sheet and column. `notes` says it in sentences.
    guesses, doubts : list of str
        What was read on weak evidence, and what was not read though it could change the answer.
        While there are any, no front is called proven.
    algorithms, views : dict
        The names that `solve` and `plot` take, each with what it does.

    Examples
    --------
    >>> import dfel_kit as dk
    >>> case = dk.load("bracket")
    >>> case.kind
    'existing_lines'
    >>> "nsga2" in case.algorithms, "route" in case.views
    (True, True)
    """

    name: str
    settings: Any
    model: Model[Data]
    data: Data
    typed: Mapping[str, Table]
    findings: tuple[Finding, ...] = ()
    # They belong to a run, and are no part of a case's file.
    criteria: Criteria = dataclasses.field(default_factory=Criteria)

    @property
    def kind(self) -> str:
        return self.model.kind

    @property
    def title(self) -> str:
        return str(self.settings.title or self.name)

    @cached_property
    def objectives(self) -> tuple[Objective, ...]:
        settings = self.settings
        if time_unit := getattr(self.data, "time_unit", ""):  # a column's header may give it
            settings = settings.model_copy(update={"time_unit": time_unit})
        own = (
            dataclasses.replace(objective, unit=fill_unit(objective.unit, settings))
            for objective in self.model.objectives_of(self.data)
        )
        return (*own, *self.criteria.declared)

    def without_criteria(self) -> Case[Data]:
        return dataclasses.replace(self, criteria=Criteria()) if self.criteria else self

    @property
    def weights(self) -> dict[str, float]:
        """The weights that `pick` uses when it is given none."""
        more = dict.fromkeys(self.criteria.objectives, 1.0)
        return self.model.weights_of(self.data, self.settings) | more

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Copies of the tables. Edit one and pass it to `replace`."""
        import pandas as pd

        return {
            name: pd.DataFrame(cells, columns=heads)
            for name, (heads, cells) in self.grids().items()
        }

    @property
    def published(self) -> pd.DataFrame:
        """The reference designs from the case's source; empty if it has none."""
        return self.typed["published"].frame()

    @property
    def provenance(self) -> list[tuple[str, str]]:
        """(status, note) pairs: what is published, assumed, synthetic or changed."""
        return [(row["status"], row["note"]) for row in self.typed["provenance"]]

    @property
    def reading(self) -> pd.DataFrame:
        """A row for each sheet and column: what it was read as, or why it was not."""
        import pandas as pd

        columns = ["sheet", "column", "read_as", "fate", "why"]
        rows = [[getattr(finding, name) for name in columns] for finding in self.findings]
        return pd.DataFrame(rows, columns=columns)

    @property
    def notes(self) -> list[str]:
        """What was inferred, left out or left open when the case was read, as sentences."""
        return notes_of(self.findings)

    @property
    def doubts(self) -> list[str]:
        """What could change the answer and was not used. With any, no front is called proven."""
        return [str(finding) for finding in self.findings if finding.fate == "doubt"]

    @property
    def guesses(self) -> list[str]:
        """What was read on weak evidence. `load` with `confirm=True` accepts them."""
        return [str(finding) for finding in self.findings if finding.fate == "guess"]

    @property
    def statuses(self) -> list[str]:
        """The distinct statuses of the provenance."""
        return list(dict.fromkeys(status for status, _ in self.provenance))

    @property
    def algorithms(self) -> dict[str, str]:
        """The names that `solve` takes for this case, each with what it does."""
        return self.model.algorithm_help()

    @property
    def views(self) -> dict[str, str]:
        """The names of the pictures, each with what it shows and the call that draws it."""
        return self.model.view_help(self)

    def replace(self, **changes: Any) -> Case[Data]:
        """A copy with other settings, or other whole tables as DataFrames. None resets one.

        Parameters
        ----------
        **changes
            Settings by name, and whole tables by name. A value may carry its unit, as in "8 h".

        Returns
        -------
        Case
            This one stays as it is.

        Examples
        --------
        >>> import dfel_kit as dk
        >>> case = dk.load("bracket")
        >>> case.replace(max_trims_per_dimension=1).differences(case)
        ['max_trims_per_dimension']
        """
        known = [*type(self.settings).model_fields, *self.typed, "settings"]
        for name in changes.keys() - set(known):
            message = f"{quoted(name)} is neither a setting nor a table of this case."
            raise InputError(f"{message} {suggest(name, known)}")
        sheets = self.sheets()
        replaced = set(changes)
        for name in replaced & {*self.typed, "settings"}:
            table = changes.pop(name)
            sheets.pop(name, None)
            if table is not None:
                sheets[name] = memory_sheet(name, table)
        if "settings" not in sheets:
            sheets["settings"] = memory_sheet("settings", {"kind": self.kind})
        kinds = {self.kind: lambda: self.model}
        found = read(kinds, list(sheets.values()), Choices(kind=self.kind), changes)

        def lasts(finding: Finding) -> bool:
            """A guess lasts while any of the rows do that it made."""
            name = finding.table
            if name in replaced and name in self.typed and finding.fate == "guess":
                return self.typed[name].shares_a_row(found.tables[name])
            return name is not None and name not in replaced

        fresh = [f for f in found.findings if f.table in (None, *replaced) or f.is_open]
        warn_of(finding for finding in fresh if finding not in self.findings)
        findings = tuple(dict.fromkeys([*filter(lasts, self.findings), *fresh]))
        changed = dataclasses.replace(
            self, settings=found.settings, data=found.data, typed=found.tables, findings=findings
        )
        return changed._noting(changed.differences(self))

    def differences(self, other: Case[Any]) -> list[str]:
        """The settings and tables in which two cases of one kind differ."""
        theirs = other.settings.given()
        names = [name for name, value in self.settings.given().items() if value != theirs[name]]
        tables = (name for name in self.typed if name != "provenance")
        return names + [n for n in tables if self.typed[n].content != other.typed[n].content]

    def evaluate(self, plan: Mapping[str, Any] | Design) -> Design:
        """Any plan as a design: with its objectives, or else with every rule that it breaks.

        Parameters
        ----------
        plan : dict or Design
            Plain JSON, in the form that the page of each model gives.

        Returns
        -------
        Design

        Examples
        --------
        >>> import dfel_kit as dk
        >>> result = dk.solve("bracket", "exact", progress=False)
        >>> design = result.pick(new_operations=1)
        >>> result.case.evaluate(design.plan) == design
        True
        >>> result.case.evaluate({"stock": {}}).violations
        ("plan['steps'] is missing.",)
        """
        raw = plan.plan if isinstance(plan, Design) else plan
        parsed, violations = self.check(raw)
        if parsed is None:
            return Design(self, dict(raw) if isinstance(raw, Mapping) else {}, {}, {}, violations)
        plain = parsed.model_dump(mode="json", exclude_unset=True)
        if violations:
            return Design(self, plain, {}, {}, violations)
        measures = self.model.measure(self.data, parsed)
        values = {
            o.name: (round if o.whole else float)(measures.objectives[o.name])
            for o in self.objectives
            if o.name not in self.criteria.objectives
        }
        design = Design(self, plain, values, dict(measures.details), tuple(measures.violations))
        if not self.criteria:
            return design
        design = dataclasses.replace(design, objectives=values | self.criteria.measure(design))
        broken = (*design.violations, *self.criteria.broken(design))
        return dataclasses.replace(design, violations=broken)

    def check(self, plan: object) -> tuple[PlanPart | None, tuple[str, ...]]:
        """The plan in its typed form if it has the right shape, and the rules that it breaks."""
        try:
            parsed = self.model.plan.model_validate(plan)
        except ValidationError as error:
            return None, tuple(map(_shape_fault, error.errors()))
        return parsed, tuple(self.model.violations(self.data, parsed))

    def plot(self, view: str | None = None, **controls: Any) -> go.Figure:
        """A picture of the case itself, such as its precedence graph.

        Parameters
        ----------
        view : str, optional
            A name from `case.views`. By default, the first.
        **controls
            The view's own options, which the explorer shows as sliders.

        Returns
        -------
        plotly.graph_objects.Figure

        Examples
        --------
        >>> import dfel_kit as dk
        >>> figure = dk.load("bracket").plot("lines")
        """
        return self.model.figure(self, view, controls)

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write a workbook (.xlsx), a zip, or else a folder of CSV files.

        Parameters
        ----------
        path : str or path
            Its ending says what to write.
        overwrite : bool
            Replace the file even if that destroys sheets or a table of your own.

        Returns
        -------
        Path

        Examples
        --------
        >>> import dfel_kit as dk
        >>> case = dk.load("bracket")
        >>> dk.load(case.save("mine.xlsx")) == case
        True
        """
        return save_pages(self.pages(), Path(path).expanduser(), overwrite)

    def pages(self) -> dict[str, Page]:
        """The tables as a workbook shows them, with the meaning of each column."""
        pages = case_pages(self.model.title, self.settings, self.typed, self.grids(full=True))
        # A remedy speaks of the file that was first read.
        notes = (
            f for f in self.findings if f.why != BY_NAME and (f.fate != "noted" or not f.column)
        )
        headers, rows = as_rows(dataclasses.replace(finding, remedy="") for finding in notes)
        return pages | ({NOTES: Page(headers, rows)} if rows else {})

    def grids(self, *, full: bool = False) -> dict[str, tuple[list[str], list[list[Any]]]]:
        """Headers and plain cells of each table; with `full`, also what is optional and empty."""
        values = [["kind", self.kind]]
        given = self.settings.given().items()
        values += [[name, value] for name, value in given if full or value not in (None, "")]
        grids = {"settings": (["setting", "value"], values)}
        return grids | {
            n: table.grid(full=full) for n, table in self.typed.items() if table or full
        }

    def sheets(self) -> dict[str, Sheet]:
        return {name: grid_sheet(name, *grid, FORMAT) for name, grid in self.grids().items()}

    def _noting(self, differences: list[str]) -> Case[Data]:
        """Published figures no longer describe a changed case, so say what has changed."""
        notes = [
            ("changed", f"{name} differs from the source.")
            for name in differences
            if name not in (*DESCRIPTIONS, *self.settings.planning)
            and not name.startswith("weight_")
        ]
        table = self.typed["provenance"]
        if not notes or not (table or self.typed["published"]):
            return self
        rows = list(table.rows)
        for status, note in (pair for pair in notes if pair not in self.provenance):
            rows.append(Row(table.origin, len(rows) + 2, {"status": status, "note": note}))
        typed = {**self.typed, "provenance": dataclasses.replace(table, rows=tuple(rows))}
        return dataclasses.replace(self, typed=typed)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and self.kind == other.kind and not self.differences(other)

    def __hash__(self) -> int:
        return hash((self.kind, self.settings))

    def __repr__(self) -> str:
        sizes = ", ".join(f"{len(table)} {name}" for name, table in self.typed.items() if table)
        return f"<Case {self.title!r} ({self.kind}): {sizes}>"

    def _repr_html_(self) -> str:
        return self.model.html(self)


def _shape_fault(problem: Any) -> str:
    place = "plan" + "".join(f"[{part!r}]" for part in problem["loc"])
    if problem["type"] == "missing":
        return f"{place} is missing."
    if problem["type"] == "extra_forbidden":
        return f"{place} is not part of a plan of this kind. Remove it, or check its spelling."
    wanted = "Input should be a dict" if problem["type"] == "model_type" else problem["msg"]
    return f"{place} is {quoted(problem['input'])}. {wanted.replace('Input should', 'It must')}."
