"""The network tool's charts."""

from typing import Any

import numpy as np

from geocore.arrays import Array, any_of
from geocore.messages import Message
from geocore.network.adjusting import Adjusted
from geocore.network.details import Details
from geocore.network.kinds import ANGLE
from geocore.report.model import Chart, Lazy
from geocore.tools import charts
from geocore.tools.job import Job
from geocore.tools.line_map import LineMap
from geocore.tools.maps import PURPLE, TEAL, ellipse_trace, scale_bar
from geocore.tools.network.point_tables import plan_labels
from geocore.tools.network.posing import Posed
from geocore.tools.positions import grid_unit

_MOST_ELLIPSES = 600


def network_charts(
    job: Job, posed: Posed, result: Adjusted, details: Details, suspect: Array, named: set[str]
) -> list[Chart]:
    figures, marks = [], Lazy(len(result.used), posed.naming.mark)
    if (result.problem.observed[:, 0] & np.isfinite(result.coordinates[:, 0])).any():
        figures.append(
            Chart("network_map", lambda: _map(job, posed, result, details, suspect, named), large=True, essential=True)
        )
    if result.tested.critical is not None:
        signs, what = np.where(result.blunders > 0, -1, 1), Message("plot.observation")
        figures += [
            Chart("standardised", lambda: charts.test_chart(marks, result.tested, suspect, what, signs)),
            Chart("histogram", lambda: charts.histogram(result.tested.statistic * signs)),
        ]
    return figures


def _lines(result: Adjusted, suspect: Array) -> tuple[Array, Array, Array]:
    """The two ends of each line, and the worst of its observations. An angle lies on two."""
    network, placed = result.problem.network, np.isfinite(result.coordinates[:, 0])
    every, angles = np.flatnonzero(~network.trait("position")), np.flatnonzero(network.has(ANGLE))
    rows, ends = np.append(every, angles), np.append(network.end[every], network.back[angles])
    drawn = placed[network.start[rows]] & placed[ends]
    rows, ends, starts = rows[drawn], ends[drawn], network.start[rows[drawn]]
    rank = np.nan_to_num(result.tested.statistic / result.tested.limits, nan=-1) + 1e6 * suspect - 1 * ~result.used
    keys = np.minimum(starts, ends).astype(np.int64) * len(placed) + np.maximum(starts, ends)
    order = np.lexsort((-rank[rows], keys))
    worst = order[np.unique(keys[order], return_index=True)[1]]
    return starts[worst], ends[worst], rows[worst]


def _map(job: Job, posed: Posed, result: Adjusted, details: Details, suspect: Array, named: set[str]) -> dict[str, Any]:
    unit, tested, problem = grid_unit(posed.place.system), result.tested, result.problem
    places, (starts, ends, rows) = result.coordinates[:, :2] * unit.factor, _lines(result, suspect)
    share, marks = (tested.statistic / tested.limits)[rows], Lazy(len(rows), lambda at: posed.naming.mark(rows[at]))
    lines = LineMap(
        places, result.names, starts, ends, share, tested.outlier[rows], suspect[rows], np.zeros(len(rows), dtype=bool)
    )
    idle = "plot.planned" if problem.is_planned else "plot.not_tested"
    traces = _details(details, unit.factor) + lines.traces(
        marks, any_of(problem.control), Message("plot.control"), named, idle
    )
    lengths = np.hypot(*(places[ends] - places[starts])[lines.drawn].T)
    traces += _ellipses(places, result, lines.points, float(np.median(lengths)) if len(lengths) else 1.0)
    axes = charts.map_axes(plan_labels(job, posed), unit=unit.symbol)
    if (system := posed.place.system) and system.projection and system.projection.directions[0] == "west":
        axes = {name: axis | {"autorange": "reversed"} for name, axis in axes.items()}
    return charts.figure(traces, (len(lines.drawn), len(rows)), **axes)


def _details(details: Details, factor: float) -> list[charts.Trace]:
    placed = np.flatnonzero(details.placed)
    shown, title = placed[charts.thinned(len(placed))], Message("plot.details")
    trace = charts.markers(details.coordinates * factor, details.names, shown, title, False, color=TEAL, size=4)
    return [trace] if len(shown) else []


def _ellipses(places: Array, result: Adjusted, shown: Array, usual_length: float) -> list[charts.Trace]:
    """Enlarged until the largest reaches across a good part of a usual line, with a bar for their scale."""
    ellipses = result.ellipses
    points = np.flatnonzero(shown & (ellipses.major > 0))
    if not len(points):
        return []
    points = points[charts.thinned(len(points), ellipses.major[points], _MOST_ELLIPSES)]
    shapes = np.column_stack([ellipses.major, ellipses.minor, ellipses.azimuth])[points]
    span, largest = float(np.ptp(places[shown], axis=0).max()), float(shapes[:, 0].max())
    gain = float(np.clip(0.4 * usual_length, 0.02 * span, 0.1 * span) / largest)
    bar, corner = charts.round_below(largest), places[shown].min(axis=0) - [0, 0.14 * span]
    trace = ellipse_trace(places[points], shapes, gain, Message("plot.ellipses"))
    return [trace, scale_bar(corner, bar, bar * gain, PURPLE)]
