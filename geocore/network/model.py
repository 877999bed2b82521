"""A network's observations as arrays, in the order of the input."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from geocore.arrays import Array
from geocore.messages import GeocoreError
from geocore.network.kinds import DH, DISTANCE, KINDS, SLOPE, VECTOR, ZENITH, Rows

AXES = ("", "x", "y", "z", "east", "north", "up")
XYZ, LOCAL = (1, 2, 3), (4, 5, 6)
Group = tuple[Array, Array]  # correlated rows, and their covariance matrix


@dataclass(frozen=True)
class Network:
    """In metres and radians. A vector or a weighted point has a row for each component."""

    names: tuple[str, ...]
    kind: Array  # its place in `KINDS`
    start: Array
    end: Array  # of a weighted point, the start again
    back: Array  # an angle's backsight; otherwise the end again
    value: Array  # NaN if it is only planned
    sigma: Array  # NaN if it is to come from the instrument
    sets: Array  # a direction's set; otherwise −1
    heights: Array  # of the instrument and the target
    length: Array  # of a levelled line; NaN if not given
    axis: Array  # a component's place in `AXES`
    line: Array
    along: Array  # a component's direction, in the axes of the space
    groups: tuple[Group, ...] = ()
    sense: int = 1  # −1 if horizontal angles count anticlockwise

    def __len__(self) -> int:
        return len(self.kind)

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.names)}

    @property
    def set_count(self) -> int:
        return int(self.sets.max(initial=-1)) + 1

    @property
    def is_linear(self) -> bool:
        return bool(self.trait("straight").all())

    def has(self, *kinds: int) -> Array:
        return np.isin(self.kind, kinds)

    def trait(self, name: str) -> Array:
        """For each row, this attribute of its kind."""
        return np.array([getattr(kind, name) for kind in KINDS])[self.kind]

    @cached_property
    def item(self) -> Array:
        """The first row of each row's observation: a vector is used or left out as a whole."""
        later = np.where(self.kind == VECTOR, (self.axis - 1) % 3, 0)
        return np.arange(len(self)) - later

    @cached_property
    def reach(self) -> Array:
        """For each row, the coordinates of its points that it tells of."""
        reach = np.array([kind.axes or (False,) * 3 for kind in KINDS])[self.kind]
        by_axis = ~reach.any(axis=1)
        upright = self.along[by_axis, 2] != 0
        reach[by_axis] = np.column_stack([~upright, ~upright, upright])
        return reach

    def observed(self, used: Array) -> Array:
        """For each point, the coordinates that these rows tell of."""
        mask = np.zeros((len(self.names), 3), dtype=bool)
        for axis in range(3):
            rows = used & self.reach[:, axis]
            for points in (self.start, self.end, self.back):
                mask[points[rows], axis] = True
        return mask

    def touching(self, points: Array) -> Array:
        """The rows that involve any point of this mask."""
        return points[self.start] | points[self.end] | points[self.back]

    def rows(self, chosen: Array) -> Rows:
        return Rows(self.start[chosen], self.end[chosen], self.heights[chosen], self.back[chosen], self.along[chosen])

    def pair_keys(self, rows: Array) -> Array:
        """One number for a pair of points, whichever comes first."""
        start, end = self.start[rows], self.end[rows]
        return np.minimum(start, end).astype(np.int64) * len(self.names) + np.maximum(start, end)

    def take(self, kept: Array) -> "Network":
        """With only the rows of this mask, and all the points."""
        place = np.cumsum(kept) - 1
        groups = [(place[rows[kept[rows]]], matrix[np.ix_(kept[rows], kept[rows])]) for rows, matrix in self.groups]
        columns = {name: getattr(self, name)[kept] for name in _COLUMNS}
        return replace(self, **columns, groups=tuple(group for group in groups if len(group[0])))

    def renamed(self, names: Sequence[str]) -> "Network":
        """With these names for its points. Those that get the same one become one."""
        index = {name: at for at, name in enumerate(dict.fromkeys(names))}
        place = np.array([index[name] for name in names], dtype=np.int32)
        return checked(
            replace(self, names=tuple(index), start=place[self.start], end=place[self.end], back=place[self.back])
        )

    def joined(self, other: "Network") -> "Network":
        """Followed by the rows of another, whose points of the same name are the same."""
        names = tuple(dict.fromkeys(self.names + other.names))
        index = {name: at for at, name in enumerate(names)}
        place = np.array([index[name] for name in other.names], dtype=int)
        turned = other.trait("horizontal") & (other.sense != self.sense)
        signs = np.where(turned, -1, 1)
        other = replace(
            other,
            start=place[other.start],
            end=place[other.end],
            back=place[other.back],
            value=np.where(turned, 2 * np.pi - other.value, other.value),
            sets=np.where(other.sets < 0, -1, other.sets + self.set_count),
        )
        columns: dict[str, Any] = {
            name: np.concatenate([getattr(self, name), getattr(other, name)]) for name in _COLUMNS
        }
        later = [(rows + len(self), matrix * np.outer(signs[rows], signs[rows])) for rows, matrix in other.groups]
        return replace(self, names=names, **columns, groups=(*self.groups, *later))


