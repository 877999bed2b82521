"""The observations' covariance, from their own sigmas or the instrument's, as the engine takes it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from geocore.adjustment.weights import Weights
from geocore.arrays import Array
from geocore.network.kinds import DH, DISTANCE, KINDS, SLOPE, VECTOR
from geocore.network.model import Network
from geocore.network.problem import Problem

_SHORTEST = 0.01  # metres; a sight is taken to be at least so long
_UNKNOWN_LINE = 1000.0  # metres levelled, where neither the row nor the points' places say


def sight_lengths(network: Network, chart: Array, placed: Array) -> Array:
    """For each row, to its end and to its backsight; in plan for a direction.

    `placed` is true for the points whose plan is known.
    """
    lengths, is_level = np.empty((len(network), 2)), network.trait("horizontal")
    for at, far in enumerate((network.end, network.back)):
        lines = chart[far] - chart[network.start]
        lines[is_level, 2] = 0
        lengths[:, at] = np.linalg.norm(lines, axis=1)
    measured = network.has(DISTANCE, SLOPE) & np.isfinite(network.value)
    lengths[measured, 0] = network.value[measured]
    levelled = network.has(DH)
    lengths[levelled & ~(placed[network.start] & placed[network.end]), 0] = _UNKNOWN_LINE
    lengths[:, 0] = np.where(np.isnan(network.length), lengths[:, 0], network.length)
    return np.maximum(lengths, _SHORTEST)


@dataclass(frozen=True)
class Weighting:
    problem: Problem

    @cached_property
    def _runs(self) -> list[Array]:
        """The used rows in blocks, by the size of the block."""
        used, by_size = self.problem.used, dict[int, list[Array]]()
        alone = used.copy()
        for rows, _ in self.problem.network.groups:
            if len(kept := rows[used[rows]]) > 1:
                by_size.setdefault(len(kept), []).append(kept)
                alone[kept] = False
        return [np.flatnonzero(alone)[:, None], *map(np.array, by_size.values())]

    @cached_property
    def order(self) -> Array:
        """The network's row for each of the engine's."""
        return np.concatenate([run.ravel() for run in self._runs])

    @cached_property
    def _factors(self) -> Array:
        factors = self.problem.factors
        return np.ones(len(self.problem.network)) if factors is None else factors

    @cached_property
    def _correlated(self) -> Any:
        """The covariance matrix without its diagonal."""
        count, entries = len(self.problem.network), [np.empty((3, 0))]
        for rows, matrix in self.problem.network.groups:
            left, right = np.nonzero(matrix - np.diag(np.diag(matrix)))
            scaled = matrix[left, right] * self._factors[rows[left]] * self._factors[rows[right]]
            entries.append(np.array([scaled, rows[left], rows[right]]))
        values, *places = np.hstack(entries)
        return sparse.csr_array((values, tuple(one.astype(np.int32) for one in places)), shape=(count, count))

    def sigmas(self, chart: Array) -> Array:
        """Of every row, for points at these places."""
        network, instrument = self.problem.network, self.problem.instrument
        sigmas, is_vector = network.sigma.copy(), network.has(VECTOR)
        if (lacking := np.isnan(sigmas)).any():
            lengths = sight_lengths(network, chart, self.problem.observed[:, 0])
            for code in np.unique(network.kind[lacking]).tolist():
                rows = lacking & (network.kind == code)
                sigmas[rows] = KINDS[code].sigma(instrument, lengths[rows])
            sigmas[lacking & is_vector & (network.axis % 3 == 0)] *= 2  # upwards
        sigmas[is_vector] = np.sqrt(sigmas[is_vector] ** 2 + 2 * instrument.antenna**2)
        return sigmas * self._factors

    def covariance(self, sigmas: Array) -> Any:
        """Of all rows, as a sparse matrix."""
        return self._correlated + sparse.diags_array(sigmas**2)

    def weights(self, sigmas: Array) -> Weights:
        runs = []
        for run in self._runs:
            blocks = sigmas[run][:, :, None] ** 2 * np.eye(run.shape[1])
            if run.shape[1] > 1:
                left, right = (np.broadcast_to(one, blocks.shape).ravel() for one in (run[:, :, None], run[:, None]))
                blocks += np.asarray(self._correlated[left, right]).reshape(blocks.shape)
            runs.append(blocks)
        return Weights(*runs)
