"""Published systems as users meet them: units, the order of the axes, and areas of use.

The expected coordinates are pyproj's.
"""

import pytest

from geocore.report.export import export_file, handover_text
from tests.support import asked, check, close, job, numbers, objections, refused, run

US_FOOT = 1200 / 3937
# EPSG's code, its geodetic system, latitude, longitude, and east and north in its own unit.
NEW_YORK = 2263, 4269, 40.75, -73.98, 989791.457, 212522.519
WARSAW = 2180, 9702, 52.23, 21.01, 637231.090, 486786.394
WELLINGTON = 2193, 4167, -41.29, 174.78, 1749045.803, 5427521.383
CAPE_TOWN = 2048, 4148, -33.92, 18.42, 53633.704, 3754939.199


def converted(text, case, **more):
    result = run("convert", points=text, from_=f"EPSG:{case[0]}", to=f"EPSG:{case[1]}", **more)
    return result, numbers(result["points"], "lat", "lon")[0]


@pytest.mark.parametrize("header", ["", "id,east,north\n", "id,X,Y\n", "id,E (ft),N (ft)\n", "id,E (usft),N (usft)\n"])
def test_a_grid_in_feet_is_read_in_feet(header):
    result, found = converted(f"{header}A,{NEW_YORK[4]},{NEW_YORK[5]}", NEW_YORK)
    close(found, NEW_YORK[2:4], 1e-8)
    assert result["assessment"] == "good"


def test_a_heading_in_metres_counts_and_heights_beside_feet_are_a_question():
    east, north = (value * US_FOOT for value in NEW_YORK[4:])
    close(converted(f"id,east (m),north (m)\nA,{east:.4f},{north:.4f}", NEW_YORK)[1], NEW_YORK[2:4], 1e-8)
    assert asked(converted(f"A,{NEW_YORK[4]},{NEW_YORK[5]},33.20", NEW_YORK)[0]) == {"coordinate_unit": "usft"}


def test_json_is_in_metres_and_exports_in_the_systems_unit():
    given = {"points": "id,lat,lon\nA,40.75,-73.98", "from_": "EPSG:4269", "to": "EPSG:2263"}
    close(numbers(run("convert", **given)["points"], "east", "north")[0] / US_FOOT, NEW_YORK[4:], 0.001)
    report = job("convert", **given).run()
    header, row = export_file(report, "csv", "", "en", ".").decode("utf-8-sig").splitlines()
    assert header.startswith("Point,X (east) [US ft],Y (north) [US ft]")
    close(list(map(float, row.split(",")[1:3])), NEW_YORK[4:], 0.001)
    close(list(map(float, export_file(report, "ncn", "", "en", ".").split()[1:3])), NEW_YORK[4:], 0.001)


@pytest.mark.parametrize("language", ["en", "tr"])
@pytest.mark.parametrize(
    "case",
    [
        NEW_YORK,
        WARSAW,
        WELLINGTON,
        CAPE_TOWN,
        (29371, 4293, -18.0, 11.8),
        (24378, 4146, 33.0, 75.0),
        (24370, 4243, 36.0, 75.0),
        (2314, 4302, 10.5, -61.3),
        (27291, 4272, -38.0, 176.0),
        (29871, 4298, 4.5, 114.5),
    ],
    ids=lambda case: case[0],
)
def test_what_is_exported_or_sent_is_read_back(case, language):
    report = job("convert", points=f"id,lat,lon\nA,{case[2]},{case[3]}", from_=str(case[1]), to=str(case[0])).run()
    exported = export_file(report, "csv", "", language, ".").decode("utf-8-sig")
    for text in (exported, handover_text(report, report.handovers[0])):
        result, found = converted(text, case)
        close(found, case[2:4], 2e-9)
        assert not asked(result)


def test_heights_beside_feet_come_out_in_feet():
    report = job("convert", points="id,lat,lon,h\nA,40.75,-73.98,30.48006", from_="4269", to="2263").run()
    assert export_file(report, "ncn", "", "en", ".").split()[3] == b"100.0000"
    assert b"Height [US ft]" in export_file(report, "csv", "", "en", ".")


