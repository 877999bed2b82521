"""The .points files of QGIS's georeferencer: map coordinates first, then those of the image, each with X as east."""

import re

from geocore.formats.tables.frames import take_frame
from geocore.formats.tables.headings import plain
from geocore.formats.tables.sheet import Sheet, read_sheet
from geocore.messages import GeocoreError

_CRS = re.compile(r'^#CRS:[ \t]*(?P<kind>\w*)(?:\["(?P<name>[^"]*)")?.*', re.MULTILINE)
_AXIS_UNIT = re.compile(r'UNIT\["([^"]*)"')


def read_qgis(text: str) -> Sheet:
    crs = _CRS.search(text)
    sheet = read_sheet(_CRS.sub("", text))
    if not sheet.header or len(sheet.header) < 4:
        raise GeocoreError("error.record", line=sheet.lines[0], name="QGIS")
    axes, told = ("east", "north"), ""
    if crs and crs["name"]:
        axes = ("lon", "lat") if crs["kind"].startswith("GEO") else axes
        facts = [take_frame(plain(crs["name"]))[0].name, *_AXIS_UNIT.findall(crs[0])[-1:]]
        told = "".join(f" ({fact})" for fact in facts if fact)
    sheet.header[:4] = [f"target {axes[0]}{told}", f"target {axes[1]}{told}", "source east", "source north"]
    return sheet
