"""The thin-plate spline and collocation: a plane trend plus a weighted sum of covariance functions.

With the trend projected out, the weights are C·y for one symmetric matrix C. It takes the place of
P·Qvv·P in an ordinary adjustment, so the leave-one-out error of point i is (C·y)ᵢ / Cᵢᵢ.
"""

import numpy as np
from scipy.linalg import blas, lapack

from geocore.adjustment.groups import Biases
from geocore.adjustment.testing import Misfits
from geocore.arrays import Array, chunks
from geocore.distortion.covariance import student_factor
from geocore.geoid.covariance import Covariance
from geocore.geoid.polynomial import terms
from geocore.geoid.surface import Control
from geocore.messages import GeocoreError


class Kriging:
    """Collocation filters the noise. The spline passes through it, and its sigmas count that in."""

    def __init__(self, control: Control, covariance: Covariance, unit: float) -> None:
        self.control, self.covariance, self._unit = control, covariance, unit
        count, sigmas, self._interpolates = len(control.values), control.sigmas, covariance.reach is None
        # Everything below is divided by the points' relative sigmas, which makes the noise uniform.
        self._basis, self._triangle = np.linalg.qr(terms(control.reduce(control.places), 1) / sigmas[:, None])
        kernel = self._kernel(control.places)
        kernel /= sigmas[:, None]
        kernel.flat[:: count + 1] += 0 if self._interpolates else covariance.noise
        self._kernel_basis = blas.dgemm(1.0, kernel.T, self._basis)
        self._inverse = self._projected_inverse(kernel)

        values = (control.values - control.values.mean()) / sigmas
        self._weights = self._inverse @ values
        self._trend = self._basis.T @ values - self._kernel_basis.T @ self._weights
        own = np.diag(self._inverse)
        controlled = (self._basis**2).sum(axis=1) < 1 - 1e-9
        own = np.where(controlled, own, np.nan)
        errors, spreads = self._weights / own, 1 / own
        if self._interpolates:
            spreads = spreads + covariance.noise * np.einsum("ij,ij->i", self._inverse, self._inverse) / own**2
        squares = np.where(controlled, errors**2 / spreads, 0)

        self.dof = count - 3
        omega = squares[controlled].mean() * self.dof if self._interpolates else values @ self._weights
        self.omega = 0.0 if np.nanmax(np.abs(errors)) <= control.noise else float(omega)
        self.signal = float(np.sqrt(self.omega / self.dof))
        self.scatter = self.signal * float(np.sqrt(covariance.noise))
        self.m0 = None if self._interpolates else self.scatter
        self.redundancy = np.full(count, np.nan) if self._interpolates else np.nan_to_num(covariance.noise * own)
        self.scatter_dof = round(float(np.nansum(self.redundancy)), 2)
        self.misfits = Misfits(squares, controlled.astype(int), np.nan_to_num(1 / spreads) / sigmas**2, errors * sigmas)

    def _kernel(self, places: Array) -> Array:
        kernel = self.covariance.between(places, self.control.places, self._unit)
        kernel /= self.control.sigmas
        return kernel

    def _projected_inverse(self, kernel: Array) -> Array:
        """C = (Π·K·Π + U·Uᵀ)⁻¹ − U·Uᵀ, where U spans the trend and Π = I − U·Uᵀ. Overwrites K."""
        basis, inner = self._basis, self._basis.T @ self._kernel_basis
        half = basis @ (inner + np.eye(3)) / 2 - self._kernel_basis
        matrix = blas.dsyr2k(1.0, basis, half, beta=1.0, c=kernel.T, overwrite_c=1)
        factor, failed = lapack.dpotrf(matrix, overwrite_a=1)
        if failed:
            raise GeocoreError("error.surface_undetermined")
        upper = blas.dsyrk(-1.0, basis, beta=1.0, c=lapack.dpotri(factor, overwrite_c=1)[0], overwrite_c=1)
        inverse: Array = upper + upper.T
        inverse.flat[:: len(inverse) + 1] /= 2
        return inverse

    def _trend_rows(self, places: Array) -> Array:
        return np.linalg.solve(self._triangle.T, terms(self.control.reduce(places), 1).T).T

    def heights(self, places: Array) -> Array:
        result = self.control.values.mean() + self._trend_rows(places) @ self._trend
        for rows in chunks(len(places), 200_000 // len(self._weights)):
            result[rows] += self._kernel(places[rows]) @ self._weights
        return result

    def variances(self, places: Array) -> Array:
        result = np.empty(len(places))
        for rows in chunks(len(places), 1_000_000 // len(self._weights)):
            kernel, trend = self._kernel(places[rows]), self._trend_rows(places[rows])
            plain = trend @ self._basis.T  # the weights of the trend alone
            rest = kernel - trend @ self._kernel_basis.T
            extra = blas.dgemm(1.0, self._inverse.T, rest.T).T
            variance = (not self._interpolates) - (plain * (kernel + rest) + rest * extra).sum(axis=1)
            if self._interpolates:
                variance += self.covariance.noise * ((plain + extra) ** 2).sum(axis=1)
            result[rows] = np.maximum(variance, 0)
        return self.signal**2 * result

    def error_variances(self, places: Array) -> Array:
        return (self.variances(places) + self.scatter**2) * student_factor(self.dof)

    def biases(self, floor: float) -> Biases:
        """For collocation."""
        ranking = np.where(self.misfits.rank > 0, self.misfits.omega, np.nan)
        return Biases(
            self._weights[:, None],
            lambda items: self._inverse[np.ix_(items, items)],
            ranking,
            self.omega,
            self.dof,
            floor / np.sqrt(1 + self.covariance.noise),
        )

    def predict_from(self, kept: Array) -> tuple[Array, float, int]:
        """For collocation: the `Predictor` of the robust check, from C alone."""
        out = np.flatnonzero(~kept)
        spread = np.asfortranarray(self._inverse[np.ix_(out, out)])
        spread = lapack.dgetri(*lapack.dgetrf(spread)[:2])[0]
        errors, distances = spread @ self._weights[out], np.zeros(len(kept))
        distances[out] = errors**2 / np.diag(spread)
        return distances, max(self.omega - float(errors @ self._weights[out]), 0.0), self.dof - len(out)
