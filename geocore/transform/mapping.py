"""A transformation with its parameters settled: ready to apply in either direction."""

from dataclasses import dataclass

import numpy as np

from geocore.arrays import Array, ArrayLike, as_points, chunks
from geocore.messages import GeocoreError
from geocore.transform.proj import affine_string


@dataclass(frozen=True)
class Transformation:
    """X = image + M·(x − anchor).

    With two matrices, the first holds within `radius` of the anchor and the second beyond it.
    `proj` is a PROJ string that does the same, east first, or None if PROJ cannot express it.
    """

    matrices: tuple[Array, ...]
    anchor: Array
    image: Array
    proj: str | None = None
    radius: float = np.inf

    @property
    def proj_inverse(self) -> str | None:
        """The true inverse. PROJ's own inverse of a small-angle Helmert is only approximate."""
        if self.proj is None or np.linalg.cond(self.matrices[0]) > 1e12:
            return None
        matrix = np.linalg.inv(self.matrices[0])
        return affine_string(matrix, self.anchor - matrix @ self.image)

    def zones(self, points: Array) -> Array:
        """For source points, the index of the matrix that applies."""
        return (np.linalg.norm(points - self.anchor, axis=1) > self.radius).astype(int)

    def apply(self, points: ArrayLike, *, inverse: bool = False) -> Array:
        """Take rows of source coordinates to the target, or back with the true inverse."""
        given = as_points(points, len(self.anchor))
        results = [self._through(matrix, given, inverse) for matrix in self.matrices]
        if len(results) == 1:
            return results[0]
        return np.where(self.zones(results[0] if inverse else given)[:, None], results[1], results[0])

    def _through(self, matrix: Array, points: Array, inverse: bool) -> Array:
        start, end = self.anchor, self.image
        if inverse:
            if np.linalg.cond(matrix) > 1e12:
                raise GeocoreError("error.no_inverse")
            matrix, start, end = np.linalg.inv(matrix), end, start
        result = np.empty(points.shape)
        for rows in chunks(len(points), 16384):
            # Coordinates as rows: numpy is slow along an axis of length two or three.
            reduced = np.subtract(points[rows].T, start[:, None], order="C")
            np.add(matrix @ reduced, end[:, None], out=result[rows].T)
        return result
