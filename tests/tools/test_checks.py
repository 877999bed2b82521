"""The list of checks, their actions, and the figures that come with them."""

import numpy as np
import pytest

from geocore.formats.questions import UnansweredError
from geocore.messages import LANGUAGES
from geocore.report.cells import as_json
from geocore.report.view import chart_view
from geocore.tools.job import Job
from tests.support import ALL_EXAMPLES, DATA, as_text, check, close, example, job, numbers, objections, run

HEADER = "id,src_east,src_north,dst_east,dst_north"
SQUARE = np.array([[0, 0], [1000, 0], [1000, 1000], [0, 1000], [500, 400], [200, 700]], dtype=float) + 5000
NOISE = np.random.default_rng(0).normal(0, 0.01, SQUARE.shape)
TWO_BLUNDERS = (DATA / "verdicts" / "two_blunders.csv").read_text(encoding="utf-8")


def mended(tool, name, **given):
    """The result after the first action of a check."""
    (action, *_) = next(one for one in job(tool, **given).run().checks if one.name == name).actions
    return run(tool, **given | dict(action.options))


@pytest.mark.parametrize(("tool", "one"), ALL_EXAMPLES)
def test_the_assessment_is_the_worst_check(tool, one):
    report = Job(tool, one.state()).run()
    for language in LANGUAGES:
        output = as_json(report, language)
        states = {row["state"] for row in output["tables"]["checks"]}
        worst = "bad" if "failed" in states else "doubt" if "doubt" in states else "good"
        assert output["summary"]["assessment"] == worst
        assert (worst == "bad") == (one.key == "idil_geoid")  # the other examples hold no blunder
        assert all(row["text"] for row in output["tables"]["checks"])
        assert all(check.title.text(language) for check in report.checks)


def test_a_check_that_was_not_made_says_why():
    result = run("transform", common=as_text(HEADER, SQUARE[:3], SQUARE[:3] + NOISE[:3]))
    skipped = {row["name"]: row["text"] for row in result["checks"] if row["state"] == "not_made"}
    assert "redundancy" in skipped["robust"] and "σ₀" in skipped["global"]


def test_named_points_are_marked_in_the_charts():
    for chart in job("transform", common=TWO_BLUNDERS).run().charts:
        (trace,) = [one for one in chart_view(chart, "en")["figure"]["data"] if one["name"] == "suspect"]
        assert trace.get("text", trace.get("hovertext")) == ["P1", "P2"]


def test_leaving_out_keeps_those_left_out_before():
    result = run("transform", common=TWO_BLUNDERS, exclude=["P8"])
    assert check(result, "robust")["flags"] == ["--exclude P8,P1,P2"]


def test_a_refused_mirror_image_offers_the_exchange():
    given = {"common": as_text(HEADER, SQUARE[:, ::-1], SQUARE + 100), "apply": "id,east,north\nQ,5100,5900"}
    with pytest.raises(UnansweredError) as refusal:
        run("transform", **given)
    options = refusal.value.question.remedies[0].options
    close(numbers(run("transform", **given, **options)["applied"], "east", "north"), [[6000, 5200]], 1e-6)


def test_a_richer_model_is_one_click_away():
    given = {"common": as_text(HEADER, SQUARE, SQUARE * [1, 1.0003] + NOISE)}
    assert objections(run("transform", **given))["model"] == "doubt"
    assert mended("transform", "model", **given)["assessment"] == "good"


@pytest.mark.parametrize(("east", "state"), [(5500, "passed"), (6600, "passed"), (6800, "doubt")])
def test_points_far_outside_the_area(east, state):
    further = f"id,east,north\nQ,{east},5500"
    results = (
        run("transform", common=as_text(HEADER, SQUARE, SQUARE + NOISE), apply=further),
        run("geoid", control=as_text("id,east,north,geoid", SQUARE, 30 + NOISE[:, 0]), apply=further),
    )
    for area in (check(result, "area") for result in results):
        assert area["state"] == state
        close([area["figure"], area["limit"]], [max(east - 6000, 0), 1000 / 2**0.5], 1e-6)


