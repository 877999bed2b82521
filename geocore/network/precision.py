"""How well the points are known: each by itself, and against its neighbours."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from geocore.arrays import Array
from geocore.network.solving import Solution
from geocore.network.spaces import EarthScene


@dataclass(frozen=True)
class Ellipses:
    major: Array
    minor: Array
    azimuth: Array  # of the major axis, clockwise from north, below half a turn

    @classmethod
    def of(cls, covariances: Array) -> "Ellipses":
        """From matrices that begin with east and north."""
        east, north, both = covariances[:, 0, 0], covariances[:, 1, 1], covariances[:, 0, 1]
        mean, swing = (east + north) / 2, np.hypot((north - east) / 2, both)
        azimuth = np.arctan2(2 * both, north - east) / 2 % np.pi
        major, minor = (np.sqrt(np.maximum(mean + side * swing, 0)) for side in (1, -1))
        return cls(major, minor, np.where(major > 0, azimuth, np.nan))


def deviations(covariances: Array) -> Array:
    return np.sqrt(np.maximum(np.einsum("nii->ni", covariances), 0))


def _selection(solution: Solution, points: Array, axes: slice) -> Any:
    columns = solution.setup.columns.points[points, axes].ravel()
    rows = np.flatnonzero(columns >= 0).astype(np.int32)
    shape = len(columns), len(solution.setup.columns)
    return sparse.csr_array((np.ones(len(rows)), (rows, columns[rows])), shape=shape)


def cofactors(solution: Solution, points: Array, origins: Array | None = None, whole: bool = False) -> Array:
    """Of east, north and up of these points, or of their differences from the `origins`.

    The terms between plan and height are zero unless `whole`, since the factor need not have their places.
    """
    blocks = np.zeros((len(points), 3, 3))
    for axes in [slice(0, 3)] if whole else [slice(0, 2), slice(2, 3)]:
        functions = _selection(solution, points, axes)
        if origins is not None:
            functions -= _selection(solution, origins, axes)
        if functions.nnz:
            blocks[:, axes, axes] = solution.adjustment.function_cofactors(functions, axes.stop - axes.start)
    return blocks


def on_chart(solution: Solution, points: Array, blocks: Array) -> Array:
    """The same along the grid's axes, unless azimuths count from true north."""
    scene = solution.scene
    if not isinstance(scene, EarthScene) or scene.earth.true_north:
        return blocks
    return scene.stretch[points] @ blocks @ scene.stretch[points].mT


def measured_pairs(solution: Solution) -> tuple[Array, Array]:
    """The two ends of each line that was observed in plan, in the order of the input."""
    network = solution.problem.network
    rows = np.flatnonzero(solution.problem.used & network.reach[:, 0] & ~network.trait("position"))
    starts = np.repeat(network.start[rows], 2)
    ends = np.column_stack([network.back[rows], network.end[rows]]).ravel()
    keys = np.minimum(starts, ends).astype(np.int64) * len(network.names) + np.maximum(starts, ends)
    first = np.sort(np.unique(keys, return_index=True)[1])
    return starts[first], ends[first]
