"""The EPSG catalogue from pyproj's database, in the form that geocore/coordinates/epsg.py reads.

Each table is stored by columns, which compresses better than rows. Angles are in degrees and lengths in metres.
"""

import gzip
import json
import re
import sqlite3
from contextlib import closing
from math import ceil, degrees, floor, hypot
from pathlib import Path
from typing import Any

import numpy as np
import pyproj

from builder.environment import ROOT
from geocore.coordinates.projections.methods import METHODS

Row = dict[str, Any]
FILE = ROOT / "geocore" / "data" / "epsg.json.gz"
_CURRENT = "auth_name = 'EPSG' AND NOT deprecated"
_KINDS = {"geographic 2D": "geodetic", "geographic 3D": "geodetic", "geocentric": "geocentric"}
_UNITS = {
    **{9001: "m", 9002: "ift", 9003: "usft", 9036: "km", 9122: "deg", 9105: "gon", 9031: "german_m", 9098: "link"},
    **{9005: "clarke_ft", 9037: "clarke_yd", 9039: "clarke_link", 9084: "indian_yd", 9094: "gold_coast_ft"},
    **{9040: "sears_yd", 9041: "sears_ft", 9042: "sears_chain", 9301: "malayan_chain"},
}
_CONVENTIONS = {
    **dict.fromkeys((9603, 1031, 9606, 1033, 1061, 1063), "position_vector"),
    **dict.fromkeys((9607, 1032, 9636), "coordinate_frame"),
}
_HELMERT_UNITS = {"t": "translation", "r": "rotation", "s": "scale_difference", "p": "pivot"}
_HELMERT = ("tx", "ty", "tz", "rx", "ry", "rz", "scale_difference", "px", "py", "pz")
_NEAR_GEOCENTRE = 10  # metres


def _short(value: float) -> float:
    """To fourteen digits, and whole numbers without their decimal point."""
    rounded = float(f"{value:.14g}")
    return int(rounded) if rounded.is_integer() else rounded


