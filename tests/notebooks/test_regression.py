"""Every notebook runs through papermill, and records the figures that it should."""

import nbformat
import pytest
from nbconvert import HTMLExporter

from dfel_kit.course import Lesson
from dfel_kit.course.answers import records_in
from dfel_kit.course.lessons import LESSONS
from dfel_kit.course.teaching import write_solutions
from tests.notebooks import expected
from tests.notebooks.recorded import CELLS
from tests.notebooks.running import NOTEBOOKS, run_notebook
from tests.notebooks.test_papers import PAPERS

pytestmark = pytest.mark.slow

STUDENT = 4711
FILES = {name: f"{number:02}_{name}.ipynb" for number, name in enumerate(LESSONS, 1)}
# Stock that is a hundredth too large. The search itself is left right.
WRONG_OBJECTIVE = """
from dfel_kit.models.existing_lines import MODEL

right = MODEL.measure

def wrong(data, plan):
    measures = right(data, plan)
    measures.objectives["stock_volume"] *= 1.01
    return measures

MODEL.measure = wrong
"""


def test_no_notebook_is_left_out():
    """The two reports run in tests/reports/."""
    tested = {"start.ipynb", "reports/design.ipynb", "reports/study.ipynb"}
    tested |= {f"course/{name}" for name in FILES.values()}
    tested |= {f"papers/{name}.ipynb" for name in PAPERS}
    found = (path for path in NOTEBOOKS.rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts)
    assert {path.relative_to(NOTEBOOKS).as_posix() for path in found} == tested


def test_the_start_notebook(tmp_path):
    expected.start(run_notebook(NOTEBOOKS / "start.ipynb", tmp_path))
    assert (tmp_path / "executed.ipynb").stat().st_size < 8e6  # plotly.js at most once


def test_a_wrong_objective_fails(tmp_path):
    notebook = nbformat.read(NOTEBOOKS / "start.ipynb", 4)
    notebook.cells.insert(0, nbformat.v4.new_code_cell(WRONG_OBJECTIVE))
    nbformat.write(notebook, tmp_path / "wrong.ipynb")
    recorded = run_notebook(tmp_path / "wrong.ipynb", tmp_path)
    assert len(recorded["front"]) == 5
    with pytest.raises(AssertionError):
        expected.start(recorded)


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_with_its_solutions(tmp_path, name):
    """The solutions work each answer out afresh, so they also check the answer key."""
    write_solutions(tmp_path, 1, name)
    notebook = nbformat.read(tmp_path / FILES[name], 4)
    notebook.cells.append(nbformat.v4.new_code_cell(CELLS[name], metadata={"tags": ["record"]}))
    nbformat.write(notebook, tmp_path / FILES[name])
    recorded = run_notebook(tmp_path / FILES[name], tmp_path, student=STUDENT, small=True)
    lesson = Lesson(name, STUDENT)
    assert recorded["marks"] == dict.fromkeys(lesson.marks, "right")
    getattr(expected, name)(recorded, lesson.given)

    saved = records_in((tmp_path / "executed.ipynb").read_bytes())
    assert [record.exercise for record in saved] == list(lesson.marks)
    assert all(lesson.check(record.exercise, record.answer) for record in saved)

    executed = nbformat.read(tmp_path / "executed.ipynb", 4)
    figures = str(executed.cells).count("application/vnd.plotly.v1+json")
    # Exporting is slow, so for the other lessons their saved outputs must do.
    page = (
        HTMLExporter().from_notebook_node(executed)[0] if name == "buffers" else str(executed.cells)
    )
    assert page.count('class="dfel-figure"') == figures > 0
    assert page.count('id="dfel-plotly"') == 1
    assert "SelectionSliderModel" in str(executed.metadata.widgets)
