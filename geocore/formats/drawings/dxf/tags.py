"""A DXF file as groups: each has a code, and a value somewhere in the file's bytes."""

import re
import struct
from array import array
from dataclasses import dataclass, field

import numpy as np

from geocore.arrays import Array, chunks
from geocore.formats.drawings.faults import damaged
from geocore.formats.drawings.model import number_texts, spliced
from geocore.formats.drawings.signs import BINARY_DXF

_END = re.compile(rb"[\r\n][ \t]*0[ \t]*\r?[\r\n][ \t]*EOF")
_WIDEST_CODE, _WIDEST_NUMBER, _DIGITS = 9, 64, 9
_VALUE, _NOTHING = -1, -2  # what an edit writes, if not a new group with its code
# In a binary file, by ranges of codes: the form of the value. Texts end with a zero; "chunk" begins with its length.
_FORMS = {
    "<f8": ((10, 59), (110, 149), (210, 239), (460, 469), (1010, 1059)),
    "<i2": ((60, 79), (170, 179), (270, 289), (370, 389), (400, 409), (1060, 1070)),
    "<i4": ((90, 99), (420, 429), (440, 459), (1071, 1071)),
    "<i8": ((160, 169),),
    "<u1": ((290, 299),),
    "chunk": ((310, 319), (1004, 1004)),
}
_FORM_OF = {code: form for form, spans in _FORMS.items() for low, high in spans for code in range(low, high + 1)}


@dataclass
class Edits:
    """By rows of groups."""

    changed: list[tuple[Array, Array]] = field(default_factory=list)  # with their new numbers
    added: list[tuple[Array, int, Array]] = field(default_factory=list)  # after these: a code, and numbers
    dropped: list[Array] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Tags:
    data: bytes
    codes: Array
    heads: Array  # where each group begins, and last where the final one ends
    starts: Array  # of the values
    ends: Array
    code_size: int = 0  # in a binary file

    def text(self, row: int) -> bytes:
        return self.data[self.starts[row] : self.ends[row]].strip()

    def texts(self, rows: Array) -> list[bytes]:
        data = self.data
        return [data[a:b].strip() for a, b in zip(self.starts[rows].tolist(), self.ends[rows].tolist(), strict=True)]

    def place(self, row: int) -> int:
        """What an error calls it: its value's line, or in a binary file its byte."""
        return int(self.starts[row]) if self.code_size else 2 * int(row) + 2

    def numbers(self, rows: Array) -> Array:
        """Of groups whose codes have one form."""
        values, buffer = np.empty(len(rows)), np.frombuffer(self.data, np.uint8)
        for part in chunks(len(rows), 65_536):
            starts, lengths = self.starts[rows[part]], self.ends[rows[part]] - self.starts[rows[part]]
            columns = np.arange(min(max(int(lengths.max()), 1), _WIDEST_NUMBER))
            cells = buffer.take(starts[:, None] + columns, mode="clip") * (columns < lengths[:, None])
            if self.code_size:
                values[part] = cells.view(_FORM_OF[int(self.codes[rows[0]])])[:, 0]
            else:
                values[part] = np.where(lengths > _WIDEST_NUMBER, np.nan, _parsed(cells.view(f"S{len(columns)}")[:, 0]))
        if (bad := ~(np.abs(values) < 1e100)).any():
            raise damaged("DXF", "binary_number" if self.code_size else "number", place=self.place(rows[bad.argmax()]))
        return values

    def _values(self, numbers: Array) -> list[bytes]:
        """Scales and angles get more decimals than coordinates, since they may act on long distances."""
        if self.code_size:
            return numbers.astype("<f8").view("V8").tolist()
        return number_texts(np.where(np.abs(numbers) > 1000, numbers.round(_DIGITS), numbers), _DIGITS + 3)

    def _group(self, code: int) -> tuple[bytes, bytes]:
        """What stands before and after the value of a new group."""
        if self.code_size:
            return code.to_bytes(self.code_size, "little"), b""
        line_end = self.data[self.ends[0] : self.heads[1]]
        return b"%3d%b" % (code, line_end), line_end

    def edited(self, edits: Edits) -> bytes:
        parts = [(self.starts[rows], self.ends[rows], numbers, _VALUE) for rows, numbers in edits.changed]
        parts += [(self.heads[rows + 1], self.heads[rows + 1], numbers, code) for rows, code, numbers in edits.added]
        parts += [(self.heads[rows], self.heads[rows + 1], np.zeros(len(rows)), _NOTHING) for rows in edits.dropped]
        starts, ends, values = (np.concatenate([part[at] for part in parts]) for at in range(3))
        codes = np.repeat(np.array([part[3] for part in parts], np.int16), [len(part[0]) for part in parts])
        del parts

        def pieces(rows: Array) -> list[bytes]:
            texts, own = self._values(values[rows]), codes[rows]
            for at in np.flatnonzero(own != _VALUE).tolist():
                texts[at] = b"" if own[at] == _NOTHING else texts[at].join(self._group(int(own[at])))
            return texts

        return spliced(self.data, starts, ends, pieces)


