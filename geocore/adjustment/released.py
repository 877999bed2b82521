"""An adjustment with further unknowns, derived from one without them and with no new factor.

For their sparse columns B and M = P·Qvv·P, the new M is M − M·B·(BᵀMB)⁺·Bᵀ·M. The unknowns need not be determined.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from geocore.adjustment.engine import Adjustment
from geocore.adjustment.weights import Weights
from geocore.arrays import Array, chunks


@dataclass(frozen=True)
class Released:
    adjustment: Adjustment
    biases: Any  # B
    root: Array  # R, of full column rank, with R·Rᵀ = (BᵀMB)⁺

    @property
    def weights(self) -> Weights:
        return self.adjustment.weights

    @property
    def dof(self) -> int:
        return self.adjustment.dof - self.root.shape[1]

    @cached_property
    def omega(self) -> float:
        gain = self.root.T @ (self.biases.T @ self.adjustment.weighted_residuals)
        return max(self.adjustment.omega - float(gain @ gain), 0.0) if self.dof else 0.0

    @cached_property
    def weighted_residuals(self) -> Array:
        return self._reduced(self.adjustment.weighted_residuals)

    @cached_property
    def bias_weights(self) -> Array:
        weights = self.adjustment.bias_weights.copy()
        for part in chunks(self.root.shape[1], 2_000_000 // len(weights)):
            weights -= (self.adjustment.bias_coupling(self.biases @ self.root[:, part]) ** 2).sum(axis=1)
        # What is left of a weight that went wholly to the new unknowns is rounding.
        return np.where(weights > 1e-4 * self.adjustment.bias_weights, weights, 0)

    def bias_coupling(self, biases: Array) -> Array:
        return self._reduced(self.adjustment.bias_coupling(biases))

    def _reduced(self, weighted: Array) -> Array:
        estimates = self.root @ (self.root.T @ (self.biases.T @ weighted))
        return weighted - self.adjustment.bias_coupling(self.biases @ estimates)
