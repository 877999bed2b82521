"""Mercator's projection about the equator, and about an oblique line."""

from dataclasses import dataclass
from functools import cached_property
from math import atan2, cos, hypot, pi, sin

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.projections.base import Pair, Projection, angle_terms
from geocore.coordinates.projections.latitudes import GaussSphere, from_isometric, isometric


@dataclass(frozen=True)
class Mercator(Projection):
    """With the given scale on one parallel, by default the equator."""

    parallel: float = 0.0

    @cached_property
    def _radius(self) -> float:
        return self.scale * float(self.ellipsoid.parallel_radius(np.array(self.parallel)))

    def project(self, latitude: Array, offset: Array) -> Pair:
        return self._radius * offset, self._radius * isometric(self.ellipsoid, latitude)

    def unproject(self, east: Array, north: Array) -> Pair:
        return from_isometric(self.ellipsoid, north / self._radius), east / self._radius

    def proj_terms(self) -> str:
        scale = self._radius / self.ellipsoid.semimajor_axis
        return f"+proj=merc {angle_terms(lon_0=self.central_meridian)} +k={scale:.15g}"


@dataclass(frozen=True)
class HotineA(Projection):
    """About the great circle of the Gauss sphere that passes the centre at an azimuth, turned by the grid's angle.

    The centre is at the origin latitude and the central meridian. Coordinates count from the equator.
    """

    azimuth: float = 0.0
    grid_angle: float = 0.0

    @cached_property
    def _sphere(self) -> GaussSphere:
        return GaussSphere(self.ellipsoid, self.origin_latitude)

    @cached_property
    def _node(self) -> tuple[float, float, float]:
        """The sine and cosine of the line's azimuth at the equator, and the centre's longitude from there."""
        (sine, cosine), across, along = self._sphere.centre, sin(self.azimuth), abs(cos(self.azimuth))
        return across * cosine, hypot(along, across * sine), atan2(across * sine, along) / self._sphere.stretch

    @property
    def _start(self) -> float:
        """The angle along the line from the equator to where the coordinates begin."""
        return 0.0

    def project(self, latitude: Array, offset: Array) -> Pair:
        (sine, cosine, longitude), radius = self._node, self.scale * self._sphere.radius
        x, y, z = self._sphere.onto(latitude, offset + longitude)
        along = radius * (np.arctan2(z * cosine + y * sine, x) - self._start)
        across = radius * np.arctanh(y * cosine - z * sine)
        turn_sine, turn_cosine = sin(self.grid_angle), cos(self.grid_angle)
        return across * turn_cosine + along * turn_sine, along * turn_cosine - across * turn_sine

    def unproject(self, east: Array, north: Array) -> Pair:
        (sine, cosine, longitude), radius = self._node, self.scale * self._sphere.radius
        turn_sine, turn_cosine = sin(self.grid_angle) / radius, cos(self.grid_angle) / radius
        along = north * turn_cosine + east * turn_sine + self._start
        along[np.abs(along) > pi] = np.nan
        ahead, aside = np.sin(along), np.sinh(east * turn_cosine - north * turn_sine)
        latitude, offset = self._sphere.back(
            np.cos(along), ahead * sine + aside * cosine, ahead * cosine - aside * sine
        )
        return latitude, offset - longitude

    def _line_terms(self) -> str:
        angles = angle_terms(
            lat_0=self.origin_latitude, lonc=self.central_meridian, alpha=self.azimuth, gamma=self.grid_angle
        )
        return f"+proj=omerc {angles} +k={self.scale:.15g}"

    def proj_terms(self) -> str:
        return f"{self._line_terms()} +no_uoff"


@dataclass(frozen=True)
class HotineB(HotineA):
    """The same, with coordinates that count from the centre."""

    @property
    def _start(self) -> float:
        sine, cosine = self._sphere.centre
        return atan2(sine, cosine * abs(cos(self.azimuth)))

    def proj_terms(self) -> str:
        if self.azimuth == self.grid_angle == pi / 2:  # there PROJ's general formulas lose centimetres
            return f"+proj=somerc {self._origin_terms()} +k_0={self.scale:.15g}"
        return self._line_terms()
