"""The FMS paper's two instances by name: fetched from OR-Library once, checked, and kept."""

from __future__ import annotations

import contextlib
import hashlib
import os
from pathlib import Path

from dfel_kit.models.fms.formats.gap import split_instances
from dfel_kit.tables.faults import InputError
from dfel_kit.tables.grids.files import read_bytes
from dfel_kit.tables.grids.text import plain_text

ADDRESS = "https://people.brunel.ac.uk/~mastjjb/jeb/orlib/files/gapd.txt"
# SHA-256 of an instance's numbers with one space between them, so line breaks do not matter.
HASHES = {
    "gap_d20100": "1863278a8eb9b150ffec3d5c37c631139a7f1864bfacaffde0792de1e4f1eefe",
    "gap_d20200": "d0786352b0a78aa9276f31bbe93e1ec5c54ae81685db7e44aa94e3878899ccb8",
}
MAX_BYTES = 2_000_000  # the file has about 100,000
MAX_WAIT_S = 20


def named_file(name: str) -> tuple[str, bytes] | None:
    """The instance as a file of its own, or None if the name is not one of the two."""
    if name not in HASHES:
        return None
    from platformdirs import user_cache_path

    address = os.environ.get("DFEL_GAP_URL") or ADDRESS
    folder = Path(os.environ.get("DFEL_CACHE_DIR") or user_cache_path("dfel-kit")).expanduser()
    path = folder / "gapd.txt"
    kept = os.path.isfile(path)  # noqa: PTH113 (Path.is_file raises where access is denied)
    if kept and (numbers := _instance(name, read_bytes(path))):
        return name, numbers

    def unavailable(why: str) -> InputError:
        damaged = f" The file that is there now does not hold {name}." if kept else ""
        remedy = f"Get OR-Library's gapd.txt in another way, and save it as {path}"
        return InputError(f"{name} is not on this computer, and {why}. {remedy}.{damaged}")

    from http.client import HTTPException
    from urllib.request import urlopen

    try:
        with urlopen(address, timeout=MAX_WAIT_S) as response:
            content = response.read(MAX_BYTES)
    except (OSError, HTTPException, ValueError) as error:
        reason = getattr(error, "reason", error)
        raise unavailable(f"{address} could not be fetched ({reason})") from None
    if not (numbers := _instance(name, content)):
        raise unavailable(f"{address} sent a file whose numbers are not the published ones")
    # A half-written copy fails the hash and is fetched again. So is one that cannot be kept.
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return name, numbers


def _instance(name: str, content: bytes) -> bytes | None:
    texts = (" ".join(map(str, each)).encode() for each in split_instances(plain_text(content)))
    return next((text for text in texts if hashlib.sha256(text).hexdigest() == HASHES[name]), None)
