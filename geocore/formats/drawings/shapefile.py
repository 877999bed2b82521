"""Esri's shapefiles. Only the .shp, the header of the .shx and the .prj change."""

import re
import struct
from collections.abc import Callable

import numpy as np

from geocore.arrays import Array, ragged_range
from geocore.coordinates.outlines import HOLE, OPEN, OUTER, Outlines
from geocore.formats import code_pages
from geocore.formats.drawings.archives import Files
from geocore.formats.drawings.declared import Declaration
from geocore.formats.drawings.doubles import boxes_of, read_doubles, write_doubles
from geocore.formats.drawings.faults import damaged
from geocore.formats.drawings.model import Drawing, Motion, Rewritten, gather_paths
from geocore.formats.drawings.naming import joined_name, naming_fields
from geocore.formats.drawings.signs import MAIN_PARTS
from geocore.formats.drawings.wkt import esri_text
from geocore.messages import Message

STALE = ("sbn", "sbx", "qix", "fbn", "fbx", "qpj", "qmd")  # indexes by place, and other statements of the system
PARTS = (*MAIN_PARTS, "shp.xml", "ain", "aih", "atx", "ixs", "mxs", "qml", "sld", "lyr", *STALE)
_HEADER, _MULTIPATCH = 100, 31
_KINDS = {1: "Point", 3: "PolyLine", 5: "Polygon", 8: "MultiPoint"}  # ten more with z, and twenty more with measures


