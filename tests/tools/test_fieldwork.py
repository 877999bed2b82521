"""From a total station's readings to the report: sets, edits, names, orientations and details."""

from dataclasses import replace

import numpy as np
import pytest

from geocore.cli import main
from geocore.formats.files import Decoded
from geocore.formats.joined import join_files
from geocore.formats.questions import UnansweredError
from geocore.report.export import export_file
from geocore.report.view import rows_view
from geocore.tools.preview import preview
from tests.formats import samples
from tests.formats.field_day import CC, GON, FieldDay, gsi, jobxml, nikon, rw5
from tests.formats.test_raw_files import PLACE, points_of
from tests.support import asked, check, close, job, numbers, objections, refused, run

SIGMAS = "sigma_east", "sigma_north", "sigma_up", "major", "minor"
DEGREE = np.pi / 180


def given(day, known="ABCD", **options):
    return {"observations": jobxml(day), "points": day.known(known), "earth": "flat"} | options


def adjusted(day, known="ABCD", **options):
    return run("network", **given(day, known, **options))


def remedy(day, name, **options):
    """The options that the action of this check or question sets."""
    report = job("network", **given(day, **options)).run()
    own = [one.actions for one in report.checks if one.name == name]
    return (own or [one.question.remedies for one in report.questions if one.question.key == name])[0][0].options


def same_points(result, expected, tolerance=1e-6):
    found, wanted = points_of(result), expected if "points" not in expected else points_of(expected)
    assert found.keys() == wanted.keys()
    close([found[name] for name in wanted], list(wanted.values()), tolerance)


def joined(**texts):
    return join_files([(name.replace("_", "."), Decoded(text)) for name, text in texts.items()]).text


def test_a_clean_day_is_green():
    result = adjusted(FieldDay(1))
    assert result["assessment"] == "good" and result["details"] == 10 and "and 10 details to" in result["verdict"]
    states = [check(result, name)["state"] for name in ("sets", "faces", "reciprocal", "details", "traverses")]
    assert states == ["passed"] * 5


def test_the_figures_of_a_set():
    day = FieldDay(2, rounds=3)
    result, shots = adjusted(day), day.stations[0].shots[:12]
    # Rounds, faces, targets, and the three values in face I.
    values = np.array([(one.direction, one.zenith, one.slope) for one in shots]).reshape(3, 2, 2, 3)
    values[:, 1] = values[:, 1, ::-1] * [1, -1, 1] + [0, 2 * np.pi, 0]
    values[:, 1, :, 0] = (values[:, 1, :, 0] + np.pi) % (2 * np.pi)
    means, halves = values.mean(axis=(0, 1)), (values[:, 0] - values[:, 1]).mean(axis=0) / 2
    close(numbers(result["sets"][:2], "direction", "zenith", "slope_distance") * [DEGREE, DEGREE, 1], means, 1e-11)
    errors = (halves[:, 0] * np.sin(means[:, 1])).mean(), halves[:, 1].mean()
    close(numbers(result["setups"][:1], "collimation", "index_error")[0] * DEGREE, errors, 1e-11)
    # With two targets, the errors that are taken off are the medians of the whole day.
    close(np.median(numbers(result["setups"], "collimation", "index_error"), axis=0) * DEGREE, day.errors, 4 * CC)
    departures = numbers(result["readings"][:12], "departure_direction", "departure_zenith", "departure_distance")
    own = departures[[row["target"] == "A" for row in result["readings"][:12]]]
    close(own[:, 2], values[:, :, 0, 2].ravel() - np.median(values[:, :, 0, 2]), 1e-11)
    close(np.ptp(own[::2, :2], axis=0) * DEGREE, np.ptp(values[:, 0, 0, :2], axis=0), 1e-11)
    close(
        numbers(result["sets"][:1], "spread_direction", "spread_zenith", "spread_distance")[0],
        np.ptp(own, axis=0),
        1e-11,
    )
    close(numbers(result["readings"][:12], "zenith") * DEGREE, [one.zenith for one in shots], 1e-11)


