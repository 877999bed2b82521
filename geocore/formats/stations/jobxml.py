"""Trimble JobXML. It is always in degrees and metres, and its distances lack the ppm and the prism constant."""

from math import isnan, nan
from xml.parsers import expat

from geocore.formats.accounts import DamagedError, number_of
from geocore.formats.questions import Inquiry
from geocore.formats.stations.book import Book
from geocore.formats.stations.recorder import Recorder
from geocore.messages import GeocoreError, Message

Record = dict[str, str]  # the text of each element, by its path
_MEASURED = ("DirectReading", "AverageMeasurements", "AngleOnly", "HorizontalAngleOnly")
_KEPT = ("StationRecord", "TargetRecord", "AtmosphereRecord")


def read_jobxml(text: str, inquiry: Inquiry) -> Book:
    reader = _Reader("Trimble JobXML", inquiry)
    reader.set_angle_unit("deg")
    reader.set_length_unit("m")
    for reader.line, tag, record in _field_book(text):
        try:
            reader.add(tag, record)
        except (DamagedError, KeyError):
            raise GeocoreError("error.vital_record", line=reader.line, value=f"<{tag}>") from None
    return reader.finish()


def _field_book(text: str) -> list[tuple[int, str, Record]]:
    """Each record, after its line and its tag."""
    parser, path, pieces = expat.ParserCreate("utf-8"), list[str](), list[str]()
    records: list[tuple[int, str, Record]] = []

    def begin(tag: str, attributes: dict[str, str]) -> None:
        path.append(tag)
        pieces.clear()
        if len(path) == 3 and path[1] == "FieldBook":
            records.append((parser.CurrentLineNumber, tag, {"ID": attributes.get("ID", "")}))

    def end(_: str) -> None:
        if 3 < len(path) < 6 and path[1] == "FieldBook":
            records[-1][2]["/".join(path[3:])] = "".join(pieces).strip()
        path.pop()
        pieces.clear()

    def refuse_entity(*_: object) -> None:
        raise GeocoreError("error.xml_entity", line=parser.CurrentLineNumber)

    parser.StartElementHandler, parser.EndElementHandler = begin, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = pieces.append, refuse_entity
    try:
        parser.Parse(text.lstrip("\ufeff \t\r\n").encode(errors="replace"), True)
    except expat.ExpatError as error:
        raise GeocoreError("error.xml", line=error.lineno) from None
    return records


class _Reader(Recorder):
    def __init__(self, name: str, inquiry: Inquiry) -> None:
        super().__init__(name, inquiry)
        self._by_id: dict[str, Record] = {}
        self._azimuths: dict[tuple[str, str], float] = {}  # that were keyed in
        self._station: Record = {}
        self._is_north_east = True

    def add(self, tag: str, record: Record) -> None:
        if tag in _KEPT:
            self._by_id[record["ID"]] = record
        if tag == "StationRecord":
            self._set_up(record)
        elif tag == "BackBearingRecord" and record["StationRecordID"] == self._station.get("ID"):
            azimuth = self._azimuths.get((record["Station"], record["BackSight"]), nan)
            self.backsight(record["BackSight"], azimuth, self.angle(record.get("Face1HorizontalCircle", "")))
        elif tag == "CorrectionsRecord":
            axes = record.get("GridOrientation", "IncreasingNorthEast")
            self._is_north_east = axes == "IncreasingNorthEast" and record.get("SouthAzimuth") != "true"
            if not self._is_north_east:
                self.book.warnings.append(Message("warning.other_axes", line=self.line))
        elif tag == "PointRecord":
            try:
                self._point(record)
            except (DamagedError, KeyError):
                self.skip("damaged")

    def _set_up(self, record: Record) -> None:
        self._station = record
        self.station(record["StationName"])
        self.instrument_height = self.length(record["TheodoliteHeight"])

    def _point(self, record: Record) -> None:
        method, kind = record["Method"], record.get("Classification")
        if record.get("Deleted", "false") not in ("true", "false"):
            raise DamagedError
        if record.get("Deleted") == "true":
            self.skip("deleted")
        elif "MTA" in record:
            self.skip("means")
        elif "Circle" in record and method in _MEASURED:
            self._observation(record)
        elif method == "AzimuthOnly" and self._is_north_east:
            self._azimuths[record["SourcePoint"], record["Name"]] = self.angle(record["Azimuth"])
        elif "Grid" in record and (kind == "Averaged" or not self._is_north_east):
            self.skip("results")
        elif "Grid" in record:
            east, north, height = (
                self.length(record.get(f"Grid/{axis}", "")) for axis in ("East", "North", "Elevation")
            )
            self.coordinates(record["Name"], (east, north, height), of_station=method != "Coordinates")
        else:
            self.skip("unread")

    def _observation(self, record: Record) -> None:
        station, target = self._by_id[record["StationID"]], self._by_id[record["TargetID"]]
        slope = self.length(record.get("Circle/EDMDistance", ""))
        if slope > 0:
            atmosphere = self._by_id[air] if (air := station.get("AtmosphereID")) else {"PPM": "0"}
            ppm = 0 if atmosphere.get("ApplyPPMToRawDistances") == "false" else number_of(atmosphere["PPM"] or "0")
            slope = slope * (1 + 1e-6 * ppm) + number_of(target["PrismConstant"] or "0")
        direction, zenith = (self.angle(record.get(f"Circle/{key}Circle", "")) for key in ("Horizontal", "Vertical"))
        if isnan(direction):
            raise DamagedError
        if station is not self._station:
            self._set_up(station)
        self.target_height = self.length(target["TargetHeight"])
        face = 1 + (record.get("Circle/Face") == "Face2")
        self.reading(record["Name"], direction, zenith, slope, code=record.get("Code", ""), face=face)
