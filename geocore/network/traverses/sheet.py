"""A traverse as it is computed by hand: misclosures are spread over the angles alike, and over the sides by length."""

from dataclasses import dataclass
from functools import cached_property
from math import isnan, nan, pi, remainder, sqrt, tau

import numpy as np

from geocore.arrays import Array
from geocore.network.solving import Solution
from geocore.network.traverses.figure import Figure
from geocore.network.traverses.routes import Route, find_routes, may_have_traverses

_ROUGH = 0.02  # metres within which two explanations of a misclosure are alike


@dataclass(frozen=True)
class Tolerances:
    """In radians and metres."""

    angle: float  # times the root of the number of angles
    constant: float
    along: float  # times the root of the number of sides
    across: float  # times the root of the kilometres between the ends


@dataclass(frozen=True)
class Culprit:
    """An angle at this place of the route, or the side that follows it."""

    place: int
    is_angle: bool


@dataclass(frozen=True)
class Traverse:
    """Places are north + i·east, and a misclosure is what should be less what is."""

    route: Route
    angles: Array  # at each point; NaN at an end that has none
    sides: Array
    start: complex
    end: complex
    opening: float  # the bearing that arrives at the start, or that leaves it if it has no angle; NaN if there is none
    closing: float  # the bearing that should leave the end

    @property
    def is_loop(self) -> bool:
        return self.route.points[0] == self.route.points[-1]

    @property
    def angle_count(self) -> int:
        return int(np.isfinite(self.angles).sum())

    def _bearings(self, correction: float) -> Array:
        """Of each side, and of the sight from the end."""
        bearings = np.nan_to_num(self.opening) + np.cumsum(np.nan_to_num(self.angles + correction - pi))
        if isnan(self.opening):  # it is turned to fit its ends
            bearings += np.angle((self.end - self.start) / (self.sides * np.exp(1j * bearings[:-1])).sum())
        return (bearings + 0 * np.append(np.zeros(len(self.sides)), self.angles[-1])) % tau

    @cached_property
    def angular(self) -> float:
        gap = self.closing - self._bearings(0.0)[-1]
        return nan if isnan(gap) else remainder(gap, tau)

    @property
    def correction(self) -> float:
        return 0.0 if isnan(self.angular) else self.angular / self.angle_count

    @cached_property
    def bearings(self) -> Array:
        return self._bearings(self.correction)

    @cached_property
    def steps(self) -> Array:
        return self.sides * np.exp(1j * self.bearings[:-1])

    @property
    def linear(self) -> complex:
        return complex(self.end - self.start - self.steps.sum())

    @property
    def shares(self) -> Array:
        return self.linear * self.sides / self.sides.sum()

    @property
    def places(self) -> Array:
        return self.start + np.cumsum(np.append(0, self.steps + self.shares))

    @property
    def misclosures(self) -> Array:
        """Angular, along and across, to the right. A loop's axis runs to its farthest point."""
        reach = np.cumsum(self.steps)
        axis = reach[np.abs(reach).argmax()] if self.is_loop else self.end - self.start
        turned = self.linear * np.exp(-1j * np.angle(axis))
        return np.array([self.angular, turned.real, nan if isnan(self.opening) else turned.imag])

    def limits(self, tolerances: Tolerances) -> Array:
        """A loop has its length for the distance between its ends."""
        span = self.sides.sum() if self.is_loop else abs(self.end - self.start)
        along, across = tolerances.along * sqrt(len(self.sides)), tolerances.across * sqrt(span / 1000)
        limits = [tolerances.angle * sqrt(self.angle_count), tolerances.constant + along, tolerances.constant + across]
        return np.array(limits) + 0 * self.misclosures

    def culprits(self, tolerances: Tolerances) -> list[Culprit]:
        """The single blunders that would explain the misclosures, the likeliest first."""
        limits, has_angle = self.limits(tolerances), np.isfinite(self.angles)
        reached = self.start + np.cumsum(np.append(0, self.sides * np.exp(1j * self._bearings(0.0)[:-1])))
        of_angles, of_sides = np.full(len(self.angles), np.inf), np.full(len(self.sides), np.inf)
        if abs(self.angular) > limits[0]:  # turning the rest about the wrong angle's point closes the traverse
            of_angles = np.abs(reached + (reached[-1] - reached) * np.exp(1j * self.angular) - self.end)
            most = limits[1]
        elif isnan(self.opening):
            return []
        else:  # a wrong side is parallel to the misclosure
            of_sides, most = np.abs((self.linear * np.exp(-1j * self.bearings[:-1])).imag), abs(self.linear) / 4
            if isnan(self.angular):
                of_angles = np.abs(np.abs(reached[-1] - reached) - np.abs(self.end - reached))
        rests = np.append(np.where(has_angle, of_angles, np.inf), of_sides)
        likely = [at for at in np.argsort(rests).tolist() if rests[at] < min(most, 2 * rests.min() + _ROUGH)]
        return [Culprit(at % len(self.angles), at < len(self.angles)) for at in likely]


def find_traverses(solution: Solution) -> list[Traverse]:
    if not may_have_traverses(solution.problem):
        return []
    figure = Figure(solution)
    return [_traverse(figure, route) for route in find_routes(figure)]


def _traverse(figure: Figure, route: Route) -> Traverse:
    """A loop without a sight to a known point keeps the bearing of its first side, and closes on that."""
    points, first, last = route.points, route.first_sight, route.last_sight
    opening = nan if first is None else figure.known_bearing(first, points[0])
    closing = nan if last is None else figure.known_bearing(points[-1], last)
    if points[0] == points[-1] and last is None:
        last = points[1]
        turn = None if first is None else figure.angle(first, points[0], last)
        closing = figure.adjusted_bearing(points[0], last) if turn is None else opening + turn - pi
        first, opening = None, closing
    around = [first, *points, last]
    angles = [
        None if back is None or fore is None else figure.angle(back, station, fore)
        for back, station, fore in zip(around, points, around[2:], strict=False)
    ]
    sides = np.array(list(map(figure.side, points, points[1:])))
    ends = figure.places[points[0]], figure.places[points[-1]]
    return Traverse(Route(points, first, last), np.array(angles, dtype=float), sides, *ends, opening, closing)
