"""Moved GIS files and exported points, as GDAL reads them."""

import io
import json
import re
import sqlite3
import struct
import xml.etree.ElementTree as ET
import zipfile
from contextlib import closing, suppress

import numpy as np
import pyogrio
import pyproj
import pytest
from pyogrio import raw

from geocore.coordinates.catalogue import find_system
from geocore.coordinates.epsg import dataset
from geocore.formats.drawings.declared import Declaration, Match
from geocore.formats.drawings.wkt import esri_text
from geocore.report.cells import as_json
from geocore.report.export import export_cautions, export_file
from geocore.tools.registry import TOOLS
from tests.drawings import converted, similar, transformed
from tests.native.cad import opened
from tests.support import close, job, numbers, reference, refused

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning:pyogrio")
PARCELS = ["shp/made_parcel_ed50.shp", "shp/made_parcel_ed50.gpkg", "geojson/made_parcel_ed50.geojson"]
GEOGRAPHIC = [
    *("shp/naturalearth_lowres.shp", "geojson/made_turkiye.geojson"),
    *("kml/kmlsamples.kml", "kml/all-gx.kml", "kml/made_kmlsamples.kmz"),
]


def files_of(name):
    path = reference(f"gis/{name}")
    parts = [one for one in path.parent.glob(f"{path.stem}.*") if one.suffix != ".gpkg"]
    return {one.name: one.read_bytes() for one in (parts if path.suffix == ".shp" else [path])}


def _walk(wkb, at, found):
    """Adds each position to `found`, and returns where the geometry ends."""
    (code,) = struct.unpack_from("<I", wkb, at + 1)
    kind, width = (code & 0xFFFF) % 1000, 3 if code >> 31 or code & 0xFFFF > 1000 else 2

    def positions(start, count):
        values = np.frombuffer(wkb, "<f8", count * width, start).reshape(-1, width)
        found.extend(np.pad(values, ((0, 0), (0, 3 - width))))
        return start + 8 * count * width

    if kind == 1:
        return positions(at + 5, 1)
    (count,), at = struct.unpack_from("<I", wkb, at + 5), at + 9
    if kind == 2:
        return positions(at, count)
    for _ in range(count):
        at = positions(at + 4, struct.unpack_from("<I", wkb, at)[0]) if kind == 3 else _walk(wkb, at, found)
    return at


def in_gdal(folder, files):
    """All positions, all attributes, and the systems of the layers."""
    folder.mkdir()
    for name, content in files.items():
        (folder / name).write_bytes(content)
    (path,) = (folder / name for name in files if not name.endswith((".shx", ".dbf", ".prj", ".cpg")))
    points, attributes, systems = [], [], set()
    pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": True})
    for layer, _ in pyogrio.list_layers(path):
        about, _, shapes, fields = raw.read(path, layer=layer)
        for shape in (one for one in shapes if one is not None):
            _walk(shape, 0, points)
        attributes.append((layer, list(about["fields"]), [list(map(str, field)) for field in fields]))
        systems.add(about["crs"])
    return np.array(points), attributes, systems


@pytest.mark.parametrize("name", [*PARCELS, "shp/latin1.shp"])
def test_a_similarity_moves_every_vertex_and_nothing_else(name, tmp_path):
    files = files_of(name)
    moved = transformed(files).drawings.files()
    (old, before, _), (new, after, _) = in_gdal(tmp_path / "a", files), in_gdal(tmp_path / "b", moved)
    close(new[:, :2] @ [1, 1j], similar(old[:, :2] @ [1, 1j]), 1e-4)
    assert (after, new[:, 2].tolist()) == (before, old[:, 2].tolist())
    back = transformed(moved, inverse=True).drawings.files()
    close(in_gdal(tmp_path / "c", back)[0], old, 1e-6)


