"""A strip for each choice that changes along a front."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dfel_kit.core.objective import show_number
from dfel_kit.core.patterns import ABSENT, Pattern, patterns_of, shown
from dfel_kit.core.wording import count, listing
from dfel_kit.plots import style
from dfel_kit.plots.views import Picture, View

if TYPE_CHECKING:
    from dfel_kit.core.result import Result

_MAX_STRIPS, _MAX_SHARED = 16, 8
_STRIP_HEIGHT = 22
_LABELLED = 1 / 40  # of a strip's length, for a stretch to have its value written on it


def draw(result: Result) -> Picture:
    found = patterns_of(result.designs)
    shared = [each for each in found if len(each.runs) == 1]
    changing = [each for each in found if len(each.runs) > 1]
    if not changing:
        return Picture(text="A front needs two designs for a choice to change along it.")
    strips = sorted(changing, key=lambda p: (not p.main, 0 if p.main else len(p.runs)))[
        :_MAX_STRIPS
    ]
    axis, size = result.case.objectives[0], len(result)
    ticks = sorted({round(step * (size - 1) / 6) for step in range(7)})
    figure = style.figure(
        height=70 + _STRIP_HEIGHT * max(len(strips), 5),
        barmode="overlay",
        bargap=0.12,
        showlegend=False,
        xaxis={
            "title": style.text(f"{axis.title}, with the designs evenly spaced"),
            "tickvals": ticks,
            "ticktext": [show_number(result.values[at, 0]) for at in ticks],
            "range": [-0.5, size - 0.5],
            "showgrid": False,
        },
        yaxis={"autorange": "reversed", "type": "category", "showgrid": False, "automargin": True},
    )
    names = sorted({v for each in strips for v in each.values if isinstance(v, str)}, key=_natural)
    figure.add_traces([_strip(each, size, names) for each in strips])
    return Picture(figure, _summary(shared, len(changing), len(strips), size))


def _summary(shared: list[Pattern], changing: int, drawn: int, size: int) -> str:
    named = [f"{p.choice}: {shown(p.values[0])}" for p in shared if p.main][:_MAX_SHARED]
    rest = len(shared) - len(named)
    named += [count(rest, "further choice" if named else "choice")] * bool(rest)
    same = (
        f"All {size} designs share {listing(named)}." if named else "The designs share no choice."
    )
    cut = f" These are {drawn} of the {changing} that change." * (drawn < changing)
    return f"{same}{cut} A darker blue is a greater amount."


def _natural(name: str) -> tuple[int, str]:
    return len(name), name


def _strip(pattern: Pattern, size: int, names: list[str]) -> dict[str, Any]:
    starts, values = zip(*pattern.runs, strict=True)
    lengths = [end - start for start, end in zip(starts, [*starts[1:], size], strict=True)]
    texts = [style.text(shown(value)) for value in values]
    return {
        "type": "bar",
        "orientation": "h",
        "y": [style.text(pattern.choice)] * len(starts),
        "base": [start - 0.5 for start in starts],
        "x": lengths,
        "text": [
            t * (n >= _LABELLED * size * max(len(t) / 2, 1))
            for t, n in zip(texts, lengths, strict=True)
        ],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"size": 11},
        "hovertext": [f"{t}, from design {at}" for t, at in zip(texts, starts, strict=True)],
        "hoverinfo": "y+text",
        "marker": {
            "color": [_colour(pattern, value, names) for value in values],
            "line": {"width": 0},
        },
    }


def _colour(pattern: Pattern, value: Any, names: list[str]) -> str:
    """A name has one colour in all strips, and never the blue of the amounts."""
    if value in (ABSENT, "not used"):
        return "rgba(128,128,128,.12)"
    if isinstance(value, str):
        return style.faded(style.colour(1 + names.index(value) % (len(style.PALETTE) - 1)), 0.55)
    low, high = min(pattern.amounts), max(pattern.amounts)
    return style.faded(style.BLUE, round(0.12 + 0.58 * (value - low) / (high - low or 1), 2))


PATTERNS = View("patterns", "Patterns", draw, of="result")
