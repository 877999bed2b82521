"""Conversions and plane geometry away from the usual case."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.spatial.transform import Rotation

from geocore import convert
from geocore.coordinates.plane import convex_hull, distance_outside, inverse_distance
from geocore.coordinates.rotation import best_similarity
from tests.support import close


@pytest.mark.parametrize(("zone", "longitudes"), [(1, [179, -179, -175]), (12, [-112]), (50, [118]), (60, [-179.5])])
def test_longitudes_come_back_in_every_quarter_of_the_globe(zone, longitudes):
    points = np.radians([[40, longitude, 0] for longitude in longitudes])
    grid = convert(points, "WGS84/geodetic", f"WGS84/UTM{zone}N")
    close(convert(grid, f"WGS84/UTM{zone}N", "WGS84/geodetic"), points, 1e-12)


def test_the_central_meridian_keeps_its_length():
    def curvature(latitude):
        return 6378137 * (1 - e2) / (1 - e2 * np.sin(latitude) ** 2) ** 1.5

    e2, points = 1 - (1 - 1 / 298.257222101) ** 2, np.radians([[latitude, 33, 0] for latitude in range(5, 90, 7)])
    nodes, weights = np.polynomial.legendre.leggauss(20)
    grid = np.array(
        [[5e5, latitude / 2 * weights @ curvature(latitude / 2 * (nodes + 1)), 0] for latitude in points[:, 0]]
    )
    close(convert(points, "TUREF/geodetic", "TUREF/TM33"), grid, 2e-8)
    close(convert(grid, "TUREF/TM33", "TUREF/geodetic"), points, 4e-15)


@pytest.mark.parametrize("nearest", [None, 1, 4, 899])
def test_inverse_distance_weights(nearest):
    rng = np.random.default_rng(0)
    known, points, values = rng.uniform(0, 1e3, (900, 3)), rng.uniform(0, 1e3, (9, 3)), rng.normal(size=(900, 2))
    distances = cdist(points, known)
    weights = (distances.argsort(axis=1).argsort(axis=1) < (nearest or 900)) / distances**2
    close(inverse_distance(known, values, points, nearest), weights @ values / weights.sum(axis=1)[:, None], 1e-12)


def test_the_hull_of_a_line_ends_at_its_ends():
    hull = convex_hull(np.array([[0.0, 0], [3, 4], [6, 8]]))
    close(distance_outside(hull, np.array([[3.0, 4], [9, 12], [-6, -8], [7, 1]])), [0, 5, 10, 5], 1e-12)


def test_the_best_similarity_to_a_mirror_image_is_a_rotation():
    source = np.random.default_rng(1).normal(0, [9, 4, 1], (12, 3))
    source -= source.mean(axis=0)
    target = 2 * source * [1, -1, 1]
    scale, rotation = best_similarity(source, target)
    expected = Rotation.align_vectors(target, source)[0].as_matrix()
    close(rotation, expected, 1e-12)
    close(scale, (source @ expected.T * target).sum() / (source**2).sum(), 1e-12)
