"""Setting out the notebooks, and opening JupyterLab on them."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from dfel_kit import precompiling
from dfel_kit.catalog import bundled
from dfel_kit.tables.writing.writer import write_files

START = "start.ipynb"
_HELD_BACK = ("solutions", ".ipynb_checkpoints", "__pycache__")


def copy_notebooks(folder: Path) -> tuple[int, int]:
    """Copy what the folder lacks. Returns how many were copied, and how many differ and stay."""
    source = bundled("notebooks")
    missing, edited = {}, 0
    for path in sorted(source.rglob("[!.]*")):
        relative = path.relative_to(source)
        if path.is_file() and not set(relative.parts) & set(_HELD_BACK):
            target = folder / relative
            if not os.path.lexists(target):
                missing[target] = path.read_bytes()
            elif not target.is_file() or target.read_bytes() != path.read_bytes():
                edited += 1
    write_files(missing)
    return len(missing), edited


def own_python() -> dict[str, str]:
    """An environment in which Jupyter's kernel is this Python, also if it was never activated."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    return os.environ | {"PATH": path, "JUPYTER_PREFER_ENV_PATH": "1"}


def open_lab(folder: Path, options: Sequence[str]) -> int:
    command = [
        *(sys.executable, "-m", "jupyterlab"),
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url=/lab/tree/{START}",
        *options,
    ]
    precompiling.in_background()
    environment = own_python()
    if os.name == "posix":
        os.execve(sys.executable, command, environment)  # so that signals go straight to Jupyter
    return subprocess.call(command, env=environment)
