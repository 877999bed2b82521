"""Networks with no approximate coordinates, and those that cannot be solved."""

import numpy as np
import pytest

import geocore
from geocore import Observation
from tests.network.simulated import GON, Plane, free_stations, grid, traverse
from tests.support import close, refused

POINTS = {
    "A": (0, 0),
    "B": (900, 60),
    "C": (500, 800),
    "D": (-150, 600),
    "P": (380, 290),
    "Q": (620, 380),
    "R": (350, -300),
}


def plane(seed=0):
    return Plane(POINTS, seed)


def sides(survey, *lines):
    for start, end in lines:
        survey.distance(start, end)
    return survey


FIGURES = {
    "polar point": lambda s: s.directions("A", "BP").distance("A", "P"),
    "intersection": lambda s: s.directions("A", "BP").directions("B", "AP"),
    "intersection by angles": lambda s: s.angle("B", "A", "P").angle("P", "C", "D"),
    "lateral intersection": lambda s: s.directions("A", "BP").directions("P", "AC"),
    "resection": lambda s: s.directions("P", "ABC"),
    "resection by angles": lambda s: s.angle("A", "P", "B").angle("C", "P", "B"),
    "free station": lambda s: s.directions("P", "AB", distances=True),
    "an angle and one side": lambda s: s.directions("P", "AB").distance("P", "A"),
    "three distances": lambda s: sides(s, "AP", "BP", "CP"),
    "azimuths from the new point": lambda s: s.azimuth("P", "A").azimuth("P", "B"),
    "Hansen's problem": lambda s: s.directions("P", "ABQ").directions("Q", "ABP"),
    "a traverse with no orientation": lambda s: sides(s.angle("A", "P", "Q").angle("P", "Q", "B"), "AP", "PQ", "QB"),
    "two pairs of distances that settle each other": lambda s: sides(s, "AP", "BP", "CQ", "DQ", "PQ"),
    "a triangle hung on three points": lambda s: sides(s, "PQ", "QR", "RP", "AP", "AR", "BQ", "BR", "CP", "CQ"),
}


@pytest.mark.parametrize("figure", FIGURES)
def test_the_classical_figures(figure):
    survey = FIGURES[figure](plane())
    close(survey.errors(survey.adjust(*"ABCD")), 0, 0.06)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("make", "fixed"),
    [
        (traverse, "A B C D"),
        (lambda seed: traverse(seed, 25, sets=True), "A B C D"),
        (lambda seed: grid(seed, 8), "0_0 7_7"),
        (lambda seed: grid(seed, 6, distances=False), "0_0 5_5"),
        (lambda seed: free_stations(seed, 30), "L0 R15 R31"),
    ],
)
def test_whole_networks(make, fixed, seed):
    survey = make(seed)
    found, given = survey.adjust(*fixed.split()), survey.adjust(*fixed.split(), approximate=survey.points)
    close(found.coordinates[:, :2], given.coordinates[:, :2], 1e-6)
    close(found.solution.setup.start[:, :2], given.coordinates[:, :2], 1)


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(12))
def test_one_blunder_does_not_derail_the_start_of_a_strong_network(seed):
    survey = grid(seed, 5)
    wrong = int(survey.rng.integers(len(survey.observations)))
    survey.spoil(wrong, 150 if survey.observations[wrong].kind == "distance" else 70 * GON)
    result = survey.adjust("0_0", "4_4", "0_4", remove_outliers=True, test=geocore.OutlierTest(alpha=1e-4))
    assert result.outliers == [wrong]
    close(survey.errors(result), 0, 0.02)


def test_wrong_approximate_coordinates_give_way():
    survey = grid(0)
    mixed = dict(zip(survey.points, np.random.default_rng(0).permutation(list(survey.points.values())), strict=True))
    close(survey.errors(survey.adjust("0_0", "3_3", approximate=mixed)), 0, 0.02)


def test_heights_are_carried_by_every_kind():
    survey = Plane(
        {
            "A": (0, 0, 10),
            "B": (200, 0, 30),
            "P": (90, 150, 70),
            "Q": (150, -90, 2),
            "R": (0, 300, 40),
            "BM": (0, 0, 55),
        }
    )
    survey.sights("A", "BP").directions("A", "BQ").directions("B", "AQ").vector("P", "R").levelled("R", "BM")
    survey.add("zenith", "Q", "B", survey.zenith_of(survey.line("Q", "B")), 1e-5)
    result = survey.adjust("A", "B", width=3)
    close(survey.errors(result, 3)[:, 2], 0, 0.03)
    assert np.isnan(result.coordinates[result.names.index("BM"), :2]).all()


def braced():
    return plane().directions("P", "ABCD", distances=True)


@pytest.mark.parametrize("approximate", [None, POINTS])
@pytest.mark.parametrize("fixed", ["ABCD", ""])
@pytest.mark.parametrize(
    "spur", [lambda s: s.distance("P", "Q"), lambda s: s.directions("P", "AQ"), lambda s: s.directions("Q", "AB")]
)
def test_an_undetermined_point_is_named_with_what_to_measure(spur, fixed, approximate):
    with refused(": Q. ", "distance", "direction"):
        spur(braced()).adjust(*fixed, approximate=approximate)


def test_a_hinged_pair_is_named():
    with refused("position of these points open: Q, R."):
        sides(braced(), "PQ", "QR", "RP").adjust(*"ABCD", approximate=POINTS)


def test_two_distances_are_not_guessed_at():
    with refused("Two places", ": P."):
        sides(plane(), "AP", "BP").adjust(*"AB")
    mirrored = (380 - 290j) * (900 + 60j) / (900 - 60j)
    close(
        sides(plane(), "AP", "BP").adjust(*"AB", approximate={"P": (400, -200)}).coordinates[1, :2],
        (mirrored.real, mirrored.imag),
        0.02,
    )


def test_the_danger_circle():
    circle = {name: (500 * np.sin(turn), 500 * np.cos(turn)) for name, turn in zip("ABCP", (0, 1, 2, 4), strict=True)}
    for approximate in (None, circle):
        with refused(": P."):
            Plane(circle).directions("P", "ABC").adjust(*"ABC", approximate=approximate)


def test_a_detached_part():
    for fixed in ("AB", ""):
        with refused("not connected", ": Q, R."):
            sides(braced(), "QR").adjust(*fixed)


def test_an_undetermined_height():
    survey = braced().levelled("A", "P").levelled("A", "B").levelled("C", "D")
    with refused("height of these points open: C, D."):
        geocore.adjust_network(survey.observations, survey.given(*"BCD") | {"A": (0, 0, 0)})


def test_coincident_points():
    survey = braced()
    survey.observations.append(Observation("distance", "A", "A2", 0.01, 0.002))
    with refused("Line 9", "A and A2", "same place"):
        geocore.adjust_network(survey.observations, survey.given(*"ABCD") | {"A2": (0, 0)})


def test_too_little_control_is_no_datum():
    with refused("do not fix the network's orientation"):
        braced().adjust("A")
    with refused("too few", "orientation"):
        braced().adjust(approximate=POINTS, datum_points=["A"])
