"""The fitted surface on a grid, for export."""

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.areas import wrapped
from geocore.coordinates.plane import distance_outside
from geocore.coordinates.projections.base import Projection
from geocore.formats.grids import gtx
from geocore.formats.limits import MOST_NODES
from geocore.geoid.fitting import GeoidFit
from geocore.messages import GeocoreError, Message
from geocore.report.model import Table, column
from geocore.report.units import METRE
from geocore.tools.geoid.points import Plane
from geocore.tools.geoid.settings import GeoidSettings
from geocore.tools.job import Job
from geocore.tools.positions import coordinate_columns

_TOLERANCE = 0.0005  # metres that bilinear interpolation may differ from the surface
_METRES_PER_DEGREE = 111_000.0


def _bounds(fit: GeoidFit, projection: Projection) -> tuple[Array, Array, Array]:
    """The south-west and north-east corners of the hull, and the degrees in a metre."""
    hull = projection.inverse(fit.hull)
    hull[:, 1] = projection.central_meridian + wrapped(hull[:, 1] - projection.central_meridian)
    per_metre = 1 / _METRES_PER_DEGREE / np.array([1, np.cos(hull[:, 0].mean())])
    return np.degrees(hull.min(axis=0)), np.degrees(hull.max(axis=0)), per_metre


def _step(job: Job, fit: GeoidFit) -> float:
    """The user's step in metres, or the longest at which interpolating between nodes still gives the surface."""
    if step := GeoidSettings(job).grid_step:
        return step
    span = max(float(np.ptp(fit.hull, axis=0).max()), 100.0)
    places = fit.surface.control.places[:: 1 + len(fit.names) // 2000]  # a spline bends most at its points
    corners, step = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]]) / 2, span / 25
    middle = fit.geoid_heights(places)
    while step > span / 800:
        sides = [fit.geoid_heights(places + step * corner) for corner in corners]
        if np.nan_to_num(np.abs(np.mean(sides, axis=0) - middle)).max() < _TOLERANCE:
            break
        step /= 1.5
    return step


def _nodes(low: Array, high: Array, steps: Array) -> tuple[Array, tuple[int, int]]:
    """Nodes row by row over the box, with two more on every side."""
    rows, columns = (np.ceil((high - low) / steps) + 5).tolist()
    if rows * columns > MOST_NODES:
        raise GeocoreError("error.grid_size", limit=MOST_NODES)
    return low + (np.indices((int(rows), int(columns))).reshape(2, -1).T - 2) * steps, (int(rows), int(columns))


def _values(fit: GeoidFit, places: Array, step: float) -> Array:
    """N, and NaN beyond the cells that the hull touches: a grid must not invite extrapolation."""
    near = distance_outside(fit.hull, places) <= 2 * step
    values = np.full(len(places), np.nan)
    values[near] = fit.geoid_heights(places[near])
    return values


def gtx_cautions(plane: Plane) -> list[Message]:
    """The format has no room for a datum, and GDAL and QGIS take it to be WGS 84."""
    if plane.system and not plane.system.is_global:
        return [Message("warning.gtx_datum", system=plane.system.name)]
    return []


def gtx_grid(job: Job, fit: GeoidFit, plane: Plane) -> bytes:
    if plane.projection is None:
        raise job.error("system", GeocoreError("error.gtx_needs_system"))
    step, (low, high, per_metre) = _step(job, fit), _bounds(fit, plane.projection)
    steps = step * per_metre
    nodes, shape = _nodes(low, high, steps)
    values = _values(fit, plane.projection.forward(np.radians(nodes)), step)
    return gtx.write(nodes[0, 0], nodes[0, 1], (steps[0], steps[1]), values.reshape(shape))


def grid_table(job: Job, fit: GeoidFit, plane: Plane) -> Table:
    """In the coordinates in which the control points were given."""
    step = _step(job, fit)
    if plane.geodetic and plane.projection:
        low, high, per_metre = _bounds(fit, plane.projection)
        axes, nodes = ("lat", "lon"), np.radians(_nodes(low, high, step * per_metre)[0])
        places = plane.projection.forward(nodes)
    else:
        step = step if GeoidSettings(job).grid_step or step < 1 else float(np.floor(step))
        low = np.floor(fit.hull.min(axis=0) / step) * step
        axes, nodes = ("east", "north"), _nodes(low, fit.hull.max(axis=0), np.array([step, step]))[0]
        places = nodes
    values = _values(fit, places, step)
    known = np.isfinite(values)
    if plane.geodetic and plane.system:
        nodes = nodes - [0, plane.system.prime_meridian]
    columns = coordinate_columns(job, plane.system, axes, nodes[known])
    return Table("grid", "grid", [*columns, column("geoid_height", values[known], METRE)])
