"""Drawings through every kind of way: what moves, what is said of it, and what is refused."""

import json

import numpy as np
import pytest

from geocore.coordinates.catalogue import find_system
from geocore.formats.drawings.archives import Unpacker, packed
from geocore.formats.drawings.dxf.reader import read_dxf
from geocore.formats.drawings.wkt import esri_text
from geocore.report.cells import as_json
from geocore.report.drawings import one_file
from geocore.report.export import export_file
from geocore.report.view import chart_view
from geocore.tools.registry import TOOLS
from geocore.tools.saved import fit_text
from tests.drawings import common_points, converted, plain_dxf, ring, sheared, similar, transformed
from tests.support import EXAMPLES, as_text, asked, check, close, example, job, numbers, objections, refused, run

MIDDLE = 491_000 + 4_134_000j
SQUARE = MIDDLE + np.array([0, 40, 40 + 30j, 30j])
PARCEL = {"a.dxf": plain_dxf(ring(SQUARE))}
RAISED = {"a.dxf": plain_dxf("0|POINT|10|491000|20|4134000|30|750.25", "0|POINT|10|491040|20|4134000|30|0")}
IDIL = {"common": example("idil_common_points")}
NAMED = IDIL | {"source_system": "TUREF/TM42", "target_system": "ED50/TM42"}
SPACE = {
    "common": example("invented_gnss"),
    "target": example("invented_ed50"),
    "model": "molodensky-badekas",
    "source_system": "TUREF/geocentric",
    "target_system": "ED50/TM42",
}


def geojson(coordinates, crs=None, kind="Polygon"):
    feature = {"type": "Feature", "properties": {"ad": "101/5"}, "geometry": {"type": kind, "coordinates": coordinates}}
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return {"a.geojson": json.dumps({"type": "FeatureCollection", **named, "features": [feature]}).encode()}


def points_in(report):
    ((name, data),) = report.drawings.files().items()
    if name.endswith("dxf"):
        return read_dxf(name, data).points
    return np.array(json.loads(data)["features"][0]["geometry"]["coordinates"], ndmin=2)


def saved(given):
    fit = job("transform", **given)
    return fit_text(fit.tool, fit.state, fit.run()).encode()


