"""The latitudes by which an ellipsoid is mapped to a sphere: true to angles, to areas, or to the meridian's length."""

from dataclasses import dataclass
from functools import cache, cached_property
from math import asinh, cos, pi, sin, sqrt

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.ellipsoid import Ellipsoid

# Row j holds the coefficients of n, n², … n⁶ in the term sin(2jχ).
_CONFORMAL_TO_GEODETIC = (
    (2, -2 / 3, -2, 116 / 45, 26 / 45, -2854 / 675),
    (0, 7 / 3, -8 / 5, -227 / 45, 2704 / 315, 2323 / 945),
    (0, 0, 56 / 15, -136 / 35, -1262 / 105, 73814 / 2835),
    (0, 0, 0, 4279 / 630, -332 / 35, -399572 / 14175),
    (0, 0, 0, 0, 4174 / 315, -144838 / 6237),
    (0, 0, 0, 0, 0, 601676 / 22275),
)


def sine_series(coefficients: Array, sine: Array, cosine: Array) -> Array:
    """Σ cⱼ·sin(jθ) from sin θ and cos θ, by Clenshaw's recurrence."""
    twice = 2 * cosine
    current, previous = coefficients[-1], 0.0
    for coefficient in coefficients[-2::-1]:
        current, previous = twice * current - previous + coefficient, current
    total: Array = current * sine
    return total


def even_series(coefficients: Array, sine: Array, cosine: Array) -> Array:
    """Σ cⱼ·sin(2jθ) from sin θ and cos θ."""
    return sine_series(coefficients, 2 * sine * cosine, 1 - 2 * sine * sine)


@cache
def flattening_powers(ellipsoid: Ellipsoid) -> Array:
    """n, n², … n⁶ of the third flattening."""
    return (ellipsoid.flattening / (2 - ellipsoid.flattening)) ** np.arange(1, 7)


def rectifying_radius(ellipsoid: Ellipsoid) -> float:
    """Of the circle that is as long as a meridian."""
    n = float(flattening_powers(ellipsoid)[0])
    return ellipsoid.semimajor_axis / (1 + n) * (1 + n**2 / 4 + n**4 / 64 + n**6 / 256)


def isometric(ellipsoid: Ellipsoid, latitude: Array) -> Array:
    """ψ, the northing of Mercator's projection in equatorial radii. It is infinite at the poles."""
    eccentricity, tangent = sqrt(ellipsoid.eccentricity_squared), np.tan(latitude)
    sine = tangent / np.sqrt(1 + tangent * tangent)
    finite = np.arcsinh(tangent) - eccentricity * np.arctanh(eccentricity * sine)
    return np.where(np.abs(tangent) > 1e13, np.copysign(np.inf, tangent), finite)


def isometric_at(ellipsoid: Ellipsoid, latitude: float) -> float:
    return float(isometric(ellipsoid, np.array(latitude)))


def from_conformal(ellipsoid: Ellipsoid, sine: Array, cosine: Array) -> Array:
    """The latitude, from the sine and cosine of the conformal one."""
    return np.arctan2(sine, cosine) + even_series(_CONFORMAL_TO_GEODETIC @ flattening_powers(ellipsoid), sine, cosine)


def from_isometric(ellipsoid: Ellipsoid, isometric: Array) -> Array:
    return from_conformal(ellipsoid, np.tanh(isometric), 1 / np.cosh(isometric))


