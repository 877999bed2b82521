"""Made-up surveys, from plain formulas of their own."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

import geocore
from geocore import Observation

GON, CC = np.pi / 200, np.pi / 2e6
ANGLE, LENGTH = 10 * CC, 0.003
RADIUS = 6_371_000


class Plane:
    """Observations among true points on a flat earth, each with noise of its sigma."""

    def __init__(self, points, seed=0, noise=1.0):
        self.points = {name: np.array([*place, 0.0][:3], dtype=float) for name, place in points.items()}
        self.rng, self.noise, self.observations = np.random.default_rng(seed), noise, []

    def line(self, start, end, instrument=0.0, target=0.0):
        """East, north and up, as the station sees them."""
        return self.points[end] - self.points[start] + [0, 0, target - instrument]

    def bearing(self, start, end):
        return np.arctan2(*self.line(start, end)[:2])

    def add(self, kind, start, end, value, sigma, **more):
        value = value + self.noise * self.rng.normal(0, sigma)
        value = value % (2 * np.pi) if kind in ("direction", "angle", "azimuth") else value
        self.observations.append(Observation(kind, start, end, value, sigma, **more))
        return self

    def directions(self, start, ends, distances=False):
        zero, number = self.rng.uniform(0, 2 * np.pi), len(self.observations)
        for end in ends:
            self.add("direction", start, end, self.bearing(start, end) - zero, ANGLE, set=number)
            if distances:
                self.distance(start, end)
        return self

    def distance(self, start, end):
        return self.add("distance", start, end, np.hypot(*self.line(start, end)[:2]), LENGTH)

    def angle(self, back, start, end):
        return self.add(
            "angle", start, end, self.bearing(start, end) - self.bearing(start, back), ANGLE, backsight=back
        )

    def azimuth(self, start, end):
        return self.add("azimuth", start, end, self.bearing(start, end), ANGLE)

    def zenith_of(self, line):
        return np.arctan2(np.hypot(*line[:2]), line[2])

    def sights(self, start, ends):
        """A set of directions, zenith angles and slope distances."""
        zero, number, instrument = self.rng.uniform(0, 2 * np.pi), len(self.observations), self.rng.uniform(1.4, 1.7)
        for end in ends:
            heights = {"instrument_height": round(instrument, 3), "target_height": round(self.rng.uniform(1.3, 2), 3)}
            line = self.line(start, end, *heights.values())
            self.add("direction", start, end, np.arctan2(*line[:2]) - zero, ANGLE, set=number)
            self.add("zenith", start, end, self.zenith_of(line), ANGLE, **heights)
            self.add("slope", start, end, np.linalg.norm(line), LENGTH, **heights)
        return self

    def levelled(self, start, end):
        return self.add("dh", start, end, self.points[end][2] - self.points[start][2], 0.002)

    def vector(self, start, end):
        return self.add("vector", start, end, self.line(start, end), np.array([0.004, 0.004, 0.009]))

    def given(self, *names, width=2):
        return {name: self.points[name][:width].tolist() for name in names}

    def adjust(self, *fixed, width=2, **options):
        return geocore.adjust_network(self.observations, self.given(*fixed, width=width), **options)

    def errors(self, result, width=2):
        return result.coordinates[:, :width] - np.array([self.points[name][:width] for name in result.names])

    def spoil(self, index, blunder):
        one = self.observations[index]
        value = one.value + blunder
        self.observations[index] = replace(one, value=value % (2 * np.pi) if one.sigma is ANGLE else value)
        return self


class Ellipsoidal(Plane):
    """The points are on a grid, with ellipsoidal heights. Lines are those through space, as each station sees them."""

    def __init__(self, points, system, seed=0, noise=1.0, refraction=0.13):
        super().__init__(points, seed, noise)
        places, datum, self.refraction = np.array(list(self.points.values())), system.partition("/")[0], refraction
        self.geocentric = dict(zip(points, geocore.convert(places, system, f"{datum}/geocentric"), strict=True))
        self.frames = {}
        for name, (lat, lon, _) in zip(points, geocore.convert(places, system, f"{datum}/geodetic"), strict=True):
            east = np.array([-np.sin(lon), np.cos(lon), 0])
            up = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
            self.frames[name] = np.array([east, np.cross(up, east), up])

    def line(self, start, end, instrument=0.0, target=0.0):
        first, last = (
            self.geocentric[name] + up * self.frames[name][2] for name, up in ((start, instrument), (end, target))
        )
        return self.frames[start] @ (last - first)

    def zenith_of(self, line):
        return super().zenith_of(line) - self.refraction * np.hypot(*line[:2]) / (2 * RADIUS)

    def distance(self, start, end):
        """The chord between the plumb lines, at the mean height."""
        rise = (self.points[end][2] - self.points[start][2]) / 2
        return self.add("distance", start, end, np.linalg.norm(self.line(start, end, rise, -rise)), LENGTH)

    def azimuth(self, start, end):
        return self.add("azimuth", start, end, np.arctan2(*(self.points[end] - self.points[start])[:2]), ANGLE)

    def vector(self, start, end):
        root = self.frames[start].T * [0.004, 0.004, 0.009]
        value = self.geocentric[end] - self.geocentric[start] + self.noise * root @ self.rng.normal(size=3)
        self.observations.append(Observation("vector", start, end, value, root @ root.T))
        return self


def traverse(seed=0, count=6, sets=False):
    """From A and B through 1, 2 … to C and D."""
    rng, names = np.random.default_rng(seed), ["A", "B", *map(str, range(1, count + 1)), "C", "D"]
    bearings = rng.uniform(0, 2 * np.pi) + np.cumsum(rng.uniform(-0.7, 0.7, len(names)))
    steps = rng.uniform(120, 260, (len(names), 1)) * np.column_stack([np.sin(bearings), np.cos(bearings)])
    survey = Plane(dict(zip(names, (5000 + np.cumsum(steps, axis=0)).round(3), strict=True)), seed)
    for back, start, end in zip(names, names[1:], names[2:], strict=False):
        survey.directions(start, [back, end]) if sets else survey.angle(back, start, end)
    for start, end in pairwise(names[1:-1]):
        survey.distance(start, end)
    return survey


def grid(seed=0, size=4, distances=True):
    """Each point sights its neighbours. "0_0" is a corner."""
    rng, cells = np.random.default_rng(seed), [(a, b) for a in range(size) for b in range(size)]
    survey = Plane({f"{a}_{b}": (np.array([a, b]) * 300 + rng.uniform(-70, 70, 2)).round(3) for a, b in cells}, seed)
    for a, b in cells:
        survey.directions(f"{a}_{b}", [f"{c}_{d}" for c, d in cells if max(abs(a - c), abs(b - d)) == 1], distances)
    return survey


def free_stations(seed=0, count=8):
    """A chain of stations along two rows of targets, none of which sees another station."""
    rng = np.random.default_rng(seed)
    points = {
        f"{row}{at}": (60 * at + rng.uniform(-5, 5), side)
        for at in range(count + 2)
        for row, side in (("L", 9), ("R", -9))
    }
    survey = Plane(points | {f"S{at}": (60 * at + 35, rng.uniform(-3, 3)) for at in range(count)}, seed)
    for at in range(count):
        survey.directions(f"S{at}", [f"{row}{at + step}" for step in range(3) for row in "LR"], distances=True)
    return survey


def combined(seed=0, system="TUREF/TM33", east=620_000.0, noise=1.0, size=10_000):
    """Hill country far from the meridian: vectors among K1, K2, G1 and G2, and total station and level between them."""
    rng = np.random.default_rng(seed)
    plan = {"K1": (0, 0), "K2": (1, 0.9), "G1": (0.1, 0.8), "G2": (0.9, 0.1)}
    plan |= {"N1": (0.3, 0.25), "N2": (0.5, 0.55), "N3": (0.7, 0.35), "N4": (0.75, 0.75), "N5": (0.3, 0.6)}
    points = {
        name: np.round(
            [
                east + size * x + rng.uniform(-99, 99),
                4_420_000 + size * y + rng.uniform(-99, 99),
                900 + rng.uniform(0, size / 25),
            ],
            3,
        )
        for name, (x, y) in plan.items()
    }
    survey = Ellipsoidal(points, system, seed, noise)
    for line in ("K1 G1", "K1 G2", "K2 G1", "K2 G2", "G1 G2", "G2 K1"):
        survey.vector(*line.split())
    sets = ("K1 N1 G1", "N1 K1 N2 N3 N5", "N2 N1 N3 N4 N5", "N3 N1 N2 N4 G2", "N4 N2 N3 K2", "N5 N1 N2 G1", "K2 N4 G2")
    for start, *ends in map(str.split, sets):
        survey.sights(start, ends)
    for line in ("K1 N1", "N1 N2", "N2 N4", "N4 K2", "N2 N3", "N3 N1"):
        survey.levelled(*line.split())
    return survey.distance("N5", "N4").angle("N3", "G2", "K2").azimuth("N2", "G1")


def as_list(observations):
    """One table with an observation in each row, and one of the vectors."""
    rows, vectors = ["kind;from;to;backsight;value (gon, m);sigma (cc, mm);hi;ht;set"], []
    for one in observations:
        if one.kind == "vector":
            matrix = np.asarray(one.sigma) if np.ndim(one.sigma) == 2 else np.diag(one.sigma**2)
            vectors.append(
                ";".join([one.start, one.end, *map(repr, [*one.value.tolist(), *matrix[np.triu_indices(3)].tolist()])])
            )
            continue
        whole, small = (GON, CC) if one.kind in ("direction", "angle", "azimuth", "zenith") else (1, 1e-3)
        figures = float(one.value / whole), one.sigma / small, one.instrument_height, one.target_height
        rows.append(
            ";".join([one.kind, one.start, one.end, one.backsight, *map(repr, map(float, figures)), str(one.set or 0)])
        )
    return "\n".join(rows + ["from;to;dX;dY;dZ;cXX (m²);cXY;cXZ;cYY;cYZ;cZZ"] * bool(vectors) + vectors) + "\n"


def as_points(points, header="id,east,north"):
    return "\n".join([header, *(",".join([name, *map(repr, place)]) for name, place in points.items())]) + "\n"
