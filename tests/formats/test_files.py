"""Code pages, damaged bytes, and formats that are refused by their name."""

import pytest

from geocore.formats.files import decode
from geocore.project.file import read_project
from geocore.report.cells import as_json
from geocore.tools.job import Job
from geocore.tools.registry import TOOLS
from geocore.tools.saved import job_text
from tests.support import reference, refused, run

TABLE = "from;to;dh\n{0};B;1.5\nB;{0};-1.501\n"


def levelled(data, **answers):
    stored = decode(data).as_input()
    stored["answers"] = stored.get("answers", {}) | answers
    saved = job_text("level", {"inputs": {"observations": stored}})
    tables = as_json(Job(TOOLS["level"], read_project(saved).job("level").state).run())["tables"]
    return tables["points"][0]["id"], [row["question"] for row in tables["questions"] if row["open"]]


@pytest.mark.parametrize(("name", "page"), [("Şığöçü1", "cp1254"), ("Café", "cp1252"), ("Č1", "utf-8")])
def test_usual_text_asks_nothing(name, page):
    assert levelled(TABLE.format(name).encode(page)) == (name, [])


@pytest.mark.parametrize(
    ("name", "page"), [("Č1", "cp1250"), ("Репер1", "cp1251"), ("Р1", "cp1251"), ("Şırnak", "cp857"), ("Τρ1", "cp1253")]
)
def test_another_code_page_is_asked_and_the_answer_is_kept(name, page):
    data = TABLE.format(name).encode(page)
    assert levelled(data)[1] == ["encoding"]
    assert levelled(data, encoding=page) == (name, [])


@pytest.mark.parametrize("stray", [b"\xff", b"\x81", b"\x00", b"\x07"])
def test_a_stray_byte_is_named_by_its_line(stray):
    data = TABLE.format("Şile").encode()
    with refused("Line 3", "no character"):
        levelled(data.replace(b"\nB;", b"\nB" + stray + b";"))
    assert levelled(b"# " + stray + b"\n" + data) == ("Şile", [])


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (b"%PDF-1.7\n", "PDF"),
        (b"AC1032\0\0\0\0", "DWG"),
        (b"  0\r\nSECTION\r\n  2\r\nHEADER\r\n", "DXF"),
        (b'<?xml version="1.0"?>\n<kml><Document/></kml>', "KML"),
        (b'{"type": "FeatureCollection", "features": []}', "GeoJSON"),
        (b"%=SNX 2.01 XYZ\n", "SINEX"),
        (b"$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47\n", "NMEA"),
    ],
)
def test_a_known_format_is_refused_by_its_name(data, name):
    with refused(name, "is a drawing" if name in ("DXF", "KML", "GeoJSON") else "does not read"):
        run("transform", common=decode(data).text)


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("leica_network.gsi", "GSI (total station)"),
        ("sokkia.sdr", "Sokkia SDR"),
        ("topcon.gt7", "Topcon GTS-7"),
        ("nikon.raw", "Nikon RAW"),
        ("carlson_traverse.rw5", "RW5"),
        ("trimble_traverse.jxl", "JobXML"),
        ("trimble_tdef.asc", "TDEF"),
        ("landxml.xml", "LandXML"),
    ],
)
def test_other_tools_refuse_the_files_of_networks_by_their_name(file, name):
    with refused(name):
        run("level", observations=decode(reference(f"networks/raw/{file}").read_bytes()).text)


def test_a_project_may_be_larger_than_the_files_that_it_holds():
    text = job_text("geoid", {"inputs": {"base": {"text": "A" * 64_000_000, "name": "large.gtx"}}})
    assert len(read_project(decode(text.encode()).text).jobs[0].state["inputs"]["base"]["text"]) == 64_000_000
