"""Values on a regular grid of nodes: geoid heights, and shifts of latitude and longitude."""

from dataclasses import dataclass, field

import numpy as np

from geocore.arrays import Array, chunks
from geocore.coordinates.areas import wrapped
from geocore.coordinates.ellipsoid import Ellipsoid

_EDGE = 1e-5  # of a cell: a point that near to the edge is on it, since limits are rounded
_PASSES = 20


@dataclass(frozen=True, eq=False)
class Raster:
    """Rows run from south to north, and each from west to east. NaN is a node without a value."""

    south: float
    west: float
    north_step: float
    east_step: float
    values: Array  # (rows, columns, bands)
    geographic: bool = True  # in degrees; otherwise in a plane

    @property
    def north(self) -> float:
        return self.south + self.north_step * (self.values.shape[0] - 1)

    @property
    def east(self) -> float:
        return self.west + self.east_step * (self.values.shape[1] - 1)

    @property
    def _is_closed(self) -> bool:
        """Whether its first column follows its last around the Earth."""
        return self.geographic and abs(self.values.shape[1] * self.east_step - 360) < self.east_step / 100

    def cells(self, north: Array, east: Array) -> tuple[Array, Array, Array]:
        """Where the points are, in rows and columns, and whether that is inside."""
        rows, eastwards = (north - self.south) / self.north_step, east - self.west
        if self.geographic:
            eastwards = (eastwards + _EDGE * self.east_step) % 360 - _EDGE * self.east_step
        columns, (height, width) = eastwards / self.east_step, self.values.shape[:2]
        inside = (rows >= -_EDGE) & (rows <= height - 1 + _EDGE) & (columns >= -_EDGE)
        return rows, columns, inside & (self._is_closed | (columns <= width - 1 + _EDGE))

    def at(self, north: Array, east: Array, whole_cells: bool = False) -> Array:
        """A row of bands for each point, interpolated bilinearly; NaN outside.

        Nodes without a value are left out, as in PROJ, unless only `whole_cells` are to give values.
        """
        result = np.full((len(north), self.values.shape[2]), np.nan)
        for part in chunks(len(north), 65_536):
            rows, columns, inside = self.cells(north[part], east[part])
            result[part][inside] = self._between(rows[inside], columns[inside], whole_cells)
        return result

    def _between(self, rows: Array, columns: Array, whole_cells: bool) -> Array:
        height, width = self.values.shape[:2]
        row = np.clip(rows.astype(int), 0, height - 2)
        column = np.clip(columns.astype(int), 0, width - (1 if self._is_closed else 2))
        up, right, following = np.clip(rows - row, 0, 1), np.clip(columns - column, 0, 1), (column + 1) % width
        corners = self.values[[row, row, row + 1, row + 1], [column, following] * 2].astype(float)
        weights = np.array([(1 - up) * (1 - right), (1 - up) * right, up * (1 - right), up * right])[..., None]
        weights = weights * np.isfinite(corners)
        total, least = weights.sum(axis=0), 1 - _EDGE if whole_cells else _EDGE
        return (np.nan_to_num(corners) * weights).sum(axis=0) / np.where(total < least, np.nan, total)


@dataclass(frozen=True)
class Declared:
    """What a grid's file says of a datum."""

    name: str = ""
    ellipsoid: Ellipsoid | None = None
    code: int | None = None  # EPSG's, of a system on it


@dataclass(frozen=True, eq=False)
class Grid:
    """Rasters, of which the finest that holds a point serves it.

    A geoid has one band, N in metres. A shift has two: the changes of latitude and of longitude, east, in degrees.
    """

    format: str
    rasters: tuple[Raster, ...]
    source: Declared = field(default_factory=Declared)
    target: Declared = field(default_factory=Declared)

    @property
    def is_geoid(self) -> bool:
        return self.rasters[0].values.shape[2] == 1

    @property
    def geographic(self) -> bool:
        return self.rasters[0].geographic

    def at(self, north: Array, east: Array, whole_cells: bool = False) -> Array:
        result, left = np.full((len(north), self.rasters[0].values.shape[2]), np.nan), np.arange(len(north))
        for raster in sorted(self.rasters, key=lambda one: one.north_step * one.east_step):
            inside = raster.cells(north[left], east[left])[2]
            result[left[inside]] = raster.at(north[left[inside]], east[left[inside]], whole_cells)
            left = left[~inside]
        return result

    def at_geodetic(self, geodetic: Array) -> Array:
        """For rows of latitude and longitude in radians."""
        return self.at(np.degrees(geodetic[:, 0]), np.degrees(geodetic[:, 1]))

    def shifted(self, geodetic: Array, inverse: bool = False) -> Array:
        """Rows of latitude and longitude in radians on the other datum; NaN outside the grid."""
        given = geodetic[:, :2]
        result = self._shifted_back(given) if inverse else given + np.radians(self.at_geodetic(given))
        return np.column_stack([result[:, 0], wrapped(result[:, 1])])

    def _shifted_back(self, given: Array) -> Array:
        """A point may have been shifted out of the grid, so the search starts from the grid's typical shift."""
        first = self.rasters[0].values.reshape(-1, 2)
        typical = np.nan_to_num(first[len(first) // 2])
        shifts = self.at_geodetic(given)
        shifts = np.radians(np.where(np.isnan(shifts), typical, shifts))
        for _ in range(_PASSES):
            previous, shifts = shifts, np.radians(self.at_geodetic(given - shifts))
            if not (moving := (np.abs(shifts - previous) > 1e-13).any(axis=1)).any():
                break
        return np.where(moving[:, None], np.nan, given - shifts)
