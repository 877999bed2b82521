import numpy as np
import pytest

from geocore import fit_geoid
from geocore.geoid.kriging import Kriging
from geocore.geoid.screening import identical_groups
from tests.support import close, refused

CORNER = np.array([480e3, 4130e3])


def field(rng, count, model):
    """Places, and true geoid heights of the kind that a model describes."""
    unit = rng.uniform(0, 1, (count, 2))
    east, north = unit.T
    if model in ("spline", "collocation"):
        waves = rng.normal(0, 5, (2, 30))
        values = 0.2 * east + 0.015 * np.cos(unit @ waves + rng.uniform(0, 7, 30)).sum(axis=1)
    else:
        terms = [0.2 * east - 0.1 * north, 0.4 * east * north - 0.3 * north**2, 1.5 * (east - 0.5) ** 3]
        values = sum(terms[: ["constant", "plane", "quadratic", "cubic"].index(model)], 0 * east)
    return CORNER + 10_000 * unit, 30 + values


def control(seed, count, model):
    rng = np.random.default_rng(seed)
    places, values = field(rng, count, model)
    return places, values + rng.normal(0, 0.01, count), rng.uniform(0.5, 2, count)


@pytest.mark.parametrize("model", ["constant", "plane", "quadratic", "cubic"])
def test_polynomials_and_their_leave_one_out_equal_brute_force(model):
    places, values, sigmas = control(0, 24, model)
    fit, (east, north) = fit_geoid(places, values, model, sigmas=sigmas), (places - CORNER).T / 1e4
    degree = ["constant", "plane", "quadratic", "cubic"].index(model)
    design = np.column_stack([east**i * north**j for i in range(4) for j in range(4) if i + j <= degree])
    for row in range(-1, 24):
        kept = np.arange(24) != row
        errors = design @ np.linalg.lstsq((design / sigmas[:, None])[kept], (values / sigmas)[kept])[0] - values
        close(*((fit.residuals, errors) if row < 0 else (fit.leave_one_out[row], errors[row])), 1e-9)


@pytest.mark.parametrize("model", ["spline", "collocation"])
def test_kriging_and_its_leave_one_out_equal_brute_force(model):
    places, values, sigmas = control(1, 30, model)
    fit = fit_geoid(places, values, model, sigmas=sigmas)
    covariance, unit = fit.surface.covariance, (places - CORNER) / 1e4
    distances = np.linalg.norm(places[:, None] - places, axis=2) / (covariance.reach or 1e4)
    kernel = (
        distances**2 * np.log(distances + np.eye(30)) if model == "spline" else (1 + distances) * np.exp(-distances)
    )
    noise = np.diag(sigmas**2 / np.mean(sigmas**2)) * covariance.noise * (model == "collocation")
    trend = np.column_stack([np.ones(30), unit])
    system = np.block([[kernel + noise, trend], [trend.T, np.zeros((3, 3))]])
    for row in range(30):
        kept = np.arange(33) != row
        weights = np.linalg.solve(system[np.ix_(kept, kept)], system[kept, row])
        close(fit.leave_one_out[row], weights[:29] @ values[kept[:30]] - values[row], 1e-8)
        if model == "collocation":
            without = Kriging(fit.points.subset(kept[:30]), covariance, 1e4)
            close(without.variances(places[[row]]) / without.signal**2, 1 - weights @ system[kept, row], 1e-8)


@pytest.mark.sweep
@pytest.mark.parametrize("model", ["constant", "plane", "quadratic", "cubic", "spline", "collocation"])
def test_about_95_percent_of_new_values_lie_within_two_sigma(model):
    rng, inside = np.random.default_rng(2), []
    for _ in range(30):
        places, values = field(rng, 160, model)
        values += rng.normal(0, 0.01, 160)
        fit = fit_geoid(places[:60], values[:60], model)
        new = 60 + np.flatnonzero(~fit.outside(places[60:]))
        inside.extend(np.abs(fit.geoid_heights(places[new]) - values[new]) < 2 * fit.sigmas(places[new]))
    close(np.mean(inside), 0.95, 0.025)


@pytest.mark.parametrize("model", ["constant", "plane", "quadratic", "collocation"])
def test_auto_takes_the_simplest_that_is_enough(model):
    assert fit_geoid(*control(3, 80, model)[:2]).model in {"collocation": ("spline", "collocation")}.get(
        model, (model,)
    )


@pytest.mark.parametrize(("truth", "model"), [("plane", "plane"), ("quadratic", "auto"), ("plane", "collocation")])
def test_the_robust_fit_finds_a_group_that_masks_itself(truth, model):
    places, values, _ = control(4, 60, truth)
    group = np.sort(np.argsort(np.linalg.norm(places - CORNER - 5000, axis=1))[:10])
    values[group] += 0.12
    assert fit_geoid(places, values, model, estimator="robust").outliers == [str(row + 1) for row in group]


def test_curvature_is_not_taken_for_outliers():
    alarms = [fit_geoid(*control(seed, 60, "collocation")[:2]).proposed.any() for seed in range(20)]
    assert sum(alarms) <= 4


def test_identical_values_are_suspicious_only_beyond_chance():
    values = np.random.default_rng(5).normal(30, 0.05, 40)
    assert identical_groups(values.round(2)) == []
    values[:5] = 30.02
    assert [rows.tolist() for rows in identical_groups(values.round(4))] == [[0, 1, 2, 3, 4]]


def test_layouts_that_cannot_carry_a_surface():
    places, values, _ = control(6, 12, "plane")
    road = CORNER + np.outer(np.arange(12), [400, 300]) + np.random.default_rng(0).normal(0, 2, (12, 2))
    for model in ("auto", "plane", "spline"):
        with refused("along one line"):
            fit_geoid(road, values, model)
    with refused("duplicates", "1, 13"):
        fit_geoid([*places, places[0]], [*values, 30.0])
    with refused("at least 10", "Add 3 more"):
        fit_geoid(places[:7], values[:7], "cubic")
    assert fit_geoid(places[:3], values[:3], "plane").m0 is None
