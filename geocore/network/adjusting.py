"""A network from its problem to its result: gross blunders, variance factors, iterative removal, and the figures."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geocore.adjustment.snooping import snoop
from geocore.adjustment.testing import Comparison, OutlierTest, Tested, observation_misfits
from geocore.adjustment.weights import diagonal
from geocore.arrays import Array, pick
from geocore.messages import GeocoreError
from geocore.network.blame import Blame, Diagnosis, real_rivals
from geocore.network.components import with_estimated_factors
from geocore.network.faults import PointsError
from geocore.network.gross import Attempt, find_gross
from geocore.network.kinds import VECTOR
from geocore.network.precision import Ellipses, cofactors, deviations, on_chart
from geocore.network.problem import Problem
from geocore.network.solving import Solution, solve_again
from geocore.network.spaces import Earth


class GrossError(GeocoreError):
    """The iteration fails, and these blunders are why."""

    def __init__(self, blames: list[Blame], names: list[str]) -> None:
        super().__init__("error.network_diverges", names=names)
        self.blames = blames


@dataclass(frozen=True)
class Adjusted:
    """An adjusted network. Arrays follow its points, or its rows; they are NaN where nothing is known."""

    final: Diagnosis
    gross: list[Blame]  # which it still holds
    unbent: Diagnosis  # of the network without those
    is_bent: bool  # by something that is not among them
    removals: list[Blame]
    rejected: Array
    a_priori: bool  # the sigmas are not scaled by m0

    @property
    def solution(self) -> Solution:
        return self.final.solution

    @property
    def problem(self) -> Problem:
        return self.solution.problem

    @property
    def names(self) -> tuple[str, ...]:
        return self.problem.network.names

    @property
    def used(self) -> Array:
        return self.problem.used

    @property
    def dof(self) -> int:
        return self.solution.adjustment.dof

    @property
    def defect(self) -> int:
        return self.solution.setup.defect.size

    @property
    def m0(self) -> float | None:
        return None if self.problem.is_planned else self.solution.adjustment.m0

    @property
    def unit_sigma(self) -> float:
        return 1.0 if self.a_priori or not self.m0 else self.m0

    @property
    def overall(self) -> Comparison | None:
        return None if self.m0 is None else self.final.test.overall(self.solution.adjustment.omega, self.dof)

    @cached_property
    def coordinates(self) -> Array:
        """A coordinate that is not adjusted is shown only if it is fixed."""
        problem = self.problem
        return np.where(problem.held, problem.given, np.where(problem.observed, self.solution.scene.chart, np.nan))

    @cached_property
    def local_cofactors(self) -> Array:
        """Whole matrices on the Earth, where they may be wanted along X, Y and Z."""
        return cofactors(self.solution, np.arange(len(self.names)), whole=isinstance(self.problem.space, Earth))

    @cached_property
    def covariances(self) -> Array:
        blocks = self.unit_sigma**2 * on_chart(self.solution, np.arange(len(self.names)), self.local_cofactors)
        scales = np.where(np.isfinite(self.coordinates), ~self.problem.held, np.nan)
        return blocks * scales[:, None] * scales[:, :, None]

    @property
    def sigmas(self) -> Array:
        return deviations(self.covariances)

    @cached_property
    def ellipses(self) -> Ellipses:
        return Ellipses.of(self.covariances)

    @property
    def residuals(self) -> Array:
        return self.solution.residuals + (np.nan if self.problem.is_planned else 0)

    @cached_property
    def redundancy(self) -> Array:
        return self.solution.by_row(self.solution.adjustment.redundancy)

    @cached_property
    def tested(self) -> Tested:
        tested, blank = self.final.tested, np.nan if self.problem.is_planned else 0
        statistic, limits = (self.solution.by_row(one) + blank for one in (tested.statistic, tested.limits))
        return Tested(statistic, limits, tested.alpha)

    @property
    def outliers(self) -> list[int]:
        """The rows that the test flags, or that were removed."""
        return np.flatnonzero(self.tested.outlier | self.rejected).tolist()

    @property
    def blunders(self) -> Array:
        estimated = np.where(self.used, self.solution.by_row(self.final.misfits.blunder), -self.solution.residuals)
        return estimated + (np.nan if self.problem.is_planned else 0)

    @property
    def adjusted_sigmas(self) -> Array:
        variances = np.abs(diagonal(self.solution.adjustment.adjusted_cofactors))
        return self.solution.by_row(self.unit_sigma * np.sqrt(variances))

    @cached_property
    def detectable_bias(self) -> Array:
        return self.solution.by_row(self.final.test.detectable_bias(self.final.misfits, None))

    @cached_property
    def external_reliability(self) -> Array:
        """How far a blunder of that size would move the line's ends against each other.

        The residual takes the share r of it, and a set's orientation the direction's share of the set's weight.
        """
        solution, sets = self.solution, self.problem.network.sets
        weights = np.where(self.used, solution.sigmas**-2, 0)
        turning = np.where(sets >= 0, weights / np.maximum(np.bincount(sets + 1, weights)[sets + 1], 1e-300), 0)
        return np.abs(1 - self.redundancy - turning) * self.detectable_bias * solution.by_row(solution.setup.levers)


def adjust_problem(
    problem: Problem, test: OutlierTest, remove_outliers: bool, variance_components: bool, a_priori: bool
) -> Adjusted:
    test, attempt = replace(test, sigma0=1.0), Attempt.of(problem)
    gross, unbent = (find_gross(attempt, test) if attempt.is_bent else None) or ([], attempt.solution)
    removals = list[Blame]()
    if gross and remove_outliers and all(blame.row is not None for blame in gross):
        removals, gross, attempt = gross, [], Attempt(unbent, None)
    if attempt.divergence:
        raise GrossError(gross, attempt.divergence.names)
    final, is_bent = Diagnosis(attempt.solution, test), not gross and attempt.is_bent
    del attempt
    if not (gross or is_bent):
        del unbent  # its memory may be needed
        final = _refined(final, removals, remove_outliers, variance_components)
    rejected = problem.used & ~final.solution.problem.used
    result = Adjusted(final, gross, Diagnosis(unbent, test) if gross else final, is_bent, removals, rejected, a_priori)
    if not (gross or is_bent):
        _refuse_hardly_determined(result)
    return result


def _refined(found: Diagnosis, removals: list[Blame], remove: bool, estimate: bool) -> Diagnosis:
    """The factors come before each removal, or the type with the most hopeful sigmas would lose good observations."""
    while not found.solution.problem.is_planned:
        if estimate:
            found = Diagnosis(solve_again(found.solution, with_estimated_factors(found.solution)), found.test)
        if not (remove and (blames := _to_remove(found))):
            break
        removals += blames
        problem = found.solution.problem.without([blame.row for blame in blames if blame.row is not None])
        found = Diagnosis(solve_again(found.solution, problem), found.test)
    return found


def _to_remove(found: Diagnosis) -> list[Blame]:
    """The worst outlier; and without adjusting again, those after it on which the control has no bearing."""
    solution, first = found.solution, found.outlier
    network, rows = solution.problem.network, solution.rows
    if first is None or network.trait("position")[first.row]:
        return []
    blames, is_vector = [first], network.has(VECTOR)
    has_more = found.basis_tested.outlier.sum() > 1 and not is_vector[first.row]  # a vector goes as a whole
    later = snoop(found.basis, found.test, step=found.steps)[1:] if has_more else []
    free = observation_misfits(found.control.free) if found.control and later else found.misfits
    for one in later:
        row = int(rows[one.index])
        if is_vector[row] or free.weight[one.index] < 0.8 * found.misfits.weight[one.index]:
            break
        twins = real_rivals(solution, row, rows[list(one.twins)].tolist())
        blames.append(Blame(row, None, one.blunder, one.statistic, one.critical, twins))
    return blames


def _refuse_hardly_determined(result: Adjusted) -> None:
    """Rounding can hide a singular matrix, and a point near the danger circle is as good as undetermined."""
    problem, sigmas = result.problem, deviations(result.local_cofactors)
    network, placed = problem.network, problem.observed[:, 0]
    extent = np.ptp(result.solution.scene.chart[placed, :2], axis=0).max() if placed.any() else 0
    loosest = network.sigma[network.trait("position")].max(initial=0)
    limits = np.maximum([extent / 4, extent / 4, 100], max(1, 10 * loosest))
    if (sigmas < limits).all() and (np.einsum("nii->ni", result.local_cofactors) > -1e-9).all():
        return
    result.solution.setup.refuse_undetermined()
    shares = np.nan_to_num(sigmas / limits, nan=np.inf).max(axis=1)
    raise PointsError("error.hardly_determined", pick(network.names, shares > shares.max() / 3))
