"""Text files for other programs."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence

from geocore.arrays import Array
from geocore.messages import GeocoreError


def as_text_cell(text: str) -> str:
    """Keep a spreadsheet from reading users' text as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def delimited(rows: Iterable[Sequence[str]], separator: str) -> str:
    output = io.StringIO()
    csv.writer(output, delimiter=separator).writerows(rows)
    return output.getvalue()


def netcad_tail(code: str, description: str) -> str:
    """What follows the height: a number and three quoted texts."""
    return '0 "{}" "{}" ""'.format(code.replace('"', "'"), description.replace('"', "'"))


def netcad(names: Sequence[str], points: Array, tails: Sequence[str]) -> bytes:
    """Name, east, north, height and tail. Blanks separate the fields, so those in a name become underscores."""

    def line(name: str, point: list[float], tail: str) -> str:
        return " ".join([name, *(f"{value:.4f}" for value in point), tail]) + "\r\n"

    written = [re.sub(r'[\s,"]', "_", name) for name in names]
    if len(set(written)) < len(set(names)):
        counts = Counter(written)
        alike = [name for name, own in zip(names, written, strict=True) if counts[own] > 1]
        raise GeocoreError("error.netcad_names", names=alike)
    text = "".join(map(line, written, points.tolist(), tails))
    try:
        return text.encode("cp1254")
    except UnicodeEncodeError:
        return text.encode()
