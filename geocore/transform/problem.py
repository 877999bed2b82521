"""Common points and a model, turned into equations for the adjustment engine."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil

import numpy as np

from geocore.adjustment.engine import Equations
from geocore.adjustment.weights import Weights
from geocore.arrays import Array, resolution, rounding_level
from geocore.coordinates.ellipsoid import GRS80, looks_geocentric
from geocore.coordinates.rotation import rotation_matrix
from geocore.transform.mapping import Transformation
from geocore.transform.models import Frame, Model

_STEP = 1e-5  # of central differences: both their truncation and their rounding stay near 1e-11


def local_axes(point: Array) -> Array:
    """East, north and up at a geocentric point; the coordinate axes for any other."""
    return GRS80.frames_at(point[None])[0] if looks_geocentric(point) else np.eye(3)


def derivatives(function: Callable[[Array], Array], at: Array, steps: Array) -> Array:
    """Central differences, one along the first axis for each argument."""
    columns = [(function(at + move) - function(at - move)) / (2 * move.sum()) for move in np.diag(steps)]
    return np.array(columns).reshape(len(at), *function(at).shape)


@dataclass(frozen=True)
class Problem:
    """One fit. Its unknowns are the shift of the anchor, then the shape parameters, less those held.

    The anchor is the centroid, so the equations hold no seven-digit numbers. The translation
    about the model's own pivot is derived afterwards.
    """

    model: Model
    source: Array
    target: Array
    source_cofactors: Array  # (points, width, width)
    target_cofactors: Array  # (points, d, d), of the observed coordinates
    hold: dict[str, float]
    given_pivot: Array | None
    radius: float = np.inf  # of the inner zone
    total: bool = False  # errors in both systems (Gauss-Helmert)

    def places(self, points: Array) -> Array:
        """The coordinates in which distances count: for heights, the position in plan."""
        return points[:, :2] if len(self.model.shifts) == 1 else points

    def subset(self, rows: Array) -> "Problem":
        return replace(
            self,
            source=self.source[rows],
            target=self.target[rows],
            source_cofactors=self.source_cofactors[rows],
            target_cofactors=self.target_cofactors[rows],
        )

    @cached_property
    def free(self) -> Array:
        return np.array([name not in self.hold for name in self.model.kinds])

    @property
    def least(self) -> int:
        """The number of points that determines the unknowns."""
        if not self.hold:
            return self.model.least
        return max(1, ceil(int(self.free.sum()) / len(self.model.shifts)))

    @cached_property
    def noise(self) -> float:
        return rounding_level(self.source[:, self.model.observed], self.target[:, self.model.observed])

    @cached_property
    def step(self) -> float:
        """To which the coarser side was rounded."""
        return max(resolution(points[:, self.model.observed]) for points in (self.source, self.target))

    @cached_property
    def centroid(self) -> Array:
        return self.source.mean(axis=0)

    @cached_property
    def centred(self) -> tuple[Array, Array]:
        """The source and the target, each about its own centroid."""
        return self.source - self.centroid, self.target - self.target.mean(axis=0)

    @cached_property
    def origin(self) -> Array:
        """x₀ of the models that have one."""
        return self.centroid if self.given_pivot is None else self.given_pivot

    @cached_property
    def anchor(self) -> Array:
        return self.origin if self.model.zoned else self.centroid

    @cached_property
    def pivot(self) -> Array:
        return self.origin if self.model.about_centroid else np.zeros(self.model.width)

    @cached_property
    def _target_centre(self) -> Array:
        centre = self.anchor.copy()
        centre[self.model.observed] = self.target.mean(axis=0)[self.model.observed]
        return centre

    @cached_property
    def _start(self) -> tuple[Frame, Array]:
        frame = Frame(local_axes(self.origin))
        shape = self.model.guess(*self.centred, frame)
        if self.model.turns and self.hold.keys().isdisjoint(list(self.model.shape)[:3]):
            # Small angles on top of the closed-form rotation have no gimbal lock.
            frame = Frame(frame.local, rotation_matrix(shape[:3]))
            shape[:3] = 0
        values = np.append(np.zeros(len(self.model.shifts)), shape)
        values[~self.free] = [self.hold[name] for name in self.model.kinds if name in self.hold]
        return frame, values

    @property
    def frame(self) -> Frame:
        return self._start[0]

    @property
    def start(self) -> Array:
        return self._start[1][self.free]

    @property
    def steps(self) -> Array:
        """For `derivatives`. Everything is linear in the shifts, so theirs can be long."""
        return np.array([100.0 if kind == "length" else _STEP for kind in self.model.kinds.values()])[self.free]

    def _unpack(self, unknowns: Array) -> tuple[Array, Array, Array, list[Array]]:
        """The anchor's shift, the model's translation T, the shape parameters and the matrices."""
        values, count = self._start[1].copy(), len(self.model.shifts)
        values[self.free] = unknowns
        matrices = self.model.matrices(values[count:], self.frame)
        lever = self.anchor - self.pivot
        gap = (self._target_centre - self.anchor - (matrices[0] - np.eye(len(lever))) @ lever)[self.model.observed]
        shift = np.where(self.free[:count], values[:count], values[:count] - gap)
        return shift, np.where(self.free[:count], shift + gap, values[:count]), values[count:], matrices

    def affine(self, unknowns: Array) -> Array:
        """For each zone, the observed rows of [M | shift]."""
        shift, _, _, matrices = self._unpack(unknowns)
        return np.array([np.column_stack([matrix[self.model.observed], shift]) for matrix in matrices])

    def describe(self, unknowns: Array) -> dict[str, tuple[float, str]]:
        _, translation, shape, _ = self._unpack(unknowns)
        shifts = {name: (value, "length") for name, value in zip(self.model.shifts, translation, strict=True)}
        return shifts | self.model.describe(shape, self.frame)

    def transformation(self, unknowns: Array) -> Transformation:
        shift, _, _, matrices = self._unpack(unknowns)
        image = self._target_centre.copy()
        image[self.model.observed] += shift
        return Transformation(tuple(matrices), self.anchor, image, radius=self.radius)

    def _reduced(self, points: Array) -> tuple[Array, Array]:
        """Rows of [x − anchor, 1], and the zone of each."""
        reduced = np.column_stack([points - self.anchor, np.ones(len(points))])
        return reduced, (np.linalg.norm(reduced[:, :-1], axis=1) > self.radius).astype(int)

    def design(self, unknowns: Array, points: Array) -> Array:
        """How each transformed point moves with each unknown: (points, d, unknowns)."""
        reduced, zones = self._reduced(points)
        slopes = derivatives(self.affine, unknowns, self.steps)
        design = np.empty((len(points), slopes.shape[2], len(unknowns)))
        for zone in range(slopes.shape[1]):
            design[zones == zone] = np.tensordot(reduced[zones == zone], slopes[:, zone].T, 1)
        return design

    def misclosures(self, unknowns: Array, source: Array, target: Array) -> Array:
        reduced, zones = self._reduced(source)
        computed = (self.affine(unknowns)[zones] @ reduced[..., None])[..., 0]
        return computed - (target - self._target_centre)[:, self.model.observed]

    def equations(self, unknowns: Array, points: "Problem | None" = None) -> Equations:
        """The equations of the common points, or of other `points`, in this problem's unknowns."""
        points = points or self
        misclosure = self.misclosures(unknowns, points.source, points.target)
        cofactors, corrections = self.error_model(unknowns, points, misclosure)
        design = self.design(unknowns, points.source + corrections)
        return Equations(design.reshape(misclosure.size, len(unknowns)), misclosure.ravel(), Weights(cofactors))

    def error_model(self, unknowns: Array, points: "Problem", misclosure: Array) -> tuple[Array, Array]:
        """The cofactors of the misclosures, and the corrections that the source points receive.

        The conditions are affine in the source points, so the Gauss-Helmert model reduces to
        observation equations with these cofactors, linearised at the corrected points.
        """
        matrices = self.affine(unknowns if self.total else self.start)[self._reduced(points.source)[1], :, :-1]
        carried = points.source_cofactors @ matrices.mT
        cofactors = points.target_cofactors + matrices @ carried
        if not self.total:
            return cofactors, np.zeros(points.source.shape)
        return cofactors, -(carried @ np.linalg.solve(cofactors, misclosure[..., None]))[..., 0]