@pytest.mark.parametrize("name", PARCELS)
def test_the_parcel_reaches_its_published_place_and_says_so(name, tmp_path):
    report = converted(files_of(name), "ED50/TM33", "TUREF/TM33", shift="EPSG:1783,5260")
    points, _, (system,) = in_gdal(tmp_path / "a", report.drawings.files())
    expected = [[486972.1399, 4319816.6004], [486972.1399, 4319856.6002], [487002.2647, 4319856.8502]]
    close(points[:3, :2], expected, 1e-4)
    assert pyproj.CRS(system).to_epsg(20) == 5255
    assert not report.questions
    with refused("says that it is in"):
        converted(files_of(name), "TUREF/TM33", "ED50/TM33", shift="EPSG:1783,5260")
    assert not converted(report.drawings.files(), "TUREF/TM33", "TUREF/TM30").questions


@pytest.mark.parametrize("name", GEOGRAPHIC)
def test_geographic_files_follow_a_similarity_in_space(name, tmp_path):
    files, values = files_of(name), {"tx": "84", "ty": "102", "tz": "130", "rz": "0.5", "scale": "-1"}
    systems = {"source_system": "WGS84/geodetic", "target_system": "ED50/geodetic"}
    known = {"mode": "known", "model": "bursa-wolf", "convention": "position_vector", "parameters": values}
    moved = job("transform", drawing=files, **known, **systems).run().drawings.files()
    (old, before, _), (new, after, _) = in_gdal(tmp_path / "a", files), in_gdal(tmp_path / "b", moved)
    assert after == before
    steps = "+proj=cart +ellps=WGS84 +step +proj=helmert +x=84 +y=102 +z=130 +rz=0.5 +s=-1 +convention=position_vector"
    shift = pyproj.Transformer.from_pipeline(f"+proj=pipeline +step {steps} +step +inv +proj=cart +ellps=intl")
    expected = shift.transform(*old[:, :2].T, 0 * old[:, 0])
    distances = pyproj.Geod(ellps="intl").inv(*new[:, :2].T, *expected[:2])[2]
    # An overlay's box stays a box, so only the middles of its sides are exact.
    assert (distances > 1e-4).sum() <= 5 * sum(one.count(b"<LatLonBox") for one in _texts(files))
    assert np.abs(new[:, 0] - old[:, 0])[np.abs(old[:, 1]) < 89].max() < 0.1


def _texts(files):
    for content in files.values():
        if content.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                yield from map(archive.read, archive.namelist())
        else:
            yield content


