"""Words against position, values against words, and options against both."""

import numpy as np
import pytest

from geocore.formats.tables.headings import read_heading
from geocore.report.export import export_file
from tests.support import ALL_EXAMPLES, Job, asked, close, job, numbers, refused, run

OLD = np.array([[451000.25, 4203100.5], [453000.75, 4203400.25], [452500.5, 4205600.75], [450300.25, 4204900.5]])
NEW = OLD + np.array([-28.5, -184.25])
SYSTEMS = {"source_system": "ED50/TM33", "target_system": "TUREF/TM33"}
GEOID = [(414000.5, 4322000.5, 1000.25), (416000.5, 4322500.5, 990.5), (415000.5, 4325000.5, 970.75)]
OTHER_SYSTEMS = [("D.O.M.", "30"), ("Dilim", "30-3"), ("SRID", "5254"), ("Grid", "UTM36"), ("Sistem", "ED50")]
OTHER_TITLES = ["DOM 30", "Dilim Orta Meridyeni : 30", "D.O.M. 30", "Dilim: 30", "ITRF96 3° 30", "ITRF96 / 30. dilim"]


def common(header, first=NEW, second=OLD, between=";"):
    rows = [[f"P{at}", *map(str, row)] for at, row in enumerate(np.hstack([first, second]).tolist())]
    return "\n".join([header, *map(between.join, rows)])


def moved(text, apply="Q 452000.5 4204000.5", **options):
    result = run("transform", common=text, apply=apply, **options)
    return round(result["applied"][0]["north"] - 4204000.5, 2), asked(result)


def converted(text, source="TUREF/TM33", target=None, **options):
    result = run("convert", points=text, from_=source, to=target or source, **options)
    return result["points"][0], asked(result)


@pytest.mark.parametrize(
    ("heading", "quantity"),
    [
        *((name, "pole") for name in ("Rod height", "Pole Ht", "Anten Yük.", "Jalon Boyu", "HI", "Instrument Ht")),
        *((name, "sigma_plan") for name in ("Lateral RMS", "Hz Prec", "Yatay Hata", "Horizontal Accuracy", "CQ 2D")),
        *((name, "sigma_up") for name in ("VRMS", "Vt Prec", "Düşey Hassasiyet", "Elevation RMS", "σh")),
        *((name, "ellipsoidal") for name in ("H (GPS)", "H_GNSS", "Ellip. Hgt", "HAE", "GPS Kotu", "hElips")),
        *((name, "orthometric") for name in ("h (Nivelman)", "h levelled", "Height (MSL)", "Height above geoid")),
        *((name, "other") for name in ("Base easting", "Height correction", "PDOP")),
        ("E (mm/yr)", "ve"),
        ("Geri Mesafe", "back_length"),
        ("Kot Farkı", "dh"),
        ("Dilim Orta Meridyeni", "meridian"),
    ],
)
def test_headings(heading, quantity):
    assert (read_heading(heading).quantity, read_heading(heading).unknown) == (quantity, ())


@pytest.mark.parametrize(
    "header",
    [
        "NN;Y yeni;X yeni;Y eski;X eski",
        "id;Destination E;Destination N;Origin E;Origin N",
        "id;Second East;Second North;First East;First North",
        "NN;İkinci Y;İkinci X;Birinci Y;Birinci X",
        "NN;Y II;X II;Y I;X I",
        "id;E_out;N_out;E_in;N_in",
        "id;toX;toY;fromX;fromY",
    ],
)
def test_words_give_the_sides(header):
    assert moved(common(header)) == (-184.25, {})


