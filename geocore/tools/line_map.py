"""A network's lines on a map, coloured by their test values."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from geocore.arrays import Array
from geocore.messages import Message
from geocore.tools import charts
from geocore.tools.charts import Names, Trace

_MOST_LINES = 2000
_MANY = 500  # lines or points


@dataclass(frozen=True)
class LineMap:
    places: Array
    names: Sequence[str]
    # For each line:
    start: Array
    end: Array
    share: Array  # of its critical value; NaN if it is not tested
    outlier: Array
    suspect: Array
    hidden: Array

    @cached_property
    def drawn(self) -> Array:
        """All lines; or of very many, the neighbourhood of the worst and whatever else failed."""
        if len(self.share) <= _MOST_LINES:
            return np.arange(len(self.share))
        worst = self.places[self.start[np.nan_to_num(self.share).argmax()]]
        distances = np.linalg.norm(self.places[self.start] - worst, axis=1)
        return np.argsort(np.where(self.outlier | self.suspect, 0, distances))[:_MOST_LINES]

    @cached_property
    def points(self) -> Array:
        """True for the ends of the lines that are drawn."""
        return np.isin(np.arange(len(self.places)), [self.start[self.drawn], self.end[self.drawn]])

    def traces(
        self, marks: Names, known: Array, title: Message, named: set[str], idle: str = "plot.not_tested"
    ) -> list[Trace]:
        """`marks` name the lines. The `known` points have the `title`, and the checks object to the `named` ones."""
        places, names, rows = self.places, self.names, self.drawn
        middles, what = (places[self.start] + places[self.end]) / 2, Message("plot.observation")
        # A line is chosen at its middle.
        traces = [
            *self._lines(idle),
            charts.markers(middles, marks, rows, what, False, opacity=0) | {"showlegend": False},
        ]
        others = np.flatnonzero(self.points & ~known)
        if len(others) <= 2 * _MANY:
            size = 6 if len(others) <= _MANY else 3
            trace = charts.markers(places, names, others, Message("column.id"), color=charts.GREY, size=size)
            traces.append(trace | {"showlegend": False})
        groups: list[tuple[Array, Message, dict[str, Any]]] = [
            (known & self.points, title, {"color": charts.GREEN, "symbol": "square", "size": 10}),
            (
                np.array([name in named for name in names]),
                Message("plot.named"),
                {"color": charts.RED, "symbol": "diamond-open", "size": 15},
            ),
        ]
        return traces + [
            charts.markers(places, names, np.flatnonzero(mask), name, **style)
            for mask, name, style in groups
            if mask.any()
        ]

    def _lines(self, idle: str) -> list[Trace]:
        share, rows = self.share, self.drawn
        classes = (
            (idle, np.isnan(share) & ~self.hidden, charts.GREY, 1.5, "dot"),
            ("plot.low", share <= 0.5, charts.BLUE, 1.5, "solid"),
            ("plot.high", (share > 0.5) & (share <= 1), charts.AMBER, 3, "solid"),
            ("status.suspect", self.suspect & ~self.outlier, charts.RED, 3, "dot"),
            ("status.outlier", self.outlier, charts.RED, 4, "dash"),
        )
        traces = []
        for key, mask, colour, width, dash in classes:
            if (own := rows[mask[rows]]).size:
                style = {"color": colour, "width": width / 2 if len(rows) > _MANY else width, "dash": dash}
                traces.append(
                    charts.segments(self.places[self.start[own]], self.places[self.end[own]], Message(key), **style)
                )
        return traces
