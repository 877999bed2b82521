"""Trimble and Zeiss DiNi files in the M5 format: fields between bars, each value with its unit."""

from geocore.formats.files import split_lines
from geocore.formats.instruments.dini import LENGTHS, Record, measured, reduce_records
from geocore.formats.instruments.fieldbook import Fieldbook
from geocore.formats.numbers import read_number
from geocore.formats.questions import Inquiry
from geocore.messages import GeocoreError, Message

_UNITS = {"m": 1.0, "ft": 0.3048, "in": 0.0254}


def read_m5(text: str, inquiry: Inquiry) -> Fieldbook:
    records, flagged = [], []
    for number, line in enumerate(split_lines(text), 1):
        if not (line := line.strip(" \t\x1a")):
            continue
        fields = line.split("|")
        if not line.startswith(("For M5|", "For_M5|")) or len(fields) < 6:
            raise GeocoreError("error.m5", line=number)
        kind, info = fields[2][:3].strip(), fields[2][4:]
        values = dict(_value(field, number) for field in fields[3:6] if field.strip()) if kind != "TO" else {}
        if values or kind == "TO":
            records.append(Record(number, info, values))
        if "".join(fields[6:]).strip() and "#####" not in info:
            flagged.append(number)
    warnings = [Message("warning.error_flag", lines=flagged)] if flagged else []
    return reduce_records(records, inquiry, warnings)


def _value(field: str, number: int) -> tuple[str, tuple[float, float]]:
    name, *rest = field.split()
    if name not in LENGTHS:
        return name, (0.0, 0.0)
    value = read_number(rest[0]) if len(rest) == 2 and rest[1] in _UNITS else None
    if value is None:
        raise GeocoreError("error.m5", line=number)
    return name, measured(rest[0], value, _UNITS[rest[1]])
