"""Polynomial surfaces."""

from functools import cached_property

import numpy as np

from geocore.adjustment.dense import UndeterminedError
from geocore.adjustment.engine import Equations, adjust_linear
from geocore.adjustment.groups import Biases
from geocore.adjustment.testing import observation_misfits
from geocore.adjustment.weights import Weights
from geocore.arrays import Array
from geocore.distortion.field import Field, Spreading
from geocore.geoid.surface import Control
from geocore.messages import GeocoreError

DEGREES = {"constant": 0, "plane": 1, "quadratic": 2, "cubic": 3}


def powers(degree: int) -> list[tuple[int, int]]:
    """The exponents of east and north in each term."""
    return [(total - north, north) for total in range(degree + 1) for north in range(total + 1)]


def terms(reduced: Array, degree: int) -> Array:
    return np.column_stack([reduced[:, 0] ** east * reduced[:, 1] ** north for east, north in powers(degree)])


def polynomial_equations(control: Control, degree: int) -> Equations:
    weights = Weights(control.sigmas[:, None, None] ** 2)
    return Equations(terms(control.reduce(control.places), degree), -control.values, weights)


class Polynomial:
    def __init__(self, control: Control, degree: int) -> None:
        self.control, self.degree = control, degree
        equations = polynomial_equations(control, degree)
        try:
            self._fit = adjust_linear(equations.design, control.values, equations.weights, noise=control.noise)
        except UndeterminedError:
            raise GeocoreError("error.surface_undetermined") from None
        self.misfits = observation_misfits(self._fit)
        self.omega, self.dof, self.m0 = self._fit.omega, self._fit.dof, self._fit.m0
        self.scatter = np.nan if self.m0 is None else self.m0
        self.redundancy, self.scatter_dof = self._fit.redundancy, float(self.dof)

    def heights(self, places: Array) -> Array:
        return terms(self.control.reduce(places), self.degree) @ self._fit.parameters

    def variances(self, places: Array) -> Array:
        return self.scatter**2 * self._fit.solver.propagate(terms(self.control.reduce(places), self.degree), 1).ravel()

    def coefficients(self) -> tuple[Array, Array]:
        """The coefficients and their sigmas, for kilometres from the centroid."""
        scale = (1000 / self.control.radius) ** np.sum(powers(self.degree), axis=1)
        return self._fit.parameters * scale, self.scatter * np.sqrt(self._fit.parameter_cofactors()) * scale

    def biases(self, floor: float) -> Biases:
        return Biases.of(self._fit, self.misfits, floor)

    @cached_property
    def _field(self) -> Field:
        residuals, cofactors = self._fit.residuals[:, None], self._fit.weights.runs[0]
        return Field(self.control.places, residuals, self._fit.design[:, None], cofactors, (slice(1),))

    def error_variances(self, places: Array, spreading: Spreading = Spreading.NONE) -> Array:
        def design(rows: slice) -> Array:
            return terms(self.control.reduce(places[rows]), self.degree)[:, None]

        return self._field.error_variances(places, design, spreading)[:, 0]