class Extract:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        database.row_factory = sqlite3.Row
        self._factors = {row["code"]: row["conv_factor"] for row in self._rows("unit_of_measure")}
        self._areas: dict[tuple[Any, ...], int] = {}
        self._datums: list[Row] = []
        self._datum_of: dict[int, int] = {}  # by the code of a geodetic system

    def _query(self, text: str, *values: Any) -> list[sqlite3.Row]:
        return self._database.execute(text, values).fetchall()

    def _rows(self, table: str, condition: str = _CURRENT) -> list[sqlite3.Row]:
        return self._query(f"SELECT * FROM {table} WHERE {condition} ORDER BY code")

    def _area(self, table: str, code: int) -> int:
        """Of several uses, the widest. It is also found by the names in its description."""
        extents = self._query(
            "SELECT e.* FROM usage u JOIN extent e ON e.auth_name = u.extent_auth_name AND e.code = u.extent_code "
            "WHERE u.object_table_name = ? AND u.object_auth_name = 'EPSG' AND u.object_code = ? ORDER BY e.code",
            table,
            code,
        )
        one = max(extents, key=lambda e: (e["north_lat"] - e["south_lat"]) * ((e["east_lon"] - e["west_lon"]) % 360.01))
        names = dict.fromkeys(re.findall(r"\b[A-Z][^\W\d]{3,}", one["description"].split(" - counties")[0]))
        words = " ".join(word for word in names if word not in one["name"])
        box = (_short(one[side]) for side in ("south_lat", "north_lat", "west_lon", "east_lon"))
        return self._areas.setdefault((one["name"], words, *box), len(self._areas))

    def _axes(self, row: sqlite3.Row) -> list[sqlite3.Row]:
        return self._query(
            "SELECT * FROM axis WHERE coordinate_system_auth_name = 'EPSG' AND coordinate_system_code = ? "
            "ORDER BY coordinate_system_order",
            row["coordinate_system_code"],
        )

    def _aliases(self, datum: int) -> list[str]:
        """What .prj files call it: Esri's names, and EPSG's own."""
        query = "SELECT alt_name FROM alias_name WHERE table_name = 'geodetic_datum' AND code = ? AND source = 'ESRI'"
        own = self._query("SELECT name FROM geodetic_datum WHERE auth_name = 'EPSG' AND code = ?", datum)[0][0]
        return [*(row[0] for row in self._query(f"{query} ORDER BY rowid", datum)), own.replace(" ", "_")]

    def _geodetic(self) -> list[Row]:
        """A datum that differs from another only in its prime meridian counts as that one."""
        rows, systems, places = self._rows("geodetic_crs"), [], dict[int, int]()
        datum_codes = {row["code"]: row["datum_code"] for row in rows}
        turned = {
            datum_codes[row["source_crs_code"]]: datum_codes[row["target_crs_code"]]
            for row in self._rows("other_transformation", f"{_CURRENT} AND method_code = 9601 AND accuracy = 0")
            if pyproj.CRS.from_epsg(row["source_crs_code"]).prime_meridian.longitude  # type: ignore[union-attr]
        }
        for row in sorted(rows, key=lambda row: (row["datum_code"] in turned, row["type"] != "geographic 2D")):
            crs: Any = pyproj.CRS.from_epsg(row["code"])
            if (datum := turned.get(row["datum_code"], row["datum_code"])) not in places:
                places[datum] = len(self._datums)
                shape = crs.ellipsoid.semi_major_metre, crs.ellipsoid.inverse_flattening
                aliases = self._aliases(datum)
                self._datums.append(
                    {"name": row["name"], "aliases": aliases, "a": _short(shape[0]), "rf": _short(shape[1])}
                )
            self._datum_of[row["code"]] = places[datum]
            meridian = degrees(crs.prime_meridian.longitude * crs.prime_meridian.unit_conversion_factor)
            systems.append(
                {
                    "code": row["code"],
                    "name": row["name"],
                    "kind": _KINDS[row["type"]],
                    "spatial": int(row["type"] != "geographic 2D"),
                    "datum": places[datum],
                    "area": self._area("geodetic_crs", row["code"]),
                    "unit": _UNITS[self._axes(row)[0]["uom_code"]],
                    "prime_meridian": _short(meridian),
                }
            )
        return sorted(systems, key=lambda one: one["code"])

    def _projected(self, methods: dict[int, Row]) -> list[Row]:
        systems = []
        for row in self._rows("projected_crs"):
            crs: Any = pyproj.CRS.from_epsg(row["code"])
            operation, axes = crs.coordinate_operation, self._axes(row)[:2]
            method, area = int(operation.method_code), self._area("projected_crs", row["code"])
            parameters = operation.params if method in METHODS else []
            if parameters and (axes[0]["orientation"], axes[1]["orientation"]) == ("south", "west"):
                method = -method
            codes = [int(one.code) for one in parameters]
            if methods.setdefault(method, {"name": operation.method_name, "parameters": codes})["parameters"] != codes:
                raise ValueError(f"EPSG:{row['code']} has other parameters than its method")
            values = [one.value * one.unit_conversion_factor for one in parameters]
            north_first = axes[0]["name"] in ("Northing", "Southing")
            letters = "".join(re.sub("[^XY]", "", axis["abbrev"].upper()) for axis in axes)
            box = _box(crs, list(self._areas)[area][2:]) if parameters else []
            systems.append(
                {
                    "code": row["code"],
                    "name": row["name"],
                    "base": row["geodetic_crs_code"],
                    "area": area,
                    "unit": _UNITS[axes[0]["uom_code"]],
                    "north_first": int(north_first),
                    "letters": letters[::-1] if north_first else letters,
                    "method": method,
                    "values": [
                        _short(degrees(value) if one.unit_category == "angular" else value)
                        for one, value in zip(parameters, values, strict=True)
                    ],
                    "box": box[2:] + box[:2] if method < 0 else box,
                }
            )
        return systems

    def _shift(self, table: str, row: sqlite3.Row, kind: str, values: list[Any]) -> Row:
        superseded = self._query(
            "SELECT 1 FROM supersession WHERE superseded_table_name = ? AND superseded_auth_name = 'EPSG' "
            "AND superseded_code = ? AND same_source_target_crs",
            table,
            row["code"],
        )
        return {
            "code": row["code"],
            "name": row["name"],
            "source": self._datum_of[row["source_crs_code"]],
            "target": self._datum_of[row["target_crs_code"]],
            "area": self._area(table, row["code"]),
            "accuracy": None if row["accuracy"] in (None, 999) else _short(row["accuracy"]),
            "superseded": int(bool(superseded)),
            "kind": kind,
            "values": values,
        }

    def _helmert_values(self, row: sqlite3.Row) -> list[float]:
        """Metres, arc-seconds and ppm."""
        wanted = {"r": np.pi / 648_000, "s": 1e-6}
        return [
            _short(row[name] * self._factors[row[f"{_HELMERT_UNITS[name[0]]}_uom_code"]] / wanted.get(name[0], 1))
            for name in _HELMERT
            if row[name] is not None
        ]

    def _shifts(self) -> list[Row]:
        def between_current(table: str, condition: str = _CURRENT) -> list[sqlite3.Row]:
            rows = self._rows(table, condition)
            return [row for row in rows if {row["source_crs_code"], row["target_crs_code"]} <= self._datum_of.keys()]

        shifts = []
        for row in between_current("helmert_transformation"):
            kind = _CONVENTIONS.get(row["method_code"], "epoch")
            values = [] if kind == "epoch" else self._helmert_values(row)
            shifts.append(self._shift("helmert_transformation", row, kind, values))
        for row in between_current("grid_transformation", f"{_CURRENT} AND method_name IN ('NTv2', 'NADCON')"):
            shifts.append(self._shift("grid_transformation", row, "grid", [row["grid_name"]]))
        return shifts

    def _mark_global_datums(self, shifts: list[Row]) -> None:
        """Those with an ellipsoid like GRS80 that no published shift to WGS 84 or ETRS89 moves far."""
        hubs = {self._datum_of[4326], self._datum_of[4258]}
        for datum in self._datums:
            datum["is_global"] = int(abs(datum["a"] - 6378137) < 3)
        for shift in shifts:
            if shift["kind"] in _CONVENTIONS.values() and hypot(*shift["values"][:3]) > _NEAR_GEOCENTRE:
                for own, other in (("source", "target"), ("target", "source")):
                    if shift[other] in hubs and shift[own] not in hubs:
                        self._datums[shift[own]]["is_global"] = 0

    def catalogue(self) -> dict[str, Any]:
        methods: dict[int, Row] = {}
        tables = {"geodetic": self._geodetic(), "projected": self._projected(methods), "shifts": self._shifts()}
        self._mark_global_datums(tables["shifts"])
        keys = "name", "words", "south", "north", "west", "east"
        tables["areas"], tables["datums"] = [dict(zip(keys, one, strict=True)) for one in self._areas], self._datums
        tables["methods"] = [{"code": code} | method for code, method in methods.items()]
        withdrawn = "auth_name = 'EPSG' AND deprecated"
        return {name: {key: [row[key] for row in rows] for key in rows[0]} for name, rows in tables.items()} | {
            "version": self._query("SELECT value FROM metadata WHERE key = 'EPSG.VERSION'")[0][0],
            "withdrawn": [
                row["code"] for kind in ("geodetic", "projected") for row in self._rows(f"{kind}_crs", withdrawn)
            ],
        }


def _box(crs: Any, area: tuple[float, ...]) -> list[int]:
    """The least and greatest east, then north, within the area: in 100,000 of the system's unit."""
    south, north, west, east = area
    longitudes, latitudes = np.meshgrid(np.linspace(west, east + 360 * (east < west), 5), np.linspace(south, north, 5))
    longitudes -= degrees(crs.prime_meridian.longitude * crs.prime_meridian.unit_conversion_factor)
    per_degree = np.radians(1) / crs.geodetic_crs.axis_info[0].unit_conversion_factor
    transformer = pyproj.Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True)
    plane = np.clip(transformer.transform(longitudes * per_degree, latitudes * per_degree), -1e9, 1e9).round() / 1e5
    return [bound for axis in plane for bound in (floor(axis.min()), ceil(axis.max()))]


def catalogue_text() -> str:
    with closing(sqlite3.connect(Path(pyproj.datadir.get_data_dir()) / "proj.db")) as database:
        return json.dumps(Extract(database).catalogue(), ensure_ascii=False, separators=(",", ":"))


if __name__ == "__main__":
    FILE.write_bytes(gzip.compress(catalogue_text().encode(), mtime=0))
