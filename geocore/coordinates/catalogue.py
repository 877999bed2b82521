"""Coordinate systems by EPSG code or by name, such as "ED50/TM33" or "TUREF/ENU lat=37.3 lon=41.9 h=750"."""

import re
from dataclasses import replace
from functools import cache
from math import radians

from geocore.arrays import Array, ArrayLike, as_points
from geocore.coordinates.ellipsoid import CLARKE_1866, GRS80, INTERNATIONAL_1924, WGS84, Ellipsoid
from geocore.coordinates.epsg import Datum, dataset
from geocore.coordinates.projections.transverse import TransverseMercator, utm_zone
from geocore.coordinates.systems import System, convert_points
from geocore.messages import GeocoreError

_DATUMS = {"TUREF": GRS80, "ED50": INTERNATIONAL_1924, "WGS84": WGS84, "NAD83": GRS80, "NAD27": CLARKE_1866}
_ELLIPSOIDS = {"GRS80": GRS80, "INTERNATIONAL1924": INTERNATIONAL_1924, "CLARKE1866": CLARKE_1866}
_SYNONYMS = {"ITRF96": "TUREF", "HAYFORD": "INTERNATIONAL1924", "INTL": "INTERNATIONAL1924"}
_PLAIN = ("cartesian", "polar", "cylindrical", "spherical")
_FORMS = {"geographic": "geodetic", "coğrafi": "geodetic", "cografi": "geodetic", "": "geodetic", "xyz": "geocentric"}
_SETTING = re.compile(r"([a-z]+0?)\s*=\s*([-+]?\d{1,12}(?:[.,]\d+)?)(?=[\s,;/]|$)[,;]?", re.IGNORECASE)
_CODE = re.compile(r"(?:EPSG\s*:*\s*)?(?P<code>\d{4,5})(?: (?P<name>.+))?", re.IGNORECASE)
_ZONE_OVERLAP = 1.0  # degrees by which a job may reach into the next zone
# Forms that no code stands for, as the picker shows them.
PATTERNS = (
    "ED50/geocentric",
    "TUREF/UTM36N",
    "TUREF/TM lon0=33 k0=1 fe=500000 fn=0 lat0=0",
    "TUREF/ENU lat=39 lon=33 h=0",
    "TUREF/polar lat=39 lon=33 h=0",
    "custom/geodetic a=6378388 rf=297",
    *_PLAIN,
)


@cache
def epsg_names() -> dict[int, str]:
    """The codes that go by a name of Geocore's own."""
    names = {5250: "TUREF/geocentric", 5251: "TUREF/geodetic", 5252: "TUREF/geodetic"}
    for zone in range(7):
        names[5253 + zone] = f"TUREF/TM{27 + 3 * zone}"
    names[4230] = "ED50/geodetic"
    for zone in range(7):
        names[2319 + zone] = f"ED50/TM{27 + 3 * zone}"
    for datum, first in (("TUREF", 5269), ("ED50", 2206)):
        names |= {first + zone: f"{datum}/GK{9 + zone}" for zone in range(7)}
    names |= {23000 + zone: f"ED50/UTM{zone}N" for zone in range(28, 39)}
    names |= {4978: "WGS84/geocentric", 4979: "WGS84/geodetic", 4326: "WGS84/geodetic"}
    names |= {32600 + zone: f"WGS84/UTM{zone}N" for zone in range(1, 61)}
    names |= {32700 + zone: f"WGS84/UTM{zone}S" for zone in range(1, 61)}
    names |= {4269: "NAD83/geodetic"} | {26900 + zone: f"NAD83/UTM{zone}N" for zone in range(1, 24)}
    return names | {4267: "NAD27/geodetic"} | {26700 + zone: f"NAD27/UTM{zone}N" for zone in range(1, 23)}


def find_system(text: str) -> System:
    """The system that `text` names: by its code, in Geocore's own way, or by its name in the EPSG dataset."""
    name = " ".join(text.split())
    if len(name) <= 200:
        if coded := _CODE.fullmatch(name):
            system = _by_code(int(coded["code"]), coded["name"])
        else:
            system = _by_form(name) or _by_code(dataset().named(name) or 0)
        if system:
            return system
    raise GeocoreError("error.system", name=name[:80])


