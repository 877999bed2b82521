"""Moving stations in time: X(t) = X(t₀) + (t − t₀)·V."""

from dataclasses import dataclass

import numpy as np

from geocore.arrays import Array, ArrayLike, as_column, as_points, as_vectors
from geocore.coordinates.ellipsoid import GRS80
from geocore.coordinates.plane import inverse_distance

_NEIGHBOURS = 4


@dataclass(frozen=True)
class Earthquake:
    """Its epoch, each station's geocentric displacement, and its velocity afterwards if that changed.

    A position at the very epoch of the earthquake is one after it.
    """

    epoch: ArrayLike
    displacement: ArrayLike
    velocity_after: ArrayLike | None = None


def move_stations(
    positions: ArrayLike,
    velocities: ArrayLike,
    from_epoch: ArrayLike,
    to_epoch: ArrayLike,
    earthquake: Earthquake | None = None,
) -> Array:
    """Move rows of x, y, z by velocities in m/year, forwards or backwards. Epochs may differ by station.

    >>> move_stations([[4e6, 3e6, 4e6]], [[-0.03, 0, 0.01]], 1998.0, 2008.0).round(3).tolist()
    [[3999999.7, 3000000.0, 4000000.1]]
    """
    points = as_points(positions, 3)
    before = as_vectors(velocities, len(points))
    start, end = as_column(from_epoch, len(points))[:, None], as_column(to_epoch, len(points))[:, None]
    shifts = (end - start) * before
    if earthquake:
        when = as_column(earthquake.epoch, len(points))[:, None]
        shifts += ((end >= when).astype(float) - (start >= when)) * as_vectors(earthquake.displacement, len(points))
        if earthquake.velocity_after is not None:
            years_after = np.maximum(end, when) - np.maximum(start, when)
            shifts += years_after * (as_vectors(earthquake.velocity_after, len(points)) - before)
    return points + shifts


def interpolate_velocities(known: Array, velocities: Array, positions: Array) -> tuple[Array, Array]:
    """Geocentric velocities for `positions` from their nearest stations, and how much those disagree.

    The interpolation is done in east, north and up, so a horizontal motion stays horizontal.
    """
    local = (GRS80.frames_at(known) @ velocities[..., None])[..., 0]
    moments = inverse_distance(known, np.column_stack([local, local**2]), positions, _NEIGHBOURS)
    back = GRS80.frames_at(positions).mT
    variances = np.maximum(moments[:, 3:] - moments[:, :3] ** 2, 0)
    return (back @ moments[:, :3, None])[..., 0], np.sqrt(back**2 @ variances[..., None])[..., 0]
