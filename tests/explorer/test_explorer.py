"""The explorer through its widgets, without a browser."""

import threading

import pytest
from ipywidgets.widgets.widget import _instances

import dfel_kit as dk
from dfel_kit.core.saving import result_bytes
from tests.budgets import SMALLEST, small_budget
from tests.explorer.handling import click, problem, repeated, say, screen, settle, traces


@pytest.fixture
def explorer():
    made = dk.explore("bracket", population=20, generations=10)
    yield made
    made.close()


def test_it_searches_once_it_is_shown_and_not_before(explorer):
    assert explorer.result is explorer.selected is explorer._actions.searches.job is None
    assert "assumed" in screen(explorer).picker.tags.value
    say(screen(explorer).page, type="shown")
    assert settle(explorer) == dk.solve("bracket", "nsga2", population=20, generations=10)
    assert traces(explorer)["Exact front"]["x"] == [0, 1, 1, 4, 7]
    assert traces(explorer)["Published"]["x"] == [7, 4, 3, 2]
    assert explorer.selected is explorer.result.pick()


def test_a_run_is_what_solve_gives_and_the_script_repeats_it(explorer):
    screen(explorer).what_if.fields["max_trims_per_dimension"].value = 1
    screen(explorer).search.others.fields["seed"].value = 5
    result = explorer.run()
    case = dk.load("bracket", max_trims_per_dimension=1)
    assert result == dk.solve(case, "nsga2", population=20, generations=10, seed=5)
    names = repeated(explorer)
    assert (names["result"], names["design"]) == (result, explorer.selected)


def test_weights_and_brushes_rerank_without_a_search(bracket_front):
    explorer = dk.explore(bracket_front)
    assert explorer.selected is bracket_front.pick()
    screen(explorer).choose.weights.fields["line_switches"].value = 3
    assert (explorer.selected.objectives["line_switches"], traces(explorer)["Preferred"]["x"]) == (
        0,
        [7],
    )
    say(screen(explorer).front.plot, type="brush", column=0, range=[-1, 0.5])
    assert explorer.selected.objectives["new_operations"] == 0
    assert explorer.result is bracket_front
    for field in screen(explorer).choose.weights.fields.values():
        field.value = 0
    assert "Preferred" not in traces(explorer)
    assert not problem(explorer)
    explorer.close()


def test_replay_clicks_pins_and_continue(explorer):
    first = explorer.run()
    screen(explorer).front.replay.widget.value = 0
    early = traces(explorer)["Front"]["customdata"]
    assert [row[1:7] for row in early] != first.values.tolist()
    click(explorer, "Front", 0)
    assert list(explorer.selected.objectives.values()) == pytest.approx(early[0][1:7])
    screen(explorer).pin.click()
    with explorer._actions._lock:  # a double click
        screen(explorer).go_on.click()
        screen(explorer).go_on.click()
    assert settle(explorer).generations == 20
    click(explorer, "nsga2 20×10, seed 1", 0)
    assert explorer.selected is first[0]


def test_a_bad_edit_or_upload_keeps_the_last_good_case_and_result(explorer):
    result, editor = explorer.run(), screen(explorer).about.editor
    screen(explorer).about.tabs.widget.value = "tables"
    edit = {"type": "edit", "table": "dimensions", "row": 0, "column": 3}
    editor.hear(edit | {"cells": [["<b>x</b>"]]})
    assert "is not a number" in editor.grid.page["faults"]["0 3"]
    assert "&lt;b&gt;x" in editor.problems.value
    screen(explorer).picker.upload._received({"case.xlsx": b"no workbook"}, 11)
    assert "case.xlsx: is damaged" in problem(explorer)
    screen(explorer).picker.upload._received({"case.xlsx": b""}, 10**9)
    assert "the limit is 50 MB" in problem(explorer)
    assert (explorer.case, explorer.result) == (dk.load("bracket"), result)
    editor.hear(edit | {"cells": [["2,1"]]})
    assert (explorer.case.data.dimensions["L1"].most, explorer.result) == (2.1, result)
    assert not editor.grid.page["faults"]


def test_uploads_of_csv_files_and_of_a_result(explorer, tmp_path, bracket_front):
    case = dk.load("bracket_new_datums")
    screen(explorer).picker.upload._received(
        {p.name: p.read_bytes() for p in case.save(tmp_path).iterdir()}, 1
    )
    assert explorer.case == case
    screen(explorer).picker.upload._received({"run.json": result_bytes(bracket_front, ".json")}, 1)
    assert explorer.result == bracket_front


@pytest.mark.slow
@pytest.mark.parametrize("name", SMALLEST)
def test_every_kind_runs_with_each_algorithm_and_shows_every_tab(explorer, name):
    screen(explorer).picker.choice.widget.value = name
    model = explorer.case.model
    own = [algorithm.name for algorithm in model.own_algorithms()]
    # The common algorithms have the same sliders in every kind, so one kind tries them all.
    for algorithm in reversed(model.algorithms if name == SMALLEST[0] else [*own, "nsga2"]):
        screen(explorer).search.choose(
            algorithm, small_budget(explorer.case, algorithm) | {"time_limit": 1.0}
        )
        result = explorer.run()
        assert (result.algorithm, result.case.name) == (algorithm, name)
        assert not problem(explorer) or (not result.designs and result.notes)
    for tabs in (
        screen(explorer).front.view,
        screen(explorer).design.tabs,
        screen(explorer).about.tabs,
    ):
        for _, value in tabs.widget.options:
            tabs.widget.value = value
            assert "fault in dfel-kit" not in problem(explorer)


def test_many_runs_and_switches_leave_threads_and_widgets_flat(explorer):
    def cycle():
        for name in ("modular_family", "bracket"):
            screen(explorer).search.choose("nsga2", {"generations": 10**5})
            screen(explorer).run.click()
            screen(explorer).picker.choice.widget.value = name  # in the middle of that run
            assert explorer.result is None
            screen(explorer).search.choose("nsga2", {"population": 10, "generations": 2})
            assert explorer.run().case.name == name
        assert explorer._actions.searches.wait(60)
        return threading.active_count(), len(_instances)

    counts = [cycle() for _ in range(3)]
    assert counts[-1] == counts[0]


def test_closing_frees_every_widget():
    before = len(_instances)
    dk.explore().close()
    assert len(_instances) == before
