"""Finding a table's header among its first rows, and putting one of several rows together."""

import re
from collections import Counter
from dataclasses import dataclass, field

from geocore.formats.numbers import has_fraction, is_number, looks_numeric
from geocore.formats.tables.headings import read_heading, unit_of
from geocore.formats.tables.phrases import split_header

Row = list[str]


@dataclass
class Head:
    """What stands above the data. Rows are given by their index."""

    end: int  # the first row of data
    header: Row | None = None
    header_row: int | None = None  # also of a header in which no word is known
    titles: list[int] = field(default_factory=list)
    split_in_doubt: bool = False


def known_headings(row: Row) -> int:
    return sum(bool(read_heading(cell).quantity) for cell in row)


def is_header(row: Row) -> bool:
    return not any(map(is_number, row)) and known_headings(row) >= min(2, max(1, len(row) - 1))


def uniform_row(rows: list[Row], width: int) -> Row | None:
    """A row of the usual width, if nearly all have it, so that none of its cells is empty."""
    data = [row for row in rows[:200] if any(map(looks_numeric, row))]
    usual = [row for row in data if len(row) == width]
    shorter = any(len(row) < width for row in data)
    longer_by_numbers = any(len(row) > width and looks_numeric(row[-1]) and has_fraction(row[1]) for row in data)
    return usual[0] if usual and not (shorter or longer_by_numbers) else None


def find_head(rows: list[Row], raw: list[str] | None, width: int) -> Head:
    """`raw` holds the lines themselves if blanks separate the cells. `width` is that of a usual row of data."""
    counts = [sum(map(looks_numeric, row[1:])) for row in rows[:300]]
    usual = Counter(filter(None, reversed(counts))).most_common(1)[0][0] if any(counts) else 1
    decimals = any(has_fraction(cell) for row in rows[-3:] for cell in row[1:])

    def is_data(at: int, surely: bool) -> bool:
        fraction = any(looks_numeric(cell) and has_fraction(cell) for cell in rows[at][1:])
        if surely:
            return counts[at] >= usual and (fraction or not decimals) and abs(len(rows[at]) - width) <= 1
        whole_row = len(rows[at]) == width and all(map(is_number, rows[at][1:]))  # "A 100" above "B 102.5"
        return fraction or (counts[at] >= usual and (not decimals or usual > 1 or whole_row))

    first = next((at for at in range(len(counts)) if is_data(at, surely=True)), len(counts))
    sample = uniform_row(rows[first:], width)
    split = {at: split_header(raw[at], rows[at], sample) if raw else (rows[at], False) for at in range(first)}
    if candidates := {at: cells for at, (cells, _) in split.items() if is_header(cells)}:
        head = _with_neighbours(rows, candidates, aligned=raw is None)
        head.split_in_doubt = split[head.header_row or 0][1]
        return head
    head = Head(next((at for at in range(len(counts)) if is_data(at, surely=False)), 0))
    head.titles = list(range(head.end))
    filled = max(len(list(filter(None, row))) for row in rows[-3:])
    if head.titles and len(list(filter(None, rows[head.end - 1]))) >= filled:
        head.header_row = head.titles.pop()
    return head


def _with_neighbours(rows: list[Row], candidates: dict[int, Row], aligned: bool) -> Head:
    best = max(candidates, key=lambda at: (known_headings(candidates[at]), at))
    best = next(at for at, cells in candidates.items() if cells == candidates[best])  # the others repeat it
    header, top, end = list(candidates[best]), best, best + 1
    if aligned and end < len(rows) and rows[end] != header and _is_subheading(rows[end]):
        header, end = _under(header, rows[end]), end + 1
    if end < len(rows) and _is_units(rows[end]):
        _add_units(header, rows[end], aligned)
        end += 1
    while aligned and top and best - top < 2 and _is_group_row(rows[top - 1]):
        top -= 1
        header = _under(rows[top], header)
    return Head(end, header, best, list(range(top)))


def _is_subheading(row: Row) -> bool:
    return not row[0] and is_header(row) and not _is_units(row)


def _is_units(row: Row) -> bool:
    return not any(map(looks_numeric, row)) and any(map(unit_of, row))


def _add_units(header: Row, row: Row, aligned: bool) -> None:
    for column, cell in enumerate(row, 0 if aligned else max(len(header) - len(row), 0)):
        if column < len(header) and re.search(r"[^\W_]|°", cell) and (column or unit_of(cell)):
            header[column] += f" ({cell.strip('()[]')})"


def _is_group_row(row: Row) -> bool:
    """A row such as ";ED50;;ITRF96;" heads the columns under it. "Datum;ED50" or "Job:;İdil" is a title."""
    filled = [cell for cell in row if cell]
    headings = list(map(read_heading, filled))
    if any(is_number(cell) or cell.endswith(":") for cell in filled) or not any(row[1:]):
        return False
    if any(one.quantity in ("system", "zone", "meridian", "unit") for one in headings[:-1]):
        return False
    understood = all(one.says_something and not one.unknown for one in headings)
    spanning = len(filled) > 1 and "" in row[row.index(filled[0]) : len(row) - row[::-1].index(filled[-1])]
    return understood or (spanning and (not row[0] or headings[0].quantity in ("id", "number", "serial")))


def _under(upper: Row, lower: Row) -> Row:
    """Each heading with the one above it. That of a merged cell holds on to the right."""
    header, above = [], ""
    for column in range(max(len(upper), len(lower))):
        own, over = "".join(lower[column : column + 1]), "".join(upper[column : column + 1])
        above = over or above
        if not own:
            header.append(over)
            above = ""
        elif read_heading(own).quantity in ("code", "description") or not above:
            header.append(own)
        else:
            header.append(f"{own} ({above})")
    return header
