"""A geoid grid alone and under a fit, and the comparison with EGM96."""

import numpy as np
import pytest

from geocore.formats.grids import gtx
from geocore.formats.grids.registry import read_grid
from geocore.report.export import export_file
from geocore.report.view import chart_view
from tests.support import as_text, asked, check, close, example, job, numbers, objections, reference, refused, rows, run

IDIL = example("idil_gnss_levelling")


def model(latitude, longitude):
    """Near EGM96 about Ankara, and bilinear, so that a grid holds it exactly."""
    return 36.9 + 1.2 * (latitude - 40) - 0.8 * (longitude - 33) + 9 * (latitude - 40) * (longitude - 33)


GRID = gtx.write(
    39.8, 32.8, (0.1, 0.1), model(*np.meshgrid(np.linspace(39.8, 40.2, 5), np.linspace(32.8, 33.2, 5), indexing="ij"))
)
BENCHMARKS = np.array([[39.85, 32.85], [40.15, 32.9], [39.95, 33.15]])
POINTS = np.array([[40.0, 32.95], [39.95, 33.05], [41.0, 33.0]])


def control(offsets, places=BENCHMARKS):
    return as_text("id,lat,lon,h,H", places, 900 + model(*places.T) + offsets, np.full(len(places), 900.0), prefix="B")


@pytest.mark.parametrize("key", ["apply", "control"])
@pytest.mark.parametrize(
    ("text", "system", "height"),
    [
        ("id,lat,lon,h\nA,39.93,32.85,1000", "", 1000 - 36.8553),
        ("A 39.93 32.85 1000.0", "WGS84", 1000 - 36.8553),
        ("id,lat,lon,orthometric\nA,39.93,32.85,1000", "", 1000 + 36.8553),
        ("id,Y,X,h\nA,487177.849,4421767.426,1000", "TUREF/TM33", 1000 - 36.8553),
    ],
)
def test_a_grid_alone_converts_heights(key, text, system, height):
    result = run("geoid", **{key: text}, system=system, base=reference("gis/grids/made_egm96_tr.gtx").read_bytes())
    close(numbers(result["applied"], "geoid_height", "height")[0], [36.8553, height], 1e-4)
    assert result["assessment"] == "good" and result["mean"] == pytest.approx(36.8553, abs=1e-4)


def test_a_point_outside_gets_no_value_and_is_named():
    result = run("geoid", apply=as_text("id,lat,lon,h", POINTS, np.full(3, 950.0)), base=GRID)
    close(numbers(result["applied"], "height"), [*(950 - model(*POINTS[:2].T)), np.nan], 1e-5)
    assert objections(result) == {"grid": "doubt"} and check(result, "grid")["points"] == ["P3"]
    assert objections(run("geoid", apply="id,lat,lon,h\nA,41,33,950", base=GRID)) == {"grid": "failed"}


def test_a_point_beside_a_gap_is_in_doubt():
    result = run(
        "geoid", apply="id,lat,lon,h\nA,52.1,4.05,50", base=reference("gis/grids/test_nodata.gtx").read_bytes()
    )
    assert result["applied"][0]["geoid_height"] == pytest.approx(10) and objections(result)["grid"] == "doubt"


def test_three_benchmarks_correct_a_model():
    given = {
        "control": control([0.21, 0.20, 0.19]),
        "apply": as_text("id,lat,lon,h", POINTS[:2], [950.0, 950]),
        "base": GRID,
    }
    result = run("geoid", **given)
    assert (result["assessment"], result["model"]) == ("good", "constant")
    close([result["correction"], result["m0"], result["loo_rms"]], [0.2, 0.01, 0.015 * np.sqrt(2 / 3)], 1e-5)
    close(numbers(result["applied"], "height"), 950 - model(*POINTS[:2].T) - 0.2, 1e-5)
    close(numbers(result["applied"], "sigma"), 0.01 * np.sqrt(4 / 3), 1e-5)
    close(numbers(result["points"], "residual"), [-0.01, 0, 0.01], 1e-5)
    report = job("geoid", **given).run()
    assert all(chart_view(chart, "en")["figure"]["data"] for chart in report.charts)
    exported = read_grid(export_file(report, "gtx", "", "en", "."))
    close(exported.at(*POINTS[:2].T)[:, 0], model(*POINTS[:2].T) + 0.2, 5e-4)


