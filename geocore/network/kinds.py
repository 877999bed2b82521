"""The kinds of observation. Each says what it would be in a scene, and how precise an instrument makes it."""

from dataclasses import dataclass
from math import pi, sqrt

import numpy as np

from geocore.arrays import Array
from geocore.network.spaces import Linear, Lines, Scene

PLAN, HEIGHT, SPACE = (True, True, False), (False, False, True), (True, True, True)
Axes = tuple[bool, bool, bool] | None


@dataclass(frozen=True)
class Instrument:
    """Standard deviations, in metres and radians, for observations that have none of their own."""

    direction: float = 3 * pi / 648_000
    zenith: float = 3 * pi / 648_000
    distance: float = 0.002
    distance_ppm: float = 2.0
    centring: float = 0.001  # of the instrument and of the target, each across and in height
    levelling: float = 0.002  # of one kilometre
    vector: float = 0.005  # east and north; up has twice as much
    vector_ppm: float = 1.0
    antenna: float = 0.0  # centring and height at each end, which is added also to a vector's own covariance

    @property
    def both_ends(self) -> float:
        return sqrt(2) * self.centring


@dataclass(frozen=True)
class Rows(Lines):
    """Observations of one kind."""

    back: Array  # an angle's backsight
    along: Array  # the axis of a component


def _bearing(vectors: Array) -> tuple[Array, Array]:
    east, north, _ = vectors.T
    square = east * east + north * north
    return np.arctan2(east, north), np.column_stack([north / square, -east / square, np.zeros(len(east))])


def _length(vectors: Array) -> tuple[Array, Array]:
    length = np.sqrt((vectors * vectors).sum(axis=1))
    return length, vectors / length[:, None]


class Kind:
    name: str
    axes: Axes  # the coordinates that it tells of; None if that goes by each row's axis
    angular = False
    horizontal = False  # an angle that has a sense, and repeats after a full turn
    straight = False  # linear in the coordinates, so that no blunder in it can upset the iteration
    position = False  # of one point

    def computed(self, scene: Scene, rows: Rows) -> Linear:
        raise NotImplementedError

    def sigma(self, instrument: Instrument, lengths: Array) -> Array:
        """`lengths` has those to the target and to the backsight."""
        raise NotImplementedError


class Direction(Kind):
    """Without the orientation of its set."""

    name, axes, angular, horizontal = "direction", PLAN, True, True

    def computed(self, scene: Scene, rows: Rows) -> Linear:
        return scene.sight(rows, _bearing)

    def sigma(self, instrument: Instrument, lengths: Array) -> Array:
        return np.hypot(instrument.direction, instrument.both_ends / lengths[:, 0])


class Angle(Direction):
    """At the start, from the backsight to the end."""

    name = "angle"

    def computed(self, scene: Scene, rows: Rows) -> Linear:
        return scene.sight(rows, _bearing) - scene.sight(Lines(rows.start, rows.back, rows.heights), _bearing)

    def sigma(self, instrument: Instrument, lengths: Array) -> Array:
        return np.hypot(super().sigma(instrument, lengths), super().sigma(instrument, lengths[:, ::-1]))


class Azimuth(Direction):
    name = "azimuth"

    def computed(self, scene: Scene, rows: Rows) -> Linear:
        return scene.bearing_line(rows, _bearing)


class SlopeDistance(Kind):
    name = "slope"
    axes: Axes = SPACE

    def computed(self, scene: Scene, rows: Rows) -> Linear:
        return scene.sight(rows, _length)

    def sigma(self, instrument: Instrument, lengths: Array) -> Array:
        return np.hypot(instrument.distance + 1e-6 * instrument.distance_ppm * lengths[:, 0], instrument.both_ends)


class Distance(SlopeDistance):
    """Horizontal, at the mean height of its marks."""

    name, axes = "distance", PLAN

    def computed(self, scene: Scene, rows: Rows) -> Linear:
        slope = scene.sight(Lines(rows.start, rows.end, np.zeros(rows.heights.shape)), _length)
        rise = scene.chart[rows.end, 2] - scene.chart[rows.start, 2]
        length = np.sqrt(np.maximum(slope.value**2 - rise**2, 0))
        return Linear(length, (slope * (slope.value / length)).slopes)


class Zenith(Kind):
    name, axes, angular = "zenith", SPACE, True

    def computed(self, scene: Scene, rows: Rows) -> Linear:
        def zenith(vectors: Array) -> tuple[Array, Array]:
            level, up = np.hypot(vectors[:, 0], vectors[:, 1]), vectors[:, 2]
            square = level * level + up * up
            outward = up / square - scene.bending
            gradient = np.column_stack([vectors[:, :2] * (outward / level)[:, None], -level / square])
            return np.arctan2(level, up) - scene.bending * level, gradient

        return scene.sight(rows, zenith)

    def sigma(self, instrument: Instrument, lengths: Array) -> Array:
        return np.hypot(instrument.zenith, instrument.both_ends / lengths[:, 0])


class HeightDifference(Kind):
    """Its length is that of the levelled line."""

    name, axes, straight = "dh", HEIGHT, True

    def computed(self, scene: Scene, rows: Rows) -> Linear:
        return scene.level(rows.end) - scene.level(rows.start)

    def sigma(self, instrument: Instrument, lengths: Array) -> Array:
        return instrument.levelling * np.sqrt(lengths[:, 0] / 1000)


class Vector(Kind):
    """One component of a GNSS vector."""

    name, axes, straight = "vector", SPACE, True

    def computed(self, scene: Scene, rows: Rows) -> Linear:
        start = scene.in_space(rows.start, rows.heights[:, 0], rows.along)
        return scene.in_space(rows.end, rows.heights[:, 1], rows.along) - start

    def sigma(self, instrument: Instrument, lengths: Array) -> Array:
        return instrument.vector + 1e-6 * instrument.vector_ppm * lengths[:, 0]


class Coordinate(Kind):
    """One chart coordinate of weighted control."""

    name, straight, position = "coordinate", True, True
    axes: Axes = None

    def computed(self, scene: Scene, rows: Rows) -> Linear:
        return scene.on_chart(rows.start, rows.along)


class Geocentric(Coordinate):
    name, axes = "geocentric", SPACE

    def computed(self, scene: Scene, rows: Rows) -> Linear:
        return scene.in_space(rows.start, rows.heights[:, 0], rows.along)


KINDS = (
    *(Direction(), Angle(), Azimuth(), Distance(), SlopeDistance(), Zenith()),
    *(HeightDifference(), Vector(), Coordinate(), Geocentric()),
)
DIRECTION, ANGLE, AZIMUTH, DISTANCE, SLOPE, ZENITH, DH, VECTOR, COORDINATE, GEOCENTRIC = range(len(KINDS))
