"""Whether a grid has a value for every point."""

from collections.abc import Sequence

import numpy as np

from geocore.arrays import Array, pick
from geocore.coordinates.rasters import Grid
from geocore.messages import Message
from geocore.report.checks import Check, State


def coverage_check(names: Sequence[str], grid: Grid, north: Array, east: Array, found: Array) -> Check:
    """The places are in the grid's own coordinates, and `found` says which got a value."""
    if outside := pick(names, ~found):
        state = State.DOUBT if found.any() else State.FAILED
        return Check("grid", state, Message("doubt.off_grid", names=outside, count=len(outside)), points=outside)
    if edge := pick(names, np.isnan(grid.at(north, east, whole_cells=True)[:, 0])):
        return Check("grid", State.DOUBT, Message("doubt.grid_edge", names=edge), points=edge)
    return Check("grid", State.PASSED, Message("passed.grid"))
