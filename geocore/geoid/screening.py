"""Control points that deserve suspicion: groups that mask each other, and copied values."""

from math import exp, lgamma, log

import numpy as np

from geocore.adjustment.robust import readmit, robust_inliers
from geocore.adjustment.testing import OutlierTest
from geocore.arrays import Array
from geocore.geoid.choice import MOST_DENSE, SURFACES, Trials, check_layout
from geocore.geoid.covariance import fit_covariance
from geocore.geoid.polynomial import DEGREES, polynomial_equations
from geocore.geoid.surface import Control
from geocore.messages import GeocoreError


def resolution(values: Array) -> float:
    """The last digit to which the values were written, down to 0.1 mm."""
    return next((step for step in (0.01, 0.001) if np.allclose(values, np.round(values / step) * step, 0, 1e-7)), 1e-4)


def robust_outliers(trials: Trials, model: str, test: OutlierTest) -> Array:
    """True for the points that a high-breakdown fit of the model rejects.

    A flexible surface bends towards any group of errors, so its suspects come from polynomials.
    Collocation without them then clears those that were only curvature.
    """
    control, count = trials.control, len(trials.control.values)
    floor = resolution(control.values) / np.sqrt(12)

    def inliers(name: str) -> Array:
        return robust_inliers(polynomial_equations(control, DEGREES[name]), SURFACES[name], test, floor)

    if model in DEGREES:
        trials.surface(model)  # refuses what cannot be fitted at all
        return ~inliers(model)
    if count < 8:
        return np.zeros(count, dtype=bool)
    if count > MOST_DENSE:
        return ~inliers(trials.best())
    kept = inliers("plane")
    if count >= 50:
        kept &= inliers("cubic")
    # A single spike on a rough surface is smaller than what the polynomials miss, but collocation sees it.
    surface = trials.surface("collocation")
    kept &= ~OutlierTest("tau", test.alpha, test.per_test).run(surface.misfits, surface.omega, surface.dof).outlier
    return ~_cleared(control, kept, test, floor)


def _cleared(control: Control, kept: Array, test: OutlierTest, floor: float) -> Array:
    from geocore.geoid.kriging import Kriging

    if kept.all():
        return kept
    try:
        check_layout(control.subset(kept), "collocation")
    except GeocoreError:
        return np.ones_like(kept)  # what is left cannot judge the rest
    covariance = fit_covariance(control.subset(kept), spline=False)
    surface = Kriging(control, covariance, control.radius)
    return readmit(kept, surface.predict_from, 1, test, floor / np.sqrt(1 + covariance.noise), trimmed=False)


def identical_groups(values: Array) -> list[Array]:
    """Groups of equal values that are too large to be chance at the data's resolution."""
    step = resolution(values)
    steps = np.rint(values / step)
    distinct, counts = np.unique(steps, return_counts=True)
    groups = []
    for value, count in zip(distinct[counts > 2].tolist(), counts[counts > 2].tolist(), strict=True):
        # How many points a step of this size usually holds, judged from the steps around it.
        reach = max(3.0, float(np.std(steps)) / 2)
        usual = (np.count_nonzero(np.abs(steps - value) <= reach) - count + 2) / (2 * reach)
        chance = exp(min((count - 1) * log(usual) - lgamma(count), 0)) * len(values)
        if chance < 0.005:
            groups.append(np.flatnonzero(steps == value))
    return groups
