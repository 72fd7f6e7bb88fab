"""A result: the front that a run found, and how it was found."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from dfel_kit.core import indicators, patterns, picking
from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.core.objective import Floats, Objective, signs
from dfel_kit.core.wording import count
from dfel_kit.tables.faults import InputError, quoted, suggest

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go

Status = Literal["finished", "stopped", "time_limit"]

POLISHING = "polishing"  # marks the records of a genetic run's second phase


@dataclass(frozen=True, repr=False)
class Result:
    """The front that a run found: the designs that no other beats, sorted by their objectives.

    Attributes
    ----------
    designs : tuple of Design
        Also by position, as `result[0]`.
    table, history : DataFrame
        A row for each design, and a row for each generation.
    proven : bool
        Whether no other design belongs on the front.
    bounds : dict
        For some objectives, a value that no design can beat.
    notes : tuple of str
        Why a front is empty or not proven, and how the case was read.
    case, algorithm, parameters, seed, start_from
        What `solve` needs to repeat it. `start_from` is None unless it was a warm start.
    status : str
        finished, stopped or time_limit.

    Examples
    --------
    >>> import dfel_kit as dk
    >>> result = dk.solve("bracket", "exact", progress=False)
    >>> len(result), result.proven
    (5, True)
    """

    case: Case[Any]
    designs: tuple[Design, ...]
    algorithm: str
    parameters: dict[str, Any]
    seed: int
    status: Status = "finished"
    proven: bool = False
    bounds: dict[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    evaluations: int = 0
    generations: int = 0
    seconds: float = field(default=0.0, compare=False)
    records: tuple[dict[str, float], ...] = field(default=(), compare=False)
    start_from: Result | None = field(default=None, compare=False)

    def __len__(self) -> int:
        return len(self.designs)

    def __iter__(self) -> Iterator[Design]:
        return iter(self.designs)

    def __getitem__(self, position: int) -> Design:
        return self.designs[position]

    @cached_property
    def values(self) -> Floats:
        """The objectives as a read-only array, a row a design."""
        names = [objective.name for objective in self.case.objectives]
        rows = [[design.objectives[name] for name in names] for design in self]
        values = np.array(rows, dtype=float).reshape(len(self), len(names))
        values.flags.writeable = False
        return values

    @property
    def table(self) -> pd.DataFrame:
        """A row a design: its objectives, then what else the kind reports."""
        return self._table(self.case.weights)

    @property
    def history(self) -> pd.DataFrame:
        """A row a generation: the work done, the front's size and each objective's best value.

        After `polish=True`, the column `phase` tells the local search from the evolution.
        """
        import pandas as pd

        table = pd.DataFrame(list(self.records))
        if POLISHING in table:
            phases = (
                table.pop(POLISHING)
                .eq(1)
                .groupby(table["generation"])
                .cummax()
                .map({True: "polish", False: "evolution"})
            )
            table.insert(1, "phase", phases)
        return table

    @property
    def summary(self) -> str:
        """One line: how many designs, whether they are proven, and how they were found."""
        ending = {"finished": "", "stopped": ", stopped early", "time_limit": ", at the time limit"}
        warm = "" if self.start_from is None else ", warm start"
        proof = "proven" if self.proven else "not proven"
        for fate in ("guess", "doubt"):
            if many := sum(finding.fate == fate for finding in self.case.findings):
                proof += f", {many} {fate}{('es' if fate == 'guess' else 's') * (many > 1)} open"
        designs = f"{count(len(self), 'design')}, {proof}" if self.designs else "no design"
        return f"{designs} ({self.algorithm}, seed {self.seed}{warm}{ending[self.status]})"

    def pick(
        self, *, limits: Mapping[str, Any] | None = None, knee: bool = False, **weights: float
    ) -> Design:
        """The design with the least weighted regret, or the knee, among those within `limits`.

        An objective's regret runs from 0 at its best value on the front to 1 at its worst.
        Objectives that are not named have no weight; with none named, the case's weights apply.
        A limit is the worst value allowed, or a (low, high) pair.

        Parameters
        ----------
        limits : dict, optional
            For any column of numbers in `table`, the worst value allowed or a (low, high) pair.
            In a column that is no objective, more counts as worse.
        knee : bool
            Take the design with the least sum of regrets.
        **weights : float
            A weight for each objective that should count.

        Returns
        -------
        Design

        Examples
        --------
        >>> import dfel_kit as dk
        >>> result = dk.solve("bracket", "exact", progress=False)
        >>> result.pick(stock_volume=1, limits={"new_operations": 0}).objectives["stock_volume"]
        2.4375
        """
        if not self.designs:
            raise InputError(f"There is no design to pick. {' '.join(self.notes)}")
        if knee and weights:
            raise InputError("The knee takes no weights. Give knee=True or weights, not both.")
        objectives = self.case.objectives
        allowed = picking.within(*self._limited(limits or {}), limits or {})
        if knee:
            return self[np.flatnonzero(allowed)[picking.knee(self.values[allowed], objectives)]]
        order = picking.ranking(self.values, objectives, weights or self.case.weights)
        return self[order[allowed[order]][0]]

    def rank(self, **weights: float) -> pd.DataFrame:
        """The table from best to worst by the weights of `pick`, with each design's `score`.

        Parameters
        ----------
        **weights : float
            A weight for each objective that should count.

        Returns
        -------
        DataFrame

        Examples
        --------
        >>> import dfel_kit as dk
        >>> result = dk.solve("bracket", "exact", progress=False)
        >>> result.rank(new_operations=1)["new_operations"].tolist()
        [0, 1, 1, 4, 7]
        """
        weights = weights or self.case.weights
        table = self._table(dict.fromkeys(self.case.weights, 0.0) | weights)
        if not self.designs:
            return table
        table.insert(0, "score", picking.scores(self.values, self.case.objectives, weights))
        return table.iloc[picking.ranking(self.values, self.case.objectives, weights)]

    def patterns(self) -> pd.DataFrame:
        """What all designs of the front share, and which choices change along it, and where.

        The designs are taken in the order of the first objective. `plot(view="patterns")` draws it.

        Returns
        -------
        DataFrame
            A row for each `choice`. Its `pattern` is "shared", "rises", "falls", "switches" or
            "varies". `changes` counts how often it changes, and `values` says where.

        Examples
        --------
        >>> import dfel_kit as dk
        >>> tasks = {"task": ["cut", "drill"], "time": [4, 9], "after": ["", "cut"]}
        >>> dk.solve(tasks, progress=False).patterns()[["choice", "pattern"]].values.tolist()
        [['station of cut', 'shared'], ['stations', 'rises'], ['station of drill', 'rises']]
        """
        return patterns.table(self.designs)

    def hypervolume(
        self, reference: Mapping[str, float] | Sequence[float] | Result | None = None
    ) -> float:
        """How much of the objective space the front dominates.

        With a reference point, this is the volume up to that point, in the objectives' units.
        With another result, it is the share of the box from that front's best values to a tenth
        beyond its worst, so that results can be compared. With neither, the box is this front's.

        Parameters
        ----------
        reference : dict, sequence or Result, optional
            A value for each objective, or the result whose box to use.

        Returns
        -------
        float

        Examples
        --------
        >>> import dfel_kit as dk
        >>> result = dk.solve("bracket", "exact", progress=False)
        >>> 0 < result.hypervolume() <= 1
        True
        """
        sign = signs(self.case.objectives)
        points = self.values * sign
        if reference is None or isinstance(reference, Result):
            box = points if reference is None else self._points(reference)
            if not len(box) or not len(points):
                return 0.0
            return indicators.scaled_hypervolume(points, box.min(axis=0), box.max(axis=0))
        return indicators.hypervolume(points, self._points([reference])[0])

    def coverage(self, other: Result | pd.DataFrame) -> float:
        """The share of the other front, or table of objectives, that this one matches or beats.

        Parameters
        ----------
        other : Result or DataFrame
            A table needs a column for each objective.

        Returns
        -------
        float
            From 0 to 1.

        Examples
        --------
        >>> import dfel_kit as dk
        >>> result = dk.solve("bracket", "exact", progress=False)
        >>> result.coverage(result)
        1.0
        """
        return indicators.coverage(self.values * signs(self.case.objectives), self._points(other))

    def plot(
        self,
        x: str | None = None,
        y: str | None = None,
        color: str | None = None,
        *,
        view: str = "front",
        beside: Mapping[str, Result] | None = None,
        highlight: Design | None = None,
        **controls: Any,
    ) -> go.Figure:
        """The front, with published designs and bounds, and other results `beside` it.

        Other views are "parallel", "matrix", "boxes", "history" and those of the kind.

        Parameters
        ----------
        x, y, color : str, optional
            The objectives on the axes and in the colour.
        view : str
            A name from `case.views`.
        beside : dict of Result, optional
            Other results of the same kind, by label.
        highlight : Design, optional
            A design to mark.
        **controls
            The options of a view of the kind's own.

        Returns
        -------
        plotly.graph_objects.Figure

        Examples
        --------
        >>> import dfel_kit as dk
        >>> result = dk.solve("bracket", "exact", progress=False)
        >>> figure = result.plot("new_operations", "stock_volume", highlight=result.pick())
        """
        common = {"x": x, "y": y, "color": color, "beside": beside, "highlight": highlight}
        return self.case.model.figure(self, view, common | controls)

    def save(
        self, path: str | os.PathLike[str], design: Design | None = None, *, overwrite: bool = False
    ) -> Path:
        """Write .json, which `load_result` opens, or export .csv or .xlsx.

        The workbook has a sheet for the shop floor: of `design`, or else of `pick()`.

        Parameters
        ----------
        path : str or path
            Its ending says what to write.
        design : Design, optional
            The design for the shop floor.
        overwrite : bool
            Replace the file even if that destroys sheets or a table of your own.

        Returns
        -------
        Path

        Examples
        --------
        >>> import dfel_kit as dk
        >>> result = dk.solve("bracket", "exact", progress=False)
        >>> result.save("front.xlsx").name
        'front.xlsx'
        """
        from dfel_kit.core.saving import save_result

        return save_result(self, Path(path).expanduser(), design, overwrite)

    def _limited(self, limits: Any) -> tuple[Floats, Sequence[Objective]]:
        """The columns that a limit may name."""
        own = {objective.name: objective for objective in self.case.objectives}
        if not isinstance(limits, Mapping) or limits.keys() <= own.keys():
            return self.values, self.case.objectives
        table = self.table.select_dtypes("number")
        for name in limits.keys() - set(table):
            message = f"{quoted(name)} is no column of numbers in the table."
            raise InputError(f"{message} {suggest(name, table.columns)}")
        # The ends of an objective's interval have its direction.
        like = (own.get(re.sub("_(low|high)$", "", name)) for name in table)
        ways = (
            Objective(n, n, maximise=bool(o and o.maximise))
            for n, o in zip(table, like, strict=True)
        )
        return table.to_numpy(float), list(ways)

    def _table(self, weights: Mapping[str, float]) -> pd.DataFrame:
        import pandas as pd

        names = [objective.name for objective in self.case.objectives]
        table = pd.DataFrame([design.objectives for design in self], columns=names)
        for total, terms in self.case.model.sums(weights).items():
            table[total.name] = sum(table[name] * weight for name, weight in terms.items())
        details = [
            {name: value for name, value in d.details.items() if not isinstance(value, list | dict)}
            for d in self
        ]
        more = pd.DataFrame(details).drop(columns=names, errors="ignore")
        return table.join(more).rename_axis("design")

    def _points(self, other: Any) -> Floats:
        import pandas as pd

        names = [objective.name for objective in self.case.objectives]
        try:
            if isinstance(other, Result):
                other = other.table
            elif isinstance(other, list) and other and not isinstance(other[0], Mapping):
                other = pd.DataFrame(other, columns=names)
            values = pd.DataFrame(other)[names].to_numpy(dtype=float)
        except (KeyError, TypeError, ValueError):
            values = np.array([np.nan])
        if not np.isfinite(values).all():
            wanted = ", ".join(names)
            raise InputError(f"{quoted(other)} must give a number for each of: {wanted}.")
        return values * signs(self.case.objectives)

    def __repr__(self) -> str:
        return f"<Result for {self.case.title!r}: {self.summary}>"

    def _repr_html_(self) -> str:
        return self.case.model.html(self)
