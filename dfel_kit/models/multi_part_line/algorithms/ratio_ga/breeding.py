"""The paper's genetic algorithm, which minimises cost over rate, with penalties."""

import functools
import itertools
from collections.abc import Iterator

import numpy as np

from dfel_kit.buffered_lines.front_search import verification
from dfel_kit.buffered_lines.front_search.candidate import Candidate
from dfel_kit.buffered_lines.front_search.local_search import LocalSearch
from dfel_kit.buffered_lines.front_search.polishing import polish
from dfel_kit.buffered_lines.rates import estimator
from dfel_kit.core.case import Case
from dfel_kit.models.multi_part_line.algorithms import RatioOptions
from dfel_kit.models.multi_part_line.algorithms.moves import FamilyMoves
from dfel_kit.models.multi_part_line.algorithms.ratio_ga.chromosome import Coding, Decoded
from dfel_kit.models.multi_part_line.algorithms.repair import starts_of
from dfel_kit.models.multi_part_line.algorithms.space import FamilySpace
from dfel_kit.models.multi_part_line.analysis import bounds
from dfel_kit.models.multi_part_line.case import Family
from dfel_kit.search.evolution import capped, polishing
from dfel_kit.search.method import Search, Step

# Section 5.4: for each wrong direction, each part an hour short, and each unit over the budget.
_WRONG, _SHORT, _OVER_BUDGET = 1_000, 10_000, 10_000
_OVER_LIMIT = 1_000_000  # a machine; the paper gives none, and it must outweigh what one makes


def ratio_ga(case: Case[Family], options: RatioOptions, search: Search) -> Iterator[Step]:
    """Runs `options.generations`, then as many again each time that it is continued."""
    space = FamilySpace(case.data)
    if space.first_types is None or bounds.impossibilities(case.data):
        return
    breeder = Breeder(space, options, search)
    for last in itertools.count(options.generations, options.generations):
        before = search.evaluations
        for done in range(1, options.generations + 1):
            message = f"Generation {last - options.generations + done} of {last}"
            for _ in breeder.generation():
                yield Step((done - 1) / options.generations, message)
            fitness = [member.fitness for member in breeder.population]
            record = {"best_fitness": fitness[0], "mean_fitness": float(np.mean(fitness))}
            record["best_ratio"] = verification.best_ratio(space, search)
            valid = [member.candidate for member in breeder.population if member.valid]
            points = np.array([(each.cost, each.rate) for each in valid])
            yield Step(done / options.generations, message, points.reshape(-1, 2), True, record)
            if done < options.generations and capped(options, search, before, done):
                break
        if options.polish:
            lines = [entry.item for entry in search.archive.entries] + valid
            moves = functools.partial(FamilyMoves, space)
            yield from polishing(polish(moves, lines, breeder.estimate, search))
        found = LocalSearch(breeder.moves, breeder.estimate)
        for line in [entry.item for entry in search.archive.entries] + valid:
            found.keep(line)
        yield from verification.verify(case, search, found)
        yield Step(1.0, message, done=True)


class Member:
    """A string with its fitness. If `valid`, it breaks no rule but perhaps a demand."""

    def __init__(self, digits: np.ndarray, candidate: Candidate, wrong: int, weight: float) -> None:
        space, settings = candidate.space, candidate.space.settings
        assert isinstance(space, FamilySpace)
        demands = space.family.demands
        made = demands * candidate.served if space.family.shared else candidate.rates
        short = np.maximum(demands * (1 + space.margin) - made, 0).sum()
        over = 0 if settings.affords(candidate.cost) else candidate.cost - (settings.max_cost or 0)
        extra = max(candidate.machines.sum() - space.max_machines, 0)
        broken = _WRONG * wrong + _OVER_BUDGET * over + _OVER_LIMIT * extra
        self.digits, self.candidate, self.valid = digits, candidate, not broken
        self.fitness = float(candidate.ratio + weight * (broken + _SHORT * short))


