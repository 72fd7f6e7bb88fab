"""What the designs of a front add, from the cheapest to the dearest."""

from __future__ import annotations

import numpy as np

from dfel_kit.core.objective import show_number
from dfel_kit.core.result import Result
from dfel_kit.models.serial_line import describe
from dfel_kit.models.serial_line.analysis.losses import sized
from dfel_kit.models.serial_line.plots.line import station_ticks
from dfel_kit.plots import style
from dfel_kit.plots.views import Picture

_TICKS = 10


def additions(result: Result) -> Picture:
    import pandas as pd

    if not result.designs:
        return Picture(text="There is no design.")
    data, count = result.case.data, len(result.case.data.names)
    added = np.array([sized(design)[1] - data.today for design in result.designs])
    costs, rates = result.values.T[:2]
    ticks = list(range(0, len(costs), 1 + (len(costs) - 1) // _TICKS))
    figure = style.figure(
        int(np.clip(110 + 34 * count, 220, 640)),
        xaxis={
            "title": {"text": f"{style.text(result.case.objectives[0].title)}, design by design"},
            "tickvals": ticks,
            "ticktext": [show_number(costs[at]) for at in ticks],
            "showgrid": False,
        },
        yaxis=station_ticks(data) | {"range": [count - 0.5, -0.5]},
    )
    # A station's row holds its machines, and the gap below it holds its buffer.
    for thing, part, colour, shift in (
        ("Machines", added[:, :count], style.BLUE, 0),
        ("Places", added[:, count:], style.GREEN, 1),
    ):
        if not part.any():
            continue
        rows = np.zeros((2 * count - 1, len(costs)))
        rows[shift::2] = part.T
        figure.add_heatmap(
            z=np.where(rows > 0, rows, np.nan), y0=0, dy=0.5, zmin=0, zmax=part.max(), ygap=1,
            colorscale=[[0, style.faded(colour, 0.12)], [1, colour]], hoverongaps=False,
            showscale=False,
            hovertemplate=f"{thing} added: %{{z}}<extra></extra>",
        )  # fmt: skip
    table = pd.DataFrame({
        "cost": costs,
        "rate": rates.round(3),
        "gain_on_the_last": np.diff(rates, prepend=rates[0]).round(3),
        "adds": [describe.additions(data, each) or "nothing" for each in added],
    })  # fmt: skip
    text = "Each column is a design. Blue is machines at a station, and green is places after it."
    text += " Darker is more."
    return Picture(figure, text, table)
