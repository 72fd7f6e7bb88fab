"""What the benchmarks share."""

from __future__ import annotations

import functools
import io
import json
import os
import subprocess
import sys
import tarfile
import textwrap
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "26142bf"
# Other people's benchmark files, which the project does not ship. See docs/development.md.
PUBLIC = ROOT.parent / "shared" / "benchmarks"

# On Linux ru_maxrss is inherited from the parent, so it would show the runner's own peak.
_REPORT = """
import json as _json, resource as _resource, sys as _sys
_peak = _resource.getrusage(_resource.RUSAGE_SELF).ru_maxrss / 1e6
if _sys.platform == "linux":
    _peak = int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1e3
print(_json.dumps([value, _peak], default=float))
"""


@dataclass(frozen=True)
class Figure:
    """One row of a results table. `met` is None where there is no target."""

    what: str
    measured: str
    target: str = ""
    met: bool | None = None


class SkipError(Exception):
    """The benchmark cannot run here, so its section stays as it is."""


@functools.cache
def _release(release: str) -> Path:
    """A release, unpacked from this checkout's history. It keeps its compiled kernels."""
    folder = ROOT / "build" / f"release-{release}"
    if not folder.exists():
        packed = subprocess.run(["git", "archive", release], cwd=ROOT, capture_output=True)
        if packed.returncode:
            raise SkipError(f"this copy lacks commit {release}, which it is compared with")
        with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
            archive.extractall(folder, filter="data")
    return folder


def isolated(code: str, released: bool = False, release: str = RELEASE) -> tuple[Any, float]:
    """Run `code` in a fresh process, on this checkout or on a release.

    Returns its variable `value`, and its peak memory in MB.
    """
    home = _release(release) if released else ROOT
    command = [sys.executable, "-c", textwrap.dedent(code) + _REPORT]
    env = os.environ | {"PYTHONPATH": str(home)}
    output = subprocess.check_output(command, cwd=home, env=env, text=True)
    value, peak = json.loads(output.splitlines()[-1])
    return value, peak
