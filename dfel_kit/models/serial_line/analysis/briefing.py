"""What a memo says of the additions to a line."""

from __future__ import annotations

from dfel_kit.buffered_lines.briefing import LineBriefing, purchase
from dfel_kit.core.design import Design
from dfel_kit.models.serial_line.analysis.losses import sized
from dfel_kit.models.serial_line.describe import additions
from dfel_kit.models.serial_line.plan import plan_of
from dfel_kit.plots.briefing import Today, show_output


class SerialBriefing(LineBriefing):
    today_views = ("today", "today_losses")

    def priced(self) -> bool:
        return bool(self.data.priced)

    def headline(self, design: Design) -> str:
        figures, details = self.figures(design), design.details
        added = purchase(details["added_machines"], details["added_places"])
        if not added:
            return f"Keep the line as it is. It makes {show_output(figures)} parts a year."
        gain = details["gain_percent"]
        return (
            f"Add {added}{self.for_price(figures.investment)}. That makes {show_output(figures)} "
            f"parts a year, {gain:.{int(gain < 10)}f}% more than today."
        )

    def today(self, design: Design) -> Today:
        standing = self.case.evaluate(plan_of(self.data.today))
        added = additions(self.data, sized(design)[1] - self.data.today)
        changes = f"Add {added}. All work stays where it is." if added else "Nothing changes."
        return Today(self.figures(standing), self.facts(standing), changes)

    def disturbances(self) -> tuple[bool, bool, bool]:
        line = self.data.line
        return bool(line.failures_per_part.any()), bool(line.cv.any()), bool(line.scrap.any())

    def omissions(self) -> list[str]:
        return [
            *super().omissions(),
            "No work moves between stations, and no output is lost while the additions are built.",
        ]