@pytest.mark.parametrize(
    ("header", "between"),
    [
        ("NN;Y_ITRF96;X_ITRF96;Y_ED50;X_ED50", ";"),
        ("NN;Sağa (TUREF);Yukarı (TUREF);Sağa (ED-50);Yukarı (ED-50)", ";"),
        ("NN;Y;X;ED50 Y;ED50 X", ";"),
        ("NN;YITRF;XITRF;YED50;XED50", ";"),
        (";ITRF96 3° DOM 33;;ED50 3° DOM 33;\nNN;Y;X;Y;X", ";"),
        ("Nokta No;ITRF-96 Koordinatları;;ED-50 Koordinatları;\n;Y;X;Y;X", ";"),
        ("id;E (EPSG:5255);N (EPSG:5255);E (EPSG:2321);N (EPSG:2321)", ";"),
        ("Nokta No ITRF96 Y ITRF96 X ED50 Y ED50 X", " "),
        ("Nokta Y ITRF96 X ITRF96 Y ED50 X ED50", " "),
    ],
)
def test_datums_give_the_sides(header, between):
    assert moved(common(header, between=between), **SYSTEMS) == (-184.25, {})
    assert moved(common(header, between=between), source_system="ED50/TM33") == (-184.25, {})


@pytest.mark.parametrize(
    ("header", "between", "options"),
    [
        ("NN;Y Şehir;X Şehir;Y Köy;X Köy", ";", {}),
        ("NN;Y Ülke;X Ülke;Y Yerel;X Yerel", ";", {}),
        ("NN;Y';X';Y;X", ";", {}),
        ("NN;Y;X;Y;X", ";", SYSTEMS),
        ("    ITRF96     ED50\nNN Y X Y X", " ", SYSTEMS),
    ],
)
def test_weak_evidence_of_the_sides_is_a_question(header, between, options):
    text = common(header, between=between)
    assert list(moved(text, **options)[1]) == ["source"]
    assert moved(text, answers={"source": "second"}, **options) == (-184.25, {})


def test_contradicted_sides():
    with refused("says ITRF96", "ED50/TM33"):
        moved(common("NN;Eski Y ITRF96;Eski X ITRF96;Yeni Y ED50;Yeni X ED50"), **SYSTEMS)
    with refused("Points to transform", "other side"):
        moved(common("NN;Y;X;Y;X", OLD, NEW), "NN;ITRF96 Y;ITRF96 X\nQ;452000.5;4204000.5", **SYSTEMS)
    labelled = common("id;Local E;Local N;Grid E;Grid N")
    assert list(moved(labelled, "id;Grid E;Grid N\nQ;452000.5;4204000.5")[1]) == ["side"]
    assert moved(labelled, "id;Grid E;Grid N\nQ;452000.5;4204000.5", inverse=True) == (-184.25, {})


def test_one_list_with_two_sets_of_coordinates():
    text = common("NN;ITRF96 Y;ITRF96 X;ED50 Y;ED50 X")
    close(converted(text, "ED50/TM33")[0]["east"], OLD[0, 0], 1e-6)
    close(numbers(run("transform", common=text, apply=text, **SYSTEMS)["applied"], "east", "north"), NEW, 1e-6)
    with refused("several sets"):
        converted(common("NN;Y;X;Y;X"))


@pytest.mark.parametrize(
    "text",
    [
        "NN;Y (ED50);X (ED50)\nA;451000.5;4203100.5",
        "NN;Y (TM30);X (TM30)\nA;451000.5;4203100.5",
        "NN;Y (6°);X (6°)\nA;451000.5;4203100.5",
        "id;UTM36 E;UTM36 N\nA;451000.5;4203100.5",
        "NN;Y;X;Datum\nA;451000.5;4203100.5;ED50",
        "NN;Y;X;Dilim\nA;451000.5;4203100.5;10",
        "A 451000.5 4203100.5 900.5 ED50",
        "NN;Y;X;Dilim\nA;451000.5;4203100.5;6",
        "id;E;N;Zone\nA;451000.5;4203100.5;36T",
        *(f"NN;Y;X;{heading}\nA;451000.5;4203100.5;{cell}" for heading, cell in OTHER_SYSTEMS),
        "id;E;N;Hemisphere\nA;451000.5;4203100.5;S",
    ],
)
def test_a_list_in_another_system_is_refused(text):
    with refused("TUREF/TM33"):
        converted(text)


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("ED50 koordinat özeti\nNN;Y;X\nA;451000.5;4203100.5", "title"),
        *((f"# {title}\nA 451000.5 4203100.5", "title") for title in OTHER_TITLES),
        ("A 451000.5 4203100.5\n# Not: koordinatlar ED50 datumundadır", "title"),
        ("NN;Y;X;Ölçüm\nA;451000.5;4203100.5;900.5", "column_4"),
        ("NN;Y;X;Z;Yükseklik\nA;451000.5;4203100.5;900.5;936.5", "height"),
        ("NN;Y;X;Z;Geoid height\nA;451000.5;4203100.5;900.5;36.5", "height"),
        ("NN;Y;X;Z\nA;451000.5;4203100.5;-9999", "height_missing"),
        ("NN;Y;X;Aktif\nA;451000.5;4203100.5;1\nB;451000.5;4203200.5;0", "disabled"),
        ("NN;Y;X\nA;451000.5;4203100.5\nHazırlayan;;Kontrol Eden", "footer"),
        ("NN;Y;X\n2023-03-01 00:00:00;451000.5;4203100.5", "dates"),
        ("NN;Y (WGS84);X (WGS84)\nA;451000.5;4203100.5", "system"),
        ("NN;Y;X;Bölge\nA;451000.5;4203100.5;30", "zone"),
        ("NN;Y;X;Tree height\nA;451000.5;4203100.5;12.5", "column_4"),
        ("id;E (ft);N (ft)\nA;1479660.5;13789700.5", "foot"),
        ("id;E (usft);N (usft);Z\nA;1479660.5;13789700.5;3000.5", "coordinate_unit"),
        ("Units: US survey feet\nid;E;N\nA;1479660.5;13789700.5", "coordinate_unit"),
    ],
)
def test_assumptions_are_questions(text, question):
    assert list(converted(text)[1]) == [question]


