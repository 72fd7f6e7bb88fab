"""The parts of the page that must stand alone: the decision, its alternatives and its risks."""

from __future__ import annotations

from collections.abc import Mapping

from dfel_kit.core.wording import count, listing, supported
from dfel_kit.plots.briefing import show_output
from dfel_kit.reports import blocks, figures, finance, wording
from dfel_kit.reports.blocks import paragraph
from dfel_kit.reports.decision import Decision


def headline(decision: Decision) -> str:
    return decision.briefing.headline(decision.design) or f"Choose design {decision.position}."


def verdict(decision: Decision) -> str:
    demand, choice = decision.demand, decision.choice
    among = f"Of the {count(int(choice.allowed.sum()), 'design')} on the front"
    among += f" with {limits}" if (limits := wording.limits(choice)) else ""
    good = decision.meets(decision.position)
    if decision.rule == "weights":
        why = [wording.reason(choice)]
    elif decision.rule == "value":
        why = [f"{among}, it has the greatest net present value."]
        why += [f"It is reckoned for {demand.phrase}.", demand.note] if demand else []
        good = (decision.appraisal(decision.position).net_present_value or 0) >= 0
    else:
        assert demand
        why = [f"{among}, it is the cheapest that meets {demand.phrase}.", demand.note]
        if not good:
            why[0] = f"{among}, none meets {demand.phrase}, and this one comes nearest."
            why.append("Loosen a limit, such as the budget, and solve again.")
        elif len(decision.result) == 1:
            why = [f"It meets {demand.phrase}.", demand.note, wording.reason(choice)]
    if decision.figures[decision.position].output is not None:
        why.append(f"A year has {decision.briefing.settings.hours_per_year:,g} working hours.")
    body = paragraph(f"This is design {decision.position}.", *why)
    body += paragraph(finance.summary(decision))
    if list(_facts(decision, decision.position)) != [each.label for each in choice.objectives]:
        body += figures.fact_tiles(_facts(decision, decision.position))
    else:
        body += figures.tiles(choice)
    if unsure := [each for each in decision.result.case.findings if each.is_open]:
        body += paragraph("Check the data before you decide. The answer may change.")
        body += blocks.bullets([f"{each.fate.capitalize()}: {each.sentence}" for each in unsure])
    return blocks.verdict(headline(decision), body, good=good and not unsure)


def _facts(decision: Decision, position: int) -> dict[str, str]:
    return decision.briefing.facts(decision.result[position]) | finance.value(decision, position)


def alternatives(decision: Decision, others: Mapping[int, list[str]]) -> str:
    """A table of the recommendation, today's line and the alternatives."""
    rows = [(str(decision.position), "recommended", _facts(decision, decision.position))]
    rows += [(str(at), ", ".join(why), _facts(decision, at)) for at, why in others.items()]
    standing = dict(decision.today.facts) if decision.today else {}
    if standing.keys() != decision.briefing.facts(decision.design).keys():
        standing = {}  # too little is known of it to make it an alternative
    same = [row for row in rows if standing and standing.items() <= row[2].items()]
    if standing and not (same and same[0] is rows[0]):
        at, _, facts = same[0] if same else ("", "", standing)
        rows = [rows[0], (at, "today's line", facts), *(r for r in rows[1:] if r[0] != at)]
    if len(rows) == 1:
        return paragraph(wording.no_other(decision.result))
    labels = list(rows[0][2])
    cells = [[at, why, *(facts.get(label, "") for label in labels)] for at, why, facts in rows]
    return blocks.figures_table(["Design", "Why it is here", *labels], cells, 2, marked=True)


def risks(decision: Decision) -> str:
    result, briefing = decision.result, decision.briefing
    case, omissions = result.case, briefing.omissions()
    notes = [note for note in result.notes if note not in case.notes]
    assumed = [finding.sentence for finding in case.findings if finding.fate == "assumed"]
    data = [*assumed, wording.caveat(case), wording.units(case)]
    more = len(case.notes) > len(case.doubts + case.guesses + assumed)
    data.append("The assumptions say how the input was read." * more)
    points = {"Demand": _margin(decision), **briefing.risks(result, decision.design)}
    points |= {
        "Money": " ".join(finance.warnings(decision)),
        "Weights": wording.firmness(decision.choice) * (decision.rule == "weights")
        if decision.choice.allowed.sum() > 1
        else "",
        "Left out": " ".join(omissions[:2]),
        "Notes": " ".join(notes),
        "Search": wording.proof(result),
        "Data": " ".join(filter(None, data)),
    }
    return blocks.points(points)


def _margin(decision: Decision) -> str:
    """How much the design has to spare, and what would use that up."""
    demand, own = decision.demand, decision.figures[decision.position]
    said = []
    if not demand:
        if "demand_per_year" not in decision.briefing.settings.planning:
            return ""
        return "The case gives none. Set demand_per_year to get the cheapest design that meets it."
    if decision.needed and own.output is not None:
        spare = own.output - decision.needed
        if not decision.meets(decision.position):
            short = supported(-spare, own.half_width)
            why = " No design that makes more is worth more." * (decision.rule == "value")
            return f"It makes {short} parts a year too few for {demand.phrase}.{why}"
        if spare < own.half_width:
            said.append(
                f"It only just meets it: the output of {show_output(own)} is known to "
                f"± {own.half_width:,.0f}, so the line may fall slightly short."
            )
        else:
            said.append(f"It has {spare / decision.needed:.1%} to spare.")
    elif (tornado := decision.tornado) and tornado.needed:
        said.append(f"It has {tornado.outcome / tornado.needed - 1:.1%} to spare.")
    swings = decision.tornado.swings if decision.tornado else ()
    if warnings := [swing.warning for swing in swings if swing.warning]:
        said.append(f"It falls short if {listing(warnings, 'or')}.")
    return " ".join(said)
