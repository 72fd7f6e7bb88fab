import csv
import io
import zipfile

import openpyxl
import pytest

import dfel_kit as dk
from dfel_kit.course import hand_ins
from tests.course.conftest import dfel_course, worked

MOODLE = """First name,Last name,ID number,Email address,Groups
Ada,Okafor,0012345,ada@x.edu,
José,Núñez Gil,12345,jo.ada@x.edu,
Li,Wei,s3,li1@x.edu,
Li,Wei,s4,li2@x.edu,
=1+1,<b>Bold</b>,s5,b@x.edu,
"""
WORKSHEET = """Identifier,"Full name","Email address",Status,Grade,"Maximum Grade"
"Participant 701","Li Wei",li1@x.edu,Submitted,,5.00
"Participant 702","Li Wei",li2@x.edu,Submitted,,5.00
"""
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Quiz (901),Current Score
,,,,,Manual Posting,
    Points Possible,,,,,10.00,(read only)
"Okafor, Ada",1001,5002,aokafor,A,8.00,80
"Roe, Sam",1002,1001,sroe,A,,
"Student, Test",9999,,0a1b2c,A,,
"""


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


@pytest.fixture
def grade(tmp_path, monkeypatch):
    """Returns the gradebook's rows and what was printed."""
    monkeypatch.chdir(tmp_path)

    def run(roster, files, *more):
        (tmp_path / "class.csv").write_text(roster, "utf-8")
        (tmp_path / "in.zip").write_bytes(zipped(files))
        said = dfel_course("grade", "in.zip", "--roster", "class.csv", "--out", "g.csv", *more)
        return list(csv.DictReader(io.StringIO((tmp_path / "g.csv").read_text("utf-8-sig")))), said

    return run


def totals(rows):
    return [row["total"] for row in rows]


def test_moodle_s_download(grade, tmp_path):
    files = {
        "Ada Okafor_12345_assignsubmission_file/05_buffers.ipynb": worked("0012345"),
        "Jose Nunez Gil_88_assignsubmission_file_/a.ipynb": worked(12345, ceiling=1, half_way=None),
        "Li Wei_89_assignsubmission_file_05_buffers.ipynb": worked("s4", ceiling="<i>x</i>"),
        "Who Else_12345_assignsubmission_file/05_buffers.ipynb": worked("s3"),
        "__MACOSX/._x.ipynb": "",
    }
    rows, said = grade(MOODLE, files, "--feedback", "pages")
    assert list(rows[0]) == [*MOODLE.splitlines()[0].split(","), "buffers", "total", "notes"]
    assert totals(rows) == ["5", "3", "0", "4", "0"]
    assert [row["notes"] for row in rows[:3]] == ["", "", "Nothing handed in."]
    assert (rows[0]["ID number"], rows[4]["First name"]) == ("0012345", "'=1+1")
    assert "Who Else" in said and "MACOSX" not in said
    page = (tmp_path / "pages/student_s4.html").read_text("utf-8")
    assert "4 of 5 points" in page and "&lt;i&gt;x" in page and "without quotes" in page
    assert "<b>Bold" not in (tmp_path / "pages/student_s5.html").read_text("utf-8")


def test_the_worksheet_tells_namesakes_apart_even_if_one_copies(grade):
    name = "Li Wei_{}_assignsubmission_file/05_buffers.ipynb"
    rows, said = grade(WORKSHEET, {name.format(n): worked("li1@x.edu") for n in (701, 702)})
    assert (rows[0]["total"], rows[0]["notes"]) == ("5", "")
    assert int(rows[1]["total"]) < 2
    assert "FLAG: worked on the data of a classmate, Li Wei (li1@x.edu)" in rows[1]["notes"]
    assert "Flagged" in said


def test_canvas_s_download(grade):
    files = {
        "okaforada_LATE_1001_77001_05_buffers-1.ipynb": worked(5002, ceiling=0),
        "roesam_1002_5002_work.zip": zipped(
            {"a/12_variability.ipynb": worked(1001, "variability")}
        ),
    }
    rows, _ = grade(CANVAS, files)
    assert totals(rows) == ["", "10", "4", "5", ""]
    assert (rows[1]["Student"], rows[1]["buffers"]) == ("Points Possible", "5")
    assert (rows[2]["Quiz (901)"], rows[2]["notes"]) == ("8.00", "No answers for variability.")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("0012345.ipynb", 0),
        ("05_buffers_12345 (1).ipynb", 1),
        ("week 5/jo.ada@x.edu_buffers.ipynb", 1),
        ("S3/s4_05_buffers.ipynb", 2),
        ("Okafor, Ada - lesson 5.ipynb", 0),
        ("s33.ipynb", None),
        ("x.ada@x.edu.ipynb", None),
        ("s3 and s4.ipynb", None),
    ],
)
def test_a_name_holds_an_id_as_a_whole_word(grade, name, row):
    rows, said = grade(MOODLE, {name: worked(99)})
    assert [n for n, each in enumerate(rows) if "FLAG" in each["notes"]] == [row] * (
        row is not None
    )
    assert ("Unmatched" in said) == (row is None)


