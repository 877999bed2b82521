"""The coordinate systems of flat entities, which DXF derives from each one's extrusion direction."""

from dataclasses import dataclass

import numpy as np

from geocore.arrays import Array

_NEAR_POLE = 1 / 64


def _axes(normals: Array) -> Array:
    """DXF's "arbitrary axis algorithm". The rows of each matrix are x, y and the normal."""
    near_pole = (np.abs(normals[:, :2]) < _NEAR_POLE).all(axis=1, keepdims=True)
    x = np.cross(np.where(near_pole, [0.0, 1, 0], [0.0, 0, 1]), normals)
    x /= np.linalg.norm(x, axis=1, keepdims=True)
    return np.stack([x, np.cross(normals, x), normals], axis=1)


@dataclass(frozen=True)
class Frames:
    """Most entities have the world's axes, so only the others are listed."""

    places: Array  # for every record, its place in `axes`, or −1
    axes: Array

    @classmethod
    def of(cls, places: Array, normals: Array) -> "Frames":
        return cls(places, _axes(normals / np.linalg.norm(normals, axis=1, keepdims=True)))

    def _turned(self, points: Array, records: Array, to_world: bool) -> Array:
        own, turned = np.flatnonzero(self.places[records] >= 0), points.copy()
        axes = self.axes[self.places[records[own]]]
        turned[own] = ((axes.mT if to_world else axes) @ points[own, :, None])[..., 0]
        return turned

    def to_world(self, points: Array, records: Array) -> Array:
        return self._turned(points, records, True)

    def from_world(self, points: Array, records: Array) -> Array:
        return self._turned(points, records, False)

    def after(self, factors: Array) -> tuple["Frames", Array]:
        """The planes once the plan is multiplied by a complex factor for each, and the turn within each plane."""

        def times(vectors: Array, factor: Array) -> Array:
            plan = (vectors[:, 0] + 1j * vectors[:, 1]) * factor
            return np.column_stack([plan.real, plan.imag, vectors[:, 2]])

        frames = Frames.of(self.places, times(self.axes[:, 2], 1 / factors.conj()))
        along = (frames.axes @ times(self.axes[:, 0], factors)[..., None])[..., 0]
        return frames, np.arctan2(along[:, 1], along[:, 0])
