"""The deformation tool's charts."""

from typing import Any

import numpy as np

from geocore.arrays import Array
from geocore.deformation.comparing import Deformation
from geocore.deformation.series import Series
from geocore.messages import Message
from geocore.report.model import Chart
from geocore.tools import charts, maps
from geocore.tools.deform.places import Places
from geocore.tools.geoid.figures import contour_step

_CELLS, _CURVES = 70, 8
_COLOURS = (charts.BLUE, charts.RED, charts.GREEN, charts.AMBER, maps.PURPLE, maps.TEAL, "#b5578d", charts.GREY)
_SINKING, _STILL, _RISING = "#f0a97c", "#f4f1d9", "#8ec3e6"
Figure = dict[str, Any]


def _between(places: Array, values: Array, wanted: Array) -> Array:
    """Linear in the triangles of the places, and NaN outside."""
    from scipy.spatial import Delaunay

    mesh = Delaunay(places)
    triangles = mesh.find_simplex(wanted)
    turns = mesh.transform[triangles]
    shares = (turns[..., :2, :] @ (wanted - turns[..., 2, :])[..., None])[..., 0]
    corners = values[mesh.simplices[triangles]]
    return np.where(
        triangles < 0, np.nan, corners[..., 2] + (shares * (corners[..., :2] - corners[..., 2:])).sum(axis=-1)
    )


