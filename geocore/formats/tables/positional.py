"""The roles of columns that have no header, from their order and their values."""

import re

from geocore.formats.numbers import read_number
from geocore.formats.tables.layout import HIGHEST, LARGEST_GEOID, SLOTS, Layout, role_label, split_role
from geocore.formats.tables.sheet import Sheet
from geocore.messages import GeocoreError, Message


def typical_size(cells: tuple[str, ...]) -> float:
    """The size of a column's first value, whatever its spelling."""
    whole = re.sub(r"[.,]\d*$", "", next(filter(None, cells), ""))
    return abs(read_number(re.sub(r"\D", "", whole)) or 0)


def roles_by_position(sheet: Sheet, layout: Layout) -> list[str]:
    count = len(layout.names)
    sizes = {len(group): group for group in layout.positional}
    numeric = [column for column in range(len(sheet.columns)) if sheet.is_numeric(column)]
    if layout.names == ("id",) and len(numeric) == len(sheet.columns) and len(numeric) in sizes:
        fractions = all(re.search(r"\d[.,:°]\d", cell) for cell in sheet.columns[0][:50])
        if (fractions and (len(numeric) - 1 not in sizes or _same_kind(sheet))) or len(numeric) == min(sizes) > 1:
            count = 0  # bare coordinates
    numeric = [column for column in numeric if column >= count]
    if (
        len(numeric) >= 2 * min(sizes)
        and sheet.separator == ","
        and not any("." in "".join(sheet.columns[c]) for c in numeric)
    ):
        raise GeocoreError("error.commas", line=sheet.lines[0])
    if (
        sheet.separator == " "
        and len(numeric) > max(sizes)
        and any(sheet.columns[c][0].isdigit() for c in numeric[: max(sizes)])
    ):
        raise GeocoreError("error.blanks", line=sheet.lines[0])
    fitting = [group for group in reversed(layout.positional) if len(group) <= len(numeric)] or [sizes[min(sizes)]]
    likely = [group for group in fitting if all(map(_plausible, group, (sheet.columns[c] for c in numeric)))]
    group = max(likely or fitting, key=len)
    roles = [*layout.names[:count], *[""] * len(sheet.columns)][: len(sheet.columns)]
    if len(numeric) < len(group):  # a column of mistyped numbers: let the number reader name the cell
        numeric = list(range(count, len(sheet.columns)))
    for column, role in zip(numeric, group, strict=False):
        roles[column] = role
    doubtful = len(numeric) > len(group) or "" in roles[: max(numeric, default=0)]
    doubtful |= any(split_role(role)[1] in ("sigma", "geoid", "orthometric") for role in group if len(group) > 1)
    doubtful |= len({other for other in likely if len(other) == len(group)}) > 1
    (sheet.warnings if doubtful else sheet.notes).append(
        Message("note.no_header", roles=[role_label(role) if role else Message("role.none") for role in roles])
    )
    return roles


def _plausible(role: str, cells: tuple[str, ...]) -> bool:
    """Whether a column without a heading can have this role, and is no coordinate or point code."""
    quantity, size = split_role(role)[1], typical_size(cells)
    if quantity == "geoid":
        return size <= LARGEST_GEOID and any(re.search("[.,]", cell) for cell in cells[:50])
    return size < 1 if quantity == "sigma" else size <= HIGHEST or SLOTS.get(quantity) != "third" or quantity == "z"


def _same_kind(sheet: Sheet) -> bool:
    """Whether the first column is written like the second, and so is no list of names like "1.1"."""
    first, second = (len(re.split(r"[.,]", sheet.columns[column][0])[-1]) for column in (0, 1))
    return len(sheet.columns[0][0]) >= 6 or first >= second > 1
