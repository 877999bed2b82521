"""A report's points and lines as DXF, KML and GeoJSON."""

from dataclasses import replace
from math import degrees

import numpy as np

from geocore.arrays import Array, pick
from geocore.coordinates.projections.transverse import utm_zone
from geocore.coordinates.systems import System, convert_with_gaps
from geocore.formats.drawings import writers
from geocore.formats.drawings.features import Feature, as_written
from geocore.messages import GeocoreError, Message
from geocore.report.cells import plain_cells, raw_cells
from geocore.report.model import Layer, Places, Report, Table


def _table_layer(table: Table, places: Places) -> Layer:
    """Each point has its row's figures, as JSON gives them."""
    points, names = places.points(), raw_cells(table.pick("id")[0])
    found: Array = np.asarray(np.isfinite(points[:, :2]).all(axis=1))

    def features() -> list[Feature]:
        cells = {one.key: plain_cells(one) for one in table.columns if one.key not in ("", "id")}
        return [
            Feature(names[row], "Point", [points[row : row + 1]], {key: own[row] for key, own in cells.items()})
            for row in np.flatnonzero(found).tolist()
        ]

    lacking = [] if found.all() else [Message("warning.unplaced", names=pick(names, ~found))]
    return Layer(places.system, features, cautions=lacking)


def _layer(report: Report, key: str, kind: str) -> tuple[Layer, list[Feature]]:
    placed = {one.key: (one, one.places) for one in report.tables if one.places}
    if not (keys := [*placed, *report.layers]):
        raise GeocoreError("error.nothing_to_draw")
    if not key:
        key = "applied" if "applied" in keys else "outlines" if "outlines" in keys else keys[0]
    if key not in keys:
        raise GeocoreError("error.choice", value=key, choices=keys)
    layer = report.layers.get(key) or _table_layer(*placed[key])
    if kind not in layer.kinds:
        raise GeocoreError("error.choice", value=kind, choices=list(layer.kinds))
    if not (features := layer.features()):
        raise GeocoreError("error.nothing_to_draw")
    return layer, features


def layer_file(report: Report, key: str, kind: str) -> bytes:
    layer, features = _layer(report, key, kind)
    parts = [part for one in features for part in one.parts]
    points = np.vstack(parts)
    system = _file_system(layer.system, kind, points)[0]
    if layer.system and system and system != layer.system:
        points = convert_with_gaps(points, layer.system, system)
    written = iter(np.split(as_written(points, system), np.cumsum(list(map(len, parts)))))
    features = [replace(one, parts=[next(written) for _ in one.parts]) for one in features]
    if kind == "geojson":
        return writers.geojson(features, system)
    return writers.kml(features) if kind == "kml" else writers.dxf(features)


def layer_cautions(report: Report, key: str, kind: str) -> list[Message]:
    layer, features = _layer(report, key, kind)
    points = np.vstack([part for one in features for part in one.parts])
    return [*layer.cautions, *_file_system(layer.system, kind, points)[1]]


def _file_system(system: System | None, kind: str, points: Array) -> tuple[System | None, list[Message]]:
    """It is on the same datum, since no shift is chosen for the user."""
    if kind == "kml" and not (system and system.is_global):
        raise GeocoreError("error.kml_datum", system=system.name) if system else GeocoreError("error.kml_unnamed")
    if system is None:
        return None, [Message("warning.geojson_local")] if kind == "geojson" else []
    geodetic = replace(system.as_geodetic(), name=f"{system.datum or 'GRS80'}/geodetic", in_gon=False)
    if kind == "dxf":
        return (system, []) if system.projection else _utm(geodetic, convert_with_gaps(points, system, geodetic))
    if not system.is_global:
        return system if system.projection else geodetic, [Message("warning.geojson_datum", system=system.name)]
    return geodetic, [] if system.datum else [Message("warning.datum_unnamed")]


def _utm(system: System, geodetic: Array) -> tuple[System, list[Message]]:
    """CAD programs need lengths."""
    middle = degrees(np.angle(np.exp(1j * geodetic[:, 1]).mean()))
    zone, southern = int((middle + 180) // 6) % 60 + 1, bool(geodetic[:, 0].mean() < 0)
    name = system.name.replace("geodetic", f"UTM{zone}{'S' if southern else 'N'}")
    grid = replace(system, name=name, kind="projected", projection=utm_zone(system.ellipsoid, zone, southern))
    return grid, [Message("warning.dxf_projected", system=name)]
