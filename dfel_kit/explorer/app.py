"""The explorer as a notebook sees it."""

from __future__ import annotations

import importlib
from typing import Any
from weakref import WeakKeyDictionary

import ipywidgets as w
from IPython import get_ipython
from IPython.display import display

from dfel_kit import catalog, loading
from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.core.result import Result
from dfel_kit.explorer.actions import Actions
from dfel_kit.explorer.case_picker import Opened
from dfel_kit.explorer.parts import dispose
from dfel_kit.explorer.script import Origin
from dfel_kit.explorer.source import Source
from dfel_kit.search.kind import kind_of
from dfel_kit.solving import start, with_criteria
from dfel_kit.tables.choices import Choices, Columns
from dfel_kit.tables.faults import InputError

_MADE: WeakKeyDictionary[Explorer, tuple[str, str]] = WeakKeyDictionary()  # by cell and execution


def explore(
    case: loading.Source | Result = "bracket",
    algorithm: Any = None,
    *,
    sheet: str | None = None,
    columns: Columns | None = None,
    kind: str | None = None,
    encoding: str | None = None,
    confirm: bool = False,
    **parameters: Any,
) -> Explorer:
    """The explorer: a front, its sliders and the chosen design. Make it a cell's last line.

    Parameters
    ----------
    case : str, path, DataFrame, dict, Case or Result
        Anything that `load` takes, or a result to look at. If a plain table cannot be read, the
        explorer shows why, with a dropdown for each column.
    algorithm : str or pymoo algorithm, optional
        The algorithm that Run uses.
    sheet, columns, kind, encoding, confirm : optional
        How to read your table, as for `load`.
    **parameters
        Further arguments of `solve`, such as `population`, which set the sliders, and your own
        `objectives` and `constraints`.

    Returns
    -------
    Explorer

    Examples
    --------
    >>> import dfel_kit as dk
    >>> import pandas as pd
    >>> frame = pd.DataFrame({"Step": ["cut", "drill"], "Seconds": [4, 9], "After": [None, "cut"]})
    >>> explorer = dk.explore(frame)
    >>> explorer.run().values.tolist()
    [[1.0, 13.0], [2.0, 9.0]]
    >>> explorer.close()
    """
    choices = Choices.of(sheet, columns, kind)
    given = case.case if isinstance(case, Result) else case
    reading = Source(given, choices, encoding, confirm).read()
    if reading.error and not reading.plain:
        raise reading.error
    # A table that was refused has no case yet, so the hidden panels are built on another.
    loaded = reading.case or _bundled(
        catalog.cases().query("kind == @reading.kind")["name"].iloc[0]
    )
    criteria = [parameters.pop(name, None) for name in ("objectives", "constraints")]
    origin, loaded = reading.origin or _bundled_origin(loaded), with_criteria(loaded, *criteria)
    if isinstance(case, Result) and loaded is not case.case and any(criteria):
        raise InputError("A result keeps its objectives. To add some, explore its case.")
    if algorithm is None and "preset" not in parameters:
        algorithm = kind_of(loaded).first_algorithm
    first = start(loaded, algorithm, **parameters)  # a mistake is raised here, in the user's cell
    importlib.import_module("dfel_kit.search.evolution")  # now, and not when a slider is released
    result = case if isinstance(case, Result) else None
    actions = Actions(Opened(loaded, origin, reading, result))
    actions.screen.search.adopt(first._algorithm, first.arguments()[1])
    actions.screen.search.more.value = algorithm not in ("nsga2", kind_of(loaded).first_algorithm)
    if reading.error:
        actions.refuse(reading)
    return Explorer(actions)


class Explorer(w.VBox):
    """The widget that `explore` makes. Its properties follow what you do on the screen.

    Examples
    --------
    >>> import dfel_kit as dk
    >>> explorer = dk.explore("bracket", "exact")
    >>> len(explorer.run())
    5
    >>> explorer.selected is explorer.result.pick()
    True
    >>> explorer.close()
    """

    def __init__(self, actions: Actions) -> None:
        self._actions = actions
        super().__init__(actions.screen.blocks)
        self.add_class("dfel")
        _replace_earlier(self)

    @property
    def case(self) -> Case[Any]:
        """The case as the what-if sliders have it."""
        self._check()
        return self._actions.state.case

    @property
    def result(self) -> Result | None:
        """The result of the last run that ended."""
        self._actions.refresh()
        return self._actions.searches.result

    @property
    def selected(self) -> Design | None:
        """The design that was clicked, or else the one that the weights prefer."""
        self._actions.refresh()
        return self._actions.state.selected

    def run(self) -> Result | None:
        """Press Run, and wait for the end. An interrupt presses Stop.

        Returns
        -------
        Result or None
            As `result`.

        Examples
        --------
        >>> import dfel_kit as dk
        >>> dk.explore("bracket", population=20, generations=5).run().generations
        5
        """
        self._check()
        self._actions.run()
        try:
            self._wait()
        except KeyboardInterrupt:
            self._actions.stop()
            self._wait()
        return self.result

    def close(self) -> None:
        """Stop any run and free the widgets.

        Examples
        --------
        >>> import dfel_kit as dk
        >>> dk.explore().close()
        """
        if actions := getattr(self, "_actions", None):
            actions.attempt(actions.searches.cancel)
        dispose(self)

    def _wait(self) -> None:
        while (job := self._actions.searches.job) and self._actions.searches.running:
            job.thread.join(0.25)  # in slices, so that an interrupt gets through on Windows too
            self._actions.refresh()

    def _ipython_display_(self) -> None:
        bundle = self._repr_mimebundle_()
        display(bundle | {"text/plain": "<Explorer>"}, raw=True)
        self._actions.screen.still.show()

    def _check(self) -> None:
        if self._actions.refusal:
            raise self._actions.refusal


def _replace_earlier(explorer: Explorer) -> None:
    """Close what the same cell made when it last ran, or each run would add to the saved file."""
    request = getattr(get_ipython(), "parent_header", None) or {}
    if cell := request.get("metadata", {}).get("cellId"):
        execution = request["header"]["msg_id"]
        for earlier, made in list(_MADE.items()):
            if made[0] == cell and made[1] != execution:
                del _MADE[earlier]
                earlier.close()
        _MADE[explorer] = cell, execution


def _bundled(name: str) -> Case[Any]:
    return loading.load(catalog.bundled("data") / name)


def _bundled_origin(case: Case[Any]) -> Origin | None:
    if case.name not in catalog.case_names():
        return None
    bundled = _bundled(case.name)
    return Origin(case.name, case if case == bundled else bundled)
