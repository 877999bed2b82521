"""The site calibration against a simulated site and plain least squares."""

import numpy as np
import pytest

from geocore import convert
from geocore.formats.grids import gtx
from geocore.project.file import fit_warnings, read_project
from geocore.project.jobs import Stored
from geocore.project.results import compute
from tests.support import as_text, asked, check, close, flagged, job, numbers, objections, refused, run

OWN = "GRS80/TM lat0=40 lon0=33 fe=0"
HEADER = "id,lat,lon,h,east,north,H"


def geoid(latitude, longitude):
    return 36.9 + 4 * (latitude - 40) + 900 * (latitude - 40) * (longitude - 33)


GRID = gtx.write(39.9, 32.9, (0.2, 0.2), geoid(*np.meshgrid([39.9, 40.1], [32.9, 33.1], indexing="ij")))


def survey(count=10, noise=0.005, seed=1, on_geoid=False):
    """Rows of latitude, longitude, h, east, north, H, about a middle that is the projection's origin."""
    rng = np.random.default_rng(seed)
    plane = rng.uniform(-1500, 1500, (count, 2))
    plane -= plane.mean(axis=0)
    angles = np.degrees(convert(np.pad(plane, ((0, 0), (0, 1))), OWN, "GRS80")[:, :2])
    site = (plane @ [1, 1j]) * 1.00015 * np.exp(0.3j) + 5000 + 8000j
    levels = rng.uniform(90, 130, count)
    heights = levels + 840 - 2e-5 * (site.real - 5000) + 1e-5 * (site.imag - 8000) + on_geoid * geoid(*angles.T)
    observed = np.column_stack([site.real, site.imag, levels]) + rng.normal(0, noise, (count, 3))
    return np.column_stack([angles, heights, observed]), plane


def text_of(rows, header=HEADER):
    return as_text(header, rows).replace("nan", "")


def calibrate(rows, **more):
    return run("transform", model="site", common=text_of(rows), **more)


def test_against_plain_least_squares():
    rows, plane = survey()
    rows[:2, 3:5], rows[2:4, 5] = np.nan, np.nan
    result = calibrate(rows, apply=text_of(rows[:, :3], "id,lat,lon,h"))
    x, y, one, zero = *plane.T, np.ones(10), np.zeros(10)
    design = np.stack([np.column_stack([one, zero, x, -y]), np.column_stack([zero, one, y, x])], axis=1)
    plan, (squares,) = np.linalg.lstsq(design[2:].reshape(-1, 4), rows[2:, 3:5].ravel())[:2]
    site, levelled = design @ plan, np.isfinite(rows[:, 5])
    tilt = np.column_stack([one, site - site[levelled].mean(axis=0)])
    vertical, (height_squares,) = np.linalg.lstsq(tilt[levelled], (rows[:, 5] - rows[:, 2])[levelled])[:2]
    expected, m0, m0_height = (
        np.column_stack([site, rows[:, 2] + tilt @ vertical]),
        np.sqrt(squares / 12),
        np.sqrt(height_squares / 5),
    )

    close(numbers(result["applied"], "east", "north", "height"), expected, 1e-6)
    close(numbers(result["points"], "v_east", "v_north", "v_up"), expected - rows[:, 3:], 1e-6)
    close([result["m0"], result["m0_height"], result["dof"]], [m0, m0_height, 17], 1e-7)
    values = {row["name"]: (row["value"], row["sigma"]) for row in result["parameters"]}
    normal, upright = design[2:].reshape(-1, 4).T @ design[2:].reshape(-1, 4), tilt[levelled].T @ tilt[levelled]
    sigmas = np.append(
        m0 * np.sqrt(np.diag(np.linalg.inv(normal))), m0_height * np.sqrt(np.diag(np.linalg.inv(upright)))
    )
    names = "t_east", "t_north", "a", "b", "shift", "tilt_east", "tilt_north"
    np.testing.assert_allclose(
        [values[name] for name in names], np.column_stack([[*plan, *vertical], sigmas]), rtol=1e-4
    )
    close(
        [result["scale"], np.radians(result["rotation"])], [np.hypot(*plan[2:]) - 1, np.arctan2(plan[3], plan[2])], 1e-9
    )
    along = m0 * np.sqrt(np.einsum("ni,ij,nj->n", design[:, 0], np.linalg.inv(normal), design[:, 0]))
    up = m0_height * np.sqrt(np.einsum("ni,ij,nj->n", tilt, np.linalg.inv(upright), tilt))
    close(
        numbers(result["applied"], "sigma_east", "sigma_north", "sigma_up"), np.column_stack([along, along, up]), 1e-7
    )
    hat = np.diag(tilt[levelled] @ np.linalg.inv(upright) @ tilt[levelled].T)
    assert result["loo_height"] == pytest.approx(
        np.sqrt(np.mean(((expected - rows[:, 3:])[levelled, 2] / (1 - hat)) ** 2))
    )
    assert result["assessment"] == "good" and not any(row["extrapolated"] for row in result["applied"][4:])


