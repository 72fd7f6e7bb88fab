"""Design machining lines: a case goes in, a front of designs comes out, and a person picks one.

The names in `__all__`, and those that the manual lists, are the public interface.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from dfel_kit.version import VERSION

if TYPE_CHECKING:
    from dfel_kit.catalog import cases
    from dfel_kit.core.case import Case
    from dfel_kit.core.design import Design
    from dfel_kit.core.result import Result
    from dfel_kit.explorer import Explorer, explore
    from dfel_kit.loading import load, load_result
    from dfel_kit.reports import report
    from dfel_kit.research import pymoo_problem
    from dfel_kit.search.run import Progress, Run
    from dfel_kit.solving import solve, start
    from dfel_kit.studies import study
    from dfel_kit.tables.faults import CaseError, InputError

__version__ = VERSION
__all__ = [
    "Case",
    "CaseError",
    "Design",
    "Explorer",
    "InputError",
    "Progress",
    "Result",
    "Run",
    "cases",
    "explore",
    "load",
    "load_result",
    "pymoo_problem",
    "report",
    "solve",
    "start",
    "study",
]

# Imported on first use, so that `import dfel_kit` is instant.
_HOMES = {
    "Case": "core.case",
    "CaseError": "tables.faults",
    "Design": "core.design",
    "Explorer": "explorer",
    "InputError": "tables.faults",
    "Progress": "search.run",
    "Result": "core.result",
    "Run": "search.run",
    "cases": "catalog",
    "explore": "explorer",
    "load": "loading",
    "load_result": "loading",
    "pymoo_problem": "research",
    "report": "reports",
    "solve": "solving",
    "start": "solving",
    "study": "studies",
}
_PACKAGES = ("course", "models", "reports", "studies", "throughput")


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(importlib.import_module(f"dfel_kit.{_HOMES[name]}"), name)
    if name in _PACKAGES:
        return importlib.import_module(f"dfel_kit.{name}")
    raise AttributeError(f"module 'dfel_kit' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_PACKAGES]
