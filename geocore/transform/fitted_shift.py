"""A fit between two named systems, as a change of latitude and longitude from one datum to the other."""

from dataclasses import dataclass
from math import ceil, cos, floor, radians

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.areas import wrapped
from geocore.coordinates.plane import inverse_distance
from geocore.coordinates.rasters import Raster
from geocore.coordinates.systems import System
from geocore.distortion.field import Spreading
from geocore.messages import GeocoreError
from geocore.transform.result import TransformationFit

GRID_TOLERANCE = 0.0005  # metres by which bilinear interpolation may differ from the fit
_METRES_PER_SECOND = 30.9  # of latitude
_STEPS = (600, 300, 120, 60, 30, 15, 10, 6, 4, 3, 2, 1.5, 1, 0.75, 0.5, 0.25, 0.125)  # arc-seconds
_PROBES = 4000


@dataclass(frozen=True)
class FittedShift:
    """`source` and `target` are the systems in which the model sees its sides: two grids, or both geocentric."""

    fit: TransformationFit
    source: System
    target: System
    spreading: Spreading

    @property
    def in_space(self) -> bool:
        return self.source.kind == "geocentric"

    def common(self, inverse: bool = False) -> Array:
        """The points that it rests on, as the model sees them on the side where a journey starts."""
        return self.fit.problem.target if inverse else self.fit.problem.source

    def entering(self, geodetic: Array, inverse: bool = False) -> Array:
        """In the model's coordinates. In space, a point without a height (NaN) gets one from the common points."""
        start = self.target if inverse else self.source
        if not self.in_space:
            return start.from_geodetic(geodetic[:, :2])
        filled, lacking = np.nan_to_num(geodetic), np.isnan(geodetic[:, 2])
        common = start.to_geodetic(self.common(inverse))
        places = start.from_geodetic(common * [1, 1, 0]), start.from_geodetic(filled[lacking])
        filled[lacking, 2] = inverse_distance(places[0], common[:, 2:], places[1])[:, 0]
        return start.from_geodetic(filled)

    def apply(self, geodetic: Array, inverse: bool = False) -> Array:
        """Rows of latitude, longitude and height. The height is NaN if it was, or if the fit is one in the plane."""
        points = self.fit.apply(self.entering(geodetic, inverse), inverse=inverse, distribute=self.spreading)
        moved = (self.source if inverse else self.target).to_geodetic(points)
        heights = moved[:, 2] + 0 * geodetic[:, 2] if self.in_space else np.full(len(moved), np.nan)
        return np.column_stack([moved[:, :2], heights])

    def _shifts(self, degrees: Array) -> Array:
        """In degrees, at rows of latitude and longitude."""
        given = np.column_stack([np.radians(degrees), np.full(len(degrees), np.nan)])
        return np.degrees(wrapped(self.apply(given)[:, :2] - given[:, :2]))

    def raster(self, margin: float, most_nodes: int, step: float | None = None) -> Raster:
        """The shifts, to so many metres beyond the common points.

        Without a `step` in metres, it takes the longest at which interpolating between the nodes still gives the fit.
        """
        places = np.degrees(self.source.to_geodetic(self.common())[:, :2])
        places[:, 1] = places[0, 1] + (places[:, 1] - places[0, 1] + 180) % 360 - 180
        metres = 3600 * _METRES_PER_SECOND * np.array([1, cos(radians(places[:, 0].mean()))])
        low, high = places.min(axis=0) - margin / metres, places.max(axis=0) + margin / metres
        for seconds in [max(round(step / _METRES_PER_SECOND, 3), 0.001)] if step else _STEPS:
            first, last = (
                [rounded(limit * 3600 / seconds) for limit in side] for rounded, side in ((floor, low), (ceil, high))
            )
            shape = last[0] - first[0] + 1, last[1] - first[1] + 1
            if shape[0] * shape[1] > most_nodes:
                break
            if (
                step
                or np.linalg.norm(self._misses(places, low, high, seconds / 3600) * metres, axis=1).max()
                < GRID_TOLERANCE
            ):
                nodes = (np.indices(shape).reshape(2, -1).T + first) * (seconds / 3600)
                south, west = nodes[0].tolist()
                return Raster(south, west, seconds / 3600, seconds / 3600, self._shifts(nodes).reshape(*shape, 2))
        raise GeocoreError("error.grid_size" if step else "error.grid_rough", limit=most_nodes)

    def _misses(self, places: Array, low: Array, high: Array, step: float) -> Array:
        """Of the interpolation, in degrees: at the common points, in the cells around them, and across the area.

        Distributed residuals bend most at and between their points.
        """
        around = np.indices((5, 5)).reshape(2, -1).T - 1.5
        near = (np.floor(places[:: 1 + len(places) // 400] / step)[:, None] + around).reshape(-1, 2)
        spread = np.modf(np.outer(np.arange(_PROBES), [0.7548776662, 0.5698402910]))[0]  # evenly, in no pattern
        probes = np.vstack([places / step, near, np.floor((low + spread * (high - low)) / step) + 0.5])
        corners, found = np.floor(probes), np.zeros(probes.shape)
        for corner in np.ndindex(2, 2):
            weights = (1 - np.abs(probes - corners - corner)).prod(axis=1, keepdims=True)
            found += weights * self._shifts((corners + corner) * step)
        return found - self._shifts(probes * step)
