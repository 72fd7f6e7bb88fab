"""`python -m benchmarks [NAME ...]` runs benchmarks and rewrites their sections of the results."""

from __future__ import annotations

import importlib
import itertools
import os
import platform
import re
import sys

from benchmarks.harness import ROOT, Figure, SkipError

PAGE = ROOT / "docs" / "results.md"
HEAD = """# Measured results

`python -m benchmarks` writes this page, and `python -m benchmarks NAME` one section of it.
[development.md](development.md) says where the public benchmark files go.

The *hypervolume* of a front is the size of the region that its designs beat. Where one front has a
share of another's, that region ends a tenth of the other front's range beyond its worst values.

A *warm* run starts from the result of the case before a change, and a *cold* run starts from
nothing. They take turns three times, on fresh copies of the changed case, and the quickest of each
counts. The warm run's early front is the one on screen, so any rates in it are estimates.

"""
ORDER = (
    "existing",
    "throughput",
    "serial",
    "transfer",
    "multi",
    "front",
    "evolution",
    "fms",
    "gmoea",
    "modular",
    "salbp",
)


def names() -> list[str]:
    files = (ROOT / "benchmarks").glob("[a-z]*.py")
    found = [path.stem for path in files if "\ndef measure(" in path.read_text("utf-8")]
    first = {name: name.split("_")[0] for name in found}
    return sorted(found, key=lambda n: (ORDER.index(first[n]) if first[n] in ORDER else 99, n))


def section(name: str) -> tuple[str, bool]:
    """A benchmark's Markdown, and whether it met every target."""
    module = importlib.import_module(f"benchmarks.{name}")
    items = []
    for item in module.measure():
        print(item, flush=True)
        items.append(item)
    parts = [f"<!-- {name} -->\n## {module.TITLE}"]
    for are_figures, group in itertools.groupby(items, lambda item: isinstance(item, Figure)):
        if are_figures:
            verdict = {None: "", True: "yes", False: "**no**"}
            rows = (f"| {f.what} | {f.measured} | {f.target} | {verdict[f.met]} |" for f in group)
            parts.append(
                "\n".join(["| figure | measured | target | met |", "|" + " --- |" * 4, *rows])
            )
        else:
            parts += group
    machine = f"{os.cpu_count()} cores, {platform.machine()} {platform.system()}"
    parts.append(
        f"*`python -m benchmarks {name}` on {machine}, Python {platform.python_version()}.*"
    )
    met = all(item.met is None or item.met for item in items if isinstance(item, Figure))
    return "\n\n".join(parts) + "\n\n", met


def store(name: str, text: str) -> None:
    old = PAGE.read_text("utf-8") if PAGE.exists() else ""
    found = re.finditer(r"<!-- (\w+) -->\n.*?(?=<!-- \w+ -->|\Z)", old, re.DOTALL)
    sections = {match[1]: match[0].rstrip() + "\n\n" for match in found} | {name: text}
    page = HEAD + "".join(sections[each] for each in names() if each in sections)
    PAGE.write_text(page.rstrip() + "\n", "utf-8")


def main(wanted: list[str]) -> int:
    if unknown := set(wanted) - set(names()):
        print(f"No benchmark {', '.join(unknown)}. Choose from: {', '.join(names())}.")
        return 2
    missed = []
    for name in wanted or names():
        try:
            text, met = section(name)
        except SkipError as reason:
            print(f"Skipped {name}: {reason}")
            continue
        store(name, text)
        missed += [] if met else [name]
    print(f"Targets missed in: {', '.join(missed)}" if missed else "No target was missed.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
