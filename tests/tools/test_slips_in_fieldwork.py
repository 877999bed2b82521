"""A field crew's slips that no residual shows, or that would be blamed on a good observation."""

import re
from dataclasses import replace

import numpy as np
import pytest

from tests.formats.field_day import CC, FieldDay, gsi
from tests.support import asked, check, objections, refused, run
from tests.tools.test_fieldwork import adjusted, given, joined, remedy, same_points

TRIANGLE = """from,to,direction (gon),distance
B,A,0.0000,{}
B,C,100.0002,100.001
B,D,150.0001,141.420
B,A,0.0002,
C,B,0.0001,99.999
C,D,300.0000,100.001
D,B,0.0000,141.422
D,C,49.9999,100.000
"""
KNOWN = "id,east,north\nA,1000,1100\nB,1000,1000\n"


def test_two_known_points_that_nothing_checks():
    result = run("network", observations=TRIANGLE.format(""), points=KNOWN)
    assert objections(result) == {"orientation": "doubt"} and set(check(result, "orientation")["points"]) == {"A", "B"}


def test_their_distance_leaves_a_warning_and_a_third_point_none():
    result = run("network", observations=TRIANGLE.format(100.001), points=KNOWN)
    assert result["assessment"] == "good" and "orient the network" in result["warnings"]
    result = run("network", observations=TRIANGLE.format(""), points=KNOWN + "C,1100,1000\n")
    assert result["assessment"] == "good" and "orient the network" not in result["warnings"]


def test_a_known_point_that_is_spelt_another_way():
    day = FieldDay(1)
    assert "names" in asked(
        run("network", **given(day, points=day.known(["A", "B", "C", "D", "T2"]).replace("T2", "T.2")))
    )


def test_a_detail_without_a_target_height():
    day = FieldDay(1)
    day.stations[0].shots[-1].height = 0.0
    assert "no_pole" not in asked(adjusted(FieldDay(1)))
    (question,) = (one for one in adjusted(day)["questions"] if one["question"] == "no_pole")
    assert "unlike the rest: D2." in question["text"]


def test_a_file_that_was_added_twice():
    day = FieldDay(1)
    with refused("again.gsi", "would count twice"):
        run("network", **given(day, observations=joined(day_gsi=gsi(day), again_gsi=gsi(day))))


def test_an_index_error_in_one_face_is_not_blamed_on_a_station():
    day = FieldDay(1, errors=(0, 200 * CC), rounds=1)
    for station in day.stations:
        station.shots = [replace(one) for one in station.shots if not one.is_second]
    assert "index error" in check(adjusted(day), "reciprocal")["text"]


def test_lengths_reduced_at_sea_level_are_named_before_what_they_spoil():
    """Ground distances at 2,000 m, on the central meridian."""
    grid = np.array([0, 1000, 2000, 3000]) + 4_400_000
    ground = f"{1000 * (1 + 2000 / 6_371_000):.3f}"
    rows = [f"{a},{b},{angle},{ground}" for a, b, angle in ("BA0", "BC1", "CB0", "CD1")]
    observations = "\n".join(["from,to,direction (gon),distance", *rows]).replace(",1,", ",200,")
    points = "id,east,north\n" + "".join(f"{name},500000,{grid['ABCD'.index(name)]}\n" for name in "ABD")
    job = {"observations": observations, "points": points, "system": "TUREF/TM33"}
    assert run("network", **job)["verdict"].startswith("No height is known")
    assert "failed" not in objections(run("network", **job, mean_height="2000")).values()


@pytest.mark.parametrize(("name", "slip"), [("T1K", {"height": -0.7}), ("KONTROL", {"direction": 0.005})])
def test_a_check_shot_that_misses_is_asked_about_whatever_was_said_of_its_name(name, slip):
    day = FieldDay(1)
    station = day.at("B")
    station.shots.append(replace(next(one for one in station.shots if one.target == "T1"), target=name))
    assert adjusted(day, answers={"twins": "apart"})["assessment"] == "good"
    result = adjusted(day.spoil("B", name, **slip), answers={"twins": "apart"})
    size = 0.7 if "height" in slip else 0.005 * np.hypot(*(day.points["T1"] - day.points["B"])[:2])
    (question,) = [row["text"] for row in result["questions"] if row["open"]]
    assert float(re.search(r"\((\d+) mm apart", question)[1]) == pytest.approx(1000 * size, abs=5)


