"""Surfer's grids: text, binary of version 6, and binary of version 7. They do not say what their coordinates are."""

import re
import struct

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.rasters import Grid
from geocore.formats.grids.parts import (
    DamageError,
    between_limits,
    binary_values,
    check_shape,
    in_degrees,
    text_values,
    unsupported,
)
from geocore.messages import Message

_BLANK = 1.7e38
_TEXT_HEADER = re.compile(rb"(?:\xef\xbb\xbf)?DSAA" + rb"\s+(\S{1,40})" * 8 + rb"\s")
_SECTION = struct.Struct("<4si")
Content = tuple[float, float, float, float, Array]  # south, north, west, east, and rows from the south


def recognises(data: bytes) -> bool:
    return re.match(rb"(\xef\xbb\xbf)?DSAA\s|DSBB|DSRB", data) is not None


def read(data: bytes) -> Grid:
    south, north, west, east, values = {b"DSBB": _version_6, b"DSRB": _version_7}.get(data[:4], _text)(data)
    values = np.where(values >= _BLANK, np.nan, values)
    return Grid("Surfer", (between_limits(south, north, west, east, values, in_degrees(south, north, west, east)),))


def _text(data: bytes) -> Content:
    if not (header := _TEXT_HEADER.match(data)):
        raise DamageError("header")
    columns, rows, (west, east, south, north) = int(header[1]), int(header[2]), map(float, header.groups()[2:6])
    check_shape(rows, columns)
    return south, north, west, east, text_values(data[header.end() :], rows * columns).reshape(rows, columns)


def _version_6(data: bytes) -> Content:
    columns, rows, west, east, south, north = struct.unpack_from("<2h4d", data, 4)
    check_shape(rows, columns)
    if len(data) > 56 + 4 * rows * columns:
        raise DamageError("long")
    return south, north, west, east, binary_values(data, 56, "<f4", rows * columns).reshape(rows, columns)


def _version_7(data: bytes) -> Content:
    """Sections follow each other, each with its name and size; the data come after the grid's."""
    start = _SECTION.size + _SECTION.unpack_from(data)[1]
    name, size = _SECTION.unpack_from(data, start)
    rows, columns, west, south, east_step, north_step, _, _, rotation, blank = struct.unpack_from(
        "<2i8d", data, start + 8
    )
    check_shape(rows, columns)
    start += _SECTION.size + size
    if name != b"GRID" or _SECTION.unpack_from(data, start) != (b"DATA", 8 * rows * columns):
        raise DamageError("header")
    if rotation:
        raise unsupported(Message("feature.rotated"))
    values = binary_values(data, start + _SECTION.size, "<f8", rows * columns).reshape(rows, columns)
    north, east = south + north_step * (rows - 1), west + east_step * (columns - 1)
    return south, north, west, east, np.where(values == blank, np.nan, values)
