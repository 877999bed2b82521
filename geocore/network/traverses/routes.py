"""Which runs of stations are traverses.

One begins with a station that has just two sides, and goes both ways by the fewest sides to a known point, or else
back to itself. Its points are then known to the next.
"""

from collections import deque
from collections.abc import Container
from dataclasses import dataclass

import numpy as np

from geocore.network.kinds import DISTANCE, SLOPE
from geocore.network.problem import Problem
from geocore.network.traverses.figure import NORTH, Figure

_PLAIN = 0.4  # the least share of its new points that have just two sides; otherwise it crosses a dense network


@dataclass(frozen=True)
class Route:
    points: list[int]
    first_sight: int | None  # the known point on which the start is oriented
    last_sight: int | None


def may_have_traverses(problem: Problem) -> bool:
    """A quick look, which spares a large, dense network the search."""
    network, count = problem.network, len(problem.network.names)
    is_station = np.bincount(network.start[problem.used & network.trait("horizontal")], minlength=count) > 0
    counted = is_station | problem.control[:, 0]
    rows = np.flatnonzero(problem.used & network.has(DISTANCE, SLOPE) & counted[network.start] & counted[network.end])
    sides = np.bincount(
        np.concatenate(np.divmod(np.unique(network.pair_keys(rows)), count)).astype(int), minlength=count
    )
    return bool(((sides == 2) & is_station & ~problem.control[:, 0]).any())


def find_routes(figure: Figure) -> list[Route]:
    known, tried, routes = set(figure.control), set[int](), []
    plain = {one for one in figure.stations if one not in known and _is_plain(figure, one)}
    for seed in sorted(plain, key=lambda one: (known.isdisjoint(figure.sides_at(one)), one)):
        if seed in known or seed in tried:
            continue
        points = _through(figure, seed, known)
        tried |= _run_of(figure, seed, plain)
        if points and len(plain.intersection(points)) >= _PLAIN * len(set(points) - known):
            routes.append(_oriented(figure, points, known))
            known.update(points)
    return routes


def _is_plain(figure: Figure, station: int) -> bool:
    sides = figure.sides_at(station)
    return len(sides) == 2 and figure.angle(sides[0], station, sides[1]) is not None


def _run_of(figure: Figure, seed: int, plain: set[int]) -> set[int]:
    run, waiting = {seed}, [seed]
    while waiting:
        waiting += (new := plain.intersection(figure.sides_at(waiting.pop())) - run)
        run |= new
    return run


def _onward(figure: Figure, start: int, first: int, goals: Container[int], avoided: Container[int]) -> list[int] | None:
    """The points from `first` to the nearest of the `goals`, with an angle at each on the way."""
    before, waiting = {first: start}, deque([] if first in avoided else [first])
    while waiting:
        point = waiting.popleft()
        if point in goals:
            path = [point]
            while path[-1] != first:
                path.append(before[path[-1]])
            return path[::-1]
        for following in figure.sides_at(point):
            is_new = following not in before and following not in avoided and following != before[point]
            if is_new and figure.angle(before[point], point, following) is not None:
                before[following] = point
                waiting.append(following)
    return None


def _through(figure: Figure, seed: int, known: set[int]) -> list[int] | None:
    back, fore = figure.sides_at(seed)
    for one, other in ((back, fore), (fore, back)):
        there = _onward(figure, seed, one, known, {seed})
        if there and (rest := _onward(figure, seed, other, known, {seed, *there[:-1]})):
            points = [*there[::-1], seed, *rest]
            return points if one == back else points[::-1]
    if not (loop := _onward(figure, seed, fore, {seed}, known)):
        return None
    turned = loop[(first := loop.index(min(loop))) :] + loop[: first + 1]
    is_whole = all(figure.angle(*turned[at : at + 3]) is not None for at in range(len(turned) - 2))
    return turned if is_whole else None


def _oriented(figure: Figure, points: list[int], known: set[int]) -> Route:
    """Each end takes an azimuth, or else the farthest known point, of the control if it can."""

    def sight(end: int, following: int) -> int | None:
        def rank(one: int) -> tuple[bool, bool, float]:
            return one == NORTH, one in figure.control, abs(figure.places[one] - figure.places[end])

        seen = (one for one in figure.sighted_from(end) if (one == NORTH or one in known) and one != following)
        return max((one for one in seen if figure.angle(one, end, following) is not None), key=rank, default=None)

    first, last = sight(points[0], points[1]), sight(points[-1], points[-2])
    return Route(points[::-1], last, None) if first is None and last is not None else Route(points, first, last)
