"""The one table reader: a sheet of cells in, a `Table` out."""

import re
from collections.abc import Sequence

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.systems import ANGLES
from geocore.formats.angles import in_radians, read_angles, read_epochs
from geocore.formats.numbers import read_numbers
from geocore.formats.tables.angle_columns import join_angle_columns
from geocore.formats.tables.evidence import ROLE_RULES, UNIT_RULES, VALUE_RULES, apply_rules
from geocore.formats.tables.layout import TEXT_ROLES, Layout, split_role
from geocore.formats.tables.reading import Field, Reading
from geocore.formats.tables.sheet import Sheet, read_sheet
from geocore.formats.tables.table import Source, Table
from geocore.formats.tables.texts import read_texts, row_names
from geocore.formats.units import LENGTHS
from geocore.messages import GeocoreError, Message

_POSITIVE = re.compile(r"sigma.*|.*length|setups|weight")
_EPOCHS = ("epoch", "quake", "valid_from", "valid_to")
_MAY_GROUP_THOUSANDS = ("east", "north", "x", "y")


def split_table(text: str, layout: Layout) -> Sheet:
    def has_angles(roles: Sequence[str]) -> bool:
        return any(split_role(role)[1] in ANGLES for role in roles)

    sheet = read_sheet(text, len(layout.names), has_angles(layout.roles))
    if has_angles(layout.roles):
        join_angle_columns(sheet, any(map(has_angles, layout.positional)))
    return sheet


def assign(reading: Reading, roles: Sequence[str]) -> None:
    """Take the user's own roles, one for each column."""
    if len(roles) != len(reading.fields):
        raise GeocoreError("error.column_count", expected=len(reading.fields), found=len(roles))
    reading.assigned = True
    for one, role in zip(reading.fields, roles, strict=True):
        one.take(role)


def finish(reading: Reading) -> Table:
    apply_rules(ROLE_RULES, reading)
    texts = read_texts(reading)
    reading.names = row_names(reading, texts)
    fields = [one for one in reading.playing(".*") if one.role not in reading.layout.name_roles + TEXT_ROLES]
    written_out = _read_numbers(reading, fields)
    apply_rules(UNIT_RULES, reading)
    for one in fields:
        _convert(reading, one, written_out.get(one))
    apply_rules(VALUE_RULES, reading)

    used = [one for one in reading.fields if (one.role and one.sample) or one.consulted]
    headed = bool(reading.sheet.header)
    sources = [Source(one.index + 1, one.title if headed else "", one.role, one.quantity, one.unit) for one in used]
    if headed and (ignored := [one.title for one in reading.fields if one not in used]):
        reading.notes.append(Message("note.ignored_columns", columns=ignored))
    values = reading.extra | {one.role: one.numbers for one in fields}
    table = Table(
        reading.names,
        reading.sheet.lines,
        texts,
        values,
        tuple(sources),
        reading.frames,
        reading.notes,
        reading.warnings,
        reading.remarks,
    )
    _refuse_empty_cells(reading, table)
    may_repeat = reading.layout.repeats or not {"back", "valid_from", "valid_to"}.isdisjoint(reading.roles)
    return table if "id" not in texts or may_repeat else _without_repeats(table)


def _read_numbers(reading: Reading, fields: list[Field]) -> dict[Field, Array]:
    """Give each column its numbers as written. Returns the angles that name their own unit, in radians."""
    written_out, plain = {}, []
    for one in fields:
        if one.taken_as in ANGLES:
            one.numbers, written_out[one] = read_angles(reading.cells(one), one.taken_as)
        elif one.taken_as in _EPOCHS:
            one.numbers, one.unit = read_epochs(reading.cells(one)), None
        else:
            plain.append(one)
    columns = list(map(reading.cells, plain))
    arrays, doubtful = read_numbers(columns, reading.dialect.decimal)
    # 741,955 is no height or staff reading in thousands, but may well be a coordinate.
    shown_by_angles = any("," in one.sample[0] for one in written_out)
    if doubtful and not shown_by_angles and any(one.taken_as in _MAY_GROUP_THOUSANDS or _is_fine(one) for one in plain):
        choices = {"comma": Message("choice.decimal_comma"), "point": Message("choice.thousands")}
        if reading.inquiry.ask("decimal", Message("question.decimal", value=doubtful), choices) == "point":
            arrays = read_numbers(columns, ".")[0]
    for one, values in zip(plain, arrays, strict=True):
        one.numbers = values
        bad = values < 0 if one.role in reading.layout.may_be_zero or "back" in reading.roles else values <= 0
        if _POSITIVE.fullmatch(one.taken_as) and bad.any():
            raise reading.cells(one).error("error.not_positive", int(bad.argmax()))
    return written_out


def _is_fine(one: Field) -> bool:
    """Whether the column's unit makes thousands as likely as a fraction."""
    return "," in "".join(one.sample) and (one.unit in ("mm", "ft", "usft") or (one.role, one.unit) == ("length", "m"))


def _convert(reading: Reading, one: Field, written_out: Array | None) -> None:
    if written_out is not None:
        radians = in_radians(reading.cells(one), one.numbers, one.unit or "deg")
        one.numbers = np.where(np.isnan(radians), written_out, radians)
    elif one.taken_as in ("setups", "weight"):
        one.unit = None
    elif one.taken_as not in _EPOCHS:
        one.unit = one.unit or "m"
        one.numbers = one.numbers * LENGTHS[one.unit]


def _refuse_empty_cells(reading: Reading, table: Table) -> None:
    for groups in reading.layout.needs:
        present = [group for group in groups if set(reading.roles) >= set(group)]
        met = max(present, key=lambda group: table.has(*group))
        if met and met[0] not in reading.layout.sparse:
            table.stack(*met)


def _without_repeats(table: Table) -> Table:
    if len(set(table.names)) == len(table.names):
        return table
    block, first = table.stack(*table.values, blank=np.inf), dict[str, int]()
    for row, name in enumerate(table.names):
        if (block[first.setdefault(name, row)] != block[row]).any():
            raise table.error("error.name_twice", row, first=table.lines[first[name]])
    repeated = [name for row, name in enumerate(table.names) if first[name] != row]
    table.warnings.append(Message("warning.repeated_rows", names=repeated))
    return table.take(list(first.values()))
