"""The least input, gross input, and the inverse of a fit."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from geocore import fit_transformation, known_transformation
from geocore.transform.comparison import compare_models
from tests import quantiles
from tests.support import close, refused
from tests.transform.simulated import CENTRE, case, local_axes, noise, transform


@pytest.mark.parametrize(
    ("model", "least"),
    [("height1d", 3), ("helmert2d", 2), ("affine2d", 3), ("bursa-wolf", 3), ("affine9", 3), ("affine12", 4)],
)
def test_the_least_number_of_points(model, least):
    _, _, source, target, _ = case(0, model, count=least)
    close(fit_transformation(source, target, model).residuals, 0, 1e-6)
    with refused(f"at least {least}"):
        fit_transformation(source[1:], target[1:], model)


@pytest.mark.parametrize("inner", [2, 3])
def test_two_zones_need_five_points(inner):
    _, _, source, target, keywords = case(0, "krakiwsky-thomson")
    rows, keywords["inner"] = [*range(inner), *range(5, 10 - inner)], list("123"[:inner])
    close(fit_transformation(source[rows], target[rows], "krakiwsky-thomson", **keywords).residuals, 0, 1e-6)


@pytest.mark.parametrize(("model", "sign"), [("helmert2d", 1), ("bursa-wolf", 1), ("bursa-wolf", -1)])
def test_points_from_another_place_cannot_turn_the_robust_fit(model, sign):
    rng, _, source, target, _ = case(6, model, count=10)
    target += noise(rng, model, target.shape)
    target[:3] += sign * rng.uniform(2e5, 9e5, (3, source.shape[1]))
    fit = fit_transformation(source, target, model, estimator="robust")
    assert fit.outliers == list("123")
    close(fit.apply(source), fit_transformation(source[3:], target[3:], model).apply(source), 1e-6)


def test_a_rigid_fit_copes_with_a_quarter_turn_about_y():
    rng, _, source, target, _ = case(1, "bursa-wolf", ry=np.pi / 2, scale=0.0)
    target += noise(rng, "bursa-wolf", target.shape)
    fit = fit_transformation(source, target, "bursa-wolf", hold={"scale": 0})
    centred = source - source.mean(axis=0), target - target.mean(axis=0)
    close(fit.residuals, Rotation.align_vectors(*centred[::-1])[0].apply(centred[0]) - centred[1], 1e-7)
    assert np.isnan(fit.parameters["rx"].sigma) and np.isfinite(fit.sigmas(source)).all()


def test_the_inverse_is_extrapolated_beyond_the_targets_hull():
    source = np.array([[0, 0], [100, 0], [0, 100], [100, 100]])
    fit, points = fit_transformation(source, 2 * source + 1000), [[50, 50], [1150, 1050], [1201, 1050]]
    assert fit.outside(points).tolist() == [False, True, True]
    assert fit.outside(points, inverse=True).tolist() == [True, False, True]


def test_distributed_residuals_have_a_true_inverse():
    rng = np.random.default_rng(0)
    source, points = rng.uniform(0, 100, (2, 8, 2))
    fit = fit_transformation(source, source + rng.normal(50, 0.5, source.shape))
    weights = 1 / ((points[:, None] - source) ** 2).sum(axis=2)
    images = fit.apply(points) - weights @ fit.residuals / weights.sum(axis=1)[:, None]
    close(fit.apply(points, distribute=True), images, 1e-10)
    close(fit.apply(images, inverse=True, distribute=True), points, 1e-7)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("stretch", [0, 2e-5])
def test_models_that_do_not_contain_each_other_are_compared_by_their_variances(seed, stretch):
    rng, _, source, target, _ = case(seed, "affine9", turn=1e-5, scale_x=stretch, scale_y=0, scale_z=0)
    fit = fit_transformation(source, target + noise(rng, "affine9", target.shape), "bursa-wolf")
    comparison = compare_models(fit)
    m0 = {one.name: one.fit.m0 for one in comparison.candidates}
    better = (m0["affine8"] / m0["affine9"]) ** 2 > quantiles.f_above(0.05, 34, 33)
    assert ("affine9" in comparison.better_than("affine8")) == better == bool(stretch)
    assert "affine8" not in comparison.better_than("affine9")


def test_in_space_the_hull_is_seen_from_above():
    axes = local_axes(CENTRE)
    source = CENTRE + np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]) * 1000 @ axes
    points = CENTRE + np.array([[990, 990, 2000], [0, -990, -2000], [0, 1010, 0], [0, 1010, 800]]) @ axes
    fit = fit_transformation(source, source + 80, "bursa-wolf")
    assert fit.outside(points).tolist() == [False, False, True, True]


def test_the_inner_zone_is_a_sphere():
    _, parameters, source, _, keywords = case(0, "krakiwsky-thomson")
    source[-1] = CENTRE + np.array([0, 0, 15e3])
    target = transform("krakiwsky-thomson", parameters, source, CENTRE)
    close(fit_transformation(source, target, "krakiwsky-thomson", **keywords).residuals, 0, 1e-6)


def test_heights_along_one_line_give_no_tilt():
    source = np.outer(np.arange(5), [300, 400, 1])
    with refused("collinear"):
        fit_transformation(source, source + np.array([0, 0, 3]), "height1d")


@pytest.mark.parametrize(("convention", "sign"), [("position_vector", 1), ("coordinate_frame", -1)])
def test_known_rotations_follow_their_convention(convention, sign):
    plane = known_transformation({"rotation": np.pi / 6}, "helmert2d", convention=convention)
    close(plane.apply([[2, 0]]), [[np.sqrt(3), sign]], 1e-12)
    # EPSG's small-angle matrix, the default, leaves x as it is; the exact one would take 0.24 m off.
    space = known_transformation({"rz": 4e-4}, convention=convention)
    close(space.apply([[3e6, 0, 0]]), [[3e6, sign * 1200, 0]], 1e-8)


def test_a_scale_that_collapses_everything_is_refused():
    with refused("scale"):
        known_transformation({"scale": -1.0})
