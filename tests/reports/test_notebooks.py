"""Reports through papermill and a real kernel."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import papermill
import pytest

import dfel_kit as dk
from dfel_kit.reports.page import record_of
from tests.reports.pages import text_of

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
TEMPLATE = ROOT / "notebooks/reports/design.ipynb"


def test_plain_papermill(tmp_path):
    given = "case fms_small", "algorithm gmoea", "population 6", "generations 2", "clearing false"
    given += ("weights tool_cost=1",)
    command = [sys.executable, "-m", "papermill", TEMPLATE, "out.ipynb"]
    command += [part for pair in given for part in ("-p", *pair.split())]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr
    result = dk.solve("fms_small", "gmoea", population=6, generations=2, clearing=False)
    record = record_of(nbformat.read(tmp_path / "out.ipynb", 4))
    assert record["objectives"] == result.pick(tool_cost=1).objectives
    assert record["designs"] == len(result)


def test_plain_papermill_refuses_a_misspelt_parameter(tmp_path):
    with pytest.raises(papermill.PapermillExecutionError, match='Did you mean "algorithm"'):
        papermill.execute_notebook(TEMPLATE, tmp_path / "out.ipynb", {"algoritm": "nsga2"})


def test_an_installed_wheel_uses_its_own_python_and_template(tmp_path, monkeypatch):
    pip = [sys.executable, "-m", "pip", "--quiet"]
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    site, work = tmp_path / "site", tmp_path / "work {1}"
    subprocess.run([*pip, "install", *offline, "--no-compile", "--target", site, ROOT], check=True)
    template = site / "dfel_kit/_bundled/notebooks/reports/design.ipynb"
    notebook = nbformat.read(template, 4)
    where = "import sys, dfel_kit; print(sys.executable, dfel_kit.__file__)"
    notebook.cells.append(nbformat.v4.new_code_cell(where))
    nbformat.write(notebook, template)
    # Another "python3" kernel, no Python on the path, and a file that shadows a module.
    other = tmp_path / "jupyter/kernels/python3/kernel.json"
    other.parent.mkdir(parents=True)
    other.write_text(json.dumps({"argv": ["absent"], "display_name": "x", "language": "python"}))
    dk.load("modular_family").save(work / "my line.xlsx")
    (work / "zmq.py").write_text("raise SystemExit")
    environment = {"PYTHONPATH": str(site), "JUPYTER_PATH": str(tmp_path / "jupyter"), "PATH": ""}
    command = [sys.executable, "-P", "-m", "dfel_kit", "report", "my line.xlsx", "--out", "r.html"]
    ended = subprocess.run(
        command, cwd=work, env=os.environ | environment, capture_output=True, text=True
    )
    assert (ended.returncode, ended.stderr) == (0, "")
    text = text_of((work / "r.html").read_text("utf-8"))
    assert "This is design 0" in text
    assert f"{sys.executable} {site / 'dfel_kit/__init__.py'}" in text
    assert {path.name for path in work.iterdir()} == {"my line.xlsx", "r.html", "zmq.py"}


def test_a_template_of_ones_own_on_a_result_in_memory(tmp_path, bracket_front):
    notebook = nbformat.read(TEMPLATE, 4)
    notebook.cells[1].source += '\ncustomer = "nobody"'
    notebook.cells[4:] = [
        nbformat.v4.new_markdown_cell("## Order"),
        nbformat.v4.new_code_cell('print("For", customer); memo.design.plot()'),
    ]
    nbformat.write(notebook, tmp_path / "own.ipynb")
    keywords = {"template": tmp_path / "own.ipynb", "notebook": True}
    with pytest.raises(dk.InputError, match="is the template"):
        dk.report(bracket_front, tmp_path / "own.html", **keywords)
    path = dk.report(bracket_front, tmp_path / "a/memo.html", customer='<i>"A\\B"</i>', **keywords)
    content = path.read_text("utf-8")
    assert 'For <i>"A\\B"</i>' in text_of(content)
    assert "Template" not in text_of(content)
    assert '<h2 id="Order">' in content
    assert content.count('<div class="memo-figure"') == 2  # the first page's, and its own
    kept = nbformat.read(tmp_path / "a/memo.ipynb", 4)
    assert dk.load_result(kept.metadata.papermill.parameters.case) == bracket_front
    assert callable(dk.report) and callable(dk.study)


def test_a_template_of_the_first_release_gives_a_whole_memo(tmp_path, bracket_front):
    template = ROOT / "tests/fixtures/released_templates/design.ipynb"
    text = text_of(
        dk.report(bracket_front, tmp_path / "m.html", template=template).read_text("utf-8")
    )
    assert "Make the part on lines" in text
    assert "What the model leaves out" in text
    assert "held by" in text  # the plan


def test_the_study_template_of_the_first_release_runs(tmp_path):
    with ThreadPoolExecutor(1) as thread:
        runs = dk.study("fms_small", seeds=2, executor=thread)
    template = ROOT / "tests/fixtures/released_templates/study.ipynb"
    path = dk.report(runs, tmp_path / "m.html", template=template)
    assert "Study of fms_small" in text_of(path.read_text("utf-8"))
