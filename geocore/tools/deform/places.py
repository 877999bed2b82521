"""Where the compared points lie."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.systems import System
from geocore.deformation.epoch import Epoch
from geocore.messages import Message
from geocore.network.spaces import Earth
from geocore.tools.deform.epochs import Surveyed
from geocore.tools.job import Job
from geocore.tools.network.points import PLANE, named_system, read_points
from geocore.tools.positions import axis_label


@dataclass(frozen=True)
class Places:
    """Each in the first epoch that has it."""

    index: dict[str, int]
    coordinates: Array  # NaN where they are not known
    system: System | None
    labels: tuple[Message, Message]
    on_grid: bool  # vectors are given along the axes of these coordinates

    def of(self, names: Sequence[str]) -> Array:
        return self.coordinates[[self.index[name] for name in names]]

    def to_true_north(self, names: Sequence[str]) -> Array | None:
        """A matrix for each, if vectors need one and the system is known."""
        chart = self.of(names)
        placed = np.isfinite(chart[:, :1])
        if not (self.on_grid and self.system and self.system.projection and placed.any()):
            return None
        chart = np.nan_to_num(np.where(placed, chart, chart[placed[:, 0]][0]))
        return np.linalg.inv(Earth(self.system.projection).at(chart).stretch)


def find_places(job: Job, epochs: Sequence[Surveyed], laid: Sequence[Epoch]) -> Places:
    """A levelling has its plan from the list of points, or from its own job."""
    names = [name for one in laid[::-1] for name in one.names]
    index, coordinates = (
        {name: row for row, name in enumerate(names)},
        np.vstack([one.coordinates for one in laid[::-1]]),
    )
    plan, unplaced = {name: place for one in epochs for name, place in one.plan.items()}, np.isnan(coordinates[:, 0])
    if unplaced.any() and (listed := read_points(job, "points", has_vectors=False)) and listed.form == PLANE:
        plan |= dict(zip(listed.table.names, map(tuple, listed.coordinates[:, :2].tolist()), strict=True))
    for row in np.flatnonzero(unplaced).tolist() if plan else ():
        coordinates[row, :2] = plan.get(names[row], np.nan)
    for one, rows in zip(
        laid[::-1], np.split(coordinates, np.cumsum([len(one.names) for one in laid[:0:-1]])), strict=True
    ):
        if one.solution is None and one.motions.size and np.isnan(one.fixed).all():  # its heights have no datum
            rows[:, 2] = np.nan
    system = next((one.system for one in epochs if one.system), None) or named_system(job)
    labels = axis_label(job, "east", system), axis_label(job, "north", system)
    return Places(index, coordinates, system, labels, laid[0].on_grid or laid[0].stretch is None)
