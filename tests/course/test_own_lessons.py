import re
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest

import dfel_kit as dk
from dfel_kit import course
from tests.course.conftest import dfel_course, worked
from tests.notebooks.running import run_notebook

MANUAL = (Path(__file__).parents[2] / "docs/guides/course.md").read_text("utf-8")
TOOL_LIFE = re.search(r'```python\n("""Tool life.*?)```', MANUAL, re.DOTALL)[1]
ADDED = """
from dfel_kit.course import Exercise
EXTENDS = "buffers"
def speed(given):
    "How many parts an hour, with no failures?"
    return Exercise(3600 / given.load_s, points=0.5)
EXERCISES = [speed]
"""


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("class.csv").write_text("id\ns1\ns2\n")


@pytest.mark.slow
def test_the_manual_s_lesson_from_handout_to_gradebook(tmp_path):
    Path("tool_life.py").write_text(TOOL_LIFE)
    options = ("--roster=class.csv", "--lesson=tool_life.py")
    dfel_course("handouts", "out", *options)
    folder = tmp_path / "out/student_s1"
    notebook = nbformat.read(folder / "tool_life.ipynb", 4)
    nbformat.validate(notebook)
    # The record is saved even though the check is not the cell's last line.
    notebook.cells[-2].source = 'lesson.check("life", (given.C / given.speed) ** 4)\nnothing = 0'
    nbformat.write(notebook, "solved.ipynb")
    run_notebook(tmp_path / "solved.ipynb", folder)
    (folder / "tool_life.ipynb").unlink()
    (folder / "tool_life.py").write_text("raise SystemExit")
    dfel_course("grade", "out", *options)
    assert pd.read_csv("grades.csv")["tool_life"].tolist() == [2, 0]

    dfel_course("key", "key.csv", *options)
    given = course.Lesson("tool_life.py", "s2").given
    assert pd.read_csv("key.csv")["answer"][1] == pytest.approx((given.C / given.speed) ** 4, 1e-5)
    dfel_course("grade", "out", "--roster=class.csv")
    assert '"tool_life" is not marked' in pd.read_csv("grades.csv")["notes"][0]


def test_exercises_added_to_a_bundled_lesson():
    Path("more.py").write_text(ADDED)
    assert course.Lesson("more.py", 7).given.load_s == course.Lesson("buffers", 7).given.load_s
    dfel_course("solutions", "out", "--lesson=more.py", "--student=s1")
    notebook = nbformat.read("out/more.ipynb", 4)
    nbformat.validate(notebook)
    text = "\n".join(cell.source for cell in notebook.cells)
    assert 'Lesson("more.py"' in text and text.count("**Solution.**") == 6
    assert text.index("Exercise 5.5") < text.index("Exercise 5.6") < text.index("To take away")
    Path("in").mkdir()
    Path("in/s1.ipynb").write_text(worked("s1", "more.py"))
    dfel_course("grade", "in", "--roster=class.csv", "--lesson=more.py")
    assert pd.read_csv("grades.csv")["total"].tolist() == [5.5, 0]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("given.load_s", "given.load", r"more.py, line 6: AttributeError"),
        ("EXERCISES", "exercises", "EXERCISES must list"),
        ('"buffers"', '"bufers"', 'Did you mean "buffers"'),
        ("speed", "ceiling", "a name of its own"),
        ("3600 / given.load_s", "{1: 2}", "cannot be an exercise's answer"),
        ("return Exercise", "Exercise", "must return an Exercise"),
        ("def speed", "def def", "line 4"),
    ],
)
def test_a_fault_in_the_file_is_named(old, new, said):
    Path("more.py").write_text(ADDED.replace(old, new))
    with pytest.raises(dk.InputError, match=said):
        course.answer_key(1, "more.py")


@pytest.mark.parametrize(
    ("answer", "right", "wrong"),
    [
        (np.int64(1000), 1000.0, 1001),
        (np.array([1 / 3, 2.0]), [0.333, 2], [2, 0.333]),
        (("drill", 2), ["Drill", 2], ["tap", 2]),
        (True, True, 1),
        ({1, 2}, [2, 1], [1]),
    ],
)
def test_the_forms_of_an_answer(answer, right, wrong):
    assert course.Exercise(answer).fault(right) is None
    assert course.Exercise(answer).fault(wrong)


def test_a_judge_that_says_false_passes_nobody():
    with pytest.raises(dk.InputError, match="a hint, or None"):
        course.Exercise(1, judge=lambda answer: answer == 1).fault(2)
