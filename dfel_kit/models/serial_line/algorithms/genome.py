"""A gene for each station's machines, and one for each buffer's places."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from dfel_kit.core.case import Case
from dfel_kit.core.objective import Floats
from dfel_kit.models.serial_line import plan as plans
from dfel_kit.models.serial_line.algorithms.local_search import improve
from dfel_kit.models.serial_line.algorithms.rating import Rating
from dfel_kit.models.serial_line.algorithms.shortlist import simulate_shortlist
from dfel_kit.models.serial_line.case import Stations
from dfel_kit.search.archive import Plan
from dfel_kit.search.genome import Genome
from dfel_kit.search.method import Search, Step

_STEPS = 2e5  # of one estimate, where that is enough


def rating_for(data: Stations) -> Rating:
    return Rating(data.line, _STEPS, seed=0)


class SizeGenome(Genome):
    def __init__(self, case: Case[Stations]) -> None:
        self.case, self.data, self.size = case, case.data, len(case.data.today)
        self._room = case.data.greatest - case.data.least
        self._rating = rating_for(case.data)

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """From today's line to the dearest. Most are cheap, as the front is steepest there."""
        data, stations = self.data, len(self.data.names)
        chance = np.repeat(rng.random((count, 2)) ** 2, [stations, stations - 1], axis=1)
        chance[0] = 0
        if data.settings.max_cost is not None:
            usual = np.maximum((chance * self._room) @ data.prices, 1e-12)
            chance *= np.minimum(data.settings.max_cost * rng.random(count) / usual, 1)[:, None]
        return data.least + rng.binomial(self._room, chance)

    def cross(
        self, mothers: np.ndarray, fathers: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        swap = rng.random(mothers.shape) < 0.5
        return np.where(swap, fathers, mothers), np.where(swap, mothers, fathers)

    def mutate(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """One or two sizes take a small step up or down."""
        free, rows = np.flatnonzero(self._room), np.arange(len(genes))
        for chance in (1, 0.5) if len(free) else ():
            at = rng.choice(free, len(genes))
            step = rng.geometric(1 / (1 + self._room[at] / 12)) * rng.choice([-1, 1], len(genes))
            step *= np.where(genes[rows, at] == self.data.least[at], np.sign(step), 1)
            genes[rows, at] += step * (rng.random(len(genes)) < chance)
        return genes.clip(self.data.least, self.data.greatest)

    def evaluate(self, genes: np.ndarray) -> tuple[Floats, Floats]:
        genes, settings = genes.astype(np.int64), self.data.settings
        costs = [self.data.cost(sizes) for sizes in genes]
        over = [
            0.0 if settings.affords(cost) else cost - (settings.max_cost or 0) for cost in costs
        ]
        return np.column_stack([costs, self._rating(genes)]), np.array(over)

    def plan(self, genes: np.ndarray) -> Plan:
        return plans.plan_of(genes)

    def encode(self, plan: Plan) -> np.ndarray:
        return plans.sizes_of(plans.Plan(**plan)).clip(self.data.least, self.data.greatest)

    def polish(self, population: np.ndarray, search: Search) -> Iterator[Step]:
        """`auto`'s Pareto local search, for as much work again as the generations took."""
        steps = search.evaluations * self._rating.steps
        return improve(self.data, self._rating, steps, search, 1.0, 1.0)

    def measure(self, search: Search) -> Iterator[Step]:
        return simulate_shortlist(self.case, search, 1.0)