def test_a_failed_global_test_names_what_stands_out_against_sigma0():
    heights = 30 + NOISE[:, 0] + [0, 0, 0, 0, 0.15, 0]
    given = {"control": as_text("id,east,north,geoid", SQUARE, heights), "model": "plane"}
    assert check(run("geoid", **given, sigma0="10"), "global")["points"] == ["P5"]
    assert check(mended("geoid", "global", **given, sigma0="10"), "global")["state"] == "passed"
    assert check(run("geoid", **given, sigma0="0.5"), "global")["points"] == []


def test_a_wrong_known_height_can_be_released():
    right = {"observations": example("idil_levelling"), "known": example("idil_known")}
    wrong = right | {"known": right["known"].rstrip() + "\nAN13,800.0\n"}
    assert check(run("level", **wrong), "known")["points"] == ["AN13"]
    released = mended("level", "known", **wrong)
    close(numbers(released["points"], "height"), numbers(run("level", **right)["points"], "height"), 1e-9)
    assert "without AN13" in released["verdict"]


@pytest.mark.parametrize(("gap", "state"), [(0.011, "passed"), (0.013, "doubt"), (0.019, "failed")])
def test_a_tolerance_exceeded_by_half_fails(gap, state):
    result = run("level", observations=f"from,to,dh,dh_back,length_km\nA,B,1.0,{-1 - gap},1\nB,C,2.0,-2.002,1")
    assert check(result, "sections")["state"] == state


@pytest.mark.parametrize(
    ("column", "cell", "kilometres"), [("", "", 12), (",setups", ",10", 1.8), (",sigma_mm", ",30", 300)]
)
def test_a_loop_without_lengths_has_a_limit(column, cell, kilometres):
    lines = "".join(f"{line}{cell}\n" for line in ("A,B,1.0", "B,C,2.0", "C,A,-3.004"))
    (loop,) = run("level", observations=f"from,to,dh{column}\n{lines}")["loops"]
    close(loop["tolerance"], 0.015 * kilometres**0.5, 1e-12)
    assert loop["length"] is None


def test_the_checks_judge_what_removal_has_kept():
    lines = example("idil_levelling").splitlines()
    start, end, rise, *rest = lines[1].split(",")
    lines[1] = ",".join([start, end, f"{float(rise) + 0.5:.4f}", *rest])
    result = run("level", observations="\n".join(lines), remove_outliers=True)
    assert result["sections"][0]["exceeded"] and result["assessment"] == "doubt"
    assert f"{start}→{end}" not in check(result, "sections")["points"]


def test_external_reliability_is_what_such_a_blunder_does():
    def fitted(target):
        corners = as_text("id,east,north", SQUARE)
        return run("transform", common=as_text(HEADER, SQUARE, target), apply=corners)

    result = fitted(SQUARE + NOISE)
    for row, point in enumerate(result["points"]):
        moved = fitted(SQUARE + NOISE + np.outer(np.arange(6) == row, [point["mdb"], 0]))
        shifts = numbers(moved["applied"], "east", "north") - numbers(result["applied"], "east", "north")
        close(point["external"], np.linalg.norm(shifts, axis=1).max(), 1e-7)
    assert result["external"] == max(point["external"] for point in result["points"])


def test_external_reliability_of_heights():
    def network(rise):
        lines = f"A,B,{rise},1\nB,C,2.003,2\nC,A,-3.0,1\nC,D,1.001,3\nD,B,-3.002,1\nA,D,4.0,2"
        return run("level", observations="from,to,dh,length_km\n" + lines, known="id,height\nA,0")

    result = network(1.0)
    first = result["observations"][0]
    shifts = numbers(network(1.0 + first["mdb"])["points"], "height") - numbers(result["points"], "height")
    close(first["external"], np.ptp(shifts), 1e-9)

    def surface(heights):
        control = as_text("id,east,north,geoid", SQUARE, heights)
        return run("geoid", control=control, apply=as_text("id,east,north", SQUARE), model="plane", sigma0="10")

    result = surface(30 + NOISE[:, 0])
    first = result["points"][0]
    close(first["mdb"], 0.01 * (2.631 + 0.8416) / first["redundancy"] ** 0.5, 2e-5)  # quantiles of α/6 and of 0.8
    moved = surface(30 + NOISE[:, 0] + first["mdb"] * (np.arange(6) == 0))
    close(first["external"], moved["applied"][0]["geoid_height"] - result["applied"][0]["geoid_height"], 1e-9)


