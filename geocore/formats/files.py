"""From the bytes of a file to text, whatever saved it."""

import codecs
import re

from geocore.formats.limits import MOST_BYTES
from geocore.messages import GeocoreError, Message

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise GeocoreError("error.file_size", limit=MOST_BYTES // 1_000_000)


def decode(data: bytes) -> tuple[str, list[Message]]:
    """The text of a file or workbook, and what the user should know about how it was read."""
    check_size(len(data))
    if data.startswith(b"PK\x03\x04"):
        from geocore.formats.workbook import read_workbook

        return read_workbook(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise GeocoreError("error.old_workbook")
    for encoding in _candidates(data):
        try:
            text = data.decode(encoding).rstrip("\x00\x1a")
        except UnicodeDecodeError:
            continue
        if not _CONTROL.search(text):
            return "\n".join(split_lines(text)), []
    raise GeocoreError("error.not_text")


def _candidates(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    head = data[:2000]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return (encoding,)
    # The two code pages differ only where Turkish has ğ, ı and ş, and Icelandic ð, ý and þ.
    return "utf-8", "cp1254", "cp1252"


def split_lines(text: str) -> list[str]:
    """Lines as an editor numbers them; `str.splitlines` also breaks at other control characters."""
    check_size(len(text))
    text = text.replace("\ufeff", "").replace("\u200b", "").replace("\r\r\n", "\n").replace("\r\n", "\n")
    return text.replace("\r", "\n").split("\n")
