"""The roles of columns that have no header, from their order and their values."""

import re

from geocore.formats.angles import read_epoch
from geocore.formats.limits import HIGHEST, LARGEST_GEOID
from geocore.formats.tables.frames import TURKISH_MERIDIANS
from geocore.formats.tables.layout import SLOTS, Group, role_label, split_role
from geocore.formats.tables.reading import Field, Reading
from geocore.formats.tables.rules.heights import fits_a_pole
from geocore.messages import GeocoreError, Message

_UNEXPECTED = ("sigma", "geoid", "orthometric")  # in a list of coordinates, such a column could be much else
_MOST_CHOICES = 3


def is_plausible(role: str, one: Field) -> bool:
    """Whether a column's values allow this role."""
    quantity = split_role(role)[1]
    if quantity == "geoid":
        return one.size <= LARGEST_GEOID and one.decimals > 0
    if quantity == "epoch":
        return all(read_epoch(cell) is not None for cell in one.sample[:20])
    if quantity.startswith("sigma"):
        return one.size < 1 and not one.has_minus
    if re.fullmatch("v[xyzenu]", quantity):
        return one.size < 300
    return one.size <= HIGHEST or SLOTS.get(quantity) != "third" or quantity == "z"


def assign_by_position(reading: Reading) -> None:
    layout, fields = reading.layout, reading.fields
    names = layout.names if _has_names(reading) else ()
    if names == ("id",) and _is_numbered(reading):
        names = ("", "id")
    numeric = [one for one in fields[len(names) :] if one.numeric]
    _refuse_split_numbers(reading, numeric)
    is_point_list = len(numeric) == 4 and not layout.two_sided and "epoch" not in layout.roles and "id" in names
    if is_point_list and fits_a_pole(numeric[2]) and LARGEST_GEOID < numeric[3].size <= HIGHEST:
        del numeric[2]  # a controller writes the antenna's height before the point's
    fitting = [group for group in reversed(layout.positional) if len(group) <= len(numeric)]
    if not fitting:  # a column of mistyped numbers: let the number reader name the cell
        fitting, numeric = [min(layout.positional, key=len)], fields[len(names) :]
    likely = [group for group in fitting if all(map(is_plausible, group, numeric))] or fitting
    groups = sorted(dict.fromkeys(likely), key=len, reverse=True)[:_MOST_CHOICES]

    def roles_for(group: Group) -> list[str]:
        roles = [*names, *[""] * len(fields)][: len(fields)]
        for one, role in zip(numeric, group, strict=False):
            roles[one.index] = role
        return roles

    def described(group: Group) -> list[Message]:
        return [role_label(role) for role in roles_for(group)]

    chosen, coded = groups[0], _numeric_code(numeric, groups[0])
    if coded:
        numeric.remove(coded)
    if _is_doubtful(reading, groups, numeric, len(names)):
        choices = {str(at): Message("choice.columns", columns=described(group)) for at, group in enumerate(groups, 1)}
        chosen = groups[int(reading.inquiry.ask("columns", Message("question.columns"), choices)) - 1]
    else:
        reading.notes.append(Message("note.no_header", roles=described(chosen)))
    for one, role in zip(fields, roles_for(chosen), strict=True):
        one.take("" if role in layout.idle else role)
    texts = [one for one in fields[len(names) :] if not one.role and (one is coded or not one.numeric)]
    for one in texts:
        one.role = "code" if one is texts[0] else "description"


def _is_numbered(reading: Reading) -> bool:
    """Whether the rows are counted in the first column, and the names stand in the second."""
    if len(reading.fields) < 3 or len(reading.sheet.lines) < 2:
        return False
    first, second = (list(one.cells) for one in reading.fields[:2])
    if reading.fields[1].numeric or len(set(second)) < len(second) or not all(second):
        return False
    if first != [str(row + 1) for row in range(len(first))]:
        return False
    choices = {
        key: Message("choice.column", column=cells[0], number=key) for key, cells in (("2", second), ("1", first))
    }
    if not all(any(map(str.isdigit, cell)) for cell in second):  # words are more likely to describe the points
        choices = dict(reversed(choices.items()))
    return reading.inquiry.ask("name_column", Message("question.name_column"), choices) == "2"


def _numeric_code(numeric: list[Field], group: Group) -> Field | None:
    """Whole numbers after a name, two coordinates and a height; unless they could be central meridians."""
    if len(numeric) == len(group) + 1 and group[-1:] == ("height",) and len(group) == 3:
        last = numeric[-1]
        if all(map(str.isdigit, last.sample)) and not set(last.sample) <= TURKISH_MERIDIANS:
            return last
    return None


def _is_doubtful(reading: Reading, groups: list[Group], numeric: list[Field], names: int) -> bool:
    best = groups[0]
    left_over = len(numeric) > len(best)
    interrupted = bool(numeric) and numeric[-1].index >= names + len(numeric)
    unexpected = len(best) > 1 and any(split_role(role)[1] in _UNEXPECTED for role in best)
    rivalled = len(groups) > 1 and len(groups[1]) == len(best)
    return left_over or interrupted or unexpected or rivalled or reading.inquiry.is_answered("columns")


def _has_names(reading: Reading) -> bool:
    """A list may be bare coordinates."""
    fields, sizes = reading.fields, set(map(len, reading.layout.positional))
    if reading.layout.names != ("id",) or not all(one.numeric for one in fields) or len(fields) not in sizes:
        return True
    if len(fields) == min(sizes) > 1:
        return False
    fractions = all(re.search(r"\d[.,:°]\d", cell) for cell in fields[0].cells[:50])
    return not (fractions and (len(fields) - 1 not in sizes or _same_kind(fields[0], fields[1])))


def _same_kind(first: Field, second: Field) -> bool:
    """Whether the first column is written like the second, and so is no list of names like "1.1"."""
    own, other = (len(re.split(r"[.,]", one.cells[0])[-1]) for one in (first, second))
    return len(first.cells[0]) >= 6 or own >= other > 1


def _refuse_split_numbers(reading: Reading, numeric: list[Field]) -> None:
    """Too many columns of whole numbers are decimal commas or blanks inside numbers, taken for separators."""
    sheet, sizes = reading.sheet, set(map(len, reading.layout.positional))
    if sheet.separator == "," and len(numeric) >= 2 * min(sizes) and not any(one.decimals for one in numeric):
        raise GeocoreError("error.commas", line=sheet.lines[0])
    whole = any(one.cells[0].isdigit() for one in numeric[: max(sizes)])
    if sheet.separator == " " and len(numeric) > max(sizes) and whole:
        raise GeocoreError("error.blanks", line=sheet.lines[0])
