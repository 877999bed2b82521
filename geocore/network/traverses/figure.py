"""The measured sides and angles of a network, on the chart. A place is the complex number north + i·east."""

from cmath import phase
from math import pi, tau
from statistics import fmean

import numpy as np

from geocore.network.kinds import ANGLE, AZIMUTH, DIRECTION
from geocore.network.measured import measured_lines
from geocore.network.solving import Solution

NORTH = -1  # stands for a point, from which an azimuth is an angle


class Figure:
    def __init__(self, solution: Solution) -> None:
        problem, network, chart = solution.problem, solution.problem.network, solution.scene.chart
        self._adjusted: list[complex] = (chart[:, 1] + 1j * chart[:, 0]).tolist()
        self.control = set(np.flatnonzero(problem.control[:, 0]).tolist())
        self.places = list(self._adjusted)
        for point in self.control:
            if np.isfinite(problem.given[point, 0]):
                self.places[point] = complex(*problem.given[point, 1::-1])

        self._lengths: dict[int, dict[int, list[float]]] = {}
        found = measured_lines(solution)
        ends = network.start[found.rows].tolist(), network.end[found.rows].tolist()
        for start, end, length in zip(*ends, found.values[:, 0].tolist(), strict=True):
            for one, other in ((start, end), (end, start)):
                self._lengths.setdefault(one, {}).setdefault(other, []).append(length)

        # By station, the bundles of directions that share a zero: each target's residuals.
        self._bundles: dict[int, dict[object, dict[int, list[float]]]] = {}
        for row in np.flatnonzero(problem.used & network.has(DIRECTION, ANGLE, AZIMUTH)).tolist():
            start, end, back, kind = (int(one[row]) for one in (network.start, network.end, network.back, network.kind))
            residual = network.sense * float(solution.residuals[row])
            if kind == DIRECTION:
                self._bundles.setdefault(start, {}).setdefault(int(network.sets[row]), {}).setdefault(end, []).append(
                    residual
                )
                continue
            self._bundles.setdefault(start, {})["row", row] = {back if kind == ANGLE else NORTH: [0.0], end: [residual]}
            if kind == AZIMUTH:
                self._bundles.setdefault(end, {})["row", row] = {NORTH: [0.0], start: [residual]}

    @property
    def stations(self) -> list[int]:
        return list(self._bundles)

    def sides_at(self, point: int) -> list[int]:
        """The stations and the control to which its distance was measured."""
        return [one for one in self._lengths.get(point, ()) if one in self._bundles or one in self.control]

    def sighted_from(self, point: int) -> list[int]:
        return list(dict.fromkeys(one for bundle in self._bundles.get(point, {}).values() for one in bundle))

    def side(self, start: int, end: int) -> float:
        return fmean(self._lengths[start][end])

    def adjusted_bearing(self, start: int, end: int) -> float:
        return 0.0 if end == NORTH else phase(self._adjusted[end] - self._adjusted[start])

    def known_bearing(self, start: int, end: int) -> float:
        return 0.0 if end == NORTH else pi if start == NORTH else phase(self.places[end] - self.places[start])

    def angle(self, back: int, station: int, fore: int) -> float | None:
        """Clockwise, as the mean of all sets that have both targets."""
        bundles = [one for one in self._bundles.get(station, {}).values() if back in one and fore in one]
        if not bundles:
            return None
        residual = fmean(fmean(one[fore]) - fmean(one[back]) for one in bundles)
        return (self.adjusted_bearing(station, fore) - self.adjusted_bearing(station, back) - residual) % tau