def _by_code(code: int, name: str | None = None) -> System | None:
    """A name after the code must be the code's: it may have been edited to mean another zone."""
    if code in dataset().withdrawn:
        raise GeocoreError("error.withdrawn", name=f"EPSG:{code}")
    if (entry := dataset().entry(code)) is None:
        return None
    if name and name.casefold() != entry.name.casefold():
        raise GeocoreError("error.code_name", code=code, own=entry.name, name=name[:80])
    if code in epsg_names():
        return replace(find_system(epsg_names()[code]), area=entry.area.with_overlap(_ZONE_OVERLAP))
    return dataset().system(entry)


def _datum(base: str, settings: dict[str, float]) -> Datum:
    """A bare ellipsoid has no name."""
    if base == "CUSTOM":
        return Datum("", Ellipsoid(settings.pop("a"), settings.pop("rf")), True)
    if base in _DATUMS | _ELLIPSOIDS:
        return Datum(base if base in _DATUMS else "", (_DATUMS | _ELLIPSOIDS)[base], True)
    return {one.name.upper(): one for one in dataset().datums}[base]


def _by_form(name: str) -> System | None:
    if name.lower() in _PLAIN:
        return System(name.lower(), name.lower())
    settings = {key.lower(): float(value.replace(",", ".")) for key, value in _SETTING.findall(name)}
    parts = re.fullmatch(
        r"(\w+)\s*[/ ]?\s*(.*)", re.sub(r"(?i)\b(WGS|ED|NAD|ITRF|GRS) ", r"\1", _SETTING.sub("", name))
    )
    if not parts:
        return None
    base, form = parts[1].upper().replace("İ", "I"), re.sub(r"[\s,]|zone|dilim", "", parts[2].lower())
    base, form = _SYNONYMS.get(base, base), _FORMS.get(form, form)
    if base not in (*_DATUMS, *_ELLIPSOIDS, "CUSTOM") and (code := dataset().named(name)):
        return _by_code(code)
    try:
        datum = _datum(base, settings)
        system = System(name, form, datum.name, datum.ellipsoid, off_centre=not datum.is_global)
        if form in ("enu", "polar"):
            origin = _angle(settings.pop("lat"), 90), _angle(settings.pop("lon"), 360), settings.pop("h", 0.0)
            system = replace(system, origin=origin)
        elif form not in ("geocentric", "geodetic", "cylindrical", "spherical"):
            projection = _projection(form, datum.ellipsoid, settings)
            system = replace(system, kind="projected", projection=projection, zoned=True)
    except KeyError:
        return None
    return None if settings else system


def _angle(degrees: float, limit: float) -> float:
    if abs(degrees) > limit:
        raise KeyError(degrees)
    return radians(degrees)


def _projection(form: str, ellipsoid: Ellipsoid, settings: dict[str, float]) -> TransverseMercator:
    if zone := re.fullmatch(r"([36])(?:°|derece|deg)(?:dom|cm)?(\d\d?)", form):  # "3 derece DOM 42"
        number, rest = divmod(int(zone[2]) + 183, 6)
        form = f"tm{zone[2]}" if zone[1] == "3" else "" if rest else f"utm{number}"
    if (zone := re.fullmatch(r"utm(\d\d?)([ns]?)", form)) and 1 <= int(zone[1]) <= 60:
        return utm_zone(ellipsoid, int(zone[1]), southern=zone[2] == "s")
    if zone := re.fullmatch(r"gk(\d\d?)", form):
        return TransverseMercator(ellipsoid, radians(3 * int(zone[1])), false_east=int(zone[1]) * 1e6 + 5e5)
    if (zone := re.fullmatch(r"tm(-?\d{1,3}(?:\.\d+)?)?", form)) and 0.5 < settings.get("k0", 1) < 2:
        return TransverseMercator(
            ellipsoid,
            _angle(float(zone[1]) if zone[1] else settings.pop("lon0"), 360),
            settings.pop("k0", 1.0),
            settings.pop("fe", 5e5),
            settings.pop("fn", 0.0),
            _angle(settings.pop("lat0", 0.0), 90),
        )
    raise KeyError(form)


def convert(points: ArrayLike, source: str, target: str) -> Array:
    """Convert rows of three coordinates between two systems of one datum. Angles are in radians.

    >>> convert([[500000, 0, 0]], "TUREF/TM42", "EPSG:5250").round(3).tolist()
    [[4739879.508, 4267806.678, 0.0]]
    """
    return convert_points(as_points(points, 3), find_system(source), find_system(target))


def is_same_datum(first: str, second: str) -> bool:
    """Also by two of its names."""
    return _SYNONYMS.get(first, first) == _SYNONYMS.get(second, second)
