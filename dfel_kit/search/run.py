"""A run: one algorithm on one case, which can be watched, stopped and continued."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dfel_kit.compiled import on_compile
from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.core.indicators import non_dominated, tidy
from dfel_kit.core.objective import Floats
from dfel_kit.core.result import Result, Status
from dfel_kit.core.wording import count
from dfel_kit.search.archive import Entry
from dfel_kit.search.interrupts import interrupts
from dfel_kit.search.kind import kind_of
from dfel_kit.search.method import Algorithm, Options, Search, Step
from dfel_kit.search.own_criteria import Judge, spread_out
from dfel_kit.tables.faults import InputError

COMPILING = "Compiling the fast loops. This happens once."
_MAX_RECORDS = 2_000


@dataclass(frozen=True)
class Progress:
    """A run at one moment. `front` and `population` have a column for each objective.

    Attributes
    ----------
    generation, evaluations : int
        The work done so far.
    fraction, seconds : float
        The share of the budget that is spent, and the time.
    message : str
        What the search is doing.
    front, population : array
        A row for each design. Only genetic algorithms have a population.

    Examples
    --------
    >>> import dfel_kit as dk
    >>> run = dk.start("bracket", "nsga2", population=20, generations=5)
    >>> seen = []
    >>> result = run.advance(seen.append)
    >>> seen[-1].generation, seen[-1].front.shape[1]
    (5, 6)
    """

    generation: int
    fraction: float
    message: str
    evaluations: int
    seconds: float
    front: Floats
    population: Floats | None = None
    entries: tuple[Entry, ...] = ()


Callback = Callable[[Progress], object]


class Run:
    """One algorithm on one case, as `start` makes it. It can be watched, stopped and continued.

    Attributes
    ----------
    case : Case
        What it solves.
    can_continue : bool
        Whether `advance` has more to do.

    Examples
    --------
    >>> import dfel_kit as dk
    >>> run = dk.start("bracket", "nsga2", population=20, generations=5)
    >>> run.advance().status, run.can_continue
    ('finished', True)
    """

    def __init__(
        self,
        case: Case[Any],
        algorithm: Algorithm,
        options: Options,
        seed: int,
        time_limit: float | None,
        start_from: Result | None = None,
    ) -> None:
        # Only the last start is kept, so that a chain of what-ifs does not grow without end.
        self._start = (
            None if start_from is None else replace(start_from, start_from=None, records=())
        )
        self.case, self._kind = case, kind_of(case)
        self._algorithm, self._options, self._time_limit = algorithm, options, time_limit
        self._search = Search(case, seed, () if start_from is None else start_from.designs)
        self._steps: Iterator[Step] | None = self._begin()
        self._lock, self._abandoned = threading.Lock(), False
        self._progress = Progress(0, 0.0, "Starting", 0, 0.0, self._search.archive.values)
        self._records: list[dict[str, float]] = []

    @property
    def can_continue(self) -> bool:
        return self._steps is not None

    def arguments(self) -> tuple[Any, dict[str, Any]]:
        """The algorithm, and the keywords with which `start` makes this run again."""
        warm = {} if self._start is None else {"start_from": self._start}
        algorithm = self._algorithm.name if self._algorithm.given is None else self._algorithm.given
        return algorithm, self._parameters() | {"seed": self._search.seed} | warm

    def stop(self) -> None:
        """End the current `advance` at its next step. Any thread may call this.

        Examples
        --------
        >>> import dfel_kit as dk
        >>> run = dk.start("bracket", "nsga2", population=20, generations=5)
        >>> run.advance(lambda progress: run.stop()).status
        'stopped'
        """
        self._search.halt.set()

    def advance(self, callback: Callback | None = None) -> Result:
        """Search until the budget is spent, or until a stop, an interrupt or the time limit.

        Call it again to go on from there. A genetic algorithm that has finished then runs as many
        generations again.

        Parameters
        ----------
        callback : callable, optional
            Gets a `Progress` at each step, and stops the run by returning True.

        Returns
        -------
        Result
            The front so far.

        Examples
        --------
        >>> import dfel_kit as dk
        >>> run = dk.start("bracket", "nsga2", population=20, generations=5)
        >>> run.advance(lambda progress: progress.generation == 2).status
        'stopped'
        """
        if not self._lock.acquire(blocking=False):
            raise InputError("This run is already advancing. Stop it first.")
        try:
            search, began = self._search, time.perf_counter()
            origin = began - self._progress.seconds
            search.halt.clear()
            search.allow(self._time_limit or math.inf)

            def report(progress: Progress) -> None:
                if callback and callback(progress) is True:
                    self.stop()

            def say(message: str) -> None:
                report(replace(self._progress, message=message))

            with on_compile(lambda: say(COMPILING)), interrupts(self.stop) as hold:
                status = self._search_on(report, origin)
                if self._abandoned:
                    raise CancelledError
                hold()  # what was found must reach the user
                return self._result(status, origin)
        finally:
            self._lock.release()

    def _abandon(self) -> None:
        """Stop a run whose result nobody will read, so that its designs are not measured."""
        self._abandoned = True
        self.stop()

    def _parameters(self) -> dict[str, Any]:
        limit = {"time_limit": self._time_limit} if self._time_limit else {}
        return self._options.model_dump() | limit

    def _begin(self) -> Iterator[Step]:
        case, search = self.case, self._search
        if case.criteria.lost:
            raise InputError(
                f"A saved result does not keep the function for {', '.join(case.criteria.lost)}. "
                "Give it again, in objectives= or constraints=."
            )
        if search.earlier and case.criteria:
            judge = Judge(case, self._kind.sketch)
            yield from judge.around(search, lambda inner: self._kind.warm_up(judge.plain, inner))
        elif search.earlier:
            yield from self._kind.warm_up(case, search)
        yield from self._algorithm.method(self.case, self._options, self._search)

    def _search_on(self, report: Callable[[Progress], None], origin: float) -> Status:
        search = self._search
        try:
            while self._steps is not None:
                steps, self._steps = self._steps, None  # a method that raises cannot go on
                step = next(steps, None)
                if step is None:
                    break
                self._steps = steps
                report(self._note(step, time.perf_counter() - origin))
                if step.done:
                    break
                if search.stopping and not step.busy:
                    return "stopped" if search.halt.is_set() else "time_limit"
        except KeyboardInterrupt:
            self.stop()
            return "stopped"
        return "finished"

    def _note(self, step: Step, seconds: float) -> Progress:
        search, before = self._search, self._progress
        archive = search.archive
        self._progress = Progress(
            before.generation + step.generation,
            min(1.0, max(0.0, step.fraction)),
            step.message,
            search.evaluations,
            seconds,
            archive.values,
            step.population,
            archive.entries,
        )
        if step.generation or step.record or archive.values is not before.front:
            record = {
                "generation": self._progress.generation,
                "evaluations": int(search.evaluations),
            }
            record["designs"] = len(archive)
            best = (archive.values * archive.signs).min(axis=0, initial=math.inf) * archive.signs
            more = {o.name: value for o, value in zip(self.case.objectives, best, strict=True)}
            finite = {
                k: float(v) for k, v in (more | dict(step.record)).items() if math.isfinite(v)
            }
            self._records.append({**record, **finite})
            if len(self._records) > _MAX_RECORDS:
                del self._records[1:-1:2]
        return self._progress

    def _result(self, status: Status, origin: float) -> Result:
        search = self._search
        designs = _front(self._measured(), search)
        notes = list(search.notes) + ([] if designs else self._why_empty(status))
        notes += self.case.notes
        if self._start is not None:
            notes.append(
                f"This run began from {count(len(self._start), 'design')} of an earlier result. "
                "To repeat it, give start_from=result.start_from with the same seed and parameters."
            )
        self._progress = replace(self._progress, seconds=time.perf_counter() - origin)
        return Result(
            self.case,
            designs,
            self._algorithm.name,
            self._parameters(),
            search.seed,
            status,
            search.proven and not (self.case.doubts or self.case.guesses),
            {name: float(bound) for name, bound in search.bounds.items()},
            tuple(dict.fromkeys(notes)),
            int(search.evaluations),
            self._progress.generation,
            round(self._progress.seconds, 3),
            tuple(self._records),
            self._start,
        )

    def _measured(self) -> list[Design]:
        """A kind would choose what to measure by its own objectives alone."""
        search, entries = self._search, self._search.archive.entries
        if not self.case.criteria:
            return self._kind.finish(self.case, entries, search)
        chosen = spread_out(search) if self._kind.simulated else entries
        if len(chosen) < len(entries):
            search.notes.append(
                f"Of the {len(entries):,} designs on the search's front, {len(chosen)} that lie "
                "far apart were simulated."
            )
        return [self.case.evaluate(entry.plan()) for entry in chosen]

    def _why_empty(self, status: Status) -> list[str]:
        """A search that was cut short says nothing about the data."""
        search = self._search
        if status == "time_limit" and not search.proven:
            limit = f"{self._time_limit:g} s"
            return [
                f"The time limit of {limit} ran out before a design was found. Allow more time."
            ]
        if status == "stopped" and not search.proven:
            return ["The search was stopped before a design was found."]
        if names := ", ".join(self.case.criteria.constraints):
            return [f"No design was found that keeps your constraints: {names}. Loosen them."]
        obstacles = list(self._kind.obstacles(self.case, search))
        if obstacles or search.notes:
            return obstacles
        other = "" if self._algorithm.name == "auto" else ", or use the algorithm auto"
        return [f"No feasible design was found. Give the search a larger budget{other}."]


def _front(designs: list[Design], search: Search) -> tuple[Design, ...]:
    """Measuring may differ from the search's estimate, so sift once more."""
    designs = [design for design in designs if design.feasible]
    if not designs:
        return ()
    points = tidy(np.array([list(d.objectives.values()) for d in designs])) * search.archive.signs
    keep = non_dominated(points)
    return tuple(designs[i] for i in np.lexsort(points.T[::-1]) if keep[i])
