"""The fitted surface's contours, for export."""

import numpy as np

from geocore.coordinates.plane import distance_outside
from geocore.formats.drawings.features import Feature
from geocore.geoid.contours import contour_lines
from geocore.geoid.fitting import GeoidFit
from geocore.report.model import Layer
from geocore.tools.geoid.figures import contour_step
from geocore.tools.geoid.points import Plane
from geocore.tools.geoid.settings import GeoidSettings
from geocore.tools.job import Job

_NODES = 200  # along each side


def contour_layer(job: Job, fit: GeoidFit, plane: Plane) -> Layer:
    """Within the hull, in the coordinates in which the control points were given."""

    def features() -> list[Feature]:
        axes = np.linspace(fit.hull.min(axis=0), fit.hull.max(axis=0), _NODES).T
        places = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
        values, inside = np.full(len(places), np.nan), distance_outside(fit.hull, places) == 0
        values[inside] = fit.geoid_heights(places[inside])
        if not np.isfinite(values).any():
            return []
        low, high = float(np.nanmin(values)), float(np.nanmax(values))
        step, found = contour_step(low, high, GeoidSettings(job).interval), []
        for level in (np.arange(np.ceil(low / step), high / step) * step).round(6).tolist():
            for line in contour_lines(places, values.reshape(_NODES, _NODES), level):
                points = plane.projection.inverse(line) if plane.geodetic and plane.projection else line
                parts = [np.column_stack([points, np.full(len(line), level)])]
                found.append(Feature(f"{level:g}", "LineString", parts, {"geoid_height": level}, "GEOID"))
        return found

    return Layer(plane.own_system, features, ("dxf", "geojson"))
