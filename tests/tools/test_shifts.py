"""Conversion between datums. The expected values are those of shared/reference/gis, which come from pyproj."""

import json

import pytest

from geocore.formats.questions import UnansweredError
from geocore.project.jobs import Link, Project, Stored
from geocore.project.results import Results, compute
from geocore.report.cells import as_json
from geocore.report.document import Form, document
from geocore.report.export import export_cautions, export_file
from geocore.tools.preview import preview
from tests.support import asked, check, close, example, job, numbers, objections, reference, refused, run

PARCEL = "A 487000.000 4320000.000\nB 487030.125 4320040.250"
ANKARA = "id,lat,lon\nA,39.93,32.85"
IN_IDIL = "id,lat,lon\nA,37.34,41.88"
IDIL = {"common": example("idil_common_points"), "source_system": "TUREF/TM42", "target_system": "ED50/TM42"}


def convert(points, source, target, shift="", **more):
    return run("convert", points=points, from_=source, to=target, shift=shift, **more)


def by_grid(name, points, source, target, **more):
    return convert(points, source, target, "file", shift_file=reference(f"gis/grids/{name}").read_bytes(), **more)


def offered(*arguments):
    with pytest.raises(UnansweredError) as caught:
        convert(*arguments)
    return [remedy.options["shift"] for remedy in caught.value.question.remedies], str(caught.value)


@pytest.mark.parametrize(
    ("shift", "expected"),
    [
        ("EPSG:1783+EPSG:5260", [[486972.1399, 4319816.6004], [487002.2647, 4319856.8502]]),
        ("1784,5261", [[486971.7595, 4319816.3165], [487001.8843, 4319856.5664]]),
        ("EPSG:1784", [[486971.7595, 4319816.3165], [487001.8843, 4319856.5664]]),
    ],
)
def test_two_published_steps(shift, expected):
    result = convert(PARCEL, "EPSG:2321", "EPSG:5255", shift)
    close(numbers(result["points"], "east", "north"), expected, 1e-4)
    assert objections(result) == {"shift": "doubt"} and "unfit for cadastral work" in result["verdict"]
    assert "reversed" in result["route"] and [row["reversed"] for row in result["shift"]] == [False, True]


def test_the_published_figures_are_printed():
    result = convert(ANKARA, "ED50", "WGS84", "EPSG:1784")
    close(numbers(result["points"], "lon", "lat")[0], [32.849663216, 39.929022140], 1e-8)
    figures = numbers(result["shift"], "tx", "ty", "tz", "rx", "ry", "rz", "scale")[0]
    close(figures * [1, 1, 1, 3600, 3600, 3600, 1e6], [-84.1, -101.8, -129.7, 0, 0, 0.468, 1.05], 1e-9)
    assert result["accuracy"] == 2 and result["points"][0]["height"] is None
    assert convert(PARCEL, "EPSG:2321", "EPSG:5255", "EPSG:1783")["accuracy"] == 2.1


def test_nothing_is_chosen_for_the_user():
    choices, text = offered(ANKARA, "WGS84", "ED50/UTM36N")
    assert choices[0] == "EPSG:1784" and choices[-2:] == ["file", "none"] and "different datums" in text
    assert offered(PARCEL, "ED50/TM33", "TUREF/TM33")[0][:2] == ["EPSG:1783+EPSG:5260", "EPSG:1784+EPSG:5261"]
    assert "EPSG:1784" not in offered(ANKARA + "\nB,40.4,-3.7", "WGS84", "ED50")[0]
    assert "BETA2007.gsb" in offered("id,lat,lon\nA,51.23,10.1", "EPSG:4314", "EPSG:4258")[1]
    assert offered("id,lat,lon\nA,-40,100", "WGS84", "ED50")[0] == ["file", "none"]


def test_the_form_is_offered_the_same():
    views = preview(job("convert", points=ANKARA, from_="WGS84", to="ED50/UTM36N"), "en")
    assert views["shift"]["offers"][0] == ["EPSG:1784", "2 m · EPSG:1784 · Turkey"]
    assert "shift" not in preview(job("convert", points=ANKARA, from_="ED50", to="ED50/UTM36N"), "en")


@pytest.mark.parametrize(
    ("target", "shift", "phrase"),
    [
        ("WGS84", "EPSG:1314", "does not lead"),
        ("ED50/UTM36N", "EPSG:1784", "same datum"),
        ("TUREF", "EPSG:5261", "only part of the way"),
        ("WGS84", "EPSG:4326", "no current transformation"),
        ("WGS84", "EPSG:15948", "BETA2007.gsb"),
        ("WGS84", "EPSG:8366", "epoch"),
        ("WGS84", "grid.gsb", "nor a file"),
        ("WGS84", "file", "Open the grid"),
    ],
)
def test_a_shift_that_does_not_serve_is_refused(target, shift, phrase):
    with refused(phrase):
        convert(ANKARA, "ED50", target, shift)