class Breeder:
    def __init__(self, space: FamilySpace, options: RatioOptions, search: Search) -> None:
        self.space, self.options, self.search, self.rng = space, options, search, search.rng
        self.coding, self.estimate = Coding(space), estimator(effort=0.4)
        self.moves = FamilyMoves(space, int(self.rng.integers(2**30)))
        self.population: list[Member] = []  # the fittest first

    def generation(self) -> Iterator[None]:
        """Breed, pausing now and then, and keep the fittest distinct parents and children."""
        known, children = {member.digits.tobytes() for member in self.population}, []
        for number, digits in enumerate(self._children() if known else self._first(), 1):
            if (identity := digits.tobytes()) not in known:
                known.add(identity)
                candidate, wrong = self.coding.candidate(self.coding.read(digits))
                candidate = candidate.rated(self.estimate)
                children.append(Member(digits, candidate, wrong, self.options.penalty))
            if number % 101 == 0:
                yield
        self.search.evaluations += len(children)
        valid = (member.candidate for member in children if member.valid)
        verification.archive(self.search, (each for each in valid if each.safe))
        distinct = {member.fitness: member for member in self.population + children}
        self.population = [distinct[each] for each in sorted(distinct)[: self.options.population]]

    def _first(self) -> Iterator[np.ndarray]:
        """A warm start gives up to half of the strings: its lines with the best ratios."""
        coding, moves = self.coding, self.moves
        starts = [each.rated(self.estimate) for each in starts_of(self.space, self.search.starts)]
        starts = sorted(starts, key=lambda each: (not each.safe, each.ratio))
        starts = starts[: self.options.population // 2]
        yield from (coding.write(Decoded.of(each)) for each in starts)
        least, most = self.space.family.least_buffers, self.space.settings.max_buffer
        for number in range(self.options.population - len(starts)):
            buffers = self.rng.integers(least, most + 1)
            types = self.space.first_types if number % 4 == 0 else None
            if self.options.guided and (candidate := moves.fresh(buffers, types, bool(types))):
                yield coding.write(Decoded.of(candidate))
            else:
                yield self.rng.integers(coding.least, coding.most + 1)

    def _children(self) -> Iterator[np.ndarray]:
        """Parents win a tournament of two, and are cut at one point."""
        rng, options = self.rng, self.options
        pairs = (options.population + 1) // 2
        for pair in rng.integers(len(self.population), size=(pairs, 2, 2)).min(axis=2):
            mother, father = (self.population[place].digits for place in pair)
            cut = rng.integers(1, len(mother)) if rng.random() < options.crossover else 0
            for head, tail in ((mother, father), (father, mother)):
                child = np.concatenate([head[:cut], tail[cut:]])
                if rng.random() < options.mutation:
                    child = self._nudged(child) if options.guided else self._redrawn(child)
                yield child

    def _redrawn(self, digits: np.ndarray) -> np.ndarray:
        """One digit of one portion, drawn anew."""
        coding = self.coding
        spans = [span for span in itertools.pairwise(coding.portions) if span[0] < span[1]]
        place = self.rng.integers(*spans[self.rng.integers(len(spans))])
        digits[place] = self.rng.integers(coding.least[place], coding.most[place] + 1)
        return digits

    def _nudged(self, digits: np.ndarray) -> np.ndarray:
        """Change the line a little, and write its string again. A changed digit of the sequence
        would instead shift the queue under every digit after it.
        """
        rng, family, decoded = self.rng, self.space.family, self.coding.read(digits)
        stage, other = rng.integers(len(decoded.types), size=2)
        draw, step = rng.random(), rng.integers(2) * 2 - 1
        if draw < 0.6:
            part = int(rng.integers(len(family.parts)))
            for _ in range(rng.integers(1, 3)):
                self._move_task(decoded.allocations[part], part)
        elif draw < 0.75:
            decoded.types[stage] = rng.choice(family.choices[stage].nonzero()[0])
        elif draw < 0.9 and stage < len(decoded.buffers):
            least, most = family.least_buffers[stage], family.settings.max_buffer
            decoded.buffers[stage] = min(max(decoded.buffers[stage] + step, least), most)
        else:
            decoded.machines[stage] += step
            decoded.machines[other] -= step * rng.integers(2)
            decoded.machines = decoded.machines.clip(1, family.max_at_a_stage)
        return self.coding.write(decoded)

    def _move_task(self, where: np.ndarray, number: int) -> None:
        """To a stage with its direction, between its predecessors and its successors."""
        part = self.space.family.parts[number]
        before_at, before, after_at, after = part.precedence.links
        task = self.rng.integers(len(where))
        first = where[before[before_at[task] : before_at[task + 1]]].max(initial=0)
        last = where[after[after_at[task] : after_at[task + 1]]].min(initial=len(part.reached[0]))
        if len(stages := first + part.reached[task, first : last + 1].nonzero()[0]):
            where[task] = stages[self.rng.integers(len(stages))]
