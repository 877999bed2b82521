"""Tables whose columns are separated by blanks, which also stand inside headings and names, and for empty cells."""

import re
from functools import cache

from geocore.formats.numbers import is_number, looks_numeric
from geocore.formats.tables.headings import read_heading, unit_of
from geocore.messages import GeocoreError

Row = list[str]
_SIGHTS = frozenset(("back", "fore", "forward", "middle", "intermediate", "length", "rise", "fall"))
_LONGEST_HEADING = 5  # words
_MOST_WORDS = 120


def _split_aligned(line: str) -> Row:
    """Split only where two or more blanks stand, as between aligned columns."""
    return [cell.strip('"') for cell in re.split(r"[ \t]{2,}|\t", line.strip())]


def split_header(line: str, tokens: Row, width: int) -> Row:
    """The headings of a line: "Nokta No Y (m)" has two. `width` is the number of cells in a row of data."""
    aligned = _split_aligned(line)
    if len(aligned) == width:
        return aligned
    if '"' in line or len(tokens) > _MOST_WORDS:
        return tokens
    headings = _join_phrases(_join_units(tokens))
    if len(aligned) > width and all(read_heading(cell).quantity for cell in aligned):
        return aligned
    return (_join_to_width(_join_units(tokens), width) or headings) if len(headings) > width else headings


def _join_units(tokens: Row) -> Row:
    joined: Row = []
    for token in tokens:
        inside = bool(joined) and len(re.findall(r"[(\[]", joined[-1])) > len(re.findall(r"[)\]]", joined[-1]))
        if joined and (inside or token[:1] in ("(", "[") or (unit_of(token) and token.lower() not in ("km", "cm"))):
            joined[-1] += " " + token
        else:
            joined.append(token)
    return joined


def _join_phrases(tokens: Row) -> Row:
    headings = []
    while tokens:
        size = next((size for size in (3, 2) if size <= len(tokens) and _is_phrase(tokens[:size])), 1)
        headings.append(" ".join(tokens[:size]))
        tokens = tokens[size:]
    return headings


def _is_phrase(words: Row) -> bool:
    """Whether the words surely are one heading."""
    heading, parts = read_heading(" ".join(words)), list(map(read_heading, words))
    if not heading.quantity or heading.unknown or heading.frame or any(one.unit for one in parts[:-1]):
        return False
    if len(words) == 2 and parts[0].side and not parts[0].quantity:
        return True
    tags = [one.tags for one in parts]
    if tags[0] & {"point", "station", "part"} and all(own and own <= {"name", "number"} for own in tags[1:]):
        return len(words) == 2
    # "S N", "X sigma" and "Geri Orta" are two columns, although their words spell one heading.
    return not (
        heading.spare
        or heading.quantity == "other"
        or any(len(word) == 1 for word in words)
        or sum(bool(own & _SIGHTS) for own in tags) > 1
        or (heading.quantity.startswith("sigma") and parts[0].quantity)
    )


def _cost(words: Row) -> float:
    """How unlikely it is that the words are one heading."""
    heading = read_heading(" ".join(words))
    if len(words) == 1:
        return 0 if heading.quantity else 2
    if _is_phrase(words):
        return 0
    columns = [word for word in words if read_heading(word).quantity]
    if not columns or (len(columns) > 1 and not _is_phrase(columns) and (heading.spare or heading.unknown)):
        return float("inf")
    naming = heading.quantity in ("id", "number")
    return 0.1 * len(columns) + naming + (len(heading.frame.datums) > 1)


def _join_to_width(tokens: Row, width: int) -> Row | None:
    """The likeliest way to make so many headings, as of "Nokta ED50 Y ED50 X"."""

    @cache
    def best(start: int, count: int) -> tuple[float, tuple[str, ...]]:
        if start == len(tokens) or not count:
            return (0 if start == len(tokens) and not count else float("inf")), ()
        ways = []
        for end in range(start + 1, min(start + _LONGEST_HEADING, len(tokens)) + 1):
            cost, rest = best(end, count - 1)
            ways.append((cost + _cost(tokens[start:end]), (" ".join(tokens[start:end]), *rest)))
        return min(ways)

    cost, headings = best(0, width)
    return list(headings) if cost < float("inf") else None


def place_under_header(header: Row, header_line: str, rows: list[Row], lines: list[str]) -> list[Row] | None:
    """Rows with empty cells, placed by where their cells stand; None unless all of them are aligned."""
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
            if (cells[column] and looks_numeric(token[0]) and column) or min(gaps) > 2:
                return None
            cells[column] = f"{cells[column]} {token[0]}".strip()
        if len(row) == len(header) and all(map(looks_numeric, row[1:])) and cells != row:
            return None
        placed.append(cells)
    return placed


def mend_names(rows: list[Row], lines: list[str], numbers: list[int], wanted: int | None, names: int) -> list[Row]:
    """Between blanks, a name like "N472 0001" or a number like "487 014,70" falls apart.

    `wanted` is the number of headings, and `names` that of the leading columns of names.
    """
    if all("  " in line.strip() for line in lines):
        aligned = list(map(_split_aligned, lines))
        whole = all(
            is_number(cell) or not looks_numeric(cell) for row in aligned for cell in row[names:] if " " in cell
        )
        named = not any(re.search(r" [-+]?\d+[.,]\d", cell) for row in aligned for cell in row[:names])
        if whole and named and set(map(len, aligned)) == {wanted or len(aligned[0])} and len(aligned[0]) > names:
            return aligned
    if names == 1:
        for row in rows:
            while len(row) > (wanted or 2) and (not looks_numeric(row[1]) or re.fullmatch(r"0\d\d+", row[1])):
                row[:2] = [f"{row[0]} {row[1]}"]
    if wanted is None:
        shortest = min(map(len, rows))
        for number, row in zip(numbers, rows, strict=True):
            longer = len(row) > shortest and row[names:][:1] and row[names].isdigit()
            if longer or any(re.fullmatch(r"0\d\d[.,]\d+", cell) for cell in row[names + 1 :] if cell[:1] == "0"):
                raise GeocoreError("error.blanks", line=number)
    return rows