def test_expected_errors_are_those_of_the_two_models():
    rows, plane = survey()
    applied = calibrate(rows, apply=text_of(rows[:3, :3], "id,lat,lon,h"))["applied"]
    pairs = as_text("id,src_east,src_north,dst_east,dst_north", plane, rows[:, 3:5])
    flat = run("transform", common=pairs, apply=as_text("id,east,north", plane[:3]))["applied"]
    close(numbers(applied, "error_east", "error_north"), numbers(flat, "error_east", "error_north"), 1e-6)
    pairs, points = as_text("id,east,north,h,H", rows[:, [3, 4, 2, 5]]), as_text("id,east,north,h", rows[:3, [3, 4, 2]])
    close(
        numbers(applied, "error_up"),
        numbers(run("transform", model="height1d", common=pairs, apply=points)["applied"], "error"),
        1e-6,
    )


@pytest.mark.parametrize("more", [{}, {"distribute": True}, {"base": GRID}])
def test_the_inverse_undoes_it(more):
    rows, points = survey(on_geoid="base" in more)[0], survey(5, seed=2)[0][:, :3]
    there = numbers(
        calibrate(rows, apply=text_of(points, "id,lat,lon,h"), **more)["applied"], "east", "north", "height"
    )
    back = calibrate(rows, apply=text_of(there, "id,east,north,H"), inverse=True, **more)["applied"]
    close(numbers(back, "lat", "lon", "height") * [1e5, 1e5, 1], points * [1e5, 1e5, 1], 1e-5)


def test_a_geoid_takes_up_what_a_plane_cannot():
    rows = survey(noise=0, on_geoid=True)[0]
    assert calibrate(rows)["m0_height"] > 0.02
    result = calibrate(rows, base=GRID, apply="id,lat,lon,h\nIN,40,33,980\nOUT,40.11,33,980")
    assert result["m0_height"] < 1e-5 and check(result, "grid")["points"] == ["OUT"]
    close(numbers(result["applied"], "height"), [980 - 840 - 36.9, np.nan], 1e-4)


@pytest.mark.parametrize(("column", "name", "part"), [(3, "outliers", "plan"), (5, "height_outliers", "height")])
def test_a_blunder_is_named_and_costs_only_its_own_part(column, name, part):
    rows = survey()[0]
    rows[4, column] += 0.15
    result = calibrate(rows)
    assert objections(result)[name] == "failed" and flagged(result["points"]) == ["P5"]
    assert check(result, name)["flags"] == [f"--exclude P5:{part}"]
    for options in ({"exclude": [f"P5:{part}"]}, {"remove_outliers": True}, {"estimator": "robust"}):
        mended = calibrate(rows, **options)
        assert mended["assessment"] == "good" and "P5" in mended["verdict"]
        assert [mended[key][4]["used"] for key in ("plan", "height")] == [part != "plan", part != "height"]
    assert calibrate(rows, exclude=["P5"])["dof"] == 14 + 6


def test_few_height_points():
    rows = survey()[0]
    rows[3:, 5] = np.nan
    result = calibrate(rows)
    assert result["assessment"] == "doubt" and "tilt_east=0" in check(result, "height_outliers")["flags"][0]
    assert calibrate(rows, hold={"tilt_east": "0", "tilt_north": "0"})["dof"] == 16 + 2
    rows[1:, 5] = np.nan
    result = calibrate(rows, apply=text_of(rows[:, :3], "id,lat,lon,h"))
    close(numbers(result["applied"], "height"), rows[:, 2] + rows[0, 5] - rows[0, 2], 1e-6)
    assert result["assessment"] == "doubt"
    rows[0, 5] = np.nan
    assert calibrate(rows, apply="id,lat,lon,h\nA,40,33,950")["applied"][0]["height"] is None


def test_a_height_beyond_the_height_points_is_extrapolated():
    rows, plane = survey(20)
    rows[np.argsort(np.linalg.norm(plane - 1000, axis=1))[5:], 5] = np.nan
    far = rows[[np.argmin(plane.sum(axis=1))], :3]
    assert objections(calibrate(rows, apply=text_of(far, "id,lat,lon,h")))["area"] == "doubt"
    assert "area" not in objections(calibrate(rows, apply=text_of(far[:, :2], "id,lat,lon")))


