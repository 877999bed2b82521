"""Leica GSI-8 and GSI-16 files of digital levels."""

import re

from geocore.formats.files import split_lines
from geocore.formats.instruments.fieldbook import Fieldbook, Sight, reduce_readings
from geocore.messages import GeocoreError

_START = re.compile(r"^\*?(?:11|41)[\d.]{4}[+-][^\s,;]{8}", re.MULTILINE)
_UNITS = {"0": 1e-3, ".": 1e-3, "6": 1e-4, "8": 1e-5, "1": 0.3048e-3, "7": 0.3048e-4}
_KINDS = {"331": "back", "335": "back", "332": "fore", "336": "fore", "333": "side", "334": "side", "83": "height"}


def is_gsi(text: str) -> bool:
    return bool(_START.search(text[:400]))


def read_gsi(text: str) -> Fieldbook:
    lines: list[list[Sight]] = [[]]
    for number, line in enumerate(split_lines(text), 1):
        words = _words(line.strip(" \t\x1a"), number)
        if "41" in words and "?" in words["41"]:  # other blocks with this word are codes
            lines.append([])
        elif "11" in words:
            point = words["11"][7:].strip().lstrip("0") or "0"
            distance = _value(words["32"], number) if "32" in words else None
            for index, kind in _KINDS.items():
                if word := words.get(index):
                    lines[-1].append(Sight(kind, point, _value(word, number), distance, number, _UNITS[word[5]]))
    return reduce_readings(lines)


def _words(line: str, number: int) -> dict[str, str]:
    """Words by their index. They are cut by position, since text may hold a blank."""
    size = 23 if line.startswith("*") else 15
    line, words = line.removeprefix("*"), dict[str, str]()
    while line:
        word = line[:size]
        if not re.fullmatch(r"\d\d[\d.]{4}[+-].*", word) or line[size : size + 1].strip():
            if words.keys().isdisjoint(("11", "41")) and words:
                break  # a closing block, whose text may have changed length in another encoding
            raise GeocoreError("error.gsi", line=number, value=word)
        words[word[:2] if word[:2] in ("11", "41", "83") else word[:3].rstrip(".")] = word.ljust(size)
        line = line[size + 1 :].lstrip(" ")
    return words


def _value(word: str, number: int) -> float:
    if word[5] not in _UNITS or not re.fullmatch(r"[+-][0-9]+", word[6:]):
        raise GeocoreError("error.gsi", line=number, value=word.strip())
    return int(word[6:]) * _UNITS[word[5]]
