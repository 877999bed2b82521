"""One drawing taken along a way."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from geocore.arrays import Array, chunks
from geocore.formats.drawings.features import as_held, as_written, in_degrees
from geocore.formats.drawings.model import Drawing, Motion, Rewritten
from geocore.messages import GeocoreError
from geocore.tools.drawings.reading import check_system, extremes, item_name, no_value
from geocore.tools.drawings.way import Way, tolerantly

_AT_ONCE = 200_000  # points


@dataclass(frozen=True)
class Moved:
    drawing: Drawing
    several: bool  # it is one of several
    before: Array  # in the systems' axes
    after: Array
    unraised: int  # points whose heights were to change, and did not
    outside: Array  # for each item, how far it reaches beyond the area of the fit
    rewritten: Rewritten

    @property
    def left(self) -> Counter[str]:
        return self.drawing.left + self.rewritten.left

    @cached_property
    def outermost(self) -> Array:
        return extremes(self.drawing)

    def name(self, item: int) -> str:
        return item_name(self.drawing, item, self.several)


def outermost_points(all_moved: list[Moved]) -> tuple[Array, Array]:
    """Before and after."""
    before = np.vstack([one.before[one.outermost] for one in all_moved])
    return before, np.vstack([one.after[one.outermost] for one in all_moved])


def check_way(way: Way, drawings: list[Drawing], heights: bool) -> None:
    check_system(way.target)
    if way.in_local_space:
        raise GeocoreError("error.drawing_in_space")
    if not way.knows_units:
        raise GeocoreError("error.drawing_units")
    if not way.moves_positions and not heights:
        raise GeocoreError("error.drawing_heights")
    if not way.moves_positions and way.source is None and any(one.declared for one in drawings):
        raise GeocoreError("error.drawing_needs_system")
    if (in_degrees(way.source) or in_degrees(way.target)) and any(one.format == "DXF" for one in drawings):
        raise GeocoreError("error.dxf_degrees_fitted" if way.is_own else "error.dxf_degrees")


def _entering(way: Way, heights: bool, written: Array) -> Array:
    return as_held(written, way.source) * [1, 1, 1 if heights else np.nan]


def _moved(way: Way, heights: bool, written: Array) -> Array:
    """As files write them. A height that the way does not change is NaN."""
    moved = np.empty(written.shape)
    for rows in chunks(len(written), _AT_ONCE):
        moved[rows] = as_written(tolerantly(way.move, _entering(way, heights, written[rows])), way.target)
    if in_degrees(way.source) and in_degrees(way.target):  # a line must not jump across the date line
        moved[:, 0] -= 360 * np.round((moved[:, 0] - written[:, 0]) / 360)
    return np.where(np.abs(moved - written) <= 1e-15 * np.abs(written), written, moved)


def move_drawing(drawing: Drawing, way: Way, heights: bool, several: bool) -> Moved:
    given, move = drawing.points, partial(_moved, way, heights)
    moved = move(given)
    if (lost := ~np.isfinite(moved[:, :2]).all(axis=1)).any():
        raise no_value(drawing, np.flatnonzero(lost))
    staying = np.isnan(moved[:, 2])
    moved[staying, 2] = given[staying, 2]
    outside = np.zeros(len(drawing.kinds))
    if way.reach:
        for rows in chunks(len(given), _AT_ONCE):
            np.maximum.at(outside, drawing.owners[rows], way.reach.outside(_entering(way, heights, given[rows])))
    before, after = as_held(given, way.source), as_held(moved, way.target)
    after[staying, 2] = before[staying, 2]
    unraised = int((staying & np.isfinite(given[:, 2])).sum()) * heights
    return Moved(drawing, several, before, after, unraised, outside, drawing.rewritten(moved, Motion(move, way.target)))
