"""Named points and lines, and their coordinates as files write them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.systems import System
from geocore.formats.units import FEET, LENGTHS


@dataclass(frozen=True)
class Feature:
    """A point, a line, or rings of which the first is the outer one. Each part has rows of three coordinates."""

    name: str
    kind: str  # as GeoJSON calls it: Point, LineString or Polygon
    parts: Sequence[Array]
    properties: dict[str, Any] = field(default_factory=dict)
    layer: str = "POINTS"


def in_degrees(system: System | None) -> bool:
    return system is not None and system.kind == "geodetic"


def _units(system: System | None) -> Array:
    """Of x, y and z. A grid in feet has its heights in feet too."""
    if in_degrees(system):
        return np.array([np.pi / 180, np.pi / 180, 1])
    unit = system.unit if system else "m"
    return np.array([LENGTHS[unit], LENGTHS[unit], LENGTHS[unit] if unit in FEET else 1])


def as_written(points: Array, system: System | None) -> Array:
    """East or longitude first, in the system's unit or in degrees."""
    return (points[:, [1, 0, 2]] if in_degrees(system) else points) / _units(system)


def as_held(written: Array, system: System | None) -> Array:
    """In the system's axes, in metres and radians."""
    points = written * _units(system)
    return points[:, [1, 0, 2]] if in_degrees(system) else points