_COLUMNS = ("kind", "start", "end", "back", "value", "sigma", "sets", "heights", "length", "axis", "line", "along")
_WIDTH = 12  # numbers that the builder keeps for a row


class Builder:
    """Collects observations one by one."""

    def __init__(self) -> None:
        self.index: dict[str, int] = {}
        self._rows = array("d")  # tuples would take five times the memory
        self._groups: list[Group] = []
        self._sets = 0

    def __len__(self) -> int:
        return len(self._rows) // _WIDTH

    def point(self, name: str) -> int:
        return self.index.setdefault(name, len(self.index))

    def new_set(self) -> int:
        self._sets += 1
        return self._sets - 1

    def add(
        self,
        kind: int,
        start: str,
        end: str,
        value: float,
        sigma: float,
        line: int,
        *,
        back: str = "",
        in_set: int = -1,
        heights: tuple[float, float] = (0.0, 0.0),
        length: float = np.nan,
        axis: int = 0,
    ) -> None:
        ends = self.point(start), self.point(end)
        third = self.point(back) if back else ends[1]
        self._rows.extend((kind, *ends, third, in_set, axis, line, value, sigma, length, *heights))

    def add_vector(
        self, start: str, end: str, values: Sequence[float], line: int, heights: tuple[float, float] = (0.0, 0.0)
    ) -> None:
        for axis, value in zip(XYZ, values, strict=True):
            self.add(VECTOR, start, end, value, np.nan, line, heights=heights, axis=axis)

    def correlate(self, covariance: Array, rows: Array | None = None) -> None:
        """In the place of the sigmas of these rows, or of the latest."""
        self._groups.append((np.arange(len(self) - len(covariance), len(self)) if rows is None else rows, covariance))

    def network(self, axes: Array | None = None, sense: int = 1) -> Network:
        """`axes` has the directions of x, y and z as rows, if they are not those of the space."""
        block = np.frombuffer(self._rows).reshape(-1, _WIDTH)
        kind, start, end, back, sets, axis, line = block[:, :7].T.astype(np.int32, order="C")
        (value, sigma, length), heights = block[:, 7:10].T.copy(), block[:, 10:].copy()
        along = np.vstack([np.zeros(3), np.eye(3) if axes is None else axes, np.eye(3)])[axis]
        for rows, matrix in self._groups:
            if not is_covariance(matrix):
                raise GeocoreError("error.covariance_line", line=int(line[rows[0]]))
            sigma[rows] = np.sqrt(np.diag(matrix))
        groups = tuple(group for group in self._groups if np.count_nonzero(group[1]) > len(group[1]))
        columns = kind, start, end, back, value, sigma, sets, heights, length, axis, line, along
        return checked(Network(tuple(self.index), *columns, groups, sense))


def is_covariance(matrix: Array) -> bool:
    if not (np.isfinite(matrix).all() and (np.diag(matrix) > 0).all()):
        return False
    scale = np.sqrt(np.diag(matrix))
    scaled = matrix / np.outer(scale, scale)
    return bool(np.abs(scaled - scaled.T).max() < 1e-9 and np.linalg.eigvalsh(scaled)[0] > 1e-10)


def checked(network: Network) -> Network:
    value, has_two_ends = network.value, ~network.trait("position")
    is_angle = network.trait("horizontal")
    faults = {
        "error.same_point": has_two_ends & ((network.start == network.end) | (network.start == network.back)),
        "error.sigma_line": (network.sigma < 1e-12) | (network.sigma > 1e6),
        "error.length_line": (network.has(DISTANCE, SLOPE) & (value <= 0)) | (network.has(DH) & (network.length <= 0)),
        "error.zenith_line": network.has(ZENITH) & ((value <= 0) | (value >= np.pi)),
        "error.turn_line": is_angle & (np.abs(value) > 2.001 * np.pi),
        "error.size_line": (np.abs(value) > 1e8) | (np.abs(network.heights) > 1000).any(axis=1),
    }
    for key, faulty in faults.items():
        if faulty.any():
            row = int(faulty.argmax())
            name = f"{network.names[network.start[row]]}→{network.names[network.end[row]]}"
            raise GeocoreError(key, line=int(network.line[row]), name=name)
    return network
