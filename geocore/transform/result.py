"""A fitted transformation with its statistics."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import pi

import numpy as np

from geocore.adjustment.engine import Adjustment
from geocore.adjustment.snooping import Removal
from geocore.adjustment.testing import OutlierTest, Tested
from geocore.arrays import Array, ArrayLike, as_points, chunks, pick, rms
from geocore.coordinates.mercator import wrapped
from geocore.coordinates.plane import HULL_TOLERANCE, convex_hull, distance_outside, inverse_distance
from geocore.transform.mapping import Transformation
from geocore.transform.problem import Problem, derivatives, local_axes
from geocore.transform.proj import proj_string


@dataclass(frozen=True)
class Parameter:
    value: float
    sigma: float  # NaN where it is undefined
    kind: str


@dataclass(frozen=True)
class TransformationFit:
    """Arrays have one row per common point, those left out included; NaN is undefined."""

    names: tuple[str, ...]
    used: Array
    rejected: Array  # left out by the robust estimator or by iterative removal
    residuals: Array  # transformed source − target
    m0: float | None
    dof: int
    omega: float
    sigma_unit: float  # what the cofactors are scaled by to give sigmas
    tested: Tested
    redundancy: Array
    detectable_bias: Array
    leave_one_out: Array
    removals: tuple[Removal, ...]
    test: OutlierTest
    points: Problem  # all common points
    problem: Problem  # those that were used
    adjustment: Adjustment
    unknowns: Array

    @property
    def outlier(self) -> Array:
        return self.rejected | self.tested.outlier

    @property
    def outliers(self) -> list[str]:
        """The names of the points that failed the test or were removed."""
        return pick(self.names, self.outlier)

    @property
    def loo_rms(self) -> float | None:
        """The RMS distance by which a fit without a point misses it."""
        return rms(np.linalg.norm(self.leave_one_out[self.used], axis=1))

    @cached_property
    def transformation(self) -> Transformation:
        mapping = self.problem.transformation(self.unknowns)
        values = {name: value for name, (value, _) in self.problem.describe(self.unknowns).items()}
        return replace(mapping, proj=proj_string(self.problem.model, values, mapping.matrices[0], self.problem.pivot))

    @property
    def proj(self) -> str | None:
        return self.transformation.proj

    @cached_property
    def _cofactors(self) -> Array:
        return self.adjustment.cofactor_matrix()

    @cached_property
    def _parameter_cofactors(self) -> Array:
        described = self.problem.describe(self.unknowns).values()
        values, angular = np.array([value for value, _ in described]), np.array([k == "angle" for _, k in described])

        def change(unknowns: Array) -> Array:
            difference = np.array([value for value, _ in self.problem.describe(unknowns).values()]) - values
            return np.where(angular, wrapped(difference), difference)

        slopes = derivatives(change, self.unknowns, self.problem.steps)
        return slopes.T @ self._cofactors @ slopes

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """By name, in metres and radians; a scale is its factor − 1."""
        described, model = self.problem.describe(self.unknowns), self.problem.model
        sigmas = dict(zip(described, self.sigma_unit * np.sqrt(np.diag(self._parameter_cofactors)), strict=True))
        for suffix in ("", "_frame") if model.turns else ():
            angles = [name + suffix for name in list(model.shape)[:3]]
            if abs(abs(described[angles[1]][0]) - pi / 2) < 1e-3:  # at gimbal lock the angles have no derivatives
                sigmas |= dict.fromkeys(angles, np.nan)
        sigmas |= {name: 0.0 for name in described if name.removesuffix("_frame") in self.problem.hold}
        return {name: Parameter(float(value), float(sigmas[name]), kind) for name, (value, kind) in described.items()}

    def correlations(self) -> tuple[list[str], Array]:
        """The estimated parameters and their correlation matrix."""
        names = [name for name in self.problem.model.kinds if name not in self.problem.hold]
        rows = [list(self.parameters).index(name) for name in names]
        cofactors = self._parameter_cofactors[np.ix_(rows, rows)]
        scale = np.sqrt(np.diag(cofactors))
        return names, np.clip(cofactors / np.outer(scale, scale), -1, 1)

    def apply(self, points: ArrayLike, *, inverse: bool = False, distribute: bool = False) -> Array:
        """Transform rows of coordinates. With `distribute`, the common points keep their given ones."""
        result = self.transformation.apply(points, inverse=inverse)
        if not distribute:
            return result
        given = as_points(points, self.problem.model.width)
        if not inverse:
            return result - self._spread_residuals(given)
        for _ in range(50):
            previous, result = result, self.transformation.apply(given + self._spread_residuals(result), inverse=True)
            if np.abs(result - previous).max(initial=0) < 1e-7:
                break
        return result

    def _spread_residuals(self, points: Array) -> Array:
        model, spread = self.problem.model, np.zeros(points.shape)
        axes = slice(2) if len(model.shifts) == 1 else slice(None)
        known = self.problem.source[:, axes]
        spread[:, model.observed] = inverse_distance(known, self.residuals[self.used], points[:, axes])
        return spread

    def covariances(self, points: ArrayLike, *, inverse: bool = False, own: Array | None = None) -> Array:
        """The covariance of each transformed point, from the parameters and the point's `own`."""
        model, mapping = self.problem.model, self.transformation
        source = mapping.apply(points, inverse=True) if inverse else as_points(points, model.width)
        result = np.zeros((len(source), model.width, model.width))
        for rows in chunks(len(source), 20_000):
            design = self.problem.design(self.unknowns, source[rows])
            result[rows, model.observed, model.observed] = design @ self._cofactors @ design.mT * self.sigma_unit**2
        if not inverse and own is None:
            return result
        matrices = np.array(mapping.matrices)
        matrices = (np.linalg.inv(matrices) if inverse else matrices)[mapping.zones(source)]
        carried = 0 if own is None else own
        return matrices @ (result + carried) @ matrices.mT if inverse else result + matrices @ carried @ matrices.mT

    def sigmas(self, points: ArrayLike, *, inverse: bool = False) -> Array:
        """The standard deviation of each transformed coordinate."""
        return np.sqrt(np.einsum("nii->ni", self.covariances(points, inverse=inverse)))

    def plan(self, points: Array) -> Array:
        """Source points as seen from above."""
        axes = local_axes(self.problem.centroid)
        if len(self.problem.model.shifts) < 3 or (axes == np.eye(3)).all():
            return points[:, :2]
        return (points - self.problem.centroid) @ axes[:2].T

    def outside(self, points: ArrayLike, *, inverse: bool = False) -> Array:
        """True for points beyond the convex hull of the common points, where the fit extrapolates."""
        given = as_points(points, self.problem.model.width)
        common = self.problem.source
        if inverse:
            given, common = (self.transformation.apply(rows, inverse=True) for rows in (given, self.problem.target))
        return distance_outside(convex_hull(self.plan(common)), self.plan(given)) > HULL_TOLERANCE
