"""The one least-squares engine. A model supplies its equations and nothing else."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from geocore.adjustment.dense import DenseSolver
from geocore.adjustment.weights import Weights, diagonal
from geocore.arrays import Array, chunks
from geocore.messages import GeocoreError

UNCONTROLLED = 1e-7  # a redundancy below this is zero but for rounding
_ITERATIONS = 200


class Solver(Protocol):
    def verify(self) -> None:
        """Refuse a matrix that is singular but for rounding. That takes much memory, so only the last is verified."""

    def least_squares(self, whitened_values: Array) -> Array: ...
    def solve(self, right: Array) -> Array: ...
    def variances(self) -> Array: ...
    def propagate(self, design: Any, size: int) -> Array: ...


class Testable(Protocol):
    """What the tests for blunders need of an adjustment."""

    @property
    def weights(self) -> Weights: ...
    @property
    def dof(self) -> int: ...
    @property
    def omega(self) -> float: ...
    @property
    def weighted_residuals(self) -> Array: ...
    @property
    def bias_weights(self) -> Array: ...
    def bias_coupling(self, biases: Array) -> Array: ...


@dataclass(frozen=True)
class Equations:
    """v = design·dx + misclosure, where the misclosure is computed minus observed."""

    design: Any  # a numpy array or a scipy sparse array
    misclosure: Array
    weights: Weights


@dataclass(frozen=True)
class Datum:
    """A datum defect, removed by the minimum trace over the `chosen` unknowns."""

    null_space: Array  # (unknowns, defect): changes that no observation sees
    chosen: Array

    @cached_property
    def projector(self) -> Array:
        """K such that S = I − G·K moves any solution into this datum."""
        chosen = self.null_space * self.chosen[:, None]
        return np.linalg.solve(chosen.T @ self.null_space, chosen.T)

    def solved_for(self) -> Array:
        """The unknowns left after holding as few as remove the defect, found by pivoting."""
        rest = self.null_space.astype(float)
        solved = np.ones(len(rest), dtype=bool)
        for column in range(rest.shape[1]):
            row = np.abs(rest[:, column]).argmax()
            solved[row] = False
            for other in column + 1 + np.flatnonzero(rest[row, column + 1 :]):
                rest[:, other] -= rest[:, column] * rest[row, other] / rest[row, column]
        return np.flatnonzero(solved)


@dataclass(frozen=True)
class Adjustment:
    """A solution, with its cofactors computed when first asked for."""

    parameters: Array
    residuals: Array
    weights: Weights
    design: Any  # the columns that were solved for
    solved: Array
    solver: Solver
    datum: Datum | None
    noise: float  # residuals below this are rounding

    @property
    def dof(self) -> int:
        return len(self.residuals) - len(self.solved)

    @cached_property
    def weighted_residuals(self) -> Array:
        """P·v."""
        weighted: Array = self.weights.weigh(self.residuals)
        return weighted

    @cached_property
    def omega(self) -> float:
        """vᵀPv; exactly zero for a perfect fit."""
        if self.dof == 0 or np.abs(self.residuals).max() <= self.noise:
            return 0.0
        return float(self.residuals @ self.weighted_residuals)

    @property
    def m0(self) -> float | None:
        return float(np.sqrt(self.omega / self.dof)) if self.dof else None

    @cached_property
    def adjusted_cofactors(self) -> tuple[Array, ...]:
        """The diagonal blocks of A·Qxx·Aᵀ."""
        runs = zip(self.weights.runs, self.weights.spans(), strict=True)
        return tuple(self.solver.propagate(self.design[span], run.shape[1]) for run, span in runs)

    @cached_property
    def residual_cofactors(self) -> tuple[Array, ...]:
        """The diagonal blocks of Qvv."""
        return tuple(q - a for q, a in zip(self.weights.runs, self.adjusted_cofactors, strict=True))

    @cached_property
    def redundancy(self) -> Array:
        """(Qvv·P)ᵢᵢ."""
        values = diagonal(tuple(q @ p for q, p in zip(self.residual_cofactors, self.weights.blocks, strict=True)))
        return np.where(np.abs(values) < UNCONTROLLED, 0.0, values)

    @cached_property
    def bias_weights(self) -> Array:
        """(P·Qvv·P)ᵢᵢ: the weight with which a blunder in each observation is estimated."""
        return diagonal(tuple(p @ q @ p for q, p in zip(self.residual_cofactors, self.weights.blocks, strict=True)))

    def bias_coupling(self, biases: Array) -> Array:
        """P·Qvv·P·biases, for a vector or dense columns."""
        weighted = self.weights.weigh(biases)
        coupled: Array = weighted - self.weights.weigh(self.design @ self.solver.solve(self.design.T @ weighted))
        return coupled

    def bias_normals(self, biases: Any) -> Array:
        """biasesᵀ·P·Qvv·P·biases for sparse columns, a few at a time."""
        parts = chunks(biases.shape[1], 2_000_000 // biases.shape[0])
        return np.hstack([biases.T @ self.bias_coupling(biases[:, part].toarray()) for part in parts])

    def cofactor_matrix(self) -> Array:
        """All of Qxx, for models with few unknowns."""
        count = len(self.parameters)
        moved = np.eye(count)
        if self.datum:
            moved -= self.datum.null_space @ self.datum.projector
        return moved[:, self.solved] @ self.solver.solve(moved[:, self.solved].T)

    def parameter_cofactors(self, datum: Datum | None = None) -> Array:
        """The diagonal of Qxx, in the adjustment's datum or in another one for the same defect."""
        datum = datum or self.datum
        values = np.zeros(len(self.parameters))
        values[self.solved] = self.solver.variances()
        if datum is None:
            return values
        basis, spread = datum.null_space, np.zeros(datum.null_space.shape)
        spread[self.solved] = self.solver.solve(datum.projector.T[self.solved])
        return np.maximum(values + ((basis @ (datum.projector @ spread) - 2 * spread) * basis).sum(axis=1), 0)

    def function_cofactors(self, functions: Any, size: int) -> Array:
        """The diagonal blocks of F·Qxx·Fᵀ in the adjustment's datum, for sparse F. Each is `size` rows high."""
        own = functions[:, self.solved]
        blocks = self.solver.propagate(own, size)
        if self.datum is None:
            return blocks
        projector = self.datum.projector[:, self.solved]
        spread = self.solver.solve(projector.T)
        moved, coupled = (
            part.reshape(len(blocks), size, -1) for part in (functions @ self.datum.null_space, own @ spread)
        )
        return blocks - moved @ coupled.mT - coupled @ moved.mT + moved @ (projector @ spread) @ moved.mT


