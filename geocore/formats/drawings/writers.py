"""New DXF, KML and GeoJSON files of named points and lines. Their coordinates are as files write them."""

import json
import re
from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.systems import System
from geocore.formats.drawings.features import Feature
from geocore.formats.drawings.geojson import crs_member
from geocore.formats.drawings.model import digits_for

_NO_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _positions(part: Array, digits: int) -> list[list[float]]:
    rows = (part if np.isfinite(part[:, 2]).all() else part[:, :2]).round(digits) + 0.0
    return rows.tolist()


def geojson(features: Sequence[Feature], system: System | None) -> bytes:
    def entry(one: Feature) -> str:
        parts = [_positions(part, digits_for(system)) for part in one.parts]
        coordinates = {"Point": parts[0][0], "LineString": parts[0], "Polygon": parts}[one.kind]
        geometry = {"type": one.kind, "coordinates": coordinates}
        feature = {"type": "Feature", "properties": {"name": one.name} | one.properties, "geometry": geometry}
        return json.dumps(feature, ensure_ascii=False, allow_nan=False)

    crs = json.dumps(crs_member(system))
    opening = '{"type": "FeatureCollection", ' + ("" if "CRS84" in crs else f'"crs": {crs}, ')
    return (opening + '"features": [\n' + ",\n".join(map(entry, features)) + "\n]}\n").encode(errors="replace")


def _xml(text: object) -> str:
    return escape(_NO_XML.sub(" ", str(text)))


def kml(features: Sequence[Feature]) -> bytes:
    """They lie on the ground, whatever their heights. Google Earth reads a value as HTML, so that is escaped twice."""

    def coordinates(part: Array) -> str:
        return (
            "<coordinates>"
            + " ".join(",".join(f"{value:.10f}".rstrip("0") + "0" for value in row) for row in _positions(part, 10))
            + "</coordinates>"
        )

    def placemark(one: Feature) -> str:
        values = {key: value for key, value in one.properties.items() if value not in (None, "")}
        data = "".join(
            f'<Data name="{_xml(key)}"><value>{_xml(escape(str(value), False))}</value></Data>'
            for key, value in values.items()
        )
        shape = coordinates(one.parts[0])
        if one.kind == "Polygon":
            sides = ["outer", *["inner"] * len(one.parts)]
            shape = "".join(
                f"<{side}BoundaryIs><LinearRing>{coordinates(part)}</LinearRing></{side}BoundaryIs>"
                for side, part in zip(sides, one.parts, strict=False)
            )
        content = f"<name>{_xml(one.name)}</name><ExtendedData>{data}</ExtendedData><{one.kind}>{shape}</{one.kind}>"
        return f"<Placemark>{content}</Placemark>\n"

    opening = '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Document>\n'
    return (opening + "".join(map(placemark, features)) + "</Document></kml>\n").encode()


def _dxf_text(text: str) -> str:
    """Without the sequences that CAD programs act on. A letter that the code page lacks is written by its number."""
    text = re.sub(r"[\x00-\x1f]", " ", text).replace("^", "^ ")
    text = re.sub("%{2,}", lambda found: "%%%" * len(found[0]), re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text))
    return "".join(
        letter if letter.encode("cp1254", "ignore") else f"\\U+{ord(letter):04X}" if ord(letter) < 0x10000 else "?"
        for letter in text[:250]
    )


def dxf(features: Sequence[Feature]) -> bytes:
    """R12, which every program reads. A point's name is a text beside it, on a layer of its own."""

    def place(row: Array) -> list[tuple[int, Any]]:
        return list(zip((10, 20, 30), np.nan_to_num(row).round(7).tolist(), strict=True))

    everything = np.nan_to_num(np.vstack([part for one in features for part in one.parts] or [np.zeros((1, 3))]))
    low, high = everything.min(axis=0), everything.max(axis=0)
    span = max(float((high - low)[:2].max()), 10.0)
    height = float(f"{span / 150:.1g}")
    groups: list[tuple[int, Any]] = [
        *((0, "SECTION"), (2, "HEADER"), (9, "$ACADVER"), (1, "AC1009"), (9, "$DWGCODEPAGE"), (3, "ANSI_1254")),
        *(
            (9, "$EXTMIN"),
            *place(low),
            (9, "$EXTMAX"),
            *place(high),
            (9, "$PDMODE"),
            (70, 34),
            (9, "$PDSIZE"),
            (40, height / 2),
        ),
        *((9, "$VIEWCTR"), *place((low + high) / 2)[:2], (9, "$VIEWSIZE"), (40, 1.2 * span)),
        *((0, "ENDSEC"), (0, "SECTION"), (2, "ENTITIES")),
    ]
    for one in features:
        if one.kind == "Point":
            groups += [(0, "POINT"), (8, one.layer), *place(one.parts[0][0])]
            groups += [(0, "TEXT"), (8, "NAMES"), *place(one.parts[0][0]), (40, height), (1, _dxf_text(one.name))]
            continue
        for part in one.parts:
            closed = bool(len(part) > 2 and (part[0, :2] == part[-1, :2]).all())
            groups += [(0, "POLYLINE"), (8, one.layer), (66, 1), *place(np.zeros(3)), (70, 8 + closed)]
            for row in part[: len(part) - closed]:
                groups += [(0, "VERTEX"), (8, one.layer), *place(row), (70, 32)]
            groups += [(0, "SEQEND"), (8, one.layer)]
    groups += [(0, "ENDSEC"), (0, "EOF")]
    return "".join(f"{code:3d}\r\n{value}\r\n" for code, value in groups).encode("cp1254")
