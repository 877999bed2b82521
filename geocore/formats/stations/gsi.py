"""Leica GSI-8 and GSI-16 files of total stations. They have no one way to mark a station."""

import re
from cmath import rect
from math import cos, hypot, isnan, nan, sin, tau

from geocore.formats.accounts import DamagedError, number_of
from geocore.formats.instruments.gsi import split_words, word_text
from geocore.formats.questions import Inquiry
from geocore.formats.stations.book import Book, Coordinates, Reading
from geocore.formats.stations.recorder import RADIANS, Recorder, packed_angle
from geocore.formats.units import LENGTHS
from geocore.messages import GeocoreError, Message
from geocore.network.spaces import EARTH_RADIUS

Words = dict[str, str]
Place = tuple[float, float, float]
# By a word's sixth character: the unit, and the size of the last digit in it.
_LENGTHS = {
    "0": ("m", 1e-3),
    ".": ("m", 1e-3),
    "6": ("m", 1e-4),
    "8": ("m", 1e-5),
    "1": ("ft", 1e-3),
    "7": ("ft", 1e-4),
}
_ANGLES = {"2": ("gon", 1e-5), "3": ("deg", 1e-5), "4": ("dms", 1.0), "5": ("mil", 1e-4)}
_MEASURED, _TARGET, _STATION = ("21", "22", "31", "32"), ("81", "82", "83"), ("84", "85", "86")
_DIGITS = re.compile(r"[+-]\d+", re.ASCII)
_NO_VALUE = re.compile(r"[+-]0*[-.]+")
_PRISM = re.compile(r".{6}[+-]\d+([+-]\d+)", re.ASCII)  # after the ppm
_STATION_CODE = "21"
_NOWHERE = nan, nan, nan
_MOVED, _RAISED, _ON_MARK = 1.0, 0.02, 0.05  # metres


def read_station_gsi(text: str, inquiry: Inquiry) -> Book:
    return _Reader(inquiry, text).read(text)


