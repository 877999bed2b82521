"""The raw files of total stations: real ones against their published means, and made ones in every form."""

import random
import re
from math import radians

import numpy as np
import pytest

import geocore
from geocore.formats.files import decode
from geocore.formats.observations import read_files
from geocore.formats.questions import Inquiry
from tests.formats.field_day import FORMS, GON, WRITERS, FieldDay, gsi, gts7, jobxml, nikon, rw5, sdr
from tests.support import asked, close, job, numbers, objections, reference, refused, rows, run

US_FOOT = 1200 / 3937
PLACE = "east", "north", "height"


def real(name):
    return decode(reference(f"networks/raw/{name}").read_bytes()).text


def published(name):
    return rows(reference(f"networks/raw/{name}").read_text())


def book_of(text, **answers):
    inquiry = Inquiry(answers)
    ((_, book),) = read_files(decode(text.encode()).text, inquiry)
    return book, {key: one.text.text() for key, one in inquiry.questions.items()}


def points_of(result):
    return {row["id"]: numbers([row], *PLACE)[0] for row in result["points"]}


def notes_of(text):
    return " ".join(note.text() for note in book_of(text)[0].notes)


def dms(degrees, minutes, seconds):
    return degrees + minutes / 60 + seconds / 3600


def same_means(found, expected, degree, metre, digit):
    """Their tables have 7 decimals of an angle and 5 of a length."""
    assert [(row["station"], row["target"]) for row in found] == [(row["station"], row["target"]) for row in expected]
    assert numbers(found, "face_1", "face_2").tolist() == numbers(expected, "n_face1", "n_face2").tolist()
    turns = numbers(found, "direction") - numbers(expected, "direction") * degree
    close((turns + 180) % 360 - 180, 0, 1e-7)
    close(numbers(found, "zenith"), numbers(expected, "zenith") * degree, 1e-7)
    lengths = [row | {"slope_distance": row["slope_distance"] or None} for row in expected]
    close(numbers(found, "slope_distance") / metre, numbers(lengths, "slope_distance"), digit)
    for key in ("instrument_height", "target_height"):
        close(np.nan_to_num(numbers(found, key)) / metre, numbers(expected, key), 1e-9)


def test_the_leica_network_goes_from_the_file_to_its_coordinates():
    options = {"sigma_direction": "10 cc", "sigma_distance": "1", "ppm": "0", "centring": "0", "earth": "flat"}
    known = {"points": "id,east,north,height\nBP04,1000,1000,100", "approximate": "id,east,north\nBP03,1000,1029.461"}
    result = run("network", observations=real("leica_network.gsi"), datum_points=["BP03"], **known, **options)
    same_means(result["sets"], published("leica_network.means.csv"), 0.9, 1, 1e-5)
    assert (len(result["setups"]), len(result["readings"]), result["dof"]) == (22, 1400, 216)
    close(result["m0"], 1.375, 5e-4)
    expected, found = published("leica_network.csv"), {row["id"]: row for row in result["points"]}
    own = [found[row["id"]] for row in expected]
    close(numbers(own, "north", "east", "height"), numbers(expected, "x", "y", "z"), 1e-4)
    close(numbers(own, "sigma_north", "sigma_east", "sigma_up"), numbers(expected, "sx", "sy", "sz"), 1e-5)


def test_leica_details_are_where_the_instrument_put_them():
    text = real("leica_detail_gsi8.gsi")
    result = run("network", observations=text, earth="flat")
    assert len(result["readings"]) == 694 and sum(row["face"] == "II" for row in result["readings"]) == 9
    # It has no record of five set-ups, two of which differ from the one before only in height.
    stations = ["STAZION1"] * 3 + ["S494", "STAZLIB3", "STAZLIB4", "STAZLIB4", "S624"]
    assert [row["station"] for row in result["setups"]] == stations
    assert asked(result).keys() == {"stations", "recorded", "spots", "zero"}
    points, lines = points_of(result), text.split("\n")
    close(points["STAZION1"], [500, 500, 0], 0)
    first = [row for row in result["readings"] if " 81." in lines[row["line"] - 1] and "STAZLIB" not in row["id"]]
    first = [row for row in first if row["slope_distance"]]
    recorded = [[int(one) / 1000 for one in re.findall(r" 8[123]\.\.00(\S+)", lines[row["line"] - 1])] for row in first]
    assert len(first) == 570  # the two free stations are adjusted anew
    close(
        [points[row["target"]] for row in first], recorded, 0.0025
    )  # it rounds to millimetres, and so does its station
    first = first[:492]
    levels = [int(re.search(r" 32\.\.10(\S+)", lines[row["line"] - 1])[1]) for row in first]
    close([round(1000 * np.hypot(*points[row["target"]][:2] - 500)) for row in first], levels, 1)


