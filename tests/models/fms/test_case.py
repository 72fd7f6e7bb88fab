import pickle
from pathlib import Path

import pandas as pd
import pytest

import dfel_kit as dk
from dfel_kit.models.fms import generate

PLAN = {"routes": {"shaft": ["M1", "M2", "M3"], "flange": ["M2", "M2"]}}
# Workloads 180, 465 and 180. Shaft: 5 trips of 15, twice. Flange: 3 trips of 5.
BY_HAND = {"flow_time": 990, "imbalance": 54150, "max_workload": 465, "tool_cost": 104}


@pytest.fixture(scope="module")
def small():
    return dk.load("fms_small")


def faults_of(case, **changes):
    with pytest.raises(dk.CaseError) as caught:
        case.replace(**changes)
    return [str(fault) for fault in caught.value.faults]


def test_objectives_by_hand(small):
    assert small.evaluate(PLAN).objectives == BY_HAND


def test_trips_are_whole(small):
    assert small.replace(agv_capacity=44).evaluate(PLAN).objectives["flow_time"] == 825 + 60 + 5


def test_an_idle_machine_counts_in_the_imbalance(small):
    plan = {"routes": {"shaft": ["M1", "M2", "M1"], "flange": ["M1", "M2"]}}
    assert small.evaluate(plan).objectives["imbalance"] == 335**2 + 25**2 + 310**2


@pytest.mark.parametrize(("penalty", "trip"), [(1000, 1000), (0, 0), (None, 2500)])
def test_each_unlinked_trip_pays_the_penalty_in_its_own_direction_only(small, penalty, trip):
    links = small.tables["transport"]
    kept = links[(links["from"] != "M1") | (links["to"] != "M2")]
    case = small.replace(transport=kept, unlinked_penalty=penalty)
    design = case.evaluate(PLAN)
    assert design.objectives["flow_time"] == 990 + 5 * (trip - 15)
    assert design.details["unlinked_trips"] == 5
    back = {"routes": {"shaft": ["M2", "M2", "M1"], "flange": ["M2", "M2"]}}
    assert case.evaluate(back).objectives == small.evaluate(back).objectives
    assert "no row for M1 to M2" in dk.solve(case, progress=False).notes[0]


def test_every_broken_rule_is_listed(small):
    broken = small.evaluate({"routes": {"shaft": ["M3", "M2"], "flang": ["M1", "M2"]}}).violations
    wanted = ['Did you mean "flange"', "3 in all", '"M3" cannot do step 1', '"flange" has no route']
    assert all(text in rule for text, rule in zip(wanted, broken, strict=True))


def test_numbered_steps_run_in_rising_order_whatever_the_rows(small):
    rows = small.tables["operations"].iloc[::-1]
    rows["step"] = rows["step"].map({"1": "5", "2": "10", "3": "100"})
    assert small.replace(operations=rows).evaluate(PLAN).objectives == BY_HAND


def test_named_steps_run_in_row_order(small):
    rows = small.tables["operations"]
    rows["step"] = rows["step"].map({"1": "rough", "2": "finish", "3": "deburr"})
    assert small.replace(operations=rows).evaluate(PLAN).objectives == BY_HAND


def test_times_in_two_units_are_converted(small):
    operations = small.tables["operations"].rename(columns={"time": "time_min"})
    transport = small.tables["transport"]
    transport["time_s"] = transport.pop("time") * 60
    case = small.replace(operations=operations, transport=transport)
    assert case.evaluate(PLAN).objectives == BY_HAND
    assert case.objectives[0].unit == "min"
    assert case.replace(time_unit="s").evaluate(PLAN).objectives["flow_time"] == 990 * 60
    assert "Name it time_s" in faults_of(small, operations=operations)[0]


def test_a_machine_out_of_service_takes_no_work_and_leaves_the_mean(small):
    case = small.replace(out_of_service="M3")
    assert not case.evaluate(PLAN).feasible
    plan = {"routes": {"shaft": ["M1", "M2", "M1"], "flange": ["M1", "M2"]}}
    assert case.evaluate(plan).objectives["imbalance"] == 2 * 180**2
    assert "nothing else can do step 2" in faults_of(small, out_of_service="M2, M3")[0]
    assert 'Did you mean "M1"' in faults_of(small, out_of_service="M1x")[0]


def test_all_faults_come_at_once_with_their_rows(small):
    transport, parts = small.tables["transport"], small.tables["parts"]
    transport.loc[1, "to"] = "M22"
    parts.loc[2] = ["hub", 5]
    faults = faults_of(small, transport=transport, parts=parts)
    assert len(faults) == 2
    assert 'transport, row 3, to: "M22"' in faults[0]
    assert 'parts, row 4, part: "hub" has no steps' in faults[1]


