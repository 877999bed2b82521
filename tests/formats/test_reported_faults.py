"""Invented files that each stand for a way of misreading, run through the command line."""

import json
import shlex

import numpy as np
import pytest

from geocore.cli import main
from tests.support import DATA, asked, close, numbers

TM33 = "--from TUREF/TM33 --to TUREF/geodetic"
DATUMS = "--source-system ED50/TM33 --target-system ITRF96/TM33"


@pytest.fixture
def geocore(monkeypatch, capsys):
    """Gives the JSON with its summary and tables at the top, or the text of a refusal."""
    monkeypatch.chdir(DATA / "reading")

    def command(line):
        status, printed = main([*shlex.split(line), "--json"]), capsys.readouterr()
        if status:
            return printed.err
        output = json.loads(printed.out)
        return output["summary"] | output["tables"] | {"warnings": "\n".join(output["warnings"])}

    return command


def heights(result):
    return {row["id"]: round(row["height"], 4) for row in result["points"]}


@pytest.mark.parametrize(
    ("line", "table", "expected", "tolerance"),
    [
        (
            f"transform datum_in_heading.txt {DATUMS} --apply apply_ed50.txt",
            "applied",
            {"east": 451471.60, "north": 4204316.20},
            5e-3,
        ),
        (
            "transform target_first.csv --apply apply_plane.csv",
            "applied",
            {"east": 414409.998, "north": 4323189.998},
            5e-4,
        ),
        ("geoid case_against_label.csv --apply apply_Q.csv", "applied", {"geoid_height": 36.2, "height": 963.8}, 1e-3),
        ("geoid model_geoid_column.csv --apply apply_Q.csv", "applied", {"geoid_height": 36.2, "height": 963.8}, 1e-3),
        ("geoid geoid_control_ok.csv --apply lateral_rms.csv", "applied", {"sigma": 0.090}, 1e-4),
        (
            "convert packed_dms.csv --from TUREF/geodetic --to TUREF/TM33",
            "points",
            {"east": 487897.9429, "north": 4420665.1674},
            5e-5,
        ),
        (
            "convert hemisphere_in_heading.csv --from WGS84/geodetic --to WGS84/geodetic",
            "points",
            {"lat": -23.5, "lon": -46.25},
            1e-12,
        ),
        (f"convert zone_column.csv {TM33} --answer zone=own", "points", {"lon": 31.3049}, 5e-5),
        ("epoch ssc.txt --to 2020", "points", {"x": 4120999.973}, 1e-8),
        ("epoch stations_lat_lon.txt --from 2005 --to 2020", "shifts", {"de": -0.3015, "dn": 0.0345}, 1e-8),
        (
            "transform target_first.csv --apply emlid_two_heights.csv",
            "applied",
            {"east": 413030, "height": 963.8},
            3e-3,
        ),
        (
            "convert sigma_heading.csv --from WGS84/geodetic --to WGS84/geodetic",
            "points",
            {"lat": 39.1, "height": 1000},
            1e-9,
        ),
        (
            "convert xlsx_time_dms.xlsx --from TUREF/geodetic --to TUREF/geodetic",
            "points",
            {"lat": 39.5, "lon": 33.25},
            1e-12,
        ),
    ],
)
def test_right_and_green(geocore, line, table, expected, tolerance):
    result = geocore(line)
    close([result[table][0][key] for key in expected], list(expected.values()), tolerance)
    assert (result["assessment"], asked(result)) == ("good", {})


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("us_feet.csv --known known_A.txt", {"B": 101.0003}),
        ("staff_readings.csv --known known_A.txt", {"B": 101, "C": 103}),
        ("level_book.csv --known known_A.txt", {"B": 101, "C": 103}),
        ("dn_bn.csv --known known_A.txt", {"B": 101.0009}),
        ("length_before_dh.txt --known known_A.txt", {"B": 100.4498}),
        ("length_before_dh_negative.txt --known known_A.txt", {"B": 100.4498}),
        ("reused_turning_point.gsi --known known_BM1.txt", {"BM3": 80, "BM4": 80.8}),
        ("reused_turning_points_back_run.gsi --known known_BM1.txt", {"BM2": 51.2002}),
        ("m5_decimal_tp.dat", {"RS2": 100.9, "RS3": 101.5}),
        ("gsi_zero_tp_side.gsi", {"RS2": 101.6, "K1": 101.1}),
        ("m5_blank_turning.dat", {"RS2": 100.9}),
        ("m5_same_tp_BF_noZ.dat", {"RS2": 101.6}),
        ("dini_rec500.txt", {"BM2": 50.4}),
        ("gama_two_parts.gkf", {"A": 100, "E": 49.9985, "F": 51.0015}),
        ("recorded_start_height.dat --answer recorded=all", {"W1": 142.375, "BM6": 143.875}),
        ("closing_record.dat --answer recorded=all", {"BM1": 50, "BM2": 51.26}),
    ],
)
def test_levelled_heights(geocore, line, expected):
    assert heights(geocore(f"level {line}")).items() >= expected.items()


