"""Installed outside the checkout, the kit has its cases and notebooks, and runs."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parent.parent
PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_an_installed_kit(tmp_path, way):
    if way == "wheel":
        subprocess.run([*PIP, "wheel", *OFFLINE, "-w", tmp_path, ROOT], check=True)
        source = next(tmp_path.glob("*.whl"))
    elif (ROOT / ".git").exists():
        source = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("not a git checkout")
    site = tmp_path / "site"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, source], check=True)

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.check_output(
            [sys.executable, *arguments], cwd=tmp_path, env=environment, text=True
        )

    where = "import dfel_kit as dk; dk.explore().close(); print(dk.catalog.bundled('data'))"
    data = Path(python("-c", where).strip())
    assert data.is_relative_to(site)
    assert {path.name for path in data.iterdir()} == {
        path.name for path in (ROOT / "data").iterdir()
    }
    python("-m", "dfel_kit", "solve", "bracket", "--out", "run.json")
    assert len(json.loads((tmp_path / "run.json").read_text())["designs"]) == 5
    python("-m", "dfel_kit", "lab", "work", "--copy-only")
    assert (tmp_path / "work" / "start.ipynb").is_file()
