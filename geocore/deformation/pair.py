"""Two epochs: their common points, how these differ, and which of that a change of datum can explain."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geocore.arrays import Array
from geocore.deformation.epoch import Epoch

_ALIKE = 0.99  # the cosine between two motions that are one
_UNSEEN = 1e-7  # of a motion of unit length


@dataclass(frozen=True)
class Pair:
    """Arrays follow the common points, or their coordinates in the order of `mask`."""

    first: Epoch
    second: Epoch

    @cached_property
    def _rows(self) -> Array:
        """In both epochs."""
        other = np.array([self.second.index.get(name, -1) for name in self.first.names], dtype=int)
        shared = (other >= 0) & ((self.first.columns >= 0) & (self.second.columns[other] >= 0)).any(axis=1)
        return np.array([np.flatnonzero(shared), other[shared]])

    @property
    def points(self) -> Array:
        """In the first epoch."""
        return self._rows[0]

    @cached_property
    def names(self) -> list[str]:
        return [self.first.names[row] for row in self.points.tolist()]

    def __len__(self) -> int:
        return len(self.points)

    @cached_property
    def mask(self) -> Array:
        """The coordinates that both epochs have."""
        return (self.first.columns[self._rows[0]] >= 0) & (self.second.columns[self._rows[1]] >= 0)

    @cached_property
    def columns(self) -> tuple[Array, Array]:
        """Of those, in each epoch."""
        return self.first.columns[self._rows[0]][self.mask], self.second.columns[self._rows[1]][self.mask]

    @cached_property
    def differences(self) -> Array:
        """Less what the second epoch's datum can take away."""
        gaps = self.second.coordinates[self._rows[1]] - self.first.coordinates[self._rows[0]]
        offsets, basis = self.first.offsets(self.points, gaps)[self.mask], self._bases[1][0]
        return offsets - basis @ (basis.T @ offsets)

    @property
    def cofactors(self) -> Array:
        """Of each point's difference, roughly: the two datums are not quite the same."""
        return self.first.cofactors[self._rows[0]] + self.second.cofactors[self._rows[1]]

    @cached_property
    def fixed(self) -> Array:
        """The coordinates that both sources hold, at one value; NaN for the others."""
        first, second = self.first.fixed[self._rows[0]], self.second.fixed[self._rows[1]]
        return np.where(self.mask & (np.abs(first - second) < 1e-6), first, np.nan)

    @cached_property
    def _bases(self) -> list[tuple[Array, Array, Array]]:
        """The singular value decomposition of each epoch's motions at the common points."""
        own = (epoch.motions[columns] for epoch, columns in zip((self.first, self.second), self.columns, strict=True))
        return [tuple(np.linalg.svd(motions, full_matrices=False)) for motions in own]  # type: ignore[misc]

    @property
    def is_tied(self) -> bool:
        """The common points are enough to lay one epoch on the other."""
        epochs = zip((self.first, self.second), self._bases, strict=True)
        return len(self) > 0 and all((sizes > _UNSEEN).sum() == one.motions.shape[1] for one, (_, sizes, _) in epochs)

    @cached_property
    def _angles(self) -> tuple[Array, Array, Array]:
        (first, _, _), (second, _, _) = self._bases
        left, cosines, right = np.linalg.svd(first.T @ second)
        return left, cosines, right.T

    @cached_property
    def shared_motions(self) -> Array:
        """Those of the first epoch's unknowns that the second can follow. The joint adjustment still has them."""
        (_, sizes, axes), (left, cosines, _) = self._bases[0], self._angles
        return self.first.motions @ (axes.T / sizes) @ left[:, : (cosines > _ALIKE).sum()]

    @cached_property
    def motions(self) -> Array:
        """Of one epoch against the other, as nearly orthonormal columns."""
        _, cosines, right = self._angles
        return np.hstack([self._bases[0][0], self._bases[1][0] @ right[:, (cosines > _ALIKE).sum() :]])

    def coordinates_of(self, points: Array) -> Array:
        """From a mask of points, one of their coordinates."""
        return np.repeat(points, self.mask.sum(axis=1))

    def conditions(self, stable: Array) -> int:
        """How many it takes for these points to be at rest among themselves; −1 if they cannot carry the datum."""
        own, defect = self.motions[self.coordinates_of(stable)], self.motions.shape[1]
        if len(own) < defect or (defect and np.linalg.svd(own, compute_uv=False)[-1] < _UNSEEN):
            return -1
        return len(own) - defect
