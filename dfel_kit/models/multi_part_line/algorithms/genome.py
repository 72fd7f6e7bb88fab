"""The coding for the common algorithms: a row holds a whole line, and a repair levels its loads."""

import functools
from collections.abc import Iterator

import numpy as np

from dfel_kit.buffered_lines.front_search.candidate import Candidate
from dfel_kit.buffered_lines.front_search.polishing import polish
from dfel_kit.buffered_lines.rates import estimator
from dfel_kit.buffered_lines.reporting import remeasure
from dfel_kit.core.case import Case
from dfel_kit.core.objective import Floats
from dfel_kit.models.multi_part_line.algorithms import GENETIC_EFFORT
from dfel_kit.models.multi_part_line.algorithms.cheapest_types import cheapest_types
from dfel_kit.models.multi_part_line.algorithms.moves import FamilyMoves
from dfel_kit.models.multi_part_line.algorithms.repair import starts_of
from dfel_kit.models.multi_part_line.algorithms.space import FamilySpace
from dfel_kit.models.multi_part_line.algorithms.walk import proposals
from dfel_kit.models.multi_part_line.algorithms.walk.arrays import arrays
from dfel_kit.models.multi_part_line.case import Family
from dfel_kit.search.archive import Plan
from dfel_kit.search.genome import Genome
from dfel_kit.search.method import Search, Step

_NO_LINE = 2.0  # the violation of a row that cannot be repaired; a missed demand is under this
_REBUFFER, _SHAKE = 0.25, 0.2  # shares of the mutations; the others change the machines
_MAX_SHAKEN = 7  # tasks
_ONLY_BUFFERS = 0.6  # the share of the crossovers that leave the machines and the tasks alone


