"""Geocore: datum transformations, levelling and control networks, deformation, geoids, epochs and conversions.

The names below are the library's public interface; every submodule is private. Lengths are in
metres and angles in radians.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from geocore.version import __version__

if TYPE_CHECKING:
    from geocore.adjustment.testing import OutlierTest
    from geocore.coordinates.catalogue import convert
    from geocore.deformation.library import compare_epochs
    from geocore.epochs import Earthquake, move_stations
    from geocore.geoid.fitting import fit_geoid
    from geocore.levelling.adjusting import adjust_levelling
    from geocore.messages import GeocoreError
    from geocore.network.library import Observation, adjust_network
    from geocore.transform.fitting import fit_transformation
    from geocore.transform.known import known_transformation

__all__ = [
    "Earthquake",
    "GeocoreError",
    "Observation",
    "OutlierTest",
    "__version__",
    "adjust_levelling",
    "adjust_network",
    "compare_epochs",
    "convert",
    "fit_geoid",
    "fit_transformation",
    "known_transformation",
    "move_stations",
]
# Each is imported from here on first use, so that a job does not wait for the other tools.
_MODULES = {
    "Earthquake": "epochs",
    "GeocoreError": "messages",
    "Observation": "network.library",
    "OutlierTest": "adjustment.testing",
    "adjust_levelling": "levelling.adjusting",
    "adjust_network": "network.library",
    "compare_epochs": "deformation.library",
    "convert": "coordinates.catalogue",
    "fit_geoid": "geoid.fitting",
    "fit_transformation": "transform.fitting",
    "known_transformation": "transform.known",
    "move_stations": "epochs",
}


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:  # a type checker would take any misspelt name for one of these

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'geocore' has no attribute {name!r}")
        return getattr(import_module(f"geocore.{_MODULES[name]}"), name)
