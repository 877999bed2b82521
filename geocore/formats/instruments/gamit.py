"""Velocity files of GAMIT/GLOBK, and the shorter rows that GMT's psvelo draws."""

import re

from geocore.formats.files import split_lines
from geocore.formats.tables.sheet import Sheet, sheet_of
from geocore.messages import GeocoreError, Message

_NUMBER = r"[-+]?\d+\.\d+"
# Longitude, latitude, the east and north rates, their adjustments, sigmas and correlation, the same upwards, the site.
_TWELVE = rf"(?:{_NUMBER}[ \t]+){{8}}(?:{_NUMBER}|NaN|\*+)[ \t]+(?:{_NUMBER}[ \t]+){{3}}"
GLOBK_ROW = re.compile(rf"[ \t]*({_TWELVE})([A-Za-z0-9_]\S*?)[ \t]*[*+]?[ \t]*")
# Longitude, latitude, the east and north rates, their sigmas and correlation, and perhaps a name.
PSVELO_ROW = re.compile(
    r"[ \t]*(-?\d{1,3}\.\d+[ \t]+-?\d\d?\.\d+(?:[ \t]+-?\d{1,3}\.?\d*){2}(?:[ \t]+\d*\.?\d+){2})[ \t]+-?[01]\.?\d*"
    r"(?:[ \t]+([A-Za-z0-9_]\S*))?[ \t]*"
)
_HEADER = (
    *("name", "lon (deg)", "lat (deg)", "ve (mm/yr)", "vn (mm/yr)", "vu (mm/yr)"),
    *("sigma ve (mm/yr)", "sigma vn (mm/yr)", "sigma vu (mm/yr)"),
)


def read_globk(text: str) -> Sheet:
    """To GLOBK, a line that does not begin with a blank is a comment."""
    rows, titles = {}, []
    for number, line in enumerate(split_lines(text), 1):
        if found := GLOBK_ROW.fullmatch(line):
            values = found[1].split()
            rows[number] = [found[2], *(values[at] for at in (0, 1, 2, 3, 9, 6, 7, 11))]
        elif re.match(rf"\s*{_NUMBER}\s", line):
            raise GeocoreError("error.record", line=number, name="GAMIT/GLOBK")
        elif not rows and line.strip():
            titles.append(line.strip("*# "))
    return sheet_of(_HEADER, dict(rows), titles[:20])


def read_psvelo(text: str) -> Sheet:
    rows, comments = dict[int, list[str]](), []
    for number, line in enumerate(split_lines(text), 1):
        if found := PSVELO_ROW.fullmatch(line):
            rows[number] = [found[2] or str(len(rows) + 1), *found[1].split()]
        elif line.lstrip().startswith("#"):
            comments.append(line)
        elif line.strip():
            raise GeocoreError("error.record", line=number, name="GMT psvelo")
    sheet = sheet_of(("name", "lon (deg)", "lat (deg)", "ve", "vn", "sigma ve", "sigma vn"), dict(rows), comments[:20])
    sheet.doubts["format"] = Message("question.psvelo")
    return sheet
