"""The map of a job's drawings, in the target's coordinates."""

from typing import Any

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.plane import HULL_TOLERANCE, convex_hull
from geocore.formats.drawings.features import as_written, in_degrees
from geocore.messages import Message
from geocore.report.model import Lazy
from geocore.tools import charts
from geocore.tools.drawings.moving import Moved
from geocore.tools.drawings.way import Reach, Way, tolerantly
from geocore.tools.extrapolation import reach_of
from geocore.tools.job import Job
from geocore.tools.positions import axis_label, grid_unit

_MOST_VERTICES, _MOST_MARKS = 15_000, 600
_REACH = 6  # times as far as a fit can be used
_GAP = np.full((1, 3), np.nan)
_STYLES = ((False, "plot.drawing", charts.BLUE, "solid"), (True, "plot.extrapolated", charts.AMBER, "dot"))


def _line(path: Array, name: Message, **line: Any) -> charts.Trace:
    return charts.segments(path[:0, :2], path[:0, :2], name, **line) | {"x": path[:, 0], "y": path[:, 1]}


def _chosen(moved: Moved, extrapolated: bool, farthest: float) -> Array:
    """Of each item."""
    return ((moved.outside > HULL_TOLERANCE) == extrapolated) & (moved.outside <= farthest)


def _farthest(all_moved: list[Moved], reach: Reach | None) -> float:
    """A stray entity at the origin would leave nothing else to be seen. Its check names it."""
    limit = _REACH * reach_of(reach.fitted) if reach else np.inf
    return limit if any((one.outside[one.drawing.owners] <= limit).any() for one in all_moved) else np.inf


def _paths(moved: Moved, way: Way, chosen: Array, step: int) -> list[Array]:
    """Every `step`-th, each followed by a gap."""
    outlines = moved.drawing.outlines
    own = chosen[moved.drawing.owners[outlines.first_vertices]]
    paths = outlines.take(own & ((np.cumsum(own) - 1) % step == 0)).traced(moved.after)
    return [part for path in paths for part in (as_written(path[:: 1 + len(path) // 2000], way.target), _GAP)]


def _marks(all_moved: list[Moved], way: Way, chosen: list[Array]) -> tuple[Array, Lazy]:
    """One for each entity that has no line, such as a text or a symbol."""
    found = []
    for moved, own in zip(all_moved, chosen, strict=True):
        owners = moved.drawing.owners
        first = np.full(len(moved.outside), -1)
        first[owners[::-1]] = np.arange(len(owners))[::-1]
        first[owners[moved.drawing.outlines.vertices]] = -1
        items = np.flatnonzero((first >= 0) & own)
        items = items[:: 1 + len(items) * len(all_moved) // _MOST_MARKS]
        found += [(moved, item, first[item]) for item in items.tolist()]
    places = np.array([moved.after[row] for moved, _, row in found]).reshape(-1, 3)
    return as_written(places, way.target), Lazy(len(found), lambda at: found[at][0].name(found[at][1]))


def _fitted_area(way: Way, reach: Reach) -> list[charts.Trace]:
    places, names = as_written(tolerantly(way.move, reach.leaving(reach.fitted)), way.target), reach.names
    hull, rows = convex_hull(places[:, :2]), charts.thinned(len(names))
    return [
        _line(np.vstack([hull, hull[:1]]), Message("plot.hull"), color=charts.GREY, width=1, dash="dash"),
        charts.markers(places, names, rows, Message("plot.common"), color=charts.GREEN, symbol="triangle-up"),
    ]


def drawing_map(job: Job, all_moved: list[Moved], way: Way) -> dict[str, Any]:
    total = sum(len(one.drawing.outlines.vertices) for one in all_moved)
    traces, step = _fitted_area(way, way.reach) if way.reach else [], 1 + total // _MOST_VERTICES
    farthest = _farthest(all_moved, way.reach)
    for extrapolated, key, colour, dash in _STYLES:
        chosen = [_chosen(one, extrapolated, farthest) for one in all_moved]
        paths = [path for one, own in zip(all_moved, chosen, strict=True) for path in _paths(one, way, own, step)]
        if paths:
            traces.append(_line(np.vstack(paths), Message(key), color=colour, width=1.2, dash=dash))
        places, names = _marks(all_moved, way, chosen)
        if len(names):
            style: dict[str, Any] = {"color": colour, "size": 3, "symbol": "x" if extrapolated else "circle"}
            marks = charts.markers(places, names, np.arange(len(names)), Message(key), False, **style)
            traces.append(marks | {"showlegend": not paths})
    if in_degrees(way.target):
        axes = charts.geographic_axes(float(np.concatenate([one.after[:, 0] for one in all_moved]).mean()))
    else:
        titles = axis_label(job, "east", way.target), axis_label(job, "north", way.target)
        axes = charts.map_axes(titles, unit=grid_unit(way.target).symbol)
    lines = sum(len(one.drawing.outlines.counts) for one in all_moved)
    return charts.figure(traces, (-(-lines // step), lines), **axes)
