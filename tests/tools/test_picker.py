import pytest

from geocore.coordinates.catalogue import find_system
from geocore.tools.picker.places import PROVINCES
from geocore.tools.picker.view import picker_view, system_note
from tests.support import example, job


def listed(query, option="from", tool="convert", **given):
    return [row["value"] for row in picker_view(job(tool, **given), option, query, "en")["rows"]]


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("ITRF96 3 derece DOM 33", "TUREF/TM33"),
        ("dom 33 itrf 96", "TUREF/TM33"),
        ("ed50 6 derece dom 39", "ED50/UTM37N"),
        ("ED50 3° 30", "ED50/TM30"),
        ("ITRF96 utm 36", "TUREF/UTM36N"),
        ("ED50 coğrafi", "ED50/geodetic"),
        ("COĞRAFİ", "TUREF/geodetic"),
        ("wgs84", "WGS84/geodetic"),
        ("WGS 84 utm 37n", "WGS84/UTM37N"),
        ("itrf96 kartezyen", "TUREF/geocentric"),
        ("5255", "TUREF/TM33"),
        ("epsg:27700", "EPSG:27700 OSGB36 / British National Grid"),
        ("british national", "EPSG:27700 OSGB36 / British National Grid"),
        ("lambert 93 v1", "EPSG:2154 RGF93 v1 / Lambert-93"),
        ("İzmir", "TUREF/TM27"),
        ("şırnak ed50", "ED50/TM42"),
        ("ED50/TM lon0=31.5", "ED50/TM lon0=31.5"),
    ],
)
def test_words(query, first):
    assert listed(query)[0] == first


def test_places():
    assert "EPSG:25832 ETRS89 / UTM zone 32N" in listed("germany etrs89 utm")
    assert "EPSG:2100 GGRS87 / Greek Grid" in listed("Yunanistan")
    assert len(PROVINCES) == 82 and listed("no such words") == []


@pytest.mark.parametrize(
    ("query", "option", "given", "first"),
    [
        ("", "from", {"points": "39.93, 32.85"}, "WGS84/geodetic"),
        ("", "from", {"points": "A 39°55'48\"N 32°51'00\"E"}, "WGS84/geodetic"),
        ("", "from", {"points": example("idil_stations")}, "TUREF/geocentric"),
        ("", "from", {"points": "Nokta;Y (ED50 TM42);X (ED50 TM42)\n1;487014,70;4133650,96"}, "ED50/TM42"),
        ("", "from", {"points": "1 14487014.70 4133650.96 750.0"}, "TUREF/GK14"),
        ("ED50 UTM", "to", {"points": "39.93 32.85", "from_": "WGS84"}, "ED50/UTM36N"),
        ("ED50 UTM", "to", {"points": "id,lon,lat\nA,-3.7,40.4", "from_": "WGS84"}, "ED50/UTM30N"),
        ("ed50", "to", {"points": example("idil_new_points"), "from_": "TUREF/TM42"}, "ED50/TM42"),
        ("nad83 ftus", "from", {"points": "1 989791.457 212525.945", "to": ""}, None),
    ],
)
def test_suggestions_from_the_points(query, option, given, first):
    rows = picker_view(job("convert", **given), option, query, "en")["rows"]
    assert rows[0]["suits"] is True and rows[0]["value"] == (first or rows[0]["value"])
    assert first or "EPSG:2263 NAD83 / New York Long Island (ftUS)" in [row["value"] for row in rows if row["suits"]]


def test_each_side_of_a_transformation_has_its_own_suggestions():
    common = "id,lat,lon,east,north\nA,37.33,41.85,487024.14,4133826.94"
    assert listed("", "source_system", "transform", common=common)[0] == "WGS84/geodetic"
    assert listed("", "target_system", "transform", common=common)[:2] == ["TUREF/TM42", "TUREF/UTM37N"]


@pytest.mark.parametrize("query", ["", "nad83", "paris", "36", "(", "\\", "a" * 999, "0", "epsg 0000", "ED50/"])
def test_whatever_is_listed_can_be_chosen(query):
    for row in picker_view(job("convert", points="what is this\n?"), "from", query, "tr")["rows"]:
        assert "desteklenmiyor" in row["facts"] or find_system(row["value"])


def test_the_line_under_the_field():
    area = "Turkey - 31.5°E to 34.5°E onshore: latitude 35.97° to 42.07°, longitude 31.5° to 34.5°"
    assert system_note("ITRF96 3 derece DOM 33", "en") == {"text": f"EPSG:5255 · projected · {area}", "known": True}
    assert "US survey feet" in system_note("2263", "en")["text"]
    assert not system_note("5514", "en")["known"] and "Krovak" in system_note("5514", "en")["text"]
