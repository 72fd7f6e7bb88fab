"""What a design memo says, as plain sentences."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from dfel_kit.core.case import Case
from dfel_kit.core.objective import Objective, show_number
from dfel_kit.core.result import Result
from dfel_kit.core.wording import count, listing, supported
from dfel_kit.reports.blocks import lower
from dfel_kit.reports.choice import Choice, Stretch
from dfel_kit.reports.decision import Decision
from dfel_kit.search.kind import kind_of

_CLOSE = 0.1  # of the score's range


def method(result: Result) -> str:
    known = kind_of(result.case).algorithms
    name = known[result.algorithm].title if result.algorithm in known else result.algorithm
    work = count(result.evaluations, "evaluation") if result.evaluations else ""
    ending = {"stopped": "stopped early", "time_limit": "ended at its time limit"}
    return ", ".join(filter(None, (name, f"seed {result.seed}", work, ending.get(result.status))))


def reason(choice: Choice) -> str:
    total, allowed = len(choice.result), int(choice.allowed.sum())
    pairs = [(o, choice.weights[o.name]) for o in choice.objectives if choice.weights[o.name]]
    if total == 1:
        found = "" if choice.result.proven else " that the search found"
        return f"No other design{found} is better in any objective."
    kept = limits(choice)
    if allowed == 1:
        return f"Of the {total:,} designs on the front, it alone has {kept}."
    among = f"Of the {count(allowed, 'design')} on the front" + (f" with {kept}" * bool(kept))
    if len(pairs) == 1:
        return f"{among}, it has the best {lower(pairs[0][0].label)}."
    if len({weight for _, weight in pairs}) == 1:
        names = listing([lower(o.label) for o, _ in pairs])
        return f"{among}, it is the best balance when {names} count equally."
    weights = listing([f"{lower(o.label)} {show_number(weight)}" for o, weight in pairs])
    return f"{among}, it is the best balance for these weights: {weights}."


def limits(choice: Choice) -> str:
    given = [o for o in choice.objectives if choice.limits.get(o.name) not in (None, (None, None))]
    return listing([_limit(o, choice.limits[o.name]) for o in given])


def _limit(objective: Objective, limit: Any) -> str:
    if not isinstance(limit, tuple):
        limit = (limit, None) if objective.maximise else (None, limit)
    ends = zip(("at least", "at most"), limit, strict=True)
    parts = [f"{word} {objective.show(end)}" for word, end in ends if end is not None]
    return f"{lower(objective.label)} {listing(parts)}"


def proof(result: Result) -> str:
    if result.proven:
        return "The front is proven: no feasible design beats any design on it."
    cut = " The search was cut short." if result.status != "finished" else ""
    return f"The front is the best that the search found, and is not proven.{cut}"


def firmness(choice: Choice) -> str:
    if (choice.shares > 0).sum() == 1:
        return "Only one objective has a weight. The sensitivity shows what others would change."
    wins, lag = choice.firmness
    opening = "With each weight off by up to a factor of two,"
    if wins == 1:
        return f"The choice is firm. {opening} it came first in every trial."
    share = "over 99%" if wins > 0.99 else "under 1%" if wins < 0.01 else f"{wins:.0%}"
    trials = (
        f"{opening} it came first in {share} of the trials, and at worst scored "
        f"{max(0.1, 100 * lag):.1f} points in 100 behind the first."
    )
    if lag > _CLOSE:
        return f"The choice turns on them, so settle them first, or set limits. {trials}"
    return f"They need not be exact. {trials}"


def caveat(case: Case[Any]) -> str:
    statuses = case.statuses
    if "synthetic" in statuses:
        return "The case holds synthetic data, so the figures describe no real plant."
    if doubtful := [status for status in statuses if status != "published"]:
        return f"Some of it is {listing(doubtful)}. Check the assumptions before you commit."
    return ""


def units(case: Case[Any]) -> str:
    pairs = zip(case.model.objectives_of(case.data), case.objectives, strict=False)
    bare = [lower(own.label) for declared, own in pairs if declared.unit and not own.unit]
    if not bare:
        return ""
    return f"The case names no unit for {listing(bare)}, so those figures are as in its tables."


def no_other(result: Result) -> str:
    return f"No other design {'keeps the limits' if len(result) > 1 else 'is on the front'}."


def gain(decision: Decision) -> str:
    """What the design costs, and what it makes beyond today's line."""
    own, said = decision.figures[decision.position], []
    before = decision.today.figures.output if decision.today else None
    if own.investment:
        said.append(f"That costs {decision.briefing.money(own.investment)}.")
    if before and own.output and abs(change := own.output - before) > max(own.half_width, 0.5):
        more = supported(round(abs(change)), own.half_width)
        share = f"{100 * abs(change) / before:,.{int(abs(change) < before / 10)}f}%"
        way = "more" if change > 0 else "fewer"
        said.append(f"The line then makes {more} {way} parts a year, a change of {share}.")
    return " ".join(said)


def runner_up(choice: Choice) -> str:
    second = choice.ranked(choice.weights)[1]
    return f"The runner-up, design {second}, is {trade(choice, second)}."


def trade(choice: Choice, position: int) -> str:
    """What another design gains and loses against the recommended one."""
    changes: dict[str, list[str]] = {"better": [], "worse": []}
    ours, theirs = choice.result.values[[choice.position, position]]
    for objective, here, there in zip(choice.objectives, ours, theirs, strict=True):
        if abs(there - here) > 1e-9 * abs(here):
            size = f"{'+' if there > here else '−'}{objective.show(_rounded(there - here, 3))}"
            if here and not objective.whole:
                size += f", {show_number(_rounded(100 * (there / here - 1), 2))}%"
            way = "better" if (there > here) == objective.maximise else "worse"
            changes[way].append(f"{lower(objective.label)} ({size})")
    return ", but ".join(f"{way} in {listing(each)}" for way, each in changes.items() if each)


def _rounded(change: float, digits: int) -> float:
    return abs(change) if abs(change) >= 10**digits else float(f"{abs(change):.{digits}g}")


def holds(choice: Choice, sweep: Sequence[Stretch]) -> list[str]:
    """The shares for which the recommendation stands, and the winners below and above them."""
    at = next(number for number, each in enumerate(sweep) if each.position == choice.position)
    span = f"from {sweep[at].low:.1%} to {sweep[at].high:.1%}" if len(sweep) > 1 else "always"
    beside = (sweep[:at][-1:], sweep[at + 1 :][:1])
    return [span, *(f"design {near[0].position}" if near else "" for near in beside)]


def published(case: Case[Any]) -> str:
    number = len(case.typed["published"])
    if not number:
        return ""
    alike = case.statuses == ["published"]
    care = "" if alike else " Not all of the data here is the source's, so compare with care."
    return f"Diamonds mark the {count(number, 'design')} that the source reports.{care}"
