"""Control points that deserve suspicion: groups that mask each other, and copied values."""

from math import exp, lgamma, log

import numpy as np

from geocore.adjustment.groups import Biases, Group, find_group
from geocore.adjustment.robust import readmit, robust_inliers
from geocore.adjustment.testing import OutlierTest
from geocore.arrays import ROUNDING, Array, resolution
from geocore.geoid.choice import MOST_DENSE, SURFACES, Trials, check_layout, testable
from geocore.geoid.covariance import fit_covariance
from geocore.geoid.polynomial import DEGREES, polynomial_equations
from geocore.geoid.surface import Control
from geocore.messages import GeocoreError

_BEST_SCATTER = 0.002  # metres; GNSS heights that agree better do so by chance
_FEW = 8  # points, below which a robust fit rejects too freely


def _judging_polynomial(trials: Trials, model: str) -> str | None:
    count = len(trials.control.values)
    if model in DEGREES:
        return model
    if count > MOST_DENSE:
        return trials.best()
    if "collocation" in testable(count):
        return None
    return "plane" if count > SURFACES["plane"] else "constant"


def _judge(trials: Trials, model: str, proposed: Array) -> Biases:
    """The surface against which points are held.

    A blunder would decide the automatic choice, so that is not asked. Few points are held against the plane. More are
    held against collocation, with the covariance of those that are not `proposed` for rejection.
    """
    control, floor = trials.control, max(trials.control.step * ROUNDING, _BEST_SCATTER)
    if polynomial := _judging_polynomial(trials, model):
        return trials.surface(polynomial).biases(floor)
    if not proposed.any():
        return trials.surface("collocation").biases(floor)
    from geocore.geoid.kriging import Kriging

    return Kriging(control, fit_covariance(control.subset(~proposed), spline=False), control.radius).biases(floor)


def masked_points(trials: Trials, model: str, proposed: Array, test: OutlierTest, alpha: float) -> Array | None:
    """True for a group that does not fit the rest beyond chance; None if the points are too few to tell."""
    biases = _judge(trials, model, proposed)
    if biases.dof < 2:
        return None
    group = find_group(biases, alpha, np.flatnonzero(proposed))
    items = group.items if group else ()
    if not group and model not in DEGREES and (name := _judging_polynomial(trials, model)):
        # A single blunder may have driven the choice to a surface in which the outlier test cannot see it.
        surface = trials.surface(name)
        worst = test.run(surface.misfits, surface.omega, surface.dof, trials.control.step).worst
        if worst is not None and abs(surface.misfits.blunder[worst]) > 5 * _BEST_SCATTER:
            items = (worst,)
    return np.isin(np.arange(len(proposed)), items)


def group_against_sigma0(trials: Trials, model: str, test: OutlierTest) -> Group | None:
    """To stand out against σ0 needs far fewer points than to stand out from the rest."""
    name = _judging_polynomial(trials, model) or trials.best(tuple(DEGREES))
    return find_group(trials.surface(name).biases(trials.control.step * ROUNDING), test.alpha, sigma0=test.sigma0)


def robust_outliers(trials: Trials, model: str, test: OutlierTest) -> Array:
    """True for the points that a high-breakdown fit of the model rejects.

    A flexible surface bends towards any group of errors, so its suspects come from polynomials.
    Collocation without them then clears those that were only curvature.
    """
    control, count = trials.control, len(trials.control.values)
    floor = control.step * ROUNDING

    def inliers(name: str) -> Array:
        return robust_inliers(polynomial_equations(control, DEGREES[name]), SURFACES[name], test, floor)

    if model in DEGREES:
        trials.surface(model)  # refuses what cannot be fitted at all
        return ~inliers(model)
    if count < _FEW:
        suspects = masked_points(trials, model, np.zeros(count, dtype=bool), test, test.alpha)
        return np.zeros(count, dtype=bool) if suspects is None else suspects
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
