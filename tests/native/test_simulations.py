"""The benchmark's simulations, with few trials. Each bound is the target, less what so few trials can miss it by."""

import pytest
from scipy import stats

from builder.bench import verdicts

RUNS = 40
KINDS = [verdicts.plane, verdicts.space, verdicts.levelling, verdicts.geoid_with_sigma]


def at_least(target):
    """A program that just meets the target falls below this in one run of a hundred."""
    return stats.binom.ppf(0.01, RUNS, target) / RUNS


@pytest.mark.parametrize(("make", "count"), [*((make, 8) for make in KINDS), (verdicts.geoid, 8)])
def test_clean_data_are_green_and_two_blunders_are_not(make, count):
    assert verdicts.green(make, count, RUNS) >= at_least(0.85)
    assert 1 - verdicts.green(make, count, RUNS, blunders=2) >= at_least(0.9)


@pytest.mark.parametrize("make", KINDS)
def test_one_blunder_among_six_is_named(make):
    assert verdicts.named(make, 6, RUNS) >= at_least(0.95)


@pytest.mark.parametrize("distorted", [False, True])
@pytest.mark.parametrize("make", [verdicts.plane, verdicts.space, verdicts.levelling, verdicts.geoid])
def test_expected_errors_cover_the_truth(make, distorted):
    assert 0.9 <= verdicts.covered(make, 30, RUNS, distorted) <= 0.98


@pytest.mark.parametrize("model", ["plane", "quadratic"])
def test_polynomial_geoids_outside_the_hull(model):
    assert 0.9 <= verdicts.covered(verdicts.geoid, 20, RUNS, distorted=True, outside=True, model=model) <= 0.98


def test_poor_heights_alone_make_few_fits_bad():
    assert verdicts.bad_by_poor_heights(RUNS) <= 1 - at_least(0.9)
