"""The units in which a report shows its figures."""

from dataclasses import dataclass
from math import pi

from geocore.arrays import Array


@dataclass(frozen=True)
class Unit:
    """How a value in metres or radians is shown."""

    symbol: str
    factor: float
    digits: int
    angle: bool = False  # JSON gives it in degrees


METRE = Unit("m", 1, 4)
MILLIMETRE = Unit("mm", 1000, 1)
FINE_MILLIMETRE = Unit("mm", 1000, 2)
KILOMETRE = Unit("km", 0.001, 3)
COUNT = Unit("", 1, 0)
RATIO = Unit("", 1, 2)
FINE_RATIO = Unit("", 1, 4)
FACTOR = Unit("", 1, 10)
PPM = Unit("ppm", 1e6, 3)
YEAR = Unit("", 1, 3)
DMS = Unit("° ′ ″", 1, 5, angle=True)
ANGLE_UNITS = {
    "gon": Unit("gon", 200 / pi, 7, angle=True),
    "deg": Unit("°", 180 / pi, 9, angle=True),
    "dms": DMS,
    "arcsec": Unit("″", 648_000 / pi, 5, angle=True),
}


@dataclass(frozen=True)
class MixedUnits:
    """Of a long column that holds both lengths and angles."""

    of_lengths: Unit
    of_angles: Unit
    angle: Array  # true for each row that is one

    def __getitem__(self, row: int) -> Unit:
        return self.of_angles if self.angle[row] else self.of_lengths