def test_the_boxes_of_pictures_move():
    """GDAL cannot open this archive even before it is moved."""

    def sides(files):
        roots = [ET.fromstring(text) for text in _texts(files) if b"<kml" in text]
        boxes = [box for root in roots for box in root.iterfind(".//{*}LatLonBox")]
        return np.array(
            [[float(box.findtext("{*}" + side)) for box in boxes] for side in ("north", "south", "east", "west")]
        )

    files = files_of("kml/radar-animation.kmz")
    moved = converted(files, "WGS84/geodetic", "NAD27/geodetic", shift="EPSG:1173").drawings.files()
    north, south, east, west = sides(files)
    shift = pyproj.Transformer.from_pipeline("EPSG:1173")
    middles = [
        (north, (east + west) / 2),
        (south, (east + west) / 2),
        ((north + south) / 2, east),
        ((north + south) / 2, west),
    ]
    expected = [shift.transform(*middle, direction="INVERSE")[at // 2] for at, middle in enumerate(middles)]
    assert len(north) == 4
    close(sides(moved), expected, 1e-9)


def test_a_geojson_goes_to_a_grid_and_back(tmp_path):
    files = files_of("geojson/made_turkiye.geojson")
    moved = converted(files, "WGS84/geodetic", "WGS84/UTM38N").drawings.files()
    points, _, systems = in_gdal(tmp_path / "a", moved)
    assert systems == {"EPSG:32638"}
    assert np.abs(points[:, :2] - [479818.9226, 4113803.9506]).max(axis=1).min() < 1e-4
    parsed = json.loads(moved["made_turkiye.geojson"])
    close(parsed["features"][0]["bbox"], [*points[:, :2].min(axis=0), *points[:, :2].max(axis=0)], 1e-6)
    back = converted(moved, "WGS84/UTM38N", "WGS84/geodetic").drawings.files()
    close(in_gdal(tmp_path / "b", back)[0], in_gdal(tmp_path / "c", files)[0], 1e-10)


@pytest.mark.parametrize("name", PARCELS[:2])
def test_a_search_by_place_finds_the_moved_parcel(name, tmp_path):
    points = in_gdal(tmp_path / "a", converted(files_of(name), "ED50/TM33", "ED50/TM36").drawings.files())[0]
    path, box = tmp_path / "a" / name.split("/")[1], (*points[:, :2].min(axis=0), *points[:, :2].max(axis=0))
    close(pyogrio.read_info(path)["total_bounds"], box, 1e-6)
    assert len(raw.read(path, bbox=box)[2]) == 1
    assert len(raw.read(path, bbox=(487_000, 4_320_000, 487_040, 4_320_040))[2]) == 0
    if name.endswith("gpkg"):
        with closing(sqlite3.connect(path)) as new, closing(sqlite3.connect(reference(f"gis/{name}"))) as old:
            assert new.execute("PRAGMA integrity_check").fetchone() == ("ok",)
            schemas = [set(one.execute("SELECT name, sql FROM sqlite_master")) for one in (old, new)]
            assert schemas[0] == schemas[1]


def sampled_codes():
    return [one.code for one in dataset().entries if one.is_supported and dataset().system(one).projection][::53]


def older_texts(crs):
    for version in ("WKT1_ESRI", "WKT1_GDAL"):
        with suppress(pyproj.exceptions.CRSError):
            yield crs.to_wkt(version)


def test_a_written_prj_gives_the_coordinates_of_its_system_and_pyprojs_is_recognised():
    unsure = []
    for code in (codes := [*sampled_codes(), 3375, 2229, 2048]):
        system, crs = find_system(str(code)), pyproj.CRS(code)
        box = crs.area_of_use
        place = box.west + 0.1, (box.south + box.north) / 2
        if crs.prime_meridian.longitude or "Cassini_South" in esri_text(system):  # PROJ reads no name for that
            continue
        close(pyproj.Proj(esri_text(system))(*place), pyproj.Proj(crs)(*place), 1e-4)
        assert Declaration.of_wkt(esri_text(system)).against(system) is Match.SAME, code
        for text in older_texts(crs):
            match = Declaration.of_wkt(text).against(system)
            assert match is not Match.DIFFERS, (code, text)
            unsure += [code] * (match is Match.UNSURE)
    assert len(unsure) < 0.1 * len(codes), unsure


NAMES = ["007", "1E5", "=A1", "Şİ<b>&ı", "%%d^J", '"\\U+0041']
LISTED = "id\teast\tnorth\theight\n" + "".join(
    '"{}"\t{}\t4133650.25\t750.5\n'.format(name.replace('"', '""'), 487_000 + 10 * at) for at, name in enumerate(NAMES)
)


@pytest.mark.parametrize("kind", ["kml", "geojson"])
def test_exported_points_keep_their_names_and_places(kind, tmp_path):
    report = job("convert", points=LISTED, from_="TUREF/TM42", to="TUREF/UTM37N").run()
    points, [(_, fields, values)], _ = in_gdal(tmp_path / "a", {f"a.{kind}": export_file(report, kind, "", "en", ".")})
    assert values[[field.lower() for field in fields].index("name")] == NAMES
    expected = pyproj.Transformer.from_crs(5258, 5252, always_xy=True).transform(
        487_000 + 10 * np.arange(6), [4133650.25] * 6
    )
    close(points, np.column_stack([*expected, [750.5] * 6]), 1e-9)
    assert export_cautions(report, kind, "") == []


def test_points_exported_as_dxf_keep_their_names_and_places():
    report = job("convert", points=LISTED, from_="TUREF/TM42", to="TUREF/geodetic").run()
    space = opened(export_file(report, "dxf", "", "en", ".")).modelspace()
    assert [one.dxf.text for one in space.query("TEXT")][:4] == NAMES[:4]
    assert [one.dxf.text for one in space.query("TEXT")][4] == "%%%%%%d^ J"
    to_utm = pyproj.Transformer.from_crs(5258, "+proj=utm +zone=37 +ellps=GRS80", always_xy=True).transform
    close(list(space.query("POINT")[0].dxf.location), [*to_utm(487_000, 4133650.25), 750.5], 1e-6)
    assert "TUREF/UTM37N" in export_cautions(report, "dxf", "")[0].text()


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize("kind", ["dxf", "kml", "geojson"])
def test_every_tools_points_are_exported(tool, kind, tmp_path):
    state = TOOLS[tool].examples[0].state()
    systems = {"transform": {"target_system": "TUREF/TM42", "target_name": ""}, "convert": {}, "epoch": {}}
    given = {key: one["text"] for key, one in state["inputs"].items()} | state["options"]
    if tool == "network":  # its example is local
        given["points"] = re.sub(r",(\d{4}\.\d+),(?=\d{4})", r",49\1,413", given["points"])
    if tool == "deform":
        given["points"] = re.sub(
            r",(\d+\.\d),(\d+\.\d)", lambda one: f",{float(one[1]) + 49e4},{float(one[2]) + 413e4}", given["points"]
        )
    report = job(tool, **given | systems.get(tool, {"system": "TUREF/TM42"})).run()
    rows = as_json(report)["tables"]["applied" if tool in ("transform", "geoid") else "points"]
    points = in_gdal(tmp_path / "a", {f"a.{kind}": export_file(report, kind, "", "en", ".")})[0]
    assert len(points) == len(rows) * (2 if kind == "dxf" else 1)
    if kind != "dxf":
        close(points[:, :2].mean(axis=0), [41.9, 37.35], 0.4)
    elif tool != "epoch":
        close(points[:, :2].mean(axis=0), [491_000, 4_134_000], 30_000)
    if tool in ("level", "geoid"):
        close(points[:: 2 if kind == "dxf" else 1, 2], numbers(rows, "height"), 1e-6)


@pytest.mark.parametrize("kind", ["dxf", "geojson"])
def test_a_geoids_contours_lie_on_the_surface(kind, tmp_path):
    control = TOOLS["geoid"].examples[0].state()["inputs"]["control"]["text"]
    report = job("geoid", control=control, interval="0.02").run()
    points = in_gdal(tmp_path / "a", {f"a.{kind}": export_file(report, kind, "contours", "en", ".")})[0][::7]
    listed = "id,east,north,h\n" + "".join(f"C{at},{east},{north},800\n" for at, (east, north, _) in enumerate(points))
    rows = as_json(job("geoid", control=control, apply=listed).run())["tables"]["applied"]
    close(numbers(rows, "geoid_height"), points[:, 2], 2e-4)
    close(np.diff(np.unique(points[:, 2])), 0.02, 1e-9)
    assert not any(row["extrapolated"] for row in rows)


def test_a_drawings_outlines_go_to_another_format(tmp_path):
    report = converted(files_of("geojson/made_turkiye.geojson"), "WGS84/geodetic", "WGS84/UTM36N")
    exact = in_gdal(tmp_path / "a", report.drawings.files())[0]
    close(in_gdal(tmp_path / "b", {"a.dxf": export_file(report, "dxf", "", "en", ".")})[0], exact, 1e-6)
    assert "only the drawing's lines" in export_cautions(report, "dxf", "")[-1].text()
