"""What a total station recorded, in metres and radians. NaN stands for what it did not."""

from dataclasses import dataclass, field, replace
from math import nan
from typing import NamedTuple

from geocore.messages import Message


@dataclass
class SetUp:
    """The readings of one set-up share the zero of the circle."""

    station: str
    line: int
    zero: float = nan  # its azimuth, where the file gives one
    backsight: str = ""
    instrument: int = 0  # the same for the set-ups of one file


class Reading(NamedTuple):
    """Brought to face I."""

    setup: int
    target: str
    line: int
    direction: float
    zenith: float = nan
    slope: float = nan
    level: float = nan  # a horizontal distance, where there is no zenith angle
    instrument_height: float = nan
    target_height: float = nan
    second_face: bool = False
    code: str = ""
    is_read: bool = True  # and not only the value to which the circle was set on a backsight


class Coordinates(NamedTuple):
    name: str
    line: int
    place: tuple[float, float, float]  # east, north and height
    of_station: bool = False  # they stand in a station's record, and may be its own result


@dataclass
class Book:
    format: str
    angle_unit: str = "gon"
    foot: str = ""  # its unit of length, if that is a foot
    setups: list[SetUp] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    coordinates: list[Coordinates] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)  # worth knowing, but no reason for doubt

    @property
    def counts(self) -> dict[str, int]:
        return {
            "readings": sum(one.is_read for one in self.readings),
            "setups": len({one.setup for one in self.readings}),
        }

    def add(self, other: "Book", lines_before: int) -> None:
        """Another file, which begins after so many lines of the whole text."""
        first, instrument = len(self.setups), self.setups[-1].instrument + 1 if self.setups else 0
        if not first:
            self.format, self.angle_unit = other.format, other.angle_unit
        self.foot = self.foot or other.foot
        self.setups += [replace(one, line=one.line + lines_before, instrument=instrument) for one in other.setups]
        self.coordinates += [one._replace(line=one.line + lines_before) for one in other.coordinates]
        if first or lines_before:
            self.readings += [
                one._replace(setup=one.setup + first, line=one.line + lines_before) for one in other.readings
            ]
        else:
            self.readings += other.readings
