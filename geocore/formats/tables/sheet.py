"""From text to a rectangle of data cells under an optional header."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import zip_longest

from geocore.formats.files import split_lines
from geocore.formats.limits import MOST_COLUMNS, MOST_ROWS
from geocore.formats.numbers import is_number
from geocore.formats.tables.cells import find_separator, join_headings, split_aligned, split_blanks, split_delimited
from geocore.formats.tables.headings import read_heading, side_of, unit_of
from geocore.messages import GeocoreError, Message

_LONGEST_LINE = 5000
_COMMENT = ("#", "//")
_REMARK = re.compile(r"(?<=\d)[ \t]{1,40}(?:#|//)(?![\d,;\t]).*")
_RULE = re.compile(r"[-=_*+|:;,`\s]*")
_NETCAD_TAIL = re.compile(r"[ ,\t]{1,40}(-?\d{1,9})" + r'[ ,\t]{1,40}("[^"]*")' * 3 + r"\s*$")
_NUMERIC = re.compile(r"[-+\u2212\u2013]? ?[.,]?\d|[-+]?(?:nan|inf|infinity)$|[NSEW] ?\d+[°º:]", re.IGNORECASE)
_FRACTION = re.compile(r"(?<![\d.,])\d+[.,]\d+(?![\d.,]*[.,]\d{4})")


@dataclass
class Sheet:
    header: list[str] | None
    columns: list[tuple[str, ...]]
    lines: list[int]
    separator: str
    codes: dict[int, str]  # what follows the height in a Netcad file, by line
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)

    def title(self, column: int) -> str:
        return (self.header[column] if self.header else "") or str(column + 1)

    def is_numeric(self, column: int) -> bool:
        cells = [cell for cell in self.columns[column][:500] if cell] or list(filter(None, self.columns[column]))
        return 2 * sum(map(looks_numeric, cells)) >= len(cells) > 0


def looks_numeric(cell: str) -> bool:
    """Generous on purpose: a mistyped number must reach the number reader and be refused there."""
    return bool(_NUMERIC.match(cell))


def read_sheet(text: str, name_columns: int = 1, angles: bool = False) -> Sheet:
    lines, numbers, comments = _content(text)
    codes = _cut_netcad_codes(lines, numbers) if '"' in text else {}
    separator = find_separator(lines)
    if separator == " ":
        rows = split_blanks(lines, angles)
    else:
        rows, numbers = split_delimited(lines, numbers, separator)
    raw = dict(zip(numbers, lines, strict=True)) if separator == " " else {}
    if not all(map(any, rows)):
        numbers, rows = [number for number, row in zip(numbers, rows, strict=True) if any(row)], list(filter(any, rows))
    if not rows:
        raise GeocoreError("error.empty")
    if wide := next((number for number, row in zip(numbers, rows, strict=True) if any(row[MOST_COLUMNS:])), None):
        raise GeocoreError("error.long_line", line=wide)

    sheet = Sheet(None, [], [], separator, codes)
    last = [row for row in rows[-200:] if any(map(looks_numeric, row))] or rows[-200:]
    width = Counter(map(len, last)).most_common(1)[0][0]
    skipped = _find_header(sheet, rows, numbers, raw, width)
    if sheet.header is None and (above := [line for number, line in comments if number < numbers[0]]):
        cells = join_headings(above[-1].split()) if raw else [cell.strip() for cell in above[-1].split(separator)]
        sheet.header = cells if _is_header(cells) and len(cells) == width else None
    least = max(1, min(width - name_columns, 2))
    if hidden := [number for number, line in comments if len(_FRACTION.findall(line.replace(separator, " "))) >= least]:
        sheet.warnings.append(Message("warning.comment_rows", lines=hidden))
    kept = [at for at, row in enumerate(rows) if row not in skipped] if skipped else range(len(rows))
    rows, sheet.lines = [rows[at] for at in kept], [numbers[at] for at in kept]
    if not rows:
        raise GeocoreError("error.no_rows")
    if raw:
        rows = _mend_names(sheet, rows, raw, name_columns)
    _square(sheet, rows)
    return sheet


def _content(text: str) -> tuple[list[str], list[int], list[tuple[int, str]]]:
    """The lines that hold something, their numbers, and the comments."""
    if text.count("\n") > MOST_ROWS + 100:
        raise GeocoreError("error.too_many_rows", limit=MOST_ROWS)
    lines, numbers, comments = [], [], []
    for number, line in enumerate(split_lines(text), 1):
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
    return lines, numbers, comments


def _cut_netcad_codes(lines: list[str], numbers: list[int]) -> dict[int, str]:
    codes = {}
    for at, line in enumerate(lines):
        if line.count('"') >= 6 and (tail := _NETCAD_TAIL.search(line)):
            lines[at], codes[numbers[at]] = line[: tail.start()], " ".join(tail.groups())
    return codes


def _is_header(row: list[str]) -> bool:
    return not any(map(is_number, row)) and _known(row) >= min(2, max(1, len(row) - 1))


def _known(row: list[str]) -> int:
    return sum(bool(read_heading(cell).quantity) for cell in row)


def _find_header(
    sheet: Sheet, rows: list[list[str]], numbers: list[int], raw: dict[int, str], width: int
) -> list[list[str]]:
    """Set the header, and return the rows that are no data: titles, the header and its units."""
    counts = [sum(map(looks_numeric, row[1:])) for row in rows[:300]]
    usual = Counter(filter(None, reversed(counts))).most_common(1)[0][0] if any(counts) else 1
    filled = max(len(list(filter(None, row))) for row in rows[-3:])
    decimals = any(_FRACTION.search(cell) for row in rows[-3:] for cell in row[1:])

    def is_data(at: int, surely: bool) -> bool:
        fraction = any(looks_numeric(cell) and _FRACTION.search(cell) for cell in rows[at][1:])
        if surely:
            return counts[at] >= usual and (fraction or not decimals) and abs(len(rows[at]) - width) <= 1
        return fraction or (counts[at] >= usual and (not decimals or usual > 1))

    first = next((at for at in range(len(counts)) if is_data(at, surely=True)), len(counts))
    candidates = {}
    for at in range(first):
        cells = rows[at]
        if raw:
            aligned = split_aligned(raw[numbers[at]])
            cells = aligned if len(aligned) == width else cells if '"' in raw[numbers[at]] else join_headings(cells)
        if _is_header(cells):
            candidates[at] = cells
    if not candidates:
        end = next((at for at in range(len(counts)) if is_data(at, surely=False)), 0)
        titles = list(range(end))
        if titles and len(list(filter(None, rows[end - 1]))) >= filled:
            sheet.warnings.append(Message("warning.header_unknown", line=numbers[titles.pop()]))
    else:
        best = max(candidates, key=lambda at: (_known(candidates[at]), at))
        best = next(at for at, cells in candidates.items() if cells == candidates[best])  # the others repeat it
        sheet.header, titles, end = list(candidates[best]), list(range(best)), best + 1
        if end < len(rows) and _add_units(sheet.header, rows[end], aligned=not raw):
            end += 1
        if titles and not raw and _add_sides(sheet.header, rows[best - 1]):
            titles.pop()
    if titles:
        doubtful = any(counts[at] and any(map(_FRACTION.search, rows[at])) for at in titles)
        (sheet.warnings if doubtful else sheet.notes).append(
            Message("note.titles", lines=[numbers[at] for at in titles])
        )
    return rows[:end]


def _add_units(header: list[str], row: list[str], aligned: bool) -> bool:
    """Join a second header row, of units or of letters such as Y and X, to the headings."""
    letters = aligned and not row[0] and _is_header(row)
    if any(map(looks_numeric, row)) or not (letters or any(map(unit_of, row))):
        return False
    for column, cell in enumerate(row, 0 if aligned else max(len(header) - len(row), 0)):
        if column < len(header) and (unit_of(cell) or (letters and cell)):
            header[column] += f" ({cell.strip('()[]')})"
    return True


def _add_sides(header: list[str], row: list[str]) -> bool:
    """Join a row such as ";Hedef;;Kaynak;" to the headings under it."""
    sides = [side_of(cell) for cell in row]
    if not {"src", "dst"} <= set(sides):
        return False
    side = None
    for column in range(len(header)):
        side = sides[column] if row[column:][:1] not in ([], [""]) else side
        header[column] += f" ({side})" if side and header[column] else ""
    return True


def _mend_names(sheet: Sheet, rows: list[list[str]], raw: dict[int, str], name_columns: int) -> list[list[str]]:
    """Between blanks, a name like "N472 0001" or a number like "487 014,70" falls apart."""
    widths = set(map(len, rows))
    wanted = len(sheet.header) if sheet.header else None
    if widths == {wanted}:
        return rows
    if all("  " in raw[number].strip() for number in sheet.lines):
        aligned = [split_aligned(raw[number]) for number in sheet.lines]
        whole = all(
            is_number(cell) or not looks_numeric(cell) for row in aligned for cell in row[name_columns:] if " " in cell
        )
        named = not any(re.search(r" [-+]?\d+[.,]\d", cell) for row in aligned for cell in row[:name_columns])
        if whole and named and set(map(len, aligned)) == {wanted or len(aligned[0])} and len(aligned[0]) > name_columns:
            return aligned
    if name_columns == 1:
        for row in rows:
            while len(row) > (wanted or 2) and (not looks_numeric(row[1]) or re.fullmatch(r"0\d\d+", row[1])):
                row[:2] = [f"{row[0]} {row[1]}"]
    if wanted is None:
        shortest = min(map(len, rows))
        for number, row in zip(sheet.lines, rows, strict=True):
            longer = len(row) > shortest and row[name_columns:][:1] and row[name_columns].isdigit()
            if longer or any(
                re.fullmatch(r"0\d\d[.,]\d+", cell) for cell in row[name_columns + 1 :] if cell[:1] == "0"
            ):
                raise GeocoreError("error.blanks", line=number)
    return rows


def _square(sheet: Sheet, rows: list[list[str]]) -> None:
    """Turn rows into columns of equal length, and drop the columns that hold nothing."""
    header = sheet.header
    if header:
        while not header[-1]:
            header.pop()
        nameless = not any(read_heading(cell).quantity in ("id", "number", "from") for cell in header)
        if (
            nameless
            and header[0]
            and all(len(row) == len(header) + 1 and row[-1] for row in rows)
            and not looks_numeric(rows[0][0])
        ):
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
