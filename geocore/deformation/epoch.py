"""One survey, adjusted free, as much of it as a comparison needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from geocore.adjustment.engine import Datum
from geocore.arrays import Array
from geocore.levelling.adjusting import Levelling
from geocore.network.precision import cofactors
from geocore.network.problem import Problem
from geocore.network.solving import Setup, Solution, solve
from geocore.network.spaces import EarthScene

_LEAST_SIGMA = 1e-5  # metres
_LINEAR, _NEAR = 1e-6, 1.0  # metres that a linear change of datum may leave, and by which it may shift


@dataclass(frozen=True)
class Epoch:
    """Its unknowns are offsets east, north and up, and any others. The arrays for points have those three columns."""

    names: tuple[str, ...]
    coordinates: Array  # on its chart; NaN where it has none
    design: Any  # sparse, and whitened
    columns: Array  # of each point's offsets; −1 where it has none
    motions: Array  # (unknowns, defect)
    cofactors: Array  # of each point, in the datum of all
    omega: float
    dof: int
    fixed: Array  # the coordinates that its source holds; NaN for the others
    has_sigmas: bool = True  # its weights have a scale of their own
    stretch: Array | None = None  # chart metres by offsets, if the two differ
    on_grid: bool = False  # displacements are given on the chart, and not from true north
    solution: Solution | None = None  # if it is not linear
    removed: int = 0  # outliers

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.names)}

    @property
    def m0(self) -> float | None:
        return float(np.sqrt(self.omega / self.dof)) if self.dof else None

    def scaled(self, factor: float) -> "Epoch":
        """With sigmas that are so many times as large."""
        return replace(
            self, design=self.design / factor, cofactors=self.cofactors * factor**2, omega=self.omega / factor**2
        )

    @property
    def is_oriented(self) -> bool:
        """Its east and north are not merely those of its first line."""
        if self.solution is None or "rotation" not in self.solution.setup.defect.names:
            return True
        return int(np.isfinite(self.solution.setup.problem.given[:, 0] + self.coordinates[:, 0]).sum()) > 1

    def stretching(self) -> Array:
        """The motion of its unknowns under a scale of one."""
        known, motion = np.isfinite(self.coordinates), np.zeros(self.design.shape[1])
        own = np.nan_to_num(self.coordinates)
        centred = (own - own.sum(axis=0) / np.maximum(known.sum(axis=0), 1)) * known
        motion[self.columns[known]] = self.offsets(np.arange(len(own)), centred)[known]
        return motion

    def with_free_scale(self) -> "Epoch":
        """With one more unknown, which takes up any scale."""
        motion = self.stretching()
        motion /= np.linalg.norm(motion)
        design = sparse.hstack([self.design, sparse.csr_array(-(self.design @ motion)[:, None])], format="csr")
        return replace(
            self, design=design, motions=np.column_stack([np.pad(self.motions, ((0, 1), (0, 0))), np.append(motion, 1)])
        )

    def offsets(self, points: Array, differences: Array) -> Array:
        """From differences on the chart at these points; zero for NaN."""
        differences = np.nan_to_num(differences)
        return (
            differences
            if self.stretch is None
            else np.linalg.solve(self.stretch[points], differences[..., None])[..., 0]
        )


def freed(problem: Problem) -> Problem:
    return replace(problem.releasing(problem.control | problem.held), chosen=problem.held & False)


def network_epoch(solution: Solution, fixed: Array) -> Epoch:
    """From a free solution."""
    problem, columns, adjustment, scene = solution.problem, solution.setup.columns, solution.adjustment, solution.scene
    equations, motions = solution.setup.equations(adjustment.parameters), np.empty((len(columns), 0))
    if adjustment.datum:
        motions = adjustment.datum.null_space
        everywhere = Datum(motions, columns.join(problem.observed, np.zeros(len(columns.sets), dtype=bool)))
        adjustment = replace(adjustment, datum=everywhere)
    return Epoch(
        problem.network.names,
        np.where(problem.observed, scene.chart, np.nan),
        sparse.csr_array(equations.weights.whiten(equations.design)),
        columns.points,
        motions,
        cofactors(Solution(solution.setup, adjustment), np.arange(len(fixed))),
        solution.adjustment.omega,
        adjustment.dof,
        np.where(problem.observed, fixed, np.nan),
        stretch=scene.stretch if isinstance(scene, EarthScene) else None,
        on_grid=isinstance(scene, EarthScene) and not scene.earth.true_north,
        solution=solution,
    )


def levelling_epoch(result: Levelling, known: Mapping[str, float], unit: float | None) -> Epoch:
    """`unit` is the sigma of an observation with the cofactor 1, if that is known."""
    network, free, count = result.network, result.free, len(result.names)
    assert free.datum
    coordinates, fixed = np.full((2, count, 3), np.nan)
    fixed[[network.index[name] for name in known], 2] = list(known.values())
    coordinates[:, 2] = result.free_heights + (np.nanmean(fixed[:, 2] - result.free_heights) if known else 0)
    columns, blocks = np.full((count, 3), -1), np.zeros((count, 3, 3))
    columns[:, 2], blocks[:, 2, 2] = (
        np.arange(count),
        free.parameter_cofactors(Datum(free.datum.null_space, np.ones(count, dtype=bool))),
    )
    design = sparse.csr_array(free.weights.whiten(network.design(result.used)))
    own = Epoch(result.names, coordinates, design, columns, free.datum.null_space, blocks, free.omega, free.dof, fixed)
    return replace(own.scaled(unit or 1e-3), has_sigmas=unit is not None, removed=len(result.removals))


def list_epoch(names: Sequence[str], coordinates: Array, sigmas: Array, axes: Array | None = None) -> Epoch:
    """Points without correlations, in a datum of their own. The `axes` of each have those of its sigmas as rows."""
    known = np.isfinite(coordinates)
    columns = np.where(known, np.cumsum(known).reshape(-1, 3) - 1, -1)
    roots = (np.eye(3) if axes is None else axes) / np.fmax(sigmas, _LEAST_SIGMA)[:, :, None]
    points, rows, parts = np.nonzero(known[:, :, None] & known[:, None] & (roots != 0))
    entries = (
        roots[points, rows, parts],
        (columns[points, rows].astype(np.int32), columns[points, parts].astype(np.int32)),
    )
    design, nothing = sparse.csr_array(entries, shape=(known.sum(),) * 2), np.empty((known.sum(), 0))
    return Epoch(
        tuple(names),
        coordinates,
        design,
        columns,
        nothing,
        np.linalg.inv(roots.mT @ roots),
        0.0,
        0,
        coordinates + np.nan,
    )


def aligned(epoch: Epoch, base: Epoch, names: Sequence[str]) -> Epoch:
    """Laid on these points of the other, as far as its defect allows and a linear change of datum would not do."""
    if (solution := epoch.solution) is None:
        return epoch
    problem, free = solution.problem, solution.setup.defect.names
    if base.solution and type(base.solution.problem.space) is type(problem.space):
        problem = replace(problem, space=base.solution.problem.space, height=base.solution.problem.height)
    rows = np.array([[one.index[name] for name in names] for one in (epoch, base)], dtype=int).reshape(2, -1)
    own, wanted, chart = epoch.coordinates[rows[0]], base.coordinates[rows[1]], solution.scene.chart.copy()
    factor, placed = complex(1), np.isfinite(own[:, 0] + wanted[:, 0])
    if "shift" in free and placed.any():
        old, new, every = (one[:, 1] + 1j * one[:, 0] for one in (own[placed], wanted[placed], chart))
        if abs(product := np.vdot(old - old.mean(), new - new.mean())) > 0:
            factor = product / abs(product) if "rotation" in free else 1
            factor *= abs(product) / (np.abs(old - old.mean()) ** 2).sum() if "scale" in free else 1
        every = new.mean() + (every - old.mean()) * factor
        chart[:, :2] = np.column_stack([every.imag, every.real])
    if "height" in free and np.isfinite(gaps := wanted[:, 2] - own[:, 2]).any():
        chart[:, 2] += np.nanmean(gaps)
    chart[~problem.observed[:, 2], 2] += problem.height - solution.problem.height
    shift = float(np.abs(chart - solution.scene.chart).max())
    if shift < _NEAR and shift * abs(factor - 1) < _LINEAR and problem.space == solution.problem.space:
        return epoch
    problem = replace(problem, given=chart)
    return replace(network_epoch(solve(Setup(problem, chart, solution.setup.parts)), epoch.fixed), names=epoch.names)
