"""Bad input gets our own error, with its place, value and remedy."""

import contextlib
import datetime as dt
import pickle
import warnings
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dfel_kit as dk
from dfel_kit.loading import load_files
from dfel_kit.tables import limits
from dfel_kit.tables.grids.sheet import grid_sheet
from tests.tables.samples import TABLES, each_cell, edited, write_csv, write_workbook


def faults_of(source):
    with pytest.raises(dk.CaseError) as caught:
        dk.load(source)
    return [str(fault) for fault in caught.value.faults]


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (("dimensions", 3, "max", "12,5x"), 'dimensions.csv, row 3, max: "12,5x" is not a number.'),
        (("dimensions", 3, "max", "5²"), '"5²" is not a number.'),
        (("dimensions", 3, "max", "nan"), '"nan" is not a number.'),
        (("dimensions", 3, "max", "inf"), 'row 3, max: "inf" is too large.'),
        (("dimensions", 3, "nominal", ""), "row 3, nominal: is empty. Fill it in"),
        (("dimensions", 3, "max", 20), "row 3, max: 20 shuts out the nominal size 30.25"),
        (
            ("operations", 2, "min_width", -1),
            'row 2, min_width: "-1" is too small. Give 0 or more.',
        ),
        (("operations", 3, "operation", "10"), 'row 3, operation: "10" is also in row 2.'),
        (("operations", 3, "operation", "10-Jan"), 'row 3, operation: "10-Jan" is a date'),
        (("precedence", 2, "after", "Hole st"), 'Did you mean "Hole set"?'),
        (("precedence", 2, "before", "Hole set"), "the circuit Hole set -> Hole set (rows 2)"),
        (("features", 2, "footprint", "L2"), 'row 2, footprint: "L2" is no footprint.'),
        (("features", 2, "type", "FM"), '"FM" looks like the type "fm"'),
        (("operations", 2, "type", "fm."), 'row 2, type: "fm." looks like the type "fm"'),
        (("features", 1, "footprint", "footprnt"), 'footprint is missing. Is it "footprnt"?'),
        (("operations", 1, "min_width", "min_widht"), '"min_widht" looks like min_width'),
        (("operations", 1, "min_width", "Max width"), "both the column max_width"),
        (("settings", 2, "value", "existing_line"), 'Did you mean "existing_lines"?'),
        (("settings", 4, "setting", "weight_operation"), 'Did you mean "weight_operations"?'),
        (("settings", 4, "value", "-2"), 'settings.csv, row 4, weight_operations: "-2" is out of'),
        (("settings", 4, "setting", "title"), '"title" is also in row 3'),
    ],
)
def test_one_fault_gives_one_message(tmp_path, edit, said):
    (fault,) = faults_of(write_csv(tmp_path, edited(*edit)))
    assert said in fault


def test_all_faults_come_at_once(tmp_path):
    tables = TABLES | {"precedence": [*TABLES["precedence"], ["Hole set", "200"]]}
    tables = edited("dimensions", 3, "max", "x", edited("settings", 4, "value", "much", tables))
    tables = edited("operations", 3, "max_width", 1, tables)
    places = [
        fault.split(":")[0] for fault in faults_of(write_workbook(tmp_path / "c.xlsx", tables))
    ]
    assert sorted(places) == [
        "c.xlsx, sheet dimensions, row 3, max",
        "c.xlsx, sheet operations, row 3, max_width",
        "c.xlsx, sheet precedence, row 4, after",
        "c.xlsx, sheet settings, row 4, weight_operations",
    ]


def test_a_number_that_could_be_two_is_not_guessed(tmp_path):
    whole = each_cell(lambda cell: round(cell) if isinstance(cell, float) else cell)
    for text in ("1.250", "1,250"):
        write_csv(tmp_path, edited("operations", 2, "max_length", text, whole), delimiter=";")
        assert f'"{text}" could be 1250 or 1.250' in faults_of(tmp_path)[0]


def test_what_excel_does_to_names_is_said(tmp_path):
    def first(tables):
        return faults_of(write_workbook(tmp_path / "c.xlsx", tables))[0]

    assert 'row 2, operation: "2026-01-10" is a date' in first(
        edited("operations", 2, "operation", dt.datetime(2026, 1, 10))
    )
    merged = edited(
        "operations", 2, "operation", 100.1, edited("operations", 3, "operation", 100.10)
    )
    assert "may have merged 100.10 with 100.1" in first(merged)
    assert 'the number 100.1 may stand for "100.10"' in first(
        edited("precedence", 3, "before", 100.1)
    )
    assert "holds the error #REF!" in first(edited("operations", 2, "line", "#REF!"))


