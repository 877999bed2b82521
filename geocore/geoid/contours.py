"""Contour lines of values on a regular grid."""

from collections import defaultdict

import numpy as np

from geocore.arrays import Array

Edge = tuple[int, int]  # two nodes


def contour_lines(places: Array, values: Array, level: float) -> list[Array]:
    """`places` has a pair of coordinates for each of the `values`. Lines end where those are NaN.

    Each cell is taken as two triangles, in which a line has only one way to go.
    """
    nodes = np.arange(values.size).reshape(values.shape)
    a, b, c, d = (corner.ravel() for corner in (nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, :-1], nodes[1:, 1:]))
    triangles, heights = np.vstack([np.column_stack([a, b, d]), np.column_stack([a, c, d])]), values.ravel() - level
    above = heights[triangles] > 0
    crossed = (above.sum(axis=1) % 3 > 0) & np.isfinite(heights[triangles]).all(axis=1)
    neighbours: dict[Edge, list[Edge]] = defaultdict(list)
    for corners, high in zip(triangles[crossed].tolist(), above[crossed].tolist(), strict=True):
        one, other = ((corners[i], corners[j]) for i, j in ((0, 1), (1, 2), (0, 2)) if high[i] != high[j])
        neighbours[one].append(other)
        neighbours[other].append(one)
    lines, flat = [], places.reshape(-1, 2)
    for edge in sorted(neighbours, key=lambda edge: len(neighbours[edge])):  # open lines from their ends, then rings
        if neighbours[edge]:
            starts, ends = np.array(_followed(edge, neighbours)).T
            shares = heights[starts] / (heights[starts] - heights[ends])
            lines.append(flat[starts] + shares[:, None] * (flat[ends] - flat[starts]))
    return lines


def _followed(edge: Edge, neighbours: dict[Edge, list[Edge]]) -> list[Edge]:
    """The steps that it takes are struck off."""
    path = [edge]
    while neighbours[path[-1]]:
        path.append(neighbours[path[-1]].pop())
        neighbours[path[-1]].remove(path[-2])
    return path
