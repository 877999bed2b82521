"""Distances, azimuths and areas on the ellipsoid, against pyproj's geodesics."""

import json

import numpy as np
import pyproj

from geocore.coordinates.ellipsoid import GRS80
from geocore.coordinates.geodesics import geodesics
from tests.support import close, numbers, run

GEOD = pyproj.Geod(ellps="GRS80")


def test_geodesics_of_any_length():
    rng = np.random.default_rng(1)
    starts = np.column_stack([rng.uniform(-89, 89, 3000), rng.uniform(-180, 180, 3000)])
    azimuths, lengths = rng.uniform(0, 360, 3000), 10 ** rng.uniform(0, 7.28, 3000)
    starts[:3, 0], azimuths[:3] = 0, (90, 180, 1e-4)
    east, north, _ = GEOD.fwd(starts[:, 1], starts[:, 0], azimuths, lengths)
    found = geodesics(GRS80, np.radians(starts), np.radians(np.column_stack([north, east])))
    close(found[0], lengths, 1e-4)
    close(np.radians(azimuths) * np.minimum(lengths, 1e5), found[1] * np.minimum(lengths, 1e5), 1e-5)
    assert np.isnan(geodesics(GRS80, np.zeros((1, 2)), np.radians([[0.3, 179.8]]))).all()


def test_a_conversions_distances():
    points = "id,east,north\nA,487014.70,4133650.96\nB,493436.77,4134520.19"
    rows = run("convert", points=points, from_="TUREF/TM42", to="TUREF/UTM37N", between=["A", "B"])["distances"]
    east, north = pyproj.Proj(5258)([487014.70, 493436.77], [4133650.96, 4134520.19], inverse=True)
    azimuth, _, length = GEOD.inv(east[0], north[0], east[1], north[1])
    close(numbers(rows, "ellipsoid_distance", "true_azimuth"), [[length, azimuth]] * 2, 1e-6)


def test_an_area_with_a_hole_on_the_ellipsoid():
    outer = np.array([[41.9, 37.35], [41.904, 37.3505], [41.9045, 37.353], [41.899, 37.3525], [41.9, 37.35]])
    hole = outer.mean(axis=0) + (outer - outer.mean(axis=0)) / 3
    drawing = {"a.json": json.dumps({"type": "Polygon", "coordinates": [outer.tolist(), hole.tolist()]}).encode()}
    (row,) = run("convert", drawing=drawing, from_="WGS84/geodetic", to="WGS84/UTM37N")["parcels"]
    (area, length), (less, more) = (GEOD.polygon_area_perimeter(*one.T) for one in (outer, hole))
    close([row["area_before"], row["perimeter_before"]], [area - less, length + more], 0.01)
    plane = [np.array(pyproj.Proj(32637)(*one.T)).T @ [1, 1j] - (757e3 + 4137e3j) for one in (outer, hole)]
    whole, part = ((one[:-1].conj() * one[1:]).imag.sum() / 2 for one in plane)
    close([row["area_after"], row["area_by_scale"]], [whole - part, whole - part - area + less], 0.01)
