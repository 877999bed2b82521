"""The statistical tests: outliers, the global test and nested models."""

from dataclasses import dataclass
from math import expm1, log1p, sqrt

import numpy as np

from geocore.adjustment.distributions import chi2_critical, f_critical, noncentrality
from geocore.adjustment.engine import UNCONTROLLED, Adjustment, Testable
from geocore.adjustment.weights import diagonal
from geocore.arrays import Array, spread
from geocore.messages import GeocoreError

METHODS = ("tau", "baarda", "t")
_FEW = 10  # degrees of freedom


@dataclass(frozen=True)
class Misfits:
    """What a blunder in each observation, or in each block of them, would explain."""

    omega: Array  # the drop in vᵀPv if it were left out
    rank: Array  # how many of its components the others control
    weight: Array  # the weight of the estimated blunder in its weakest direction; 0 if uncontrolled
    blunder: Array  # observed minus what the others predict; NaN if uncontrolled


def scalar_misfits(weighted_residuals: Array, bias_weights: Array, own_weights: Array) -> Misfits:
    """Misfits of single observations from P·v and the diagonals of P·Qvv·P and P."""
    controlled = bias_weights > UNCONTROLLED * own_weights
    blunder = -weighted_residuals / np.where(controlled, bias_weights, np.nan)
    omega = np.where(controlled, -blunder * weighted_residuals, 0)
    return Misfits(omega, controlled.astype(int), np.where(controlled, bias_weights, 0), blunder)


def observation_misfits(adjustment: Testable) -> Misfits:
    return scalar_misfits(adjustment.weighted_residuals, adjustment.bias_weights, diagonal(adjustment.weights.blocks))


def block_misfits(adjustment: Adjustment) -> Misfits:
    """Misfits of whole blocks, such as common points, in an adjustment with one run of weights."""
    (root,), (cofactors,) = adjustment.weights.roots, adjustment.residual_cofactors
    shares, axes = np.linalg.eigh(root @ cofactors @ root.mT)
    controlled = shares > UNCONTROLLED
    along = (axes.mT @ root @ adjustment.residuals.reshape(len(root), -1, 1))[..., 0]
    scaled = along / np.where(controlled, shares, np.inf)
    whole = np.asarray(controlled.all(axis=1))
    blunder = -np.linalg.solve(root, axes @ scaled[..., None])[..., 0]
    weights = adjustment.weights.blocks[0]
    weakest = np.linalg.eigvalsh(weights @ cofactors @ weights)[:, 0]
    return Misfits(
        (along * scaled).sum(axis=1),
        controlled.sum(axis=1),
        np.where(whole, weakest, 0),
        np.where(whole[:, None], blunder, np.nan),
    )


