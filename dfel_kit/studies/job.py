"""One run of a study: what a worker does with it, and what is read back from its file."""

from __future__ import annotations

import contextlib
import hashlib
import inspect
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from dfel_kit.catalog import model_of
from dfel_kit.core.case import Case
from dfel_kit.core.criteria import Criteria
from dfel_kit.core.objective import Floats, Objective, signs
from dfel_kit.core.saving import result_bytes
from dfel_kit.solving import start
from dfel_kit.tables.faults import InputError, quoted
from dfel_kit.version import VERSION


@dataclass(frozen=True)
class Job:
    case: Case[Any]
    algorithm: Any  # a name, or an object of pymoo's
    arguments: dict[str, Any]  # of `start`, with every default filled in
    version: str = VERSION

    def filename(self, case_digest: str) -> str:
        """Made of all that decides the result, so a changed case never resumes an old run."""
        facts = (case_digest, self.algorithm, self.arguments, self.version)
        name = self.algorithm if isinstance(self.algorithm, str) else type(self.algorithm).__name__
        return f"{name}-seed{self.arguments['seed']}-{digest(facts)}.json"


def digest(value: object) -> str:
    text = json.dumps(value, sort_keys=True, default=_described)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _described(value: Any) -> str:
    """A function or an algorithm, by all that a worker would get of it, and by its source."""
    import cloudpickle

    try:
        packed = cloudpickle.dumps(value).hex()
    except Exception as error:  # whatever the object's own pickling raises
        remedy = "Use a formula, or a function that needs only its design and plain values."
        raise InputError(f"{quoted(value)} cannot be sent to a worker: {error}. {remedy}") from None
    with contextlib.suppress(OSError, TypeError):
        return packed + inspect.getsource(value)
    return packed


def perform(job: Job) -> bytes:
    """The saved form of the job's result. A worker returns it, so it needs no shared disk."""
    if job.version != VERSION:
        raise RuntimeError(f"The worker has dfel-kit {VERSION}. Install {job.version} there.")
    result = start(job.case, job.algorithm, **job.arguments).advance()
    if result.status == "stopped":
        raise RuntimeError("The run was interrupted.")
    return result_bytes(result, ".json")


@dataclass(frozen=True)
class Outcome:
    objectives: tuple[Objective, ...]
    points: Floats  # less is better in each column
    facts: dict[str, Any]


def read_outcome(path: Path) -> Outcome | None:
    """None if the file is missing or damaged. Far quicker than `load_result`, as it skips plans."""
    try:
        stored = json.loads(path.read_bytes())
        objectives = model_of(dict(stored["case"]["tables"]["settings"]["rows"])["kind"]).objectives
        objectives += Criteria(stored.get("objectives", {})).declared
        rows = [[design["objectives"][o.name] for o in objectives] for design in stored["designs"]]
        points = np.array(rows, dtype=float).reshape(-1, len(objectives)) * signs(objectives)
        facts = {name: stored[name] for name in ("evaluations", "seconds", "proven", "status")}
    except (OSError, ValueError, KeyError, TypeError, ImportError):
        return None
    return Outcome(objectives, points, facts)
