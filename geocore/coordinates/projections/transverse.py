"""The transverse Mercator projection by Krüger's series, to the sixth power of the third flattening."""

from dataclasses import dataclass
from functools import cached_property
from math import degrees, pi, sqrt

import numpy as np

from geocore.arrays import Array, chunks
from geocore.coordinates.ellipsoid import Ellipsoid
from geocore.messages import GeocoreError

# Row j holds the coefficients of n, n², … n⁶ in the term sin(2jζ).
_TO_PLANE = (
    (1 / 2, -2 / 3, 5 / 16, 41 / 180, -127 / 288, 7891 / 37800),
    (0, 13 / 48, -3 / 5, 557 / 1440, 281 / 630, -1983433 / 1935360),
    (0, 0, 61 / 240, -103 / 140, 15061 / 26880, 167603 / 181440),
    (0, 0, 0, 49561 / 161280, -179 / 168, 6601661 / 7257600),
    (0, 0, 0, 0, 34729 / 80640, -3418889 / 1995840),
    (0, 0, 0, 0, 0, 212378941 / 319334400),
)
_FROM_PLANE = (
    (1 / 2, -2 / 3, 37 / 96, -1 / 360, -81 / 512, 96199 / 604800),
    (0, 1 / 48, 1 / 15, -437 / 1440, 46 / 105, -1118711 / 3870720),
    (0, 0, 17 / 480, -37 / 840, -209 / 4480, 5569 / 90720),
    (0, 0, 0, 4397 / 161280, -11 / 504, -830251 / 7257600),
    (0, 0, 0, 0, 4583 / 161280, -108847 / 3991680),
    (0, 0, 0, 0, 0, 20648693 / 638668800),
)
_CONFORMAL_TO_GEODETIC = (
    (2, -2 / 3, -2, 116 / 45, 26 / 45, -2854 / 675),
    (0, 7 / 3, -8 / 5, -227 / 45, 2704 / 315, 2323 / 945),
    (0, 0, 56 / 15, -136 / 35, -1262 / 105, 73814 / 2835),
    (0, 0, 0, 4279 / 630, -332 / 35, -399572 / 14175),
    (0, 0, 0, 0, 4174 / 315, -144838 / 6237),
    (0, 0, 0, 0, 0, 601676 / 22275),
)
_REACH = 1.2  # in Earth radii from the central meridian; beyond it the series loses the tenth of a millimetre
_CHUNK = 8192  # rows whose temporaries fit the processor's cache


