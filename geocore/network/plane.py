"""Total-station work as a plane network."""

from dataclasses import replace

import numpy as np

from geocore.messages import GeocoreError
from geocore.network.approximate.heights import carry_heights
from geocore.network.approximate.legs import zeniths_beside
from geocore.network.kinds import DISTANCE, GEOCENTRIC, SLOPE, VECTOR
from geocore.network.problem import Problem
from geocore.network.spaces import EARTH_RADIUS


def in_plan(problem: Problem, refraction: float | None) -> tuple[Problem, int]:
    """With horizontal distances for the slope ones, and without the rows that tell of heights; and how many those were.

    Without a `refraction` the earth is flat. The heights that the dropped rows give still serve the reductions.
    """
    network = problem.network
    if (spatial := network.has(VECTOR, GEOCENTRIC)).any():
        raise GeocoreError("error.plan_with_vectors", line=int(network.line[spatial.argmax()]))
    slopes, value, kind = np.flatnonzero(network.has(SLOPE)), network.value.copy(), network.kind.copy()
    given = problem.given.copy()
    if not problem.is_planned:
        zeniths = zeniths_beside(problem, slopes)
        if np.isnan(zeniths).any():
            raise GeocoreError("error.slope_without_zenith", line=int(network.line[slopes[np.isnan(zeniths).argmax()]]))
        if refraction is not None:
            value[slopes] *= 1 - network.heights[slopes].mean(axis=1) / EARTH_RADIUS  # down to the marks
            zeniths -= (1 - refraction) * value[slopes] * np.sin(zeniths) / (2 * EARTH_RADIUS)
        value[slopes] *= np.sin(zeniths)
        given[:, 2] = carry_heights(problem, given, anywhere=False)
    kind[slopes] = DISTANCE
    flattened = replace(network, kind=kind, value=value, heights=np.zeros(network.heights.shape))
    kept = ~flattened.reach[:, 2]
    held, chosen = (mask & [True, True, False] for mask in (problem.held, problem.chosen))
    plane = replace(
        problem, network=flattened.take(kept), used=problem.used[kept], given=given, held=held, chosen=chosen
    )
    return plane, int((~kept).sum())
