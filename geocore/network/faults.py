"""Why a network cannot be adjusted, by the names of its points."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

from geocore.arrays import Array, pick
from geocore.messages import GeocoreError
from geocore.network.equations import Columns
from geocore.network.kinds import SLOPE, VECTOR
from geocore.network.problem import Problem

_COINCIDENT = 0.001  # metres
_RIDGE = 1e-11  # of a normal matrix with a unit diagonal


class PointsError(GeocoreError):
    """Without these points, the rest might be adjusted."""

    def __init__(self, key: str, names: list[str]) -> None:
        super().__init__(key, names=names, count=len(names))
        self.names = names


class DivergenceError(GeocoreError):
    """The observations fit the starting coordinates least at these points."""

    def __init__(self, names: list[str]) -> None:
        super().__init__("error.network_diverges", names=names)
        self.names = names


def connected_parts(problem: Problem) -> Array:
    """A number for each point."""
    network, used, count = problem.network, problem.used, len(problem.network.names)
    ends = np.tile(network.start[used], 2), np.concatenate([network.end[used], network.back[used]])
    graph = sparse.csr_array((np.ones(len(ends[0])), tuple(one.astype(np.int32) for one in ends)), shape=(count, count))
    return csgraph.connected_components(graph, directed=False)[1]


def refuse_detached(problem: Problem, parts: Array) -> None:
    observed = problem.observed.any(axis=1)
    tied = parts[observed & (problem.control | problem.chosen).any(axis=1)]
    anchors = tied if tied.size else np.bincount(parts[observed]).argmax()
    if (loose := observed & ~np.isin(parts, anchors)).any():
        raise PointsError("error.network_detached", pick(problem.network.names, loose))


def refuse_coincident(problem: Problem, chart: Array) -> None:
    network = problem.network
    sighted = problem.used & network.reach[:, 0] & ~network.trait("position") & ~network.has(VECTOR)
    for far in (network.end, network.back):
        gaps = chart[far] - chart[network.start]
        gaps[~network.has(SLOPE), 2] = 0
        if (same := sighted & (np.abs(gaps).max(axis=1) < _COINCIDENT)).any():
            row = int(same.argmax())
            first, second = network.names[network.start[row]], network.names[far[row]]
            raise GeocoreError("error.coincident_line", first=first, second=second, line=int(network.line[row]))


def refuse_undetermined(problem: Problem, design: Any, columns: Columns, motions: Array) -> None:
    """Name the points that can move without any observation noticing, beyond the `motions` of the whole."""
    norms = np.sqrt((design * design).sum(axis=1))
    rows = sparse.diags_array(1 / np.where(norms > 0, norms, 1)) @ design
    scale = np.sqrt((rows * rows).sum(axis=0))
    # East and north keep one scale, or a coordinate that is hardly seen would seem as well known as the other.
    points, sets = columns.split(scale)
    points[:, :2] = points[:, :2].max(axis=1, keepdims=True)
    scale = np.maximum(columns.join(points, sets), 1e-12)
    scaled = rows @ sparse.diags_array(1 / scale)
    ridged = scaled.T @ scaled + _RIDGE * sparse.eye_array(len(scale))
    factor = splu(ridged.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    free = np.sin(np.arange(1, len(scale) + 1, dtype=float) ** 2)  # any vector without a pattern
    for _ in range(4):  # each pass halves a mode as weak as the ridge, and keeps only those that nothing sees
        free = _RIDGE * factor.solve(free)
    moves = _beyond(free / scale, motions)
    if np.abs(moves * scale).max() < 1e-4:
        return
    sizes = np.abs(columns.split(moves)[0])
    loose = sizes > 1e-4 * sizes.max()
    if (in_plan := loose[:, :2].any(axis=1)).any():
        raise PointsError("error.undetermined_plan", pick(problem.network.names, in_plan))
    raise PointsError("error.undetermined_height", pick(problem.network.names, loose[:, 2]))


def _beyond(moves: Array, motions: Array) -> Array:
    """What is left after the motion that most points share: a fit of least absolute values."""
    rest = moves
    for _ in range(60 if motions.size else 0):
        roots = (np.abs(rest) + 1e-9 * np.abs(moves).max() + 1e-300) ** -0.5
        rest = moves - motions @ np.linalg.lstsq(motions * roots[:, None], moves * roots)[0]
    return rest
