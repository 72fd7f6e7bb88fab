import re

import pandas as pd
import pytest

import dfel_kit as dk
from tests.cli.test_basics import dfel  # noqa: F401 (a fixture)
from tests.reports.pages import body_of, text_of

# ruff: noqa: F811


@pytest.mark.slow
def test_a_batch_has_an_index_and_survives_a_row_with_no_design(dfel, tmp_path):
    rows = "Title;Case;Weight line switches;Max stations\n<b>Few</b> switches;;9,5;"
    rows += "\nShort;modular_family;;1"
    (tmp_path / "rows.csv").write_text(rows)
    code, printed = dfel(
        "report", "bracket", "--batch", "rows.csv", "--out", "memos", "--workers", "1"
    )
    assert code == 1
    assert "1 of 2 reports recommend no design" in printed
    index = (tmp_path / "memos/index.html").read_text("utf-8")
    links = re.findall(r'href="(.*?)"', body_of(index))
    first, second = (text_of((tmp_path / "memos" / link).read_text("utf-8")) for link in links)
    assert "<b>Few</b> switches weight_line_switches 9,5 4 7 7 0 0 2.0625 0" in text_of(index)
    assert "This is design 4." in first
    assert "No design can be recommended." in second


@pytest.mark.slow
def test_a_tuning_study_with_its_table_and_memo(dfel, tmp_path):
    options = "--algorithm nsga2 --taguchi --seeds 4-4 --workers 1 --set generations=2"
    options += " --set population=4,6,20 --set mutation=0,1;0,5;0,9 --set crossover=0.5,0.7,0.9"
    code, printed = dfel(
        "study", "fms_small", *options.split(), "--out", "t.csv", "--report", "s.html"
    )
    assert code == 0
    assert re.search(r"rank +1 ", printed)
    table = pd.read_csv(tmp_path / "t.csv")
    assert (len(table), set(table["seed"]), set(table["mutation"])) == (27, {4}, {0.1, 0.5, 0.9})
    assert dk.load_result(table["file"][0]).parameters["generations"] == 2
    text = text_of((tmp_path / "s.html").read_text("utf-8"))
    assert "Mean coverage is highest with population 20" in text
    assert "dfel study fms_small --algorithm nsga2" in text


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("report", "Name a case"),
        ("report brackt", 'Did you mean "bracket"'),
        ("report bracket --set sede=2", 'Did you mean "seed"'),
        ("report bracket --weight stok_volume=2", 'Did you mean "stock_volume"'),
        ("report bracket --batch absent.csv", "cannot be read"),
        ("study bracket --seeds a-b", "Give 5, 11-20 or 3,7"),
        ("study bracket --out runs.txt", "must end in .csv or .xlsx"),
        ("study bracket --set folder=x", "no setting or parameter"),
        ("study bracket --algorithm nsga2 --taguchi --set population=4,8", "Give three"),
        ("study bracket --cluster nowhere", "is no address|needs Dask"),
    ],
)
def test_bad_input_exits_2(dfel, tmp_path, command, message):
    code, printed = dfel(*command.split())
    assert code == 2
    assert re.search(message, printed)
    assert not list(tmp_path.iterdir())