class _Reader(Recorder):
    def __init__(self, inquiry: Inquiry, text: str) -> None:
        super().__init__("Leica GSI", inquiry)
        self.set_length_unit("ft" if re.search(r" 3[12]\.[\d.]{2}[17][+-]", text) else "m")
        self._has_targets = bool(re.search(r" 21\..* 81\.", text))
        self._stands = _NOWHERE  # the instrument, by the file's coordinates
        self._stated: list[str] = []  # by the latest record, if that is a station's
        self._uncomputed = 0  # the first of the latest readings without coordinates
        self._taken_over, self._unsure = list[int](), list[int]()
        self._constants: dict[int, list[int]] = {}  # the lines that have each prism constant
        self._places: dict[int, Place] = {}  # of the instrument, by unrecorded set-up

    def take(self, record: str) -> None:
        try:
            words = split_words(record.strip(" \t\x1a"), self.line, whole=True)
        except GeocoreError:
            if not re.search(r" (?:21|22|31)\.", record):  # it may have marked a station
                raise
            self.skip("damaged")
            return
        if "41" in words:
            self._code_block(words)
        elif "11" not in words:
            self.skip("unread")
        elif not words.keys().isdisjoint(_MEASURED):
            with self.dispensable():
                self._observation(words)
        elif not words.keys().isdisjoint((*_STATION, "88")):
            self._station(words)
        elif not words.keys().isdisjoint(_TARGET):
            with self.dispensable():
                self.coordinates(word_text(words["11"]), self._place(words, _TARGET))
        else:
            self.skip("unread")

    def _length(self, word: str | None) -> float:
        if word is None or _NO_VALUE.fullmatch(word[6:]):
            return nan
        if word[5] not in _LENGTHS or not _DIGITS.fullmatch(word[6:]):
            raise DamagedError
        unit, step = _LENGTHS[word[5]]
        if (unit == "ft") != bool(self.book.foot):
            self.set_length_unit(unit)
        return int(word[6:]) * step * (LENGTHS[self.book.foot] if unit == "ft" else 1)

    def _angle(self, word: str | None) -> float:
        if word is None or _NO_VALUE.fullmatch(word[6:]):
            return nan
        if word[5] not in _ANGLES or not _DIGITS.fullmatch(word[6:]):
            raise DamagedError
        unit, step = _ANGLES[word[5]]
        self.set_angle_unit(unit)
        if unit == "dms":
            return packed_angle(f"{word[6]}{int(word[7:-5])}.{word[-5:]}")
        return int(word[6:]) * step * RADIANS[unit]

    def _place(self, words: Words, indices: tuple[str, str, str]) -> Place:
        east, north, height = (self._length(words.get(index)) for index in indices)
        return east, north, height

    def _code_block(self, words: Words) -> None:
        """A station's has its name and the instrument's height, in thousandths unless it has a decimal point."""
        code = word_text(words["41"])
        if code != _STATION_CODE:
            if "42" not in words:
                self.skip("codes")
                return
            choices = {"code": Message("choice.only_code"), "station": Message("choice.marks_station")}
            if 200 < _plain_number(word_text(words.get("43", ""))) < 7000:
                choices = dict(reversed(choices.items()))
            text = Message("question.gsi_code", value=code, example=word_text(words["42"]))
            if self.inquiry.ask("code_" + re.sub(r"\W", "_", code), text, choices) == "code":
                self.skip("codes")
                return
        if "42" not in words:
            raise DamagedError
        self.station(word_text(words["42"]))
        self._stated, self._uncomputed = [], len(self.book.readings)
        height, self._stands = word_text(words["43"]) if "43" in words else "", _NOWHERE
        self.instrument_height = number_of(height) * (1 if "." in height else 1e-3) * LENGTHS[self.book.foot or "m"]

    def _station(self, words: Words) -> None:
        """A record that only repeats the last one begins no other set-up."""
        stated = [word_text(words["11"]), *(word for index, word in words.items() if index != "11")]
        if stated == self._stated:
            return
        setup, place = self.station(stated[0]), self._place(words, _STATION)
        self._stated = stated
        self.coordinates(setup.station, place, of_station=True)
        self.instrument_height = self._length(words.get("88"))
        setup.zero, self._stands = nan if isnan(place[0]) else 0.0, (*place[:2], place[2] + self.instrument_height)
        if "87" in words:
            self.target_height = self._length(words["87"])
        if "25" in words and self.book.readings:
            self._take_over(self._angle(words["25"]))
        self._uncomputed = len(self.book.readings)

    def _take_over(self, turn: float) -> None:
        """A program that sets the station up writes its readings first, and then by how much it turned the circle.

        They are known by having no coordinates, in a file whose other readings have.
        """
        readings, number = self.book.readings, len(self.book.setups) - 1
        if not self._has_targets:
            self._unsure.append(self.line)
            return
        for at in range(self._uncomputed, len(readings)):
            if readings[at].target == self.book.setups[number].station or isnan(turn):
                raise DamagedError
            direction = (readings[at].direction + turn) % tau
            readings[at] = readings[at]._replace(
                setup=number, direction=direction, instrument_height=self.instrument_height
            )
            self._taken_over.append(readings[at].line)

    def _observation(self, words: Words) -> None:
        direction, zenith = self._angle(words.get("21")), self._angle(words.get("22"))
        slope, level, height = (self._length(words.get(index)) for index in ("31", "32", "88"))
        if "87" in words:
            self.target_height = self._length(words["87"])
        probe = Reading(0, "", 0, direction, zenith, slope or nan, level or nan, height, self.target_height)
        place = self._instrument_place(words, probe)
        if not self.setup or self._has_moved(place, probe) or abs(height - self.instrument_height) > 1e-6:
            self.unrecorded_station().zero = nan if isnan(place[0]) else 0.0
            self._places[len(self.book.setups) - 1] = self._stands = place
            self.instrument_height = height
        if isnan(self._stands[0]):
            self._stands = place
        if not isnan(height):
            self.instrument_height = height
        code = word_text(words["71"]).strip("-") if "71" in words else ""
        self.reading(word_text(words["11"]), direction, zenith, slope, level=level, code="" if code == "0" else code)
        if slope > 0 and (constant := _PRISM.fullmatch(words.get("51", ""))):
            self._constants.setdefault(int(constant[1]), []).append(self.line)
        self._stated = []
        if "81" in words:
            self._uncomputed = len(self.book.readings)

    def _has_moved(self, place: Place, reading: Reading) -> bool:
        """The instrument may have allowed for curvature in the target's height."""
        east, north, up = (new - old for new, old in zip(place, self._stands, strict=True))
        return hypot(east, north) > _MOVED or abs(up) > _RAISED + reading.slope**2 / EARTH_RADIUS

    def _instrument_place(self, words: Words, reading: Reading) -> Place:
        """From the station's coordinates on the line, or back from the target's."""
        if "84" in words:
            east, north, height = self._place(words, _STATION)
            return east, north, height + (0 if isnan(reading.instrument_height) else reading.instrument_height)
        east, north, height = self._place(words, _TARGET)
        level = reading.level if isnan(reading.slope) else reading.slope * sin(reading.zenith)  # negative in face II
        if isnan(reading.slope) and sin(reading.zenith) < 0:
            level = -level
        if isnan(level + reading.direction + east + north) or not (east or north):
            return _NOWHERE
        offset = rect(level, reading.direction)
        rise = reading.slope * cos(reading.zenith) - (0 if isnan(reading.target_height) else reading.target_height)
        return east - offset.imag, north - offset.real, height - rise

    def finish(self) -> Book:
        if len(self._constants) > 1:
            _, *others = sorted(self._constants.values(), key=len, reverse=True)
            lines = sorted(line for own in others for line in own)
            self.inquiry.confirm("prism", Message("question.prism_constants", lines=lines))
        if self._taken_over:
            self.book.notes.append(Message("note.taken_over", lines=self._taken_over))
        if self._unsure:
            self.inquiry.confirm("before", Message("question.readings_before", lines=self._unsure))
        for setup, place in self._places.items():
            self._identify(setup, place)
        return super().finish()

    def _identify(self, number: int, place: Place) -> None:
        """An unrecorded station takes the name of a point of the file at its place, if there is one."""
        book, setup = self.book, self.book.setups[number]
        own = [at for at, one in enumerate(book.readings) if one.setup == number]
        if isnan(place[0]) or not own:
            return
        height, targets = book.readings[own[0]].instrument_height, {book.readings[at].target for at in own}
        marks = (one for one in book.coordinates if max(abs(one.place[at] - place[at]) for at in (0, 1)) < _ON_MARK)
        if (mark := next(marks, None)) and mark.name not in targets:
            setup.station = mark.name
            height = round(place[2] - mark.place[2], 3) if isnan(height) else height
            book.coordinates.append(mark._replace(line=setup.line - 1))
        else:
            height = 0.0 if isnan(height) else height
            book.coordinates.append(Coordinates(setup.station, setup.line, (*place[:2], place[2] - height), True))
        for at in own:
            book.readings[at] = book.readings[at]._replace(instrument_height=height)


def _plain_number(text: str) -> int:
    return int(text) if text.isascii() and text.isdigit() else 0
