"""What a search method is: a generator that fills an archive and yields often."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dfel_kit.compiled import compile_seconds
from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.core.objective import Floats, signs
from dfel_kit.search.archive import Archive, Plan
from dfel_kit.tables.settings import Declared


class Options(Declared):
    """An algorithm's parameters, declared with `setting`."""


@dataclass(frozen=True)
class Step:
    """Yielded about every 0.2 s or sooner, since a run can stop only between steps."""

    fraction: float  # of the budget
    message: str = ""
    population: Floats | None = None  # objectives, drawn faded behind the front
    generation: bool = False  # a generation has ended
    record: Mapping[str, float] = field(default_factory=dict)  # more columns for the history
    busy: bool = False  # a thread of the method is at work, so the run must not pause here
    done: bool = False  # the budget is spent, but the method can go on for another


def _clock() -> float:
    """Seconds that stand still while kernels compile."""
    return time.perf_counter() - compile_seconds()


class Search:
    """What a run and its method share."""

    def __init__(self, case: Case[Any], seed: int, earlier: Sequence[Design] = ()) -> None:
        self.earlier = tuple(earlier)  # of a warm start; each has its old case
        self.starts: list[Plan] = []  # those, repaired to keep the rules of this case
        self.seed = seed
        self.rng = np.random.default_rng(seed)
        self.archive = Archive(signs(case.objectives))
        self.evaluations = 0
        self.proven = False  # the archive is the whole front, or nothing is feasible
        self.bounds: dict[str, float] = {}
        self.notes: list[str] = []
        self.halt = threading.Event()
        self.deadline = math.inf

    def allow(self, seconds: float) -> None:
        """Start the clock of the time limit."""
        self.deadline = _clock() + seconds

    @property
    def seconds_left(self) -> float:
        """Until the user's time limit; infinite without one. Compiling does not count."""
        return self.deadline - _clock()

    @property
    def stopping(self) -> bool:
        """The run will pause at the next step that is not `busy`."""
        return self.halt.is_set() or self.seconds_left <= 0


@dataclass(frozen=True)
class Algorithm:
    name: str
    title: str
    help: str
    options: type[Options]
    method: Callable[[Case[Any], Any, Search], Iterator[Step]]
    given: Any = None  # the user's own object, from pymoo
    fixed: tuple[str, ...] = ()  # the options that such an object sets itself


@dataclass(frozen=True)
class Preset:
    """Parameters from a paper."""

    name: str
    title: str
    algorithm: str
    parameters: Mapping[str, Any]
