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
    """Of the first epoch's points."""

    coordinates: Array  # NaN where they are not known
    system: System | None
    labels: tuple[Message, Message]
    to_true_north: Array | None  # for vectors that are given along a grid's axes


def find_places(job: Job, epochs: Sequence[Surveyed], first: Epoch) -> Places:
    """A levelling has its plan from the list of points, or from its own job."""
    coordinates, plan = first.coordinates.copy(), {name: place for one in epochs for name, place in one.plan.items()}
    if (
        listed := read_points(job, "points", has_vectors=False) if np.isnan(coordinates[:, 0]).any() else None
    ) and listed.form == PLANE:
        plan |= dict(zip(listed.table.names, map(tuple, listed.coordinates[:, :2].tolist()), strict=True))
    for row in np.flatnonzero(np.isnan(coordinates[:, 0])).tolist() if plan else ():
        coordinates[row, :2] = plan.get(first.names[row], np.nan)
    if epochs[0].kind == "level" and np.isnan(first.fixed).all():  # its heights have no datum
        coordinates[:, 2] = np.nan
    system = epochs[0].system or named_system(job)
    turns, placed = None, np.isfinite(coordinates[:, 0])
    if system and system.projection and (first.on_grid or first.stretch is None) and placed.any():
        chart = np.nan_to_num(np.where(placed[:, None], coordinates, coordinates[placed][0]))
        turns = np.linalg.inv(Earth(system.projection).at(chart).stretch)
    return Places(coordinates, system, (axis_label(job, "east", system), axis_label(job, "north", system)), turns)
