"""High-breakdown estimation: least trimmed squares, then reweighting with weights of one and zero."""

import random
from collections.abc import Callable
from functools import lru_cache
from itertools import combinations
from math import comb

import numpy as np

from geocore.adjustment.distributions import chi2_critical, chi2_tail, f_critical
from geocore.adjustment.engine import Equations, adjust_linear
from geocore.adjustment.testing import OutlierTest
from geocore.adjustment.weights import Weights
from geocore.arrays import Array

# Given the kept points: each point's squared, standardised distance from their fit, and that fit's vᵀPv and dof.
Predictor = Callable[[Array], tuple[Array, float, int]]


@lru_cache(maxsize=16)
def subsets(count: int, size: int, trials: int) -> Array:
    """All subsets of `size` rows if there are few; otherwise the same sample of them on every run."""
    if comb(count, size) <= trials:
        return np.array(list(combinations(range(count), size)))
    draw = random.Random(0).random  # the one method whose sequence Python promises to keep
    chosen = []
    for _ in range(trials):
        rows: set[int] = set()
        while len(rows) < size:
            rows.add(int(draw() * count))
        chosen.append(sorted(rows))
    return np.array(chosen)


def majority(count: int, least: int) -> int:
    """How many points the trimmed sum keeps, for the highest breakdown point."""
    return min(count, (count + least + 1) // 2)


def trimmed_subset(design: Array, values: Array, least: int) -> Array:
    """The majority of points that fits best. `design` is (points, d, unknowns) and whitened."""
    count, size, unknowns = design.shape
    basis = np.linalg.qr(design.reshape(-1, unknowns))[0]
    blocks = basis.reshape(design.shape)
    normals, rights = (blocks.mT @ blocks).reshape(count, -1), (blocks * values[..., None]).sum(axis=1)
    keep = majority(count, least)

    def concentrate(chosen: Array) -> tuple[Array, Array]:
        """Fit each subset, and return the majority nearest to each fit with its sum of squares."""
        member = np.zeros((len(chosen), count))
        np.put_along_axis(member, chosen, 1, axis=1)
        normal = (member @ normals).reshape(-1, unknowns, unknowns) + 1e-14 * np.eye(unknowns)
        fitted = np.linalg.solve(normal, (member @ rights)[..., None])[..., 0] @ basis.T
        squares = ((fitted.reshape(-1, count, size) - values) ** 2).sum(axis=2)
        nearest = np.argpartition(squares, keep - 1, axis=1)[:, :keep]
        return nearest, np.take_along_axis(squares, nearest, axis=1).sum(axis=1)

    chosen, sums = concentrate(subsets(count, least, 500 if count < 500 else 150))
    for survivors in (60, 60, 10, 10, 10, 10, 10, 10):
        chosen, sums = concentrate(chosen[np.argsort(sums, kind="stable")[:survivors]])
    for rows in chosen[np.argsort(sums, kind="stable")]:
        # A majority on one line fits well but decides nothing.
        if np.linalg.eigvalsh(normals[rows].sum(axis=0).reshape(unknowns, unknowns))[0] > 1e-9:
            return np.isin(np.arange(count), rows)
    return np.ones(count, dtype=bool)


def readmit(kept: Array, predict: Predictor, size: int, test: OutlierTest, floor: float, trimmed: bool) -> Array:
    """Grow `kept` by every point that its fit predicts within the critical value, until none is left.

    `floor` is the least standard deviation to believe. The variance of a `trimmed` set is too
    small, since it was chosen for being small, and is scaled up in the first round.
    """
    alpha = test.single_alpha(len(kept))
    while not kept.all():
        distances, omega, dof = predict(kept)
        if dof < 1:
            return np.ones_like(kept)
        variance = omega / dof
        if trimmed:
            share = float(kept.mean())
            variance *= share / (1 - chi2_tail(chi2_critical(1 - share, size), size + 2))
        passed = ~kept & (distances / size <= f_critical(alpha, size, dof) * max(variance, floor**2))
        if not passed.any():
            break
        kept, trimmed = kept | passed, False
    return kept


def robust_inliers(equations: Equations, least: int, test: OutlierTest, noise: float) -> Array:
    """The points to keep, for a linear(ised) model that `least` points determine."""
    count, size, _ = equations.weights.runs[0].shape
    design = equations.weights.whiten(equations.design).reshape(count, size, -1)
    values = -equations.weights.whiten(equations.misclosure).reshape(count, size)
    if design.shape[2] == 0 or majority(count, least) == count:
        return np.ones(count, dtype=bool)
    floor = noise * float(np.abs(equations.weights.roots[0]).max())
    rows = design.reshape(count * size, -1)

    def predict(kept: Array) -> tuple[Array, float, int]:
        unit = Weights(np.ones((int(kept.sum()) * size, 1, 1)))
        fit = adjust_linear(rows[np.repeat(kept, size)], values[kept].ravel(), unit, noise=floor)
        errors = design @ fit.parameters - values
        spread = np.eye(size) + fit.solver.propagate(rows, size)
        return (errors * np.linalg.solve(spread, errors[..., None])[..., 0]).sum(axis=1), fit.omega, fit.dof

    return readmit(trimmed_subset(design, values, least), predict, size, test, floor, trimmed=True)
