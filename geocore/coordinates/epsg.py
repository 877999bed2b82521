"""The EPSG dataset's systems and datum shifts, as builder/data/epsg.py stores them. It is read on first use."""

import json
from dataclasses import dataclass
from functools import cache, cached_property
from math import inf, radians
from typing import Any

from geocore.coordinates.areas import Area
from geocore.coordinates.ellipsoid import Ellipsoid
from geocore.coordinates.systems import System
from geocore.messages import GeocoreError

_OWN_NAMES = {"WGS 84": "WGS84"}
_NO_ANGLES = frozenset({8805, 8815, 8806, 8816, 8826, 8807, 8817, 8827, 1039})  # parameters: scales and lengths


@dataclass(frozen=True)
class Datum:
    name: str
    ellipsoid: Ellipsoid
    is_global: bool  # its latitudes and longitudes are within some metres of those of WGS 84
    aliases: tuple[str, ...] = ()  # Esri's name for it, and EPSG's in full


@dataclass(frozen=True)
class Entry:
    """What can be said of a system without making it."""

    code: int
    name: str
    kind: str
    datum: Datum
    area: Area
    places: str  # further names of its area
    unit: str
    method: int = 0
    box: tuple[int, ...] = ()  # the least and greatest east, then north, in 100,000 of its unit
    spatial: bool = False  # geocentric, or geodetic with a height

    @property
    def title(self) -> str:
        return f"EPSG:{self.code} {self.name}"

    @property
    def is_supported(self) -> bool:
        from geocore.coordinates.projections.methods import METHODS

        return self.kind != "projected" or self.method in METHODS


@dataclass(frozen=True)
class Operation:
    """A published transformation between two datums."""

    code: int
    name: str
    source: Datum
    target: Datum
    area: Area
    accuracy: float | None  # metres
    superseded: bool
    kind: str  # its rotations' convention; or "grid" or "epoch" if it needs one
    values: tuple[Any, ...]  # shifts, rotations, scale and pivot in m, ″ and ppm, if it has them; or a grid's name


class Dataset:
    def __init__(self, tables: dict[str, Any]) -> None:
        self._tables = tables
        self.version: str = tables["version"]
        self.withdrawn = frozenset(tables["withdrawn"])
        self._methods = {row["code"]: row for row in self._rows("methods")}
        self._places = {
            code: (table, at) for table in ("geodetic", "projected") for at, code in enumerate(tables[table]["code"])
        }

    def _row(self, table: str, at: int) -> dict[str, Any]:
        return {key: values[at] for key, values in self._tables[table].items()}

    def _rows(self, table: str) -> list[dict[str, Any]]:
        columns = self._tables[table]
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    @cached_property
    def datums(self) -> list[Datum]:
        return [
            Datum(
                _OWN_NAMES.get(row["name"], row["name"]),
                Ellipsoid(row["a"], row["rf"] or inf),
                bool(row["is_global"]),
                tuple(row["aliases"]),
            )
            for row in self._rows("datums")
        ]

    def _area(self, at: int) -> Area:
        areas = self._tables["areas"]
        return Area(areas["south"][at], areas["north"][at], areas["west"][at], areas["east"][at], areas["name"][at])

    def _own_and_base(self, code: int) -> tuple[dict[str, Any], dict[str, Any]]:
        """A system's row, and that of the geodetic system on which it rests."""
        row = self._row(*self._places[code])
        return row, self._row(*self._places[row["base"]]) if "base" in row else row

    def entry(self, code: int) -> Entry | None:
        if code not in self._places:
            return None
        row, base = self._own_and_base(code)
        return Entry(
            code,
            row["name"],
            row.get("kind", "projected"),
            self.datums[base["datum"]],
            self._area(row["area"]),
            self._tables["areas"]["words"][row["area"]],
            row["unit"],
            row.get("method", 0),
            tuple(row.get("box", ())),
            bool(row.get("spatial")),
        )

    @cached_property
    def entries(self) -> list[Entry]:
        return [entry for code in self._places if (entry := self.entry(code))]

    def geodetic_entries(self) -> list[Entry]:
        return [entry for code in self._tables["geodetic"]["code"] if (entry := self.entry(code))]

    def named(self, name: str) -> int | None:
        """The code of the system with exactly this name. A geodetic one goes before its geocentric namesake."""
        found = [
            self.entry(code)
            for table in (self._tables["geodetic"], self._tables["projected"])
            for code, own in zip(table["code"], table["name"], strict=True)
            if own.casefold() == name.casefold()
        ]
        ranked = [(entry.spatial, entry.kind == "geocentric", entry.code) for entry in found if entry]
        return min(ranked)[-1] if ranked else None

    def method_name(self, entry: Entry) -> str:
        return self._methods[entry.method]["name"]

    def system(self, entry: Entry) -> System:
        from geocore.coordinates.projections.methods import make_projection

        if not entry.is_supported:
            raise GeocoreError("error.method", name=entry.title, method=self.method_name(entry))
        row, base = self._own_and_base(entry.code)
        datum, meridian, projection = entry.datum, radians(base["prime_meridian"]), None
        if entry.kind == "projected":
            pairs = zip(self._methods[entry.method]["parameters"], row["values"], strict=True)
            parameters = {code: value if code in _NO_ANGLES else radians(value) for code, value in pairs}
            projection, meridian = make_projection(entry.method, parameters, datum.ellipsoid, meridian), 0.0
        return System(
            entry.title,
            entry.kind,
            datum.name,
            datum.ellipsoid,
            projection,
            prime_meridian=meridian,
            unit=entry.unit if projection else "m",
            in_gon=entry.unit == "gon",
            north_first=bool(row.get("north_first")),
            letters=row.get("letters", "").lower(),
            area=entry.area,
            off_centre=not datum.is_global,
        )

    @cached_property
    def operations(self) -> dict[int, Operation]:
        return {
            row["code"]: Operation(
                row["code"],
                row["name"],
                self.datums[row["source"]],
                self.datums[row["target"]],
                self._area(row["area"]),
                row["accuracy"],
                bool(row["superseded"]),
                row["kind"],
                tuple(row["values"]),
            )
            for row in self._rows("shifts")
        }


@cache
def dataset() -> Dataset:
    from geocore.data import read

    return Dataset(json.loads(read("epsg.json")))