class DeformationCharts:
    def __init__(self, found: Deformation, places: Places, series: Series, years: list[float]) -> None:
        self._last, self._series, self._years = found.last, series, years
        self._plan, self._labels = places.of(found.names)[:, :2], places.labels
        self._placed = np.isfinite(self._plan[:, 0])
        self._values = found.last.displacements
        self._has_plan, self._has_height = np.isfinite(self._values[:, 0]), np.isfinite(self._values[:, 2])

    def all(self) -> list[Chart]:
        spread = self._plan[self._placed & self._has_height]
        is_area = (
            len(spread) > 3
            and np.divide(*np.linalg.svd(spread - spread.mean(axis=0), compute_uv=False)[::-1] + 1e-9) > 0.05
        )
        wanted = (
            (self._has_plan.any(), Chart("displacement_map", self._map, large=True, essential=True)),
            (is_area, Chart("settlement_contours", self._contours, large=not self._has_plan.any(), essential=True)),
            (self._has_height.any(), Chart("settlement_profile", self._profile, essential=True)),
            (self._series.moved.shape[1] > 2, Chart("time_series", self._time_series, essential=True)),
        )
        return [chart for is_wanted, chart in wanted if is_wanted]

    def _groups(self, rows: Array) -> list[maps.Group]:
        moved, stable = self._last.moved[rows], self._last.stable[rows]
        return [
            (Message("movement.stable"), stable, charts.GREEN, "square"),
            (Message("movement.unmoved"), ~stable & ~moved, charts.BLUE, "circle"),
            (Message("movement.moved"), moved, charts.RED, "diamond"),
        ]

    def _names(self, rows: Array) -> list[str]:
        return [self._last.names[row] for row in rows.tolist()]

    def _map(self) -> Figure:
        """A vector that leaves the ellipse about its point is significant by itself."""
        rows, own = np.flatnonzero(self._has_plan), self._last.ellipses
        vectors = {Message("plot.displacement"): self._values[rows, :2]}
        shapes = np.column_stack([own.major[rows], own.minor[rows], own.azimuth[rows]])
        axes = charts.map_axes(self._labels)
        return maps.vector_map(self._plan[rows], self._names(rows), vectors, self._groups(rows), axes, ellipses=shapes)

    def _contours(self) -> Figure:
        rows = np.flatnonzero(self._placed & self._has_height)
        plan, rises = self._plan[rows], 1000 * self._values[rows, 2]
        east, north = np.linspace(plan.min(axis=0), plan.max(axis=0), _CELLS).T
        field = _between(plan - plan[0], rises, np.dstack(np.meshgrid(east, north)) - plan[0])
        reach = max(float(np.abs(rises).max()), 0.1)
        step = contour_step(0, max(float(np.ptp(rises)), 0.1), None)
        levels = {"start": -step * np.ceil(reach / step), "end": reach + step, "size": step, "showlabels": True}
        contour = {
            **{"type": "contour", "x": east, "y": north, "z": field.round(3), "zmin": -reach, "zmax": reach},
            **{"colorscale": [[0, _SINKING], [0.5, _STILL], [1, _RISING]], "autocontour": False, "hoverinfo": "z"},
            "contours": levels | {"labelfont": {"size": 10, "color": "#16212b"}},
            "line": {"color": "#4a5866", "width": 0.7, "smoothing": 0},
            "colorbar": {"title": {"text": Message("plot.rise"), "side": "right"}, "thickness": 10, "outlinewidth": 0},
        }
        shown, names = charts.thinned(len(rows), np.abs(rises), 400), self._names(rows)
        points = [
            charts.markers(plan, names, shown[mask[shown]], name, color=colour, symbol=symbol)
            for name, mask, colour, symbol in self._groups(rows)
            if mask.any()
        ]
        return charts.figure([contour, *points], (len(shown), len(rows)), **charts.map_axes(self._labels))

    def _profile(self) -> Figure:
        """Along the points' long axis; or, without a plan, in their order."""
        rows = np.flatnonzero(self._has_height)
        names, rises = self._names(rows), 1000 * self._values[rows, 2]
        shown = charts.thinned(len(rows), np.abs(rises), 600)
        along, across = np.arange(len(rows)) + 1.0, charts.named_axis(Message("column.id"), names, shown)
        if self._placed[rows].all() and len(rows) > 1:
            centred = self._plan[rows] - self._plan[rows].mean(axis=0)
            axis = np.linalg.svd(centred, full_matrices=False)[2][0]
            along = centred @ axis * np.sign(axis[np.abs(axis).argmax()])
            along, across = along - along.min(), charts.axis(Message("plot.along"))
        gain = 1000 * np.sqrt(self._last.judge.critical(self._last.judge.test.alpha, 1))
        traces = []
        for name, mask, colour, symbol in self._groups(rows):
            if (own := shown[mask[shown]]).size:
                bars = {"array": gain * self._last.sigmas[rows[own], 2], "color": colour, "thickness": 1, "width": 2}
                trace = charts.series(rises, names, own, name, colour, False, symbol)
                traces.append(trace | {"x": along[own], "error_y": bars | {"visible": len(shown) <= 200}})
        upright = charts.axis(Message("plot.rise"), zeroline=True, hoverformat=".2f")
        return charts.figure(traces, (len(shown), len(rows)), xaxis=across, yaxis=upright, showlegend=True)

    def _time_series(self) -> Figure:
        """Of the points that moved most: their heights, or their ways along their largest displacements."""
        series = self._series
        values, sigmas = np.nan_to_num(series.displacements), np.nan_to_num(series.sigmas)
        sizes = np.linalg.norm(values, axis=2)
        times = np.array(self._years) if self._years else np.arange(sizes.shape[1]) + 1.0
        points, traces = np.argsort(-sizes.max(axis=1))[:_CURVES], []
        for point, colour in zip(points.tolist(), _COLOURS, strict=False):
            way = (
                values[point, sizes[point].argmax()] / max(sizes[point].max(), 1e-12)
                if self._has_plan.any()
                else np.eye(3)[2]
            )
            had = np.isfinite(series.displacements[point]).any(axis=1)
            bars = {
                "array": 1000 * np.sqrt(sigmas[point, had] ** 2 @ way**2),
                "color": colour,
                "thickness": 1,
                "width": 2,
            }
            line = {"x": times[had], "y": 1000 * values[point, had] @ way, "line": {"color": colour}, "error_y": bars}
            traces.append(
                {"type": "scatter", "mode": "lines+markers", "name": charts.labels(series.names, np.array([point]))[0]}
                | line
            )
        across = charts.axis(Message("column.year" if self._years else "column.epoch_number"), tickformat=".6~r")
        upright = charts.axis(
            Message("plot.way" if self._has_plan.any() else "plot.rise"), zeroline=True, hoverformat=".2f"
        )
        return charts.figure(traces, (len(points), len(sizes)), xaxis=across, yaxis=upright, showlegend=True)
