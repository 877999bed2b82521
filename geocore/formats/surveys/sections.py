"""A text as one or more tables of observations, each under a header of its own."""

import re
from itertools import pairwise

from geocore.formats.files import refuse_stray_bytes, split_lines
from geocore.formats.limits import MOST_COLUMNS, MOST_ROWS
from geocore.formats.marks import HIDDEN_MARK
from geocore.formats.numbers import has_fraction, is_number
from geocore.formats.surveys.headings import read_heading, read_unit
from geocore.formats.tables.blanks import place_under_header, split_aligned
from geocore.formats.tables.cells import find_separator, split_blanks, split_delimited
from geocore.formats.tables.sheet import Sheet
from geocore.formats.tables.texts import is_total
from geocore.messages import GeocoreError, Message

_STATIONS = {"at", "from", "point"}
_NO_DATA = re.compile(r"[-=_*+|:;,`\s\x1a]*|\s*(?:#|//).*")
_DECIMALS = re.compile(r"\d[.,]\d")
_DASHES = ("-", "–", "—", "*")
_LONGEST_HEADING, _LONGEST_LINE = 4, 2000


def _phrases(line: str) -> list[str]:
    """Headings between blanks, which also part their words. The longest that is understood comes first."""
    if len(aligned := split_aligned(line)) > 1 and all(read_heading(cell).meaning for cell in aligned):
        return aligned
    words = re.findall(r'"[^"]+"|[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?', line)
    headings = []
    while words:
        size = next((size for size in range(_LONGEST_HEADING, 1, -1) if _is_phrase(words[:size], size)), 1)
        headings.append(" ".join(words[:size]).strip('"'))
        words = words[size:]
    return headings


def _is_phrase(words: list[str], size: int) -> bool:
    """In "Direction σ", "Point Angle" and "Hz Distance", each word is a column."""
    if len(words) < size or not (whole := read_heading(" ".join(words)).meaning):
        return False
    first, last = read_heading(words[0]).meaning, read_heading(words[-1]).meaning
    if whole.startswith("sigma"):
        return not (first and last)
    return whole == "point" or not (
        first in ("point", "circle") or (last == "point" and whole not in ("at", "from", "to", "backsight"))
    )


def _header(line: str) -> tuple[list[str], str] | None:
    """The headings and their separator, if the line is a header."""
    if re.search(r"\d[.,-]\d|\d{3}", line) or len(line) > _LONGEST_LINE:
        return None
    bare = re.sub(r"^\s*(?:#|//)[ ]*", "", line)
    outside = re.sub(r"[(\[][^)\]]*[)\]]", "", bare)
    separator = next((mark for mark in ";\t|," if mark in outside.strip()), " ")
    cells = (
        _phrases(bare)
        if separator == " "
        else [cell.strip() for cell in re.split(rf"{re.escape(separator)}(?![^(\[]*[)\]])", bare)]
    )
    cells = [cell[1:-1].replace('""', '"') if re.fullmatch('".*"', cell) else cell for cell in cells]
    meanings = [read_heading(cell).meaning for cell in cells if cell]
    known = list(filter(None, meanings))
    if _STATIONS.isdisjoint(known) or len(known) < 2 or 2 * len(known) < len(meanings) or any(map(is_number, cells)):
        return None
    return cells, separator


def read_sections(text: str) -> list[Sheet]:
    if text.count("\n") > MOST_ROWS:
        raise GeocoreError("error.too_many_rows", limit=MOST_ROWS)
    every = split_lines(text)
    hidden = [number for number, line in enumerate(every, 1) if line.endswith(HIDDEN_MARK)]
    every = [line.removesuffix(HIDDEN_MARK) for line in every]
    headers = {number: found for number, line in enumerate(every, 1) if (found := _header(line))}
    sheets, titles = [], list[int]()
    for start, stop in pairwise([0, *headers, len(every) + 1]):
        numbers = [number for number in range(start + 1, stop) if not _NO_DATA.fullmatch(every[number - 1])]
        # Above a header there may be a title: anything at the top, and later a line without a digit.
        while numbers and stop in headers and not (start and re.search(r"\d|[;,\t]\w", every[numbers[-1] - 1])):
            titles.append(numbers.pop())
        if numbers:
            sheets.append(_sheet(every, numbers, start, headers.get(start)))
    if not sheets:
        raise GeocoreError("error.no_rows")
    _account_for_the_rest(sheets[0], every, sorted(titles), hidden)
    return sheets