def test_a_conversion_turns_the_sigmas():
    given = {"from_": "GRS80/geodetic", "to": "GRS80/geocentric"}
    header = "id,lat,lon,h,sigma_east (mm),sigma_north (mm),sigma_up (mm)\n"
    result = run("convert", points=header + "A,0,0,0,1,2,3\nB,0,90,0,1,2,3\nC,45,0,0,1,2,3", **given)
    expected = [[3, 1, 2], [1, 3, 2], [6.5**0.5, 1, 6.5**0.5]]
    close(1000 * numbers(result["points"], "sigma_x", "sigma_y", "sigma_z"), expected, 1e-9)

    # On the central meridian of UTM a metre is 0.9996 m, and no height is needed.
    plan = "id,lat,lon,sigma_east (mm),sigma_north (mm)\nA,40,33,10,20"
    (point,) = run("convert", points=plan, from_="WGS84/geodetic", to="WGS84/UTM36N")["points"]
    close([point["sigma_east"], point["sigma_north"]], [0.009996, 0.019992], 1e-9)
    assert "sigma_up" not in point
    assert "sigmas were not carried" in run("convert", points=plan, **given)["warnings"]

    (point,) = run("convert", points=header + "A,0,0,0,1,2,3", **given | {"to": "GRS80/polar lat=0 lon=0.001 h=0"})[
        "points"
    ]
    close([point["sigma_east"], point["sigma_north"], point["sigma_up"]], [0.001, 0.002, 0.003], 1e-9)

    local = "id,x,y,z,sigma_east (mm),sigma_north (mm),sigma_up (mm)\nA,6378137,0,0,1,2,3"
    (point,) = run("convert", points=local, from_="GRS80/geocentric", to="GRS80/geodetic")["points"]
    close([point["sigma_east"], point["sigma_north"], point["sigma_up"]], [0.001, 0.002, 0.003], 1e-12)


def test_a_point_that_the_others_cannot_check():
    source = np.vstack([SQUARE, [[25_000, 5000]]])
    target = source + np.vstack([NOISE, [[0.15, 0]]])
    result = run("transform", common=as_text(HEADER, source, target))
    assert objections(result) == {"control": "doubt"} and check(result, "control")["points"] == ["P7"]
    control = as_text("id,east,north,geoid", source, 30 + (target - source)[:, 0])
    assert check(run("geoid", control=control, model="plane"), "control")["points"] == ["P7"]
    spur = run("level", observations=example("idil_levelling").rstrip() + "\nAN1,S,1.0,0.5")
    assert check(spur, "control")["points"] == ["AN1→S"]


@pytest.mark.parametrize(("units", "assessment"), [(1, "good"), (4, "bad")])
def test_one_unit_of_rounding_is_no_blunder(units, assessment):
    off = 0.001 * units * (np.arange(6) == 4)
    lines = [
        f"{ends},{rise},1"
        for ends, rise in zip(
            ["A,B", "A,C", "A,D", "B,C", "B,D", "C,D"],
            np.array([1.001, 2.002, 3.003, 1.001, 2.002, 1.001]) + off,
            strict=True,
        )
    ]
    results = (
        run("level", observations="\n".join(["from,to,dh,length_km", *lines])),
        run("transform", common=as_text(HEADER, SQUARE + 0.001, SQUARE + 10.001 + np.outer(off, [1, 0]))),
        run("geoid", control=as_text("id,east,north,geoid", SQUARE, 30.001 + off), model="plane"),
    )
    assert [result["assessment"] for result in results] == [assessment] * 3


