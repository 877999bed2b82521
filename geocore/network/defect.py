"""The datum defect: motions of a whole network that neither its observations nor its fixed points prevent.

They are found on a flat earth, from mark to mark. Curvature and the heights of instruments let the observations see
them by a hair, which must not count as a datum.
"""

from dataclasses import dataclass, replace

import numpy as np

from geocore.adjustment.engine import Datum
from geocore.arrays import Array
from geocore.messages import GeocoreError, Message
from geocore.network.equations import Columns, linearise, used_sets
from geocore.network.kinds import SLOPE, VECTOR, ZENITH
from geocore.network.problem import Problem
from geocore.network.spaces import EarthScene, FlatScene, Scene

# What each of the eight basic motions is called. One is named only if those before it do not account for the defect.
_NAMES = ("shift", "shift", "height", "rotation", "scale", "scale", "tilt", "tilt")
_ZERO = 1e-8  # a singular value, of motions and derivatives that are at most 1


@dataclass(frozen=True)
class Defect:
    points: Array  # (points, 3, defect): their offsets under each motion
    sets: Array  # (sets, defect)
    names: tuple[str, ...]

    @property
    def size(self) -> int:
        return self.points.shape[2]


def find_defect(problem: Problem, scene: Scene, parts: Array) -> Defect:
    network, rows = problem.network, np.flatnonzero(problem.used)
    columns = Columns.of(problem.observed, used_sets(network, problem.used))
    points, sets = _basic_motions(problem, scene.chart, parts)
    marks = replace(network, heights=np.zeros(network.heights.shape))
    design = linearise(marks, rows, FlatScene(scene.chart), columns)[1]
    norms = np.sqrt((design * design) @ (np.arange(len(columns)) < problem.observed.sum()))
    seen = design @ columns.join(points, sets) / norms[:, None]

    stations = np.zeros(network.set_count + 1, dtype=int)
    stations[network.sets] = network.start
    moves, turns, names = [np.empty((*points.shape[:2], 0))], [np.empty((len(sets), 0))], list[str]()
    row_parts = parts[network.start[rows]]
    for part in np.unique(row_parts).tolist():
        own = (parts == part)[:, None] & problem.observed
        free, found = _unopposed(points[own], np.vstack([seen[row_parts == part], points[own & problem.held]]))
        if found:
            moves.append(points @ free * (own & ~problem.held)[..., None])
            turns.append(sets @ free * (parts[stations[:-1]] == part)[:, None])
            names += found
    offsets = _as_offsets(problem, scene, np.concatenate(moves, axis=2))
    return Defect(offsets, np.hstack(turns), tuple(dict.fromkeys(names)))


def _basic_motions(problem: Problem, chart: Array, parts: Array) -> tuple[Array, Array]:
    """Of the points and of the orientations, each about the middle of its own part."""
    network, observed, count = problem.network, problem.observed, int(parts.max()) + 1
    centred, reach = np.zeros(chart.shape), np.full((count, 3), 1e-3)
    for axis in range(3):
        own = observed[:, axis]
        means = np.bincount(parts[own], chart[own, axis], count) / np.maximum(np.bincount(parts[own], None, count), 1)
        centred[own, axis] = chart[own, axis] - means[parts[own]]
        np.maximum.at(reach[:, axis], parts, np.abs(centred[:, axis]))
    extent = reach.max(axis=1)[parts]
    (east, north, up), zero, one = centred.T / extent, np.zeros(len(chart)), np.ones(len(chart))
    motions = np.array(
        [
            *([one, zero, zero], [zero, one, zero], [zero, zero, one]),
            *([north, -east, zero], [east, north, zero], [zero, zero, centred[:, 2] / reach[parts, 2]]),
            *([-up, zero, east], [zero, -up, north]),
        ]
    ).T
    # Heights stretch only with the plan under zenith angles, and tilt only among slope distances.
    motions[:, :, 5] *= (problem.used & network.has(ZENITH)).any()
    motions[:, :, 6:] *= (problem.used & network.has(SLOPE)).any()
    sets = np.zeros((network.set_count + 1, len(_NAMES)))
    sets[network.sets, 3] = network.sense / extent[network.start]
    return motions, sets[:-1]


def _unopposed(motions: Array, opposed: Array) -> tuple[Array, list[str]]:
    """The combinations of the basic motions that move something and meet no opposition, and their names."""
    moving, opposing = (np.asarray(np.linalg.qr(one, mode="r")) for one in (motions, opposed))
    names, basis = list[str](), np.empty((len(_NAMES), 0))
    for count, name in enumerate(_NAMES, 1):
        _, values, axes = np.linalg.svd(opposing[:, :count])
        unseen = axes[np.count_nonzero(values > _ZERO) :].T
        _, sizes, turned = np.linalg.svd(moving[:, :count] @ unseen, full_matrices=False)
        real = sizes > 1e3 * _ZERO
        if real.sum() > basis.shape[1]:
            names.append(name)
            basis = np.pad(unseen @ turned[real].T / sizes[real], ((0, len(_NAMES) - count), (0, 0)))
    return basis, names


def _as_offsets(problem: Problem, scene: Scene, motions: Array) -> Array:
    """Vectors alone allow a shift through space, and other observations one along the surface."""
    if not isinstance(scene, EarthScene):
        return motions
    network = problem.network
    if (network.has(VECTOR) | network.trait("position"))[problem.used].all():
        anchor = int(np.argmax(problem.control.any(axis=1) + 0.5 * problem.observed[:, 0]))
        return scene.frames @ scene.frames[anchor].T @ motions
    return np.linalg.solve(scene.stretch, motions)


def choose_datum(problem: Problem, defect: Defect, columns: Columns) -> Datum | None:
    """The named datum points carry it; or else those with given coordinates, if they are enough; or else all."""
    if not defect.size:
        return None
    _refuse_weak_control(problem, defect)
    null_space, everywhere = columns.join(defect.points, defect.sets), np.ones(problem.held.shape, dtype=bool)
    named = np.asarray(problem.chosen.any(axis=0))
    given = np.where(named, problem.chosen, np.isfinite(problem.given))
    wider = [np.where(named | [plan, plan, False], given, everywhere) for plan in (True, False)]
    for mask in (given, *wider):
        chosen = columns.join(mask, np.zeros(len(columns.sets), dtype=bool))
        if chosen.sum() >= defect.size and np.linalg.svd(null_space[chosen], compute_uv=False)[-1] > 1e-6:
            return Datum(null_space, chosen)
    raise GeocoreError("error.datum_points", motions=motion_words(defect.names))


class WeakControlError(GeocoreError):
    """A free adjustment would be possible."""


def _refuse_weak_control(problem: Problem, defect: Defect) -> None:
    """Plan or heights without any control are free. With too little, they would only seem to be tied."""
    if problem.chosen.any() or problem.may_float:
        return
    in_plan, in_height = problem.control[:, :2].any(), problem.control[:, 2].any()
    tied = {"height": in_height, "tilt": in_plan or in_height}
    if loose := [name for name in defect.names if tied.get(name, in_plan)]:
        raise WeakControlError("error.weak_control", motions=motion_words(loose))


def motion_words(names: tuple[str, ...] | list[str]) -> list[Message]:
    return [Message(f"motion.{name}") for name in names]
