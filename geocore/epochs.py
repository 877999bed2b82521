"""Moving stations in time: X(t) = X(t₀) + (t − t₀)·V."""

from dataclasses import dataclass

import numpy as np

from geocore.arrays import Array, ArrayLike, as_column, as_points, as_vectors, chunks
from geocore.coordinates.ellipsoid import GRS80
from geocore.coordinates.plane import inverse_distance, nearest_distances, squared_distances

_NEIGHBOURS = 4
_SAME_SITE = 5000  # metres within which stations differ by their errors, and show no gradient
_FEWEST = 3  # that can show how a field changes in both directions
_UNKNOWN_GRADIENT = 5e-8  # per year: 5 mm/a in 100 km, as in a region that deforms
_LEAST_GRADIENT = 2e-9  # per year: a plate that turns by 0.1° in a million years gives as much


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


def interpolate_velocities(known: Array, velocities: Array, sigmas: Array, positions: Array) -> tuple[Array, Array]:
    """Geocentric velocities for `positions` from their nearest stations, and the errors to expect of them.

    The interpolation is done in east, north and up, so a horizontal motion stays horizontal. The error joins the
    neighbours' own `sigmas`, how much they disagree, and how fast the field changes over the way to the nearest.
    """
    local = (GRS80.frames_at(known) @ velocities[..., None])[..., 0]
    columns = np.column_stack([local, local**2, np.nan_to_num(sigmas) ** 2, _gradients(known, local) ** 2])
    mean, squares, own, slopes = np.split(inverse_distance(known, columns, positions, _NEIGHBOURS), 4, axis=1)
    variances = np.maximum(squares - mean**2, 0) + slopes * nearest_distances(positions, known)[:, None] ** 2
    back = GRS80.frames_at(positions).mT
    return (back @ mean[..., None])[..., 0], np.sqrt((back**2 @ variances[..., None])[..., 0] + own)


def _gradients(known: Array, local: Array) -> Array:
    """Around each station, the RMS change of the velocity per metre towards its neighbours."""
    gradients = np.zeros(local.shape)
    for rows in chunks(len(known), 500_000 // len(known)):
        squares = squared_distances(known[rows], known)
        nearest = np.argpartition(squares, min(_NEIGHBOURS, len(known) - 1), axis=1)[:, : _NEIGHBOURS + 1]
        spans = np.take_along_axis(squares, nearest, axis=1).sum(axis=1, keepdims=True)
        changes = ((local[nearest] - local[rows, None]) ** 2).sum(axis=1)
        gradients[rows] = np.sqrt(changes / np.maximum(spans, _SAME_SITE**2))
    return np.maximum(gradients, _LEAST_GRADIENT if len(known) >= _FEWEST else _UNKNOWN_GRADIENT)
