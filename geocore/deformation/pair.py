"""Two epochs: their common points, how these differ, and which of that a change of datum can explain."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geocore.arrays import Array
from geocore.deformation.epoch import Epoch

_ALIKE = 0.99  # the cosine between two motions that are one
_UNSEEN, _SLIGHT = 1e-7, 0.02  # of a motion of unit length: nothing, and what the Earth's curvature makes of it


@dataclass(frozen=True)
class _Motions:
    """An epoch's defect, parted by whether the common coordinates show it: a plan shows no shift in height."""

    seen: Array
    unseen: Array
    basis: Array  # the seen ones at those coordinates, orthonormal

    @classmethod
    def of(cls, epoch: Epoch, points: Array, mask: Array) -> "_Motions":
        columns = epoch.columns[points]
        sizes, axes = _singular(epoch.motions[columns[columns >= 0]])
        motions = epoch.motions @ axes / np.where(sizes > _UNSEEN, sizes, 1)
        sizes, axes = _singular(motions[columns[mask]])
        seen = motions @ axes[:, sizes > _SLIGHT] / sizes[sizes > _SLIGHT]
        return cls(seen, motions @ axes[:, sizes <= _SLIGHT], seen[columns[mask]])


def _singular(matrix: Array) -> tuple[Array, Array]:
    """A singular value and a right vector for every column."""
    square = np.vstack([matrix, np.zeros((matrix.shape[1],) * 2)])
    _, sizes, axes = np.linalg.svd(square, full_matrices=False)
    return sizes, axes.T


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

    @property
    def lacking(self) -> Array:
        """The coordinates that only one epoch has."""
        return (self.first.columns[self._rows[0]] >= 0) != (self.second.columns[self._rows[1]] >= 0)

    @cached_property
    def columns(self) -> tuple[Array, Array]:
        """Of those, in each epoch."""
        return self.first.columns[self._rows[0]][self.mask], self.second.columns[self._rows[1]][self.mask]

    @cached_property
    def differences(self) -> Array:
        """Less what the second epoch's datum can take away."""
        gaps = self.second.coordinates[self._rows[1]] - self.first.coordinates[self._rows[0]]
        offsets, basis = self.first.offsets(self.points, gaps)[self.mask], self._seen[1].basis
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
    def _seen(self) -> tuple[_Motions, _Motions]:
        return _Motions.of(self.first, self._rows[0], self.mask), _Motions.of(self.second, self._rows[1], self.mask)

    @cached_property
    def _angles(self) -> tuple[Array, Array, Array]:
        left, cosines, right = np.linalg.svd(self._seen[0].basis.T @ self._seen[1].basis)
        return left, cosines, right.T

    @cached_property
    def idle_motions(self) -> tuple[Array, Array]:
        """Those of each epoch's unknowns that the joint adjustment still has. Shared ones count for the first."""
        (first, second), (left, cosines, _) = self._seen, self._angles
        return np.hstack([first.seen @ left[:, : (cosines > _ALIKE).sum()], first.unseen]), second.unseen

    @cached_property
    def motions(self) -> Array:
        """Of one epoch against the other, as nearly orthonormal columns."""
        (first, second), (_, cosines, right) = self._seen, self._angles
        return np.hstack([first.basis, second.basis @ right[:, (cosines > _ALIKE).sum() :]])

    def coordinates_of(self, points: Array) -> Array:
        """From a mask of points, one of their coordinates."""
        return np.repeat(points, self.mask.sum(axis=1))

    def conditions(self, stable: Array) -> int:
        """How many it takes for these points to be at rest among themselves; −1 if they cannot carry the datum."""
        own, defect = self.motions[self.coordinates_of(stable)], self.motions.shape[1]
        if len(own) < defect or (defect and np.linalg.svd(own, compute_uv=False)[-1] < _UNSEEN):
            return -1
        return len(own) - defect
