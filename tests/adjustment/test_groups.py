from itertools import combinations
from math import comb

import numpy as np
import pytest

from geocore.adjustment.engine import adjust_linear
from geocore.adjustment.groups import Biases, can_search, find_group
from geocore.adjustment.testing import block_misfits
from geocore.adjustment.weights import Weights
from tests import quantiles
from tests.support import close


def problem(seed, count, width, wrong, size=20):
    rng = np.random.default_rng(seed)
    design, sigmas = rng.normal(size=(count * width, 3)), np.repeat(rng.uniform(0.5, 2, count), width)
    observed = rng.normal(0, sigmas)
    observed[np.array(wrong, dtype=int) * width] += size * sigmas[np.array(wrong, dtype=int) * width]
    weights = Weights(sigmas[::width, None, None] ** 2 * np.eye(width))
    adjustment = adjust_linear(design, observed, weights, noise=1e-12)
    return design / sigmas[:, None], observed / sigmas, Biases.of(adjustment, block_misfits(adjustment), 1e-9)


def omega_without(design, observed, width, items):
    kept = ~np.isin(np.arange(len(observed)) // width, items)
    return float(np.linalg.lstsq(design[kept], observed[kept])[1][0])


@pytest.mark.parametrize("width", [1, 2])
@pytest.mark.parametrize("wrong", [(4,), (1, 7), (0, 5, 9)])
def test_the_group_and_its_chance_against_fits_without_each(width, wrong):
    design, observed, biases = problem(len(wrong), 14, width, wrong)
    group = find_group(biases, 0.01)
    rests = {items: omega_without(design, observed, width, items) for items in combinations(range(14), len(wrong))}
    assert group.items == min(rests, key=rests.get) == wrong
    rank = width * len(wrong)
    dof = 14 * width - 3 - rank
    statistic = (omega_without(design, observed, width, ()) - rests[wrong]) / rank / (rests[wrong] / dof)
    close(group.chance / quantiles.f_tail(statistic, rank, dof), len(rests), 1e-5)
    close(group.scatter, (rests[wrong] / dof) ** 0.5, 1e-9)


def test_clean_data_are_named_no_more_often_than_alpha():
    alarms = sum(find_group(problem(seed, 10, 1, ())[2], 0.1) is not None for seed in range(300))
    assert 8 <= alarms <= 36


def test_a_proposed_group_is_confirmed_or_cleared():
    wrong = (0, 3, 6, 9, 12)
    assert find_group(problem(0, 24, 1, wrong)[2], 0.01, np.array(wrong)).items == wrong
    assert find_group(problem(0, 24, 1, ())[2], 0.01, np.array(wrong)) is None
    assert len(find_group(problem(0, 200, 1, ())[2], 0.01, np.arange(41)).items) == 41


def test_sigma0_finds_what_the_rest_is_too_small_to_judge():
    design, observed, biases = problem(3, 6, 1, (2,), size=9)
    assert find_group(biases, 0.05) is None
    group = find_group(biases, 0.05, sigma0=1.0)
    gain = biases.omega - omega_without(design, observed, 1, (2,))
    close(group.chance / quantiles.chi2_tail(gain, 1), comb(6, 1), 1e-6)
    assert group.items == (2,) and find_group(biases, 0.05, sigma0=0.001) is None


def test_a_rest_that_agrees_only_by_rounding_proves_nothing():
    observed = np.array([0.0, 0, 0, 0.001, -0.002])
    adjustment = adjust_linear(np.ones((5, 1)), observed, Weights(np.ones((5, 1, 1))), noise=1e-12)
    assert find_group(Biases.of(adjustment, block_misfits(adjustment), 1e-9), 0.05).items == (3, 4)
    assert find_group(Biases.of(adjustment, block_misfits(adjustment), 0.0003), 0.05) is None


def test_a_search_needs_a_rest():
    assert [can_search(problem(0, count, 1, ())[2]) for count in (5, 6)] == [False, True]
    assert [can_search(problem(0, count, 2, ())[2]) for count in (3, 4)] == [False, True]


def test_two_that_explain_a_blunder_equally_are_both_given():
    design = np.array([[1.0, 0]] * 4 + [[0, 1.0]] * 2)
    adjustment = adjust_linear(design, np.array([0.5, -1, 0, 1, 0, 15]), Weights(np.ones((6, 1, 1))), noise=1e-12)
    group = find_group(Biases.of(adjustment, block_misfits(adjustment), 1e-9), 0.05, sigma0=1.0)
    assert sorted(group.items + group.rivals) == [4, 5]
