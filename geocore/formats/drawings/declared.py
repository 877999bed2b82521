"""What a file says of its coordinate system, and whether that is the chosen one."""

from dataclasses import dataclass
from enum import Enum, auto
from functools import cache

from geocore.coordinates.catalogue import epsg_names, find_system, is_same_datum
from geocore.coordinates.epsg import dataset
from geocore.coordinates.systems import System
from geocore.formats.drawings.wkt import Definition, define, read_definition
from geocore.messages import GeocoreError


class Match(Enum):
    SAME = auto()
    UNSURE = auto()
    DIFFERS = auto()


@dataclass(frozen=True)
class Declaration:
    name: str
    definition: Definition | None = None  # None if it is not understood
    implied: bool = False  # by the format, whose files are often on another global datum all the same

    @classmethod
    def named(cls, name: str, implied: bool = False) -> "Declaration":
        """By anything that names a system."""
        try:
            system = find_system(name)
        except GeocoreError:
            return cls(name[:80])
        return cls(system.name, define(system), implied)

    @classmethod
    def of_wkt(cls, text: str) -> "Declaration":
        definition = read_definition(text)
        return cls(definition.name if definition else " ".join(text.split())[:60], definition)

    def against(self, system: System) -> Match:
        own, chosen = self.definition, define(system)
        if own is None:
            return Match.UNSURE
        if (grids := own.has_grid_of(chosen)) is False or not own.ellipsoid.is_like(chosen.ellipsoid, 0.01):
            return Match.DIFFERS
        if own.datum is not None and chosen.datum is not None and not is_same_datum(own.datum, chosen.datum):
            return Match.UNSURE if self.implied and system.is_global else Match.DIFFERS
        return Match.SAME if grids and (own.datum is not None or chosen.datum is None) else Match.UNSURE


@cache
def code_of(system: System) -> int | None:
    """EPSG's, for two dimensions."""
    if system.name.startswith("EPSG:") and system.projection:
        return int(system.name[5:].split()[0])
    if system.projection:
        own = (code for code, name in epsg_names().items() if name.startswith(f"{system.datum}/"))
        return next((code for code in own if find_system(epsg_names()[code]).projection == system.projection), None)
    flat = (one for one in dataset().geodetic_entries() if one.datum.name == system.datum and not one.spatial)
    return next((one.code for one in flat if dataset().system(one).prime_meridian == system.prime_meridian), None)