def test_parameters_of_another_country_fail():
    result = convert("id,lat,lon\nA,40.4,-3.7", "ED50", "WGS84", "EPSG:1784")
    assert objections(result)["shift_area"] == "failed" and check(result, "shift_area")["flags"]


def test_exact_parameters_are_green_and_no_shift_never_is():
    assert convert("id,lat,lon\nA,-23.67,133.89", "GDA94", "GDA2020", "EPSG:8048")["assessment"] == "good"
    result = convert(ANKARA, "ED50", "WGS84", "none")
    close(numbers(result["points"], "lat", "lon")[0], [39.93, 32.85], 1e-12)
    assert objections(result) == {"shift": "doubt"} and "112.3" in result["verdict"]
    assert objections(convert(ANKARA, "TUREF", "WGS84", "none")) == {"shift": "doubt"}


@pytest.mark.parametrize(
    ("heading", "answers", "changes"),
    [("h", {}, True), ("Kot", {}, False), ("height", {}, True), ("height", {"shifted_height": "orthometric"}, False)],
)
def test_only_an_ellipsoidal_height_changes_with_the_datum(heading, answers, changes):
    result = convert(f"id,lat,lon,{heading}\nA,39.93,32.85,900.0", "ED50", "WGS84", "EPSG:1784", answers=answers)
    close(result["points"][0]["height"], 940.3522 if changes else 900, 1e-4)
    assert bool(asked(result)) == (heading == "height" and not answers)


def test_sigmas_cross_the_datum():
    result = convert("id,lat,lon,sigma_east,sigma_north\nA,39.93,33,0.01,0.03", "ED50", "WGS84/UTM36N", "EPSG:1784")
    close(numbers(result["points"], "sigma_east", "sigma_north")[0], [0.009996, 0.029988], 1e-6)


@pytest.mark.parametrize("name", ["BETA2007.gsb", "de_adv_BETA2007.tif"])
def test_a_grid_in_both_directions(name):
    there = by_grid(name, "id,lat,lon\nA,51.23,10.1", "EPSG:4314", "EPSG:4258")
    close(numbers(there["points"], "lon", "lat")[0], [10.098780369, 51.228721317], 1e-9)
    back = by_grid(name, "id,lat,lon\nA,51.228721317,10.098780369", "EPSG:4258", "EPSG:4314")
    close(numbers(back["points"], "lon", "lat")[0], [10.1, 51.23], 1e-9)
    assert there["assessment"] == back["assessment"] == "good" and "reversed" in back["route"]


def test_a_grid_for_other_datums_is_a_question_or_a_refusal():
    assert asked(by_grid("made_ed50_wgs84_1784.gsb", PARCEL, "ED50/TM33", "TUREF/TM33")) == {"ed50_to_turef": "forward"}
    assert asked(by_grid("made_ed50_wgs84_1784.gsb", PARCEL, "TUREF/TM33", "ED50/TM33")) == {
        "turef_to_ed50": "backward"
    }
    assert asked(by_grid("test_hgrid_big_endian.gsb", "id,lat,lon\nA,52.5,4.5", "WGS84", "WGS84"))
    with refused("DHDN90", "ellipsoids"):
        by_grid("BETA2007.gsb", "id,lat,lon\nA,51.23,10.1", "ED50", "WGS84")
    with refused("geoid tool"):
        by_grid("made_egm96_tr.gtx", ANKARA, "ED50", "WGS84")


def test_a_point_outside_the_grid_has_no_value_anywhere():
    given = {"points": "id,lat,lon\nIN,50.0686,-125.3186\nOUT,48.43,-123.37", "from_": "4269", "to": "EPSG:22310"}
    given |= {"shift": "file", "shift_file": reference("gis/grids/ca_nrc_NVI93_05.tif").read_bytes()}
    report = job("convert", **given).run()
    result = run("convert", **given)
    assert [value for key, value in result["points"][1].items() if key != "id" and value is not None] == []
    assert check(result, "grid")["points"] == ["OUT"] and result["verdict"].startswith("1 of 2")
    assert "OUT,,," in export_file(report, "csv", "", "en", ".").decode()
    with refused("OUT"):
        export_file(report, "ncn", "", "en", ".")


def test_a_grid_does_not_give_geocentric_coordinates_their_height():
    result = by_grid("made_ed50_wgs84_1784.gsb", "id,lat,lon,h\nA,39.93,32.85,900", "ED50", "WGS84/geocentric")
    assert objections(result) == {"input": "doubt"}


def saved(**given):
    fit = job("transform", **given)
    return compute(Stored("", "transform", "", fit.state), fit, {}).saved_fit().encode()


