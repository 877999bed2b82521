"""Areas and perimeters, and distances and azimuths."""

import numpy as np
import pytest

from geocore.report.cells import as_json
from tests.drawings import common_points, plain_dxf, ring, sheared, transformed
from tests.support import close, example, numbers, refused, run

SQUARE = 491_000 + 4_134_000j + np.array([0, 40, 40 + 30j, 30j])
FIGURES = ("area_before", "area_after", "area_difference", "area_by_scale", "area_rest")
PERIMETERS = ("perimeter_before", "perimeter_after", "perimeter_difference")


def parcels(*rings, **options):
    return as_json(transformed({"a.dxf": plain_dxf(*rings)}, **options))["tables"]["parcels"]


@pytest.mark.parametrize(
    ("outline", "area", "perimeter"),
    [
        (ring(SQUARE), 1200, 140),
        (ring(SQUARE[::-1]), 1200, 140),
        (ring(SQUARE, [0, 1]), 1200 + np.pi * 15**2 / 2, 110 + np.pi * 15),
        (ring(SQUARE, [0, -1]), 1200 - np.pi * 15**2 / 2, 110 + np.pi * 15),
        (ring(-SQUARE.conj(), [0, -1]) + "|230|-1", 1200 + np.pi * 15**2 / 2, 110 + np.pi * 15),
        (ring(SQUARE[:2], [1, 1]), np.pi * 400, np.pi * 40),
        (ring([*SQUARE, SQUARE[0]]).replace("70|1", "70|0"), 1200, 140),
    ],
)
def test_a_similarity_scales_areas_by_its_square(outline, area, perimeter):
    gained = area * (1.0003**2 - 1)
    close(numbers(parcels(outline), *FIGURES), [[area, area + gained, gained, gained, 0]], 1e-5)
    close(numbers(parcels(outline), *PERIMETERS), np.array([[1, 1.0003, 0.0003]]) * perimeter, 1e-6)


def test_a_parcel_is_shown_with_the_texts_inside_it():
    places = (("101/5", 10 + 5j), ("{\\fArial;ARSA}", 20 + 5j), ("101/6", 5 + 25j), ("YOL", 50))
    texts = [f"0|MTEXT|10|{(SQUARE[0] + at).real}|20|{(SQUARE[0] + at).imag}|1|{text}" for text, at in places]
    found = parcels(ring(SQUARE[:3]), ring(SQUARE[[0, 2, 3]]), ring(SQUARE + 100), *texts)
    assert [row["text_inside"] for row in found] == ["101/5; ARSA", "101/6", ""]


def test_distributed_residuals_are_not_explained_by_the_scale():
    (plain,), (spread,) = (parcels(ring(SQUARE), move=sheared, distribute=own) for own in (False, True))
    close([plain["area_rest"], spread["area_by_scale"]], [0, plain["area_by_scale"]], 1e-5)
    close(spread["area_rest"], spread["area_after"] - plain["area_after"], 1e-5)
    assert abs(spread["area_rest"]) > 0.01


def test_an_outline_that_crosses_itself_gets_no_area_and_an_open_one_no_row():
    rings = ring(SQUARE[[0, 1, 3, 2]], layer="PAPYON"), ring(SQUARE).replace("70|1", "70|0"), ring(SQUARE)
    output = as_json(transformed({"a.dxf": plain_dxf(*rings)}))
    assert [row["area_after"] is None for row in output["tables"]["parcels"]] == [True, False]
    assert "The sides of PAPYON @6 cross each other" in output["warnings"][-1]
    close(output["summary"]["area_change"], 1200 * (1.0003**2 - 1), 1e-5)


CORNERS = [(5, at + 1, one) for at, one in enumerate(SQUARE)] + [
    (6, 5, SQUARE[1]),
    (6, 6, SQUARE[1] + 10),
    (6, 7, SQUARE[2]),
]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Ada;Parsel;Köşe;Y;X", "101;{};{};{};{}"),
        ("Ada;Parsel;Nokta;Y;X", "101;{};K{};{};{}"),
        ("id;east;north", "101/{}/{};{};{}"),
    ],
)
def test_listed_corners_make_parcels(header, row):
    text = "\n".join([header, *(row.format(parcel, corner, one.real, one.imag) for parcel, corner, one in CORNERS)])
    found = run("transform", common=common_points(), apply=text)["parcels"]
    assert [one["id"] for one in found] == ["101/5", "101/6"]
    close(numbers(found, "area_before", "area_after"), np.outer([1200, 150], [1, 1.0003**2]), 1e-5)
    zone = run("convert", points=text, from_="ED50/TM42", to="ED50/UTM37N")
    before = run("convert", points=text, from_="ED50/TM42", to="ED50/geodetic")["points"]
    ratio = (numbers(zone["points"], "scale") / numbers(before, "scale"))[:4].mean() ** 2
    close(numbers(zone["parcels"], "area_by_scale", "area_rest")[0], [1200 * (ratio - 1), 0], 1e-4)


