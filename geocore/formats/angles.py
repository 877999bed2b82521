"""Angles and epochs as they are written."""

import re
from calendar import isleap
from datetime import datetime
from math import pi

import numpy as np

from geocore.arrays import Array
from geocore.formats.numbers import Cells, read_number, read_numbers
from geocore.formats.units import PACKED_ANGLES, PLAIN_ANGLES

_PART = r"\d{1,3}(?:[.,]\d+)?"
_SEXAGESIMAL = re.compile(
    rf"(?P<before>[NSEWKGDB])? ?(?P<sign>[-+\u2212])? ?(?P<degrees>{_PART})(?:(?P<gon> ?(?:g|gon|ᵍ))|"
    rf"(?:(?: ?[°º˚d:] ?| |-)(?:(?P<minutes>{_PART})(?:(?: ?['′’m:] ?| |-)"
    rf"""(?:(?P<seconds>{_PART})(?: ?(?:["″”s]|''|′′|’’))?)?)?)?)?) ?(?P<after>[NSEWKGDB])?""",
    re.ASCII,
)
# English and Turkish (kuzey, güney, doğu, batı) hemisphere letters.
_HEMISPHERES = {"lat": "NKSG", "lon": "EDWB"}
_DATES = (
    re.compile(
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)(?:[ T](?P<hour>\d\d?):(?P<minute>\d\d)[\d:.Z]*)?"
    ),
    re.compile(r"(?P<day>\d\d?)[-/.](?P<month>\d\d?)[-/.](?P<year>\d{4})(?: (?P<hour>\d\d?):(?P<minute>\d\d)[\d:.]*)?"),
)
_DAY_OF_YEAR = re.compile(r"(\d\d|19\d\d|20\d\d):(\d{3}):(\d{5})")  # year, day and second, as in SINEX


def read_angles(column: Cells, quantity: str) -> tuple[Array, Array]:
    """The plain numbers as written, and in radians the angles that show their unit; NaN for those of the other kind."""
    plain, written_out = np.full((2, len(column.texts)), np.nan)
    if not re.search(r"[^\d.,+\-eE\n]|\d-|[Ee]$|^[Ee]", "\n".join(column.texts), re.MULTILINE):
        mark = "," if any("," in text for text in column.texts) else "."
        if mark == "." or not any("." in text for text in column.texts):
            return read_numbers([column], mark)[0][0], written_out
    for row, text in enumerate(column.texts):
        if (number := read_number(text)) is not None:
            plain[row] = number
        elif text:
            written_out[row] = _angle(column, row, quantity)
    return plain, written_out


def in_radians(column: Cells, numbers: Array, unit: str) -> Array:
    if unit in PLAIN_ANGLES:
        return numbers * PLAIN_ANGLES[unit]
    factor, fields = PACKED_ANGLES[unit]
    rest = np.round(np.abs(numbers) * factor, 8)  # 39.30 is stored a little below itself
    sixtieths = np.zeros(len(rest))
    for _ in range(fields - 1):
        rest, field = np.divmod(rest, 100)
        if (field >= 60).any():
            raise column.error("error.packed_angle", int((field >= 60).argmax()))
        sixtieths = (field + sixtieths) / 60
    return np.copysign(np.radians(rest + sixtieths), numbers)


def _angle(column: Cells, row: int, quantity: str) -> float:
    found = _SEXAGESIMAL.fullmatch(" ".join(column.texts[row].split()))
    if not found:
        raise column.error("error.angle", row)
    parts = [float(found[name].replace(",", ".")) for name in ("degrees", "minutes", "seconds") if found[name]]
    letters, negative = (found["before"] or "") + (found["after"] or ""), found["sign"] in ("-", "\u2212")
    if max(parts[1:], default=0) >= 60 or any(part % 1 for part in parts[:-1]) or len(letters) + negative > 1:
        raise column.error("error.angle", row)
    if letters not in _HEMISPHERES.get(quantity, ""):
        raise column.error("error.hemisphere", row)
    size = sum(part / 60**place for place, part in enumerate(parts)) * pi / (200 if found["gon"] else 180)
    return -size if negative or (letters and letters in "SGWB") else size


def read_epoch(text: str) -> float | None:
    """A decimal year from one, or from a date. A date with slashes must show which part is the day."""
    text = text.strip()
    if found := _DAY_OF_YEAR.fullmatch(text):
        return _from_day_of_year(*map(int, found.groups()))
    year = read_number(text)
    if found := next(filter(None, (pattern.fullmatch(text) for pattern in _DATES)), None):
        parts = {name: int(value) for name, value in found.groupdict("0").items()}
        if "/" in text and found.re is _DATES[1]:
            if parts["month"] > 12:
                parts["day"], parts["month"] = parts["month"], parts["day"]
            elif parts["month"] != parts["day"] <= 12:
                return None
        try:
            moment = datetime(parts["year"], parts["month"], parts["day"], parts["hour"], parts["minute"])
            start, end = datetime(moment.year, 1, 1), datetime(moment.year + 1, 1, 1)
        except ValueError:
            return None
        year = moment.year + (moment - start) / (end - start)
    return year if year is not None and 1800 <= year <= 2200 else None


def _from_day_of_year(year: int, day: int, second: int) -> float | None:
    if year < 100:
        year += 1900 if year > 50 else 2000
    return year + (max(day - 1, 0) + second / 86_400) / (365 + isleap(year)) if day <= 366 else None


def read_epochs(column: Cells) -> Array:
    epochs = {text: read_epoch(text) if text else np.nan for text in dict.fromkeys(column.texts)}
    for text, epoch in epochs.items():
        if epoch is None:
            raise column.error("error.epoch_cell", column.texts.index(text))
    return np.array([epochs[text] for text in column.texts])


def dms(radians: float, decimals: int = 5) -> str:
    """Degrees, minutes and seconds, rounded once so that no field shows 60."""
    ticks = round(abs(radians) * 648_000 / pi * 10**decimals)
    seconds, fraction = divmod(ticks, 10**decimals)
    sign = "-" if radians < 0 and ticks else ""
    return f"{sign}{seconds // 3600}°{seconds // 60 % 60:02d}′{seconds % 60:02d}.{fraction:0{decimals}d}″"
