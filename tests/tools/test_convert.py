import pytest

from tests.support import close, numbers, refused, run


def convert(text, source, target):
    return run("convert", points=text, from_=source, to=target)


def test_on_the_central_meridian():
    point = convert("id,lat,lon\nA,39,33", "WGS84/geodetic", "WGS84/UTM36N")["points"][0]
    close([point["east"], point["scale"], point["convergence"]], [500_000, 0.9996, 0], 1e-9)
    assert point["height"] is None


def test_direction_cosines():
    close(
        numbers(convert("A 3.0 4.0 12.0", "cartesian", "cartesian")["points"], "cos_x", "cos_y", "cos_z") * 13,
        [[3, 4, 12]],
        1e-12,
    )


@pytest.mark.parametrize(
    ("text", "source", "target", "phrase"),
    [
        ("A 39.5 38.0", "EPSG:5252", "EPSG:5255", "Far outside the zone"),
        ("A 33.2 39.5", "EPSG:5252", "EPSG:5255", "swapped"),
        ("A 27.2 39.5", "EPSG:5252", "EPSG:5250", "swapped"),
        ("A 487014.7 4133650.9", "EPSG:5258", "EPSG:5250", "height of zero"),
        ("id,Y,X,H\nA,487014.7,4133650.9,700.0", "EPSG:5258", "EPSG:5250", "Orthometric heights were used"),
    ],
)
def test_warnings(text, source, target, phrase):
    assert phrase in convert(text, source, target)["warnings"]


@pytest.mark.parametrize(
    ("text", "source", "phrase"),
    [
        ("A 4133650.9 487014.7", "EPSG:5258", "swapped"),
        ("A 14487014.7 4133650.9", "EPSG:5258", "zone number"),
        ("A 37.35 41.89", "EPSG:5258", "degrees"),
        ("A 120.5 39.5", "EPSG:5252", "A (line 1)"),
        ("A 487.0 4133.6 700.0", "EPSG:5250", "Not geocentric"),
        ("A 487014.7 4133650.9 700.0", "EPSG:5250", "Not geocentric"),
        ("A 487014.7 4133650.9", "EPSG:2324", "different datums"),
    ],
)
def test_refusals(text, source, phrase):
    with refused(phrase):
        convert(text, source, "EPSG:5257")