def test_points_beyond_the_base_have_no_part():
    places = np.vstack([BENCHMARKS, [40.5, 33]])
    result = run(
        "geoid",
        control=control([0.2, 0.21, 0.19, 3], places),
        apply=as_text("id,lat,lon,h", POINTS, [950.0] * 3),
        base=GRID,
    )
    assert [row["points"] for row in result["checks"] if row["name"] == "grid"] == [["B4"], ["P3"]]
    assert result["correction"] == pytest.approx(0.2, abs=1e-5) and result["error"] < 0.1
    assert [result["applied"][2][key] for key in ("height", "error", "sigma")] == [None] * 3


def test_a_grid_of_the_wrong_sign_is_not_made_good():
    turned = gtx.write(39.8, 32.8, (0.4, 0.4), np.full((2, 2), -36.9))
    assert objections(run("geoid", apply="id,lat,lon,h\nA,40,33,950", base=turned)) == {"geoid_model": "failed"}
    assert objections(run("geoid", control=control([0.2, 0.21, 0.19]), base=turned))["base"] == "doubt"


def test_a_grid_in_east_and_north_is_a_question():
    grid = b"DSAA\n2 2\n480000 490000\n4400000 4410000\n36 37\n36.0 36.2\n36.4 36.6\n"
    result = run("geoid", apply="id,Y,X,h\nA,485000,4402500,900", base=grid)
    assert result["applied"][0]["geoid_height"] == pytest.approx(36.2) and list(asked(result)) == ["plane"]


def test_what_a_grid_needs():
    with refused("Name the system"):
        run("geoid", apply="id,Y,X,h\nA,485000,4402500,900", base=GRID)
    with refused("No control point lies inside"):
        run("geoid", control=IDIL, system="TUREF/TM42", base=GRID)
    with refused("conversion tool"):
        run("geoid", control=IDIL, base=reference("gis/grids/BETA2007.gsb").read_bytes())


def test_a_datum_that_is_not_global_is_warned_of():
    assert "another datum" in run("geoid", apply="id,lat,lon,h\nA,40,33,950", system="ED50", base=GRID)["warnings"]
    cautions = [
        job("geoid", control=IDIL, system=f"{datum}/TM42").run().exports["gtx"].cautions()
        for datum in ("ED50", "TUREF")
    ]
    assert "GDAL" in cautions[0][0].text() and cautions[1] == []


def idil(header, *make):
    table = numbers(rows(IDIL), *list(rows(IDIL)[0])[1:5])
    return as_text(header, table[:, :2], *(one(table[:, 2], table[:, 3]) for one in make))


EXCHANGED = idil("id,east,north,h,H", lambda h, levelled: levelled, lambda h, levelled: h)
TURNED = idil("id,east,north,h,N", lambda h, levelled: h, lambda h, levelled: levelled - h)


@pytest.mark.parametrize("text", [EXCHANGED, TURNED], ids=["exchanged", "turned"])
@pytest.mark.parametrize(("system", "state"), [("TUREF/TM42", "failed"), ("ED50/TM42", "failed"), ("", "doubt")])
def test_exchanged_heights_are_not_green(text, system, state):
    assert objections(run("geoid", control=text, system=system))["geoid_model"] == state


def test_the_real_heights_pass_and_a_local_datum_can_be_confirmed():
    passed = check(run("geoid", control=IDIL, system="TUREF/TM42"), "geoid_model")
    assert passed["state"] == "passed" and passed["figure"] < 0.29 + 1.05
    assert check(run("geoid", control=IDIL.replace("east", "east TM42")), "geoid_model")["state"] == "passed"
    local = {
        "control": idil("id,east,north,h,H", lambda h, _: h, lambda _, levelled: levelled - 30),
        "system": "TUREF/TM42",
    }
    assert objections(run("geoid", **local))["geoid_model"] == "doubt"
    assert "geoid_model" not in objections(run("geoid", **local, answers={"geoid_model": "yes"}))


@pytest.mark.parametrize(
    ("text", "state"),
    [
        ("id,lat,lon,H,N\nA,39.93,32.85,900,36.9", None),
        ("id,lat,lon,H,N\nA,39.93,32.85,900,-36.9", "failed"),
        ("id,lat,lon,h,H\nA,39.93,32.85,900,936.9", "failed"),
        ("id,lat,lon,h,H\nA,39.93,32.85,900,100", None),
        ("id,lat,lon,H,N\nA,38.63,-90.22,100,-31.6", None),
        ("id,lat,lon,H,N\nA,38.63,-90.22,100,31.6", "failed"),
    ],
)
def test_other_tools_make_the_same_check(text, state):
    assert objections(run("convert", points=text, from_="WGS84", to="WGS84/geocentric")).get("geoid_model") == state
