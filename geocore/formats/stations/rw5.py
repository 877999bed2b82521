"""Carlson and TDS RW5. Each field begins with its tag, and "--" begins a note."""

from math import isnan, nan, pi

from geocore.formats.accounts import DamagedError, number_of
from geocore.formats.questions import Inquiry
from geocore.formats.stations.book import Book
from geocore.formats.stations.recorder import Recorder
from geocore.messages import Message

_ANGLES, _LENGTHS = {"0": "dms", "1": "gon"}, {"0": "ift", "1": "m", "2": "usft"}
_FACES = {"SS": 0, "TR": 0, "BD": 1, "FD": 1, "BR": 2, "FR": 2}
_TAGS = frozenset(("OP", "FP", "AR", "AZ", "ZE", "VA", "SD", "HD"))
_OTHER_TAGS = frozenset(("AL", "DR", "DL", "BR", "CE"))  # left angles, deflections, bearings and height differences
Fields = dict[str, str]


def read_rw5(text: str, inquiry: Inquiry) -> Book:
    return _Reader("Carlson/TDS RW5", inquiry).read(text)


class _Reader(Recorder):
    _from_north = True

    def take(self, record: str) -> None:
        record = record.strip()
        if record.startswith("--SS,"):
            self.skip("means")
        if record.startswith("--") and not record.startswith("--MO,"):  # some state their units only in that note
            return
        body, _, code = record.removeprefix("--").partition(",--")
        kind, *words = (one.strip() for one in body.split(","))
        fields = {one[:2].strip(): one[2:].strip() for one in words if one}
        if kind == "MO":
            self._mode(fields)
        elif kind == "OC":
            self.station(fields.get("OP", ""))
            self.coordinates(fields["OP"], self._place(words), of_station=True)
        elif kind == "LS":
            self._heights(fields)
        elif kind == "BK":
            if "BC" not in fields or (self.setup and fields.get("OP") != self.recorded_station):
                raise DamagedError
            azimuth = self.angle(fields.get("BS", "")) if self._from_north else nan
            self.backsight(fields.get("BP", ""), azimuth, self.angle(fields["BC"]))
        elif kind in _FACES:
            with self.dispensable():
                self._observation(fields, code, _FACES[kind])
        elif kind == "SP":
            with self.dispensable():
                self.coordinates(fields.get("PN", ""), self._place(words))
        elif kind != "JB":
            self.skip("unread")

    def _mode(self, fields: Fields) -> None:
        if fields.get("UN") not in _LENGTHS or fields.get("AU", "0") not in _ANGLES:
            raise DamagedError
        self.set_length_unit(_LENGTHS[fields["UN"]])
        self.set_angle_unit(_ANGLES[fields.get("AU", "0")])
        self._from_north = fields.get("AD", "0") == "0"
        if number_of(fields.get("EO") or "0"):
            self.book.warnings.append(Message("warning.offsets_unapplied", line=self.line))

    def _heights(self, fields: Fields) -> None:
        if not fields or not fields.keys() <= {"HI", "HR"}:
            raise DamagedError
        if "HI" in fields:
            self.instrument_height = self.length(fields["HI"])
        if "HR" in fields:
            self.target_height = self.length(fields["HR"])

    def _place(self, words: list[str]) -> tuple[float, float, float]:
        east, north, height = (
            self.length(next((one[len(tag) :] for one in words if one.startswith(tag)), ""))
            for tag in ("E ", "N ", "EL")
        )
        return east, north, height

    def _observation(self, fields: Fields, code: str, face: int) -> None:
        setup = self.setup
        if not _OTHER_TAGS.isdisjoint(fields) or ("AZ" in fields and setup and isnan(setup.zero)):
            self.skip("unread")
            return
        if not (fields.keys() <= _TAGS and fields.keys() & {"AR", "AZ"}) or (
            setup and fields.get("OP") != self.recorded_station
        ):
            raise DamagedError
        direction = (
            self.angle(fields["AR"]) if "AR" in fields else self.angle(fields["AZ"]) - (setup.zero if setup else 0)
        )
        zenith = pi / 2 - self.angle(fields["VA"]) if "VA" in fields else self.angle(fields.get("ZE", ""))
        slope, level = (self.length(fields.get(tag, "")) for tag in ("SD", "HD"))
        if "AZ" in fields:
            direction %= 2 * pi
        self.reading(fields.get("FP", ""), direction, zenith, slope, level=level, code=code, face=face)
