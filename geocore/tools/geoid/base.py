"""A geoid grid from a file: by itself, or as the base of a fit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.rasters import Grid
from geocore.coordinates.systems import System
from geocore.messages import GeocoreError, Message
from geocore.report.checks import Check
from geocore.tools.attachments import grid_summary
from geocore.tools.coverage import coverage_check
from geocore.tools.job import Job


@dataclass(frozen=True)
class Spots:
    """Points, as far as it is known where they are."""

    geodetic: Array | None
    plane: Array | None  # east and north on the user's own grid


@dataclass(frozen=True)
class Base:
    name: str
    grid: Grid

    def _places(self, spots: Spots) -> tuple[Array, Array]:
        if self.grid.geographic and spots.geodetic is not None:
            return np.degrees(spots.geodetic[:, 0]), np.degrees(spots.geodetic[:, 1])
        if not self.grid.geographic and spots.plane is not None:
            return spots.plane[:, 1], spots.plane[:, 0]
        error = GeocoreError("error.base_needs_system" if self.grid.geographic else "error.base_needs_plane")
        error.field = "system"
        raise error

    def heights(self, spots: Spots) -> Array:
        """N, and NaN outside the grid."""
        return self.grid.at(*self._places(spots))[:, 0]

    def coverage(self, names: Sequence[str], spots: Spots) -> Check:
        return coverage_check(names, self.grid, *self._places(spots), found=np.isfinite(self.heights(spots)))


def read_base(job: Job, system: System | None) -> Base | None:
    """For points in this system."""
    if (file := job.file("base")) is None:
        return None
    with job.blaming("base"):
        if not file.grid.is_geoid:
            raise GeocoreError("error.shift_as_geoid")
    if not file.grid.geographic:
        job.inquiry("base").confirm("plane", Message("question.plane_grid"))
    elif system and not system.is_global:
        job.remarks.append(Message("warning.base_datum", system=system.name))
    return Base(file.name, file.grid)


def describe_base(job: Job) -> Message:
    base = read_base(job, None)
    assert base
    return grid_summary(base.grid)
