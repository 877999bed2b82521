"""Geocore: datum transformations, levelling and control networks, deformation, geoids, epochs and conversions.

The names below are the library's public interface; every submodule is private. Lengths are in
metres and angles in radians.
"""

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
from geocore.version import __version__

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
