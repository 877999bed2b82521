"""The classical sheet, against one that is computed here by hand."""

from itertools import pairwise

import numpy as np
import pytest

from tests.formats.field_day import FieldDay, gsi
from tests.network.simulated import CC, GON, Plane, as_list, as_points, grid, traverse
from tests.support import check, close, numbers, run


def adjusted(survey, fixed="ABCD", **options):
    return run(
        "network",
        observations=as_list(survey.observations),
        points=as_points(survey.given(*fixed)) if fixed else "",
        **options,
    )


def routes(result):
    return [row["route"] for row in result["traverses"]]


@pytest.mark.parametrize("seed", range(3))
def test_every_figure_of_the_sheet(seed):
    survey = traverse(seed, 5)
    result, points = adjusted(survey), survey.points
    angles, sides = (
        np.array([one.value for one in survey.observations if one.kind == kind]) for kind in ("angle", "distance")
    )
    opening, closing = survey.bearing("A", "B"), survey.bearing("C", "D")
    angular = (closing - opening - angles.sum() + 7 * np.pi + np.pi) % (2 * np.pi) - np.pi
    bearings = (opening + np.cumsum(angles + angular / 7 - np.pi)) % (2 * np.pi)
    steps = sides[:, None] * np.column_stack([np.sin(bearings), np.cos(bearings)])[:-1]
    east, north = (points["C"] - points["B"])[:2]
    fy, fx = gaps = [east, north] - steps.sum(axis=0)
    span, shares = np.hypot(east, north), np.outer(sides / sides.sum(), gaps)

    (row,), sheet = result["traverses"], result["traverse_sheet"]
    close(np.radians([row["angular"], row["angular_limit"]]), [angular, 150 * CC * 7**0.5], 1e-10)
    expected = {
        "length": sides.sum(),
        "longitudinal": (fy * east + fx * north) / span,
        "transverse": (fy * north - fx * east) / span,
        "linear": np.hypot(fy, fx),
        "longitudinal_limit": 0.05 + 0.04 * 6**0.5,
        "transverse_limit": 0.05 + 0.15 * (span / 1000) ** 0.5,
        "one_in": round(sides.sum() / np.hypot(fy, fx), -2),
    }
    close([row[key] for key in expected], list(expected.values()), 1e-7)
    assert [one["id"] for one in sheet] == list(points)
    close(
        np.radians(numbers(sheet[1:-1], "angle", "correction", "bearing")),
        np.column_stack([angles, [angular / 7] * 7, bearings]),
        1e-10,
    )
    close(np.radians(sheet[0]["bearing"]), opening % (2 * np.pi), 1e-10)
    close(numbers(sheet[1:-2], "side", "de", "dn", "v_east", "v_north"), np.column_stack([sides, steps, shares]), 1e-7)
    close(numbers(sheet[2:-1], "sheet_east", "sheet_north"), points["B"][:2] + np.cumsum(steps + shares, axis=0), 1e-7)


@pytest.mark.parametrize("seed", range(6))
def test_a_single_blunder_is_placed(seed):
    place = 1 + seed % 5
    angle, side = (
        check(adjusted(traverse(seed, 5).spoil(*one)), "traverses") for one in ((place, 0.2 * GON), (7 + place, 0.9))
    )
    assert angle["state"] == side["state"] == "failed"
    assert "an angular misclosure" in angle["text"] and f"would be in the angle at {place}." in angle["text"]
    assert f"the side {place}→{place + 1 if place < 5 else 'C'}" in side["text"]


def test_the_tolerances_can_be_set():
    survey = traverse(1, 5)
    (row,) = adjusted(survey, traverse_angle="1", traverse_constant="1", traverse_along="0", traverse_across="0")[
        "traverses"
    ]
    close(
        [row["angular_limit"] * 3600, row["longitudinal_limit"], row["transverse_limit"]], [7**0.5, 0.001, 0.001], 1e-12
    )
    assert row["exceeded"]


def test_ends_without_orientation():
    survey = traverse(2, 5)
    last, first = survey.observations.pop(6), survey.observations[0]
    (row,) = adjusted(survey, "ABC")["traverses"]
    assert row["angular"] is None and abs(row["transverse"]) < 0.05
    survey.observations.remove(first)
    (row,) = adjusted(survey, "BC")["traverses"]
    assert (
        row["transverse"] is None and row["linear"] == pytest.approx(abs(row["longitudinal"])) and row["linear"] < 0.03
    )
    survey.observations.append(last)
    assert routes(adjusted(survey, "BCD")) == ["C→5→4→3→2→1→B"]


def ring(count=6):
    turns = np.arange(count) * 2 * np.pi / count
    survey = Plane(
        {f"P{at}": (1000 + 300 * np.sin(turn), 1000 + 200 * np.cos(turn)) for at, turn in enumerate(turns)}, 1
    )
    names = [*survey.points, "P0", "P1"]
    for back, start, end in zip(names, names[1:], names[2:], strict=False):
        survey.angle(back, start, end).distance(start, end)
    return survey


@pytest.mark.parametrize("fixed", ["", ["P0"]])
def test_a_loop_closes_on_itself(fixed):
    survey = ring().azimuth("P0", "P1") if fixed else ring()
    (row,) = adjusted(survey, fixed)["traverses"]
    angles = sum(one.value for one in survey.observations if one.kind == "angle")
    close(abs(np.radians(row["angular"])), abs(8 * np.pi - angles), 1e-10)
    assert row["route"].count("→") == 6 and row["linear"] < 0.03


def test_a_branch_hangs_on_the_main_traverse():
    survey = traverse(3, 5)
    for name, near in (("X", "2"), ("Y", "4")):
        survey.points[name] = survey.points[near] + [170, 150, 0]
    branch = ["1", "2", "X", "Y", "4", "5"]
    for back, start, end in zip(branch, branch[1:], branch[2:], strict=False):
        survey.angle(back, start, end)
    for start, end in pairwise(branch[1:-1]):
        survey.distance(start, end)
    result = adjusted(survey)
    assert routes(result) == ["B→1→2→3→4→5→C", "2→X→Y→4"] and check(result, "traverses")["state"] == "passed"


def test_a_dense_network_and_an_open_line_have_none():
    hanging = traverse()
    del hanging.observations[7]
    assert "traverses" not in adjusted(grid(), ["0_0", "3_3"]) and "traverses" not in adjusted(hanging, "AB")


def test_sides_are_reduced_to_the_grid():
    """Far from the meridian and at 800 m, measured sides as they stand would miss the grid by 120 mm."""
    day = FieldDay(1, noise=0, errors=(0, 0))
    scale = (1 + (160 / 6371) ** 2 / 2) * (1 - 800 / 6_371_000)
    day.points = {
        name: (place - [2000, 5000, 0]) * [scale, scale, 1] + [660_000, 4_400_000, 0]
        for name, place in day.points.items()
    }
    known = day.known().replace("height", "h")
    (row,) = run("network", observations=gsi(day), points=known, system="TUREF/TM33")["traverses"]
    (flat,) = run("network", observations=gsi(day), points=known, earth="flat")["traverses"]
    assert row["linear"] < 0.004 and flat["longitudinal"] > 0.06
