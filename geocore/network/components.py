"""A variance factor for each type of observation.

A type's sigmas are multiplied by its factor, and correlations stay as they are. The restricted maximum likelihood is
where each type's share of vᵀPv equals its share of the redundancy.
"""

from dataclasses import dataclass, replace

import numpy as np

from geocore.adjustment.engine import Adjustment, adjust_linear
from geocore.arrays import Array
from geocore.network.kinds import KINDS, VECTOR
from geocore.network.model import Network
from geocore.network.problem import Problem
from geocore.network.solving import Solution
from geocore.network.weighting import Weighting

TYPES = (*(kind.name for kind in KINDS), "vector_height")
LEAST_DOF = 3  # of a type whose factor is estimated
_ROUNDS = 40
_SMALLEST = 0.02  # a factor that tends to zero stops here


def variance_types(network: Network) -> Array:
    """Each row's place in `TYPES`. A vector's height has a type of its own."""
    return np.where(network.has(VECTOR) & (network.axis % 3 == 0), len(KINDS), network.kind)


@dataclass(frozen=True)
class TypeVariances:
    """Arrays follow `TYPES`."""

    counts: Array
    omegas: Array
    dofs: Array

    @classmethod
    def of(cls, types: Array, adjustment: Adjustment) -> "TypeVariances":
        """`types` are those of the adjustment's rows."""
        shares = None, adjustment.residuals * adjustment.weighted_residuals, adjustment.redundancy
        return cls(*(np.bincount(types, share, len(TYPES)) for share in shares))

    @property
    def ratios(self) -> Array:
        """Of the scatter to the sigmas in use; NaN without redundancy."""
        return np.sqrt(np.maximum(self.omegas, 0) / np.where(self.dofs > 0.05, self.dofs, np.nan))

    @property
    def estimable(self) -> Array:
        """Weighted control keeps its sigmas."""
        return (self.dofs >= LEAST_DOF) & ~np.array([*(kind.position for kind in KINDS), False])


def type_variances(solution: Solution) -> TypeVariances:
    return TypeVariances.of(variance_types(solution.problem.network)[solution.rows], solution.adjustment)


def type_factors(problem: Problem) -> Array:
    """Those in use."""
    factors = np.ones(len(TYPES))
    if problem.factors is not None:
        factors[variance_types(problem.network)] = problem.factors
    return factors


def with_estimated_factors(solution: Solution) -> Problem:
    """The equations are kept as they are at the solution, and only their weights change."""
    problem, adjustment = solution.problem, solution.adjustment
    types, found = variance_types(problem.network), type_variances(solution)
    factors, estimated = type_factors(problem), found.estimable & (adjustment.omega > 0)
    for _ in range(_ROUNDS):
        changed = np.where(estimated, np.maximum(factors * np.nan_to_num(found.ratios, nan=1), _SMALLEST), 1)
        factors, change = changed, np.abs(changed / factors - 1).max()
        problem = replace(problem, factors=factors[types])
        if change < 1e-4:
            break
        weighting = Weighting(problem)
        weights = weighting.weights(weighting.sigmas(solution.scene.chart))
        again = adjust_linear(adjustment.design, -adjustment.residuals, weights, noise=adjustment.noise)
        found = TypeVariances.of(types[solution.rows], again)
    return problem