@dataclass(frozen=True)
class TransverseMercator:
    ellipsoid: Ellipsoid
    central_meridian: float
    scale: float = 1.0
    false_east: float = 500_000.0
    false_north: float = 0.0
    origin_latitude: float = 0.0

    @cached_property
    def _powers(self) -> Array:
        return (self.ellipsoid.flattening / (2 - self.ellipsoid.flattening)) ** np.arange(1, 7)

    @cached_property
    def _radius(self) -> float:
        n = float(self._powers[0])
        return self.scale * self.ellipsoid.semimajor_axis / (1 + n) * (1 + n**2 / 4 + n**4 / 64 + n**6 / 256)

    @cached_property
    def _equator_north(self) -> float:
        origin = self._unit_plane(np.array([self.origin_latitude]), np.zeros(1))
        return self.false_north - self._radius * float(origin[0].real)

    @property
    def proj(self) -> str:
        return (
            f"+proj=tmerc +lat_0={degrees(self.origin_latitude):.14g} +lon_0={degrees(self.central_meridian):.14g} "
            f"+k={self.scale:.15g} +x_0={self.false_east:.15g} +y_0={self.false_north:.15g} {self.ellipsoid.proj}"
        )

    def _conformal_tangent(self, tangent: Array) -> Array:
        eccentricity = sqrt(self.ellipsoid.eccentricity_squared)
        secant = np.sqrt(1 + tangent * tangent)
        sigma = np.sinh(eccentricity * np.arctanh(eccentricity * tangent / secant))
        return tangent * np.sqrt(1 + sigma * sigma) - sigma * secant

    def _unit_plane(self, latitude: Array, offset: Array) -> Array:
        """north + i·east on a sphere of radius one."""
        tangent, cosine = self._conformal_tangent(np.tan(latitude)), np.cos(offset)
        length = np.sqrt(tangent * tangent + cosine * cosine)
        sinh = np.sin(offset) / length
        series = _complex_series(_TO_PLANE @ self._powers, tangent / length, cosine / length, sinh)
        series.real += np.arctan2(tangent, cosine)
        series.imag += np.arcsinh(sinh)
        return series

    def forward(self, geodetic: Array) -> Array:
        """Rows of latitude, longitude → east, north. A height is carried along."""
        plane = geodetic.copy()
        for rows in chunks(len(plane), _CHUNK):
            offset = geodetic[rows, 1] - self.central_meridian
            with np.errstate(all="ignore"):
                unit = self._unit_plane(geodetic[rows, 0], offset)
            _check_reach(unit.imag, rows)
            plane[rows, 0] = self.false_east + self._radius * unit.imag
            plane[rows, 1] = self._equator_north + self._radius * unit.real
        return plane

    def inverse(self, plane: Array) -> Array:
        """Rows of east, north → latitude, longitude. A height is carried along."""
        geodetic = plane.copy()
        for rows in chunks(len(plane), _CHUNK):
            east = (plane[rows, 0] - self.false_east) / self._radius
            north = (plane[rows, 1] - self._equator_north) / self._radius
            _check_reach(np.where(np.abs(north) > pi, np.inf, east), rows)
            series = _complex_series(_FROM_PLANE @ self._powers, np.sin(north), np.cos(north), np.sinh(east))
            north, sinh = north - series.real, np.sinh(east - series.imag)
            sine, cosine = np.sin(north), np.cos(north)
            across, square = np.sqrt(sinh * sinh + cosine * cosine), 1 + sinh * sinh
            correction = _sine_series(
                _CONFORMAL_TO_GEODETIC @ self._powers, 2 * sine * across / square, 1 - 2 * sine * sine / square
            )
            geodetic[rows, 0] = np.arctan2(sine, across) + correction
            geodetic[rows, 1] = wrapped(np.arctan2(sinh, cosine) + self.central_meridian)
        return geodetic

    def distortion(self, geodetic: Array) -> tuple[Array, Array]:
        """The point scale, and the convergence: the angle from true north clockwise to grid north."""
        tangent, offset = np.tan(geodetic[:, 0]), geodetic[:, 1] - self.central_meridian
        conformal, sine, cosine = self._conformal_tangent(tangent), np.sin(offset), np.cos(offset)
        length = np.hypot(conformal, cosine)
        sphere = np.arctan2(conformal, cosine) + 1j * np.arcsinh(sine / length)
        terms = enumerate(_TO_PLANE @ self._powers, 1)
        slope = 1 + sum(2 * j * coefficient * np.cos(2 * j * sphere) for j, coefficient in terms)
        scale = np.sqrt(1 + (1 - self.ellipsoid.eccentricity_squared) * tangent**2) / length * np.abs(slope)
        convergence = np.arctan2(conformal * sine, np.hypot(1, conformal) * cosine) - np.angle(slope)
        return scale * self._radius / self.ellipsoid.semimajor_axis, convergence


def wrapped(angle: Array) -> Array:
    """The same direction within ±π."""
    return angle - 2 * pi * np.rint(angle / (2 * pi))


def _check_reach(east: Array, rows: slice) -> None:
    if (far := ~(np.abs(east) < _REACH)).any():
        raise GeocoreError("error.beyond_projection", rows=(np.flatnonzero(far) + rows.start + 1).tolist())


def _sine_series(coefficients: Array, sine: Array, cosine: Array) -> Array:
    """Σ cⱼ·sin(jθ) from sin θ and cos θ, by Clenshaw's recurrence."""
    twice = 2 * cosine
    current, previous = coefficients[-1], 0.0
    for coefficient in coefficients[-2::-1]:
        current, previous = twice * current - previous + coefficient, current
    total: Array = current * sine
    return total


def _complex_series(coefficients: Array, sine: Array, cosine: Array, sinh: Array) -> Array:
    """Σ cⱼ·sin(2j(ξ + iη)) from sin ξ, cos ξ and sinh η, with no further transcendental call."""
    sin2, cos2 = 2 * sine * cosine, 1 - 2 * sine * sine
    sinh2, cosh2 = 2 * sinh * np.sqrt(1 + sinh * sinh), 1 + 2 * sinh * sinh
    double = np.empty((2, len(sine)), dtype=complex)
    double[0].real, double[0].imag = sin2 * cosh2, cos2 * sinh2
    double[1].real, double[1].imag = cos2 * cosh2, -sin2 * sinh2
    return _sine_series(coefficients, double[0], double[1])
