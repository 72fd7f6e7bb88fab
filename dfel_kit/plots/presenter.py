"""What a kind of case shows."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from dfel_kit.core.case import Case
from dfel_kit.core.model import Model
from dfel_kit.core.result import Result
from dfel_kit.plots.briefing import Briefing
from dfel_kit.plots.patterns import PATTERNS
from dfel_kit.plots.views import Control, Guide, View, controls_of
from dfel_kit.tables.case_schema import Data


class Presenter(Model[Data]):
    briefing: ClassVar[type[Briefing]] = Briefing  # what a memo says of this kind

    @abstractmethod
    def views(self, case: Case[Data]) -> Sequence[View]:
        """The pictures. The first view of a design is what `design.plot()` draws."""

    def all_views(self, case: Case[Data]) -> Sequence[View]:
        """The kind's pictures, and those that every kind has."""
        return (*self.views(case), PATTERNS)

    def controls(self, case: Case[Data]) -> Sequence[Control]:
        """The what-if sliders."""
        return controls_of(case.settings)

    def adjust(self, case: Case[Data], values: Mapping[str, Any]) -> Case[Data]:
        """The case with the controls in `values`, those that the user moved, applied."""
        return case.replace(**values)

    def guides(self, case: Case[Data]) -> Sequence[Guide]:
        """Bounds and bands to draw beside the front."""
        return ()

    def marks(self, result: Result) -> Mapping[str, Sequence[int]]:
        """Designs to mark on the front, by label and position."""
        return {}


def presenter_of(case: Case[Data]) -> Presenter[Data]:
    assert isinstance(case.model, Presenter)
    return case.model
