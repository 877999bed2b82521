"""Leaving observations out one at a time without adjusting again.

Leaving one out equals giving it a bias of its own. That changes P·v and P·Qvv·P by a term of rank
one, so a round costs one solution with the existing factor.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geocore.adjustment.engine import Testable
from geocore.adjustment.testing import Misfits, OutlierTest, scalar_misfits
from geocore.adjustment.weights import diagonal
from geocore.arrays import Array


@dataclass(frozen=True)
class Removal:
    """One round of iterative removal."""

    index: int
    statistic: float
    critical: float
    m0: float | None  # before the removal
    blunder: float  # for a point, its length
    twins: tuple[int, ...] = ()  # those that the test cannot tell from it


class Sweep:
    """Candidate biases, of which any can be admitted in turn.

    `right` is their right-hand side, `weights` the diagonal of their normal matrix, and `column`
    gives one column of it. `own_weights` sets the scale below which a weight counts as zero.
    """

    def __init__(self, right: Array, weights: Array, own_weights: Array, column: Callable[[int], Array]) -> None:
        self._right, self._weights, self._own, self._column = right, weights, own_weights, column
        self._admitted: list[Array] = []

    @classmethod
    def of(cls, adjustment: Testable) -> "Sweep":
        """One candidate for each observation."""

        def column(index: int) -> Array:
            return adjustment.bias_coupling(np.eye(1, len(adjustment.weighted_residuals), index)[0])

        return cls(adjustment.weighted_residuals, adjustment.bias_weights, diagonal(adjustment.weights.blocks), column)

    def misfits(self) -> Misfits:
        return scalar_misfits(self._right, self._weights, self._own)

    def admit(self, index: int) -> tuple[int, ...]:
        """Give one candidate its bias. Returns the others that were fully correlated with it."""
        column = self._column(index).copy()
        for earlier in self._admitted:
            column -= earlier * earlier[index]
        root = np.sqrt(column[index])
        column /= root
        twins = (self.misfits().rank > 0) & (column**2 > (1 - 1e-6) * self._weights)
        twins[index] = False
        self._right = self._right - column * self._right[index] / root
        self._weights = self._weights - column**2
        self._weights[index] = 0
        self._admitted.append(column)
        return tuple(np.flatnonzero(twins).tolist())


def snoop(adjustment: Testable, test: OutlierTest, rounds: int = 64, step: float | Array = 0.0) -> list[Removal]:
    """Remove the worst observation, round by round; the caller adjusts again until none is returned.

    An observation whose removal would split the network has no redundancy and is never tested.
    """
    sweep, omega, dof = Sweep.of(adjustment), adjustment.omega, adjustment.dof
    removals: list[Removal] = []
    # After a huge blunder, what is left of vᵀPv has too few digits to go on with.
    while len(removals) < rounds and omega > 1e-6 * adjustment.omega:
        misfits = sweep.misfits()
        tested = test.run(misfits, omega, dof, step)
        if (worst := tested.worst) is None:
            break
        figures = tested.statistic[worst], tested.limits[worst], np.sqrt(omega / dof), misfits.blunder[worst]
        statistic, critical, m0, blunder = map(float, figures)
        removals.append(Removal(worst, statistic, critical, m0, blunder, sweep.admit(worst)))
        omega, dof = omega - float(misfits.omega[worst]), dof - 1
    return removals