WAYS = {
    "fit": ("transform", IDIL),
    "inverse": ("transform", IDIL | {"inverse": True}),
    "distributed": ("transform", IDIL | {"distribute": True, "model": "affine2d"}),
    "known": ("transform", {"mode": "known", "parameters": {"t_east": "10", "t_north": "-20", "scale": "30"}}),
    "zone": ("convert", {"from_": "ED50/TM42", "to": "ED50/UTM38N"}),
    "published": ("convert", {"from_": "ED50/TM42", "to": "WGS84/UTM37N", "shift": "EPSG:1784"}),
    "unshifted": ("convert", {"from_": "ED50/TM42", "to": "TUREF/TM42", "shift": "none"}),
    "own fit": ("convert", {"from_": "ED50/TM42", "to": "TUREF/UTM37N", "shift": "file", "shift_file": NAMED}),
    "fit in space": ("convert", {"from_": "ED50/TM42", "to": "TUREF/TM42", "shift": "file", "shift_file": SPACE}),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("with_list", [False, True])
def test_a_drawings_corners_go_where_listed_points_go(way, with_list):
    tool, given = WAYS[way]
    given = given | ({"shift_file": saved(given["shift_file"])} if "shift_file" in given else {})
    key, table = ("apply", "applied") if tool == "transform" else ("points", "points")
    listed = {key: as_text("id,east,north", SQUARE.real, SQUARE.imag)}
    expected = run(tool, **given, **listed)
    report = job(tool, drawing=PARCEL, **given, **(listed if with_list else {})).run()
    close(points_in(report)[:, :2], numbers(expected[table], "east", "north"), 1e-7)
    found = as_json(report)
    assert objections(found["tables"]) == objections(expected)
    close(numbers(found["tables"]["vertices"], "east", "north"), points_in(report)[:, :2], 1e-7)
    if with_list:
        assert found["tables"][table] == expected[table]
    if "error" in expected:
        close(found["summary"]["error"], expected["error"], 1e-9)


@pytest.mark.parametrize("inverse", [False, True])
def test_a_site_calibration_takes_drawings_both_ways(inverse):
    site = {"common": example("invented_site"), "model": "site", "inverse": inverse}
    forward = run("transform", **site | {"inverse": False}, apply=example("invented_site_points"))["applied"]
    start = numbers(forward, "east", "north", "height")
    listed = run("transform", **site | {"inverse": True}, apply=as_text("id,east,north,H", start))["applied"]
    end = numbers(listed, "lon", "lat", "height")
    start, end = (start, end) if inverse else (end, start)
    drawing = geojson(start.tolist(), kind="LineString")
    if inverse:
        drawing = {"a.geojson": drawing["a.geojson"].replace(b"{", b'{"crs":null,', 1)}
    report = job("transform", **site, drawing=drawing, drawing_heights=True).run()
    close(points_in(report)[:, :2], end[:, :2], 1e-10 if inverse else 1e-5)
    close(points_in(report)[:, 2], end[:, 2], 1e-5)


def test_heights_change_only_when_asked_and_zero_is_none():
    shift = {"source": "ED50/TM42", "target": "WGS84/UTM37N", "shift": "EPSG:1784"}
    assert b"30\n750.25\n" in one_file(converted(RAISED, **shift).drawings)
    listed = run(
        "convert",
        points="id,east,north,h (ellipsoidal)\nA,491000,4134000,750.25",
        from_="ED50/TM42",
        to="WGS84/UTM37N",
        shift="EPSG:1784",
    )
    report = converted(RAISED, **shift, drawing_heights=True)
    close(points_in(report)[0], numbers(listed["points"], "east", "north", "height")[0], 1e-7)
    assert np.isnan(points_in(report)[1, 2])
    assert check(as_json(report)["tables"], "drawing_heights")["state"] == "passed"
    for files, phrase in ((RAISED, "1 of the drawing's 1 heights have stayed"), (PARCEL, "it has none")):
        result = run("transform", **IDIL, drawing=files, drawing_heights=True)
        assert objections(result) == {"drawing_heights": "doubt"}
        assert phrase in result["verdict"]


def test_a_height_model_changes_nothing_but_z():
    known = {"mode": "known", "model": "height1d", "parameters": {"shift": "-20.5"}}
    with refused("changes only heights"):
        run("transform", **known, drawing=RAISED)
    report = job("transform", **known, drawing=RAISED, drawing_heights=True).run()
    assert one_file(report.drawings) == RAISED["a.dxf"].replace(b"750.25", b"729.75")


def test_what_cannot_move_is_counted_and_is_not_green():
    files = {"a.dxf": plain_dxf(ring(SQUARE), *["0|3DSOLID|8|0"] * 2, "0|IMAGE|10|1|20|2", "0|ACAD_PROXY_ENTITY")}
    result = run("transform", **IDIL, drawing=files)
    assert objections(result) == {"drawing": "doubt"}
    assert "2 3DSOLID, 1 IMAGE, 1 ACAD_PROXY_ENTITY" in result["verdict"]
    assert [(row["entity"], row["moved"], row["left"]) for row in result["drawing"]][::3] == [
        ("3DSOLID", 0, 2),
        ("LWPOLYLINE", 1, 0),
    ]
    assert run("transform", **IDIL, drawing=PARCEL)["assessment"] == "good"


def test_several_files_come_back_as_they_came():
    inner = {"pafta/b.dxf": PARCEL["a.dxf"], "pafta/liste.txt": b"1 2 3"}
    report = transformed(PARCEL | {"more.zip": packed(inner)})
    files = Unpacker().unpack(one_file(report.drawings))
    assert (report.drawings.name, list(files)) == ("a_new.zip", ["a.dxf", "more.zip"])
    assert Unpacker().unpack(files["more.zip"]) == inner | {"pafta/b.dxf": files["a.dxf"]}
    assert files["a.dxf"] != PARCEL["a.dxf"]
    assert "pafta/liste.txt" in check(as_json(report)["tables"], "drawing")["text"]


@pytest.mark.parametrize("way", ["affine", "zone"])
def test_shared_boundaries_stay_shared(way):
    drawing = (EXAMPLES / "invented_parcels.dxf").read_bytes()
    files = {"a.dxf": drawing}
    report = (
        transformed(files, sheared, model="affine2d") if way == "affine" else converted(files, "ED50/TM42", "ED50/TM39")
    )
    before, after = (points[:, :2] @ [1, 1j] for points in (read_dxf("", drawing).points, points_in(report)))
    assert (before[:, None] == before).sum() > 2 * len(before)
    assert ((before[:, None] == before) == (after[:, None] == after)).all()


def test_a_large_circle_cannot_follow_an_affine():
    def shape(radius):
        files = {"a.dxf": plain_dxf(f"0|CIRCLE|5|2F|8|KORUMA|10|491000|20|4134000|40|{radius}")}
        return check(as_json(transformed(files, sheared, model="affine2d"))["tables"], "drawing_shape")

    assert (shape(5)["state"], shape(500)["state"], shape(500)["points"]) == ("passed", "doubt", ["KORUMA #2F"])
    close(shape(500)["figure"], 2e-4 * 500, 1e-4)


def test_what_is_extrapolated_is_counted_named_and_drawn_apart():
    def report(east):
        return transformed({"a.dxf": plain_dxf(ring(SQUARE), ring(SQUARE + east, layer="DIS"))})

    near, far = (check(as_json(report(east))["tables"], "drawing_area") for east in (1560, 9000))
    assert (near["state"], far["state"], far["points"]) == ("passed", "doubt", ["DIS @38"])
    close([near["figure"], far["figure"], far["limit"]], [100, 7540, 1500 * np.sqrt(2)], 1e-6)
    assert [row["extrapolated"] for row in as_json(report(1560))["tables"]["parcels"]] == [False, True]
    traces = {one["name"]: one for one in chart_view(report(1560).charts[0], "en")["figure"]["data"]}
    assert list(traces) == ["Area of the fit", "Common points", "Drawing", "Extrapolated"]
    close(traces["Extrapolated"]["x"][:4], similar(SQUARE + 1560).real, 1e-6)
    close(traces["Common points"]["y"][0], similar(489_500 + 4_132_500j).imag, 1e-6)


RING = [np.column_stack([SQUARE.real, SQUARE.imag])[[0, 1, 2, 3, 0]].tolist()]


def test_a_stated_system_must_be_the_chosen_one():
    turef, ed50 = geojson(RING, "EPSG:5258"), geojson(RING, "urn:ogc:def:crs:EPSG::2324")
    assert run("transform", **NAMED, drawing=turef)["assessment"] == "good"
    assert run("transform", **NAMED, drawing=ed50, inverse=True)["assessment"] == "good"
    for files, more in ((ed50, {}), (turef, {"inverse": True}), (geojson(RING, "EPSG:5257"), {})):
        with refused("says that it is in", "Choose the right system or direction"):
            run("transform", **NAMED, drawing=files, **more)
    overruled = job("transform", {"ed50tm42_as_tureftm42": "mislabelled"}, **NAMED, drawing=ed50).run()
    assert b"EPSG::2324" in one_file(overruled.drawings)
    assert asked(run("transform", **NAMED, drawing=geojson(RING, "Imar 1968"))) == {"imar1968_as_tureftm42": "yes"}


def test_exchanged_systems_are_not_written_into_a_file_unnoticed():
    exchanged = IDIL | {"source_system": "ED50/TM42", "target_system": "TUREF/TM42"}
    assert objections(run("transform", **exchanged, drawing=geojson(RING, "EPSG:2324"))) == {"published": "doubt"}


def test_itrf96_is_turef():
    stated = esri_text(find_system("TUREF/TM42")).replace("D_Turkish_National_Reference_Frame", "D_ITRF_1996")
    assert "ITRF_1996" in stated
    result = run("transform", **NAMED, drawing=geojson(RING, stated))
    assert (result["assessment"], check(result, "drawing_system")["state"]) == ("good", "passed")
    assert (
        check(run("transform", **NAMED, drawing=geojson(RING, stated) | PARCEL), "drawing_system")["state"]
        == "not_made"
    )


def test_exchanged_axes_are_named_and_a_stray_does_not_shrink_the_map():
    swapped = {"a.dxf": plain_dxf(ring(1j * SQUARE.conj()))}
    assert "x and y exchanged" in run("transform", **IDIL, drawing=swapped)["verdict"]
    report = transformed({"a.dxf": plain_dxf(ring(SQUARE), "0|TEXT|5|C3|8|0|10|0|20|0|1|LEJANT")})
    assert "TEXT #C3 lies" in report.verdict.text()
    assert "Extrapolated" not in [one["name"] for one in chart_view(report.charts[0], "en")["figure"]["data"]]


def test_the_default_table_is_the_drawings_and_its_file_has_a_new_name():
    report = job("transform", **NAMED, drawing=PARCEL).run()
    assert export_file(report, "ncn", "", "en", ".").startswith(b"#1 491009.")
    assert report.drawings.name == "a_ED50-TM42.dxf"


def test_a_fit_without_systems_asks_and_leaves_no_stale_statement():
    report = job("transform", **IDIL, drawing=geojson(RING, "EPSG:2324")).run()
    assert objections(as_json(report)["tables"]) == {"drawing_system": "doubt", "questions": "doubt"}
    assert json.loads(one_file(report.drawings))["crs"] is None


KML = {"a.kml": b"<kml><Placemark><Point><coordinates>41.9,37.35,0</coordinates></Point></Placemark></kml>"}


def test_a_kml_that_leaves_wgs84_is_not_green_and_finds_its_way_back():
    report = converted(KML, "WGS84/geodetic", "WGS84/UTM37N")
    assert objections(as_json(report)["tables"]) == {"drawing_system": "doubt"}
    with refused("says that it is in WGS84/UTM37N"):
        converted(report.drawings.files(), "WGS84/geodetic", "WGS84/UTM37N")
    assert converted(report.drawings.files(), "WGS84/UTM37N", "WGS84/geodetic").drawings.files() == KML


@pytest.mark.parametrize(
    ("tool", "given", "phrase"),
    [
        ("transform", IDIL | {"drawing": KML}, "holds longitudes and latitudes"),
        ("transform", SPACE | {"drawing": PARCEL}, "TUREF/geocentric is not"),
        ("transform", SPACE | {"drawing": PARCEL, "inverse": True}, "TUREF/geocentric is not"),
        (
            "transform",
            {"mode": "known", "model": "bursa-wolf", "parameters": {"tx": "1"}, "drawing": PARCEL},
            "two named",
        ),
        (
            "transform",
            {
                "common": common_points().replace("_east", "_east (ft)").replace("_north", "_north (ft)"),
                "drawing": PARCEL,
            },
            "not in metres",
        ),
        (
            "transform",
            {
                "common": common_points(np.conj),
                "model": "affine2d",
                "drawing": {"a.dxf": plain_dxf("0|CIRCLE|10|491000|20|4134000|40|1")},
            },
            "mirrors",
        ),
        ("transform", IDIL | {"drawing": {"a.dxf": plain_dxf("0|3DSOLID")}}, "nothing that can be moved"),
        ("convert", {"from_": "ED50/TM42", "to": "ED50/geodetic", "drawing": PARCEL}, "a grid on both sides"),
        ("convert", {"from_": "ED50/geodetic", "to": "ED50/TM42", "drawing": PARCEL}, "does not hold longitudes"),
        ("convert", {"from_": "ED50/TM42", "to": "TUREF/TM42", "drawing": PARCEL}, "different datums"),
        (
            "convert",
            {"from_": "WGS84/geodetic", "to": "EPSG:3395", "drawing": geojson([[0, 80], [0, 90]], kind="LineString")},
            "gives no value",
        ),
        (
            "convert",
            {"from_": "ED50/TM42", "to": "ED50/TM39", "drawing": {"a.dxf": plain_dxf(ring([0, 9, 9j]))}},
            "small coordinates",
        ),
    ],
)
def test_what_would_be_a_guess_is_refused(tool, given, phrase):
    with refused(phrase):
        run(tool, **given)


def test_a_drawing_outside_its_zone_is_not_green():
    assert objections(as_json(converted(PARCEL, "ED50/TM42", "ED50/TM33"))["tables"]) == {"zone": "doubt"}


def test_a_grid_in_feet_is_written_in_feet():
    files = geojson([[6_500_000, 1_850_000, 100]], "EPSG:2229", "MultiPoint")
    close(points_in(converted(files, "EPSG:2229", "EPSG:26945")), [[1_981_203.9624, 563_881.1278, 100]], 1e-3)


def test_a_saved_fit_leaves_the_drawing_out():
    state = json.loads(saved(IDIL | {"drawing": PARCEL, "between": ["#1", "#2"]}))["tools"]["transform"]
    assert "drawing" not in state["inputs"]
    assert "between" not in state["options"]
    assert TOOLS["transform"].normalise(state)["inputs"]["drawing"]["text"] == ""
