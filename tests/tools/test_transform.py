import json

import numpy as np
import pytest

from geocore import convert
from tests.support import as_text, check, close, example, flagged, numbers, reference, refused, rows, run
from tests.transform.simulated import case, noise

IDIL = example("idil_common_points")
SOURCE, TARGET = (numbers(rows(IDIL), f"{side}_east", f"{side}_north") for side in ("src", "dst"))
HEADER = "id,src_east,src_north,dst_east,dst_north"


def plane(source, target, **options):
    return run("transform", common=as_text(HEADER, source, target), **options)


def parameters(result):
    return {row["name"]: row["value"] for row in result["parameters"]}


def test_the_idil_similarity():
    result = run("transform", common=IDIL)
    found = parameters(result)
    close([found["a"], found["b"]], [0.9999857619, 0.0001245090], 5e-11)
    close([found["t_north"], found["t_east"]], [174.2062, 531.0417], 5e-5)
    close([result["scale"] * 1e6, result["rotation"] / 0.9 * 1e4], [-14.230, 79.266], 5e-4)
    close([result["m0"], result["mp"]], [0.015719, 0.015719 * 2**0.5], 1e-6)
    close(numbers(result["points"], "statistic"), [0.939, 0.746, 1.511, 0.621, 0.669], 5e-4)
    close([result["critical"], result["f_critical"]], [1.64, 6.94], 5e-3)
    close(result["f_affine"], 0.768, 5e-4)
    assert (result["dof"], result["verdict"]) == (6, "5 points agree to 16 mm; a similarity is enough.")
    close(run("transform", common=IDIL, model="affine2d")["m0"], 0.016365, 5e-7)


def test_two_lists_are_matched_by_name():
    target = as_text("NN,Y,X", [*TARGET, [487000.5, 4133000.5]]).splitlines()
    result = run("transform", common=as_text("id,east,north", SOURCE), target="\n".join([target[0], *target[:0:-1]]))
    close(result["m0"], 0.015719, 5e-7)
    assert "not used: P6" in result["warnings"]


@pytest.mark.parametrize(
    "header",
    [
        "",
        "NN;Y;X;Y;X",
        "Nokta No;Y ITRF96;X ITRF96;Y ED50;X ED50",
        "id;E1;N1;E2;N2",
        "NN;Kaynak Sağa;Kaynak Yukarı;Hedef Sağa;Hedef Yukarı",
        ";ITRF96;;ED50;\nNN;Y (m);X (m);Y (m);X (m)",
    ],
)
def test_headers_of_common_points(header):
    text = header + IDIL[IDIL.index("\n") :].replace(",", ";").replace(".", ",")
    close(parameters(run("transform", common=text))["t_east"], 531.0417, 5e-5)


def test_a_point_left_out_becomes_a_check_point():
    result, without = run("transform", common=IDIL, exclude=["N3"]), plane(SOURCE[[0, 1, 3, 4]], TARGET[[0, 1, 3, 4]])
    assert (result["points"][2]["status"], result["m0"]) == ("check", without["m0"])
    close(np.hypot(*numbers(result["points"], "v_east", "v_north")[2]), plane(SOURCE, TARGET)["points"][2]["loo"], 1e-8)


def test_an_outlier_is_named_and_removed_with_a_log():
    target = TARGET + np.outer(np.arange(5) == 1, [0.8, 0])
    assert plane(SOURCE, target)["verdict"].startswith("P2 does not fit")
    result = plane(SOURCE, target, remove_outliers=True)
    assert [row["id"] for row in result["removals"]] == flagged(result["points"]) == ["P2"]


def test_further_points_there_and_back():
    points = [[490000.0, 4133500], [480000, 4133500]]
    forward = plane(SOURCE, TARGET, apply=as_text("id,east,north", points))
    centred = ((SOURCE - SOURCE.mean(axis=0)) ** 2).sum()
    sigmas = forward["m0"] * np.sqrt(1 / 5 + ((points - SOURCE.mean(axis=0)) ** 2).sum(axis=1) / centred)
    close(numbers(forward["applied"], "sigma_east"), sigmas, 1e-8)
    assert flagged(forward["applied"], "extrapolated") == ["P2"]
    back = plane(
        SOURCE, TARGET, apply=as_text("id,east,north", numbers(forward["applied"], "east", "north")), inverse=True
    )
    close(numbers(back["applied"], "east", "north"), points, 1e-8)


