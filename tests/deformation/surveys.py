"""Two or more surveys of one network, some of whose points move."""

import numpy as np

import geocore
from tests.network.simulated import Plane


def level_grid(size):
    """The names, the two ends of each line, and the lengths in km."""
    index = np.arange(size * size).reshape(size, size)
    start, end = np.append(index[:, :-1], index[:-1]), np.append(index[:, 1:], index[1:])
    return (
        np.array([f"P{at}" for at in index.ravel()]),
        start,
        end,
        np.random.default_rng(0).uniform(0.3, 1.5, len(start)),
    )


def differences(grid, rng, rises=0.0, sigma=0.002):
    names, start, end, lengths = grid
    heights = np.linspace(100, 130, len(names)) + rises
    return heights[end] - heights[start] + rng.normal(0, sigma * np.sqrt(lengths))


def levelled(grid, rng, rises=0.0):
    names, start, end, lengths = grid
    return geocore.adjust_levelling(
        names[start].tolist(), names[end].tolist(), differences(grid, rng, rises), lengths_km=lengths
    )


def level_text(grid, rng, rises=0.0, sigma=0.002):
    names, start, end, lengths = grid
    rows = zip(names[start], names[end], differences(grid, rng, rises, sigma), lengths, strict=True)
    return "from,to,dh (m),length (km)\n" + "".join("{},{},{:.7f},{:.7f}\n".format(*row) for row in rows)


def scatter(count=12, seed=0, heights=False):
    rng = np.random.default_rng(seed)
    cells = [(a, b) for a in range(4) for b in range(count // 4)]
    return {
        f"P{at}": np.append(np.array(cell) * 150 + rng.uniform(-40, 40, 2), heights * rng.uniform(0, 30))
        for at, cell in enumerate(cells)
    }


def surveyed(points, seed, moves=(), kind="plane", reach=260):
    """Each point sights, or has vectors to, those within reach."""
    moved = {name: place + dict(moves).get(name, 0) for name, place in points.items()}
    survey = Plane(moved, seed)
    for name, place in points.items():
        near = [other for other, there in points.items() if other != name and np.hypot(*(there - place)[:2]) < reach]
        if kind == "vectors":
            for other in (one for one in near if one > name):
                survey.vector(name, other)
        elif kind == "space":
            survey.sights(name, near)
        else:
            survey.directions(name, near, kind == "plane")
    return survey


def adjusted(survey, **given):
    return geocore.adjust_network(survey.observations, **given)
