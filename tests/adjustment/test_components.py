import numpy as np
import pytest
from scipy import optimize

import geocore
from geocore.adjustment.components import Components, estimate_components
from tests import quantiles
from tests.support import close, random_network


def restricted_likelihood(design, observed, parts):
    """The factors that maximise it, by a general optimiser on dense matrices."""

    def cost(logarithms):
        weights = np.linalg.inv(sum(factor * part for factor, part in zip(np.exp(logarithms), parts, strict=True)))
        normals = design.T @ weights @ design
        residuals = observed - design @ np.linalg.solve(normals, design.T @ weights @ observed)
        return np.linalg.slogdet(normals)[1] - np.linalg.slogdet(weights)[1] + residuals @ weights @ residuals

    options = {"xatol": 1e-7, "fatol": 1e-11}
    return np.exp(optimize.minimize(cost, np.zeros(len(parts)), method="Nelder-Mead", options=options).x)


@pytest.mark.parametrize("overlapping", [False, True])
def test_the_factors_are_those_of_the_restricted_likelihood(overlapping):
    rng = np.random.default_rng(2)
    design, first = rng.normal(size=(60, 4)), np.arange(60) < 30
    parts = [np.where(first | overlapping, rng.uniform(0.5, 2, 60), 0), np.where(first, 0, 1.0)]
    observed = rng.normal(0, np.sqrt(parts[0] + 16 * parts[1]))
    found, adjustment = estimate_components(design, observed, [part[:, None, None] for part in parts], noise=1e-12)
    close(found.variances / restricted_likelihood(design, observed, list(map(np.diag, parts))), 1, 1e-4)
    close([found.dofs.sum(), adjustment.m0], [56, 1], 1e-4)


def test_nothing_is_estimated_without_residuals_or_redundancy():
    parts = [np.array([1.0, 1, 1, 0])[:, None, None], np.array([0, 0, 0, 1.0])[:, None, None]]
    design = np.array([[1.0, 0], [1, 0], [1, 0], [0, 1]])
    assert estimate_components(design, np.array([1.0, 2, 3, 4]), parts, noise=1e-12) is None
    assert estimate_components(np.ones((4, 1)), np.ones(4), parts, noise=1e-12) is None


def test_the_ratio_test():
    ratio = Components(np.array([2.0, 9.0]), np.array([12.0, 5.0])).exceeds(1, 0, 0.01)
    close([ratio.statistic, ratio.critical], [4.5, quantiles.f_above(0.01, 5, 12)], 1e-9)


def test_plan_against_height_on_the_ellipsoid():
    rng = np.random.default_rng(0)
    grid = rng.uniform([49e4, 412e4, 600], [50e4, 413e4, 900], (10, 3))
    noisy = grid + rng.normal(0, [0.01, 0.01, 0.08], grid.shape)
    source, target, above = (
        geocore.convert(rows, "TUREF/TM42", "TUREF/geocentric") for rows in (grid, noisy, noisy + np.eye(3)[2])
    )
    fit = geocore.fit_transformation(source, target, "molodensky-badekas", variance_components=True)

    centred = (source - source.mean(axis=0)) / 1000
    design = np.vstack([np.column_stack([np.eye(3), np.cross(np.eye(3), point), point]) for point in centred])
    ups = np.kron(np.eye(10), np.ones((3, 3))) * np.outer(above - target, above - target)
    observed, parts = (target - source).ravel(), [1e-4 * (np.eye(30) - ups), 1e-4 * ups]
    factors = restricted_likelihood(design, observed, parts)
    close(fit.components.sigmas, 0.01 * np.sqrt(factors), 2e-6)
    weights = np.linalg.inv(factors[0] * parts[0] + factors[1] * parts[1])
    adjusted = design @ np.linalg.solve(design.T @ weights @ design, design.T @ weights @ observed)
    close(fit.residuals.ravel(), adjusted - observed, 2e-6)
    close(fit.m0, fit.components.sigmas[0], 1e-6)


def test_sections_with_one_two_and_three_runs():
    rng = np.random.default_rng(5)
    start, end, rises, lengths, _ = random_network(rng, 12, 18)
    unique = np.unique(np.sort([start, end], axis=0), axis=1, return_index=True)[1]
    section = np.repeat(unique, 1 + np.arange(len(unique)) % 3)
    start, end, lengths = start[section], end[section], lengths[section]
    observed = rises[section] + rng.normal(0, 0.001 * np.sqrt(lengths))
    names = [[f"P{point}" for point in points] for points in (start, end)]
    found = geocore.adjust_levelling(*names, observed, lengths_km=lengths, known={"P0": 0}, variance_components=True)

    design = (np.eye(12)[end] - np.eye(12)[start])[:, 1:]
    parts = [1e-6 * np.diag(lengths), 1e-6 * (section[:, None] == section) * lengths]
    factors = restricted_likelihood(design, observed, parts)
    weights = np.linalg.inv(factors[0] * parts[0] + factors[1] * parts[1])
    covariance = np.linalg.inv(design.T @ weights @ design)
    order = [found.names.index(f"P{point}") for point in range(1, 12)]
    close(found.heights[order], covariance @ design.T @ weights @ observed, 1e-7)
    close(found.sigmas[order] / np.sqrt(np.diag(covariance)), 1, 0.01)
