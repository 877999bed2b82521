"""Sigmas and test figures against a dense solution of the documented equations."""

import numpy as np
import pytest
from scipy import optimize
from scipy.linalg import block_diag

from geocore import OutlierTest, fit_transformation
from tests import quantiles
from tests.support import close
from tests.transform.simulated import MODELS, case, noise, transform


def slopes(function, at, steps):
    """Central differences, with the arguments along the last axis."""
    return np.stack([(function(at + move) - function(at - move)) / (2 * move.sum()) for move in np.diag(steps)], -1)


def random_covariances(rng, count, size):
    half = rng.normal(0, 0.005, (count, size, size + 3))
    return half @ half.mT


class Dense:
    """A fit with correlated coordinates, and the textbook matrices at its parameters."""

    def __init__(self, model, **options):
        self.rng, truth, self.source, target, keywords = case(5, model, count=10, turn=0.7)
        self.model, self.names, self.origin = model, list(truth), keywords["pivot"]
        self.axes = slice(2, 3) if model == "height1d" else slice(None)
        self.size, self.target = target[:, self.axes].shape[1], target + noise(self.rng, model, target.shape, 0.02)
        self.given = random_covariances(self.rng, 10, self.size)
        self.fit = fit_transformation(self.source, self.target, model, target_sigma=self.given, **keywords, **options)
        self.values = np.array([self.fit.parameters[name].value for name in self.names])
        design = self.design(self.source).reshape(-1, len(truth))
        self.weights = block_diag(*np.linalg.inv(self.given))
        whitened = np.linalg.cholesky(self.weights).T @ design
        norms = np.linalg.norm(whitened, axis=0)
        self.root = np.linalg.inv(np.linalg.qr(whitened / norms)[1]) / norms[:, None]  # Qxx = root·rootᵀ
        self.qvv = block_diag(*self.given) - (design @ self.root) @ (design @ self.root).T
        self.residuals = (self.image(self.values, self.source) - self.target)[:, self.axes].ravel()
        self.dof = len(design) - len(truth)
        self.m0 = np.sqrt(self.residuals @ self.weights @ self.residuals / self.dof)

    def image(self, values, points):
        return transform(self.model, dict(zip(self.names, values, strict=True)), points, self.origin)

    def design(self, points):
        steps = [1e3 if name in ("tx", "ty", "tz", "t_east", "t_north", "shift") else 1e-4 for name in self.names]
        return slopes(lambda values: self.image(values, points)[:, self.axes], self.values, steps)

    def blocks(self, matrix):
        return np.einsum("iaib->iab", matrix.reshape(10, self.size, 10, self.size))


@pytest.mark.parametrize("model", MODELS)
def test_parameter_sigmas_and_correlations(model):
    dense = Dense(model)
    lengths = np.linalg.norm(dense.root, axis=1)
    close(dense.fit.m0 / dense.m0, 1, 1e-6)
    close([dense.fit.parameters[name].sigma for name in dense.names] / (dense.m0 * lengths), 1, 1e-4)
    names, correlations = dense.fit.correlations()
    unit = (dense.root / lengths[:, None])[[dense.names.index(name) for name in names]]
    close(correlations, unit @ unit.T, 1e-4)


@pytest.mark.parametrize("model", MODELS)
def test_a_transformed_point_carries_the_parameters_and_its_own_covariance_both_ways(model):
    dense = Dense(model)
    fit, points = dense.fit, dense.source[[0, 7, 9]] + 300
    width = points.shape[1]
    half = np.zeros((3, width, len(dense.names)))
    half[:, dense.axes] = dense.m0 * dense.design(points) @ dense.root
    fitted, own = half @ half.mT, random_covariances(dense.rng, 3, width)
    forward = slopes(lambda move: dense.image(dense.values, points + move), np.zeros(width), np.full(width, 10.0))
    back, images = np.linalg.inv(forward), dense.image(dense.values, points)
    close(fit.covariances(points), fitted, 2e-8)
    close(fit.covariances(points, own=own), fitted + forward @ own @ forward.mT, 2e-8)
    close(fit.covariances(images, inverse=True, own=own), back @ (fitted + own) @ back.mT, 2e-8)
    close(fit.sigmas(points) ** 2, np.einsum("nii->ni", fitted), 2e-8)
    close(fit.sigmas(images, inverse=True) ** 2, np.einsum("nii->ni", back @ fitted @ back.mT), 2e-8)


