"""A save destroys nothing, and a save that fails says why and keeps the result."""

import errno
import os
import signal
import tempfile

import openpyxl
import pandas as pd
import pytest
from typer.testing import CliRunner

import dfel_kit as dk
from dfel_kit.cli.basics import commands
from dfel_kit.core import saving
from dfel_kit.tables.writing import overwriting
from tests.tables.samples import write_workbook
from tests.tables.test_habits import SAME
from tests.tables.test_plain import HEAD, ROWS, text

TABLE = text([HEAD, *ROWS])


@pytest.fixture(scope="module")
def result():
    return dk.solve(dk.load(TABLE), "rpw", progress=False)


def disk_is_full(*_):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


@pytest.mark.parametrize("habit", SAME)
def test_load_save_load(tmp_path, habit):
    case = dk.load(text(SAME[habit]))
    again = dk.load(case.save(tmp_path / "case.zip"))
    assert (again, again.doubts) == (case, [])


@pytest.mark.parametrize("ending", ["", ".xlsx"])
def test_a_column_that_was_left_out_stays_so(tmp_path, ending):
    case = dk.load(TABLE, columns={"ignore": "Predecessors"})
    again = dk.load(case.save(tmp_path / f"case{ending}"))
    assert (again, again.doubts) == (case, [])
    assert not again.typed["precedence"]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("tasks.csv", TABLE),
        ("tasks.csv", "design,time\nA,4\nB,5\n"),
        ("tasks.csv", 'task,time\n"A,4\nB,5\n'),
        ("tasks.xlsx", {"Tasks": [HEAD, *ROWS]}),
        ("tasks.xlsx", {"blocks": [HEAD, *ROWS]}),
        ("tasks.xlsx", {"Front": [HEAD, *ROWS]}),
        ("tasks.xlsx", "no workbook at all"),
        ("tasks.json", '[{"task": "A", "time": 4}]'),
    ],
)
def test_a_result_never_replaces_a_users_file(tmp_path, result, name, content):
    path = tmp_path / name
    path.write_text(content) if isinstance(content, str) else write_workbook(path, content)
    before = path.read_bytes()
    with pytest.raises(dk.InputError, match="overwrite=True or --force"):
        result.save(path)
    assert path.read_bytes() == before
    assert result.save(path, overwrite=True).read_bytes() != before
    result.save(path)  # an earlier result may go


def test_a_case_never_replaces_a_users_table(tmp_path, result):
    (tmp_path / "blocks.csv").write_text(TABLE)
    with pytest.raises(dk.InputError, match=r"blocks\.csv"):
        result.case.save(tmp_path)
    own = write_workbook(tmp_path / "own.xlsx", {"blocks": [HEAD, *ROWS], "Quotes": [["x"]]})
    with pytest.raises(dk.InputError, match="Quotes"):
        result.case.save(own)


def test_a_sheet_with_only_formulas_is_a_users_sheet(tmp_path, result):
    path = result.case.save(tmp_path / "case.xlsx")
    book = openpyxl.load_workbook(path)
    book.create_sheet("Sums")["A1"] = "=1+1"
    book.save(path)
    with pytest.raises(dk.InputError, match="Sums"):
        result.case.save(path)


def test_a_cell_too_long_for_a_workbook(tmp_path):
    words = "long " * 7_000 + "end"
    case = dk.load(pd.DataFrame({"task": ["A"], "time": [1], "description": [words]}))
    with pytest.raises(dk.InputError, match=r"32,767. Save as a \.zip"):
        case.save(tmp_path / "case.xlsx")
    assert not list(tmp_path.iterdir())
    assert dk.load(case.save(tmp_path / "case.zip")) == case


@pytest.mark.parametrize("name", ["x" * 300 + ".json", "a\0b.json", "file/run.json", "dir.json"])
def test_a_bad_name(tmp_path, result, name):
    (tmp_path / "file").touch()
    (tmp_path / "dir.json").mkdir()
    with pytest.raises(dk.InputError, match="Choose another place"):
        result.save(tmp_path / name)


def test_a_full_disk_leaves_the_old_file(tmp_path, result, monkeypatch):
    path = result.save(tmp_path / "run.json")
    monkeypatch.setattr(os, "fsync", disk_is_full)
    with pytest.raises(dk.InputError, match="No space left"):
        result.save(path)
    assert list(tmp_path.iterdir()) == [path]
    assert dk.load_result(path) == result


def solve_to(out):
    arguments = ["solve", TABLE, "--algorithm", "rpw", "--out", str(out)]
    return CliRunner().invoke(commands, arguments)


def test_the_command_keeps_a_result_that_it_cannot_save(tmp_path, result, monkeypatch):
    failures = [disk_is_full]
    monkeypatch.setattr(os, "fsync", lambda _: failures and failures.pop()())
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    error = solve_to(tmp_path / "front.csv").exception
    (kept,) = tmp_path.iterdir()
    assert f"kept in {kept}" in str(error)
    assert dk.load_result(kept).values.tolist() == result.values.tolist()


def test_interrupts_while_the_command_saves_leave_the_file(tmp_path, result, monkeypatch):
    made = saving.result_bytes

    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGINT)
        return made(*arguments)

    monkeypatch.setattr(saving, "result_bytes", interrupted)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert solve_to(tmp_path / "run.json").exit_code == 0
    finally:
        signal.signal(signal.SIGINT, previous)
    assert len(dk.load_result(tmp_path / "run.json")) == len(result)


def test_the_table_of_a_study_may_be_written_again(tmp_path):
    (tmp_path / "runs.csv").write_text("case,seed\nbracket,1\n")
    overwriting.check_csv(tmp_path / "runs.csv", "case")
    runs = write_workbook(tmp_path / "runs.xlsx", {"runs": [["case"], ["bracket"]]})
    overwriting.check_workbook(runs, ["runs"])
    with pytest.raises(dk.InputError, match="runs"):
        overwriting.check_workbook(runs, ["front", "settings"])
