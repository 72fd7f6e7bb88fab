"""What the explorer says about a run and a choice."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from dfel_kit.core.case import Case
from dfel_kit.core.design import Design
from dfel_kit.core.objective import show_number
from dfel_kit.core.result import Result
from dfel_kit.core.wording import count
from dfel_kit.plots.display import escape, tag
from dfel_kit.plots.views import Control
from dfel_kit.search.kind import kind_of
from dfel_kit.search.run import COMPILING, Progress
from dfel_kit.tables.faults import InputError

_ENDINGS = {"finished": "Finished", "stopped": "Stopped", "time_limit": "Out of time"}


def describe_error(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    return f"This is a fault in dfel-kit, not in your data. {type(error).__name__}: {error}"


def progress_text(progress: Progress | None, title: str) -> str:
    if progress is None or progress.message == COMPILING:
        return COMPILING if progress else "Starting…"
    return f"{progress.message} · {title} · {count(len(progress.front), 'design')}"


def ending_text(result: Result) -> str:
    algorithm = kind_of(result.case).algorithms.get(result.algorithm)
    parts = [algorithm.title if algorithm else result.algorithm, count(len(result), "design")]
    work = count(result.evaluations, "evaluation")
    fates = dict.fromkeys(finding.fate for finding in result.case.findings if finding.is_open)
    proof = "".join(f" {tag(each)}" for each in (["proven"] if result.proven else fates))
    text = f"{escape(' · '.join(parts))} · {result.seconds:.1f} s"
    return f'<span title="{work}"><b>{_ENDINGS[result.status]}:</b> {text}{proof}</span>'


def notes_html(result: Result | None) -> str:
    """Folded to one line. How to repeat a warm start is said with the Python."""
    notes = [escape(note) for note in (result.notes if result else ()) if "start_from=" not in note]
    if not notes:
        return ""
    summary = f"<summary>{count(len(notes), 'note')}<span>: {notes[0]}</span></summary>"
    return f"<details>{summary}{''.join(f'<p>{note}</p>' for note in notes)}</details>"


def doubts_text(case: Case[Any]) -> str:
    unsure = [f"{f.fate.capitalize()}: {f.sentence}" for f in case.findings if f.is_open]
    return "\n".join([*unsure, "Until that is settled, no front is called proven."] * bool(unsure))


def what_differed(old: Result, case: Case[Any], algorithm: str, now: Mapping[str, Any]) -> str:
    """An earlier run, by what it had that the present one has not. Empty if nothing differed."""
    parts = [f"{was.label} {_value(was)}" for was, _ in _moved(old.case, case)]
    if not parts and old.case is not case and (names := old.case.differences(case)):
        parts = [f"Before the change of {', '.join(names[:2])}"]
    known = kind_of(case).algorithms.get(old.algorithm)
    if known is None or old.algorithm != algorithm:
        parts.append(known.title if known else old.algorithm)
    else:
        titles = {name: field.title for name, field in known.options.model_fields.items()}
        for name, value in (old.parameters | {"seed": old.seed}).items():
            if value != now.get(name):
                parts.append(f"{titles.get(name) or name.capitalize()} {_plain(value)}")
    return ", ".join(parts[:3]) + ("…" if len(parts) > 3 else "")


def change_text(before: Design, now: Design, kept: Design | None) -> str:
    """What a what-if did to the chosen design. `kept` is the old plan in the new case."""
    moved = [f"{a.label} {_value(a)} → {_value(b)}" for a, b in _moved(before.case, now.case)]
    cause = ", ".join(moved) or "After the change"
    effect = _shifts(before, now) or "the chosen design's objectives stay as they were"
    if before.plan == now.plan:
        plan = "The plan is the same."
    elif kept is None:
        plan = ""
    elif kept.violations:
        plan = f"The old plan now breaks a rule. {kept.violations[0]}"
    else:
        plan = f"The old plan would give {_shifts(before, kept, False) or 'what it gave before'}."
    return f"{cause}: {effect}. {plan}".strip()


def _shifts(before: Design, now: Design, both: bool = True) -> str:
    shifts = []
    for objective in now.case.objectives:
        old, new = before.objectives[objective.name], now.objectives[objective.name]
        if show_number(old) != show_number(new):
            start = f"{show_number(old)} → " if both else ""
            shifts.append(f"{objective.label.lower()} {start}{objective.show(new)}")
    return ", ".join(shifts)


def _moved(old: Case[Any], new: Case[Any]) -> list[tuple[Control, Control]]:
    if old is new:
        return []
    now = {control.name: control for control in kind_of(new).controls(new)}
    pairs = ((was, now.get(was.name)) for was in kind_of(old).controls(old))
    return [(was, its) for was, its in pairs if its and its.value != was.value]


def _value(control: Control) -> str:
    labels = (label for label, value in control.options.items() if value == control.value)
    return next(labels, _plain(control.value))


def _plain(value: object) -> str:
    if value is None or isinstance(value, bool):
        return "on" if value else "off"
    return show_number(value) if isinstance(value, int | float) else str(value)