def adjust(
    model: Callable[[Array], Equations],
    start: Array,
    *,
    noise: float,
    datum: Datum | None = None,
    linear: bool = False,
    settled: float = 0.0,
    iterations: int = _ITERATIONS,
) -> Adjustment:
    """Iterate a model to its least-squares solution.

    A `linear` model is factored once, and the further passes only refine the rounding.
    With a `datum`, the corrections to `start` have the minimum trace. A step that changes no observation by more than
    `settled` of its standard deviation is the last.
    """
    parameters = start.astype(float)
    solved = datum.solved_for() if datum else np.arange(len(start))
    solver = None
    for _ in range(iterations):
        equations = model(parameters)
        if not np.isfinite(equations.misclosure).all():
            break
        if solver is None or not linear:
            design = equations.design[:, solved] if datum else equations.design
            del solver  # its memory may be needed
            solver = _solver(equations.weights.whiten(design))
            if linear:
                solver.verify()
        step = np.zeros(len(parameters))
        step[solved] = -solver.least_squares(equations.weights.whiten(equations.misclosure))
        change = design @ step[solved]
        parameters = parameters + (step - datum.null_space @ (datum.projector @ step) if datum else step)
        is_rounding = np.abs(change).max() <= max(noise, 1e-8 * np.abs(equations.misclosure).max())
        if is_rounding or (settled and np.abs(equations.weights.whiten(change)).max() <= settled):
            solver.verify()
            residuals = equations.misclosure + change
            return Adjustment(parameters, residuals, equations.weights, design, solved, solver, datum, noise)
    raise GeocoreError("error.no_convergence")


def adjust_linear(
    design: Any, observed: Array, weights: Weights, *, noise: float, datum: Datum | None = None
) -> Adjustment:
    """Adjust observed = design·x."""
    start = np.zeros(design.shape[1])
    return adjust(
        lambda x: Equations(design, design @ x - observed, weights), start, noise=noise, datum=datum, linear=True
    )


def _solver(whitened: Any) -> Solver:
    if isinstance(whitened, np.ndarray):
        return DenseSolver(whitened)
    from geocore.adjustment.sparse import SparseSolver

    return SparseSolver(whitened)
