"""Lines and rings through points, with arcs; and the areas and lengths of the rings."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geocore.arrays import Array, ragged_range
from geocore.coordinates.areas import wrapped
from geocore.coordinates.ellipsoid import Ellipsoid
from geocore.coordinates.geodesics import geodesics
from geocore.coordinates.projections.latitudes import AuthalicSphere

OPEN, OUTER, HOLE = 0, 1, -1
_ARC_STEP = np.radians(5)


@dataclass(frozen=True, eq=False)
class Outlines:
    """Paths, one after another. A ring closes by itself, and may or may not repeat its first point."""

    vertices: Array  # rows of the points
    counts: Array  # of each path's vertices
    signs: Array  # of each path: OPEN, OUTER or HOLE
    bulges: Array  # of the side after each vertex: the tangent of a quarter of its arc, anticlockwise

    @classmethod
    def of_runs(cls, starts: Array, counts: Array, signs: Array) -> "Outlines":
        """Straight paths through consecutive points."""
        return cls(np.repeat(starts, counts) + ragged_range(counts), counts, signs, np.zeros(counts.sum()))

    @cached_property
    def starts(self) -> Array:
        return np.cumsum(self.counts) - self.counts

    @property
    def first_vertices(self) -> Array:
        return self.vertices[self.starts]

    @property
    def last_vertices(self) -> Array:
        return self.vertices[self.starts + self.counts - 1]

    def take(self, chosen: Array) -> "Outlines":
        """The paths for which this is true."""
        own = np.repeat(chosen, self.counts)
        return Outlines(self.vertices[own], self.counts[chosen], self.signs[chosen], self.bulges[own])

    @cached_property
    def _following(self) -> Array:
        """For each vertex, the place of the next. The last of an open path follows itself."""
        following, last = np.arange(len(self.vertices)) + 1, self.starts + self.counts - 1
        following[last] = np.where(self.signs == OPEN, last, self.starts)
        return following

    def _summed(self, values: Array) -> Array:
        return np.add.reduceat(values, self.starts) if len(values) else values

    def signed_areas(self, plane: Array) -> Array:
        """Positive for an anticlockwise ring."""
        points = plane[self.vertices, 0] + 1j * plane[self.vertices, 1]
        points -= np.repeat(points[self.starts], self.counts)
        following, half = points[self._following], 2 * np.arctan(self.bulges)
        segments = np.where(
            np.abs(half) < 1e-4, 2 / 3 * half, (half - np.sin(2 * half) / 2) / (np.sin(half) ** 2 + 1e-300)
        )
        return self._summed((points.conj() * following).imag / 2 + np.abs(following - points) ** 2 / 4 * segments)

    def middles(self, points: Array) -> Array:
        """The centre of gravity of each ring's chords; for one without an area, its first point."""
        plane = points[self.vertices, 0] + 1j * points[self.vertices, 1]
        own = plane - np.repeat(plane[self.starts], self.counts)
        weights = (own.conj() * own[self._following]).imag
        whole, spread = self._summed(weights), self._summed(np.abs(weights))
        offsets = self._summed(weights * (own + own[self._following]) / 3)
        middles = plane[self.starts] + offsets / np.where(np.abs(whole) > 0.01 * spread, whole, np.inf)
        return np.column_stack([middles.real, middles.imag])

    def lengths(self, plane: Array) -> Array:
        points = plane[self.vertices, :2]
        chords = np.hypot(*(points[self._following] - points).T)
        return self._summed(chords / np.sinc(2 * np.arctan(self.bulges) / np.pi))

    def on_ellipsoid(self, ellipsoid: Ellipsoid, geodetic: Array) -> tuple[Array, Array]:
        """Areas and lengths. For an area, each side is a great circle on the sphere that has the ellipsoid's areas."""
        sphere, starts = AuthalicSphere(ellipsoid), geodetic[self.vertices, :2]
        ends, halves = starts[self._following], np.tan(sphere.onto(starts[:, 0]) / 2)
        eastwards, following = wrapped(ends[:, 1] - starts[:, 1]), halves[self._following]
        to_equator = 2 * np.arctan(np.tan(eastwards / 2) * (halves + following) / (1 + halves * following + 1e-300))
        excess, round_pole = np.abs(self._summed(to_equator)), np.abs(self._summed(eastwards)) > np.pi
        areas = sphere.radius**2 * np.where(round_pole, 2 * np.pi - excess, excess)
        return areas, self._summed(geodesics(ellipsoid, starts, ends)[0])

    def traced(self, points: Array) -> list[Array]:
        """Each path as rows of x, y, z, with its arcs in steps of 5°, and a ring closed."""
        start, end, angles = points[self.vertices], points[self.vertices[self._following]], 4 * np.arctan(self.bulges)
        steps = np.maximum(np.ceil(np.abs(angles) / _ARC_STEP), 1).astype(int)
        side, share = np.repeat(np.arange(len(steps)), steps), ragged_range(steps) / np.repeat(steps, steps)
        turn, chord = angles[side], ((end - start)[:, :2] @ [1, 1j])[side]
        along = chord * share * np.sinc(share * turn / (2 * np.pi)) / np.sinc(turn / (2 * np.pi))
        along *= np.exp(0.5j * turn * (share - 1))
        traced = start[side] + np.column_stack([along.real, along.imag, np.zeros(len(side))])
        paths = np.split(traced, np.cumsum(self._summed(steps))[:-1]) if len(steps) else []
        return [
            np.vstack([path, path[:1]]) if sign != OPEN and (path[0, :2] != path[-1, :2]).any() else path
            for path, sign in zip(paths, self.signs.tolist(), strict=True)
        ]

    def crosses_itself(self, plane: Array, most: int = 40) -> Array:
        """Of each ring of up to so many corners, whether two of its chords cross. Its area then means nothing."""
        crossing, points = (
            np.zeros(len(self.counts), dtype=bool),
            plane[self.vertices, 0] + 1j * plane[self.vertices, 1],
        )
        rows = np.flatnonzero(np.repeat((self.counts <= most) & (self.signs != OPEN), self.counts))
        path = np.repeat(np.arange(len(self.counts)), self.counts)
        for gap in range(2, most):
            rows = rows[rows + gap < (self.starts + self.counts)[path[rows]]]
            a, b, c, d = (points[at] for at in (rows, self._following[rows], rows + gap, self._following[rows + gap]))
            crossing[path[rows[_straddles(a, b, c, d) & _straddles(c, d, a, b)]]] = True
        return crossing


def encloses(ring: Array, points: Array) -> Array:
    """For each point, whether a line from it to the east crosses the ring's sides an odd number of times."""
    starts = ring[None, :, :2] - points[:, None, :2]
    ends = np.roll(starts, -1, axis=1)
    turns, rises = starts[..., 0] * ends[..., 1] - starts[..., 1] * ends[..., 0], ends[..., 1] - starts[..., 1]
    return (((starts[..., 1] > 0) != (ends[..., 1] > 0)) & (turns * rises > 0)).sum(axis=1) % 2 == 1


def _straddles(a: Array, b: Array, c: Array, d: Array) -> Array:
    """Whether c and d lie on either side of the line from a to b, and not merely on it."""
    line = (b - a).conj()
    first, second, slack = (line * (c - a)).imag, (line * (d - a)).imag, 1e-6 * np.abs(line) ** 2
    return (first * second < 0) & (np.minimum(np.abs(first), np.abs(second)) > slack)