@dataclass(frozen=True)
class Tested:
    """The outcome of an outlier test. Values are NaN where no test is possible."""

    statistic: Array
    limits: Array  # the critical value of each
    alpha: float  # the size of each single test

    @property
    def outlier(self) -> Array:
        return self.statistic > self.limits

    @property
    def critical(self) -> float | None:
        """The critical value that holds for most."""
        limits = np.sort(self.limits[np.isfinite(self.limits)])
        return float(limits[len(limits) // 2]) if limits.size else None

    def beyond_rounding(self, blunders: Array, step: float | Array) -> "Tested":
        """One unit of the last digit is no blunder, even where all the rest happens to agree exactly."""
        sizes, limits = np.abs(blunders).reshape(len(self.limits), -1).max(axis=1), self.limits.copy()
        rounded = self.outlier & (sizes < 1.5 * step)
        limits[rounded] = (self.statistic * 1.5 * step)[rounded] / sizes[rounded]
        return Tested(self.statistic, limits, self.alpha)

    def spread(self, used: Array) -> "Tested":
        """The same with a place, undefined, for each one that was left out."""
        return Tested(spread(self.statistic, used), spread(self.limits, used), self.alpha)

    @property
    def closest(self) -> int | None:
        """The one that comes nearest to its critical value, or furthest beyond it."""
        shares = self.statistic / self.limits
        return None if np.isnan(shares).all() else int(np.nanargmax(shares))

    @property
    def worst(self) -> int | None:
        """The outlier furthest beyond its critical value; of equals, the first."""
        if not self.outlier.any():
            return None
        excess = np.where(self.outlier, self.statistic / self.limits, 0)
        return int(np.argmax(excess >= excess.max() * (1 - 1e-12)))


@dataclass(frozen=True)
class Comparison:
    """A statistic against its critical value."""

    statistic: float
    critical: float

    @property
    def significant(self) -> bool:
        return self.statistic > self.critical


@dataclass(frozen=True)
class OutlierTest:
    """How to test: Pope's "tau", "baarda" or "t".

    `alpha` holds for the whole set unless `per_test`. `sigma0` is the a-priori standard deviation
    of unit weight, which Baarda's test and the global test need.
    """

    method: str = "tau"
    alpha: float = 0.05
    per_test: bool = False
    sigma0: float | None = None

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise GeocoreError("error.choice", value=self.method, choices=METHODS)
        if not 1e-9 <= self.alpha <= 0.5:
            raise GeocoreError("error.alpha")
        if self.sigma0 is not None and not 1e-12 < self.sigma0 < 1e12:
            raise GeocoreError("error.sigma0")

    def single_alpha(self, count: int) -> float:
        return self.alpha if self.per_test else -expm1(log1p(-self.alpha) / max(count, 1))

    def least_sigma(self, dof: int) -> float:
        """The least m0 to believe: a few residuals cannot show that the data are better than σ0 says."""
        return (self.sigma0 or 0.0) if dof < _FEW else 0.0

    def run(self, misfits: Misfits, omega: float, dof: int, step: float | Array = 0.0) -> Tested:
        """Test every misfit of an adjustment with vᵀPv = `omega`, of data that are rounded to `step`."""
        if self.method == "baarda" and self.sigma0 is None:
            raise GeocoreError("error.baarda_needs_sigma0")
        alpha = self.single_alpha(int(np.count_nonzero(misfits.rank)))
        statistic, limits = np.full((2, len(misfits.rank)), np.nan)
        for rank in range(1, int(misfits.rank.max(initial=0)) + 1):
            rows, rest = misfits.rank == rank, dof - rank
            if not rows.any():
                continue
            explained = np.minimum(misfits.omega[rows], omega)
            if self.method == "baarda" and self.sigma0:
                variance, limit = self.sigma0**2, chi2_critical(alpha, rank) / rank
            elif rest < 1:
                continue
            elif self.method == "t":
                variance = np.maximum(omega - explained, omega * 1e-12) / rest
                limit = f_critical(alpha, rank, rest)
            else:
                variance, limit = omega / dof, dof / (rest / f_critical(alpha, rank, rest) + rank)
            statistic[rows] = np.sqrt(explained / rank / variance) if omega else 0
            limits[rows] = sqrt(limit)
        return Tested(statistic, limits, alpha).beyond_rounding(misfits.blunder, step)

    def against(self, omega: Array, rank: Array, variance: float, dof: float | None) -> Tested:
        """Test misfits against a variance from elsewhere: one estimated with `dof`, or a known one."""
        alpha, size = self.single_alpha(int(np.count_nonzero(rank))), int(rank.max(initial=1))
        limit = chi2_critical(alpha, size) / size if dof is None else f_critical(alpha, size, dof)
        possible = np.where(rank > 0, 1, np.nan)
        return Tested(np.sqrt(omega / size / variance) * possible, sqrt(limit) * possible, alpha)

    def detectable_bias(self, misfits: Misfits, m0: float | None) -> Array:
        """The smallest blunder that the test finds four times in five."""
        alpha = self.single_alpha(int(np.count_nonzero(misfits.rank)))
        shift = noncentrality(alpha, int(misfits.rank.max(initial=1)))
        return (self.sigma0 or m0 or np.nan) * np.sqrt(shift / np.where(misfits.weight > 0, misfits.weight, np.nan))

    def overall(self, omega: float, dof: float) -> Comparison | None:
        """The global test of vᵀPv/σ0² against χ²(dof); not made without σ0."""
        if self.sigma0 is None or dof == 0:
            return None
        return Comparison(omega / self.sigma0**2, chi2_critical(self.alpha, dof))

    def nested(self, simple: tuple[float, int], rich: tuple[float, int]) -> Comparison | None:
        """The F-test of a model against a simpler one that it contains, each as (vᵀPv, dof)."""
        extra, dof = simple[1] - rich[1], rich[1]
        if extra < 1 or dof < 1:
            return None
        gain = max(simple[0] - rich[0], 0.0)
        statistic = gain / extra / (rich[0] / dof) if rich[0] else np.inf if gain else 0.0
        return Comparison(float(statistic), f_critical(self.alpha, extra, dof))
