"""Coordinate systems, and conversion between those of one datum."""

from dataclasses import dataclass, replace
from math import pi

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.areas import Area, wrapped
from geocore.coordinates.ellipsoid import GRS80, Ellipsoid, local_frames
from geocore.coordinates.projections.base import Projection
from geocore.messages import GeocoreError

AXES = {
    "geocentric": ("x", "y", "z"),
    "geodetic": ("lat", "lon", "height"),
    "projected": ("east", "north", "height"),
    "enu": ("east", "north", "up"),
    "cartesian": ("x", "y", "z"),
    "polar": ("distance", "azimuth", "zenith"),
    "cylindrical": ("radius", "lon", "z"),
    "spherical": ("radius", "lat", "lon"),
}
ANGLES = frozenset({"lat", "lon", "azimuth", "zenith"})


@dataclass(frozen=True)
class System:
    """One way to write positions. A system with no `datum` goes with any other.

    Its coordinates are in metres and radians here, east before north, however its users write them.
    """

    name: str
    kind: str
    datum: str | None = None
    ellipsoid: Ellipsoid = GRS80
    projection: Projection | None = None
    origin: tuple[float, float, float] | None = None  # geodetic, of a local system
    prime_meridian: float = 0.0  # from which a geodetic system counts its longitudes
    unit: str = "m"  # in which a grid's east and north are written
    in_gon: bool = False  # its latitudes and longitudes are defined so
    north_first: bool = False
    letters: str = ""  # its own for east and north: "xy" or "yx"
    area: Area | None = None  # of use
    zoned: bool = False  # named as one of a family of transverse Mercator zones
    off_centre: bool = False  # its datum is known to be far from the Earth's centre

    @property
    def is_global(self) -> bool:
        """Whether its latitudes, longitudes and heights are those of GNSS, within some metres."""
        return not self.off_centre and self.ellipsoid.is_like(GRS80, 3)

    @property
    def is_southern(self) -> bool | None:
        """Of a grid. None if it is used on both sides of the equator, or that is not known."""
        if self.zoned and self.projection:
            return self.projection.false_north > 0
        if self.area and self.area.south * self.area.north >= 0:
            return self.area.south < 0
        return None

    def as_geodetic(self) -> "System":
        """Latitude and longitude on its datum, counted from Greenwich."""
        return replace(self, kind="geodetic", projection=None, origin=None, prime_meridian=0.0, unit="m", zoned=False)

    @property
    def axes(self) -> tuple[str, str, str]:
        return AXES[self.kind]

    @property
    def sigma_axes(self) -> tuple[str, str, str]:
        """Sigmas are lengths, so they are not given along angles."""
        return AXES["enu" if self.on_ellipsoid or self.origin else "cartesian"]

    @property
    def on_ellipsoid(self) -> bool:
        """Whether the third coordinate is a height, on which the other two do not depend."""
        return self.kind in ("geodetic", "projected")

    def shares_datum(self, other: "System") -> bool:
        if self.datum is None or other.datum is None:
            return True
        named = self.datum and other.datum  # a bare ellipsoid has the datum ""
        return self.ellipsoid.is_like(other.ellipsoid) and not (named and self.datum != other.datum)

    def to_geodetic(self, points: Array) -> Array:
        """With longitudes from Greenwich."""
        if self.projection:
            return self.projection.inverse(points)
        if self.kind != "geodetic":
            return self.ellipsoid.to_geodetic(self.to_cartesian(points))
        if (beyond := np.abs(points[:, 0]) > pi / 2 + 1e-15).any():
            raise GeocoreError("error.latitude", rows=(np.flatnonzero(beyond) + 1).tolist())
        return _turned(points, self.prime_meridian)

    def from_geodetic(self, geodetic: Array) -> Array:
        if self.projection:
            return self.projection.forward(geodetic)
        if self.kind == "geodetic":
            return _turned(geodetic, -self.prime_meridian)
        return self.from_cartesian(self.ellipsoid.to_geocentric(geodetic))

    def to_cartesian(self, points: Array) -> Array:
        if self.on_ellipsoid:
            return self.ellipsoid.to_geocentric(self.to_geodetic(points))
        a, b, c = points.T
        if self.kind == "polar":
            points = np.column_stack([a * np.sin(c) * np.sin(b), a * np.sin(c) * np.cos(b), a * np.cos(c)])
        elif self.kind == "cylindrical":
            points = np.column_stack([a * np.cos(b), a * np.sin(b), c])
        elif self.kind == "spherical":
            points = np.column_stack([a * np.cos(b) * np.cos(c), a * np.cos(b) * np.sin(c), a * np.sin(b)])
        if self.origin:
            origin = np.array([self.origin])
            return points @ local_frames(origin)[0] + self.ellipsoid.to_geocentric(origin)
        return points

    def from_cartesian(self, points: Array) -> Array:
        if self.on_ellipsoid:
            return self.from_geodetic(self.ellipsoid.to_geodetic(points))
        if self.origin:
            origin = np.array([self.origin])
            points = (points - self.ellipsoid.to_geocentric(origin)) @ local_frames(origin)[0].T
        if self.kind not in ("polar", "cylindrical", "spherical"):
            return points
        x, y, z = points.T
        axial = np.hypot(x, y)
        if self.kind == "polar":
            return np.column_stack([np.hypot(axial, z), np.arctan2(x, y) % (2 * pi), np.arctan2(axial, z)])
        if self.kind == "cylindrical":
            return np.column_stack([axial, np.arctan2(y, x), z])
        return np.column_stack([np.hypot(axial, z), np.arctan2(z, axial), np.arctan2(y, x)])


