"""Trimble and Zeiss DiNi files in the M5 format."""

import re

from geocore.formats.files import split_lines
from geocore.formats.instruments.fieldbook import Fieldbook, Sight, reduce_readings
from geocore.formats.numbers import read_number
from geocore.messages import GeocoreError

_START = re.compile(r"For[ _]M5\|")
_UNITS = {"m": 1.0, "ft": 0.3048, "in": 0.0254}
_KINDS = {"Rb": "back", "Lr": "back", "Rf": "fore", "Lv": "fore", "Rz": "side", "Lz": "side", "Z": "height"}
_KINDS |= {"R": "back", "L": "back"}  # a single reading, from which intermediate sights outside a line start


def is_m5(text: str) -> bool:
    return bool(_START.search(text[:400]))


def read_m5(text: str) -> Fieldbook:
    lines: list[list[Sight]] = [[]]
    numbered: dict[str, list[Sight]] = {}
    current, inverted = lines[0], False
    for number, line in enumerate(split_lines(text), 1):
        if not (line := line.strip(" \t\x1a")):
            continue
        fields = line.split("|")
        if not _START.match(line) or len(fields) < 6:
            raise GeocoreError("error.m5", line=number)
        kind, info = fields[2][:3].strip(), fields[2][4:]
        if kind == "TO":
            remark, name = info.lower(), info[-4:].strip()
            if remark.startswith(("start-line", "zugbeginn", "zuganfang")):
                current = numbered[name] = []
                lines.append(current)
            elif remark.startswith(("end-line", "zugende")):
                current = []
                lines.append(current)
            elif remark.startswith("cont-line"):
                current = numbered.get(name, current)
            elif remark.startswith(("inverted rod", "normal rod")):
                inverted = remark.startswith("inverted")
        elif kind == "KD1" and "#####" not in info:
            current += _sights(info[:8].strip(), fields[3:6], number, inverted)
    return reduce_readings(lines)


def _sights(point: str, fields: list[str], number: int, inverted: bool) -> list[Sight]:
    values = {}
    for field in filter(str.strip, fields):
        name, *rest = field.split()
        if name in (*_KINDS, "HD", "E"):
            value = read_number(rest[0]) if len(rest) == 2 and rest[1] in _UNITS else None
            if value is None or not point:
                raise GeocoreError("error.m5", line=number)
            values[name] = value * _UNITS[rest[1]], _UNITS[rest[1]] * 0.1 ** len(rest[0].partition(".")[2])
        elif name in ("Sh", "dz"):  # the Z of a closing or set-out record is the nominal height
            fields = [other for other in fields if not other.startswith("Z")]
    distance = next((values[name][0] for name in ("HD", "E") if name in values), None)
    present = {field.split()[0] for field in filter(str.strip, fields)}
    return [
        Sight(
            kind,
            point,
            -abs(values[name][0]) if inverted and name != "Z" else values[name][0],
            distance,
            number,
            values[name][1],
        )
        for name, kind in _KINDS.items()
        if name in present
    ]
