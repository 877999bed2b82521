"""Fitting a local geoid, choosing its surface, and applying it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geocore.adjustment.testing import OutlierTest, Tested
from geocore.arrays import Array, ArrayLike, as_column, as_names, as_points, mask_of, pick, rms, spread
from geocore.coordinates.plane import HULL_TOLERANCE, coincident, convex_hull, distance_outside
from geocore.geoid.choice import SURFACES, Trials, check_layout
from geocore.geoid.screening import robust_outliers
from geocore.geoid.surface import Control, Surface
from geocore.messages import GeocoreError

MOST_POINTS = 20_000


@dataclass(frozen=True)
class GeoidFit:
    """Arrays have one row per control point, those left out included; NaN is undefined."""

    model: str
    names: tuple[str, ...]
    points: Control  # all of them
    used: Array
    rejected: Array  # by the robust estimator
    suspect: Array  # what the robust check names, whichever estimator was used
    tested: Tested
    surface: Surface
    trials: Trials

    @property
    def m0(self) -> float | None:
        return self.surface.m0

    @property
    def loo_rms(self) -> float | None:
        return rms(self.surface.misfits.blunder)

    @cached_property
    def residuals(self) -> Array:
        """Surface minus observed."""
        return self.surface.heights(self.points.places) - self.points.values

    @property
    def leave_one_out(self) -> Array:
        """The surface fitted without a point, minus its observed value."""
        return np.where(self.used, -spread(self.surface.misfits.blunder, self.used), self.residuals)

    @property
    def outlier(self) -> Array:
        return self.rejected | self.tested.outlier

    @property
    def outliers(self) -> list[str]:
        return pick(self.names, self.outlier)

    @cached_property
    def hull(self) -> Array:
        return convex_hull(self.surface.control.places)

    def geoid_heights(self, points: ArrayLike) -> Array:
        """N at rows of east, north."""
        return self.surface.heights(as_points(points, 2))

    def sigmas(self, points: ArrayLike) -> Array:
        """The standard deviation of N at each point: the surface's error and the scatter about it."""
        return np.sqrt(self.surface.variances(as_points(points, 2)) + self.surface.scatter**2)

    def outside(self, points: ArrayLike) -> Array:
        """True for points beyond the convex hull of the control points."""
        return distance_outside(self.hull, as_points(points, 2)) > HULL_TOLERANCE


def fit_geoid(
    points: ArrayLike,
    geoid_heights: ArrayLike,
    model: str = "auto",
    *,
    names: Sequence[str] | None = None,
    sigmas: ArrayLike | None = None,
    estimator: str = "ls",
    exclude: Sequence[str] = (),
    test: OutlierTest | None = None,
) -> GeoidFit:
    """Fit a surface to N = h − H at rows of east, north.

    `model` is "auto", "constant", "plane", "quadratic", "cubic", "spline" or "collocation", and
    `estimator` is "ls" or "robust". `sigmas` weight the points against each other.

    >>> fit = fit_geoid([[0, 0], [900, 0], [0, 900], [900, 900]], [20.0, 20.1, 20.0, 20.1], "plane")
    >>> fit.geoid_heights([[450, 450]]).round(3).tolist()
    [20.05]
    """
    for value, choices in ((model, ("auto", *SURFACES)), (estimator, ("ls", "robust"))):
        if value not in choices:
            raise GeocoreError("error.choice", value=value, choices=choices)
    places, test = as_points(points, 2), test or OutlierTest()
    if len(places) > MOST_POINTS:
        raise GeocoreError("error.too_many_points", found=len(places), limit=MOST_POINTS)
    names = as_names(names, len(places))
    relative = as_column(1.0 if sigmas is None else sigmas, len(places))
    if (relative <= 0).any():
        raise GeocoreError("error.sigma", names=pick(names, relative <= 0))
    control = Control(places, as_column(geoid_heights, len(places)), relative / (rms(relative) or 1))
    chosen = ~mask_of(names, exclude)
    if (twice := coincident(places[chosen])).any():
        raise GeocoreError("error.duplicate_places", names=pick(pick(names, chosen), twice))
    trials = Trials(control.subset(chosen))
    check_layout(trials.control, model)

    suspect = np.zeros(len(places), dtype=bool)
    suspect[chosen] = robust_outliers(trials, model, test)
    used = chosen & ~suspect if estimator == "robust" else chosen
    if (used != chosen).any():
        trials = Trials(control.subset(used))
    model = trials.best() if model == "auto" else model
    surface = trials.surface(model)
    # σ0 is a scatter in metres; in kriging the unit of weight is the signal's instead.
    scale = surface.scatter**2 * surface.dof / surface.omega if surface.omega else 1.0
    own = OutlierTest(test.method, test.alpha, test.per_test, test.sigma0 and test.sigma0 / float(np.sqrt(scale)))
    tested = own.run(surface.misfits, surface.omega, surface.dof).spread(used)
    return GeoidFit(model, names, control, used, chosen & ~used, suspect, tested, surface, trials)
