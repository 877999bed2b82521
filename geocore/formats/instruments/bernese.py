"""Coordinate (CRD) and velocity (VEL) files of the Bernese GNSS Software, alone or one after the other."""

import re

from geocore.formats.files import split_lines
from geocore.formats.tables.sheet import Sheet, sheet_of
from geocore.messages import GeocoreError

COLUMNS = re.compile(r"NUM\s+STATION\sNAME\s+(?P<velocity>V?)X\s\(M(?:/Y)?\)")
_ROW = re.compile(r"\s*\d+\s+(?P<name>\S.{0,19}?)(?P<numbers>(?:\s+-?\d*\.\d+){3})(?:\s+\S+)*\s*")
_EPOCH = re.compile(r"EPOCH:\s*(\d{4}-\d\d-\d\d(?: +\d\d?:\d\d)?)")
_DATUM = re.compile(r"LOCAL GEODETIC DATUM:\s*(\S+(?: - \S+)?)")


def read_bernese(text: str) -> Sheet:
    """Stations are named by their first word, without the DOMES number, where that tells them apart."""
    parts: dict[str, dict[str, tuple[int, list[str]]]] = {}
    current = None
    for number, line in enumerate(split_lines(text), 1):
        if heading := COLUMNS.search(line):
            current = parts.setdefault(heading["velocity"], {})
        elif current is not None and (row := _ROW.fullmatch(line)):
            name = " ".join(row["name"].split())
            if name in current:
                raise GeocoreError("error.name_twice", line=number, name=name, first=current[name][0])
            current[name] = number, row["numbers"].split()
        elif current is not None and re.match(r"\s*\d+\s+\S.*\d\.\d", line):
            raise GeocoreError("error.record", line=number, name="Bernese")
    positions, velocities = parts.get(""), parts.get("V")
    stations, epoch, datum = positions or velocities or {}, _EPOCH.search(text), _DATUM.search(text)
    is_unique = len({name.split()[0] for name in stations}) == len(stations)
    header, rows = ["name"], {line: [name.split()[0] if is_unique else name] for name, (line, _) in stations.items()}
    for part, titles in ((positions, "x (m)|y (m)|z (m)"), (velocities, "vx (m/yr)|vy (m/yr)|vz (m/yr)")):
        if part:
            header += titles.split("|")
            for name, (number, _) in stations.items():
                rows[number] += part[name][1] if name in part else [""] * 3
    if positions and epoch:
        header.append("epoch")
        rows = {line: [*row, " ".join(epoch[1].split())] for line, row in rows.items()}
    return sheet_of(header, dict(rows), [datum[1].replace(" - ", "")] if datum else [])