def test_directions_about_zero_and_rounds_on_a_turned_circle():
    day, expected = FieldDay(3, rounds=3), adjusted(FieldDay(3, rounds=3))
    for station in day.stations:
        start = station.shots[0].direction
        for at, one in enumerate(station.shots):
            one.direction = (one.direction - start + min(at // 4, 2) * 66.7 * GON) % (2 * np.pi)
    result = adjusted(day)
    assert objections(result) == {} and len(result["sets"]) == len(expected["sets"])
    same_points(result, expected, 0.001)  # the details follow the last round's zero
    close(numbers(result["points"][:7], *PLACE), numbers(expected["points"][:7], *PLACE), 1e-6)


@pytest.mark.parametrize(
    ("key", "size", "state"),
    [
        ("direction", 200 * CC, "doubt"),
        ("zenith", 300 * CC, "doubt"),
        ("slope", 0.03, "doubt"),
        ("zenith", 9 * GON, "failed"),
    ],
)
def test_a_stray_reading_is_named_and_can_be_switched_off(key, size, state):
    day = FieldDay(4)
    shots = day.at("T1").shots
    shots[6] = replace(shots[6], **{key: getattr(shots[6], key) + size})
    result = adjusted(day)
    (stray,) = [row for row in result["readings"] if row["stray"]]
    assert stray["id"] == "T1#1>T2#4" and check(result, "sets")["state"] == state
    assert f"T1→T2 of line {stray['line']} strays" in check(result, "sets")["text"]
    assert [row["target"] for row in result["sets"] if row["exceeded"]] == ["T2"]
    mended = adjusted(day, **remedy(day, "sets"))
    assert objections(mended) == {} and "without one reading" in mended["verdict"]
    assert [(row["change"], row["key"]) for row in mended["changes"]] == [("off", "T1#1>T2#4")]
    loose = {"spread_direction": "1000 cc", "spread_zenith": "99000", "spread_distance": "50"}
    assert check(adjusted(day, **loose), "sets")["state"] == "passed"


def test_of_two_readings_neither_is_blamed():
    day = FieldDay(4, rounds=1)
    day.at("T1").shots[0].slope += 0.03
    sets = check(adjusted(day), "sets")
    assert sets["points"] == ["T1#1>B#1", "T1#1>B#2"] and not sets["flags"] and "One of lines" in sets["text"]


def test_face_errors_that_do_not_cancel_can_be_corrected():
    day = FieldDay(5, noise=0, errors=(120 * CC, -150 * CC))
    result = adjusted(day)
    assert "(120 cc)" in check(run("network", **given(day) | {"observations": gsi(day)}), "faces")["text"]
    assert check(result, "faces")["state"] == "doubt" and check(result, "sets")["state"] == "passed"
    corrected = adjusted(day, **remedy(day, "faces"))
    assert check(corrected, "faces")["state"] == "passed"
    same_points(corrected, day.points)
    assert "needs adjusting" in check(adjusted(FieldDay(5, errors=(500 * CC, 0))), "faces")["text"]


def test_reciprocal_sights_show_a_wrong_height_which_is_then_corrected():
    day, clean = FieldDay(6), adjusted(FieldDay(6))
    true, station = day.at("T2").height, day.at("T2")
    for row in clean["reciprocals"]:
        ways = [(row["from"], row["to"]), (row["to"], row["from"])]
        there, back = (next(one for one in clean["sets"] if (one["station"], one["target"]) == way) for way in ways)
        for one, key, sign in ((there, "there", 1), (back, "back", -1)):
            sight = one["slope_distance"] * np.exp(1j * one["zenith"] * DEGREE)
            rise = sight.real + one["instrument_height"] - one["target_height"]
            close([row[f"distance_{key}"], row[f"dh_{key}"]], [sight.imag, sign * rise], 1e-7)
        close(
            [row["distance_difference"], row["dh_difference"]],
            [row["distance_there"] - row["distance_back"], row["dh_there"] - row["dh_back"]],
            1e-12,
        )
        # Eight tests share a part of α, which comes to about 3.3 sigmas of the difference.
        assert 3 < row["distance_limit"] / np.hypot(0.002 + 2e-6 * sight.imag, 0.001 * 2**0.5) / 2**0.5 < 3.6
    station.height += 0.1
    result = adjusted(day)
    assert [(row["from"], row["to"]) for row in result["reciprocals"] if row["exceeded"]] == [
        ("T1", "T2"),
        ("T2", "T3"),
    ]
    assert "All lines of T2 differ alike" in check(result, "reciprocal")["text"]
    mended = adjusted(day, correct_heights=[f"T2#1={true}"])
    same_points(mended, clean)
    assert [list(row.values()) for row in mended["changes"]] == [
        ["instrument_height", "T2#1", f"{true + 0.1:.3f} m", f"{true:.3f} m"]
    ]


def test_the_narrower_of_two_edits_holds():
    day = FieldDay(6, noise=0, errors=(0, 0))
    result = adjusted(day, correct_heights=["B#1>D1#1=2,5", "B>D1=9", "B>D2=1.75"], rename=["B#1>D2=X", "D2=Y", "T1=P"])
    found = points_of(result)
    close(
        [found["D1"], found["X"], found["P"]],
        [day.points["D1"] - [0, 0, 0.5], day.points["D2"] + [0, 0, 0.25], day.points["T1"]],
        1e-6,
    )
    assert len(result["changes"]) == 6


@pytest.mark.parametrize(
    ("option", "entry", "phrase"),
    [
        ("rename", "T1", "NAME=VALUE"),
        ("rename", "T1=B", "B→B"),
        ("correct_heights", "B=x", "x"),
        ("correct_heights", "B=150", "100"),
    ],
)
def test_edits_that_cannot_be_made(option, entry, phrase):
    with refused(phrase):
        adjusted(FieldDay(), **{option: [entry]})


@pytest.mark.parametrize("option", ["rename", "correct_heights", "readings_off"])
def test_an_edit_of_nothing_puts_the_verdict_in_doubt(option):
    result = adjusted(FieldDay(1), **{option: ["B#7" + "=1" * (option != "readings_off")]})
    assert objections(result) == {"input": "doubt"} and "B#7" in result["warnings"]


def test_the_cells_that_can_be_typed_into_have_the_keys_of_their_readings():
    day = FieldDay(1)
    day.stations[0].shots[4].height += 0.1
    report = job("network", **given(day)).run()
    keys = [
        list(rows_view(report.table(key), "en", [row])[0]["edits"].values())[1]
        for key, row in (("setups", 1), ("sets", 1), ("sets", 2), ("readings", 3))
    ]
    assert keys == [["T1#1"], ["B#1>T1"], ["B#1>A#3"], ["B#1>A#2"]]


def renamed(day, **names):
    for station in day.stations:
        station.name = names.get(station.name, station.name)
        station.shots = [replace(one, target=names.get(one.target, one.target)) for one in station.shots]
    return day


def test_numbers_that_begin_anew_are_kept_apart():
    expected = points_of(adjusted(FieldDay(7)))
    day = renamed(FieldDay(7), D2="D1", D3="D1", D5="D4")
    result = adjusted(day)
    found = points_of(result)
    assert asked(result) == {"spots": "apart"} and "D1~2 (line" in result["warnings"]
    close(
        [found[name] for name in ("D1", "D1~2", "D1~3", "D4", "D4~2")], [expected[f"D{at}"] for at in range(1, 6)], 1e-6
    )
    assert adjusted(day, answers={"spots": "apart"})["assessment"] == "good"


def test_a_point_that_two_stations_see_ties_them():
    day = FieldDay(7)
    day.stations[-1].shots.append(day.shot("D1", 1.5))
    result = adjusted(day)
    assert (
        result["assessment"] == "good" and result["dof"] == adjusted(FieldDay(7))["dof"] + 3 and result["details"] == 9
    )


def test_free_stations_of_one_name_are_kept_apart():
    day = FieldDay(8, details=0)
    for name, near in (("F1", "B"), ("F2", "C")):
        day.points[name] = day.points[near] + [30, 20, 1]
        day.occupy(name).read_rounds(["T1", "T2", "T3"])
    found = points_of(adjusted(renamed(day, F1="F", F2="F")))
    close([found["F"], found["F~2"]], [day.points["F1"], day.points["F2"]], 0.01)


def test_a_traverse_that_closes_under_another_name_is_merged():
    day = FieldDay(9)
    del day.stations[-1]
    renamed(day, C="C2")
    result = adjusted(day)
    assert (
        not result.get("traverses") and "C2" not in result["warnings"]
    )  # nothing sights C, so it is not in the network
    day.stations[0].shots.append(replace(day.stations[0].shots[0], target="99"))
    assert "99 and A" in adjusted(day)["warnings"]
    assert remedy(day, "twins") == {"rename": ["99=A"]}
    assert adjusted(day, rename=["99=A", "C2=C"])["traverses"][0]["route"] == "B→T1→T2→T3→C"


@pytest.mark.parametrize(
    "options",
    [
        {"earth": "flat"},
        {"earth": "round"},
        {"earth": "round", "system": "TUREF/TM33"},
        {"datum": "free"},
        {"variance_components": True},
        {"plan_only": True},
    ],
)
def test_details_are_what_the_adjustment_would_make_of_them(options):
    """Listing them as not fixed takes them into the network."""
    day, names = FieldDay(10), [f"D{at + 1}" for at in range(10)]
    if "system" in options:
        day.points = {name: np.add(place, [600_000, 4_400_000, 0]) for name, place in day.points.items()}
    listed = "id,east,north,height,fixed\n" + "".join(f"{line},yes\n" for line in day.known().split()[1:])
    inside = listed + "".join(f"{name},,,{day.points[name][2]:.3f},no\n" for name in names)
    options |= {"datum_points": list("ABCD")} if "datum" in options else {}
    found, expected = (run("network", **given(day, **options) | {"points": text}) for text in (listed, inside))
    assert (found["details"], found["dof"]) == (10, expected["dof"]) and "details" not in expected
    rows = [
        [next(row for row in result["points"] if row["id"] == name) for name in names] for result in (found, expected)
    ]
    close(*(numbers(own, *PLACE) for own in rows), 2e-5)
    if "plan_only" in options:  # there a distance has its sigma in plan, and here along the sight
        np.testing.assert_allclose(*(numbers(own, *SIGMAS) for own in rows), rtol=0.03)
    else:
        close(*(numbers(own, *SIGMAS) for own in rows), 1e-7)


def test_details_are_exported_with_their_codes():
    report = job("network", **given(FieldDay(1))).run()
    assert b"D10," in export_file(report, "csv", "", "en", ".") and b"FENCE" in export_file(
        report, "csv", "", "en", "."
    )
    assert b"D10" in export_file(report, "dxf", "", "en", ".")


def test_twenty_thousand_details_stay_out_of_the_adjustment():
    day = FieldDay(11, details=4000, noise=0, errors=(0, 0))
    result = run("network", **given(day) | {"observations": rw5(day)})
    assert (result["details"], result["unknowns"]) == (20_000, 14)
    same_points(result, day.points, 2e-4)


def test_a_set_up_without_a_backsight_is_refused_and_can_be_switched_off():
    day = FieldDay(12)
    day.points["X"] = day.points["B"] + [5, 5, 0]
    day.occupy("B").stations[-1].shots.append(day.shot("X", 1.3))
    with pytest.raises(UnansweredError) as caught:
        adjusted(day)
    assert "cannot be oriented: B (line" in str(caught.value)
    assert adjusted(day, **caught.value.question.remedies[0].options)["details"] == 10


def test_a_backsight_without_a_distance():
    day = FieldDay(13, noise=0, errors=(0, 0))
    del day.stations[1:]
    day.stations[0].shots = [replace(day.stations[0].shots[0], slope=0, zenith=1.0), *day.stations[0].shots[-2:]]
    result = run("network", **given(day) | {"observations": rw5(day)})
    same_points(result, {name: day.points[name] for name in ("B", "A", "D1", "D2")}, 2e-4)
    assert "A wrong backsight would not show" in check(result, "details")["text"]
    assert "zenith" in {
        row["kind"]
        for row in run("network", **given(day, answers={"zeniths": "use"}) | {"observations": rw5(day)})["observations"]
    }


@pytest.mark.parametrize(("targets", "phrase"), [(["T1"], "wrong backsight"), (["T1", "T3"], "instrument's height")])
def test_a_second_set_up_is_not_checked_by_the_distances_of_the_first(targets, phrase):
    day = FieldDay(1)
    day.points["X"] = day.points["T2"] + [9, 9, 0]
    day.occupy("T2").stations[-1].shots += [
        *(replace(day.shot(one, 1.5), slope=0) for one in targets),
        day.shot("X", 1.5),
    ]
    result = run("network", **given(day) | {"observations": rw5(day)})
    assert objections(result) == {"details": "doubt"} and phrase in check(result, "details")["text"]
    day.stations[-1].height = 15
    assert "tall" in asked(run("network", **given(day) | {"observations": rw5(day)}))


def test_a_circle_that_is_set_anew_on_the_backsight():
    day = FieldDay(1, noise=0, errors=(0, 0))
    day.points["X"] = day.points["C"] + [9, 9, 0]
    day.stations[-1].zero += 1.2
    day.stations[-1].shots += [day.shot("T3", day.stations[-1].shots[0].height), day.shot("X", 1.5)]
    result = adjusted(day)
    assert asked(result) == {"reset": "yes"}
    same_points(result, day.points)


@pytest.mark.parametrize("name", ["T3", "D"])
def test_a_detail_with_the_name_of_a_station_or_a_known_point_can_be_made_another(name):
    day = renamed(FieldDay(1), D1=name)
    try:
        actions = [action for one in job("network", **given(day)).run().checks for action in one.actions]
    except UnansweredError as error:
        actions = error.question.remedies
    result = adjusted(day, **actions[0].options)
    assert result["assessment"] == "good" and result["details"] == 10


def test_a_check_shot_that_misses_its_point():
    day = FieldDay(1)
    day.points["D_CHK"] = day.points["D"] + [0.3, 0, 0]
    day.stations[-1].shots.append(day.shot("D_CHK", 1.5))
    assert "D_CHK and D (30" in adjusted(day)["warnings"]


def test_gsi_cannot_write_the_zeros_before_a_name():
    day = FieldDay(1)
    known = day.known().replace("\nA,", "\n007,")
    result = run("network", observations=gsi(renamed(day, A="7")), points=known, earth="flat")
    assert result["assessment"] == "good" and result["points"][1]["id"] == "007"


def with_coordinates(day, names, before=True):
    records = "".join(
        "MP,{},,{n},{e},{h},\n".format(name, **dict(zip("enh", day.points[name], strict=True))) for name in names
    )
    return nikon(day).replace("ST,", records + "ST,", 1) if before else nikon(day) + records


def test_only_coordinates_that_the_instrument_did_not_compute_are_held():
    day = FieldDay(14)
    text = with_coordinates(day, "ABCD") + "CC,T1,,1,1,1,\nMP,D1,,2,2,2,\n"
    result = run("network", observations=text, earth="flat")
    assert asked(result) == {"recorded": "hold"} and "of A, B, C, D known" in result["warnings"]
    same_points(result, adjusted(day), 1e-4)
    assert run("network", observations=text, answers={"recorded": "approximate"})["datum"] == "free"
    moved = {name: np.add(place, [100, 0, 0]) for name, place in points_of(result).items()}
    day.points = {name: np.add(place, [100, 0, 0]) for name, place in day.points.items()}
    same_points(run("network", observations=text, points=day.known(), earth="flat"), moved, 1e-5)


def test_the_instruments_orientation_counts_only_in_its_own_system():
    text = (
        "CO,Dist Units: Metres\nCO,Angle Units: Gons\nCO,Coord Order: ENZ\nMP,A,,100,200,10,\n"
        "ST,A,,,,1.5,100,0\nSS,1,1.5,20,0,100,1:1,\n"
    )
    for points in ("", "id,east,north,height\nA,100,200,10"):
        result = run("network", observations=text, points=points, earth="flat")
        assert "zero" in asked(result)
        close(points_of(result)["1"], [120, 200, 10], 1e-6)
    with refused():
        run("network", observations=text, points="id,east,north,height\nA,5100,7200,10")


def test_heights_that_were_never_recorded_are_asked_about():
    day = FieldDay(1)
    text = "".join(line for line in rw5(day).splitlines(keepends=True) if not line.startswith("LS"))
    assert "heights" in asked(run("network", observations=text, points=day.known()))
    assert not asked(run("network", observations=text, points=day.known(), plan_only=True))


def several_files(day):
    first, second = (FieldDay(15) for _ in range(2))
    first.stations, second.stations = day.stations[:2], day.stations[2:]
    rise = day.points["T2"][2] - day.points["T1"][2]
    level = samples.gsi([("T1", 5 + rise / 2, "1", 5), ("1", 5, "T2", 5 - rise / 2)])
    table = f"From,To,Distance\nT1,T3,{np.hypot(*(day.points['T3'] - day.points['T1'])[:2]):.4f}"
    return {"one_gsi": gsi(first), "two_rw5": rw5(second, "dms"), "level_gsi": level, "tape_csv": table}


def test_several_files_make_one_network():
    day = FieldDay(15)
    result = run("network", **given(day) | {"observations": joined(**several_files(day))})
    assert result["assessment"] == "good" and result["dof"] == adjusted(day)["dof"] + 2
    same_points(result, day.points, 0.006)
    assert [(row["kind"], row["file"], row["line"]) for row in result["observations"][-2:]] == [
        ("distance", "tape.csv", 2),
        ("dh", "level.gsi", 2),
    ]
    assert [(row["file"], row["line"]) for row in result["setups"][1:3]] == [("one.gsi", 12), ("two.rw5", 3)]


def test_a_line_is_that_of_its_file_and_is_found_in_the_whole_text():
    files = several_files(FieldDay(15))
    text = joined(**files | {"two_rw5": files["two_rw5"].replace("LS,HI", "LS,H", 1)})
    view = preview(job("network", observations=text), "en")["observations"]
    assert view["error"].startswith("Line 5 (two.rw5) is damaged")
    assert text.split("\n")[view["fault"]["line"] - 1].startswith("LS,H1")
    text = joined(**files | {"two_rw5": files["two_rw5"].replace("FPD5,", "FPD,5,")})
    assert "left out: 22 (two.rw5)." in run("network", observations=text)["warnings"]
    assert not asked(run("network", observations=text, answers={"damaged_file2": "yes"}))


def test_the_command_line_takes_several_files(tmp_path, capsys):
    day = FieldDay(15)
    files = several_files(day) | {"known_csv": day.known()}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    *observations, known = (str(tmp_path / name) for name in files)
    assert main(["network", *observations, "--points", known, "--rename", "T1=P", "--readings-off", "B#1>D1"]) == 0
    assert "and 9 details" in capsys.readouterr().out