def _turned(geodetic: Array, angle: float) -> Array:
    if not angle:
        return geodetic
    turned = geodetic.copy()
    turned[:, 1] = wrapped(turned[:, 1] + angle)
    return turned


def sigma_turns(given: Array, source: System, points: Array, target: System) -> Array:
    """For each point, the matrix that takes a small step along the `sigma_axes` of one system to those of the other."""
    return np.linalg.solve(_directions(points, target), _directions(given, source))


def _directions(points: Array, system: System) -> Array:
    """For each point, as columns, the Cartesian step that a metre along each of the `sigma_axes` makes."""
    if system.kind == "geodetic":
        return local_frames(system.to_geodetic(points)).mT
    if system.origin:
        return np.broadcast_to(local_frames(np.array([system.origin])).mT, (len(points), 3, 3))
    if system.projection:
        steps = [system.to_cartesian(points + step) - system.to_cartesian(points - step) for step in np.eye(3)]
        return np.stack(steps, axis=2) / 2
    return np.broadcast_to(np.eye(3), (len(points), 3, 3))


def convert_points(points: Array, source: System, target: System) -> Array:
    """Write the same positions in another system of the same datum."""
    if not source.shares_datum(target):
        raise GeocoreError("error.crosses_datums", source=source.name, target=target.name)
    if source.on_ellipsoid and target.on_ellipsoid:
        return target.from_geodetic(source.to_geodetic(points))
    return target.from_cartesian(source.to_cartesian(points))


def convert_with_gaps(points: Array, source: System, target: System) -> Array:
    """The same for rows that may be NaN, or have a height of NaN. Such a point is taken on the ellipsoid."""
    converted, found = np.full(points.shape, np.nan), np.isfinite(points[:, :2]).all(axis=1)
    if found.all():
        converted = convert_points(np.nan_to_num(points), source, target)
    elif found.any():
        converted[found] = convert_points(np.nan_to_num(points[found]), source, target)
    if target.on_ellipsoid:
        converted[np.isnan(points[:, 2]), 2] = np.nan
    return converted


def geodetic_with_gaps(points: Array, system: System) -> Array:
    """Of such rows, on their own datum."""
    return convert_with_gaps(points, system, system.as_geodetic())