@pytest.mark.parametrize(
    ("line", "question", "phrase"),
    [
        ("convert utm_band_letter.csv --from WGS84/UTM36S --to WGS84/geodetic", "band", "32° to 40° north"),
        ("convert kot.csv --from TUREF/TM42 --to TUREF/geocentric", "height", '"Kot"'),
        ("level length_before_dh.txt", "order", "more like a length"),
        ("level length_before_dh_negative.txt", "order", "more like a length"),
        ("epoch sigmas_no_header.csv --from 2005 --to 2020", "columns", "no header"),
        (
            "epoch quake_mm.csv --velocity-unit mm --from 2005 --to 2024 --quake 06.02.2023",
            "displacement_unit",
            "Assumed: mm",
        ),
        (f"convert xlsx_hidden_row.xlsx {TM33}", "hidden", "hidden in the workbook: 3"),
        ("level recorded_start_height.dat", "recorded", "BM5 is recorded at 143.0750 m, but is levelled to 0.7000 m"),
        ("level gama_apriori.gkf", "test", "B→D is an outlier, with 2.40 against 1.96"),
    ],
)
def test_asked(geocore, line, question, phrase):
    result = geocore(line)
    assert (list(asked(result)), result["assessment"]) == ([question], "doubt")
    assert phrase in result["warnings"]
    (row,) = result["questions"]
    assert asked(geocore(f"{line} {row['flags'][0]}")) == {}


@pytest.mark.parametrize(
    ("line", "phrases"),
    [
        (f"convert zone_column.csv {TM33}", ["Line 2 (A)", '"DOM" says 30', "TUREF/TM33", "--answer points.zone=own"]),
        ("transform datum_in_heading.txt --apply apply_ed50.txt", ["says ED50", "must be in ITRF96", "Inverse"]),
        ("level starnet.dat", ["STAR*NET"]),
        ("level gama_typo_attr.gkf", ["Line 5", '"stddev"']),
        (f"convert xlsx_formula_uncached.xlsx {TM33}", ["Line 2 (A)", "formula"]),
        ("epoch sigmas_no_header.csv --from 2005 --to 2020 --answer columns=2", ["No velocity", "S1, S2"]),
        (f"convert closing_record.dat {TM33}", ["DiNi M5", "levelling tool"]),
        (f"convert names.csv {TM33} --answer zone=own", ['"points.zone" was not asked']),
        ("convert kot.csv --from TUREF/TM42 --to TUREF/geocentric --answer height=tall", ["ellipsoidal, orthometric"]),
    ],
)
def test_refused(geocore, line, phrases):
    message = geocore(line)
    assert [phrase for phrase in phrases if phrase not in message] == []


def test_answers_change_the_result(geocore):
    assert [row["id"] for row in geocore(f"convert xlsx_hidden_row.xlsx {TM33} --answer hidden=skip")["points"]] == [
        "A",
        "B",
    ]
    band = geocore("convert utm_band_letter.csv --from WGS84/UTM36S --to WGS84/geodetic")["questions"][0]
    north = geocore(f"convert utm_band_letter.csv --to WGS84/geodetic {band['flags'][1]}")
    assert (round(north["points"][0]["lat"]), north["assessment"]) == (39, "good")
    quake = "epoch quake_mm.csv --velocity-unit mm --from 2005 --to 2024 --quake 06.02.2023"
    close(geocore(f"{quake} --answer displacement_unit=mm")["shifts"][0]["de"], -0.015 * 19 - 0.35, 1e-8)
    assert "no earthquake causes" in geocore(f"{quake} --answer displacement_unit=m")["warnings"]


