"""Sokkia SDR33, which Nikon and Spectra write too. A record is its type, its origin, and fields of 16."""

import re
from math import pi, tau

from geocore.formats.accounts import DamagedError, number_of
from geocore.formats.questions import Inquiry
from geocore.formats.stations.book import Book
from geocore.formats.stations.recorder import Recorder
from geocore.messages import GeocoreError, Message

_WIDTH = 16
_ANGLES, _LENGTHS = {"1": "deg", "2": "gon", "4": "mil"}, {"1": "m", "2": "ft", "3": "ft"}
_HARMLESS = ("05", "06", "10", "12")  # the atmosphere, a scale for the instrument's own results, the job, a set's head
_FRAMING = re.compile(r"[\x02\x03\ufffd]\d*\s*")  # STX, and ETX with a checksum
# The mounting and the kind of vertical angle, which some instruments write a little further right.
_VERTICAL = re.compile(r".{49,}?[123]([12])(?= |-?\d*\.|$)")


def read_sdr(text: str, inquiry: Inquiry) -> Book:
    return _Reader("Sokkia SDR33", inquiry).read(text)


class _Reader(Recorder):
    _east_first = _from_horizon = False

    def take(self, record: str) -> None:
        if _FRAMING.fullmatch(record):
            return
        record = record.lstrip("\x02\ufffd")
        kind, origin = record[:2], record[2:4]
        fields = [record[at : at + _WIDTH] for at in range(4, 4 + 6 * _WIDTH, _WIDTH)]
        if kind == "00":
            self._header(record.rstrip())
        elif kind == "01":
            self._instrument(record)
        elif kind == "02":
            self.station(fields[0])
            self.instrument_height = self.length(fields[4])
            self.coordinates(fields[0], self._place(fields), of_station=True)
        elif kind == "03":
            self.target_height = self.length(fields[0])
        elif kind == "07":
            if self.setup and fields[0].strip() != self.recorded_station:
                raise DamagedError
            self.backsight(fields[1], self.angle(fields[2]), self.angle(fields[3]))
        elif kind == "08":
            with self.dispensable():
                self.coordinates(fields[0], self._place(fields))
        elif kind == "09":
            with self.dispensable():
                self._observation(origin, fields)
        elif kind == "11":
            self._reduced(fields)
        elif kind == "13":
            if origin in ("F1", "F2"):
                self.skip("noted")
            elif origin == "OS":  # an offset that was, or was not, applied to a reading
                self.skip("unread")
        elif kind not in _HARMLESS:
            self.skip("unread")

    def _header(self, record: str) -> None:
        if not record[4:].startswith("SDR33"):
            raise GeocoreError("error.format_not_read", name=f"Sokkia {record[4:9]}")
        angles, lengths, _, _, order, sense = list(record[-6:])
        if not (angles in _ANGLES and lengths in _LENGTHS and order in "12" and sense == "1"):
            raise GeocoreError("error.setting_not_read", line=self.line, value=record[-6:])
        self.set_angle_unit(_ANGLES[angles])
        self.set_length_unit(_LENGTHS[lengths])
        self._east_first = order == "2"

    def _instrument(self, record: str) -> None:
        if found := _VERTICAL.match(record):
            self._from_horizon = found[1] == "2"
            if any(map(number_of, record[found.end() :].split())):
                self.book.warnings.append(Message("warning.offsets_unapplied", line=self.line))

    def _place(self, fields: list[str]) -> tuple[float, float, float]:
        first, second, height = map(self.length, fields[1:4])
        return (first, second, height) if self._east_first else (second, first, height)

    def _observation(self, origin: str, fields: list[str]) -> None:
        if origin not in ("F1", "F2", "MD"):
            self._reduced(fields)
            return
        # A record that was cut off, or that has lost a character, would still give numbers.
        if (self.setup and fields[0].strip() != self.recorded_station) or any(
            one.strip() and one[0] == " " and one[-1] == " " for one in fields[2:5]
        ):
            raise DamagedError
        vertical, direction = self.angle(fields[3]), self.angle(fields[4])
        zenith = (pi / 2 - vertical) % tau if self._from_horizon else vertical
        self.reading(fields[1], direction, zenith, self.length(fields[2]), code=fields[5], face=1 + (origin == "F2"))

    def _reduced(self, fields: list[str]) -> None:
        """A corrected mean is not needed beside its readings, and is no substitute for them."""
        self.skip("means" if self.has_sighted(fields[1].strip()) else "unread")
