"""What the user has settled with `sheet=`, `columns=` and `kind=`, and how to write it."""

from __future__ import annotations

import json
import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from dfel_kit.tables.faults import InputError, quoted
from dfel_kit.tables.grids.sheet import slug

IGNORE = "ignore"
LEFT_OUT = " (not read)"  # ends the header of a column that was left out, so that it stays so
Columns = Mapping[str, str | int | Sequence[str] | None]
Pair = tuple[str, str]  # what to read it as, and the user's header or sheet


@dataclass(frozen=True)
class Remedy:
    """One more choice. `role` is a key of `columns`, or else "sheet" or "kind"."""

    role: str
    name: str

    @property
    def purpose(self) -> str:
        name = quoted(self.name)
        own = {
            IGNORE: f"leave out {name}",
            "sheet": f"read the sheet {name}",
            "kind": f"read it as the kind {self.name}",
        }
        return own.get(self.role, f"read {name} as {self.role}")


@dataclass(frozen=True)
class Choices:
    sheet: str | None = None
    pairs: tuple[Pair, ...] = ()
    kind: str | None = None

    @classmethod
    def of(cls, sheet: object, columns: Columns | None, kind: object = None) -> Choices:
        if columns is not None and not isinstance(columns, Mapping):
            example = '{"task": "Step", "time": "Seconds"}'
            raise InputError(f"columns is {quoted(columns)}. Give a dict, such as {example}.")
        pairs = dict.fromkeys(
            (str(role).strip(), "" if name is None else str(name))
            for role, names in (columns or {}).items()
            for name in (names if isinstance(names, list | tuple | set) else [names])
        )
        sheet, kind = (None if each is None else str(each) for each in (sheet, kind))
        return cls(sheet, tuple(pairs), kind)

    def __bool__(self) -> bool:
        return self.sheet is not None or bool(self.pairs)

    @property
    def columns(self) -> dict[str, Any]:
        """The pairs as `load` takes them."""
        names: dict[str, list[str]] = {}
        for role, name in self.pairs:
            names.setdefault(role, []).append(name)
        return {role: each if len(each) > 1 else each[0] or None for role, each in names.items()}

    def about(self, *names: str) -> list[Pair]:
        """The pairs that speak of one of these names."""
        keys = {slug(name) or name for name in names}
        return [pair for pair in self.pairs if pair[1] and (slug(pair[1]) or pair[1]) in keys]

    def given(self, remedies: Iterable[Remedy]) -> Choices:
        choices = self
        for each in remedies:
            if each.role in ("sheet", "kind"):
                choices = replace(choices, **{each.role: each.name})  # type: ignore[arg-type]
            else:
                kept = (pair for pair in choices.pairs if pair not in choices.about(each.name))
                choices = replace(choices, pairs=(*kept, (each.role, each.name)))
        return choices

    def offer(self, *remedies: Remedy) -> str:
        """A sentence with the code to paste. It repeats earlier columns, which it replaces."""
        new, python, flags = self.given(remedies), [], []
        if new.kind != self.kind:
            python.append(f'kind="{new.kind}"')
            flags.append(f"--set kind={new.kind}")
        if new.sheet != self.sheet:
            python.append(f"sheet={json.dumps(new.sheet, ensure_ascii=False)}")
            flags.append(f"--sheet {shlex.quote(str(new.sheet))}")
        if new.pairs != self.pairs:
            python.append(f"columns={json.dumps(new.columns, ensure_ascii=False)}")
            flags += [f"--column {shlex.quote(f'{role}={name}')}" for role, name in new.pairs]
        purpose = " and ".join(each.purpose for each in remedies)
        return f"To {purpose}, give {', '.join(python)} or {' '.join(flags)}."

    def offers(self, name: str, *roles: str) -> str:
        """A sentence for each role that a column or sheet could have."""
        return " ".join(self.offer(Remedy(role, name)) for role in roles)
