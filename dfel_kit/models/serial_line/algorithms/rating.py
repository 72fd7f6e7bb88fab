"""Estimates of many variants of one line, all on the same luck, with their work counted."""

from __future__ import annotations

import copy
from collections.abc import Iterator, Sequence

import numpy as np

from dfel_kit.compiled import in_threads
from dfel_kit.models.serial_line.case import Stations
from dfel_kit.models.serial_line.plan import plan_of
from dfel_kit.search.method import Search, Step
from dfel_kit.throughput import Line
from dfel_kit.throughput.estimation import Run, estimate_on, run_for, work

_LEAST_EFFORT, _MAX_EFFORT = 0.2, 8.0
_FLOW_FROM_PARTS = 300_000  # then repairs are so long that a flow errs by about 0.1% at most
_PARTS_A_STATION = 60  # a long line needs a long run, and as long again to fill
_OVERHEAD = 3e4  # steps that the Python around one estimate is worth
_LOOK = 6e3  # steps that it costs to see that a design is not worth an estimate
_THREADED = 2e5  # steps from which an estimate repays a thread
_BETWEEN_YIELDS = 5e7


class Rating:
    """Rates variants of `line` on one run, which costs about `steps` where that is long enough.

    Left to itself, `estimate` fits its run to each line. One more machine would then change the
    luck, and that noise would hide a small gain.
    A `fine` run tells designs apart to about 0.1%, whatever that costs.
    """

    def __init__(self, line: Line, steps: float, seed: int, fine: bool = False) -> None:
        self.line, self.seed, self.spent = line, seed, 0.0
        usual = run_for(line)
        if fine and usual.parts <= _FLOW_FROM_PARTS:
            usual = usual._replace(as_flow=False)
        effort = steps / max(work(line, usual.parts, usual.as_flow), 1)
        parts = int(usual.parts * np.clip(effort, 1 if fine else _LEAST_EFFORT, _MAX_EFFORT))
        filling = _PARTS_A_STATION * len(line)
        self.run = Run(max(parts, filling), max(parts // 8, filling), usual.as_flow)
        exact = line._plain and not line.failures_per_part.any()
        length = 0 if exact else self.run.parts + self.run.warmup
        self.steps = work(line, length, usual.as_flow) + _OVERHEAD
        self._known: dict[bytes, float] = {}

    def of_lines(self, lines: Sequence[Line]) -> list[float]:
        def rate(line: Line) -> float:
            return estimate_on(line, self.run, self.seed)

        self.spent += len(lines) * self.steps
        return in_threads(rate, lines, 1 if self.steps < _THREADED else None)

    def lengthened(self, times: int) -> Rating:
        """Another rating, on other luck."""
        other = copy.copy(self)
        other.run = self.run._replace(parts=times * self.run.parts)
        other.seed, other.steps, other._known = self.seed + 1, times * self.steps, {}
        return other

    def rated(self) -> list[tuple[np.ndarray, float]]:
        return [(np.frombuffer(key, np.int64), rate) for key, rate in self._known.items()]

    def knows(self, sizes: np.ndarray) -> bool:
        return sizes.tobytes() in self._known

    def __call__(self, many: Sequence[np.ndarray] | np.ndarray) -> np.ndarray:
        """The rate for each array of sizes."""
        count = len(self.line)
        new = {sizes.tobytes(): sizes for sizes in many if not self.knows(sizes)}
        lines = [self.line._with(machines=s[:count], buffers=s[count:]) for s in new.values()]
        self._known.update(zip(new, self.of_lines(lines), strict=True))
        return np.array([self._known[sizes.tobytes()] for sizes in many])

    def in_steps(self, many: Sequence[np.ndarray], step: Step) -> Iterator[Step]:
        """Rate them all, yielding often enough for a Stop."""
        size = max(int(_BETWEEN_YIELDS / self.steps), 2)
        for first in range(0, len(many), size):
            if first:
                yield step
            self(many[first : first + size])

    def hopeful(self, data: Stations, sizes: np.ndarray, search: Search) -> bool:
        """Whether it is new and allowed, and its ceiling is above the front at its cost."""
        if self.knows(sizes) or (sizes < data.least).any() or (sizes > data.greatest).any():
            return False
        self.spent += _LOOK
        cost, (costs, rates) = data.cost(sizes), search.archive.values.T
        best = rates[costs <= cost].max(initial=0)
        return data.settings.affords(cost) and data.line_of(sizes).ceiling > best

    def offer(self, data: Stations, many: Sequence[np.ndarray], search: Search) -> None:
        """Archive those that the budget covers."""
        many = [sizes for sizes in many if data.settings.affords(data.cost(sizes))]
        search.evaluations += len(many)
        values = np.column_stack([[data.cost(sizes) for sizes in many], self(many)])
        search.archive.add(values, many, plan_of)


def simplified(line: Line) -> Line:
    """A stand-in that is ten times quicker to estimate, to tell which changes look best.

    Scrap becomes more work and a little more spread before it, and no repair waits.
    """
    return line._with(
        load_s=line.load_s * line.visits,
        cv=np.sqrt(line.cv**2 + line.scrap),
        scrap=np.zeros(len(line)),
        repairers=None,
    )
