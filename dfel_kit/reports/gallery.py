"""A kind's pictures in a memo. Each is shown once, by the first section that asks for it."""

from __future__ import annotations

from collections.abc import Sequence

from dfel_kit.core.design import Design
from dfel_kit.core.result import Result
from dfel_kit.plots import display
from dfel_kit.plots.briefing import Briefing
from dfel_kit.plots.views import Picture, View, draw
from dfel_kit.reports import blocks
from dfel_kit.reports.blocks import Part, paragraph
from dfel_kit.search.kind import kind_of
from dfel_kit.tables.faults import InputError

_MAX_FIRST_HEIGHT = 400


class Gallery:
    """`wanted` names the views to show. With None, those that tell something are shown."""

    def __init__(
        self,
        result: Result,
        design: Design | None,
        briefing: Briefing,
        wanted: tuple[str, ...] | None,
    ) -> None:
        self._result, self._briefing, self._wanted = result, briefing, wanted
        self._subjects = {"design": design, "result": result, "case": result.case}
        idle = briefing.idle_views()
        self._views = [
            view
            for view in kind_of(result.case).all_views(result.case)
            if (not (view.supposes or view.name in idle) if wanted is None else view.name in wanted)
        ]
        self._sections: dict[str, str] = {}  # by view
        self._drawn: dict[str, str] = {}  # the first view with each figure

    def first(self) -> list[Part]:
        """The design's main picture, for the first page."""
        for view in [view for view in self._views if view.of == "design"][:1]:
            picture = self._draw(view)
            if picture.figure:
                self._sections[view.name] = "first page"
                height = min(picture.figure.layout.height or 360, _MAX_FIRST_HEIGHT)
                figure = picture.figure.update_layout(height=height)
                return [figure, paragraph(picture.text, look="caption")]
        return []

    def of(self, section: str, subject: str) -> list[Part]:
        """The views of "design", "result" or "case". A front of one design makes no picture."""
        if subject == "result" and len(self._result) == 1 and self._wanted is None:
            return []
        return self._parts(section, [view for view in self._views if view.of == subject])

    def named(self, section: str, names: Sequence[str], *, open_tables: bool = False) -> list[Part]:
        views = [view for name in names for view in self._views if view.name == name]
        return self._parts(section, views, open_tables)

    def _parts(self, section: str, views: list[View], open_tables: bool = False) -> list[Part]:
        parts: list[Part] = []
        for view in views:
            if self._sections.setdefault(view.name, section) != section:
                continue
            picture = self._draw(view)
            figure = picture.figure
            if figure and self._wanted is None and self._drawn[figure.to_json()] != view.name:
                figure = None  # another view has drawn it, but the words are this one's own
            table = "" if picture.table is None else display.table_html(picture.table)
            if table and picture.figure and not open_tables:
                table = blocks.folded("As a table", table)
            if figure or picture.text or table:
                top = blocks.subheading(view.title) + paragraph(picture.text)
                player = picture.player and f"<div class='memo-screen'>{picture.player.html}</div>"
                parts += [top + (player or ""), figure, table]
        return parts

    def _draw(self, view: View) -> Picture:
        try:
            picture = draw(view, self._subjects[view.of], {})
        except InputError as error:  # this view does not suit the case, but others may
            return Picture(text=str(error))
        picture = self._briefing.amended(self._result, view.name, picture)
        if picture.figure:
            self._drawn.setdefault(picture.figure.to_json(), view.name)
        return picture
