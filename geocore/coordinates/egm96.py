"""The global geoid EGM96, every 30′. It is off by up to some metres, and serves only as a check."""

from functools import cache

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.rasters import Grid, Raster


@cache
def _grid() -> Grid:
    """builder/data/egm96.py describes the file."""
    from geocore.data import read

    halves = np.frombuffer(read("egm96.bin"), np.uint8).reshape(2, -1)
    differences = np.ascontiguousarray(halves.T).view("<i2").reshape(361, 720, 1)
    return Grid("EGM96", (Raster(-90, -180, 0.5, 0.5, differences.cumsum(axis=0).cumsum(axis=1) / 10),))


def global_geoid(geodetic: Array) -> Array:
    """N at rows of latitude and longitude."""
    return _grid().at_geodetic(geodetic)[:, 0]
