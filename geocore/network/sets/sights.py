"""Means as a network's observations, and which of their targets are only detail points."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geocore.arrays import Array
from geocore.network.kinds import AZIMUTH, DIRECTION, DISTANCE, SLOPE, ZENITH
from geocore.network.model import Builder, Network
from geocore.network.sets.readings import HZ, level_lengths

_KINDS = (DIRECTION, ZENITH, SLOPE, DISTANCE)  # of the columns of the values


@dataclass(frozen=True)
class Sights:
    """One for each mean."""

    stations: Sequence[str]  # of each set-up
    setup: Array
    target: Sequence[str]
    values: Array
    heights: Array
    line: Array

    def __len__(self) -> int:
        return len(self.target)

    @cached_property
    def station(self) -> list[str]:
        return [self.stations[setup] for setup in self.setup.tolist()]

    @cached_property
    def is_polar(self) -> Array:
        """It places its target by itself."""
        return np.isfinite(self.values[:, HZ] + level_lengths(self.values))

    def ends(self, row: int) -> tuple[str, str]:
        return self.station[row], self.target[row]

    def aimed_at(self, names: Collection[str]) -> Array:
        return np.array([name in names for name in self.target], dtype=bool)

    def in_network(self, firm: Collection[str]) -> Array:
        """The sights of stations, of `firm` points, and of points that several sights place together."""
        index: dict[str, int] = {}
        points = np.array([index.setdefault(name, len(index)) for name in self.target], dtype=int)
        again = np.flatnonzero(np.bincount(points)[points] > 1).tolist()
        seen_from: dict[str, set[str]] = {}
        for row in again:
            seen_from.setdefault(self.target[row], set()).add(self.station[row])
        shared = {self.target[row] for row in again if self.is_polar[row] or len(seen_from[self.target[row]]) > 1}
        return self.aimed_at({*firm, *self.station, *shared})

    def network(self, rows: Array, azimuths: Mapping[int, float] = {}) -> Network:
        """Of these sights, some of which have an azimuth too. A set has the number of its set-up."""
        builder = Builder()
        for row in rows.tolist():
            ends, line = self.ends(row), int(self.line[row])
            heights = tuple(np.nan_to_num(self.heights[row]).tolist())
            for kind, value in zip(_KINDS, self.values[row].tolist(), strict=True):
                if not np.isnan(value):
                    in_set = int(self.setup[row]) if kind == DIRECTION else -1
                    builder.add(kind, *ends, value, np.nan, line, in_set=in_set, heights=heights)
            if row in azimuths:
                builder.add(AZIMUTH, *ends, azimuths[row] % (2 * np.pi), np.nan, line)
        return builder.network()

    def with_stations(self, stations: Sequence[str]) -> "Sights":
        return replace(self, stations=stations)
