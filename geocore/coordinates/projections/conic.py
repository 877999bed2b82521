"""Projections in which the parallels are circles about one point."""

from dataclasses import dataclass
from functools import cached_property
from math import copysign, exp, log, sin, sqrt

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.projections.base import Pair, Projection, angle_terms
from geocore.coordinates.projections.latitudes import AuthalicSphere, from_isometric, isometric, isometric_at


@dataclass(frozen=True)
class _Conic(Projection):
    """Radii have the sign of the opening, which is negative where the apex lies to the south."""

    @property
    def _opening(self) -> float:
        """The angle between two meridians on the map, over that on the Earth."""
        raise NotImplementedError

    def _radius(self, latitude: Array) -> Array:
        raise NotImplementedError

    def _latitude(self, radius: Array) -> Array:
        raise NotImplementedError

    @cached_property
    def _apex(self) -> float:
        """Its distance to the north of the origin."""
        return float(self._radius(np.array(self.origin_latitude)))

    def project(self, latitude: Array, offset: Array) -> Pair:
        radius, angle = self._radius(latitude), self._opening * offset
        return radius * np.sin(angle), self._apex - radius * np.cos(angle)

    def unproject(self, east: Array, north: Array) -> Pair:
        sign, down = copysign(1, self._opening), self._apex - north
        radius = sign * np.sqrt(east * east + down * down)
        return self._latitude(radius), np.arctan2(sign * east, sign * down) / self._opening


@dataclass(frozen=True)
class LambertConic(_Conic):
    """Lambert's conformal conic projection, with the given scale on one standard parallel."""

    parallel: float = 0.0

    @cached_property
    def _opening(self) -> float:
        return sin(self.parallel)

    @cached_property
    def _equator(self) -> float:
        """Its radius on the map."""
        length = self.scale * float(self.ellipsoid.parallel_radius(np.array(self.parallel)))
        return length / self._opening * exp(self._opening * isometric_at(self.ellipsoid, self.parallel))

    def _radius(self, latitude: Array) -> Array:
        return self._equator * np.exp(-self._opening * isometric(self.ellipsoid, latitude))

    def _latitude(self, radius: Array) -> Array:
        return from_isometric(self.ellipsoid, np.log(radius / self._equator) / -self._opening)

    def proj_terms(self) -> str:
        return f"+proj=lcc {self._origin_terms()} {angle_terms(lat_1=self.parallel)} +k_0={self.scale:.15g}"


@dataclass(frozen=True)
class SecantLambertConic(LambertConic):
    """The same, true to scale on two parallels."""

    second_parallel: float = 0.0

    @cached_property
    def _opening(self) -> float:
        if self.parallel == self.second_parallel:
            return sin(self.parallel)
        parallels = np.array([self.parallel, self.second_parallel])
        lengths, rises = self.ellipsoid.parallel_radius(parallels), isometric(self.ellipsoid, parallels)
        return log(lengths[0] / lengths[1]) / float(rises[1] - rises[0])

    def proj_terms(self) -> str:
        return f"{super().proj_terms()} {angle_terms(lat_2=self.second_parallel)}"


@dataclass(frozen=True)
class PolarStereographic(LambertConic):
    """The cone opened to a plane at the pole that is the origin. The scale holds on the parallel, or at that pole."""

    @cached_property
    def _opening(self) -> float:
        return copysign(1, self.origin_latitude)

    @cached_property
    def _equator(self) -> float:
        if self.parallel != self.origin_latitude:
            return super()._equator
        e = sqrt(self.ellipsoid.eccentricity_squared)
        diameter = 2 * self.scale * self.ellipsoid.semimajor_axis
        return self._opening * diameter / sqrt((1 + e) ** (1 + e) * (1 - e) ** (1 - e))

    def proj_terms(self) -> str:
        scale = f"+k={self.scale:.15g}" if self.parallel == self.origin_latitude else angle_terms(lat_ts=self.parallel)
        return f"+proj=stere {self._origin_terms()} {scale}"


@dataclass(frozen=True)
class Albers(_Conic):
    """True to area, and to scale on two parallels: (opening·radius)² falls linearly with the area from the equator."""

    parallel: float = 0.0
    second_parallel: float = 0.0

    conformal = False

    @cached_property
    def _sphere(self) -> AuthalicSphere:
        return AuthalicSphere(self.ellipsoid)

    def _zone(self, latitude: Array) -> Array:
        """The area between the equator and a parallel, over π."""
        return 2 * self._sphere.radius**2 * np.sin(self._sphere.onto(latitude))

    @cached_property
    def _opening(self) -> float:
        if self.parallel == self.second_parallel:
            return sin(self.parallel)
        parallels = np.array([self.parallel, self.second_parallel])
        return float(-np.diff(self.ellipsoid.parallel_radius(parallels) ** 2)[0] / np.diff(self._zone(parallels))[0])

    @cached_property
    def _at_equator(self) -> float:
        parallel = np.array(self.parallel)
        return float(self.ellipsoid.parallel_radius(parallel) ** 2 + self._opening * self._zone(parallel))

    def _radius(self, latitude: Array) -> Array:
        return np.sqrt(self._at_equator - self._opening * self._zone(latitude)) / self._opening

    def _latitude(self, radius: Array) -> Array:
        sine = (self._at_equator / self._opening - self._opening * radius * radius) / (2 * self._sphere.radius**2)
        sine = np.where(np.abs(sine) < 1 + 1e-14, np.clip(sine, -1, 1), np.nan)
        return self._sphere.back(sine, np.sqrt(1 - sine * sine))

    def proj_terms(self) -> str:
        return f"+proj=aea {self._origin_terms()} {angle_terms(lat_1=self.parallel, lat_2=self.second_parallel)}"
