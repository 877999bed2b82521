"""Trimble's data exchange format, TDEF: sections of "key=fields"."""

import re
from math import radians

import numpy as np

from geocore.coordinates.ellipsoid import GRS80
from geocore.formats.accounts import DamagedError
from geocore.formats.files import split_lines
from geocore.formats.questions import Inquiry
from geocore.formats.surveys.survey import Survey
from geocore.formats.vectors.baselines import Baselines, numbers_of, symmetric
from geocore.messages import GeocoreError

_REQUIRED = {"GPSVectors": "marktomark", "DistanceUnits": "meters"}
_COORDINATES = ("[Keyed In Coordinates]", "[Observed Coordinates]")
_DEGREES = re.compile(r"(\d{1,3}\.\d+)([NSEW])")
_STATUS = 23  # the field that says whether a vector is enabled


def read_tdef(text: str, inquiry: Inquiry) -> Survey:
    found, section, general = Baselines("Trimble TDEF"), "", {"Separator": ":", "MissingValue": "?"}
    for line, record in enumerate(map(str.strip, split_lines(text)), 1):
        key, _, value = record.partition("=")
        fields = value.split(general["Separator"] or ":")
        try:
            if record.startswith("["):
                section = record
            elif key == "Vector":
                _check(general, line)
                _vector(found, fields, general["MissingValue"], line)
            elif section == "[General]":
                general[key] = value
            elif key == "Station":
                _station(found, fields)
            elif record:
                found.account.skip("results" if section in _COORDINATES else "unread", line)
        except DamagedError:
            found.account.skip("damaged", line)
    return found.survey(inquiry)


def _check(general: dict[str, str], line: int) -> None:
    """Vectors between antennas would lack the heights."""
    for key, wanted in _REQUIRED.items():
        if general.get(key, "").lower() != wanted:
            raise GeocoreError("error.setting_not_read", line=line, value=f"{key}={general.get(key, '?')[:30]}")


def _vector(found: Baselines, fields: list[str], missing: str, line: int) -> None:
    if len(fields) < 15:  # the antenna heights follow the covariances
        raise DamagedError
    if fields[_STATUS : _STATUS + 1] == ["D"]:
        found.account.skip("deleted", line)
        return
    covariance = None if set(fields[7:13]) == {missing} else symmetric(numbers_of(fields[7:13], 6))
    found.add(fields[2], fields[3], numbers_of(fields[4:7], 3), covariance, line)


def _station(found: Baselines, fields: list[str]) -> None:
    """Its place is only approximate, and may be missing."""
    angles = [_DEGREES.fullmatch(one) for one in fields[3:5]]
    if len(fields) > 5 and all(angles):
        latitude, longitude = (radians(float(one[1])) * (-1 if one[2] in "SW" else 1) for one in angles if one)
        height = numbers_of(fields[5:6], 1)[0] if fields[5][-1:].isdigit() else 0.0
        found.place(fields[2], GRS80.to_geocentric(np.array([[latitude, longitude, height]]))[0].tolist())
