"""Where one point may be, given the rays, circles and angles that tie it to points already placed."""

from cmath import phase, rect
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, islice, product
from math import log1p, sin, sqrt

from geocore.network.approximate.legs import angle_between, most_agreed

Ray = tuple[complex, float]  # its origin and bearing
Circle = tuple[complex, float]
Sight = tuple[complex, float]  # a target, and the direction read to it
Places = tuple[complex, ...]

FINE = 0.001  # a misfit, in radians or as a share of the length, below which nothing is told apart
DECISIVE = 0.7  # a difference in cost
_FEW = 6  # of each kind of tie are tried
_MOST_TRIALS = 40


@dataclass
class Ties:
    rays: list[Ray] = field(default_factory=list)
    circles: list[Circle] = field(default_factory=list)
    sights: list[list[Sight]] = field(default_factory=list)  # by the point's own bundles

    def misfits(self, place: complex) -> list[float]:
        found = [angle_between(phase(place - origin), bearing) for origin, bearing in self.rays]
        found += [abs(abs(place - centre) - radius) / radius for centre, radius in self.circles]
        for sights in self.sights:
            zeros = [phase(target - place) - direction for target, direction in sights]
            zero = most_agreed(zeros)
            found += [angle_between(one, zero) for one in zeros]
        return found

    def locate(self, least_sine: float) -> tuple[Places, float]:
        """The place that fits best, or two that fit alike, or none; and the cost, which one blunder raises little."""
        best: tuple[Places, float] = (), 0.0
        origins = [place for ties in (self.rays, self.circles, *self.sights) for place, _ in ties]
        for places in islice(filter(None, self._crossings(least_sine)), _MOST_TRIALS):
            apart = [one for one in places if len(places) == 1 or all(abs(one - other) > 1e-4 for other in origins)]
            judged = sorted(((self.misfits(one), one) for one in apart), key=lambda pair: cost_of(pair[0]))
            if not judged:
                continue
            costs = [cost_of(misfits) for misfits, _ in judged]
            alike = tuple(one for (_, one), cost in zip(judged, costs, strict=True) if cost < costs[0] + DECISIVE)
            if len(alike) == 1 and max(judged[0][0]) < 3 * FINE:
                return alike, costs[0]
            if not best[0] or costs[0] < best[1]:
                best = alike, costs[0]
        return best

    def _crossings(self, least_sine: float) -> Iterator[Places]:
        """The surest ways come first."""
        radii, rays, circles = dict(self.circles), self.rays[:_FEW], self.circles[:_FEW]
        polar = sorted(
            ((radii[origin], origin, bearing) for origin, bearing in self.rays if origin in radii), key=_first
        )
        yield from ((origin + rect(radius, bearing),) for radius, origin, bearing in polar[:_FEW])
        for sights in self.sights:
            local = [(target, rect(radii[target], direction)) for target, direction in sights if target in radii]
            pairs = sorted(combinations(local[: 2 * _FEW], 2), key=lambda pair: -abs(pair[0][1] - pair[1][1]))
            yield from (_free_station(*pair) for pair in pairs[: 2 * _FEW])
        for first, second in sorted(combinations(rays, 2), key=lambda pair: -abs(sin(pair[0][1] - pair[1][1]))):
            yield _two_rays(first, second, least_sine)
        for sights in self.sights:
            resections = [_resection(*three) for three in combinations(sights[:_FEW], 3)]
            yield from ((place,) for sine, place in sorted(resections, key=_first)[::-1] if sine > least_sine)
        arcs = [arc for sights in self.sights for pair in combinations(sights[:3], 2) for arc in _arc(*pair)]
        yield from (_ray_and_circle(*pair, least_sine) for pair in product(rays, circles + arcs))
        yield from (_two_circles(*pair, least_sine) for pair in combinations(circles + arcs, 2))


def cost_of(misfits: list[float]) -> float:
    return sum(log1p(one / FINE) for one in misfits)


def _first(items: tuple[float, *tuple[object, ...]]) -> float:
    return items[0]


def _free_station(first: tuple[complex, complex], second: tuple[complex, complex]) -> Places:
    """Each is a target's place, and where the station's own readings put it."""
    base, seen = second[0] - first[0], second[1] - first[1]
    if not (base and seen):
        return ()
    return ((first[0] + second[0] - (first[1] + second[1]) * rect(1, phase(base / seen))) / 2,)


def _two_rays(first: Ray, second: Ray, least_sine: float) -> Places:
    sine = sin(first[1] - second[1])
    if abs(sine) <= least_sine or first[0] == second[0]:
        return ()
    return (first[0] + rect(((second[0] - first[0]) * rect(1, -second[1])).imag / sine, first[1]),)


def _resection(first: Sight, middle: Sight, last: Sight) -> tuple[float, complex]:
    """The sine at which the two arcs cross, which is zero on the danger circle, and the place.

    In w = 1/(place − middle), each arc is the straight line Im(c·w) = −sin(angle).
    """
    angles = first[1] - middle[1], last[1] - middle[1]
    a, b = ((target - middle[0]) * rect(1, -angle) for target, angle in zip((first[0], last[0]), angles, strict=True))
    determinant, numerator = (a * b.conjugate()).imag, a.conjugate() * sin(angles[1]) - b.conjugate() * sin(angles[0])
    if not (determinant and numerator):
        return 0.0, 0j
    return abs(determinant / abs(a * b)), middle[0] + determinant / numerator


def _arc(first: Sight, second: Sight) -> list[Circle]:
    """The circle on which two targets are seen at their angle, unless that is nearly straight."""
    angle = second[1] - first[1]
    if abs(sin(angle)) < 0.01 or first[0] == second[0]:
        return []
    twice = rect(1, 2 * angle)
    centre = (first[0] * twice - second[0]) / (twice - 1)
    return [(centre, abs(first[0] - centre))]


def _ray_and_circle(ray: Ray, circle: Circle, least_sine: float) -> Places:
    centre, radius = (circle[0] - ray[0]) * rect(1, -ray[1]), circle[1]
    half = sqrt(max(radius**2 - centre.imag**2, 0))
    if half < least_sine * radius:
        return ()
    return tuple(ray[0] + rect(far, ray[1]) for far in {centre.real + half, centre.real - half} if far > 1e-4)


def _two_circles(first: Circle, second: Circle, least_sine: float) -> Places:
    if (base := abs(second[0] - first[0])) < 1e-6 * first[1]:
        return ()
    along = (base**2 + first[1] ** 2 - second[1] ** 2) / (2 * base)
    across = sqrt(max(first[1] ** 2 - along**2, 0))
    if across * base < least_sine * first[1] * second[1]:
        return ()
    return tuple(first[0] + complex(along, side) * (second[0] - first[0]) / base for side in {across, -across})
