"""The shortest line between two points on an ellipsoid, by Vincenty's series (Survey Review 23, 1975)."""

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.areas import wrapped
from geocore.coordinates.ellipsoid import Ellipsoid

_PASSES = 60


def geodesics(ellipsoid: Ellipsoid, starts: Array, ends: Array) -> tuple[Array, Array]:
    """Lengths, and azimuths at the start. Both are NaN for nearly opposite points, where the series does not settle."""
    f, b = ellipsoid.flattening, ellipsoid.semiminor_axis
    first, second = (np.arctan2((1 - f) * np.sin(one[:, 0]), np.cos(one[:, 0])) for one in (starts, ends))
    sines, cosines = np.sin(first) * np.sin(second), np.cos(first) * np.cos(second)
    longitude = on_sphere = wrapped(ends[:, 1] - starts[:, 1])
    for _ in range(_PASSES):
        east = np.cos(second) * np.sin(on_sphere)
        north = np.cos(first) * np.sin(second) - np.sin(first) * np.cos(second) * np.cos(on_sphere)
        sine, cosine = np.hypot(east, north), sines + cosines * np.cos(on_sphere)
        arc, clairaut = np.arctan2(sine, cosine), cosines * np.sin(on_sphere) / np.maximum(sine, 1e-300)
        slant = np.maximum(1 - clairaut**2, 1e-300)
        middle = np.clip(cosine - 2 * sines / slant, -1, 1)
        c = f / 16 * slant * (4 + f * (4 - 3 * slant))
        gained = (1 - c) * f * clairaut * (arc + c * sine * (middle + c * cosine * (2 * middle**2 - 1)))
        before, on_sphere = on_sphere, longitude + gained
        if not (np.abs(on_sphere - before) > 1e-15).any():
            break
    u2 = slant * ((ellipsoid.semimajor_axis / b) ** 2 - 1)
    stretch = 1 + u2 / 16384 * (4096 + u2 * (-768 + u2 * (320 - 175 * u2)))
    wave = u2 / 1024 * (256 + u2 * (-128 + u2 * (74 - 47 * u2)))
    third = cosine * (2 * middle**2 - 1) - wave / 6 * middle * (4 * sine**2 - 3) * (4 * middle**2 - 3)
    lengths = b * stretch * (arc - wave * sine * (middle + wave / 4 * third))
    unsettled = np.where(np.abs(on_sphere - before) < 1e-12, 0, np.nan)
    return lengths + unsettled, np.arctan2(east, north) % (2 * np.pi) + unsettled
