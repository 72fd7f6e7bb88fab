"""Anyone's own table in the explorer: by upload, by paste, and with its reading changed."""

from pathlib import Path

import pandas as pd
import pytest

import dfel_kit as dk
from tests.explorer.handling import repeated, screen

INPUTS = Path(__file__).parents[1] / "fixtures/inputs"
PLAIN = [[1, 18], [2, 13], [3, 9]]


def picker(explorer):
    return screen(explorer).picker


def upload(explorer, path):
    picker(explorer).upload._received({path.name: path.read_bytes()}, 1)


def roles(explorer):
    return {name: menu.value for name, menu in picker(explorer).reading.roles.items()}


@pytest.fixture
def explorer():
    made = dk.explore()
    yield made
    made.close()


def test_a_frame_shows_its_reading_and_a_dropdown_changes_it():
    frame = pd.DataFrame({"Step": list("abc"), "Seconds": [4, 9, 5], "After": [None, "a", "b"]})
    explorer = dk.explore(frame)
    assert roles(explorer) == {"Step": "task", "Seconds": "time", "After": "predecessors"}
    assert explorer.run().values.tolist() == PLAIN
    picker(explorer).reading.roles["After"].value = "ignore"
    assert explorer.run().values.tolist() == [[1, 18], [2, 9]]
    assert repeated(explorer, frame=frame)["case"] == explorer.case
    explorer.close()


def test_a_refused_table_opens_on_its_dropdowns_and_has_no_case_until_it_is_read():
    table = "Vaihe,Eka,Toka\nseat,6,8\ndoor,4,10"
    explorer = dk.explore(table)
    with pytest.raises(dk.CaseError, match="the column time is missing"):
        explorer.run()
    problem = picker(explorer).reading.problem.value
    assert "dropdowns" in problem and "--column" not in problem
    assert roles(explorer) == {"Vaihe": "task", "Eka": "ignore", "Toka": "ignore"}
    picker(explorer).reading.roles["Toka"].value = "time"
    chosen = dk.load(table, columns={"time": "Toka"}, confirm=True)
    assert explorer.run().case == chosen == repeated(explorer)["case"]
    explorer.close()


def test_a_guess_is_shown_until_it_is_confirmed():
    explorer = dk.explore(INPUTS / "unknown_headers.csv")
    assert roles(explorer) == {"Vaihe": "task", "Kesto": "time", "Edeltäjät": "predecessors"}
    assert "Guess: unknown_headers.csv, Kesto" in screen(explorer).doubts.value
    assert not explorer.run().proven
    picker(explorer).reading.confirm.click()
    assert explorer.run().proven and not screen(explorer).doubts.value
    assert not repeated(explorer)["case"].guesses
    explorer.close()


def test_pasted_text_is_a_case_and_its_kind_is_a_choice(explorer):
    panel = picker(explorer).reading
    panel.text.value = '<i>Step</i>\tTime (s)\tAfter\n"a"\t4\t\nb\t9\ta\nc\t5\tb\n'
    panel.take.click()
    assert explorer.run().values.tolist() == PLAIN
    assert repeated(explorer)["case"] == explorer.case
    panel.kind.widget.value = "transfer_line"
    assert explorer.case == dk.load(panel.text.value, kind="transfer_line")


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
def test_a_workbook_with_two_tables_asks_for_the_sheet(explorer, tmp_path, suffix):
    path = tmp_path / f"book{suffix}"
    with pd.ExcelWriter(path) as book:
        for name, times in (("Old", [1, 2]), ("New", [3, 4])):
            frame = pd.DataFrame({"task": ["a", "b"], "time": times})
            frame.to_excel(book, sheet_name=name, index=False)
    upload(explorer, path)
    assert explorer.case.name == "bracket"  # the last good case stays
    assert "--sheet" not in picker(explorer).reading.problem.value
    picker(explorer).reading.sheet.widget.value = "New"
    assert explorer.run().values.tolist() == [[1, 7], [2, 4]]
    assert dk.explore(path, sheet="New").case == explorer.case


@pytest.mark.parametrize("name", ["two_jobs.fjs", "stations_given.alb", "two_stations.csv"])
def test_other_files_upload_as_they_load(explorer, name):
    upload(explorer, INPUTS / name)
    assert explorer.case == dk.load(INPUTS / name)


def test_a_column_that_could_be_a_rule_waits_for_a_choice():
    tasks = pd.DataFrame({"task": list("abc"), "time": [4, 9, 5], "predecessors": ["", "a", ""]})
    explorer = dk.explore(tasks.assign(Zzz=["c", "", "b"]))
    assert roles(explorer)["Zzz"] == ""
    picker(explorer).reading.roles["Zzz"].value = "ignore"
    assert explorer.run().proven
    explorer.close()


def test_the_doubts_of_a_case_stand_above_the_front(explorer):
    tasks = pd.DataFrame({"block": list("abc"), "time": [4, 9, 5], "predecessors": ["", "a", ""]})
    settings = pd.DataFrame({"setting": ["kind"], "value": ["modular_line"]})
    tables = {"settings": settings, "blocks": tasks.assign(Zzz=["c", "", "b"])}
    files = {f"{name}.csv": table.to_csv(index=False).encode() for name, table in tables.items()}
    picker(explorer).upload._received(files, 1)
    assert "Zzz" in screen(explorer).doubts.value and not explorer.run().proven
    picker(explorer).reading.roles["Zzz"].value = "ignore"
    assert not screen(explorer).doubts.value and explorer.run().proven
