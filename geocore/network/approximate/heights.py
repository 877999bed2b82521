"""Heights, carried outwards from the given ones."""

from statistics import median_low

import numpy as np

from geocore.arrays import Array
from geocore.network.approximate.legs import zeniths_beside
from geocore.network.kinds import DH, SLOPE, ZENITH
from geocore.network.problem import Problem
from geocore.network.vectors import chart_differences, vector_rows


def _rises(problem: Problem, chart: Array) -> list[dict[int, list[float]]]:
    """From each point to its neighbours. A zenith angle counts once its length is known."""
    network, rises = problem.network, np.full(len(problem.network), np.nan)
    levelled, slopes, zeniths = (np.flatnonzero(problem.used & network.has(kind)) for kind in (DH, SLOPE, ZENITH))
    lengths = np.linalg.norm(chart[network.end[zeniths], :2] - chart[network.start[zeniths], :2], axis=1)
    rises[zeniths] = lengths / np.tan(network.value[zeniths])
    rises[slopes] = network.value[slopes] * np.cos(zeniths_beside(problem, slopes))
    rises -= np.diff(network.heights)[:, 0]
    vectors = vector_rows(network, problem.used)
    rises[levelled], rises[vectors[:, 0]] = network.value[levelled], chart_differences(problem, vectors)[:, 2]
    found: list[dict[int, list[float]]] = [{} for _ in network.names]
    known = np.isfinite(rises)
    for start, end, rise in zip(*(one[known].tolist() for one in (network.start, network.end, rises)), strict=True):
        found[start].setdefault(end, []).append(rise)
        found[end].setdefault(start, []).append(-rise)
    return found


def carry_heights(problem: Problem, chart: Array, anywhere: bool) -> Array:
    """Each point takes the middle one of what its neighbours say. `anywhere` starts also where no height is given."""
    rises = _rises(problem, chart)
    heights = {point: height for point, height in enumerate(chart[:, 2].tolist()) if np.isfinite(height)}

    def spread(queue: list[int]) -> None:
        for point in queue:
            for new in (other for other in rises[point] if other not in heights):
                votes = [heights[old] - rise for old, own in rises[new].items() if old in heights for rise in own]
                heights[new] = median_low(votes)
                queue.append(new)

    spread(list(heights))
    for point, own in enumerate(rises if anywhere else ()):
        if own and point not in heights:
            heights[point] = problem.height
            spread([point])
    return np.array([heights.get(point, np.nan) for point in range(len(chart))])
