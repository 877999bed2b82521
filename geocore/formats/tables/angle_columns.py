"""Angles spread over several columns: degrees, minutes, seconds and a hemisphere's letter."""

import re

from geocore.formats.tables.headings import read_heading
from geocore.formats.tables.sheet import Sheet

_DEGREES = re.compile(r"[-+\u2212]?\d{1,3}")
_SIXTIETHS = re.compile(r"[0-5]?\d(?:[.,]\d+)?")
_PART_HEADING = re.compile(r"""^$|min|sec|dak|san|\b(?:dk|sn|d|m|s)\b|['′"″]""", re.IGNORECASE)


def join_angle_columns(sheet: Sheet, by_position: bool) -> None:
    """Without a header, this is done only where the columns are angles `by_position`."""
    if sheet.header or by_position:
        for first, count in reversed(_sexagesimal(sheet)):
            _join(sheet, first, count, first)
        _join_hemispheres(sheet)


def _all(pattern: re.Pattern[str], sheet: Sheet, column: int) -> bool:
    return column < len(sheet.columns) and all(map(pattern.fullmatch, sheet.columns[column]))


def _is_angle(sheet: Sheet, column: int) -> bool:
    if sheet.header:
        return read_heading(sheet.header[column]).quantity in ("lat", "lon", "azimuth", "zenith")
    return sheet.is_numeric(column) and (column > 0 or not sheet.columns[0][0].isdigit())


def _sexagesimal(sheet: Sheet) -> list[tuple[int, int]]:
    """The first column and the width of each angle."""
    found, column = [], 0
    while column < len(sheet.columns):
        count = 1
        while count < 3 and _is_angle(sheet, column) and _all(_DEGREES, sheet, column + count - 1):
            if not _all(_SIXTIETHS, sheet, column + count):
                break
            if sheet.header and not _PART_HEADING.search(sheet.header[column + count].replace("_", " ")):
                break
            count += 1
        if count > 1:
            found.append((column, count))
        column += count
    return found if sheet.header or [count for _, count in found] in ([3, 3], [3, 3, 3, 3]) else []


def _join_hemispheres(sheet: Sheet) -> None:
    """One column of letters could be a code, so it takes both."""
    columns = [
        next((at for at, cells in enumerate(sheet.columns) if cells[0] in letters and set(cells) <= letters), -1)
        for letters in (set("NSKG"), set("EWDB"))
    ]
    for side in (-1, 1) if min(columns) >= 0 else ():
        if all(
            0 <= at + side < len(sheet.columns) and at + side not in columns and _is_angle(sheet, at + side)
            for at in columns
        ):
            for at in sorted(columns, reverse=True):
                _join(sheet, min(at, at + side), 2, at + side)
            return


def _join(sheet: Sheet, first: int, count: int, titled: int) -> None:
    span = slice(first, first + count)
    sheet.columns[span] = [tuple(map(" ".join, zip(*sheet.columns[span], strict=True)))]
    if sheet.header:
        sheet.header[span] = [sheet.header[titled]]
