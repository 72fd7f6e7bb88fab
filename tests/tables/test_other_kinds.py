"""Messy tables of the other kinds, and what cases of format 1 may hold."""

import pandas as pd
import pytest

import dfel_kit as dk
from dfel_kit.loading import load_files
from tests.tables.samples import write_workbook

MODULAR = {"settings": {"kind": "modular_line"}}


def blocks(**columns):
    size = len(next(iter(columns.values())))
    named = {"block": [f"B{n}" for n in range(size)], "time": [3] * size}
    return dk.load(MODULAR | {"blocks": pd.DataFrame(named | columns)})


@pytest.mark.parametrize("scrap", ["Scrap (%)", "Scrap %", "Reject rate [%]"])
def test_stations_under_a_plants_headers(scrap):
    case = dk.load(f"Machine;Cycle time (s);MTBF (h);MTTR (min);{scrap}\nturn;90;10;30;0,5")
    row = case.typed["stations"].rows[0]
    assert (row["station"], row["time"], row.seconds("mttf")) == ("turn", 90, 36_000)
    assert row["scrap"] == 0.005
    assert any("serial_line" in note for note in case.notes)


@pytest.mark.parametrize(
    ("table", "kind"),
    [
        ("Station;Cycle time\nS1;90\nS2;80", "serial_line"),
        ("Task;Time;Machines\nA;9;Lathe\nB;8;Mill", "modular_line"),
        ("Task;Time;Station;Machines\nA;9;1;1\nB;8;1;2", "modular_line"),
        ("Item;Operation;Machine;SMV\n1;Cut;M1;3\n2;Sew;M2;4", "modular_line"),
        ("Product;Operation;Machine;Time\nShirt;Cut;M1;3\nShirt;Sew;M2;4", "modular_line"),
        ("Job;Operation;Machine;Time\nJ1;1;M1;3\nJ1;2;M2;4\nJ2;1;M2;2", "fms"),
    ],
)
def test_the_kind_of_one_table(table, kind):
    assert dk.load(table).kind == kind


def test_a_refusal_offers_the_other_kind_if_that_works():
    table = "Operation;Time (s);MTBF (h)\n10;90;100\n20;80;100"
    with pytest.raises(dk.CaseError, match=r"(?s)a table of stations.*--set kind=modular_line"):
        dk.load(table)
    with pytest.warns(UserWarning, match="MTBF"):
        assert len(dk.load(table, kind="modular_line").typed["blocks"]) == 2


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Fixed cost", [2, 1]),
        ("Previous time", [2.5, 4]),
        ("Next service", ["May", "June"]),
        ("Parent", ["Pump", "Pump"]),
        ("Std", ["ISO 1", "DIN 2"]),
    ],
)
def test_a_header_that_only_sounds_like_a_column_is_not_read(header, cells):
    case = blocks(**{header: cells})
    assert case == blocks(time=[3, 3])
    assert case.notes == [f'Not read: "{header}" in blocks.']


@pytest.mark.parametrize(
    "lists",
    [["drill tap", "drill ream"], ["Drill Tap", "Drill Ream", "Tap Ream"], ["1-2 2", "2-1 1"]],
)
def test_lists_stay_lists(tmp_path, lists):
    case = blocks(operations=lists)
    assert [row["operations"] for row in case.typed["blocks"]] == [tuple(s.split()) for s in lists]
    assert case.replace(blocks=case.tables["blocks"]) == case == dk.load(case.save(tmp_path / "c"))


def test_tables_give_lists_with_spaces():
    assert blocks(operations=["drill tap"]).tables["blocks"]["operations"][0] == "drill tap"


def test_a_total_a_footnote_and_new_names_of_sheets(tmp_path):
    case = dk.load("cylinder_heads")
    tables = {name: [heads, *rows] for name, (heads, rows) in case.grids().items()}
    parts = tables.pop("parts")
    tables["Teile"] = [*parts, ["Total", sum(row[1] for row in parts[1:])]]
    tables["precedence"] += [[], ["Checked by the plant in May"]]
    read = dk.load(write_workbook(tmp_path / "t.xlsx", tables))
    assert (read, read.doubts) == (case, [])


def test_a_cost_in_another_currency_is_open():
    table = pd.DataFrame({"block": ["A"], "time": [3], "cost (€)": [5]})
    with pytest.warns(UserWarning, match="is in €"):
        dk.load({"settings": {"kind": "modular_line", "cost_unit": "$"}, "blocks": table})


def test_a_benchmark_file_saved_as_text():
    case = load_files({"line.txt": b"3\r\n4\r\n9\r\n5\r\n1,2\r\n2,3\r\n"})
    assert [row["time"] for row in case.typed["blocks"]] == [4, 9, 5]
    assert len(case.typed["precedence"]) == 2


def test_only_a_case_that_format_1_could_hold_is_read_as_then():
    table = pd.DataFrame({"block": ["A"], "time": [3], "fixed_station": ["north"]})
    with pytest.warns(UserWarning, match="no front is called proven"):
        assert blocks(time=[3]).replace(blocks=table).doubts
    with pytest.raises(dk.CaseError, match="north"):
        blocks(time=[3]).replace(blocks=table, stations=2)


def test_a_table_in_a_fence():
    assert len(dk.load("```csv\nVaihe,Kesto\nA,4\nB,5\n```").typed["blocks"]) == 2
