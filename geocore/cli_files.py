"""The files that the command line reads and writes."""

import glob
import sys
from pathlib import Path
from typing import Any

from geocore.formats.files import Decoded, decode_named
from geocore.formats.joined import join_files
from geocore.formats.limits import MOST_PROJECT_BYTES
from geocore.messages import GeocoreError, Message
from geocore.report.export import export_cautions, export_file
from geocore.report.model import MAP_KINDS, Report
from geocore.tools.attachments import Attachment, drawing_attachment


class Reader:
    """Each file is read once, since standard input can be."""

    def __init__(self) -> None:
        self.remarks: list[Message] = []
        self._read: dict[str, bytes] = {}

    def _bytes(self, name: str) -> bytes:
        if name not in self._read:
            with sys.stdin.buffer if name == "-" else Path(name).open("rb") as file:
                self._read[name] = file.read(MOST_PROJECT_BYTES + 1)
        return self._read[name]

    def text(self, name: str) -> Decoded:
        decoded = decode_named(name, self._bytes(name))
        self.remarks += decoded.notes
        return decoded

    def joined(self, names: list[str]) -> Decoded:
        return join_files([(Path(name).name, self.text(name)) for name in names])

    def binary(self, name: str) -> dict[str, Any]:
        if not (data := self._bytes(name)):
            raise GeocoreError("in_field", field=name, text=Message("error.empty"))
        return Attachment(Path(name).name, data).as_input()

    def is_drawing(self, name: str) -> bool:
        from geocore.formats.drawings.signs import is_drawing

        return is_drawing(Path(name).name, self._bytes(name))

    def drawings(self, names: list[str]) -> dict[str, Any]:
        """A shapefile brings the parts that lie beside it."""
        from geocore.formats.drawings.shapefile import PARTS

        paths = list(map(Path, names))
        for shapes in [path for path in paths if path.suffix.lower() == ".shp"]:
            beside = sorted(shapes.parent.glob(f"{glob.escape(shapes.stem)}.*"))
            paths += [path for path in beside if path.name[len(shapes.stem) + 1 :].lower() in PARTS]
        given = dict(zip(paths, names, strict=False))
        files = [(path.name, self._bytes(given.get(path, str(path)))) for path in dict.fromkeys(paths)]
        return drawing_attachment(files).as_input()


def write_export(report: Report, target: str, language: str, decimal: str, inputs: list[str]) -> list[Message]:
    """`target` is [TABLE=]FILE, and `inputs` are the files that were read. Returns what its taker should know."""
    key, _, name = target.partition("=") if "=" in target else ("", "", target)
    path, kind = Path(name), Path(name).suffix[1:].lower()
    kind = "gkf" if kind == "xml" else kind
    if (report.drawings or kind == "gkf") and path.resolve() in [Path(one).resolve() for one in inputs]:
        raise GeocoreError("cli.overwrites", name=name)
    if report.drawings and not key:
        from geocore.report.drawings import files_at

        if files := files_at(report.drawings, path):
            for place, content in files.items():
                place.write_bytes(content)
            return report.export_cautions
        if kind in ("shp", "gpkg", "kmz", "dwg", *set(MAP_KINDS).difference(report.layers["outlines"].kinds)):
            raise GeocoreError("cli.drawing_type", name=report.drawings.name)
    path.write_bytes(export_file(report, kind, key, language, decimal))
    return export_cautions(report, kind, key)
