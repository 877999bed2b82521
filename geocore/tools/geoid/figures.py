"""The geoid tool's charts."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.plane import distance_outside, inverse_distance
from geocore.geoid.fitting import GeoidFit
from geocore.messages import GeocoreError, Message
from geocore.report.model import Chart
from geocore.tools import charts, maps
from geocore.tools.geoid.points import ControlPoints
from geocore.tools.geoid.settings import GeoidSettings
from geocore.tools.job import Job
from geocore.tools.positions import axis_label

_MOST_CONTOURS = 200
_RINGS, _SPOKES = 16, 72  # of the surface in 3D
# Light throughout, so that the black contours and labels on them can be read in either theme.
_GEOID_COLOURS = [[0, "#8ec3e6"], [0.5, "#f4f1d9"], [1, "#f0a97c"]]
_TERRAIN_COLOURS = [[0, "#a9d3a4"], [0.5, "#f1ebbd"], [1, "#cfa482"]]
_SIGMA_COLOURS = [[0, "#f3f6f8"], [1, "#b9a3d6"]]


def contour_step(low: float, high: float, interval: float | None, least: int = 6) -> float:
    """The user's, or a round one that gives at least so many lines."""
    return max(interval or charts.round_below(max(high - low, 1e-3) / least), (high - low) / _MOST_CONTOURS)