class _Shapes:
    def __init__(self, data: bytes) -> None:
        self.kinds: list[str] = []
        self.index: list[tuple[int, int]] = []  # as the .shx has it
        self.runs: list[
            tuple[int, int, int, int, int]
        ] = []  # for each shape: its count, and where its xy, z and boxes are
        self.paths: list[tuple[int, int, int]] = []
        at, end, self._count = _HEADER, 2 * struct.unpack_from(">i", data, 24)[0], 0
        if end != len(data):
            raise damaged("Shapefile", "short" if end > len(data) else "structure")
        while at < end:
            size = 2 * struct.unpack_from(">i", data, at + 4)[0]
            if size < 4 or at + 8 + size > end or self._add(data, at + 8) > at + 8 + size:
                raise damaged("Shapefile", "geometry", place=len(self.index) + 1)
            self.index.append((at // 2, size // 2))
            at += 8 + size

    def _add(self, data: bytes, at: int) -> int:
        """Returns where its coordinates end."""
        (code,) = struct.unpack_from("<i", data, at)
        if not code:
            self.kinds.append("Null")
            self.runs.append((0, -1, -1, -1, -1))
            return at
        kind, has_z = (
            "MultiPatch" if code == _MULTIPATCH else _KINDS[code % 10 if 0 < code < 30 else 0],
            10 < code < 20 or code == _MULTIPATCH,
        )
        self.kinds.append(kind)
        if kind == "Point":
            count, xy, box, z_range, z = 1, at + 4, -1, -1, at + 20
        else:
            count, xy = (
                (struct.unpack_from("<I", data, at + 36)[0], at + 40)
                if kind == "MultiPoint"
                else self._parts(data, at, kind)
            )
            box, z_range, z = at + 4, xy + 16 * count, xy + 16 * count + 16
        self.runs.append((count, xy, z if has_z else -1, box, z_range if has_z else -1))
        self._count += count
        return z + 8 * count if has_z else xy + 16 * count

    def _parts(self, data: bytes, at: int, kind: str) -> tuple[int, int]:
        parts, count = struct.unpack_from("<2I", data, at + 36)
        if 4 * parts > len(data):
            raise IndexError
        starts = struct.unpack_from(f"<{parts}I", data, at + 44)
        for start, end in zip(starts, (*starts[1:], count), strict=False):
            if end < start:
                raise IndexError
            self.paths.append((self._count + start, end - start, OUTER if kind == "Polygon" else OPEN))
        return count, at + 44 + parts * (8 if kind == "MultiPatch" else 4)


def read_shapefile(name: str, data: bytes, parts: dict[str, tuple[str, bytes]]) -> Drawing:
    """`parts` has the name and the content of each file beside it, by extension."""
    try:
        shapes = _Shapes(data)
    except (struct.error, LookupError):
        raise damaged("Shapefile", "structure") from None
    counts, xy, z, boxes, z_ranges = np.array(shapes.runs, dtype=int).reshape(-1, 5).T
    owners, within = np.repeat(np.arange(len(counts)), counts), ragged_range(counts)
    offsets = np.column_stack(
        [xy[owners] + 16 * within, xy[owners] + 16 * within + 8, np.where(z[owners] < 0, -1, z[owners] + 8 * within)]
    )
    points = read_doubles(data, offsets)
    points[~(np.abs(points[:, 2]) < 1e30), 2] = np.nan

    def files(moved: Array, motion: Motion) -> Files:
        shp, (items, low, high) = bytearray(data), boxes_of(moved, owners)
        write_doubles(shp, offsets, moved)
        for starts, axes in ((boxes[items, None], slice(2)), (z_ranges[items, None], slice(2, 3))):
            bounds = np.hstack([low[:, axes], high[:, axes]])
            write_doubles(shp, np.where(starts < 0, -1, starts + 8 * np.arange(bounds.shape[1])), bounds)
        if len(items):
            whole = np.append(np.fmin.reduce(low), np.fmax.reduce(high))
            write_doubles(shp, np.array([36, 44, 68, 52, 60, 76]), whole)
        index = np.array(shapes.index, dtype=">i4").tobytes()
        shx = bytes(shp[:24]) + struct.pack(">i", (_HEADER + len(index)) // 2) + shp[28:_HEADER] + index
        own = {"shx": shx} | ({"prj": esri_text(motion.target).encode()} if motion.target else {})
        kept = dict(part for extension, part in parts.items() if extension not in (*STALE, "shx", "prj"))
        return (
            {name: bytes(shp)}
            | kept
            | {parts[key][0] if key in parts else f"{name[:-3]}{key}": own[key] for key in own}
        )

    prj = parts["prj"][1].decode(errors="replace") if "prj" in parts else ""
    stale = [parts[extension][0] for extension in STALE if extension in parts]
    return Drawing(
        name,
        "Shapefile",
        points,
        owners,
        shapes.kinds,
        _labels(parts.get("dbf", ("", b""))[1], parts.get("cpg", ("", b""))[1]),
        _with_holes(gather_paths(shapes.paths), np.nan_to_num(points).clip(-1e12, 1e12), owners),
        lambda moved, motion: Rewritten(lambda: files(moved, motion)),
        declared=[Declaration.of_wkt(prj)] if prj.strip() else [],
        notes=[Message("note.stale_parts", names=stale)] if stale else [],
        doubts=[] if "dbf" in parts else [Message("doubt.no_dbf", name=name)],
    )


def _with_holes(outlines: Outlines, points: Array, owners: Array) -> Outlines:
    """A hole runs the other way round than the largest ring of its shape, which not every program makes clockwise."""
    areas, shapes = outlines.signed_areas(points), owners[outlines.first_vertices]
    outer, order = np.zeros(shapes.max(initial=0) + 1), np.argsort(np.abs(areas))
    outer[shapes[order]] = np.sign(areas[order])
    signs = np.where((outlines.signs != OPEN) & (areas * outer[shapes] < 0), HOLE, outlines.signs)
    return Outlines(outlines.vertices, outlines.counts, signs, outlines.bulges)


def _labels(dbf: bytes, cpg: bytes) -> Callable[[int], str]:
    fields, encoding, at = {}, "cp1254", 1
    first, size = struct.unpack_from("<2H", dbf, 8) if len(dbf) > 32 else (0, 0)
    for start in range(32, min(first, len(dbf)) - 32, 32):
        title = dbf[start : start + 11].partition(b"\0")[0].decode("latin-1").lower()
        fields[title], at = (at, dbf[start + 16]), at + dbf[start + 16]
    chosen = naming_fields(fields)
    page = re.search(r"(?i)(12\d\d|8[56]\d)\s*$|(utf-?8)|8859\D?(\d+)", cpg[:40].decode("latin-1"))
    if page:
        encoding = (
            "utf-8" if page[2] else code_pages.find(f"cp{page[1]}" if page[1] else f"iso8859_{page[3]}") or encoding
        )

    def label(item: int) -> str:
        record = dbf[first + item * size : first + (item + 1) * size]
        texts = (record[fields[name][0] :][: fields[name][1]].decode(encoding, "replace") for name in chosen)
        return joined_name(texts, str(item + 1))

    return label
