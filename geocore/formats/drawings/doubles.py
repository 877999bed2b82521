"""Binary numbers at any places of a file."""

import numpy as np

from geocore.arrays import Array, chunks


def _bytes_of(offsets: Array, big_endian: Array) -> Array:
    return offsets[:, None] + np.where(big_endian[:, None], np.arange(7, -1, -1), np.arange(8))


def read_doubles(data: bytes, offsets: Array, big_endian: Array | bool = False) -> Array:
    """NaN for an offset of −1."""
    flat, order = offsets.ravel(), np.broadcast_to(big_endian, offsets.shape).ravel()
    values, buffer = np.empty(len(flat)), np.frombuffer(data, np.uint8)
    for part in chunks(len(flat), 1 << 17):
        values[part] = buffer.take(_bytes_of(flat[part], order[part]), mode="clip").view("<f8")[:, 0]
    return np.where(flat < 0, np.nan, values).reshape(offsets.shape)


def write_doubles(data: bytearray, offsets: Array, values: Array, big_endian: Array | bool = False) -> None:
    """Those that are NaN, or have no offset, stay as they are."""
    own, buffer = (offsets >= 0) & np.isfinite(values), np.frombuffer(data, np.uint8)
    places, order, numbers = offsets[own], np.broadcast_to(big_endian, offsets.shape)[own], values[own].astype("<f8")
    for part in chunks(len(places), 1 << 17):
        buffer[_bytes_of(places[part], order[part])] = numbers[part].view(np.uint8).reshape(-1, 8)


def boxes_of(points: Array, owners: Array) -> tuple[Array, Array, Array]:
    """The items that have points, which stand together, and the least and greatest of each one's."""
    items, starts = np.unique(owners, return_index=True)
    if not len(items):
        return items, points, points
    return items, np.fmin.reduceat(points, starts), np.fmax.reduceat(points, starts)
