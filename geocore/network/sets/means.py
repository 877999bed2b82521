"""The mean of each set-up, target and pair of heights; the instrument's errors; and how the readings spread."""

from dataclasses import dataclass
from functools import cached_property
from math import tau

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.areas import wrapped
from geocore.network.sets.readings import HD, HZ, SD, Readings, V, first_of, level_lengths, numbered

_POINTING = 0.002  # metres at the target, within which any two angles agree
_ENOUGH = 3  # targets in both faces, for a set-up to have face errors of its own


def group_medians(groups: Array, values: Array, count: int) -> Array:
    """Of the values that are numbers; NaN for a group without any."""
    groups, values = groups[np.isfinite(values)], values[np.isfinite(values)]
    ordered, sizes = np.append(values[np.lexsort((values, groups))], np.nan), np.bincount(groups, minlength=count)
    starts = np.where(sizes > 0, np.cumsum(sizes) - sizes, -1)
    return (ordered[starts + np.maximum(sizes - 1, 0) // 2] + ordered[starts + sizes // 2]) / 2


def _group_means(groups: Array, values: Array, count: int) -> Array:
    known = np.isfinite(values)
    sizes = np.bincount(groups[known], minlength=count)
    return np.bincount(groups[known], values[known], count) / np.where(sizes > 0, sizes, np.nan)


@dataclass(frozen=True)
class Sets:
    """Arrays follow the means, unless they are said to follow the readings or the set-ups."""

    readings: Readings
    instruments: Array  # for each set-up, a number that those of one instrument share
    corrected: bool = False  # collimation and index errors are taken off every reading

    @cached_property
    def group(self) -> Array:
        """For each reading, its mean."""
        heights = np.nan_to_num(self.readings.heights, nan=np.inf).T.tolist()
        return numbered(list(zip(self.readings.sight.tolist(), *heights, strict=True)))

    @cached_property
    def first(self) -> Array:
        """The first reading of each."""
        return np.unique(self.group, return_index=True)[1]

    def __len__(self) -> int:
        return len(self.first)

    @cached_property
    def counts(self) -> Array:
        """Of the readings in face I and in face II."""
        faces = self.readings.second_face
        return np.column_stack([np.bincount(self.group[own], minlength=len(self)) for own in (~faces, faces)])

    @cached_property
    def _unwrapped(self) -> Array:
        """The readings, with the directions of one mean on one side of zero."""
        values = self.readings.values.copy()
        start = first_of(self.group, values[:, HZ])
        values[:, HZ] = start + wrapped(values[:, HZ] - start)
        return values

    def _means(self, values: Array) -> Array:
        return np.column_stack([_group_means(self.group, column, len(self)) for column in values.T])

    @cached_property
    def _levers(self) -> Array:
        """What a unit of collimation and of index error adds to the direction and the zenith angle in face I."""
        zeniths = self._means(self._unwrapped[:, [V]])[:, 0]
        return np.column_stack([1 / np.nan_to_num(np.sin(zeniths), nan=1), np.ones(len(self))])

    @cached_property
    def _half_differences(self) -> Array:
        second = self.readings.second_face[:, None]
        first, other = (self._means(np.where(own, self._unwrapped[:, :2], np.nan)) for own in (~second, second))
        return (first - other) / 2 / self._levers

    def _medians(self, groups: Array, count: int) -> Array:
        return np.column_stack([group_medians(groups, column, count) for column in self._half_differences.T])

    @cached_property
    def own_errors(self) -> Array:
        """For each set-up, the collimation and the index error that its two faces show."""
        return self._medians(self.readings.setup[self.first], len(self.instruments))

    @cached_property
    def errors(self) -> Array:
        """The same, but the instrument's where a set-up has too few pairs to outvote a stray."""
        setups = self.readings.setup[self.first]
        pairs = np.bincount(setups, self.counts.all(axis=1), len(self.instruments))
        usual = self._medians(self.instruments[setups], len(self.instruments))[self.instruments]
        return np.where((pairs >= _ENOUGH)[:, None], self.own_errors, usual)

    @cached_property
    def _face_effects(self) -> Array:
        """On each reading."""
        effects = np.nan_to_num(self.errors)[self.readings.setup] * self._levers[self.group]
        return np.pad(np.where(self.readings.second_face[:, None], -effects, effects), ((0, 0), (0, 2)))

    @cached_property
    def values(self) -> Array:
        means = self._means(self._unwrapped - self.corrected * self._face_effects)
        means[:, HZ] %= tau
        return means

    @property
    def uncancelled(self) -> Array:
        """What the two errors leave in the direction and the zenith angle, where the faces are uneven."""
        left = self._means(self._face_effects + 0 * self._unwrapped)[:, :2]
        return np.nan_to_num(left) * (not self.corrected)

    @cached_property
    def departures(self) -> Array:
        """Of each reading from the median of its fellows, without the face errors: direction, zenith and distance."""
        values = self._unwrapped - self._face_effects
        values[:, SD] = np.where(np.isnan(values[:, SD]), values[:, HD], values[:, SD])
        medians = np.column_stack([group_medians(self.group, column, len(self)) for column in values.T[:3]])
        return values[:, :3] - medians[self.group]

    @cached_property
    def spreads(self) -> Array:
        """From the least to the largest; NaN for a single reading."""
        least, most = np.full((2, len(self), 3), np.nan)
        np.fmin.at(least, self.group, self.departures)
        np.fmax.at(most, self.group, self.departures)
        return np.where(self.counts.sum(axis=1, keepdims=True) > 1, most - least, np.nan)

    def limits(self, tolerances: tuple[float, float, float]) -> Array:
        """Of the spreads. Those of angles widen on steep sights and on very short ones."""
        lengths = np.fmax(self.values[:, SD], level_lengths(self.values))
        angles = np.fmax(np.array(tolerances[:2]), _POINTING / lengths[:, None]) * self._levers
        return np.column_stack([angles, np.full(len(self), tolerances[2])])

    def strays(self, mean: int, quantity: int) -> list[int]:
        """The reading that lies furthest out, and those that could as well be the one."""
        rows = np.flatnonzero(self.group == mean)
        sizes = np.nan_to_num(np.abs(self.departures[rows, quantity]))
        return rows[sizes > 0.8 * sizes.max()].tolist()
