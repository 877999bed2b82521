"""Trimble and Zeiss DiNi files in the REC 500 format: fixed columns, and no units."""

import re
from statistics import median

from geocore.formats.files import split_lines
from geocore.formats.instruments.dini import Record, measured, reduce_records
from geocore.formats.instruments.fieldbook import Fieldbook
from geocore.formats.questions import Inquiry
from geocore.formats.units import LENGTHS, unit_choices
from geocore.messages import GeocoreError, Message

_RECORD = re.compile(r" *\d{1,4} (?P<info>.{27})(?P<values>(?: +[A-Za-z][A-Za-z_]? *[-+]?\d+\.?\d*)*) *")
_VALUE = re.compile(r"([A-Za-z][A-Za-z_]?) *([-+]?\d+\.?\d*)")
_HIGHEST_USUAL_READING = 3  # metres; in feet, most readings are higher


def read_rec500(text: str, inquiry: Inquiry) -> Fieldbook:
    rows = []
    for number, line in enumerate(split_lines(text), 1):
        if line := line.rstrip(" \t\x1a"):
            if not (found := _RECORD.fullmatch(line.ljust(36))):
                raise GeocoreError("error.rec500", line=number)
            rows.append((number, found["info"], dict(_VALUE.findall(found["values"]))))
    readings = [abs(float(value)) for *_, values in rows for name, value in values.items() if name[0] in "RL"]
    unit = "m"
    if readings and median(readings) > _HIGHEST_USUAL_READING:
        unit = inquiry.ask("reading_unit", Message("question.rec500_unit"), unit_choices("m", "ift", "usft"))
    records = [
        Record(number, info, {name: measured(value, float(value), LENGTHS[unit]) for name, value in values.items()})
        for number, info, values in rows
    ]
    book = reduce_records(records, inquiry, [])
    if "reading_unit" not in inquiry.questions:
        book.notes.append(Message("note.rec500_metres"))
    return book
