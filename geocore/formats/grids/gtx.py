"""NOAA's vertical grids: degrees, rows from the south, big-endian. The format has no signature."""

import struct

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.rasters import Grid, Raster
from geocore.formats.grids.parts import DamageError, binary_values, check_shape, checked

_HEADER = struct.Struct(">4d2i")  # south, west, the two steps, rows, columns
_NO_DATA = -88.8888
_BEYOND = 1000  # metres; some files mark missing values by a huge number


def recognises(data: bytes) -> bool:
    if len(data) < _HEADER.size:
        return False
    south, west, north_step, east_step, rows, columns = _HEADER.unpack_from(data)
    steps = 1e-7 < north_step <= 90 and 1e-7 < east_step <= 180
    return bool(steps and abs(south) <= 91 and abs(west) <= 361 and min(rows, columns) > 0)


def read(data: bytes) -> Grid:
    south, west, north_step, east_step, rows, columns = _HEADER.unpack_from(data)
    check_shape(rows, columns)
    size = 8 if len(data) == _HEADER.size + 8 * rows * columns else 4
    values = binary_values(data, _HEADER.size, f">f{size}", rows * columns).astype(np.float32)
    if len(data) > _HEADER.size + size * len(values):
        raise DamageError("long")
    values[(values == np.float32(_NO_DATA)) | (np.abs(values) > _BEYOND)] = np.nan
    return Grid("GTX", (checked(Raster(south, west, north_step, east_step, values.reshape(rows, columns, 1))),))


def write(south: float, west: float, steps: tuple[float, float], values: Array) -> bytes:
    """NaN becomes the no-data value."""
    header = _HEADER.pack(south, west, *steps, *values.shape)
    return header + np.where(np.isnan(values), _NO_DATA, values).astype(">f4").tobytes()
