"""Everyday balancing: a takt, given stations, pinned tasks, today's line and the textbook rules."""

import itertools
import random
from pathlib import Path

import pytest

import dfel_kit as dk
from dfel_kit.models.modular_line import rule_steps
from dfel_kit.models.modular_line.algorithms import epsilon_constraint
from dfel_kit.plots.views import draw
from tests.models.modular_line.enumeration import enumerated_front, front_of, load, random_case

pytestmark = pytest.mark.filterwarnings("ignore:No design")
INPUTS = Path(__file__).parents[2] / "fixtures" / "inputs"
RULES = ("rpw", "largest_candidate", "kilbridge_wester", "most_followers")
PLAIN = {
    "task": ["cut", "drill", "deburr"],
    "time": [4, 9, 5],
    "predecessors": ["", "cut", "drill"],
}
# The twelve work elements of Groover's textbook example, in minutes.
TWELVE = {
    "task": list(range(1, 13)),
    "time": [0.2, 0.4, 0.7, 0.1, 0.3, 0.11, 0.32, 0.6, 0.27, 0.38, 0.5, 0.12],
    "predecessors": ["", "", "1", "1 2", "2", "3", "3", "3 4", "6 7 8", "5 8", "9 10", "11"],
}


def tasks(columns=PLAIN, **settings):
    return dk.load({"settings": {"kind": "modular_line", **settings}, "blocks": columns})


def picked(case):
    return tuple(dk.solve(case).pick().objectives.values())


def test_a_takt_and_a_given_number_of_stations():
    assert front_of(dk.solve(tasks())) == [(1, 18), (2, 13), (3, 9)]
    assert picked(tasks(period=3600, demand=270)) == (2, 13)
    assert picked(tasks(stations=3)) == picked(dk.load(INPUTS / "stations_given.alb")) == (3, 9)
    assert picked(tasks(stations=2, max_stations=3)) == (2, 13)
    assert picked(tasks(stations=3, weight_cost=9, weight_cycle_time=1)) == (1, 18)


def test_cost_is_labelled_stations_only_where_it_counts_them():
    assert tasks().objectives[0].label == "Stations"
    assert dk.solve(tasks()).plot().layout.xaxis.title.text == "Stations"
    for priced in (tasks(station_cost=5), tasks(PLAIN | {"cost": [0, 2, 0]})):
        assert priced.objectives[0].label == "Cost"


def test_descriptions_show_in_the_table_and_the_hovers():
    design = dk.solve(tasks(PLAIN | {"description": ["Saw <b>blank", "", "File"]}))[1]
    assert design.table["description"].tolist() == ["Saw <b>blank", "", "File"]
    for view in ("stations", "precedence"):
        hovers = [text for trace in design.plot(view).data for text in trace.hovertext or ()]
        assert any("Saw &lt;b&gt;blank" in text for text in hovers)


def pinned_case(seed):
    """Plain tasks for odd seeds, and a choice of blocks with side rules for even ones."""
    rng, raw = random.Random(seed), random_case(seed)
    if seed % 2:
        names = rng.sample("abcdef", 6)
        raw = {
            "blocks": {name: (name, rng.choice([0, *range(9)]), 0) for name in sorted(names)},
            "arcs": [pair for pair in itertools.combinations(names, 2) if rng.random() < 0.3],
            "together": [rng.sample(names, 2) for _ in range(rng.choice([0, 0, 1, 2]))],
            "apart": [],
            "settings": {"station_cost": 1},
        }
    some = rng.sample(list(raw["blocks"]), rng.choice([0, 1, 1, 2, 3]))
    return raw | {"pins": {name: rng.randint(1, 4) for name in some}}


@pytest.mark.slow
@pytest.mark.parametrize(("max_nodes", "seeds"), [(1000, range(40)), (0, range(40, 70))])
def test_pinned_fronts_equal_enumeration(monkeypatch, max_nodes, seeds):
    monkeypatch.setattr(epsilon_constraint, "MAX_NODES", max_nodes)  # 0 leaves it to CP-SAT
    sizes = set()
    for seed in seeds:
        raw = pinned_case(seed)
        case, front = load(raw), enumerated_front(raw)
        result = dk.solve(case, "exact", progress=False)
        assert result.proven and front_of(result) == front, seed
        sizes.add(len(front))
        others = [dk.solve(case, RULES[seed % 4]), dk.solve(case, "nsga2", generations=1)]
        for point in (point for other in others if front for point in front_of(other)):
            assert any(cost <= point[0] and time <= point[1] for cost, time in front)
    assert sizes >= {0, 1, 2, 3}


@pytest.mark.parametrize("seed", range(4))
def test_the_balancing_search_agrees_with_the_general_one_on_pins(monkeypatch, seed):
    rng, size = random.Random(seed), 16
    columns = {
        "task": list(range(1, size + 1)),
        "time": [rng.randint(1, 99) / 10 for _ in range(size)],
        "predecessors": ["", "", *(str(rng.randint(max(1, n - 3), n)) for n in range(2, size))],
        "fixed_station": [{3: 2, 7: 3, 13: 3 + seed}.get(n) for n in range(size)],
    }
    result = dk.solve(tasks(columns), "exact")
    monkeypatch.setattr(epsilon_constraint, "is_salbp", lambda _: False)
    assert result.proven and len(result) > 1
    assert front_of(result) == front_of(dk.solve(tasks(columns), "exact"))


@pytest.mark.parametrize("algorithm", ["auto", "nsga2", "spea2", "gmoea", "spea", *RULES])
def test_a_pin_holds_under_every_algorithm(algorithm):
    found = front_of(dk.solve(tasks(PLAIN | {"fixed_station": ["", "WS2", "-"]}), algorithm))
    assert found == ([(2, 14)] if algorithm in RULES else [(2, 14), (3, 9)])


