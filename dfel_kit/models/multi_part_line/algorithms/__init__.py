"""The searches' parameters. The searches themselves are imported on use, since they compile."""

from dfel_kit.search import options
from dfel_kit.search.method import Options
from dfel_kit.tables.settings import setting

GENETIC_EFFORT = 0.5  # of the estimates of the common genetic algorithms


class AutoOptions(Options):
    effort: float = setting(
        1.0, "Effort", "Multiplies the lines that are tried.", slider=(0.1, 5, 0.1), gt=0, le=1000
    )


class FamilyOptions(options.GeneticOptions):
    population: int = options.population(60)


class RatioOptions(options.GeneticOptions):
    population: int = options.population(40)
    generations: int = options.generations(600)
    crossover: float = options.crossover(0.6)
    mutation: float = options.mutation(0.8)
    guided: bool = setting(
        True, "Guided strings", "Start from roughly balanced lines, and mutate by moving a task. "
        "Off: start from random digits, and mutate a digit.", slider=True,
    )  # fmt: skip
    penalty: float = setting(
        1.0, "Penalty", "Multiplies the paper's penalties, set for a ratio near 100.", gt=0, le=1e12
    )
