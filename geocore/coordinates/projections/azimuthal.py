"""Projections onto a plane that touches a sphere at the origin."""

from dataclasses import dataclass
from functools import cached_property
from math import cos, pi, sin

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.projections.base import Pair, Projection
from geocore.coordinates.projections.latitudes import AuthalicSphere, GaussSphere


@dataclass(frozen=True)
class ObliqueStereographic(Projection):
    """The stereographic projection of the Gauss sphere."""

    @cached_property
    def _sphere(self) -> GaussSphere:
        return GaussSphere(self.ellipsoid, self.origin_latitude)

    def project(self, latitude: Array, offset: Array) -> Pair:
        (x, y, z), (sine, cosine) = self._sphere.onto(latitude, offset), self._sphere.centre
        factor = 2 * self.scale * self._sphere.radius / (1 + sine * z + cosine * x)
        return factor * y, factor * (cosine * z - sine * x)

    def unproject(self, east: Array, north: Array) -> Pair:
        radius, (sine, cosine) = self.scale * self._sphere.radius, self._sphere.centre
        up = radius - (east * east + north * north) / (4 * radius)
        return self._sphere.back(cosine * up - sine * north, east, sine * up + cosine * north)

    def proj_terms(self) -> str:
        return f"+proj=sterea {self._origin_terms()} +k={self.scale:.15g}"


@dataclass(frozen=True)
class LambertAzimuthal(Projection):
    """True to area. The image of the authalic sphere is stretched so that it is true to scale at the origin."""

    conformal = False

    @cached_property
    def _sphere(self) -> AuthalicSphere:
        return AuthalicSphere(self.ellipsoid)

    @cached_property
    def _centre(self) -> tuple[float, float, float]:
        """The sine and cosine of the origin's latitude on the sphere, and the stretch to the east."""
        origin = np.array(self.origin_latitude)
        latitude = float(self._sphere.onto(origin))
        if abs(self.origin_latitude) > pi / 2 - 1e-9:
            return sin(latitude), 0.0, 1.0
        stretch = float(self.ellipsoid.parallel_radius(origin)) / (self._sphere.radius * cos(latitude))
        return sin(latitude), cos(latitude), stretch

    def project(self, latitude: Array, offset: Array) -> Pair:
        (sine, cosine, stretch), authalic = self._centre, self._sphere.onto(latitude)
        axial, z = np.cos(authalic), np.sin(authalic)
        x = axial * np.cos(offset)
        factor = self._sphere.radius * np.sqrt(2 / (1 + sine * z + cosine * x))
        return factor * stretch * axial * np.sin(offset), factor / stretch * (cosine * z - sine * x)

    def unproject(self, east: Array, north: Array) -> Pair:
        sine, cosine, stretch = self._centre
        east, north = east / (stretch * self._sphere.radius), north * (stretch / self._sphere.radius)
        chord_squared = east * east + north * north
        factor, up = np.sqrt(1 - chord_squared / 4), 1 - chord_squared / 2
        y, north = factor * east, factor * north
        x, z = cosine * up - sine * north, sine * up + cosine * north
        return self._sphere.back(z, np.sqrt(x * x + y * y)), np.arctan2(y, x)

    def proj_terms(self) -> str:
        return f"+proj=laea {self._origin_terms()}"
