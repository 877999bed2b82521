"""Networks on the ellipsoid, and what the report says of their reductions."""

from dataclasses import replace

import numpy as np
import pytest

import geocore
from geocore.coordinates.egm96 import global_geoid
from geocore.report.cells import as_json
from tests.network.simulated import RADIUS, Ellipsoidal, Plane, as_list, as_points, combined
from tests.support import asked, check, close, job, numbers, objections, refused, run

SYSTEM, ELLIPSOIDAL = "TUREF/TM33", "id,east,north,h (ellipsoidal)"


def adjusted(survey, *fixed, header=ELLIPSOIDAL, system=SYSTEM, **options):
    points = as_points(survey.given(*fixed, width=header.count(",")), header)
    return run("network", observations=as_list(survey.observations), points=points, system=system, **options)


def errors(survey, result, *keys):
    return numbers(result["points"], *keys) - [survey.points[row["id"]][: len(keys)] for row in result["points"]]


@pytest.mark.parametrize(("system", "east"), [(SYSTEM, 620e3), ("WGS84/UTM36N", 240e3), ("ED50/TM33", 500e3)])
def test_exact_observations_give_the_true_grid_coordinates(system, east):
    survey = combined(1, system, east, noise=0)
    result = survey.adjust("K1", width=3, system=system)
    close(survey.errors(result, 3), 0, 2e-6)
    close(result.residuals, 0, 2e-6)


def test_a_combined_survey_of_ten_kilometres_is_within_its_sigmas():
    shares = []
    for seed in range(12):
        survey = combined(seed)
        result = survey.adjust("K1", "K2", width=3, system=SYSTEM)
        new = result.sigmas[:, 0] > 0
        shares.append(survey.errors(result, 3)[new] / result.sigmas[new])
    assert np.abs(shares).max() < 4
    close(np.sqrt(np.mean(np.square(shares), axis=(0, 1))), 1, 0.25)


def test_the_same_through_the_tool_and_through_its_export():
    survey = combined(0)
    points = as_points(survey.given("K1", "K2", width=3), ELLIPSOIDAL)
    report = job("network", observations=as_list(survey.observations), points=points, system=SYSTEM).run()
    result, flat = as_json(report)["tables"], run("network", observations=report.exports["gkf"].write().decode())
    assert report.assessment == "good"
    sigmas = numbers(result["points"], "sigma_east", "sigma_north", "sigma_up")
    assert (np.abs(errors(survey, result, "east", "north", "height")) <= 3 * sigmas).all()
    by_name = {row["id"]: row for row in flat["points"]}
    close(
        numbers([by_name[row["id"]] for row in result["points"]], "east", "north", "height"),
        numbers(result["points"], "east", "north", "height"),
        1e-4,
    )


def test_the_listed_reductions_are_those_of_the_textbooks():
    survey = combined(0, noise=0)
    result, radius = adjusted(survey, "K1", "K2"), 6_374_400  # the mean radius of curvature at 40°
    assert [row["reduction"] for row in result["reductions"]] == ["curvature", "height", "scale", "chord"]
    for row in result["reduced"]:
        (y1, x1, h1), (y2, x2, h2) = (survey.points[row[end]] - [500e3, 0, 0] for end in ("from", "to"))
        length = np.hypot(y2 - y1, x2 - x1)
        if row["kind"] == "direction":
            close(np.radians(row["chord"]), -(x2 - x1) * (2 * y1 + y2) / (6 * radius**2), 6e-7)  # and the target's skew
        elif row["kind"] == "zenith":
            close(np.radians(row["curvature"]), -0.87 * length / (2 * RADIUS), 2e-7)  # the grid is 180 ppm too long
        elif row["kind"] == "distance":
            close(row["scale"], length * (y1**2 + y1 * y2 + y2**2) / (6 * radius**2), 2e-4)
            close(row["height"], -length * (h1 + h2) / 2 / radius, 2e-3)
            close(row["on_chart"], length, 1e-6)
    largest = max(abs(row["scale"]) for row in result["reduced"] if row["kind"] in ("slope", "distance"))
    assert result["reductions"][2]["largest"] == largest


def plane_survey():
    points = {
        name: (610e3 + x, 4.42e6 + y, 1200)
        for name, x, y in (("A", 0, 0), ("B", 3000, 200), ("C", 1400, 2100), ("D", 1500, -1700))
    }
    survey = Ellipsoidal(points, SYSTEM, noise=0)
    for name in points:
        survey.directions(name, [other for other in points if other != name], distances=True)
    return survey


