"""Files as people really save them give the same case as a clean file."""

import datetime as dt
import re
import shutil
import zipfile

import openpyxl
import pandas as pd
import pytest

import dfel_kit as dk
from dfel_kit.tables.cells.names import read_names
from tests.tables.samples import TABLES, each_cell, each_header, edited, write_csv, write_workbook


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return dk.load(write_csv(tmp_path_factory.mktemp("clean")))


def test_the_clean_file_has_the_right_values(clean):
    assert list(clean.data.features) == ["200", "100.10", "Hole set"]
    assert clean.data.features["Hole set"].footprint == ("NA", "Long side")
    assert clean.data.dimensions["Long side"].nominal == 1200.5
    assert clean.data.dimensions["NA"].most == 12.125
    assert (clean.title, clean.weights["operations"]) == ("Träger", 0.5)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize(("delimiter", "newline"), [(",", "\r\n"), (";", "\r"), ("\t", "\n")])
def test_encodings_delimiters_and_line_ends(tmp_path, clean, encoding, delimiter, newline):
    assert dk.load(write_csv(tmp_path, TABLES, encoding, delimiter, newline)) == clean


def test_a_code_page_is_read_with_a_warning_or_as_named(tmp_path, clean):
    with pytest.warns(UserWarning, match='Windows-1252, which gives "Träger"'):
        assert dk.load(write_csv(tmp_path, encoding="cp1252")) == clean
    write_csv(tmp_path, edited("settings", 3, "value", "Кронштейн"), encoding="cp1251")
    assert dk.load(tmp_path, encoding="cp1251").title == "Кронштейн"


def spelled(thousands, decimal):
    table = str.maketrans({",": thousands, ".": decimal})
    return each_cell(lambda cell: cell if isinstance(cell, str) else f"{cell:,}".translate(table))


@pytest.mark.parametrize(
    ("thousands", "decimal", "delimiter"),
    [
        ("", ",", ";"),
        (".", ",", ";"),
        (",", ".", ","),
        ("\u00a0", ",", "\t"),
        ("'", ".", ";"),
        (".", ",", ","),
    ],
)
def test_decimal_commas_and_thousands(tmp_path, clean, thousands, decimal, delimiter):
    assert dk.load(write_csv(tmp_path, spelled(thousands, decimal), delimiter=delimiter)) == clean


def with_predecessors(first, second):
    column = ["Predecessors", "-", None, f"200{first}100.10{second}"]
    features = [[*row, cell] for row, cell in zip(TABLES["features"], column, strict=True)]
    return {name: rows for name, rows in TABLES.items() if name != "precedence"} | {
        "features": features
    }


FORMS = {
    "upper-case headers": each_header(str.upper),
    "headers with spaces": each_header(lambda h: f" {h.replace('_', ' ').title()} "),
    "units in brackets": each_header(
        lambda h: f"{h} (mm)" if "m" in h[:3] and h != "dimension" else f"{h} [-]"
    ),
    "table names": {f"{name.title()} ": rows for name, rows in TABLES.items()},
    "reordered columns": {name: [row[::-1] for row in rows] for name, rows in TABLES.items()},
    "extra columns": {
        n: [["Remark", *rows[0]], *(["ok", *r] for r in rows[1:])] for n, rows in TABLES.items()
    },
    "extra and empty tables": TABLES | {"Notes": [["anything", 1]], "Sheet9": [], "forbidden": []},
    "a title above": {
        n: [[f"Plant 2, {n}"], [], ["as of May"], *rows] for n, rows in TABLES.items()
    },
    "empty rows": {
        n: [r for row in rows for r in (row, [], [None, None])] for n, rows in TABLES.items()
    },
    "an empty first column": {n: [[None, *row] for row in rows] for n, rows in TABLES.items()},
    "stray spaces": each_cell(lambda cell: f" {cell}\u00a0"),
    "200 as a number": edited("features", 2, "feature", 200),
    "200.0": edited("precedence", 2, "before", "200.0", edited("operations", 2, "operation", 10.0)),
    "setting names": edited(
        "settings",
        4,
        "setting",
        "Weight operations",
        edited("settings", 2, "value", "Existing lines"),
    ),
    "lists with commas": edited("features", 2, "footprint", "Long side, L2"),
    "lists with semicolons": edited("features", 2, "footprint", "Long side;L2;"),
    "predecessors": with_predecessors(" ", ""),
    "predecessors with commas": with_predecessors(", ", ","),
}