@pytest.mark.parametrize("inverse", [False, True])
@pytest.mark.parametrize("more", [{}, {"distribute": True}])
def test_a_saved_fit_gives_what_the_transformation_tool_does(more, inverse):
    points, systems = example("idil_new_points"), ["TUREF/TM42", "ED50/TM42"][:: -1 if inverse else 1]
    expected = run("transform", **IDIL, **more, apply=points, inverse=inverse)
    result = convert(
        points, *systems, "file", shift_file=saved(**IDIL, **more), answers={"shifted_height": "orthometric"}
    )
    keys = "east", "north", "error_east", "error_north"
    close(numbers(result["points"], *keys), numbers(expected["applied"], *keys), 1e-6)
    assert result["assessment"] == expected["assessment"] and result["error"] == pytest.approx(expected["error"])


def test_a_fit_in_space_changes_heights_and_lends_them():
    fit = {"common": example("invented_gnss"), "target": example("invented_ed50"), "model": "molodensky-badekas"}
    fit |= {"source_system": "TUREF/geocentric", "target_system": "ED50/TM42"}
    expected = numbers(run("transform", **fit, apply=fit["common"])["applied"], "east", "north", "height")
    result = convert(fit["common"], "TUREF/geocentric", "ED50/TM42", "file", shift_file=saved(**fit))
    close(numbers(result["points"], "east", "north", "height"), expected, 1e-6)
    flat = "".join(
        f"{row['id']} {row['lat']} {row['lon']}\n" for row in convert(fit["common"], "5250", "5252")["points"]
    )
    result = convert(flat, "TUREF", "ED50/TM42", "file", shift_file=saved(**fit))
    close(numbers(result["points"], "east", "north"), expected[:, :2], 1e-5)


def test_a_fit_brings_its_verdict_and_its_area():
    wrong = IDIL | {"common": IDIL["common"].replace("491304.8864", "491314.8864")}
    result = convert("A 490000.0 4134000.0", "TUREF/TM42", "ED50/TM42", "file", shift_file=saved(**wrong))
    assert objections(result) == {"shift": "failed"}
    result = convert("A 490000.0 4234000.0", "TUREF/TM42", "ED50/TM42", "file", shift_file=saved(**IDIL))
    assert objections(result) == {"area": "doubt"}
    changed = json.loads(saved(**IDIL))
    changed["fit"]["check"][0] += 0.01
    result = convert("A 490000.0 4134000.0", "TUREF/TM42", "ED50/TM42", "file", shift_file=json.dumps(changed).encode())
    assert objections(result) == {"shift": "doubt"}


@pytest.mark.parametrize(
    ("make", "target", "phrase"),
    [
        (lambda: saved(common=IDIL["common"]), "ED50/TM42", "Name both"),
        (lambda: saved(**IDIL), "WGS84", "not on the datums"),
        (lambda: b'{"format": "geocore-project"}', "ED50/TM42", "no saved transformation"),
    ],
)
def test_a_fit_that_does_not_serve_is_refused(make, target, phrase):
    with refused(phrase):
        convert("A 490000.0 4134000.0", "TUREF/TM42", target, "file", shift_file=make())


@pytest.mark.parametrize("names", [("TUREF/TM42 k0=0.9996", "ED50/TM42"), ("ED50/TM42", "TUREF/TM42")])
def test_a_fit_with_misnamed_systems_is_no_green_shift(names):
    misnamed = {"common": "id,src_east,src_north,dst_east,dst_north\n" + IDIL["common"].partition("\n")[2]}
    misnamed |= dict(zip(("source_system", "target_system"), names, strict=True))
    report = job("transform", **misnamed, distribute=True).run()
    assert "misnamed" in export_cautions(report, "gsb", "")[0].text()
    for file in (saved(**misnamed), export_file(report, "gsb", "", "en", ".")):
        assert objections(convert(IN_IDIL, "TUREF", "ED50/TM42", "file", shift_file=file)) == {"published": "doubt"}


def test_a_grid_of_a_failed_fit_is_warned_of():
    wrong = IDIL | {"common": IDIL["common"].replace("491304.8864", "491305.8864"), "distribute": True}
    assert "not green" in export_cautions(job("transform", **wrong).run(), "gsb", "")[0].text()
    assert export_cautions(job("transform", **IDIL, distribute=True).run(), "gsb", "") == []


def test_a_conversion_follows_a_fit_of_the_project():
    def result(common):
        fit, taker = (
            job("transform", **IDIL | {"common": common}),
            job("convert", points=IN_IDIL, from_="TUREF", to="ED50/TM42", shift="file"),
        )
        jobs = [
            Stored("f", "transform", "Fit", fit.state),
            Stored("c", "convert", "C", taker.state, {"shift_file": Link("f")}),
        ]
        return Results().of(Project(jobs), "c")

    first, second = result(IDIL["common"]), result(IDIL["common"].replace("487024.143", "487024.193"))
    easts = [as_json(one.report)["tables"]["points"][0]["east"] for one in (first, second)]
    assert 0.001 < easts[1] - easts[0] < 0.05
    page = document([first.section()], Form("", {}, "en"), images={"c": {}})
    assert "SHA-256" in page and first.job.text("shift_file")[:40] not in page
