"""The parameters of the common genetic algorithms. A kind may subclass them."""

from __future__ import annotations

from dfel_kit.search.method import Options
from dfel_kit.tables.settings import Declared, setting

MAX_POPULATION = 5_000
MAX_GENERATIONS = 1_000_000


def population(default: int, most: int = MAX_POPULATION) -> int:
    help = "Designs in each generation."
    return setting(default, "Population", help, ge=4, le=most, slider=(10, 500, 10))


def generations(default: int) -> int:
    help = "Rounds of breeding, the random first one included."
    return setting(default, "Generations", help, ge=1, le=MAX_GENERATIONS, slider=(10, 1000, 10))


def crossover(default: float) -> float:
    help = "The chance that two parents are crossed, not copied."
    return setting(default, "Crossover", help, ge=0, le=1, slider=(0, 1, 0.01))


def mutation(default: float) -> float:
    help = "The chance that a child is mutated."
    return setting(default, "Mutation", help, ge=0, le=1, slider=(0, 1, 0.01))


class GeneticOptions(Options):
    population: int = population(100)
    generations: int = generations(100)
    crossover: float = crossover(0.9)
    mutation: float = mutation(0.5)
    polish: bool = setting(
        False, "Polish", "After the last generation, run the kind's local search.", slider=True
    )
    max_evaluations: int | None = setting(
        None, "Most evaluations", "End with the generation that reaches this number.", ge=1
    )


class EliteOptions(Declared):
    elite_size: int = setting(
        50, "Elite size", "The most designs in the elite set.", ge=2, le=MAX_POPULATION,
        slider=(10, 200, 10),
    )  # fmt: skip


class GmoeaOptions(EliteOptions):
    selection_rate: float = setting(
        0.2, "Elite share", "The share of the parents drawn from the elite set.", ge=0, le=1,
        slider=(0, 1, 0.05),
    )  # fmt: skip
    factors: int = setting(
        15, "Crossover factors", "The pieces that the intelligent crossover cuts a genome into.",
        ge=1, le=255, slider=(1, 63, 1),
    )  # fmt: skip
    clearing: bool = setting(
        True, "Elite clearing", "Thin the elite set where the population is dense.", slider=True
    )
