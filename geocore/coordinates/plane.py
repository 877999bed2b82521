"""Geometry of point sets: their spread, their convex hull, and interpolation between them."""

import numpy as np

from geocore.arrays import Array, chunks

HULL_TOLERANCE = 0.002  # metres: a common point typed again with fewer digits is still inside


def has_zone_digits(east: float, north: float) -> bool:
    """In a transverse Mercator zone, an easting has six digits and a northing seven."""
    return bool(1e5 < east < 1e6 < north < 1e7)


def spreads(points: Array) -> Array:
    """The RMS extent along each principal axis, largest first."""
    values = np.linalg.svd(points - points.mean(axis=0), compute_uv=False) / np.sqrt(len(points))
    return np.pad(values, (0, points.shape[1] - len(values)))


def flat(extents: Array, axis: int) -> bool:
    """Whether the extent along a principal axis is no more than the rounding of typed coordinates."""
    return bool(extents[axis] <= max(1e-9, 1e-7 * extents[0], min(1e-3, 1e-3 * extents[0])))


def coincident(points: Array) -> Array:
    """True for the points that share their place, to the millimetre, with another."""
    _, group, counts = np.unique(np.round(points, 3) + 0.0, axis=0, return_inverse=True, return_counts=True)
    return counts[group.ravel()] > 1


def convex_hull(points: Array) -> Array:
    """The corners, anticlockwise (Andrew's monotone chain). Points on a line give its two ends."""
    ordered = sorted(set(map(tuple, points.tolist())))

    def half(sequence: list[tuple[float, float]]) -> list[tuple[float, float]]:
        chain: list[tuple[float, float]] = []
        for x, y in sequence:
            while len(chain) > 1:
                (ax, ay), (bx, by) = chain[-2:]
                if (bx - ax) * (y - ay) > (by - ay) * (x - ax):
                    break
                chain.pop()
            chain.append((x, y))
        return chain[:-1]

    return np.array(half(ordered) + half(ordered[::-1]) or ordered)


def distance_outside(hull: Array, points: Array) -> Array:
    """How far each point lies outside the hull; 0 inside."""
    inside = np.full(len(points), len(hull) > 2)
    nearest = np.full(len(points), np.inf)
    for corner, (dx, dy) in zip(hull, np.roll(hull, -1, axis=0) - hull, strict=True):
        x, y = (points - corner).T
        inside &= dx * y >= dy * x
        along = np.clip((x * dx + y * dy) / (dx * dx + dy * dy or 1), 0, 1)
        nearest = np.minimum(nearest, (x - along * dx) ** 2 + (y - along * dy) ** 2)
    return np.where(inside, 0, np.sqrt(nearest))


def squared_distances(first: Array, second: Array) -> Array:
    squares = np.zeros((len(first), len(second)))
    for axis in range(first.shape[1]):
        difference = np.subtract.outer(first[:, axis], second[:, axis])
        difference *= difference
        squares += difference
    return squares


def nearest_distances(points: Array, known: Array) -> Array:
    blocks = chunks(len(points), 500_000 // len(known))
    return np.sqrt(np.concatenate([squared_distances(points[rows], known).min(axis=1) for rows in blocks]))


def inverse_distance_weights(known: Array, points: Array, nearest: int | None = None) -> Array:
    """For each point, weights of 1/distance² over all or the `nearest` known points, with a sum of one."""
    weights = 1 / np.maximum(squared_distances(points, known), 1e-18)
    if nearest and nearest < len(known):
        weights[weights < np.partition(weights, -nearest, axis=1)[:, [-nearest]]] = 0
    weights /= weights.sum(axis=1, keepdims=True)
    return weights


def inverse_distance(known: Array, values: Array, points: Array, nearest: int | None = None) -> Array:
    """Rows of `values` at `points`, by those weights."""
    result = np.empty((len(points), values.shape[1]))
    for rows in chunks(len(points), 500_000 // len(known)):
        result[rows] = inverse_distance_weights(known, points[rows], nearest) @ values
    return result
