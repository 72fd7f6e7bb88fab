"""The paper's string of five portions, and what it stands for."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from dfel_kit.buffered_lines.front_search.candidate import Candidate
from dfel_kit.models.multi_part_line.algorithms.ratio_ga.sequencing import translate
from dfel_kit.models.multi_part_line.algorithms.space import FamilySpace


@dataclass
class Decoded:
    """A decoded string, which may break any rule but precedence. The lists run over the parts."""

    orders: list[np.ndarray]  # the tasks in sequence
    allocations: list[np.ndarray]  # each task's stage
    types: np.ndarray
    buffers: np.ndarray
    machines: np.ndarray

    @staticmethod
    def of(candidate: Candidate) -> Decoded:
        orders = [
            each.precedence.order for each in candidate.space.workloads(candidate.types) or ()
        ]
        equipment = np.array(candidate.types), candidate.buffers, candidate.machines
        return Decoded(orders, list(candidate.allocations), *equipment)


class Coding:
    """The portions are: the task sequences, the stages' shares of the tasks, each task's choice
    among its machines, the buffers, and the machine counts. The first three have a piece a part.
    """

    def __init__(self, space: FamilySpace) -> None:
        self.space, self.family = space, space.family
        family, stages = space.family, len(space.stages)
        sizes = [len(part.tasks) for part in family.parts]
        lengths = [*sizes, *[stages] * len(sizes), *sizes, stages - 1, stages]
        ends = np.cumsum(lengths).tolist()
        *pieces, self._buffers, self._machines = map(slice, [0, *ends], ends)
        self._pieces = [pieces[part :: len(sizes)] for part in range(len(sizes))]
        #: Where each portion begins, and the end.
        self.portions = [0, *(ends[len(sizes) * n - 1] for n in (1, 2, 3)), *ends[-2:]]
        #: The range of each digit.
        self.least, self.most = np.ones(ends[-1], np.int64), np.full(ends[-1], 9)
        self.least[self._buffers] = family.least_buffers
        self.most[self._buffers] = family.settings.max_buffer
        self.most[self._machines] = min(2 * space.max_machines // stages + 1, family.max_at_a_stage)
        self._able = [np.isfinite(part.seconds) for part in family.parts]
        self._alternatives = [(~able).argsort(axis=1, kind="stable") for able in self._able]
        self._counts = [able.sum(axis=1) for able in self._able]
        for (sequence, _, choices), size in zip(self._pieces, sizes, strict=True):
            self.most[sequence], self.most[choices] = size, len(family.types)
        self._idle_type = np.where(
            family.choices, family.prices * (family.owned == 0), np.inf
        ).argmin(1)

    def read(self, digits: np.ndarray) -> Decoded:
        family, stages = self.family, self.space.stages
        orders, allocations, votes = [], [], np.zeros(family.choices.size)
        for number, (sequence, shares, choices) in enumerate(self._pieces):
            part = family.parts[number]
            order = translate(part.precedence.links, digits[None, sequence].copy(), False)[0]
            sizes = np.floor(digits[shares] * len(order) / max(digits[shares].sum(), 1) + 0.5)
            stage_at = np.searchsorted(sizes[:-1].cumsum(), np.arange(len(order)), side="right")
            picks = (digits[choices] - 1) % self._counts[number][order]
            chosen = self._alternatives[number][order, picks]
            votes += np.bincount(stage_at * len(family.types) + chosen, minlength=len(votes))
            orders.append(order)
            allocations.append(np.empty_like(order))
            allocations[-1][order] = stage_at
        # The repair: a stage takes the type that most of its tasks chose, the first of a tie.
        votes = votes.reshape(len(stages), -1) * family.choices
        types = np.where(votes.any(axis=1), votes.argmax(axis=1), self._idle_type)
        machines = np.maximum(digits[self._machines], family.owned[stages, types])
        return Decoded(orders, allocations, types, digits[self._buffers].copy(), machines)

    def write(self, decoded: Decoded) -> np.ndarray:
        """The string that reads as this. Its allocations must keep precedence."""
        digits = np.empty(len(self.least), np.int64)
        for number, (sequence, shares, choices) in enumerate(self._pieces):
            order, where = decoded.orders[number], decoded.allocations[number]
            order = order[where[order].argsort(kind="stable")]
            links = self.family.parts[number].precedence.links
            digits[sequence] = translate(links, order[None], True)[0]
            digits[shares] = np.bincount(where, minlength=len(decoded.types))
            ranks = self._able[number].cumsum(axis=1)
            digits[choices] = np.maximum(ranks[order, decoded.types[where[order]]], 1)
        digits[self._buffers], digits[self._machines] = decoded.buffers, decoded.machines
        return digits

    def candidate(self, decoded: Decoded) -> tuple[Candidate, int]:
        """The line with no rates yet, and how many directions and machine types it gets wrong."""
        loads, wrong = [], 0
        for part, where in zip(self.family.parts, decoded.allocations, strict=True):
            tasks = np.arange(len(where))
            seconds = part.seconds[tasks, decoded.types[where]]
            if (unable := np.isinf(seconds)).any():
                seconds = np.where(unable, part.seconds.min(axis=1), seconds)
            wrong += int(unable.sum() + len(where) - part.reached[tasks, where].sum())
            loads.append(np.bincount(where, seconds, len(decoded.types)))
        equipment = tuple(decoded.types.tolist()), tuple(decoded.machines.tolist())
        line = Candidate(
            self.space, equipment, decoded.buffers, decoded.allocations, np.array(loads)
        )
        return line, wrong
