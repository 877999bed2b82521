"""Designs, factors and misfits that ordinary jobs do not produce."""

import numpy as np
import pytest
from scipy import sparse

from geocore import OutlierTest
from geocore.adjustment.engine import Datum, adjust_linear
from geocore.adjustment.selected_inverse import SelectedInverse
from geocore.adjustment.testing import Misfits
from geocore.adjustment.weights import Weights
from tests import quantiles
from tests.support import close


@pytest.mark.parametrize("seed", range(4))
def test_a_defect_of_three_gives_the_pseudoinverse(seed):
    rng = np.random.default_rng(seed)
    null_space = rng.normal(size=(7, 3))
    null_space[0] = 9  # the best pivot of every column
    design, observed = rng.normal(size=(12, 7)), rng.normal(size=12)
    design -= design @ null_space @ np.linalg.pinv(null_space)
    datum, inverse = Datum(null_space, np.ones(7, dtype=bool)), np.linalg.pinv(design, rtol=1e-10)
    result = adjust_linear(design, observed, Weights(np.ones((12, 1, 1))), noise=1e-12, datum=datum)
    assert result.dof == 8
    close(result.parameters, inverse @ observed, 1e-10)
    close(result.cofactor_matrix(), inverse @ inverse.T, 1e-10)
    close(result.parameter_cofactors(), np.diag(inverse @ inverse.T), 1e-10)


def test_neighbouring_columns_of_equal_length_may_have_different_rows():
    lower, pivots = np.eye(4), np.array([1.0, 2, 3, 4])
    lower[[1, 2, 3], [0, 0, 1]] = 0.5, -0.7, 0.9
    rows, columns = np.nonzero(lower)
    expected = np.linalg.inv(lower * pivots @ lower.T)[rows, columns]
    close(SelectedInverse(sparse.csc_array(lower), pivots).at(rows, columns), expected, 1e-12)


def test_blocks_of_different_rank_are_each_held_to_their_own_limit():
    rank, omega = np.array([1, 3, 0]), np.array([16.0, 24, 0])
    tested = OutlierTest("baarda", per_test=True, sigma0=1).run(Misfits(omega, rank, rank, omega), 50, 10)
    close(tested.statistic, [4, np.sqrt(8), np.nan], 1e-12)
    close(tested.limits[:2], np.sqrt(quantiles.chi2_above(0.05, [1, 3]) / [1, 3]), 1e-9)
    assert tested.worst == 0
    omega[0] = 9  # still the larger test value, but not as far beyond its limit
    assert OutlierTest("baarda", per_test=True, sigma0=1).run(Misfits(omega, rank, rank, omega), 50, 10).worst == 1
