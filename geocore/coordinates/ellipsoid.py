"""Ellipsoids of revolution, and geodetic ↔ geocentric coordinates on them."""

from dataclasses import dataclass

import numpy as np

from geocore.arrays import Array
from geocore.messages import GeocoreError

_DEEPEST = 0.98  # of the radius: what lies 100 km underground is a grid coordinate or in kilometres


@dataclass(frozen=True)
class Ellipsoid:
    semimajor_axis: float
    inverse_flattening: float

    def __post_init__(self) -> None:
        # The series and iterations here are exact only for flattenings like the Earth's.
        if not (1e5 < self.semimajor_axis < 1e8 and self.inverse_flattening >= 150):
            raise GeocoreError("error.ellipsoid")

    @property
    def flattening(self) -> float:
        return 1 / self.inverse_flattening

    @property
    def eccentricity_squared(self) -> float:
        return self.flattening * (2 - self.flattening)

    @property
    def semiminor_axis(self) -> float:
        return self.semimajor_axis * (1 - self.flattening)

    def is_like(self, other: "Ellipsoid", tolerance: float = 1e-6) -> bool:
        """Whether their axes agree within so many metres."""
        gaps = self.semimajor_axis - other.semimajor_axis, self.semiminor_axis - other.semiminor_axis
        return max(map(abs, gaps)) <= tolerance

    @property
    def proj(self) -> str:
        if not self.flattening:
            return f"+R={self.semimajor_axis:.15g}"
        return f"+a={self.semimajor_axis:.15g} +rf={self.inverse_flattening:.15g}"

    def meridian_radius(self, latitude: Array) -> Array:
        """Of curvature."""
        square = 1 - self.eccentricity_squared * np.sin(latitude) ** 2
        return self.semimajor_axis * (1 - self.eccentricity_squared) / (square * np.sqrt(square))

    def parallel_radius(self, latitude: Array) -> Array:
        """The distance from the axis."""
        return self.semimajor_axis * np.cos(latitude) / np.sqrt(1 - self.eccentricity_squared * np.sin(latitude) ** 2)

    def to_geocentric(self, geodetic: Array) -> Array:
        """Rows of latitude, longitude, height → x, y, z."""
        latitude, longitude, height = geodetic.T
        sine = np.sin(latitude)
        normal = self.semimajor_axis / np.sqrt(1 - self.eccentricity_squared * sine**2)
        axial = (normal + height) * np.cos(latitude)
        z = (normal * (1 - self.eccentricity_squared) + height) * sine
        return np.column_stack([axial * np.cos(longitude), axial * np.sin(longitude), z])

    def to_geodetic(self, geocentric: Array) -> Array:
        """Rows of x, y, z → latitude, longitude, height, by Bowring's iteration on direction vectors."""
        x, y, z = geocentric.T
        a, e2, ratio = self.semimajor_axis, self.eccentricity_squared, 1 - self.flattening
        axial = np.sqrt(x * x + y * y)
        if (deep := axial * axial + z * z < (_DEEPEST * a) ** 2).any():
            raise GeocoreError("error.not_geocentric", rows=(np.flatnonzero(deep) + 1).tolist())
        sine, cosine = z, axial * ratio * ratio
        for _ in range(2):
            sine = sine * ratio  # now of the reduced latitude
            length = np.sqrt(sine * sine + cosine * cosine)
            sine, cosine = sine / length, cosine / length
            sine, cosine = z + e2 / ratio * a * sine * sine * sine, axial - e2 * a * cosine * cosine * cosine
        length = np.sqrt(sine * sine + cosine * cosine)
        sine, cosine = sine / length, cosine / length
        height = axial * cosine + z * sine - a * np.sqrt(1 - e2 * sine * sine)
        return np.column_stack([np.arctan2(sine, cosine), np.arctan2(y, x), height])

    def frames_at(self, geocentric: Array) -> Array:
        """The local frame of each geocentric point."""
        return local_frames(self.to_geodetic(geocentric))


def local_frames(geodetic: Array) -> Array:
    """For each point, the matrix whose rows are east, north and up in geocentric axes."""
    (sin_lat, sin_lon), (cos_lat, cos_lon) = np.sin(geodetic[:, :2]).T, np.cos(geodetic[:, :2]).T
    rows = [
        [-sin_lon, cos_lon, np.zeros(len(geodetic))],
        [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
        [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat],
    ]
    return np.moveaxis(np.array(rows), 2, 0)


def near_surface(points: Array) -> Array:
    """True for rows that can be geocentric coordinates of a place on the Earth."""
    return np.abs(np.linalg.norm(points, axis=1) - 6.368e6) < 3e4


def looks_geocentric(point: Array) -> bool:
    """Near the surface, and not a grid's easting, northing and height, which at 57° north have that norm too."""
    if len(point) != 3 or not near_surface(point[None])[0]:
        return False
    return not (abs(point[2]) < 9e3 and 0 < point[:2].min() < 1e6)


# Defining constants as in the EPSG dataset (7022, 7019, 7030, 7008).
INTERNATIONAL_1924 = Ellipsoid(6378388, 297)
GRS80 = Ellipsoid(6378137, 298.257222101)
WGS84 = Ellipsoid(6378137, 298.257223563)
CLARKE_1866 = Ellipsoid(6378206.4, 6378206.4 / (6378206.4 - 6356583.8))
