import json
import sys

import pytest

import dfel_kit as dk
from dfel_kit.cli import main


@pytest.fixture
def dfel(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["dfel", *arguments])
        with pytest.raises(SystemExit) as ended:
            main()
        printed = capsys.readouterr()
        return ended.value.code, printed.out + printed.err

    return run


def test_cases(dfel):
    code, printed = dfel("cases")
    assert code == 0
    assert [line.split()[0] for line in printed.splitlines()[1:]] == dk.cases()["name"].tolist()


def test_solve_takes_settings_and_parameters(dfel, tmp_path):
    options = "--algorithm nsga2 --seed 7 --set population=12 --set generations=3"
    code, printed = dfel(
        "solve", "bracket", *options.split(), "--set", "trim_type=em", "--out", "r.json"
    )
    stored = json.loads((tmp_path / "r.json").read_text())
    assert (code, stored["seed"], stored["parameters"]["population"]) == (0, 7, 12)
    assert ["trim_type", "em"] in stored["case"]["tables"]["settings"]["rows"]
    assert "Assumed:" in printed


def test_no_feasible_design_exits_1_with_the_rule(dfel):
    code, printed = dfel("solve", "engine_block_a", "--set", "max_cost=5")
    assert code == 1
    assert "max_cost" in printed


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("solve brackett", 'Did you mean "bracket"?'),
        ("solve no/such.xlsx", "Check the path"),
        ("solve .", "holds no CSV files"),
        ("solve bracket --set trims", "is not NAME=VALUE"),
        ("solve bracket --set max_trims=1", 'Did you mean "max_trims_per_dimension"?'),
        ("solve bracket --set max_trims_per_dimension=x", '"x" is not a number'),
        ("solve bracket --set seed=2", "--seed 2"),
        ("solve bracket --out r.pdf", ".json, .csv, .xlsx"),
        ("solve bracket --out /dev/null/r.json", "no file can be written here"),
        ("solve bracket --algorithm best", "Choose from"),
        ("solve bracket --seed x", "--seed"),
    ],
)
def test_bad_input_exits_2(dfel, arguments, said):
    code, printed = dfel(*arguments.split())
    assert code == 2
    assert said in printed


def test_a_setting_may_share_its_name_with_an_argument_of_load(dfel):
    assert dfel("solve", "bracket", "--set", "source=Plant 2", "--out", "r.json")[0] == 0
    assert dk.load_result("r.json").case.settings.source == "Plant 2"


def test_new_then_check(dfel, tmp_path):
    assert dfel("new", "existing_lines", "mine")[0] == 0
    assert dfel("check", "mine")[0] == 0
    path = tmp_path / "mine" / "dimensions.csv"
    broken = path.read_text().replace("2.5", "x").replace("3.5", "-1")
    path.write_text(broken)
    code, printed = dfel("check", "mine")
    assert (code, printed.splitlines()[0]) == (2, "2 faults:")
    assert dfel("new", "bracket", "mine")[0] == 2
    assert path.read_text() == broken


def test_check_names_the_columns_that_it_did_not_read(dfel, tmp_path):
    dfel("new", "modular_line", "mine")
    assert "Not read" not in dfel("check", "mine")[1]
    path = tmp_path / "mine" / "blocks.csv"
    path.write_bytes(path.read_bytes().replace(b",cost", b",price"))
    assert 'read "price" as cost' in dfel("check", "mine")[1]
    path.write_bytes(path.read_bytes().replace(b",price", b",hinta"))
    assert "hinta: is not read, but it could be the column cost" in dfel("check", "mine")[1]


def test_lab_never_copies_over_an_edit(dfel, tmp_path):
    assert dfel("lab", "work", "--copy-only")[0] == 0
    start = tmp_path / "work" / "start.ipynb"
    assert "dk.explore" in start.read_text()
    start.write_text("mine")
    assert "0 copied, 1 of yours" in dfel("lab", "work", "--copy-only")[1]
    assert start.read_text() == "mine"


@pytest.mark.slow
def test_solve_prints_a_bound_that_is_on_no_objective(dfel):
    small = ("--algorithm", "nsga2", "--set", "population=8", "--set", "generations=1")
    assert "No design can beat ratio 88.5" in dfel("solve", "cylinder_heads", *small)[1]
