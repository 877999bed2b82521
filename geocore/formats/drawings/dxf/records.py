"""A DXF file's groups gathered into records, each from one group of code 0 to the next. Entities are such records.

A row is a group's place in the file. All questions are put for many rows or records at once, and −1 answers "none".
"""

import re
from contextlib import suppress
from functools import cached_property

import numpy as np

from geocore.arrays import Array
from geocore.formats.drawings.dxf.tags import Tags
from geocore.formats.drawings.faults import damaged

DIMENSIONS = ("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION")
_DEPENDENT = ("VERTEX", "ATTRIB", "SEQEND")
_MOST_KINDS = 2000


class Records:
    def __init__(self, tags: Tags) -> None:
        self.tags, self.heads = tags, np.flatnonzero(tags.codes == 0)
        self._of_row = np.cumsum(tags.codes == 0, dtype=np.int32) - 1
        self._rows: dict[int, Array] = {}
        numbers: dict[bytes, int] = {}
        self.kinds = np.array([numbers.setdefault(name, len(numbers)) for name in tags.texts(self.heads)])
        if len(numbers) > _MOST_KINDS:
            raise damaged("DXF", "structure")
        self.kind_names = [name[:60].decode("ascii", "replace").upper() for name in numbers]

    def __len__(self) -> int:
        return len(self.heads)

    def of(self, rows: Array) -> Array:
        """The record of each row."""
        return self._of_row[rows]

    def are(self, *names: str) -> Array:
        return np.array([name in names for name in self.kind_names])[self.kinds]

    def rows(self, code: int, chosen: Array | None = None) -> Array:
        """With this code, in the records for which `chosen` is true."""
        if code not in self._rows:
            self._rows[code] = np.flatnonzero((self.tags.codes == code) & (self._of_row >= 0))
        rows = self._rows[code]
        return rows if chosen is None else rows[chosen[self.of(rows)]]

    def latest(self, rows: Array, marks: Array) -> Array:
        """For each row, the last of the marked rows before it in its record."""
        found = np.append(marks, -1)[np.searchsorted(marks, rows) - 1]
        return np.where(found > self.heads[self.of(rows)], found, -1)

    def partner(self, rows: Array, code: int) -> Array:
        """For rows of one code, the next with another: before their own code comes again, and in the same record."""
        if not len(rows):
            return rows
        own, others, end = self.rows(int(self.tags.codes[rows[0]])), self.rows(code), len(self.tags.codes)
        found = np.append(others, end)[np.searchsorted(others, rows)]
        limit = np.append(self.heads, end)[self.of(rows) + 1]
        return np.where(found < np.minimum(limit, np.append(own, end)[np.searchsorted(own, rows, "right")]), found, -1)

    def first(self, code: int, chosen: Array) -> Array:
        """For every record, its first row with this code."""
        found, rows = np.full(len(self), -1, np.int32), self.rows(code, chosen)[::-1]
        found[self.of(rows)] = rows
        return found

    def numbers(self, rows: Array, default: float = 0.0) -> Array:
        values = np.full(len(rows), float(default))
        values[rows >= 0] = self.tags.numbers(rows[rows >= 0])
        return values

    def number(self, code: int, chosen: Array, default: float = 0.0) -> Array:
        """For every record, the first with this code."""
        return self.numbers(self.first(code, chosen), default)

    def flags(self, code: int, chosen: Array) -> Array:
        return np.clip(self.number(code, chosen), -(2**31), 2**31 - 1).astype(np.int32)

    def names(self, code: int, chosen: Array) -> dict[int, bytes]:
        """By record, the first text with this code, in capitals."""
        rows = self.rows(code, chosen)[::-1]
        return dict(zip(self.of(rows).tolist(), map(bytes.upper, self.tags.texts(rows)), strict=True))

    def _latest_record(self, marked: Array) -> Array:
        return np.maximum.accumulate(np.where(marked, np.arange(len(self)), -1))

    def section(self, name: bytes) -> Array:
        """True for the records inside it."""
        bounds = self.are("SECTION", "ENDSEC", "EOF")
        own = [record for record, text in self.names(2, self.are("SECTION")).items() if text == name]
        return np.isin(self._latest_record(bounds), own) & ~bounds

    @cached_property
    def parents(self) -> Array:
        """A vertex's polyline, an attribute's block reference, and for any other record itself."""
        return np.maximum(self._latest_record(~self.are(*_DEPENDENT)), 0)

    @cached_property
    def blocks(self) -> Array:
        """For an entity in a block's definition, the record that begins it."""
        bounds, opening = self.are("BLOCK", "ENDBLK"), self.are("BLOCK")
        latest = self._latest_record(bounds)
        return np.where(self.section(b"BLOCKS") & ~bounds & (latest >= 0) & opening[latest], latest, -1)

    @cached_property
    def block_records(self) -> dict[bytes, int]:
        return {name: record for record, name in self.names(2, self.are("BLOCK")).items()}

    @cached_property
    def model(self) -> Array:
        """True for the entities of model space."""
        own = [self.block_records.get(name, -2) for name in (b"*MODEL_SPACE", b"$MODEL_SPACE")]
        entities = self.section(b"ENTITIES") | np.isin(self.blocks, own)
        return entities & (self.flags(67, entities) == 0)[self.parents] & entities[self.parents]

    @cached_property
    def variables(self) -> dict[bytes, int]:
        """The row of each header variable's name."""
        rows = self.rows(9)
        return dict(zip(self.tags.texts(rows), rows.tolist(), strict=True))

    def variable(self, name: bytes) -> bytes:
        return self.tags.text(self.variables[name] + 1) if name in self.variables else b""

    @cached_property
    def _encoding(self) -> str:
        """From R2007 on it is UTF-8. It matters only to labels, since no text is written."""
        page = re.search(rb"\d{3,4}", self.variable(b"$DWGCODEPAGE"))
        return "utf-8" if self.variable(b"$ACADVER") >= b"AC1021" else f"cp{int(page[0]) if page else 1254}"

    def decoded(self, row: int) -> str:
        raw = self.tags.text(row)[:200]
        text = raw.decode("latin-1")
        with suppress(LookupError):
            text = raw.decode(self._encoding, "replace")
        return re.sub(r"\\U\+((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})", lambda found: chr(int(found[1], 16)), text)