@pytest.mark.parametrize(
    "header",
    ["Elevation;Measured Height", "Z;Mira Yüksekliği", "Z;HT", "Z;H", "Zemin Kotu;Staff height", "Yüks.;Birim"],
)
def test_a_small_height_beside_the_points_own_is_a_poles(header):
    point, questions = converted(f"No;Y Koord.;X Koord.;{header}\nP1;412021.25;4321009.25;900.0;2.0")
    assert (point["height"], questions) == (900, {})


def test_each_row_in_its_own_zone():
    text = "id;E;N;Zone\nA;500000;4322000.5;35S\nB;500000;4322000.5;37"
    result = run("convert", points=text, from_="ED50/UTM36N", to="ED50/geodetic", answers={"zone": "own"})
    close(numbers(result["points"], "lon"), [27, 39], 1e-9)
    assert result["assessment"] == "good"
    with refused("different zones"):
        moved(common("NN;Y;X;Y;X"), "NN;Y;X;DOM\nA;451000.5;4203100.5;30\nB;451000.5;4203100.5;33")


@pytest.mark.parametrize(
    ("unit", "size"),
    [
        ("US survey feet", 1200 / 3937),
        ("ftUS", 1200 / 3937),
        ("ift", 0.3048),
        ("km", 1000),
        ("yd", 0.9144),
        ("cm", 0.01),
    ],
)
def test_units_of_length(unit, size):
    east, north = 451000.5 / size, 4203100.5 / size
    for text in (f"id;E ({unit});N [{unit}]\nA;{east};{north}", f"id;E;N;Units\nA;{east};{north};{unit}"):
        point, questions = converted(text)
        close([point["east"], point["north"], len(questions)], [451000.5, 4203100.5, 0], 1e-6)


@pytest.mark.parametrize("heading", ["dh (cubits)", "dh [smoot]", "dh (mm/km)", "dh (gon)", "dh (')"])
def test_an_unknown_unit_is_never_metres(heading):
    with refused(heading):
        run("level", observations=f"from;to;{heading}\nA;B;1.5")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Enlem (DD.MMSS);Boylam (DD.MMSS)", "-33,2700;-70,3936"),
        ("lat (ddmmss.ss);lon (dddmmss.ss)", "-332700.0;-703936.0"),
        ("lat (ddmm.mmmm);lon (dddmm.mmmm)", "-3327.0;-7039.6"),
        ("lat (grad);lon (grad)", f"{-33.45 / 0.9};{-70.66 / 0.9}"),
        ("South latitude;West longitude", "33.45;70.66"),
        ("Lat °S;Lon °W", "33°27';70°39'36\""),
        ("Enlem (G);Boylam (B)", "33,45;70,66"),
        ("lat;Hemisphere;lon", "33.45;South;-70.66"),
        ("Lat;Lon;Hemisphere", "33.45;70.66;SW"),
        ("Lat;Lon;LatRef;LonRef", "33.45;70.66;S;W"),
        ("B;L", "-33.45;-70.66"),
        ("lat (N/S);lon (negative west)", "-33.45;-70.66"),
    ],
)
def test_ways_to_write_an_angle(header, cells):
    point, questions = converted(f"id;{header}\nA;{cells}", "WGS84/geodetic")
    close([point["lat"], point["lon"], len(questions)], [-33.45, -70.66, 0], 1e-11)


