"""The explorer in real hosts: JupyterLab, Notebook 7 and Voilà."""

import json
import os
import re

import pytest

import dfel_kit as dk
from dfel_kit.throughput import Line, play
from tests.browser import (
    ExplorerPage,
    chromium_page,
    dfel_app,
    find_chromium,
    jupyter_lab,
    set_setting,
)

pytestmark = pytest.mark.slow

# As Colab does, this kernel loses what the search's thread sends.
DROPPING = """import threading, ipywidgets, dfel_kit as dk
send = ipywidgets.Widget._send
searching = lambda: threading.current_thread().name == "dfel-run"
ipywidgets.Widget._send = lambda *a, **k: searching() or send(*a, **k)
dk.explore("bracket", population=20, generations=10)"""


@pytest.fixture(scope="module")
def browser_page():
    if not find_chromium():
        reason = "no Chromium: install it, or name it in DFEL_CHROMIUM"
        (pytest.fail if os.environ.get("DFEL_REQUIRE_BROWSER") else pytest.skip)(reason)
    with chromium_page() as page:
        page.on("dialog", lambda dialog: dialog.accept())  # on leaving a notebook that is not saved
        yield page


@pytest.fixture
def page(browser_page):
    browser_page.errors.clear()
    yield browser_page
    browser_page.goto("about:blank")


@pytest.fixture(scope="module")
def server(tmp_path_factory, browser_page):
    folder = tmp_path_factory.mktemp("lab")
    set_setting(folder, "@jupyter-widgets/jupyterlab-manager/plugin", {"saveState": True})
    with jupyter_lab(folder) as address:
        yield address, folder / "notebooks"


def test_a_newcomers_first_minutes_in_jupyterlab(page, server, tmp_path):
    lab = ExplorerPage(page, server[0])
    first_screen(lab)
    run_stop_click_weigh_and_limit(lab)
    upload_edit_and_download(lab, tmp_path)
    paste_a_table(lab)
    assert page.errors == []
    rerun_save_and_reopen(lab, *server)


def first_screen(lab):
    lab.wait_status("Finished")
    lab.until(lambda: len(lab.traces().get("Exact front", ())) == 5)
    route = lab.design.locator(".js-plotly-plot").get_by_text("Face slots")
    parts = [lab.plot, route, lab.slider("Population"), lab.slider("Machined volume")]
    window = lab.page.locator(".jp-WindowedPanel-outer").bounding_box()
    for part in parts:
        lab.until(lambda part=part: within(part.bounding_box(), window))


def within(box, window):
    return window["y"] <= box["y"] and box["y"] + box["height"] <= window["y"] + window["height"]


def run_stop_click_weigh_and_limit(lab):
    lab.slide("Generations", 1)
    lab.until(lambda: "of 1000" in lab.status.inner_text())
    lab.until(lambda: "Generations 100" in lab.traces())
    lab.until(lambda: all(p in lab.traces().get("Front", ()) for p in ([0, 2.4375], [7, 2.0625])))
    lab.press("Stop")
    lab.wait_status("Stopped:")
    at = lab.slider("Replay").locator(".noUi-handle").get_attribute
    lab.until(lambda: 0 < float(at("aria-valuenow")) == float(at("aria-valuemax")))

    lab.click_point(0, 2.4375)
    lab.until(lambda: "☆" in lab.design.inner_text() and "Runs 7 of" in lab.design.inner_text())
    lab.until(lambda: lab.traces().get("Selected") == [[0, 2.4375]])
    number = int(lab.design.inner_text().split()[1])
    lab.page.keyboard.press("ArrowRight")
    lab.until(lambda: lab.design.inner_text().startswith(f"Design {number + 1} "))
    lab.slide("Line switches", 1)
    lab.until(lambda: lab.traces()["Preferred"][0][0] == 7)
    lab.root.locator(".dfel-grip.dfel-x span").hover()
    lab.page.mouse.down()
    lab.page.mouse.move(*lab.pixel(2, 2.2), steps=2)
    lab.page.mouse.up()
    lab.until(lambda: lab.traces()["Preferred"][0][0] <= 2)
    assert lab.status.inner_text().startswith("Stopped:")


