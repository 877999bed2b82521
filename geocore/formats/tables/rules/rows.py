"""Rows that are not read, or not to be trusted."""

import re

from geocore.formats.tables.headings import plain
from geocore.formats.tables.reading import Reading
from geocore.messages import GeocoreError, Message

_ON = frozenset(("", "1", "true", "yes", "y", "on", "evet", "e", "dogru"))
_OFF = frozenset(("0", "false", "no", "n", "off", "hayir", "h", "yanlis"))
_LOOSE = re.compile(r"float|single|autonomous|standalone|dgps|dgnss|sbas|otonom", re.IGNORECASE)


def confirm_splitting(reading: Reading) -> None:
    for key, text in reading.sheet.doubts.items():
        if not (key in ("header", "format") and reading.assigned):
            reading.inquiry.confirm(key, text)


def leave_out_disabled(reading: Reading) -> None:
    lines, off = reading.sheet.lines, set[int]()
    for one in reading.holding("enable"):
        words = {cell: plain(cell) for cell in set(one.cells)}
        if not one.role and set(words.values()) <= _ON | _OFF:
            one.consulted = True
            if disabled := [line for line, cell in zip(lines, one.cells, strict=True) if words[cell] in _OFF]:
                reading.notes.append(Message("note.disabled", column=one.title, lines=disabled))
                off.update(disabled)
    if hidden := sorted(reading.sheet.hidden.intersection(lines)):
        choices = {"use": Message("choice.use_rows"), "skip": Message("choice.skip_rows")}
        if reading.inquiry.ask("hidden", Message("question.hidden", lines=hidden), choices) == "skip":
            off.update(hidden)
    if not off:
        return
    if not (kept := [row for row, line in enumerate(lines) if line not in off]):
        raise GeocoreError("error.no_rows")
    reading.sheet.lines = [lines[row] for row in kept]
    for one in reading.fields:
        one.cells = tuple(one.cells[row] for row in kept)


def warn_of_loose_solutions(reading: Reading) -> None:
    for one in reading.holding("solution"):
        if loose := [name for name, cell in zip(reading.names, one.cells, strict=True) if _LOOSE.search(cell)]:
            one.consulted = True
            reading.warnings.append(Message("warning.loose_solution", column=one.title, names=loose))
