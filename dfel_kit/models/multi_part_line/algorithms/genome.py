"""The coding for the common algorithms: they breed the equipment, and the tasks follow it."""

from collections.abc import Iterator

import numpy as np

from dfel_kit.buffered_lines.rates import estimator
from dfel_kit.core.case import Case
from dfel_kit.core.objective import Floats
from dfel_kit.models.multi_part_line.algorithms import verification
from dfel_kit.models.multi_part_line.algorithms.buffer_allocation import rebuffered
from dfel_kit.models.multi_part_line.algorithms.candidate import Candidate
from dfel_kit.models.multi_part_line.algorithms.front import one_of_each, thinned
from dfel_kit.models.multi_part_line.algorithms.local_search import LocalSearch
from dfel_kit.models.multi_part_line.algorithms.moves import Moves
from dfel_kit.models.multi_part_line.algorithms.ratio_bound import cheapest_types
from dfel_kit.models.multi_part_line.algorithms.repair import starts_of
from dfel_kit.models.multi_part_line.algorithms.search_space import Equipment, SearchSpace
from dfel_kit.models.multi_part_line.case import Family
from dfel_kit.search.archive import Plan
from dfel_kit.search.genome import Genome
from dfel_kit.search.method import Search, Step

_NO_LINE = 2.0  # the violation of a row that cannot be repaired; a missed demand is under this
_WORTH_BALANCING, _WORTH_AN_ESTIMATE = 0.995, 0.99  # shares of the best score at a line's cost
_BALANCED_AGAIN = 0.15  # the chance for a line that promises to reach the front
_BRED_A_WALK, _BRED_A_STEP = 100, 40  # rows, for each walk and step of the closing local search
_MAX_KNOWN = 5_000
_MAX_RESIZED, _MAX_DESIGNS = 16, 60


