"""Angles spread over several columns: degrees, minutes, seconds and a hemisphere's letter."""

import re

from geocore.formats.grid import Grid
from geocore.formats.headers import read_heading

_DEGREES = re.compile(r"[-+\u2212]?\d{1,3}")
_SIXTIETHS = re.compile(r"[0-5]?\d(?:[.,]\d+)?")
_PART_HEADING = re.compile(r"""^$|min|sec|dak|san|\b(?:dk|sn|m|s)\b|['′"″]""", re.IGNORECASE)


def join_angle_columns(grid: Grid, by_position: bool) -> None:
    """Without a header, this is done only where the columns are angles `by_position`."""
    if grid.header or by_position:
        for first, count in reversed(_sexagesimal(grid)):
            _join(grid, first, count, first)
        _join_hemispheres(grid)


def _all(pattern: re.Pattern[str], grid: Grid, column: int) -> bool:
    return column < len(grid.columns) and all(map(pattern.fullmatch, grid.columns[column]))


def _is_angle(grid: Grid, column: int) -> bool:
    if grid.header:
        return read_heading(grid.header[column]).quantity in ("lat", "lon", "azimuth", "zenith")
    return grid.is_numeric(column) and (column > 0 or not grid.columns[0][0].isdigit())


def _sexagesimal(grid: Grid) -> list[tuple[int, int]]:
    """The first column and the width of each angle."""
    found, column = [], 0
    while column < len(grid.columns):
        count = 1
        while count < 3 and _is_angle(grid, column) and _all(_DEGREES, grid, column + count - 1):
            if not _all(_SIXTIETHS, grid, column + count):
                break
            if grid.header and not _PART_HEADING.search(grid.header[column + count].replace("_", " ")):
                break
            count += 1
        found += [(column, count)] * (count > 1)
        column += count
    return found if grid.header or [count for _, count in found] in ([3, 3], [3, 3, 3, 3]) else []


def _join_hemispheres(grid: Grid) -> None:
    """One column of letters could be a code, so it takes both."""
    columns = [
        next((at for at, cells in enumerate(grid.columns) if cells[0] in letters and set(cells) <= letters), -1)
        for letters in (set("NSKG"), set("EWDB"))
    ]
    for side in (-1, 1) if min(columns) >= 0 else ():
        if all(0 <= at + side < len(grid.columns) and _is_angle(grid, at + side) for at in columns):
            for at in sorted(columns, reverse=True):
                _join(grid, min(at, at + side), 2, at + side)
            return


def _join(grid: Grid, first: int, count: int, titled: int) -> None:
    span = slice(first, first + count)
    grid.columns[span] = [tuple(map(" ".join, zip(*grid.columns[span], strict=True)))]
    if grid.header:
        grid.header[span] = [grid.header[titled]]
