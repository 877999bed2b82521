"""Seeded simulations, and shortcuts against brute force."""

import numpy as np
import pytest

from geocore import OutlierTest, fit_transformation
from tests.support import close
from tests.transform.simulated import MODELS, case, noise

TRIALS = 300


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("model", "estimator"),
    [("height1d", "ls"), ("helmert2d", "ls"), ("affine2d", "ls"), ("bursa-wolf", "ls"), ("helmert2d", "tls")],
)
def test_sigmas_match_the_scatter_and_false_alarms_match_alpha(model, estimator):
    rng, parameters, source, target, keywords = case(7, model, count=10)
    values, sigmas, alarms, far = [], [], 0, source[:1] + 6000
    for _ in range(TRIALS):
        start = source + noise(rng, model, source.shape) * (estimator == "tls")
        fit = fit_transformation(
            start, target + noise(rng, model, target.shape), model, estimator=estimator, **keywords
        )
        values.append([fit.parameters[name].value for name in parameters] + [fit.apply(far)[0, -1]])
        sigmas.append([fit.parameters[name].sigma for name in parameters] + [fit.sigmas(far)[0, -1]])
        alarms += bool(fit.outliers)
    # Both limits are three standard errors of 300 trials.
    close(np.std(values, axis=0) / np.sqrt(np.mean(np.square(sigmas), axis=0)), 1, 0.13)
    close(alarms / TRIALS, 0.05, 0.038)


def test_the_robust_fit_leaves_clean_data_alone():
    rng, _, source, target, _ = case(8, "helmert2d", count=12)
    fits = (fit_transformation(source, target + noise(rng, "", (12, 2)), estimator="robust") for _ in range(100))
    assert sum(bool(fit.outliers) for fit in fits) <= 11  # 5 expected, and three standard errors


def test_the_detectable_bias_is_found_four_times_in_five():
    rng, _, source, target, _ = case(9, "helmert2d", count=8)
    test = OutlierTest("baarda", sigma0=0.01)
    target[0, 0] += fit_transformation(source, target, test=test).detectable_bias[0]
    fits = (fit_transformation(source, target + noise(rng, "", (8, 2)), test=test) for _ in range(TRIALS))
    close(np.mean(["1" in fit.outliers for fit in fits]), 0.8, 0.07)


@pytest.mark.parametrize("model", MODELS)
def test_leave_one_out_equals_brute_force(model):
    rng, _, source, target, keywords = case(4, model)
    target, sigma = target + noise(rng, model, target.shape), rng.uniform(0.005, 0.02, len(source))
    fit = fit_transformation(source, target, model, target_sigma=sigma, **keywords)
    close(fit.redundancy.sum() * fit.residuals.shape[1], fit.dof, 1e-6)
    for row in (0, 6, 13):
        without = fit_transformation(source, target, model, target_sigma=sigma, exclude=[str(row + 1)], **keywords)
        close(fit.leave_one_out[row], without.residuals[row], 1e-7)


def test_weights_equal_a_dense_solution():
    rng, _, source, target, _ = case(5, "affine2d")
    target, sigma = target + noise(rng, "", target.shape), rng.uniform(0.005, 0.05, target.shape)
    design = np.column_stack([source - source.mean(axis=0), np.ones(len(source))])
    fit = fit_transformation(source, target, "affine2d", target_sigma=sigma)
    for axis in (0, 1):
        values = target[:, axis] - target[:, axis].mean()
        solution = np.linalg.lstsq(design / sigma[:, [axis]], values / sigma[:, axis])[0]
        close(fit.residuals[:, axis], design @ solution - values, 1e-8)


def test_iterative_removal_takes_the_worst_first():
    rng, _, source, target, _ = case(6, "helmert2d")
    target += noise(rng, "", target.shape)
    target[[2, 9], 0] += [0.2, 3]
    fit = fit_transformation(source, target, remove_outliers=True)
    assert [one.index for one in fit.removals] == [9, 2]
    assert fit.m0 == fit_transformation(source, target, exclude=["3", "10"]).m0


def test_distributed_residuals_keep_the_common_points():
    rng, _, source, target, _ = case(6, "helmert2d")
    target += noise(rng, "", target.shape)
    fit, others = fit_transformation(source, target), source + 100
    close(fit.apply(source, distribute=True), target, 1e-8)
    close(fit.apply(fit.apply(others, distribute=True), distribute=True, inverse=True), others, 1e-6)