@pytest.mark.parametrize("model", ["height1d", "site"])
def test_further_points_may_have_the_feet_of_the_fitted_ones(model):
    header = "id,east (ft),north (ft),h (ft),H (ft)" if model == "height1d" else "id,lat,lon,h (ft),east,north,H (ft)"
    rows = ["0.0,0.0", "0.0,111.0", "85.0,0.0"]
    if model == "site":
        rows = [
            f"{place},30.0,{row},130.0" for place, row in zip(("40,-74", "40.001,-74", "40,-73.999"), rows, strict=True)
        ]
    else:
        rows = [f"{row},30.0,130.0" for row in rows]
    common = "\n".join([header, *(f"P{at},{row}" for at, row in enumerate(rows))])
    further = "id,lat,lon,h\nA,40,-74,50" if model == "site" else "id,east (ft),north (ft),h\nA,10,10,50"
    result = run("transform", model=model, common=common, apply=further)
    assert result["applied"][0]["height"] == pytest.approx(150 * 0.3048) and asked(result)["third_unit"] == "ft"


@pytest.mark.parametrize(
    ("case", "text", "question"),
    [
        (WELLINGTON, "A {east} {north}", {}),
        (WELLINGTON, "A {north} {east}", {"grid_order": "north"}),
        (WELLINGTON, "id,X,Y\nA,{north},{east}", {}),
        (WELLINGTON, "id,X,Y\nA,{east},{north}", {}),
        (WARSAW, "id,X,Y\nA,{north},{east}", {"axes": "yx"}),
        (WARSAW, "A {east} {north}", {"grid_order": "east"}),
        (WARSAW, "id,northing,easting\nA,{north},{east}", {}),
        (NEW_YORK, "id,Y,X\nA,{north},{east}", {}),
        (NEW_YORK, "A {north} {east}", {"grid_order": "north"}),
        (CAPE_TOWN, "id,Y,X\nA,{east},{north}", {}),
        (CAPE_TOWN, "id,Southing,Westing,height\nA,{north},{east},12.0", {}),
    ],
)
def test_the_area_of_use_tells_east_from_north_or_else_it_is_asked(case, text, question):
    result, found = converted(text.format(east=case[4], north=case[5]), case)
    close(found, case[2:4], 1e-7)
    assert asked(result) == question


def test_an_answer_turns_the_order():
    close(converted(f"A {WARSAW[5]} {WARSAW[4]}", WARSAW, answers={"grid_order": "north"})[1], WARSAW[2:4], 1e-7)


def test_a_datum_in_gon_from_paris():
    result = run("convert", points="A 54.28 0.0147", from_="EPSG:4807", to="EPSG:4275")
    assert asked(result) == {"angle_unit": "gon"}
    close(numbers(result["points"], "lat", "lon")[0], [54.28 * 0.9, (0.0147 + 2.5969213) * 0.9], 1e-9)


@pytest.mark.parametrize(
    ("text", "source", "target"),
    [
        ("id,lat,lon\nA,48.85,2.35", 4277, 27700),
        ("id,lat,lon\nA,42.9,-78.9", 4269, 2263),
        ("id,east,north\nA,301689.2,64778.0", 2263, 4269),  # metres taken for feet
        ("id,lat,lon\nA,30.0,-15.0", 4230, 23028),
    ],
)
def test_points_outside_the_area_of_use(text, source, target):
    result = run("convert", points=text, from_=str(source), to=str(target))
    assert objections(result) == {"zone": "doubt"} and check(result, "zone")["points"] == ["A"]


def test_a_wide_grid_is_not_held_to_a_zone():
    assert run("convert", points="id,lat,lon\nA,57.8,-8.5", from_="4277", to="27700")["assessment"] == "good"


def test_a_grid_that_is_not_conformal_has_two_scales():
    point = run("convert", points="id,lat,lon\nA,40,30", from_="4258", to="3035")["points"][0]
    close([point["scale"], point["scale_parallel"], point["convergence"]], [0.99925445, 1.00105927, 13.78785351], 1e-7)


@pytest.mark.parametrize(
    ("text", "source", "phrase"),
    [
        ("A 1.0 2.0", "EPSG:5514", "Krovak"),
        ("A 1.0 2.0", "EPSG:2192", "withdrawn"),
        ("A 1.0 2.0", "EPSG:25832 ETRS89 / UTM zone 33N", "zone 32N"),
        ("A 52.123456 5.123456", "EPSG:28991", "degrees"),
        ("id,E (EPSG:2260),N (EPSG:2260)\nA,989791.4,212525.9", "EPSG:2263", "2260"),
        ("id,east,north\nA,40000000.0,40000000.0", "EPSG:3035", "A (line 2)"),
    ],
)
def test_refusals(text, source, phrase):
    with refused(phrase):
        run("convert", points=text, from_=source, to=source)
