"""The units that the values of a column without one allow, the likeliest first. Values come without their signs."""

import numpy as np

from geocore.arrays import Array
from geocore.formats.tables.reading import Field, Reading

Units = tuple[str, ...]
FASTEST = 0.3  # m/year; no plate moves faster
_USUAL_SPEED = 0.12  # m/year; few do
_LARGEST_JUMP = 10  # metres, of a station in an earthquake
_CHANCE_DIGITS = 6  # six digits that could be anything are all below 6 in one case of twenty


def _whole(values: Array) -> bool:
    return bool((values % 1 == 0).all())


def _sexagesimal(values: Array) -> bool:
    """Whether numbers of the form DDDMMSS.ss have no minutes or seconds of 60 and more."""
    return bool(((values % 100 < 60) & (values // 100 % 100 < 60)).all())


def angles(reading: Reading, fields: list[Field], values: Array) -> Units:
    if reading.sheet.header and values.min() > 400:
        if values.max() <= 1_800_000 and values.min() > 18_000 and _sexagesimal(values):
            return "dddmmss", "deg"
        return ("dddmm", "deg") if values.max() <= 18_000 and (values % 100 < 60).all() else ()
    packed = np.round(values * 10_000, 6)
    if not _sexagesimal(packed):
        return ()
    if any(one.heading.unit == "dms" for one in fields):
        return "packed", "deg"
    # Neighbouring points share their first digits, which then count once. Round figures show nothing.
    fine = packed[packed % 10 != 0]
    digits = len(set((fine // 1000).tolist())) + len(set((fine // 10).tolist()))
    if digits >= 3 * _CHANCE_DIGITS:
        return "packed", "deg"
    return ("deg", "packed") if digits >= _CHANCE_DIGITS or len(set(fine.tolist())) >= 8 else ()


def velocities(reading: Reading, fields: list[Field], values: Array) -> Units:
    if values.max() > FASTEST:
        return "mm", "cm", "m"
    return ("m", "mm") if values.max() > _USUAL_SPEED else ()


def displacements(reading: Reading, fields: list[Field], values: Array) -> Units:
    if values.max() > _LARGEST_JUMP:
        return "mm", "cm", "m"
    coarse = max(one.decimals for one in fields) < 2  # nobody gives metres of displacement to the decimetre
    return ("m", "mm", "cm") if coarse and values.max() >= 1 else ()


def sigmas(reading: Reading, fields: list[Field], values: Array) -> Units:
    return ("m", "mm", "cm") if np.median(values) >= reading.layout.largest_sigma else ()


def differences(reading: Reading, fields: list[Field], values: Array) -> Units:
    coarse = max(one.decimals for one in fields) < 2
    if values.max() > 5000 or (_whole(values) and coarse and values.max() > 500):
        return "mm", "cm", "m"
    return ("m", "mm", "cm") if coarse and values.max() > 50 else ()


def readings(reading: Reading, fields: list[Field], values: Array) -> Units:
    """A staff is at most five metres long, and is mostly read at eye level."""
    typical = np.median(values)
    if 500 <= typical <= 5000:
        return ("mm",)
    if typical > 5000:
        return "dmm", "mm"
    if typical >= 50:
        return "cm", "mm", "m"
    return ("m", "ft") if typical > 3.5 else ()


def lengths(reading: Reading, fields: list[Field], values: Array) -> Units:
    """A line of 800 is not in kilometres, and one of 0.8 not in metres."""
    typical = np.median(values[values > 0]) if values.any() else 0
    if reading.playing("back"):
        return ("km", "m") if typical < 1 else ()
    if 10 <= typical <= 40:
        return ("m", "km") if typical > 20 else ("km", "m")
    return ("m",) if typical > 40 else ("km",)
