"""The network tool: its figures against a dense solution, its datums, its checks and what it hands on."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import geocore
from geocore.formats.questions import UnansweredError
from geocore.report.export import handover_text
from geocore.report.view import chart_view, place_of
from tests import quantiles
from tests.network.dense import Dense, ellipse
from tests.network.simulated import ANGLE, CC, GON, Plane, as_list, as_points, combined, free_stations, grid, traverse
from tests.support import asked, check, close, example, job, numbers, objections, refused, run

CORNERS = "0_0", "3_3", "0_3"


def inputs(survey, *fixed, moved=None):
    points = survey.given(*fixed)
    for name, shift in (moved or {}).items():
        points[name] = np.add(points[name], shift).tolist()
    return {"observations": as_list(survey.observations), "points": as_points(points) if fixed else ""}


def adjusted(survey, *fixed, moved=None, **options):
    return run("network", **inputs(survey, *fixed, moved=moved), **options)


def key_of(one):
    return f"{one.kind}:{one.backsight + '>' if one.backsight else ''}{one.start}>{one.end}"


def test_every_figure_of_the_observations():
    survey = grid(1, 3)
    result, dense = (
        adjusted(survey, "0_0", "2_2", test="baarda", per_test=True, alpha="0.001"),
        Dense(survey, ["0_0", "2_2"]),
    )
    rows, is_angle = result["observations"], np.array([one.kind == "direction" for one in survey.observations])
    sigmas, values = np.sqrt(np.diag(dense.covariance)), np.array([one.value for one in survey.observations])

    def found(key):
        return numbers(rows, key) * np.where(is_angle, np.pi / 180, 1)

    blunders = -dense.weights @ dense.residuals / dense.bias_weights
    detectable = 4.1321 / np.sqrt(dense.bias_weights)  # Baarda's √λ for α = 0.1 % and a power of 80 %
    spread = dense.m0 * np.sqrt(np.diag(dense.covariance - dense.qvv))
    expected = {"value": values, "sigma": sigmas, "residual": dense.residuals, "adjusted": values + dense.residuals}
    for key, own in (expected | {"sigma_adjusted": spread, "mdb": detectable, "blunder": blunders}).items():
        close((found(key) - own) / sigmas, 0, 1e-3)
    close(numbers(rows, "statistic"), np.abs(blunders) * np.sqrt(dense.bias_weights), 1e-4)
    close([result["global_test"], result["critical"]], [dense.omega, 3.2905], 1e-3)
    # What an undetected blunder does to the line itself, with the orientation left aside.
    shifts = dense.qxx @ dense.design.T @ dense.weights * detectable
    count = 2 * len(dense.free)
    lengths = np.array([np.hypot(*survey.line(one.start, one.end)[:2]) for one in survey.observations])
    whole = np.einsum("ij,ji->i", dense.design, shifts) - np.where(
        is_angle,
        detectable / [sum(other.set == one.set for other in survey.observations) for one in survey.observations],
        0,
    )
    close(numbers(rows, "external"), np.abs(whole) * np.where(is_angle, lengths, 1), 2e-6)
    close(np.radians(numbers(result["orientations"], "sigma")), dense.m0 * np.sqrt(np.diag(dense.qxx)[count:]), 1e-9)
    close(
        np.radians(numbers(result["orientations"], "orientation")),
        (np.array(list(dense.zeros.values())) + dense.parameters[count:]) % (2 * np.pi),
        1e-8,
    )


@pytest.mark.parametrize("method", ["tau", "t"])
def test_the_studentised_tests(method):
    survey = grid(1, 3)
    result, dense = adjusted(survey, "0_0", "2_2", test=method), Dense(survey, ["0_0", "2_2"])
    squares = (dense.weights @ dense.residuals) ** 2 / dense.bias_weights
    variance = dense.m0**2 if method == "tau" else (dense.omega - squares) / (dense.dof - 1)
    close(numbers(result["observations"], "statistic"), np.sqrt(squares / variance), 1e-4)


@pytest.mark.parametrize("datum", ["fixed", "free"])
def test_relative_ellipses(datum):
    survey, fixed = grid(2, 3), ("0_0", "2_2")
    result = adjusted(survey, *fixed, datum=datum)
    dense = Dense(survey, fixed) if datum == "fixed" else Dense(survey, (), chosen=fixed)
    assert len(result["relative"]) == 20
    for row in result["relative"]:
        major, minor, azimuth = ellipse(dense.covariance_of(row["to"], row["from"]))
        close([row["major"], row["minor"], row["relative"] * row["length"]], [major, minor, major], 1e-7)
        close(row["azimuth"], azimuth, 0.01)
        close(row["length"], np.hypot(*survey.line(row["from"], row["to"])[:2]), 0.02)


def test_the_control_is_tested_against_the_free_network():
    survey = grid(3)
    result = adjusted(survey, *CORNERS, "3_0", moved={"0_3": (0.03, -0.02)})
    survey.points["0_3"][:2] += (0.03, -0.02)
    held, free, released = (
        Dense(survey, fixed, chosen=None if fixed else CORNERS)
        for fixed in ((*CORNERS, "3_0"), (), ("0_0", "3_3", "3_0"))
    )
    row = next(row for row in result["control"] if row["outlier"])
    assert (row["id"], result["free_dof"], check(result, "control_points")["flags"]) == (
        "0_3",
        free.dof,
        ["--release 0_3:plan"],
    )
    close([result["free_m0"], row["statistic"]], [free.m0, np.sqrt((held.omega - released.omega) / 2) / free.m0], 1e-3)
    close(
        numbers([row], "misfit_east", "misfit_north")[0],
        (survey.points["0_3"] - released.moved(released.parameters)["0_3"])[:2],
        1e-5,
    )
    close(row["critical"], np.sqrt(quantiles.f_above(1 - 0.95 ** (1 / 4), 2, free.dof)), 1e-6)
    assert check(result, "outliers")["state"] == "passed" and result["verdict"].startswith("A known point does not fit")


@pytest.mark.parametrize("datum", ["auto", "free"])
def test_releasing_the_point_mends_it(datum):
    given = {"moved": {"0_3": (0.3, 0)}, "datum": datum}
    assert objections(adjusted(grid(0), *CORNERS, **given))["control_points"] == (
        "failed" if datum == "auto" else "doubt"
    )
    if datum == "auto":
        result = adjusted(grid(0), *CORNERS, release=["0_3:plan"], **given)
        assert result["assessment"] == "good" and "without the position of 0_3" in result["verdict"]
        close(result["control"][1]["misfit_east"], 0.3, 0.015)


def test_two_known_points_cannot_tell_which_is_wrong():
    found = check(adjusted(grid(0), "0_0", "3_3", moved={"3_3": (0.1, 0.1)}), "control_points")
    assert (sorted(found["points"]), found["flags"]) == (["0_0", "3_3"], [])


def test_a_scale_error_is_called_one_and_costs_no_observation():
    survey = grid(0)
    survey.observations = [
        replace(one, value=one.value * 1.0002) if one.kind == "distance" else one for one in survey.observations
    ]
    result = adjusted(survey, *CORNERS, "3_0", remove_outliers=True)
    assert not result["removals"] and "as a whole" in result["verdict"]
    assert 195 < int(result["verdict"].split(" ppm")[0].split()[-1]) < 205


def test_plan_and_height_are_fixed_and_weighted_separately():
    survey = Plane({"A": (0, 0, 10), "B": (300, 20, 25), "C": (140, 260, 40), "P": (160, 90, 5)}, 1)
    for name in "ABCP":
        survey.sights(name, [other for other in "ABCP" if other != name])
    text = as_list(survey.observations)
    for points in (
        "id,east,north,height\nA,0,0,\nB,300,20,\nC,,,40",
        "id,E,N,H,fixed\nA,0,0,11,xy\nB,300,20,26,plan\nC,141,261,40,z\nP,160,91,5,no",
    ):
        rows = run("network", observations=text, points=points)["points"]
        assert (numbers(rows, "sigma_east", "sigma_up") == 0).tolist() == [
            [True, False],
            [True, False],
            [False, True],
            [False, False],
        ]
        assert [row["control"] for row in rows] == ["plan", "plan", "height", ""]
    points = "id,east,north,height,sigma_east (mm),sigma_north (mm),sigma_up (mm)\nA,0,0,10,0,0,5\nB,300,20,25,10,20,30"
    result = run("network", observations=text, points=points, datum="weighted")
    survey.observations.append(
        replace(
            survey.observations[0],
            kind="coordinate",
            start="B",
            end="B",
            value=survey.points["B"],
            sigma=np.array([0.01, 0.02, 0.03]),
        )
    )
    assert [(row["from"], row["axis"], row["sigma"]) for row in result["observations"][-4:]] == [
        ("A", "up", 0.005),
        ("B", "east", 0.01),
        ("B", "north", 0.02),
        ("B", "up", 0.03),
    ]
    assert (result["datum"], result["dof"], result["points"][0]["sigma_east"]) == ("weighted", 36 + 4 - 10 - 4, 0)
    assert objections(run("network", observations=text, points="id,east,north\nA,0,0\nB,300,20"))["datum"] == "doubt"


@pytest.mark.parametrize("size", [0.5, 3, 100, 200])
@pytest.mark.parametrize("sets", [False, True])
def test_a_wrong_angle_of_a_traverse_is_named_and_can_be_left_out(size, sets):
    survey = traverse(2, 7, sets).spoil(6 if sets else 3, size * GON)
    try:
        flags = check(result := adjusted(survey, *"ABCD"), "outliers")["flags"]
        text, key = result["verdict"], flags[0].split()[1].strip("'")
    except UnansweredError as error:
        text, (key,) = str(error), error.question.remedies[0].options["exclude"]
    assert key in (("direction:3>2", "direction:3>4") if sets else ("angle:2>3>4",))
    close(float(text.split(" gon")[0].split()[-1]), size, 0.01)
    for mended in (adjusted(survey, *"ABCD", exclude=[key]), adjusted(survey, *"ABCD", remove_outliers=True)):
        assert mended["assessment"] != "bad" and "without the" in mended["verdict"]
        close(
            numbers(mended["points"], "east", "north"), [survey.points[row["id"]][:2] for row in mended["points"]], 0.03
        )


def test_what_cannot_be_told_apart_is_named_together_and_not_offered():
    """In a straight traverse any side could hold the blunder."""
    names = "AB123CD"
    survey = Plane({name: (0, 200 * at) for at, name in enumerate(names)})
    for three in zip(names, names[1:], names[2:], strict=False):
        survey.angle(*three)
    for two in pairwise(names[1:-1]):
        survey.distance(*two)
    found = check(adjusted(survey.spoil(6, 0.3), *"ABCD"), "outliers")
    assert {"distance:B>1", "distance:1>2", "distance:2>3", "distance:3>C"} <= set(found["points"]) and not found[
        "flags"
    ]
    assert objections(adjusted(survey, *"ABCD", remove_outliers=True))["removal"] == "doubt"


@pytest.mark.parametrize("shift", [0.3, 50, 9000])
def test_a_wrong_known_point_is_named_however_wrong(shift):
    try:
        text = adjusted(free_stations(5), "L0", "R0", "L9", "R9", "L4", moved={"L4": (shift, 0)})["verdict"]
    except UnansweredError as error:
        text = str(error)
    assert "does not fit the network: the position of L4" in text


def test_a_wrong_backsight_is_named_with_its_angle():
    assert check(adjusted(traverse(1), *"ABCD", moved={"D": (30, -40)}), "outliers")["points"] == ["angle:6>C>D", "D"]


@pytest.mark.parametrize("sizes", [(12, 12, 12, 12, 12, 12), (12, 400, 5000, 15), (3000,) * 7])
def test_several_blunders_are_found_together(sizes):
    survey = grid(5, 5)
    wrong = np.linspace(7, len(survey.observations) - 9, len(sizes)).astype(int)
    for index, size in zip(wrong, sizes, strict=True):
        survey.spoil(index, size * survey.observations[index].sigma)
    keys, fixed = {key_of(survey.observations[index]) for index in wrong}, ("0_0", "4_4", "0_4")
    assert set(check(adjusted(survey, *fixed), "robust")["points"]) == keys
    result = adjusted(survey, *fixed, remove_outliers=True)
    assert {row["id"] for row in result["removals"]} == keys and result["assessment"] == "good"
    assert {
        key_of(one) for one, row in zip(survey.observations, result["observations"], strict=True) if row["outlier"]
    } == keys


def test_angles_in_the_wrong_unit_are_never_a_result():
    survey = grid(0, 3)
    survey.observations = [
        replace(one, value=one.value * 0.9) if one.kind == "direction" else one for one in survey.observations
    ]
    try:
        text = adjusted(survey, "0_0", "2_2", remove_outliers=True)["verdict"]
    except ValueError as error:
        text = str(error)
    assert "the unit of the angles" in text


def test_a_wrong_antenna_height_is_found_and_the_loops_show_it():
    survey = combined(0)
    survey.observations = [one for one in survey.observations if one.kind == "vector"]
    survey.vector("K1", "K2").vector("G1", "K2").spoil(0, 0.15 * survey.frames["G1"][2])
    given = {
        "observations": as_list(survey.observations),
        "points": as_points({"K1": survey.geocentric["K1"].tolist()}, "id,X,Y,Z"),
    }
    result = run("network", **given)
    assert check(result, "outliers")["points"] == ["vector:K1>G1"] and objections(result)["loops"] == "doubt"
    assert [row["axis"] for row in result["observations"] if row["outlier"]] == ["up"]
    vectors = {}
    for one in survey.observations[::-1]:
        vectors |= {(one.start, one.end): (one.value, one.sigma), (one.end, one.start): (-one.value, one.sigma)}
    assert (len(result["loops"]), len(result["repeats"])) == (3, 2)
    for row in result["loops"]:
        route = row["route"].split("→")
        gap, covariance = (sum(vectors[line][part] for line in pairwise(route)) for part in (0, 1))
        close([row["de"], row["dn"], row["du"]], survey.frames[route[0]] @ gap, 1e-6)
        close(row["statistic"], np.sqrt(gap @ np.linalg.solve(covariance, gap)), 1e-4)
        close(row["relative"] * row["length"], np.linalg.norm(gap), 1e-6)
    again = survey.observations[5].value - vectors["G2", "K1"][0]
    close(numbers(result["repeats"], "de", "dn", "du")[0], survey.frames["G2"] @ again, 1e-6)
    assert [row["used"] for row in run("network", **given, remove_outliers=True)["observations"][:4]] == [False] * 3 + [
        True
    ]


def test_variance_components_find_the_true_sigmas():
    survey = grid(0, 5)
    survey.observations = [
        replace(one, sigma=one.sigma * (0.5 if one.kind == "direction" else 2)) for one in survey.observations
    ]
    before, after = (adjusted(survey, "0_0", "4_4", variance_components=flag) for flag in (False, True))
    assert check(before, "variances")["flags"] == ["--variance-components"] and after["assessment"] == "good"
    factors = numbers(after["variances"], "factor")
    assert factors == pytest.approx([2, 0.5], rel=0.2)
    survey.observations = [
        replace(one, sigma=one.sigma * factors[int(one.kind == "distance")]) for one in survey.observations
    ]
    dense, is_distance = (
        Dense(survey, ["0_0", "4_4"]),
        np.array([one.kind == "distance" for one in survey.observations]),
    )
    shares = dense.residuals * (dense.weights @ dense.residuals)
    for row, own in zip(after["variances"], (~is_distance, is_distance), strict=True):
        close([shares[own].sum(), dense.redundancy[own].sum()], row["dof"], 0.05)


def test_a_blunder_cannot_hide_in_a_variance_factor():
    assert adjusted(traverse(0).spoil(3, 0.05 * GON), *"ABCD", variance_components=True)["assessment"] == "bad"


def test_sigmas_come_from_the_instrument():
    text = "at,backsight,to,angle (gon),distance\nA,B,P,100,200\n\nfrom,to,dh,length (km)\nA,P,1,4\n"
    text += "\nfrom,to,direction (gon),zenith,slope,hi,ht\nB,A,0,100,100,0,0\nB,P,329.5167,99.7153,223.609,0,0\n"
    options = {
        "sigma_direction": "10 cc",
        "sigma_zenith": "2",
        "sigma_distance": "3",
        "ppm": "5",
        "centring": "2",
        "sigma_levelling": "1.5",
    }
    rows = run("network", observations=text, points="id,E,N,H\nA,0,0,0\nB,0,100,0", earth="flat", **options)[
        "observations"
    ]
    sigmas, both = numbers(rows, "sigma"), 0.002 * np.sqrt(2)
    angle = np.sqrt(2 * ANGLE**2 + (both / 200) ** 2 + (both / 100) ** 2)
    close(
        np.radians(sigmas[[0, 3, 4]]),
        [angle, np.hypot(10 * CC, both / 100), np.hypot(2 * np.pi / 648e3, both / 100)],
        1e-8,
    )
    close(sigmas[[1, 2, 5]], [np.hypot(0.004, both), 0.003, np.hypot(0.0035, both)], 1e-7)
    text, points = "from,to,dX,dY,dZ\nA,P,0,3000,4000\n", "A 4121948.5 2652187.9 4069023.7"
    rows = run("network", observations=text, points=points, antenna="3")["observations"]
    close(numbers(rows, "sigma"), np.sqrt(np.array([10, 10, 20]) ** 2 + 18) / 1000, 5e-6)  # the length is that on UTM


def test_sigmas_are_scaled_by_m0_unless_that_is_switched_off():
    scaled, plain = (adjusted(grid(0), *CORNERS, sigmas=how) for how in ("auto", "apriori"))
    close(numbers(scaled["points"], "major"), scaled["m0"] * numbers(plain["points"], "major"), 1e-12)


def test_what_nothing_checks_is_in_doubt_and_a_lone_direction_is_listed():
    survey = Plane(grid(0).points | {"S": (100, -90)})
    survey.observations = grid(0).observations
    report = job(
        "network", **inputs(survey.angle("1_0", "0_0", "S").distance("0_0", "S").directions("1_1", ["2_2"]), *CORNERS)
    ).run()
    assert [one.points for one in report.checks if one.objects] == [["angle:1_0>0_0>S", "distance:0_0>S"]]
    assert "Alone in their sets" in report.left_out[0].text()


def test_a_refusal_offers_to_go_on_without_the_point():
    survey = Plane(grid(0).points | {"S": (100, -90)})
    survey.observations = grid(0).observations
    with pytest.raises(UnansweredError, match=": S\\. ") as caught:
        adjusted(survey.distance("0_0", "S"), *CORNERS)
    result = adjusted(survey, *CORNERS, **caught.value.question.remedies[0].options)
    assert result["verdict"].endswith("without S; no outlier.") and len(result["points"]) == 16
    with refused("No observation reaches", "X1"):
        run("network", observations=as_list(grid(0).observations), points="X1 0 0")


def test_planning_ignores_measured_values_and_judges_the_precision():
    survey = grid(0).spoil(3, 1)
    near = as_points(survey.given(*survey.points))
    result = adjusted(survey, *CORNERS, approximate=near, planning=True, tolerance="2")
    assert objections(result) == {"precision": "doubt"} and result["m0"] is None
    close(
        numbers(result["points"], "major"),
        numbers(adjusted(grid(0), *CORNERS, sigmas="apriori")["points"], "major"),
        1e-6,
    )
    with refused("needs coordinates for every point"):
        adjusted(survey, *CORNERS, planning=True)


def test_the_map_has_true_ellipses_and_finds_the_worst_row_of_a_line():
    report = job("network", **inputs(grid(0).spoil(14, 0.05), *CORNERS)).run()
    traces = {one["name"]: one for one in chart_view(report.charts[0], "en")["figure"]["data"]}
    wrong, table = grid(0).observations[14], report.table("observations")
    mark = f"{wrong.start}→{wrong.end} Hz"
    assert mark in traces["Observation"]["customdata"] and place_of(table, range(len(table)), mark) == 14
    gain = (traces[""]["x"][1] - traces[""]["x"][0]) / float(traces[""]["text"][1].split()[0]) * 1000
    points = report.table("points")
    first = int(np.flatnonzero(points.find("major").values > 0)[0])
    east, north, major, minor, azimuth = (
        points.find(key).values[first] for key in ("east", "north", "major", "minor", "azimuth")
    )
    drawn = (np.array([traces["error ellipse"][axis][:24] for axis in "xy"]).T - [east, north]) / gain
    close(
        drawn[[0, 6]],
        [major * np.array([np.sin(azimuth), np.cos(azimuth)]), minor * np.array([np.cos(azimuth), -np.sin(azimuth)])],
        1e-5,
    )


def test_results_go_on_to_transformation_geoid_and_epochs():
    report = job(
        "network",
        observations=example("invented_network"),
        points=example("invented_network_points"),
        system="TUREF/TM33",
    ).run()
    sent = {(one.tool, one.input): (handover_text(report, one), one.options) for one in report.handovers if one.table}
    points = np.column_stack([report.table("points").find(key).values for key in ("east", "north", "height")])
    (source, options), (target, more) = sent["transform", "common"], sent["transform", "target"]
    assert run("transform", common=source, target=target, **options | more)["m0"] == 0
    heights = as_points(
        {
            name: [height - 36]
            for name, height in zip(report.table("points").find("id").values, points[:, 2].tolist(), strict=True)
        },
        "id,H",
    )
    control, options = sent["geoid", "control"]
    close(run("geoid", control=control, heights=heights, **options)["mean"], 36, 1e-5)
    stations, options = sent["epoch", "stations"]
    velocities = "id,ve (mm/yr),vn (mm/yr),vu (mm/yr)\n" + "".join(
        f"{name},0,0,10\n" for name in report.table("points").find("id").values
    )
    moved = run("epoch", stations=stations, velocities=velocities, from_="2020", to="2030", **options)
    close(numbers(moved["points"], "east", "north", "height"), np.add(points, [0, 0, 0.1]), 1e-4)


@pytest.mark.parametrize(("heading", "words"), [("Type", ("fixed", "approx")), ("Durum", ("Sabit", "Yeni"))])
def test_a_column_that_says_which_points_are_fixed_is_not_passed_over(heading, words):
    survey = grid(0, 3)
    rows = [
        f"{name},{east},{north},{words[name not in ('0_0', '2_2')]}"
        for name, (east, north) in survey.given(*survey.points).items()
    ]
    given = {"observations": as_list(survey.observations), "points": "\n".join([f"id,east,north,{heading}", *rows])}
    result = run("network", **given)
    assert asked(result) == {"fixed": "read"} and [row["id"] for row in result["control"]] == ["0_0", "2_2"]
    assert "none was adjusted" in run("network", **given, answers={"fixed": "skip"})["warnings"]


def test_levelling_hangs_on_the_orthometric_one_of_two_heights():
    result = run(
        "network", observations="from,to,dh,length (km)\nA,P,1.25,1", points="Nokta,Y,X,h,H\nA,500100,4400100,936,900"
    )
    assert result["points"][1]["height"] == pytest.approx(901.25)


def test_exchanged_axes_blame_no_point():
    survey = grid(0)
    with refused("mirror image"):
        run(
            "network",
            observations=as_list(survey.observations),
            points=as_points(survey.given(*CORNERS), "id,north,east"),
        )


def test_the_wrong_zone_blames_no_point_and_vectors_need_a_height():
    survey = combined(0)
    given = {"observations": as_list([one for one in survey.observations if one.kind == "vector"])}
    moved = geocore.convert([survey.points[name] for name in ("K1", "K2", "G1", "G2")], "TUREF/TM33", "TUREF/TM36")
    points = as_points(
        dict(zip(("K1", "K2", "G1", "G2"), moved.tolist(), strict=True)), "id,east,north,h (ellipsoidal)"
    )
    assert "Most of the known points" in run("network", **given, points=points, system="TUREF/TM33")["verdict"]
    assert "sea level" in run("network", **given, points=as_points(survey.given("K1")), system="TUREF/TM33")["warnings"]
