"""Nikon RAW. Its units stand in comments."""

import re
from math import isnan, nan, remainder, tau

from geocore.formats.accounts import DamagedError
from geocore.formats.questions import Inquiry
from geocore.formats.stations.book import Book
from geocore.formats.stations.recorder import Recorder
from geocore.messages import GeocoreError, Message

_SETTING = re.compile(r"(dist|angle|va|azimuth|order)(?: units)?: *(.*)")
_ANGLES = {"dddmmss": "dms", "gon": "gon", "dec": "deg", "mil": "mil"}
_LENGTHS = {"met": "m", "feet us": "usft", "us feet": "usft", "feet int": "ift", "int feet": "ift", "feet": "ft"}
_READINGS = {"F1": 2, "F2": 2, "SS": 2, "CP": 3, "SO": 3}  # the field of the target height
_POINTS = ("MP", "UP", "MC", "CC", "RE")
_SAME_CIRCLE = 0.001  # radians


def read_nikon(text: str, inquiry: Inquiry) -> Book:
    return _Reader("Nikon RAW", inquiry).read(text)


class _Reader(Recorder):
    _order, _from_north = "", True
    _circle_set = _shift = nan  # of the present set-up: the reading on the backsight, and what its F1 lacks of that

    def take(self, record: str) -> None:
        fields = [one.strip() for one in record.split(",")]
        kind = fields[0]
        if kind == "CO":
            self._comment(record[3:].strip().lower().removeprefix("zero ").removeprefix("coord "))
        elif kind == "ST":
            self._station(fields)
        elif kind in _READINGS:
            with self.dispensable():
                self._observation(kind, fields[1], fields[_READINGS[kind] :])
        elif kind in _POINTS:
            with self.dispensable():
                self._point(fields)
        else:
            self.skip("unread")

    def _comment(self, text: str) -> None:
        if not (found := _SETTING.fullmatch(text)):
            return
        key, value = found.groups()
        units = _LENGTHS if key == "dist" else _ANGLES
        unit = next((unit for start, unit in units.items() if value.startswith(start)), "")
        if key == "order" and value in ("nez", "enz"):
            self._order = value
        elif key == "azimuth":
            self._from_north = value == "north"
        elif key == "dist" and unit:
            self.set_length_unit(unit)
        elif key == "angle" and unit:
            self.set_angle_unit(unit)
        elif (key, value) != ("va", "zenith"):
            raise GeocoreError("error.setting_not_read", line=self.line, value=text[:40])

    def _station(self, fields: list[str]) -> None:
        if len(fields) < 8:
            raise DamagedError
        self.station(fields[1])
        self.instrument_height, self._circle_set, self._shift = self.length(fields[5]), self.angle(fields[7]), nan
        self.backsight(fields[3], self.angle(fields[6]) if self._from_north else nan, self._circle_set)

    def _point(self, fields: list[str]) -> None:
        if len(fields) < 6 or not self._order:
            raise DamagedError
        first, second, height = map(self.length, fields[3:6])
        place = (first, second, height) if self._order == "enz" else (second, first, height)
        self.coordinates(fields[1], place, of_station=fields[0] in ("CC", "RE"))

    def _observation(self, kind: str, target: str, fields: list[str]) -> None:
        """The time follows the angles, and shows that no field is missing."""
        if len(fields) < 5 or (fields[4] and ":" not in fields[4]):
            raise DamagedError
        slope, direction, zenith = self.length(fields[1]), self.angle(fields[2]), self.angle(fields[3])
        if fields[0]:
            self.target_height = self.length(fields[0])
        if kind in ("F1", "F2") and self.setup:
            target = target or self.setup.backsight
            if kind == "F1" and target == self.setup.backsight and isnan(self._shift):
                self._shift = self._circle_shift(direction)
            direction = (direction + (0 if isnan(self._shift) else self._shift)) % tau
        self.reading(target, direction, zenith, slope, code=",".join(fields[5:]), face=1 + (kind == "F2"))

    def _circle_shift(self, direction: float) -> float:
        """F1 and F2 may show the bare circle, while the shots count from the reading that ST gives."""
        shift = remainder(self._circle_set - direction, tau)
        if not abs(shift) > _SAME_CIRCLE:
            return 0.0
        choices = {"station": Message("choice.circle_of_station"), "own": Message("choice.circle_as_read")}
        return shift * (self.inquiry.ask("circle", Message("question.nikon_circle"), choices) == "station")
