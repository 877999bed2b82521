"""GeoPackage: an SQLite database whose geometries are well-known binary after a short header."""

import sqlite3
import struct
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from geocore.arrays import Array, ragged_range
from geocore.coordinates.outlines import HOLE, OPEN, OUTER
from geocore.coordinates.systems import System
from geocore.formats.drawings.declared import Declaration, code_of
from geocore.formats.drawings.doubles import boxes_of, read_doubles, write_doubles
from geocore.formats.drawings.faults import damaged
from geocore.formats.drawings.model import Drawing, Motion, Rewritten, gather_paths
from geocore.formats.drawings.naming import joined_name, naming_fields
from geocore.formats.drawings.wkt import esri_text

_KINDS = {
    **{1: "Point", 2: "LineString", 3: "Polygon", 4: "MultiPoint", 5: "MultiLineString", 6: "MultiPolygon"},
    **{7: "GeometryCollection", 8: "CircularString", 9: "CompoundCurve", 10: "CurvePolygon", 11: "MultiCurve"},
    **{12: "MultiSurface", 15: "PolyhedralSurface", 16: "TIN", 17: "Triangle"},
}
_ENVELOPES = (0, 4, 6, 6, 8)  # numbers, by the header's flag; 2 and 4 have a range of z
_DEEPEST, _OWN_SYSTEM = 20, 100_000


