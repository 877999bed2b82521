"""GeoJSON. Its numbers are counted as they are parsed, and the same count finds each in the file's bytes."""

import json
import re
from collections import Counter
from itertools import count
from typing import Any

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.outlines import HOLE, OPEN, OUTER
from geocore.coordinates.systems import System
from geocore.formats.drawings.declared import Declaration, code_of
from geocore.formats.drawings.faults import damaged
from geocore.formats.drawings.model import Drawing, Motion, Rewritten, digits_for, gather_paths, numbers_spliced
from geocore.formats.drawings.naming import joined_name, naming_fields
from geocore.formats.drawings.wkt import esri_text
from geocore.formats.nesting import STRING, is_too_deep

_TOKEN = re.compile(STRING.pattern + rb"|(-?\d[\d.eE+-]*)")
_DEPTHS = {"Point": 0, "MultiPoint": 1, "LineString": 1, "MultiLineString": 2, "Polygon": 2, "MultiPolygon": 3}


def crs_member(system: System | None) -> Any:
    """As the specification of 2008 has it, where null says that no system can be assumed."""
    if system is None:
        return None
    code = code_of(system)
    if code == 4326:
        name = "urn:ogc:def:crs:OGC:1.3:CRS84"
    else:
        name = f"urn:ogc:def:crs:EPSG::{code}" if code else esri_text(system)
    return {"type": "name", "properties": {"name": name}}


class _Walk:
    """Through the parsed file, in which each number is its place among all numbers."""

    def __init__(self) -> None:
        self.positions: list[list[int]] = []
        self.owners: list[int] = []
        self.paths: list[tuple[int, int, int]] = []
        self.boxes: list[tuple[list[int], int, int]] = []  # each with the positions that it bounds
        self.kinds: list[str] = []
        self.features: list[dict[str, Any]] = []
        self.left = Counter[str]()

    def visit(self, item: dict[str, Any], top: bool = False, feature: dict[str, Any] | None = None) -> None:
        kind, first = item["type"], len(self.positions)
        if item.get("crs") and not top:
            raise damaged("GeoJSON", "inner_crs")
        if kind == "FeatureCollection":
            for one in item["features"]:
                self.visit(one)
        elif kind == "Feature":
            if item.get("geometry"):
                self.visit(item["geometry"], feature=item)
        else:
            self.kinds.append(str(kind)[:60])
            self.features.append(feature or {})
            self._geometry(item)
        if len(box := item.get("bbox") or []) in (4, 6) and len(self.positions) > first:
            self.boxes.append((box, first, len(self.positions)))

    def _geometry(self, item: dict[str, Any]) -> None:
        if item["type"] == "GeometryCollection":
            for one in item["geometries"]:
                self._geometry(one)
        elif item["type"] not in _DEPTHS:
            self.left[str(item["type"])[:60]] += 1
        elif item["coordinates"]:
            self._coordinates(item["type"], item["coordinates"], _DEPTHS[item["type"]], 0)

    def _coordinates(self, kind: str, nested: list[Any], depth: int, place: int) -> None:
        if depth > 1:
            for at, one in enumerate(nested):
                self._coordinates(kind, one, depth - 1, at)
            return
        if "Point" not in kind:
            self.paths.append((len(self.positions), len(nested), OPEN if "Line" in kind else HOLE if place else OUTER))
        for position in nested if depth else [nested]:
            if len(position) < 2 or any(type(number) is not int for number in position[:3]):
                raise TypeError
            self.positions.append([*position, -1][:3])
            self.owners.append(len(self.kinds) - 1)