def test_angles_in_doubt():
    packed = "A 39.55123 32.51304\nB 39.54481 32.52117\nC 39.56052 32.50439"
    assert converted(packed, "TUREF/geodetic")[1] == {"angle_unit": "deg"}
    for text in (packed, packed[:19]):  # the answer outlives the rows that raised the question
        close(
            converted(text, "TUREF/geodetic", answers={"angle_unit": "packed"})[0]["lat"],
            39 + 55 / 60 + 12.3 / 3600,
            1e-12,
        )
    assert converted(packed + "\nD 39.57812 32.5", "TUREF/geodetic")[1] == {}
    assert converted("id;lat (DMS);lon (DMS)\nA;39.3;32.3", "TUREF/geodetic")[1] == {"angle_unit": "packed"}
    assert list(converted("id;lat (S);lon\nA;-33.45;20.5", "WGS84/geodetic")[1]) == ["lat_sign"]
    with refused("Line 2", "60 or more"):
        converted("id;lat (DD.MMSS);lon (DD.MMSS)\nA;39.7512;32.5", "TUREF/geodetic")
    with refused("Line 2", "contradicts"):
        converted("id;lat (S);lon\nA;33.45N;20.5", "WGS84/geodetic")


def test_few_lists_of_decimal_degrees_are_taken_for_packed_ones():
    rng = np.random.default_rng(0)
    lists = rng.uniform([36, 27], [42, 44], (300, 1, 2)) + rng.uniform(0, 0.03, (300, 5, 2))
    texts = ["\n".join(f"P{at} {lat:.8f} {lon:.8f}" for at, (lat, lon) in enumerate(rows)) for rows in lists]
    assert sum(bool(converted(text, "TUREF/geodetic")[1]) for text in texts) <= 3


@pytest.mark.parametrize(
    ("tool", "given"),
    [
        (
            "convert",
            {
                "points": "id;lat (deg);lon (deg)\nA;39.5;33.5",
                "from_": "TUREF/geodetic",
                "to": "TUREF/TM33",
                "input_angles": "gon",
            },
        ),
        (
            "convert",
            {
                "points": "NN;Y (Sağa);X (Yukarı)\nA;451000.5;4203100.5",
                "from_": "TUREF/TM33",
                "to": "TUREF/TM33",
                "axes": "xy",
            },
        ),
        ("level", {"observations": "from;to;dh;length (m)\nA;B;1.5;800", "length_unit": "km"}),
        (
            "epoch",
            {
                "stations": "id;lat;lon;ve (m/yr);vn (m/yr)\nA;39.5;33.5;0.02;0.01",
                "from_": "2000",
                "to": "2010",
                "velocity_unit": "mm",
            },
        ),
    ],
)
def test_an_option_that_loses_to_a_heading_says_so(tool, given):
    assert "since the heading says otherwise" in run(tool, **given)["warnings"]


