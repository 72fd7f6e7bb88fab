import json
import pickle
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dfel_kit as dk
from dfel_kit.loading import result_from

FIXTURES = Path(__file__).parent.parent / "fixtures"


@pytest.mark.slow
@pytest.mark.parametrize("name", dk.cases()["name"])
def test_every_bundled_case_survives_a_round_trip(tmp_path, name):
    case = dk.load(name)
    for target in ("folder", "case.xlsx", "case.zip"):
        again = dk.load(case.save(tmp_path / target))
        assert again == case
        assert again.provenance == case.provenance != []
    assert pickle.loads(pickle.dumps(case)) == case


@pytest.mark.parametrize(
    "path", sorted(FIXTURES.glob("format_*/*.json")), ids=lambda p: f"{p.parent.name}-{p.stem}"
)
def test_files_of_every_format_open_whole(path):
    stored, result = json.loads(path.read_text()), dk.load_result(path)
    assert [(d.objectives, d.plan) for d in result] == [
        (d["objectives"], d["plan"]) for d in stored["designs"]
    ]
    assert dk.load(path.with_suffix(".xlsx")) == result.case
    assert result.pick().plot().data


def test_a_result_survives_a_round_trip(tmp_path, bracket):
    result = dk.solve(bracket, "nsga2", population=20, generations=5, seed=3)
    again = dk.load_result(result.save(tmp_path / "deep" / "run.json"))
    assert again == result
    assert again.history.equals(result.history)
    stored = json.loads((tmp_path / "deep" / "run.json").read_text())
    assert (stored["format"], stored["algorithm"], stored["seed"]) == (3, "nsga2", 3)
    assert stored["parameters"]["population"] == 20
    assert (
        bracket.evaluate(stored["designs"][0]["plan"]).objectives
        == stored["designs"][0]["objectives"]
    )


def test_saving_over_a_folder_leaves_no_old_table(tmp_path, bracket):
    dk.load("bracket_new_datums").save(tmp_path)
    assert dk.load(bracket.save(tmp_path)) == bracket


def test_a_users_own_columns_are_kept(tmp_path, bracket):
    case = bracket.replace(features=bracket.tables["features"].assign(Drawing="D-7"))
    assert set(dk.load(case.save(tmp_path / "c.xlsx")).tables["features"]["Drawing"]) == {"D-7"}


def test_a_template_explains_its_columns(tmp_path, bracket):
    book = openpyxl.load_workbook(bracket.save(tmp_path / "c.xlsx"))
    assert (
        book["operations"]["D1"].comment.text == "The least width that its fixture holds.\nUnit: in"
    )
    assert book["operations"].column_dimensions["B"].number_format == "@"
    assert [cell.value for cell in book["settings"][1]] == ["setting", "value", "unit", "meaning"]


def test_exports(tmp_path, bracket_front):
    table = pd.read_csv(bracket_front.save(tmp_path / "r.csv"), index_col="design")
    pd.testing.assert_frame_equal(table, bracket_front.table, check_dtype=False)
    path = bracket_front.save(tmp_path / "r.xlsx", bracket_front[0])
    rows = list(openpyxl.load_workbook(path)["shop floor"].values)
    assert rows[0][0] == "Machine bracket: design 0"
    assert [row[4] for row in rows[-7:]] == [
        step["operation"] for step in bracket_front[0].plan["steps"]
    ]
    assert len(pd.read_excel(path, "front")) == 5
    assert dk.load(path) == bracket_front.case


def test_a_failed_save_keeps_the_old_file(tmp_path, bracket_front, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "run.json"
    path.write_text("old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(dk.InputError, match="No space left"):
        bracket_front.save(path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("run.json", "old")]


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda text: text[:-40], "it is not JSON"),
        (lambda text: "[]", "no format number"),
        (lambda text: text.replace('"format": 3', '"format": 4'), "newer version"),
        (lambda text: text.replace('"seed"', '"sead"'), "seed: Field required"),
        (
            lambda text: text.replace('"operation": "p17"', '"operation": "p99"'),
            '"p99" is no operation',
        ),
        (lambda text: text.replace('"stock_volume": 2.4375', '"stock_volume": NaN'), "finite"),
    ],
)
def test_a_damaged_result_gets_a_clear_error(tmp_path, bracket_front, damage, said):
    path = bracket_front.save(tmp_path / "run.json")
    path.write_text(damage(path.read_text()))
    with pytest.raises(dk.InputError, match=said):
        dk.load_result(path)


def test_any_cut_in_a_result_gives_a_result_or_our_error(tmp_path, bracket_front):
    content = bracket_front.save(tmp_path / "run.json").read_bytes()

    @settings(max_examples=200)
    @given(
        st.integers(0, len(content)),
        st.integers(0, 30),
        st.sampled_from([b"", b"1", b"null", b'"']),
    )
    def check(at, length, inserted):
        try:
            result = result_from("run.json", content[:at] + inserted + content[at + length :])
        except dk.InputError as error:
            assert "run.json" in str(error)
        else:
            assert len(result.table) == len(result)

    check()
