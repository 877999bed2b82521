"""Grid files: the values that PROJ reads from them, and what damage does."""

import struct
import zlib
from contextlib import suppress

import numpy as np
import pytest

from geocore import GeocoreError
from geocore.coordinates.egm96 import global_geoid
from geocore.coordinates.rasters import Grid, Raster
from geocore.formats.grids import gtx
from geocore.formats.grids.registry import is_grid, read_grid
from tests.support import DATA, EXAMPLES, close, reference, refused

SHIFTS = [
    ("BETA2007.gsb", 10.1, 51.23, 10.098780369, 51.228721317),
    ("de_adv_BETA2007.tif", 10.1, 51.23, 10.098780369, 51.228721317),
    ("us_noaa_mdhpgn.tif", -76.6, 39.3, -76.599997594, 39.300001105),
    ("ca_nrc_NVI93_05.tif", -125.3186, 50.0686, -125.318601457, 50.068600201),
    ("ntv2_0_downsampled.gsb", -100.5, 60.5, -100.500424398, 60.500225636),
    ("ntv2_0_downsampled.gsb", -83, 42.3, -82.999921150, 42.300041658),
    ("test_hgrid_big_endian.gsb", 4.5, 52.5, 5.875000003, 55.374999991),
    ("test_hgrid_little_endian.gsb", 4.5, 52.5, 5.875000003, 55.374999991),
    ("made_ed50_wgs84_1784.gsb", 32.85, 39.93, 32.849663216, 39.929022140),
]
FORMS = ("made_egm96_tr.gtx", "made_egm96_tr_surfer6.grd", "made_egm96_tr_surfer7.grd", "made_egm96_tr_surfer_text.grd")
GEOIDS = [
    *((name, 32.85, 39.93, 36.8553) for name in FORMS),
    *((name, 41.89, 37.34, 20.3276) for name in FORMS),
    ("fr_ign_RAC09.tif", 9.01, 42.11, 49.6688),
    ("test_nodata.gtx", 4.05, 52.1, 10.0),
    # The first node, and the middle of the first cell, as the files print them.
    *((f"example.{number}.isg", 120, 41, 30.1234) for number in (1, 2)),
    *((f"example.{number}.isg", 120 + 1 / 6, 41 - 1 / 6, 36.1728) for number in (1, 2)),
]
NAMES = sorted({row[0] for row in SHIFTS + GEOIDS})


def content(name):
    return reference(f"gis/grids/{name}").read_bytes()


def value(grid, longitude, latitude):
    return grid.at(np.array([latitude], float), np.array([longitude], float))[0]


@pytest.mark.parametrize(("name", "longitude", "latitude", "east", "north"), SHIFTS)
def test_shifts(name, longitude, latitude, east, north):
    grid, given = read_grid(content(name)), np.radians([[latitude, longitude]])
    # PROJ keeps shifts as radians in single precision, which shows where they are degrees.
    close(np.degrees(grid.shifted(given)), [[north, east]], 1e-8 if "test_hgrid" in name else 1e-9)
    if "test_hgrid" not in name:
        close(grid.shifted(grid.shifted(given), inverse=True), given, 1e-12)


@pytest.mark.parametrize(("name", "longitude", "latitude", "height"), GEOIDS)
def test_geoid_heights(name, longitude, latitude, height):
    close(value(read_grid(content(name)), longitude, latitude), [height], 5.1e-5)


@pytest.mark.parametrize(
    ("name", "longitude", "latitude"),
    [("ca_nrc_NVI93_05.tif", -123.37, 48.43), ("made_egm96_tr.gtx", 24.99, 40), ("example.1.isg", 121.5, 40.2)],
)
def test_no_value_outside_or_at_a_missing_node(name, longitude, latitude):
    assert np.isnan(value(read_grid(content(name)), longitude, latitude)).all()


@pytest.mark.parametrize("name", ["tiled_float", "big_endian_double", "scaled_integers", "interleaved_shifts"])
def test_the_ways_in_which_gdal_writes_a_tiff(name):
    """GDAL wrote these files from the plane below; the shifts are a tenth of it to the west, and half that north."""
    grid = read_grid((DATA / "grids" / f"{name}.tif").read_bytes())
    latitude, longitude = np.random.default_rng(0).uniform([39.3, 30], [40.8, 33.8], (300, 2)).T
    plane = 30 + 2 * (latitude[:, None] - 40) - 0.5 * (longitude[:, None] - 30)
    found = grid.at(latitude, longitude)
    close(found if grid.is_geoid else found * [72_000, -36_000], plane + 0 * found, 1e-5)
    assert np.isnan(value(grid, 30.1, 40.95)).any() == (name == "scaled_integers")


def test_a_global_grid_closes_and_may_count_to_360():
    heights = np.arange(4.0)[None].repeat(3, axis=0)
    grid = read_grid(gtx.write(-90, 0, (90, 90), heights))
    close(
        [value(grid, longitude, 10)[0] for longitude in (-45, -90, 45, 180, -180, 359.999999999)],
        [1.5, 3, 0.5, 2, 2, 0],
        1e-9,
    )


def test_a_point_that_the_shift_takes_out_of_the_grid_comes_back():
    grid = Grid("", (Raster(0, 0, 1, 1, np.full((2, 2, 2), 0.01)),))
    close(np.degrees(grid.shifted(np.radians([[1.005, 0.5]]), inverse=True)), [[0.995, 0.49]], 1e-12)
    assert np.isnan(grid.shifted(np.radians([[1.02, 0.5], [0.005, 0.5]]), inverse=True)).all()


