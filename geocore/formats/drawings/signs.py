"""Telling drawings from other files, without loading their readers."""

import re

from geocore.formats.drawings.archives import is_archive, names_in

BINARY_DXF = b"AutoCAD Binary DXF\r\n\x1a\0"
EXTENSIONS = re.compile(r"\.(?:dxf|geojson|kml|kmz|shp|gpkg|dwg|ncz|dgn)$", re.IGNORECASE)
MAIN_PARTS = ("shx", "dbf", "prj", "cpg")  # of a shapefile, beside its .shp
_TEXT_DXF = re.compile(rb"(?:\xef\xbb\xbf)?\s*(?:999\s*[\r\n][^\r\n]*\s+){0,50}0\s*[\r\n]\s*SECTION\s")
_KML_ROOT = re.compile(rb"<(?:\w+:)?kml[\s>]")
_OBJECT = re.compile(rb"(?:\xef\xbb\xbf)?\s*\{")
_GEOMETRY = re.compile(rb'"type"\s*:\s*"(?:Feature|GeometryCollection|(?:Multi)?(?:Point|LineString|Polygon))')
_CLOSED = {"dwg": "DWG", "ncz": "NCZ", "dgn": "DGN"}


def extension_of(name: str) -> str:
    return name.rpartition(".")[2].lower() if "." in name else ""


def is_dxf(data: bytes) -> bool:
    return data.startswith(BINARY_DXF) or _TEXT_DXF.match(data[:20_000]) is not None


def is_kml(data: bytes) -> bool:
    return data[:100].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<") and _KML_ROOT.search(data[:20_000]) is not None


def is_geojson(data: bytes) -> bool:
    return bool(_OBJECT.match(data) and b'"geocore-project"' not in data[:200] and _GEOMETRY.search(data))


def is_shapefile(data: bytes) -> bool:
    return data.startswith(b"\0\0\x27\x0a")


def is_database(data: bytes) -> bool:
    return data.startswith(b"SQLite format 3\0")


def closed_format(name: str, data: bytes) -> str | None:
    """One that its maker has not published."""
    return "DWG" if re.match(rb"AC10\d\d\0", data) else _CLOSED.get(extension_of(name))


def _holds_drawings(name: str, members: list[str]) -> bool:
    """A workbook is an archive too, whatever it is called."""
    if "[Content_Types].xml" in members:
        return False
    return extension_of(name) == "zip" or any(map(EXTENSIONS.search, [name, *members]))


def is_drawing(name: str, data: bytes) -> bool:
    """Also one that will be refused, so that the refusal can say what to do."""
    if is_archive(data):
        return _holds_drawings(name, names_in(data))
    if closed_format(name, data) or EXTENSIONS.search(name) or extension_of(name) in MAIN_PARTS:
        return True
    return any(test(data) for test in (is_dxf, is_kml, is_geojson, is_shapefile, is_database))