def read_geojson(name: str, data: bytes) -> Drawing:
    if is_too_deep(data):
        raise damaged("GeoJSON", "nesting")
    numbers, walk = count(), _Walk()

    def counted(_: str) -> int:
        return next(numbers)

    try:
        top = json.loads(data.decode("utf-8-sig", "replace"), parse_float=counted, parse_int=counted)
        walk.visit(top, top=True)
        spans = np.array([found.span(1) for found in _TOKEN.finditer(data) if found.lastindex], dtype=int).reshape(
            -1, 2
        )
        places = np.array(walk.positions, dtype=int).reshape(-1, 3)
        points = np.full(places.shape, np.nan)
        points[places >= 0] = [float(data[start:end]) for start, end in spans[places[places >= 0]].tolist()]
        crs = _crs_span(data, top)
        declared = _declared(json.loads(data[crs[0] : crs[1]].decode(errors="replace")) if crs else "", points)
    except json.JSONDecodeError as error:
        raise damaged("GeoJSON", "syntax", place=error.lineno) from None
    except (LookupError, TypeError, AttributeError, ValueError):
        raise damaged("GeoJSON", "geometry", place=len(walk.kinds) or 1) from None

    def label(item: int) -> str:
        feature = walk.features[item]
        properties = feature["properties"] if isinstance(feature.get("properties"), dict) else {}
        values = [properties[key] for key in naming_fields(properties)] or [feature.get("id")]
        texts = (data[slice(*spans[one])].decode() if type(one) is int else one for one in values)
        return joined_name((text for text in texts if isinstance(text, str)), str(item + 1))

    def rewritten(moved: Array, motion: Motion) -> Rewritten:
        return Rewritten(lambda: {name: _written(data, spans, places, points, moved, walk, crs, motion)})

    owners = np.array(walk.owners, dtype=int)
    return Drawing(
        name, "GeoJSON", points, owners, walk.kinds, label, gather_paths(walk.paths), rewritten, walk.left, declared
    )


def _crs_span(data: bytes, top: dict[str, Any]) -> tuple[int, int] | None:
    """Of the value of the outermost object's "crs"."""
    if "crs" not in top:
        return None
    depth = 0
    for token in re.finditer(rb'"crs"\s*:\s*|%b|[{}]' % STRING.pattern, data):
        depth += {b"{": 1, b"}": -1}.get(token[0], 0)
        if depth == 1 and token[0].startswith(b'"crs"') and b":" in token[0]:
            return token.end(), token.end() + json.JSONDecoder().raw_decode(
                data[token.end() :][:30_000].decode("latin-1")
            )[1]
    raise LookupError


def _declared(crs: Any, points: Array) -> list[Declaration]:
    """Without a "crs", it is WGS 84; but many programs leave it out of files that are plainly on a grid."""
    if not crs:
        in_degrees = crs is not None and (np.abs(points[:, :2]) <= [360, 90.001]).all()
        return [Declaration.named("WGS84/geodetic", implied=True)] if in_degrees else []
    properties = crs.get("properties") or {}
    name = str(properties.get("name") or properties.get("code") or properties.get("href"))
    if "[" in name:
        return [Declaration.of_wkt(name)]
    code = re.search(r"(?:EPSG\D+(?:\d+\.[\d.]*:|0/)?|^)(\d{4,5})$", name, re.IGNORECASE)
    return [Declaration.named("WGS84/geodetic" if "CRS84" in name else code[1] if code else name)]


def _written(
    data: bytes,
    spans: Array,
    places: Array,
    points: Array,
    moved: Array,
    walk: _Walk,
    crs: tuple[int, int] | None,
    motion: Motion,
) -> bytes:
    numbers, old, new = [places[places >= 0]], [points[places >= 0]], [moved[places >= 0]]
    for box, first, end in walk.boxes:
        if all(type(number) is int for number in box):
            own = moved[first:end, : len(box) // 2]
            numbers.append(np.array(box))
            old.append(np.full(len(box), np.nan))
            new.append(np.append(np.fmin.reduce(own), np.fmax.reduce(own)))
    member, opening, more = json.dumps(crs_member(motion.target)).encode(), data.index(b"{") + 1, []
    if crs:
        more.append((*crs, member))
    elif b"CRS84" not in member:
        more.append((opening, opening, b'"crs": %b,' % member))
    changed = spans[np.concatenate(numbers)], np.concatenate(old), np.concatenate(new)
    return numbers_spliced(data, *changed, digits_for(motion.target), *more)
