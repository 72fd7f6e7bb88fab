"""Draws the pictures of the tutorial and of the models' pages, with the kit itself.

Run `python -m docs.model_pictures` in the project's folder. It needs Chromium.
"""

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

import plotly.graph_objects as go

import dfel_kit as dk
from tests.browser import chromium_page

DOCS = Path(__file__).parent
WIDTH = 900


def figures() -> Iterator[tuple[str, go.Figure]]:
    names: dict = {}
    for example in re.findall(r"```python\n(.*?)```", (DOCS / "tutorial.md").read_text(), re.S):
        if "dk.report" not in example:
            exec(example, names)
    yield "tutorial-front", names["result"].plot()
    yield "tutorial-design", names["design"].plot()
    yield "tutorial-lines", names["lines"].plot()
    for page, case in {
        "existing-lines": "bracket",
        "serial-line": "gear_line",
        "transfer-line": "engine_block_a",
        "multi-part-line": "cylinder_heads",
        "modular-line": "modular_family",
        "fms": "fms_small",
    }.items():
        result = dk.solve(case)
        design = result[0] if case in ("bracket", "modular_family") else result.pick(knee=True)
        yield page, design.plot()
        if page == "transfer-line":
            yield "patterns", result.plot(view="patterns")
        if page == "serial-line":
            yield "throughput", design.plot("timeline")
    small = {"population": 50, "generations": 40}
    gmoea, spea = (dk.solve("fms_20x100", name, **small) for name in ("gmoea", "spea"))
    yield "gmoea", gmoea.plot("flow_time", "tool_cost", beside={"SPEA": spea})


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, chromium_page(WIDTH + 16, 900) as page:
        for name, figure in figures():
            file = Path(folder, "figure.html")
            figure.update_layout(width=WIDTH, height=figure.layout.height or 420)
            figure.write_html(file, include_plotlyjs="directory", config={"staticPlot": True})
            page.goto(file.as_uri())
            page.locator(".plot-container .svg-container").screenshot(
                path=DOCS / "pictures" / f"{name}.png"
            )


if __name__ == "__main__":
    main()
