"""Benchmark files that load as FMS cases. All hold only numbers, so shape tells them apart."""

from __future__ import annotations

import re
from itertools import pairwise

from dfel_kit.models.fms.formats.gap import Tables, read_gap, split_instances
from dfel_kit.models.fms.formats.job_shop import Line, read_job_shop
from dfel_kit.tables.faults import CaseError, refusal
from dfel_kit.tables.grids.files import suffix
from dfel_kit.tables.grids.text import plain_text


def read_file(filename: str, content: bytes, options: dict[str, object]) -> Tables | None:
    """The tables of a flexible job shop or generalized assignment file; None for any other."""
    text = re.sub(r"(?m)^[ \t]*#.*", "", "\n".join(plain_text(content).splitlines()))
    named = suffix(filename).startswith(".fjs")
    # The third number of a job shop's first line is a mean, and may have a decimal comma.
    if not named and not re.fullmatch(r"\s*+(\d++[ \t]++\d++[ \t]++\d++,)?[\d\s.]++", text, re.A):
        return None
    lines = [
        Line(n, words) for n, line in enumerate(text.split("\n"), 1) if (words := line.split())
    ]
    if named:
        return read_job_shop(filename, lines)
    count = sum(len(line.words) for line in lines)
    if count < 5:
        return None
    # A job a line is the stronger sign. Only the count of its numbers marks an assignment problem.
    as_job_shop = None
    try:
        job_shop = read_job_shop(filename, lines)
        if len(lines) == int(lines[0].words[0]) + 1:
            return job_shop
    except CaseError as error:
        job_shop, as_job_shop = None, error.faults[0]
    if _has_numbered_rows(lines):
        return None
    if instances := split_instances(text):
        return read_gap(filename, instances, options.pop("instance", None))
    if as_job_shop is None or (len(lines) > 1 and len({len(line.words) for line in lines}) == 1):
        return job_shop
    raise refusal(
        filename,
        f"holds {count:,} numbers, which make no whole problem. Is it cut short? A generalized "
        "assignment problem needs m and n, m x n costs, m x n resources and m capacities. "
        f"Read as a flexible job shop, it has this fault: {as_job_shop}",
    )


def _has_numbered_rows(lines: list[Line]) -> bool:
    """A plain table of tasks with no header: its rows begin 1, 2, 3 or 10, 20, 30."""
    if len(lines) < 3 or not all(len(words) > 1 and words[0].isdigit() for _, words in lines):
        return False
    gaps = {float(below.words[0]) - float(above.words[0]) for above, below in pairwise(lines)}
    return len(gaps) == 1 and gaps.pop() > 0
