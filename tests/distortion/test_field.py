"""Against the same predictions written with dense matrices."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import linalg

import geocore
from geocore.distortion.covariance import Covariance, student_factor, weigh_covariances
from geocore.distortion.field import SAMPLE, Spreading
from geocore.epochs import interpolate_velocities
from tests import quantiles
from tests.support import as_text, close, job, numbers, refused, run

COUNT = 12
RNG = np.random.default_rng(4)
SOURCE, NEW = RNG.uniform(0, 5000, (COUNT, 2)), RNG.uniform(-1000, 6000, (5, 2))
SIGMAS = RNG.uniform(0.005, 0.02, COUNT)


def waves(points):
    return 0.04 * np.sin(points[:, ::-1] / 1200)


TARGET = SOURCE + waves(SOURCE) + RNG.normal(0, SIGMAS[:, None], (COUNT, 2))


def fitted():
    return geocore.fit_transformation(SOURCE, TARGET, target_sigma=SIGMAS)


def similarity(points):
    return np.vstack([[[1, 0, east, -north], [0, 1, north, east]] for east, north in points / 1000])


def kernel(covariance, first, second):
    distances = np.linalg.norm(first[:, None] - second, axis=2)[..., None] / covariance.reaches
    return np.kron((1 + distances) * np.exp(-distances) @ covariance.variances, np.eye(2))


def predictor(covariance, spreading, rows, places):
    """The matrix that takes target minus source at the common points to the same at `places`."""
    known, noise = SOURCE[rows], np.diag(np.repeat(SIGMAS[rows] ** 2, 2))
    design, whole = similarity(known), kernel(covariance, known, known) + covariance.scatter * noise
    weights = np.linalg.inv(whole if spreading is Spreading.COLLOCATION else noise)
    gain = np.linalg.solve(design.T @ weights @ design, design.T @ weights)
    inverse = 1 / ((places[:, None] - known) ** 2).sum(axis=2)
    spread = {
        Spreading.NONE: np.zeros((2 * len(places), len(design))),
        Spreading.INVERSE_DISTANCE: np.kron(inverse / inverse.sum(axis=1, keepdims=True), np.eye(2)),
        Spreading.COLLOCATION: kernel(covariance, places, known) @ weights,
    }[spreading]
    return similarity(places) @ gain + spread @ (np.eye(len(design)) - design @ gain), whole


@pytest.mark.parametrize("spreading", Spreading)
def test_predictions_their_errors_and_leave_one_out(spreading):
    fit, shifts, every = fitted(), TARGET - SOURCE, np.arange(COUNT)
    (covariance,) = fit.local.field.covariances
    matrix, whole = predictor(covariance, spreading, every, NEW)
    close((fit.apply(NEW, distribute=spreading.value) - NEW).ravel(), matrix @ shifts.ravel(), 1e-6)
    own = covariance.variances.sum() + covariance.scatter * np.median(SIGMAS**2)
    variances = np.diag(matrix @ whole @ matrix.T - 2 * matrix @ kernel(covariance, SOURCE, NEW)) + own
    if spreading is Spreading.NONE:
        left = np.eye(2 * COUNT) - predictor(covariance, spreading, every, SOURCE + 1e-9)[0]
        weights = np.repeat(SIGMAS**-2, 2)
        shown, foreseen = weights @ (left @ shifts.ravel()) ** 2, weights @ np.diag(left @ whole @ left.T)
        variances *= shown / foreseen * (quantiles.t_above(0.025, 2 * COUNT - 4) / quantiles.normal_above(0.025)) ** 2
    close(fit.expected_errors(NEW, distribute=spreading.value).ravel() / np.sqrt(variances), 1, 1e-3)

    missed = [
        predictor(covariance, spreading, every != row, SOURCE[[row]])[0] @ shifts[every != row].ravel() - shifts[row]
        for row in every
    ]
    close(fit.distributed_loo_rms(spreading), np.sqrt((np.array(missed) ** 2).sum() / COUNT), 1e-6)
    there = fit.apply(NEW, distribute=spreading.value)
    close(fit.apply(there, inverse=True, distribute=spreading.value), NEW, 1e-6)


def test_the_covariance_is_the_mean_by_restricted_likelihood():
    design, values = similarity(SOURCE), (TARGET - SOURCE).ravel()
    found = weigh_covariances(SOURCE, TARGET - SOURCE, design.reshape(COUNT, 2, 4), SIGMAS**2)
    contrasts, typical = linalg.null_space(design.T), np.median(SIGMAS**2)
    radius, dof = np.sqrt(SOURCE.var(axis=0).sum()), 2 * COUNT - 4
    close(found.reaches, radius * 2.0 ** np.arange(-3, 2), 1e-9)
    ratios, weights, scales = np.append(0, 10 ** np.arange(-1, 4.1, 0.5)), np.zeros((5, 12)), np.zeros((5, 12))
    for (row, column), _ in np.ndenumerate(weights):
        signal = kernel(Covariance(found.reaches[[row]], ratios[[column]], 0), SOURCE, SOURCE)
        matrix = contrasts.T @ (signal + np.diag(np.repeat(SIGMAS**2 / typical, 2))) @ contrasts
        omega = values @ contrasts @ np.linalg.solve(matrix, contrasts.T @ values)
        weights[row, column] = (1 if column else 11) * np.linalg.det(matrix) ** -0.5 * omega ** (-dof / 2)
        scales[row, column] = omega / dof * (quantiles.t_above(0.025, dof) / quantiles.normal_above(0.025)) ** 2
    shares = weights / weights.sum() * scales
    close(found.variances / (shares @ ratios), 1, 1e-6)
    close(found.scatter * typical / shares.sum(), 1, 1e-6)
    (of_fit,) = fitted().local.field.covariances
    close(np.append(of_fit.variances / found.variances, of_fit.scatter / found.scatter), 1, 1e-5)


def test_many_distances_are_looked_up_closely():
    covariance = Covariance(np.array([100.0, 800]), np.array([0.3, 0.7]), 0)
    places = np.random.default_rng(0).uniform(0, 20_000, (400, 2))
    close(covariance.between(places, places), kernel(covariance, places, places)[::2, ::2], 1 / 30_000)


def test_the_student_factor():
    close(np.sqrt([student_factor(dof) for dof in (1, 5, 30)]) * 1.95996, [12.706, 2.571, 2.042], 5e-4)


def test_many_points_are_judged_by_a_sample_and_all_are_collocated():
    rng = np.random.default_rng(0)
    source, new = rng.uniform(0, 5000, (2, 3 * SAMPLE, 2))
    target, truth = (points + waves(points) + rng.normal(0, 0.005, points.shape) for points in (source, new))
    fit = geocore.fit_transformation(source, target)
    for way, most in (("none", 0.04), ("collocation", 0.0055)):
        missed = fit.apply(new, distribute=way) - truth
        assert missed.std() < most
        assert 0.7 < (missed / fit.expected_errors(new, distribute=way)).std() < 1.1


def test_without_residuals_nothing_is_distributed_or_expected():
    fit = geocore.fit_transformation(SOURCE[:2], TARGET[:2])
    close(fit.apply(NEW, distribute="collocation"), fit.apply(NEW), 0)
    assert np.isnan(fit.expected_errors(NEW)).all()
    with refused("kriging", "collocation"):
        fit.apply(NEW, distribute="kriging")
    crowded = replace(fit, problem=fit.problem.subset(np.zeros(1501, dtype=int)))
    with refused("1501", "1500"):
        crowded.apply(NEW, distribute="collocation")


def test_the_tool_prints_them_with_the_points_own_sigmas():
    common = as_text("id,src_east,src_north,dst_east,dst_north,sigma (m)", SOURCE, TARGET, SIGMAS)
    further = as_text("id,east,north,sigma (m)", NEW, np.full(5, 0.03))
    result, fit = run("transform", common=common, apply=further, distribute=True, distribution="collocation"), fitted()
    expected = np.hypot(fit.expected_errors(NEW, distribute="collocation"), 0.03)
    close(numbers(result["applied"], "error_east", "error_north"), expected, 1e-6)
    close(numbers(result["applied"], "east", "north"), fit.apply(NEW, distribute="collocation"), 1e-9)
    errors = np.array([fit.distributed_loo_rms(way) for way in Spreading])
    close(numbers(result["distribution"], "loo_rms", "gain"), np.column_stack([errors, 1 - errors / errors[0]]), 1e-9)
    close([result["error"], result["loo_distributed"]], [expected.max(), errors[2]], 1e-6)

    control = as_text("id,east,north,geoid", SOURCE, 30 + TARGET[:, 0] - SOURCE[:, 0])
    found = run("geoid", control=control, apply=further, model="plane")["applied"]
    heights = geocore.fit_transformation(
        np.pad(SOURCE, ((0, 0), (0, 1))), np.column_stack([SOURCE, TARGET[:, 0] - SOURCE[:, 0]]), "height1d"
    )
    close(numbers(found, "error"), np.hypot(heights.expected_errors(np.pad(NEW, ((0, 0), (0, 1))))[:, 2], 0.03), 1e-7)


def test_on_the_ellipsoid_poor_heights_stay_vertical():
    rng = np.random.default_rng(1)
    grid = rng.uniform([49e4, 412e4, 600], [50e4, 413e4, 900], (40, 3))
    smooth = np.column_stack([waves(grid[:, :2] / 2), np.zeros(40)])
    noisy = grid + smooth + rng.normal(0, [0.004, 0.004, 0.2], grid.shape)
    source = geocore.convert(grid, "TUREF/TM42", "TUREF/geocentric")
    result = run(
        "transform",
        common=as_text("id,x,y,z", source[:30]),
        target=as_text("id,east,north,h", noisy[:30]),
        apply=as_text("id,x,y,z", source[30:]),
        model="molodensky-badekas",
        source_system="TUREF/geocentric",
        target_system="TUREF/TM42",
        distribute=True,
        distribution="collocation",
    )
    errors = np.median(numbers(result["applied"], "error_east", "error_north", "error_up"), axis=0)
    assert errors[:2].max() < 0.015 and 0.15 < errors[2] < 0.3
    assert np.abs(numbers(result["applied"], "east", "north") - noisy[30:, :2]).mean() < 0.01


def test_an_interpolated_velocity_gets_worse_with_distance():
    def on_equator(kilometres):
        angles = np.array(kilometres) / 6378.137
        return 6378137 * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])

    known, sigmas = on_equator([-10, 10]), np.full((2, 3), 0.002)
    errors = interpolate_velocities(known, np.array([[0, 0, 0.01], [0, 0, 0.014]]), sigmas, on_equator([10, 0, 110]))[1]
    # Northwards: the sigma, the neighbours' scatter, and 4 mm/a in 20 km over the way to the nearest.
    share = 100**2 / (100**2 + 120**2)
    expected = np.sqrt([2**2, 2**2 + 2**2 + 2**2, 2**2 + 4**2 * share * (1 - share) + 20**2]) / 1000
    close(errors[:, 2], expected, 1e-6)
    close(errors[2, 1], np.hypot(0.002, 0.005), 1e-6)  # two stations that agree say little
    alike = interpolate_velocities(
        on_equator([-10, 0, 10]), np.zeros((3, 3)), np.full((3, 3), np.nan), on_equator([110])
    )
    close(alike[1], 0.0002, 1e-8)


def test_the_geoids_map_shows_the_expected_error():
    heights = 30 + TARGET[:, 0] - SOURCE[:, 0]
    report = job("geoid", control=as_text("id,east,north,geoid", SOURCE, heights), model="plane").run()
    field = next(chart for chart in report.charts if chart.topic == "prediction_sigma").build()["data"][0]
    expected = geocore.fit_geoid(SOURCE, heights, "plane").expected_errors([[field["x"][12], field["y"][17]]])
    close(field["z"][17, 12], 1000 * expected[0], 1e-5)
