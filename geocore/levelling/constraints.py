"""The network on its known heights, and the test of those heights against the free solution."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from geocore.adjustment.engine import Adjustment, adjust_linear
from geocore.adjustment.snooping import Sweep
from geocore.adjustment.testing import Comparison, OutlierTest, Tested
from geocore.arrays import Array, pick
from geocore.levelling.network import Network
from geocore.messages import GeocoreError


@dataclass(frozen=True)
class KnownCheck:
    """Arrays follow the known heights."""

    misfit: Array  # the given height minus what the network and the fitting known heights say
    tested: Tested
    overall: Comparison | None
    ambiguous: Array  # outliers that the test cannot tell apart


def constrain(
    network: Network,
    used: Array,
    rows: Array,
    values: Array,
    covariance: Array | None,
    free: Adjustment,
    test: OutlierTest,
) -> tuple[Adjustment, Array, Array, KnownCheck | None]:
    """Hold the heights at `rows`, or observe them if they have a covariance.

    Returns the adjustment, all heights, their cofactors, and the test of the known ones.
    """
    from scipy import sparse

    design, observed, count = network.design(used), network.differences[used], len(network.names)
    if covariance is None:
        loose = np.setdiff1d(np.arange(count), rows)
        biases = design[:, rows]
        reduced = design[:, loose] if loose.size else np.empty((len(observed), 0))
        adjustment = adjust_linear(reduced, observed - biases @ values, network.weights(used), noise=free.noise)
        heights, cofactors = np.zeros((2, count))
        heights[rows], heights[loose], cofactors[loose] = (
            values,
            adjustment.parameters,
            adjustment.parameter_cofactors(),
        )
    else:
        run = _known_cofactors([network.names[row] for row in rows], covariance, test.sigma0 or free.m0)
        design = sparse.vstack([design, sparse.eye_array(count, format="csr")[rows]], format="csr")
        adjustment = adjust_linear(design, np.append(observed, values), network.weights(used, run), noise=free.noise)
        heights, cofactors = adjustment.parameters, adjustment.parameter_cofactors()
        biases = -sparse.eye_array(design.shape[0], len(rows), k=-len(observed), format="csr")
    return adjustment, heights, cofactors, _check(adjustment, biases.tocsc(), free, test, network.step)


def _known_cofactors(names: list[str], covariance: Array, sigma_unit: float | None) -> Array:
    """Variances in m² must be put on the scale of the observations' cofactors."""
    if covariance.shape not in ((len(names),), (len(names),) * 2):
        raise GeocoreError("error.count", expected=len(names), found=len(np.atleast_1d(covariance)))
    if (bad := ~((covariance if covariance.ndim == 1 else np.diag(covariance)) > 0)).any():
        raise GeocoreError("error.sigma", names=pick(names, bad))
    if not sigma_unit:
        raise GeocoreError("error.weighted_needs_sigma0")
    return (covariance[:, None, None] if covariance.ndim == 1 else covariance[None]) / sigma_unit**2


def _check(adjustment: Adjustment, biases: Any, free: Adjustment, test: OutlierTest, step: float) -> KnownCheck | None:
    """Release the worst known height in turn, judging each by the free network's m0, which none of them affects."""
    if adjustment.dof == free.dof:
        return None
    own = (biases * adjustment.weights.weigh(biases)).sum(axis=0)
    normals = adjustment.bias_normals(biases)
    sweep = Sweep(-(biases.T @ adjustment.weighted_residuals), np.diag(normals), own, lambda index: normals[:, index])
    variance, dof = np.nan, None
    if test.sigma0 and (test.method == "baarda" or not free.dof):
        variance = test.sigma0**2
    elif free.dof:
        variance, dof = max(free.omega / free.dof, free.noise**2 * float(own.max())), free.dof

    misfit, statistic, limits = np.full((3, len(own)), np.nan)
    settled, ambiguous = np.zeros((2, len(own)), dtype=bool)
    while True:
        misfits = sweep.misfits()
        tested = test.against(misfits.omega, misfits.rank, variance, dof).beyond_rounding(misfits.blunder, step)
        fresh = ~settled & (misfits.rank > 0)
        misfit[fresh], statistic[fresh], limits[fresh] = (
            misfits.blunder[fresh],
            tested.statistic[fresh],
            tested.limits[fresh],
        )
        if tested.worst is None:
            break
        group = [tested.worst, *sweep.admit(tested.worst)]
        settled[group], ambiguous[group] = True, len(group) > 1
    overall = test.nested((adjustment.omega, adjustment.dof), (free.omega, free.dof))
    return KnownCheck(misfit, Tested(statistic, limits, tested.alpha), overall, ambiguous)
