import pytest

import dfel_kit as dk
from dfel_kit.plots.views import draw
from tests.models.existing_lines.enumeration import (
    enumerated_front,
    front_of,
    random_tables,
    with_capacity,
)
from tests.models.existing_lines.test_plan import PLAN


@pytest.fixture(scope="module")
def busy(bracket):
    """Each feature needs 500 hours a year. Only p17, the one drill that fits, has fewer."""
    features = bracket.tables["features"].assign(time_min=0.75, new_cost=range(10, 80, 10))
    operations = bracket.tables["operations"].assign(spare_hours=500)
    operations.loc[operations["operation"] == "p17", "spare_hours"] = 499
    return bracket.replace(
        features=features, operations=operations, demand_per_year=40_000, cost_unit="k$"
    )


@pytest.mark.slow
def test_exact_equals_enumeration_and_the_investment_adds_up():
    changed = 0
    for seed in range(12):
        tables = with_capacity(random_tables(seed), seed)
        result = dk.solve(tables, "exact")
        assert (front_of(result), result.proven) == (enumerated_front(tables), True), seed
        changed += front_of(result) != front_of(dk.solve(random_tables(seed), "exact"))
        prices = {row["feature"]: row["new_cost"] for row in tables["features"]}
        for design, investment in zip(result, result.table["investment"], strict=True):
            new = [step.get("feature") for step in design.plan["steps"] if not step["operation"]]
            assert investment == sum(prices.get(name, 0) for name in new)
    assert changed >= 3


@pytest.mark.parametrize("algorithm", ["auto", "nsga2", "spea2", "gmoea", "spea"])
def test_every_algorithm_keeps_to_the_hours(busy, algorithm):
    budget = {} if algorithm == "auto" else {"population": 20, "generations": 5}
    result = dk.solve(busy, algorithm, **budget)
    used = {step["operation"] for design in result for step in design.plan["steps"]}
    assert "p15" in used
    assert "p17" not in used


def test_why_not_names_the_lack_of_hours(busy):
    said = "it has 499 spare hours a year, and the step needs 500"
    assert busy.evaluate(PLAN).violations == (f"Step 7 (Hole set) cannot use p17: {said}.",)
    assert busy.replace(demand_per_year=39_920).evaluate(PLAN).feasible
    design = busy.evaluate(PLAN | {"steps": [*PLAN["steps"][:6], {"feature": "Hole set"}]})
    fixture = next(view for view in busy.model.views(busy) if view.name == "fixture")
    assert f"No: {said}." in draw(fixture, design, {"step": 7}).table.to_numpy()
    assert "suit Hole set lack the spare hours" in design.explain()
    assert "cost 150 k$" in design.explain()
    assert "not checked" not in design.explain()
    assert design.table["investment"].sum() == 150
    assert set(design.table["hours a year"]) == {500}


def test_what_is_not_checked_is_said(bracket_front, busy):
    assert "Capacity is not checked. To check it, give time_s" in bracket_front.notes[-1]
    assert "Capacity is not checked." in bracket_front.pick(new_operations=1).explain()
    assert "investment" not in bracket_front.table
    assert (
        dk.solve(busy.replace(demand_per_year=None))
        .notes[-1]
        .endswith("give the setting demand_per_year.")
    )
    features = busy.tables["features"]
    features.loc[0, ["time_min", "new_cost"]] = None
    notes = dk.solve(busy.replace(features=features)).notes
    assert "not checked for Datum 1 (no time) and trims" in notes[-2]
    assert notes[-1].endswith("no new_cost: Datum 1.")


@pytest.mark.parametrize("name", ["case.xlsx", "folder"])
def test_the_new_columns_survive_saving(busy, tmp_path, name):
    assert dk.load(busy.save(tmp_path / name)).data == busy.data


@pytest.mark.parametrize(("unit", "said"), [("h/year", False), ("h per week", True), ("min", True)])
def test_another_unit_on_the_spare_hours_is_noted(bracket, unit, said):
    operations = bracket.tables["operations"].assign(**{f"spare_hours ({unit})": 60})
    assert ("hours a year" in " ".join(bracket.replace(operations=operations).notes)) == said
