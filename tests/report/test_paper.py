"""What the printed report holds, and where."""

import numpy as np
import pytest

from geocore.messages import LANGUAGES, catalogue
from geocore.tools.job import Job
from tests.report.printed import Printed
from tests.support import ALL_EXAMPLES, ARC_SECOND, as_text, close, example, job, numbers, published, rows, run

COMMON, NEW = example("idil_common_points"), example("idil_new_points")
PLANE = "Y (east) [m]", "X (north) [m]"


def headed(word, titles=PLANE):
    return [f"{word} {title}" for title in titles]


@pytest.mark.sweep
@pytest.mark.parametrize(("tool", "one"), ALL_EXAMPLES)
@pytest.mark.parametrize("language", LANGUAGES)
def test_page_1_has_the_verdict_every_check_and_the_signatures(tool, one, language):
    report, words = Job(tool, one.state()).run(), catalogue(language)
    front = Printed(Job(tool, one.state()), language, full=False).front
    wanted = [words[f"title.{tool.name}"], "→", report.verdict.text(language), words["report.approved_by"]]
    assert [text for text in wanted + [check.text.text(language) for check in report.checks] if text not in front] == []


def test_a_transformation_in_the_order_that_an_office_reads_it():
    given = {"common": COMMON, "apply": NEW, "source_name": "ITRF96", "target_system": "ED50/TM42"}
    printed, result = Printed(job("transform", **given), full=False), run("transform", **given)
    assert "ITRF96 → ED50/TM42 · 2D similarity" in printed.front and "-14.230" in printed.front
    titles = ["Parameters", "Common points and their residuals", "Residual vectors", "Transformed points"]
    assert sorted(titles, key=lambda title: printed.text.index(f"\n{title}\n")) == titles
    assert "Compare models" not in printed.text and "Compare models" in Printed(job("transform", **given)).text

    common = printed.rows(titles[1])
    read = numbers(rows(COMMON), "src_east", "src_north", "dst_east", "dst_north")
    close(numbers(common, *headed("source"), *headed("target")), read, 5e-5)
    close(numbers(common, "v east [mm]", "v north [mm]"), 1000 * numbers(result["points"], "v_east", "v_north"), 0.051)
    close(numbers(printed.rows(titles[3]), *headed("old")), numbers(rows(NEW), "east", "north"), 5e-5)
    close(numbers(printed.rows(titles[3]), *headed("new")), numbers(result["applied"], "east", "north"), 5.1e-5)


def test_the_systems_come_from_the_headings_or_are_said_to_lack_a_name():
    assert "Source system (not named) → target system (not named)" in Printed(job("transform", common=COMMON)).front
    text = "No,ITRF96 Y,ITRF96 X,ED50 Y,ED50 X" + COMMON[COMMON.index("\n") :]
    assert "ITRF96 → ED50 ·" in Printed(job("transform", common=text)).front
    assert "Local (ITRF96) → ED50" in Printed(job("transform", common=text, source_name="Local")).front
    assert "residuals distributed: Inverse distance" in Printed(job("transform", common=text, distribute=True)).front
    back = Printed(job("transform", common=text, apply=example("idil_ed50"), inverse=True))
    assert "taken back: ED50 → ITRF96" in back.front
    old = numbers(back.rows("Points transformed back"), *headed("old"))
    close(old, numbers(rows(example("idil_ed50")), "east", "north"), 5e-5)


def test_a_plane_rotation_of_the_coordinate_frame_is_said_to_change_its_sign():
    given = {"mode": "known", "parameters": {"rotation": "10"}, "apply": "A 453000.12 4411000.34"}
    for convention, sign in (("position_vector", 1), ("coordinate_frame", -1)):
        printed, turn = Printed(job("transform", convention=convention, **given)), sign * 10 * ARC_SECOND
        east = 453000.12 * np.cos(turn) - 4411000.34 * np.sin(turn)
        close(numbers(printed.rows("Transformed points"), "new Y (east) [m]"), [east], 1e-3)
        assert ("opposite sign" in printed.front) == (sign < 0)


def test_old_beside_new_in_the_other_tools():
    moved = Printed(job("epoch", stations=example("idil_stations"), to="2014.51")).rows("Stations at the new epoch")
    axes = "X [m]", "Y [m]", "Z [m]"
    close(numbers(moved, *headed("old", axes)), numbers(rows(example("idil_stations")), *"xyz"), 5e-5)
    close(numbers(moved, *headed("new", axes)), numbers(published("published_stations_2014.51"), *"xyz"), 6e-4)

    given = {"points": example("idil_stations_2005"), "from_": "TUREF/geocentric", "to": "TUREF/TM42"}
    converted = Printed(job("convert", **given), full=False).rows("Converted points")
    close(numbers(converted, *headed("old", axes)), numbers(rows(given["points"]), *"xyz"), 5e-5)
    close(numbers(converted, *headed("new"))[3], [487014.7013, 4133650.958], 0.002)

    heights = Printed(job("transform", common="id,h,H\nA,120,100\nB,130,110", model="height1d", apply="id,h\nC,150"))
    assert list(heights.rows("Transformed points")[0].values())[:3] == ["C", "150.0000", "130.0000"]


def test_a_long_main_result_begins_on_page_1_and_follows_whole():
    points = as_text("id,east,north", np.column_stack([490e3 + np.arange(40), np.full(40, 4133e3)]))
    printed = Printed(job("convert", points=points, from_="ED50/TM42", to="ED50/UTM37N"), full=False)
    assert "first 13 of 40" in printed.front and len(printed.rows("Converted points")) == 13 + 40


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ({"exclude": ["N3"]}, "rejected by hand"),
        ({"remove_outliers": True}, "rejected"),
        ({"estimator": "robust"}, "rejected"),
    ],
)
def test_a_rejected_point_is_called_rejected(options, status):
    printed = Printed(job("transform", common=COMMON.replace("491304.8864", "491305.8864"), **options))
    assert printed.rows("Common points and their residuals")[2]["Status"] == status
    assert "N3 was rejected" in printed.front and "N3 was kept out" not in printed.text


@pytest.mark.parametrize("tool", ["transform", "geoid"])
def test_a_point_left_out_is_rejected_if_it_is_wrong_and_otherwise_checks(tool):
    rng, called = np.random.default_rng(5), {True: [], False: []}
    for wrong in [True, False] * 30:
        places = rng.uniform([490e3, 4133e3], [493e3, 4136e3], (12, 2))
        errors = rng.normal(0, 0.01, (12, 2)) + np.outer(np.arange(12) == 0, [0.15 * wrong, 0])
        given = {"common": as_text("id,src_east,src_north,dst_east,dst_north", places, places + 100 + errors)}
        if tool == "geoid":
            given = {"control": as_text("id,east,north,N", places, 30 + errors[:, 0]), "model": "plane"}
        called[wrong].append("rejected" in job(tool, exclude=["P1"], **given).run().left_out[0].text())
    assert all(called[True]) and sum(called[False]) <= 4  # α is 0.05
