"""Normal equations of a dense design, solved through its singular values."""

import numpy as np

from geocore.arrays import Array
from geocore.messages import GeocoreError


class UndeterminedError(GeocoreError):
    """The observations leave some unknowns free. `columns` says which, where that is known."""

    def __init__(self, columns: list[int]) -> None:
        super().__init__("error.undetermined")
        self.columns = columns


class DenseSolver:
    """Holds Qxx as a product R·Rᵀ, so that the normal matrix is never formed."""

    def __init__(self, whitened: Array) -> None:
        norms = np.linalg.norm(whitened, axis=0)
        if (empty := norms <= 1e-12 * norms.max(initial=0)).any():
            raise UndeterminedError(np.flatnonzero(empty).tolist())
        self._basis, values, directions = np.linalg.svd(whitened / norms, full_matrices=False)
        if (weak := values < 1e-9).any() or len(values) < len(norms):
            raise UndeterminedError(np.flatnonzero(np.linalg.norm(directions[weak], axis=0) > 0.05).tolist())
        self._root = directions.T / values / norms[:, None]

    def verify(self) -> None:
        """Its singular values have shown that already."""

    def least_squares(self, whitened_values: Array) -> Array:
        return self._root @ (self._basis.T @ whitened_values)

    def solve(self, right: Array) -> Array:
        return self._root @ (self._root.T @ right)

    def variances(self) -> Array:
        return (self._root**2).sum(axis=1)

    def propagate(self, design: Array, size: int) -> Array:
        """The diagonal blocks of design·Qxx·designᵀ, each `size` rows high."""
        half = (design @ self._root).reshape(len(design) // size, size, len(self._root))
        return half @ half.mT
