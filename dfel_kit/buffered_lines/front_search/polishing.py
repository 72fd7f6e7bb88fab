"""The second phase of a genetic run with `polish=True`: a short run of `auto`'s local search."""

from collections.abc import Iterable, Iterator

from dfel_kit.buffered_lines.front_search import tuning, verification
from dfel_kit.buffered_lines.front_search.candidate import Candidate, RateOf
from dfel_kit.buffered_lines.front_search.front import one_of_each, thinned
from dfel_kit.buffered_lines.front_search.local_search import LocalSearch
from dfel_kit.buffered_lines.front_search.phases import MakeMoves
from dfel_kit.search.method import Search, Step


def polish(
    moves: MakeMoves, lines: Iterable[Candidate], rate_of: RateOf, search: Search
) -> Iterator[Step]:
    """`lines` have been bred, and so counted. Only what is made from them counts again."""
    local = LocalSearch(moves(int(search.rng.integers(2**30))), rate_of)
    for line in lines:
        local.keep(line.rated(rate_of))
    if not local.front.candidates:
        return

    def report() -> Step:
        search.evaluations, local.evaluations = search.evaluations + local.evaluations, 0
        verification.archive(search, local.safe())
        return Step(1.0)

    for _ in range(tuning.POLISH_ROAMS):
        local.moves.roam(local)
        yield report()
    for _ in range(tuning.POLISH_STEPS):
        local.step()
        yield report()
    for line in thinned(one_of_each(local.contenders()), tuning.MAX_RESIZED):
        local.resize(line)
        yield report()
