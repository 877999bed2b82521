"""Geoids and shifts in GeoTIFF, as PROJ's geodetic TIFF grids define them. A plain file of one band is a geoid."""

import re
from math import degrees, prod

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.rasters import Declared, Grid, Raster
from geocore.formats.grids.parts import DamageError, check_count, checked, unsupported
from geocore.formats.grids.tiff import Image, read_images
from geocore.formats.units import LENGTHS
from geocore.messages import Message

_PIXEL_SCALE, _TIE_POINT, _MATRIX, _GEO_KEYS, _METADATA, _NO_DATA = 33550, 33922, 34264, 34735, 42112, 42113
_MODEL, _PIXEL_MEANING, _GEODETIC_CODE, _ANGLE_UNIT, _PROJECTED_CODE = 1024, 1025, 2048, 2054, 3072
_GEOGRAPHIC, _IS_POINT, _DEGREES = 2, 2, (9102, 9122)
_GEOID, _SHIFT = ("geoid_undulation",), ("latitude_offset", "longitude_offset")
_BANDS = {
    "VERTICAL_OFFSET_GEOGRAPHIC_TO_VERTICAL": _GEOID,
    "HORIZONTAL_OFFSET": _SHIFT,
    "GEOGRAPHIC_3D_OFFSET": _SHIFT,
}
# The first of each is meant where the file names none.
_HEIGHT_UNITS = {"metre": 1.0, "meter": 1.0, "m": 1.0, "US survey foot": LENGTHS["usft"], "foot": LENGTHS["ift"]}
_SHIFT_UNITS = {"arc-second": 1 / 3600, "degree": 1.0, "radian": degrees(1)}
_ITEM = re.compile(r'<Item name="([^"]{1,60})"(?: sample="(\d{1,3})")?[^<>]{0,80}>([^<]{0,200})</Item>')
Items = dict[tuple[str, int | None], str]  # by name in lower case, and band


def recognises(data: bytes) -> bool:
    return data[:4] in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def read(data: bytes) -> Grid:
    images = read_images(data)
    check_count(sum(prod(image.shape) for image in images))
    first, items, keys = images[0], _items(images[0]), _keys(images[0])
    if (method := items.get(("interpolation_method", None), "bilinear")) != "bilinear":
        raise unsupported(f"interpolation_method: {method}")
    if (kind := items.get(("type", None))) is None and first.shape[2] > 1:
        raise unsupported(Message("feature.picture"))
    if kind is not None and kind not in _BANDS:
        raise unsupported(kind)
    bands, geographic = _BANDS.get(kind or "", _GEOID), keys.get(_MODEL) == _GEOGRAPHIC
    if _MODEL not in keys or keys.get(_ANGLE_UNIT, _DEGREES[0]) not in _DEGREES or (bands is _SHIFT and not geographic):
        raise unsupported(Message("feature.coordinates"))
    rasters = tuple(checked(_raster(image, items | _items(image), bands, geographic)) for image in images)
    target = items.get(("target_crs_epsg_code", None), "")
    source = Declared(code=keys.get(_GEODETIC_CODE if geographic else _PROJECTED_CODE))
    return Grid("GeoTIFF", rasters, source, Declared(code=int(target) if target.isdecimal() else None))


def _items(image: Image) -> Items:
    found = _ITEM.findall(image.text(_METADATA)[:100_000])
    return {(name.lower(), int(band) if band else None): text.strip() for name, band, text in found}


def _keys(image: Image) -> dict[int, int]:
    """Those whose value is a code."""
    rows = image.tags.get(_GEO_KEYS, np.zeros(4))[4:1000].reshape(-1, 4).tolist()
    return {int(key): int(value) for key, elsewhere, _, value in rows if not elsewhere}


def _placing(image: Image) -> tuple[float, float, float, float]:
    """The east and north of the first node, and the steps to the next column and the next row."""
    if _MATRIX in image.tags:
        east_step, shear, _, east, tilt, north_step, _, north = image.tags[_MATRIX][:8].tolist()
        if shear or tilt:
            raise unsupported(Message("feature.rotated"))
    elif _TIE_POINT in image.tags:
        (column, row, _, east, north), steps = (
            image.tags[_TIE_POINT][:5].tolist(),
            image.tags[_PIXEL_SCALE][:2].tolist(),
        )
        east_step, north_step = steps[0], -steps[1]
        east, north = east - column * east_step, north - row * north_step
    else:
        raise unsupported(Message("feature.coordinates"))
    half = 0.0 if _keys(image).get(_PIXEL_MEANING) == _IS_POINT else 0.5
    return east + half * east_step, north + half * north_step, east_step, north_step


def _raster(image: Image, items: Items, bands: tuple[str, ...], geographic: bool) -> Raster:
    (east, north, east_step, north_step), samples = _placing(image), image.samples()
    described = {text: band for (name, band), text in items.items() if name == "description" and band is not None}
    if len(bands) == 2 and described and not described.keys() >= set(bands):
        raise DamageError("header")
    units, blank = _HEIGHT_UNITS if bands is _GEOID else _SHIFT_UNITS, float(image.text(_NO_DATA) or "nan")
    values = [_band(samples, described.get(name, at), items, units, blank) for at, name in enumerate(bands)]
    if north_step < 0:
        north, north_step, values = north + north_step * (len(samples) - 1), -north_step, [one[::-1] for one in values]
    return Raster(north, east, north_step, east_step, np.stack(values, axis=2), geographic)


def _band(samples: Array, band: int, items: Items, units: dict[str, float], blank: float) -> Array:
    """In metres or in degrees to the north and east."""
    if (unit := items.get(("unittype", band)) or next(iter(units))) not in units:
        raise unsupported(f"UNITTYPE: {unit}")
    scale, offset = float(items.get(("scale", band), 1)), float(items.get(("offset", band), 0))
    offset += float(items.get(("constant_offset", band), 0))
    factor = units[unit] * {"east": 1, "west": -1}[items.get(("positive_value", band), "east")]
    own = samples[..., band]
    values = own.astype(np.float32 if units is _HEIGHT_UNITS else float) * (scale * factor) + offset * factor
    values[own == blank] = np.nan
    return values
