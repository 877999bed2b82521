"""The observation equations of a network: what its rows would be in a scene, and their derivatives."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from geocore.arrays import Array
from geocore.coordinates.areas import wrapped
from geocore.network.kinds import KINDS
from geocore.network.model import Network
from geocore.network.spaces import Scene


@dataclass(frozen=True)
class Columns:
    """The column of each coordinate and of each set's orientation; −1 for those that have none."""

    points: Array
    sets: Array

    @classmethod
    def of(cls, coordinates: Array, sets: Array) -> "Columns":
        """For those where the masks are true."""
        taken = np.append(coordinates, sets)
        numbers = np.where(taken, np.cumsum(taken) - 1, -1).astype(np.int32)
        return cls(numbers[: coordinates.size].reshape(-1, 3), numbers[coordinates.size :])

    def __len__(self) -> int:
        return int(max(self.points.max(initial=-1), self.sets.max(initial=-1))) + 1

    def split(self, values: Array) -> tuple[Array, Array]:
        """Values by column, as those of the points and of the sets; zero where there is no column."""
        padded = np.concatenate([values, np.zeros((1, *values.shape[1:]))])
        return padded[self.points], padded[self.sets]

    def join(self, points: Array, sets: Array) -> Array:
        return np.concatenate([points[self.points >= 0], sets[self.sets >= 0]])


def used_sets(network: Network, used: Array) -> Array:
    return np.bincount(network.sets[used] + 1, minlength=network.set_count + 1)[1:] > 0


def linearise(network: Network, rows: Array, scene: Scene, columns: Columns) -> tuple[Array, Any]:
    """The values of these rows without the orientations, and their design matrix."""
    values, kinds = np.empty(len(rows)), network.kind[rows]
    in_sets = np.flatnonzero(network.sets[rows] >= 0).astype(np.int32)
    entries = [(np.full(len(in_sets), -1.0), in_sets, columns.sets[network.sets[rows[in_sets]]])]
    for code in np.unique(kinds).tolist():
        places, kind = np.flatnonzero(kinds == code).astype(np.int32), KINDS[code]
        with np.errstate(all="ignore"):  # coincident points are refused by name
            linear = kind.computed(scene, network.rows(rows[places]))
        if kind.horizontal and network.sense < 0:
            linear *= -1
        values[places], reach = linear.value, network.reach[rows[places]]
        for points, slopes in linear.slopes:
            entries.append((slopes[reach], np.repeat(places, reach.sum(axis=1)), columns.points[points][reach]))
    data, row, column = map(np.concatenate, zip(*entries, strict=True))
    kept = column >= 0
    return values, sparse.csr_array((data[kept], (row[kept], column[kept])), shape=(len(rows), len(columns)))


def computed_values(network: Network, rows: Array, scene: Scene) -> Array:
    none = Columns.of(np.zeros((len(network.names), 3), dtype=bool), np.zeros(network.set_count, dtype=bool))
    return linearise(network, rows, scene, none)[0]


def misclosures(network: Network, rows: Array, values: Array, orientations: Array) -> Array:
    """Computed minus observed. What is only planned has none."""
    gaps = values - np.append(orientations, 0)[network.sets[rows]] - network.value[rows]
    gaps = np.where(network.trait("horizontal")[rows], wrapped(gaps), gaps)
    return np.where(np.isnan(network.value[rows]), 0, gaps)


def median_orientations(network: Network, rows: Array, values: Array) -> Array:
    """For each set, the middle one of what its directions say, which a blunder does not draw aside."""
    in_sets, count = network.sets[rows] >= 0, network.set_count
    sets, gaps = network.sets[rows][in_sets], np.nan_to_num(values - network.value[rows])[in_sets]
    means = np.arctan2(np.bincount(sets, np.sin(gaps), count), np.bincount(sets, np.cos(gaps), count))
    offsets, sizes = wrapped(gaps - means[sets]), np.bincount(sets, minlength=count)
    ordered = np.append(offsets[np.lexsort((offsets, sets))], 0)
    return means + ordered[np.cumsum(sizes) - sizes + sizes // 2]
