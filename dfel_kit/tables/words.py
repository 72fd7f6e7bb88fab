"""Looking words up in words.toml."""

from __future__ import annotations

import functools
import re
import tomllib
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_LONGEST = 8  # words of a phrase, or characters of a script that has no spaces
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_WORD = re.compile(rf"[{_UNSPACED}#∑]|[^\W\d_{_UNSPACED}]+|\d+")
_TIME_ENDINGS = ("time", "zeit", "dauer", "tijd", "aika")


@dataclass(frozen=True)
class Gist:
    """What a header is about. It is `known` if no word of it is foreign to the lists."""

    meanings: tuple[str, ...] = ()
    known: bool = False


@functools.cache
def _data() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


def about(meaning: str) -> dict[str, Any]:
    """A meaning's entry under [headers]."""
    return dict(_data()["headers"].get(meaning, {}))


def folded(text: object) -> str:
    """Lower-case words without accents, such as "duree s" for "Durée_(s)"."""
    return _folded(str(text)[:200])


@functools.lru_cache(maxsize=1024)
def _folded(text: str) -> str:
    letters = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text).replace("N°", "#").replace("Nº", "#")
    letters = letters.casefold().replace("ı", "i")
    if not letters.isascii():
        parts = unicodedata.normalize("NFKD", letters)
        bare = "".join(char for char in parts if not unicodedata.combining(char))
        letters = unicodedata.normalize("NFC", bare)
    return " ".join(_WORD.findall(letters))


def _key(text: object) -> str:
    return folded(text).replace(" ", "")


def _keys(listed: str) -> list[str]:
    keys = (_key(word) + "*" * word.endswith("*") for word in listed.split(","))
    return [key for key in keys if key]


@functools.cache
def _phrases(section: str, name: str) -> frozenset[str]:
    return frozenset(_keys(_data()[section].get(name, "")))


@functools.cache
def _index(field: str) -> dict[str, list[str]]:
    """The meanings of each phrase, in the order of the file."""
    index: dict[str, list[str]] = {}
    for meaning, entry in _data()["headers"].items():
        for key in _keys(entry.get(field, "")):
            index.setdefault(key, []).append(meaning)
    for name in ("count", "filler") if field == "words" else ():
        for key in _phrases("phrases", name):
            index.setdefault(key, [name])
    return index


def says(text: object, name: str, section: str = "phrases") -> bool:
    """Whether the whole text is in one of the lists that are no headers."""
    return _key(text) in _phrases(section, name)


def mentions(text: object, name: str) -> bool:
    """Whether any word of the text is in a list under [phrases]."""
    phrases, words = _phrases("phrases", name), folded(text).split()
    return any(phrases.intersection(_forms(word)) for word in (*words, "".join(words[-2:])))


@functools.lru_cache(maxsize=8192)
def gist(text: str) -> Gist:
    """What a header without its unit is about, such as "time" for "Mean task time"."""
    words = folded(text).split()
    found = list(_covering(words))
    # "# followers" counts them, while "N° précédent" names one.
    plural = len(words) > 1 and words[0] in ("#", "no", "num") and words[-1].endswith("s")
    plural |= len(words) > 1 and words[0] == "n"
    ranked = [meaning for meaning in _data()["headers"] if meaning in found][:1]
    if ranked and (plural or "count" in found):
        ranked = [about(ranked[0]).get("counted", ranked[0])]
    numbered = ranked in (["predecessors"], ["successors"])  # "Pred 1" and "Pred 2" are one list
    known = not {"", "digits"}.intersection(found[plural:]) or (numbered and "" not in found)
    if alone := _index("alone").get("".join(words)):
        order = list(_data()["headers"])
        earlier = [m for m in ranked * known if order.index(m) < order.index(alone[0])]
        return Gist((*earlier, *alone), True)
    return Gist(tuple(ranked), known and bool(ranked))


def _forms(key: str, stems_from: int = 2) -> Iterator[str]:
    yield key
    if len(key) > 2:
        yield key.removesuffix("s")
    yield from (f"{key[:end]}*" for end in range(len(key), stems_from, -1))


def _covering(words: list[str]) -> Iterator[str]:
    """The meaning of each phrase in turn, longest first; "" for a word that has none."""
    index, start = _index("words"), 0
    while start < len(words):
        for end in range(min(len(words), start + _LONGEST), start, -1):
            key = "".join(words[start:end])
            # A beginning must reach into the last word, or it would swallow all that follow.
            forms = _forms(key, max(2, len(key) - len(words[end - 1])))
            if match := next((form for form in forms if form in index), None):
                yield from (_parts(key) if match.endswith("*") else []) or index[match][:1]
                break
        else:
            unknown = ["", "time"] if key.endswith(_TIME_ENDINGS) else [""]
            yield from ["digits"] if key.isdecimal() else _parts(key) or unknown
        start = end


def _parts(word: str) -> list[str]:
    """A compound of two known words, such as "stationid" or "Vorgangsdauer"."""
    index = _index("words")
    for cut in range(4, len(word) - 1):
        first, second = word[:cut], word[cut:]
        head = next((form for form in _forms(first, cut - 2) if form in index), None)
        if head and second in index and (len(second) > 3 or second == "id"):
            return [index[head][0], index[second][0]]
    return []
