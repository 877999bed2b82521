"""One later epoch against the first, on their stable points."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geocore.adjustment.distributions import noncentrality
from geocore.adjustment.testing import Comparison, Tested
from geocore.arrays import Array
from geocore.deformation.joint import Joint
from geocore.deformation.judging import Judge
from geocore.deformation.pair import Pair
from geocore.network.precision import Ellipses, deviations


@dataclass(frozen=True)
class Displacements:
    """Arrays follow the common points; NaN is what is not known. A stable point is held against the others."""

    joint: Joint
    judge: Judge
    alphas: Array
    unit_sigma: float
    quadratic_form: float  # of all common points
    reference: Comparison | None  # the test of the stable ones

    @property
    def pair(self) -> Pair:
        return self.joint.pair

    @property
    def names(self) -> list[str]:
        return self.pair.names

    @property
    def stable(self) -> Array:
        return self.joint.stable

    @property
    def conditions(self) -> int:
        return self.pair.conditions(np.ones(len(self.pair), dtype=bool))

    @property
    def congruence(self) -> Comparison:
        found = self.judge.whole(self.quadratic_form, self.conditions)
        assert found
        return found

    @cached_property
    def tested(self) -> Tested:
        return self.judge.each(self.joint.shifts, self.alphas)

    @property
    def moved(self) -> Array:
        return self.tested.outlier & ~self.stable

    @cached_property
    def _turns(self) -> Array:
        first = self.pair.first
        return first.stretch[self.pair.points] if first.stretch is not None and first.on_grid else np.eye(3)[None]

    @cached_property
    def displacements(self) -> Array:
        """East, north and up."""
        return np.where(self.pair.mask, (self._turns @ self.joint.shifts.values[..., None])[..., 0], np.nan)

    @cached_property
    def covariances(self) -> Array:
        """NaN also for a stable point that the others cannot hold in every direction."""
        shifts, mask = self.joint.shifts, self.pair.mask
        scales = np.where(mask & (shifts.rank == mask.sum(axis=1))[:, None], self.unit_sigma, np.nan)
        return self._turns @ shifts.cofactors @ self._turns.mT * scales[:, None] * scales[:, :, None]

    @property
    def sigmas(self) -> Array:
        return deviations(self.covariances)

    @cached_property
    def ellipses(self) -> Ellipses:
        """In plan, at the confidence 1 − α."""
        gain = 2 * self.judge.critical(self.judge.test.alpha, 2) * self.judge.variance / self.unit_sigma**2
        return Ellipses.of(gain * self.covariances)

    @cached_property
    def detectable(self) -> Array:
        """The movement that its test finds four times in five, in the direction in which it is weakest."""
        shifts, shifted = self.joint.shifts, np.full(len(self.pair), np.nan)
        whole = shifts.rank == self.pair.mask.sum(axis=1)
        for rank in np.unique(shifts.rank[whole]).tolist():
            for alpha in np.unique(self.alphas).tolist():
                # An estimated variance costs as much as it raises the critical value.
                cost = self.judge.critical(alpha, rank) / Judge(1, None, self.judge.test).critical(alpha, rank)
                shifted[whole & (shifts.rank == rank) & (self.alphas == alpha)] = cost * noncentrality(alpha, rank)
        return np.sqrt(shifted * self.judge.variance * np.linalg.eigvalsh(shifts.cofactors)[:, -1])
