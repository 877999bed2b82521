"""What holds for any network."""

from dataclasses import replace

import numpy as np
import pytest

import geocore
from geocore import Observation
from geocore.network.arguments import problem_of
from geocore.network.equations import Columns, computed_values, linearise
from geocore.network.kinds import KINDS
from geocore.network.spaces import LocalSphere
from tests.network.dense import Dense, ellipse
from tests.network.simulated import Plane, combined, grid
from tests.support import close


def spatial(seed):
    """Every kind of observation among six points in the hills."""
    rng, names = np.random.default_rng(seed), "ABCDEF"
    turns = np.arange(6) * np.pi / 3
    places = np.column_stack([400 * np.sin(turns), 300 * np.cos(turns), np.zeros(6)]) + rng.uniform(-60, 60, (6, 3))
    survey = Plane(dict(zip(names, places, strict=True)), seed)
    for at, name in enumerate(names):
        survey.sights(name, [names[at - 1], names[at - 2], names[at - 5]])
    return survey.distance("A", "D").angle("B", "E", "A").levelled("B", "E").levelled("C", "F")


@pytest.mark.parametrize("space", ["flat", "sphere", "grid", "true north", "sloping geoid", "anticlockwise"])
@pytest.mark.parametrize("seed", range(2))
def test_analytic_derivatives_equal_numerical_ones(space, seed):
    survey = combined(seed)
    survey.observations.append(Observation("coordinate", "N1", "N1", survey.points["N1"], 0.01))
    problem = problem_of(survey.observations, {}, survey.points, (), "TUREF/TM33", 0.13, ())
    network, earth = replace(problem.network, sense=-1 if space == "anticlockwise" else 1), problem.space
    spaces = {
        "sphere": LocalSphere(0.2, 900),
        "true north": replace(earth, true_north=True),
        "flat": problem_of(survey.observations, {}, {}, (), None, 0, ()).space,
    }
    scene = (spaces | {"sloping geoid": replace(earth, geoid_slope=(5e-5, -8e-5))}).get(space, earth).at(problem.given)
    rows, every = np.arange(len(network)), np.ones(problem.given.shape, dtype=bool)
    design = linearise(network, rows, scene, Columns.of(every, np.zeros(network.set_count, dtype=bool)))[1].toarray()
    steps = 0.5 * np.eye(every.size).reshape(-1, *every.shape)
    numerical = np.column_stack(
        [
            computed_values(network, rows, scene.moved(step)) - computed_values(network, rows, scene.moved(-step))
            for step in steps
        ]
    )
    # On a round earth a plan observation hardly depends on heights, and is kept from telling of them.
    reach = np.tile(network.reach, len(network.names))
    sizes = np.abs(design).max(axis=1, keepdims=True)
    assert len(set(network.kind)) == len(KINDS) - 1
    close((design - numerical * reach) / sizes, 0, 1e-4 if space == "sloping geoid" else 2e-6)
    close(numerical * ~reach / sizes, 0, 1e-3)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("fixed", ["AD", ""])
def test_against_a_dense_solution(seed, fixed):
    survey = spatial(seed)
    if fixed:
        survey.azimuth("C", "E").vector("A", "C").vector("F", "D")
    dense = Dense(survey, fixed, 3, chosen=None if fixed else "ACE")
    options = {} if fixed else {"approximate": survey.points, "datum_points": "ACE"}
    result, places = survey.adjust(*fixed, width=3, **options), dense.moved(dense.parameters)
    assert (result.dof, result.defect) == (dense.dof, 0 if fixed else 4)
    close(result.coordinates, [places[name] for name in result.names], 1e-7)
    close([result.m0, result.redundancy.sum()], [dense.m0, dense.dof], 1e-6)
    close(result.residuals, dense.residuals, 1e-7)
    close(result.redundancy, dense.redundancy, 1e-5)
    for at, name in enumerate(result.names):
        if name not in fixed:
            covariance = dense.covariance_of(name)
            close(result.sigmas[at], np.sqrt(np.diag(covariance)), 1e-7)
            close([result.ellipses.major[at], result.ellipses.minor[at]], ellipse(covariance)[:2], 1e-7)
            close(np.degrees(result.ellipses.azimuth[at]), ellipse(covariance)[2], 0.01)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("distances", [True, False])
def test_residuals_do_not_depend_on_a_minimal_datum(seed, distances):
    survey = grid(seed, 3, distances)
    near = {name: place[:2] + survey.rng.normal(0, 2, 2) for name, place in survey.points.items()}
    results = [
        survey.adjust(),
        survey.adjust(approximate=near),
        survey.adjust(approximate=near, datum_points=["0_1", "2_2"]),
        survey.adjust("1_1", approximate=near, datum_points=["0_0"]) if distances else survey.adjust("0_0", "2_1"),
    ]
    assert [one.defect for one in results] == ([3, 3, 3, 1] if distances else [4, 4, 4, 0])
    for result in results:
        close(result.residuals, results[0].residuals, 1e-9)
        close(result.redundancy, results[0].redundancy, 1e-5)
        close(result.redundancy.sum(), result.dof, 1e-6)


DEFECTS = {
    1: ["dh"],
    2: ["distance azimuth"],
    3: ["direction distance", "direction azimuth", "vector", "vector direction"],
    4: ["direction", "direction zenith slope"],
    5: ["direction dh", "direction zenith"],
    6: ["slope"],
}


@pytest.mark.parametrize(("kinds", "defect"), [(kinds, size) for size, listed in DEFECTS.items() for kinds in listed])
def test_the_defect_is_found(kinds, defect):
    places = np.random.default_rng(1).uniform(0, 300, (5, 3))
    survey = Plane(dict(zip("ABCDE", places, strict=True)))
    for start in "ABCDE":
        ends = [end for end in "ABCDE" if end != start]
        survey.sights(start, ends).azimuth(start, ends[0])
        for end in ends:
            survey.distance(start, end).levelled(start, end).vector(start, end)
    survey.observations = [one for one in survey.observations if one.kind in kinds.split()]
    result = survey.adjust(approximate=survey.points)
    assert result.defect == defect
    close(result.redundancy.sum(), result.dof, 1e-6)


def test_correlated_groups_and_weighted_control():
    survey = spatial(0).vector("A", "C").vector("A", "E")
    for name in "AD":
        survey.observations.append(
            Observation("coordinate", name, name, survey.points[name] + 0.004, np.diag([1e-4, 2e-4, 4e-4]) + 3e-5)
        )
    count, root = len(survey.observations), np.random.default_rng(0).normal(0, 0.003, (6, 8))
    result = survey.adjust(correlated=[([count - 4, count - 3], root @ root.T)])
    joint = Dense(survey, "", 3)
    weights = joint.covariance.copy()
    weights[-12:-6, -12:-6] = root @ root.T
    weights = np.linalg.inv(weights)
    step = -np.linalg.solve(joint.design.T @ weights @ joint.design, joint.design.T @ weights @ joint.residuals)
    assert result.defect == 0
    close(result.residuals, joint.residuals + joint.design @ step, 1e-6)


def test_a_design_has_the_precision_that_its_measurement_will_have():
    survey = grid(2)
    measured = survey.adjust("0_0", "3_3")
    planned = [replace(one, value=None) for one in survey.observations]
    design = geocore.adjust_network(planned, survey.given("0_0", "3_3"), approximate=survey.points)
    assert design.m0 is None and np.isnan(design.residuals).all() and design.outliers == []
    close(design.sigmas[:, :2], measured.sigmas[:, :2] / measured.m0, 1e-6)
    close(design.redundancy, measured.redundancy, 1e-4)
