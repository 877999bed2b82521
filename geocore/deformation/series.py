"""Each point's displacements over time, and the straight line through them."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from geocore.arrays import Array, any_of, pick
from geocore.deformation.comparing import Deformation
from geocore.deformation.displacements import Displacements
from geocore.deformation.epoch import list_epoch
from geocore.deformation.joint import Joint
from geocore.deformation.pair import Pair
from geocore.deformation.searching import among
from geocore.network.precision import deviations

_EXACT = 1e-3  # of a point's sigma
_LEAST_SHARE = 0.01  # of a displacement's variance, for the later epoch's own


@dataclass(frozen=True)
class Series:
    """For the points that two epochs have, each from the first that has it. NaN where an epoch lacks a coordinate."""

    names: list[str]
    origins: Array  # those first epochs
    displacements: Array  # (points, epochs, 3)
    sigmas: Array
    moved: Array  # (points, epochs)
    bases: dict[int, Displacements]  # by origin, a comparison that starts from it


@dataclass(frozen=True)
class Velocities:
    values: Array  # metres a year
    sigmas: Array  # enlarged by the scatter where the motion is not uniform
    significant: Array
    bends: Array  # the scatter about the line, as a share of its limit; 0 where there is no test

    @property
    def uniform(self) -> Array:
        return self.bends <= 1


def _steps_from(found: Deformation, origin: int) -> dict[int, Displacements]:
    """By the later epoch."""
    if not origin:
        return dict(enumerate(found.steps, 1))
    epochs, steps = found.laid, {}
    stable = {name for step in found.steps for name in pick(step.names, step.stable)}
    for at in range(origin + 1, len(epochs)):
        pair = Pair(epochs[origin], epochs[at])
        if len(pair) and pair.conditions(among(pair, stable)) >= 0:
            alphas = np.full(len(pair), found.last.alphas.min())
            steps[at] = replace(found.last, joint=Joint(pair, among(pair, stable)), alphas=alphas)
    return steps


def gather(found: Deformation) -> Series:
    firsts, counts = dict[str, int](), Counter[str]()
    for at, epoch in enumerate(found.laid):
        for name in pick(epoch.names, any_of(np.isfinite(epoch.coordinates))):
            firsts.setdefault(name, at)
            counts[name] += 1
    index = {name: row for row, name in enumerate(name for name in firsts if counts[name] > 1)}
    origins, bases = np.array([firsts[name] for name in index]), {}
    values, sigmas = np.full((2, len(index), len(found.epochs), 3), np.nan)
    moved = np.zeros(values.shape[:2], dtype=bool)
    for origin in np.unique(origins).tolist():
        for at, step in _steps_from(found, origin).items():
            rows, bases[origin] = np.array([index[name] for name in step.names]), step
            own = origins[rows] == origin
            values[rows[own], at], sigmas[rows[own], at] = step.displacements[own], step.sigmas[own]
            moved[rows[own], at] = step.moved[own]
    every, compared = np.arange(len(index)), np.isfinite(values).any(axis=1)
    values[every, origins] = sigmas[every, origins] = np.where(compared, 0, np.nan)
    kept = any_of(compared)
    return Series(pick(list(index), kept), origins[kept], values[kept], sigmas[kept], moved[kept], bases)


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
    judge, shared = found.last.judge, np.zeros((len(series.names), 1, 3))
    for origin, step in series.bases.items():
        own = np.flatnonzero(series.origins == origin)
        shared[own, 0] = _first_variances(step)[[step.pair.first.index[series.names[row]] for row in own.tolist()]]
    variances = np.maximum(series.sigmas**2 - shared, _LEAST_SHARE * series.sigmas**2)
    least = _LEAST_SHARE * np.fmin.reduce(np.where(series.sigmas > 0, series.sigmas**2, np.nan), axis=1)
    variances[np.arange(len(least)), series.origins] = np.maximum(shared[:, 0], least)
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
    bends = np.nan_to_num(scatter / limits[dofs.clip(0)])
    sigmas = np.sqrt(np.where(bends > 1, scatter / scale, 1) / spread)
    return Velocities(slopes, sigmas, (scale * slopes**2 * spread > limits[1]).any(axis=1), bends.max(axis=1))