@pytest.mark.parametrize(
    ("header", "order"),
    [
        ("Nokta,Enlem,Boylam,Elipsoit Yüksekliği,Y,X,Kot", range(6)),
        ("id,east,north,H,lat,lon,h", [3, 4, 5, 0, 1, 2]),
        ("Point,Northing,Easting,Elevation,Latitude,Longitude,Ellipsoid height", [4, 3, 5, 0, 1, 2]),
        ("id,lon,lat,east,north,h,H", [1, 0, 3, 4, 2, 5]),
        ("id,lat,lon,east,north,H,h", [0, 1, 3, 4, 5, 2]),
        ("id,lat,lon,h,H,east,north", [0, 1, 2, 5, 3, 4]),
        ("id,H,east,north,h,lon,lat", [5, 3, 4, 2, 1, 0]),
        ("", range(6)),
    ],
)
def test_ways_to_write_the_table(header, order):
    rows = survey()[0]
    result = run("transform", model="site", common=text_of(rows[:, list(order)], header))
    close([result["shift"], result["m0"]], [calibrate(rows)[key] for key in ("shift", "m0")], 1e-9)
    assert not asked(result)


def test_letter_case_against_the_place_of_the_heights_is_a_question():
    rows = survey()[0]
    result = run("transform", model="site", common=text_of(rows, "ID,LAT,LON,H,EAST,NORTH,h"))
    assert list(asked(result)) == ["src_height"] and result["shift"] == pytest.approx(calibrate(rows)["shift"])


def test_two_lists_and_other_forms_of_gnss():
    rows = survey()[0]
    rows[0, 3:5] = rows[1, 5] = np.nan
    expected, site = numbers(calibrate(rows)["points"], "v_east", "v_up"), text_of(rows[:, 3:], "id,east,north,H")
    space = convert(np.column_stack([np.radians(rows[:, :2]), rows[:, 2]]), "TUREF", "TUREF/geocentric")
    for gnss, system in ((text_of(rows[:, :3], "id,lat,lon,h"), ""), (text_of(space, "id,x,y,z"), "TUREF/geocentric")):
        result = run("transform", model="site", common=gnss, target=site, source_system=system)
        close(numbers(result["points"], "v_east", "v_up"), expected, 1e-6)


def test_a_named_grid_lends_its_projection():
    rows = survey(noise=0)[0]
    rows[:, 3:5] = convert(np.radians(rows[:, :3]), "TUREF", "TUREF/TM30 fe=250000")[:, :2] + 100
    assert calibrate(rows)["m0"] > 1e-3 > 1e-6 > calibrate(rows, target_system="TUREF/TM30 fe=250000")["m0"]


def test_sigmas_weight_their_own_part():
    rows = survey()[0]
    result = run("transform", model="site", common=as_text(f"{HEADER},sigma_up", rows, np.full(10, 0.001)))
    assert result["m0_height"] == pytest.approx(1000 * calibrate(rows)["m0_height"])
    assert result["m0"] == calibrate(rows)["m0"] and objections(result) == {"height_global": "failed"}


def test_mistakes():
    rows = survey()[0]
    with refused("mirror"):
        calibrate(rows[:, [0, 1, 2, 4, 3, 5]])
    assert calibrate(rows[:, [0, 1, 2, 4, 3, 5]], exchange_axes=True)["m0"] == pytest.approx(calibrate(rows)["m0"])
    exchanged = np.column_stack([rows[:, :2], rows[:, 5], rows[:, 3:5], rows[:, 5] + 36.9])
    assert objections(calibrate(exchanged))["geoid_model"] == "failed"
    with refused("Latitude and longitude are swapped"):
        calibrate(rows[:, [1, 0, 2, 3, 4, 5]])
    assert objections(calibrate(rows / [1, 1, 1, 0.3048, 0.3048, 0.3048]))["site_scale"] == "failed"
    assert objections(calibrate(rows * [1, 1, 1, 1.003, 1.003, 1])) == {"site_scale": "doubt"}
    back = calibrate(rows[:, [0, 1, 2, 4, 3, 5]], exchange_axes=True, inverse=True, apply="A 8000.0 5000.0")
    assert asked(back) == {"exchanged": "control"} and back["applied"][0]["lat"] == pytest.approx(40, abs=1e-6)
    rows[2, 4] = np.nan
    with refused("Line 4 (P3)"):
        calibrate(rows)
    rows[1:, 3:5] = np.nan
    with refused("In the plan", "Too few"):
        calibrate(rows)
    with refused("fitted to control points"):
        run("transform", model="site", mode="known", apply="A 40.0 33.0")


def test_a_saved_calibration_holds_its_geoid():
    fit = job("transform", model="site", common=text_of(survey(on_geoid=True)[0]), base=GRID, apply="A 40.0 33.0 980.0")
    saved = read_project(compute(Stored("", "transform", "", fit.state), fit, {}).saved_fit())
    inputs = saved.jobs[0].state["inputs"]
    assert inputs["base"]["text"] == fit.text("base") and not inputs["apply"]["text"] and not fit_warnings(saved)
    inputs["base"] = {"text": ""}
    assert fit_warnings(saved)