def test_a_pin_that_cannot_hold_is_named():
    (note, *_) = dk.solve(tasks(PLAIN | {"fixed_station": [None, 3, None]})).notes
    assert "fixed_station 3 of drill" in note and "no station may be empty" in note


@pytest.mark.parametrize(
    "labels",
    [(1, 2, 2), ("WS1", "Station 2", "ws 02"), ("OP20", "OP100", "op 100"), ("Saw", "B", "b")],
)
def test_todays_line_is_drawn_and_limits_nothing(labels):
    backwards = {name: list(cells)[::-1] for name, cells in (PLAIN | {"station": labels}).items()}
    result = dk.solve(tasks(backwards))
    assert front_of(result) == [(1, 18), (2, 13), (3, 9)]
    (point,) = (trace for trace in result.plot().data if trace.name == "Today")
    assert (point.x, point.y) == ((2,), (14,))
    assert result.notes == (
        "Today's line has 2 stations and a cycle time of 14. "
        "With no more stations, the cycle time can be 13.",
    )
    view = next(view for view in result.case.model.views(result.case) if view.name == "today")
    assert draw(view, result[1], {}).table.to_numpy().tolist() == [["drill", 2, 1]]


@pytest.mark.parametrize(
    ("labels", "said"),
    [
        ((2, 1, 2), "It breaks 1 rule: Operation cut must precede drill"),
        ((1, None, "1, 2"), "no single station for drill, deburr"),
    ],
)
def test_todays_line_may_be_wrong_or_partial(labels, said):
    assert said in dk.solve(tasks(PLAIN | {"station": list(labels)})).notes[0]


@pytest.mark.parametrize("algorithm", ["auto", "rpw", "nsga2"])
@pytest.mark.parametrize(
    ("columns", "settings", "said"),
    [
        ({}, {"cycle_time": 8}, r"drill takes 9, which is longer .* kind=transfer_line"),
        ({}, {"cycle_time": 10, "stations": 1}, "needs at least 2 stations, and stations = 1"),
        ({"predecessors": ["deburr", "cut", "drill"]}, {}, "cut -> drill -> deburr -> cut"),
    ],
)
def test_why_a_task_table_has_no_line(algorithm, columns, settings, said):
    with pytest.warns(UserWarning, match=said):
        assert not dk.solve(tasks(PLAIN | columns, **settings), algorithm).designs


@pytest.mark.parametrize(
    ("rule", "cycle", "line"),
    [  # each worked by hand
        ("largest_candidate", 1, "2 5 1 4 | 3 6 | 8 10 | 7 9 | 11 12"),
        ("kilbridge_wester", 1, "2 1 5 4 | 3 6 | 8 7 | 10 9 | 11 12"),
        ("rpw", 0.92, "1 3 | 2 4 5 6 | 8 7 | 10 9 | 11 12"),
        ("most_followers", 1, "1 3 | 2 4 7 6 | 8 5 | 10 9 | 11 12"),
    ],
)
def test_the_textbook_rules(rule, cycle, line):
    case, stations = tasks(TWELVE, cycle_time=cycle), [part.split() for part in line.split("|")]
    assert dk.solve(case, rule)[0].plan["stations"] == stations
    steps = rule_steps(case, rule)
    assert steps.groupby("station")["chosen"].agg(list).tolist() == stations
    assert [names.split(", ")[0] for names in steps["candidates"]] == steps["chosen"].tolist()


def test_the_steps_show_the_figures_of_a_hand_calculation():
    steps = rule_steps(tasks(TWELVE, cycle_time=0.92), "rpw")
    assert steps["weight"].tolist()[:5] == [3.3, 3.0, 2.67, 1.97, 1.3]
    assert steps["time_left"].tolist()[:3] == [0.72, 0.02, 0.52]
    assert steps["candidates"].tolist()[:3] == ["1, 2", "3, 2", "2, 7, 6"]


def test_a_rule_takes_its_shortest_cycle_time_for_given_stations():
    lines = [dk.solve(tasks(TWELVE, cycle_time=c / 100), "rpw")[0] for c in range(100, 116)]
    first = next(line for line in lines if line.objectives["cost"] <= 4)
    assert dk.solve(tasks(TWELVE, stations=4), "rpw")[0].plan == first.plan


def test_demands_are_separate_or_shared():
    family = dk.load("modular_family")
    result, total = dk.solve(family), family.tables["products"]["demand"].sum()
    assert result[0].details["line_time"] == pytest.approx(2.75, abs=0.005)
    assert "all demands together need 2.75 periods" in result.notes[0]
    assert "period / the sum of the demands" in dk.solve(family.replace(demands="shared")).notes[0]
    (design,) = dk.solve(family.replace(demands="shared", period=21 * total))
    assert design.details["line_time"] == 1 and "100.0% of the period" in design.explain()
    with pytest.raises(dk.CaseError, match="products gives demands too"):
        family.replace(demand=5)


@pytest.mark.parametrize(
    ("columns", "settings", "said"),
    [
        ({}, {"demand": 270}, "demand limits nothing without the setting period"),
        ({}, {"period": 3600}, "period limits nothing without a demand"),
        ({"predecessors": ["cut", "cut", "drill"]}, {}, "cannot precede itself"),
        ({"fixed_station": ["", "OP2", ""]}, {}, '"OP2" is read as station 2'),
        ({"time_sd": [1, 0, 2]}, {}, "takes times as constant"),
    ],
)
def test_what_is_unused_or_inferred_is_noted(columns, settings, said):
    assert said in " ".join(dk.solve(tasks(PLAIN | columns, **settings)).notes)