def test_a_lesson_s_number_is_no_student_s(grade):
    names = ("week 2/student_1/12_variability.ipynb", "week 2/12_variability (2).ipynb")
    rows, said = grade("1\n2\n12\n", dict.fromkeys(names, worked(1, "variability")))
    assert [row["notes"] for row in rows] == ["", "Nothing handed in.", "Nothing handed in."]
    assert "(2).ipynb: its name fits nobody" in said


def test_bad_files_are_notes(grade, monkeypatch):
    monkeypatch.setattr(hand_ins, "MAX_FILE_BYTES", 10_000)
    bad = [worked("a0")[:-9], " " * 10_001, "[" * 5000, '{"cells": []}', '{"cells": [3]}']
    files = {f"a{n}.ipynb": text for n, text in enumerate(bad)}
    files |= {"a5.pdf": "%PDF", "a6.zip": "PK", "a7.ipynb": worked("a7", ceiling=[[{"x": 1e308}]])}
    rows, _ = grade("id\n" + "\n".join(f"a{n}" for n in range(8)), files)
    words = [
        "damaged",
        "too large",
        "damaged",
        "no recorded",
        "damaged",
        "not a notebook",
        "damaged",
    ]
    assert all(word in row["notes"] for word, row in zip(words, rows, strict=False))
    assert totals(rows) == ["0"] * 7 + ["4"]


def test_the_latest_answer_counts_and_a_blank_is_none(grade):
    files = {
        "s3/a.ipynb": worked("s3", time=2, ceiling=1, half_way=None),
        "s3/b.ipynb": worked("s3", time=1, run_length=1),
    }
    rows, _ = grade(MOODLE, files)
    assert rows[2]["total"] == "4" and "2 files" in rows[2]["notes"]


def test_any_id_of_their_own_will_do_but_not_a_classmate_s_number(grade):
    rows, _ = grade(MOODLE, {"s3.ipynb": worked("LI1@x.edu"), "0012345.ipynb": worked(12345)})
    assert rows[2]["total"] == "5" and "FLAG" not in rows[2]["notes"]
    assert "FLAG" in rows[0]["notes"]


def test_a_replaced_exercise_earns_nothing(grade):
    rows, _ = grade(MOODLE, {"s3.ipynb": worked("s3", share_up=None, availability=0.9)})
    assert rows[2]["total"] == "4" and "older edition" in rows[2]["notes"]


def test_a_folder_to_a_workbook_and_the_roster_is_spared(tmp_path):
    roster, out = tmp_path / "class.csv", tmp_path / "grades.xlsx"
    roster.write_text("Name;Matrikelnummer;notes\n=cmd();007;ill\n")
    dfel_course("handouts", tmp_path / "in", "--roster", roster, "--lesson=buffers")
    (tmp_path / "in/student_007/05_buffers.ipynb").write_text(worked(7))  # as papermill -p has it
    dfel_course("grade", tmp_path / "in", "--roster", roster, "--out", out)
    head, row = openpyxl.load_workbook(out).active.rows
    assert [cell.value for cell in head][2:] == ["notes (roster)", "buffers", "total", "notes"]
    assert [cell.value for cell in row][:5] == ["=cmd()", "007", "ill", 5, 5]
    assert row[0].data_type == "s"
    with pytest.raises(dk.InputError, match="is the roster"):
        dfel_course("grade", tmp_path / "in", "--roster", roster, "--out", roster)
    (export := tmp_path / "export.csv").write_text("Name,Matrikelnummer,Quiz\nA,1,8\n")
    with pytest.raises(dk.InputError, match="would destroy"):
        dfel_course("grade", tmp_path / "in", "--roster", roster, "--out", export)
    dfel_course("grade", tmp_path / "in", "--roster", roster, "--out", export, "--force")
    assert "total" in export.read_text()
