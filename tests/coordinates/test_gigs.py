"""IOGP's GIGS tests, in the form in which PROJ keeps them, and within their own tolerances."""

import re
from dataclasses import replace
from math import pi, radians

import numpy as np
import pytest

from geocore.coordinates.catalogue import find_system
from geocore.coordinates.epsg import dataset
from geocore.coordinates.projections.methods import make_projection
from geocore.coordinates.systems import convert_points
from geocore.formats.units import LENGTHS
from geocore.transform.routes import Route, Step
from tests.support import reference, refused


def own_grid(base, method, **parameters):
    """For the tests whose grid has no current EPSG code. Parameters are "p" and their code; angles are in degrees."""
    system = find_system(f"EPSG:{base}")
    values = {int(key[1:]): radians(value) if key in ANGLES else value for key, value in parameters.items()}
    return replace(system, kind="projected", projection=make_projection(method, values, system.ellipsoid))


ANGLES = {"p8801", "p8802", "p8811", "p8812", "p8813", "p8814"}
# For each file, the geodetic system and the other one.
SYSTEMS = {
    "5101.1-jhs.gie": (
        4326,
        lambda: own_grid(4326, 9807, p8801=49, p8802=-2, p8805=0.9996012717, p8806=4e5, p8807=-1e5),
    ),
    "5101.2-jhs.gie": (4326, 32631),
    "5101.3-jhs.gie": (4283, 28354),
    "5101.4-jhs-etmerc.gie": (4190, 22175),
    "5102.1.gie": (
        4230,
        lambda: own_grid(4230, 9801, p8801=46.8, p8802=2.337229166666667, p8805=0.99987742, p8806=6e5, p8807=22e5),
    ),
    "5102.2.gie": (4807, 27572),
    "5103.1.gie": (4313, 31370),
    "5103.2.gie": (4152, 2921),
    "5103.3.gie": (4152, 3568),
    "5104.gie": (4289, 28992),
    "5105.1.gie.failing": (
        4742,
        lambda: own_grid(
            4742,
            9815,
            p8811=4,
            p8812=115,
            p8813=53.31580995,
            p8814=53.13010236111111,
            p8815=0.99984,
            p8816=590521.147,
            p8817=442890.861,
        ),
    ),
    "5105.2.gie": (4237, 23700),
    "5106.gie": (4742, 3376),
    "5108.gie": (4742, 3377),
    "5109.gie": (4283, 3577),
    "5110.gie.failing": (4258, 3035),
    "5111.1.gie": (4211, 3001),
    "5111.2.gie.failing": (4813, 5330),
    "5112.gie": (4284, 3388),
    "5113.gie": (4148, 2049),
    "5201.gie": (4326, 4978),
    "5208.gie": (4275, 4807),
}


def cases(name):
    """Each operation's steps and rows: tolerance in metres, given numbers, expected ones, count of round trips."""
    text = reference(f"gis/gigs/{name}").read_text()
    for block in re.split(r"^operation", text, flags=re.MULTILINE)[1:]:
        rows = []
        for word, rest in re.findall(r"^(tolerance|accept|expect|roundtrip) +(.*)", block, re.MULTILINE):
            if word == "tolerance":
                tolerance = float(rest.split()[0]) * LENGTHS[rest.split()[1]]
            elif word == "accept":
                given = rest
            else:
                rows.append((tolerance, given, *((rest, "") if word == "expect" else ("", rest))))
        assert len(rows) == len(re.findall("^accept", block, re.MULTILINE)) > 0
        yield re.findall(r"step(.*)", block), list(map(with_southern_sign, rows)) if "5111.2" in name else rows


def with_southern_sign(row):
    """5111.2 has lost the minus of its southern latitudes, which the same points have in 5111.1."""
    tolerance, given, expected, trips = row
    if not expected:
        return row
    pairs = [given.split(), expected.split()]
    angles, plane = sorted(pairs, key=lambda pair: pair == ["0.0", "0.0"] or abs(float(pair[0])) > 180)
    if float(plane[1]) < 900_000:  # the false northing
        angles[1] = f"-{angles[1]}"
    return tolerance, " ".join(pairs[0]), " ".join(pairs[1]), trips


def as_points(texts, system, in_gon):
    points = np.array([[*map(float, text.split()), 0][:3] for text in texts])
    if system.kind == "geodetic":
        return points[:, [1, 0, 2]] * [*[pi / (200 if in_gon and system.in_gon else 180)] * 2, 1]
    return points * LENGTHS[system.unit]


def missed_by(found, expected, system):
    if system.kind == "geodetic":
        found, expected = system.to_cartesian(found), system.to_cartesian(expected)
    return np.linalg.norm(found - expected, axis=1)


@pytest.mark.parametrize("name", SYSTEMS)
def test_conversions(name):
    code, other = SYSTEMS[name]
    systems = find_system(f"EPSG:{code}"), other() if callable(other) else find_system(f"EPSG:{other}")
    for steps, rows in cases(name):
        first = next(step for step in steps if "unitconvert" not in step)
        (source, target), in_gon = systems if f"epsg:{code}" in first else systems[::-1], "grad" in "".join(steps)
        tolerances, given, expected, trips = zip(*rows, strict=True)
        points = there = as_points(given, source, in_gon)
        if trips[0]:
            for _ in range(int(trips[0])):
                there = convert_points(convert_points(there, source, target), target, source)
            assert (missed_by(there, points, source) <= tolerances).all()
        else:
            found = convert_points(points, source, target)
            assert (missed_by(found, as_points(expected, target, in_gon), target) <= tolerances).all()


def test_the_polyconic_projection_of_5107_is_refused():
    with refused("American Polyconic"):
        find_system("EPSG:5880")


@pytest.mark.parametrize(("name", "code"), [("5203.1", 1314), ("5204.1", 15929), ("5205.1", 15740)])
def test_published_shifts(name, code):
    """A method in two dimensions starts on its own ellipsoid, so a row holds only from its round numbers to the others.

    The files list each row both ways, and give their tolerance of 0.001″ in degrees.
    """
    checked = 0
    for steps, rows in cases(f"{name}.gie.failing"):
        route = Route((Step(dataset().operations[code], inverse="4326" in steps[0]),))
        for tolerance, given, expected, _ in rows:
            longitude, latitude = map(float, given.split())
            if expected and longitude.is_integer() and latitude.is_integer():
                found = np.degrees(route.apply(np.radians([[latitude, longitude, np.nan]])))[0, 1::-1]
                misses = (found - np.array(expected.split(), float) + 180) % 360 - 180
                assert np.abs(misses * [np.cos(radians(latitude)), 1]).max() <= tolerance
                checked += 1
    assert checked >= 12
