"""The Python that repeats a run."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from dfel_kit.core.case import Case
from dfel_kit.core.result import Result

_MAX_ROWS = 40


@dataclass(frozen=True)
class Origin:
    """What `load` takes to give `case`. A source of None stands for the user's DataFrame."""

    source: str | None
    case: Case[Any]
    keywords: Mapping[str, Any] = field(default_factory=dict)


def script(result: Result, origin: Origin | None, choice: Mapping[str, Any] | int) -> str:
    """`choice` holds the keywords of `pick`, or is the number of a design."""
    parameters = {name: value for name, value in result.parameters.items() if value is not None}
    comment = []
    if "generations" in parameters and result.generations:
        parameters["generations"] = result.generations  # it may have been stopped or continued
    if result.status != "finished":
        comment = ["# The run was cut short, so this one may go further."]
    arguments = _arguments({"algorithm": result.algorithm, "seed": result.seed, **parameters})
    if result.algorithm not in result.case.algorithms:
        comment.append(f"# algorithm is your own {result.algorithm}, from pymoo.")
        arguments[0] = "algorithm=algorithm"
    for what, given in result.case.criteria.plain().items():
        comment += [f"# {name} is your own function." for name, text in given.items() if not text]
        parts = (f"{_literal(n)}: {_literal(text) if text else n}" for n, text in given.items())
        arguments += [f"{what}={{{', '.join(parts)}}}"] * bool(given)
    if result.start_from is not None:
        saved = _literal(f"{result.case.name}_result.json")
        comment += [
            "# The run began from an earlier front, so a fresh one may find other designs.",
            '# To repeat it exactly, download "Result (.json)" and give solve also',
            f"# start_from=dk.load_result({saved}).start_from",
        ]
    lines = ["import dfel_kit as dk", "", *_case(result.case, origin), *comment]
    lines += [_call("result = dk.solve", ["case", *arguments])]
    if isinstance(choice, int):
        lines.append(f"design = result[{choice}]")
    elif result.designs:
        picked = _arguments({name: value for name, value in choice.items() if value})
        lines.append(_call("design = result.pick", picked))
    return "\n".join([*lines, "result.plot()"])


def _case(case: Case[Any], origin: Origin | None) -> list[str]:
    if origin and origin.case.kind == case.kind:
        names, grids = case.differences(origin.case), case.grids()
        if all(len(case.typed[name]) <= _MAX_ROWS for name in names if name in case.typed):
            changes = {
                name: getattr(case.settings, name) for name in names if name not in case.typed
            }
            for name in (name for name in names if name in case.typed):
                headers, cells = grids.get(name, ([], []))
                changes[name] = [dict(zip(headers, row, strict=True)) for row in cells] or None
            replace = [_call("case = case.replace", _arguments(changes))] if changes else []
            return [*_loading(origin), *replace]
    return [
        '# Download "Case (.xlsx)" into the folder of this notebook first.',
        f"case = dk.load({_literal(f'{case.name}.xlsx')})",
    ]


def _loading(origin: Origin) -> list[str]:
    if origin.source is None:
        before, source = ["# frame is the DataFrame that you gave to explore."], "frame"
    elif "\n" in origin.source.strip():
        rows = (f"    {_literal(line)}" for line in origin.source.splitlines(keepends=True))
        before, source = ["table = (", *rows, ")"], "table"
    else:
        before, source = [], _literal(origin.source)
    return [*before, _call("case = dk.load", [source, *_arguments(origin.keywords)])]


def _literal(value: Any) -> str:
    if isinstance(value, list):
        return "[\n" + "".join(f"        {item!r},\n" for item in value) + "    ]"
    if isinstance(value, dict):
        parts = (repr(v) if isinstance(v, list) else _literal(v) for v in value.values())
        return f"{{{', '.join(map('{}: {}'.format, map(_literal, value), parts))}}}"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)


def _arguments(values: Mapping[str, Any]) -> list[str]:
    return [f"{name}={_literal(value)}" for name, value in values.items()]


def _call(start: str, arguments: list[str]) -> str:
    line = f"{start}({', '.join(arguments)})"
    if len(line) <= 88 and "\n" not in line:
        return line
    return f"{start}(\n" + "".join(f"    {argument},\n" for argument in arguments) + ")"
