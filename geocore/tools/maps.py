"""Plotly maps of vectors at points."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from geocore.arrays import Array
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.tools import charts
from geocore.tools.charts import AMBER, BLUE, GREEN, GREY, RED, Names, Trace
from geocore.tools.statistics import Standing

Group = tuple[Message, Array, str, str]  # of points: its name, mask, colour and symbol
PURPLE, TEAL = "#8a56c2", "#2a9d9d"
_CORNERS = 25  # of an ellipse
_REACH = 3  # widths of the fitted area beyond which a further point would leave nothing else to be seen
_LONGEST_LEFT_OUT = 1.5  # of the longest vector that counts


@dataclass(frozen=True)
class Further:
    """The points to which a fit was applied."""

    places: Array
    names: Names


def point_groups(standing: Standing, outlier: Array, suspect: Array) -> list[Group]:
    used, rejected = standing.used, standing.removed | standing.misfit
    suspect = suspect & used & ~outlier
    return [
        (Message("plot.used"), used & ~outlier & ~suspect, BLUE, "triangle-up"),
        (Message("status.check"), ~used & ~rejected, GREY, "circle-open"),
        (Message("status.suspect"), suspect, RED, "diamond-open"),
        (Message("status.outlier"), used & outlier, RED, "x"),
        (Message("status.removed"), rejected, RED, "circle-x-open"),
    ]


def further_points(further: Further | None, fitted: Array) -> list[Trace]:
    if further is None:
        return []
    low, high = fitted.min(axis=0), fitted.max(axis=0)
    near = np.abs(further.places - (low + high) / 2).max(axis=1) <= _REACH * (high - low).max()
    name = Message("plot.further") if near.all() else Message("plot.further_beyond", count=int((~near).sum()))
    rows = np.flatnonzero(near)[charts.thinned(int(near.sum()))]
    trace = charts.markers(further.places, further.names, rows, name, color=GREEN, symbol="circle", size=5)
    if not near.any():  # the legend still tells of them
        trace |= {"x": [None], "y": [None]}
    return [trace]


def _arrows(starts: Array, vectors: Array, squeeze: Array, name: Message, **line: Any) -> Trace:
    """Drawn as lines, heads included: the map's equal scales keep their shape."""
    across = vectors[:, ::-1] * [1, -1]
    ends = starts + vectors * squeeze
    barbs = [ends + (side * across - 0.2 * vectors) * squeeze for side in (0.08, -0.08)]
    return charts.segments(np.vstack([starts, *barbs]), np.vstack([ends] * 3), name, **line)


def ellipse_trace(places: Array, shapes: Array, gain: float, name: Message) -> Trace:
    """Each shape is the two axes, and the azimuth of the first."""
    turn, (major, minor, azimuth) = np.linspace(0, 2 * np.pi, _CORNERS), shapes.T[:, :, None]
    along, across = gain * major * np.cos(turn), gain * minor * np.sin(turn)
    east = places[:, :1] + along * np.sin(azimuth) + across * np.cos(azimuth)
    north = places[:, 1:] + along * np.cos(azimuth) - across * np.sin(azimuth)
    x, y = (np.pad(one, ((0, 0), (0, 1)), constant_values=np.nan).ravel().round(3) for one in (east, north))
    line = {"color": PURPLE, "width": 1.5}
    return {"type": "scatter", "mode": "lines", "name": name, "line": line, "hoverinfo": "skip", "x": x, "y": y}


def vector_map(
    places: Array,
    names: Names,
    vectors: dict[Message, Array],
    groups: list[Group],
    axes: dict[str, Any],
    counted: Array | None = None,
    further: Further | None = None,
    ellipses: Array | None = None,
) -> dict[str, Any]:
    """Enlarged vectors with a scale bar. Only the `counted` ones set the scale; a longer one is cut.

    The `ellipses` of confidence are drawn at the same scale.
    """
    lengths = np.max([np.hypot(*values.T) for values in vectors.values()], axis=0)
    counted = np.ones(len(places), dtype=bool) if counted is None else counted
    rows, squeeze = charts.thinned(len(places), lengths), np.array([axes["yaxis"]["scaleratio"], 1])
    span = float((np.ptp(places, axis=0) / squeeze).max()) or 1.0  # in units of the upright axis
    longest = max(float(lengths[counted].max()), 1e-4)
    if ellipses is not None:
        longest = max(longest, float(np.nan_to_num(ellipses[:, 0]).max()))
    gain = span * min(0.22, 1.2 / np.sqrt(len(rows))) / longest
    kept = np.minimum(1, _LONGEST_LEFT_OUT * longest / np.maximum(lengths, 1e-12))
    drawn = {name: values * gain * kept[:, None] for name, values in vectors.items()}

    whole, cut = rows[kept[rows] == 1], rows[kept[rows] < 1]
    traces = [
        _arrows(places[whole], values[whole], squeeze, name, color=colour, width=2)
        for (name, values), colour in zip(drawn.items(), (AMBER, GREEN), strict=False)
    ]
    if cut.size:
        starts, ends = np.tile(places[cut], (len(drawn), 1)), np.vstack([values[cut] for values in drawn.values()])
        traces.append(_arrows(starts, ends, squeeze, Message("plot.cut"), color=GREY, width=1.5, dash="dot"))
    if ellipses is not None:
        traces.append(ellipse_trace(places[rows], ellipses[rows], gain, Message("plot.confidence")))
    traces += further_points(further, places)
    rising = sum(values[:, 1] for values in drawn.values()) + np.zeros(len(places)) > 0
    for name, mask, colour, symbol in groups:
        if (own := rows[mask[rows]]).size:
            trace = charts.markers(
                places, names, own, name, charts.labels_fit(len(names), len(own)), color=colour, symbol=symbol
            )
            sizes = [f" ({length_text(lengths[row])})" if kept[row] < 1 else "" for row in own]
            trace["text"] = [text + size for text, size in zip(trace["text"], sizes, strict=True)]
            traces.append(trace | {"textposition": np.where(rising[own], "bottom center", "top center").tolist()})

    corner = np.min([places + values * squeeze for values in drawn.values()] + [places], axis=(0, 1)) - [0, 0.14 * span]
    bar = charts.round_below(longest)
    traces.append(scale_bar(corner, bar, bar * gain * squeeze[0]))
    return charts.figure(traces, (len(rows), len(places)), **axes)


def scale_bar(left: Array, metres: float, width: float, colour: str = AMBER) -> Trace:
    text = f"  {metres * 1000:g} mm" if metres < 1 else f"  {metres:g} m"
    line = charts.segments(left[None], left[None] + [width, 0], "", color=colour, width=3)
    return line | {"mode": "lines+text", "text": ["", text, ""], "textposition": "middle right", "showlegend": False}
