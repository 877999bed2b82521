"""Which points the robust estimator takes back."""

import numpy as np
import pytest

from geocore import OutlierTest
from geocore.adjustment.engine import Equations
from geocore.adjustment.robust import readmit, robust_inliers
from geocore.adjustment.weights import Weights
from tests import quantiles

KEPT = np.arange(20) < 12
ALPHA = 1 - 0.95 ** (1 / 20)


def taken_back(distances, size, trimmed, floor=0.0):
    """Of the eight points left out, by fits that all have a variance of 4 with 9 degrees of freedom."""
    squares = np.append(np.zeros(12), distances) * 4 * size * quantiles.f_above(ALPHA, size, 9)
    return readmit(KEPT, lambda kept: (squares, 36.0, 9), size, OutlierTest(), floor, trimmed)[12:].tolist()


@pytest.mark.parametrize("size", [1, 2, 3])
def test_the_limit_is_that_of_the_f_distribution(size):
    assert taken_back([0.999, 1.001] * 4, size, trimmed=False) == [True, False] * 4
    assert taken_back([8.99, 9.01] * 4, size, trimmed=False, floor=6.0) == [True, False] * 4


@pytest.mark.parametrize("size", [1, 2, 3])
def test_a_trimmed_variance_is_scaled_up_by_what_trimming_takes_from_normal_errors(size):
    squares = quantiles.chi2_above(1 - np.linspace(0, 0.6, 4001)[1::2], size)  # the better 12 of 20
    factor = size / squares.mean()
    assert taken_back([0.999 * factor, 1.001 * factor] * 4, size, trimmed=True) == [True, False] * 4


def test_only_the_first_round_is_scaled_up():
    def predict(kept):
        return np.array([0] * 13 + [1e6 if kept.sum() == 12 else 1.01 * quantiles.f_above(ALPHA, 1, 9)] * 7), 9.0, 9

    assert readmit(KEPT, predict, 1, OutlierTest(), 0.0, trimmed=True).sum() == 13


def mean_of(values):
    equations = Equations(np.ones((len(values), 1)), -np.array(values), Weights(np.ones((len(values), 1, 1))))
    return robust_inliers(equations, 1, OutlierTest(), 1e-9)


def test_the_better_half_counts_as_trimmed():
    core = np.linspace(-1, 1, 11)
    limit = core.std(ddof=1) * np.sqrt(1 + 1 / 11) * quantiles.t_above(ALPHA / 2, 10)
    limit /= quantiles.normal_above(np.linspace(9 / 40, 31 / 40, 20001)[1::2]).std()
    far = 1000.0 * np.arange(1, 9)
    assert mean_of([*core, 0.999 * limit, *far]).sum() == 12
    assert mean_of([*core, 1.001 * limit, *far]).sum() == 11
