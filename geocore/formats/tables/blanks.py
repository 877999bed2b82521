"""Tables whose columns are separated by blanks, which also stand inside names, and for empty cells."""

import re

from geocore.formats.numbers import has_fraction, is_number, looks_numeric
from geocore.messages import GeocoreError

Row = list[str]


def split_aligned(line: str) -> Row:
    """Split only where two or more blanks stand, as between aligned columns."""
    return [cell.strip('"') for cell in re.split(r"[ \t]{2,}|\t", line.strip())]


def place_under_header(header: Row, header_line: str, rows: list[Row], lines: list[str]) -> list[Row] | None:
    """Rows with empty cells, placed by where their cells stand; None unless all of them are aligned."""
    if not any("  " in line or "\t" in line for line in lines):
        return None
    spans, at = [], 0
    for heading in header:
        words = r"\s+".join(map(re.escape, heading.split(" (")[0].split()))
        if not (found := re.compile(words).search(header_line.expandtabs(), at)):
            return None
        spans.append(found.span())
        at = found.end()
    placed = []
    for row, line in zip(rows, lines, strict=True):
        cells = [""] * len(header)
        for token in re.finditer(r"\S+", line.expandtabs()):
            gaps = [max(start - token.end(), token.start() - end) for start, end in spans]
            column = gaps.index(min(gaps))
            if (cells[column] and is_number(token[0]) and (column or has_fraction(token[0]))) or min(gaps) > 2:
                return None
            cells[column] = f"{cells[column]} {token[0]}".strip()
        if len(row) == len(header) and all(map(looks_numeric, row[1:])) and cells != row:
            return None
        placed.append(cells)
    return placed


def _goes_with_name(cell: str) -> bool:
    """An empty pair of quotes is a value that is missing."""
    return bool(cell and (not looks_numeric(cell) or re.fullmatch(r"0\d\d+", cell)))


def mend_names(rows: list[Row], lines: list[str], numbers: list[int], wanted: int | None, names: int) -> list[Row]:
    """Between blanks, a name like "N472 0001" or a number like "487 014,70" falls apart.

    `wanted` is the number of headings, and `names` that of the leading columns of names.
    """
    if all("  " in line.strip() for line in lines):
        aligned = list(map(split_aligned, lines))
        whole = all(
            is_number(cell) or not looks_numeric(cell) for row in aligned for cell in row[names:] if " " in cell
        )
        named = not any(re.search(r" [-+]?\d+[.,]\d", cell) for row in aligned for cell in row[:names])
        if whole and named and set(map(len, aligned)) == {wanted or len(aligned[0])} and len(aligned[0]) > names:
            return aligned
    if names == 1:
        for row in rows:
            while len(row) > (wanted or 2) and _goes_with_name(row[1]):
                row[:2] = [f"{row[0]} {row[1]}"]
    if wanted is None:
        shortest = min(map(len, rows))
        for number, row in zip(numbers, rows, strict=True):
            longer = len(row) > shortest and row[names:][:1] and row[names].isdigit()
            if longer or any(re.fullmatch(r"0\d\d[.,]\d+", cell) for cell in row[names + 1 :] if cell[:1] == "0"):
                raise GeocoreError("error.blanks", line=number)
    return rows
