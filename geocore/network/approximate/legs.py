"""What the observations say of the plan: bundles of directions, and lengths.

A place is the complex number north + i·east, so that a bearing is its phase.
"""

from cmath import phase, rect
from dataclasses import dataclass, field
from math import pi
from statistics import median_low

import numpy as np

from geocore.arrays import Array
from geocore.network.kinds import ANGLE, AZIMUTH, DIRECTION, DISTANCE, SLOPE, ZENITH
from geocore.network.problem import Problem
from geocore.network.vectors import chart_differences, vector_rows


@dataclass(eq=False)
class Bundle:
    """Directions from one station, with one zero."""

    station: int
    rays: dict[int, float]
    absolute: bool = False  # the zero is north


@dataclass
class Legs:
    """Each list is by point."""

    at: list[list[Bundle]]
    lengths: list[dict[int, float]]
    seen_by: list[list[Bundle]] = field(default_factory=list)

    def neighbours(self, point: int) -> list[int]:
        sighted = [target for bundle in self.at[point] for target in bundle.rays]
        return list(dict.fromkeys([*self.lengths[point], *sighted, *(one.station for one in self.seen_by[point])]))


def angle_between(first: float, second: float) -> float:
    return abs((first - second + pi) % (2 * pi) - pi)


def most_agreed(angles: list[float]) -> float:
    """The mean of those near the one that lies nearest to the others. Of two that disagree, the first."""
    if len(angles) == 1:
        return angles[0]
    best = min(angles[:5], key=lambda one: sum(min(angle_between(one, other), 0.02) for other in angles))
    return phase(sum(rect(1, one) for one in angles if angle_between(one, best) < 0.003))


def gather_legs(problem: Problem, heights: Array, scale: float) -> Legs:
    """`heights` are NaN where they are not known, and `scale` takes lengths on the ground to the chart."""
    network, count = problem.network, len(problem.network.names)
    legs = Legs([[] for _ in range(count)], [{} for _ in range(count)], [[] for _ in range(count)])
    vectors = vector_rows(network, problem.used)
    east, north, _ = chart_differences(problem, vectors).T
    ends = network.start[vectors[:, 0]].tolist(), network.end[vectors[:, 0]].tolist()
    for bundle in _bundles(problem, list(zip(*ends, np.arctan2(east, north).tolist(), strict=True))):
        _merge(legs.at[bundle.station], bundle)
    for bundles in legs.at:
        for bundle in bundles:
            for target in bundle.rays:
                legs.seen_by[target].append(bundle)

    found: dict[tuple[int, int], list[float]] = {}
    for start, end, length in (
        *_lengths(problem, heights, scale),
        *zip(*ends, np.hypot(east, north).tolist(), strict=True),
    ):
        found.setdefault((min(start, end), max(start, end)), []).append(length)
    for (start, end), lengths in found.items():
        legs.lengths[start][end] = legs.lengths[end][start] = max(median_low(lengths), 1e-9)
    return legs


def _bundles(problem: Problem, bearings: list[tuple[int, int, float]]) -> list[Bundle]:
    network, sets, bundles = problem.network, dict[int, Bundle](), []
    rows = problem.used & network.trait("horizontal")
    columns = network.kind, network.start, network.end, network.back, network.sets, network.sense * network.value
    for kind, start, end, back, number, value in zip(*(one[rows].tolist() for one in columns), strict=True):
        if kind == DIRECTION:
            sets.setdefault(number, Bundle(start, {})).rays.setdefault(end, value)
        elif kind == ANGLE:
            bundles.append(Bundle(start, {back: 0.0, end: value}))
        elif kind == AZIMUTH:
            bearings.append((start, end, value))
    absolute = [
        Bundle(station, {target: value + turned}, absolute=True)
        for start, end, value in bearings
        for station, target, turned in ((start, end, 0.0), (end, start, pi))
    ]
    return [*absolute, *sets.values(), *bundles]


def _merge(bundles: list[Bundle], new: Bundle) -> None:
    """Bundles of one station that share a target, or north, become one."""
    for old in list(bundles):
        shared = [old.rays[target] - ray for target, ray in new.rays.items() if target in old.rays]
        if not (shared or (old.absolute and new.absolute)):
            continue
        offset = 0.0 if old.absolute and new.absolute else most_agreed(shared)
        if new.absolute:
            new.rays = new.rays | {target: ray - offset for target, ray in old.rays.items()}
        else:
            new.rays = {target: ray + offset for target, ray in new.rays.items()} | old.rays
        new.absolute |= old.absolute
        bundles.remove(old)
    bundles.append(new)


def zeniths_beside(problem: Problem, rows: Array) -> Array:
    """For each of these rows, a zenith angle of the same line, if need be from its other end; NaN if there is none."""
    network, found = problem.network, dict[tuple[float, ...], float]()

    def lines(own: Array) -> list[tuple[float, ...]]:
        return list(map(tuple, np.column_stack([network.start, network.end, network.heights])[own].tolist()))

    zeniths = np.flatnonzero(problem.used & network.has(ZENITH))
    for line, value in zip(lines(zeniths), network.value[zeniths].tolist(), strict=True):
        found[line] = found[line[:2]] = value
        found.setdefault(line[1::-1], pi - value)
    return np.array([found.get(line, found.get(line[:2], np.nan)) for line in lines(rows)])


def _lengths(problem: Problem, heights: Array, scale: float) -> list[tuple[int, int, float]]:
    network = problem.network
    rows, lengths = np.flatnonzero(problem.used & network.has(DISTANCE, SLOPE)), network.value.copy()
    slopes = rows[network.kind[rows] == SLOPE]
    rises = heights[network.end[slopes]] - heights[network.start[slopes]] + np.diff(network.heights[slopes])[:, 0]
    by_heights = np.sqrt(np.maximum(1 - (np.nan_to_num(rises) / lengths[slopes]) ** 2, 0.01))
    sines = np.sin(zeniths_beside(problem, slopes))
    lengths[slopes] *= np.where(np.isnan(sines), by_heights, sines)
    return list(
        zip(network.start[rows].tolist(), network.end[rows].tolist(), (scale * lengths[rows]).tolist(), strict=True)
    )
