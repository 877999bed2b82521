"""Fitting a local geoid, choosing its surface, and applying it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geocore.adjustment.testing import OutlierTest, Tested
from geocore.arrays import ROUNDING, Array, ArrayLike, as_column, as_names, as_points, mask_of, pick, rms, spread
from geocore.coordinates.plane import HULL_TOLERANCE, coincident, convex_hull, distance_outside
from geocore.distortion.field import SAMPLE, Spreading
from geocore.geoid.choice import SURFACES, Trials, check_layout
from geocore.geoid.polynomial import Polynomial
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
    proposed: Array  # what the robust estimator would reject
    tested: Tested
    surface: Surface
    trials: Trials
    asked: str  # the model, or "auto"
    test: OutlierTest  # with σ0 as the scatter of an average point
    base: Callable[[Array], Array] | None = (
        None  # N of a model at places, if the surface was fitted to what that leaves
    )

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
    def detectable_bias(self) -> Array:
        surface = self.surface
        unit = float(np.sqrt(surface.omega / surface.dof)) if surface.dof else None
        return spread(_in_own_unit(self.test, surface).detectable_bias(surface.misfits, unit), self.used)

    @property
    def external_reliability(self) -> Array:
        """How far a blunder that is just detectable moves the surface at its own point."""
        return self.detectable_bias * spread(1 - np.nan_to_num(self.surface.redundancy), self.used)

    @cached_property
    def hull(self) -> Array:
        return convex_hull(self.surface.control.places)

    def geoid_heights(self, points: ArrayLike) -> Array:
        """N at rows of east, north."""
        places = as_points(points, 2)
        return self.surface.heights(places) + (self.base(places) if self.base else 0)

    def sigmas(self, points: ArrayLike) -> Array:
        """The standard deviation of N at each point: the surface's error and the scatter about it."""
        return np.sqrt(self.surface.variances(as_points(points, 2)) + self.surface.scatter**2)

    def expected_errors(self, points: ArrayLike) -> Array:
        """The RMS by which N will miss a check point that is as good as the control points."""
        places = as_points(points, 2)
        variances = self.surface.error_variances(places)
        # A flexible surface may fit few points well by luck, but cannot beat the best prediction that they allow.
        if self.model not in ("constant", "plane") and self.used.sum() <= SAMPLE:
            best = Polynomial(self.surface.control, 1).error_variances(places, Spreading.COLLOCATION)
            variances = np.maximum(variances, best)
        least = max(self.points.step * ROUNDING, self.test.least_sigma(self.surface.dof))
        return np.maximum(np.sqrt(variances), least)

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

    proposed = np.zeros(len(places), dtype=bool)
    proposed[chosen] = robust_outliers(trials, model, test)
    used = chosen & ~proposed if estimator == "robust" else chosen
    if (used != chosen).any():
        trials = Trials(control.subset(used))
    asked, model = model, trials.best() if model == "auto" else model
    surface = trials.surface(model)
    tested = _in_own_unit(test, surface).run(surface.misfits, surface.omega, surface.dof, control.step).spread(used)
    return GeoidFit(model, names, control, used, chosen & ~used, proposed, tested, surface, trials, asked, test)


def _in_own_unit(test: OutlierTest, surface: Surface) -> OutlierTest:
    """σ0 is a scatter in metres; in kriging the unit of weight is the signal's instead."""
    if test.sigma0 is None or not surface.omega:
        return test
    return replace(test, sigma0=test.sigma0 / surface.scatter * float(np.sqrt(surface.omega / surface.dof)))
