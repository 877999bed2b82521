"""A site calibration, as field controllers make it: a projection, a 2D similarity, and a tilted plane for heights."""

from collections.abc import Callable
from dataclasses import dataclass
from math import radians

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.ellipsoid import Ellipsoid
from geocore.coordinates.projections.base import Projection
from geocore.coordinates.projections.transverse import TransverseMercator
from geocore.distortion.field import Spreading
from geocore.transform.models import Height1D, Helmert2D, Model
from geocore.transform.result import TransformationFit


class Site(Model):
    """Its parameters. They are fitted as two models, so that no height can turn or scale the plan."""

    name, width = "site", 2
    shifts = Helmert2D.shifts
    shape = Helmert2D.shape | Height1D().kinds


def site_projection(ellipsoid: Ellipsoid, geodetic: Array) -> Projection:
    """True to scale in the middle of the points, which is its origin."""
    middle = np.degrees([geodetic[:, 0].mean(), np.angle(np.exp(1j * geodetic[:, 1]).mean())]).round(3)
    return TransverseMercator(ellipsoid, radians(middle[1]), false_east=0.0, origin_latitude=radians(middle[0]))


@dataclass(frozen=True)
class SiteCalibration:
    """From rows of latitude, longitude and h to rows of east, north and H. A height that is not known is NaN."""

    projection: Projection
    plan: TransformationFit
    heights: TransformationFit | None  # from east, north and h − N on the site
    geoid: Callable[[Array], Array] | None  # N at latitudes and longitudes
    spreading: Spreading

    def on_site(self, geodetic: Array) -> Array:
        """East, north and h − N."""
        plane = self.plan.apply(self.projection.forward(geodetic[:, :2]), distribute=self.spreading)
        return np.column_stack([plane, geodetic[:, 2] - (self.geoid(geodetic) if self.geoid else 0)])

    def _raised(self, plane: Array) -> Array:
        """H − (h − N). With neither a geoid nor a height point, it is not known."""
        if self.heights is None:
            return np.full(len(plane), 0.0 if self.geoid else np.nan)
        return self.heights.apply(np.pad(plane[:, :2], ((0, 0), (0, 1))), distribute=self.spreading)[:, 2]

    def forward(self, geodetic: Array) -> Array:
        points = self.on_site(geodetic)
        points[:, 2] += self._raised(points)
        return points

    def inverse(self, points: Array) -> Array:
        geodetic = self.projection.inverse(self.plan.apply(points[:, :2], inverse=True, distribute=self.spreading))
        heights = points[:, 2] - self._raised(points) + (self.geoid(geodetic) if self.geoid else 0)
        return np.column_stack([geodetic, heights])
