"""The TIFF container: its images, their tags and their samples. tifffile needs a compiled codec for PROJ's files."""

import struct
import zlib
from dataclasses import dataclass
from itertools import product
from math import ceil

import numpy as np

from geocore.arrays import Array
from geocore.formats.grids.parts import DamageError, binary_values, check_count, check_shape, unsupported
from geocore.formats.limits import MOST_SUBGRIDS
from geocore.messages import GeocoreError, Message

_TYPES = {1: "u1", 2: "u1", 3: "u2", 4: "u4", 8: "i2", 9: "i4", 11: "f4", 12: "f8", 16: "u8"}
_SUBFILE, _WIDTH, _HEIGHT, _BITS, _COMPRESSION, _ORIENTATION, _BANDS = 254, 256, 257, 258, 259, 274, 277
_STRIP_OFFSETS, _STRIP_ROWS, _STRIP_SIZES, _PLANAR, _PREDICTOR, _SAMPLE_FORMAT = 273, 278, 279, 284, 317, 339
_TILE_WIDTH, _TILE_HEIGHT, _TILE_OFFSETS, _TILE_SIZES = 322, 323, 324, 325
_PLAIN, _DEFLATE = (1,), (8, 32946)
_CODECS = {5: "LZW", 7: "JPEG", 32773: "PackBits", 34887: "LERC", 34925: "LZMA", 50000: "Zstandard"}
_MOST_TAGS, _MOST_BLOCKS = 200, 200_000


@dataclass(frozen=True)
class Image:
    data: bytes  # of the whole file
    order: str
    tags: dict[int, Array]

    def number(self, tag: int, default: int | None = None) -> int:
        return default if default is not None and tag not in self.tags else int(self.tags[tag][0])

    def text(self, tag: int) -> str:
        return self.tags[tag].tobytes().rstrip(b"\0").decode(errors="replace") if tag in self.tags else ""

    @property
    def shape(self) -> tuple[int, int, int]:
        return self.number(_HEIGHT), self.number(_WIDTH), self.number(_BANDS, 1)

    @property
    def kind(self) -> np.dtype[np.generic]:
        """Of a sample."""
        if len(set(self.tags[_BITS].tolist())) > 1 or self.number(_BITS) not in (16, 32, 64):
            raise unsupported(Message("feature.picture"))
        letter = {1: "u", 2: "i", 3: "f"}[self.number(_SAMPLE_FORMAT, 1)]
        return np.dtype(f"{self.order}{letter}{self.number(_BITS) // 8}")

    def samples(self) -> Array:
        """(rows from the top, columns, bands)."""
        rows, columns, bands = self.shape
        check_shape(rows, columns, bands)
        if (codec := self.number(_COMPRESSION, 1)) not in _PLAIN + _DEFLATE:
            raise unsupported(Message("feature.compression", name=_CODECS.get(codec, codec)))
        if self.number(_ORIENTATION, 1) != 1:
            raise unsupported(Message("feature.rotated"))
        if _TILE_OFFSETS in self.tags:
            height, width, tags = self.number(_TILE_HEIGHT), self.number(_TILE_WIDTH), (_TILE_OFFSETS, _TILE_SIZES)
        else:
            height, width, tags = min(self.number(_STRIP_ROWS, rows), rows), columns, (_STRIP_OFFSETS, _STRIP_SIZES)
        depth = bands if self.number(_PLANAR, 1) == 1 else 1
        counts = bands // depth, ceil(rows / height), ceil(columns / width)
        check_count(bands * counts[1] * height * counts[2] * width // 2)  # tiles may reach past the edge
        offsets, sizes = (self.tags[tag] for tag in tags)
        if not len(offsets) == len(sizes) == counts[0] * counts[1] * counts[2] <= _MOST_BLOCKS:
            raise DamageError("header")

        samples = np.empty((rows, columns, bands), self.kind.newbyteorder("="))
        starts = product(range(0, bands, depth), range(0, rows, height), range(0, columns, width))
        for (band, top, left), offset, size in zip(starts, offsets.tolist(), sizes.tolist(), strict=True):
            place = samples[top : top + height, left : left + width, band : band + depth]
            place[:] = self._block(offset, size, len(place), (height, width, depth))[:, : place.shape[1]]
        return samples

    def _block(self, offset: int, size: int, rows: int, shape: tuple[int, int, int]) -> Array:
        """The first rows of a strip or tile of this shape."""
        (height, width, depth), kind = shape, self.kind
        content, line = binary_values(self.data, offset, "u1", size).data, width * depth * kind.itemsize
        if self.number(_COMPRESSION, 1) in _DEFLATE:
            stream = zlib.decompressobj()
            content = memoryview(stream.decompress(content, height * line + 1))
            if not stream.eof:  # only then has its checksum been compared
                raise DamageError("compressed")
        block = binary_values(bytes(content[: rows * line]), 0, "u1", rows * line).reshape(rows, line)
        predictor = self.number(_PREDICTOR, 1)
        if predictor == 3:  # differences of bytes, after those of equal rank have been put together
            ranks = block.reshape(rows, -1, depth).cumsum(axis=1, dtype=np.uint8).reshape(rows, kind.itemsize, -1)
            return np.ascontiguousarray(ranks.mT).view(kind.newbyteorder(">")).reshape(rows, width, depth)
        if predictor == 2:  # differences of whole samples
            steps = block.view(f"{self.order}u{kind.itemsize}").reshape(rows, width, depth)
            return steps.cumsum(axis=1, dtype=f"u{kind.itemsize}").view(kind.newbyteorder("="))
        if predictor != 1:
            raise DamageError("header")
        return block.view(kind).reshape(rows, width, depth)


def read_images(data: bytes) -> list[Image]:
    """All but overviews and masks."""
    order, big = "<" if data.startswith(b"II") else ">", b"+" in data[2:4]
    count_field, address = (struct.Struct(order + letter) for letter in ("QQ" if big else "HI"))
    entry = struct.Struct(order + ("HHQQ" if big else "HHII"))
    images, visited, (start,) = [], set(), address.unpack_from(data, address.size)
    while start:
        (count,), first, tags = count_field.unpack_from(data, start), start + count_field.size, {}
        if start in visited or count > _MOST_TAGS:
            raise DamageError("header")
        visited.add(start)
        if len(visited) > MOST_SUBGRIDS:
            raise GeocoreError("error.subgrids", limit=MOST_SUBGRIDS)
        for place in range(first, first + count * entry.size, entry.size):
            tag, code, length, offset = entry.unpack_from(data, place)
            if code in _TYPES:
                if length * int(_TYPES[code][1]) <= address.size:  # the values stand in place of their address
                    offset = place + entry.size - address.size
                tags[tag] = binary_values(data, offset, order + _TYPES[code], length)
        if not (image := Image(data, order, tags)).number(_SUBFILE, 0) & 0b101:
            images.append(image)
        (start,) = address.unpack_from(data, first + count * entry.size)
    return images
