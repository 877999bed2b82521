"""A levelling network as arrays, and its known heights."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from geocore.adjustment.weights import Weights
from geocore.arrays import ROUNDING, Array, resolution
from geocore.messages import GeocoreError

MOST_PARTS = 100
MOST_KNOWN = 2000  # their test is a dense matrix


@dataclass(frozen=True)
class Network:
    """H(end) − H(start) = difference."""

    names: tuple[str, ...]
    start: Array
    end: Array
    differences: Array
    cofactors: Array
    lengths: Array | None = None  # km
    correlated: tuple[tuple[int, Array], ...] = ()  # the first row and the cofactor matrix of each such group
    readings: int = 1  # rounded figures of which a difference is made

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.names)}

    @cached_property
    def step(self) -> float:
        """To which the differences were rounded; or one that would make them scatter as their readings' does."""
        return resolution(self.differences) * float(np.sqrt(self.readings))

    @cached_property
    def least_m0(self) -> float:
        """That of the rounding alone."""
        return self.step * ROUNDING / float(np.sqrt(np.median(self.cofactors)))

    def label(self, observation: int) -> str:
        return f"{self.names[self.start[observation]]}→{self.names[self.end[observation]]}"

    def labels(self, mask: Array) -> list[str]:
        return [self.label(row) for row in np.flatnonzero(mask).tolist()]

    def design(self, used: Array) -> Any:
        from scipy import sparse

        count = int(used.sum())
        columns = np.column_stack([self.start[used], self.end[used]]).ravel()
        entries = np.tile([-1.0, 1.0], count), columns, 2 * np.arange(count + 1)
        return sparse.csr_array(entries, shape=(count, len(self.names)))

    def weights(self, used: Array, *further: Array) -> Weights:
        runs, done = [], 0
        for first, matrix in self.correlated:
            inside = used[first : first + len(matrix)]
            runs += [self.cofactors[done:first][used[done:first]][:, None, None], matrix[np.ix_(inside, inside)][None]]
            done = first + len(matrix)
        return Weights(*runs, self.cofactors[done:][used[done:]][:, None, None], *further)

    def parts(self, used: Array) -> Array:
        """For each point, the number of the connected part that it belongs to."""
        # Hook each root to a smaller neighbour, then shorten the paths, until nothing changes.
        root, start, end = np.arange(len(self.names)), self.start[used], self.end[used]
        while (root[start] != root[end]).any():
            np.minimum.at(root, np.maximum(root[start], root[end]), np.minimum(root[start], root[end]))
            while (root[root] != root).any():
                root = root[root]
        return np.unique(root, return_inverse=True)[1]


@dataclass(frozen=True)
class Known:
    """Known heights. The covariance, in m², is a vector of variances or a full matrix."""

    heights: dict[str, float] = field(default_factory=dict)
    covariance: Array | None = None
    approximate: bool = False  # they only set the level of a free network, and are not tested

    def without(self, names: Sequence[str]) -> "Known":
        kept = np.array([name not in names for name in self.heights], dtype=bool)
        heights = {name: height for name, height in self.heights.items() if name not in names}
        if self.covariance is None:
            return Known(heights, None, self.approximate)
        return Known(heights, self.covariance[np.ix_(*[kept] * self.covariance.ndim)], self.approximate)


def build_network(
    start: Sequence[str],
    end: Sequence[str],
    differences: Array,
    cofactors: Array,
    lengths: Array | None = None,
    correlated: tuple[tuple[int, Array], ...] = (),
) -> Network:
    """Number the points in the order in which they appear, and refuse impossible observations."""
    if not len(differences):
        raise GeocoreError("error.no_observations")
    index: dict[str, int] = {}
    ends = np.array([index.setdefault(name, len(index)) for pair in zip(start, end, strict=True) for name in pair])
    network = Network(tuple(index), ends[::2], ends[1::2], differences, cofactors, lengths, correlated)
    if (closed := network.start == network.end).any():
        raise GeocoreError("error.line_to_itself", names=network.labels(closed))
    if (bad := ~((cofactors > 1e-20) & (cofactors < 1e20))).any():
        raise GeocoreError("error.line_weight", names=network.labels(bad))
    return network
