"""Readings as arrays, and what has to be put right before they are averaged."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import remainder, tau

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.areas import wrapped

HZ, V, SD, HD = range(4)  # the columns of the values: direction, zenith angle, slope and horizontal distance
_MOVED = 0.0008  # radians by which a circle must have been turned, about 0.05 gon
_TURNED = 0.016  # the same between the two faces, which collimation parts too
_SAME_SPOT, _APART = 0.02, 0.5  # metres
_NOMINAL = 50.0  # metres, for a sight without a distance


@dataclass(frozen=True)
class Readings:
    """In face I, and in the order in which they were taken."""

    setup: Array
    target: list[str]
    values: Array
    heights: Array  # of the instrument and the target; NaN if not recorded
    second_face: Array
    line: Array

    def __len__(self) -> int:
        return len(self.target)

    def take(self, rows: Array) -> "Readings":
        target = [self.target[row] for row in rows.tolist()]
        return Readings(
            self.setup[rows], target, self.values[rows], self.heights[rows], self.second_face[rows], self.line[rows]
        )

    @cached_property
    def sight(self) -> Array:
        """A number for each set-up and target, counted as they first appear."""
        return numbered(list(zip(self.setup.tolist(), self.target, strict=True)))


def numbered(keys: list[tuple[object, ...]]) -> Array:
    numbers: dict[tuple[object, ...], int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=int)


def first_of(groups: Array, values: Array) -> Array:
    """For each row, the first value of its group that is a number."""
    firsts, rows = np.full(groups.max(initial=-1) + 1, np.nan), np.flatnonzero(np.isfinite(values))
    own, places = np.unique(groups[rows], return_index=True)
    firsts[own] = values[rows[places]]
    return firsts[groups]


def level_lengths(values: Array) -> Array:
    """On a flat earth; NaN without a distance."""
    return np.where(np.isnan(values[:, HD]), values[:, SD] * np.sin(values[:, V]), values[:, HD])


def on_one_circle(readings: Readings) -> tuple[Readings, dict[int, bool]]:
    """With the rounds whose circle was turned brought to the zero of the first.

    And the rows at which they begin, each with whether a second target bears that out.
    """
    values, turns = readings.values.copy(), dict[int, bool]()
    gaps = np.abs(wrapped(values[:, HZ] - first_of(readings.sight, values[:, HZ])))
    alike = np.abs(values - np.column_stack([first_of(readings.sight, column) for column in values.T]))
    is_same = ((alike[:, SD] < _SAME_SPOT) & ~(alike[:, V] * values[:, SD] > 25 * _SAME_SPOT)) | (
        alike[:, HD] < _SAME_SPOT
    )
    for setup in np.unique(readings.setup[gaps > _MOVED]).tolist():
        rows = np.flatnonzero((readings.setup == setup) & np.isfinite(values[:, HZ]))
        sights = readings.sight[rows]
        starts = _turns(*(one[rows].tolist() for one in (readings.sight, readings.second_face, values[:, HZ], is_same)))
        for start, stop in zip(starts, [*list(starts)[1:], len(rows)], strict=False):
            shift = _shift(sights[:start], values[rows[:start], HZ], sights[start:stop], values[rows[start:stop], HZ])
            values[rows[start:stop], HZ] = (values[rows[start:stop], HZ] - shift) % tau
        turns |= {int(rows[start]): is_sure for start, is_sure in starts.items()}
    return replace(readings, values=values), turns


def _turns(sights: list[int], faces: list[bool], directions: list[float], is_same: list[bool]) -> dict[int, bool]:
    """The circle was turned where two targets in a row return with the same change.

    One alone shows it if it `is_same` in all else, and no later reading is on the old circle.
    """
    first, shift, starts = dict[int, dict[bool, float]](), 0.0, {}

    def change(row: int) -> float:
        own = first[sights[row]]
        gap = remainder(directions[row] - shift - own.get(faces[row], next(iter(own.values()))), tau)
        return gap if abs(gap) > (_MOVED if faces[row] in own else _TURNED) else 0.0

    for at, sight in enumerate(sights):
        if sight in first and (turn := change(at)):
            witness = None
            for row in (row for row in range(at + 1, len(sights)) if sights[row] in first):
                if sights[row] != sight or not change(row):
                    witness = row
                    break
            if not (is_same[at] if witness is None else abs(remainder(change(witness) - turn, tau)) <= _MOVED):
                continue
            shift, starts[at] = shift + turn, witness is not None
        first.setdefault(sight, {}).setdefault(faces[at], directions[at] - shift)
    return starts


def _shift(old_sights: Array, old: Array, sights: Array, new: Array) -> float:
    changes = np.array(
        [
            np.angle(np.exp(1j * new[sights == sight]).sum() / np.exp(1j * old[old_sights == sight]).sum())
            for sight in dict.fromkeys(sights[np.isin(sights, old_sights)].tolist())
        ]
    )
    return float(changes[0] + np.median(wrapped(changes - changes[0])))


def other_spots(readings: Readings) -> list[list[int]]:
    """The readings that point elsewhere than most of their set-up's readings of that name, spot by spot."""
    sight, values = readings.sight, readings.values
    lengths = np.fmax(values[:, SD], values[:, HD])  # a wrong zenith angle is a stray, and no other spot
    usual = np.nan_to_num(first_of(sight, lengths), nan=_NOMINAL)
    directions = np.nan_to_num(np.where(np.isnan(values[:, HZ]), first_of(sight, values[:, HZ]), values[:, HZ]))
    places = np.where(np.isnan(lengths), usual, lengths) * np.exp(1j * directions)
    limits = _APART + _MOVED * usual
    far = np.abs(places - places[np.unique(sight, return_index=True)[1]][sight]) > limits
    rows_of: dict[int, list[int]] = {}
    for row in np.flatnonzero(np.isin(sight, sight[far])).tolist():
        rows_of.setdefault(int(sight[row]), []).append(row)
    return [spot for rows in rows_of.values() for spot in clusters(rows, places, limits)[1:]]


def clusters(rows: list[int], places: Array, limits: Array) -> list[list[int]]:
    """These rows by their places, the largest group first."""
    groups: list[list[int]] = []
    for row in rows:
        # The latest spots are enough, and keep a name that every reading has from taking hours.
        near = (one for one in groups[:3] + groups[3:][-20:] if abs(places[row] - places[one[0]]) <= limits[row])
        if group := next(near, None):
            group.append(row)
        else:
            groups.append([row])
    return sorted(groups, key=lambda one: -len(one))