def test_carlson_sets_in_us_feet_with_four_damaged_lines():
    text = real("carlson_traverse.rw5")
    result, lines = run("network", observations=text), text.split("\n")
    assert book_of(text)[1]["damaged"].endswith("547, 548, 555, 556.")
    of_sets = {row["setup"] for row in result["setups"] if lines[row["line"] - 2].startswith("--Set Collection")}
    means = [row for row in result["sets"] if row["setup"] in of_sets and not lines[row["line"] - 1].startswith("SS")]
    assert (len(of_sets), len({row["station"] for row in result["setups"]})) == (38, 19)
    same_means(means, published("carlson_traverse.means.csv"), 1, US_FOOT, 1e-5)
    close(points_of(result)["104"], np.array([21085.86, 50000, 517.439]) * US_FOOT, 1e-9)


def test_the_carlson_traverse_closes_when_its_check_shots_are_merged():
    own = job("network", observations=real("carlson_traverse.rw5"))
    (merge,) = next(one.question for one in own.run().questions if one.question.key == "twins").remedies
    assert {"1093=104", "1087=103"} < set(merge.options["rename"])
    (traverse,) = run("network", observations=real("carlson_traverse.rw5"), **merge.options)["traverses"]
    assert traverse["route"] == "104→105→106→…→120→121→103" and not traverse["exceeded"]


def test_trimble_distances_get_their_ppm_and_prism_constant():
    text = real("trimble_traverse.jxl")
    result = run("network", observations=text)
    same_means(result["sets"], published("trimble_traverse.means.csv"), 1, 1, 1e-5)
    assert (len(result["setups"]), len(result["readings"])) == (24, 198)
    assert "not counted again: 26" in notes_of(text)
    assert asked(result) == {"recorded": "hold", "zero": "yes"}
    close(points_of(result)["1"][:2], [440.902, 5247.786], 0.01)  # as the controller has it, from the keyed azimuth


def bearing_and_length(points, start, end):
    east, north, _ = points[end] - points[start]
    return np.degrees(np.arctan2(east, north)) % 360, np.hypot(east, north)


def test_sokkia_fields_that_touch():
    result = run("network", observations=real("sokkia.sdr"))
    readings, points = result["readings"], points_of(result)
    assert len(readings) == 21 and [row["target"] for row in readings if not row["slope_distance"]] == ["KRYSHA"]
    assert (readings[1]["target"], readings[1]["slope_distance"]) == ("1000", 82.227)
    close(bearing_and_length(points, "STLEV", "KRYSHA")[0], 202.318447, 1e-6)
    expected = 210.14861111 - 202.45805556 + 202.31844673, 82.227 * np.sin(radians(119.35166667))
    close(bearing_and_length(points, "STLEV", "1000"), expected, 1e-3)


def test_focus6_is_oriented_by_the_circle_alone():
    text = real("focus6.sdr")
    result = run("network", observations=text)
    assert "Readings: 17;" in notes_of(text) and "only in notes, and are not used: 6" in notes_of(text)
    assert sum(bool(row["slope_distance"]) for row in result["readings"]) == 2
    close(bearing_and_length(points_of(result), "202", "101")[0], 260.5513, 1e-4)
    close(points_of(result)["1012"], [-6.773, -0.172, 0.603], 0.004)  # it is 102 again


