"""Coordinate systems as well-known text of version 1: read in Esri's dialect and OGC's, and written in Esri's."""

import re
from dataclasses import dataclass
from functools import cache
from math import asin, degrees, inf, isclose, sqrt

from geocore.coordinates.ellipsoid import Ellipsoid
from geocore.coordinates.epsg import dataset
from geocore.coordinates.projections.azimuthal import LambertAzimuthal, ObliqueStereographic
from geocore.coordinates.projections.base import Projection
from geocore.coordinates.projections.conic import Albers, LambertConic, PolarStereographic, SecantLambertConic
from geocore.coordinates.projections.cylindrical import HotineA, Mercator
from geocore.coordinates.projections.local import Cassini, ColombiaUrban
from geocore.coordinates.projections.transverse import TransverseMercator
from geocore.coordinates.systems import System
from geocore.formats.units import LENGTHS

_NUMBER = r"\s*([-+]?\d[\d.]{0,30}(?:[eE][-+]?\d{1,3})?)\s*"
# Of a projection, by what the names of both dialects hold; the first that fits counts.
_FAMILIES = {
    "transverse": "transverse_mercator|gauss_kruger",
    "oblique": "hotine|rectified_skew|oblique_mercator",
    "mercator": "^mercator(_[12]sp)?$",
    "conic": "lambert_conformal_conic",
    "albers": "albers",
    "cassini": "cassini",
    "urban": "igac|colombia",
    "stereographic": "stereographic",
    "azimuthal": "lambert_azimuthal",
}
_ALIKE = {
    "longitude_of_center": "central_meridian",
    "longitude_of_origin": "central_meridian",
    "latitude_of_center": "latitude_of_origin",
}
_LENGTHS = ("false_easting", "false_northing", "height")
_PARALLELS = ("standard_parallel_1", "standard_parallel_2")


@dataclass(frozen=True)
class Definition:
    """Parameters are in degrees from Greenwich and in metres, under Esri's names."""

    name: str
    datum: str | None  # Geocore's name, if it is known
    ellipsoid: Ellipsoid
    prime_meridian: float  # of a geodetic system
    method: str = ""
    parameters: tuple[tuple[str, float], ...] = ()
    unit: float = 1.0

    @property
    def _family(self) -> str | None:
        return next((name for name, words in _FAMILIES.items() if re.search(words, self.method.lower())), None)

    def has_grid_of(self, other: "Definition") -> bool | None:
        """Whether it has the same projection and unit, or both have none. None if that cannot be told."""
        if not (self.method and other.method):
            return self.method == other.method and isclose(self.prime_meridian, other.prime_meridian, abs_tol=1e-7)
        if self._family != other._family or not isclose(self.unit, other.unit, rel_tol=1e-8):
            return False
        own, theirs = (_comparable(one.parameters) for one in (self, other))
        shared = own.keys() & theirs.keys()
        if not all(isclose(own[key], theirs[key], abs_tol=0.002 if key in _LENGTHS else 2e-8) for key in shared):
            return False
        return {"central_meridian", "false_easting", "false_northing"} <= shared or None


def _comparable(parameters: tuple[tuple[str, float], ...]) -> dict[str, float]:
    values = {_ALIKE.get(name.lower(), name.lower()): value for name, value in parameters}
    values |= {key: values[key] % 360 for key in values if re.search("meridian|azimuth|angle|rotation", key)}
    if values.keys() >= set(_PARALLELS):
        values |= zip(_PARALLELS, sorted(values[key] for key in _PARALLELS), strict=True)
    return values


def _letters(name: str) -> str:
    return re.sub(r"^d_|[\W_]|ensemble$", "", name.lower().replace("+", "plus"))


@cache
def _datums() -> dict[str, str]:
    return {_letters(alias): one.name for one in dataset().datums for alias in (one.name, *one.aliases)}


def read_definition(text: str) -> Definition | None:
    """None for anything else, such as version 2. A compound system counts as its first part."""

    def named(word: str, numbers: int = 0) -> list[tuple[str, ...]]:
        found = re.finditer(rf'\b{word}\s*\[\s*"([^"]{{0,200}})"' + rf"\s*,{_NUMBER}" * numbers, text, re.IGNORECASE)
        return [one.groups() for one in found]

    text = re.split(r"\bVERT_?CS\b", text[:20_000])[0]
    try:
        (title,), (datum,), (_, axis, flattening) = (
            (named("PROJCS") or named("GEOGCS"))[0],
            named("DATUM")[0],
            named("SPHEROID", 2)[0],
        )
        ellipsoid, units = (
            Ellipsoid(float(axis), float(flattening) or inf),
            [float(size) for _, size in named("UNIT", 1)],
        )
        angle, meridian = round(degrees(units[0]), 9), float(named("PRIMEM", 1)[0][1])
        if not named("PROJCS"):
            return Definition(title, _datums().get(_letters(datum)), ellipsoid, meridian) if angle == 1 else None
        parameters = tuple(
            (name, _plain_value(name.lower(), float(value), units[-1], angle, meridian))
            for name, value in named("PARAMETER", 1)
        )
        return Definition(
            title, _datums().get(_letters(datum)), ellipsoid, 0.0, named("PROJECTION")[0][0], parameters, units[-1]
        )
    except (IndexError, ValueError):
        return None


