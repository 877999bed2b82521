"""Array types, and the checks made on arrays that callers hand to the library."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from geocore.messages import GeocoreError

Array = np.ndarray[Any, np.dtype[Any]]
ArrayLike = Array | Sequence[Any] | float

ROUNDING = 12**-0.5  # the standard deviation that rounding gives, in units of the last digit


def as_points(values: ArrayLike, width: int) -> Array:
    """Return `values` as finite rows of `width` coordinates."""
    points = np.asarray(values, dtype=float)
    if points.size == 0:
        return points.reshape(0, width)
    points = np.atleast_2d(points)
    if points.ndim != 2 or points.shape[1] != width:
        raise GeocoreError("error.shape", width=width, shape=str(points.shape))
    if not np.isfinite(points).all():
        rows = np.flatnonzero(~np.isfinite(points).all(axis=1)) + 1
        raise GeocoreError("error.not_finite", rows=rows.tolist())
    return points


def as_vectors(values: ArrayLike, count: int) -> Array:
    """Return a vector in space for each row; a single one serves every row."""
    vectors = as_points(values, 3)
    if len(vectors) not in (1, count):
        raise GeocoreError("error.count", expected=count, found=len(vectors))
    return vectors


def as_column(values: ArrayLike, count: int) -> Array:
    """Return one finite number per row; a single number serves every row."""
    column = np.asarray(values, dtype=float)
    column = column.ravel() if column.ndim else np.repeat(column, count)
    if column.size != count:
        raise GeocoreError("error.count", expected=count, found=column.size)
    return as_points(column[:, None], 1)[:, 0]


def as_names(names: Sequence[str] | None, count: int) -> tuple[str, ...]:
    """Return a distinct name for each row: the given ones, or "1", "2", …"""
    if names is None:
        return tuple(str(row + 1) for row in range(count))
    if len(names) != count or len(set(names)) != count:
        raise GeocoreError("error.names", expected=count)
    return tuple(names)


def pick(names: Sequence[str], mask: Array) -> list[str]:
    """The names where `mask` is true."""
    return [names[row] for row in np.flatnonzero(mask).tolist()]


def any_of(masks: Array) -> Array:
    """True for each row that has a true value."""
    return np.asarray(masks.any(axis=1))


def mask_of(names: Sequence[str], chosen: Sequence[str]) -> Array:
    """True where a name is one of `chosen`, all of which must exist."""
    wanted = set(chosen)
    if unknown := wanted.difference(names):
        raise GeocoreError("error.unknown_names", names=sorted(map(str, unknown)))
    return np.array([name in wanted for name in names], dtype=bool)


def spread(values: Array, used: Array) -> Array:
    """Put the leading rows of `values` where `used` is true, and NaN elsewhere."""
    full = np.full((len(used), *values.shape[1:]), np.nan)
    full[used] = values[: np.count_nonzero(used)]
    return full


def padded(rows: Array) -> Array:
    """With three columns, and NaN in those that were missing."""
    return np.pad(rows, ((0, 0), (0, 3 - rows.shape[1])), constant_values=np.nan)


def chunks(count: int, size: int) -> Iterator[slice]:
    """Slices that cover `count` rows, to bound the memory of temporaries."""
    size = max(size, 1)
    return (slice(start, start + size) for start in range(0, count, size))


def ragged_range(counts: Array) -> Array:
    """0 … c−1 for each count c, concatenated."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


def rounding_level(*values: Array) -> float:
    """The size below which a difference of such numbers is floating-point noise."""
    return 64 * float(np.spacing(max(1.0, *(np.abs(part).max(initial=0) for part in values))))


def resolution(values: Array) -> float:
    """The last digit to which lengths were written, from 10 mm down to 0.1 mm."""
    return next((step for step in (0.01, 0.001) if np.allclose(values, np.round(values / step) * step, 0, 1e-7)), 1e-4)


def rms(values: Array) -> float | None:
    """The root mean square, or None if there are no values or one is undefined."""
    if values.size == 0 or not np.isfinite(values).all():
        return None
    return float(np.sqrt(np.mean(values**2)))
