import copy

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dfel_kit as dk
from dfel_kit.models.existing_lines import generate
from dfel_kit.models.existing_lines.algorithms.genome.operators import (
    RouteGenome,
    path_relinking,
    substring_swap,
)
from tests.models.existing_lines.enumeration import random_case

# The paper's solution 3, with the features in an order that suits its operations.
ROUTE = {
    "Datum 3": "p22",
    "Datum 2": None,
    "Datum 1": None,
    "Face slots": None,
    "Middle slot": "p15",
    "Side profile": "p16",
    "Hole set": "p17",
}
PLAN = {
    "stock": {"L1": 2, "L2": 3, "L3": 1, "L4": 0.25, "L5": 0.25},
    "steps": [{"feature": feature, "operation": operation} for feature, operation in ROUTE.items()],
}


def changed(edit):
    plan = copy.deepcopy(PLAN)
    edit(plan)
    return plan


def test_a_published_solution(bracket):
    design = bracket.evaluate(PLAN)
    assert design.feasible
    assert design.objectives == bracket.published.iloc[2].drop("label").to_dict()
    assert design.table["note"].tolist() == ["", "line switch", "", "", "line switch", "", ""]


def test_out_of_sequence_counts_against_the_last_step_on_that_line(bracket):
    plan = copy.deepcopy(PLAN)
    hole, slot, profile, faces = (plan["steps"][i] for i in (6, 4, 5, 3))
    plan["steps"][3:] = [hole, faces, slot, profile]  # p17, new, p15, p16
    objectives = bracket.evaluate(plan).objectives
    assert (objectives["out_of_sequence"], objectives["line_switches"]) == (1, 4)


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (lambda p: p["steps"].pop(), "Hole set is machined 0 times"),
        (lambda p: p["steps"].reverse(), "Datum 1 (step 5) must precede"),
        (lambda p: p["steps"][5].update(operation="p15"), "already serves step 5"),
        (lambda p: p["steps"][3].update(operation="p24"), "2 × 3 is outside its envelope"),
        (lambda p: p["steps"][3].update(operation="p14"), "of type fm, and the step needs em-2"),
        (lambda p: p["steps"][3].update(operation="p244"), 'Did you mean "p24"?'),
        (lambda p: p["stock"].update(L4=0.5), "L4 is finished at 0.5, outside its range"),
        (lambda p: p["stock"].pop("L5"), "no size for L5"),
        (lambda p: p["stock"].update(L1=float("nan")), "finite"),
        (lambda p: p["steps"].append({"trim": "L4", "to": 0.3}), "which is no less"),
        (lambda p: p["steps"].append({"trim": "L4"}), '"trim" and "to"'),
        (lambda p: p.update(step=[]), "plan['step'] is not part of a plan"),
    ],
)
def test_each_rule(bracket, edit, said):
    design = bracket.evaluate(changed(edit))
    assert not design.feasible
    assert not design.objectives
    assert said in design.explain()


def test_every_broken_rule_is_listed():
    plan = changed(lambda p: (p["steps"][2].update(operation="p11"), p["stock"].update(L5=1)))
    plan["steps"] += [{"trim": "L5", "to": size} for size in (0.9, 0.8, 0.7, 0.6)]
    said = dk.load("bracket_new_datums").evaluate(plan).violations
    assert len(said) == 3
    assert all(
        any(part in rule for rule in said) for part in ("forbids", "4 trims", "finished at 0.6")
    )


@settings(max_examples=25)
@given(st.integers(0, 10_000))
def test_any_bred_genome_is_a_feasible_plan_with_the_values_that_the_search_saw(seed):
    case = random_case(seed) if seed % 3 else generate(9, 3, seed=seed)
    genome, rng = RouteGenome(case.data), np.random.default_rng(seed)
    genes = genome.sample(12, rng)
    children = genome.mutate(np.vstack(genome.cross(genes[:6], genes[6:], rng)), rng)
    genes = np.vstack([children, np.where(rng.random(genes.shape) < 0.5, genes, children)])
    for row, values in zip(genes, genome.evaluate(genes)[0], strict=True):
        design = case.evaluate(genome.plan(row))
        assert design.violations == ()
        assert list(design.objectives.values()) == pytest.approx(values, rel=1e-9, abs=1e-9)


def test_the_sequence_operators_give_permutations_between_their_parents():
    rng = np.random.default_rng(1)
    one, other = rng.random((2, 200, 9)).argsort(axis=2)
    for operator in (substring_swap, path_relinking):
        children = operator(one, other, rng)
        assert (np.sort(children, axis=1) == np.arange(9)).all()
        assert (children == other).sum() > 1.5 * (one == other).sum()
    assert ((children == other).sum(axis=1) >= (one == other).sum(axis=1)).all()


def test_the_local_search_shrinks_the_stock_onto_limits(bracket):
    run = dk.start(bracket, "nsga2", population=10, generations=2, seed=4, polish=True)
    before, after = run.advance(lambda now: now.generation == 2), run.advance()
    assert after.coverage(before) == 1
    assert before.coverage(after) < 1


def test_the_papers_sums_and_presets(bracket, bracket_front):
    first = bracket_front.table.iloc[0]
    assert first[["investment_sum", "handling_sum", "material_sum"]].tolist() == [0, 7.25, 1.21875]
    work = [p.parameters["population"] * p.parameters["generations"] for p in bracket.model.presets]
    assert work == [20_000, 16_000, 18_000, 30_000, 40_000]  # the paper's Table 5


def test_the_generator_is_seeded():
    assert generate(20, 4, seed=3) == generate(20, 4, seed=3) != generate(20, 4, seed=4)
    case = generate(1, 1)
    assert (len(case.data.features), len(case.data.lines)) == (1, 1)
    assert case.provenance[0][0] == "synthetic"


def test_the_pictures_show_the_plan(bracket):
    design = bracket.evaluate(PLAN)
    route = {trace.name: trace for trace in design.plot().data}
    assert (len(route["new operation"].x), len(route["existing operation"].x)) == (3, 4)
    assert route["line switch"].x.count(None) == 2
    verdicts = [trace.name for trace in design.plot("fixture", step=4).data]
    assert verdicts[0] == "p24: does not"
    larger = dk.solve(bracket).pick(new_operations=1)
    part, stock = (t for t in larger.plot("stock").data if t.type == "mesh3d")
    assert (max(part.y), max(stock.y)) == (3, 3.25)
    with pytest.raises(dk.InputError, match="step cannot be"):
        design.plot("fixture", step=8)