def upload_edit_and_download(lab, tmp_path):
    lab.choose("Exact")
    mine = dk.load("bracket", title="<b>Mine</b>")
    lab.root.locator("input[type=file]").set_input_files(mine.save(tmp_path / "mine.xlsx"))
    lab.until(lambda: "Yours: <b>Mine</b>" in lab.root.inner_text().replace("\xa0", " "))
    lab.wait_status("Finished")
    lab.press("Tables")
    cell = lab.root.get_by_label("max, row 2")
    cell.fill("2,x")
    cell.press("Enter")
    lab.root.locator("input.dfel-fault").wait_for()
    cell.fill("2.1")
    cell.press("Enter")
    lab.wait_status("Finished: Auto")
    with lab.page.expect_download() as download:
        lab.press("↓ Result (.json)")
    result = dk.load_result(download.value.path())
    assert download.value.suggested_filename == "mine_result.json"
    assert (result.case.title, result.case.data.dimensions["L1"].most) == ("<b>Mine</b>", 2.1)
    assert result.values.tolist() == dk.solve(result.case).values.tolist()


def paste_a_table(lab):
    lab.press("Paste…")
    lab.root.locator("textarea").fill("task\tsaloon\testate\nseat\t6\t8\ndoor\t4\t10\n")
    lab.press("Read the table")
    lab.root.locator(".dfel-column", has_text="estate").locator("select").select_option("time")
    lab.until(lambda: lab.traces().get("Front") == [[1, 18], [2, 10]])


def rerun_save_and_reopen(lab, address, folder):
    page, sizes = lab.page, []
    for _ in range(2):
        old = lab.root.element_handle()
        lab.run_cell()
        old.wait_for_element_state("hidden")
        lab.wait_status("Finished")
        lab.until(lambda: "is a still picture" in page.locator(".dfel-still").text_content())
        assert page.locator(".dfel-still").is_hidden()
        lab.click_point(7, 2.0625)  # Jupyter's keys work while the plot has the focus
        with page.expect_response(
            lambda response: response.request.method == "PUT" and "start.ipynb" in response.url
        ):
            page.keyboard.press("Control+s")
        saved = json.loads((folder / "start.ipynb").read_text("utf-8"))
        sizes.append(len(next(iter(saved["metadata"]["widgets"].values()))["state"]))
    assert sizes[0] == sizes[1]
    (folder / "saved.ipynb").write_text(json.dumps(saved))
    page.goto(at(address, "doc/tree/saved.ipynb"))
    page.locator(".dfel-still img:visible").wait_for()
    page.locator(".dfel.jupyter-widgets-disconnected").wait_for(state="attached")
    assert page.locator(".jupyter-widgets-disconnected:visible").count() == 0


def at(address, path):
    return re.sub(r"(:\d+)/.*\?", rf"\1/{path}?", address)


def test_notebook_7_with_updates_from_threads_dropped(page, server):
    address, folder = server
    notebook = json.loads((folder / "start.ipynb").read_text("utf-8"))
    notebook["metadata"].pop("widgets", None)
    notebook["cells"] = [notebook["cells"][1] | {"source": DROPPING, "outputs": []}]
    (folder / "seven.ipynb").write_text(json.dumps(notebook))
    seven = ExplorerPage(page, at(address, "notebooks/seven.ipynb"))
    seven.wait_status("Finished: NSGA-II")
    seven.slide("Trims per dimension", 0.34)
    seven.wait_status("Finished: Auto")
    seven.until(lambda: "Trims per dimension 3" in seven.traces())


def test_dfel_app_serves_the_explorer_behind_a_token_in_any_theme(page, tmp_path):
    (tmp_path / "tasks.csv").write_text("task,time,predecessors\na,4,\nb,9,a\nc,5,b\n")
    with dfel_app(tmp_path, "tasks.csv") as address:
        page.goto(address.partition("?")[0])
        assert "login" in page.url
        page.goto(address)
        app = ExplorerPage(page)
        app.until(lambda: app.traces().get("Front") == [[1, 18], [2, 13], [3, 9]])
        # A dark host whose style sheet does not tell Jupyter's variables so.
        page.add_style_tag(content="body, body :has(.dfel) { background: #111 !important; }")
        ink = app.plot.locator(".xtitle")
        app.until(lambda: ink.evaluate("text => text.style.fill") == "rgb(230, 232, 235)")


def test_the_player_needs_no_kernel(page):
    player = play(Line([60, 50], buffers=[3], mttf_h=1, mttr_h=0.2), names=["<b>Mill", "Wash"])
    page.set_content(player.html)
    page.wait_for_function("document.querySelector('dfel-player').parts.made > 0")
    page.get_by_role("button", name="Pause").click()
    page.get_by_label("Time").fill("0")
    page.get_by_role("button", name="Next failure").click()
    failures = player.record["failures"]
    assert float(page.get_by_label("Time").input_value()) == pytest.approx(failures["t"][0])
    assert player.stations[failures["station"][0]] in page.locator("#news").inner_text()
    page.get_by_label("Time").press("End")
    assert f"· {player.record['made']} made" in page.locator("#clock").inner_text()
    assert page.errors == []
