import numpy as np
import pytest
from scipy import optimize

from geocore import fit_transformation
from tests.support import close
from tests.transform.simulated import MODELS, case, noise, transform

COMMON = ["height1d", "helmert2d", "affine2d", "molodensky-badekas", "affine9", "affine12"]


def about_zero(seed, model, sigma):
    """Small coordinates with large errors, so that the estimators differ and an optimiser copes."""
    rng, parameters, source, _, _ = case(seed, model, count=9)
    source = (source - source.mean(axis=0)) / 100
    target = transform(model, parameters, source, np.zeros(3)[: source.shape[1]])
    return (
        rng,
        parameters,
        source + noise(rng, model, source.shape, sigma),
        target + noise(rng, model, source.shape, sigma),
    )


@pytest.mark.parametrize("model", COMMON)
def test_total_least_squares_equals_a_general_optimiser(model):
    rng, parameters, source, target = about_zero(1, model, 2.0)
    axes, origin = slice(2, 3) if model == "height1d" else slice(None), np.zeros(source.shape[1])
    sigmas = rng.uniform(1, 3, (2, *source[:, axes].shape))

    def residuals(unknowns):
        errors = np.zeros(source.shape)
        errors[:, axes] = unknowns[len(parameters) :].reshape(sigmas[0].shape)
        image = transform(model, dict(zip(parameters, unknowns, strict=False)), source + errors, origin)
        return np.append(errors[:, axes] / sigmas[0], (image - target)[:, axes] / sigmas[1])

    start = np.append(list(parameters.values()), np.zeros(sigmas[0].size))
    best = optimize.least_squares(residuals, start, "3-point", xtol=1e-14, ftol=1e-14, gtol=1e-14, x_scale="jac")
    fit = fit_transformation(
        source, target, model, estimator="tls", source_sigma=sigmas[0], target_sigma=sigmas[1], pivot=origin
    )
    close([fit.parameters[name].value for name in parameters], best.x[: len(parameters)], 1e-6)
    close(fit.m0, np.sqrt(2 * best.cost / fit.dof), 1e-9)


@pytest.mark.parametrize("model", ["height1d", "helmert2d", "affine2d", "bursa-wolf", "affine12"])
def test_total_least_squares_is_symmetric(model):
    rng, _, source, target = about_zero(2, model, 2.0)
    first, second = rng.uniform(1, 3, (2, 9))
    forward = fit_transformation(source, target, model, estimator="tls", source_sigma=first, target_sigma=second)
    backward = fit_transformation(target, source, model, estimator="tls", source_sigma=second, target_sigma=first)
    close(backward.apply(forward.apply(source)), source, 1e-6)
    close(forward.m0, backward.m0, 1e-9)


def linear_design(model, x):
    ones = np.ones((len(x), 1))
    if model == "height1d":
        return np.hstack([x[:, :2], ones])
    if model == "helmert2d":
        return np.stack([np.hstack([x * [1, -1], ones, 0 * ones]), np.hstack([x[:, ::-1], 0 * ones, ones])], 1).reshape(
            -1, 4
        )
    return np.kron(np.hstack([x, ones]), np.eye(x.shape[1]))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("model", ["height1d", "helmert2d", "affine2d", "affine12"])
def test_l1_equals_a_linear_programs_optimum(model, seed):
    _, _, source, target = about_zero(seed, model, 0.05)
    target[0, -1] += 3
    design, values = linear_design(model, source), (target - source)[:, 2] if model == "height1d" else target.ravel()
    count, unknowns = design.shape
    costs, bounds = [0] * unknowns + [1] * 2 * count, [(None, None)] * unknowns + [(0, None)] * 2 * count
    best = optimize.linprog(costs, A_eq=np.hstack([design, np.eye(count), -np.eye(count)]), b_eq=values, bounds=bounds)
    close(np.abs(fit_transformation(source, target, model, estimator="l1").residuals).sum(), best.fun, 1e-7)


def test_no_neighbour_beats_l1_in_a_nonlinear_model():
    rng, parameters, source, target = about_zero(0, "bursa-wolf", 0.5)
    fit = fit_transformation(source, target, "bursa-wolf", estimator="l1")
    best = np.array([fit.parameters[name].value for name in parameters])
    for step in rng.normal(0, 1e-5, (200, 7)) * [50, 50, 50, 1, 1, 1, 1]:
        image = transform("bursa-wolf", dict(zip(parameters, best + step, strict=True)), source, np.zeros(3))
        assert np.abs(image - target).sum() >= np.abs(fit.residuals).sum() - 1e-9


@pytest.mark.parametrize("together", [False, True])
@pytest.mark.parametrize("model", MODELS)
def test_the_robust_fit_names_thirty_percent_of_outliers(model, together):
    rng, _, source, target, keywords = case(3, model, count=30)
    wrong = np.sort(rng.choice(np.arange(5, 30), 9, replace=False))
    target += noise(rng, model, target.shape)
    target[wrong, -1] += 0.5 if together else rng.choice([-1, 1], 9) * 10 ** rng.uniform(-0.6, 2, 9)
    fit = fit_transformation(source, target, model, estimator="robust", **keywords)
    assert fit.outliers == [str(row + 1) for row in wrong]
    assert 0.006 < fit.m0 < 0.014
