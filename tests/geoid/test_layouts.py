"""Many points, narrow strips, and equal values."""

import numpy as np
import pytest

from geocore import fit_geoid
from geocore.geoid.choice import is_narrow
from geocore.geoid.screening import identical_groups
from tests.support import close, refused


def test_the_noise_is_found_from_a_sample_of_many_points():
    rng = np.random.default_rng(0)
    places = rng.uniform(0, 1e4, (300, 2))
    distances = np.linalg.norm(places[:, None] - places, axis=2) / 3000
    covariance = 0.1**2 * (1 + distances) * np.exp(-distances) + 0.01**2 * np.eye(300)
    values = 30 + np.linalg.cholesky(covariance) @ rng.normal(size=300)
    close(fit_geoid(places, values, "collocation").m0, 0.01, 0.002)  # about three standard errors


@pytest.mark.parametrize(("width", "narrow"), [(49, True), (51, False)])
def test_a_strip_is_narrow_below_a_twentieth_of_its_length(width, narrow):
    fit = fit_geoid([[0, 0], [1000, 0], [0, width], [1000, width]], [30, 30.1, 30, 30.11], "plane")
    assert is_narrow(fit.surface.control) == narrow


def test_equal_values_that_arise_by_chance_are_seldom_pointed_out():
    rng = np.random.default_rng(1)
    samples = rng.normal(30, 0.05, (400, 40)).round(3)
    assert sum(np.unique(values, return_counts=True)[1].max() > 2 for values in samples) > 100
    assert sum(bool(identical_groups(values)) for values in samples) <= 6  # 0.5 % would be two


def test_six_equal_values_among_forty_at_a_millimetre_are_no_chance():
    values = np.append([30.0] * 6, np.linspace(29.9, 30.1, 34)).round(3)
    assert [rows.tolist() for rows in identical_groups(values)] == [list(range(6))]


def test_a_sigma_of_zero_is_named():
    with refused("Q7"):
        fit_geoid([[0, 0], [9, 0], [0, 9]], [1, 2, 3], "plane", names=["A", "Q7", "C"], sigmas=[0.01, 0, 0.01])
