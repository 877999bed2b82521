"""Geocentric vectors as their ends' surroundings see them."""

from dataclasses import replace

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.ellipsoid import local_frames
from geocore.network.kinds import VECTOR
from geocore.network.model import LOCAL, Network
from geocore.network.problem import Problem
from geocore.network.spaces import Earth, turn


def vector_rows(network: Network, used: Array | None = None) -> Array:
    """The three rows of each vector."""
    return np.flatnonzero(network.has(VECTOR) & (True if used is None else used)).reshape(-1, 3)


def whole_vectors(network: Network, rows: Array, values: Array) -> Array:
    """From `values` for every row, those of these vectors in the axes of the space."""
    return turn(network.along[rows].mT, values[rows])


def rough_starts(problem: Problem, earth: Earth, rows: Array) -> Array:
    """Geocentric places for the starts of these vectors, by following them from the given points."""
    network, placed = problem.network, np.isfinite(problem.given[:, 0])
    places = np.full(problem.given.shape, np.nan)
    given = np.where(np.isnan(problem.given), problem.height, problem.given)[placed]
    places[placed] = earth.ellipsoid.to_geocentric(earth.to_geodetic(given))
    starts, ends, middle = network.start[rows[:, 0]], network.end[rows[:, 0]], places[placed][0].copy()
    vectors = np.nan_to_num(whole_vectors(network, rows, network.value))
    while not (placed[starts] & placed[ends]).all():
        onward, backward = placed[starts] & ~placed[ends], placed[ends] & ~placed[starts]
        places[ends[onward]] = places[starts[onward]] + vectors[onward]
        places[starts[backward]] = places[ends[backward]] - vectors[backward]
        if not (onward.any() or backward.any()):  # only other observations lead there
            places[starts[~placed[starts]][0]] = middle
        placed = np.isfinite(places[:, 0])
    return places[starts]


def chart_differences(problem: Problem, rows: Array) -> Array:
    """East, north and height from the start of each of these vectors to its end."""
    network, earth = problem.network, problem.space
    vectors = whole_vectors(network, rows, network.value)
    if isinstance(earth, Earth) and len(rows):
        starts = rough_starts(problem, earth, rows)
        first, last = (earth.to_chart(earth.ellipsoid.to_geodetic(one)) for one in (starts, starts + vectors))
        vectors = last - first
    vectors[:, 2] -= np.diff(network.heights[rows[:, 0]])[:, 0]
    return vectors


def in_local_axes(problem: Problem) -> Problem:
    """With each geocentric vector as east, north and up at its start.

    A test along X, Y and Z would hardly see a wrong antenna height, and the two variances of GNSS lie along these axes.
    """
    network, earth, rows = problem.network, problem.space, vector_rows(problem.network)
    if not (isinstance(earth, Earth) and len(rows)):
        return problem
    frames = local_frames(earth.ellipsoid.to_geodetic(rough_starts(problem, earth, rows)))
    value, sigma, along, axis = network.value.copy(), network.sigma.copy(), network.along.copy(), network.axis.copy()
    value[rows], along[rows], axis[rows] = turn(frames, value[rows]), frames, LOCAL

    grouped = np.zeros(len(network), dtype=bool)
    for own, _ in network.groups:
        grouped[own] = True
    alone = [(own, np.diag(sigma[own] ** 2)) for own in rows[~grouped[rows[:, 0]] & np.isfinite(sigma[rows[:, 0]])]]
    groups = []
    for own, matrix in (*network.groups, *alone):
        rotation = np.eye(len(own))
        for at in np.flatnonzero((network.kind[own] == VECTOR) & (network.item[own] == own)).tolist():
            rotation[at : at + 3, at : at + 3] = along[own[at : at + 3]]
        groups.append((own, rotation @ matrix @ rotation.T))
        sigma[own] = np.sqrt(np.diag(groups[-1][1]))
    turned = replace(network, value=value, sigma=sigma, along=along, axis=axis, groups=tuple(groups))
    return replace(problem, network=turned)