@contextmanager
def _opened(data: bytes) -> Iterator[sqlite3.Connection]:
    """A copy in memory. Its work is bounded, since a view or a trigger of the file could run for ever."""
    steps = count()
    try:
        with closing(sqlite3.connect(":memory:", isolation_level=None)) as database:
            database.deserialize(data[:18] + b"\1\1" + data[20:])  # not in the mode that needs a second file
            database.text_factory = lambda text: text.decode(errors="replace")
            database.set_progress_handler(lambda: next(steps) > 100 + len(data) // 1000, 100_000)
            database.execute("PRAGMA trusted_schema = OFF")
            yield database
    except (sqlite3.Error, UnicodeError, MemoryError):
        raise damaged("GeoPackage", "database") from None


def _quoted(name: str) -> str:
    return '"{}"'.format(str(name).replace('"', '""'))


@dataclass
class _Geometries:
    """All of the file's, one after another in one buffer."""

    data: bytearray = field(default_factory=bytearray)
    items: list[tuple[int, int, int, int]] = field(default_factory=list)  # its layer, its row, where it begins and ends
    kinds: list[str] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    runs: list[tuple[int, ...]] = field(
        default_factory=list
    )  # item, count, start, numbers to a point, has z, big-endian
    paths: list[tuple[int, int, int]] = field(default_factory=list)
    count: int = 0

    def add(self, layer: int, row: int, blob: bytes, name: str) -> None:
        start = len(self.data)
        if blob[:2] != b"GP" or blob[3] & 0x20:
            raise LookupError
        self.data += blob
        self.kinds.append("")
        if self._walk(start + 8 + 8 * _ENVELOPES[blob[3] >> 1 & 7], 0) > len(self.data):
            raise LookupError
        self.items.append((layer, row, start, len(self.data)))
        self.names.append(name)

    def _walk(self, at: int, depth: int) -> int:
        order = "<" if self.data[at] else ">"
        code, number = struct.unpack_from(f"{order}2I", self.data, at + 1)
        extra, kind = divmod(code & 0xFFFF, 1000)
        has_z, has_m = extra in (1, 3) or bool(code >> 31), extra in (2, 3) or bool(code >> 30 & 1)
        form = 2 + has_z + has_m, has_z, order == ">"
        self.kinds[-1] = self.kinds[-1] or _KINDS[kind]
        if kind == 1:
            is_empty = np.isnan(struct.unpack_from(f"{order}d", self.data, at + 5)[0])
            return self._run(at + 5, int(not is_empty), form, None) + 8 * form[0] * is_empty
        if kind in (2, 8):
            return self._run(at + 9, number, form, OPEN)
        if depth > _DEEPEST or kind not in _KINDS:
            raise LookupError
        at += 9
        for part in range(number):
            if kind in (3, 17):
                at = self._run(at + 4, struct.unpack_from(f"{order}I", self.data, at)[0], form, HOLE if part else OUTER)
            else:
                at = self._walk(at, depth + 1)
        return at

    def _run(self, at: int, number: int, form: tuple[int, bool, bool], sign: int | None) -> int:
        if sign is not None:
            self.paths.append((self.count, number, sign))
        self.runs.append((len(self.items), number, at, *form))
        self.count += number
        return at + 8 * form[0] * number


def read_geopackage(name: str, data: bytes) -> Drawing:
    geometries, layers, declared = _Geometries(), list[tuple[str, str]](), []
    with _opened(data) as database:
        tables = {row[0] for row in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
        others = "SELECT data_type FROM gpkg_contents WHERE data_type NOT IN ('features', 'attributes')"
        left = Counter(str(row[0])[:60] for row in database.execute(others))
        listed = database.execute("SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns").fetchall()
        for table, column, system in (row for row in listed if row[0] in tables):  # a view follows its tables
            _read_layer(database, geometries, len(layers), table, column)
            layers.append((table, column))
            declared += _declared(database, system)
    owners, counts, starts, widths, has_z, big = np.array(geometries.runs, dtype=int).reshape(-1, 6).T
    run, buffer = np.repeat(np.arange(len(counts)), counts), bytes(geometries.data)
    offsets = (starts[run] + 8 * widths[run] * ragged_range(counts))[:, None] + [0, 8, 16]
    offsets[has_z[run] == 0, 2] = -1
    owners, big_endian = owners[run], big[run, None] == 1

    def file(moved: Array, motion: Motion) -> bytes:
        changed = bytearray(buffer)
        write_doubles(changed, offsets, moved, big_endian)
        with _opened(data) as database:
            _write(database, layers, geometries.items, changed, boxes_of(moved, owners), motion.target)
            return database.serialize()

    return Drawing(
        name,
        "GeoPackage",
        read_doubles(buffer, offsets, big_endian),
        owners,
        geometries.kinds,
        geometries.names.__getitem__,
        gather_paths(geometries.paths),
        lambda moved, motion: Rewritten(lambda: {name: file(moved, motion)}),
        left,
        list(dict.fromkeys(declared)),
    )


def _read_layer(database: sqlite3.Connection, geometries: _Geometries, layer: int, table: str, column: str) -> None:
    naming = naming_fields(row[1] for row in database.execute(f"PRAGMA table_info({_quoted(table)})"))
    wanted = ", ".join(map(_quoted, [column, *naming]))
    for row, blob, *names in database.execute(f"SELECT rowid, {wanted} FROM {_quoted(table)}"):
        try:
            if blob is not None:
                geometries.add(layer, row, blob, joined_name(names, f"{table} {row}"))
        except (LookupError, TypeError, struct.error):
            raise damaged("GeoPackage", "geometry", place=row) from None


def _declared(database: sqlite3.Connection, system: int) -> list[Declaration]:
    query = "SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys WHERE srs_id = ?"
    row = database.execute(query, (system,)).fetchone()
    if row is None or system in (-1, 0) or "LOCAL_CS" in str(row[2]):
        return []
    by_code = Declaration.named(str(row[1])) if str(row[0]).upper() == "EPSG" else None
    return [by_code if by_code and by_code.definition else Declaration.of_wkt(str(row[2]))]


def _system_id(database: sqlite3.Connection, system: System | None) -> int:
    """With its row in the file's list. −1 is the standard's undefined plane."""
    if system is None:
        return -1
    code = code_of(system)
    query = (
        "SELECT srs_id FROM gpkg_spatial_ref_sys WHERE upper(organization) = 'EPSG' AND organization_coordsys_id = ?"
    )
    if found := database.execute(query, (code,)).fetchone():
        return int(found[0])
    taken = {row[0] for row in database.execute("SELECT srs_id FROM gpkg_spatial_ref_sys")}
    number = next(one for one in count(code or _OWN_SYSTEM) if one not in taken)
    values = {"srs_name": system.name, "srs_id": number, "organization": "EPSG" if code else "NONE"}
    values |= {"organization_coordsys_id": code or number, "definition": esri_text(system)}
    if any(row[1] == "definition_12_063" for row in database.execute("PRAGMA table_info(gpkg_spatial_ref_sys)")):
        values["definition_12_063"] = "undefined"
    marks = ", ".join("?" * len(values))
    database.execute(f"INSERT INTO gpkg_spatial_ref_sys ({', '.join(values)}) VALUES ({marks})", list(values.values()))
    return number


def _write(
    database: sqlite3.Connection,
    layers: list[tuple[str, str]],
    items: list[tuple[int, int, int, int]],
    data: bytearray,
    boxes: tuple[Array, Array, Array],
    system: System | None,
) -> None:
    """Its triggers call functions that only GIS programs have, so they are set aside, and their work is done here."""
    database.execute("BEGIN")
    triggers = database.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'").fetchall()
    for name, _ in triggers:
        database.execute(f"DROP TRIGGER {_quoted(name)}")
    number, (own, low, high) = _system_id(database, system), boxes
    ranges = dict(zip(own.tolist(), np.stack([low, high], axis=2).reshape(-1, 6).tolist(), strict=True))
    for item, (_, _, start, _) in enumerate(items):
        order, form = "<" if data[start + 3] & 1 else ">", data[start + 3] >> 1 & 7
        envelope = ranges.get(item, [])[: {0: 0, 2: 6, 4: 6}.get(form, 4)]
        struct.pack_into(f"{order}i{len(envelope)}d", data, start + 4, number, *envelope)
    for layer, (table, column) in enumerate(layers):
        rows = [(item, *rest) for item, (owner, *rest) in enumerate(items) if owner == layer]
        blobs = ((bytes(data[start:end]), row) for _, row, start, end in rows)
        database.executemany(f"UPDATE {_quoted(table)} SET {_quoted(column)} = ? WHERE rowid = ?", blobs)
        _update_index(database, table, column, [(row, *ranges[item][:4]) for item, row, _, _ in rows if item in ranges])
    database.execute("UPDATE gpkg_geometry_columns SET srs_id = ?", (number,))
    database.execute("UPDATE gpkg_contents SET srs_id = ? WHERE data_type = 'features'", (number,))
    for _, statement in triggers:
        database.execute(statement)
    database.execute("COMMIT")


def _update_index(database: sqlite3.Connection, table: str, column: str, boxes: list[tuple[float, ...]]) -> None:
    """And the layer's extent. Each box is a row's number, its range of x and its range of y."""
    index = f"rtree_{table}_{column}"
    if database.execute("SELECT 1 FROM sqlite_master WHERE name = ?", (index,)).fetchone():
        database.execute(f"DELETE FROM {_quoted(index)}")
        database.executemany(f"INSERT INTO {_quoted(index)} VALUES (?, ?, ?, ?, ?)", boxes)
    if boxes:
        _, west, east, south, north = zip(*boxes, strict=True)
        extent = min(west), max(east), min(south), max(north), table
        database.execute(
            "UPDATE gpkg_contents SET min_x = ?, max_x = ?, min_y = ?, max_y = ? WHERE table_name = ?", extent
        )
