"""The registry of kinds, and the cases and notebooks that come with the kit."""

from __future__ import annotations

import functools
import importlib
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from dfel_kit.search.kind import Kind
    from dfel_kit.tables.proposing.proposal import Kinds

# One line a kind. Each is a folder of dfel_kit.models whose __init__ has MODEL.
KINDS = (
    "existing_lines",
    "serial_line",
    "transfer_line",
    "multi_part_line",
    "modular_line",
    "fms",
)  # fmt: skip
PLAIN_KIND = "modular_line"  # that of a table of tasks, unless another is asked for


@functools.cache
def model_of(kind: str) -> Kind[Any]:
    return importlib.import_module(f"dfel_kit.models.{kind}").MODEL


def kinds() -> Kinds:
    """Each kind for the reader, that of a table of tasks first. A model is imported on use."""
    return {kind: functools.partial(model_of, kind) for kind in (PLAIN_KIND, *KINDS)}


def bundled(folder: str) -> Path:
    """`data` or `notebooks`: inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parent
    installed = package / "_bundled" / folder
    return installed if installed.is_dir() else package.parent / folder


def case_names() -> list[str]:
    return sorted(path.parent.name for path in bundled("data").glob("*/settings.csv"))


def cases() -> pd.DataFrame:
    """The bundled cases: name, kind, title, the status of their data, and source.

    Returns
    -------
    DataFrame
        A row for each case. `load` takes its name.

    Examples
    --------
    >>> import dfel_kit as dk
    >>> dk.cases().set_index("name").loc["bracket", "kind"]
    'existing_lines'
    """
    import pandas as pd

    rows = []
    for name in case_names():
        folder = bundled("data") / name
        settings = pd.read_csv(folder / "settings.csv", dtype=str, index_col=0)["value"].dropna()
        if settings["kind"] in KINDS:
            data = ", ".join(pd.read_csv(folder / "provenance.csv")["status"].unique())
            rows.append(
                (name, settings["kind"], settings["title"], data, settings.get("source", ""))
            )
    rows.sort(key=lambda row: KINDS.index(row[1]))
    return pd.DataFrame(rows, columns=["name", "kind", "title", "data", "source"])
