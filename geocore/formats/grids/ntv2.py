"""NTv2 shift grids. Longitudes and their shifts are positive to the west, and each row runs from east to west."""

import struct
from datetime import date
from math import inf

import numpy as np

from geocore.coordinates.ellipsoid import Ellipsoid
from geocore.coordinates.rasters import Declared, Grid, Raster
from geocore.formats.grids.parts import DamageError, binary_values, check_shape, checked, unsupported
from geocore.formats.limits import MOST_SUBGRIDS
from geocore.messages import GeocoreError, Message

_RECORDS, _SIZE = 11, 16  # of the file's header and of each grid's; a record is a name and a value
_PER_DEGREE = {"SECONDS": 3600, "MINUTES": 60, "DEGREES": 1}


def recognises(data: bytes) -> bool:
    return data.startswith(b"NUM_OREC")


class _Header:
    def __init__(self, data: bytes, start: int, order: str) -> None:
        self._records, self._order = binary_values(data, start, "u1", _RECORDS * _SIZE).tobytes(), order

    def value(self, record: int, kind: str) -> float:
        return struct.unpack_from(self._order + kind, self._records, record * _SIZE + 8)[0]

    def text(self, record: int) -> str:
        return self._records[record * _SIZE + 8 :][:8].decode("ascii", "ignore").strip(" \0")

    def datum(self, name: int, axes: int) -> Declared:
        major, minor = self.value(axes, "d"), self.value(axes + 1, "d")
        plausible = 6.3e6 < major < 6.4e6 and 0 <= major - minor < 4e4
        ellipsoid = Ellipsoid(major, major / (major - minor) if major > minor else inf) if plausible else None
        return Declared("".join(filter(str.isprintable, self.text(name))), ellipsoid)


def read(data: bytes) -> Grid:
    if data[8:11].strip() == b"11":
        raise unsupported(Message("feature.text_ntv2"))
    order = "<" if data[8:9] == bytes([_RECORDS]) else ">"
    header, start, rasters = _Header(data, 0, order), _RECORDS * _SIZE, []
    if header.value(0, "i") != _RECORDS or header.value(2, "i") < 1:
        raise DamageError("header")
    if (count := int(header.value(2, "i"))) > MOST_SUBGRIDS:
        raise GeocoreError("error.subgrids", limit=MOST_SUBGRIDS)
    for _ in range(count):
        rasters.append(_raster(data, start, order, _PER_DEGREE[header.text(3).upper()]))
        start += (_RECORDS + rasters[-1].values[..., 0].size) * _SIZE
    if data[start:] and not data[start:].startswith(b"END"):
        raise DamageError("long")
    return Grid("NTv2", tuple(rasters), header.datum(5, 7), header.datum(6, 9))


def _raster(data: bytes, start: int, order: str, per_degree: int) -> Raster:
    header = _Header(data, start, order)
    south, north, east, west, north_step, east_step = (
        header.value(record, "d") / per_degree for record in range(4, 10)
    )
    spans = (north - south) / north_step, (west - east) / east_step
    rows, columns = (round(span) + 1 for span in spans)
    if max(abs(span - round(span)) for span in spans) > 0.01 or rows * columns != header.value(10, "i"):
        raise DamageError("header")
    check_shape(rows, columns, 2)
    nodes = binary_values(data, start + _RECORDS * _SIZE, f"{order}f4", 4 * rows * columns).reshape(rows, columns, 4)
    shifts = nodes[:, ::-1, :2] * np.array([1, -1]) / per_degree
    if np.isnan(shifts).any():
        raise DamageError("shift")
    return checked(Raster(south, -west, north_step, east_step, shifts))


def write(raster: Raster, source: Declared, target: Declared) -> bytes:
    """One grid, whose accuracies are marked as unknown."""
    assert source.ellipsoid and target.ellipsoid
    (rows, columns, _), today = raster.values.shape, date.today().strftime("%Y%m%d")
    limits = raster.south, raster.north, -raster.east, -raster.west, raster.north_step, raster.east_step
    records: dict[str, int | float | str] = {
        **{"NUM_OREC": _RECORDS, "NUM_SREC": _RECORDS, "NUM_FILE": 1, "GS_TYPE": "SECONDS", "VERSION": "NTv2.0"},
        **{"SYSTEM_F": source.name, "SYSTEM_T": target.name},
        **{"MAJOR_F": float(source.ellipsoid.semimajor_axis), "MINOR_F": source.ellipsoid.semiminor_axis},
        **{"MAJOR_T": float(target.ellipsoid.semimajor_axis), "MINOR_T": target.ellipsoid.semiminor_axis},
        **{"SUB_NAME": "GEOCORE", "PARENT": "NONE", "CREATED": today, "UPDATED": today},
        **{
            name: round(3600.0 * value, 7)
            for name, value in zip(("S_LAT", "N_LAT", "E_LONG", "W_LONG", "LAT_INC", "LONG_INC"), limits, strict=True)
        },
        "GS_COUNT": rows * columns,
    }
    nodes = np.full((rows, columns, 4), -1, dtype="<f4")
    nodes[..., :2] = raster.values[:, ::-1] * [3600, -3600]
    return b"".join(_record(name, value) for name, value in records.items()) + nodes.tobytes() + _record("END", 0)


def _record(name: str, value: float | str) -> bytes:
    if isinstance(value, str):
        return f"{name:8}{value:8.8}".encode("ascii", "replace")
    return f"{name:8}".encode() + struct.pack("<i4x" if isinstance(value, int) else "<d", value)
