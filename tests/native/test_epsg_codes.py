"""Each family of EPSG codes is complete, and means what the registry says."""

import numpy as np
import pyproj
import pytest

from geocore import convert
from tests.support import close


@pytest.mark.parametrize(
    ("geodetic", "first", "last"),
    [
        (5252, 5253, 5259),
        (5252, 5269, 5275),
        (4230, 2319, 2325),
        (4230, 2206, 2212),
        (4230, 23028, 23038),
        (4326, 32601, 32660),
        (4326, 32701, 32760),
        (4269, 26901, 26923),
        (4267, 26701, 26722),
    ],
)
def test_the_first_and_last_zone(geodetic, first, last):
    for code in (first, last):
        crs = pyproj.CRS.from_epsg(code)
        lon, lat = crs.area_of_use.west + 1, (crs.area_of_use.south + crs.area_of_use.north) / 2
        assert crs.geodetic_crs.to_epsg() == geodetic
        found = convert(np.radians([[lat, lon, 0]]), f"EPSG:{geodetic}", f"EPSG:{code}")
        expected = pyproj.Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True).transform(lon, lat)
        close(found[0, :2], expected, 1e-6)