def _parsed(texts: Array) -> Array:
    """NaN for one that is no number."""
    try:
        return texts.astype(float)
    except ValueError:
        return np.array([np.nan]) if len(texts) == 1 else np.concatenate(list(map(_parsed, np.array_split(texts, 2))))


def read_tags(data: bytes) -> Tags:
    return _binary(data) if data.startswith(BINARY_DXF) else _text(data)


def _text(data: bytes) -> Tags:
    if not (closing := list(_END.finditer(data, max(0, len(data) - 10_000)))):
        raise damaged("DXF", "short")
    first = next(at for at, byte in enumerate(data) if byte not in b"\xef\xbb\xbf\r\n")
    buffer, mark = np.frombuffer(data, np.uint8, closing[-1].end()), 10 if b"\n" in data[:2000] else 13
    breaks = [
        (np.flatnonzero(buffer[part] == mark) + part.start).astype(np.int32) for part in chunks(len(buffer), 1 << 22)
    ]
    line_ends = np.concatenate([*breaks, [len(buffer)]], dtype=np.int32)
    del breaks
    line_ends = line_ends[np.searchsorted(line_ends, first) :]
    code_ends, ends = line_ends[:-1:2], line_ends[1::2]
    heads = np.append(np.int32(first), ends + 1)
    codes = _codes(buffer, heads[:-1], code_ends)
    if len(line_ends) % 2:
        raise damaged("DXF", "code", place=len(line_ends))
    return Tags(data, codes, heads, code_ends + 1, np.maximum(ends - (buffer[ends - 1] == 13), code_ends + 1))


def _codes(buffer: Array, starts: Array, ends: Array) -> Array:
    """Each line holds one whole number between blanks."""
    codes = np.empty(len(starts), np.int16)
    for part in chunks(len(starts), 1 << 18):
        at, lengths = starts[part], ends[part] - starts[part]
        values, found, bad = np.zeros(len(at), np.int32), np.zeros(len(at), bool), lengths > _WIDEST_CODE
        for column in range(min(int(lengths.max()), _WIDEST_CODE)):
            letters, within = buffer.take(at + column, mode="clip"), column < lengths
            digit = within & (letters >= 48) & (letters <= 57)
            bad |= within & ~digit & (letters > 32)
            values, found = np.where(digit, values * 10 + letters - 48, values), found | digit
        if (bad := bad | ~found | (values > 1071)).any():
            raise damaged("DXF", "code", place=2 * (part.start + int(bad.argmax())) + 1)
        codes[part] = values
    return codes


def _binary(data: bytes) -> Tags:
    at = len(BINARY_DXF)
    wide = data[at + 1 : at + 2] == b"\0"  # up to R12, a code has one byte
    sizes = {code: -1 if form == "chunk" else int(form[2]) for code, form in _FORM_OF.items()}
    codes, bounds, find = array("h"), array("i"), data.index
    try:
        while True:
            if wide:
                code, start = data[at] | data[at + 1] << 8, at + 2
            else:
                code, start = (
                    (data[at], at + 1) if data[at] < 255 else (struct.unpack_from("<H", data, at + 1)[0], at + 3)
                )
            if code > 1071:
                break
            size = sizes.get(code)
            end = find(0, start) if size is None else start + (size if size > 0 else 1 + data[start])
            codes.append(code)
            bounds.extend((at, start, end))
            at = end + (size is None)
            if not code and data[start:end] == b"EOF":
                break
    except (IndexError, ValueError, struct.error):
        raise damaged("DXF", "short") from None
    if code:
        raise damaged("DXF", "binary_code", place=at)
    heads, starts, ends = np.frombuffer(bounds, np.int32).reshape(-1, 3).T
    return Tags(data, np.frombuffer(codes, np.int16), np.append(heads, at), starts, ends, 1 + wide)
