"""Reading a case: propose a mapping, then apply it. A refusal offers only remedies that work."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Mapping as Dict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dfel_kit.tables import earlier
from dfel_kit.tables.applying.contents import Contents, apply
from dfel_kit.tables.choices import Choices
from dfel_kit.tables.faults import CaseError
from dfel_kit.tables.findings import Finding
from dfel_kit.tables.grids.sheet import Sheet
from dfel_kit.tables.mapping import Mapping
from dfel_kit.tables.proposing.proposal import Kinds, propose

_MAX_TRIALS = 12
_MAX_OFFERS = 4


def read(
    kinds: Kinds, sheets: Sequence[Sheet], choices: Choices, overrides: Dict[str, Any]
) -> Contents[Any]:
    """`overrides` are settings that take the place of the sheets' own."""
    mapping = propose(kinds, sheets, choices)
    try:
        contents = apply(kinds[mapping.kind](), sheets, mapping, overrides)
    except CaseError as error:
        found = None if choices else _as_released(kinds, sheets, mapping, overrides, error)
        contents = found or _refuse(kinds, sheets, choices, overrides, mapping, error)
    findings = [*earlier.remembered(sheets, mapping), *contents.findings]
    return replace(contents, findings=tuple(dict.fromkeys(findings)))


def _as_released(
    kinds: Kinds,
    sheets: Sequence[Sheet],
    mapping: Mapping,
    overrides: Dict[str, Any],
    error: CaseError,
) -> Contents[Any] | None:
    """A case that a release opened still opens as it did then. Today's faults become doubts."""
    for format in earlier.formats_to_try(sheets, mapping):
        literal = [replace(sheet, format=sheet.format or format) for sheet in sheets]
        with contextlib.suppress(CaseError):
            then = propose(kinds, literal, Choices(kind=mapping.kind))
            contents = apply(kinds[mapping.kind](), literal, then, overrides)
            if format > 1 or earlier.fits_format_1(mapping.kind, contents.settings):
                faults = error.faults
                doubts = (
                    Finding(f.place, "", "", "doubt", f.message, f.table or "") for f in faults
                )
                return replace(contents, findings=(*doubts, *contents.findings))
    return None


def _refuse(
    kinds: Kinds,
    sheets: Sequence[Sheet],
    choices: Choices,
    overrides: Dict[str, Any],
    mapping: Mapping,
    error: CaseError,
) -> Contents[Any]:
    """Try the remedies. If none is enough, say what stands in the way of the likeliest."""
    offers, obstacle = [], ""
    groups = [group for group in mapping.remedies if group]
    for remedies in itertools.islice(itertools.product(*groups), _MAX_TRIALS if groups else 0):
        try:
            trial = propose(kinds, sheets, choices.given(remedies))
            apply(kinds[trial.kind](), sheets, trial, overrides)
        except CaseError as further:
            if not obstacle and mapping.faults and further.faults[0].row:
                purpose = " and ".join(each.purpose for each in remedies)
                obstacle = f"If you mean to {purpose}, first mend {further.faults[0]}"
        else:
            offers.append(choices.offer(*remedies))
            if len(offers) == _MAX_OFFERS:
                break
    raise CaseError(error.faults, list(filter(None, [mapping.seems, *(offers or [obstacle])])))