class EquipmentGenome(Genome):
    """Three whole numbers a stage: its machine type, its machines and its buffer.

    A row is repaired to keep the limits. Annealing places the tasks when an equipment is first
    met, beginning from its parent's balance, and the equipment keeps its best balance.
    """

    def __init__(self, case: Case[Family]) -> None:
        self.case, self.space = case, SearchSpace(case.data)
        self.size = 3 * len(self.space.stages)
        self._local = LocalSearch(Moves(self.space, 0), estimator(effort=0.5))
        self._known: dict[Equipment, Candidate] = {}
        self._bred = 0
        self._estimated: set[Equipment] = set()  # those whose known line has estimated rates
        self._mutants: dict[Equipment, Candidate] = {}  # balanced already, but not yet judged

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Lines of random sizes. A third have types whose hours cost little, and the rest any."""
        moves = self._local.moves = Moves(self.space, int(rng.integers(2**30)))
        least, most = self.space.family.least_buffers, self.space.settings.max_buffer
        genes, cheapest = np.zeros((count, self.size), np.int64), cheapest_types(self.case.data)
        for number in range(count if self.space.first_types else 0):
            buffers = np.maximum(least, rng.integers(most + 1))
            types = cheapest[number // 3 % len(cheapest)] if cheapest and number % 3 == 0 else None
            line = moves.fresh(buffers, types) if number != 1 else None
            if line := line or moves.smallest():
                genes[number] = self._remember(moves.evened(line))
        return genes

    def encode(self, plan: Plan) -> np.ndarray | None:
        return next(map(self._remember, starts_of(self.space, [plan])), None)

    def cross(
        self, mothers: np.ndarray, fathers: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Swap the stages between two cuts, or else only their buffers."""
        genes, pairs = np.arange(self.size), len(mothers)
        cuts = np.sort(rng.integers(self.size // 3 + 1, size=(pairs, 2))) * 3
        swap = (cuts[:, :1] <= genes) & (genes < cuts[:, 1:])
        swap &= (genes % 3 == 2) | (rng.random((pairs, 1)) < 0.4)
        return np.where(swap, fathers, mothers), np.where(swap, mothers, fathers)

    def mutate(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Other machines, by the moves of `auto`; or else one buffer."""
        most = self.space.settings.max_buffer
        for row, draw in zip(genes, rng.random(len(genes)).tolist(), strict=True):
            if draw < 0.4:
                gap = 2 + 3 * rng.integers(max(self.size // 3 - 1, 1))
                row[gap] = np.clip(row[gap] + round(rng.normal(0, 1 + row[gap] / 3)), 0, most)
            elif (parent := self._line(row)) and (child := self._local.neighbour(parent)):
                self._mutants[child.equipment] = child
                row[0::3], row[1::3] = child.equipment
        return genes

    def evaluate(self, genes: np.ndarray) -> tuple[Floats, Floats]:
        values, violation = np.zeros((len(genes), 2)), np.full(len(genes), _NO_LINE)
        for number, row in enumerate(genes):
            if line := self._decode(row):
                values[number] = line.cost, line.rate
                violation[number] = max(1 + self.space.margin - line.served, 0)
        self._mutants.clear()
        return values, violation

    def offer(self, genes: np.ndarray, search: Search) -> tuple[Floats, Floats]:
        """The archive gets the lines themselves, since a row does not hold its balance."""
        found = self.evaluate(genes)
        search.evaluations += len(genes)
        self._bred += len(genes)
        verification.archive(search, self._local.safe())
        return found

    def plan(self, genes: np.ndarray) -> Plan:
        line = self._decode(genes)
        assert line is not None
        return line.plan()

    def polish(self, population: np.ndarray, search: Search) -> Iterator[Step]:
        """A few steps of `auto`'s local search on fresh random numbers; then size the buffers."""
        local, fine = self._local, LocalSearch(self._local.moves, estimator(1.5, 1 + search.seed))
        for step in range(self._bred // _BRED_A_WALK if local.front.candidates else 0):
            local.roam()
            if step % 4 == 0:
                yield Step(1.0, "Polishing")
        held = [entry.item for entry in search.archive.entries]
        for line in dict.fromkeys(held + local.front.candidates + local.runners_up()[:40]):
            fine.judge(line)
        for step in range(self._bred // _BRED_A_STEP if fine.front.candidates else 0):
            fine.step()
            if step % 20 == 0:
                yield Step(1.0, "Polishing")
        for line in thinned(one_of_each(fine.contenders()), _MAX_RESIZED):
            fine.resize(line)
            yield Step(1.0, "Sizing the buffers")
        self._bred = 0
        search.evaluations += local.evaluations + fine.evaluations
        local.evaluations = 0
        yield from verification.verify(self.case, search, fine, most=_MAX_DESIGNS)

    def _remember(self, line: Candidate) -> np.ndarray:
        self._known[line.equipment] = line
        self._estimated.discard(line.equipment)
        return np.column_stack([*line.equipment, [*line.buffers, 0]]).ravel().astype(np.int64)

    def _line(self, row: np.ndarray) -> Candidate | None:
        """The row's equipment within the limits, with its tasks placed."""
        space, local = self.space, self._local
        types, machines = tuple(row[0::3].tolist()), row[1::3].tolist()
        if known := self._known.get((types, tuple(machines))):
            return known
        if not (equipment := space.trim(types, machines, machines)) and space.first_types:
            every = range(len(space.family.types))
            types = space.types_by([[kind, *every] for kind in types], 20) or space.first_types
            equipment = space.trim(types, machines, machines)
        if equipment is None or equipment in self._known:
            return equipment and self._known[equipment]
        buffers = row[2:-1:3].copy()
        like = local.front.nearest(space.cost(*equipment, buffers))
        if (line := self._mutants.get(equipment)) is None:
            line = local.moves.balanced(equipment, buffers, like.allocations if like else ())
            line = line.like(like) if like else line
        if line.score >= _WORTH_BALANCING * local.front.bar(line.cost):
            line = local.moves.evened(line)
        if len(self._known) >= _MAX_KNOWN:
            self._estimated.discard(self._known.pop(next(iter(self._known))).equipment)
        return self._known.setdefault(equipment, line)

    def _decode(self, row: np.ndarray) -> Candidate | None:
        """A line gets an estimate only if a guess from a like line says that it may be needed."""
        if (known := self._line(row)) is None:
            return None
        local, equipment = self._local, known.equipment
        line = known.with_buffers(self.space.trim_buffers(equipment, row[2:-1:3]))
        bar = local.front.bar(line.cost)
        if equipment in self._estimated:
            if (guess := rebuffered(line, known)).score <= bar:
                return guess
            if local.moves.rng.random() < _BALANCED_AGAIN:
                line = local.moves.evened(line)
        elif (like := local.front.nearest(line.cost)) and line.like(
            like
        ).score < _WORTH_AN_ESTIMATE * bar:
            return line.like(like)
        self._estimated.add(equipment)
        line = self._known[equipment] = line.rated(local.rate_of)
        local.keep(line)
        return line