def test_nikon_with_the_bare_circle_on_its_backsight():
    result = run("network", observations=real("nikon.raw"), earth="flat")
    points, (backsight, *shots) = points_of(result), result["sets"]
    assert len(shots) == 19 and asked(result)["circle"] == "station"
    close(bearing_and_length(points, "OMZ1", "OMZ2"), [dms(298, 59, 37), 493.244], 5e-4)
    close(backsight["slope_distance"] * np.sin(radians(backsight["zenith"])), 493.207, 5e-4)
    close(bearing_and_length(points, "OMZ1", "1")[0], dms(268, 23, 5), 3e-4)
    as_read = points_of(run("network", observations=real("nikon.raw"), earth="flat", answers={"circle": "own"}))
    close(bearing_and_length(as_read, "OMZ1", "1")[0], dms(268, 23, 5) + dms(298, 59, 37) - 360, 3e-4)


def test_topcon():
    result = run("network", observations=real("topcon.gt7"))
    _, first, _, _ = result["sets"]
    close(numbers([first], "direction", "zenith", "slope_distance")[0], [dms(74, 39, 1), dms(87, 47, 0), 2.165], 1e-9)
    assert [row["code"] for row in result["points"] if row["control"] == "detail"] == ["epsarok"] * 3


@pytest.mark.sweep
@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize(
    ("writer", "form"), FORMS, ids=lambda one: getattr(one, "__name__", None) or "-".join(map(str, one.values()))
)
def test_one_survey_gives_the_same_coordinates_in_every_format_and_unit(writer, form, seed):
    """GSI-8 has only millimetres, and a mil's last digit is 0.02″."""
    answers = {"foot": form["length"], "coordinate_unit": "m"}
    for noise in (0, 1):
        day = FieldDay(seed, noise=noise, errors=(0, 0) if noise == 0 else (1e-5, -2e-5))
        given = {"points": day.known(), "earth": "flat", "answers": answers}
        result = run("network", observations=decode(writer(day, **form).encode()).text, **given)
        expected = points_of(run("network", observations=jobxml(day), **given)) if noise else day.points
        found = points_of(result)
        assert found.keys() == expected.keys() and not asked(result)
        close([found[name] for name in expected], list(expected.values()), 7e-4 if form.get("width") == 8 else 2e-4)
        assert {row["code"] for row in result["points"] if row["control"] == "detail"} == {"FENCE"}


@pytest.mark.parametrize("writer", [gsi, sdr, gts7, nikon])
def test_a_foot_that_the_file_does_not_name_is_asked_for_and_so_is_the_unit_of_the_known_points(writer):
    day = FieldDay()
    result = run("network", observations=decode(writer(day, "gon", "ift").encode()).text, points=day.known())
    assert asked(result) == {"foot": "ift", "coordinate_unit": "m"}


def _mutated(text, rng):
    lines = text.split("\n")
    for _ in range(rng.choice((1, 1, 2, 5))):
        at = rng.randrange(len(lines))
        line, place = lines[at], rng.randrange(len(lines[at]) + 1)
        lines[at : at + 1] = rng.choice(
            [
                [],
                [line, line],
                [line[:place]],
                [line[:place], line[place:]],
                [line[:place] + line[place + 1 :]],
                [line[:place] + rng.choice("0179-+., #*<é\t") + line[place + rng.randrange(2) :]],
                [
                    re.sub(
                        r"\d+",
                        lambda found: rng.choice([found[0]] * 4 + ["0" * len(found[0]), "9" * len(found[0])]),
                        line,
                    )
                ],
                [rng.choice(lines)],
            ]
        )
    return "\n".join(lines)


def outcomes(text, seed, count, **given):
    """Any other exception fails the test."""
    rng, found = random.Random(seed), set()
    for _ in range(count):
        try:
            found.add(run("network", observations=_mutated(text, rng), **given)["assessment"])
        except geocore.GeocoreError as error:
            assert error.field and len(error.message.text("tr")) > 20
            found.add("refused")
    return found


@pytest.mark.sweep
@pytest.mark.parametrize("writer", WRITERS)
def test_a_damaged_file_ends_in_a_result_or_a_clear_error(writer):
    day = FieldDay(3, stations=1, details=1, rounds=1)
    assert len(outcomes(decode(writer(day).encode()).text, 1, 40, points=day.known())) > 1


