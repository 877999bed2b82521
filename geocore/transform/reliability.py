"""What could be wrong in a fit without its outlier test saying so."""

from contextlib import suppress

import numpy as np

from geocore.adjustment.distributions import noncentrality
from geocore.adjustment.groups import can_search, find_group
from geocore.adjustment.robust import robust_inliers
from geocore.arrays import ROUNDING, Array, spread
from geocore.messages import GeocoreError
from geocore.transform.fitting import robust_points
from geocore.transform.result import TransformationFit

_GROSS = 1e-3  # of the area
_DIRECTIONS = np.linspace(0, 2 * np.pi, 16, endpoint=False)


def rows_of(fit: TransformationFit, items: tuple[int, ...]) -> list[int]:
    """Among all common points, for items counted among the used ones."""
    return np.flatnonzero(fit.used)[list(items)].tolist()


def _inliers(fit: TransformationFit) -> Array:
    """The search for a point of linearisation is slow, and needed only if the errors could have turned the fit."""
    problem, adjustment = fit.problem, fit.adjustment
    if np.abs(adjustment.residuals).max() > _GROSS * np.abs(problem.centred[1]).max():
        return robust_points(problem, fit.test)
    return robust_inliers(problem.equations(adjustment.parameters), problem.least, fit.test, problem.noise)


def masked_points(fit: TransformationFit, alpha: float) -> list[int] | None:
    """The rows of a group that does not fit the rest, or None if the points are too few to tell."""
    biases, proposed = fit.biases, None
    if not can_search(biases):
        return None
    with suppress(GeocoreError):
        proposed = np.flatnonzero(~_inliers(fit))
    group = find_group(biases, alpha, proposed)
    return rows_of(fit, group.items) if group else []


def separately_masked_points(fit: TransformationFit, alpha: float) -> list[int]:
    """The same in the plan and in the heights of a fit in space, each judged by its own variance."""
    groups = [find_group(biases, alpha / 2) for biases in fit.local.separate_biases(fit.problem.step * ROUNDING)]
    return sorted({row for group in groups if group for row in rows_of(fit, group.items)})


def external_reliability(fit: TransformationFit) -> Array:
    """For each common point, how far a blunder that is just detectable there can move the outermost ones."""
    adjustment, (weights,) = fit.adjustment, fit.adjustment.weights.blocks
    count, width, _ = weights.shape
    controlled = np.isfinite(fit.detectable_bias[fit.used])
    if not controlled.any():
        return np.full(len(fit.used), np.nan)
    design = adjustment.design.reshape(count, width, len(fit.unknowns))
    # The blunders that are just detectable form an ellipsoid, whose half-axes are the columns here.
    strengths, axes = np.linalg.eigh(weights @ adjustment.residual_cofactors[0] @ weights)
    reach = (fit.test.sigma0 or adjustment.m0 or 0) * np.sqrt(noncentrality(fit.tested.alpha, width))
    half_axes = reach * axes / np.sqrt(np.where(controlled[:, None], strengths, 1))[:, None, :]
    changes = adjustment.cofactor_matrix() @ design.mT @ weights @ half_axes

    along = fit.plan(fit.problem.source) @ [np.cos(_DIRECTIONS), np.sin(_DIRECTIONS)]
    largest = np.zeros(count)
    for corner in np.unique(along.argmax(axis=0)):
        moves = design[corner] @ changes
        largest = np.maximum(largest, np.linalg.eigvalsh(moves @ moves.mT)[:, -1])
    return spread(np.where(controlled, np.sqrt(largest), np.nan), fit.used)