@pytest.mark.parametrize("method", ["tau", "baarda", "t"])
@pytest.mark.parametrize("model", ["height1d", "helmert2d", "molodensky-badekas"])
def test_the_figures_of_each_common_point(model, method):
    dense = Dense(model, test=OutlierTest(method, alpha=0.1))
    fit, size, dof, alpha = dense.fit, dense.size, dense.dof, 1 - 0.9**0.1
    normals = dense.blocks(dense.weights @ dense.qvv @ dense.weights)
    right = (dense.weights @ dense.residuals).reshape(10, size)
    misses = np.linalg.solve(normals, right[..., None])[..., 0]
    explained, omega = (misses * right).sum(axis=1), dense.m0**2 * dof
    variance, limit = {
        "tau": (dense.m0**2, dof / size * quantiles.beta_above(alpha, size / 2, (dof - size) / 2)),
        "baarda": (1, quantiles.chi2_above(alpha, size) / size),
        "t": ((omega - explained) / (dof - size), quantiles.f_above(alpha, size, dof - size)),
    }[method]
    shift = optimize.brentq(
        lambda value: quantiles.chi2_tail(quantiles.chi2_above(alpha, size), size, value) - 0.8, 1, 100
    )
    close(fit.tested.statistic, np.sqrt(explained / size / variance), 1e-5)
    close(fit.tested.limits, np.sqrt(limit), 1e-8)
    close(fit.redundancy, np.einsum("nii->n", dense.blocks(dense.qvv @ dense.weights)) / size, 1e-6)
    close(fit.leave_one_out, misses, 1e-7)
    close(fit.loo_rms, np.sqrt((misses**2).sum(axis=1).mean()), 1e-7)
    close(fit.detectable_bias, np.sqrt(shift / np.linalg.eigvalsh(normals)[:, 0]), 1e-7)


def test_the_source_covariance_is_turned_and_scaled_before_it_joins_the_targets():
    rng, _, source, target, _ = case(1, "helmert2d", count=8, scale=1.0, rotation=0.6)
    target += noise(rng, "helmert2d", target.shape)
    first, second = random_covariances(rng, 8, 2), random_covariances(rng, 8, 2)
    matrix = 2 * np.array([[np.cos(0.6), -np.sin(0.6)], [np.sin(0.6), np.cos(0.6)]])
    both = fit_transformation(source, target, source_sigma=first, target_sigma=second)
    joined = fit_transformation(source, target, target_sigma=second + matrix @ first @ matrix.T)
    close(both.m0, joined.m0, 1e-5)
    close(both.sigmas(source), joined.sigmas(source), 1e-7)


def test_total_least_squares_without_sigmas_shares_the_error_between_the_sides():
    rng, _, source, target, _ = case(2, "helmert2d", count=8, scale=1.0)
    target += noise(rng, "helmert2d", target.shape)
    plain, total = (fit_transformation(source, target, estimator=name) for name in ("ls", "tls"))
    close(total.m0, plain.m0 / np.sqrt(1 + 2**2), 1e-7)
    for side in ("source_sigma", "target_sigma"):
        close(fit_transformation(source, target, estimator="tls", **{side: 0.01}).m0, total.m0 / 0.01, 1e-7)


def test_without_redundancy_sigmas_come_from_sigma0_or_are_undefined():
    source, target, middle = [[0, 0], [100, 0]], [[5, 5], [105, 5]], [[50, 0]]
    for options in ({"test": OutlierTest(sigma0=0.02)}, {"target_sigma": 0.02}):
        close(fit_transformation(source, target, **options).sigmas(middle), 0.02 / np.sqrt(2), 1e-10)
    assert np.isnan(fit_transformation(source, target).sigmas(middle)).all()


def test_l1_of_a_shift_has_the_sigma_of_a_median():
    rises = np.random.default_rng(3).normal(0, 0.01, 15)
    rises[4] += 0.3
    target, level = np.outer(rises, [0, 0, 1]), {"tilt_east": 0, "tilt_north": 0}
    fit = fit_transformation(0 * target, target, "height1d", hold=level, estimator="l1")
    residuals = np.median(rises) - rises
    scale = np.median(np.abs(residuals[residuals != 0])) / quantiles.normal_above(0.25)
    close(fit.parameters["shift"].value, np.median(rises), 1e-10)
    close(fit.parameters["shift"].sigma, scale * np.sqrt(np.pi / 2 / 15), 2e-8)
    close(fit.m0, np.sqrt(residuals @ residuals / 14), 1e-10)
    close(fit.tested.statistic, np.abs(residuals) / scale, 1e-4)
    # The median deviation is 37 % efficient (Rousseeuw and Croux, 1993).
    close(fit.tested.critical, quantiles.t_above((1 - 0.95 ** (1 / 15)) / 2, 0.37 * 14), 1e-8)
    assert fit.outliers == ["5"]


def test_a_removal_records_the_fit_before_it_and_the_miss_after_it():
    rng, _, source, target, _ = case(4, "helmert2d", count=10)
    target += noise(rng, "helmert2d", target.shape)
    target[6] += [0.3, -0.4]
    (removal,) = fit_transformation(source, target, remove_outliers=True).removals
    design, values = np.column_stack([np.ones(10), (source - source[0]) @ [1, 1j]]), (target - target[0]) @ [1, 1j]
    _, (before,), *_ = np.linalg.lstsq(design, values)
    solution, (after,), *_ = np.linalg.lstsq(np.delete(design, 6, axis=0), np.delete(values, 6))
    assert removal.index == 6
    close([removal.m0, removal.blunder], [np.sqrt(before / 16), abs(design[6] @ solution - values[6])], 1e-8)
    close(removal.statistic, np.sqrt((before - after) / 2 / (before / 16)), 1e-7)
    close(removal.critical, np.sqrt(8 * quantiles.beta_above(1 - 0.95**0.1, 1, 7)), 1e-8)
