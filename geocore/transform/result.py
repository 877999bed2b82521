"""A fitted transformation with its statistics."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import pi

import numpy as np

from geocore.adjustment.components import Components
from geocore.adjustment.engine import Adjustment
from geocore.adjustment.groups import Biases
from geocore.adjustment.snooping import Removal
from geocore.adjustment.testing import Comparison, OutlierTest, Tested, block_misfits
from geocore.arrays import ROUNDING, Array, ArrayLike, as_points, chunks, pick, rms
from geocore.coordinates.areas import wrapped
from geocore.coordinates.ellipsoid import GRS80
from geocore.coordinates.plane import HULL_TOLERANCE, convex_hull, distance_outside, inverse_distance
from geocore.distortion.field import Design, Spreading
from geocore.messages import GeocoreError
from geocore.transform.mapping import Transformation
from geocore.transform.problem import Problem, derivatives, local_axes
from geocore.transform.proj import proj_string
from geocore.transform.residuals import LocalResiduals, frames_of

MOST_COLLOCATED = 1500  # common points; their covariance is a dense matrix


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
    components: Components | None = None  # of plan and height, if they were weighted by them

    @property
    def overall(self) -> Comparison | None:
        """The global test, if σ0 is known."""
        return self.test.overall(self.adjustment.omega, self.dof)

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

    @cached_property
    def biases(self) -> Biases:
        """Its items are the used points."""
        floor = self.problem.step * ROUNDING / float(np.sqrt(np.median(self.adjustment.weights.runs[0][:, 0, 0])))
        return Biases.of(self.adjustment, block_misfits(self.adjustment), floor)

    @cached_property
    def local(self) -> LocalResiduals:
        frames = frames_of(self.problem.target) if len(self.problem.model.shifts) == 3 else None
        return LocalResiduals(self.adjustment, self.problem.places(self.problem.source), frames)

    def _frames(self, source: Array) -> Array | None:
        """East, north and up where these points land, if that is in geocentric axes."""
        return None if self.local.frames is None else GRS80.frames_at(self.transformation.apply(source))

    def _local_design(self, source: Array, frames: Array | None) -> Design:
        def design(rows: slice) -> Array:
            slopes = self.problem.design(self.unknowns, source[rows])
            return slopes if frames is None else frames[rows] @ slopes

        return design

    def apply(self, points: ArrayLike, *, inverse: bool = False, distribute: bool | str = False) -> Array:
        """Transform rows of coordinates, and `distribute` the residuals to them if asked.

        With True or "inverse_distance", the common points keep their given coordinates. "collocation" distributes only
        the smooth part.
        """
        result, spreading = self.transformation.apply(points, inverse=inverse), self._spreading(distribute)
        if spreading is Spreading.NONE:
            return result
        given = as_points(points, self.problem.model.width)
        if not inverse:
            return result - self._spread_residuals(given, spreading)
        for _ in range(50):
            moved = given + self._spread_residuals(result, spreading)
            previous, result = result, self.transformation.apply(moved, inverse=True)
            if np.abs(result - previous).max(initial=0) < 1e-7:
                break
        return result

    def _spreading(self, distribute: bool | str) -> Spreading:
        if not isinstance(distribute, str):
            return Spreading.INVERSE_DISTANCE if distribute else Spreading.NONE
        if distribute not in list(Spreading):
            raise GeocoreError("error.choice", value=distribute, choices=list(Spreading))
        if distribute == Spreading.COLLOCATION:
            if len(self.problem.source) > MOST_COLLOCATED:
                raise GeocoreError("error.too_many_points", found=len(self.problem.source), limit=MOST_COLLOCATED)
            if not self.shows_distortion:
                return Spreading.NONE
        return Spreading(distribute)

    @property
    def shows_distortion(self) -> bool:
        """Whether there are residuals from which to judge it."""
        return bool(self.adjustment.omega) and all(one.scatter > 0 for one in self.local.field.covariances)

    def _spread_residuals(self, points: Array, spreading: Spreading) -> Array:
        if spreading is Spreading.INVERSE_DISTANCE:
            values = inverse_distance(self.local.places, self.residuals[self.used], self.problem.places(points))
        else:
            frames = self._frames(points)
            values = self.local.field.collocate(self.problem.places(points), self._local_design(points, frames))
            if frames is not None:
                values = (frames.mT @ values[..., None])[..., 0]
            # The field is that of least squares, from which L1 differs.
            values += self.problem.design(self.unknowns, points) @ (self.unknowns - self.adjustment.parameters)
        spread = np.zeros(points.shape)
        spread[:, self.problem.model.observed] = values
        return spread

    def distributed_loo_rms(self, spreading: Spreading) -> float | None:
        """`loo_rms` with the residuals of the other points distributed."""
        if self.loo_rms is None or not self.shows_distortion or len(self.problem.source) > MOST_COLLOCATED:
            return None
        missed = self.local.field.leave_one_out(spreading, self.local.turned(self.leave_one_out[self.used]))
        return rms(np.linalg.norm(missed, axis=1))

    def _sources(self, points: ArrayLike, inverse: bool) -> Array:
        given = as_points(points, self.problem.model.width)
        return self.transformation.apply(given, inverse=True) if inverse else given

    def covariances(self, points: ArrayLike, *, inverse: bool = False, own: Array | None = None) -> Array:
        """The covariance of each transformed point, from the parameters and the point's `own`."""
        source, size = self._sources(points, inverse), len(self.problem.model.shifts)
        result = np.empty((len(source), size, size))
        for rows in chunks(len(source), 20_000):
            design = self.problem.design(self.unknowns, source[rows])
            result[rows] = design @ self._cofactors @ design.mT * self.sigma_unit**2
        return self._at_arrival(result, source, inverse, own)

    def error_covariances(
        self, points: ArrayLike, *, inverse: bool = False, own: Array | None = None, distribute: bool | str = False
    ) -> Array:
        """The same with the distortion and the scatter that the residuals show."""
        source, size = self._sources(points, inverse), len(self.problem.model.shifts)
        frames = self._frames(source)
        design = self._local_design(source, frames)
        variances = self.local.field.error_variances(self.problem.places(source), design, self._spreading(distribute))
        typical = np.median(np.einsum("nii->ni", self.local.field.cofactors), axis=0)
        least = np.maximum((self.problem.step * ROUNDING) ** 2, self.test.least_sigma(self.dof) ** 2 * typical)
        result = np.maximum(variances, least)[..., None] * np.eye(size)
        return self._at_arrival(result if frames is None else frames.mT @ result @ frames, source, inverse, own)

    def _at_arrival(self, observed: Array, source: Array, inverse: bool, own: Array | None) -> Array:
        """Covariances of the coordinates that the model changes, in the system where the points arrive."""
        model, mapping = self.problem.model, self.transformation
        result = np.zeros((len(source), model.width, model.width))
        result[:, model.observed, model.observed] = observed
        if not inverse and own is None:
            return result
        matrices = np.array(mapping.matrices)
        matrices = (np.linalg.inv(matrices) if inverse else matrices)[mapping.zones(source)]
        carried = 0 if own is None else own
        return matrices @ (result + carried) @ matrices.mT if inverse else result + matrices @ carried @ matrices.mT

    def expected_errors(self, points: ArrayLike, *, inverse: bool = False, distribute: bool | str = False) -> Array:
        """For each transformed coordinate, the RMS by which it will miss a check point as good as the common ones."""
        return np.sqrt(np.einsum("nii->ni", self.error_covariances(points, inverse=inverse, distribute=distribute)))

    def sigmas(self, points: ArrayLike, *, inverse: bool = False) -> Array:
        """The standard deviation of each transformed coordinate."""
        return np.sqrt(np.einsum("nii->ni", self.covariances(points, inverse=inverse)))

    def plan(self, points: Array) -> Array:
        """Source points as seen from above."""
        axes = local_axes(self.problem.centroid)
        if len(self.problem.model.shifts) < 3 or (axes == np.eye(3)).all():
            return points[:, :2]
        return (points - self.problem.centroid) @ axes[:2].T

    def distances_outside(self, points: ArrayLike, *, inverse: bool = False) -> Array:
        """How far each point lies beyond the convex hull of the common points."""
        common = self._sources(self.problem.target, True) if inverse else self.problem.source
        return distance_outside(convex_hull(self.plan(common)), self.plan(self._sources(points, inverse)))

    def outside(self, points: ArrayLike, *, inverse: bool = False) -> Array:
        """True for points beyond that hull, where the fit extrapolates."""
        return self.distances_outside(points, inverse=inverse) > HULL_TOLERANCE
