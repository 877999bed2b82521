"""Plotly figures, as plain dicts, that several tools draw."""

from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np

from geocore.adjustment.testing import Tested
from geocore.arrays import Array
from geocore.messages import Message
from geocore.report.model import Lazy

Trace = dict[str, Any]
Names = Sequence[str] | Lazy
# Told apart with any colour vision, and legible on white and on the dark theme.
BLUE, RED, GREY, AMBER, GREEN = "#2b7bba", "#d6452f", "#8593a0", "#d99000", "#1f9e78"
_MOST_MARKS = 1000
_MOST_LABELS = 60


def labels(names: Names, rows: Array) -> list[str]:
    """Plotly reads tags in its texts."""
    return [escape(names[row], quote=False) for row in rows.tolist()]


def labels_fit(points: int, group: int) -> bool:
    """A small group is labelled among many points too."""
    return points <= _MOST_LABELS or group <= 10


def thinned(count: int, priority: Array | None = None, most: int = _MOST_MARKS) -> Array:
    """The rows to draw: all if they are few; otherwise an even sample and those of highest priority."""
    if count <= most:
        return np.arange(count)
    sample = np.linspace(0, count - 1, most // 2).astype(int)
    return sample if priority is None else np.union1d(sample, np.argsort(np.nan_to_num(priority))[-(most // 2) :])


def axis(title: Message | str, **more: Any) -> dict[str, Any]:
    return {"title": {"text": title, "standoff": 6}, "zeroline": False} | more


def figure(traces: list[Trace], shown: tuple[int, int] | None = None, **layout: Any) -> dict[str, Any]:
    """`shown` is how many of how many items are drawn. Margins are set here, as Plotly redraws to find them."""
    x = layout.get("xaxis", {})
    names = 6.5 * max(map(len, x["ticktext"])) if x.get("tickangle") else 0
    right = 84 if traces and "colorbar" in traces[0] else 24
    base = {
        "margin": {"l": 52, "r": right, "t": 44, "b": 32 + max(names, 10), "autoexpand": False},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "bgcolor": "rgba(0,0,0,0)"},
        "modebar": {"orientation": "v"},
        "hovermode": "x" if any(one["type"] == "bar" for one in traces) else "closest",  # a bar may be a hair wide
        "font": {"size": 11},
    }
    if shown and shown[0] < shown[1]:
        text = Message("plot.sample", shown=shown[0], count=shown[1])
        base["annotations"] = [{"text": text, "xref": "paper", "yref": "paper", "x": 1, "y": 0, "showarrow": False}]
    # Redrawn into the place of a trace of another kind, a trace would lose the labels that this one left empty.
    traces = [one | {"uid": f"{one.get('mode', '').replace('+', '')}{at}"} for at, one in enumerate(traces)]
    return {"data": traces, "layout": base | layout}


def map_axes(titles: tuple[Message, Message], stretch: float = 1.0, unit: str = "m") -> dict[str, Any]:
    """Equal scales. `stretch` is the length of a unit north over that of a unit east."""
    east, north = (Message("plot.axis", label=title, unit=unit) for title in titles)
    ticks = {"tickformat": ".10~r", "nticks": 5}
    upright = {"scaleanchor": "x", "scaleratio": stretch, "tickangle": -90}
    return {"xaxis": axis(east, tickangle=0, **ticks), "yaxis": axis(north, **upright, **ticks)}


def geographic_axes(latitude: float) -> dict[str, Any]:
    """For longitude and latitude in degrees, at equal scales on the ground."""
    return map_axes((Message("column.lon"), Message("column.lat")), 1 / max(float(np.cos(latitude)), 0.05), "°")


def _shortened(name: str) -> str:
    return name if len(name) <= 12 else name[:12] + "…"


def named_axis(title: Message, names: Names, rows: Array) -> dict[str, Any]:
    """An axis of row numbers, marked with the names if they fit. Plotly would take a name like 007 for a number."""
    if len(rows) > 40:
        return axis(title)
    texts = [escape(_shortened(names[row]), quote=False) for row in rows.tolist()]
    upright = len(texts) * max(map(len, texts)) > 36
    return axis(title, tickvals=rows + 1, ticktext=texts, tickangle=-90 if upright else 0, showgrid=False)


def markers(
    places: Array, names: Names, rows: Array, name: Message, labelled: bool | None = None, **marker: Any
) -> Trace:
    labelled = len(names) <= _MOST_LABELS if labelled is None else labelled
    return {
        "type": "scatter",
        "name": name,
        "x": places[rows, 0],
        "y": places[rows, 1],
        "mode": "markers+text" if labelled else "markers",
        "text": labels(names, rows),
        "customdata": labels(names, rows),  # by this a point finds its row in the tables
        "textposition": "top center",
        "textfont": {"size": 10},
        "hoverinfo": "text",
        "cliponaxis": False,
        "marker": {"size": 8 if len(names) <= 300 else 4} | marker,
    }


def segments(starts: Array, ends: Array, name: Message | str, **line: Any) -> Trace:
    path = np.stack([starts, ends, np.full(starts.shape, np.nan)], axis=1).reshape(-1, 2)
    return {
        "type": "scatter",
        "name": name,
        "x": path[:, 0],
        "y": path[:, 1],
        "mode": "lines",
        "line": line,
        "hoverinfo": "skip",
    }


def round_below(value: float) -> float:
    """The largest of 1, 2, 5, 10, 20 … that does not exceed a positive value."""
    decade = 10.0 ** np.floor(np.log10(value))
    return float(max(step for step in (1, 2, 5) if step * decade <= value * (1 + 1e-9)) * decade)


def limit_line(value: float, count: int, name: Message, **more: Any) -> Trace:
    return (
        segments(np.array([[0.4, value]]), np.array([[count + 0.6, value]]), name, color=RED, dash="dash", width=1.5)
        | more
    )


def series(
    values: Array, names: Names, rows: Array, name: Message, colour: str, bars: bool, symbol: str = "circle"
) -> Trace:
    """Values by row number, as bars or as marks."""
    trace = {"name": name, "x": rows + 1, "y": values[rows], "hovertext": labels(names, rows), "hoverinfo": "text+y"}
    trace["customdata"] = labels(names, rows)
    if bars:
        pattern = {"shape": "/" if symbol == "x" else "", "fillmode": "overlay", "size": 5}
        return trace | {"type": "bar", "marker": {"color": colour, "pattern": pattern}}
    return trace | {
        "type": "scatter",
        "mode": "markers",
        "marker": {"color": colour, "symbol": symbol, "size": 8 if symbol == "x" or len(rows) <= 60 else 5},
    }


def test_chart(
    names: Names, tested: Tested, suspect: Array, what: Message, signs: Array | None = None
) -> dict[str, Any]:
    """Test values against the critical value; with `signs`, on both sides of zero."""
    count, critical = len(names), tested.critical or 0.0
    rows, values = thinned(count, tested.statistic), tested.statistic * (1 if signs is None else signs)
    groups = (
        (~tested.outlier & ~suspect, "status.passed", BLUE, "circle"),
        (~tested.outlier & suspect, "status.suspect", AMBER, "x"),
        (tested.outlier, "status.outlier", RED, "x"),
    )
    traces = [
        series(values, names, rows[mask[rows]], Message(key), colour, count <= 150, symbol)
        for mask, key, colour, symbol in groups
        if mask.any()
    ]
    traces.append(limit_line(critical, count, Message("plot.critical", value=critical)))
    if signs is not None:
        traces.append(limit_line(-critical, count, Message("figure.critical"), showlegend=False))
    y = axis(Message("column.statistic"), rangemode="tozero", hoverformat=".2f")
    return figure(
        traces, (len(rows), count), xaxis=named_axis(what, names, rows), yaxis=y, barmode="overlay", bargap=0.35
    )


def histogram(values: Array) -> dict[str, Any]:
    """Of signed test values, beside the normal curve."""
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
            "marker": {"color": BLUE},
        },
        {
            "type": "scatter",
            "mode": "lines",
            "name": Message("plot.normal"),
            "x": curve,
            "y": normal,
            "line": {"color": AMBER},
            "hoverinfo": "skip",
        },
    ]
    return figure(traces, xaxis=axis(Message("column.statistic")), yaxis=axis(Message("plot.count")), bargap=0.05)
