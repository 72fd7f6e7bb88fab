"""Searching with a user's own objectives and constraints, of which a kind knows nothing."""

from __future__ import annotations

import copy
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.core.indicators import scaled
from dfel_kit.core.objective import Floats
from dfel_kit.search.archive import Archive, Entry, Plan
from dfel_kit.search.genome import Genome
from dfel_kit.search.method import Search, Step

Sketch = Callable[[Case[Any], Plan, Sequence[float]], Design]
_MAX_SIMULATED, _MAX_WHEN_STOPPED = 250, 24
_SHOW_SECONDS = 0.5


class Judge:
    """Adds the case's own criteria to what the kind has found."""

    def __init__(self, case: Case[Any], sketch: Sketch) -> None:
        self.case, self.plain, self._sketch = case, case.without_criteria(), sketch

    def __call__(self, plan: Plan, values: Sequence[float]) -> tuple[list[float], float]:
        """All objectives, and the violation."""
        design = self._sketch(self.plain, plan, values)
        if not design.objectives:
            return [*values, *[0.0] * len(self.case.criteria.objectives)], 1.0
        own = self.case.criteria.measure(design)
        broken = self.case.criteria.broken(replace(design, objectives=design.objectives | own))
        return [*values, *own.values()], sum(broken.values())

    def around(self, search: Search, method: Callable[[Search], Iterator[Step]]) -> Iterator[Step]:
        """Run one of the kind's methods on its objectives alone, and judge what that finds."""
        inner, count = copy.copy(search), len(self.plain.objectives)
        inner.archive = Archive(search.archive.signs[:count])
        for values, entry in zip(search.archive.values, search.archive.entries, strict=True):
            inner.archive.add(values[:count], [entry.item], entry.decode)
        judged, due = set(inner.archive.entries), 0.0

        def take() -> None:
            for values, entry in zip(inner.archive.values, inner.archive.entries, strict=True):
                if entry not in judged:
                    judged.add(entry)
                    every, violation = self(entry.plan(), values.tolist())
                    if not violation:
                        search.archive.add(every, [entry.item], entry.decode)

        for step in method(inner):
            search.evaluations = inner.evaluations
            if time.perf_counter() > due or search.stopping or step.done:
                take()
                due = time.perf_counter() + _SHOW_SECONDS
            if step.done:
                break
            yield replace(step, population=None, generation=False)
            inner.deadline = search.deadline  # the run may have been continued
        take()
        search.evaluations = inner.evaluations
        search.starts = [entry.plan() for entry in inner.archive.entries] or inner.starts


class JudgedGenome(Genome):
    """A kind's genome, with more objectives and constraints."""

    def __init__(self, genome: Genome, judge: Judge, simulated: bool) -> None:
        self._genome, self._judge, self._simulated = genome, judge, simulated
        self.size = genome.size

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        return self._genome.sample(count, rng)

    def cross(
        self, mothers: np.ndarray, fathers: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        return self._genome.cross(mothers, fathers, rng)

    def mutate(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return self._genome.mutate(genes, rng)

    def plan(self, genes: np.ndarray) -> Plan:
        return self._genome.plan(genes)

    def encode(self, plan: Plan) -> np.ndarray | None:
        return self._genome.encode(plan)

    def evaluate(self, genes: np.ndarray) -> tuple[Floats, Floats]:
        own, violation = self._genome.evaluate(genes)
        values = np.zeros((len(genes), len(self._judge.case.objectives)))
        values[:, : own.shape[1]] = own
        # To break a rule of the kind is worse than to break all of the user's.
        violation = np.where(
            violation > 0, violation + len(self._judge.case.criteria.constraints), 0
        )
        for row in np.flatnonzero(violation <= 0):
            values[row], violation[row] = self._judge(self.plan(genes[row]), own[row].tolist())
        return values, violation

    def polish(self, population: np.ndarray, search: Search) -> Iterator[Step]:
        search.notes.append("The local search looks only at the kind's own objectives.")
        return self._judge.around(search, lambda inner: self._genome.polish(population, inner))

    def measure(self, search: Search) -> Iterator[Step]:
        entries = spread_out(search) if self._simulated else []
        for number, entry in enumerate(entries, 1):
            self._judge.plain.evaluate(entry.plan())  # so that the end finds its rate in the cache
            yield Step(1.0, f"Simulating design {number} of {len(entries)}")


def spread_out(search: Search) -> list[Entry]:
    """As many designs as can be simulated: the best in each objective, then the furthest apart."""
    archive, most = search.archive, _MAX_WHEN_STOPPED if search.stopping else _MAX_SIMULATED
    if len(archive) <= most:
        return list(archive.entries)
    points = archive.values * archive.signs
    points = scaled(points, points.min(axis=0), points.max(axis=0))
    kept = list(dict.fromkeys(points.argmin(axis=0).tolist()))
    gap = np.min([np.linalg.norm(points - points[row], axis=1) for row in kept], axis=0)
    while len(kept) < most:
        kept.append(int(gap.argmax()))
        gap = np.minimum(gap, np.linalg.norm(points - points[kept[-1]], axis=1))
    return [archive.entries[row] for row in kept]
