"""Each point's displacements over time, and the straight line through them."""

from dataclasses import dataclass

import numpy as np

from geocore.arrays import Array
from geocore.deformation.comparing import Deformation
from geocore.deformation.displacements import Displacements
from geocore.deformation.epoch import list_epoch
from geocore.deformation.joint import Joint
from geocore.deformation.pair import Pair
from geocore.network.precision import deviations

_EXACT = 1e-3  # of a point's sigma
_LEAST_SHARE = 0.01  # of a displacement's variance, for the later epoch's own


@dataclass(frozen=True)
class Series:
    """For the points of the first epoch that a later one has too. NaN where an epoch lacks a point or a coordinate."""

    names: list[str]
    points: Array  # in the first epoch
    displacements: Array  # (points, epochs, 3), from the first
    sigmas: Array
    moved: Array  # (points, epochs)


@dataclass(frozen=True)
class Velocities:
    values: Array  # metres a year
    sigmas: Array  # enlarged by the scatter where the motion is not uniform
    significant: Array
    uniform: Array


def gather(found: Deformation) -> Series:
    first = found.last.pair.first
    values, sigmas = np.full((2, len(first.names), len(found.epochs), 3), np.nan)
    moved = np.zeros(values.shape[:2], dtype=bool)
    for at, step in enumerate(found.steps, 1):
        rows = step.pair.points
        values[rows, at], sigmas[rows, at], moved[rows, at] = step.displacements, step.sigmas, step.moved
    values[:, 0] = sigmas[:, 0] = np.where(np.isfinite(values).any(axis=1), 0, np.nan)
    points = np.flatnonzero(np.isfinite(values[:, 0]).any(axis=1))
    return Series([first.names[row] for row in points.tolist()], points, values[points], sigmas[points], moved[points])


def _first_variances(last: Displacements) -> Array:
    """Of the first epoch's points against the stable ones: its comparison with a list that has no errors."""
    first, stable = last.pair.first, np.zeros(len(last.pair.first.names), dtype=bool)
    stable[last.pair.points] = last.stable
    sigmas = _EXACT * np.maximum(deviations(first.cofactors), 1e-6)
    exact = list_epoch(first.names, first.coordinates, sigmas * 1e4).scaled(1e-4)
    pair, variances = Pair(exact, first), np.zeros(first.coordinates.shape)
    variances[pair.points] = deviations(Joint(pair, stable[pair.points]).shifts.cofactors) ** 2
    return last.unit_sigma**2 * variances


def fit_velocities(found: Deformation, series: Series, years: Array) -> Velocities:
    """All displacements share the first epoch's error, so that counts as one more position, with its own weight."""
    judge, shared = found.last.judge, _first_variances(found.last)[series.points, None]
    variances = np.maximum(series.sigmas**2 - shared, _LEAST_SHARE * series.sigmas**2)
    variances[:, :1] = np.maximum(
        shared, _LEAST_SHARE * np.fmin.reduce(series.sigmas[:, 1:] ** 2, axis=1, keepdims=True)
    )
    weights, values = np.nan_to_num(1 / variances), np.nan_to_num(series.displacements)
    with np.errstate(all="ignore"):  # a coordinate with one position has no line
        total = weights.sum(axis=1, keepdims=True)
        times, values = (one - (weights * one).sum(axis=1, keepdims=True) / total for one in (years[:, None], values))
        spread = np.where((weights > 0).sum(axis=1) > 1, (weights * times**2).sum(axis=1), np.nan)
        slopes, dofs = (weights * times * values).sum(axis=1) / spread, (weights > 0).sum(axis=1) - 2
        scale = found.last.unit_sigma**2 / judge.variance  # from the shown sigmas to those of the tests
        scatter = (
            scale * (weights * (values - slopes[:, None] * times) ** 2).sum(axis=1) / np.where(dofs > 0, dofs, np.nan)
        )
    alpha = judge.test.single_alpha(int(np.isfinite(slopes).sum()))
    limits = np.array([np.nan, *(judge.critical(alpha, dof) for dof in range(1, len(years)))])
    is_bent = scatter > limits[dofs.clip(0)]
    sigmas = np.sqrt(np.where(is_bent, scatter / scale, 1) / spread)
    return Velocities(slopes, sigmas, (scale * slopes**2 * spread > limits[1]).any(axis=1), ~is_bent.any(axis=1))
