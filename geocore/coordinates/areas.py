"""Boxes of latitude and longitude, such as the area in which a system is used."""

from dataclasses import dataclass, replace
from math import cos, pi, radians

import numpy as np

from geocore.arrays import Array


def wrapped(angle: Array) -> Array:
    """The same direction within ±π."""
    return angle - 2 * pi * np.rint(angle / (2 * pi))


@dataclass(frozen=True)
class Area:
    """In degrees. Across the 180th meridian, `west` is greater than `east`."""

    south: float
    north: float
    west: float
    east: float
    name: str = ""
    overlap: float = 0.05  # by which a point may lie beyond it; published boxes are rounded, and drawn along coasts

    @property
    def width(self) -> float:
        return self.east - self.west + (360 if self.east < self.west else 0)

    @property
    def centre(self) -> tuple[float, float]:
        """Latitude and longitude."""
        return (self.south + self.north) / 2, (self.west + self.width / 2 + 180) % 360 - 180

    @property
    def size(self) -> float:
        """In square degrees of the equator."""
        return (self.north - self.south) * self.width * cos(radians(self.centre[0]))

    def with_overlap(self, overlap: float) -> "Area":
        return replace(self, overlap=overlap)

    def holds(self, latitude: Array | float, longitude: Array | float) -> Array:
        """For degrees."""
        eastwards = (longitude - self.west + self.overlap) % 360
        between = (latitude >= self.south - self.overlap) & (latitude <= self.north + self.overlap)
        return np.asarray(between & (eastwards <= self.width + 2 * self.overlap))

    def contains(self, geodetic: Array) -> Array:
        """For rows of latitude and longitude in radians."""
        return self.holds(np.degrees(geodetic[:, 0]), np.degrees(geodetic[:, 1]))

    def meets(self, other: "Area") -> bool:
        if self.south >= other.north or other.south >= self.north:
            return False
        return (other.west - self.west) % 360 < self.width or (self.west - other.west) % 360 < other.width
