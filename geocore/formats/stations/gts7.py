"""Topcon GTS-7. A line names a target, and the next holds its reading."""

from cmath import phase
from math import atan2, hypot, isnan, nan, remainder, tau

from geocore.formats.accounts import DamagedError, name_of
from geocore.formats.questions import Inquiry
from geocore.formats.stations.book import Book
from geocore.formats.stations.recorder import Recorder
from geocore.messages import Message

_ANGLES, _LENGTHS = {"D": "dms", "G": "gon"}, {"M": "m", "F": "ft"}
_HARMLESS = ("JOB", "DATE", "NAME", "INST", "SCALE", "ATMOS", "TEMP", "NOTE", "CTL")
_FIELDS = {"HV": 2, "SD": 3, "HD": 3}
_STRAIGHT = 150  # metres, over which curvature stays below 2 mm
_AGREES = 0.002  # radians


def read_gts7(text: str, inquiry: Inquiry) -> Book:
    return _Reader("Topcon GTS-7", inquiry).read(text)


class _Reader(Recorder):
    def __init__(self, name: str, inquiry: Inquiry) -> None:
        super().__init__(name, inquiry)
        self._named = self._target = self._code = ""  # the latest point of any record, and of a sight
        self._is_title, self._long = True, list[int]()
        self._bearings: list[tuple[str, str, float]] = []

    def take(self, record: str) -> None:
        keyword, _, rest = record.strip().replace("\t", " ").partition(" ")
        fields = [one.strip() for one in rest.split(",")]
        first, second, third = [*fields, "", ""][:3]
        is_title, self._is_title = self._is_title, False
        if keyword == "UNITS":
            if first not in _LENGTHS or second not in _ANGLES:
                raise DamagedError
            self.set_length_unit(_LENGTHS[first])
            self.set_angle_unit(_ANGLES[second])
        elif keyword == "STN":
            self._named, self._target = self.station(first).station, ""
            self.instrument_height = self.length(second)
        elif keyword == "BKB":
            self.backsight(first, self.angle(second), self.angle(third))
            self._named = first
            self._bearings.append((self.book.setups[-1].station, first, self.angle(second)))
        elif keyword in ("BS", "FS", "SS"):
            self._named, self._target, self._code = name_of(first), first, third
            if second:
                self.target_height = self.length(second)
        elif keyword in _FIELDS:
            with self.dispensable():
                self._observation(keyword, fields)
        elif keyword == "XYZ":
            with self.dispensable():
                east, north, height = map(self.length, (first, second, third))
                self.coordinates(self._named, (east, north, height), of_station=not self._target)
        elif not (keyword in _HARMLESS or is_title):
            self._unread(keyword)

    def _unread(self, keyword: str) -> None:
        """An offset moves the point just read. Any other line may have named the next target."""
        self.skip("unread")
        if keyword == "OFFSET" and self.book.readings and self.book.readings[-1].target == self._target:
            self.account.skip("unread", self.book.readings.pop().line)
        self._named = self._target = ""

    def _observation(self, keyword: str, fields: list[str]) -> None:
        if len(fields) < _FIELDS[keyword] or any(fields[_FIELDS[keyword] :]):
            raise DamagedError
        if keyword == "HD":
            level, rise = self.length(fields[1]), self.length(fields[2])
            zenith, slope = atan2(level, rise), hypot(level, rise)
            if level > _STRAIGHT:
                self._long.append(self.line)
        else:
            zenith, slope = self.angle(fields[1]), self.length(fields[2]) if keyword == "SD" else nan
        self.reading(self._target, self.angle(fields[0]), zenith, slope, code=self._code)

    def finish(self) -> Book:
        if self._long:
            self.book.warnings.append(Message("warning.reduced_readings", lines=self._long))
        if self._has_north_first():
            self.book.notes.append(Message("note.north_first"))
            self.book.coordinates = [
                one._replace(place=(one.place[1], one.place[0], one.place[2])) for one in self.book.coordinates
            ]
        return super().finish()

    def _has_north_first(self) -> bool:
        """The file does not state its order. East first is usual, unless the backsights' bearings say otherwise."""
        places, votes = {one.name: complex(one.place[1], one.place[0]) for one in self.book.coordinates}, 0
        for station, target, azimuth in self._bearings:
            if station in places and target in places and not isnan(azimuth):
                bearing = phase(places[target] - places[station])
                as_read, exchanged = (
                    abs(remainder(one - azimuth, tau)) < _AGREES for one in (bearing, tau / 4 - bearing)
                )
                votes += exchanged - as_read
        return votes > 0
