"""CSV text in any common encoding, line ending and delimiter."""

from __future__ import annotations

import codecs
import csv
import functools
import io
import re
from collections.abc import Callable, Iterator
from pathlib import PurePath

from dfel_kit.tables.faults import quoted, refusal, too_many_rows
from dfel_kit.tables.grids.sheet import BLANKS, LooksLikeDate, Marks, Sheet
from dfel_kit.tables.limits import MAX_FILE_BYTES, MAX_ROWS
from dfel_kit.tables.words import gist

NOT_UTF_8 = "is not UTF-8"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES))  # a long list is one cell
_CODE_PAGES = ("cp1252", "cp1250", "cp1254", "cp1251", "gb18030", "cp932", "cp950", "cp949")
_SPACES = r"(?<![,\s])\s+(?!\s|[(\[][a-z]{1,7}\.?[)\]])"  # but not inside "b, c" or "Time (s)"
_MONTH = "(?:jan|feb|mar|mrz|apr|may|mai|jun|jul|aug|sep|oct|okt|nov|dec|dez)"
_DATE = re.compile(
    rf"\d\d?(?:-|\. ?){_MONTH}(?:-\d{{2,4}})?|{_MONTH}-\d\d"
    r"|(?:\d\d?/\d\d?/|\d\d\.\d\d\.)(?:19|20)\d\d|(?:19|20)\d\d-\d\d-\d\d(?:[ T]00:00:00)?",
    re.IGNORECASE,
)


def text_sheet(filename: str, content: bytes, encoding: str | None = None) -> Sheet:
    notes: list[str] = []

    @functools.cache  # on first use, so that a file which is no table of ours is never decoded
    def text() -> str:
        decoded = decode(filename, content, encoding, notes.append)
        decoded = re.sub(r"(?i)\Asep=.(?=\r?\n)", "", decoded)  # a hint for Excel
        if max(decoded.count("\n"), decoded.count("\r")) > MAX_ROWS + 1:
            raise too_many_rows(filename)
        return decoded

    def rows(delimiter: str) -> Iterator[tuple[int, list[str]]]:
        lines = io.StringIO(text(), newline="")
        if delimiter == BLANKS:
            gap = r"\s{2,}|\t" if re.search(r"\S \S.*\S  +\S", text()[:2000]) else _SPACES
            yield from enumerate((re.split(gap, line.strip()) for line in lines), 1)
            return
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        number, line = 0, 0
        try:
            for number, cells in enumerate(reader, 1):
                if reader.line_num > line + 1:
                    _check_quotes(filename, number, line, text(), delimiter)
                line = reader.line_num
                yield number, [_unguard(cell) for cell in cells]
        except csv.Error as error:
            place = f"{filename}, row {number + 1}"
            raise refusal(place, f"is not CSV ({error}). Look for an unclosed quote.") from None

    def marks() -> Marks:
        return Marks(notes=notes)

    return Sheet(PurePath(filename).stem, filename, rows, ",;\t|" + BLANKS, marks)


def _check_quotes(filename: str, number: int, line: int, text: str, delimiter: str) -> None:
    """A cell that spans lines is fine, unless an unclosed quote swallowed the rows below."""
    if text.count('"') % 2:
        start = text.splitlines()[line]
        if f'{delimiter}"' in delimiter + start.replace(" ", ""):
            message = f"a quote in {quoted(start)} is never closed. Close or remove it."
            raise refusal(f"{filename}, row {number}", message)


def decode(filename: str, content: bytes, encoding: str | None, note: Callable[[str], None]) -> str:
    """Text by its byte-order mark, else as UTF-8, else in the given or the likeliest code page."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise refusal(filename, "is a workbook, not text. Save it as .xlsx, or as CSV.")
    marked = _evident_encoding(content)
    for named in [marked] if marked else ["utf-8", encoding]:
        name = named or _likeliest_code_page(filename, content)
        try:
            text = content.decode(name)
        except UnicodeError:
            continue
        except LookupError:
            raise refusal(filename, f"{quoted(name)} is no encoding. Try cp1252.") from None
        if not named:
            odd = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
            message = (
                f"{NOT_UTF_8}, and was read as {name.replace('cp12', 'Windows-12')}, which gives "
                f'{quoted(odd[0] if odd else "")}. If that is wrong, save it as "CSV UTF-8", or '
                'name the encoding, as in encoding="cp1251".'
            )
            note(message)
        return text.lstrip("\ufeff").rstrip("\x1a\0")
    raise refusal(
        filename,
        'is in an unknown encoding. Save it as "CSV UTF-8", or name the encoding, '
        'as in encoding="cp1251".',
    )


def plain_text(content: bytes) -> str:
    """A benchmark file's text. It holds numbers and English tags, so no code page matters."""
    return content.decode(_evident_encoding(content) or "utf-8", "replace").partition("\x1a")[0]


def _evident_encoding(content: bytes) -> str | None:
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:200]
    if not marked and head.count(0) > len(head) // 4:
        return "utf-16-be" if head[::2].count(0) > head[1::2].count(0) else "utf-16-le"
    return marked


def _refuse_damaged_utf8(filename: str, content: bytes) -> None:
    """One stray byte must not garble all the good accents of a file."""
    text = content.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) > 3 * stray:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        message = "has a character that is not UTF-8, unlike the rest. Type it again."
        raise refusal(f"{filename}, row {line}", message)


def _likeliest_code_page(filename: str, content: bytes) -> str:
    """The one that makes known headers; else the Western one, unless whole words are foreign."""
    _refuse_damaged_utf8(filename, content)

    def known_headers(code_page: str) -> int:
        try:
            cells = re.split(r"[,;\t|\r\n]", content.decode(code_page)[:1000])
        except UnicodeError:
            return -1
        return sum(bool(gist(cell).meanings) for cell in cells if not cell.isascii())

    best = max(_CODE_PAGES, key=known_headers)
    if known_headers(best) <= 0 and re.search(rb"[\x80-\xff]{4}", content):
        from charset_normalizer import from_bytes

        guess = from_bytes(content[:100_000], cp_isolation=list(_CODE_PAGES)).best()
        return guess.encoding if guess else best
    return best


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula or read as a date."""
    return f"'{text}" if _needs_guard(text) else text


def _needs_guard(text: str) -> bool:
    bare = text.lstrip("'")
    return bare.lstrip().startswith(("=", "+", "-", "@")) or bool(_DATE.fullmatch(bare))


def _unguard(cell: str) -> str:
    cell = cell.strip()
    if cell.startswith("'") and _needs_guard(cell):
        return cell[1:]
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1]  # how exports keep 100.10 from becoming a number
    return LooksLikeDate(cell) if len(cell) > 4 and _DATE.fullmatch(cell) else cell
