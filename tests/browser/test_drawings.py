"""Drawings, as a user meets them."""

import base64
import io
import json
import zipfile

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.formats.test_drawing_files import SAMPLES
from tests.native.cad import opened
from tests.support import EXAMPLES, as_text, close, example, numbers, run

PARCELS = (EXAMPLES / "invented_parcels.dxf").read_bytes()
_DROP = """(area, files) => {
  const dataTransfer = new DataTransfer();
  const bytes = (text) => Uint8Array.from(atob(text), (one) => one.charCodeAt());
  for (const [name, text] of files) dataTransfer.items.add(new File([bytes(text)], name));
  area.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def drop(bench, key, files):
    bench.field(key).evaluate(_DROP, [[name, base64.b64encode(data).decode()] for name, data in files.items()])
    expect(bench.page.locator("#notices")).to_contain_text(next(iter(files)))
    return bench.wait()


def corners(data):
    return np.array([point.vec2 for one in opened(data).modelspace().query("POLYLINE") for point in one.points()])


@pytest.mark.parametrize(("edition", "language"), [("hosted", "en"), ("offline", "tr")])
def test_a_parcel_dxf_is_dropped_on_the_idil_fit_and_downloaded(visit, edition, language):
    bench = drop(visit(edition, language).example(), "apply", {"köy.dxf": PARCELS})
    expect(bench.field("drawing")).to_have_text("köy.dxf")
    bench.compute()
    expect(bench.panel.locator(".verdict.good")).to_be_visible()
    expect(bench.chart("drawing_map")).to_contain_text(bench.words["plot.hull"])
    assert len(bench.table("parcels")) == 22
    listed = run("transform", common=example("idil_common_points"), apply=as_text("id,east,north", corners(PARCELS)))
    close(corners(bench.download("[data-export='.drawing']")), numbers(listed["applied"], "east", "north"), 1e-6)
    assert len(opened(bench.download("[data-export='applied.dxf']")).modelspace().query("POINT")) == 8
    assert bench.words["table.parcels"] in bench.printed()


def test_several_files_a_refusal_and_a_reload(visit):
    bench = visit(language="tr").go("convert").enter(**{"from": "ED50/TM42", "to": "ED50/UTM37N"})
    drop(bench, "points", {"a.shp": SAMPLES["a.shp"], "a.dbf": b"table", "b.gpkg": SAMPLES["a.gpkg"]})
    drop(bench, "points", {"pafta.dwg": b"AC1032\0\0"})
    expect(bench.page.locator("#notices")).to_contain_text("DXF olarak kaydedin")
    bench.kept().page.reload()
    assert "1 tiles" in bench.wait().compute().verdict
    archive = zipfile.ZipFile(io.BytesIO(bench.download("[data-export='.drawing']")))
    assert archive.namelist() == ["a.shp", "a.dbf", "b.gpkg", "a.shx", "a.prj"]
    expect(bench.page.locator("#notices")).to_contain_text(bench.words["warning.export_verdict"])

    stated = json.dumps({"type": "Point", "crs": {"properties": {"name": "EPSG:5258"}}, "coordinates": [491e3, 4134e3]})
    drop(bench, "drawing", {"c.geojson": stated.encode()})
    assert "TUREF/TM42" in bench.compute().verdict
    expect(bench.panel.locator(".refusal")).to_be_visible()
    drop(bench.go("level"), "observations", {"d.dxf": PARCELS})
    expect(bench.page.locator("#notices")).to_contain_text(bench.words["error.drawing_elsewhere"])
