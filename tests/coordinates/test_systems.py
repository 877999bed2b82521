import numpy as np
import pytest

from geocore import convert
from geocore.coordinates.catalogue import PATTERNS, epsg_names, find_system
from tests.support import close, numbers, reference, refused, rows


def test_gigs_transverse_mercator():
    for row in rows(reference("transform/gigs_5101_tmerc.csv").read_text()):
        shape = f"a={row['a']} rf={row['rf']}"
        grid = "custom/TM lat0={lat0} lon0={lon0} k0={k0} fe={false_e} fn={false_n} ".format(**row) + shape
        geodetic = [*np.radians([float(row["lat"]), float(row["lon"])]), 0]
        plane, tolerance = [float(row["e"]), float(row["n"]), 0], float(row["tol_m"])
        close(convert(geodetic, f"custom/geodetic {shape}", grid)[0], plane, tolerance)
        ground = convert(geodetic, f"custom/geodetic {shape}", f"custom/geocentric {shape}")
        close(convert(plane, grid, f"custom/geocentric {shape}"), ground, tolerance)


def test_gigs_geocentric():
    table = rows(reference("transform/gigs_5201_geocentric.csv").read_text())
    geodetic, tolerance = (
        numbers(table, "lat", "lon", "h") * [np.pi / 180, np.pi / 180, 1],
        numbers(table, "tol_m").min(),
    )
    close(convert(geodetic, "EPSG:4979", "EPSG:4978"), numbers(table, "x", "y", "z"), tolerance)
    error = convert(numbers(table, "x", "y", "z"), "EPSG:4978", "EPSG:4979") - geodetic
    error[:, 1] = np.sin(error[:, 1]) * np.cos(geodetic[:, 0])
    close(error * [6.4e6, 6.4e6, 1], 0, tolerance)


@pytest.mark.parametrize(
    ("system", "expected"),
    [
        ("polar", [13, np.arctan2(3, 4), np.arccos(12 / 13)]),
        ("cylindrical", [5, np.arctan2(4, 3), 12]),
        ("spherical", [13, np.arcsin(12 / 13), np.arctan2(4, 3)]),
    ],
)
def test_plain_systems(system, expected):
    close(convert([3, 4, 12], "cartesian", system)[0], expected, 1e-12)


@pytest.mark.parametrize(
    "system",
    ["TUREF/geodetic", "TUREF/TM42", "TUREF/UTM38N", "TUREF/GK14", "TUREF/spherical", "TUREF/cylindrical"]
    + [f"TUREF/{form} lat=37.3 lon=41.9 h=750" for form in ("ENU", "polar")],
)
def test_there_and_back(system):
    points = np.array([3779987.0, 3388783, 3849500]) + np.random.default_rng(0).normal(0, 20_000, (200, 3))
    close(convert(convert(points, "EPSG:5250", system), system, "EPSG:5250"), points, 1e-7)


@pytest.mark.parametrize(
    "name", ["EPSG:5258", "epsg 5258", "5258", "ITRF96 TM42", "itrf 96/tm 42", "İTRF96/TM42", "ITRF96 3 derece DOM 42"]
)
def test_spellings_of_one_system(name):
    assert find_system(name).projection == find_system("TUREF/TM42").projection


def test_a_six_degree_zone_by_its_meridian_and_a_bare_datum():
    assert find_system("ED50 6° DOM 39").projection == find_system("EPSG:23037").projection
    assert find_system("WGS84").kind == "geodetic"


def test_every_suggested_name_is_understood():
    assert all(find_system(name).name == name for name in (*PATTERNS, *epsg_names().values()))


@pytest.mark.parametrize(
    "name", ["", "EPSG:5703", "ED50 6° 42", "TUREF/UTM61N", "TUREF/TM42 lon=3", "TUREF/ENU lat=99 lon=0"]
)
def test_unknown_systems(name):
    with refused("not a known system"):
        find_system(name)


@pytest.mark.parametrize("pair", [("EPSG:5258", "EPSG:2324"), ("EPSG:5250", "EPSG:4326"), ("EPSG:5250", "EPSG:4269")])
def test_a_conversion_never_crosses_datums(pair):
    with refused("different datums"):
        convert([[4e6, 3e6, 4e6]], *pair)
