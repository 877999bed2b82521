"""Comparing two surveys from Python."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from geocore.adjustment.testing import OutlierTest
from geocore.levelling.adjusting import Levelling

if TYPE_CHECKING:
    from geocore.deformation.comparing import Deformation
    from geocore.deformation.epoch import Epoch
    from geocore.network.adjusting import Adjusted


def compare_epochs(
    first: "Levelling | Adjusted",
    second: "Levelling | Adjusted",
    reference: Sequence[str] = (),
    *,
    test: OutlierTest | None = None,
) -> "Deformation":
    """Find what moved between two results of `adjust_levelling` or `adjust_network`.

    Each is taken free, without the observations that it left out. The stable points are sought among those of
    `reference`, or else among all. `test.alpha` is the chance of naming any point of a network at rest.

    >>> from geocore import adjust_levelling
    >>> lines = list("ABCDAB"), list("BCDACD")
    >>> before = adjust_levelling(*lines, [1.001, 1.0, 0.999, -3.0, 2.0, 2.001], sigmas=0.001)
    >>> after = adjust_levelling(*lines, [1.0, 1.001, 0.98, -2.98, 1.999, 1.98], sigmas=0.001)
    >>> found = compare_epochs(before, after)
    >>> found.congruent, found.moved, found.displacements[3, 2].round(3).tolist()
    (False, ['D'], -0.02)
    """
    from geocore.deformation.comparing import compare

    return compare([_epoch(first), _epoch(second)], reference, test or OutlierTest())


def _epoch(result: "Levelling | Adjusted") -> "Epoch":
    import numpy as np

    from geocore.deformation.epoch import freed, levelling_epoch, network_epoch
    from geocore.network.solving import set_up, solve

    if isinstance(result, Levelling):
        return levelling_epoch(result, {}, result.test.sigma0)
    problem = result.problem
    return network_epoch(solve(set_up(freed(problem))), np.where(problem.held, problem.given, np.nan))
