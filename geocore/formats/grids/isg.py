"""The text format of the International Service for the Geoid, versions 1 and 2."""

import re

import numpy as np

from geocore.coordinates.rasters import Grid
from geocore.formats.grids.parts import DamageError, between_limits, check_shape, text_values, unsupported

_LONGEST_HEADER = 100_000
_ENTRY = re.compile(r"^([A-Za-z][A-Za-z ]{0,30}?) *[:=](.*)$", re.MULTILINE)
_DMS = re.compile(r"(-?)(\d+)[^\d.]{1,3}(\d+)['′] ?([\d.]+)[\"″]")
# What may stand in the header, the first being what version 1 takes for granted.
_KNOWN = {
    "data format": ("grid",),
    "data ordering": ("n-to-s, w-to-e",),
    "data type": ("geoid", "quasi-geoid", "quasigeoid"),
    "coord type": ("geodetic", "projected"),
    "coord units": ("deg", "dms", "meters"),
    "data units": ("meters",),
    "units": ("meters",),
}


def recognises(data: bytes) -> bool:
    return b"begin_of_head" in data[:_LONGEST_HEADER]


def read(data: bytes) -> Grid:
    start = data.index(b"begin_of_head")
    if not (end := re.search(rb"end_of_head[^\r\n]*", data[: start + _LONGEST_HEADER])):
        raise DamageError("short")
    text = data[start : end.start()].decode(errors="replace").replace("\r", "\n")
    header = {key.lower(): value.strip().lower() for key, value in _ENTRY.findall(text)}
    for key, known in _KNOWN.items():
        if header.get(key, "---") not in (*known, "---"):
            raise unsupported(f"{key}: {header[key]}")
    rows, columns, geographic = int(header["nrows"]), int(header["ncols"]), header.get("coord type") != "projected"
    check_shape(rows, columns)
    upright, across = ("lat", "lon") if geographic else ("north", "east")
    limits = *_outer_nodes(header, upright, rows), *_outer_nodes(header, across, columns)
    values = text_values(data[end.end() :], rows * columns).reshape(rows, columns)[::-1]
    if header.get("nodata", "---") != "---":
        values = np.where(values == float(header["nodata"]), np.nan, values)
    return Grid("ISG", (between_limits(*limits, values, geographic),))


def _number(text: str) -> float:
    if parts := _DMS.fullmatch(text):
        return (-1 if parts[1] else 1) * (int(parts[2]) + int(parts[3]) / 60 + float(parts[4]) / 3600)
    return float(text)


def _outer_nodes(header: dict[str, str], axis: str, count: int) -> tuple[float, float]:
    """The limits are those of the nodes or of their cells, and only the count tells which."""
    low, high, step = (_number(header[key]) for key in (f"{axis} min", f"{axis} max", f"delta {axis}"))
    if abs((high - low) / step - (count - 1)) < 0.4:
        return low, high
    if abs((high - low) / step - count) < 0.4:
        half = (high - low) / count / 2
        return low + half, high - half
    raise DamageError("header")
