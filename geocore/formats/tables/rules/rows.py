"""Rows that are not read, or not to be trusted."""

import re

from geocore.formats.tables.headings import plain
from geocore.formats.tables.reading import Reading
from geocore.messages import Message

_ON = frozenset(("", "1", "true", "yes", "y", "on", "evet", "e", "dogru", "fixed", "sabit", "known", "kesin"))
_OFF = frozenset(("0", "false", "no", "n", "off", "hayir", "h", "yanlis", "free", "serbest", "approx", "yaklasik"))
_LOOSE = re.compile(r"float|single|autonomous|standalone|dgps|dgnss|sbas|otonom", re.IGNORECASE)


def confirm_splitting(reading: Reading) -> None:
    for key, text in reading.sheet.doubts.items():
        if not (key in ("header", "format") and reading.assigned):
            reading.inquiry.confirm(key, text)


def leave_out_disabled(reading: Reading) -> None:
    lines, off = reading.sheet.lines, set[int]()
    choices = {"skip": Message("choice.skip_rows"), "use": Message("choice.use_rows")}
    for one in reading.holding(*reading.layout.switches):
        words = {cell: plain(cell) for cell in set(one.cells)}
        disabled = [line for line, cell in zip(lines, one.cells, strict=True) if words[cell] in _OFF]
        if one.role or not disabled or not set(words.values()) <= _ON | _OFF:
            continue
        one.consulted, text = True, Message("question.disabled", column=one.title, lines=disabled)
        if one.title == "enable":  # as QGIS writes it
            reading.notes.append(Message("note.disabled", column=one.title, lines=disabled))
        elif len(disabled) == len(lines):
            reading.inquiry.insist("disabled", text, {"use": choices["use"]})
            continue
        elif reading.inquiry.ask("disabled", text, choices) == "use":
            continue
        off.update(disabled)
    if hidden := sorted(reading.sheet.hidden.intersection(lines)):
        text = Message("question.hidden", lines=hidden)
        if reading.inquiry.ask("hidden", text, dict(reversed(choices.items()))) == "skip":
            off.update(hidden)
    reading.drop_lines(off)


def warn_of_loose_solutions(reading: Reading) -> None:
    for one in reading.holding("solution"):
        if loose := [name for name, cell in zip(reading.names, one.cells, strict=True) if _LOOSE.search(cell)]:
            one.consulted = True
            reading.warnings.append(Message("warning.loose_solution", column=one.title, names=loose))
