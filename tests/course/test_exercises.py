import ast
import csv
import itertools
import math
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dfel_kit as dk
from dfel_kit import course
from dfel_kit.course.exercise import Exercise
from dfel_kit.course.lessons import LESSONS

ODD = (
    0,
    -1,
    math.nan,
    math.inf,
    10**400,
    True,
    "",
    "<b>",
    [],
    [[]],
    [None],
    {1},
    {},
    {"a": 1},
    len,
    itertools.count(),
)


def exercises(lesson):
    return {name: lesson._exercise(name) for name in lesson.marks}


@pytest.mark.slow
@pytest.mark.parametrize("name", LESSONS)
def test_the_answer_passes_and_odd_ones_get_a_hint(name):
    lesson = course.Lesson(name, 3)
    for exercise, asked in exercises(lesson).items():
        assert lesson.check(exercise, ...).mark == "open"
        for odd in ODD:
            feedback = lesson.check(exercise, odd)
            assert feedback.mark == "wrong" and len(feedback.message) > 10, (exercise, odd)
        assert lesson.check(exercise, asked.answer), exercise
    assert set(lesson.marks.values()) == {"right"}


@pytest.mark.parametrize("name", LESSONS)
def test_students_differ_and_a_seed_repeats(name):
    one, again, other = (course.answer_key(seed, name)["answer"].tolist() for seed in (1, 1, 2))
    assert one == again != other


@pytest.mark.slow
@pytest.mark.parametrize("name", LESSONS)
def test_no_one_number_passes_for_over_a_third_of_a_class(name):
    lessons = [course.Lesson(name, student) for student in range(1, 31)]
    for exercise, first in exercises(lessons[0]).items():
        if isinstance(first.answer, int | float) or exercise == "machines_by_station":
            asked = [lesson._exercise(exercise) for lesson in lessons]
            # A number that passes for the most lies at the edge of somebody's tolerance.
            tries = [a.answer * 1.00499 if isinstance(a.answer, float) else a.answer for a in asked]
            assert max(sum(a.fault(each) is None for a in asked) for each in tries) <= 10, exercise


@pytest.mark.parametrize("name", LESSONS[:11])
def test_the_first_release_s_key_still_passes(name):
    with (Path(__file__).parent / "released_key.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["lesson"] == name]
    assert rows
    for student, own in itertools.groupby(rows, lambda row: row["student"]):
        lesson = course.Lesson(name, student)
        for row in own:
            lesson.check(row["exercise"], ast.literal_eval(row["answer"]))
        assert lesson.marks == dict.fromkeys(lesson.marks, "right")


def test_the_score_reads_well():
    lesson = course.Lesson("buffers", "<b>")
    lesson.check("ceiling", lesson._exercise("ceiling").answer)
    assert repr(lesson.score()).startswith("Buffers: 1 of 5 points\n5.1 Share up: Not answered")
    assert "Student &lt;b&gt;" in lesson.score()._repr_html_()


def test_lesson_3_draws_one_graph_with_its_times():
    given = course.Lesson("line_balancing").given
    labels = [each.text for each in given.case.plot().layout.annotations][1:]
    assert labels == [f"{time} s" for time in given.tasks["time"]]


@pytest.mark.parametrize(
    ("answer", "hint"),
    [
        (0.2501, None),
        (0.75, "the other share"),
        (25, "percentage"),
        (15, "factor of 60"),
        (0.253, "keep more digits"),
        (0.4, "Too high. Think."),
        ("0.25", "without quotes"),
    ],
)
def test_a_hint_fits_the_slip(answer, hint):
    fault = Exercise(0.25, "Think.", "", [(0.75, "That is the other share.")]).fault(answer)
    assert fault is None if hint is None else hint in fault


@settings(max_examples=50)
@given(st.floats(1e-6, 1e9))
def test_three_significant_digits_pass(value):
    asked = Exercise(value, "Think.", "")
    assert asked.fault(float(f"{value:.3g}")) is None
    assert asked.fault(1.01 * value)


def test_sets_may_be_written_in_any_way():
    asked = Exercise({"A", "B"}, "", "")
    assert [asked.fault(each) for each in ({"b", "A"}, ["B", "A"], "a, b")] == [None] * 3
    assert "Too many: 1. Missing: 1." in asked.fault({"A", "C"})


def test_feedback_keeps_text_as_text():
    feedback = course.Lesson("line_balancing").check("best_line", [["<b>x</b>"]])
    assert "&lt;b&gt;x" in feedback._repr_html_()


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: course.Lesson("bufers"), 'Did you mean "buffers"'),
        (lambda: course.Lesson("buffers", " "), "Give your id"),
        (lambda: course.Lesson("buffers", 1, "perhaps"), "True or False"),
        (lambda: course.Lesson("buffers").check("cieling", 1), 'Did you mean "ceiling"'),
        (lambda: course.answer_key("5-2"), "Write 2-5"),
        (lambda: course.answer_key("1-99999999"), "over 1,000"),
        (lambda: course.plot({"x": [1]}, "x", "y"), "no column"),
    ],
)
def test_bad_input(call, said):
    with pytest.raises(dk.InputError, match=said):
        call()
