"""Projections for small areas, which are defined by their formulas in EPSG's guidance note 7-2."""

from dataclasses import dataclass
from functools import cached_property
from math import sin, tan

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.projections.base import HalfTurned, Pair, Projection
from geocore.coordinates.projections.latitudes import from_meridian_arc, meridian_arc

_CLOSE = 0.001  # metres; a step of Newton's from there leaves some micrometres
_PASSES = 30


@dataclass(frozen=True)
class Cassini(Projection):
    """Cassini-Soldner: true to scale along the central meridian, and at right angles to it."""

    conformal = False

    @cached_property
    def _origin(self) -> float:
        origin = np.array(self.origin_latitude)
        return float(meridian_arc(self.ellipsoid, origin, np.sin(origin), np.cos(origin)))

    def project(self, latitude: Array, offset: Array) -> Pair:
        return self._plane(latitude, offset, np.sin(latitude), np.cos(latitude))

    def _plane(self, latitude: Array, offset: Array, sine: Array, cosine: Array) -> Pair:
        e2 = self.ellipsoid.eccentricity_squared
        normal, tangent = self.ellipsoid.semimajor_axis / np.sqrt(1 - e2 * sine * sine), sine / cosine
        a = np.where(np.abs(offset) < 1, offset * cosine, np.nan)
        a2, t, c = a * a, tangent * tangent, e2 / (1 - e2) * cosine * cosine
        east = normal * a * (1 - a2 * t * (1 / 6 + (8 - t + 8 * c) * a2 / 120))
        bend = normal * tangent * a2 * (1 / 2 + (5 - t + 6 * c) * a2 / 24)
        return east, meridian_arc(self.ellipsoid, latitude, sine, cosine) - self._origin + bend

    def _nearly_inverse(self, east: Array, north: Array) -> Pair:
        e2, foot = self.ellipsoid.eccentricity_squared, from_meridian_arc(self.ellipsoid, north + self._origin)
        sine, cosine = np.sin(foot), np.cos(foot)
        w2, tangent = 1 - e2 * sine * sine, sine / cosine
        d = east * np.sqrt(w2) / self.ellipsoid.semimajor_axis
        d2, t = d * d, tangent * tangent
        latitude = foot - tangent * w2 / (1 - e2) * d2 * (1 / 2 - (1 + 3 * t) * d2 / 24)
        return latitude, d * (1 - t * d2 * (1 / 3 - (1 + 3 * t) * d2 / 15)) / cosine

    def unproject(self, east: Array, north: Array) -> Pair:
        """The inverse series misses by millimetres at 200 km, so Newton's method follows, with the sphere's slopes."""
        (latitude, offset), e2 = self._nearly_inverse(east, north), self.ellipsoid.eccentricity_squared
        for _ in range(_PASSES):
            sine, cosine = np.sin(latitude), np.cos(latitude)
            found_east, found_north = self._plane(latitude, offset, sine, cosine)
            right, up, turn = east - found_east, north - found_north, offset * sine
            w2 = 1 - e2 * sine * sine
            step = np.sqrt(w2) / (self.ellipsoid.semimajor_axis * (1 + turn * turn / 2))
            latitude = latitude + (up - turn * right) * step * w2 / (1 - e2)
            offset = offset + (right + turn * up) * step / cosine
            if not (far := np.abs(right) + np.abs(up) > _CLOSE).any():
                break
        return np.where(far, np.nan, latitude), offset

    def proj_terms(self) -> str:
        return f"+proj=cass {self._origin_terms()}"


@dataclass(frozen=True)
class SouthOrientatedCassini(HalfTurned, Cassini):
    pass


@dataclass(frozen=True)
class ColombiaUrban(Projection):
    """A town's plane, at the height of the town."""

    height: float = 0.0

    conformal = False

    @cached_property
    def _constants(self) -> tuple[float, float, float]:
        """The scale to the east, the bend of the parallels, and the meridian's radius at the origin."""
        origin = self.origin_latitude
        normal = self.ellipsoid.semimajor_axis / (1 - self.ellipsoid.eccentricity_squared * sin(origin) ** 2) ** 0.5
        meridian = float(self.ellipsoid.meridian_radius(np.array(origin)))
        return 1 + self.height / normal, tan(origin) / (2 * meridian * normal), meridian

    def _raised(self, latitude: Array) -> Array:
        """The scale to the north."""
        return 1 + self.height / self.ellipsoid.meridian_radius((latitude + self.origin_latitude) / 2)

    def project(self, latitude: Array, offset: Array) -> Pair:
        scale, bend, meridian = self._constants
        along = offset * self.ellipsoid.parallel_radius(latitude)
        return scale * along, self._raised(latitude) * meridian * (
            latitude - self.origin_latitude + bend * along * along
        )

    def unproject(self, east: Array, north: Array) -> Pair:
        scale, bend, meridian = self._constants
        along, nearly = east / scale, self.origin_latitude + north / meridian
        # EPSG's own inverse takes a constant for this scale, and misses by up to 0.7 mm.
        latitude = self.origin_latitude + north / (self._raised(nearly) * meridian) - bend * along * along
        return latitude, along / self.ellipsoid.parallel_radius(latitude)

    def proj_terms(self) -> str:
        return f"+proj=col_urban {self._origin_terms()} +h_0={self.height:.15g}"
