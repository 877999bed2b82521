"""The stochastic model: observations correlated in blocks."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from geocore.arrays import Array
from geocore.messages import GeocoreError


class Weights:
    """A block-diagonal cofactor matrix Q = P⁻¹.

    Each run has the shape (m, d, d): m consecutive blocks of d observations. Independent
    observations are one run with d = 1; common points in the plane are one run with d = 2.
    """

    def __init__(self, *runs: Array) -> None:
        self.runs = tuple(run for run in runs if run.size)
        try:
            self.roots = tuple(_inverse_root(run) for run in self.runs)
        except np.linalg.LinAlgError:
            raise GeocoreError("error.covariance") from None

    def spans(self) -> Iterator[slice]:
        """The rows that each run covers."""
        start = 0
        for run in self.runs:
            stop = start + run.shape[0] * run.shape[1]
            yield slice(start, stop)
            start = stop

    @cached_property
    def blocks(self) -> tuple[Array, ...]:
        """P, run by run."""
        return tuple(root.mT @ root for root in self.roots)

    def whiten(self, matrix: Any) -> Any:
        """W·matrix, where WᵀW = P. The matrix may be a vector, dense or sparse."""
        return self._multiply(self.roots, matrix)

    def weigh(self, matrix: Any) -> Any:
        """P·matrix."""
        return self._multiply(self.blocks, matrix)

    def _multiply(self, runs: tuple[Array, ...], matrix: Any) -> Any:
        if not isinstance(matrix, np.ndarray):
            return _as_sparse(runs) @ matrix
        product = np.empty(matrix.shape)
        for run, span in zip(runs, self.spans(), strict=True):
            rows = matrix[span].reshape(*run.shape[:2], matrix[0].size)
            product[span] = (run * rows if run.shape[1] == 1 else run @ rows).reshape(product[span].shape)
        return product


def diagonal(runs: tuple[Array, ...]) -> Array:
    """The diagonal of a block-diagonal matrix."""
    return np.concatenate([np.einsum("mii->mi", run).ravel() for run in runs])


def _inverse_root(run: Array) -> Array:
    if not np.isfinite(run).all() or (np.einsum("mii->mi", run) <= 0).any():
        raise np.linalg.LinAlgError
    return run**-0.5 if run.shape[1] == 1 else np.linalg.inv(np.linalg.cholesky(run))


def _as_sparse(runs: tuple[Array, ...]) -> Any:
    from scipy import sparse

    parts = [sparse.bsr_array((run, np.arange(len(run)), np.arange(len(run) + 1))).tocsr() for run in runs]
    return parts[0] if len(parts) == 1 else sparse.block_diag(parts, format="csr")
