"""The run on show, the best known front behind it, and the runs before."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any

from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.core.objective import Floats
from dfel_kit.core.result import Result
from dfel_kit.explorer.job import Job
from dfel_kit.explorer.wording import what_differed
from dfel_kit.search.run import Run

AUTO = "auto"
_MAX_EARLIER, _MAX_PINS = 3, 4


class Searches:
    """`current` is the front of the case as it is now, and `result` the last run that ended."""

    def __init__(self) -> None:
        self.job: Job | None = None
        self.behind: Job | None = None  # auto, while another algorithm is on show
        self.pins: list[tuple[str, Result]] = []
        self._threads: list[threading.Thread] = []
        self.reset(None)

    def reset(self, result: Result | None) -> None:
        self.cancel()
        self.current = self.result = self.start = result  # `start` is for the next warm start
        self.best = result if result is not None and _is_best(result) else None
        self.earlier: list[tuple[str, Result]] = []

    @property
    def running(self) -> bool:
        return self.job is not None and self._running

    @property
    def busy(self) -> bool:
        return self.running or self.behind is not None

    @property
    def can_continue(self) -> bool:
        return self.job is not None and not self.running and self.job.run.can_continue

    def leave_case(self) -> None:
        """The case has changed: its front fades, and is the start of the next."""
        self.collect()
        if self.start is None and (job := self.behind or self.job):
            self.start = job.so_far()
        self._fade(self.best or self.current or self.start, alone=True)
        self.cancel()
        self.best = self.current = None

    def launch(
        self, run: Run, choose: Callable[[Floats], int | None] | None, before: Design | None = None
    ) -> None:
        self.collect()
        old, algorithm, parameters = self.job, run._algorithm.name, run.arguments()[1]
        if old and self.running and old.algorithm == AUTO != algorithm and not old.stopping:
            self.behind, old.choose = old, None
        elif old:
            old.cancel()
        if algorithm == AUTO and self.behind:
            self.behind.cancel()
            self.behind = None
        if self.current is not self.best:
            self._fade(self.current)
        labels = ((what_differed(r, run.case, algorithm, parameters), r) for _, r in self.earlier)
        self.earlier = list({label: (label, r) for label, r in labels if label}.values())
        self.job, self.current, self._running = self._own(Job(run, choose, before)), None, True

    def search_behind(self, make: Callable[[], Run]) -> None:
        is_auto = self.running and self.job is not None and self.job.algorithm == AUTO
        if self.best is None and self.behind is None and not is_auto:
            self.behind = self._own(Job(make()))

    def go_on(self) -> None:
        if self.job and self.can_continue:
            self.best = None if self.best is self.current else self.best
            self.current, self._running = None, True
            self.job.advance()
            self._own(self.job)

    def collect(self) -> bool:
        """Take in what the threads have left. Returns whether there is anything new to draw."""
        news = False
        if self.behind and (outcome := self.behind.outcome) is not None:
            self.behind, news = None, True
            if isinstance(outcome, Result):
                self._keep(outcome)
        elif self.behind:
            self.behind.collect()
        if self.job and self._running:
            outcome = self.job.outcome  # first, so that no frame comes after it
            news |= self.job.collect() or outcome is not None
            self._running = outcome is None
            if isinstance(outcome, Result):
                self.current = self.result = outcome
                self._keep(outcome)
        return news

    def pin(self, base: Case[Any]) -> None:
        result = self.current
        if result is not None and all(result is not pinned for _, pinned in self.pins):
            given = result.parameters
            sizes = "×".join(str(given[n]) for n in ("population", "generations") if n in given)
            run = f"{result.algorithm} {sizes}".strip()
            changes = what_differed(result, base, result.algorithm, given | {"seed": result.seed})
            label = ", ".join(filter(None, (run, f"seed {result.seed}", changes)))
            self.pins = [*self.pins, (label, result)][-_MAX_PINS:]

    def stop(self) -> None:
        for job in filter(None, (self.job, self.behind)):
            job.stop()

    def cancel(self) -> None:
        for job in filter(None, (self.job if self.running else None, self.behind)):
            job.cancel()
        self.job, self.behind, self._running = None, None, False

    def wait(self, seconds: float) -> bool:
        """For the threads, cancelled ones too. Returns whether they have all ended."""
        for thread in self._threads:
            thread.join(seconds)
            if thread.is_alive():
                return False
        return True

    def _own(self, job: Job) -> Job:
        self._threads = [*(each for each in self._threads if each.is_alive()), job.thread]
        return job

    def _keep(self, result: Result) -> None:
        if _is_best(result) and not (self.best and self.best.proven and not result.proven):
            self.best = result
        if result.designs:
            self.start = self.best or result

    def _fade(self, result: Result | None, *, alone: bool = False) -> None:
        """With `alone`, other runs of its case go: they would only crowd the plot."""
        if result:
            kept = [
                (label, other)
                for label, other in self.earlier
                if other is not result and not (alone and other.case is result.case)
            ]
            self.earlier = [*kept, ("Before", result)][-_MAX_EARLIER:]


def _is_best(result: Result) -> bool:
    return result.proven or result.algorithm == AUTO
