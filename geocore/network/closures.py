"""Checks that need no adjustment: lines measured twice, and loops, of vectors or of height differences."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse

from geocore.adjustment.cycles import short_cycles
from geocore.arrays import Array
from geocore.network.kinds import DH
from geocore.network.solving import Solution
from geocore.network.spaces import EarthScene, turn
from geocore.network.vectors import vector_rows
from geocore.network.weighting import sight_lengths

Step = tuple[int, int]  # an observation, and 1 or −1 for the way it is passed


@dataclass(frozen=True)
class Closures:
    """A repeat is a loop of two: the later measurement, and the first one backwards."""

    routes: list[list[int]]  # of points
    rows: list[list[int]]  # the first row of each observation in it
    gaps: Array  # east, north and up; NaN in plan for height differences
    squares: Array  # each gap in the metric of its own covariance: χ² if nothing is wrong
    lengths: Array

    @property
    def ranks(self) -> Array:
        return np.isfinite(self.gaps).sum(axis=1)

    def __add__(self, other: "Closures") -> "Closures":
        arrays = (np.concatenate([getattr(self, key), getattr(other, key)]) for key in ("gaps", "squares", "lengths"))
        return Closures(self.routes + other.routes, self.rows + other.rows, *arrays)


def find_closures(solution: Solution) -> tuple[Closures, Closures]:
    """The repeats and the loops, among the observations in use."""
    network, used = solution.problem.network, solution.problem.used
    vectors = _of_kind(solution, vector_rows(network, used))
    levelled = _of_kind(solution, np.flatnonzero(used & network.has(DH))[:, None])
    return vectors[0] + levelled[0], vectors[1] + levelled[1]


def _of_kind(solution: Solution, rows: Array) -> tuple[Closures, Closures]:
    network, first = solution.problem.network, dict[tuple[int, int], Step]()
    repeats: list[tuple[list[int], list[Step]]] = []
    ends = zip(network.start[rows[:, 0]].tolist(), network.end[rows[:, 0]].tolist(), strict=True)
    for at, (start, end) in enumerate(ends):
        if (end, start) in first:
            repeats.append(([start, end], [(at, 1), first[end, start]]))
        else:
            first[start, end], first[end, start] = (at, 1), (at, -1)
    lines = [line for line, (_, way) in first.items() if way > 0]
    routes = short_cycles(len(network.names), [one[0] for one in lines], [one[1] for one in lines]) if lines else []
    loops = [(route, [first[line] for line in pairwise([*route, route[0]])]) for route in routes]
    return _closed(solution, rows, repeats), _closed(solution, rows, loops)


def _closed(solution: Solution, rows: Array, loops: list[tuple[list[int], list[Step]]]) -> Closures:
    if not loops:
        return Closures([], [], np.empty((0, 3)), np.empty(0), np.empty(0))
    network, scene, size = solution.problem.network, solution.scene, rows.shape[1]
    loop, at, way = np.array([(number, *step) for number, (_, steps) in enumerate(loops) for step in steps]).T
    axes = np.ones((len(at), 1, 1)) if size == 1 else network.along[rows[at]].mT
    if size == 3 and isinstance(scene, EarthScene):
        axes = scene.frames[[route[0] for route, _ in loops]][loop] @ axes
    places = np.broadcast_arrays(size * loop[:, None, None] + np.arange(size)[:, None], rows[at][:, None])
    sums = sparse.csr_array(
        ((way[:, None, None] * axes).ravel(), tuple(one.ravel().astype(np.int32) for one in places)),
        shape=(size * len(loops), len(network)),
    )
    # Residuals have the closures of the observations, with the sign turned and without any antenna height.
    gaps = -(sums @ np.nan_to_num(solution.residuals)).reshape(-1, size)
    spread = sums @ solution.setup.weighting.covariance(solution.sigmas)
    pairs = [(spread[left::size] * sums[right::size]).sum(axis=1) for left in range(size) for right in range(size)]
    covariances = np.array(pairs).T.reshape(-1, size, size)
    squares = (gaps * turn(np.linalg.inv(covariances), gaps)).sum(axis=1)
    lengths = sight_lengths(network, scene.chart, solution.problem.observed[:, 0])[rows[at, 0], 0]
    return Closures(
        [route for route, _ in loops],
        [[int(rows[step[0], 0]) for step in steps] for _, steps in loops],
        np.pad(gaps, ((0, 0), (3 - size, 0)), constant_values=np.nan),
        squares,
        np.bincount(loop, lengths),
    )
