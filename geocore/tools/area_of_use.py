"""Whether points lie where their system is used."""

import re
from math import degrees, radians

import numpy as np

from geocore.arrays import Array, pick
from geocore.coordinates.areas import Area, wrapped
from geocore.coordinates.systems import System
from geocore.messages import Message

_EQUATOR_OVERLAP = radians(0.5)
# Generous bounds of where each datum is used, for systems that are not named by their code.
_AREAS = {
    "TUREF": Area(33, 45, 24, 46),
    "ED50": Area(24, 85, -18, 50),
    "NAD27": Area(5, 85, -180, -45),
    "NAD83": Area(12, 88, -180, -45),
}
_WORLD = Area(-90, 90, -180, 180)


def area_warnings(names: list[str], geodetic: Array, system: System, maybe_swapped: bool) -> list[Message]:
    """Points far outside the zone or the area of use; with a hint if swapping would cure that."""

    def outside_zone(latitude: Array, longitude: Array) -> Array:
        return np.abs(wrapped(longitude - meridian)) > limit

    def other_hemisphere(latitude: Array, longitude: Array) -> Array:
        return (latitude if system.is_southern else -latitude) > _EQUATOR_OVERLAP

    def outside_use(latitude: Array, longitude: Array) -> Array:
        return ~area.holds(np.degrees(latitude), np.degrees(wrapped(longitude)))

    area = system.area or _AREAS.get(system.datum or "", _WORLD)
    checks = [("warning.outside_use" if system.area else "warning.outside_datum", outside_use)]
    if re.search(r"(?i)utm", system.name) and system.zoned:
        checks.insert(0, ("warning.outside_hemisphere", other_hemisphere))
    meridian, limit = 0.0, 0.0
    if system.projection and system.zoned:  # half a zone, and a degree of overlap
        meridian, limit = system.projection.central_meridian, radians(4.0 if system.projection.scale < 1 else 2.5)
        checks.insert(0, ("warning.outside_zone", outside_zone))
    for key, outside in checks:
        if (far := outside(geodetic[:, 0], geodetic[:, 1])).any():
            warning = Message(
                key, names=pick(names, far), system=system.name, limit=degrees(limit), area=area_text(area)
            )
            if maybe_swapped and not outside(geodetic[far, 1], geodetic[far, 0]).any():
                return [warning, Message("warning.lat_lon_swapped")]
            return [warning]
    return []


def area_text(area: Area) -> Message:
    limits = {side: f"{getattr(area, side):g}" for side in ("south", "north", "west", "east")}
    return Message("word.area", name=area.name, **limits)
