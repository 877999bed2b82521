"""From the bytes of a file to text, whatever saved it."""

import codecs
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from geocore.formats import code_pages
from geocore.formats.limits import MOST_BYTES, MOST_PROJECT_BYTES
from geocore.messages import GeocoreError, Message

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_BINARY_FORMATS = (
    (rb"%PDF-", "PDF"),
    (rb"AC10\d\d\0", "AutoCAD DWG"),
    (rb"AutoCAD Binary DXF", "DXF"),
    (rb"\0\0\x27\x0a\0\0", "Shapefile"),
    (rb"SQLite format 3\0", "GeoPackage / SQLite"),
    (rb"II\*\0|MM\0\*", "TIFF"),
    (rb"LASF", "LAS"),
    (rb"NUM_OREC", "NTv2"),
    (rb"\x1f\x8b", "gzip"),
    (rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis", "OpenDocument"),
    (rb"PK\x03\x04.{26}[^\0]{0,80}?\.kml", "KMZ"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w-]{1,30})["']""")
_PROJECT = re.compile(rb'.{0,3}\{\s*"format":\s*"geocore-project"')
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_STRAY = "\ufffd"  # stands for a byte that is no character
_DRAWINGS = ("DXF", "KML", "KMZ", "GeoJSON", "Shapefile", "GeoPackage / SQLite")


def not_read(name: str) -> GeocoreError:
    """For a file of this format in the place of a table."""
    return GeocoreError("error.drawing_as_table" if name in _DRAWINGS else "error.format_not_read", name=name)


@dataclass(frozen=True)
class Decoded:
    text: str
    notes: list[Message] = field(default_factory=list)
    code_page_in_doubt: bool = False

    def as_input(self, name: str = "") -> dict[str, object]:
        """An input as a project stores it. An empty answer marks a question that the text alone would not raise."""
        stored: dict[str, object] = {"text": self.text, "columns": None}
        if name:
            stored["name"] = name
        return stored | {"answers": {code_pages.QUESTION: ""}} if self.code_page_in_doubt else stored


def check_size(size: int, limit: int = MOST_BYTES) -> None:
    if size > limit:
        raise GeocoreError("error.file_size", limit=limit // 1_000_000)


def decode(data: bytes) -> Decoded:
    """The text of a file or workbook, and what the user should know about how it was read."""
    if len(data) > MOST_BYTES and _PROJECT.match(data):
        check_size(len(data), MOST_PROJECT_BYTES)
        return Decoded(data.decode("utf-8-sig", "replace"))
    check_size(len(data))
    for signature, name in _BINARY_FORMATS:
        if re.match(signature, data, re.DOTALL):
            raise not_read(name)
    if data.startswith(b"PK\x03\x04"):
        from geocore.formats.workbook import read_workbook

        return Decoded(*read_workbook(data))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise GeocoreError("error.old_workbook")
    text, in_doubt = _characters(data)
    text = _CONTROL.sub(_STRAY, text.rstrip("\x00\x1a"))
    if text.count(_STRAY) > 2 + len(text) // 50:
        raise GeocoreError("error.not_text")
    return Decoded("\n".join(split_lines(text)), code_page_in_doubt=in_doubt)


def decode_named(name: str, data: bytes) -> Decoded:
    """For one of several files. Its errors and notes name it, and it must not be empty."""
    try:
        decoded = decode(data)
        if not decoded.text.strip():
            raise GeocoreError("error.empty")
    except GeocoreError as error:
        raise GeocoreError("in_field", field=name, text=error.message) from None
    return replace(decoded, notes=[Message("in_field", field=name, text=note) for note in decoded.notes])


def _characters(data: bytes) -> tuple[str, bool]:
    """The text, and whether its code page is in doubt."""
    if encoding := _marked_encoding(data):
        return data.decode(encoding, "replace"), False
    text = data.decode("utf-8", "replace")
    strays = text.count(_STRAY) - data.count(_STRAY.encode())
    if not strays:
        return text, False
    if (declared := _DECLARED.match(data)) and (page := code_pages.find(declared[1].decode())):
        return data.decode(page, "replace"), False
    if len(re.findall("[^\x00-\x7f\ufffd]", text)) >= strays:  # UTF-8 with a few damaged bytes
        return text, False
    text = code_pages.decode_usual(data)
    return text, not code_pages.is_certain(text)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return encoding
    return None


def refuse_stray_bytes(lines: Iterable[tuple[int, str]]) -> None:
    """A damaged name would silently be another point."""
    for number, line in lines:
        if _STRAY in line:
            raise GeocoreError("error.stray_byte", line=number)


def split_lines(text: str) -> list[str]:
    """Lines as an editor numbers them; `str.splitlines` also breaks at other control characters."""
    check_size(len(text))
    text = text.replace("\ufeff", "").replace("\u200b", "").replace("\r\r\n", "\n").replace("\r\n", "\n")
    return text.replace("\r", "\n").split("\n")