@pytest.mark.parametrize("name", ["sokkia.sdr", "focus6.sdr", "nikon.raw", "topcon.gt7", "trimble_tdef.asc"])
def test_a_damaged_real_file_does_too(name):
    assert outcomes(real(name), 2, 25)


@pytest.mark.parametrize(
    ("writer", "old", "new"),
    [
        (gsi, r"(D1 21\.322\+)0", r"\1x"),
        (gsi, r"(D1 21\.322\+)0", r"\1"),
        (sdr, r" (D1\d)", r"\1"),
        (sdr, r"(D1\d)", r" \1"),
        (gts7, r"(D1,.*\nSD +\d+)\.", r"\1,"),
        (nikon, r"SS,D1,", "SS,D,1,"),
        (rw5, r"(FPD1,AR.*ZE)", r"\1-"),
        (rw5, r"FPD1,", "FPD,1,"),
        (jobxml, r"(D1</Name>.*?<VerticalCircle>)", r"\1x"),
    ],
)
def test_a_damaged_reading_is_named_and_left_out(writer, old, new):
    whole = writer(FieldDay())
    text = re.sub(old, new, whole, count=1)
    line = next(
        at for at, pair in enumerate(zip(whole.split("\n"), text.split("\n"), strict=True), 1) if len(set(pair)) > 1
    )
    book, questions = book_of(text)
    assert questions == {"damaged": f"These lines are damaged, and are left out: {line}."}
    assert len(book.readings) == len(book_of(whole)[0].readings) - 1


@pytest.mark.parametrize(
    ("writer", "old", "new"),
    [
        (gsi, r"(T1 88\.\.16\+)0", r"\1x"),
        (sdr, r"03NM(\d)", r"03NMx\1"),
        (gts7, r"(STN +T1,)", r"\1x"),
        (nikon, r"(ST,T1,,B),", r"\1"),
        (rw5, r"LS,HI", "LS,H"),
        (jobxml, r"<TheodoliteHeight>", "<TheodoliteHeight>x"),
    ],
)
def test_a_damaged_record_on_which_others_depend_is_refused(writer, old, new):
    whole = writer(FieldDay())
    with refused(f"Line {whole[: re.search(old, whole).start()].count(chr(10)) + 1} is damaged"):
        book_of(re.sub(old, new, whole, count=1))


@pytest.mark.parametrize(
    ("writer", "old", "new", "phrase"),
    [
        (sdr, "213111", "313111", 'setting "313111"'),
        (sdr, "213111", "213112", 'setting "213112"'),
        (sdr, "SDR33", "SDR20", "Sokkia SDR20"),
        (nikon, "VA: Zenith", "VA: Compass", 'setting "va: compass"'),
        (nikon, "CO,Angle Units: Gons\n", "", "has not stated its units"),
        (rw5, "OC,OPB\n", "", "no station has been recorded"),
        (jobxml, "<JOBFile", '<!DOCTYPE x [<!ENTITY a "b">]>\n<JOBFile', ""),
    ],
)
def test_settings_that_are_not_read(writer, old, new, phrase):
    with refused(phrase):
        book_of(writer(FieldDay()).replace(old, new, 1))


@pytest.mark.parametrize(("writer", "cut"), [(rw5, 12), (rw5, 16), (gts7, 4), (sdr, 36), (gsi, 73)])
def test_a_file_that_is_cut_off_inside_its_last_reading(writer, cut):
    text = writer(FieldDay()).removesuffix("\x0312345\n")
    book, questions = book_of(text[:-cut])
    assert list(questions) == ["cut"] and book.readings == book_of(text)[0].readings[:-1]


@pytest.mark.parametrize("writer", WRITERS)
def test_a_station_that_sights_itself_has_been_left(writer):
    day = FieldDay()
    day.stations[-2].shots += day.stations.pop().shots
    book, questions = book_of(writer(day))
    assert list(questions) == ["itself", "stations"] and len(book.setups) == 5
    assert [one.target for one in book.readings if one.setup == 4][-2:] == ["D9", "D10"]
    assert len(book_of(writer(day), itself="name")[0].setups) == 4


