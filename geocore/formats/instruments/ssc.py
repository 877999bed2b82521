"""SSC lists of the ITRF and EUREF: for each solution of a station, a line of position and a line of velocity."""

import re
from collections import Counter

from geocore.formats.files import split_lines
from geocore.formats.tables.sheet import Sheet, sheet_of
from geocore.messages import GeocoreError, Message

_HEADER = (
    *("name", "x (m)", "y (m)", "z (m)", "vx (m/yr)", "vy (m/yr)", "vz (m/yr)"),
    *("sigma x (m)", "sigma y (m)", "sigma z (m)", "sigma vx (m/yr)", "sigma vy (m/yr)", "sigma vz (m/yr)"),
    *("epoch", "valid from", "valid to", "description"),
)
_DOMES = r"(?P<domes>\d{5}[A-Z]\d{3})"
_SIX = r"(?P<numbers>(?:\s+-?\d*\.\d+){6})"
_POSITION = re.compile(
    rf"\s*{_DOMES}\s.*?\s(?P<name>\S+){_SIX}(?:\s+\d{{1,3}}(?!\S))?(?P<dates>(?:\s+[\d:]{{12,14}})*)\s*"
)
_VELOCITY = re.compile(rf"\s*{_DOMES}(?:\s+[A-Z]\d?)?{_SIX}\s*")
_EPOCH = re.compile(r"EPOCH(?: OF)?\s+(\d{4}\.?\d*)", re.IGNORECASE)
_OPEN = "00:000:00000"


def read_ssc(text: str) -> Sheet:
    lines = [(number, line) for number, line in enumerate(split_lines(text), 1) if line.strip(" \t\x1a-")]
    first = next(at for at, (_, line) in enumerate(lines) if re.match(rf"\s*{_DOMES}", line))
    titles = [line.strip() for _, line in lines[:first]]
    epoch = next((found[1] for title in titles if (found := _EPOCH.search(title))), "")
    rows = {}
    for at in range(first, len(lines), 2):
        number, line = lines[at]
        position = _POSITION.fullmatch(line)
        velocity = _VELOCITY.fullmatch(lines[at + 1][1]) if at + 1 < len(lines) else None
        if not (position and velocity and position["domes"] == velocity["domes"]):
            raise GeocoreError("error.record", line=number + bool(position), name="SSC")
        place, motion = position["numbers"].split(), velocity["numbers"].split()
        dates = [date.replace(_OPEN, "") for date in position["dates"].split()]
        if len(dates) == 1:  # a single solution, with its reference epoch alone
            dates = ["", "", *dates]
        start, end, own_epoch = [*dates, "", "", ""][:3]
        values = [*place[:3], *motion[:3], *place[3:], *motion[3:]]
        rows[number] = [position["name"], *values, own_epoch or epoch, start, end, position["domes"]]
    sites = Counter(name for name, _ in {(row[0], row[-1]) for row in rows.values()})
    for row in rows.values():
        if sites[row[0]] > 1:
            row[0] += f" {row[-1]}"
    sheet = sheet_of(_HEADER, dict(rows), titles[:2])
    sheet.notes.append(Message("note.ssc_linear"))
    return sheet
