"""Where a network lies: on a flat earth, or on an ellipsoid under a map projection.

A point has chart coordinates, which are east, north and height as the user has them. The unknowns are its offsets from
where it started, in metres east, north and up. A `Scene` has the points at some offsets, and gives any function of the
line between two of them with its derivatives.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Protocol

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.ellipsoid import Ellipsoid, local_frames
from geocore.coordinates.projections.azimuthal import ObliqueStereographic
from geocore.coordinates.projections.base import Projection

EARTH_RADIUS = 6_371_000.0
Formula = Callable[[Array], tuple[Array, Array]]  # rows of a vector → their values, and the gradients


@dataclass(frozen=True)
class Linear:
    """A value for each row, and its derivatives by the offsets of some points."""

    value: Array
    slopes: list[tuple[Array, Array]]  # a point for each row, and three derivatives for each row

    def __mul__(self, factor: Array | float) -> "Linear":
        column = np.reshape(factor, (-1, 1))
        return Linear(self.value * factor, [(points, slope * column) for points, slope in self.slopes])

    def __sub__(self, other: "Linear") -> "Linear":
        return Linear(self.value - other.value, self.slopes + (other * -1).slopes)


@dataclass(frozen=True)
class Lines:
    start: Array
    end: Array
    heights: Array  # of the instrument and the target above their marks


def turn(matrices: Array, vectors: Array) -> Array:
    return np.einsum("nij,nj->ni", matrices, vectors)


class Scene(Protocol):
    @property
    def chart(self) -> Array: ...

    @property
    def bending(self) -> float:
        """By how much refraction lessens a zenith angle, for each metre of sight."""

    def moved(self, offsets: Array) -> "Scene": ...

    def on_chart(self, points: Array, along: Array) -> Linear:
        """Their chart coordinates, along these directions."""

    def in_space(self, points: Array, heights: Array, along: Array) -> Linear:
        """The Cartesian coordinates of what stands so high above them."""

    def level(self, points: Array) -> Linear:
        """Their heights as levelling finds them, but for a constant."""

    def sight(self, lines: Lines, formula: Formula) -> Linear:
        """A function of the vector from the instrument to the target, east, north and up in the station's horizon."""

    def bearing_line(self, lines: Lines, formula: Formula) -> Linear:
        """The same for the line whose direction is called an azimuth."""


@dataclass(frozen=True)
class FlatScene:
    chart: Array
    bending: float = 0.0

    def moved(self, offsets: Array) -> "FlatScene":
        return FlatScene(self.chart + offsets)

    def on_chart(self, points: Array, along: Array) -> Linear:
        return Linear((self.chart[points] * along).sum(axis=1), [(points, along)])

    def in_space(self, points: Array, heights: Array, along: Array) -> Linear:
        marks = self.on_chart(points, along)
        return replace(marks, value=marks.value + heights * along[:, 2])

    def level(self, points: Array) -> Linear:
        return self.on_chart(points, np.broadcast_to([0.0, 0.0, 1.0], (len(points), 3)))

    def sight(self, lines: Lines, formula: Formula) -> Linear:
        vectors = self.chart[lines.end] - self.chart[lines.start]
        vectors[:, 2] += lines.heights[:, 1] - lines.heights[:, 0]
        value, gradient = formula(vectors)
        return Linear(value, [(lines.start, -gradient), (lines.end, gradient)])

    bearing_line = sight