def test_two_points_one_point_and_a_perfect_fit():
    two = plane(SOURCE[:2], TARGET[:2])
    assert (two["m0"], two["dof"]) == (None, 0) and "nothing was checked" in two["verdict"]
    with refused("at least 2", "Add 1 more"):
        plane(SOURCE[:1], TARGET[:1])
    perfect = plane(SOURCE, SOURCE * 1.00001 + [10, 20], remove_outliers=True)
    assert (perfect["m0"], flagged(perfect["points"])) == (0, []) and "fit exactly" in perfect["verdict"]


def test_collinear_and_coincident_points():
    line = (SOURCE[0] + np.outer(np.arange(5), [313.3331, 171.7177])).round(3)
    close(plane(line, line + 100)["scale"], 0, 1e-12)
    with refused("collinear", "P1, P2"):
        plane(line, line + 100, model="affine2d")
    with refused("coincident"):
        plane(SOURCE[[0, 0, 0]], TARGET[:3])


def test_swapped_axes():
    with refused("swapped"):
        plane(SOURCE, TARGET[:, ::-1])
    assert "swapped" in plane(SOURCE, TARGET[:, ::-1], model="affine2d")["warnings"]
    assert "swapped" in plane(SOURCE[:2], TARGET[:2, ::-1])["warnings"]
    assert "swapped" in plane(SOURCE[:, ::-1], TARGET[:, ::-1])["warnings"]
    assert "swapped" in plane(SOURCE, TARGET, apply=as_text("id,east,north", SOURCE[:, ::-1]))["warnings"]


def test_degrees_and_zone_numbers():
    degrees = np.degrees(convert(np.column_stack([SOURCE, np.zeros(5)]), "TUREF/TM42", "TUREF/geodetic"))[:, :2]
    with refused("degrees"):
        plane(degrees[:, ::-1], TARGET)
    close(
        run(
            "transform",
            common=as_text("id,lat,lon", degrees),
            target=as_text("id,Y,X", TARGET),
            source_system="EPSG:5252",
        )["m0"],
        0.015719,
        1e-6,
    )
    assert "zone number 14" in plane(SOURCE, TARGET + np.array([14e6, 0]))["warnings"]


def test_the_plane_textbook_case():
    found = parameters(run("transform", common=reference("transform/ghilani_conformal2d.csv").read_text()))
    close([found["a"], found["b"]], [-4.51249, -0.25371], 5e-6)
    close([found["t_east"], found["t_north"]], [1050003.715, 50542.131], 5e-4)


@pytest.mark.parametrize("model", ["helmert2d", "affine2d", "bursa-wolf", "affine9", "affine12"])
def test_the_comparison_recommends_the_true_model(model):
    rng, _, source, target, _ = case(1, model)
    header = HEADER if model.endswith("2d") else "id,src_x,src_y,src_z,dst_x,dst_y,dst_z"
    text = as_text(header, source, target + noise(rng, model, target.shape))
    result = run("transform", common=text, model="helmert2d" if model.endswith("2d") else "veis")
    assert [row["model"] for row in result["models"] if row["recommended"]] == [model]


def test_gnss_is_fitted_to_a_grid_with_h_and_n():
    grid = np.column_stack([TARGET, [700, 760, 820, 690, 745]])
    gnss = as_text("id,x,y,z", convert(grid, "ED50/TM42", "ED50/geocentric") - [84.1, 101.8, 129.7])
    target = as_text("id,Y,X,H,N", grid - [0, 0, -12.5], np.full(5, -12.5))
    systems = {"source_system": "EPSG:5250", "target_system": "EPSG:2324"}
    result = run("transform", common=gnss, target=target, apply=gnss, model="bursa-wolf", **systems)
    close([parameters(result)[name] for name in ("tx", "ty", "tz")], [84.1, 101.8, 129.7], 1e-4)
    close(numbers(result["applied"], "east", "north", "orthometric"), grid - [0, 0, -12.5], 1e-6)
    assert "area is small" in result["warnings"]
    assert "nearly coplanar" in run("transform", common=gnss, target=target, model="affine12", **systems)["warnings"]


def seven(shift, angles, scale):
    return dict(zip(("tx", "ty", "tz", "rx", "ry", "rz", "scale"), map(str, [*shift, *angles, scale]), strict=True))


