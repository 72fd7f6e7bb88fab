"""Folders, workbooks, zips and uploads, all as a list of sheets."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from dfel_kit.tables.faults import refusal
from dfel_kit.tables.grids import ods, xls, xlsx
from dfel_kit.tables.grids.sheet import Sheet
from dfel_kit.tables.grids.text import text_sheet
from dfel_kit.tables.limits import MAX_FILE_BYTES, MAX_FILES, MAX_UNPACKED_BYTES

TEXT = (".csv", ".tsv", ".txt")
_TEXT_ALONE = (".md", ".dat", ".tab", ".prn")  # read when named, and passed over in a folder
WORKBOOK = (".xlsx", ".xlsm", ".xls", ".ods")


def suffix(filename: str) -> str:
    return PurePosixPath(filename).suffix.lower()


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise refusal(str(path), "is not a file.")
        check_size(path.name, path.stat().st_size, limit)
        return path.read_bytes()
    except OSError as error:
        raise refusal(str(path), f"cannot be read: {error.strerror}.") from None


def check_size(filename: str, size: int, limit: int = MAX_FILE_BYTES) -> None:
    if size > limit:
        message = f"holds {size / 1e6:,.0f} MB, and the limit is {limit / 1e6:,.0f} MB."
        raise refusal(filename, f"{message} Remove what the case does not need.")


def folder_files(folder: Path) -> dict[str, bytes]:
    """The CSV files of a folder, or else its workbook."""
    try:
        paths = sorted(path for path in folder.iterdir() if _wanted(path.name) and path.is_file())
    except OSError as error:
        raise refusal(str(folder), f"cannot be read: {error.strerror}.") from None
    chosen = _choose(str(folder), [path.name for path in paths])
    check_size(str(folder), sum((folder / n).stat().st_size for n in chosen), MAX_UNPACKED_BYTES)
    return {name: read_bytes(folder / name) for name in chosen}


def sheets_of(files: Mapping[str, bytes], encoding: str | None = None) -> list[Sheet]:
    sheets: list[Sheet] = []
    for filename, content in files.items():
        check_size(filename, len(content))
        if suffix(filename) in WORKBOOK:
            sheets += _workbook_sheets(filename, content, encoding)
        elif suffix(filename) == ".zip":
            sheets += sheets_of(_unzip(filename, content), encoding)
        elif suffix(filename) in TEXT + _TEXT_ALONE:
            sheets.append(text_sheet(filename, content, encoding))
        else:
            remedy = "Give a workbook (.xlsx, .xls or .ods), CSV files, or a zip of them."
            raise refusal(filename, f"is not a kind of file that holds a case. {remedy}")
    return sheets


def _workbook_sheets(filename: str, content: bytes, encoding: str | None) -> list[Sheet]:
    """By its content, since files are often saved under the wrong ending."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise refusal(filename, "has a password. Save a copy without one.")
        return xls.sheets(filename, content)
    if suffix(filename) == ".xls" and not content.startswith(b"PK"):
        if content.lstrip().startswith(b"<"):
            raise refusal(filename, "is a web page. Open it in a spreadsheet and save it as .xlsx.")
        return [text_sheet(filename, content, encoding)]
    with _open_zip(filename, content) as archive:
        is_open_document = "content.xml" in archive.namelist()
    return (ods if is_open_document else xlsx).sheets(filename, content)


def _wanted(name: str) -> bool:
    # Excel leaves ~$ lock files, and macOS ._ files.
    hidden = PurePosixPath(name).name.startswith((".", "~$"))
    return suffix(name) in TEXT + WORKBOOK and not hidden


def _choose(place: str, names: list[str]) -> list[str]:
    if len(names) > MAX_FILES:
        raise refusal(place, f"holds more than {MAX_FILES:,} files. Give the case its own folder.")
    texts = [name for name in names if suffix(name) in TEXT]
    books = [name for name in names if suffix(name) in WORKBOOK]
    if not books or any("setting" in name.lower() for name in texts):
        return texts
    if len(books) > 1:
        raise refusal(place, f"holds several workbooks ({', '.join(books[:5])}). Name one.")
    return books


def _open_zip(filename: str, content: bytes) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        message = "is damaged, has a password, or is in an older format. Save it again."
        raise refusal(filename, message) from None
    # zipfile never reads past the declared size, so the declared sizes can be trusted.
    unpacked = sum(entry.file_size for entry in archive.infolist())
    check_size(f"{filename}, unpacked", unpacked, MAX_UNPACKED_BYTES)
    return archive


def _unzip(filename: str, content: bytes) -> dict[str, bytes]:
    with _open_zip(filename, content) as archive:
        entries = {entry.filename.replace("\\", "/"): entry for entry in archive.infolist()}
        names = _choose(filename, sorted(name for name in entries if _wanted(name)))
        try:
            return {name: archive.read(entries[name]) for name in names}
        except Exception:  # each compression method has errors of its own
            raise refusal(filename, "is damaged or has a password. Zip it again.") from None
