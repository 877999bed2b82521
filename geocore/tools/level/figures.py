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
from geocore.tools.positions import axis_label

_MOST_LINES = 2000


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
            Chart("histogram", lambda: _histogram(result.tested.statistic * signs)),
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
    rows = np.arange(len(share))
    if len(rows) > _MOST_LINES:  # the neighbourhood of the worst line, and whatever else failed
        distances = np.linalg.norm(places[network.start] - places[network.start[np.nan_to_num(share).argmax()]], axis=1)
        rows = np.argsort(np.where(result.outlier | suspect, 0, distances))[:_MOST_LINES]
    classes = (
        ("plot.not_tested", np.isnan(share) & ~result.rejected, charts.GREY, 1.5, "dot"),
        ("plot.low", share <= 0.5, charts.BLUE, 1.5, "solid"),
        ("plot.high", (share > 0.5) & (share <= 1), charts.AMBER, 3, "solid"),
        ("status.suspect", suspect & ~result.outlier, charts.RED, 3, "dot"),
        ("status.outlier", result.outlier, charts.RED, 4, "dash"),
    )
    traces = []
    for key, mask, colour, width, dash in classes:
        if (own := rows[mask[rows]]).size:
            if len(rows) > 500:
                width /= 2
            traces.append(
                charts.segments(
                    places[network.start[own]],
                    places[network.end[own]],
                    Message(key),
                    color=colour,
                    width=width,
                    dash=dash,
                )
            )
    if len(rows) <= 500:  # a line is chosen at its middle
        middles, name = (places[network.start] + places[network.end]) / 2, Message("plot.observation")
        handles = charts.markers(middles, Lazy(len(share), network.label), rows, name, False, opacity=0)
        traces.append(handles | {"showlegend": False})
    known = np.array([name in survey.known.heights for name in network.names]) & (result.datum != "free")
    known &= np.isin(np.arange(len(places)), [network.start[rows], network.end[rows]])
    if len(places) <= 500:
        traces.append(
            charts.markers(
                places, network.names, np.flatnonzero(~known), Message("column.id"), color=charts.GREY, size=6
            )
            | {"showlegend": False}
        )
    if known.any():
        traces.append(
            charts.markers(
                places,
                network.names,
                np.flatnonzero(known),
                Message("plot.known"),
                color=charts.GREEN,
                symbol="square",
                size=10,
            )
        )
    if (doubted := np.flatnonzero([name in named for name in network.names])).size:
        style: dict[str, Any] = {"color": charts.RED, "symbol": "diamond-open", "size": 15}
        traces.append(charts.markers(places, network.names, doubted, Message("plot.named"), **style))
    return charts.figure(traces, (len(rows), len(share)), **axes)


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


def _histogram(values: Array) -> dict[str, Any]:
    values = values[np.isfinite(values)]
    reach = min(max(np.ceil(np.abs(values).max()), 3), 8)
    counts, edges = np.histogram(np.clip(values, -reach, reach), np.arange(-reach, reach + 0.1, 0.5))
    curve = np.linspace(-reach, reach, 81)
    normal = len(values) * 0.5 * np.exp(-(curve**2) / 2) / np.sqrt(2 * np.pi)
    traces = [
        {
            "type": "bar",
            "name": Message("plot.count"),
            "x": edges[:-1] + 0.25,
            "y": counts,
            "marker": {"color": charts.BLUE},
        },
        {
            "type": "scatter",
            "mode": "lines",
            "name": Message("plot.normal"),
            "x": curve,
            "y": normal,
            "line": {"color": charts.AMBER},
            "hoverinfo": "skip",
        },
    ]
    return charts.figure(
        traces, xaxis=charts.axis(Message("column.statistic")), yaxis=charts.axis(Message("plot.count")), bargap=0.05
    )
