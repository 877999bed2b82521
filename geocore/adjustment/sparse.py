"""Normal equations of a sparse design, solved through a sparse factor."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse.linalg import splu

from geocore.adjustment.dense import UndeterminedError
from geocore.adjustment.selected_inverse import SelectedInverse
from geocore.arrays import Array, chunks, ragged_range

_MOST_PAIRS = 500_000  # of coefficients at a time, to bound the memory


class SparseSolver:
    """The counterpart of `DenseSolver` that never holds a dense n×n array."""

    def __init__(self, whitened: Any) -> None:
        self._whitened = whitened
        normal = (whitened.T @ whitened).tocsc()
        try:
            self._factor = splu(
                normal, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
            )
        except RuntimeError:
            raise UndeterminedError([]) from None
        self._diagonal = normal.diagonal()

    @cached_property
    def _pivots(self) -> Array:
        pivots = self._factor.U.diagonal()
        self._factor.U.resize((0, 0))  # the factor keeps this copy, which is as large as the inverse
        self._factor.U.prune()
        return pivots

    def verify(self) -> None:
        weak = self._pivots[self._factor.perm_c] <= 1e-13 * self._diagonal
        if weak.any() or (self._factor.perm_r != self._factor.perm_c).any():
            raise UndeterminedError(np.flatnonzero(weak).tolist())

    def least_squares(self, whitened_values: Array) -> Array:
        return self.solve(self._whitened.T @ whitened_values)

    def solve(self, right: Array) -> Array:
        solution: Array = self._factor.solve(right)
        return solution

    @cached_property
    def _inverse(self) -> SelectedInverse:
        return SelectedInverse(self._factor.L, self._pivots)

    def _entries(self, rows: Array, columns: Array) -> Array:
        """Qxx at the given places: from the selected inverse, or by solving where it has no entry."""
        values = self._inverse.at(self._factor.perm_c[rows], self._factor.perm_c[columns])
        absent = np.flatnonzero(np.isnan(values))  # only where terms of the normal matrix cancel exactly
        for column in np.unique(columns[absent]):
            unit = np.zeros(len(self._pivots))
            unit[column] = 1
            places = absent[columns[absent] == column]
            values[places] = self.solve(unit)[rows[places]]
        return values

    def variances(self) -> Array:
        every = np.arange(len(self._pivots))
        return self._entries(every, every)

    def propagate(self, design: Any, size: int) -> Array:
        """The diagonal blocks of design·Qxx·designᵀ, each `size` rows high."""
        design, count = design.tocsr(), design.shape[0] // size
        pairs = max(float((np.diff(design.indptr[::size]).astype(float) ** 2).mean()), 1) if count else 1
        blocks = np.empty((count, size, size))
        for part in chunks(count, int(_MOST_PAIRS / pairs)):
            blocks[part] = self._blocks(design[part.start * size : part.stop * size], size)
        return blocks

    def _blocks(self, design: Any, size: int) -> Array:
        row = np.repeat(np.arange(design.shape[0]), np.diff(design.indptr))
        # Pair every stored coefficient with itself and the later ones of its own block.
        partners = design.indptr[::size][row // size + 1] - np.arange(design.nnz)
        left = np.repeat(np.arange(design.nnz), partners)
        right = left + ragged_range(partners)
        terms = design.data[left] * design.data[right] * self._entries(design.indices[left], design.indices[right])
        terms[left == right] /= 2
        half = np.bincount(row[left] * size + row[right] % size, terms, design.shape[0] * size).reshape(-1, size, size)
        return half + half.mT