def test_a_few_small_residuals_do_not_beat_the_sigmas_or_the_rounding():
    further, few = "id,east,north\nQ,5500,5500", SQUARE[:4]
    weighted = as_text(HEADER + ",sigma (m)", few, few + NOISE[:4] / 10, np.full(4, 0.03))
    close(run("transform", common=weighted, apply=further)["error"], 0.03, 1e-6)
    close(run("transform", common=as_text(HEADER, few, few + 10.01), apply=further)["error"], 0.01 / 12**0.5, 1e-9)
    control = as_text("id,east,north,geoid", SQUARE, 30 + NOISE[:, 0] / 10)
    close(run("geoid", control=control, apply=further, sigma0="30")["error"], 0.03, 1e-9)


def test_points_are_not_blamed_for_a_stiff_model():
    given = {"common": as_text(HEADER, SQUARE, SQUARE * 1.0003 + NOISE), "hold": {"scale": "0"}}
    result = run("transform", **given)
    assert "robust" not in objections(result)
    assert check(result, "model")["flags"] == ["--model helmert2d [no --hold]"]
    assert mended("transform", "model", **given)["assessment"] == "good"

    tilted = as_text("id,east,north,geoid", SQUARE[:4], 30 + 1e-4 * SQUARE[:4, 0] + NOISE[:4, 0])
    overall = check(run("geoid", control=tilted, sigma0="10"), "global")
    assert (overall["state"], overall["points"], overall["flags"]) == ("doubt", [], ["--model plane"])


def test_a_velocity_from_a_single_station_is_in_doubt():
    field = "id,lat,lon,ve (mm/yr),vn (mm/yr)\nV,39.36,33,-20,3"
    given = {"stations": "id,lat,lon\nS,39,33", "from_": "2005", "to": "2025", "system": "TUREF/geodetic"}
    result = run("epoch", answers={"frame": "yes"}, velocities=field, **given)
    assert objections(result) == {"velocities": "doubt"}
    close(result["error"], 20 * 0.005 * 0.4, 1e-4)


def test_two_wrong_lines_that_hide_each_other():
    rng = np.random.default_rng(0)
    ends = [(point, (point + step) % 8) for step in (1, 2) for point in range(8)]
    rises = rng.normal(0, 0.0005, 16) + 0.01 * np.isin(np.arange(16), [0, 4])
    lines = [f"P{start},P{end},{end - start + rise:.5f},1" for (start, end), rise in zip(ends, rises, strict=True)]
    given = {"observations": "\n".join(["from,to,dh,length_km", *lines])}
    result = run("level", **given)
    assert objections(result) == {"robust": "failed"} and check(result, "robust")["points"] == ["P0→P1", "P4→P5"]
    assert [row["suspect"] for row in result["observations"]] == [row in (0, 4) for row in range(16)]
    assert mended("level", "robust", **given)["assessment"] == "good"


@pytest.mark.parametrize("size", [0.15, 500])
def test_a_group_too_large_to_search_for_is_found_by_the_robust_fit(size):
    rng = np.random.default_rng(0)
    source = rng.uniform(1000, 9000, (24, 2))
    target = source + rng.normal(0, 0.01, source.shape) + np.outer(np.arange(24) < 7, [size, 0])
    result = run("transform", common=as_text(HEADER, source, target))
    assert check(result, "robust")["points"] == [f"P{row}" for row in range(1, 8)]


def test_external_reliability_in_space_takes_the_worst_direction():
    rng = np.random.default_rng(0)
    source = np.column_stack([SQUARE, rng.uniform(0, 50, 6)])
    header = "id,src_x,src_y,src_z,dst_x,dst_y,dst_z"
    result = run("transform", common=as_text(header, source, source + rng.normal(0, 0.01, (6, 3))), model="veis")
    design = np.vstack([np.column_stack([np.eye(3), np.cross(np.eye(3), point), point]) for point in source - 5500])
    hat = (design @ np.linalg.pinv(design)).reshape(6, 3, 6, 3)
    for row, point in enumerate(result["points"]):
        shares, axes = np.linalg.eigh(np.eye(3) - hat[row, :, row])
        blunders = axes * point["mdb"] * np.sqrt(shares[0] / shares)
        close(point["external"], max(np.linalg.norm(hat[corner, :, row] @ blunders, 2) for corner in range(4)), 1e-6)
