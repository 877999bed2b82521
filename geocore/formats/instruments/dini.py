"""The records of a Trimble or Zeiss DiNi, which its M5 and REC 500 formats share."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from geocore.formats.instruments.fieldbook import Fieldbook, Line, Sight, reduce_readings
from geocore.formats.questions import Inquiry
from geocore.messages import Message

_KINDS = {"Rb": "back", "Lr": "back", "Rf": "fore", "Lv": "fore", "Rz": "side", "Lz": "side", "Z": "height"}
_KINDS |= {"R": "back", "L": "back"}  # a single reading, from which intermediate sights outside a line start
_DISTANCES = ("HD", "E")
_CLOSING = "Sh"  # the line's height difference; the Z beside it is the height that its end should have
_OTHER_Z = ("dz", "Db", "Df", "Sr", "Sv")  # beside these, Z is a set-out height or repeats the last one
_HARMLESS = ("h", "sR", "sL", "dR", "dL", "c_", "rk", "Lx", "Of", "T_")
LENGTHS = frozenset((*_KINDS, *_DISTANCES))
_METHOD = re.compile(r"\ba?((?:[BF]{2}){1,2}|(?:[RV]{2}){1,2})\b")


@dataclass(frozen=True)
class Record:
    """A remark if it has no values."""

    line: int
    info: str  # 27 characters: the point in 8, its code in 5, the time, and the line's number in the last 4
    values: dict[str, tuple[float, float]]  # by name: metres and resolution


def reduce_records(records: Iterable[Record], inquiry: Inquiry, warnings: list[Message]) -> Fieldbook:
    lines, numbered, unread = [Line()], dict[str, Line](), []
    current, inverted = lines[0], False
    for record in records:
        if "#####" in record.info:  # cancelled
            continue
        if record.values:
            _add(current, record, inverted)
            if not record.values.keys() <= LENGTHS.union([_CLOSING], _OTHER_Z, _HARMLESS):
                unread.append(record.line)
            continue
        remark, number = record.info.lower(), record.info[-4:].strip()
        if remark.startswith(("start-line", "zugbeginn", "zuganfang")):
            method = _METHOD.search(record.info)
            current = numbered[number] = Line(readings=len(method[1]) // 2 if method else None)
            lines.append(current)
        elif remark.startswith(("end-line", "zugende")):
            current = Line()
            lines.append(current)
        elif remark.startswith("cont-line"):
            current = numbered.get(number, current)
        elif remark.startswith(("inverted rod", "normal rod")):
            inverted = remark.startswith("inverted")
    if unread:
        inquiry.confirm("records", Message("question.unread_records", lines=unread))
    return reduce_readings(lines, warnings, [])


def _add(line: Line, record: Record, inverted: bool) -> None:
    point, code, values = record.info[:8].strip(), record.info[8:13].strip(), record.values
    distance = next((values[name][0] for name in _DISTANCES if name in values), None)
    for name, kind in _KINDS.items():
        if name not in values:
            continue
        value, resolution = values[name]
        if inverted and kind != "height":
            value = -abs(value)
        sight = Sight(kind, point, value, distance, record.line, resolution, code)
        if kind == "height" and _CLOSING in values:
            line.closing = sight
        elif kind != "height" or values.keys().isdisjoint(_OTHER_Z):
            line.sights.append(sight)


def measured(text: str, value: float, unit: float) -> tuple[float, float]:
    """A value in metres, and the resolution that its digits show."""
    return value * unit, unit * 0.1 ** len(text.partition(".")[2])
