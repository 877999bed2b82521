"""Leica GSI-8 and GSI-16 files of digital levels."""

import re

from geocore.formats.files import split_lines
from geocore.formats.instruments.fieldbook import Fieldbook, Line, Sight, reduce_readings
from geocore.formats.questions import Inquiry
from geocore.messages import GeocoreError, Message

_UNITS = {"0": 1e-3, ".": 1e-3, "6": 1e-4, "8": 1e-5, "1": 0.3048e-3, "7": 0.3048e-4}
_KINDS = {"331": "back", "335": "back", "332": "fore", "336": "fore", "333": "side", "334": "side", "83": "height"}
_READINGS = {"1": 1, "2": 2, "3": 1, "4": 2}  # by the method's number: BF, BFFB, and the same alternating
_PEG_TEST = "10"
# The point, the distance, and what changes no height difference: repeats and their spread, the station's checks,
# set-out differences, remarks, and the date and time.
_HARMLESS = re.compile(r"1[1-3]|32|39[0-2]|57[1-4]|37\d|7\d|1[7-9]|56\d|95|59\d")


def read_gsi(text: str, inquiry: Inquiry) -> Fieldbook:
    lines, tests, unread, closings = [Line()], list[Line](), list[int](), list[int]()
    for number, record in enumerate(split_lines(text), 1):
        words = split_words(record.strip(" \t\x1a"), number)
        if "41" in words and "?" in words["41"]:  # other blocks with this word are codes
            method = words["41"].rpartition("?")[2].strip(". ").lstrip("0")
            lines.append(Line(readings=_READINGS.get(method)))
            if method == _PEG_TEST:
                tests.append(lines[-1])
        elif "11" in words:
            _add_sights(lines[-1], words, number)
            if not all(index in _KINDS or _HARMLESS.fullmatch(index) for index in words):
                unread.append(number)
        elif words.keys() & {"505", "515"}:
            closings.append(number)
        elif not words.keys().isdisjoint(_KINDS):
            unread.append(number)
    if unread:
        inquiry.confirm("records", Message("question.unread_records", lines=unread))
    notes = [Message("note.adjustment_blocks", lines=closings)] if closings else []
    if _starts_with_test(lines):
        tests.append(lines[0])
    if numbers := [sight.line for line in tests for sight in line.sights]:
        choices = {"skip": Message("choice.skip_rows"), "use": Message("choice.use_rows")}
        if inquiry.ask("test", Message("question.peg_test", lines=sorted(numbers)), choices) == "skip":
            lines = [line for line in lines if not any(line is test for test in tests)]
    return reduce_readings(lines, [], notes)


def _starts_with_test(lines: list[Line]) -> bool:
    """A level writes the readings of its own check before the first line, and with no height."""
    return len(lines) > 1 and all(sight.kind in ("back", "fore") for sight in lines[0].sights)


def _add_sights(line: Line, words: dict[str, str], number: int) -> None:
    point = word_text(words["11"])
    distance = _value(words["32"], number) if "32" in words else None
    code = words.get("71", "")[7:].strip().lstrip("0")
    for index, kind in _KINDS.items():
        if word := words.get(index):
            line.sights.append(Sight(kind, point, _value(word, number), distance, number, _UNITS[word[5]], code))
    if line.readings and words.keys() & {"335", "336"}:  # second readings, whatever the method says
        line.readings = 2


def word_text(word: str) -> str:
    """Without the zeros that fill it."""
    return (word[7:].strip().lstrip("0") or "0") if word else ""


def split_words(line: str, number: int, whole: bool = False) -> dict[str, str]:
    """Words by their index. They are cut by position, since text may hold a blank.

    Unless the line must be `whole`, one that is no point and no code may end in anything.
    """
    size = 23 if line.startswith("*") else 15
    line, words = line.removeprefix("*"), dict[str, str]()
    while line:
        word = line[:size]
        if not re.fullmatch(r"\d\d[\d.]{4}[+-].*", word) or line[size : size + 1].strip():
            if words.keys().isdisjoint(("11", "41")) and words and not whole:
                break  # a closing block, whose text may have changed length in another encoding
            raise GeocoreError("error.gsi", line=number, value=word)
        words[word[:2] if word[:2] in ("11", "41", "83") else word[:3].rstrip(".")] = word.ljust(size)
        line = line[size + 1 :].lstrip(" ")
    return words


def _value(word: str, number: int) -> float:
    if word[5] not in _UNITS or not re.fullmatch(r"[+-][0-9]+", word[6:]):
        raise GeocoreError("error.gsi", line=number, value=word.strip())
    return int(word[6:]) * _UNITS[word[5]]
