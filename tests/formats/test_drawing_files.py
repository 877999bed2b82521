"""Reading and rewriting drawings: the bytes that stay, the limits, and damaged files."""

import io
import json
import sqlite3
import struct
import zipfile
from contextlib import closing

import numpy as np
import pytest

from geocore import GeocoreError
from geocore.formats.drawings import archives, bundle
from geocore.formats.drawings.archives import packed
from geocore.formats.drawings.signs import is_drawing
from geocore.report.cells import as_json
from geocore.report.view import chart_view
from tests.drawings import converted, plain_dxf, ring
from tests.support import EXAMPLES, close, job, numbers, refused

SQUARE = [(491_000.5, 4_134_000.25), (491_000.5, 4_134_030), (491_040, 4_134_030), (491_040, 4_134_000.25)]
CLOSED = np.array([*SQUARE, SQUARE[0]], dtype=float)


def shifted(files):
    """A hundred metres east."""
    return job("transform", mode="known", parameters={"t_east": "100"}, drawing=files).run()


def shapefile():
    box = struct.pack("<4d", *CLOSED.min(axis=0), *CLOSED.max(axis=0))
    record = struct.pack("<i", 5) + box + struct.pack("<3i", 1, 5, 0) + CLOSED.tobytes()
    head = (
        struct.pack(">7i", 9994, 0, 0, 0, 0, 0, 54 + len(record) // 2) + struct.pack("<2i", 1000, 5) + box + bytes(32)
    )
    return head + struct.pack(">2i", 1, len(record) // 2) + record


def geopackage():
    """Its geometry is big-endian, and it has a table of tiles."""
    geometry = b"GP\0\0" + struct.pack(">i", -1) + struct.pack(">b3I", 0, 3, 1, 5) + CLOSED.astype(">f8").tobytes()
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript("""
            PRAGMA page_size = 512;
            CREATE TABLE gpkg_spatial_ref_sys (srs_name, srs_id, organization, organization_coordsys_id, definition);
            CREATE TABLE gpkg_contents (table_name, data_type, min_x, min_y, max_x, max_y, srs_id);
            CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
            CREATE TABLE parsel (fid INTEGER PRIMARY KEY, geom BLOB, ad TEXT);
            CREATE VIRTUAL TABLE rtree_parsel_geom USING rtree(id, minx, maxx, miny, maxy);
            INSERT INTO gpkg_contents (table_name, data_type) VALUES ('parsel', 'features'), ('foto', 'tiles');
            INSERT INTO gpkg_geometry_columns VALUES ('parsel', 'geom', -1);
        """)
        database.execute("INSERT INTO parsel VALUES (1, ?, '101/5')", (geometry,))
        database.commit()
        return database.serialize()


def binary_dxf():
    groups = [(0, "SECTION"), (2, "ENTITIES"), (0, "LWPOLYLINE"), (70, 1)]
    groups += [(code, float(value)) for corner in SQUARE for code, value in zip((10, 20), corner, strict=True)]
    forms = {str: lambda text: text.encode() + b"\0", int: struct.Struct("<h").pack, float: struct.Struct("<d").pack}
    pieces = (
        struct.pack("<H", code) + forms[type(value)](value) for code, value in [*groups, (0, "ENDSEC"), (0, "EOF")]
    )
    return b"AutoCAD Binary DXF\r\n\x1a\0" + b"".join(pieces)


KML = (
    "<!-- Geocore: the coordinates are in a local system, not in WGS 84 --><kml><Placemark><name>a</name><Polygon>"
    "<outerBoundaryIs><LinearRing><coordinates>{}</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></kml>"
).format(" ".join(f"{x},{y}" for x, y in CLOSED))
SAMPLES = {
    "a.dxf": plain_dxf(ring([complex(*corner) for corner in SQUARE])),
    "binary.dxf": binary_dxf(),
    "a.shp": shapefile(),
    "a.gpkg": geopackage(),
    "a.geojson": json.dumps({"type": "Polygon", "bbox": [0, 0, 1, 1], "coordinates": [CLOSED.tolist()]}).encode(),
    "a.kml": KML.encode(),
    "a.kmz": packed({"doc.kml": KML.encode(), "files/icon.png": b"\x89PNG"}),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_every_format_moves_and_is_read_again(name):
    assert is_drawing("renamed", SAMPLES[name])
    twice = as_json(shifted(shifted({name: SAMPLES[name]}).drawings.files()))["tables"]
    close(numbers(twice["vertices"], "east", "north")[:4], np.add(SQUARE, [200, 0]), 1e-9)
    close(numbers(twice["parcels"], "area_after"), 39.5 * 29.75, 1e-6)
    assert sum(row["left"] for row in twice["drawing"]) == (name == "a.gpkg")


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n", b"\r"])
def test_only_the_numbers_that_change_are_written(line_end):
    text = "0|TEXT|  8|Sınır|10|  491000.50|20|4.134E6|30|750.000|40|2.0|1|491000.50 Çığ|1001|TAPU|1010|491000.50"
    layout = "0|LINE|67|1|10|491000.50|20|1|11|2|21|2"
    data = plain_dxf(text, layout).decode().encode("cp1254").replace(b"\n", line_end)
    assert shifted({"a.dxf": data}).drawings.files() == {"a.dxf": data.replace(b"  491000.50", b"491100.5")}


def test_a_geojsons_properties_keep_their_spelling():
    text = '{"crs":null,"type":"Feature","properties":{"x":491000.50,"n":"[1,2]","big":1e400},\n"geometry":%s}'
    moved = shifted({"a.json": (text % '{"type":"Point","coordinates":[ 491000.50, 4134000.00 ]}').encode()})
    assert moved.drawings.files()["a.json"].decode() == text % '{"type":"Point","coordinates":[ 491100.5, 4134000.00 ]}'


def test_a_shapefile_gets_a_new_index_and_prj_and_loses_stale_parts():
    parts = {"A.SHP": SAMPLES["a.shp"], "A.DBF": b"table", "A.qix": b"old", "A.SHX": b"old"}
    report = converted(parts, "ED50/TM42", "ED50/UTM37N")
    files = report.drawings.files()
    assert (sorted(files), files["A.DBF"], len(files["A.SHX"])) == (["A.DBF", "A.SHP", "A.SHX", "A.prj"], b"table", 108)
    assert b'DATUM["D_European_1950"' in files["A.prj"]
    assert "A.qix" in report.warnings[0].text()


def test_a_shapefile_without_attributes_is_in_doubt():
    assert "without its .dbf" in converted({"a.shp": SAMPLES["a.shp"]}, "ED50/TM42", "ED50/UTM37N").verdict.text()


def test_a_feature_goes_by_its_block_and_parcel_and_never_by_its_owner():
    def name(properties):
        feature = {"type": "Feature", "properties": properties, "geometry": json.loads(SAMPLES["a.geojson"])}
        return as_json(shifted({"a.json": json.dumps(feature).encode()}))["tables"]["parcels"][0]["id"]

    assert [name({"MALIK": "Çığır", "PARSEL": 5, "ADA": "101"}), name({"MALIK": "Çığır"})] == ["101/5", "1"]
    assert as_json(shifted({"a.gpkg": SAMPLES["a.gpkg"]}))["tables"]["parcels"][0]["id"] == "101/5"


def test_a_prj_of_any_depth_is_only_not_understood():
    parts = {"a.shp": SAMPLES["a.shp"], "a.prj": b'PROJCS["a",' * 2000 + b"1" + b"]" * 2000}
    assert "cannot tell" in converted(parts, "ED50/TM42", "ED50/UTM37N").open_questions[0].text()


def locked():
    data = bytearray(packed({"a.dxf": SAMPLES["a.dxf"]}))
    data[data.rindex(b"PK\1\2") + 8] |= 1
    return bytes(data)


@pytest.mark.parametrize(
    ("name", "data", "phrase"),
    [
        ("a.dwg", b"AC1032\0\0", "DWG is a closed format"),
        ("a.dxf", b"AC1027\0\0", "Save the drawing as DXF"),
        ("köy.NCZ", b"\1\2\3", "NCZ is a closed format"),
        ("a.dxf", SAMPLES["a.dxf"][:-9], "ends too early"),
        ("a.dxf", SAMPLES["a.dxf"].replace(b"491040.0", b"491040,0", 1), "line 26 holds no usable number"),
        ("a.dxf", SAMPLES["a.dxf"].replace(b"491040.0", b"nan", 1), "line 26 holds no usable number"),
        ("a.dxf", SAMPLES["a.dxf"].replace(b"\n70\n", b"\n"), "holds no group code"),
        ("a.dxf", plain_dxf("0|POINT|10|5"), "lacks its second coordinate"),
        ("a.dxf", b"id,east,north", "does not begin as such a file does"),
        ("a.kml", KML.encode("utf-16"), "saved as UTF-16"),
        ("a.shp", SAMPLES["a.shp"][:-8], "ends too early"),
        ("a.dbf", b"\3", "only one of a shapefile"),
        ("a.gpkg", SAMPLES["a.gpkg"][:700], "database cannot be read"),
        ("a.geojson", b'{"type":"Point","coordinates":[1,\n"2"]}', "geometry of feature 1"),
        ("a.geojson", b'{"type":"Point","coordinates":[1,NaN]}', "geometry of feature 1"),
        ("a.geojson", b'{"type":"Point",\n"coordinates":[1,2}', "line 2 breaks"),
        ("a.geojson", b'{"type":"Point","coordinates":' + b"[" * 100_000, "nested too deeply"),
        ("a.kml", b'<!DOCTYPE kml [<!ENTITY a "b">]><kml >&a;</kml>', "document type"),
        ("a.kml", b"<kml>" + b"<Folder>" * 1000, "nested too deeply"),
        ("a.kml", b"<kml><Point><coordinates>41.9;37.3</coordinates></Point></kml>", "line 1 cannot be read"),
        ("a.zip", packed({"b.zip": packed({"c.zip": packed({"a.dxf": SAMPLES["a.dxf"]})})}), "nested too deeply"),
        ("a.zip", packed({"liste.txt": b"1"}), "no DXF"),
        ("a.zip", locked(), "password"),
        ("a.kmz", SAMPLES["a.kmz"][:-30], "cannot be unpacked"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_refused_with_its_reason(name, data, phrase):
    with refused(phrase):
        shifted({name: data})


def test_the_limits_count_what_archives_hold(monkeypatch):
    monkeypatch.setattr(archives, "MOST_DRAWING_BYTES", 1_000_000)
    for files in ({"a.dxf": bytes(1_000_001)}, {f"{at}.dxf": b"" for at in range(1001)}):
        for given in (files, {"a.zip": packed(files)}):
            with refused("1 MB unpacked, in up to 1000 files"):
                shifted(given)
    monkeypatch.setattr(bundle, "MOST_VERTICES", 3)
    with refused("have 4 points, and the limit is 3"):
        shifted({"limit.dxf": SAMPLES["a.dxf"]})


def test_a_workbook_and_a_list_are_no_drawings():
    book = io.BytesIO()
    with zipfile.ZipFile(book, "w") as archive:
        archive.writestr("[Content_Types].xml", "")
    assert not is_drawing("a.zip", book.getvalue())
    assert not is_drawing("a.csv", b"0\n1\n")


def mutated(data, rng):
    data = bytearray(data)
    for _ in range(rng.integers(1, 4)):
        at, size, way = rng.integers(len(data)), rng.integers(1, 12), rng.integers(4)
        other = rng.integers(len(data))
        pieces = (
            rng.bytes(1),
            b"",
            data[other : other + size],
            rng.choice([b"-1", b"1e99", b"\xff" * 4, b"\n0\n", b"9"]),
        )
        data[at : at + (size if way == 1 else len(pieces[way]))] = bytes(pieces[way])
    return bytes(data)


@pytest.mark.sweep
@pytest.mark.parametrize("name", [*SAMPLES, "invented_parcels.dxf"])
def test_a_mutated_file_gives_a_result_or_a_clear_refusal(name):
    data, rng, results = SAMPLES.get(name) or (EXAMPLES / name).read_bytes(), np.random.default_rng(len(name)), 0
    for _ in range(120):
        try:
            report = shifted({name: mutated(data, rng)})
            assert report.drawings.files()
            json.dumps([as_json(report), chart_view(report.charts[0], "tr")], allow_nan=False)
            results += 1
        except GeocoreError as error:
            assert error.message.text("tr")
    assert 0 < results < 120
