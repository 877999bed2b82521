"""The units that input may have."""

from math import pi

from geocore.messages import Message

# Metres. "ft" stands for a foot that does not say which of the two it is.
LENGTHS = {
    "m": 1.0,
    "dm": 0.1,
    "cm": 0.01,
    "mm": 0.001,
    "dmm": 0.0001,
    "km": 1000.0,
    "ft": 0.3048,
    "ift": 0.3048,
    "usft": 1200 / 3937,
    "in": 0.0254,
    "yd": 0.9144,
    "mi": 1609.344,
    # Those of older grids, as the EPSG dataset defines them.
    "link": 0.201168,
    "german_m": 1.0000135965,
    "clarke_ft": 0.3047972654,
    "clarke_yd": 0.9143917962,
    "clarke_link": 0.201166195164,
    "indian_yd": 36 / 39.370142,
    "gold_coast_ft": 6378300 / 20926201,
    "sears_ft": 12 / 39.370147,
    "sears_yd": 36 / 39.370147,
    "sears_chain": 792 / 39.370147,
    "malayan_chain": 20.116756,
}
FEET = ("ft", "ift", "usft", "clarke_ft", "gold_coast_ft", "sears_ft")
# How headings write the units of grids.
SYMBOLS = {
    **{
        "m": "m",
        "km": "km",
        "ift": "ft",
        "usft": "US ft",
        "link": "lkInt",
        "german_m": "GLM",
        "malayan_chain": "chSeT",
    },
    **{"clarke_ft": "ftCla", "clarke_yd": "ydCla", "clarke_link": "lkCla", "indian_yd": "ydInd"},
    **{"gold_coast_ft": "ftGC", "sears_ft": "ftSe", "sears_yd": "ydSe", "sears_chain": "chSe"},
}
# Radians. "dms" only says that the angle has minutes and seconds, however they are written.
PLAIN_ANGLES = {"deg": pi / 180, "dms": pi / 180, "gon": pi / 200, "rad": 1.0, "min": pi / 10_800, "sec": pi / 648_000}
# Degrees, minutes and seconds run together in one number: what brings it to DDDMMSS.ss or DDDMM.mm, and its fields.
PACKED_ANGLES = {"packed": (10_000, 3), "dddmmss": (1, 3), "ddd.mm": (100, 2), "dddmm": (1, 2)}
FINE_ANGLES = {"cc": pi / 2e6, "mgon": pi / 2e5} | {key: PLAIN_ANGLES[key] for key in ("sec", "gon", "deg", "rad")}
ANGLE_UNITS = PLAIN_ANGLES.keys() | PACKED_ANGLES.keys()


def unit_label(unit: str) -> Message:
    return Message(f"unit.{unit}")


def unit_choices(*units: str) -> dict[str, Message]:
    return {unit: unit_label(unit) for unit in units}
