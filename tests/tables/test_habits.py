"""Habits of real task tables, each in a made-up one."""

import pytest

import dfel_kit as dk
from dfel_kit.loading import load_files
from tests.tables.samples import write_workbook
from tests.tables.test_plain import ARCS, BARE, HEAD, PAIRS, ROWS, TIMES, order, said, text

BEFORE, AFTER = (None, 1, 1, "2, 3", 4), ("2, 3", 4, 4, 5, None)


def beside(rows, header, *cells):
    return [[*row, cell] for row, cell in zip(rows, [header, *cells], strict=True)]


TABLE = [HEAD, *ROWS]
HALVES = [HEAD * 2, [*ROWS[0], *ROWS[3]], [*ROWS[1], *ROWS[4]], ROWS[2]]
SAME = {
    "must precede, backward": order(*BEFORE, header="Must precede"),
    "must precede, forward": order(*AFTER, header="Must precede"),
    "précède": order(*AFTER, header="Précède"),
    "a long header": order(*BEFORE, header="Task must follow task listed below"),
    "a header about tasks": order(*BEFORE, header="Earlier task"),
    "rows in reverse": [["Task", "Time", "Vorgänger"], *ROWS[::-1]],
    "a count of followers": beside(TABLE, "# followers", 4, 2, 2, 1, 0),
    "a count of predecessors": beside(TABLE, "num_preds", 0, 1, 1, 2, 1),
    "the order again in words": beside(TABLE, "Predecessor name", None, "a", "a", "b, c", "d"),
    "words before names": order("No predecessor", "Task 1", "after 1", "Op 2, Op 3", "Task 4"),
    "numbered unknown headers": beside(order(0, 1, 1, 2, 4, header="P1"), "P2", 0, 0, 0, 3, 0),
    "pieces an hour": [["No", "SMV", "After", "Target/Hr"], *([*row, 60] for row in ROWS)],
    "a takt column": [["No", "Cycle time", "After", "Takt time"], *([*row, 9] for row in ROWS)],
    "two units": [
        ["No", "Time (s)", "After", "Time (min)"],
        *([*row, round(row[1] / 60, 2)] for row in ROWS),
    ],
    "a number sign": order(*BEFORE, header="N° précédent"),
    "a clock's form": [["No", "Time (mm:ss)", "After"], *([n, f"0:0{t}", p] for n, t, p in ROWS)],
    "the total first": [HEAD, ["Total", 21.5], *ROWS],
    "two halves": HALVES,
    "statistics": [*TABLE, ["Average", 4.3], ["Max", 7]],
    "a foot in any language": [*TABLE, [], ["Schichtlänge", 480], ["Auslastung", "85%"]],
    "a total out of date": [*TABLE, ["Total", 25, "-"]],
    "the head of a form": [["Process:", "Pump", "Time:", "May"], ["Vaihe", "Kesto", "Ed"], *ROWS],
    "arcs next to the tasks": [
        [*a, *b] for a, b in zip(BARE, [["From", "To"], *PAIRS], strict=True)
    ],
    "arcs below unknown headers": [*BARE, [], ["Ennen", "Jälkeen"], *PAIRS],
}


@pytest.mark.parametrize("habit", SAME)
def test_the_same_case(habit):
    assert said(dk.load(text(SAME[habit]))) == (TIMES, ARCS)


@pytest.mark.parametrize("pattern", ["T{}", "{}.", "{}. Fit"])
def test_an_order_may_shorten_names(pattern):
    rows = [HEAD, *([pattern.format(task), *rest] for task, *rest in ROWS)]
    arcs = {(pattern.format(a), pattern.format(b)) for a, b in ARCS}
    assert said(dk.load(text(rows)))[1] == arcs


def test_a_vague_header_against_its_cells_is_a_question():
    table = text(order(*AFTER, header="Precedence"))
    with pytest.raises(dk.CaseError, match="--column successors=Precedence"):
        dk.load(table)
    assert said(dk.load(table, columns={"successors": "Precedence"}))[1] == ARCS
    assert said(dk.load(table, columns={"predecessors": "Precedence"}))[1] == {
        a[::-1] for a in ARCS
    }


def test_a_column_that_lost_to_another_may_still_be_a_rule():
    with pytest.warns(UserWarning, match="Partner task: is not read, but its cells name tasks"):
        assert dk.load(text(beside(TABLE, "Partner task", None, 3, None, None, None))).doubts


def test_minutes_and_seconds_apart_are_refused():
    with pytest.raises(dk.CaseError, match="two parts of one time"):
        dk.load("Task;Min;Sec\nA;1;30\nB;0;45")


@pytest.mark.parametrize(
    "rows",
    [
        [["A", 2], ["B", 3], ["Total check", 9], ["D", 1]],
        [["A", 2], ["B", 3], ["Total", 5], ["D", 1, "Total"]],
        [["Cut", 2], ["Bore", 3], ["Sum up parts", 5], ["Pack", 1]],
        [[1, 2], [2, 3], ["2a", 5], [3, 1]],
        [["Cut", 2], ["Sew", 3], [], ["Fold", 1], ["Pack", 6]],
        [["Cut", 2], ["Bore", 3], [], ["Finish bore", 4], ["Start motor", 1]],
    ],
)
def test_tasks_that_look_like_totals_stay(rows):
    assert said(dk.load(text([HEAD, *rows])))[0] == {str(r[0]): r[1] for r in rows if r}


def test_a_task_called_total_stays_in_a_case_with_settings(tmp_path):
    blocks = [["block", "time"], ["A", 2], ["B", 3], ["Total", 9]]
    tables = {"settings": [["setting", "value"], ["kind", "modular_line"]], "blocks": blocks}
    case = dk.load(write_workbook(tmp_path / "t.xlsx", tables))
    assert said(case)[0] == dict(blocks[1:])
    assert "row 4: looks like a total" in case.notes[0]


def test_sheets_of_results_and_loose_settings_are_noted(tmp_path):
    results = [["Station", "Tasks"], [1, "1, 2"], [2, "3, 4, 5"]]
    tables = {"Data": TABLE, "Results": results, "Settings": [["Cycle time", 10], ["Shifts", 2]]}
    case = dk.load(write_workbook(tmp_path / "t.xlsx", tables))
    assert (said(case), case.settings.cycle_time) == ((TIMES, ARCS), 10)
    assert all(word in " ".join(case.notes) for word in ("Results", "Shifts"))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.txt", "Task Immediate Predecessor Task Time\na - 0.5\nb a 1.4\nc a, b 2"),
        ("t.md", "| 作業 | 所要日数 | 先行作業 |\n|---|---|---|\n|a|0.5|-|\n|b|1.4|a|\n|c|2|a,b|"),
    ],
)
def test_tables_copied_from_a_page(name, content):
    arcs = {("a", "b"), ("a", "c"), ("b", "c")}
    assert said(load_files({name: content.encode()})) == ({"a": 0.5, "b": 1.4, "c": 2}, arcs)


def test_a_table_with_no_order_says_so():
    assert "gives no precedence" in dk.load(text(BARE)).notes[0]


def test_headings_among_lettered_tasks_are_noted():
    case = dk.load("Task;Time;After\nFrame\nA;2;\nB;3;A\nWheels\nC;4;A")
    assert said(case)[0] == {"A": 2, "B": 3, "C": 4}
    assert "Wheels" in " ".join(case.notes)