def test_readings_with_another_prism_constant():
    day = FieldDay(1)
    lines = [line + " 51..1.+00000008+0000000" * (" 31." in line) for line in map(str.rstrip, gsi(day).splitlines())]
    assert "prism" not in run("network", **given(day, observations="\n".join(lines)))["warnings"]
    lines[-1] = lines[-1][:-2] + "34"
    assert (
        f"than the rest: lines {len(lines)}." in run("network", **given(day, observations="\n".join(lines)))["warnings"]
    )


@pytest.mark.parametrize("shift", [[0, 1000, 0], [0.3, 0, 0], [0, 0, 0.5]])
def test_known_points_that_differ_from_those_in_the_instrument(shift):
    day = FieldDay(1)
    day.points = {name: place + np.array([500_000, 4_400_000, 0]) for name, place in day.points.items()}
    words = (
        f"{index}..10+{round(1000 * value):016d}" for index, value in zip((81, 82, 83), day.points["A"], strict=True)
    )
    text = f"*110000+{'A':0>16} {' '.join(words)}\n" + gsi(day)
    assert not asked(run("network", **given(day, observations=text)))
    day.points = {name: place + np.array(shift) for name, place in day.points.items()}
    assert list(asked(run("network", **given(day, observations=text)))) == ["listed"]


def test_no_sights_are_offered_for_removal_where_a_station_height_is_wrong():
    day = FieldDay(1)
    day.at("T2").height += 0.1
    result = adjusted(day)
    assert "All lines of T2" in check(result, "reciprocal")["text"] and "--exclude" not in str(result["checks"])
    assert adjusted(day, remove_outliers=True)["assessment"] != "good"


def test_known_heights_of_zero_among_real_ones():
    day = FieldDay(1)
    header, *rows = (line.split(",") for line in day.known("ABCD").strip().split("\n"))

    def with_first_height(cell):
        return "\n".join(map(",".join, [header, [*rows[0][:3], cell], *rows[1:]]))

    result = adjusted(day, points=with_first_height("0.000"))
    assert list(asked(result).values()) == ["missing"]
    same_points(result, adjusted(day, points=with_first_height("")))


def test_a_station_that_has_the_name_of_its_backsight():
    day = FieldDay(1)
    expected, station = adjusted(day), day.stations[2]
    name, station.name = station.name, station.shots[0].target
    ((key, assumed),) = (one for one in asked(adjusted(day)).items() if one[0].startswith("itself"))
    result = adjusted(day, rename=[f"S{key.removeprefix('itself_')}={name}"])
    assert assumed == "station"
    same_points(result, expected)


def test_a_plain_height_beside_grid_coordinates_is_taken_as_levelled():
    points = "id,Y,X,Z\nA,501000,4401100,900\nB,501000,4401000,901\n"
    result = run("network", observations=TRIANGLE.format("100.000"), points=points, system="TUREF/TM33")
    assert asked(result) == {"height": "orthometric"}


@pytest.mark.parametrize("is_checked_again", [False, True])
def test_details_before_a_closing_sight_that_is_switched_off(is_checked_again):
    day = FieldDay(1)
    shots = day.at("T1").shots
    shots.append(replace(shots[0], direction=shots[0].direction + 500 * CC))
    shots += [shots[0]] * is_checked_again
    options = remedy(day, "sets")
    own = check(adjusted(day, **options), "details")
    assert (own["state"], own["points"]) == (("passed", []) if is_checked_again else ("doubt", ["D3", "D4"]))
    if not is_checked_again:
        result = adjusted(day, **remedy(day, "details", **options))
        assert (result["assessment"], result["details"]) == ("good", 8)


def test_details_before_a_closing_sight_that_is_left_out():
    day = FieldDay(1)
    shots = day.at("T1").shots
    shots.append(replace(shots[0], height=shots[0].height - 0.3))
    result = adjusted(day, exclude=["zenith:T1>B#2", "slope:T1>B#2"])
    assert check(result, "details")["points"] == ["D3", "D4"]
    assert check(adjusted(FieldDay(1), exclude=["zenith:T1>B"]), "details")["state"] == "passed"


def test_observations_that_are_pasted_twice():
    day, table = FieldDay(1), TRIANGLE.format("100.000")
    assert "doubled" in asked(adjusted(day, observations=gsi(day) * 2))
    assert "doubled" in asked(run("network", observations=table + table.partition("\n")[2], points=KNOWN))