def test_a_northern_point_in_a_southern_zone_is_never_green(geocore):
    result = geocore("convert sigma_heading.csv --from WGS84/geodetic --to WGS84/UTM36S")
    assert result["assessment"] == "doubt" and "other hemisphere" in result["warnings"]


def test_an_option_that_loses_to_a_column_says_so(geocore):
    rates = "--parameters tx=0 --rates tx=0.02 --reference-epoch 2005 --convention position_vector"
    result = geocore(f"transform epoch_column.csv --model bursa-wolf {rates} --epoch 2010")
    assert 'own row, not "Epoch of the points": P' in result["warnings"]


@pytest.mark.parametrize("columns", ["", "--columns dst_east,dst_north,src_east,src_north,,,,"])
def test_qgis_points(geocore, columns):
    result = geocore(f"transform qgis.points {columns}")
    assert (round(result["scale_factor"], 12), len(result["points"])) == (2, 3)


def test_names_of_several_columns_and_codes_reach_the_exports(geocore, tmp_path):
    result = geocore(f"transform datum_in_heading.txt --apply parcels.txt --export {tmp_path / 'out.ncn'}")
    assert [(row["id"], row["code"]) for row in result["applied"]][2:5] == [
        ("101/1/3", "DUVAR"),
        ("101/1/4", "SINIR"),
        ("101/2/1", "SINIR"),
    ]
    third = (tmp_path / "out.ncn").read_text().splitlines()[2]
    assert third.startswith("101/1/3 ") and third.endswith(' 0 "DUVAR" "" ""')


def test_netcad_is_no_spreadsheet(geocore, tmp_path):
    geocore(f"convert names.csv --from TUREF/TM33 --to TUREF/TM30 --export {tmp_path / 'out.ncn'}")
    assert [line.split()[0] for line in (tmp_path / "out.ncn").read_text().splitlines()] == ["007", "1/2", "1E5", "-5"]


def test_bernese_coordinates(geocore):
    points = geocore("convert bernese_crd.txt --from GRS80/geocentric --to GRS80/geocentric")["points"]
    assert [row["id"] for row in points] == ["AAAA", "BBBB", "CCCC"]
    close(numbers(points, *"xyz")[2], [4141000.123, 2632000.456, 4061000.789], 1e-8)


def test_closing_records(geocore):
    failed, passed = geocore("level closing_record.dat"), geocore("level lone_loop.dat")
    close(numbers(failed["closings"], "closure", "length", "tolerance"), [[-0.06, 180, 0.015 * 0.18**0.5]], 1e-9)
    assert failed["assessment"] == "bad" and "by 60 mm" in failed["verdict"]
    close(np.abs(numbers(passed["loops"], "closure", "length")), [[0.012, 1200]], 1e-9)
    assert passed["sections"] == [] and not any(row["exceeded"] for row in passed["loops"] + passed["closings"])


def test_a_flagged_record_is_named(geocore):
    assert "faulty, and they were used all the same: lines 4" in geocore("level m5_error_flag.dat")["warnings"]


def test_gama_settings(geocore):
    as_gama = geocore("level gama_apriori.gkf")["questions"][0]["flags"][1]
    tested = geocore(f"level gama_apriori.gkf {as_gama}")
    assert (tested["assessment"], round(tested["largest"], 2), round(tested["critical"], 2)) == ("bad", 2.40, 1.96)
    assert "α = 0.001" in geocore("level gama_confpr.gkf")["warnings"]
    close(geocore("level gama_two_parameters.gkf")["points"][1]["sigma"], 0.00159, 5e-6)
    assert "Č1" in heights(geocore("level gama_latin2.gkf"))


def test_the_sigmas_of_a_free_part_beside_a_fixed_one(geocore):
    result = geocore("level gama_two_parts.gkf")
    # Two runs of 1 km give their difference a cofactor of 1/2, and each end a quarter of that.
    close(numbers(result["points"], "sigma")[-2:], result["m0"] * np.sqrt(1 / 8), 1e-12)
    assert result["dof"] == 4
