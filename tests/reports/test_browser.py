"""A memo of every kind, with names that look like markup, in Chromium with no network."""

import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

import dfel_kit as dk
from dfel_kit.reports import Memo, StudyMemo
from tests.browser import chromium_page, find_chromium
from tests.budgets import SMALLEST, small_budget
from tests.reports.pages import STUDY, page_of
from tests.test_kinds import marked_up

pytestmark = [pytest.mark.skipif(not find_chromium(), reason="needs Chromium"), pytest.mark.slow]

TITLE = "=1+1 </script><b>x</b> $a$ & co"
EMPTY = """() => [...document.querySelectorAll(".memo-figure")].filter(
    figure => !figure.querySelector(".point, .js-line, .js-fill, .hm image, .gl-container canvas")
).length"""
CLIPPED = """() => [...document.querySelectorAll(".memo-figure")].flatMap(figure => {
    const frame = figure.getBoundingClientRect();
    return [...figure.querySelectorAll("svg text")].filter(label => {
        const box = label.getBoundingClientRect();
        return box.width && (box.left < frame.left - 2 || box.right > frame.right + 2
            || box.top < frame.top - 2 || box.bottom > frame.bottom + 2);
    }).map(label => label.textContent);
})"""


@pytest.fixture(scope="module")
def page():
    with chromium_page() as page:
        page.context.set_offline(True)
        page.addresses = []
        page.on("request", lambda request: page.addresses.append(request.url))
        yield page


def check(page, path, content):
    path.write_text(content, "utf-8")
    assert path.stat().st_size < 10e6
    page.errors.clear()
    page.goto(path.as_uri())
    page.wait_for_selector("body[data-drawn]")
    assert page.errors == []
    assert all(address.startswith(("file:", "data:", "blob:")) for address in page.addresses)
    assert page.locator(".memo-figure").count() >= 2
    assert page.evaluate(EMPTY) == 0
    assert page.evaluate(CLIPPED) == []
    assert page.locator("h1").inner_text() == TITLE
    assert page.locator("main b:not(.memo-tile b)").count() == 0
    assert "&lt;" not in page.locator("main").inner_text()


@pytest.mark.parametrize("name", SMALLEST)
def test_a_design_memo(page, tmp_path, name):
    case = marked_up(dk.load(name))
    memo = Memo(case, title=TITLE, **small_budget(case, "auto"))
    check(page, tmp_path / "memo.html", page_of(memo))
    assert "=<b>" in page.locator("main").text_content()
    assert f"This is design {memo.result.designs.index(memo.design)}." in page.inner_text("main")
    players = page.locator("dfel-player")
    assert players.count() == hasattr(case.model, "lines")
    page.emulate_media(media="print")
    assert not any(player.is_visible() for player in players.all())
    page.emulate_media(media="null")
    if shutil.which("pdftotext"):
        page.pdf(path=tmp_path / "memo.pdf", prefer_css_page_size=True, page_ranges="1")
        first = subprocess.check_output(["pdftotext", tmp_path / "memo.pdf", "-"], text=True)
        assert all(
            words in first for words in ("Alternatives", "Risks", "The front is", "Page 1 of")
        )
        assert "How far to trust it" not in first


def test_a_study_memo(page, tmp_path):
    algorithms = {"<b>a</b>": "nsga2", "auto": "auto"}
    parameters = {"population": [4, 8], "generations": [1, 2]}
    with ThreadPoolExecutor(1) as thread:
        runs = dk.study({"<b>x</b>": "fms_small"}, algorithms, parameters, 3, executor=thread)
    check(page, tmp_path / "study.html", page_of(StudyMemo(runs, TITLE), STUDY))
    assert "On <b>x</b>, auto is best, but it used more evaluations." in page.inner_text("main")
    assert "highest with population 8 and generations 2" in page.inner_text("main")