def test_the_shipped_egm96():
    grid, places = (
        read_grid(content("made_egm96_tr.gtx")),
        np.random.default_rng(0).uniform([35, 25], [43, 46], (900, 2)),
    )
    close(global_geoid(np.radians(places)), grid.at(*places.T)[:, 0], 1.05)
    # NGA's own test points.
    places = [[38.628155, 269.779155], [-14.621217, 305.021114], [46.874319, 102.448729], [-23.617446, 133.874712]]
    close(global_geoid(np.radians(places)), [-31.628, -2.969, -43.575, 15.871], 0.6)


def test_no_list_of_points_is_taken_for_a_grid():
    assert not any(is_grid(path.read_bytes()) for path in EXAMPLES.iterdir())
    with refused("no grid", "NTv2"):
        read_grid(b"id,east,north\n" * 9)


@pytest.mark.parametrize("name", NAMES)
def test_a_truncated_grid_is_refused(name):
    data = content(name).rstrip()
    spare = 17 if name.endswith("gsb") else 1  # its closing record holds nothing
    for length in [*np.random.default_rng(0).integers(len(data) - spare, size=12).tolist(), len(data) - spare - 1]:
        with refused():
            read_grid(data[:length])


@pytest.mark.parametrize("name", NAMES)
def test_mutations_end_in_values_or_a_refusal(name):
    rng, data = np.random.default_rng(len(name)), content(name)
    words = [
        b"\xff\xff\xff\x7f",
        b"\0\0\0\0",
        b"\xff\xff\xff\xff",
        b"\x01",
        b"9",
        b"-",
        b"nan",
        b"1e400",
        b"\x7f\xf0\0\0",
    ]
    for _ in range(120):
        changed = bytearray(data)
        for place in rng.integers(min(len(data), rng.choice([60, 400, 1500, len(data)])), size=rng.integers(1, 4)):
            word = words[rng.integers(len(words))] if rng.random() < 0.5 else rng.bytes(1)
            changed[place : place + len(word) * (rng.random() < 0.9)] = word
        with suppress(GeocoreError):
            grid = read_grid(bytes(changed))
            first = grid.rasters[0]
            found = grid.at(np.linspace(first.south, first.north, 9), np.linspace(first.west, first.east, 9))
            assert not (np.abs(found) > 120).any()


def tiff(rows, columns, strip, more=()):
    """One strip of float32, deflated, at 40° N and 30° E."""
    keys, scale, tie = (
        struct.pack("<8H", 1, 1, 1, 1, 1024, 0, 1, 2),
        struct.pack("<3d", 1, 1, 0),
        struct.pack("<6d", 0, 0, 0, 30, 40, 0),
    )
    tags = {256: columns, 257: rows, 258: 32, 259: 8, 273: 96, 279: len(strip), 339: 3} | dict(more)
    entries = [(tag, 4, 1, number) for tag, number in tags.items()] + [
        (34735, 3, 8, 8),
        (33550, 12, 3, 24),
        (33922, 12, 6, 48),
    ]
    directory = struct.pack("<H", len(entries)) + b"".join(struct.pack("<HHII", *entry) for entry in entries)
    return b"II*\0" + struct.pack("<I", 96 + len(strip)) + keys + scale + tie + strip + directory + bytes(4)


def test_a_plain_geotiff_has_its_values_in_the_middle_of_its_pixels():
    grid = read_grid(tiff(2, 2, zlib.compress(np.array([1, 2, 3, 4], "<f4").tobytes())))
    close([value(grid, 30.5, 39.5), value(grid, 31.5, 38.5)], [[1], [4]], 1e-12)


@pytest.mark.parametrize(
    ("make", "phrase"),
    [
        (lambda: tiff(60_000, 60_000, b"x"), "limit of 25000000"),
        (lambda: tiff(2, 2, zlib.compress(bytes(20_000_000))), "cannot be unpacked"),
        (lambda: tiff(2, 2, b"x", {259: 5}), "LZW"),
        (lambda: tiff(2, 2, b"x", {258: 8}), "picture"),
        (lambda: tiff(2, 2, b"x")[:-4] + struct.pack("<I", 97), "damaged"),
        (lambda: struct.pack(">4d2i", 0, 0, 1e-5, 1e-5, 2**30, 2**30), "limit"),
        (lambda: b"DSAA\n99999 99999\n0 1\n0 1\n0 1\n", "limit"),
        (lambda: b"DSAA\n2 2\n0 1\n0 1\n0 1\n1 2 3 4 5\n", "more than its header"),
        (lambda: b"DSAA\n2 2\n0 1\n0 1\n0 1\n1 2 3 850\n", "terrain model"),
        (lambda: b"NUM_OREC 11\nNUM_SREC 11\n", ".gsb"),
        (lambda: b"DSBB" + bytes(60_000_000), "60 MB"),
        (lambda: content("example.1.isg").replace(b": grid", b": sparse"), "sparse"),
        (lambda: content("example.1.isg").replace(b": meters", b": feet"), "feet"),
        (lambda: content("example.2.isg").replace(b"41.000000", b"42.000000"), "contradicts"),
        (
            lambda: content("fr_ign_RAC09.tif").replace(b"_GEOGRAPHIC_TO_VERTICAL", b"_VERTICAL_TO_VERTICAL  "),
            "VERTICAL_TO",
        ),
    ],
)
def test_refusals(make, phrase):
    with refused(phrase):
        read_grid(make())
