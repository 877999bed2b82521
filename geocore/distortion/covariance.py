"""The covariance of the distortion, as far as the residuals show it.

A few points cannot tell a faint, far-reaching distortion from none, so no single covariance is chosen. Many are
weighed by their restricted likelihood. An error variance is linear in the covariance, so their weighted mean serves
as one.
"""

from dataclasses import dataclass

import numpy as np

from geocore.adjustment.distributions import chi2_critical, f_critical
from geocore.adjustment.robust import subsets
from geocore.arrays import Array
from geocore.coordinates.plane import squared_distances

_REACHES = np.array([0.125, 0.25, 0.5, 1.0, 2.0])  # in RMS distances of the points from their centroid
_RATIOS = np.append(0, np.geomspace(0.1, 1e4, 11))  # the variance of the distortion over that of the scatter
_PRIOR = np.append(len(_RATIOS) - 1, np.ones(len(_RATIOS) - 1))  # no distortion is as likely as any
_FINE = 64  # entries of the table for each shortest reach


def matern(distances: Array) -> Array:
    """The correlation at distances in units of the reach."""
    return (1 + distances) * np.exp(-distances)


def sample_rows(places: Array, most: int) -> Array:
    """Scattered points show the smooth part, and their nearest neighbours the scatter."""
    if len(places) <= most:
        return np.arange(len(places))
    seeds = subsets(len(places), 2 * most // 3, 1)[0]
    return np.union1d(seeds, np.argsort(squared_distances(places[seeds[::2]], places), axis=1)[:, 1])


def student_factor(dof: float) -> float:
    """By how much a variance from so few residuals must be raised for ±1.96σ to hold 95 %."""
    return f_critical(0.05, 1, dof) / chi2_critical(0.05, 1)


@dataclass(frozen=True)
class Covariance:
    reaches: Array
    variances: Array  # of the distortion with each reach, in m²
    scatter: float  # the variance of unit weight of what is not smooth

    @property
    def distortion(self) -> float:
        return float(self.variances.sum())

    def between(self, first: Array, second: Array) -> Array:
        distances = np.sqrt(squared_distances(first, second))
        if distances.size < 100_000:
            return self._at(distances)
        # Many distances are looked up, which is good to a part in 30,000.
        steps = np.arange(0, 20 * self.reaches[-1], self.reaches[0] / _FINE)
        table = self._at(steps)
        position = np.minimum(distances / steps[1], len(steps) - 2)
        below = position.astype(np.int32)
        return table[below] + (position - below) * np.diff(table)[below]

    def _at(self, distances: Array) -> Array:
        terms = (
            variance * matern(distances / reach) for reach, variance in zip(self.reaches, self.variances, strict=True)
        )
        return sum(terms, np.zeros(distances.shape))


def weigh_covariances(places: Array, values: Array, trend: Array, cofactors: Array) -> Covariance:
    """From `values` (points, d) that share one covariance, with the `trend` (points, d, unknowns) fitted to them."""
    count, width, unknowns = trend.shape
    dof = count * width - unknowns
    radius = float(np.sqrt(((places - places.mean(axis=0)) ** 2).sum(axis=1).mean())) or 1.0
    if dof < 1:
        return Covariance(radius * _REACHES, np.zeros(len(_REACHES)), np.nan)
    typical = float(np.median(cofactors))
    roots = np.sqrt(typical / cofactors)
    columns = (np.concatenate([trend, values[..., None]], axis=2) * roots[:, None, None]).reshape(count, -1)
    distances = np.sqrt(squared_distances(places, places)) / radius

    costs, omegas = np.empty((2, len(_REACHES), len(_RATIOS)))
    for row, reach in enumerate(_REACHES):
        spectrum, axes = np.linalg.eigh(matern(distances / reach) * np.outer(roots, roots))
        turned = (axes.T @ columns).reshape(count * width, -1)
        variances = np.repeat(1 + _RATIOS[:, None] * np.maximum(spectrum, 0), width, axis=1)
        # The last pivot of the triangle is what the trend leaves of the values.
        triangles = np.linalg.qr(turned / np.sqrt(variances)[..., None], mode="r")
        pivots = np.maximum(np.einsum("rii->ri", triangles) ** 2, 1e-300)
        omegas[row] = pivots[:, -1]
        costs[row] = np.log(variances).sum(axis=1) + np.log(pivots[:, :-1]).sum(axis=1) + dof * np.log(omegas[row])
    weights = _PRIOR * np.exp((costs.min() - costs) / 2)
    scatters = weights / weights.sum() * omegas / dof * student_factor(dof)
    return Covariance(radius * _REACHES, scatters @ _RATIOS, float(scatters.sum()) / typical)
