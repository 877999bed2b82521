"""Variance components: a factor for each part of the stochastic model, estimated from the residuals."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from geocore.adjustment.distributions import f_critical
from geocore.adjustment.engine import Adjustment, adjust_linear
from geocore.adjustment.testing import Comparison
from geocore.adjustment.weights import Weights
from geocore.arrays import Array

_ROUNDS = 100
_LEAST = 1e-6  # of the largest factor: a component that tends to zero stops here


@dataclass(frozen=True)
class Components:
    """For each part, its variance of unit weight and its share of the redundancy."""

    variances: Array
    dofs: Array

    @property
    def sigmas(self) -> Array:
        return np.sqrt(self.variances)

    def exceeds(self, larger: int, smaller: int, alpha: float) -> Comparison:
        """The F-test that one variance is greater than another."""
        ratio = self.variances[larger] / self.variances[smaller]
        return Comparison(float(ratio), f_critical(alpha, *self.dofs[[larger, smaller]].round(2).tolist()))


def estimate_components(
    design: Any, observed: Array, parts: Sequence[Array], *, noise: float
) -> tuple[Components, Adjustment] | None:
    """For observed = design·x with the cofactors Σ factorₖ·partsₖ, each part one run of blocks. They may overlap.

    Förstner's iteration, which stays positive and ends at the restricted maximum likelihood: each factor is multiplied
    by the part's share of vᵀPv over its share of the redundancy. The adjustment is weighted by the estimates.
    There is none if the fit is perfect, or if a part has less than one degree of freedom to begin with.
    """
    stacked, factors = np.array(parts), np.ones(len(parts))
    for turn in range(_ROUNDS):
        scaled = stacked * factors[:, None, None, None]
        adjustment = adjust_linear(design, observed, Weights(scaled.sum(axis=0)), noise=noise)
        (weights,), (cofactors,) = adjustment.weights.blocks, adjustment.residual_cofactors
        weighted = adjustment.weighted_residuals.reshape(len(weights), -1)
        omegas = np.einsum("kmij,mij->k", scaled, weighted[:, :, None] * weighted[:, None, :])
        dofs = np.einsum("kmij,mij->k", scaled, weights @ cofactors @ weights)
        if not adjustment.omega or (turn == 0 and dofs.min() < 1 - 1e-6):
            return None
        estimates = factors * omegas / np.maximum(dofs, 1e-12)
        estimates = np.maximum(estimates, _LEAST * estimates.max())
        if np.abs(estimates / factors - 1).max() < 1e-5:
            break
        factors = estimates
    return Components(factors, np.maximum(dofs, 0.01)), adjustment
