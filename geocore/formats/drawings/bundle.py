"""The files of one run: drawings, the parts of shapefiles, and archives of either. They come back as they came."""

import re
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from geocore.formats.drawings.archives import Files, Unpacker, is_archive, packed
from geocore.formats.drawings.dxf.reader import read_dxf
from geocore.formats.drawings.faults import damaged
from geocore.formats.drawings.geojson import read_geojson
from geocore.formats.drawings.geopackage import read_geopackage
from geocore.formats.drawings.kml import read_kml
from geocore.formats.drawings.model import Drawing
from geocore.formats.drawings.shapefile import PARTS, read_shapefile
from geocore.formats.drawings.signs import (
    EXTENSIONS,
    MAIN_PARTS,
    closed_format,
    extension_of,
    is_database,
    is_drawing,
    is_dxf,
    is_geojson,
    is_kml,
    is_shapefile,
)
from geocore.formats.limits import MOST_VERTICES
from geocore.messages import GeocoreError

_DEEPEST = 2  # archives within each other, such as a KMZ in a ZIP
_CLUTTER = re.compile(r"(?:^|/)(?:__MACOSX/|\.DS_Store$|Thumbs\.db$)")


@dataclass
class Folder:
    """An archive's files, or those that were opened together."""

    names: list[str]  # in their order
    drawings: list[Drawing] = field(default_factory=list)
    archives: dict[str, "Folder"] = field(default_factory=dict)
    others: Files = field(default_factory=dict)  # passed on as they are
    unread: list[str] = field(default_factory=list)  # those of them that may hold coordinates

    def all_drawings(self) -> list[Drawing]:
        return self.drawings + [one for folder in self.archives.values() for one in folder.all_drawings()]

    def all_unread(self) -> Counter[str]:
        return sum((folder.all_unread() for folder in self.archives.values()), Counter(self.unread))

    def files(self, written: dict[Drawing, Files]) -> Files:
        files = self.others | {name: packed(folder.files(written)) for name, folder in self.archives.items()}
        files |= {name: content for one in self.drawings for name, content in written[one].items()}
        return {name: files[name] for name in dict.fromkeys([*self.names, *files]) if name in files}


def read_bundle(data: bytes) -> Folder:
    unpacker = Unpacker()
    files = unpacker.unpack(data)
    unpacker.forget([one for one in files.values() if is_archive(one)])
    folder = _read_folder(files, unpacker, 0)
    drawings = folder.all_drawings()
    if not drawings:
        raise GeocoreError("error.no_drawing", names=list(folder.all_unread()) or folder.names)
    if (count := sum(len(one.points) for one in drawings)) > MOST_VERTICES:
        raise GeocoreError("error.drawing_points", found=count, limit=MOST_VERTICES)
    return folder


def _read_folder(files: Files, unpacker: Unpacker, depth: int, is_kmz: bool = False) -> Folder:
    folder, by_name = Folder(list(files)), {name.lower(): name for name in files}
    parts = {
        name: {one: by_name[key] for one in PARTS if (key := f"{name[:-3].lower()}{one}") in by_name}
        for name in files
        if extension_of(name) == "shp" and not _CLUTTER.search(name)
    }
    beside = {part for own in parts.values() for part in own.values()}
    for name, data in files.items():
        if name in beside:
            continue
        try:
            if _CLUTTER.search(name) or (is_kmz and extension_of(name) != "kml"):
                folder.others[name] = data
            elif is_archive(data) and is_drawing(name, data):
                if depth >= _DEEPEST:
                    raise damaged("ZIP", "nesting")
                folder.archives[name] = _read_folder(
                    unpacker.unpack(data), unpacker, depth + 1, extension_of(name) == "kmz"
                )
            elif drawing := _read(name, files, {key: (part, files[part]) for key, part in parts.get(name, {}).items()}):
                folder.drawings.append(_checked(drawing))
            else:
                folder.others[name] = data
                folder.unread.append(name)
        except GeocoreError as error:
            raise GeocoreError("in_field", field=name[-80:], text=error.message) from None
    return folder


def _read(name: str, files: Files, parts: dict[str, tuple[str, bytes]]) -> Drawing | None:
    """None for a file that is no drawing."""
    data, extension = files[name], extension_of(name)
    if closed := closed_format(name, data):
        raise GeocoreError("error.closed_drawing", name=closed)
    if is_dxf(data):
        return read_dxf(name, data)
    if is_kml(data):
        return read_kml(name, data, {other.rpartition("/")[2] for other in files})
    if is_geojson(data):
        return read_geojson(name, data)
    if is_shapefile(data) and extension == "shp":
        return read_shapefile(name, data, parts)
    if is_database(data):
        return read_geopackage(name, data)
    if EXTENSIONS.search(name):
        raise damaged(extension.upper(), "utf16" if data.startswith((BOM_UTF16_LE, BOM_UTF16_BE)) else "start")
    if extension in MAIN_PARTS and not any(extension_of(other) == "shp" for other in files):
        raise GeocoreError("error.shapefile_part")
    return None


def _checked(drawing: Drawing) -> Drawing:
    points = drawing.points
    if (bad := ~(np.abs(points[:, :2]) < 1e12).all(axis=1) | (np.abs(points[:, 2]) > 1e12)).any():
        raise damaged(drawing.format, "coordinate", place=drawing.label(int(drawing.owners[bad.argmax()])))
    return drawing