@pytest.mark.parametrize("form", FORMS)
def test_layouts(tmp_path, clean, form):
    assert dk.load(write_csv(tmp_path / "comma", FORMS[form])) == clean
    assert dk.load(write_csv(tmp_path / "semicolon", FORMS[form], delimiter=";")) == clean
    assert dk.load(write_workbook(tmp_path / "case.xlsx", FORMS[form])) == clean


def test_a_zip_with_a_folder_and_litter(tmp_path, clean):
    folder = write_csv(tmp_path / "case")
    (folder / "._settings.csv").write_bytes(b"\0\1")
    (folder / "read me.txt").write_bytes(b"\x81\xff")
    assert dk.load(shutil.make_archive(tmp_path / "packed", "zip", tmp_path, "case")) == clean
    assert dk.load(folder) == dk.load(folder / "settings.csv") == clean


def test_dataframes(clean):
    frames = {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in TABLES.items()}
    assert dk.load(frames) == dk.load(clean.tables) == clean
    assert clean.replace(features=frames["features"].set_index("feature")) == clean


def test_a_formula_gives_its_stored_value(tmp_path, clean):
    path = write_workbook(tmp_path / "case.xlsx", edited("dimensions", 3, "max", "=30+5"))
    with pytest.raises(
        dk.CaseError, match=r"sheet dimensions, row 3, max: the formula =30\+5 has no"
    ):
        dk.load(path)
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(tmp_path / "saved.xlsx", "w") as saved:
        for name in source.namelist():
            saved.writestr(
                name, re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>35</v>", source.read(name))
            )
    assert dk.load(tmp_path / "saved.xlsx") == clean


def first_time(tmp_path, header, cell, number_format=None):
    """The first operation's time, in seconds, after typing it into an engine block's workbook."""
    path = dk.load("engine_block_b").save(tmp_path / "block.xlsx")
    book = openpyxl.load_workbook(path)
    sheet = book["operations"]
    sheet["B1"], sheet["B2"] = header, cell
    sheet["B2"].number_format = number_format or "General"
    book.save(path)
    return dk.load(path).typed["operations"].rows[0].seconds("time")


@pytest.mark.parametrize(
    ("header", "cell", "number_format", "seconds"),
    [
        ("time_s", "1:30", None, 90),
        ("Time (sec)", "0:01:30.5", None, 90.5),
        ("Time [min]", "1:30", None, 90),
        ("time_min", 1.5, None, 90),
        ("time_h", "1:30", None, 5400),
        ("time_s", dt.time(1, 30), "h:mm", 90),  # what Excel makes of typing 1:30
        ("time_s", dt.time(0, 1, 30), "mm:ss", 90),
    ],
)
def test_times(tmp_path, header, cell, number_format, seconds):
    assert first_time(tmp_path, header, cell, number_format) == pytest.approx(seconds)


@pytest.mark.parametrize(
    ("header", "cell", "number_format", "said"),
    [
        ("time", 5, None, "does not give one known unit"),
        ("time (ms)", 5, None, "does not give one known unit"),
        ("time_s (min)", 5, None, "does not give one known unit"),
        ("time_s", dt.timedelta(hours=25, minutes=30), "[h]:mm:ss", "25 hours or 25 minutes"),
    ],
)
def test_unclear_times_are_refused(tmp_path, header, cell, number_format, said):
    with pytest.raises(dk.CaseError, match=said):
        first_time(tmp_path, header, cell, number_format)


@pytest.mark.parametrize(
    ("cell", "known", "mark", "names"),
    [
        ("1 2,3;4", {"1", "2", "3", "4"}, ".", ("1", "2", "3", "4")),
        ("Op 1 Op 2", {"Op 1", "Op 2"}, ".", ("Op 1", "Op 2")),
        ("Op 1, Op 2", set(), ".", ("Op 1", "Op 2")),
        ("a, b; c", {"a, b", "c"}, ".", ("a, b", "c")),
        ("100,1", {"100.1"}, ",", ("100.1",)),
        ("7,8", {"7", "8"}, ",", ("7", "8")),
        (7.0, {"7"}, ".", ("7",)),
    ],
)
def test_lists(cell, known, mark, names):
    assert read_names(cell, known, mark) == names