def test_published_parameters_forward_and_inverse():
    for one in json.loads(reference("transform/apply_cases.json").read_text())["helmert3d"]:
        options = {"mode": "known", "model": "bursa-wolf", "convention": one["convention"]}
        options |= {"parameters": seven(one["t_m"], one["r_arcsec"], one["s_ppm"])}
        options |= {"matrix": "exact"} if one.get("exact") else {}
        if "pivot" in one:
            options |= {"model": "molodensky-badekas", "pivot": " ".join(map(str, one["pivot"]))}
        if "epoch" in one:
            options |= {"rates": seven(one["dt_m"], one["dr_arcsec"], one["ds_ppm"])}
            options |= {"epoch": str(one["epoch"]), "reference_epoch": str(one["ref_epoch"])}
        there = numbers(run("transform", apply=as_text("id,x,y,z", [one["input"]]), **options)["applied"], *"xyz")
        close(there[0], one["expected"], one["tol_m"])
        back = run("transform", apply=as_text("id,x,y,z", there), inverse=True, **options)
        close(numbers(back["applied"], *"xyz")[0], one["input"], 1e-8)


def test_published_vertical_offset_and_slope():
    one = json.loads(reference("transform/apply_cases.json").read_text())["vertical_offset_slope"]
    lat, lon = np.degrees([one["lat0_rad"], one["lon0_rad"]])
    place = convert(
        [one["lat_rad"], one["lon_rad"], one["input_H"]], "GRS80/geodetic", f"GRS80/TM lat0={lat} lon0={lon}"
    )
    tilts = np.radians([one["inc_lon_arcsec"], one["inc_lat_arcsec"]]) / 3600 * 1e6
    given = {"shift": str(one["offset_m"]), "tilt_east": str(tilts[0]), "tilt_north": str(tilts[1])}
    result = run(
        "transform",
        mode="known",
        model="height1d",
        parameters=given,
        pivot="500000 0",
        apply=as_text("id,east,north,height", place),
    )
    close(result["applied"][0]["height"], one["expected_H"], 0.001)


@pytest.mark.parametrize("estimator", ["ls", "robust"])
def test_exchanged_names(estimator):
    result = plane(SOURCE, TARGET[[0, 3, 2, 1, 4]], estimator=estimator)
    assert "P2, P4 seem to be exchanged" in result["warnings"] and result["assessment"] != "good"


def test_blunders_that_hide_each_other_get_no_good_verdict():
    target = TARGET + np.array([[0, 0.3], [0, 0], [0.3, 0], [0, 0], [0, 0]])
    for tolerance, scatter in (("100", "doubt"), ("200", "passed")):
        result = plane(SOURCE, target, tolerance=tolerance)
        assert (check(result, "scatter")["state"], check(result, "robust")["points"]) == (scatter, ["P1", "P3"])

    rng, _, source, target, _ = case(0, "helmert2d")
    target += noise(rng, "", target.shape) + np.outer(np.arange(14) % 4 == 0, [1, 0])
    assert check(plane(source, target), "robust")["points"] == ["P1", "P5", "P9", "P13"]


def test_the_verdict_says_what_is_left_out():
    assert "without N3" in run("transform", common=IDIL, exclude=["N3"])["verdict"]


@pytest.mark.parametrize("model", ["height1d", "helmert2d"])
def test_geocentric_points_are_no_plane(model):
    with refused("geocentric", "3D model"):
        run("transform", common=example("invented_zones"), model=model)


def test_a_height_model_leaves_positions_in_their_system():
    points = as_text("id,lat,lon,height", [[37.3, 41.8, 700], [37.4, 41.8, 710], [37.3, 41.9, 720]])
    systems = {"source_system": "TUREF/geodetic", "target_system": "ED50/TM42"}
    result = run(
        "transform",
        common=points,
        target="P1 680.0\nP2 690.0\nP3 700.0".replace(" ", " 487000.5 4133000.5 "),
        apply=points,
        model="height1d",
        **systems,
    )
    close(numbers(result["applied"], "lat", "lon", "height")[0], [37.3, 41.8, 680], 1e-8)
    assert "stay in TUREF/geodetic" in result["warnings"]


def test_parameters_of_another_model_are_named_and_a_typo_is_refused():
    assert "not used: rx" in run("transform", common=IDIL, hold={"rx": "0"})["warnings"]
    with refused("scael"):
        run("transform", common=IDIL, hold={"scael": "0"})
