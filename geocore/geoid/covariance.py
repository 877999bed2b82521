"""Covariance functions of the geoid's signal, and their parameters by restricted maximum likelihood."""

from dataclasses import dataclass

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.plane import squared_distances
from geocore.distortion.covariance import matern, sample_rows
from geocore.geoid.polynomial import terms
from geocore.geoid.surface import Control

_SAMPLE = 240  # points used for the search, whose cost grows with their cube
_NOISE_RATIOS = 10.0 ** np.arange(-8, 4.1, 0.125)


@dataclass(frozen=True)
class Covariance:
    """With a `reach`, (1 + d/reach)·exp(−d/reach). Without one, the thin-plate kernel d²·ln d."""

    reach: float | None  # metres
    noise: float = 0.0  # the variance of the noise over that of the signal

    def between(self, first: Array, second: Array, unit: float) -> Array:
        """`unit` is any length near the size of the area; it only keeps the numbers near one."""
        squares = squared_distances(first, second)
        squares /= (self.reach or unit) ** 2
        if self.reach is None:
            squares *= np.log(np.maximum(squares, 1e-300)) / 2
            return squares
        return matern(np.sqrt(squares, out=squares))


def fit_covariance(control: Control, spline: bool) -> Covariance:
    """Search the reach (not for the spline) and the noise, with the plane trend projected out."""
    from scipy import linalg

    sample = control.subset(sample_rows(control.places, _SAMPLE))
    trend = terms(sample.reduce(sample.places), 1) / sample.sigmas[:, None]
    contrasts = linalg.qr(trend)[0][:, 3:] / sample.sigmas[:, None]
    values = contrasts.T @ sample.values

    def likelihood(reach: float | None) -> tuple[float, Covariance]:
        kernel = Covariance(reach).between(sample.places, sample.places, control.radius)
        spectrum, axes = linalg.eigh(
            linalg.blas.dgemm(1.0, contrasts, linalg.blas.dgemm(1.0, kernel, contrasts), trans_a=1)
        )
        variances = np.maximum(spectrum, 0) + _NOISE_RATIOS[:, None]
        omega = np.maximum(((axes.T @ values) ** 2 / variances).sum(axis=1), 1e-300)
        costs = len(values) * np.log(omega) + np.log(variances).sum(axis=1)
        # Few points often cannot tell signal from noise. Of equally likely ratios, claim the least signal.
        best = np.flatnonzero(costs <= costs.min() + 0.25)[-1]
        return float(costs.min()), Covariance(reach, float(_NOISE_RATIOS[best]))

    if spline:
        return likelihood(None)[1]
    spacing = control.radius / np.sqrt(len(control.values))
    reaches = np.geomspace(spacing, 4 * control.radius, 8).tolist()
    return min(map(likelihood, reaches), key=lambda trial: trial[0])[1]