class LineGenome(Genome):
    """Whole numbers: each stage's type, its machines and its buffer, then each task's stage.

    Decoding repairs a row. It replaces types that leave a task no place, sells what is over a
    limit, moves each task that breaks a rule to the nearest stage that may do it, and levels the
    loads. Mutation writes the repaired line back, so children inherit their parents' balance.
    """

    def __init__(self, case: Case[Family]) -> None:
        self.case, self.space = case, FamilySpace(case.data)
        stages, tasks = len(self.space.stages), [len(part.tasks) for part in case.data.parts]
        ends = np.cumsum([stages, stages, stages - 1, *tasks]).tolist()
        self._types, self._machines, self._buffers, *self._parts = map(slice, [0, *ends], ends)
        self.size, self._tasks = ends[-1], slice(ends[2], None)
        self._estimate, self._arrays = estimator(GENETIC_EFFORT), arrays(self.space)[:2]

    def __reduce__(self) -> tuple[type, tuple[Case[Family]]]:
        return type(self), (self.case,)  # all else is a cache

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Lines of random sizes. A third have types whose hours cost little, and the rest any."""
        space, moves = self.space, FamilyMoves(self.space, int(rng.integers(2**30)))
        genes = np.zeros((count, self.size), np.int64)
        cheapest = cheapest_types(space.family).choices
        for number, row in enumerate(genes if space.first_types else ()):
            types = moves.random_types()
            if cheapest and number % 3 == 0:
                types = cheapest[number // 3 % len(cheapest)]
            total = int(rng.integers(space.min_machines, space.max_machines + 1))
            machines = space.staff(types, space.cheapest_work(types), total)
            if number == 1:  # what the tightest limits still allow
                types = space.plainest_types()
                machines = space.fewest(types)
            row[self._types], row[self._machines] = types, machines
            row[self._buffers] = rng.integers(space.settings.max_buffer + 1)
            for part, workload in zip(self._parts, space.workloads(types) or (), strict=True):
                order = workload.precedence.decode(rng.random(workload.precedence.size))
                row[part] = workload.fill(np.array(machines, dtype=float), order)
        return genes

    def encode(self, plan: Plan) -> np.ndarray | None:
        return next(map(_row, starts_of(self.space, [plan])), None)

    def cross(
        self, mothers: np.ndarray, fathers: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Swap the stages between two cuts with their tasks, or else only their buffers."""
        stages, pairs = self.space.stages, len(mothers)
        cuts = np.sort(rng.integers(len(stages) + 1, size=(pairs, 2)))
        between = (cuts[:, :1] <= stages) & (stages < cuts[:, 1:])
        whole = between & (rng.random((pairs, 1)) >= _ONLY_BUFFERS)
        tasks = [np.take_along_axis(whole, each[:, self._tasks], 1) for each in (mothers, fathers)]
        swap = np.hstack([whole, whole, between[:, :-1], tasks[0] | tasks[1]])
        return np.where(swap, fathers, mothers), np.where(swap, mothers, fathers)

    def mutate(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Other buffers, other stages for a few tasks, or other machines."""
        for row, draw in zip(genes, rng.random(len(genes)).tolist(), strict=True):
            if (line := self._line(row)) is None:
                continue
            row[:] = _row(line)
            buffers, where = row[self._buffers], row[self._tasks]
            if draw < _REBUFFER:
                changed = rng.random(len(buffers)) < rng.choice((2 / (1 + len(buffers)), 1))
                step = np.ceil(rng.random(len(buffers)) * (1 + buffers / 2)).astype(np.int64)
                buffers += changed * step * rng.choice((-1, 1))
            elif draw < _REBUFFER + _SHAKE:
                moved = rng.integers(len(where), size=rng.integers(1, _MAX_SHAKEN + 1))
                where[moved] = rng.integers(len(line.types), size=len(moved))
            else:
                types, machines, busy = row[self._types], row[self._machines], np.array(line.busy)
                proposals.seed(int(rng.integers(2**30)))
                proposals.change(*self._arrays, types, machines, busy, where)
                proposals.trim(self._arrays[1], types, machines, busy)
            row[:] = _row(self._line(row) or line)
        return genes

    def evaluate(self, genes: np.ndarray) -> tuple[Floats, Floats]:
        values, violation = np.zeros((len(genes), 2)), np.full(len(genes), _NO_LINE)
        for number, row in enumerate(genes):
            if line := self._line(row):
                line = line.rated(self._estimate)
                values[number] = line.cost, line.rate
                violation[number] = max(1 + self.space.margin - line.served, 0)
        return values, violation

    def plan(self, genes: np.ndarray) -> Plan:
        line = self._line(genes)
        assert line is not None
        return line.plan()

    def polish(self, population: np.ndarray, search: Search) -> Iterator[Step]:
        lines = starts_of(self.space, [entry.plan() for entry in search.archive.entries])
        lines += filter(None, map(self._line, population))
        return polish(functools.partial(FamilyMoves, self.space), lines, self._estimate, search)

    def measure(self, search: Search) -> Iterator[Step]:
        return remeasure(self.case, search, 1.0, self.space.shortlist(search))

    def _line(self, row: np.ndarray) -> Candidate | None:
        space, row = self.space, row.astype(np.int64)
        types, machines = tuple(row[self._types].tolist()), row[self._machines].tolist()
        if not (equipment := space.trim(types, machines, machines)) and space.first_types:
            every = range(len(space.family.types))
            types = space.types_by([[kind, *every] for kind in types], 20) or space.first_types
            equipment = space.trim(types, machines, machines)
        if equipment is None:
            return None
        shares = space.shares(space.family.availability.take(types) * equipment[1])
        pairs = zip(self._parts, space.workloads(types) or (), strict=True)
        allocations = [workload.levelled(row[part], shares) for part, workload in pairs]
        buffers = space.trim_buffers(equipment, row[self._buffers])
        return Candidate(space, equipment, buffers, allocations)


def _row(line: Candidate) -> np.ndarray:
    return np.concatenate([*line.equipment, line.buffers, *line.allocations]).astype(np.int64)
