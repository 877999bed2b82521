"""Detail points: each follows from one sight and its adjusted station, and changes nothing in the network."""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from geocore.arrays import Array
from geocore.coordinates.areas import wrapped
from geocore.network.adjusting import Adjusted
from geocore.network.components import TYPES, type_factors
from geocore.network.kinds import DIRECTION, DISTANCE, KINDS, SLOPE, ZENITH, Rows
from geocore.network.precision import Ellipses, deviations
from geocore.network.sets.readings import HD, HZ, SD, V, level_lengths
from geocore.network.sets.sights import Sights
from geocore.network.solving import Solution
from geocore.network.spaces import EarthScene, FlatScene, Scene, turn

_PASSES = 3  # each leaves a thousandth of the last one's error, or less


@dataclass(frozen=True)
class Details:
    """NaN where a point, or its height, cannot be computed."""

    names: list[str] = field(default_factory=list)
    coordinates: Array = field(default_factory=lambda: np.empty((0, 3)))
    covariances: Array = field(default_factory=lambda: np.empty((0, 3, 3)))

    @property
    def placed(self) -> Array:
        return np.isfinite(self.coordinates[:, 0])

    @property
    def sizes(self) -> Array:
        """The major axis of each, or the sigma of its height if that is larger; zero if it has neither."""
        return np.nan_to_num(np.fmax(Ellipses.of(self.covariances).major, deviations(self.covariances)[:, 2]))


def compute_details(result: Adjusted, sights: Sights, rows: Array) -> Details:
    """The same coordinates and sigmas as the adjustment would give them, were they in it."""
    solution, index = result.solution, result.problem.network.index
    stations = np.array([index.get(name, -1) for name in sights.stations], dtype=int)[sights.setup[rows]]
    zeros = np.append(solution.orientations, np.full(len(sights.stations), np.nan))[sights.setup[rows]]
    places = np.vstack([result.coordinates, np.full(3, np.nan)])[stations]
    coordinates, covariances = np.full((len(rows), 3), np.nan), np.full((len(rows), 3, 3), np.nan)
    if (own := sights.is_polar[rows] & np.isfinite(zeros + places[:, 0])).any():
        coordinates[own], covariances[own] = _polar_points(result, sights, rows[own], stations[own], zeros[own])
    flat = np.isnan(places[:, 2] + sights.values[rows, V])
    coordinates[flat, 2] = covariances[flat, 2] = covariances[flat, :, 2] = np.nan
    return Details([sights.target[row] for row in rows.tolist()], coordinates, covariances)


def _polar_points(result: Adjusted, sights: Sights, rows: Array, stations: Array, zeros: Array) -> tuple[Array, Array]:
    solution, values, heights = result.solution, sights.values[rows], np.nan_to_num(sights.heights[rows])
    is_level = np.isnan(values[:, V] + values[:, SD])  # such a point is put at the instrument's height
    observed = np.column_stack(
        [
            values[:, HZ] + zeros,
            np.where(is_level, np.pi / 2, values[:, V]),
            np.where(is_level, values[:, HD], values[:, SD]),
        ]
    )
    heights[is_level], lengths, known = 0, level_lengths(values), len(solution.scene.chart)
    rises = observed[:, 2] * np.cos(observed[:, 1]) + heights[:, 0] - heights[:, 1]
    offsets = np.column_stack([lengths * np.sin(observed[:, 0]), lengths * np.cos(observed[:, 0]), rises])
    scene = _scene_at(solution, np.vstack([solution.scene.chart, solution.scene.chart[stations] + offsets]))
    ends = known + np.arange(len(rows))
    lines = Rows(stations, ends, heights, ends, np.zeros((len(rows), 3)))
    for _ in range(_PASSES):
        linear = [KINDS[kind].computed(scene, lines) for kind in (DIRECTION, ZENITH, SLOPE)]
        by_station, by_point = (np.stack([one.slopes[end][1] for one in linear], axis=1) for end in (0, 1))
        gaps = observed - np.column_stack([one.value for one in linear])
        gaps[:, 0] = wrapped(gaps[:, 0])
        inverse = np.linalg.inv(by_point)
        scene = scene.moved(np.vstack([np.zeros((known, 3)), turn(inverse, gaps)]))

    design = np.concatenate([by_station, np.broadcast_to([[-1.0], [0], [0]], (len(rows), 3, 1))], axis=2)
    setups, first, place = np.unique(sights.setup[rows], return_index=True, return_inverse=True)
    inherited = design @ _setup_cofactors(solution, stations[first], setups)[place] @ design.mT
    own = _sigmas(result, scene.chart[ends] - scene.chart[stations], observed[:, 2], is_level)[
        :, :, None
    ] ** 2 * np.eye(3)
    if isinstance(scene, EarthScene) and not scene.earth.true_north:
        inverse = scene.stretch[ends] @ inverse
    return scene.chart[ends], result.unit_sigma**2 * inverse @ (inherited + own) @ inverse.mT


def _scene_at(solution: Solution, chart: Array) -> Scene:
    return solution.scene.earth.at(chart) if isinstance(solution.scene, EarthScene) else FlatScene(chart)


def _setup_cofactors(solution: Solution, stations: Array, setups: Array) -> Array:
    """Of east, north and up of each station, and of its orientation."""
    columns = solution.setup.columns
    places = np.column_stack([columns.points[stations], columns.sets[setups]]).ravel()
    rows = np.flatnonzero(places >= 0).astype(np.int32)
    functions = sparse.csr_array((np.ones(len(rows)), (rows, places[rows])), shape=(len(places), len(columns)))
    return solution.adjustment.function_cofactors(functions, 4)


def _sigmas(result: Adjusted, lines: Array, distances: Array, is_level: Array) -> Array:
    factors, instrument = type_factors(result.problem), result.problem.instrument
    lengths = {
        DIRECTION: np.hypot(*lines.T[:2]),
        ZENITH: np.linalg.norm(lines, axis=1),
        SLOPE: distances,
        DISTANCE: distances,
    }
    direction, zenith, slope, level = (
        KINDS[kind].sigma(instrument, np.maximum(own, 0.01)[:, None]) * factors[TYPES.index(KINDS[kind].name)]
        for kind, own in lengths.items()
    )
    return np.column_stack([direction, zenith, np.where(is_level, level, slope)])
