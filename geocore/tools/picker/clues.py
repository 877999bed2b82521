"""What a job's lists say about a system that is still to be chosen."""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.ellipsoid import GRS80, looks_geocentric
from geocore.coordinates.systems import System
from geocore.formats.angles import read_angles
from geocore.formats.instruments.registry import sheet_for
from geocore.formats.numbers import read_numbers
from geocore.formats.questions import Inquiry
from geocore.formats.tables.frames import Frame
from geocore.formats.tables.layout import Dialect, Layout
from geocore.formats.tables.reading import Field, Reading, start_reading
from geocore.formats.units import LENGTHS
from geocore.messages import GeocoreError
from geocore.tools.job import Job

_ANY = Layout(("lat", "lon", "east", "north"), (), (("lat", "lon"),))
_SMALLEST_GRID = 5000  # a pair of smaller numbers is local, or is two heights


@dataclass(frozen=True)
class Clues:
    kind: str = ""  # of the coordinates, as a system's
    plane: tuple[float, float] | None = None  # grid coordinates, in the list's order
    place: tuple[float, float] | None = None  # latitude and longitude in degrees
    frame: Frame = field(default_factory=Frame)  # what the headings say
    datum: str | None = None  # of the job's other system


def _first_value(reading: Reading, one: Field) -> float:
    """As written; an angle with its signs is in degrees."""
    with suppress(GeocoreError):
        return float(read_numbers([reading.cells(one)], None)[0][0][0])
    with suppress(GeocoreError):
        plain, written_out = read_angles(reading.cells(one), "lon" if one.quantity == "lon" else "lat")
        return float(np.fmax(plain[0], np.degrees(written_out[0])))
    with suppress(GeocoreError):
        return float(np.degrees(read_angles(reading.cells(one), "lon")[1][0]))
    return np.nan


def _may_be_angle(one: Field, columns: int) -> bool:
    is_name = one.index == 0 and one.cells[0].isdigit() and columns > 2
    return one.quantity in ("", "lat", "lon", "x", "y") and not is_name


def _positions(text: str) -> list[Clues]:
    """The sets of coordinates in the first row, from left to right."""
    try:
        reading = start_reading(sheet_for(text, _ANY, None), _ANY, Dialect(), Inquiry())
    except GeocoreError:
        return []
    reading.names = [""] * len(reading.sheet.lines)
    values, found, at = np.array([_first_value(reading, one) for one in reading.fields]), [], 0
    while at < len(values) - 1:
        one, pair = reading.fields[at], values[at : at + 2]
        if np.isfinite(values[at : at + 3]).all() and looks_geocentric(values[at : at + 3]):
            found.append(
                Clues("geocentric", None, _degrees(GRS80.to_geodetic(values[None, at : at + 3])), one.heading.frame)
            )
            at += 3
        elif (np.abs(pair) > _SMALLEST_GRID).all():
            found.append(Clues("projected", (pair[0], pair[1]), None, one.heading.frame))
            at += 2
        elif (np.abs(pair) <= 180).all() and _may_be_angle(one, len(values)):
            place = pair[::-1] if one.quantity in ("lon", "x") or abs(pair[0]) > 90 else pair
            found.append(Clues("geodetic", None, (place[0], place[1]), one.heading.frame))
            at += 2
        else:
            at += 1
    return found


def _degrees(geodetic: Array) -> tuple[float, float]:
    latitude, longitude = np.degrees(geodetic[0, :2]).tolist()
    return latitude, longitude


def _place_in(clues: Clues, system: System | None) -> tuple[float, float] | None:
    if clues.place or not (clues.plane and system and system.projection):
        return clues.place
    east, north = sorted(clues.plane) if system.zoned and max(clues.plane) < 9e6 else clues.plane
    with suppress(GeocoreError):
        return _degrees(system.to_geodetic(np.array([[east, north]]) * LENGTHS[system.unit]))
    return None


def _system(job: Job, key: str) -> System | None:
    with suppress(GeocoreError):
        return job.system(key)
    return None


def clues_for(job: Job, option: str) -> Clues:
    """A tool's first system is that of its first list, and its second that of the results or of the second list."""
    keys = [one.key for one in job.tool.options if one.kind == "system"]
    lists = [one.key for one in job.tool.inputs if job.text(one.key) and not one.binary]
    found = [clues for key in lists[: 1 + ("target" in lists)] for clues in _positions(job.text(key))]
    if job.tool.name != "transform":
        found = found[:1]
    side, sides = keys.index(option), [*found, Clues(), Clues()][:2]
    if len(keys) == 1:
        return sides[0]
    own, other = sides[side], _system(job, keys[1 - side])
    place = own.place or _place_in(sides[1 - side], other)
    return Clues(own.kind, own.plane, place, own.frame, other.datum if other else None)
