"""What the layout of the common points says before anything is fitted."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from geocore.arrays import Array, pick
from geocore.coordinates.plane import coincident, flat, spreads
from geocore.coordinates.rotation import best_similarity
from geocore.messages import GeocoreError, Message
from geocore.transform.problem import Problem

_NARROW, _SHALLOW = 0.01, 0.05  # of the largest extent


def check_geometry(problem: Problem, names: Sequence[str]) -> None:
    """Refuse points that cannot determine the model."""
    if (count := len(names)) < problem.least:
        raise GeocoreError("error.too_few_points", found=count, least=problem.least, more=problem.least - count)
    if problem.model.shape.keys() <= problem.hold.keys():
        return
    for points in (problem.source, problem.target):
        extents = spreads(problem.places(points))
        for axis, key in enumerate(("error.coincident", "error.collinear", "error.coplanar")):
            if axis < (1 if problem.hold else problem.model.spread) and flat(extents, axis):
                raise GeocoreError(key, names=list(names))
    if problem.model.turns or problem.model.conformal:
        _check_mirror(problem)


def similarity_misfit(source: Array, target: Array) -> float:
    """The RMS distance that the best similarity leaves between centred points."""
    scale, rotation = best_similarity(source, target)
    return float(np.sqrt(((scale * source @ rotation.T - target) ** 2).sum(axis=1).mean()))


def mirror_misfits(problem: Problem) -> tuple[float, float]:
    """What the best similarity leaves, and what it would leave with the source mirrored."""
    source, target = problem.centred
    return similarity_misfit(source, target), similarity_misfit(
        source * np.append(-1, np.ones(source.shape[1] - 1)), target
    )


def _check_mirror(problem: Problem) -> None:
    direct, mirrored = mirror_misfits(problem)
    if direct > 20 * mirrored and direct > 1e-3 * spreads(problem.target)[0]:
        raise GeocoreError("error.mirrored", direct=direct, mirrored=mirrored)


def geometry_warnings(problem: Problem, names: Sequence[str]) -> list[Message]:
    """Layouts that can be computed but deserve a second look."""
    model, warnings = problem.model, []
    if model.shape.keys() <= problem.hold.keys():
        return []
    source = problem.places(problem.source)
    if (twice := coincident(source) | coincident(problem.places(problem.target))).any():
        warnings.append(Message("warning.coincident", names=pick(names, twice)))
    extents = spreads(source)
    if model.spread > 1 and extents[1] < _NARROW * extents[0]:
        warnings.append(Message("warning.nearly_collinear"))
    elif len(extents) == 3 and not (model.conformal or model.zoned) and extents[2] < _SHALLOW * extents[0]:
        warnings.append(Message("warning.nearly_coplanar"))
    return warnings


def exchanged_pair(problem: Problem) -> list[int]:
    """Two points whose targets fit far better the other way round. Among few points they hide from every test."""
    count = len(problem.source)
    if len(problem.model.shifts) == 1 or not 4 <= count <= 30:
        return []
    source, target = problem.centred
    misfits = {}
    for pair in combinations(range(count), 2):
        order = np.arange(count)
        order[list(pair)] = pair[::-1]
        misfits[pair] = similarity_misfit(source, target[order])
    best = min(misfits, key=misfits.__getitem__)
    return list(best) if 100 * misfits[best] + problem.noise < similarity_misfit(source, target) else []


def inner_zone(source: Array, names: Sequence[str], inner: Array, origin: Array | None) -> tuple[Array, float]:
    """x₀, and the radius halfway between the marked points and the rest."""
    if inner.sum() < 2 or (~inner).sum() < 2:
        raise GeocoreError("error.zones")
    centre = source[inner].mean(axis=0) if origin is None else origin
    distances = np.linalg.norm(source - centre, axis=1)
    if (within := ~inner & (distances <= distances[inner].max())).any():
        raise GeocoreError("error.zones_overlap", names=pick(names, within))
    return centre, float(distances[inner].max() + distances[~inner].min()) / 2
