"""Identifiers and lists of them, including what spreadsheets do to both."""

from __future__ import annotations

import datetime as dt
import numbers
import re
import unicodedata
from collections.abc import Collection, Sequence
from typing import Any

from dfel_kit.tables.cells.numbers import BadCellError
from dfel_kit.tables.faults import quoted, suggest
from dfel_kit.tables.grids.sheet import LooksLikeDate, squeezed

_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\u200b\ufeff\ufffe\uffff\ud800-\udfff]")
_LONGEST_NAME_WORDS = 12


class FromNumber(str):
    """An identifier that was stored as a fraction, so that 100.1 may once have been 100.10."""


def read_text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    text = _CONTROL.sub("", str(cell)).replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text.replace("\u00a0", " ")).strip()


def read_name(cell: Any, mark: str = ".") -> str:
    if type(cell) is str and cell.isascii() and cell.isalnum():
        return cell  # as most are
    if isinstance(cell, dt.date | LooksLikeDate):
        shown = cell.strftime("%Y-%m-%d") if isinstance(cell, dt.date) else cell
        raise BadCellError(
            f"{quoted(shown)} is a date, which a spreadsheet makes of a name such as 1-2 or 1.10. "
            "Format the column as text and type the name again."
        )
    if isinstance(cell, numbers.Real) and not isinstance(cell, numbers.Integral):
        text = f"{float(cell):.15g}"
        return FromNumber(text) if "." in text else text
    if isinstance(cell, list | tuple | set | dict):
        raise BadCellError(f"{quoted(cell)} is a list. Give one name.")
    text = " ".join(read_text(cell).split())
    if not text:
        raise BadCellError("holds only invisible characters. Type a name.")
    if mark == "," and re.fullmatch(r"\d+,\d+", text):
        text = FromNumber(text.replace(",", "."))
    return text[:-2] if re.fullmatch(r"\d+\.0", text) else text


def read_names(cell: Any, known: Collection[str], mark: str = ".") -> tuple[str, ...]:
    """Split at semicolons, else at commas, and at spaces unless that breaks up a known name."""
    if isinstance(cell, list | tuple):
        return tuple(dict.fromkeys(read_name(item) for item in cell))
    whole = read_name(cell)
    if whole in known or not isinstance(cell, str):
        return (whole,)
    if mark == "," and (number := read_name(cell, mark)) != whole and number in known:
        if all(piece in known for piece in whole.split(",")):
            remedy = f'Write "{number}" or "{whole.replace(",", "; ")}".'
            raise BadCellError(f"{quoted(whole)} could be one name or two. {remedy}")
        return (number,)
    separated = bool(re.search(r"[;,]", whole))
    names: list[str] = []
    for part in filter(None, map(str.strip, whole.split(";"))):
        pieces = [part] if part in known else filter(None, map(str.strip, part.split(",")))
        for piece in pieces:
            names += _split_words(piece, known, separated)
    return tuple(dict.fromkeys(map(read_name, names)))


def _split_words(piece: str, known: Collection[str], separated: bool) -> list[str]:
    words = piece.split()
    if piece in known or len(words) == 1:
        return [piece]
    # ways[i] counts the ways to cut the first i words into known names; cut[i] ends one of them.
    ways, cut = [1] + [0] * len(words), [0] * (len(words) + 1)
    for end in range(1, len(words) + 1):
        for start in range(max(0, end - _LONGEST_NAME_WORDS), end):
            if ways[start] and " ".join(words[start:end]) in known:
                ways[end], cut[end] = min(2, ways[end] + ways[start]), start
    if ways[-1] > 1:
        raise BadCellError(f"{quoted(piece)} can be split in two ways. Put commas between names.")
    if not ways[-1]:
        return [piece] if separated else words
    names, end = [], len(words)
    while end:
        names.append(" ".join(words[cut[end] : end]))
        end = cut[end]
    return names[::-1]


def loose(name: str) -> str:
    """What names share that differ only in case, leading zeros or a space: OP 010 and op10."""
    joined = re.sub(r"(?<=\D)[ _-]+(?=\d)|(?<=\D)[ _-]+(?=\D)", "", name.casefold())
    return re.sub(r"(?<![\d.])0+(?=\d)", "", joined)


def read_choice(name: str, choices: Sequence[str]) -> str:
    for choice in choices:
        if squeezed(choice) == squeezed(name):
            return choice
    raise BadCellError(f"{quoted(name)} is not allowed here. {suggest(name, choices)}")
