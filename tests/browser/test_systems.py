"""Systems, datum shifts, grids and the site calibration, as a user meets them."""

import pytest
from playwright.sync_api import expect

from geocore.formats.grids.registry import read_grid
from tests.support import close, example
from tests.tools.test_geoid_grids import GRID, control


@pytest.fixture
def bench(new_project):
    return new_project("tr")


def coordinates(bench, table, name):
    return [float(cell) for cell in list(bench.row(table, name).values())[1:3]]


@pytest.mark.parametrize(("edition", "language"), [("hosted", "en"), ("offline", "tr")])
def test_one_typed_coordinate_goes_to_ed50_utm(visit, edition, language):
    """With nothing but what the page shows."""
    bench = visit(edition, language)
    bench.go("convert").field("points").press_sequentially("39.93, 32.85")
    bench.pick("from").pick("to", "ed50 utm")
    assert [bench.field(key).input_value() for key in ("from", "to")] == ["WGS84/geodetic", "ED50/UTM36N"]
    expect(bench.field("to-note")).to_contain_text("EPSG:23036")
    bench.compute()
    bench.panel.locator(".refusal button").first.click()
    expect(bench.panel.locator(".verdict.doubt")).to_contain_text(bench.words["doubt.accuracy"].format(accuracy="2 m"))
    close(coordinates(bench, "points", "1"), [487211.3589, 4420182.8820], 1e-3)  # from pyproj
    expect(bench.field("shift")).to_have_value("EPSG:1784")
    bench.field("shift").select_option("none")
    assert "112.3" in bench.compute().verdict


def test_the_picker_by_keyboard(bench):
    field = bench.go("convert").field("from")
    field.press_sequentially("ITRF96 derece dom 33")
    expect(bench.field("from-list").locator("[aria-selected=true]")).to_contain_text("EPSG:5255")
    for key in ("ArrowDown", "ArrowUp", "Enter"):
        field.press(key)
    expect(field).to_have_value("TUREF/TM33")
    expect(field).to_have_attribute("aria-expanded", "false")
    field.fill("5514")
    field.press("Tab")
    expect(bench.field("from-note")).to_contain_text("Krovak")


def test_a_fit_of_the_project_and_its_grid_shift_the_datum(bench):
    bench.example("idil_plane").compute(source_system="TUREF/TM42", target_system="ED50/TM42", distribute=True)
    name = bench.table("applied")[0][bench.words["column.id"]]
    expected, grid = coordinates(bench, "applied", name), bench.download("[data-export='.gsb']")
    assert read_grid(grid).target.name == "ED50"
    bench.go("convert").enter(points=example("idil_new_points"), from_="TUREF/TM42", to="ED50/TM42")
    own = bench.words["page.own_fit"].format(name=bench.words["example.idil_plane"])
    bench.field("shift").select_option(label=own)
    close(coordinates(bench.compute(), "points", name), expected, 1e-4)

    bench.open_file(grid, "points", name="idil.gsb")  # into the wrong box, where it finds its own
    expect(bench.field("shift_file")).to_have_text("idil.gsb")
    close(coordinates(bench.compute(), "points", name), expected, 1e-3)
    bench.kept().page.reload()
    close(coordinates(bench.wait().compute(), "points", name), expected, 1e-3)
    assert "SHA-256" in bench.printed(form="full")


def test_a_geoid_grid_is_corrected_saved_and_protected(bench):
    bench.go("geoid").open_file(GRID, "control", name="model.gtx").compute(
        apply="id,lat,lon,h\nA,40,33,950\nB,41,33,950"
    )
    assert [list(row.values())[5] for row in bench.table("applied")] == ["913.1000", "–"]
    bench.compute(control=control([0.21, 0.2, 0.19]), apply="id,lat,lon,h\nA,40,33,950")
    assert list(bench.table("applied")[0].values())[5] == "912.9000"
    expect(bench.panel.locator(".verdict.good")).to_be_visible()
    bench.open_file(GRID[:-9], "base", name="short.gtx")
    expect(bench.page.locator("#notices")).to_contain_text(bench.words["damage.short"])
    expect(bench.field("base")).to_have_text("model.gtx")
    bench.open_file(bench.download("#save-project"), name="copy.json").go("geoid").compute()
    assert list(bench.table("applied")[0].values())[5] == "912.9000"


def test_a_site_calibration_loses_only_the_wrong_height(bench):
    bench.example("site").compute(common=example("invented_site").replace("113.542", "113.842"))
    assert "RS1" in bench.verdict
    bench.mend("height_outliers")
    expect(bench.panel.locator(".verdict.good")).to_be_visible()
    close(coordinates(bench, "applied", "101"), [1304.66, 2201.053], 0.02)
    expect(bench.chart("residual_map")).to_be_visible()
