"""Text and binary files for other programs."""

import csv
import io
import re
import struct
from collections.abc import Iterable, Sequence

import numpy as np

from geocore.arrays import Array

GTX_NO_DATA = -88.8888


def as_text_cell(text: str) -> str:
    """Keep a spreadsheet from reading users' text as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def delimited(rows: Iterable[Sequence[str]], separator: str) -> str:
    output = io.StringIO()
    csv.writer(output, delimiter=separator).writerows(rows)
    return output.getvalue()


def netcad(names: Sequence[str], points: Array) -> bytes:
    """Name, east, north, height. Blanks separate the fields, so those in a name become underscores."""
    safe = (as_text_cell(re.sub(r'[\s,"]', "_", name)) for name in names)
    rows = zip(safe, points.tolist(), strict=True)
    text = "".join(f'{name} {east:.4f} {north:.4f} {height:.4f} 0 "" "" ""\r\n' for name, (east, north, height) in rows)
    try:
        return text.encode("cp1254")
    except UnicodeEncodeError:
        return text.encode()


def gtx(south: float, west: float, steps: tuple[float, float], values: Array) -> bytes:
    """A NOAA vertical grid: degrees, rows from the south, big-endian. NaN becomes the no-data value."""
    header = struct.pack(">4d2i", south, west, *steps, *values.shape)
    return header + np.where(np.isnan(values), GTX_NO_DATA, values).astype(">f4").tobytes()
