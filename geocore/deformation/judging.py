"""The variance against which movements are held, and their tests."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from geocore.adjustment.distributions import chi2_critical, f_critical
from geocore.adjustment.testing import Comparison, OutlierTest, Tested
from geocore.arrays import Array
from geocore.deformation.epoch import Epoch
from geocore.deformation.joint import Shifts
from geocore.messages import GeocoreError

_NOTABLE = 1.4  # the least ratio of two sigmas that counts as a difference
_WORST = 2  # sigmas: the largest of a few good residuals
_PERFECT = 1e-4  # an m0 that only computed data have


@dataclass(frozen=True)
class Judge:
    variance: float
    dof: int | None  # None if the variance is known
    test: OutlierTest

    @classmethod
    def of(cls, epochs: Sequence[Epoch], test: OutlierTest) -> "Judge":
        """The pooled variance; or the sigmas as they are, if the residuals say nothing or the test is Baarda's."""
        omega, dof = sum(one.omega for one in epochs), sum(one.dof for one in epochs)
        has_sigmas = all(one.has_sigmas for one in epochs)
        if omega > _PERFECT**2 * dof > 0 and not (has_sigmas and test.method == "baarda"):
            return cls(omega / dof, dof, test)
        if not has_sigmas:
            raise GeocoreError("error.no_variance")
        return cls(1.0, None, test)

    def critical(self, alpha: float, rank: int) -> float:
        return chi2_critical(alpha, rank) / rank if self.dof is None else f_critical(alpha, rank, self.dof)

    def whole(self, omega: float, conditions: int, share: float = 1.0) -> Comparison | None:
        """Of a quadratic form, at this `share` of α."""
        if conditions < 1:
            return None
        return Comparison(omega / conditions / self.variance, self.critical(share * self.test.alpha, conditions))

    def each(self, shifts: Shifts, alphas: Array) -> Tested:
        limits, ranks = np.full(len(alphas), np.nan), shifts.rank
        for rank in np.unique(ranks[ranks > 0]).tolist():
            for alpha in np.unique(alphas).tolist():
                limits[(ranks == rank) & (alphas == alpha)] = self.critical(alpha, rank)
        return Tested(shifts.omega / np.where(ranks > 0, ranks, np.nan) / self.variance, limits, float(alphas.min()))


def precisions(epochs: Sequence[Epoch], alpha: float) -> Comparison | None:
    """The largest ratio of two epochs' variances, as far as they have any."""
    pairs = list(permutations([one for one in epochs if (one.m0 or 0) > _PERFECT], 2))
    tests = [_coarser(one, other, alpha / len(pairs)) for one, other in pairs]
    return max(tests, key=lambda one: (one.statistic >= 1, one.statistic / one.critical), default=None)


def _coarser(one: Epoch, other: Epoch, alpha: float) -> Comparison:
    """Among few observations, the removal of a good one that was merely the worst makes the rest look far too precise.

    So the `other` is given back one such residual, if it has lost any.
    """
    variance, lost = one.omega / one.dof, min(other.removed, 1)
    rest = (other.omega + lost * _WORST**2 * variance) / (other.dof + lost)
    return Comparison(variance / rest, max(f_critical(alpha, one.dof, other.dof + lost), _NOTABLE**2))


def own_factors(epochs: Sequence[Epoch]) -> list[float]:
    """For epochs whose precisions differ: those of their sigmas that bring every m0 to 1."""
    return [one.m0 if one.m0 and one.m0 > _PERFECT else 1.0 for one in epochs]
