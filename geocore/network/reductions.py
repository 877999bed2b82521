"""What the round earth and the projection make of each observation, for the report.

The adjustment computes on the ellipsoid and reduces nothing. These are the amounts that, added to an observation, would
give the same result on the flat chart.
"""

from dataclasses import dataclass, replace

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.areas import wrapped
from geocore.network.equations import computed_values
from geocore.network.kinds import ANGLE, DIRECTION, DISTANCE, SLOPE, ZENITH
from geocore.network.solving import Solution
from geocore.network.spaces import EARTH_RADIUS, EarthScene, FlatScene


@dataclass(frozen=True)
class Reductions:
    """NaN where one does not apply to the row."""

    rows: Array
    curvature: Array  # with refraction and the geoid's slope, of a zenith angle
    height: Array
    scale: Array
    chord: Array  # arc to chord
    total: Array


def find_reductions(solution: Solution) -> Reductions | None:
    network, scene = solution.problem.network, solution.scene
    rows = np.flatnonzero(network.has(DIRECTION, ANGLE, DISTANCE, SLOPE, ZENITH) & np.isfinite(solution.residuals))
    if not (isinstance(scene, EarthScene) and len(rows)):
        return None
    flat, start, end = computed_values(network, rows, FlatScene(scene.chart)), network.start[rows], network.end[rows]
    total = flat - computed_values(network, rows, scene)
    is_zenith, is_turn = network.has(ZENITH)[rows], network.trait("horizontal")[rows]
    if scene.earth.true_north:  # the set's orientation takes up the convergence
        total += network.has(DIRECTION)[rows] * network.sense * scene.grid_north[start]
    total = np.where(is_turn, wrapped(total), total)

    upright = replace(scene, earth=replace(scene.earth, geoid_slope=(0.0, 0.0)))
    feet = scene.earth.ellipsoid.to_geocentric(scene.geodetic * [1, 1, 0])
    chord = np.linalg.norm(feet[end] - feet[start], axis=1)
    arc, grid = chord + chord**3 / (24 * EARTH_RADIUS**2), np.hypot(*(scene.chart[end] - scene.chart[start])[:, :2].T)
    # What a zenith angle or a slope distance gains when its level part is stretched.
    with np.errstate(all="ignore"):
        gain = np.where(is_zenith, np.sin(flat) * np.cos(flat) / grid, grid / flat)
    scale = np.where(is_turn, np.nan, (grid - arc) * gain)
    curvature = np.where(is_zenith, (scene.bending - 0.5 / EARTH_RADIUS) * arc, np.nan)
    curvature = curvature + computed_values(network, rows, upright) - computed_values(network, rows, scene)
    height = total - scale - np.nan_to_num(curvature)
    return Reductions(rows, curvature, height, scale, np.where(is_turn, total, np.nan), total)