class GeoidCharts:
    def __init__(
        self, job: Job, control: ControlPoints, fit: GeoidFit, groups: list[maps.Group], further: maps.Further | None
    ) -> None:
        self._job, self._control, self._fit, self._groups, self._further = job, control, fit, groups, further
        self._shown = control.plane.shown(control.places)
        self._interval = GeoidSettings(job).interval
        if self._interval and np.ptp(control.geoid[fit.used]) > _MOST_CONTOURS * self._interval:
            raise job.error("interval", GeocoreError("error.interval", limit=_MOST_CONTOURS))

    def all(self) -> list[Chart]:
        figures = [Chart("geoid_residuals", self._residuals)]
        if len(self._fit.hull) > 2:
            figures = [Chart("contours", self._contours, large=True, essential=True), *figures]
            figures.append(Chart("surface", self._surface, printable=False))
            if np.isfinite(self._fit.surface.scatter):
                figures.append(Chart("prediction_sigma", self._sigma))
            if np.isfinite(self._control.orthometric).sum() > 2:
                figures.append(Chart("terrain", self._terrain))
        return figures

    @cached_property
    def _outline(self) -> Array:
        """The edge of the supported area in the plane, closed, with its corners and points between them."""
        starts, ends = self._fit.hull, np.roll(self._fit.hull, -1, axis=0)
        lengths = np.linalg.norm(ends - starts, axis=1)
        counts = np.ceil(_SPOKES * lengths / lengths.sum()).astype(int)
        sides = [np.linspace(*side, endpoint=False) for side in zip(starts, ends, counts, strict=True)]
        return np.vstack([*sides, starts[:1]])

    def _field(self, size: int, function: Callable[[Array], Array]) -> dict[str, Any]:
        """Values on a grid that reaches a little beyond the edge, where the mask cuts it off."""
        edge = self._control.plane.shown(self._outline)
        x, y = np.linspace(edge.min(axis=0), edge.max(axis=0), size).T
        nodes = self._control.plane.from_shown(np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2))
        beyond = distance_outside(self._fit.hull, nodes) / np.linalg.norm(nodes[size + 1] - nodes[0])
        values = np.full(len(nodes), np.nan)
        values[beyond <= 2] = function(nodes[beyond <= 2])
        inside = values[beyond <= 0.5]
        limits = {"zmin": np.fmin.reduce(inside), "zmax": np.fmax.reduce(inside)}  # a base grid may have gaps
        return {"x": x, "y": y, "z": values.reshape(size, size).round(5)} | limits

    def _mask(self) -> list[charts.Trace]:
        """A frame in the paper's colour that covers all beyond the edge, and the edge itself."""
        edge = self._control.plane.shown(self._outline)
        margin = 0.025 * np.ptp(edge, axis=0)
        (west, south), (east, north) = edge.min(axis=0) - margin, edge.max(axis=0) + margin
        clockwise = [[west, south], [west, north], [east, north], [east, south], [west, south]]
        frame = np.vstack([edge, clockwise, edge[:1]])
        plain = {"type": "scatter", "mode": "lines", "hoverinfo": "skip", "showlegend": False}
        return [
            plain | {"x": frame[:, 0], "y": frame[:, 1], "fill": "toself", "line": {"width": 0}},
            plain | {"x": edge[:, 0], "y": edge[:, 1], "line": {"color": charts.GREY, "width": 1}},
        ]

    def _further_shown(self) -> maps.Further | None:
        return self._further and replace(self._further, places=self._control.plane.shown(self._further.places))

    def _axes(self) -> dict[str, Any]:
        if self._control.plane.geodetic:
            return charts.geographic_axes(float(np.radians(self._shown[:, 1].mean())))
        return charts.map_axes((axis_label(self._job, "east"), axis_label(self._job, "north")))

    def _map(self, field: dict[str, Any], colours: list[Any], title: Message, main: bool = False) -> dict[str, Any]:
        """Only the `main` map has the user's interval, and room for labels."""
        low, high = float(field["zmin"]), float(field["zmax"])
        step = contour_step(low, high, self._interval) if main else contour_step(low, high, None, 3)
        start = np.ceil(low / step) * step
        levels = {
            "start": start,
            "end": max(high, start + step),
            "size": step,
            "showlabels": main,
            "labelfont": {"size": 10, "color": "#16212b"},
        }
        contour = field | {
            "type": "contour",
            "colorscale": colours,
            "autocontour": False,
            "contours": levels,
            "connectgaps": False,
            "line": {"color": "#4a5866", "width": 0.7, "smoothing": 0},
            "colorbar": {"title": {"text": title, "side": "right"}, "thickness": 10, "outlinewidth": 0},
            "hoverinfo": "z",
        }
        fit, rows = self._fit, charts.thinned(len(self._shown), ~self._groups[0][1])
        labelled = None if main else False
        points = [
            charts.markers(self._shown, fit.names, rows[mask[rows]], name, labelled, color=colour, symbol=symbol)
            | {"textfont": {"size": 9, "color": "#5d6b79"}}
            for name, mask, colour, symbol in self._groups
            if mask.any()
        ]
        further = maps.further_points(self._further_shown(), self._shown) if main else []
        axes = {name: axis | {"showgrid": False, "ticks": "outside"} for name, axis in self._axes().items()}
        paper = {"data": {"scatter": [{"fillcolor": "#fff"}]}}  # the page puts its theme's in its place
        traces = [contour, *self._mask(), *further, *points]
        return charts.figure(traces, (len(rows), len(self._shown)), showlegend=True, template=paper, **axes)

    def _contours(self) -> dict[str, Any]:
        return self._map(self._field(50, self._fit.geoid_heights), _GEOID_COLOURS, Message("plot.geoid"), main=True)

    def _sigma(self) -> dict[str, Any]:
        return self._map(
            self._field(30, lambda nodes: 1000 * self._fit.expected_errors(nodes)),
            _SIGMA_COLOURS,
            Message("plot.error"),
        )

    def _terrain(self) -> dict[str, Any]:
        known = np.isfinite(self._control.orthometric)
        places, heights = self._control.places[known], self._control.orthometric[known, None]
        field = self._field(40, lambda nodes: inverse_distance(places, heights, nodes, nearest=8)[:, 0])
        return self._map(field, _TERRAIN_COLOURS, Message("plot.terrain"))

    def _surface(self) -> dict[str, Any]:
        axes = self._axes()
        east, north = np.ptp(self._fit.hull, axis=0) / np.ptp(self._fit.hull, axis=0).max()
        scene = {
            name: {"title": {"text": axes[name]["title"]["text"]}, "tickformat": ".10~r", "nticks": 4}
            for name in ("xaxis", "yaxis")
        }
        scene |= {
            "zaxis": {"title": {"text": Message("plot.geoid")}, "nticks": 5},
            "aspectratio": {"x": east, "y": north, "z": 0.5},
        }
        scene["camera"] = {"eye": {"x": -1.0, "y": -1.75, "z": 0.9}, "center": {"x": 0, "y": 0, "z": -0.12}}
        # Rings from the middle to the edge, which a grid would cut into steps.
        middle, edge = self._fit.hull.mean(axis=0), self._outline
        nodes = np.linspace(np.broadcast_to(middle, edge.shape), edge, _RINGS).reshape(-1, 2)
        values = np.column_stack([self._control.plane.shown(nodes), self._fit.geoid_heights(nodes).round(5)])
        field = dict(zip("xyz", values.T.reshape(3, _RINGS, -1), strict=True))
        surface = field | {"type": "surface", "colorscale": _GEOID_COLOURS, "showscale": False, "hoverinfo": "z"}
        return charts.figure([surface], scene=scene, margin={"l": 0, "r": 0, "t": 0, "b": 0})

    def _residuals(self) -> dict[str, Any]:
        fit = self._fit
        errors = np.nan_to_num(fit.leave_one_out if fit.model == "spline" else fit.residuals)
        vectors = {Message("column.loo" if fit.model == "spline" else "column.residual"): errors[:, None] * [0, 1]}
        return maps.vector_map(self._shown, fit.names, vectors, self._groups, self._axes(), fit.used)
