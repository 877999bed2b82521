"""EPSG's methods and parameters, by their codes, as projections."""

from collections.abc import Mapping
from math import copysign, pi

from geocore.coordinates.ellipsoid import Ellipsoid
from geocore.coordinates.projections.azimuthal import LambertAzimuthal, ObliqueStereographic
from geocore.coordinates.projections.base import Projection
from geocore.coordinates.projections.conic import Albers, LambertConic, PolarStereographic, SecantLambertConic
from geocore.coordinates.projections.cylindrical import HotineA, HotineB, Mercator
from geocore.coordinates.projections.local import Cassini, ColombiaUrban, SouthOrientatedCassini
from geocore.coordinates.projections.transverse import SouthOrientatedMercator, TransverseMercator

METHODS: dict[int, type[Projection]] = {
    9807: TransverseMercator,
    9808: SouthOrientatedMercator,
    9801: LambertConic,
    1102: LambertConic,  # with the false origin off the standard parallel
    9802: SecantLambertConic,
    9822: Albers,
    9806: Cassini,
    -9806: SouthOrientatedCassini,  # EPSG has no method for it, and says so only by its axes
    1052: ColombiaUrban,
    9812: HotineA,
    9815: HotineB,
    9809: ObliqueStereographic,
    9810: PolarStereographic,  # by the scale at the pole
    9829: PolarStereographic,  # by a standard parallel
    9820: LambertAzimuthal,
    9804: Mercator,  # by the scale on the equator
    9805: Mercator,  # by a standard parallel
}
_NATURAL_LATITUDE = 8801
_FIELDS = {
    **dict.fromkeys((_NATURAL_LATITUDE, 8811, 8821), "origin_latitude"),
    **dict.fromkeys((8802, 8812, 8822, 8833), "central_meridian"),
    **dict.fromkeys((8805, 8815), "scale"),
    **dict.fromkeys((8806, 8816, 8826), "false_east"),
    **dict.fromkeys((8807, 8817, 8827), "false_north"),
    **dict.fromkeys((8823, 8832), "parallel"),
    8824: "second_parallel",
    8813: "azimuth",
    8814: "grid_angle",
    1039: "height",
}


def make_projection(
    method: int, parameters: Mapping[int, float], ellipsoid: Ellipsoid, prime_meridian: float = 0.0
) -> Projection:
    """Parameters are in metres and radians. Of two for one field the later counts, as the false origin does."""
    kind, values = METHODS[method], {_FIELDS[code]: value for code, value in parameters.items()}
    values["central_meridian"] += prime_meridian
    if issubclass(kind, LambertConic) and _NATURAL_LATITUDE in parameters:
        values["parallel"] = parameters[_NATURAL_LATITUDE]
    if kind is PolarStereographic:
        values.setdefault("origin_latitude", copysign(pi / 2, values["parallel"]))
    return kind(ellipsoid, **values)
