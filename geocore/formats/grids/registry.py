"""Which format a grid has, and its values."""

import struct
import zlib
from types import ModuleType

import numpy as np

from geocore.coordinates.rasters import Grid
from geocore.formats.files import check_size
from geocore.formats.grids import geotiff, gtx, isg, ntv2, surfer
from geocore.formats.grids.parts import DamageError
from geocore.messages import GeocoreError, Message

# Each has `recognises` and `read`. GTX comes last, since it has no signature.
_FORMATS = {"NTv2": ntv2, "GeoTIFF": geotiff, "Surfer": surfer, "ISG": isg, "GTX": gtx}


def _recognised(data: bytes) -> tuple[str, ModuleType] | None:
    return next(((name, module) for name, module in _FORMATS.items() if module.recognises(data)), None)


def is_grid(data: bytes) -> bool:
    return _recognised(data) is not None


def read_grid(data: bytes) -> Grid:
    check_size(len(data))
    if (found := _recognised(data)) is None:
        raise GeocoreError("error.no_grid", names=list(_FORMATS))
    name, module = found
    try:
        with np.errstate(all="ignore"):
            return module.read(data)
    except GeocoreError:
        raise
    except DamageError as error:
        reason = error.args[0]
    except struct.error:
        reason = "short"
    except zlib.error:
        reason = "compressed"
    except (
        ValueError,
        LookupError,
        ArithmeticError,
        TypeError,
    ):  # a field is missing, or is no number that it could be
        reason = "header"
    raise GeocoreError("error.grid_damaged", name=name, reason=Message(f"damage.{reason}"))