def control(header, *columns):
    """Each further column is h plus a constant."""
    rows = [[f"G{at}", east, north, *(h + step for step in columns)] for at, (east, north, h) in enumerate(GEOID)]
    return "\n".join([f"NN;Y;X;{header}", *(";".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize(
    ("header", "columns", "questions"),
    [
        ("h (Nivelman);H (GNSS)", (-36, 0), []),
        ("H (elipsoit);H", (0, -36), []),
        ("Nivelman Kotu;GPS Kotu", (-36, 0), []),
        ("Kot;h", (-36, 0), []),
        ("H(o);H(e)", (-36, 0), []),
        ("Hort;Hel", (-36, 0), []),
        ("h;H (TG20);H (Nivelman)", (0, -37, -36), []),
        ("h;Elevation;Levelled height", (0, -37, -36), []),
        ("Ellipsoidal height;Ortho height (EGM96)", (0, -36), ["model"]),
        ("Height;H", (0, -36), ["ellipsoidal"]),
    ],
)
def test_the_heights_of_a_geoid(header, columns, questions):
    result = run("geoid", control=control(header, *columns))
    assert (round(result["mean"], 6), list(asked(result))) == (36, questions)


def geoid_height(header, cells, **options):
    result = run(
        "geoid", control=control("h;H", 0, -36), apply=f"NN;Y;X;{header}\nQ;415000.5;4323000.5;{cells}", **options
    )
    point = result["applied"][0]
    return point["height"] and round(point["height"], 6), round(point["sigma"], 6), list(asked(result))


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Rod height;h", "2.0;1000.0", (964, 0, [])),
        ("Target height;Ellipsoidal height", "2.0;1000.0", (964, 0, [])),
        ("Pole", "2.0", (None, 0, [])),
        ("Antenna ellipsoidal height;Pole", "1002.0;2.0", (964, 0, ["pole"])),
        ("h;HRMS;VRMS", "1000.0;0.01;0.03", (964, 0.03, [])),
        ("h;Posn. Qlty;Hgt. Qlty", "1000.0;0.01;0.03", (964, 0.03, [])),
        ("h;HSIG;VSIG", "1000.0;0.01;0.03", (964, 0.03, [])),
        ("h;sdn(m);sde(m);sdu(m)", "1000.0;0.01;0.01;0.03", (964, 0.03, [])),
        ("Phase center height", "1000.0", (964, 0, ["height", "pole"])),
        ("h;Horizontal precision", "1000.0;0.01", (964, 0, [])),
        ("h;HRMS", "1000.0;0.01", (964, 0, ["sigma"])),
        ("h;Vertical accuracy (95%)", "1000.0;0.098", (964, 0.05, [])),
        ("h;Height 2-sigma (mm)", "1000.0;40", (964, 0.02, [])),
        ("Kot", "1000.0", (964, 0, ["height"])),
        ("H", "964.0", (1000, 0, ["height"])),
        ("Ölçüm", "1000.0", (None, 0, ["column_4"])),
    ],
)
def test_the_height_of_a_further_point(header, cells, expected):
    assert geoid_height(header, cells) == expected


def test_a_horizontal_rms_is_shared_between_the_axes():
    apply = "id;E;N;HRMS;VRMS\nQ;452000.5;4204000.5;0.02;0.05"
    result = run("transform", common=common("NN;Y;X;Y;X"), apply=apply)
    close(numbers(result["applied"], "sigma_east", "sigma_north"), 0.02 / 2**0.5, 1e-9)


CONTROLLER = """Name,Code,Easting,Northing,Elevation,Description,Longitude,Latitude,Ellipsoidal height,Easting RMS,\
Northing RMS,Elevation RMS,Lateral RMS,Antenna height,Antenna height units,Solution status,Averaging start,Samples,\
PDOP,Base easting,Base northing,Base elevation,Base longitude,Base latitude,Baseline,CS name,GPS Satellites,Device
7,ÇİT,415000.5,4323000.5,963.1,kuzey köşe,32.0183,39.0366,1000.0,0.01,0.01,0.02,0.014,1.934,m,FIX,\
2024-05-06 10:00:01,5,1.4,410000.1,4320000.2,900.3,31.96,39.01,5830.2,TUREF / TM33,9,Rover
"""


def test_a_controllers_whole_export_asks_nothing_and_keeps_its_codes():
    results = [
        run("geoid", control=control("h;H", 0, -36), apply=CONTROLLER, system="TUREF/TM33"),
        run("transform", common=common("NN;Y;X;Y;X"), apply=CONTROLLER),
        run("convert", points=CONTROLLER, from_="TUREF/TM33", to="TUREF/geodetic"),
    ]
    rows = [result.get("applied", result["points"])[0] for result in results]
    assert [round(row["height"], 6) for row in rows] == [964, 963.1, 1000]
    assert {(row["id"], row["code"], row["description"]) for row in rows} == {("7", "ÇİT", "kuzey köşe")}
    assert not any(map(asked, results))
    floating = run("convert", points=CONTROLLER.replace("FIX", "FLOAT"), from_="TUREF/TM33", to="TUREF/TM33")
    assert "no fixed solution: 7" in floating["warnings"] and floating["assessment"] == "doubt"


@pytest.mark.parametrize(
    ("header", "rows", "names"),
    [
        ("Ada;Parsel;Köşe", ["101;1;1", ";;2", ";2;1"], ["101/1/1", "101/1/2", "101/2/1"]),
        ("Ada No;Parsel No;Nokta No", ["101;1;1", "101;2;1"], ["101/1/1", "101/2/1"]),
        ("Ada;Parsel;Nokta No", ["101;1;K1", "101;2;K2"], ["K1", "K2"]),
        ("Köşe;Parsel;Ada", ["3;1;101", "4;1;101"], ["101/1/3", "101/1/4"]),
        ("Sıra No;Nokta No", ["1;N5", "2;N3"], ["N5", "N3"]),
        ("ID;Name", ["1;N5", "2;N3"], ["N5", "N3"]),
    ],
)
def test_names(header, rows, names):
    text = "\n".join([f"{header};Y;X", *(f"{row};45100{at}.5;4203100.5" for at, row in enumerate(rows))])
    result = run("convert", points=text, from_="TUREF/TM33", to="TUREF/TM33")
    assert ([row["id"] for row in result["points"]], result["assessment"]) == (names, "good")


def test_a_netcad_tail_comes_back_whole():
    report = job("convert", points='A 451000.5 4203100.5 9.5 3 "x" "" "z"', from_="TUREF/TM33", to="TUREF/TM33").run()
    assert export_file(report, "ncn", "", "en", ".").endswith(b' 3 "x" "" "z"\r\n')


@pytest.mark.parametrize(
    "text", ["A 451000.5 4203100.5 950.25", "A,451000.5,4203100.5,950.25,ÇİT", "NN;Y;X;Z\nA;451000,5;4203100,5;950,25"]
)
def test_an_ordinary_list_asks_nothing(text):
    result = run("convert", points=text, from_="TUREF/TM33", to="TUREF/geocentric")
    assert (result["assessment"], result["questions"], result["warnings"]) == ("good", [], "")
    assert asked(run("transform", common=common("", OLD, NEW), apply=text, **SYSTEMS)) == {}


@pytest.mark.parametrize(("tool", "one"), ALL_EXAMPLES)
def test_every_example_asks_nothing_and_says_what_it_did(tool, one):
    report = Job(tool, one.state()).run()
    assert report.questions == [] and report.route


@pytest.mark.parametrize("language", ["en", "tr"])
@pytest.mark.parametrize(
    ("system", "angles"), [("TUREF/TM33", "deg"), ("TUREF/geodetic", "dms"), ("TUREF/geodetic", "gon")]
)
def test_an_export_reads_back_without_a_question(language, system, angles):
    report = job("convert", points=CONTROLLER, from_="TUREF/TM33", to=system, angles=angles).run()
    point, questions = converted(
        export_file(report, "csv", "", language, ",").decode("utf-8-sig"), system, "TUREF/TM33"
    )
    close([point["east"], point["north"], point["height"], len(questions)], [415000.5, 4323000.5, 1000, 0], 3e-4)
    assert point["code"] == "ÇİT"


def test_the_result_says_what_went_where():
    result = run(
        "transform",
        common=common("NN;ITRF96 Y;ITRF96 X;ED50 Y;ED50 X"),
        apply="Q 452000.5 4204000.5",
        inverse=True,
        **SYSTEMS,
    )
    assert result["route"] == (
        "Fitted from ED50/TM33 [ED50 Y, ED50 X] to TUREF/TM33 [ITRF96 Y, ITRF96 X]. "
        "The points went from TUREF/TM33 [column 2, column 3] to ED50/TM33 [ED50 Y, ED50 X]."
    )
    assert [(row["number"], row["role"]) for row in result["columns"] if row["input"] == "common"][1:3] == [
        (2, "dst_east"),
        (3, "dst_north"),
    ]
