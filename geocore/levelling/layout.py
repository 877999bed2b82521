"""Plan positions for drawing a network that has none."""

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.plane import squared_distances
from geocore.levelling.network import Network

_PIVOTS = 12
_SMALL = 150  # points up to which every distance is used


def lay_out(network: Network) -> Array:
    """Positions whose distances resemble those along the lines (pivot scaling, then stress majorisation)."""
    from scipy import sparse
    from scipy.sparse.csgraph import dijkstra

    count = len(network.names)
    # The square root keeps very short lines visible.
    lengths = np.ones(len(network.start)) if network.lengths is None else np.sqrt(network.lengths)
    ends = network.start.astype(np.int32), network.end.astype(np.int32)
    graph = sparse.csr_array((lengths, ends), shape=(count, count))
    graph.data /= sparse.csr_array((np.ones(len(lengths)), ends), shape=(count, count)).data
    if count <= _SMALL:
        distances = dijkstra(graph, directed=False)
    else:
        rows = [dijkstra(graph, directed=False, indices=0)]
        while len(rows) < _PIVOTS:
            rows.append(dijkstra(graph, directed=False, indices=int(np.min(rows, axis=0).argmax())))
        distances = np.array(rows)
    distances[np.isinf(distances)] = 1.3 * distances[np.isfinite(distances)].max()

    centred = distances**2 - (distances**2).mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    values, axes = np.linalg.eigh(centred @ centred.T)
    places = centred.T @ axes[:, :-3:-1] / np.maximum(values[:-3:-1], 1e-12) ** 0.25
    return _relax(places, distances) if count <= _SMALL else places


def _relax(places: Array, distances: Array) -> Array:
    turns = np.arange(len(places))
    places = places + 0.01 * distances.max() * np.column_stack([np.cos(turns), np.sin(turns)])  # parts twins
    weights = 1 / np.where(distances > 0, distances, np.inf) ** 2
    inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1)
    for _ in range(40):
        pull = weights * distances / np.sqrt(np.maximum(squared_distances(places, places), 1e-12))
        places = inverse @ (pull.sum(axis=1)[:, None] * places - pull @ places)
    return places
