"""From text to a rectangle of data cells under an optional header."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from geocore.formats.files import refuse_stray_bytes, split_lines
from geocore.formats.limits import MOST_COLUMNS, MOST_ROWS
from geocore.formats.marks import HIDDEN_MARK
from geocore.formats.numbers import count_fractions, has_fraction, is_number, looks_numeric
from geocore.formats.tables.blanks import mend_names, place_under_header
from geocore.formats.tables.cells import find_separator, split_blanks, split_delimited
from geocore.formats.tables.header import Head, find_head, is_header
from geocore.formats.tables.headings import read_heading
from geocore.formats.tables.phrases import split_header
from geocore.messages import GeocoreError, Message

_LONGEST_LINE = 5000
_MOST_TITLES = 100
_COMMENT = ("#", "//")
_REMARK = re.compile(r"(?<=\d)[ \t]{1,40}(?:#|//)(?![\d,;\t]).*")
_RULE = re.compile(r"[-=_*+|:;,`\s]*")
_NETCAD_TAIL = re.compile(r"[ ,\t]{1,40}(-?\d{1,9})" + r'[ ,\t]{1,40}("[^"]*")' * 3 + r"\s*$")


@dataclass
class Sheet:
    header: list[str] | None
    columns: list[tuple[str, ...]]
    lines: list[int]
    separator: str = "\t"
    titles: list[str] = field(default_factory=list)  # and comments
    tails: dict[int, str] = field(default_factory=dict)  # what follows the height in a Netcad file, by line
    hidden: set[int] = field(default_factory=set)  # lines that a workbook did not show
    doubts: dict[str, Message] = field(default_factory=dict)  # for the user to confirm, by the question's key
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)

    def title(self, column: int) -> str:
        return (self.header[column] if self.header else "") or str(column + 1)

    def is_numeric(self, column: int) -> bool:
        cells = [cell for cell in self.columns[column][:500] if cell] or list(filter(None, self.columns[column]))
        return 2 * sum(map(looks_numeric, cells)) >= len(cells) > 0


def sheet_of(header: Sequence[str], rows: dict[int, Sequence[str]], titles: Sequence[str] = ()) -> Sheet:
    """For a format with fixed columns. The rows are given by their line."""
    if not rows:
        raise GeocoreError("error.no_rows")
    return Sheet(list(header), list(zip(*rows.values(), strict=True)), list(rows), titles=list(titles))


def read_sheet(text: str, name_columns: int = 1, angles: bool = False) -> Sheet:
    sheet = Sheet(None, [], [])
    lines, numbers, comments = _content(text, sheet)
    separator = sheet.separator = find_separator(lines)
    if separator == " ":
        rows = split_blanks(lines, angles)
    else:
        rows, numbers = split_delimited(lines, numbers, separator)
    if not all(map(any, rows)):
        filled = [at for at, row in enumerate(rows) if any(row)]
        rows, numbers, lines = [rows[at] for at in filled], [numbers[at] for at in filled], [lines[at] for at in filled]
    if not rows:
        raise GeocoreError("error.empty")
    if wide := next((number for number, row in zip(numbers, rows, strict=True) if any(row[MOST_COLUMNS:])), None):
        raise GeocoreError("error.long_line", line=wide)

    raw = lines if separator == " " else None
    last = [row for row in rows[-200:] if any(map(looks_numeric, row))] or rows[-200:]
    width = Counter(map(len, last)).most_common(1)[0][0]
    head = find_head(rows, raw, width)
    _take_head(sheet, head, rows, numbers)
    _take_comments(sheet, comments, numbers[0], last[0] if len(last[0]) == width else last[-1], name_columns)
    skipped = rows[: head.end]
    kept: Sequence[int] = [at for at, row in enumerate(rows) if row not in skipped] if skipped else range(len(rows))
    kept = _without_footer(sheet, rows, numbers, kept)
    data, sheet.lines = [rows[at] for at in kept], [numbers[at] for at in kept]
    if not data:
        raise GeocoreError("error.no_rows")
    if "\ufffd" in text:
        checked = [*kept] if head.header_row is None else [head.header_row, *kept]
        refuse_stray_bytes((numbers[at], " ".join(rows[at])) for at in checked)
    if raw:
        header_line = raw[head.header_row] if head.header and head.header_row is not None else ""
        data = _mend_blanks(sheet, data, [raw[at] for at in kept], header_line, name_columns)
    _square(sheet, data)
    return sheet


def _content(text: str, sheet: Sheet) -> tuple[list[str], list[int], list[tuple[int, str]]]:
    """The lines that hold something, their numbers, and the comments."""
    if text.count("\n") > MOST_ROWS + 100:
        raise GeocoreError("error.too_many_rows", limit=MOST_ROWS)
    every = split_lines(text)
    if HIDDEN_MARK in text:
        sheet.hidden = {number for number, line in enumerate(every, 1) if line.endswith(HIDDEN_MARK)}
        every = [line.removesuffix(HIDDEN_MARK) for line in every]
    lines, numbers, comments = [], [], []
    for number, line in enumerate(every, 1):
        bare = line.strip(" \t\x1a")
        if len(bare) > _LONGEST_LINE:
            raise GeocoreError("error.long_line", line=number)
        if bare[:1].isalnum() or not (bare.startswith(_COMMENT) or _RULE.fullmatch(bare)):
            lines.append(line)
            numbers.append(number)
        elif re.match(r"#\s*[,;\t]\s*\S", bare) and not lines:  # "#" as the heading of the point numbers
            lines.append(line.replace("#", "no", 1))
            numbers.append(number)
        elif bare.startswith(_COMMENT):
            comments.append((number, bare.lstrip("#/ ")))
    if "#" in text or "//" in text:
        lines = [line if '"' in line else _REMARK.sub("", line) for line in lines]
    if not lines:
        raise GeocoreError("error.empty")
    for at, line in enumerate(lines if '"' in text else ()):
        if line.count('"') >= 6 and (tail := _NETCAD_TAIL.search(line)):
            lines[at], sheet.tails[numbers[at]] = line[: tail.start()], " ".join(tail.groups())
    return lines, numbers, comments


def _take_head(sheet: Sheet, head: Head, rows: list[list[str]], numbers: list[int]) -> None:
    sheet.header = head.header
    sheet.titles = [" ".join(filter(None, rows[at])) for at in head.titles]
    if head.header and head.split_in_doubt:
        sheet.doubts["header"] = Message("question.header_split", headings=" | ".join(head.header))
    if head.header is None and head.header_row is not None:
        sheet.doubts["header"] = Message("question.header_unknown", line=numbers[head.header_row])
        sheet.titles.append(" ".join(rows[head.header_row]))
    like_data = [at for at in head.titles if any(looks_numeric(cell) and has_fraction(cell) for cell in rows[at][1:])]
    if like_data:
        sheet.doubts["titles"] = Message("question.titles", lines=[numbers[at] for at in like_data])
    elif head.titles:
        sheet.notes.append(Message("note.titles", lines=[numbers[at] for at in head.titles]))


def _take_comments(
    sheet: Sheet, comments: list[tuple[int, str]], first: int, row: list[str], name_columns: int
) -> None:
    above, width = [line for number, line in comments if number < first], len(row)
    for line in reversed(above[-2:] if sheet.header is None else []):  # the header may itself be a comment
        cells = [cell.strip() for cell in line.split(sheet.separator)]
        if sheet.separator == " ":
            cells = split_header(line, line.split(), row)[0]
        if is_header(cells) and len(cells) == width:
            sheet.header = cells
            above.remove(line)
            break
    sheet.titles += (above + [line for number, line in comments if number > first])[:_MOST_TITLES]
    least = max(1, min(width - name_columns, 2))
    if like_data := [
        number for number, line in comments if count_fractions(line.replace(sheet.separator, " ")) >= least
    ]:
        sheet.warnings.append(Message("warning.comment_rows", lines=like_data))


def _without_footer(sheet: Sheet, rows: list[list[str]], numbers: list[int], kept: Sequence[int]) -> Sequence[int]:
    """Last rows of words alone, such as signatures. One word may be a point that lacks its values, and stays."""
    end = len(kept)
    while end > max(1, len(kept) - 5) and _is_prose(rows[kept[end - 1]]):
        end -= 1
    if end < len(kept):
        sheet.doubts["footer"] = Message("question.footer", lines=[numbers[at] for at in kept[end:]])
        sheet.titles += [" ".join(rows[at]) for at in kept[end:]]
    return kept[:end]


def _is_prose(row: list[str]) -> bool:
    text = " ".join(row)
    return len(re.findall(r"[^\W\d_]{3,}", text)) > 1 and not (has_fraction(text) or any(map(is_number, row)))


def _mend_blanks(
    sheet: Sheet, rows: list[list[str]], lines: list[str], header_line: str, name_columns: int
) -> list[list[str]]:
    wanted = len(sheet.header) if sheet.header else None
    if set(map(len, rows)) == {wanted}:
        return rows
    if sheet.header and header_line and min(map(len, rows)) < len(sheet.header):
        if placed := place_under_header(sheet.header, header_line, rows, lines):
            return placed
        gaps = [len(row) < len(sheet.header) and len(row) < max(map(len, rows)) for row in rows]
        numeric_tail = all(map(looks_numeric, max(rows, key=len)[name_columns:]))
        if numeric_tail and any(gaps) and len(sheet.header) > name_columns + 3:
            sheet.doubts["short_rows"] = Message("question.short_rows", line=sheet.lines[gaps.index(True)])
    return mend_names(rows, lines, sheet.lines, wanted, name_columns)


def _square(sheet: Sheet, rows: list[list[str]]) -> None:
    """Turn rows into columns of equal length, and drop the columns that hold nothing."""
    header = sheet.header
    if header:
        while not header[-1]:
            header.pop()
        nameless = not any(read_heading(cell).quantity in ("id", "number", "from", "part") for cell in header)
        one_more = all(len(row) == len(header) + 1 and row[-1] for row in rows)
        if nameless and header[0] and one_more and not looks_numeric(rows[0][0]):
            header.insert(0, "")
        if sheet.separator in " ,":  # here a surplus number may be half of another one
            for number, row in zip(sheet.lines, rows, strict=True):
                if len(row) > len(header) and any(map(looks_numeric, row[len(header) :])):
                    raise GeocoreError("error.surplus_cells", line=number, found=len(row), expected=len(header))
    columns = list(zip_longest(*rows, fillvalue=""))
    columns += [("",) * len(rows)] * (len(header or ()) - len(columns))
    titles = (header or []) + [""] * len(columns)
    kept = [at for at, column in enumerate(columns) if titles[at] or any(column)]
    sheet.columns, sheet.header = [columns[at] for at in kept], [titles[at] for at in kept] if header else None
