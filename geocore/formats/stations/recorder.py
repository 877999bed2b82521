"""What every reader of a total station's file does: keep its state, check its values, and account for each record."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from math import isnan, nan, pi, remainder, sin, tau

from geocore.formats.accounts import Account, DamagedError, name_of, number_of
from geocore.formats.files import split_lines
from geocore.formats.questions import Inquiry
from geocore.formats.stations.book import Book, Coordinates, Reading, SetUp
from geocore.formats.units import FEET, LENGTHS, unit_choices, unit_label
from geocore.messages import GeocoreError, Message

RADIANS = {"gon": pi / 200, "deg": pi / 180, "mil": pi / 3200}
_PACKED = re.compile(r"([-+]?)(\d{0,3})(?:\.(\d*))?", re.ASCII)
_SAME_CIRCLE = 0.001  # radians
_LONGEST, _TALLEST = 100_000, 100  # metres, of a sight and of a pole


def packed_angle(text: str) -> float:
    """90.5410 is 90°54′10″. Rounding may have left 60 seconds."""
    if not ((found := _PACKED.fullmatch(text)) and (found[2] or found[3])):
        raise DamagedError
    digits = (found[3] or "").ljust(4, "0")
    minutes, seconds = int(digits[:2]), float(f"{digits[2:4]}.{digits[4:]}")
    if minutes >= 60 or seconds > 60:
        raise DamagedError
    return (int(found[2] or 0) + minutes / 60 + seconds / 3600) * RADIANS["deg"] * (-1 if found[1] == "-" else 1)


def _shape(record: str) -> str:
    """With a zero for each decimal, and one letter for any other word."""
    return re.sub(r"(?<=\.)(\d+)|\w+", lambda one: "0" * len(one[1]) if one[1] else "a", " ".join(record.split()))


class Recorder:
    """A subclass reads each line in `take`. The heights hold until they are changed."""

    def __init__(self, name: str, inquiry: Inquiry) -> None:
        self.book, self.inquiry, self.account = Book(name), inquiry, Account()
        self.line, self.instrument_height, self.target_height = 0, nan, nan
        self._angle_unit = self._length_unit = ""
        self._first_sights: dict[str, float] = {}  # of the present set-up: each target's direction
        self.recorded_station = ""  # the latest that the file has named
        self.unrecorded: list[int] = []  # the set-ups that it has not
        self._lending: SetUp | None = None  # whose name the user has said to be right
        self._circle: Reading | None = None  # as it was set on the backsight

    def take(self, record: str) -> None:
        raise NotImplementedError

    def read(self, text: str) -> Book:
        """A damaged record ends the reading if later ones depend on it."""
        for self.line, record in enumerate(lines := split_lines(text), 1):
            try:
                if record.strip(" \t\x1a"):
                    self.take(record)
            except DamagedError:
                raise GeocoreError("error.vital_record", line=self.line, value=record.strip()[:60]) from None
        self._ask_if_cut_off(lines)
        return self.finish()

    def _ask_if_cut_off(self, lines: list[str]) -> None:
        """A transfer that broke off leaves a last reading that lacks some of the digits which the others have."""
        if not self.book.readings:
            return
        *earlier, last = self.book.readings
        if any(line.strip(" \t\x1a") for line in lines[last.line :]):
            return
        own, others = _shape(lines[last.line - 1]), {_shape(lines[one.line - 1]) for one in earlier[-100:]}
        if own not in others and any(one.startswith(own) and "0" in one[len(own) :] for one in others):
            choices = {key: Message(f"choice.{key}_rows") for key in ("skip", "use")}
            if self.inquiry.ask("cut", Message("question.cut_off", line=last.line), choices) == "skip":
                self.book.readings.pop()

    def skip(self, reason: str) -> None:
        self.account.skip(reason, self.line)

    @contextmanager
    def dispensable(self) -> Iterator[None]:
        """For a record on which no other depends."""
        try:
            yield
        except DamagedError:
            self.skip("damaged")

    def set_angle_unit(self, unit: str) -> None:
        """One of `RADIANS`, or "dms" for degrees, minutes and seconds in one number."""
        self._angle_unit = unit
        self.book.angle_unit = "gon" if unit == "mil" else unit

    def set_length_unit(self, unit: str) -> None:
        if unit == "ft":
            unit = self.inquiry.ask("foot", Message("question.which_foot"), unit_choices("ift", "usft"))
        self._length_unit = unit
        if unit in FEET:
            self.book.foot = unit

    def angle(self, text: str) -> float:
        if not self._angle_unit:
            raise GeocoreError("error.no_units", line=self.line)
        if self._angle_unit == "dms" and text.strip():
            return packed_angle(text.strip())
        return number_of(text) * RADIANS.get(self._angle_unit, 1)

    def length(self, text: str) -> float:
        if not self._length_unit:
            raise GeocoreError("error.no_units", line=self.line)
        return number_of(text) * LENGTHS[self._length_unit]

    @property
    def setup(self) -> SetUp | None:
        return self.book.setups[-1] if self.book.setups else None

    def has_sighted(self, target: str) -> bool:
        return target in self._first_sights

    def station(self, name: str) -> SetUp:
        self.recorded_station = name_of(name)
        return self._begin(self.recorded_station)

    def unrecorded_station(self) -> SetUp:
        self.unrecorded.append(len(self.book.setups))
        return self._begin(f"S{self.line}")

    def _begin(self, station: str) -> SetUp:
        self._close_setup()
        self.book.setups.append(SetUp(station, self.line))
        return self.book.setups[-1]

    def _beside_itself(self, target: str) -> str:
        """A station that seems to sight itself has been left or misnamed, or has lent its name to another point."""
        if (setup := self.setup) and not self._first_sights and setup.station == self.recorded_station:
            text = Message("question.first_sights_itself", name=target, line=setup.line, other=f"S{setup.line}")
            names = {"station": Message("choice.station_misnamed"), "name": Message("choice.target_misnamed")}
            if self.inquiry.ask(f"itself_{setup.line}", text, names) == "station":
                setup.station = f"S{setup.line}"
                return target
            self._lending = setup
        if self.setup is self._lending:
            return f"{target}~{self.line}"
        choices = {"moved": Message("choice.station_missing"), "name": Message("choice.target_misnamed")}
        if self.inquiry.ask("itself", Message("question.sights_itself"), choices) == "name":
            return f"{target}~{self.line}"
        self.unrecorded_station()
        self.instrument_height = nan
        return target

    def backsight(self, name: str, azimuth: float, circle: float) -> None:
        """If the circle was set anew after some readings, another set-up begins."""
        if not (setup := self.setup):
            raise GeocoreError("error.no_station", line=self.line)
        name = name_of(name) if name.strip() else f"BS{self.line}"
        if self._first_sights and not abs(remainder(self._first_sights.get(name, nan) - circle, pi)) < _SAME_CIRCLE:
            setup = self._begin(setup.station)
        if name == setup.station or abs(circle) > 2 * tau or abs(azimuth) > 2 * tau:
            raise DamagedError
        setup.backsight, setup.zero = name, azimuth - circle
        self._circle = (
            None if isnan(circle) else Reading(len(self.book.setups) - 1, name, self.line, circle % tau, is_read=False)
        )

    def reading(
        self,
        target: str,
        direction: float,
        zenith: float,
        slope: float,
        *,
        level: float = nan,
        code: str = "",
        face: int = 0,
    ) -> None:
        """As it was read. A distance of zero is none, and so is the zenith angle of zero beside it."""
        if not (setup := self.setup):
            raise GeocoreError("error.no_station", line=self.line)
        target, slope, level = name_of(target), slope or nan, level or nan
        if zenith == 0 and isnan(slope) and isnan(level):
            zenith = nan
        if target == setup.station:
            target = self._beside_itself(target)
        heights = self.instrument_height, self.target_height
        if (
            all(map(isnan, (direction, slope, level)))
            or abs(direction) > 1.001 * tau
            or (not isnan(zenith) and (not 0 < zenith < tau or abs(zenith - pi) < 1e-9))
            or any(one < 0 or one > _LONGEST for one in (slope, level))
            or any(abs(one) > _TALLEST for one in heights)
        ):
            raise DamagedError
        if isnan(zenith):
            turned = abs(remainder(direction - self._first_sights.get(target, direction), tau)) > pi - _SAME_CIRCLE * 10
            second_face = turned or (face == 2 and target not in self._first_sights)
        else:
            second_face = zenith > pi
        if second_face:
            direction, zenith = direction - pi, tau - zenith
        if not isnan(zenith):
            slope, level = level / sin(zenith) if isnan(slope) else slope, nan
        elif not isnan(level):
            slope = nan
        if isnan(self._first_sights.get(target, nan)):
            self._first_sights[target] = direction
        values = direction % tau, zenith, slope, level
        self.book.readings.append(
            Reading(len(self.book.setups) - 1, target, self.line, *values, *heights, second_face, code.strip())
        )

    def coordinates(self, name: str, place: tuple[float, float, float], of_station: bool = False) -> None:
        if isnan(place[0]) != isnan(place[1]) or any(abs(one) > 1e8 for one in place):
            raise DamagedError
        if not all(map(isnan, place)):
            self.book.coordinates.append(Coordinates(name_of(name), self.line, place, of_station))

    def _close_setup(self) -> None:
        """A backsight without a reading still has the direction to which the circle was set."""
        if self._circle and self._first_sights and self._circle.target not in self._first_sights:
            self.book.readings.append(self._circle)
        self._first_sights, self._circle = {}, None

    def finish(self) -> Book:
        self._close_setup()
        book = self.book
        book.readings.sort(key=lambda one: (one.setup, one.line))
        if not book.readings:
            raise GeocoreError("error.no_readings", name=book.format)
        zeniths = [one.zenith for one in book.readings if not isnan(one.zenith)]
        if 2 * sum(abs(one - pi / 2) > pi / 3 for one in zeniths) > len(zeniths):
            self.inquiry.confirm("steep", Message("question.steep"))
        book.notes.insert(0, Message("note.raw_file", name=book.format, **book.counts))
        if book.foot:
            book.notes.append(Message("note.raw_feet", unit=unit_label(book.foot)))
        book.notes += self.account.settle(self.inquiry)
        if unrecorded := [book.setups[at] for at in sorted({one.setup for one in book.readings} & {*self.unrecorded})]:
            facts = {"lines": [one.line for one in unrecorded], "names": [one.station for one in unrecorded]}
            self.inquiry.confirm("stations", Message("question.unrecorded", count=len(unrecorded), **facts))
        return book
