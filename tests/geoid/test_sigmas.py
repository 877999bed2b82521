"""Sigmas and test values of the surfaces against dense solutions."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from geocore import OutlierTest, fit_geoid
from tests import quantiles
from tests.support import close

RNG, COUNT = np.random.default_rng(11), 30
PLACES = RNG.uniform(0, 9000, (COUNT, 2)) + np.array([480e3, 4130e3])
NEW = RNG.uniform(0, 9000, (5, 2)) + np.array([480e3, 4130e3])
SIGMAS = RNG.uniform(0.01, 0.02, COUNT)
RELATIVE = SIGMAS**2 / np.mean(SIGMAS**2)  # variances, of which the average point's is one
VALUES = 30 + 0.1 * np.sin(PLACES / [1900, 2300]).sum(axis=1) + RNG.normal(0, SIGMAS)


def terms(places, degree=1):
    east, north = ((places - PLACES.mean(axis=0)) / 1000).T
    return np.column_stack([east ** (total - n) * north**n for total in range(degree + 1) for n in range(total + 1)])


@pytest.mark.parametrize(("degree", "model"), list(enumerate(["constant", "plane", "quadratic", "cubic"])))
def test_a_polynomials_coefficients_and_sigmas(degree, model):
    fit = fit_geoid(PLACES, VALUES, model, sigmas=SIGMAS)
    design, new = terms(PLACES, degree), terms(NEW, degree)
    qxx = np.linalg.inv(design.T / RELATIVE @ design)
    solution = qxx @ design.T @ (VALUES / RELATIVE)
    residuals, qvv = design @ solution - VALUES, RELATIVE - np.diag(design @ qxx @ design.T)
    m0 = np.sqrt(residuals**2 @ (1 / RELATIVE) / (COUNT - len(qxx)))
    close(fit.m0, m0, 1e-10)
    close(fit.surface.coefficients(), [solution, m0 * np.sqrt(np.diag(qxx))], 1e-10)
    close(fit.surface.variances(NEW), m0**2 * np.diag(new @ qxx @ new.T), 1e-12)
    close(fit.surface.redundancy, qvv / RELATIVE, 1e-9)
    close(fit.tested.statistic, np.abs(residuals) / m0 / np.sqrt(qvv), 1e-7)
    inner = terms(PLACES[:5], degree)
    close(fit.sigmas(PLACES[:5]), m0 * np.sqrt(1 + np.diag(inner @ qxx @ inner.T)), 1e-10)


def test_baardas_test_of_a_plane_takes_sigma0_in_metres():
    fit, design = fit_geoid(PLACES, VALUES, "plane", test=OutlierTest("baarda", sigma0=0.02)), terms(PLACES)
    qvv = np.eye(COUNT) - design @ np.linalg.pinv(design)
    close(fit.tested.statistic, np.abs(qvv @ VALUES) / 0.02 / np.sqrt(np.diag(qvv)), 1e-8)
    close(fit.tested.critical, quantiles.normal_above((1 - 0.95 ** (1 / COUNT)) / 2), 1e-8)


def kernel(first, second, reach):
    if reach is None:
        distances = cdist(first, second) / np.sqrt(PLACES.var(axis=0).sum())
        return distances**2 * np.log(distances + (distances == 0))
    return (1 + cdist(first, second) / reach) * np.exp(-cdist(first, second) / reach)


def bordered(matrix):
    return np.block([[matrix, terms(PLACES)], [terms(PLACES).T, np.zeros((3, 3))]])


@pytest.mark.parametrize("model", ["spline", "collocation"])
def test_kriging_propagates_signal_and_noise(model):
    fit = fit_geoid(PLACES, VALUES, model, sigmas=SIGMAS, test=OutlierTest("baarda", sigma0=0.02))
    reach, ratio = fit.surface.covariance.reach, fit.surface.covariance.noise
    signal, across = kernel(PLACES, PLACES, reach), kernel(PLACES, NEW, reach)
    total = signal + ratio * np.diag(RELATIVE)
    inverse = np.linalg.inv(bordered(signal if model == "spline" else total))[:COUNT]
    # Row i of `misses` takes the values to what the others leave unexplained at point i.
    misses = inverse[:, :COUNT] / np.diag(inverse)[:, None]
    standardised = misses @ VALUES / np.sqrt(np.diag(misses @ total @ misses.T))
    unit = np.mean(standardised**2) if model == "spline" else VALUES @ inverse[:, :COUNT] @ VALUES / (COUNT - 3)
    weights = inverse @ np.vstack([across, terms(NEW).T])
    variances = np.diag(kernel(NEW, NEW, reach) - 2 * weights.T @ across + weights.T @ total @ weights)
    assert 0.005 < np.sqrt(unit * ratio) < 0.03
    close(fit.geoid_heights(NEW), weights.T @ VALUES, 1e-8)
    close(fit.sigmas(NEW), np.sqrt(unit * (variances + ratio)), 1e-8)
    close(fit.tested.statistic, np.abs(standardised) * np.sqrt(ratio) / 0.02, 1e-6)
    if model == "collocation":
        close([fit.m0, fit.surface.signal], np.sqrt([unit * ratio, unit]), 1e-8)
        close(fit.surface.redundancy, 1 - np.diag(inverse @ np.vstack([signal, terms(PLACES).T])), 1e-8)


@pytest.mark.parametrize("model", ["spline", "collocation"])
def test_the_covariance_is_about_as_likely_as_any(model):
    def deviance(reach, ratio):
        """−2·ln of the restricted likelihood, with the variance at its best."""
        system = bordered(kernel(PLACES, PLACES, reach) + ratio * np.diag(RELATIVE))
        omega = (VALUES - 30) @ np.linalg.solve(system, np.append(VALUES - 30, np.zeros(3)))[:COUNT]
        return (COUNT - 3) * np.log(omega) + np.linalg.slogdet(system)[1]

    found = fit_geoid(PLACES, VALUES, model, sigmas=SIGMAS).surface.covariance
    reaches = [None] if model == "spline" else np.geomspace(500, 15_000, 10)
    best = min(deviance(reach, ratio) for reach in reaches for ratio in np.geomspace(1e-5, 10, 30))
    assert deviance(found.reach, found.noise) < best + 0.4
