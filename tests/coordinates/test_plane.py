import numpy as np
from scipy.spatial import ConvexHull

from geocore.coordinates.plane import convex_hull, distance_outside
from tests.support import close


def test_the_hull_equals_qhulls():
    rng = np.random.default_rng(0)
    for count in (3, 5, 200):
        points, others = rng.normal(size=(count, 2)), rng.normal(size=(300, 2)) * 2
        expected, hull = ConvexHull(points), convex_hull(points)
        assert set(map(tuple, hull)) == set(map(tuple, points[expected.vertices]))
        beyond = (others @ expected.equations[:, :2].T + expected.equations[:, 2]).max(axis=1) > 0
        assert ((distance_outside(hull, others) > 0) == beyond).all()


def test_the_hull_of_a_line_is_that_line():
    hull = convex_hull(np.array([[0.0, 0], [1, 0], [4, 0]]))
    close(distance_outside(hull, np.array([[2.0, 0], [2, 3], [7, 4]])), [0, 3, 5], 1e-12)