def _account_for_the_rest(sheet: Sheet, every: list[str], titles: list[int], hidden: list[int]) -> None:
    sheet.titles = [every[number - 1] for number in titles]
    if like_data := [number for number in titles if _DECIMALS.search(every[number - 1])]:
        sheet.doubts["titles"] = Message("question.titles", lines=like_data)
    elif titles:
        sheet.notes.append(Message("note.titles", lines=titles))
    if hidden:
        sheet.doubts["hidden"] = Message("question.hidden_used", lines=hidden)
    comments = (number for number, line in enumerate(every, 1) if line.lstrip().startswith(("#", "//")))
    if like_data := [number for number in comments if _DECIMALS.search(every[number - 1])]:
        sheet.warnings.append(Message("warning.comment_rows", lines=like_data))


def _sheet(every: list[str], numbers: list[int], start: int, head: tuple[list[str], str] | None) -> Sheet:
    lines = [every[number - 1] for number in numbers]
    refuse_stray_bytes(zip(numbers, lines, strict=True))
    if long := [number for number, line in zip(numbers, lines, strict=True) if len(line) > _LONGEST_LINE]:
        raise GeocoreError("error.long_line", line=long[0])
    header, separator = head or (None, find_separator(lines))
    if separator == " " and any("\t" in line for line in lines) and all(" " not in line.strip() for line in lines):
        separator = "\t"
    rows, numbers = (
        (split_blanks(lines, False), numbers) if separator == " " else split_delimited(lines, numbers, separator)
    )
    sheet = Sheet(header, [], numbers, separator)
    if header and len(rows) > 1 and _add_units(header, rows[0], separator):
        rows, lines, sheet.lines = rows[1:], lines[1:], numbers[1:]
    if len(rows) > 1 and is_total(next(filter(None, rows[-1]), "")):
        sheet.notes.append(Message("note.sum_row", line=sheet.lines[-1]))
        rows, lines, sheet.lines = rows[:-1], lines[:-1], sheet.lines[:-1]
    width = len(header) if header else max(map(len, rows))
    for number, row in zip(sheet.lines, rows, strict=True):
        if any(row[min(width, MOST_COLUMNS) :]):
            raise GeocoreError("error.surplus_cells", line=number, found=len(row), expected=min(width, MOST_COLUMNS))
    if separator == " " and min(map(len, rows)) < width:
        rows = _placed(sheet, rows, lines, every[start - 1] if header else "", width)
    columns = zip(*(row[:width] + [""] * (width - len(row)) for row in rows), strict=True)
    sheet.columns = [tuple("" if cell in _DASHES else cell for cell in column) for column in columns]
    return sheet


def _add_units(header: list[str], row: list[str], separator: str) -> bool:
    """From a row of units under the header. Between blanks, it belongs to the last columns."""
    if len(row) > len(header) or not all(read_unit(cell) for cell in row if cell not in ("", *_DASHES)):
        return False
    for at, cell in enumerate(row, len(header) - len(row) if separator == " " else 0):
        header[at] += f" ({cell.strip('()[]')})" if read_unit(cell) else ""
    return True


def _placed(sheet: Sheet, rows: list[list[str]], lines: list[str], header_line: str, width: int) -> list[list[str]]:
    """Short rows between blanks: by where their cells stand, or else from the left."""
    if sheet.header and (placed := place_under_header(sheet.header, header_line, rows, lines)):
        return placed
    short = [one for one in zip(sheet.lines, rows, lines, strict=True) if len(one[1]) < width]
    margin = min(len(line) - len(line.lstrip()) for line in lines)
    for number, row, line in short:  # one that lacks its station would shift its values
        if line[margin : margin + 3].isspace() or (
            row[1:] and has_fraction(row[1]) and not has_fraction(max(rows, key=len)[1])
        ):
            raise GeocoreError("error.ragged", line=number)
    sheet.doubts[f"short_rows_{sheet.lines[0]}"] = Message("question.short_rows", line=short[0][0])
    return rows
