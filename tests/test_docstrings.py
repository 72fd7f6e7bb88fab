"""Every public name explains itself in help(), with an example that runs."""

import doctest
import importlib
import inspect

import pytest

from dfel_kit.catalog import KINDS

PACKAGES = ["dfel_kit", *(f"dfel_kit.models.{kind}" for kind in KINDS)]
PACKAGES += [f"dfel_kit.{name}" for name in ("course", "reports", "studies", "throughput")]
ELSEWHERE = ["search.gmoea.GMOEA", "search.spea.SPEA", "search.elitist.ResetMutation"]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def public():
    names = [f"{p}.{name}" for p in PACKAGES for name in importlib.import_module(p).__all__]
    for name in [*names, *(f"dfel_kit.{name}" for name in ELSEWHERE)]:
        home, _, last = name.rpartition(".")
        if callable(found := getattr(importlib.import_module(home), last)):
            yield pytest.param(found, id=name)


@pytest.mark.slow
@pytest.mark.parametrize("thing", list(public()))
def test_the_examples_run(thing, tmp_path, monkeypatch):
    """An example makes its own imports, so that it can be pasted."""
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=FLAGS)
    for test in doctest.DocTestFinder().find(thing, thing.__name__, module=False, globs={}):
        runner.run(test)
    assert runner.failures == 0
    assert inspect.getdoc(thing)
