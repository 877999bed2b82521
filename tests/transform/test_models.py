import json

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from geocore import fit_transformation, known_transformation
from tests.support import ARC_SECOND, close, numbers, reference, refused, rows
from tests.transform.simulated import CENTRE, MODELS, SCALES, case, noise


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("model", MODELS)
def test_random_parameters_are_recovered(model, seed):
    _, parameters, source, target, keywords = case(seed, model)
    fit = fit_transformation(source, target, model, **keywords)
    for name, value in parameters.items():
        close(fit.parameters[name].value, value, 1e-5 if fit.parameters[name].kind == "length" else 1e-11)
    close(fit.apply(source), target, 1e-7)
    close(fit.apply(target, inverse=True), source, 1e-7)
    assert (fit.m0, fit.outliers) == (0, [])


@pytest.mark.parametrize(
    "angles", [(np.pi, 0, 0), (0, np.pi, 0), (0, 0, np.pi), (0.3, np.pi / 2, 1), (2, -np.pi / 2, 0)]
)
@pytest.mark.parametrize("model", SCALES)
def test_half_turns_and_gimbal_lock(model, angles):
    names = ["r_east", "r_north", "r_up"] if model == "veis" else ["rx", "ry", "rz"]
    _, parameters, source, target, keywords = case(0, model, **dict(zip(names, angles, strict=True)))
    found = fit_transformation(source, target, model, **keywords).parameters
    expected = Rotation.from_euler("XYZ", angles).as_matrix()
    close(Rotation.from_euler("XYZ", [found[name].value for name in names]).as_matrix(), expected, 1e-10)
    close(Rotation.from_euler("XYZ", [found[f"{name}_frame"].value for name in names]).as_matrix().T, expected, 1e-10)
    close(found["tx"].value, parameters["tx"], 1e-5)


@pytest.mark.parametrize("model", ["helmert2d", "affine2d"])
def test_a_half_turn_in_the_plane_keeps_its_sigma(model):
    def rotation(angle):
        rng, _, source, target, _ = case(0, model, rotation=angle)
        turned = noise(rng, model, target.shape) * np.cos(angle)
        return fit_transformation(source, target + turned, model).parameters["rotation"]

    close(np.cos(rotation(np.pi).value), -1, 1e-9)
    assert rotation(np.pi).sigma == pytest.approx(rotation(0).sigma, rel=1e-4)


@pytest.mark.parametrize("model", [name for name in MODELS if name != "krakiwsky-thomson"])
def test_known_parameters_follow_the_same_equation(model):
    _, parameters, source, target, keywords = case(5, model)
    known = known_transformation(parameters, model, convention="position_vector", exact=True, **keywords)
    close(known.apply(source), target, 1e-7)
    close(known.apply(target, inverse=True), source, 1e-7)


def test_the_three_similarities_differ_only_in_their_parameters():
    rng, _, source, target, _ = case(1, "bursa-wolf")
    target = target + noise(rng, "", target.shape)
    fits = [fit_transformation(source, target, model) for model in ("bursa-wolf", "molodensky-badekas", "veis")]
    for fit in fits[1:]:
        close(fit.residuals, fits[0].residuals, 1e-8)
        close(fit.sigmas([CENTRE + 9e3]), fits[0].sigmas([CENTRE + 9e3]), 1e-8)
    close(fits[1].parameters["tx"].sigma, fits[1].m0 / np.sqrt(len(source)), 1e-8)
    assert fits[0].parameters["tx"].sigma > 100 * fits[1].parameters["tx"].sigma


def test_held_parameters():
    rng, _, source, target, _ = case(2, "bursa-wolf", turn=1e-6, scale=1e-6)
    target = target + noise(rng, "", target.shape)
    three = fit_transformation(source, target, "bursa-wolf", hold=dict.fromkeys(("rx", "ry", "rz", "scale"), 0))
    close([three.parameters[name].value for name in ("tx", "ty", "tz")], (target - source).mean(axis=0), 1e-8)

    six = fit_transformation(source, target, "bursa-wolf", hold={"scale": 0})
    turn, distance = Rotation.align_vectors(target - target.mean(axis=0), source - source.mean(axis=0))
    close([six.parameters[name].value for name in ("rx", "ry", "rz")], turn.as_euler("XYZ"), 1e-11)
    assert (three.dof, six.dof) == (39, 36) and six.m0 == pytest.approx(distance / 6, rel=0.01)

    held = fit_transformation(source, target, "bursa-wolf", hold={"tx": 7.0})
    assert (held.parameters["tx"].value, held.parameters["tx"].sigma) == (7.0, 0.0)
    values = {name: held.parameters[name].value for name in ("tx", "ty", "tz", "rx", "ry", "rz", "scale")}
    close(
        known_transformation(values, convention="position_vector", exact=True).apply(source), held.apply(source), 1e-6
    )


@pytest.mark.parametrize("inner", [[], [str(row) for row in range(1, 15)]])
def test_krakiwsky_thomson_needs_both_zones(inner):
    _, _, source, target, _ = case(0, "krakiwsky-thomson")
    with refused("cannot be separated", "inner zone"):
        fit_transformation(source, target, "krakiwsky-thomson", inner=inner)


def test_the_swedish_network():
    table = rows(reference("transform/sweden20.csv").read_text())
    source, target = numbers(table, "src_x", "src_y", "src_z"), numbers(table, "dst_x", "dst_y", "dst_z")
    found = {name: one.value for name, one in fit_transformation(source, target, "bursa-wolf").parameters.items()}
    close([found["tx"], found["ty"], found["tz"]], [-419.5684, -99.2460, -591.4559], 1e-4)
    close([found[f"r{axis}_frame"] / ARC_SECOND for axis in "xyz"], [0.8502, 1.8141, -7.8535], 1e-4)
    close(found["scale"] * 1e6, 1.0237, 1e-4)


def test_the_convention_is_never_assumed():
    with refused("convention"):
        known_transformation({"rz": 1e-6})


def test_the_guidance_notes_plane_similarity():
    given = json.loads(reference("transform/apply_cases.json").read_text())["similarity2d"]
    values = [*given["t_m"], given["scale"] - 1, given["theta_arcsec"] * ARC_SECOND]
    parameters = dict(zip(("t_east", "t_north", "scale", "rotation"), values, strict=True))
    known = known_transformation(parameters, "helmert2d", convention="coordinate_frame")
    close(known.apply(given["input_en"])[0], given["expected_en"], given["tol_m"])
