"""The L1 estimator: the least sum of absolute, standardised residuals."""

from collections.abc import Callable

import numpy as np

from geocore.adjustment.engine import Equations
from geocore.arrays import Array
from geocore.messages import GeocoreError

MEDIAN_EFFICIENCY = 0.37  # of the median absolute deviation, against the standard deviation


def minimise_absolute(model: Callable[[Array], Equations], start: Array) -> Array:
    """Solve the linearised model as a linear program until the sum stops falling."""

    def evaluate(parameters: Array) -> tuple[Array, Array]:
        equations = model(parameters)
        return equations.weights.whiten(equations.design), equations.weights.whiten(equations.misclosure)

    parameters = start
    design, misclosure = evaluate(parameters)
    for _ in range(100):
        total = np.abs(misclosure).sum()
        if total == 0 or not len(start):
            return parameters
        step = _linear_step(design, misclosure)
        for fraction in 0.5 ** np.arange(12):
            design, misclosure = evaluate(parameters + fraction * step)
            if np.abs(misclosure).sum() < total * (1 - 1e-11):
                parameters = parameters + fraction * step
                break
        else:
            return parameters
    raise GeocoreError("error.no_convergence")


def _linear_step(design: Array, misclosure: Array) -> Array:
    """The dual program has one constraint per unknown, and the step is its multipliers."""
    from scipy.optimize import linprog

    basis, triangle = np.linalg.qr(design)
    scale = max(np.median(np.abs(misclosure)), 1e-6 * np.abs(misclosure).max())
    result = linprog(-misclosure / scale, A_eq=basis.T, b_eq=np.zeros(len(triangle)), bounds=(-1, 1), method="highs-ds")
    if not result.success:
        raise GeocoreError("error.no_convergence")
    return np.linalg.solve(triangle, result.eqlin.marginals * scale)


def absolute_scale(whitened_residuals: Array, dof: int) -> float:
    """σ from the median of the residuals that the optimum does not force to zero."""
    return 1.4826 * float(np.median(np.sort(np.abs(whitened_residuals))[-dof:]))
