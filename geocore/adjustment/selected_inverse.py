"""The inverse of a sparse symmetric matrix on the pattern of its factor (Takahashi's recurrence).

For N = L·D·Lᵀ and Z = N⁻¹, take a supernode: consecutive columns J that share the rows R below them.
With U = L_RJ·L_JJ⁻¹,

    Z_RJ = −Z_RR·U        Z_JJ = L_JJ⁻ᵀ·D⁻¹·L_JJ⁻¹ − Uᵀ·Z_RJ

and Z_RR is part of the parent supernode's dense front, Z over its own J ∪ R. So the elimination tree
is walked from the root, one depth at a time, keeping only the fronts of the depth above. Supernodes
of one depth and shape are computed as a stack, which keeps the Python loop short.
"""

from typing import Any

import numpy as np
from scipy.linalg import blas, lapack

from geocore.arrays import Array, chunks, ragged_range

_MOST_ENTRIES = 2_000_000  # at a time, to bound the memory


class SelectedInverse:
    """Z on the pattern of the unit lower triangular factor `lower`, whose pivots are D. It uses `lower` up."""

    def __init__(self, lower: Any, pivots: Array) -> None:
        lower.sort_indices()
        self._size = size = len(pivots)
        # An entry is addressed by column·size + row, which needs 64 bits also where numpy's default is 32.
        keys = np.repeat(np.arange(size, dtype=np.int64) * size, np.diff(lower.indptr))
        keys += lower.indices
        factor = lower.data
        lower.resize((0, 0))
        lower.prune()
        while True:
            tree = _Supernodes(keys, size)
            if not tree.missing.size:
                break
            # The factor omits entries that cancel or underflow; the recurrence needs their places.
            places = np.searchsorted(keys, tree.missing)
            keys, factor = np.insert(keys, places, tree.missing), np.insert(factor, places, 0.0)
        self._keys = keys
        self._values = _invert(tree, factor, pivots)

    def at(self, rows: Array, columns: Array) -> Array:
        """Z at the given places; NaN off the pattern."""
        wanted = np.minimum(rows, columns).astype(np.int64) * self._size + np.maximum(rows, columns)
        places = np.searchsorted(self._keys, wanted)
        return np.where(self._keys[places] == wanted, self._values[places], np.nan)


class _Supernodes:
    """The supernodal elimination tree of a pattern, and the entries that the pattern lacks to have one."""

    def __init__(self, keys: Array, size: int) -> None:
        column = np.arange(size, dtype=np.int64)
        self.starts = starts = np.searchsorted(keys, np.arange(size + 1, dtype=np.int64) * size)
        counts = np.diff(starts)
        above = np.where(counts > 1, keys[np.minimum(starts[:-1] + 1, len(keys) - 1)] - column * size, -1)

        # A column joins the next one if its rows, the diagonal apart, are exactly that column's rows.
        joins = (above == column + 1) & (counts == np.append(counts[1:], 0) + 1)
        likely = np.flatnonzero(joins)
        for part in chunks(len(likely), _MOST_ENTRIES // int(counts.max())):
            owner = np.repeat(likely[part], counts[likely[part]] - 1)
            tail = starts[owner] + 1 + ragged_range(counts[likely[part]] - 1)
            joins[owner[keys[tail] + size != keys[tail + counts[owner] - 1]]] = False

        last = np.flatnonzero(~joins)
        self.first = np.append(0, last[:-1] + 1)
        self.width = last - self.first + 1
        self.below = counts[last] - 1
        node_of = np.repeat(np.arange(len(last)), self.width)
        self.parent = np.where(self.below > 0, node_of[above[last]], -1)

        # Where each row of R lies in the parent's front.
        self.row_start = np.cumsum(self.below) - self.below
        shared = keys[np.repeat(starts[last] + 1, self.below) + ragged_range(self.below)] % size
        host = np.repeat(self.first[self.parent], self.below).astype(np.int64)
        places = np.searchsorted(keys, host * size + shared)
        self.in_parent = places - starts[host]
        absent = keys[places] != host * size + shared
        self.missing = np.unique(np.repeat(above[last], self.below)[absent] * size + shared[absent])

    def depths(self) -> Array:
        parents = self.parent.tolist()
        depth = [0] * len(parents)
        for node in reversed(range(len(parents))):
            if parents[node] >= 0:
                depth[node] = depth[parents[node]] + 1
        return np.array(depth)


def _invert(tree: _Supernodes, factor: Array, pivots: Array) -> Array:
    """Each entry of the factor is needed once, and its place then takes that of the inverse."""
    depth = tree.depths()
    extent = tree.width + tree.below
    order = np.lexsort((tree.below, tree.width, depth))
    shapes = np.column_stack([depth, tree.width, tree.below])[order]
    cuts = [0, *(np.flatnonzero(np.diff(shapes, axis=0).any(axis=1)) + 1).tolist(), len(order)]
    room = np.bincount(depth, extent.astype(float) ** 2)
    offset = np.zeros(len(order), dtype=np.intp)
    fronts = previous = np.empty(0)
    current, used = -1, 0

    for start, stop, (level, width, below) in zip(cuts, cuts[1:], shapes[cuts[:-1]].tolist(), strict=False):
        if level != current:
            previous, current, used = fronts, level, 0  # frees the depth above it before the next is made
            fronts = np.empty(int(room[level]))
        nodes, count, size = order[start:stop], stop - start, width + below
        offset[nodes] = np.arange(used, used + count * size * size, size * size)
        front = fronts[used : used + count * size * size].reshape(count, size, size)
        used += front.size

        first, parent = tree.first[nodes], tree.parent[nodes]
        columns, rows = np.nonzero(np.arange(width)[:, None] <= np.arange(size))
        stored = tree.starts[first][:, None] + np.arange(len(rows))
        panel = np.zeros((count, size, width))
        panel[:, rows, columns] = factor[stored]
        places = tree.in_parent[tree.row_start[nodes][:, None] + np.arange(below)]
        shared = previous[(offset[parent][:, None] + places * extent[parent][:, None])[:, :, None] + places[:, None]]

        if width == 1:
            multipliers, own = panel[:, 1:], 1 / pivots[first][:, None, None]
        else:
            inverse = np.array([lapack.dtrtri(block, lower=1, unitdiag=1)[0] for block in panel[:, :width]])
            multipliers = _product(panel[:, width:], inverse)
            own = _product(inverse.mT / pivots[first[:, None] + np.arange(width)][:, None], inverse)
        cross = -_product(shared, multipliers)
        front[:, :width, :width] = own - _product(multipliers.mT, cross)
        front[:, width:, :width] = cross
        front[:, :width, width:] = cross.mT
        front[:, width:, width:] = shared
        factor[stored] = front[:, rows, columns]
    return factor


def _product(left: Array, right: Array) -> Array:
    """Stacked matrix products; large ones go through BLAS, which numpy lacks in the browser."""
    if left[0].size * right.shape[2] < 8000:
        return left @ right
    return np.array([blas.dgemm(1.0, b.T, a.T).T for a, b in zip(left, right, strict=True)])