def test_a_machines_table_adds_idle_machines_and_catches_slips(small):
    four = small.replace(machines=pd.DataFrame({"machine": ["M1", "M2", "M3", "M4"]}))
    assert four.evaluate(PLAN).objectives["imbalance"] == 2 * 180**2 + 465**2 - 825**2 / 4
    operations = small.tables["operations"]
    operations.loc[0, "machine"] = "m1"
    assert 'Did you mean "M1"' in faults_of(four, operations=operations)[0]


def test_too_many_machines_are_refused(small):
    machines = pd.DataFrame({"machine": [f"M{number}" for number in range(501)]})
    assert "The limits are" in faults_of(small, machines=machines)[0]


@pytest.mark.parametrize("operations", [100, 200])
def test_the_bundled_cases_are_the_generators_and_follow_the_recipe(operations):
    case = dk.load(f"fms_20x{operations}")
    assert case == generate(20, operations) != generate(20, operations, seed=2)
    assert case.provenance[0][0] == "synthetic"
    rows = case.tables["operations"]
    assert set(rows["tool_cost"]) == set(range(1, 101))
    assert set(rows["time"] + rows["tool_cost"]) == set(range(101, 122))


def test_a_case_survives_pickling(small):
    assert pickle.loads(pickle.dumps(small)).evaluate(PLAN).objectives == BY_HAND


def test_operations_alone_are_a_case_and_the_assumptions_are_said(small):
    operations = small.tables["operations"].drop(columns="tool_cost")
    case = small.replace(operations=operations, parts=None, transport=None, unlinked_penalty=9)
    assert list(case.evaluate(PLAN).objectives.values())[::3] == [
        sum(small.evaluate(PLAN).table["time"]),
        0,
    ]
    notes = " ".join(dk.solve(case, progress=False).notes)
    for said in (
        "made once",
        "tools cost nothing",
        "trips take no time",
        "unlinked_penalty: has no effect",
    ):
        assert said in notes


def test_volumes_may_stand_in_the_operations(small):
    operations = small.tables["operations"].merge(small.tables["parts"])
    operations.loc[0, "volume"] = None  # once for each part is enough
    case = small.replace(operations=operations, parts=None)
    assert case.evaluate(PLAN).objectives == BY_HAND
    operations.loc[2, "volume"] = 7
    with pytest.warns(UserWarning, match='row 4, volume: is 7, but row 3 gives "shaft"'):
        case = case.replace(operations=operations)  # format 1 opened it, and left volume unread
    assert case.doubts
    both = small.replace(operations=operations)
    assert both.evaluate(PLAN).objectives == BY_HAND
    assert "differ from those in parts" in both.notes[0]
    operations.loc[operations["part"] == "shaft", "volume"] = None
    with pytest.warns(UserWarning, match='is empty for "shaft"'):
        case.replace(operations=operations)


def test_a_part_that_the_parts_table_lacks_is_refused(small):
    operations = small.tables["operations"]
    operations.loc[0, "part"] = "shaf"
    assert (
        'row 2, part: "shaf" is not a part in parts' in faults_of(small, operations=operations)[0]
    )


def test_a_gap_among_the_tool_costs_is_refused(small):
    operations = small.tables["operations"]
    operations.loc[3, "tool_cost"] = None
    assert "row 5, tool_cost: is empty" in faults_of(small, operations=operations)[0]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_result_saved_when_missing_transport_was_penalised_keeps_its_objectives():
    result = dk.load_result(Path(__file__).parents[2] / "fixtures/fms_no_transport_format_1.json")
    assert result.table["flow_time"].tolist() == [1009, 1014]
    assert result.case.evaluate(result.designs[0]).objectives["flow_time"] == 9


@pytest.mark.parametrize("header", ["part,step,machine,time", "Part;Step;Machine;Time (min)"])
def test_one_file_of_operations_is_a_case(tmp_path, header):
    rows = ["a,1,M1,3", "a,1,M2,5", "a,2,M2,2", "b,1,M1,3", "b,2,M1,4", "b,2,M2,1"]
    mark = ";" if ";" in header else ","
    (tmp_path / "routes.csv").write_text("\n".join([header, *rows]).replace(",", mark))
    case = dk.load(tmp_path / "routes.csv")
    assert (case.kind, "made once" in " ".join(case.notes)) == ("fms", True)
    assert dk.solve(case).table[["flow_time", "max_workload"]].min().tolist() == [9, 6]