@dataclass(frozen=True)
class EarthScene:
    """Plumb lines are the ellipsoid's normals, or lean alike with a sloping geoid."""

    earth: "Earth"
    geodetic: Array
    stretch: Array  # for each point, chart metres by metres east, north and up; they do not change with small offsets

    @property
    def bending(self) -> float:
        return self.earth.refraction / (2 * EARTH_RADIUS)

    @cached_property
    def chart(self) -> Array:
        return self.earth.to_chart(self.geodetic)

    @cached_property
    def geocentric(self) -> Array:
        return self.earth.ellipsoid.to_geocentric(self.geodetic)

    @cached_property
    def frames(self) -> Array:
        return local_frames(self.geodetic)

    @property
    def grid_north(self) -> Array:
        """The convergence: the angle from true north clockwise to that of the grid."""
        return -np.arctan2(self.stretch[:, 0, 1], self.stretch[:, 1, 1])

    def moved(self, offsets: Array) -> "EarthScene":
        return replace(self, geodetic=self.earth.stepped(self.geodetic, offsets))

    def on_chart(self, points: Array, along: Array) -> Linear:
        return Linear((self.chart[points] * along).sum(axis=1), [(points, turn(self.stretch[points].mT, along))])

    def in_space(self, points: Array, heights: Array, along: Array) -> Linear:
        return Linear((self._above(points, heights) * along).sum(axis=1), [(points, turn(self.frames[points], along))])

    def level(self, points: Array) -> Linear:
        return self.on_chart(points, np.broadcast_to([*np.negative(self.earth.geoid_slope), 1], (len(points), 3)))

    def _above(self, points: Array, heights: Array) -> Array:
        return self.geocentric[points] + heights[:, None] * self.frames[points, 2]

    def sight(self, lines: Lines, formula: Formula) -> Linear:
        """The horizon's north is that of the azimuths, so that a set's orientation is one too."""
        angle = self.grid_north[lines.start] * (not self.earth.true_north)
        sine, cosine, horizon = np.sin(angle)[:, None], np.cos(angle)[:, None], self.frames[lines.start]
        east, north = horizon[:, 0], horizon[:, 1]
        turned = np.stack([cosine * east - sine * north, sine * east + cosine * north, horizon[:, 2]], axis=1)
        if any(slope := self.earth.geoid_slope):
            turned = np.array([[1, 0, slope[0]], [0, 1, slope[1]], [-slope[0], -slope[1], 1]]) @ turned
        line = self._above(lines.end, lines.heights[:, 1]) - self._above(lines.start, lines.heights[:, 0])
        value, gradient = formula(turn(turned, line))
        pull = turn(turned.mT, gradient)
        # A station that moves takes its horizon along: about the Earth's axis eastwards, and about east northwards.
        lever, radii = np.cross(pull, line), self.earth.radii(self.geodetic)[lines.start]
        at_start = -turn(horizon, pull)
        at_start[:, 0] += lever[:, 2] / radii[:, 0]
        at_start[:, 1] -= (lever * east).sum(axis=1) / radii[:, 1]
        return Linear(value, [(lines.start, at_start), (lines.end, turn(self.frames[lines.end], pull))])

    def bearing_line(self, lines: Lines, formula: Formula) -> Linear:
        if self.earth.true_north:
            return self.sight(lines, formula)
        value, gradient = formula(self.chart[lines.end] - self.chart[lines.start])
        start, end = (self.on_chart(points, gradient) for points in (lines.start, lines.end))
        return replace(end - start, value=value)


class Space(Protocol):
    def at(self, chart: Array) -> Scene: ...

    def scale_at(self, chart: Array) -> float:
        """Chart metres for a metre on the ground, at one point."""


@dataclass(frozen=True)
class Flat:
    def at(self, chart: Array) -> FlatScene:
        return FlatScene(chart)

    def scale_at(self, chart: Array) -> float:
        return 1.0


@dataclass(frozen=True)
class Earth:
    projection: Projection
    refraction: float = 0.13
    lift: float = 0.0  # of the chart's zero height above the ellipsoid
    true_north: bool = False  # azimuths count from it, and not from the grid's
    geoid_slope: tuple[float, float] = (0.0, 0.0)  # its rise to the east and to the north, under ellipsoidal heights

    @property
    def ellipsoid(self) -> Ellipsoid:
        return self.projection.ellipsoid

    def to_chart(self, geodetic: Array) -> Array:
        return self.projection.forward(geodetic) - [0, 0, self.lift]

    def to_geodetic(self, chart: Array) -> Array:
        return self.projection.inverse(chart + np.array([0, 0, self.lift]))

    def radii(self, geodetic: Array) -> Array:
        """Metres for a radian of longitude and of latitude."""
        latitude, _, height = geodetic.T
        parallel = self.ellipsoid.parallel_radius(latitude) + height * np.cos(latitude)
        return np.column_stack([parallel, self.ellipsoid.meridian_radius(latitude) + height])

    def stepped(self, geodetic: Array, offsets: Array) -> Array:
        angles = offsets[:, :2] / self.radii(geodetic)
        return geodetic + np.column_stack([angles[:, 1], angles[:, 0], offsets[:, 2]])

    def at(self, chart: Array) -> EarthScene:
        geodetic = self.to_geodetic(chart)
        steps = [
            self.to_chart(self.stepped(geodetic, np.broadcast_to(step, chart.shape))) - chart for step in np.eye(3)
        ]
        return EarthScene(self, geodetic, np.stack(steps, axis=2))

    def scale_at(self, chart: Array) -> float:
        return float(np.sqrt(np.linalg.det(self.at(chart[None]).stretch[0, :2, :2])))


@dataclass(frozen=True)
class LocalSphere:
    """Local coordinates on a round earth. They are true to scale at the middle of the points and at one height."""

    refraction: float = 0.13
    height: float = 0.0

    def at(self, chart: Array) -> EarthScene:
        east, north = chart[:, :2].mean(axis=0).tolist()
        sphere = Ellipsoid(EARTH_RADIUS + self.height, inf)
        projection = ObliqueStereographic(sphere, 0.0, false_east=east, false_north=north)
        return Earth(projection, self.refraction, -self.height).at(chart)

    def scale_at(self, chart: Array) -> float:
        return 1.0