def test_faults_of_a_whole_file(tmp_path):
    def first(name, content):
        folder = write_csv(tmp_path / str(len(list(tmp_path.iterdir()))))
        (folder / name).write_bytes(content)
        return faults_of(folder)[0]

    assert "row 2: has 3 cells under 2 headers" in first(
        "precedence.csv", b"before,after\n200,100,1\n"
    )
    assert "row 2: a quote" in first("precedence.csv", b'before,after\n"200,Hole set\n200,100.10\n')
    assert "row 3: has a character" in first(
        "precedence.csv", "before,after\näöü,é\n".encode() + b"\xe4"
    )
    assert "has no rows" in first("features.csv", b"")
    assert "looks like the table forbidden" in first("forbiden.csv", b"feature,operation\n200,\n")
    assert "are both the table" in first("Features.tsv", b"")
    assert "is a workbook, not text" in first("features.csv", b"PK\x03\x04")
    mixed = edited(
        "operations", 1, "max_width", "max_width (in)", edited("dimensions", 1, "max", "max [mm]")
    )
    assert (
        "is in in, but dimensions.csv, max [mm] says mm"
        in faults_of(write_csv(tmp_path / "m", mixed))[0]
    )


def test_input_past_the_limits_is_refused(tmp_path):
    folder = write_csv(tmp_path / "rows")
    with (folder / "precedence.csv").open("a") as file:
        file.write("a,b\n" * (2 * limits.MAX_ROWS))
    assert "more than 500,000 rows" in faults_of(folder)[0]
    with (folder / "precedence.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    assert "the limit is 50 MB" in faults_of(folder)[0]
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("sheet.xml", bytes(limits.MAX_UNPACKED_BYTES + 1))
    assert "unpacked: holds 200 MB" in faults_of(tmp_path / "big.xlsx")[0]


def test_an_error_crosses_to_another_process(tmp_path):
    with pytest.raises(dk.CaseError) as caught:
        dk.load(write_csv(tmp_path, edited("dimensions", 3, "max", "x")))
    assert pickle.loads(pickle.dumps(caught.value)).faults == caught.value.faults


SMALL = dk.cases().query("not name.str.contains('20x|_[acd]$|datums|large')")["name"].tolist()
CELLS = st.one_of(
    st.sampled_from(
        [None, "", 0, -1, 1, 2, 1e15, 1e-9, 10**400, True, "1:30", "a b", ";", "kind", "1,5"]
    ),
    st.floats(),
    st.text(max_size=6),
    st.dates(),
)


@pytest.mark.slow
@pytest.mark.parametrize("name", SMALL)
def test_a_changed_table_gives_a_case_or_our_error(name):
    grids = dk.load(name).grids(full=True)

    @settings(max_examples=120)
    @given(st.data())
    def check(data):
        tables = {n: [list(heads), *map(list, cells)] for n, (heads, cells) in grids.items()}
        for _ in range(data.draw(st.integers(1, 3))):
            rows = tables[data.draw(st.sampled_from(list(tables)))]
            row, other = (data.draw(st.sampled_from(rows)) for _ in range(2))
            column = data.draw(st.integers(0, len(row) - 1))
            change = data.draw(st.sampled_from(["type", "type", "copy", "drop", "repeat"]))
            if change == "drop" and len(rows) > 1:
                rows.remove(row)
            elif change == "repeat":
                rows.append(list(row))
            else:
                row[column] = other[column] if change == "copy" else data.draw(CELLS)
        with contextlib.suppress(dk.CaseError):
            case = dk.load(
                {name: grid_sheet(name, rows[0], rows[1:]) for name, rows in tables.items()}
            )
            assert dk.load(case.tables) == case

    check()


@pytest.mark.parametrize("ending", [".zip", ".xlsx", ""])
def test_damaged_bytes_give_a_case_or_our_error(tmp_path, bracket, ending):
    path = bracket.save(tmp_path / f"case{ending}")
    files = {
        file.name: file.read_bytes() for file in ([path] if ending else sorted(path.iterdir()))
    }

    @settings(max_examples=60)
    @given(st.sampled_from(list(files)), st.floats(0, 1), st.binary(max_size=4), st.integers(0, 9))
    def check(name, where, inserted, removed):
        at = int(where * len(files[name]))
        content = files[name][:at] + inserted + files[name][at + removed :]
        with contextlib.suppress(dk.CaseError), warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            assert load_files(files | {name: content}).kind == "existing_lines"

    check()