def areas(header, *lines):
    found = run("transform", common=common_points(), apply="\n".join([header, *lines]))["parcels"]
    return {row["id"]: (row["corners"], round(row["area_before"], 3)) for row in found}


def test_a_parcel_has_only_its_own_corners():
    def rows(prefix, shift=0, first=None):
        return [
            f"{prefix if at or not first else first};K{shift}{at};{one.real + shift};{one.imag}"
            for at, one in enumerate(SQUARE)
        ]

    districts = areas("Mahalle;Ada;Parsel;Nokta;Y;X", *rows("Yeni;101;1"), *rows("Eski;101;1", 100))
    assert districts == {"Yeni/101/1": (4, 1200), "Eski/101/1": (4, 1200)}
    assert areas("Ada;Parsel;Nokta;Y;X", *rows("101;1"), ";;P.12;490950;4134015") == {"101/1": (4, 1200)}
    merged = areas("Ada;Parsel;Nokta;Y;X", *rows(";", first="101;1"), *rows(";", 100, ";2"))
    assert merged == {"101/1": (4, 1200), "101/2": (4, 1200)}


def test_a_line_that_nearly_closes_is_named():
    line = ring([*SQUARE, SQUARE[0] + 0.002]).replace("70|1", "70|0")
    assert "P @6 nearly closes" in transformed({"a.dxf": plain_dxf(line)}).warnings[-1].text()


def test_other_lists_have_no_parcels():
    assert "parcels" not in run(
        "transform",
        common=common_points(),
        apply="id,east,north\n" + "".join(f"101/{at},{one.real},{one.imag}\n" for at, one in enumerate(SQUARE)),
    )


def test_distances_join_listed_points_common_points_and_vertices():
    given = {
        "common": common_points(),
        "apply": "id,east,north\nA,491030,4134040",
        "drawing": {"a.dxf": plain_dxf(ring(SQUARE))},
    }
    rows = run("transform", **given, between=["#1", "A", "P1"])["distances"]
    assert [(row["from"], row["to"], row["side"]) for row in rows[1:3]] == [("#1", "A", "after"), ("A", "P1", "before")]
    azimuth = np.degrees(np.arctan2(3, 4))
    expected = [
        [50, azimuth],
        [50 * 1.0003, azimuth - np.degrees(0.52)],
        [np.hypot(1530, 1540), 180 + np.degrees(np.arctan2(153, 154))],
    ]
    close(numbers(rows[:3], "grid_distance", "grid_azimuth"), expected, 1e-6)
    assert {row["ground_distance"] for row in rows} == {None}
    for names, phrase in ((["A"], "at least two"), (["A", "#5"], "no point called #5")):
        with refused(phrase):
            run("transform", **given, between=names)


def test_the_ground_distance_is_the_level_one_between_geocentric_points():
    stations = example("idil_stations_2005")
    result = run("convert", points=stations, from_="TUREF/geocentric", to="TUREF/TM42")
    names = [row["id"] for row in result["points"][:2]]
    rows = run("convert", points=stations, from_="TUREF/geocentric", to="TUREF/TM42", between=names)["distances"]
    space = run("convert", points=stations, from_="TUREF/geocentric", to="TUREF/geocentric")["points"]
    chord, rise = (
        np.linalg.norm(np.diff(numbers(space[:2], "x", "y", "z"), axis=0)),
        np.diff(numbers(result["points"][:2], "height"))[0],
    )
    level = np.sqrt(chord**2 - rise**2)
    close(numbers(rows, "ground_distance"), level * (1 + (level / 6.37e6) ** 2 / 24), 1e-4)
    assert rows[0]["grid_distance"] is None


def test_geocentric_coordinates_are_never_taken_for_a_grid():
    lists = {
        "common": example("invented_gnss"),
        "target": example("invented_ed50"),
        "apply": example("idil_stations_2005"),
    }
    names = [line.split(",")[0] for line in lists["apply"].splitlines()[1:3]]
    systems = {"source_system": "TUREF/geocentric", "target_system": "ED50/TM42", "between": names}
    (flat_before, flat), (before, after) = (
        run("transform", **lists, **systems, model=model)["distances"] for model in ("helmert2d", "bursa-wolf")
    )
    assert [flat_before["grid_distance"], flat_before["ground_distance"], before["grid_distance"]] == [None] * 3
    close([flat["grid_distance"], before["ground_distance"]], [after["grid_distance"], after["ground_distance"]], 0.2)
    with refused("both systems named"):
        run("transform", mode="known", model="bursa-wolf", parameters={"tx": "1"}, apply=lists["apply"], between=names)
