"""The second phase of a genetic run with `polish=True`: a short run of `auto`'s local search."""

from collections.abc import Iterable, Iterator

from dfel_kit.models.multi_part_line.algorithms import verification
from dfel_kit.models.multi_part_line.algorithms.candidate import Candidate, RateOf
from dfel_kit.models.multi_part_line.algorithms.front import one_of_each, thinned
from dfel_kit.models.multi_part_line.algorithms.local_search import LocalSearch
from dfel_kit.models.multi_part_line.algorithms.moves import Moves
from dfel_kit.models.multi_part_line.algorithms.repair import starts_of
from dfel_kit.models.multi_part_line.algorithms.search_space import SearchSpace
from dfel_kit.search.method import Search, Step

_WALKS, _STEPS, _RESIZED = 40, 100, 16


def polish(
    space: SearchSpace, population: Iterable[Candidate], rate_of: RateOf, search: Search
) -> Iterator[Step]:
    local = LocalSearch(Moves(space, int(search.rng.integers(2**30))), rate_of)
    for line in (*starts_of(space, [each.plan() for each in search.archive.entries]), *population):
        local.keep(line.rated(rate_of))

    def report() -> Step:
        search.evaluations, local.evaluations = search.evaluations + local.evaluations, 0
        verification.archive(search, local.safe())
        return Step(1.0)

    for move in [local.roam] * _WALKS + [local.step] * _STEPS if local.front.candidates else ():
        move()
        yield report()
    for line in thinned(one_of_each(local.contenders()), _RESIZED):
        local.resize(line)
        yield report()
