"""What the readers of grids share: limits, the checks on a raster, and numbers written as text."""

from math import isfinite

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.rasters import Raster
from geocore.formats.limits import LARGEST_GEOID, MOST_GRID_VALUES
from geocore.messages import GeocoreError, Message

_LARGEST_SHIFT = 5  # degrees
_SLACK = 1.0  # degrees by which a global grid may reach past a pole or overlap itself


class DamageError(Exception):
    """The argument says what is wrong, as a key of the catalogue after "damage."."""


def unsupported(feature: Message | str) -> GeocoreError:
    return GeocoreError("error.grid_feature", feature=feature[:60] if isinstance(feature, str) else feature)


def check_shape(rows: int, columns: int, bands: int = 1) -> None:
    """To be called before any memory is taken for the values."""
    if rows < 2 or columns < 2 or bands < 1:
        raise DamageError("header")
    check_count(rows * columns * bands)


def check_count(values: int) -> None:
    if values > MOST_GRID_VALUES:
        raise GeocoreError("error.grid_large", count=values, limit=MOST_GRID_VALUES)


def binary_values(data: bytes, offset: int, kind: str, count: int) -> Array:
    if offset < 0 or offset + count * np.dtype(kind).itemsize > len(data):
        raise DamageError("short")
    return np.frombuffer(data, kind, count, offset)


def text_values(text: bytes, count: int) -> Array:
    """Exactly so many numbers, between blanks and line ends."""
    parts, start = [], 0
    while start < len(text):  # a piece at a time, since each word is an object
        end = text.find(b"\n", start + 1_000_000) + 1 or len(text)
        try:
            parts.append(np.array(text[start:end].rstrip(b"\x1a").split(), dtype=float))
        except ValueError:
            raise DamageError("number") from None
        start = end
    if (found := sum(map(len, parts))) != count:
        raise DamageError("short" if found < count else "long")
    before, last = (len(word.partition(b".")[2]) for word in text[-200:].split()[-2:])
    if last < before and text[-1:] not in b" \t\r\n\x1a":  # cut within the last number
        raise DamageError("short")
    return np.concatenate(parts)


def in_degrees(south: float, north: float, west: float, east: float) -> bool:
    return max(abs(south), abs(north)) <= 90 + _SLACK and max(abs(west), abs(east), east - west) <= 360 + _SLACK


def checked(raster: Raster) -> Raster:
    """Refuse a raster that is nowhere, or whose values no geoid or shift has."""
    limits = raster.south, raster.north, raster.west, raster.east
    if not (all(map(isfinite, limits)) and min(raster.north_step, raster.east_step) > 1e-9):
        raise DamageError("header")
    if raster.geographic and not in_degrees(*limits):
        raise DamageError("header")
    if np.isnan(raster.values).all():
        raise DamageError("empty")
    largest = float(max(np.nanmax(raster.values), -np.nanmin(raster.values)))
    if raster.values.shape[2] == 1 and largest > LARGEST_GEOID:
        raise GeocoreError("error.no_geoid_grid", value=largest)
    if raster.values.shape[2] == 2 and largest > _LARGEST_SHIFT:
        raise DamageError("shift")
    return raster


def between_limits(south: float, north: float, west: float, east: float, values: Array, geographic: bool) -> Raster:
    """Of a geoid whose outermost nodes are at these limits."""
    rows, columns = values.shape
    steps = (north - south) / (rows - 1), (east - west) / (columns - 1)
    return checked(Raster(south, west, *steps, values[..., None], geographic))
