"""The variance against which movements are held, and their tests."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geocore.adjustment.distributions import chi2_critical, f_critical
from geocore.adjustment.testing import Comparison, OutlierTest, Tested
from geocore.arrays import Array
from geocore.deformation.epoch import Epoch
from geocore.deformation.joint import Shifts
from geocore.messages import GeocoreError

_NOTABLE = 1.4  # the least ratio of two sigmas that counts as a difference
_WORST = 2  # sigmas: the largest of a few good residuals
_ENOUGH = 10  # degrees of freedom, for an m0 of its own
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


class _Scatter(NamedTuple):
    omega: float
    dof: int
    removed: int  # outliers

    @classmethod
    def of(cls, epochs: Sequence[Epoch]) -> "_Scatter":
        return cls(sum(one.omega for one in epochs), sum(one.dof for one in epochs), sum(one.removed for one in epochs))

    def coarser(self, other: "_Scatter", alpha: float) -> Comparison:
        """Among few observations, the removal of a good one that was merely the worst flatters the rest.

        So the `other` is given back one such residual, if it has lost any.
        """
        variance, lost = self.omega / self.dof, min(other.removed, 1)
        rest = (other.omega + lost * _WORST**2 * variance) / (other.dof + lost)
        return Comparison(variance / rest, max(f_critical(alpha, self.dof, other.dof + lost), _NOTABLE**2))


@dataclass(frozen=True)
class Precisions:
    test: Comparison  # of the epoch that differs most from the others
    epoch: int
    factors: list[float]  # for each epoch's sigmas


def precisions(epochs: Sequence[Epoch], alpha: float) -> Precisions | None:
    """Each epoch's variance against that of all the others, as far as they have any."""
    own = {at: one for at, one in enumerate(epochs) if (one.m0 or 0) > _PERFECT}
    if len(own) < 2:
        return None
    rests = {at: _Scatter.of([one for other, one in own.items() if other != at]) for at in own}
    share = alpha / (2 * len(own) if len(own) > 2 else 2)
    tests = [(_Scatter.of([one]).coarser(rests[at], share), at) for at, one in own.items()]
    tests += [(rests[at].coarser(_Scatter.of([one]), share), at) for at, one in own.items()]
    test, worst = max(tests, key=lambda one: (one[0].statistic >= 1, one[0].statistic / one[0].critical))
    factors = [1.0] * len(epochs)
    for at, one in own.items() if test.significant else ():
        scatter = _Scatter.of([one]) if at == worst or one.dof >= _ENOUGH else rests[worst]
        factors[at] = float(np.sqrt(scatter.omega / scatter.dof))
    return Precisions(test, worst, factors)