def _plain_value(name: str, value: float, unit: float, angle: float, meridian: float) -> float:
    if name in _LENGTHS or name == "scale_factor":
        return value * unit if name.startswith("false") else value
    return value * angle + (meridian if _ALIKE.get(name, name) == "central_meridian" else 0)


def _method(one: Projection) -> tuple[str, dict[str, float]]:
    """Esri's name for it, and its parameters beside the false origin."""
    latitude, meridian = degrees(one.origin_latitude), degrees(one.central_meridian)
    origin, scale = {"Central_Meridian": meridian, "Latitude_Of_Origin": latitude}, {"Scale_Factor": one.scale}
    centre = {"Longitude_Of_Center": meridian, "Latitude_Of_Center": latitude}
    suffix = "_South_Orientated" if one.directions[0] == "west" else ""
    match one:
        case TransverseMercator():
            return "Transverse_Mercator" + suffix, origin | scale
        case PolarStereographic() if one.parallel == one.origin_latitude:
            return "Stereographic", origin | scale
        case PolarStereographic():
            pole = "North" if latitude > 0 else "South"
            return f"Stereographic_{pole}_Pole", {
                "Central_Meridian": meridian,
                "Standard_Parallel_1": degrees(one.parallel),
            }
        case SecantLambertConic() | Albers():
            parallels = {
                "Standard_Parallel_1": degrees(one.parallel),
                "Standard_Parallel_2": degrees(one.second_parallel),
            }
            return "Albers" if isinstance(one, Albers) else "Lambert_Conformal_Conic", origin | parallels
        case LambertConic():
            return "Lambert_Conformal_Conic", origin | scale | {"Standard_Parallel_1": degrees(one.parallel)}
        case HotineA():
            angles = {"Azimuth": degrees(one.azimuth), "XY_Plane_Rotation": degrees(one.grid_angle)}
            return (
                f"Rectified_Skew_Orthomorphic_{'Natural_Origin' if type(one) is HotineA else 'Center'}",
                centre | scale | angles,
            )
        case Mercator():
            e2 = one.ellipsoid.eccentricity_squared
            parallel = one.parallel or asin(sqrt((1 - one.scale**2) / (1 - e2 * one.scale**2)))
            return "Mercator", {"Central_Meridian": meridian, "Standard_Parallel_1": degrees(parallel)}
        case ColombiaUrban():
            return "IGAC_Plano_Cartesiano", centre | {"Height": one.height}
    names = {
        Cassini: "Cassini",
        ObliqueStereographic: "Double_Stereographic",
        LambertAzimuthal: "Lambert_Azimuthal_Equal_Area",
    }
    name = next(name for kind, name in names.items() if isinstance(one, kind))
    return name + suffix, origin | (scale if isinstance(one, ObliqueStereographic) else {})


def define(system: System) -> Definition:
    name, datum = re.sub(r"^EPSG:\d+ ", "", system.name), system.datum or None
    if not (projection := system.projection):
        return Definition(name, datum, system.ellipsoid, degrees(system.prime_meridian))
    method, parameters = _method(projection)
    origin = {"False_Easting": projection.false_east, "False_Northing": projection.false_north}
    return Definition(
        name, datum, system.ellipsoid, 0.0, method, tuple((origin | parameters).items()), LENGTHS[system.unit]
    )


def esri_text(system: System) -> str:
    """As a .prj file holds it."""
    own, shape = define(system), system.ellipsoid
    datum = next((one.aliases[0] for one in dataset().datums if one.name == own.datum), "D_Unknown")
    meridian = f'"{"Reference_Meridian" if own.prime_meridian else "Greenwich"}",{own.prime_meridian:.14g}'
    figure = f'"Spheroid",{shape.semimajor_axis:.15g},{shape.inverse_flattening if shape.flattening else 0:.15g}'
    text = (
        f'GEOGCS["GCS_{datum.removeprefix("D_")}",DATUM["{datum}",SPHEROID[{figure}]],'
        f'PRIMEM[{meridian}],UNIT["Degree",0.0174532925199433]]'
    )
    if not own.method:
        return text
    parameters = "".join(
        f'PARAMETER["{name}",{value / own.unit if name.startswith("False") else value:.14g}],'
        for name, value in own.parameters
    )
    unit = {"m": "Meter", "ift": "Foot", "usft": "Foot_US"}.get(system.unit, system.unit)
    title = re.sub(r"[^A-Za-z\d]+", "_", own.name).strip("_")
    return f'PROJCS["{title}",{text},PROJECTION["{own.method}"],{parameters}UNIT["{unit}",{own.unit:.16g}]]'
