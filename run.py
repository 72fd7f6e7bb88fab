"""Set up an environment in .venv and use it. Needs only Python 3.11 or later.

python run.py lab [OPTIONS]    open JupyterLab on the start notebook
python run.py test [OPTIONS]   run the tests (--quick: not the slow ones); options go to pytest
python run.py lint             run ruff, mypy and import-linter
python run.py docs             build the manual into build/site, and refuse any broken link
python run.py lowest           try the lowest versions that pyproject.toml allows
"""

import contextlib
import hashlib
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
TOOLS = HOME / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(TOOLS / "python")
EXTRAS = {"lab": "", "test": "[test]", "lint": "[dev]", "docs": "[docs]", "lowest": "[dev]"}


def install(task: str) -> None:
    """Once for each task, and again when pyproject.toml changes."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = HOME / f"installed-{task}"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing into .venv. The first time takes a minute or two.", flush=True)
    if not any(TOOLS.glob("pip*")):
        venv.create(HOME, with_pip=True, symlinks=os.name != "nt")
    subprocess.run(
        [PYTHON, "-m", "pip", "install", "-q", "-e", f".{EXTRAS[task]}"], cwd=ROOT, check=True
    )
    stamp.write_text(wanted)


def lowest() -> int:
    """Install a wheel with the oldest libraries, outside the checkout, and use it."""
    with tempfile.TemporaryDirectory() as folder:
        uv, home = [PYTHON, "-m", "uv", "--quiet"], Path(folder, "venv")
        python = str(home / TOOLS.name / "python")
        subprocess.run([*uv, "venv", "--python", PYTHON, home], check=True)
        oldest = ["--python", python, "--resolution", "lowest-direct"]
        subprocess.run([*uv, "pip", "install", *oldest, ROOT], check=True)
        return subprocess.call([python, "-I", ROOT / ".ci" / "lowest.py"], cwd=folder)


def main(task: str = "", *options: str) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file may meet an older Python)
        sys.exit("dfel-kit needs Python 3.11 or later.")
    if task not in EXTRAS:
        sys.exit(__doc__)
    install(task)
    if task == "lab":
        command = [PYTHON, "-m", "dfel_kit", "lab", *options]
        if os.name == "posix":
            os.execv(PYTHON, command)  # so that Ctrl-C goes straight to Jupyter
        return subprocess.call(command)
    if task == "test":
        options = tuple("-m not slow" if option == "--quick" else option for option in options)
        workers = f"--numprocesses={min(4, os.cpu_count() or 1)}"
        return subprocess.call(
            [PYTHON, "-m", "pytest", workers, "--dist=worksteal", *options], cwd=ROOT
        )
    if task == "docs":
        return subprocess.call([PYTHON, "-m", "mkdocs", "build", "--strict", *options], cwd=ROOT)
    if task == "lowest":
        return lowest()
    checks = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
    return max(subprocess.call([str(TOOLS / tool), *rest], cwd=ROOT) != 0 for tool, *rest in checks)


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt):
        try:
            sys.exit(int(main(*sys.argv[1:])))
        except subprocess.CalledProcessError:
            sys.exit("The installation failed. The lines above say why.")
    sys.exit(130)