@dataclass(frozen=True)
class GaussSphere:
    """The conformal sphere that fits the ellipsoid best at one latitude."""

    ellipsoid: Ellipsoid
    latitude: float

    @cached_property
    def stretch(self) -> float:
        """Of longitudes and of the isometric latitude."""
        e2 = self.ellipsoid.eccentricity_squared
        return sqrt(1 + e2 * cos(self.latitude) ** 4 / (1 - e2))

    @cached_property
    def radius(self) -> float:
        e2 = self.ellipsoid.eccentricity_squared
        return self.ellipsoid.semimajor_axis * sqrt(1 - e2) / (1 - e2 * sin(self.latitude) ** 2)

    @cached_property
    def centre(self) -> tuple[float, float]:
        """The sine and cosine of that latitude on the sphere."""
        sine = sin(self.latitude) / self.stretch
        return sine, sqrt(1 - sine * sine)

    @cached_property
    def _constant(self) -> float:
        return asinh(self.centre[0] / self.centre[1]) - self.stretch * isometric_at(self.ellipsoid, self.latitude)

    def onto(self, latitude: Array, offset: Array) -> tuple[Array, Array, Array]:
        """A unit vector: towards the offset zero on the equator, towards the east of that, and towards the pole."""
        own, longitude = self.stretch * isometric(self.ellipsoid, latitude) + self._constant, self.stretch * offset
        axial = 1 / np.cosh(own)
        return axial * np.cos(longitude), axial * np.sin(longitude), np.tanh(own)

    def back(self, x: Array, y: Array, z: Array) -> tuple[Array, Array]:
        """The inverse of `onto`, for a vector of any length."""
        own = np.arcsinh(z / np.sqrt(x * x + y * y))
        return from_isometric(self.ellipsoid, (own - self._constant) / self.stretch), np.arctan2(y, x) / self.stretch


@dataclass(frozen=True)
class AuthalicSphere:
    """The sphere of the ellipsoid's area. Its latitudes come from series, since the formula fails at the poles."""

    ellipsoid: Ellipsoid

    def _zone(self, sine: Array) -> Array:
        """The area between the equator and a parallel, over πa²."""
        e2, eccentricity = self.ellipsoid.eccentricity_squared, sqrt(self.ellipsoid.eccentricity_squared)
        return (1 - e2) * (sine / (1 - e2 * sine * sine) + np.arctanh(eccentricity * sine) / eccentricity)

    @cached_property
    def radius(self) -> float:
        return self.ellipsoid.semimajor_axis * sqrt(float(self._zone(np.array(1.0))) / 2)

    @cached_property
    def _series(self) -> tuple[Array, Array]:
        """There and back: five terms each, fitted to the formula. The sixth is below 1e-16."""

        def fitted(start: Array, end: Array) -> Array:
            return np.linalg.lstsq(np.sin(np.outer(start, [2, 4, 6, 8, 10])), end - start)[0]

        geodetic = np.linspace(0, pi / 2, 18)[1:-1]
        authalic = np.arcsin(self._zone(np.sin(geodetic)) / self._zone(np.array(1.0)))
        return fitted(geodetic, authalic), fitted(authalic, geodetic)

    def onto(self, latitude: Array) -> Array:
        return latitude + even_series(self._series[0], np.sin(latitude), np.cos(latitude))

    def back(self, sine: Array, cosine: Array) -> Array:
        """The latitude, from the sine and cosine of the authalic one."""
        return np.arctan2(sine, cosine) + even_series(self._series[1], sine, cosine)


def meridian_arc(ellipsoid: Ellipsoid, latitude: Array, sine: Array, cosine: Array) -> Array:
    """From the equator, by Helmert's series. The sine and cosine are the latitude's."""
    n, n2, n3, n4 = flattening_powers(ellipsoid)[:4]
    terms = np.array([9 / 16 * n3 - 3 / 2 * n, 15 / 16 * n2 - 15 / 32 * n4, -35 / 48 * n3, 315 / 512 * n4])
    return rectifying_radius(ellipsoid) * (latitude + even_series(terms, sine, cosine))


def from_meridian_arc(ellipsoid: Ellipsoid, arc: Array) -> Array:
    n, n2, n3, n4 = flattening_powers(ellipsoid)[:4]
    terms = np.array([3 / 2 * n - 27 / 32 * n3, 21 / 16 * n2 - 55 / 32 * n4, 151 / 96 * n3, 1097 / 512 * n4])
    rectifying = arc / rectifying_radius(ellipsoid)
    return rectifying + even_series(terms, np.sin(rectifying), np.cos(rectifying))
