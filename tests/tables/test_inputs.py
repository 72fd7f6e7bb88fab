"""Files in the forms that users bring, each with its right result."""

import json
import shutil
import warnings
from pathlib import Path

import openpyxl
import pytest

import dfel_kit as dk
from tests.tables.samples import front

INPUTS = Path(__file__).parent.parent / "fixtures" / "inputs"
MISREAD = sorted(p for p in INPUTS.parent.glob("*/misread/*.json") if "unpriced" not in p.stem)
GUESSED = ("unknown_headers.csv", "pairs_with_spaces.txt")


@pytest.mark.parametrize(
    ("name", "points", "said"),
    [
        ("plain.csv", [(1, 18), (2, 13), (3, 9)], ""),
        ("successors.csv", [(1, 1.8), (2, 1.3), (3, 0.9)], '"Followed by" as successors'),
        ("unknown_headers.csv", [(1, 21), (2, 13), (3, 9)], '"Edeltäjät" as predecessors'),
        ("time_study.xlsx", [(1, 180), (2, 130), (3, 90)], "row 7: was left out as a total"),
        ("pinned.csv", [(2, 14), (3, 9)], ""),
        ("today.csv", [(1, 18), (2, 13), (3, 9)], ""),
        ("unread_column", [(3, 9)], '"Precedence" as predecessors'),
        ("unread_table", [(3, 9)], "as the table precedence"),
        ("two_row_header.xlsx", [(3, 8)], ""),
        ("merged_cost.xlsx", [(151, 9), (152, 5)], "row 3: takes the value of the merged cell"),
        ("setting_unit.xlsx", [(2, 0.7), (3, 0.5)], "45 s was read as 0.75 min"),
        ("cost_unit.xlsx", [(4700, 9), (6200, 5)], "converted from k$ to $"),
        ("total_row.xlsx", [(1, 20), (2, 11), (3, 8), (4, 6), (5, 5)], "left out as a total"),
        ("range_in_list.xlsx", [(21, 9), (22, 5), (25, 4)], '"1-4" was read as 1 to 4'),
        ("names_with_spaces.xlsx", [(17, 8), (18, 5)], "was read as one name"),
        ("wide_other_sheet.xlsx", [(1, 18), (2, 13), (3, 9)], "Calendar: is not read"),
        ("pairs_with_spaces.txt", [(1, 10), (2, 6), (3, 4)], "as precedence, such as 1 before 2"),
    ],
)
def test_fronts(name, points, said):
    result = dk.solve(dk.load(INPUTS / name, confirm=name in GUESSED))
    assert front(result) == points
    assert result.proven
    assert said in " ".join(result.notes)


@pytest.mark.parametrize(
    ("name", "settings", "point"),
    [
        ("plain.csv", {"period": 3600, "demand": 270}, (2, 13)),
        ("plain.csv", {"stations": 3}, (3, 9)),
        ("stations_given.alb", {}, (3, 9)),
    ],
)
def test_picks(name, settings, point):
    assert tuple(dk.solve(dk.load(INPUTS / name, **settings)).pick().objectives.values()) == point


def test_successors_give_the_order_and_descriptions_show():
    design = dk.solve(INPUTS / "successors.csv")[-1]
    assert design.plan == {"stations": [["A"], ["B"], ["C"]]}
    assert "Saw blank" in design.table.to_string()
    assert design.case.objectives[1].unit == "min"


def test_one_of_two_time_columns_is_a_guess_until_one_is_chosen():
    with pytest.warns(UserWarning, match=r"saloon: was taken for the time.*--column time=estate"):
        assert dk.load(INPUTS / "two_products.csv").guesses
    with pytest.warns(UserWarning, match="estate: is not read"):
        assert not dk.solve(dk.load(INPUTS / "two_products.csv", confirm=True)).proven
    case = dk.load(INPUTS / "two_products.csv", columns={"time": "estate"})
    assert front(dk.solve(case)) == [(1, 18), (2, 10)]
    assert dk.solve(case).proven


def test_a_task_longer_than_the_cycle_time_is_named():
    with pytest.warns(UserWarning, match="paint.*transfer_line"):
        assert not dk.solve(dk.load(INPUTS / "long_task.csv", cycle_time=10)).designs


def test_merged_failure_times_hold_for_both_machines():
    machines = dk.load(INPUTS / "merged_failures.xlsx").tables["machines"]
    assert machines[["mttf_h", "mttr_h"]].to_numpy().tolist() == [[10, 2], [10, 2]]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("machine_case.xlsx", '"M1" and "m1"'),
        ("leading_zeros.xlsx", '"010" and "10"'),
        ("hidden_row.xlsx", "row 8: is hidden"),
        ("own_sheets.xlsx", "My quotes: is not read"),
    ],
)
def test_a_note_travels_with_the_case(tmp_path, name, said):
    case = dk.load(INPUTS / name).replace(title="Another")
    result = dk.solve(case, "nsga2", population=8, generations=2)
    opened = dk.load_result(result.save(tmp_path / "run.json"))
    for notes in (result.notes, opened.case.notes, dk.load(case.save(tmp_path / "c.zip")).notes):
        assert said in " ".join(notes)
    assert "noted" in set(case.reading["fate"])


def test_saving_onto_a_users_workbook_is_refused(tmp_path):
    path = Path(shutil.copy(INPUTS / "own_sheets.xlsx", tmp_path))
    case = dk.load(path)
    for save in (case.save, dk.solve(case, "nsga2", population=8, generations=2).save):
        with pytest.raises(dk.InputError, match='would destroy "My quotes"'):
            save(path)
    assert "My quotes" in openpyxl.load_workbook(path).sheetnames


def test_a_case_without_failure_times_survives_saving(tmp_path):
    case = dk.load(INPUTS / "never_fails.xlsx")
    assert dk.load(case.save(tmp_path / "again.xlsx")) == case


@pytest.mark.parametrize("path", MISREAD, ids=lambda p: p.stem)
def test_a_result_that_a_release_misread_opens_whole_with_a_warning(path):
    stored = json.loads(path.read_text())
    with pytest.warns(UserWarning, match="saved by an earlier release"):
        result = dk.load_result(path)
    assert [(d.objectives, d.plan) for d in result] == [
        (d["objectives"], d["plan"]) for d in stored["designs"]
    ]
    assert not result.proven
    assert len(result.pick().table)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert dk.solve(path, "nsga2", population=8, generations=2).designs


def test_a_setting_in_another_currency_is_refused():
    with pytest.raises(dk.CaseError, match=r'"250 USD" cannot be converted\. Give it in M CNY'):
        dk.load("engine_block_a", buffer_cost="250 USD")


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("station,time_s\nturn,90\ngrind,90", "serial_line"),
        ("station,time_s,cv\nturn,90,1\ngrind,90,1", "serial_line"),
        ("Vaihe,time_s,station\na,9,1\nb,8,1\nc,7,2", "modular_line"),
        ("task,time_s,station\na,9,1\nb,8,2", "modular_line"),
    ],
)
def test_a_table_of_stations_is_told_from_one_of_tasks(text, kind):
    assert dk.load(text).kind == kind
