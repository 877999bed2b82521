"""What every projection does, given its two formulas."""

from dataclasses import dataclass
from math import degrees, pi
from typing import ClassVar

import numpy as np

from geocore.arrays import Array, chunks
from geocore.coordinates.areas import wrapped
from geocore.coordinates.ellipsoid import Ellipsoid
from geocore.messages import GeocoreError

Pair = tuple[Array, Array]
_CHUNK = 8192  # rows whose temporaries fit the processor's cache
_STEP = 1e-5  # radians, of central differences: both their truncation and their rounding stay near 1e-11


@dataclass(frozen=True)
class Projection:
    """Angles are in radians and lengths in metres. Longitudes count from Greenwich."""

    ellipsoid: Ellipsoid
    central_meridian: float
    scale: float = 1.0
    false_east: float = 0.0
    false_north: float = 0.0
    origin_latitude: float = 0.0

    conformal: ClassVar[bool] = True
    directions: ClassVar[tuple[str, str]] = ("east", "north")  # in which its coordinates grow

    def project(self, latitude: Array, offset: Array) -> Pair:
        """From latitude and longitude less the central meridian, to metres from the origin; NaN beyond its reach."""
        raise NotImplementedError

    def unproject(self, east: Array, north: Array) -> Pair:
        """The inverse of `project`."""
        raise NotImplementedError

    def proj_terms(self) -> str:
        """PROJ's name for it and its parameters, less the false origin and the ellipsoid."""
        raise NotImplementedError

    @property
    def proj(self) -> str:
        return f"{self.proj_terms()} +x_0={self.false_east:.15g} +y_0={self.false_north:.15g} {self.ellipsoid.proj}"

    def _origin_terms(self) -> str:
        return angle_terms(lat_0=self.origin_latitude, lon_0=self.central_meridian)

    def forward(self, geodetic: Array) -> Array:
        """Rows of latitude, longitude → east, north. A height is carried along."""
        plane = geodetic.copy()
        for rows in chunks(len(plane), _CHUNK):
            with np.errstate(all="ignore"):
                east, north = self.project(geodetic[rows, 0], wrapped(geodetic[rows, 1] - self.central_meridian))
                _refuse(~np.isfinite(east + north), rows)
            plane[rows, 0], plane[rows, 1] = east + self.false_east, north + self.false_north
        return plane

    def inverse(self, plane: Array) -> Array:
        """Rows of east, north → latitude, longitude. A height is carried along."""
        geodetic = plane.copy()
        for rows in chunks(len(plane), _CHUNK):
            with np.errstate(all="ignore"):
                latitude, offset = self.unproject(plane[rows, 0] - self.false_east, plane[rows, 1] - self.false_north)
            _refuse(~((np.abs(latitude) <= pi / 2 + 1e-12) & (np.abs(offset) <= pi + 1e-9)), rows)
            geodetic[rows, 0], geodetic[rows, 1] = latitude, wrapped(offset + self.central_meridian)
        return geodetic

    def distortion(self, geodetic: Array) -> Pair:
        """The scale along the meridian, and the convergence: the angle from true north clockwise to grid north."""
        latitude, (east, north) = self._slopes(geodetic, _STEP, 0)
        return np.hypot(east, north) / self.ellipsoid.meridian_radius(latitude), np.arctan2(-east, north) + 0.0

    def parallel_scale(self, geodetic: Array) -> Array:
        """In a conformal projection, that along the meridian."""
        latitude, (east, north) = self._slopes(geodetic, 0, _STEP)
        return np.hypot(east, north) / self.ellipsoid.parallel_radius(latitude)

    def _slopes(self, geodetic: Array, northwards: float, eastwards: float) -> tuple[Array, Array]:
        """The latitudes, kept a step from the poles, and the derivatives of east and north there."""
        latitude = np.clip(geodetic[:, 0], 2 * _STEP - pi / 2, pi / 2 - 2 * _STEP)
        offset = wrapped(geodetic[:, 1] - self.central_meridian)
        with np.errstate(all="ignore"):
            ahead, behind = (self.project(latitude + way * northwards, offset + way * eastwards) for way in (1, -1))
        return latitude, np.subtract(ahead, behind) / (2 * _STEP)


class HalfTurned(Projection):
    """Makes a projection give westings and southings. Its convergence is still that of grid north."""

    directions = ("west", "south")

    def proj_terms(self) -> str:
        return f"{super().proj_terms()} +axis=wsu"

    def project(self, latitude: Array, offset: Array) -> Pair:
        east, north = super().project(latitude, offset)
        return -east, -north

    def unproject(self, east: Array, north: Array) -> Pair:
        return super().unproject(-east, -north)

    def _slopes(self, geodetic: Array, northwards: float, eastwards: float) -> tuple[Array, Array]:
        latitude, slopes = super()._slopes(geodetic, northwards, eastwards)
        return latitude, -slopes


def angle_terms(**angles: float) -> str:
    return " ".join(f"+{name}={degrees(angle):.14g}" for name, angle in angles.items())


def _refuse(beyond: Array, rows: slice) -> None:
    if beyond.any():
        raise GeocoreError("error.beyond_projection", rows=(np.flatnonzero(beyond) + rows.start + 1).tolist())