def test_records_that_are_no_readings_are_counted():
    day = FieldDay()
    count = len(book_of(rw5(day))[0].readings)
    deleted = re.sub(r"(D1</Name>.*?<Deleted>)false", r"\1true", jobxml(day))
    assert len(book_of(deleted)[0].readings) == count - 1 and "deleted or disabled: 1" in notes_of(deleted)
    mean = re.search(r"09F1( +B +A.*\n)", sdr(day))
    averaged = sdr(day).replace(mean[0], f"{mean[0]}09MC{mean[1]}", 1)
    assert len(book_of(averaged)[0].readings) == count and "own means" in notes_of(averaged)
    offset = re.sub(r"(D1,.*\nSD.*\n)", r"\1OFFSET  0.2,0,0\n", gts7(day))
    book, questions = book_of(offset)
    assert len(book.readings) == count - 1 and "22, 23" in questions["unread"]
    for text in (rw5(day) + "GPS,PN1,LA39.1\n", nikon(day) + "XX,1,2\n", gsi(day) + "*110099+000000000000000X \n"):
        assert list(book_of(text)[1]) == ["unread"]


def test_other_ways_to_write_a_reading():
    day, expected = FieldDay(), book_of(rw5(FieldDay()))[0].readings[8]
    level, rise = (expected.slope * side(expected.zenith) for side in (np.sin, np.cos))
    texts = (
        re.sub(r"(FPD1,AR.*?),ZE.*?,SD.*?,", rf"\1,VA{100 - expected.zenith / GON},HD{level},", rw5(day)),
        re.sub(r"(D1,.*\n)SD +(.*?),.*", rf"\1HD      \2,{level},{rise}", gts7(day)),
    )
    for text in texts:
        close(book_of(text)[0].readings[8][3:6], expected[3:6], 1e-9)
    instrument = "01NM:" + "SET".ljust(16) + "000001" + " " * 16 + "00000032" + "0.0".rjust(48) + "\n"
    from_horizon = re.sub(
        r"(?m)^(09F.{49})(.{16})", lambda one: f"{one[1]}{(100 - float(one[2])) % 400:<16.6f}", sdr(day)
    )
    found = book_of(from_horizon.replace("02TP", instrument + "02TP", 1))[0].readings
    close([one.zenith for one in found], [one.zenith for one in book_of(sdr(day))[0].readings], 1e-9)
    assert "steep" in book_of(from_horizon)[1]


def test_gts7_coordinates_follow_the_bearing_of_the_backsight():
    text = "UNITS M,G\nSTN A,1.5\nXYZ 100,200,10\nBKB B,{},0\nXYZ 100,300,10\nSS 1,1.5\nSD 50,100,10\n"
    assert [book_of(text.format(azimuth))[0].coordinates[1].place[0] for azimuth in (0, 100)] == [100, 300]


def test_a_gsi_station_that_is_not_recorded_is_asked_about():
    day = FieldDay()
    heights = {one.name: f"88..16+{round(one.height * 1e4):016d}" for one in day.stations}
    lines, height = [], ""
    for line in gsi(day).splitlines():
        if " 88." in line:
            height = heights[line.split()[0][8:].lstrip("0")]
        else:
            lines.append(line + height)
    book, questions = book_of("\n".join(lines))
    assert [one.station for one in book.setups] == ["S1", "S11", "S21", "S31", "S41"] and "S1, S11" in questions[
        "stations"
    ]
    renames = [f"{one.station}={own.name}" for one, own in zip(book.setups, day.stations, strict=True)]
    result = run(
        "network", observations="\n".join(lines), points=day.known(), rename=renames, answers={"stations": "yes"}
    )
    assert objections(result) == {}


def test_other_gsi_code_blocks():
    text = gsi(FieldDay(), marked="code").replace("+0000000000000021 42", "+0000000000000002 42")
    book, questions = book_of(text)
    assert len(book.setups) == 5 and list(questions) == ["code_2"]
    assert list(book_of(text, code_2="code")[1]) == ["code_2", "stations"]
