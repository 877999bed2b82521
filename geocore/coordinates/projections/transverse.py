"""The transverse Mercator projection by Krüger's series, to the sixth power of the third flattening."""

from dataclasses import dataclass
from functools import cached_property
from math import pi, radians, sqrt

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.ellipsoid import Ellipsoid
from geocore.coordinates.projections.base import HalfTurned, Pair, Projection
from geocore.coordinates.projections.latitudes import flattening_powers, from_conformal, rectifying_radius, sine_series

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
_REACH = 1.2  # in Earth radii from the central meridian; beyond it the series loses the tenth of a millimetre


@dataclass(frozen=True)
class TransverseMercator(Projection):
    false_east: float = 500_000.0

    @cached_property
    def _radius(self) -> float:
        return self.scale * rectifying_radius(self.ellipsoid)

    @cached_property
    def _origin(self) -> float:
        """Its northing on a sphere of radius one."""
        return float(self._unit_plane(np.array([self.origin_latitude]), np.zeros(1))[0].real)

    def proj_terms(self) -> str:
        return f"+proj=tmerc {self._origin_terms()} +k={self.scale:.15g}"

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
        series = _complex_series(_TO_PLANE @ flattening_powers(self.ellipsoid), tangent / length, cosine / length, sinh)
        series.real += np.arctan2(tangent, cosine)
        series.imag += np.arcsinh(sinh)
        return series

    def project(self, latitude: Array, offset: Array) -> Pair:
        unit = self._unit_plane(latitude, offset)
        east = np.where(np.abs(unit.imag) < _REACH, unit.imag, np.nan)
        return self._radius * east, self._radius * (unit.real - self._origin)

    def unproject(self, east: Array, north: Array) -> Pair:
        east, north = east / self._radius, north / self._radius + self._origin
        east[(np.abs(east) >= _REACH) | (np.abs(north) > pi)] = np.nan
        terms = _FROM_PLANE @ flattening_powers(self.ellipsoid)
        series = _complex_series(terms, np.sin(north), np.cos(north), np.sinh(east))
        north, sinh = north - series.real, np.sinh(east - series.imag)
        sine, cosine, length = np.sin(north), np.cos(north), np.sqrt(1 + sinh * sinh)
        across = np.sqrt(sinh * sinh + cosine * cosine)
        return from_conformal(self.ellipsoid, sine / length, across / length), np.arctan2(sinh, cosine)

    def distortion(self, geodetic: Array) -> Pair:
        """From the series' own derivative."""
        tangent, offset = np.tan(geodetic[:, 0]), geodetic[:, 1] - self.central_meridian
        conformal, sine, cosine = self._conformal_tangent(tangent), np.sin(offset), np.cos(offset)
        length = np.hypot(conformal, cosine)
        sphere = np.arctan2(conformal, cosine) + 1j * np.arcsinh(sine / length)
        terms = enumerate(_TO_PLANE @ flattening_powers(self.ellipsoid), 1)
        slope = 1 + sum(2 * j * coefficient * np.cos(2 * j * sphere) for j, coefficient in terms)
        scale = np.sqrt(1 + (1 - self.ellipsoid.eccentricity_squared) * tangent**2) / length * np.abs(slope)
        convergence = np.arctan2(conformal * sine, np.hypot(1, conformal) * cosine) - np.angle(slope)
        return scale * self._radius / self.ellipsoid.semimajor_axis, convergence


@dataclass(frozen=True)
class SouthOrientatedMercator(HalfTurned, TransverseMercator):
    pass


def utm_zone(ellipsoid: Ellipsoid, number: int, southern: bool) -> TransverseMercator:
    return TransverseMercator(ellipsoid, radians(6 * number - 183), 0.9996, false_north=1e7 if southern else 0.0)


def _complex_series(coefficients: Array, sine: Array, cosine: Array, sinh: Array) -> Array:
    """Σ cⱼ·sin(2j(ξ + iη)) from sin ξ, cos ξ and sinh η, with no further transcendental call."""
    sin2, cos2 = 2 * sine * cosine, 1 - 2 * sine * sine
    sinh2, cosh2 = 2 * sinh * np.sqrt(1 + sinh * sinh), 1 + 2 * sinh * sinh
    double = np.empty((2, len(sine)), dtype=complex)
    double[0].real, double[0].imag = sin2 * cosh2, cos2 * sinh2
    double[1].real, double[1].imag = cos2 * cosh2, -sin2 * sinh2
    return sine_series(coefficients, double[0], double[1])
