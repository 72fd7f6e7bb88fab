"""A run in a thread of its own.

The thread touches no widget, since some hosts drop what a background thread sends. It leaves its
frames here, and the page asks for them.
"""

from __future__ import annotations

import threading
import time
from collections import deque
from collections.abc import Callable

from dfel_kit.core.design import Design
from dfel_kit.core.objective import Floats, signs
from dfel_kit.core.result import Result
from dfel_kit.explorer.replay import Replay
from dfel_kit.search.run import COMPILING, Progress, Run

ESTIMATED = "The search was cut short. Its objectives are estimates."
_FIRST_PREVIEW_S, _PREVIEW_S = 0.6, 3.0
_MAX_WAITING = 2_000  # frames that no page has asked for


class Job:
    """`choose` picks the row of a live front to measure, so that a design shows before the end.

    `before` is the design that was chosen before a what-if. `kept` is its plan in the new case.
    """

    def __init__(
        self,
        run: Run,
        choose: Callable[[Floats], int | None] | None = None,
        before: Design | None = None,
    ) -> None:
        self.run, self.choose, self.before = run, choose, before
        self.algorithm, self.title = run._algorithm.name, run._algorithm.title
        self.parameters = run.arguments()[1]
        self.replay = Replay(signs(run.case.objectives))
        self.preview: Design | None = None
        self.kept: Design | None = None
        self.progress: Progress | None = None
        self._waiting: deque[Progress] = deque(maxlen=_MAX_WAITING)
        self.answered = threading.Event()  # it has a front to show, or has ended
        self.advance()

    def advance(self) -> None:
        self.outcome: Result | Exception | None = None
        self.stopping = False
        self._due = time.perf_counter() + _FIRST_PREVIEW_S
        self.thread = threading.Thread(target=self._work, name="dfel-run", daemon=True)
        self.thread.start()

    def stop(self) -> None:
        self.stopping = True
        self.run.stop()

    def cancel(self) -> None:
        self.stopping = True
        self.run._abandon()

    def collect(self) -> bool:
        """Move the waiting frames to the replay. Returns whether there were any."""
        found = bool(self._waiting)
        while self._waiting:
            self.progress = self._waiting.popleft()
            self.replay.add(self.progress)
        return found

    def so_far(self) -> Result | None:
        """The live front, as the search estimates it: good enough to start another from."""
        if not self.progress or not self.progress.entries:
            return None
        case, names = self.run.case, [objective.name for objective in self.run.case.objectives]
        pairs = zip(self.progress.entries, self.progress.front.tolist(), strict=True)
        designs = (Design(case, e.plan(), dict(zip(names, row, strict=True))) for e, row in pairs)
        own = {k: v for k, v in self.parameters.items() if k not in ("seed", "start_from")}
        seed = self.parameters["seed"]
        return Result(
            case, tuple(designs), self.algorithm, own, seed, "stopped", notes=(ESTIMATED,)
        )

    def _work(self) -> None:
        try:
            result = self.run.advance(self._step)
            if self.before:
                self.kept = self.run.case.evaluate(self.before)
            self.outcome = result
        except Exception as error:  # shown to the user, since no cell is there to raise in
            self.outcome = error
        self.answered.set()

    def _step(self, progress: Progress) -> bool:
        self._waiting.append(progress)
        if len(progress.front):
            self.answered.set()
        due = time.perf_counter() > self._due and not self.stopping
        if due and progress.message != COMPILING and len(progress.front):
            self._due = time.perf_counter() + _PREVIEW_S
            if (choose := self.choose) and (row := choose(progress.front)) is not None:
                plan = progress.entries[row].plan()
                if self.preview is None or self.preview.plan != plan:
                    design = self.run.case.evaluate(plan)
                    self.preview = design if design.feasible else self.preview
        return self.stopping  # also for a Stop that came before the run had begun
