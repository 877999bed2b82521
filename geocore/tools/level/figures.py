"""The levelling tool's charts."""

from typing import Any

import numpy as np

from geocore.arrays import Array
from geocore.levelling.adjusting import Levelling
from geocore.levelling.layout import lay_out
from geocore.messages import Message
from geocore.report.checks import Check, objected
from geocore.report.model import Chart, Lazy
from geocore.tools import charts
from geocore.tools.job import Job
from geocore.tools.level.survey import Survey
from geocore.tools.line_map import LineMap
from geocore.tools.positions import axis_label


def level_charts(job: Job, survey: Survey, result: Levelling, suspect: Array, checks: list[Check]) -> list[Chart]:
    named = objected(checks)
    labels = Lazy(len(result.used), result.network.label)
    figures = [
        Chart(
            "network",
            lambda: _network(job, survey, result, suspect, named),
            large=len(result.names) > 20,
            essential=True,
        ),
        Chart("height_sigmas", lambda: _sigmas(result)),
    ]
    if result.tested.critical is not None:
        signs = np.where(result.residuals < 0, -1, 1)
        figures += [
            Chart(
                "standardised",
                lambda: charts.test_chart(labels, result.tested, suspect, Message("plot.observation"), signs),
            ),
            Chart("histogram", lambda: charts.histogram(result.tested.statistic * signs)),
        ]
    return figures


def _network(job: Job, survey: Survey, result: Levelling, suspect: Array, named: set[str]) -> dict[str, Any]:
    """`named` holds the points and sections that the checks object to."""
    network = result.network
    if named:
        suspect = suspect | np.array([network.label(row) in named for row in range(len(suspect))])
    if all(name in survey.plan for name in network.names):
        places = np.array([survey.plan[name] for name in network.names])
        axes = charts.map_axes((axis_label(job, "east"), axis_label(job, "north")))
    else:
        places, axes = lay_out(network), {"xaxis": {"visible": False}, "yaxis": {"visible": False, "scaleanchor": "x"}}
    share = result.tested.statistic / result.tested.limits
    lines = LineMap(places, network.names, network.start, network.end, share, result.outlier, suspect, result.rejected)
    known = np.array([name in survey.known.heights for name in network.names]) & (result.datum != "free")
    traces = lines.traces(Lazy(len(share), network.label), known, Message("plot.known"), named)
    return charts.figure(traces, (len(lines.drawn), len(share)), **axes)


def _sigmas(result: Levelling) -> dict[str, Any]:
    rows = charts.thinned(len(result.names), most=600)
    bars, traces = len(rows) <= 60, []
    if result.datum != "free":
        name = Message(f"datum.{result.datum}")
        traces.append(charts.series(1000 * result.sigmas, result.names, rows, name, charts.BLUE, bars))
    free, name = 1000 * result.free_sigmas, Message("datum.free")
    traces.append(charts.series(free, result.names, rows, name, charts.AMBER, bars and not traces, "diamond"))
    x, y = (
        charts.named_axis(Message("column.id"), result.names, rows),
        charts.axis(Message("plot.sigma"), rangemode="tozero", hoverformat=".2f"),
    )
    return charts.figure(traces, (len(rows), len(result.names)), xaxis=x, yaxis=y, showlegend=True)