def test_a_plane_network_is_reduced_by_the_height_that_is_known():
    survey = plane_survey()
    close(errors(survey, adjusted(survey, "A", "B"), "east", "north"), 0, 1e-6)
    without = adjusted(survey, "A", "B", header="id,east,north")
    assert "sea level" in without["warnings"] and "+188 ppm" in check(without, "control_points")["text"]
    level = 1200 - float(global_geoid(geocore.convert([survey.points["A"]], SYSTEM, "TUREF/geodetic"))[0])
    given = adjusted(survey, "A", "B", header="id,east,north", mean_height=str(level))
    close(errors(survey, given, "east", "north"), 0, 5e-4)
    points = as_points(
        {name: [*survey.points[name][:2].tolist(), level] for name in "AB"}, "id,east,north,H (orthometric)"
    )
    levelled = run("network", observations=as_list(survey.observations), points=points, system=SYSTEM)
    close(errors(survey, levelled, "east", "north"), 0, 5e-4)


def test_grid_coordinates_without_a_system_are_asked_about():
    assert asked(adjusted(plane_survey(), "A", "B", system="")) == {"grid": "local"}
    assert not asked(adjusted(plane_survey(), "A", "B", system="", earth="flat"))


def test_a_local_network_allows_for_curvature_and_refraction():
    """Over 1 km they come to (1 − k)·d²/2R = 68 mm."""
    survey = Plane({"A": (0, 0, 500), "B": (0, 300, 500), "P": (1000, 0, 500)}, noise=0).sights("A", "BP")
    given = {"observations": as_list(survey.observations), "points": "id,east,north,height\nA,0,0,500\nB,0,300,"}
    heights = [
        run("network", **given, **options)["points"][2]["height"]
        for options in ({}, {"refraction": "0"}, {"earth": "flat"})
    ]
    close(heights, 500 + np.array([0.87, 1, 0]) * 1e6 / (2 * RADIUS), 1e-4)


def test_in_plan_only_slope_distances_are_made_horizontal():
    survey = combined(2, noise=0, size=3000)
    survey.observations = [one for one in survey.observations if one.kind != "vector"]
    result = adjusted(survey, "K1", "K2", "G1", "G2", plan_only=True)
    assert {row["kind"] for row in result["observations"]} == {"direction", "distance", "angle", "azimuth"}
    close(errors(survey, result, "east", "north"), 0, 3e-4)


def test_geocentric_control_gives_the_same_points_in_both_forms():
    survey = combined(0)
    points = as_points({name: survey.geocentric[name].tolist() for name in ("K1", "K2")}, "id,X,Y,Z")
    survey.observations = [one for one in survey.observations if one.kind != "azimuth"]
    on_grid, result = (
        adjusted(survey, "K1", "K2"),
        run("network", observations=as_list(survey.observations), points=points),
    )
    found = numbers(result["points"], "x", "y", "z")
    close(
        geocore.convert(found, "TUREF/geocentric", SYSTEM), numbers(on_grid["points"], "east", "north", "height"), 1e-6
    )
    close(
        np.degrees(geocore.convert(found, "TUREF/geocentric", "TUREF/geodetic")[:, :2]),
        numbers(result["points"], "lat", "lon"),
        1e-10,
    )
    close(numbers(result["points"], "major", "sigma_up"), numbers(on_grid["points"], "major", "sigma_up"), 1e-6)
    traces = [
        np.square(numbers(result["points"], *(f"sigma_{axis}" for axis in axes))).sum(axis=1)
        for axes in ("xyz", ("east", "north", "up"))
    ]
    close(*traces, 1e-12)
    assert "UTM36N" in result["route"]
    given = np.array([one.value for one in survey.observations if one.kind == "vector"])
    places = dict(zip((row["id"] for row in result["points"]), found, strict=True))
    close(numbers(result["vectors"], "dx", "dy", "dz"), given, 1e-9)
    close(
        numbers(result["vectors"], "v_x", "v_y", "v_z") + given,
        [places[row["to"]] - places[row["from"]] for row in result["vectors"]],
        1e-7,
    )


def test_a_sloping_geoid_is_found_and_allowed_for():
    survey, slope = combined(3, noise=0), np.array([60e-6, -35e-6])
    for at, one in enumerate(survey.observations):
        line = (survey.points[one.end] - survey.points[one.start])[:2]
        change = {"dh": -slope @ line, "zenith": slope @ line / np.hypot(*line)}.get(one.kind, 0)
        survey.observations[at] = replace(one, value=one.value + change)
    found = check(result := adjusted(survey, "K1", "K2"), "geoid")
    east, north = found["flags"][0].split()[1::2]
    assert result["verdict"] == found["text"]
    close([float(east), float(north)], 1e6 * slope, 0.5)
    assert objections(adjusted(survey, "K1", "K2", geoid_east=east, geoid_north=north)) == {}


def test_vectors_with_orthometric_control_are_in_doubt():
    assert objections(adjusted(combined(0), "K1", header="id,east,north,H (orthometric)"))["geoid"] == "doubt"


def test_vectors_need_a_place_on_the_earth():
    with refused("need a place on the Earth"):
        adjusted(combined(0), "K1", system="")
    with refused("flat earth"):
        adjusted(combined(0), "K1", earth="flat")
